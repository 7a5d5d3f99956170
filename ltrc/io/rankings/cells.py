"""Makes ballots of a rankings table's cells. Each distinct row is read once, and the rest is arrays."""

from collections import Counter
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from ltrc.io.files.source import Source
from ltrc.io.files.table import column_name
from ltrc.io.rankings.ballots import UNRANKED, Ballots, check_size
from ltrc.io.rankings.headers import NO_CHOICE, OVERVOTE, WRITE_IN, mark_in, question_in, rank_in
from ltrc.io.rankings.layout import Layout
from ltrc.io.rankings.mentions import Mentions, Order, listed, make_ballots, refuse_strays, with_ties_split
from ltrc.io.rankings.notation import with_arrows
from ltrc.model.limits import MOST_CANDIDATES
from ltrc.model.profile import in_order
from ltrc.text import counted, first_few, quoted

_RANK_STEPS = 60  # Tied ranks may be averaged, as in 1.5.


@dataclass(frozen=True)
class Cells:
    """Row r, in line `lines[r]`, has `texts[codes[r, c]]` in the layout's column c, `copies[r]` times."""

    texts: list[str]
    codes: NDArray[np.int32]
    lines: NDArray[np.int64]
    copies: NDArray[np.int64]

    def distinct(self) -> tuple["Cells", NDArray[np.int32]]:
        """Each row once, in the order of first appearance, and which of those each row is."""
        keys, bound = np.zeros(len(self.codes), np.int64), 1
        for column in self.codes.T:
            if bound * len(self.texts) >= 1 << 62:
                keys, bound = np.unique(keys, return_inverse=True)[1], len(keys)
            keys, bound = keys * len(self.texts) + column, bound * len(self.texts)
        _, firsts, inverse = np.unique(keys, return_index=True, return_inverse=True)
        held = np.argsort(np.argsort(firsts)).astype(np.int32)[inverse]
        firsts.sort()
        copies = np.zeros(len(firsts), np.int64)
        np.add.at(copies, held, self.copies)
        return Cells(self.texts, self.codes[firsts], self.lines[firsts], copies), held


def read_cells(source: Source, layout: Layout, cells: Cells, anonymous: bool) -> Ballots:
    """A ballot per row, for every layout but the long one."""
    if layout.kind == "survey":
        return _survey(source, layout, cells)
    if layout.kind == "marks":
        return _marks(source, layout, cells)
    if layout.kind == "places":
        levels = np.broadcast_to(np.arange(len(layout.columns), dtype=np.uint16), cells.codes.shape)
        mentions = Mentions(cells.texts, cells.codes, levels, cells.lines, cells.copies)
        mentions = with_ties_split(source, mentions)
    else:
        mentions = _split(source, cells)
    ballots = make_ballots(source, mentions)
    if layout.kind == "places" and all(map(rank_in, ballots.candidates)):
        source.notices.append(
            "Read the numbers in the rankings as candidates' names, best first, not as ranks; "
            "see `ranking_layout`."
        )
    refuse_strays(source, ballots, mentions, len(layout.columns), anonymous)
    return ballots


def read_long(source: Source, cells: Cells, owners: NDArray[np.int32]) -> Ballots:
    """Row r gives a candidate and its rank on ballot `owners[r]`. Those are numbered as they first appear."""
    ranks = [rank_in(text) if text and not NO_CHOICE.fullmatch(text) else np.inf for text in cells.texts]
    values = np.array([np.nan if rank is None else rank for rank in ranks])[cells.codes[:, 1]]
    given = values != np.inf
    if (wrong := given & ~((values >= 0) & (values <= MOST_CANDIDATES))).any():
        text = cells.texts[cells.codes[wrong.argmax(), 1]]
        raise source.error(cells.lines[wrong.argmax()], f"{quoted(text)} is no rank. Correct it.")
    order, sizes = np.argsort(owners, kind="stable"), np.bincount(owners)
    lines = cells.lines[order[sizes.cumsum() - sizes]]
    check_size(source, lines[sizes.argmax()], max(2, int(sizes.max())), len(sizes))
    filled = np.arange(sizes.max()) < sizes[:, None]
    codes, levels = (
        np.full(filled.shape, len(cells.texts), np.int32),
        np.full(filled.shape, UNRANKED, np.uint16),
    )
    codes[filled] = np.where(given, cells.codes[:, 0], len(cells.texts))[order]
    levels[filled] = np.where(given, np.round(values * _RANK_STEPS), UNRANKED)[order]
    source.notices.append("Read the rankings as a row per ranked candidate, with the lowest rank best.")
    mentions = Mentions([*cells.texts, ""], codes, levels, lines, np.ones(len(sizes), np.int64))
    ballots = make_ballots(source, mentions)
    refuse_strays(source, ballots, mentions, 1, anonymous=True)
    return ballots


def survey_names(layout: Layout) -> list[str]:
    """The candidates, without a question that all of them share."""
    names = [column_name(layout.header, column) for column in layout.columns]
    parts = list(map(question_in, names))
    shared = len({question for question, _ in parts}) == 1
    return [
        part[1] if shared or name.endswith("]") else name for name, part in zip(names, parts, strict=True)
    ]


