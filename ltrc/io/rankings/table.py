"""Rankings in a table with a row per voter."""

from array import array
from collections.abc import Iterable
from dataclasses import dataclass
from itertools import compress, islice

import numpy as np
from numpy.typing import NDArray

from ltrc.io.files.cells import find_separator, trimmed
from ltrc.io.files.source import Source, cleaned
from ltrc.io.files.table_rows import Batch, TableRows
from ltrc.io.rankings.ballots import UNRANKED, Ballots, check_size
from ltrc.io.rankings.cells import Cells, Numbering, make_ballots
from ltrc.io.rankings.layout import Layout, find_layout, names_voters
from ltrc.io.rankings.notation import blank_marks
from ltrc.text import counted, quoted

_SAMPLE_ROWS = 200


@dataclass(frozen=True)
class RankingTable:
    """Row i, in line `lines[i]`, says that `voters[i]` holds ballot number `held[i]`."""

    ballots: Ballots
    voters: list[str]
    lines: NDArray[np.int64]
    held: NDArray[np.int32]


def read_ranking_table(source: Source) -> RankingTable:
    rows = TableRows(source, find_separator(source.head_lines()[:_SAMPLE_ROWS], names_voters))
    top = list(islice(((line, kept) for line, cells in rows if (kept := trimmed(cells))), _SAMPLE_ROWS))
    layout, skipped = find_layout(source, top)
    if layout.kind == "survey" or len(layout.columns) > 1:
        check_size(source, layout.line, len(layout.columns), 0)
    voters, cells = _gather(source, layout, rows.batches(top[skipped:], len(layout.header)))
    voters, cells = _without_blanks(source, layout, voters, cells)
    ballots, held = make_ballots(source, layout, cells)
    last = int(cells.lines[-1])
    if not source.ends_in_newline and len(held) > 1 and last == source.last_line:
        partial = (ballots.levels == UNRANKED).any(axis=1)[held]
        if partial[-1] and not partial[:-1].any() and (layout.kind == "ranking" or rows.short == [last]):
            raise source.error(
                last, "the last row is incomplete. If it is not cut off, end it with a line break."
            )
    return RankingTable(ballots, voters, cells.lines, held)


def _gather(source: Source, layout: Layout, batches: Iterable[Batch]) -> tuple[list[str], Cells]:
    width, numbering = len(layout.header), Numbering()
    voters: list[str] = []
    lines, codes = array("q"), [np.empty((0, len(layout.columns)), np.int32)]
    for numbers, flat in batches:
        lines.extend(numbers)
        source.reporter.check()
        check_size(source, lines[-1], max(2, len(layout.columns)), len(lines))
        voters += cleaned(flat[layout.voter :: width])
        columns = (map(numbering.__getitem__, flat[column::width]) for column in layout.columns)
        codes.append(np.column_stack([np.fromiter(column, np.int32, len(numbers)) for column in columns]))
    return voters, Cells(cleaned(list(numbering)), np.concatenate(codes), np.array(lines))


def _without_blanks(
    source: Source, layout: Layout, voters: list[str], cells: Cells
) -> tuple[list[str], Cells]:
    for code in blank_marks(layout, cells.texts, cells.codes):
        source.notices.append(f"Took {quoted(cells.texts[code])} in the rankings for an empty cell.")
        cells.texts[code] = ""
    ranks = np.array(list(map(bool, cells.texts)), np.bool_)[cells.codes].any(axis=1)
    named = np.fromiter(map(bool, voters), np.bool_)
    if (ranks & ~named).any():
        raise source.error(cells.lines[(ranks & ~named).argmax()], "the row names no voter. Give it a label.")
    if not ranks.any():
        raise source.error(source.last_line, "there is no ranking below the header. Add a row per voter.")
    if skipped := int(np.count_nonzero(named & ~ranks)):
        source.notices.append(f"Skipped {counted(skipped, 'row')} with a voter but no ranking.")
    if ranks.all():
        return voters, cells
    return list(compress(voters, np.ravel(ranks))), Cells(cells.texts, cells.codes[ranks], cells.lines[ranks])
