"""Proposes monitors by local search, against a greedy campaign on one sample of walks or sets."""

import numpy as np

from ltrc.analysis.engine import NOBODY, Voters
from ltrc.analysis.ordering import largest
from ltrc.analysis.walks.coverage import Mixture, walk_weights
from ltrc.analysis.walks.sampler import Sampler
from ltrc.kernels.contest import Contest
from ltrc.kernels.routes import Routes

_SMALLEST_CORE = 2048
_GROWING_ROUNDS = 32
_NEWCOMERS = 16
_LEAVERS = 32
_SWAPPING_WORK = 250_000_000


class MonitorSearch:
    """Works on a core of often visited voters, which always holds those of `known` defences."""

    def __init__(self, sampler: Sampler, walks: int, budget: int, count: int, known: Voters) -> None:
        self._engine, self._budget, self._count = sampler.engine, budget, count
        team = sampler.engine.team()
        pool, key = sampler.draw_keyed(walks, "monitors")
        self._core = np.union1d(known, largest(pool.visits(team), max(_SMALLEST_CORE, 4 * (budget + count))))
        self._numbers = np.full(pool.voters, -1, np.int32)
        self._numbers[self._core] = np.arange(len(self._core))
        self._routes: Routes | None = None
        self._entries: Voters | None = None
        if (routes := self._engine.process.routes(self._engine.scenario.network, team)) is None:
            self._walks = pool.restricted(self._core, team).arrays(team)
            return
        # Routes also lead through voters outside the core, so the sets stay whole beside their restriction.
        roots, starts, members = pool.arrays(team)
        del pool
        self._routes = routes(starts, members, key, team)
        self._entries = np.flatnonzero((self._numbers >= 0)[members]).astype(np.int32)
        self._walks = roots, np.searchsorted(self._entries, starts), self._numbers[members[self._entries]]

    def proposals(self, mixture: Mixture | None, known: list[Voters]) -> list[Voters]:
        """Improvements on the best `known` defence and on a new one, for the lead over `mixture`."""
        engine, (roots, starts, members) = self._engine, self._walks
        # Where seeds move too, a walk lists its root already.
        blockers = np.full_like(roots, -1) if engine.process.rolls_dice else self._numbers[roots]
        weights = walk_weights(engine, roots, mixture)
        contest = Contest(
            blockers, starts, members, weights, len(self._core), engine.team(), self._routes, self._entries
        )
        defences = [self._numbers[monitors] for monitors in known]
        best = min(defences, key=lambda monitors: contest.values(monitors[None], self._budget)[0])
        return [self._core[self._swap(contest, self._grow(contest, start))] for start in (NOBODY, best)]

    def _grow(self, contest: Contest, monitors: Voters) -> Voters:
        """Each monitor still to come may remove a seed, so the campaign gets that many in reserve."""
        batch = -(-self._count // _GROWING_ROUNDS)
        while (left := self._count - len(monitors)) > 0:
            savings = contest.savings(monitors, self._budget + left - 1)
            best = largest(savings, min(batch, left))
            if not savings[best].any():
                break
            monitors = np.concatenate([monitors, best[savings[best] > 0]])
        return monitors

    def _swap(self, contest: Contest, monitors: Voters) -> Voters:
        limit = contest.work + _SWAPPING_WORK
        while len(monitors) and (better := self._better(contest, monitors, limit)) is not None:
            monitors = better
        return monitors

    def _better(self, contest: Contest, monitors: Voters, limit: int) -> Voters | None:
        """The first exchange of one monitor that helps, the most promising tried first."""
        budget, size = self._budget, len(monitors)
        value = contest.values(monitors[None], budget)[0]
        if contest.work > limit or not value:
            return None
        savings = contest.savings(monitors, budget + 1)
        newcomers = largest(savings, min(_NEWCOMERS, int(np.count_nonzero(savings))))
        added = contest.values(np.column_stack([np.tile(monitors, (len(newcomers), 1)), newcomers]), budget)
        leavers = np.arange(max(0, size - _LEAVERS), size)
        for newcomer in newcomers[largest(-added, len(added))]:
            if contest.work > limit:
                break
            trials = np.tile(monitors, (len(leavers), 1))
            trials[np.arange(len(leavers)), leavers] = newcomer
            values = contest.values(trials, budget)
            if values.min() < value:
                return np.asarray(trials[values.argmin()])
        return None