def _survey(source: Source, layout: Layout, cells: Cells) -> Ballots:
    names = survey_names(layout)
    if len(set(names)) < len(names):
        twice = Counter(names).most_common(1)[0][0]
        raise source.error(layout.line, f"two columns are headed {quoted(twice)}. Rename one.")

    def level(text: str) -> int:
        if not text or NO_CHOICE.fullmatch(text) or OVERVOTE.fullmatch(text):
            return UNRANKED
        rank = rank_in(text)
        return round(rank * _RANK_STEPS) if rank and 1 <= rank <= len(names) else int(rank != 0)

    levels = np.array(list(map(level, cells.texts)), np.uint16)[cells.codes]
    if (levels == 0).any() and _zero_is_no_rank(levels):
        source.notices.append("Took 0 in the rankings for a candidate without a rank.")
        levels[levels == 0] = UNRANKED
    if (wrong := levels < _RANK_STEPS).any():
        row, column = divmod(int(wrong.argmax()), len(names))
        raise source.error(
            cells.lines[row],
            f"{quoted(cells.texts[cells.codes[row, column]])} under {quoted(names[column])} is no rank from "
            f"1 to {len(names)}. Correct it, or name the candidates' columns as `ranking_columns`.",
        )
    unused = (levels == UNRANKED).all(axis=0)
    bare = [name in layout.header and not WRITE_IN.search(name) for name in names]
    if (unused & bare).any() and np.count_nonzero(~unused) > 1 and (levels[:, ~unused] != UNRANKED).all():
        empty = [name for name, dropped in zip(names, unused & bare, strict=True) if dropped]
        source.notices.append(f"Took the empty column {first_few(empty, 3)} for no candidate.")
    else:
        empty = []
    candidates = in_order(set(names) - set(empty))
    shown = first_few([name for name in names if name not in empty], 8)
    source.notices.append(f"Read the rankings as a survey of the candidates {shown}, with 1 the best rank.")
    best = levels.min(axis=1)
    topless = (best != UNRANKED) & (best >= 2 * _RANK_STEPS) & ((levels == best[:, None]).sum(axis=1) < 3)
    if total := int(cells.copies[topless].sum()):
        source.notices.append(
            f"{counted(total, 'ballot')} without a rank 1: moved the later choices up. "
            "If the numbers are ratings, where more is better, turn them into ranks first."
        )
    return Ballots(candidates, levels[:, [names.index(name) for name in candidates]])


def _zero_is_no_rank(levels: NDArray[np.uint16]) -> bool:
    """Ranks from 0, and points, have one 0 in each row or gaps above it."""
    ranks = np.where((levels == 0) | (levels == UNRANKED), 0, levels // _RANK_STEPS)
    given = (ranks > 0).sum(axis=1)
    strict = (ranks.max(axis=1) == given) & (2 * ranks.sum(axis=1) == given * (given + 1))
    return bool(strict.mean() > 0.9 and ((levels == 0).sum(axis=1) != 1).any())


def _marks(source: Source, layout: Layout, cells: Cells) -> Ballots:
    marks = [mark for column in layout.columns if (mark := mark_in(layout.header[column]))]
    values = np.array([{"": 0, "0": 0, "1": 1}.get(text, -1) for text in cells.texts], np.int8)[cells.codes]
    if (values < 0).any():
        row, column = divmod(int(values.argmin()), len(marks))
        text = cells.texts[cells.codes[row, column]]
        raise source.error(cells.lines[row], f"expected a mark, 0 or 1, not {quoted(text)}. Correct it.")
    ranks = np.array([rank for _, _, rank in marks], np.uint16)
    used = np.stack([values[:, ranks == rank].sum(axis=1) for rank in np.unique(ranks)], axis=1)
    if total := int(cells.copies[(used > 1).any(axis=1)].sum()):
        source.notices.append(f"{counted(total, 'ballot')} with an overvote: read its candidates as tied.")
    names = [name for _, name, _ in marks]
    codes = np.where(values, np.arange(1, len(marks) + 1, dtype=np.int32), 0)
    in_use = (used > 0)[:, np.searchsorted(np.unique(ranks), ranks)]
    levels = np.where((values == 0) & in_use, UNRANKED, ranks)
    mentions = Mentions(["", *names], codes, levels, cells.lines, cells.copies)
    return make_ballots(source, mentions, in_order(set(names)))


def _split(source: Source, cells: Cells) -> Mentions:
    """Takes apart rankings such as B>A=C."""
    rankings = [cells.texts[code] for code in cells.codes[:, 0].tolist()]

    def order(text: str) -> Order:
        if "<" in text:
            return ("",)
        if "=" in text:
            return [group.split("=") for group in text.split(">")]
        return tuple(text.split(">")) if text else ()

    orders = map(order, with_arrows(rankings, source.notices))
    mentions = listed(source, orders, cells.lines.tolist(), cells.copies.tolist())
    nameless = (~mentions.where(mentions.names) & (mentions.levels != UNRANKED)).any(axis=1)
    if nameless.any():
        problem = (
            f"cannot read the ranking {quoted(rankings[nameless.argmax()])}. Write it as B>A>C or B>A=C."
        )
        raise source.error(cells.lines[nameless.argmax()], problem)
    return mentions
