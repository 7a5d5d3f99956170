"""Stored results as pictures."""
