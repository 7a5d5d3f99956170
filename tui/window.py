"""The window's size, as pages need it before they have been laid out."""

import textwrap

from textual.dom import DOMNode

WIDE, TALL = 150, 36
LEAST_WIDTH, LEAST_HEIGHT = 80, 24
_FORM_WIDTH = 41


def is_wide(node: DOMNode) -> bool:
    """Whether the form stays beside every page."""
    return node.app.size.width >= WIDE


def is_tall(node: DOMNode) -> bool:
    return node.app.size.height >= TALL


def in_one_line(node: DOMNode, text: str) -> str:
    """In a window that is too short, wrapped text would leave a table no row. No figure is cut in two."""
    if node.app.size.height >= LEAST_HEIGHT:
        return text
    return textwrap.shorten(text, max(1, page_width(node) - 2), placeholder="…", break_on_hyphens=False)


def page_width(node: DOMNode) -> int:
    return node.app.size.width - _FORM_WIDTH * is_wide(node)
