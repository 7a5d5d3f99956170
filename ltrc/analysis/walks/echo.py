"""Counts the echo of the walks that returned to their root, as far as a limit on work allows."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import TypeVar

import numpy as np
from numpy.typing import NDArray

from ltrc.analysis.engine import Engine, Voters
from ltrc.kernels.fans import STRAND_WORK
from ltrc.kernels.pool import Pool

_Result = TypeVar("_Result")


def echoing_voters(engine: Engine) -> NDArray[np.uint8] | None:
    """By voter: whether a fan could differ from its plain walk. None if that holds for nobody."""
    trades = engine.trades
    if not (trades.gains_by_echo.any() and engine.has_echo):
        return None
    several_arcs = np.diff(engine.scenario.network.starts) > 1
    return np.asarray((trades.by_voter(trades.gains_by_echo.astype(float)) > 0) & several_arcs).view(np.uint8)


@dataclass(frozen=True, eq=False)
class Fans:
    """Each fan trades with one of `rivals`. `FanTracer.strands` describes the rest."""

    rivals: NDArray[np.uint16]
    strands: Pool
    firsts: NDArray[np.int64]
    sizes: NDArray[np.uint32]


class Echo:
    """The returned walks of a `pool` of `count` that was drawn with `key`, each with one cut of its ballot.

    The cheapest fans are completed within `limit`, and none that alone takes more than `largest`. The
    `unfinished` rest stay plain walks, so each may be worth up to 1 more than it seems. `work` is what the
    fans took, and `wanted` what all but the largest would take.
    """

    def __init__(self, engine: Engine, pool: Pool, count: int, key: int, limit: int, largest: int) -> None:
        team, trades = engine.team(), engine.trades
        roots, _, self._numbers = pool.returned.arrays(team)
        tracer = engine.process.fans(engine.scenario.network, team)
        self._tracer = tracer(key, roots, self._numbers, engine.monitored, team)
        self._chances, self.rivals = trades.draw_cuts(self._tracer, roots, self._numbers, key)
        self._costs = self._tracer.degrees * (self._chances < 1) * (STRAND_WORK + pool.steps // count)
        self._limit, self._largest = limit, largest
        self.unfinished = self.work = self.wanted = 0

    def fans(self) -> Fans:
        return Fans(
            self.rivals, *self._within_limit(lambda chances: self._tracer.strands(chances, self._limit))
        )

    def values(self, seeds: Voters) -> NDArray[np.float64]:
        """By fan, where the pool was drawn with these seeds."""
        return self._within_limit(lambda chances: self._tracer.values(chances, seeds, self._limit))

    def _within_limit(self, complete: Callable[[NDArray[np.float64]], _Result | None]) -> _Result:
        costs = self._costs
        chosen = costs <= self._largest
        wanted, allowance = (
            int(costs[chosen].sum()),
            2 * self._limit,
        )  # The costs are guesses, mostly too high.
        while True:
            if wanted > allowance:
                order = np.lexsort((self._numbers, costs))  # The pool's own order depends on the threads.
                chosen[order[costs[order].cumsum() > allowance]] = False
            if (result := complete(np.where(chosen, self._chances, 1.0))) is not None:
                break
            allowance = int(costs[chosen].sum()) // 3
        self.unfinished, self.work = int(np.count_nonzero(~chosen)), self._tracer.work
        self.wanted = wanted * self.work // int(costs[chosen].sum()) if self.work else wanted
        return result
