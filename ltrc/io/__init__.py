"""Files to values, and results to files."""
