"""Bytes to rows: unpacking, decoding, tables, and atomic writes."""
