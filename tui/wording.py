"""Users' text and messages, as the app shows them."""

from rich.text import Text

from ltrc.spec.naming import as_fields
from ltrc.text import printable


def plain_text(value: object, style: str = "", width: int | None = None) -> Text:
    """A user's text, never read as markup, and cut to `width` cells."""
    text = Text(printable(value), style, end="")
    if width is not None:
        text.truncate(max(1, width), overflow="ellipsis")
    return text


def sentence(message: str) -> str:
    """An error's message as a sentence. One that starts with a file's name keeps its case."""
    text = printable(as_fields(message))
    return text[0].upper() + text[1:] if text.partition(" ")[0].isalpha() else text


def about(label: str, message: str) -> str:
    """A field's error, for a place away from the field."""
    text = as_fields(message)
    return sentence(text) if text.lower().startswith(f"{label.lower()} ") else f"{label}: {text}"
