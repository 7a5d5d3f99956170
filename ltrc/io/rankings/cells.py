"""Makes ballots of a rankings table's cells. Each distinct cell is read once, and the rest is arrays."""

import re
from array import array
from collections import Counter
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from ltrc.errors import suggestion
from ltrc.io.files.source import Source, clean
from ltrc.io.rankings.ballots import UNRANKED, Ballots, check_size
from ltrc.io.rankings.layout import Layout, candidate_in, rank_in
from ltrc.io.rankings.notation import with_arrows
from ltrc.model.limits import MOST_CANDIDATES
from ltrc.model.profile import in_order
from ltrc.text import first_few, quoted

_RANK_STEPS = 60  # Tied ranks may be averaged, as in 1.5.


class Numbering(dict[str, int]):
    """Gives each new text the next number."""

    def __missing__(self, text: str) -> int:
        self[text] = len(self)
        return len(self) - 1


@dataclass(frozen=True)
class Cells:
    """Row r, in line `lines[r]`, has `texts[codes[r, c]]` in the layout's column c."""

    texts: list[str]
    codes: NDArray[np.int32]
    lines: NDArray[np.int64]


@dataclass(frozen=True)
class _Mentions:
    """Ballot b, first seen in `lines[b]`, puts `names[codes[b, i]]` at `levels[b, i]`. '' names nobody."""

    names: list[str]
    codes: NDArray[np.int32]
    levels: NDArray[np.uint16]
    lines: NDArray[np.int64]


def make_ballots(source: Source, layout: Layout, cells: Cells) -> tuple[Ballots, NDArray[np.int32]]:
    """The ballots, and which of them each row holds."""
    held = np.arange(len(cells.codes), dtype=np.int32)
    if layout.kind == "survey":
        return _survey(source, layout, cells), held
    if layout.kind == "places":
        levels = np.broadcast_to(np.arange(len(layout.columns), dtype=np.uint16), cells.codes.shape)
        mentions = _Mentions(cells.texts, cells.codes, levels, cells.lines)
        _refuse_shared_places(source, cells)
    else:
        used, firsts, inverse = np.unique(cells.codes[:, 0], return_index=True, return_inverse=True)
        mentions = _split(source, [cells.texts[code] for code in used.tolist()], cells.lines[firsts])
        held = inverse.astype(np.int32)
    ballots = _named(source, mentions)
    if layout.kind == "places" and all(map(rank_in, ballots.candidates)):
        source.notices.append(
            "Read the numbers in the rankings as candidates' names, best first, not as ranks."
        )
    _refuse_strays(source, layout, ballots, mentions.lines, np.bincount(held))
    return ballots, held


def _refuse_shared_places(source: Source, cells: Cells) -> None:
    """A cell such as A=B would otherwise become one more candidate."""
    names = set(cells.texts) - {""}
    for code, text in enumerate(cells.texts):
        parts = re.split("[=~>,;|]", text.strip("{}"))
        if len(parts) > 1 and names.issuperset(map(str.strip, parts)):
            raise source.error(
                cells.lines[(cells.codes == code).any(axis=1).argmax()],
                f"{quoted(text)} puts several candidates in one place. Give each its own, or write ties as "
                "B>A=C under the header 'voter,ranking'.",
            )


def _survey(source: Source, layout: Layout, cells: Cells) -> Ballots:
    names = [candidate_in(layout.header[column]) for column in layout.columns]
    if len(set(names)) < len(names):
        twice = Counter(names).most_common(1)[0][0]
        raise source.error(layout.line, f"two columns are headed {quoted(twice)}. Rename one.")
    shown = first_few(names, 8)
    source.notices.append(f"Read the rankings as a survey of the candidates {shown}, with 1 the best rank.")

    def level(text: str) -> int:
        if not text:
            return UNRANKED
        rank = rank_in(text)
        return round(rank * _RANK_STEPS) if rank and 1 <= rank <= len(names) else 0

    levels = np.array(list(map(level, cells.texts)), np.uint16)[cells.codes]
    if not levels.all():
        row, column = divmod(int(levels.argmin()), len(names))
        raise source.error(
            cells.lines[row],
            f"{quoted(cells.texts[cells.codes[row, column]])} under {quoted(names[column])} is no rank from "
            f"1 to {len(names)}. Correct it, or remove the column if it is no candidate.",
        )
    candidates = in_order(names)
    return Ballots(candidates, levels[:, [names.index(name) for name in candidates]])


