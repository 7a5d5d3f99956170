"""Rankings in a table with a row per voter."""

import csv
import re
from array import array
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import chain, islice

import numpy as np

from ltrc.errors import suggestion
from ltrc.io.ballots import UNRANKED, Ballots
from ltrc.io.ranking_layout import BLANKS, Layout, candidate_in, find_layout, names_voters, rank_in
from ltrc.io.source import Source, clean
from ltrc.io.tables import SPACE, declared_separator, find_separator, split_cells, trimmed
from ltrc.model.limits import MOST_CANDIDATES, MOST_RANKED
from ltrc.model.profile import in_order
from ltrc.text import counted, quoted

_SAMPLE_ROWS = 200

_Cells = tuple[str, ...]


@dataclass(frozen=True)
class RankingTable:
    """Row i, in line `lines[i]`, says that `voters[i]` holds ballot number `held[i]`."""

    ballots: Ballots
    voters: list[str]
    lines: "array[int]"
    held: "array[int]"


def read_ranking_table(source: Source) -> RankingTable:
    rows = _rows(source)
    top = list(islice(((line, kept) for line, cells in rows if (kept := trimmed(cells))), _SAMPLE_ROWS))
    layout, skipped = find_layout(source, top)
    width = len(layout.header)
    voters, lines, held = [], array("q"), array("i")
    # Many voters cast the same ballot, which is then parsed once.
    numbers: dict[_Cells, int] = {}
    first_lines: list[int] = []
    blank = short = last_short = 0
    for line, cells in chain(top[skipped:], rows):
        if len(cells) > width and len(trimmed(cells)) > width:
            raise source.error(
                line,
                f"the row has more cells than the header's {width}. Quote any name with a separator.",
            )
        if len(cells) < width:
            if not trimmed(cells) or (cells[0].startswith("#") and len(cells) == 1):
                continue
            short, last_short, cells = short + 1, line, cells + [""] * (width - len(cells))
        voter, ballot = clean(cells[layout.voter]), tuple([cells[column] for column in layout.columns])
        if ballot not in numbers and _is_blank(ballot, layout):
            blank += bool(voter)
            continue
        if not voter:
            raise source.error(line, "the row names no voter. Give it a label.")
        if ballot not in numbers:
            numbers[ballot] = len(numbers)
            first_lines.append(line)
        voters.append(voter)
        lines.append(line)
        held.append(numbers[ballot])
    if not voters:
        raise source.error(source.last_line, "there is no ranking below the header. Add a row per voter.")
    if blank:
        source.notices.append(f"Skipped {counted(blank, 'row')} with a voter but no ranking.")
    distinct = list(zip(first_lines, numbers, strict=True))
    if layout.kind == "survey":
        ballots = _survey(source, layout, distinct)
    else:
        ballots = _named(source, layout, distinct, np.bincount(held).tolist())
    partial = (ballots.levels == UNRANKED).any(axis=1)
    if not source.ends_in_newline and len(lines) > 1 and lines[-1] == source.last_line:
        only_gap = partial[held[-1]] and np.count_nonzero(partial[np.asarray(held)]) == 1
        if only_gap and (layout.kind == "ranking" or (short, last_short) == (1, lines[-1])):
            raise source.error(
                lines[-1], "the last row is incomplete. If it is not cut off, end it with a line break."
            )
    return RankingTable(ballots, voters, lines, held)


def _rows(source: Source) -> Iterator[tuple[int, list[str]]]:
    separator = find_separator(source.head_lines()[:_SAMPLE_ROWS], names_voters)
    lines = ("" if number == 1 and declared_separator(line) else line for number, line in source.lines())
    if separator == SPACE:
        spaced = (re.sub(r" ?([>=]) ?", r"\1", line) for line in lines)
        yield from enumerate((split_cells(line, SPACE) for line in spaced), 1)
        return
    # A last, empty line shows whether a quote is still open: the reader then makes no row of it.
    reader = csv.reader(
        (f"{line}\n" for line in chain(lines, [""])), delimiter=separator, skipinitialspace=True
    )
    start, cells = 1, []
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


def _is_blank(ballot: _Cells, layout: Layout) -> bool:
    return all(clean(cell).casefold() in (BLANKS if layout.kind == "survey" else ("",)) for cell in ballot)


def _check_size(source: Source, line: int, candidates: int, ballots: int) -> None:
    if not 2 <= candidates <= MOST_CANDIDATES:
        raise source.error(
            line, f"an election needs 2 to {MOST_CANDIDATES:,} candidates, not {candidates:,}."
        )
    if candidates * ballots > MOST_RANKED:
        raise source.error(
            line, f"the ballots exceed the limit of {MOST_RANKED:,} places. Use fewer candidates."
        )


