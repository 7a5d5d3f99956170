"""Cython over flat arrays. Callers validate first: nothing here knows labels or prints."""

from pkgutil import extend_path

__path__ = extend_path(__path__, __name__)  # As in ltrc/__init__.py.
