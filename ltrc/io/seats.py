"""Reads a table of districts and their seats."""

import re

from ltrc.io.files.cells import word
from ltrc.io.files.opening import open_source
from ltrc.io.files.source import FileName, Source
from ltrc.io.files.table import Table
from ltrc.text import quoted

_SEATS = ("seats", "seat", "mandates", "magnitude", "members")
_DISTRICTS = ("district", "constituency", "ward", "region", "name")
_WHOLE = re.compile(r"([0-9]{1,9})(\.0*)?")


def read_seats(path: FileName) -> dict[str, int]:
    """Two columns, with or without a header, or more if the header names the two."""
    hint = " Give a number, a list such as north=3,south=5, or a CSV file."
    with open_source(path, "seats", hint=hint) as source:
        rows = list(Table(source, lambda cells: any(word(cell) in _SEATS for cell in cells)).all_rows(0))
        has_header = bool(rows) and not any(re.fullmatch(r"[-+]?[0-9.]+", cell) for cell in rows[0][1][-2:])
        if len(rows) <= has_header:
            raise source.error(None, "there are no districts. Write a row such as north,3 for each.")
        district, seats = _columns(source, *rows[0], has_header)
        table: dict[str, int] = {}
        for line, cells in rows[has_header:]:
            if len(cells) > len(rows[0][1]):
                raise source.error(
                    line, "the row has more cells than the first. Quote any name with a comma."
                )
            name, number = ("".join(cells[column : column + 1]) for column in (district, seats))
            if not (whole := _WHOLE.fullmatch(number)) or not int(whole[1]):
                problem = f"district {quoted(name)} needs a whole number of seats, at least 1"
                raise source.error(line, f"{problem}, not {quoted(number)}.")
            if name in table:
                raise source.error(line, f"district {quoted(name)} is listed twice. Keep one row.")
            table[name] = int(whole[1])
    return table


def _columns(source: Source, line: int, first: list[str], is_header: bool) -> tuple[int, int]:
    words = [word(cell) for cell in first] if is_header else []
    seats = [column for column, name in enumerate(words) if name in _SEATS]
    districts = [words.index(name) for name in _DISTRICTS if name in words]
    if len(first) == 2:
        return (1, 0) if seats == [0] else (0, 1)
    if len(seats) == 1 and districts:
        return districts[0], seats[0]
    raise source.error(
        line, "the table needs a column of districts and one of seats. Name them district,seats."
    )
