"""Simulation, seed selection, certificates, audits and defences."""
