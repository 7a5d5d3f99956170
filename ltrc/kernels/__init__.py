"""Cython over flat arrays. Callers validate first: nothing here knows labels or prints."""
