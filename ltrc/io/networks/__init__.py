"""Networks from files, a module per format."""
