"""Recognises name-your-friends surveys: a row per respondent, who names others in several columns."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import groupby

from ltrc.io.files.cells import words
from ltrc.io.files.numerals import COUNT, NUMBER, without_decimals
from ltrc.io.files.table import (
    SAMPLE_ROWS,
    filled,
    is_row_numbers,
)
from ltrc.io.files.table_rows import Row
from ltrc.io.networks.tables.column_names import is_aside, is_weight, named_ends, paired_ends, people_words

# 'nom1' is a nomination, but 'Nom' and 'Nombre' are the respondent's name.
_NOMINATING = re.compile(
    r"friend|nomin|nom(s\b|[ _.]?\d)|alter|neighbo|contact|choice|peer|advi[cs]|colleague|named",
    re.IGNORECASE,
)
NOBODY = re.compile(r"0|-[19]+|9{2,}|8{2,}|7{4,}|none|nobody|no one|\.", re.IGNORECASE)
TITLE_ROWS = 5
_MOST_COMPARED = 60


@dataclass(frozen=True)
class Nominations:
    """Below the `header` in `line`, the column `ego` names who answers."""

    line: int
    header: list[str]
    ego: int
    columns: list[int]


def find_nominations(rows: Sequence[Row], sure: bool = False) -> Nominations | None:
    """The columns of such a survey. If the user is `sure` that it is one, one column of names will do."""
    fewest = 1 if sure else 2
    widest = max((len(cells) for _, cells in rows[:TITLE_ROWS]), default=0)
    if widest <= fewest:
        return None
    start = next(index for index, (_, cells) in enumerate(rows) if len(cells) == widest)
    (line, header), body = rows[start], [cells for _, cells in rows[start + 1 :]]
    if not body or not _is_header(header, body) or (not sure and named_ends(header) and not _stems(header)):
        return None
    width = min(widest, 20 * _MOST_COMPARED)
    values = [[without_decimals(cell).casefold() for cell in filled(body, c)] for c in range(width)]
    stems, readings = list(_stems(header[:width]).values()), []
    counted = numbers_questions(header, body)
    for ego, cells in enumerate(values[:_MOST_COMPARED]):
        # Under numbered questions, a respondent may take a row for each answer.
        answers = len(list(groupby(cells))) if counted and len(cells) == len(body) else len(body)
        if len(set(cells)) >= 0.9 * answers and not _NOMINATING.search(header[ego]):
            columns, share = _named_by(header, values, stems, ego, whole=len(rows) < SAMPLE_ROWS)
            # An unnamed index may number the rows just as the respondents are numbered.
            readings += [(-share, not header[ego], ego, columns)] * (len(columns) >= fewest)
    if not readings:
        return None
    *_, ego, columns = min(readings)
    # In 'id,user1,user2' the first column numbers the links.
    paired = list(paired_ends(header) or ()) == columns
    numbered_links = paired and (is_aside(header[ego]) or is_row_numbers(values[ego]))
    gaps = any(len(values[column]) < len(body) for column in columns)
    if numbered_links and not (sure or gaps or _NOMINATING.search(header[columns[0]])):
        return None
    return Nominations(line, header, ego, columns)


def numbers_questions(cells: Sequence[str], body: Sequence[list[str]]) -> bool:
    """Whether a row is a header such as 'pupil,1,2,3', with names below its numbers."""
    columns = [c for c, cell in enumerate(cells[:_MOST_COMPARED]) if NUMBER.fullmatch(cell)]
    if len(columns) < 2 or not columns[0] or not is_row_numbers([cells[c] for c in columns]):
        return False
    below = [cell for column in columns for cell in filled(body, column) if not NOBODY.fullmatch(cell)]
    return bool(below) and not any(map(NUMBER.fullmatch, below))


def _is_header(cells: Sequence[str], body: Sequence[list[str]]) -> bool:
    """Whether a row asks questions, and is not just the longest of an adjacency list."""
    if numbers_questions(cells, body):
        return True
    if any(map(NUMBER.fullmatch, cells)) or any(cell and cell in row for row in body for cell in cells[:3]):
        return False
    numbered = bool(_stems(cells)) and not any(map(str.isdigit, cells[0]))
    return numbered or any(_NOMINATING.search(cell) or people_words(cell) or "?" in cell for cell in cells)


def _stems(header: Sequence[str]) -> dict[str, list[int]]:
    """The groups of columns such as 'friend1' and 'friend2'."""
    groups: dict[str, list[int]] = {}
    for column, name in enumerate(header):
        if any(map(str.isdigit, own := words(name))):
            groups.setdefault(" ".join(one for one in own if not one.isdigit()), []).append(column)
    return {stem: columns for stem, columns in groups.items() if len(columns) > 1}


def _named_by(
    header: Sequence[str], values: Sequence[list[str]], stems: Sequence[list[int]], ego: int, whole: bool
) -> tuple[list[int], float]:
    """The columns that name the people of the column `ego`, and the share of their cells that do."""
    people = set(values[ego])
    if is_weight(header[ego]) or people <= {"0", "1"} or any(ego in group for group in stems):
        return [], 0
    numbered = all(map(COUNT.fullmatch, people))

    def share(columns: Sequence[int]) -> float:
        cells = [c for column in columns for c in values[column] if not NOBODY.fullmatch(c)]
        return sum(cell in people for cell in cells) / max(1, len(cells))

    others = [
        c for c in range(len(values)) if c != ego and not is_weight(header[c]) and values[c] != values[ego]
    ]
    groups = [sorted(set(group).intersection(others)) for group in stems]
    chosen = {c for c in others if _NOMINATING.search(header[c]) and (share([c]) > 0.3 or not values[c])}
    for group in filter(None, groups):
        worded = _NOMINATING.search(header[group[0]])
        # Small numbers may be answers on a scale, unless they reach as far as the voters' do.
        varied = 2 * len({cell for column in group for cell in values[column]}) > len(people)
        alike = all(bool(COUNT.fullmatch(c)) == numbered for c in values[group[0]][:20])
        if (worded and (share(group) > 0.2 or (alike and not whole))) or (
            share(group) > 0.5 and (varied or not numbered)
        ):
            chosen.update(group)
    if chosen and not numbered:  # Those named may all be strangers in one of the columns.
        worded_columns = [c for c in others if _NOMINATING.search(header[c])]
        chosen.update(c for c in worded_columns if not any(map(NUMBER.fullmatch, values[c])))
    if not numbered:
        chosen.update(column for column in others if share([column]) >= 0.5)
    return sorted(chosen), share(sorted(chosen))
