"""A poll's cells as shares of the candidates, with a notice for whatever had to be assumed."""

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction

import numpy as np
from numpy.typing import NDArray

from ltrc.io.files.cells import BLANKS, word
from ltrc.io.poll_tables import SHARE, TOTALS, Cell, PollTable
from ltrc.text import counted, first_few, quoted

_NOBODY = (
    *("undecided", "other", "others", "otherparties", "dontknow", "donotknow", "dkna", "unsure", "notsure"),
    *("none", "noanswer", "refused", "wouldnotvote", "wontvote", "notvoting", "abstain", "someoneelse"),
)
_ASKED = ("n", "size", "base", "sample", "samplesize", "respondents", "asked")
_MOST_CANDIDATES = 100
_SLACK = Fraction(3, 100)  # How far rounding may take a total from the whole.
_LEAST_SHARE = 1e-9


@dataclass(frozen=True)
class Shares:
    """By group: its row of `table`, the share that has `decided`, and how many were `asked`, if known."""

    candidates: list[str]
    table: NDArray[np.float64]
    decided: list[float]
    asked: list[float]


def shares_of(poll: PollTable, groups: Sequence[str], notices: list[str]) -> Shares:
    answers = list(dict.fromkeys(answer for group in groups for answer in poll.rows[group]))
    # Among candidates named by letters, N is one of them.
    sizes = [name for name in answers if word(name) in _ASKED and not (name == "N" and "M" in answers)]
    answers = [name for name in answers if name not in sizes and word(name) not in TOTALS]
    nobody = [name for name in answers if word(name) in _NOBODY]
    candidates = [name for name in answers if name not in nobody]
    if not 2 <= len(candidates) <= _MOST_CANDIDATES:
        raise poll.error(None, f"a poll needs 2 to {_MOST_CANDIDATES} candidates, not {len(candidates):,}.")

    def cell(group: str, answer: str) -> Cell:
        return poll.rows[group].get(answer, ("", None))

    numbers = [
        [_number(poll, group, name, cell(group, name)) for name in (*candidates, *nobody)] for group in groups
    ]
    texts = [cell(group, name)[0] for group in groups for name in answers]
    in_percent = any("%" in text for text in texts) or max(map(max, numbers)) > 1
    rows, decided, totals = [], [], []
    for group, row in zip(groups, numbers, strict=True):
        total, named = Fraction(sum(row)) / (100 if in_percent else 1), sum(row[: len(candidates)])
        where, line = f" for {quoted(group)}" * bool(group), next(iter(poll.rows[group].values()))[1]
        if total > 1 + _SLACK or not named:
            problem = f"the shares{where} add up to {float(100 * total):g}%"
            problem = problem if named else f"no candidate has a share{where}"
            raise poll.error(line, f"{problem}. Give percentages or fractions of the people asked.")
        rows.append(
            [max(_LEAST_SHARE, float(share / named)) * bool(share) for share in row[: len(candidates)]]
        )
        decided.append(float(named / sum(row) * (1 if total >= 1 - _SLACK else total)))
        totals.append(total)

    if blank := sum(text.casefold() in BLANKS for text in texts):
        notices.append(f"Read {counted(blank, 'empty cell')} of the poll as 0.")
    if nobody:
        notices.append(
            f"Left out the poll's {first_few(nobody, 4)}, and scaled the candidates' shares up to 100%."
        )
    if short := [total for total in totals if total < 1 - _SLACK]:
        notices.append(
            f"The poll adds up to {_span(short)}. The rest was taken as undecided, "
            "and the shares scaled up to 100%."
        )
    if rounded := [total for total in totals if total >= 1 - _SLACK and abs(total - 1) > 1e-9]:
        notices.append(f"The poll adds up to {_span(rounded)}, as if from rounding, and was scaled to 100%.")
    asked = [float(_number(poll, group, name, cell(group, name))) for name in sizes[:1] for group in groups]
    return Shares(candidates, np.array(rows), decided, asked if all(asked) else [])


def _span(totals: list[Fraction]) -> str:
    return " to ".join(dict.fromkeys(f"{float(100 * total):.4g}%" for total in (min(totals), max(totals))))


def _number(poll: PollTable, group: str, answer: str, cell: Cell) -> Fraction:
    text, line = cell
    if text.casefold() in BLANKS and (line is not None or not text):
        return Fraction(0)
    whose = quoted(answer) + f" in {quoted(group)}" * bool(group)
    if not (share := SHARE.fullmatch(text)):
        raise poll.error(
            line, f"the share of {whose} is {quoted(text)}. Write a number such as 42, 42% or 0.42."
        )
    if (number := Fraction(share[1].replace(",", ".").replace("−", "-"))) < 0:
        raise poll.error(line, f"the share of {whose} is negative: {text}. Give 0 or more.")
    return number
