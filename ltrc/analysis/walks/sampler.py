"""Draws walks for a scenario, within a memory limit."""

import numpy as np
from numpy.typing import NDArray

from ltrc.analysis.engine import Engine, Voters
from ltrc.kernels.pool import Pool
from ltrc.kernels.walks import ENTRY_BYTES, WALK_BYTES

_PROBE_WALKS = 16
_FIRST_ROUND_STEPS = 1 << 20
_FIRST_ROUND_WALKS = 1 << 14
_MOST_WALKS = 2_000_000_000  # Walks are numbered in 32 bits.
_NO_LIMIT = 1 << 62
_FIRST_ATTEMPT_RISK = 0.95


class Sampler:
    """The seeds' expected score gain is `potential` times the share of walks that hold a seed."""

    def __init__(self, engine: Engine, memory: int, worth: NDArray[np.float64] | None = None) -> None:
        """A `worth` by voter replaces the points that each can give."""
        self.engine = engine
        self.memory = memory
        network, team = engine.scenario.network, engine.team()
        self._sample_walks = engine.process.sampler(network, team)
        weights = engine.trades.worth.take(engine.trades.rooms) if worth is None else worth.copy()
        weights *= engine.process.exposure(network, team)
        weights[engine.monitored] = 0
        self._cumulative = np.cumsum(weights, out=weights)
        self.potential = float(self._cumulative[-1]) * engine.trades.worth_unit
        self._length = 0.0
        # Whether a draw fits in memory depends on its walks, so all attempts have to share a bound's risk.
        self.risk_share = 0.0

    def first_count(self) -> int:
        """A sample size that is quick to draw however long the walks are."""
        if not self._length:
            self.draw(_PROBE_WALKS, "probe")
        return max(_PROBE_WALKS, min(_FIRST_ROUND_WALKS, int(_FIRST_ROUND_STEPS / self._length)))

    def affordable(self) -> int:
        """How many walks should fit in memory, judging by the last ones."""
        size = WALK_BYTES + ENTRY_BYTES * self._length
        return max(1, min(_MOST_WALKS, int(0.95 * (self.memory << 20) / size)))

    def draw(self, count: int, *purpose: str | int) -> tuple[Pool, int]:
        """Up to `count` whole walks, and how many they are."""
        count, self.risk_share = min(count, self.affordable()), _FIRST_ATTEMPT_RISK
        while (pool := self._sample(count, purpose, self.memory << 20 if count > 1 else _NO_LIMIT)) is None:
            count //= 2
            self.risk_share = min(self.risk_share, 1 - _FIRST_ATTEMPT_RISK) / 2
            purpose = (*purpose, "again")
        self._length = max(1.0, pool.entries / count)
        return pool, count

    def hits(self, seeds: Voters, count: int, *purpose: str | int, paths: bool = False) -> Pool:
        """Those of `count` walks that reach a seed, each cut there."""
        pool = self._sample(count, purpose, _NO_LIMIT, seeds, paths)
        assert pool is not None
        return pool

    def rival_parts(self, roots: Voters) -> NDArray[np.float64]:
        """By candidate: how many of these walks' worth is traded with it."""
        trades = self.engine.trades
        counts = np.bincount(roots)
        voters = np.flatnonzero(counts).astype(np.int32)
        return trades.ballots.split_by_rival(voters, trades.shares, counts[voters].astype(np.float64))

    def _sample(
        self,
        count: int,
        purpose: tuple[str | int, ...],
        limit: int,
        seeds: Voters | None = None,
        paths: bool = True,
    ) -> Pool | None:
        engine = self.engine
        engine.reporter.update(done=0, total=count)
        return self._sample_walks(
            self._cumulative,
            count,
            engine.key("walks", *purpose),
            limit,
            engine.team(engine.reporter.advance),
            monitored=engine.monitored,
            seeds=seeds,
            paths=paths,
        )
