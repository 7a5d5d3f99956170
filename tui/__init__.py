"""The terminal app, installed as `ltrc.tui`."""
