"""Ballots as files give them, possibly with ties and gaps, and their completion to full rankings."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from ltrc.io.files.source import Source
from ltrc.kernels.ballots import complete
from ltrc.kernels.streams import stream_key
from ltrc.kernels.team import Team
from ltrc.model.limits import MOST_CANDIDATES, MOST_RANKED
from ltrc.model.lotteries import Deal, Lottery, Ties
from ltrc.text import counted

UNRANKED = 0xFFFF


def check_size(source: Source, line: int, candidates: int, ballots: int) -> None:
    if not 2 <= candidates <= MOST_CANDIDATES:
        raise source.error(
            line, f"an election needs 2 to {MOST_CANDIDATES:,} candidates, not {candidates:,}."
        )
    if candidates * ballots > MOST_RANKED:
        raise source.error(
            line, f"the ballots exceed the limit of {MOST_RANKED:,} places. Use fewer candidates."
        )


@dataclass(frozen=True)
class Ballots:
    """`levels[b, c]` is where ballot b puts candidate c: lower is better, and equal is tied."""

    candidates: Sequence[str]
    levels: NDArray[np.uint16]

    def written(self, ballot: int) -> str:
        """A ballot as in 'B > A = C', without the candidates that it leaves out."""
        groups: dict[int, list[str]] = {}
        for level, name in zip(self.levels[ballot].tolist(), self.candidates, strict=True):
            groups.setdefault(level, []).append(name)
        return " > ".join(" = ".join(groups[level]) for level in sorted(groups) if level != UNRANKED)

    def rankings(
        self, held: NDArray[np.int32], rng: int, team: Team, notices: list[str]
    ) -> NDArray[np.uint16]:
        """Full rankings for voters who hold these ballots. A node that holds -1 gets a random one."""
        used, held = _only_held(held, len(self.levels))
        levels = self.levels[used]
        holders = np.bincount(held[held >= 0], minlength=len(levels))
        ordered = np.sort(levels, axis=1)
        tied = ((ordered[:, 1:] == ordered[:, :-1]) & (ordered[:, 1:] != UNRANKED)).any(axis=1)
        if count := int(holders[tied].sum()):
            notices.append(f"Broke the ties on {counted(count, 'ballot')} at random (`rng`).")
        if count := int(holders[ordered[:, -1] == UNRANKED].sum()):
            notices.append(
                f"Put the unranked of the {len(self.candidates):,} candidates last on "
                f"{counted(count, 'ballot')}, in random order (`rng`)."
            )
        levels = np.vstack([levels, np.zeros_like(levels[:1])])
        return complete(levels, held % np.int32(len(levels)), stream_key(rng, "rankings"), team)

    def lottery(self, held: NDArray[np.int32], copies: NDArray[np.int64] | None = None) -> Lottery | None:
        """What is random about the rankings, if anything. Anonymous ballots have their `copies`."""
        if copies is not None:
            cast = np.flatnonzero(copies).astype(np.int32)
            if len(cast) > 1:
                return Deal(np.zeros(len(held), np.int32), self.levels[cast], self.marks(cast), copies[cast])
        used, classes = _only_held(held, len(self.levels))
        if np.diff(np.sort(self.levels[used], axis=1), axis=1).all():
            return None
        return Ties(
            np.maximum(classes, 0), self.levels[used], self.marks(np.flatnonzero(used).astype(np.int32))
        )

    def marks(self, held: NDArray[np.int32]) -> NDArray[np.uint16]:
        """How many candidates each voter's ballot marks. A tie of all the rest, at the end, marks none."""
        last = self.levels.max(axis=1, keepdims=True)
        above = (self.levels < last).sum(axis=1)
        alone = (above == len(self.candidates) - 1) & (last[:, 0] != UNRANKED)
        return np.append(above + alone, 0).astype(np.uint16)[held]


def _only_held(held: NDArray[np.int32], ballots: int) -> tuple[NDArray[np.bool_], NDArray[np.int32]]:
    """Which ballots somebody holds, and `held` counted among those."""
    used = np.bincount(held[held >= 0], minlength=ballots) > 0
    return used, np.append(used.cumsum() - 1, -1).astype(np.int32)[held]
