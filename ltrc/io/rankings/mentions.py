"""Makes ballots of the names that they mention, and counts each kind of irregular ballot."""

import re
import unicodedata
from array import array
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from ltrc.errors import suggestion
from ltrc.io.files.source import Source, clean
from ltrc.io.files.table import Numbering
from ltrc.io.rankings.ballots import UNRANKED, Ballots, check_size
from ltrc.io.rankings.headers import NO_CHOICE, OVERVOTE, WRITE_IN
from ltrc.model.limits import MOST_CANDIDATES
from ltrc.model.profile import in_order, lookalike_notices
from ltrc.text import counted, first_few, quoted

_CELLS_AT_ONCE = 1 << 22
_SET = re.compile(r"(frozen)?set\(\)|(frozenset\()?\{'.*'\}\)?")  # As Python prints one.
_SET_ITEM = re.compile(r"'([^']*)'")

Order = tuple[str, ...] | list[list[str]]  # Best first: names, or groups of tied names.


@dataclass(frozen=True)
class Mentions:
    """Ballot b puts `names[codes[b, i]]` at `levels[b, i]`, and '' names nobody.

    It is first seen in `lines[b]`, and was cast `copies[b]` times.
    """

    names: list[str]
    codes: NDArray[np.int32]
    levels: NDArray[np.uint16]
    lines: NDArray[np.int64]
    copies: NDArray[np.int64]

    def where(self, chosen: Iterable[object]) -> NDArray[np.bool_]:
        """The cells whose names are `chosen`, given a truth value per name."""
        return np.fromiter(map(bool, chosen), np.bool_, len(self.names))[self.codes]


def listed(source: Source, orders: Iterable[Order], lines: Sequence[int], copies: Sequence[int]) -> Mentions:
    numbering, codes, lengths = Numbering({"": 0}), array("i"), array("i")
    tied: dict[int, list[int]] = {}
    for ballot, order in enumerate(orders):
        if isinstance(order, tuple):
            names: Sequence[str] = order
        else:
            names = [name for group in order for name in group]
            tied[ballot] = [min(level, MOST_CANDIDATES) for level, group in enumerate(order) for _ in group]
        codes.extend(map(numbering.__getitem__, names))
        lengths.append(len(names))
        if len(names) > MOST_CANDIDATES:
            check_size(source, lines[ballot], len(names), 0)
        if not ballot % (1 << 14):
            source.reporter.check()
    check_size(source, lines[-1], max(2, max(lengths)), len(lengths))
    filled = np.arange(max(1, max(lengths))) < np.array(lengths)[:, None]
    table = np.zeros(filled.shape, np.int32)
    levels = np.where(filled, np.arange(filled.shape[1], dtype=np.uint16), np.uint16(UNRANKED))
    table[filled] = codes
    for ballot, own in tied.items():
        levels[ballot, : len(own)] = own
    return Mentions(list(map(clean, numbering)), table, levels, np.array(lines), np.array(copies, np.int64))


def make_ballots(source: Source, mentions: Mentions, candidates: Sequence[str] | None = None) -> Ballots:
    """Without a list of `candidates`, they are those mentioned, and words such as 'overvote' are no names."""

    def count(ballots: NDArray[np.bool_] | np.bool_, what: str, treatment: str) -> None:
        if total := int(mentions.copies[ballots].sum()):
            source.notices.append(f"{counted(total, 'ballot')} with {what}: {treatment}.")

    skipped = np.zeros(mentions.codes.shape, np.bool_)
    if candidates is None:
        skipped = mentions.where(map(OVERVOTE.fullmatch, mentions.names))
        count(skipped.any(axis=1), "an overvote that names nobody", "passed over that rank")
        names = ["" if _is_marker(mentions, name) else name for name in mentions.names]
        mentions = replace(mentions, names=names)
    named = mentions.where(mentions.names)
    empty = ~named & ~skipped & (mentions.levels != UNRANKED)
    if empty.any():
        first_empty = np.where(empty, mentions.levels, UNRANKED).min(axis=1)
        last_named = np.where(named, mentions.levels, 0).max(axis=1)
        count(first_empty < last_named, "a skipped rank", "moved the later choices up")
        undervoted = (np.where(empty, mentions.levels, 0).max(axis=1) > last_named) & named.any(axis=1)
        count(undervoted, "an undervote, with the last ranks unused", "kept the ranks used")
    ballots = _spelt(source, mentions, candidates)
    source.notices += lookalike_notices(ballots.candidates)
    repeating = (ballots.levels != UNRANKED).sum(axis=1) < named.sum(axis=1)
    count(repeating, "a candidate ranked more than once", "kept the best of those ranks")
    if write_ins := [name for name in ballots.candidates if WRITE_IN.search(name)]:
        columns = [ballots.candidates.index(name) for name in write_ins]
        written = (ballots.levels[:, columns] != UNRANKED).any(axis=1)
        count(written, "a write-in", f"counted {first_few(write_ins, 3)} like any other candidate")
    return ballots


def _is_marker(mentions: Mentions, name: str) -> bool:
    if name in ("Blank", "None"):  # It may be on the ballot paper, and then nobody ranks it twice.
        return bool(mentions.where(other == name for other in mentions.names).sum(axis=1).max() > 1)
    return bool(OVERVOTE.fullmatch(name) or NO_CHOICE.fullmatch(name))


