"""Stored results as sentences and tables, in one wording for every front."""
