"""Bundled data, installed as `ltrc.data`."""
