"""The count of one election: who holds which seats, and whether a campaign got its way."""

import math
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from ltrc.errors import InputError
from ltrc.kernels.tally import Tally
from ltrc.model.counting.systems import BY_NAME, System
from ltrc.model.profile import Profile
from ltrc.model.rule import Rule
from ltrc.text import counted, quoted


@dataclass(frozen=True, eq=False)
class Count:
    """`helps` says whether the campaign is for the `target` or against it. Without a target, ties go to the
    candidate listed first. `homes` has each voter's place among the `districts`, and `seats` is by district.
    """

    profile: Profile
    rule: Rule
    name: str
    districts: tuple[str, ...]
    homes: NDArray[np.int32]
    seats: NDArray[np.int64]
    threshold: Fraction
    goal: int | str
    helps: bool
    target: int | None = None

    @property
    def system(self) -> System:
        return BY_NAME[self.name]

    @cached_property
    def is_plain(self) -> bool:
        """Whether the highest score takes the only seat, so that the margin's sign tells the result."""
        return self.name == "winner" and not self.districts and int(self.seats[0]) == 1

    @property
    def attainable(self) -> int:
        """The most seats that one candidate can hold."""
        return int(self.seats.sum()) if self.system.lists else len(self.seats)

    @property
    def is_monotone(self) -> bool:
        """Whether more seeds never lower a campaign's chance. Votes taken from one rival can seat another."""
        rivals_matter = self.goal == "most" and self.seats.sum() > 1 and len(self.profile.candidates) > 2
        return self.system.is_monotone(float(self.threshold)) and not rivals_matter

    @cached_property
    def tally(self) -> Tally:
        profile, whole = self.profile, self.rule.whole_scores
        voting = np.flatnonzero(profile.votes).astype(np.int32)
        sizes = np.bincount(self.homes[voting], minlength=len(self.seats))
        if (sum(map(abs, whole)) * int(sizes.max()) * (2 * int(self.seats.max()) + 1)).bit_length() > 62:
            raise InputError(
                f"`rule` {quoted(self.rule.name)} has scores too large or too fine to count seats exactly. "
                "Give rounded scores, such as 100,50,33.",
                "rule",
            )
        direction = 1 if self.helps else -1
        return Tally(
            method=self.system.method,
            target=self.target or 0,
            loser=-1 if self.target is None else self.target,
            seats=self.seats,
            residents=voting[np.argsort(self.homes[voting], kind="stable")],
            first_residents=np.append(0, sizes.cumsum()),
            rankings=profile.rankings,
            marked=profile.marked,
            scores=np.array(whole, np.int64),
            # A campaign only trades points, so a district's total, and with it the threshold, stays as it is.
            least=np.array(
                [max(1, math.ceil(self.threshold * sum(whole) * size)) for size in sizes.tolist()]
            ),
            trades=np.array(
                [one - other for one, other in pairwise(whole[::direction]) if one != other], np.int64
            ),
        )

    @cached_property
    def won(self) -> NDArray[np.int32]:
        """By district and candidate: the seats without a campaign."""
        return self.tally.won

    @cached_property
    def points(self) -> NDArray[np.int64]:
        """By district and candidate, in the rule's whole units. `tally` checks that they fit."""
        profile, size = self.profile, self.won.shape[1]
        firsts = self.homes[profile.votes].astype(np.int64) * size
        points = sum(
            score * np.bincount(firsts + profile.rankings[profile.votes, place], minlength=self.won.size)
            for place, score in enumerate(self.rule.whole_scores)
            if score or not place
        )
        return np.reshape(points, self.won.shape)

    def verdicts(
        self, margins: NDArray[np.float64], held: NDArray[np.int32] | None
    ) -> tuple[NDArray[np.bool_], NDArray[np.bool_]]:
        """By run: whether the target met the goal, and whether it tied for it.

        The last axis of `held` has the target's seats and its best rival's. A plain count does without.
        """
        if held is None:
            return margins > 0, margins == 0
        own, rival = held[..., 0], held[..., 1]
        if self.goal == "most":
            return own > rival, (own == rival) & (own > 0)
        needed = int(self.seats.sum()) // 2 + 1 if self.goal == "majority" else int(self.goal)
        return own >= needed, np.zeros(own.shape, bool)

    def successes(self, wins: NDArray[np.float64], runs: int) -> NDArray[np.float64]:
        """The share of runs in which the campaign got its way, from the number that the target won."""
        return np.asarray((wins if self.helps else runs - wins) / runs)

    def check(self) -> list[str]:
        """Refuses options that do not fit the system or the ballots. Returns notices."""
        system, named = self.system, f"`system='{self.name}'`"
        most, size = int(self.seats.max()), len(self.profile.candidates)
        where = f" in district {quoted(self.districts[self.seats.argmax()])}" if self.districts else ""
        if self.threshold and not system.lists:
            raise InputError(
                f"`threshold` is for the list systems dhondt, sainte-lague and hare, not for {named}. "
                "Leave it out.",
                "threshold",
            )
        if system.ranked and self.rule.scores != (1,) + (0,) * (size - 1):
            raise InputError(
                f"{named} counts the rankings themselves, and takes no `rule`. Leave it out.", "rule"
            )
        if system.one_seat and most > 1:
            raise InputError(
                f"{named} fills one seat, not {most:,}{where}. For several, use `system='stv'`.", "seats"
            )
        if not system.lists and most > size:
            raise InputError(
                f"there are {most:,} seats{where} but only {size:,} candidates, and under {named} each takes "
                "at most one. Give fewer `seats`, or use a list system such as `system='dhondt'`.",
                "seats",
            )
        if isinstance(self.goal, int) and self.goal > self.attainable:
            raise InputError(
                f"`goal` asks for {self.goal:,} seats, but one candidate can hold at most "
                f"{self.attainable:,}. Lower it.",
                "goal",
            )
        if system.lists:
            self._check_lists(named)
        total = int(self.seats.sum())
        if (self.goal == "majority" and 2 * self.attainable <= total) or (
            self.goal == "most" and total - self.attainable > (self.attainable - 1) * (size - 1)
        ):
            return [
                f"Nobody can meet the goal '{self.goal}': a candidate holds at most "
                f"{counted(self.attainable, 'seat')} of {total:,}. With `goal=1`, victory is winning a seat."
            ]
        return []

    def _check_lists(self, named: str) -> None:
        if self.rule.scores[-1] < 0 or self.rule.scores[0] == 0:
            raise InputError(
                f"under {named} scores are votes, so `rule` needs some above 0 and none below.", "rule"
            )
        if len(empty := np.flatnonzero(self.won.sum(axis=1) == 0)):
            points = self.points[empty[0]]
            where = f" in district {quoted(self.districts[empty[0]])}" if self.districts else ""
            raise InputError(
                f"no list passes the threshold of {100 * float(self.threshold):g}%{where}: the strongest has "
                f"{100 * int(points.max()) / int(points.sum()):.4g}% of the votes. Lower `threshold`.",
                "threshold",
            )
