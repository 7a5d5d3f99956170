"""Shows users' text as text."""

import os
import shlex
import unicodedata
from collections.abc import Callable, Sequence

_LONGEST_QUOTE = 60
_JOINERS = "\u200c\u200d"  # Invisible, but part of ordinary Persian words and of emoji.


def printable(value: object) -> str:
    """`str(value)` with control and direction-changing characters spelled out, safe for a terminal."""
    text = str(value)
    if text.isprintable():
        return text
    return "".join(
        char
        if char.isprintable() or char in _JOINERS or unicodedata.category(char) == "Zs"
        else char.encode("unicode_escape").decode()
        for char in text
    )


def quoted(value: object) -> str:
    """A short, one-line form of a value for a message, in quotes if it is text."""
    text = printable(value)
    if len(text) > _LONGEST_QUOTE:
        text = text[: _LONGEST_QUOTE - 3] + "..."
    return f"'{text}'" if isinstance(value, str) else text


def first_few(values: Sequence[object], most: int, show: Callable[[object], str] = quoted) -> str:
    """Up to `most` values between commas, and '...' if there are more."""
    return ", ".join(map(show, values[:most])) + (", ..." if len(values) > most else "")


def counted(count: int, noun: str) -> str:
    """'1 seed', '2,000 seeds'."""
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def shell_word(word: str) -> str:
    """Quoted for a shell, and spelt out where a terminal would not show it."""
    if word.isprintable() and not word.startswith("="):  # zsh would take =x for the path of x.
        return shlex.quote(word)
    spelt = (
        chr(byte) if 32 <= byte < 127 and byte not in b"'\\" else f"\\x{byte:02x}"
        for byte in os.fsencode(word)
    )
    return f"$'{''.join(spelt)}'"
