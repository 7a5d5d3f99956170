"""Adjacency matrices as R, pandas, NumPy and spreadsheets write them. A row sways its columns."""

from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray

from ltrc.io.files.cells import BLANKS, COMMENT_MARKS
from ltrc.io.files.source import Source
from ltrc.io.files.table import Table
from ltrc.io.files.tidying import TOTAL
from ltrc.io.networks.reading import ReadOptions, read_weight
from ltrc.io.networks.tables.edge_layout import sample
from ltrc.io.networks.tables.matrix_frame import ENTRY_WORDS, Frame, find_frame, plain_label
from ltrc.model.labels import Labels
from ltrc.model.listing import Listing
from ltrc.text import counted, quoted


@dataclass
class _Rows:
    """Each row's label and line, and the columns and the values of its entries that are not 0."""

    names: list[str] = field(default_factory=list)
    lines: list[int] = field(default_factory=list)
    heads: list[NDArray[np.intp]] = field(default_factory=list)
    weights: list[NDArray[np.float64]] = field(default_factory=list)
    missing: int = 0  # Cells off the diagonal.
    above: bool = False  # Whether some cell on that side of the diagonal is filled in.
    below: bool = False

    def add(self, name: str, line: int, values: NDArray[np.float64], size: int) -> None:
        given, place = np.flatnonzero(~np.isnan(values)), len(self.names)
        self.missing += size - (place < size) - int(np.count_nonzero(given != place))
        self.above |= bool((given > place).any())
        self.below |= bool((given < place).any())
        self.names.append(name)
        self.lines.append(line)
        self.heads.append(given[values[given] != 0])
        self.weights.append(values[self.heads[-1]])


class _Values(dict[str, float]):
    """Reads each distinct cell once. NaN stands for an empty one."""

    def __init__(self, source: Source, weighted: bool) -> None:
        self.line, self._source, self._weighted = 0, source, weighted

    def __missing__(self, text: str) -> float:
        if len(self) > 1 << 16:
            self.clear()
        if text.casefold() in BLANKS or text.casefold() in ENTRY_WORDS:
            self[text] = ENTRY_WORDS.get(text.casefold(), np.nan)
        else:
            self[text] = read_weight(
                self._source, self.line, text if self._weighted else text.removeprefix("-")
            )
        return self[text]


def read_matrix(source: Source, options: ReadOptions) -> Listing:
    separator, top, _ = sample(source, options)
    if not (frame := find_frame(source, top) or find_frame(source, top, sure=True)):
        problem = "expected a square matrix of numbers, with or without labels."
        raise source.error(top[0][0] if top else None, f"{problem} Correct it, or check `format`.")
    rows, values = _Rows(), _Values(source, options.weighted)
    framed = frame.named_rows and frame.columns is not None
    totals = framed and any(TOTAL.fullmatch(cells[-1]) for line, cells in top if line < frame.line)
    for line, cells in Table(source, lambda _: False, separator).all_rows(0):
        if line < frame.line or (cells[0].startswith(COMMENT_MARKS) and len(cells) <= frame.size):
            continue
        entries, values.line = cells[frame.named_rows : frame.size + 1 if totals else None], line
        if len(entries) > frame.size or (len(rows.names) == frame.size and not framed):
            problem = f"the matrix has more than its {frame.size:,} rows and columns. Correct the row."
            raise source.error(line, problem)
        name = cells[0] if frame.named_rows else str(len(rows.names))
        rows.add(name, line, np.fromiter(map(values.__getitem__, entries), float, len(entries)), frame.size)
    if len(rows.names) < (1 if framed else frame.size):
        problem = f"the matrix ends after {len(rows.names):,} of its {frame.size:,} rows. It is cut off."
        raise source.error(source.last_line, problem)
    return _listing(source, frame, rows)


def _labels(source: Source, frame: Frame, rows: _Rows) -> tuple[list[str], list[str]]:
    """The voter of each row and of each column."""
    columns = frame.columns or rows.names
    names = rows.names if frame.named_rows else columns
    for side, own in (("column", frame.columns or ()), ("row", names)):
        seen = {""}
        for place, name in enumerate(own):
            if name in seen:
                line = rows.lines[place] if side == "row" else frame.line - 1
                raise source.error(line, f"each {side} needs a label of its own, not {quoted(name)}.")
            seen.add(name)
    known = set(names)
    if frame.two_mode:
        apart = known.isdisjoint(columns)
        return (names, columns) if apart else ([f"left{n}" for n in names], [f"right{n}" for n in columns])
    by_key = {plain_label(name): name for name in known - set(columns)}
    columns = [name if name in known else by_key.pop(plain_label(name), name) for name in columns]
    if odd := sorted(known ^ set(columns)):
        source.notices.append(
            f"The matrix has only a row or only a column for {counted(len(odd), 'voter')}, such as "
            f"{quoted(odd[0])}. Check for a misspelling, or a file that is cut off."
        )
    return names, columns


def _listing(source: Source, frame: Frame, rows: _Rows) -> Listing:
    names, columns = _labels(source, frame, rows)
    labels, places = Labels.of_text([*names, *columns])
    tails = np.repeat(places[: len(names)], list(map(len, rows.heads)))
    heads = places[len(names) :][np.concatenate(rows.heads)]
    half = rows.above != rows.below and names == columns and 2 * rows.missing == frame.size * (frame.size - 1)
    if frame.two_mode:
        reading = "links between its rows and its columns, both ways"
    elif half:
        reading = "undirected, as only one triangle is filled in"
    else:
        reading = "how much each row sways each column; see `reverse`"
    source.notices.append(f"Read the matrix as {reading}.")
    if rows.missing and not half:
        source.notices.append(f"Took {counted(rows.missing, 'empty or missing cell')} for no link.")
    if frame.columns is None and not frame.named_rows:
        source.notices.append("The matrix has no labels, so its voters are numbered from 0.")
    source.layout = f"a matrix of {len(names):,} by {len(columns):,}"
    source.columns = [("column 1", "source")] * frame.named_rows + [(name, "target") for name in columns]
    return Listing(source.name, labels, tails, heads, np.concatenate(rows.weights), frame.two_mode or half)