def _split(source: Source, rankings: list[str], lines: NDArray[np.int64]) -> _Mentions:
    """Takes apart rankings such as B>A=C."""
    numbering, codes, lengths = Numbering({"": 0}), array("i"), array("i")
    tied: dict[int, list[int]] = {}
    for ballot, text in enumerate(with_arrows(rankings, source.notices)):
        names = text.split(">")
        if "=" in text or "<" in text:
            groups = [group.split("=") for group in names]
            names = ["" if "<" in name else name for group in groups for name in group]
            tied[ballot] = [min(level, MOST_CANDIDATES) for level, group in enumerate(groups) for _ in group]
        codes.extend(map(numbering.__getitem__, names))
        lengths.append(len(names))
        if len(names) > MOST_CANDIDATES:
            check_size(source, lines[ballot], len(names), 0)
        if not ballot % (1 << 14):
            source.reporter.check()
    check_size(source, lines[-1], max(2, max(lengths)), len(rankings))
    filled = np.arange(max(lengths)) < np.array(lengths)[:, None]
    table, levels = np.zeros(filled.shape, np.int32), filled.cumsum(axis=1, dtype=np.uint16)
    table[filled] = codes
    for ballot, own in tied.items():
        levels[ballot, : len(own)] = own
    names = list(map(clean, numbering))
    if (empty := (np.array([not name for name in names])[table] & filled).any(axis=1)).any():
        ballot = int(empty.argmax())
        problem = f"cannot read the ranking {quoted(rankings[ballot])}. Write it as B>A>C or B>A=C."
        raise source.error(lines[ballot], problem)
    return _Mentions(names, table, levels, lines)


def _named(source: Source, mentions: _Mentions) -> Ballots:
    uses: Counter[str] = Counter()
    for name, count in zip(mentions.names, np.bincount(mentions.codes.ravel()).tolist(), strict=False):
        if name and count:
            uses[name] += count
    usual = {name.casefold(): name for name, _ in reversed(uses.most_common())}
    spelling = {name: usual[name.casefold()] for name in uses}
    ballots, repeating = _placed(source, mentions, spelling)
    if respelt := [name for name in uses if spelling[name] != name]:
        if repeating is None:
            source.notices.append(
                "Matched candidates in any letter case, "
                f"such as {quoted(respelt[0])} to {quoted(spelling[respelt[0]])}."
            )
        else:  # Some ballot tells two names apart by letter case alone.
            ballots, repeating = _placed(source, mentions, {name: name for name in uses})
    if repeating is not None:
        names = Counter(filter(None, (mentions.names[code] for code in mentions.codes[repeating])))
        problem = f"{quoted(names.most_common(1)[0][0])} is ranked twice. Keep one place."
        raise source.error(mentions.lines[repeating], problem)
    return ballots


def _placed(source: Source, mentions: _Mentions, spelling: dict[str, str]) -> tuple[Ballots, int | None]:
    """The ballots, and the first of them that names a candidate twice."""
    check_size(source, mentions.lines[-1], len(set(spelling.values())), len(mentions.codes))
    candidates = in_order(set(spelling.values()))
    size, indices = len(candidates), {name: index for index, name in enumerate(candidates)}
    # Blanks go to a spare column.
    columns = np.array([indices.get(spelling.get(name, ""), size) for name in mentions.names], np.uint16)
    chosen = columns[mentions.codes]
    levels = np.full((len(chosen), size + 1), UNRANKED, np.uint16)
    source.reporter.check()
    np.put_along_axis(levels, chosen, mentions.levels, axis=1)
    source.reporter.check()
    repeating = np.flatnonzero((levels[:, :size] != UNRANKED).sum(axis=1) < (chosen < size).sum(axis=1))
    return Ballots(candidates, levels[:, :size]), int(repeating[0]) if len(repeating) else None


def _refuse_strays(
    source: Source, layout: Layout, ballots: Ballots, lines: NDArray[np.int64], holders: NDArray[np.int64]
) -> None:
    """A misspelt name would add a candidate, and turn every full ranking into a partial one."""
    ranked = ballots.levels != UNRANKED
    longest = max(int(ranked.sum(axis=1).max()), len(layout.columns))
    if longest >= len(ballots.candidates) or longest < 2:
        return
    uses = np.array([holders[column].sum() for column in ranked.T])
    usual = np.zeros(len(uses), np.bool_)
    usual[np.argsort(-uses, kind="stable")[:longest]] = True
    odd = ranked[:, ~usual].any(axis=1)
    full = holders[ranked[:, usual].all(axis=1)].sum()
    if full >= 2 and holders[odd].sum() <= max(1, full // 50) and 10 * full >= 9 * holders[~odd].sum():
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
