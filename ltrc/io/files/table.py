"""A table of any origin: its first rows, by which to tell its layout, and then all of them."""

import re
from collections.abc import Callable, Iterator, Sequence
from itertools import islice

from ltrc.errors import suggestion
from ltrc.io.files.cells import BLANKS, find_separator, split_cells, trimmed, word
from ltrc.io.files.source import Source
from ltrc.io.files.table_rows import Batch, Row, TableRows
from ltrc.io.files.tidying import is_units
from ltrc.text import first_few, quoted

SAMPLE_ROWS = 200
_SAMPLE_CELLS = 1 << 18
_RANGE = re.compile(r"([1-9][0-9]{0,4})(?:-([1-9][0-9]{0,4}))?")


class Table:
    """`top` has the first rows that are not empty, cleaned, and without empty cells at their ends."""

    def __init__(
        self, source: Source, is_header: Callable[[list[str]], bool], separator: str | None = None
    ) -> None:
        source.expect_table()
        self.source = source
        self.separator = (
            source.separator or separator or find_separator(source.head_lines()[:SAMPLE_ROWS], is_header)
        )
        self.rows = TableRows(source, self.separator)
        self.top: list[Row] = []
        cells = 0
        for line, row in self.rows:
            if kept := trimmed(row):
                self.top.append((line, kept))
                cells += len(kept)
            if len(self.top) == SAMPLE_ROWS or (cells > _SAMPLE_CELLS and len(self.top) > 3):
                break

    def body(self, start: int) -> list[list[str]]:
        return [cells for _, cells in self.top[start:] if len(cells) > 1 or not cells[0].startswith("#")]

    def header(self, index: int) -> list[str]:
        """The names in row `index` of `top`. R's write.table gives its column of row names none."""
        names, body = self.top[index][1], self.body(index + 1)
        longer = sum(len(row) == len(names) + 1 for row in body)
        named = longer == len(body) > 1 and len({row[0] for row in body}) == len(body)
        return ["", *names] if named and is_row_numbers([row[0] for row in body]) else names

    def after_units(self, start: int) -> int:
        """Where the data starts, if the header ends before row `start` of `top`."""
        if start < len(self.top) and is_units(self.top[start][1], self.body(start + 1)):
            self.source.note(f"Skipped {self.source.place(self.top[start][0])}, which describes the columns.")
            return start + 1
        return start

    def batches(self, start: int, width: int) -> Iterator[Batch]:
        return self.rows.batches(self.top[start:], width)

    def all_rows(self, start: int) -> Iterator[Row]:
        yield from self.top[start:]
        yield from ((line, kept) for line, cells in self.rows if (kept := trimmed(cells)))


class Numbering(dict[str, int]):
    """Gives each new text the next number."""

    def __missing__(self, text: str) -> int:
        self[text] = len(self)
        return len(self) - 1


def filled(body: Sequence[Sequence[str]], column: int) -> list[str]:
    """A column's cells, but for empty ones and the likes of NA."""
    return [row[column] for row in body if column < len(row) and row[column].casefold() not in BLANKS]


def is_row_numbers(cells: Sequence[str]) -> bool:
    first = int(cells[0] == "1") if cells else 0
    return bool(cells) and all(cell == str(number) for number, cell in enumerate(cells, first))


def column_named(source: Source, name: str, header: Sequence[str], option: str) -> int:
    """The column with this name, else with this number from 1."""
    for known in (header, [word(cell) for cell in header]):
        if (key := name if known is header else word(name)) and key in known:
            return known.index(key)
    if re.fullmatch(r"[1-9][0-9]{0,5}", name):
        return int(name) - 1
    hint = suggestion(name, header) or " Give a name from the header, or a number from 1."
    raise source.error(None, f"there is no column {quoted(name)}.{hint}", option)


def columns_named(source: Source, text: str, header: Sequence[str], option: str) -> list[int]:
    """The columns in a list of names, numbers, and ranges such as 4-9.

    Numbers are names only if the header has every one of them, as in 'voter,1,2,3'.
    """
    names, columns = split_cells(text, ","), list[int]()
    all_named = set(names) <= set(header)
    for name in names:
        if not all_named and (numbers := _RANGE.fullmatch(name)):
            columns += islice(range(int(numbers[1]) - 1, int(numbers[2] or numbers[1])), len(header) + 1)
        else:
            columns.append(column_named(source, name, header, option))
    if not columns or len(set(columns)) < len(columns) or max(columns) >= len(header):
        problem = f"`{option}` needs different columns among the table's {len(header):,}, not {quoted(text)}."
        raise source.error(None, problem, option)
    return columns


def columns_text(columns: Sequence[int], header: Sequence[str]) -> str:
    """The inverse of `columns_named`, in a form that a shell leaves alone."""
    names = [header[column] if column < len(header) else "" for column in columns]
    if len(names) < 4 and all(re.fullmatch(r"[^\W\d][\w.]*", n) and header.count(n) == 1 for n in names):
        return ",".join(names)
    if len(columns) > 3 and list(columns) == list(range(columns[0], columns[-1] + 1)):
        return f"{columns[0] + 1}-{columns[-1] + 1}"
    return ",".join(str(column + 1) for column in columns)


def column_name(header: Sequence[str], column: int) -> str:
    return "".join(header[column : column + 1]) or f"column {column + 1}"


def describe_columns(source: Source, header: Sequence[str], width: int, roles: dict[int, str]) -> None:
    """Record each column's role for `ltrc info`."""
    source.columns = [(column_name(header, c), roles.get(c, "ignored")) for c in range(width)]


def shown_columns(header: Sequence[str], columns: Sequence[int], most: int = 3) -> str:
    return first_few([column_name(header, column) for column in columns], most)
