"""Rankings in a table with a row per voter."""

import csv
import re
from array import array
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import chain, compress, islice

import numpy as np
from numpy.typing import NDArray

from ltrc.io.ballots import UNRANKED, Ballots
from ltrc.io.ranking_cells import Cells, Numbering, check_size, make_ballots
from ltrc.io.ranking_layout import BLANKS, Layout, find_layout, names_voters
from ltrc.io.source import Source, clean
from ltrc.io.tables import SPACE, declared_separator, find_separator, split_cells, trimmed
from ltrc.text import counted

_SAMPLE_ROWS = 200
_CELLS_AT_ONCE = 1 << 16

_Row = tuple[int, list[str]]


@dataclass(frozen=True)
class RankingTable:
    """Row i, in line `lines[i]`, says that `voters[i]` holds ballot number `held[i]`."""

    ballots: Ballots
    voters: list[str]
    lines: NDArray[np.int64]
    held: NDArray[np.int32]


def read_ranking_table(source: Source) -> RankingTable:
    rows = _rows(source)
    top = list(islice(((line, kept) for line, cells in rows if (kept := trimmed(cells))), _SAMPLE_ROWS))
    layout, skipped = find_layout(source, top)
    if layout.kind == "survey" or len(layout.columns) > 1:
        check_size(source, layout.line, len(layout.columns), 0)
    short: list[int] = []
    voters, cells = _gather(source, layout, _evened(source, layout, chain(top[skipped:], rows), short))
    voters, cells = _without_blanks(source, layout, voters, cells)
    ballots, held = make_ballots(source, layout, cells)
    last = int(cells.lines[-1])
    if not source.ends_in_newline and len(held) > 1 and last == source.last_line:
        partial = (ballots.levels == UNRANKED).any(axis=1)[held]
        if partial[-1] and not partial[:-1].any() and (layout.kind == "ranking" or short == [last]):
            raise source.error(
                last, "the last row is incomplete. If it is not cut off, end it with a line break."
            )
    return RankingTable(ballots, voters, cells.lines, held)


def _rows(source: Source) -> Iterator[_Row]:
    separator = find_separator(source.head_lines()[:_SAMPLE_ROWS], names_voters)
    if separator == SPACE:
        for number, line in source.lines():
            yield number, split_cells(re.sub(r" ?([>=]) ?", r"\1", line), SPACE)
        return
    blocks = (map(bytes.decode, block.splitlines(keepends=True)) for _, block in source.blocks())
    lines = chain.from_iterable(blocks)
    first = next(lines, "")
    # A last, empty line shows whether a quote is still open: the reader then makes no row of it.
    padded = chain(["\n" if declared_separator(first) else first], lines, ["\n"])
    reader = csv.reader(padded, delimiter=separator, skipinitialspace=True)
    start = 1
    cells: list[str] = []
    try:
        for cells in reader:
            if cells and reader.line_num > source.last_line:
                break
            yield start, cells
            start = reader.line_num + 1
    except csv.Error:
        cells = [""]
    if cells:
        raise source.error(start, "a quote is not closed, or a cell is far too long. Close the quote.")


def _evened(source: Source, layout: Layout, rows: Iterable[_Row], short: list[int]) -> Iterator[_Row]:
    """The rows at the header's width. The lines of those that had to be padded are added to `short`."""
    width = len(layout.header)
    for row in rows:
        line, cells = row
        if len(cells) == width:
            yield row
        elif len(trimmed(cells)) > width:
            problem = f"the row has more cells than the header's {width}. Quote any name with a separator."
            raise source.error(line, problem)
        elif trimmed(cells) and not (cells[0].startswith("#") and len(cells) == 1):
            if len(cells) < width:
                short.append(line)
            yield line, (cells + [""] * width)[:width]


def _gather(source: Source, layout: Layout, rows: Iterator[_Row]) -> tuple[list[str], Cells]:
    width, numbering = len(layout.header), Numbering()
    voters: list[str] = []
    lines, batches = array("q"), [np.empty((0, len(layout.columns)), np.int32)]
    while True:
        flat: list[str] = []
        for line, cells in islice(rows, _CELLS_AT_ONCE // width + 1):
            lines.append(line)
            flat += cells
        if not flat:
            break
        source.reporter.check()
        check_size(source, lines[-1], max(2, len(layout.columns)), len(lines))
        voters += map(clean, flat[layout.voter :: width])
        columns = (map(numbering.__getitem__, flat[column::width]) for column in layout.columns)
        batches.append(np.column_stack([np.fromiter(codes, np.int32) for codes in columns]))
    return voters, Cells(list(map(clean, numbering)), np.concatenate(batches), np.array(lines))


def _without_blanks(
    source: Source, layout: Layout, voters: list[str], cells: Cells
) -> tuple[list[str], Cells]:
    blanks = BLANKS if layout.kind == "survey" else ("",)
    ranks = np.array([text.casefold() not in blanks for text in cells.texts], np.bool_)[cells.codes].any(
        axis=1
    )
    named = np.fromiter(map(bool, voters), np.bool_)
    if (ranks & ~named).any():
        raise source.error(cells.lines[(ranks & ~named).argmax()], "the row names no voter. Give it a label.")
    if not ranks.any():
        raise source.error(source.last_line, "there is no ranking below the header. Add a row per voter.")
    if skipped := int(np.count_nonzero(named & ~ranks)):
        source.notices.append(f"Skipped {counted(skipped, 'row')} with a voter but no ranking.")
    if ranks.all():
        return voters, cells
    return list(compress(voters, ranks.tolist())), Cells(cells.texts, cells.codes[ranks], cells.lines[ranks])