def with_ties_split(source: Source, mentions: Mentions) -> Mentions:
    """A cell such as 'Elm|Fir' is an overvote, and would otherwise become one more candidate."""
    known, parts = set(mentions.names) - {""}, {}
    sets = {text: _SET_ITEM.findall(text) for text in mentions.names if _SET.fullmatch(text)}
    if sets:
        written = ["|".join(n for n in sets.get(text, [text]) if n != "~") for text in mentions.names]
        mentions, known = replace(mentions, names=written), known.union(*sets.values())
    for code, text in enumerate(mentions.names):
        for mark, enough in (("[|=~]", any), ("[;,/&+]", all)):
            names = [name.strip() for name in re.split(mark, text.strip("{}"))]
            if len(names) > 1 and enough(name in known for name in names):
                parts[code] = names
                break
        if ">" in text and known.issuperset(map(str.strip, text.split(">"))):
            raise source.error(
                mentions.lines[(mentions.codes == code).any(axis=1).argmax()],
                f"{quoted(text)} puts a ranking in one place. Give each candidate a cell of its own.",
            )
    if not parts:
        return mentions
    tied = mentions.where(code in parts for code in range(len(mentions.names))).any(axis=1)
    source.notices.append(
        f"{counted(int(mentions.copies[tied].sum()), 'ballot')} with an overvote such as "
        f"{quoted(mentions.names[next(iter(parts))])}: read its candidates as tied."
    )
    widest, numbering = max(map(len, parts.values())), Numbering({"": 0})
    check_size(source, mentions.lines[tied.argmax()], widest, mentions.codes.size)
    table = np.zeros((len(mentions.names), widest), np.int32)
    for code, text in enumerate(mentions.names):
        own = parts.get(code, [text])
        table[code, : len(own)] = [numbering[name] for name in own]
    codes = table[mentions.codes]
    levels = np.where((codes > 0) | (np.arange(widest) == 0), mentions.levels[:, :, None], UNRANKED)
    flat = len(codes), -1
    return replace(mentions, names=list(numbering), codes=codes.reshape(flat), levels=levels.reshape(flat))


def _folded(name: str) -> str:
    return " ".join(unicodedata.normalize("NFKC", name).casefold().split())


def _spelt(source: Source, mentions: Mentions, candidates: Sequence[str] | None) -> Ballots:
    if candidates is not None:
        return _placed(source, mentions, {name: name for name in candidates}, list(candidates))
    uses: Counter[str] = Counter()
    for name, count in zip(mentions.names, np.bincount(mentions.codes.ravel()).tolist(), strict=False):
        if name and count:
            uses[name] += count
    usual = {_folded(name): name for name, _ in reversed(uses.most_common())}
    spelling = {name: usual[_folded(name)] for name in uses}
    check_size(source, mentions.lines[-1], len(usual) if len(usual) > 1 else len(uses), len(mentions.codes))
    if not (respelt := [name for name in uses if spelling[name] != name]):
        return _placed(source, mentions, spelling, in_order(uses))
    apart = _placed(source, mentions, {name: name for name in uses}, in_order(uses))
    if len(usual) < 2:
        return apart
    merged = _placed(source, mentions, spelling, in_order(usual.values()))
    if np.count_nonzero(apart.levels != UNRANKED) > np.count_nonzero(merged.levels != UNRANKED):
        return apart  # Some ballot tells two names apart by letter case alone.
    source.notices.append(
        "Matched candidates in any letter case, "
        f"such as {quoted(respelt[0])} to {quoted(spelling[respelt[0]])}."
    )
    return merged


def _placed(source: Source, mentions: Mentions, spelling: dict[str, str], candidates: list[str]) -> Ballots:
    check_size(source, mentions.lines[-1], len(candidates), len(mentions.codes))
    size, indices = len(candidates), {name: index for index, name in enumerate(candidates)}
    # Blanks go to a spare column.
    columns = np.array([indices.get(spelling.get(name, ""), size) for name in mentions.names], np.intp)
    levels = np.full((len(mentions.codes), size + 1), UNRANKED, np.uint16)
    step = _CELLS_AT_ONCE // mentions.codes.shape[1] + 1
    for first in range(0, len(levels), step):
        source.reporter.check()
        rows = slice(first, first + step)
        cells = columns[mentions.codes[rows]] + (size + 1) * np.arange(len(levels[rows]))[:, None]
        np.minimum.at(levels[rows].ravel(), cells.ravel(), mentions.levels[rows].ravel())
    return Ballots(candidates, levels[:, :size])


def refuse_strays(source: Source, ballots: Ballots, mentions: Mentions, places: int, anonymous: bool) -> None:
    """A misspelt name would add a candidate, and turn every full ranking into a partial one.

    `places` is the number of columns. Among `anonymous` ballots a rare name passes unless it is like another.
    """
    ranked, holders = ballots.levels != UNRANKED, mentions.copies
    longest = max(int(ranked.sum(axis=1).max()), places)
    ranked[:, [bool(WRITE_IN.search(name)) for name in ballots.candidates]] = False
    if longest >= len(ballots.candidates) or longest < 2:
        return
    uses = np.array([holders[column].sum() for column in ranked.T])
    usual = np.zeros(len(uses), np.bool_)
    usual[np.argsort(-uses, kind="stable")[:longest]] = True
    odd = ranked[:, ~usual].any(axis=1)
    full = holders[ranked[:, usual].all(axis=1)].sum()
    if full >= 2 and 0 < holders[odd].sum() <= max(1, full // 50) and 10 * full >= 9 * holders[~odd].sum():
        row = int(odd.argmax())
        stray = ballots.candidates[int((ranked[row] & ~usual).argmax())]
        hint = suggestion(stray, [name for name, kept in zip(ballots.candidates, usual, strict=True) if kept])
        remedy = "add a column for each candidate" if places > 1 else "rank all candidates in one row"
        if hint or not anonymous:
            raise source.error(
                mentions.lines[row],
                f"{quoted(stray)} is not among the {longest} candidates that the other voters rank."
                f"{hint} Correct it, or, if it does stand, {remedy}.",
            )