def _survey(source: Source, layout: Layout, distinct: list[tuple[int, _Cells]]) -> Ballots:
    names = [candidate_in(layout.header[column]) for column in layout.columns]
    _check_size(source, distinct[0][0] - 1, len(names), len(distinct))
    if len(set(names)) < len(names):
        twice = Counter(names).most_common(1)[0][0]
        raise source.error(distinct[0][0] - 1, f"two columns are headed {quoted(twice)}. Rename one.")
    source.notices.append(
        f"Read the rankings as a survey of {len(names):,} candidates, with 1 the best rank."
    )
    levels = np.empty((len(distinct), len(names)), np.uint16)
    known: dict[str, int] = {}
    for row, (line, cells) in enumerate(distinct):
        source.reporter.check()
        for name, cell in zip(names, cells, strict=True):
            if cell not in known:
                rank = rank_in(clean(cell))
                if clean(cell).casefold() not in BLANKS and not (rank and 1 <= rank <= len(names)):
                    raise source.error(
                        line,
                        f"{quoted(clean(cell))} under {quoted(name)} is no rank from 1 to {len(names)}. "
                        "Correct it, or remove the column if it is no candidate.",
                    )
                known[cell] = round(rank * 60) if rank else UNRANKED  # Tied ranks may be averaged, as 1.5.
        levels[row] = [known[cell] for cell in cells]
    return Ballots(names, levels)


def _places(cells: _Cells, kind: str) -> list[tuple[str, int]]:
    """The names on a ballot, each with its level."""
    if kind == "places":
        return [(name, level) for level, cell in enumerate(cells) if (name := clean(cell))]
    groups = re.split(r"[>≻]" if re.search(r"[>≻=]", cells[0]) else r"[,;]", cells[0])
    return [(clean(name), level) for level, group in enumerate(groups) for name in re.split(r"[=~]", group)]


def _named(source: Source, layout: Layout, distinct: list[tuple[int, _Cells]], holders: list[int]) -> Ballots:
    uses: Counter[str] = Counter()
    cased = False  # Whether some ballot tells two names apart by letter case alone.
    for (line, cells), count in zip(distinct, holders, strict=True):
        source.reporter.check()
        names = [name for name, _ in _places(cells, layout.kind)]
        if "" in names or (layout.kind == "ranking" and "<" in cells[0]):
            raise source.error(
                line, f"cannot read the ranking {quoted(cells[0])}. Write it as B>A>C or B>A=C."
            )
        if len(set(names)) < len(names):
            raise source.error(
                line, f"{quoted(Counter(names).most_common(1)[0][0])} is ranked twice. Keep one place."
            )
        cased = cased or len({name.casefold() for name in names}) < len(names)
        uses.update(dict.fromkeys(names, count))
        if len(uses) > 4 * MOST_CANDIDATES:
            _check_size(source, line, len(uses), 0)
    usual = {name.casefold(): name for name, _ in reversed(uses.most_common())}
    spelling = {name: name if cased else usual[name.casefold()] for name in uses}
    for name in (name for name in uses if spelling[name] != name):
        source.notices.append(
            f"Matched candidates in any letter case, such as {quoted(name)} to {quoted(spelling[name])}."
        )
        break
    candidates = in_order(set(spelling.values()))
    _check_size(source, distinct[-1][0], len(candidates), len(distinct))
    indices = {name: index for index, name in enumerate(candidates)}
    levels = np.empty((len(distinct), len(candidates)), np.uint16)
    for row, (_, cells) in enumerate(distinct):
        source.reporter.check()
        ballot = [UNRANKED] * len(candidates)
        for name, level in _places(cells, layout.kind):
            ballot[indices[spelling[name]]] = min(level, UNRANKED - 1)
        levels[row] = ballot
    if layout.kind == "places" and all(map(rank_in, candidates)):
        source.notices.append(
            "Read the numbers in the rankings as candidates' names, best first, not as ranks."
        )
    ballots = Ballots(candidates, levels)
    _refuse_strays(source, layout, ballots, [line for line, _ in distinct], holders)
    return ballots


def _refuse_strays(
    source: Source, layout: Layout, ballots: Ballots, lines: list[int], holders: list[int]
) -> None:
    """A misspelt name would add a candidate, and turn every full ranking into a partial one."""
    ranked = ballots.levels != UNRANKED
    longest = max(int(ranked.sum(axis=1).max()), len(layout.columns))
    if longest >= len(ballots.candidates) or longest < 2:
        return
    weights = np.array(holders)
    uses = np.array([weights[column].sum() for column in ranked.T])
    usual = np.zeros(len(uses), np.bool_)
    usual[np.argsort(-uses, kind="stable")[:longest]] = True
    odd = ranked[:, ~usual].any(axis=1)
    full = weights[ranked[:, usual].all(axis=1)].sum()
    if full >= 2 and weights[odd].sum() <= max(1, full // 50) and 10 * full >= 9 * weights[~odd].sum():
        row = int(odd.argmax())
        stray = ballots.candidates[int((ranked[row] & ~usual).argmax())]
        others = [name for name, kept in zip(ballots.candidates, usual, strict=True) if kept]
        remedy = (
            "add a column for each candidate" if layout.kind == "places" else "rank all candidates in one row"
        )
        raise source.error(
            lines[row],
            f"{quoted(stray)} is not among the {longest} candidates that the other voters rank."
            f"{suggestion(stray, others)} Correct it, or, if it does stand, {remedy}.",
        )
