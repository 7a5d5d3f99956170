"""What the terminal can show: its characters and its colours."""

import codecs
import locale
import os
import re
import sys
from dataclasses import replace
from functools import lru_cache, partial

from rich.cells import cell_len
from rich.segment import Segment
from rich.terminal_theme import TerminalTheme
from textual.color import Color
from textual.filter import LineFilter
from textual.theme import BUILTIN_THEMES, Theme

_CONTROLS = re.compile("[\x00-\x1f\x7f-\x9f\ud800-\udfff]")
_PLAIN = {
    "-": "─━╌╴╶╸╺▔–",
    "|": "│┃╎╵╷▏▕▎▊·",
    "#": "█▉▇▆",
    "=": "▓▌▋▍▅▄▀",
    ".": "░▂▃",
    "~": "…",
    "_": "▁",
    "o": "●○",
    "@": "◉",
    "X": "◆",
    ">": "▶",
}
_STAND_INS = {char: plain for plain, chars in _PLAIN.items() for char in chars}
_BRAILLE_ROWS = ((0x09, "'"), (0x12, "-"), (0x24, "-"), (0xC0, "."))

# The greys are nearly neutral, since a terminal with 256 colours would round a tint to plain blue.
FULL_THEME = Theme(
    "ltrc",
    primary="#6cb6ff",
    secondary="#56d4dd",
    accent="#f0b35a",
    warning="#f0b35a",
    error="#ff8a80",
    success="#7ed9a3",
    foreground="#dde0e4",
    background="#15171a",
    surface="#15171a",
    panel="#282b30",
    variables={
        "border-blurred": "#50555d",
        "block-cursor-background": "#27608f",
        "block-cursor-foreground": "#ffffff",
        "block-cursor-blurred-background": "#32363c",
        "scrollbar-background": "#15171a",
    },
)
# The terminal's own colours, for when it has only 16. The cursor is reversed, so it needs none.
BASIC_THEME = replace(
    BUILTIN_THEMES["ansi-dark"],
    name="ltrc-16",
    primary="ansi_cyan",
    accent="ansi_yellow",
    variables=BUILTIN_THEMES["ansi-dark"].variables
    | {
        "border": "ansi_cyan",
        "border-blurred": "ansi_default",
        "scrollbar": "ansi_cyan",
        "scrollbar-background": "ansi_default",
    }
    | {
        f"{cursor}-{part}": value
        for cursor, style in (("block-cursor", "reverse"), ("block-cursor-blurred", "bold"))
        for part, value in (
            ("foreground", "ansi_default"),
            ("background", "ansi_default"),
            ("text-style", style),
        )
    },
)
# Drawings name ANSI colours. These are their shades in the full theme.
SHADES = TerminalTheme(
    (21, 23, 26),
    (221, 224, 228),
    [
        Color.parse(shade).rgb
        for shade in ("#15171a", "#ff8a80", "#7ed9a3", "#f0b35a", "#6c9bff", "#d2a8ff", "#56c8e8", "#dde0e4")
    ],
)


def terminal_encoding() -> str:
    """The locale's own. Python takes the C locale for UTF-8, which the terminal need not be."""
    name = next(filter(None, map(os.environ.get, ("LC_ALL", "LC_CTYPE", "LANG"))), "C")
    coerced = sys.flags.utf8_mode and name == "C.UTF-8" and "PYTHONUTF8" not in os.environ
    if coerced:
        name = os.environ.get("LC_ALL") or os.environ.get("LANG") or "C"
    try:
        # Over SSH the client often names a locale that the server lacks. Its name still tells the truth.
        return codecs.lookup(name.partition(".")[2].partition("@")[0]).name
    except LookupError:
        return "ascii" if name in ("C", "POSIX") else codecs.lookup(locale.getencoding()).name


def has_small_font() -> bool:
    """A system console or a hardware terminal has a few hundred characters, and no Braille."""
    return (
        re.match(r"(screen\.)?(linux|vt\d|cons\d|wsvt|pcvt|ansi|sun)", os.environ.get("TERM", "")) is not None
    )


def decode_keys_leniently() -> None:
    """Textual reads keys as strict UTF-8 and has no setting for it, so a Latin-1 letter would end the app."""
    from textual.drivers import linux_driver

    encoding = terminal_encoding()
    decoder = codecs.getincrementaldecoder("utf-8" if encoding == "ascii" else encoding)
    vars(linux_driver)["getincrementaldecoder"] = lambda _: partial(decoder, errors="replace")


def _stand_in(char: str, unicode_labels: bool) -> str:
    if char in _STAND_INS:
        return _STAND_INS[char]
    if "\u2800" <= char <= "\u28ff":
        rows = [plain for dots, plain in _BRAILLE_ROWS if ord(char) & dots]
        return (
            ":" if len(rows) > 2 else rows[0] if len(rows) == 1 or "'" in rows else "".join(rows[-1:]) or " "
        )
    if "\u2500" <= char <= "\u259f":
        return "+"
    return char if char.isascii() or unicode_labels else "?" * cell_len(char)


@lru_cache(4096)
def _shown(text: str, plain: bool, unicode_labels: bool) -> str:
    text = _CONTROLS.sub(lambda control: "?" * cell_len(control[0]), text)
    return "".join(_stand_in(char, unicode_labels) for char in text) if plain and not text.isascii() else text


class Characters(LineFilter):
    """Keeps control characters off the terminal and, if `plain`, redraws lines and charts in ASCII."""

    def __init__(self, plain: bool, unicode_labels: bool) -> None:
        super().__init__()
        self._settings = plain, unicode_labels

    def apply(self, segments: list[Segment], background: Color) -> list[Segment]:
        return [Segment(_shown(text, *self._settings), style, control) for text, style, control in segments]
