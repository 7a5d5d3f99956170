"""Plain ASCII tables and figures for the reports, so that they survive any locale, pipe or log."""

import math
import textwrap
import unicodedata
from collections.abc import Iterable, Sequence
from decimal import ROUND_CEILING, ROUND_FLOOR, Decimal

from ltrc.text import printable

_WIDTH = 77  # So that a report also fits a panel of the app at 80 columns.
_NO_ERROR = 1e-12  # Runs that all agree leave this much through rounding.


class Table(str):
    """Each of these is text for the terminal, and keeps its parts for the page to set in its own way."""

    header: list[str]
    rows: list[list[str]]
    text_columns: int


class Facts(str):
    rows: Sequence[tuple[str, str]]


class Heading(str):
    """The page has headings of its own."""


class Blocks(str):
    parts: list[str]


def blocks(parts: Iterable[str], between: str = "\n\n") -> Blocks:
    """The parts that are not empty, one below the other."""
    kept = [part for part in parts if part]
    text = Blocks(between.join(kept))
    text.parts = [one for part in kept for one in (part.parts if isinstance(part, Blocks) else [part])]
    return text


def _columns(text: str) -> int:
    """How many cells of a terminal the text fills."""
    widths = (
        1 + (unicodedata.east_asian_width(char) in "WF") for char in text if not unicodedata.combining(char)
    )
    return sum(widths)


def table(header: Sequence[str], rows: Iterable[Sequence[object]], text_columns: int = 1) -> Table:
    """The first `text_columns` are aligned left, and the figures after them right."""
    cells = [[printable(cell) for cell in row] for row in (header, *rows)]
    widths = [max(map(_columns, column)) for column in zip(*cells, strict=True)]
    lines = []
    for row in cells:
        gaps = [" " * (width - _columns(cell)) for cell, width in zip(row, widths, strict=True)]
        padded = [
            cell + gap if place < text_columns else gap + cell
            for place, (cell, gap) in enumerate(zip(row, gaps, strict=True))
        ]
        lines.append("  ".join(padded).rstrip())
    text = Table("\n".join(lines))
    text.header, text.rows, text.text_columns = cells[0], cells[1:], text_columns
    return text


def facts(*rows: tuple[str, str]) -> Facts:
    """Headings, with wrapped text beside them."""
    indent = 2 + max(len(heading) for heading, _ in rows)
    whole = Facts("\n".join(paragraph(text, heading.ljust(indent)) for heading, text in rows))
    whole.rows = rows
    return whole


def paragraph(text: str, heading: str = "") -> str:
    return textwrap.fill(
        printable(text),
        _WIDTH,
        initial_indent=heading,
        subsequent_indent=" " * len(heading),
        break_long_words=False,
        break_on_hyphens=False,
    )


def decimals_for(scale: float) -> int:
    """Enough to show three digits of `scale`, and at least one decimal."""
    return max(1, 2 - math.floor(math.log10(abs(scale)))) if scale else 1


def with_error(value: float, error: float | None, decimals: int, sign: str = "+") -> str:
    if error is None:
        return f"{value:{sign},.{decimals}f}"
    if error > _NO_ERROR * abs(value):
        error = max(error, 10**-decimals)  # Shown as zero, it would claim an exact figure.
    return f"{value:{sign},.{decimals}f} +/- {error:,.{decimals}f}"


def rounded(bound: float, decimals: int, up: bool) -> str:
    """A bound, rounded to the side on which it stays true."""
    digits = Decimal(repr(bound)).scaleb(decimals).to_integral_value(ROUND_CEILING if up else ROUND_FLOOR)
    return f"{digits.scaleb(-decimals):,.{decimals}f}"


def chance(probability: float) -> str:
    """Only an event seen always or never shows as 100% or 0%."""
    if probability in (0, 1):
        return f"{probability:.0%}"
    return "<0.1%" if probability < 0.001 else ">99.9%" if probability > 0.999 else f"{probability:.1%}"
