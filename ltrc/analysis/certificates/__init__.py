"""Bounds that hold with stated confidence."""
