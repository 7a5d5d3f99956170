"""Who was swayed in a series of runs: by group of voters, and by the target's place on their ballots."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from ltrc.analysis.engine import Engine, Voters
from ltrc.analysis.results import Group, VoterChances
from ltrc.kernels.diffusion import Simulator
from ltrc.model.grouping import Grouping

MOST_PLACES = 100  # With more candidates, the table of moves would dwarf the rest of a result.
_PADDING = 8  # Keeps threads off each other's cache lines.
Figures = NDArray[np.float64]


class Breakdown:
    def __init__(self, engine: Engine, simulator: Simulator) -> None:
        self._engine, grouping = engine, engine.grouping
        self._size, groups = len(engine.scenario.alpha), len(grouping.names) if grouping else 0
        points = groups * self._size * len(engine.trades.limb_values)
        lengths = self._size**2 * (self._size <= MOST_PLACES), points, self._size + points
        self._latest = moves, passed, standing = [
            np.zeros((engine.team().threads, length + _PADDING), np.int64) for length in lengths
        ]
        self._sums = [np.zeros(length) for length in lengths]
        homes = grouping.homes if grouping else None
        simulator.keep_books(
            homes, groups, moves if lengths[0] else None, passed, standing if engine.has_worlds else None
        )

    def add(self) -> None:
        """Take in the latest runs, since more could overflow the kernel's integers."""
        for sums, latest in zip(self._sums, self._latest, strict=True):
            sums += latest.sum(axis=0)[:-_PADDING]
            latest.fill(0)

    def figures(self, runs: int, seeds: Voters, reached: VoterChances, moved: VoterChances) -> dict[str, Any]:
        """The fields `moves` and `groups` of an outcome."""
        grouping = self._engine.grouping
        groups = self._groups(grouping, runs, seeds, (reached.array, moved.array)) if grouping else ()
        return {"moves": self._moves(runs) if self._size <= MOST_PLACES else (), "groups": groups}

    def _moves(self, runs: int) -> tuple[tuple[float, ...], ...]:
        engine, size = self._engine, self._size
        by_room: NDArray[Any] = self._sums[2][:size]
        if not engine.has_worlds:
            by_room = runs * np.bincount(engine.trades.rooms, engine.scenario.profile.votes, size)
        counts, table = self._sums[0].reshape(size, size), np.zeros((size, size))
        for room in range(size):
            table[room, :room] = counts[room, room:0:-1]
            table[room, room] = by_room[room] - table[room].sum()
        side = engine.trades.direction
        return tuple(map(tuple, (table[::side, ::side] / runs).tolist()))

    def _groups(
        self, grouping: Grouping, runs: int, seeds: Voters, chances: tuple[Figures, Figures]
    ) -> tuple[Group, ...]:
        scenario, trades = self._engine.scenario, self._engine.trades
        homes, count = grouping.homes, len(grouping.names)

        def points(sums: Figures) -> Figures:
            return np.asarray((sums.reshape(count, self._size, -1) * trades.limb_values).sum(axis=2) / runs)

        above = points(self._sums[2][self._size :]) if self._engine.has_worlds else self._points(grouping)
        before = (
            above
            + float(scenario.rule.scores[-1]) * np.bincount(homes, scenario.profile.votes, count)[:, None]
        )
        passed = points(self._sums[1])
        passed[:, trades.target] = -passed.sum(axis=1)
        columns = (
            *(np.bincount(voters, minlength=count).tolist() for voters in (homes, homes[seeds])),
            *(np.bincount(homes, chance, count).tolist() for chance in chances),
            *(
                [dict(zip(scenario.profile.candidates, row, strict=True)) for row in scores.tolist()]
                for scores in (before, before - trades.direction * passed)
            ),
        )
        return tuple(Group(*row) for row in zip(grouping.names, *columns, strict=True))

    def _points(self, grouping: Grouping) -> Figures:
        """By group and candidate: those of the profile's own ballots, above the points of last places."""
        profile, scores = self._engine.scenario.profile, self._engine.scenario.rule.scores
        points, rows = np.zeros(len(grouping.names) * self._size), grouping.homes * np.int64(self._size)
        for place, score in enumerate(scores):
            if score > scores[-1]:
                ballots = np.bincount(rows + profile.rankings[:, place], profile.votes, len(points))
                points += float(score - scores[-1]) * ballots
        return points.reshape(-1, self._size)
