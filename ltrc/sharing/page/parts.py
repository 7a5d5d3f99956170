"""What a page is made of. The templates have a macro for each kind of part, and escape all text."""

import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import ClassVar

import jinja2

from ltrc.text import printable

MOST_ROWS = 500


@dataclass(frozen=True)
class Grid:
    """A table, whose first `text_columns` hold text."""

    kind: ClassVar[str] = "grid"
    header: Sequence[str]
    rows: Sequence[Sequence[object]]
    text_columns: int = 1


@dataclass(frozen=True)
class Bars:
    """Each row has a name and, for each entry of the `legend`, a bar's length from 0 to 1 and its text."""

    kind: ClassVar[str] = "bars"
    rows: Sequence[tuple[str, Sequence[tuple[float, str]]]]
    legend: Sequence[str]

    @classmethod
    def of(
        cls,
        figures: Mapping[str, Sequence[float]],
        legend: Sequence[str],
        text: Callable[[float], str],
        full: float | None = None,
    ) -> "Bars":
        full = full or max(map(max, figures.values())) or 1
        return cls(
            [(name, [(one / full, text(one)) for one in row]) for name, row in figures.items()], legend
        )


@dataclass(frozen=True)
class Terms:
    kind: ClassVar[str] = "terms"
    rows: Sequence[tuple[str, str]]


@dataclass(frozen=True)
class Words:
    """`kind` is "text", "note" or "code"."""

    text: str
    kind: str = "text"


@dataclass(frozen=True)
class Items:
    """`kind` is "list", or "names" for voters' labels."""

    items: Sequence[str]
    kind: str = "list"


@dataclass(frozen=True)
class Section:
    title: str
    parts: Sequence[object]


def render(template: str, **content: object) -> str:
    return _environment().get_template(template).render(content, most_rows=MOST_ROWS)


@cache
def _environment() -> jinja2.Environment:
    environment = jinja2.Environment(
        loader=jinja2.FileSystemLoader(Path(__file__).parent),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters["text"] = lambda value: printable(value).replace(" +/- ", "\xa0±\xa0")
    # Every second piece is a flag, which a browser would break after its hyphens.
    environment.filters["at_flags"] = re.compile(r"(?<= )(--[a-z-]{1,24})").split
    return environment
