"""Tells whether a table is an adjacency matrix, and where its labels are."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

from ltrc.errors import Choice
from ltrc.io.files.cells import BLANKS
from ltrc.io.files.numerals import COUNT, NUMBER, without_decimals
from ltrc.io.files.source import Source
from ltrc.io.files.table import SAMPLE_ROWS, is_row_numbers
from ltrc.io.files.table_rows import Row
from ltrc.io.files.tidying import TOTAL, is_units
from ltrc.io.networks.tables.column_names import is_weight, named_ends, paired_ends

ENTRY_WORDS = {"true": 1.0, "x": 1.0, "yes": 1.0, "false": 0.0, "no": 0.0, ".": 0.0}
_SHARE = re.compile(r"0?[.,]\d+|1([.,]0*)?(e\+00)?|[\d.]+e-\d+")
_FRACTION = re.compile(r"0?[.,]\d*[1-9]\d*")
_MOST_TITLE_ROWS = 5
_WIDEST_EDGE_LIST = 5


@dataclass(frozen=True)
class Frame:
    """The entries start in `line`. With `named_rows` each row starts with its label."""

    line: int
    columns: list[str] | None
    named_rows: bool
    size: int
    two_mode: bool = False


def _is_entry(cell: str) -> bool:
    return bool(NUMBER.fullmatch(cell)) or cell.casefold() in BLANKS or cell.casefold() in ENTRY_WORDS


def _is_zero(cell: str) -> bool:
    return (
        not float(cell.replace(",", ".")) if NUMBER.fullmatch(cell) else not ENTRY_WORDS.get(cell.casefold())
    )


def plain_label(label: str) -> str:
    """R makes the header 'X7' of 7, and 'Ann.Lee' of 'Ann Lee'."""
    return re.sub(r"[\W_]", ".", re.sub(r"^X(?=\d)|(?<=\d)\.0$", "", label)).casefold()


def find_frame(source: Source, rows: Sequence[Row], sure: bool = False) -> Frame | None:
    """How the matrix is laid out, if the first `rows` are one, or if the user is `sure` that they are."""
    whole = source.head_is_all and len(rows) < SAMPLE_ROWS
    for start in range(min(len(rows) - 1, _MOST_TITLE_ROWS)):
        described = len(rows) > start + 3 and is_units(rows[start + 1][1], [c for _, c in rows[start + 2 :]])
        if frame := _Corner(
            [rows[start], *rows[start + 1 + described :]], whole, sure, source.has_header
        ).frame():
            return frame
        first = rows[start][1]
        if _is_entry(first[0]) or (len(first) > 2 and len(first) >= len(rows[start + 1][1]) - 1):  # No title.
            break
    return None


class _Corner:
    """The first rows, which are the `whole` file or not, tried as each kind of matrix."""

    def __init__(self, rows: Sequence[Row], whole: bool, sure: bool, headed: bool) -> None:
        self._lines, self._whole, self._sure, self._headed = (rows[0][0], rows[1][0]), whole, sure, headed
        self._top, self._below = rows[0][1], [cells for _, cells in rows[1:]]
        self._firsts = [row[0] for row in self._below]
        self._numeric_top = all(map(_is_entry, self._top[1:]))
        cornerless = max(map(len, self._below)) == len(self._top) + 1  # As R's write.table has it.
        columns = self._top if cornerless else self._top[1:]
        self._columns = columns[:-1] if columns and TOTAL.fullmatch(columns[-1]) else columns

    def frame(self) -> Frame | None:
        cells = [cell for row in self._below for cell in row[1:]]
        faults = sum(not _is_entry(cell) for cell in set(cells))
        # A few faulty entries in what is plainly a matrix get their own message later.
        if faults > (2 if len(self._top) > 3 or self._sure else 0):
            return None
        framed = self._framed()
        if framed or (not self._sure and (named_ends(self._top) or any(map(is_weight, self._top)))):
            return framed
        if faults and not self._sure:
            return None if self._numeric_top else self._with_column_labels()
        return self._with_column_labels() or self._without_header() or self._two_mode()

    def _is_square(self, size: int, rows: int) -> bool:
        return rows == size if self._whole else size >= rows and size > _WIDEST_EDGE_LIST

    def _has_labels(self) -> bool:
        return all(self._columns) and all(self._firsts) and len(set(self._firsts)) == len(self._firsts)

    def _framed(self) -> Frame | None:
        """The same labels above the columns and before the rows, in any order."""
        columns, firsts, size = self._columns, self._firsts, len(self._columns)
        square = self._is_square(size, len(firsts))
        if size < 2 or not all(columns) or not all(firsts):
            return None
        unnamed = _is_counted(columns) or is_row_numbers(columns)
        if (
            unnamed
            and size < 4
            and not self._sure
            and not _has_empty_diagonal([row[1:] for row in self._below])
            and not (square and any(_FRACTION.fullmatch(cell) for row in self._below for cell in row[1:3]))
        ):
            return None  # As likely an edge list with an index.
        if square and is_row_numbers(firsts) and _is_counted(columns):
            return Frame(self._lines[1], [str(int(firsts[0]) + c) for c in range(size)], True, size)
        shared = len(set(map(plain_label, firsts)) & set(map(plain_label, columns)))
        fits = 2 * shared > len(firsts)
        if self._numeric_top and NUMBER.fullmatch(self._top[0]) and not self._headed:
            full = all(len(row) == size + 1 for row in self._below)
            fits = size > 2 and square and full and firsts == columns[: len(firsts)]
            fits = fits and _has_empty_diagonal([row[1:] for row in self._below]) and self._numbers_label()
        elif self._numeric_top:
            fits = fits and (square or size > _WIDEST_EDGE_LIST) and (2 * shared > size or not self._whole)
        return Frame(self._lines[1], columns, True, size) if fits else None

    def _numbers_label(self) -> bool:
        """Whether a first row that equals the first column holds labels. A symmetric matrix has one too."""
        if len(set(self._columns)) < len(self._columns):
            return False
        rows = [row[1 : len(self._below) + 1] for row in self._below]
        if rows != list(map(list, zip(*rows, strict=True))) or not _is_zero(self._top[0]):
            return True
        numbers = [without_decimals(cell) for cell in self._columns]
        entries = {without_decimals(cell) for row in rows for cell in row}
        whole = all(map(COUNT.fullmatch, numbers))
        return whole and (is_row_numbers(numbers) or entries <= {"0", "1"})

    def _with_column_labels(self) -> Frame | None:
        top, below, size = self._top, self._below, len(self._top)
        labelled = all(top) and (not self._numeric_top or is_row_numbers(top) or self._headed)
        if not labelled or not all(map(_is_entry, self._firsts)) or max(map(len, below)) > size:
            return None
        binary = {cell for row in below for cell in row} <= {"0", "1", "0.0", "1.0"}
        numbered = is_row_numbers(top) and self._firsts != top[1 : len(below) + 1]
        wide = size > _WIDEST_EDGE_LIST and (numbered or len(set(self._firsts)) < len(below))
        likely = size > 2 and (binary or wide or _has_empty_diagonal(below))
        square = self._is_square(size, len(below))
        return Frame(self._lines[1], top, False, size) if square and (likely or self._sure) else None

    def _without_header(self) -> Frame | None:
        table = [self._top, *self._below]
        firsts = [row[0] for row in table]
        indexed = is_row_numbers(firsts) and len(self._top) > max(3, len(table))
        named = indexed or not any(map(_is_entry, firsts))
        entries = [row[named:] for row in table]
        size = len(entries[0])
        if self._headed or not all(len(row) == size and all(map(_is_entry, row[:2])) for row in entries):
            return None
        shares = all(_is_zero(cell) or _SHARE.fullmatch(cell) for row in entries for cell in row)
        likely = size > _WIDEST_EDGE_LIST or (size > 2 and (shares or _has_empty_diagonal(entries)))
        likely |= (
            size == 2
            and _has_empty_diagonal(entries)
            and all("." in row[1 - n] for n, row in enumerate(entries[:2]))
        )
        fits = self._numeric_top and self._is_square(size, len(table)) and (likely or self._sure)
        return Frame(self._lines[0], None, named, size) if fits else None

    def _two_mode(self) -> Frame | None:
        size = len(self._columns)
        cells = [cell for row in self._below for cell in (row + [""] * size)[1 : size + 1]]
        binary = all(_is_zero(cell) or cell.casefold() in ("1", "1.0", *ENTRY_WORDS) for cell in cells)
        sparse = not self._top[0] and size > 3 and 3 * sum(map(_is_zero, cells)) > len(cells)
        likely = size > 2 and len(self._below) > 1 and (binary or sparse) and not paired_ends(self._top)
        if (
            self._has_labels()
            and size
            and not (self._numeric_top and self._top[0])
            and (likely or self._sure)
        ):
            return Frame(self._lines[1], self._columns, True, size, two_mode=True)
        return None


def _has_empty_diagonal(table: Sequence[Sequence[str]]) -> bool:
    return all(_is_zero(row[place]) for place, row in enumerate(table) if place < len(row))


def _is_counted(columns: Sequence[str]) -> bool:
    """Whether these are R's names for columns without any: V1, V2, ..."""
    return all(name in (f"V{number}", f"X{number}") for number, name in enumerate(columns, 1))


def refuse_two_mode(source: Source, frame: Frame) -> None:
    if frame.two_mode:
        raise source.ambiguity(
            frame.line,
            "this is a two-mode matrix, whose rows and columns name different things, or else a table of "
            "attributes for `nodes`.",
            [Choice("format", "matrix", "undirected links between rows and columns, all of them voters")],
        )
