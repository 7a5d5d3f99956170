"""Rankings from files, a module per format."""
