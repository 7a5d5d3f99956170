"""Tells the three layouts of a rankings table apart by their header."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace

from ltrc.io.files.cells import MOST_TITLE_ROWS, word
from ltrc.io.files.numerals import NUMBER
from ltrc.io.files.source import Source
from ltrc.text import quoted

BLANKS = frozenset({"", "-", "na", "n/a", "nan", "null", "#n/a"})

_VOTER_WORDS = ("voter", "node", "respondent", "participant", "user", "person", "label", "name", "id")
_RANKING_WORDS = ("ranking", "rankings", "order", "ballot", "preference", "preferences", "vote", "rank")
_FAVOURITE_WORDS = ("choice", "favourite", "favorite")
_REMARK_WORDS = ("timestamp", "time", "date", "note", "notes", "comment", "comments", "email", "id", "index")
_ORDINALS = ("first", "second", "third", "fourth", "fifth", "sixth", "seventh", "eighth", "ninth", "tenth")
_PLACE = "(?:rank|ranking|choice|place|position|pos|preference|pref)?"
_POSITION = re.compile(rf"{_PLACE}(?:([0-9]{{1,4}})(?:st|nd|rd|th)?|({'|'.join(_ORDINALS)})){_PLACE}")


@dataclass(frozen=True)
class Layout:
    """`kind` is 'places' (a column per position), 'ranking' (B>A>C) or 'survey' (a column per candidate)."""

    kind: str
    voter: int
    columns: list[int]
    header: list[str]
    line: int = 1


def rank_in(cell: str) -> float | None:
    """The number in '2', '2.0', '2,5', '2nd' or 'second choice'."""
    if NUMBER.fullmatch(cell):
        return float(cell.replace(",", "."))
    found = _POSITION.fullmatch(re.sub(r"[\s_#]+", "", cell).casefold())
    return found and (int(found[1]) if found[1] else _ORDINALS.index(found[2]) + 1)


def candidate_in(cell: str) -> str:
    """A survey column's candidate. Online forms write 'Rank the candidates [Ann]'."""
    bracketed = re.fullmatch(r"[^\[]+ \[(.+)\]", cell)
    return bracketed[1] if bracketed else cell


def names_voters(cells: Sequence[str]) -> bool:
    return len(cells) > 1 and _voter_column(cells) is not None


def _voter_column(cells: Sequence[str]) -> int | None:
    words = [re.sub(r"(?<=.)(id|name|s)$", "", word(cell)) for cell in cells]
    return next((words.index(name) for name in _VOTER_WORDS if name in words), None)


def find_layout(source: Source, rows: Sequence[tuple[int, list[str]]]) -> tuple[Layout, int]:
    """The layout, and how many of the first `rows` come before the voters'."""
    tops = range(min(len(rows), MOST_TITLE_ROWS))
    for index in sorted(tops, key=lambda index: not names_voters(rows[index][1])):
        line, header = rows[index]
        if layout := _headed(header, [cells for _, cells in rows[index + 1 :]]):
            if index:
                source.notices.append(f"Skipped the title above the header in line {line}.")
            used = {layout.voter, *layout.columns}
            if ignored := [cell for column, cell in enumerate(header) if column not in used and cell]:
                source.notices.append(f"Ignored the rankings' columns {', '.join(map(quoted, ignored[:8]))}.")
            return replace(layout, line=line), index + 1
        if not index and (layout := _headless([cells for _, cells in rows])):
            source.notices.append(
                "The rankings have no header, so each row was read as a voter and its choices."
            )
            return layout, 0
    raise source.error(
        rows[0][0] if rows else None,
        "found no rankings. Start with the header 'voter,1,2,3', 'voter,ranking' or 'voter' and the "
        "candidates' names, then give a row per voter.",
    )


def _headed(header: list[str], body: Sequence[list[str]]) -> Layout | None:
    named = _voter_column(header)
    voter = named or 0
    others = [column for column, cell in enumerate(header) if column != voter and cell]
    values = {column: [row[column] for row in body if column < len(row)] for column in others}
    places = {column: place for column in others if (place := rank_in(header[column])) is not None}
    first = 0 if 0 in places.values() else 1  # Data frames number their columns from 0.
    if places and sorted(places.values()) == list(range(first, first + len(places))):
        all_ranks = all(rank_in(cell) is not None for column in places for cell in values[column] if cell)
        if (named is not None and first) or not all_ranks:
            return Layout("places", voter, sorted(places, key=places.__getitem__), header)
    if not body:
        return None
    ranked = []
    for column in others:
        filled = [cell for cell in values[column] if cell.casefold() not in BLANKS]
        numeric = sum(rank_in(cell) is not None for cell in filled)
        if 2 * numeric >= len(filled) and word(header[column]) not in _REMARK_WORDS:
            ranked.append(column)
        elif ">" not in header[column] and (
            word(header[column]) in (*_RANKING_WORDS, *_FAVOURITE_WORDS * (len(others) == 1))
            or (named is not None and 2 * sum(">" in cell for cell in filled) > len(filled))
        ):
            return Layout("ranking", voter, [column], header)
    filled_in = any(cell for column in ranked for cell in values[column])
    if len(ranked) > 1 and filled_in and (named is not None or not places):
        return Layout("survey", voter, ranked, header)
    return None


def _headless(rows: Sequence[list[str]]) -> Layout | None:
    if all(len(row) == 2 for row in rows) and ">" in rows[0][1]:
        return Layout("ranking", 0, [1], rows[0])
    choices = sorted(rows[0][1:])
    if len(choices) > 1 and len(rows) > 1 and all(sorted(row[1:]) == choices for row in rows):
        # Bare numbers could be candidates or ranks.
        return (
            None if all(map(rank_in, choices)) else Layout("places", 0, list(range(1, len(rows[0]))), rows[0])
        )
    return None
