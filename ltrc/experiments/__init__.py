"""Sweeps, the grid of the paper, and figures."""
