"""Adjacency matrices as R, pandas, NumPy and spreadsheets write them. A row sways its columns."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import islice

import numpy as np

from ltrc.errors import Choice
from ltrc.io.files.cells import BLANKS, COMMENT_MARKS
from ltrc.io.files.numerals import NUMBER
from ltrc.io.files.source import Source, clean
from ltrc.io.files.table import SAMPLE_ROWS, Numbering, Table, is_row_numbers
from ltrc.io.files.table_rows import Row
from ltrc.io.files.tidying import TOTAL
from ltrc.io.networks.reading import ReadOptions, read_weight
from ltrc.io.networks.tables.column_names import is_weight, named_ends, paired_ends
from ltrc.io.networks.tables.edge_layout import sample
from ltrc.model.labels import Labels
from ltrc.model.listing import Listing
from ltrc.text import counted, quoted

_WORDS = {"true": 1.0, "x": 1.0, "yes": 1.0, "false": 0.0, "no": 0.0, ".": 0.0}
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
    return bool(NUMBER.fullmatch(cell)) or cell.casefold() in BLANKS or cell.casefold() in _WORDS


def _is_zero(cell: str) -> bool:
    return not float(cell.replace(",", ".")) if NUMBER.fullmatch(cell) else not _WORDS.get(cell.casefold())


def _key(label: str) -> str:
    """R makes the header 'X7' of 7, and 'Ann.Lee' of 'Ann Lee'."""
    return re.sub(r"[\W_]", ".", re.sub(r"^X(?=\d)|(?<=\d)\.0$", "", label)).casefold()


def find_frame(source: Source, rows: Sequence[Row], sure: bool = False) -> Frame | None:
    """How the matrix is laid out, if the first `rows` are one, or if the user is `sure` that they are."""
    whole = source.head_is_all and len(rows) < SAMPLE_ROWS
    for start in range(min(len(rows) - 1, _MOST_TITLE_ROWS)):
        if frame := _frame(rows[start:], whole, sure, source.has_header):
            return frame
        if len(rows[start][1]) > 2 or _is_entry(rows[start][1][0]):  # No title.
            break
    return None


def _frame(rows: Sequence[Row], whole: bool, sure: bool, headed: bool) -> Frame | None:
    top, below = rows[0][1], [cells for _, cells in rows[1:]]
    if not all(_is_entry(cell) for row in below for cell in row[1:]):
        if not sure or not all(map(_is_entry, below[0][1:])):
            return None
    if not sure and (named_ends(top) or any(map(is_weight, top))):
        return None
    width, firsts = max(map(len, below)), [row[0] for row in below]
    numeric, counting = all(map(_is_entry, top[1:])), is_row_numbers(top) or is_row_numbers(top[1:])
    columns = top if width == len(top) + 1 else top[1:]  # R's write.table leaves out the corner.
    columns = columns[:-1] if columns and TOTAL.fullmatch(columns[-1]) else columns

    def square(size: int, count: int) -> bool:
        return count == size if whole else size >= count and size > _WIDEST_EDGE_LIST

    def empty_diagonal(table: Sequence[Sequence[str]]) -> bool:
        return all(_is_zero(row[i]) for i, row in enumerate(table) if i < len(row))

    if all(columns) and all(firsts) and len(set(firsts)) == len(firsts) and len(columns) > 1:
        shared = len(set(map(_key, firsts)) & set(map(_key, columns)))
        plain = numeric and NUMBER.fullmatch(top[0]) and not headed
        regular = all(len(row) == len(top) for row in below) and empty_diagonal([row[1:] for row in below])
        if plain and not (
            regular
            and len(columns) > 2
            and square(len(columns), len(below))
            and firsts == columns[: len(firsts)]
        ):
            shared = 0
        elif (
            is_row_numbers(firsts)
            and _is_counted(columns)
            and not top[0]
            and square(len(columns), len(below))
        ):
            return Frame(
                rows[1][0], [str(int(firsts[0]) + c) for c in range(len(columns))], True, len(columns)
            )
        if 2 * shared > len(firsts) and (not numeric or 2 * shared > len(columns) or not whole):
            if not numeric or len(columns) > _WIDEST_EDGE_LIST or square(len(columns), len(below)):
                return Frame(rows[1][0], columns, True, len(columns))
    entries_only = all(map(_is_entry, firsts))
    if entries_only and all(top) and width <= len(top) and square(len(top), len(below)):
        binary = {cell for row in below for cell in row} <= {"0", "1", "0.0", "1.0"}
        wide = len(top) > _WIDEST_EDGE_LIST and len(set(firsts)) < len(firsts)
        if (not numeric or counting or headed) and (
            sure or ((empty_diagonal(below) or binary or wide) and len(top) > 2)
        ):
            return Frame(rows[1][0], top, False, len(top))
    table = [top, *below]
    if numeric and not headed and len(set(map(len, table))) == 1:
        if not _is_entry(top[0]) and not entries_only and square(len(top) - 1, len(table)):
            if sure or (len(table) > 1 and empty_diagonal([row[1:] for row in table])):
                return Frame(rows[0][0], None, True, len(top) - 1)
        elif _is_entry(top[0]) and entries_only and square(len(top), len(table)):
            shares = all(
                _is_zero(cell) or re.match(r"0?[.,]|1([.,]0*)?$|.*e-", cell) for row in table for cell in row
            )
            if sure or len(top) > _WIDEST_EDGE_LIST or (len(top) > 2 and (empty_diagonal(table) or shares)):
                return Frame(rows[0][0], None, False, len(top))
    cells = [cell for row in below for cell in (row + [""] * len(columns))[1 : len(columns) + 1]]
    binary = all(_is_zero(cell) or cell.casefold() in ("1", "1.0", *_WORDS) for cell in cells)
    sparse = not top[0] and len(columns) > 3 and 3 * sum(map(_is_zero, cells)) > len(cells)
    labelled = all(columns) and all(firsts) and len(set(firsts)) == len(firsts) and not (numeric and top[0])
    if labelled and (
        sure or (len(columns) > 2 and len(below) > 1 and (binary or sparse) and not paired_ends(top))
    ):
        return Frame(rows[1][0], columns, True, len(columns), two_mode=True)
    return None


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


def read_matrix(source: Source, options: ReadOptions) -> Listing:
    separator, rows, _ = sample(source, options)
    if not (frame := find_frame(source, rows) or find_frame(source, rows, sure=True)):
        problem = (
            "expected a square matrix of numbers, with or without labels. Correct it, or check `format`."
        )
        raise source.error(rows[0][0] if rows else None, problem)
    table, numbering = Table(source, lambda _: False, separator), Numbering()
    values, names, lines = np.empty(0), list[str](), list[int]()
    found: list[tuple[np.ndarray, np.ndarray]] = []
    missing, filled_sides = 0, set[bool]()
    totals = frame.columns is not None and any(
        TOTAL.fullmatch(cells[-1]) for line, cells in rows if line < frame.line
    )
    for line, cells in table.all_rows(0):
        if line < frame.line or (cells[0].startswith(COMMENT_MARKS) and len(cells) <= frame.size):
            continue
        entries = cells[frame.named_rows : frame.named_rows + frame.size if totals else None]
        if len(entries) > frame.size or (
            len(names) == frame.size and not (frame.named_rows and frame.columns)
        ):
            problem = f"the matrix has more than its {frame.size:,} rows and columns. Correct the row."
            raise source.error(line, problem)
        if len(numbering) > 1 << 16:
            numbering, values = Numbering(), np.empty(0)
        codes = np.fromiter(map(numbering.__getitem__, entries), np.intp, len(entries))
        if len(numbering) > len(values):
            fresh = [*islice(reversed(numbering), len(numbering) - len(values))][::-1]
            values = np.append(values, [_value(source, line, text, options.weighted) for text in fresh])
        row = values[codes]
        given = np.flatnonzero(~np.isnan(row))
        missing += frame.size - len(given) - (len(names) >= len(row) or bool(np.isnan(row[len(names)])))
        filled_sides.update(
            (given[given != len(names)][[0, -1]] > len(names)).tolist() if (given != len(names)).any() else ()
        )
        found.append((linked := given[row[given] != 0], row[linked]))
        names.append(clean(cells[0]) if frame.named_rows else str(len(names)))
        lines.append(line)
    return _listing(source, frame, names, lines, found, missing, len(filled_sides) == 1)


def _value(source: Source, line: int, text: str, weighted: bool) -> float:
    if text.casefold() in BLANKS:
        return np.nan
    if text.casefold() in _WORDS:
        return _WORDS[text.casefold()]
    return read_weight(source, line, text if weighted else text.removeprefix("-"))


def _listing(
    source: Source,
    frame: Frame,
    names: list[str],
    lines: list[int],
    found: list[tuple[np.ndarray, np.ndarray]],
    missing: int,
    triangular: bool,
) -> Listing:
    if len(names) < frame.size and not (frame.named_rows and frame.columns):
        problem = f"the matrix ends after {len(names):,} of its {frame.size:,} rows. It is cut off."
        raise source.error(source.last_line, problem)
    columns = frame.columns or names
    if not frame.named_rows:
        names = columns
    for side, labels in (("row", names), ("column", columns)):
        if len(set(labels)) < len(labels) or "" in labels:
            place = next(i for i, label in enumerate(labels) if not label or labels.index(label) < i)
            line = lines[place] if side == "row" and frame.named_rows else frame.line - 1
            raise source.error(
                line, f"each {side} needs a label of its own, which {quoted(labels[place])} is not."
            )
    if not frame.two_mode:
        known, by_key = set(names), {_key(name): name for name in names}
        columns = [name if name in known else by_key.get(_key(name), name) for name in columns]
        if odd := sorted(known ^ set(columns)):
            source.notices.append(
                f"The matrix has only a row or only a column for {counted(len(odd), 'voter')}, such as "
                f"{quoted(odd[0])}. Check for a misspelling, or a file that is cut off."
            )
    elif set(names) & set(columns):
        names, columns = [f"left{name}" for name in names], [f"right{name}" for name in columns]
    labels, places = Labels.of_text([*names, *columns])
    sizes = [len(linked) for linked, _ in found]
    tails = np.repeat(places[: len(names)], sizes)
    heads = places[len(names) :][np.concatenate([linked for linked, _ in found])]
    weights = np.concatenate([row for _, row in found])
    half = triangular and names == columns and missing == frame.size * (frame.size - 1) // 2
    if frame.two_mode:
        reading = "links between its rows and its columns, both ways"
    elif half:
        reading = "undirected, as only one triangle is filled in"
    else:
        reading = "how much each row sways each column; see `reverse`"
    source.notices.append(f"Read the matrix as {reading}.")
    if missing and not half:
        source.notices.append(f"Took {counted(missing, 'empty or missing cell')} for no link.")
    if frame.columns is None and not frame.named_rows:
        source.notices.append("The matrix has no labels, so its voters are numbered from 0.")
    source.layout = f"a matrix of {len(names):,} by {len(columns):,}"
    source.columns = [("column 1", "source")] * frame.named_rows + [(name, "target") for name in columns]
    return Listing(source.name, labels, tails, heads, weights, frame.two_mode or half)
