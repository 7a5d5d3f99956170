"""Draws walks for a scenario, within a memory limit."""

from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray

from ltrc.analysis.engine import NOBODY, Engine, Voters
from ltrc.analysis.walks.echo import Echo, Fans, echoing_voters
from ltrc.kernels.pool import Pool
from ltrc.kernels.walks import ENTRY_BYTES, WALK_BYTES

_PROBE_WALKS = 16
_FIRST_ROUND_STEPS = 1 << 20
_FIRST_ROUND_WALKS = 1 << 14
_AMPLE_GROWTH, _AMPLE_STEPS = 4, 1 << 23
_MOST_WALKS = 1_000_000_000  # Walks and strands are numbered in 32 bits.
_MOST_FAN_WORK = 1_000_000_000
_NO_LIMIT = 1 << 62
_FIRST_ATTEMPT_RISK = 0.95
_FEWEST_WALKS = 2048  # Large fans make samples smaller, but not below this.
_FEWEST_FANS = 256  # A fan is left unfinished if memory would not hold so many of its size.

Purpose = tuple[str | int, ...]


@dataclass(frozen=True, eq=False)
class Sample:
    """`count` walks: those in `pool` and, for the rest, `fans`, of which some may be `unfinished`."""

    pool: Pool
    count: int
    fans: Fans | None = None
    unfinished: int = 0


@dataclass(frozen=True, eq=False)
class Gain:
    """What seeds gain on a sample: walks from these `roots`, and `values` of fans with these `rivals`."""

    walks: int
    roots: Voters
    rivals: NDArray[np.uint16] = field(default_factory=lambda: np.empty(0, np.uint16))
    values: NDArray[np.float64] = field(default_factory=lambda: np.empty(0))
    unfinished: int = 0
    steps: int = 0

    @property
    def total(self) -> float:
        """In walks. The truth on this sample is at most `unfinished` more."""
        return self.walks + float(self.values.sum())

    def by_rival(self, engine: Engine) -> NDArray[np.float64]:
        """By candidate: how much of the total is traded with it."""
        trades, counts = engine.trades, np.bincount(self.roots)
        voters = np.flatnonzero(counts).astype(np.int32)
        plain = trades.split_by_rival(voters, counts[voters].astype(np.float64))
        return np.asarray(plain + np.bincount(self.rivals, self.values, len(plain)))


class Sampler:
    """The seeds' expected score gain is `potential` times what they gain on a walk, on average."""

    def __init__(self, engine: Engine, memory: int, worth: NDArray[np.float64] | None = None) -> None:
        """A `worth` by voter replaces the points that each can give, and leaves all walks plain."""
        self.engine = engine
        self.memory = memory
        network, team = engine.scenario.network, engine.team()
        self._sample_walks = engine.process.sampler(network, team)
        weights = engine.trades.by_voter(engine.trades.worth) if worth is None else worth.copy()
        weights *= engine.process.exposure(network, team)
        weights[engine.monitored] = 0
        self._cumulative = np.cumsum(weights, out=weights)
        self.potential = float(self._cumulative[-1]) * engine.trades.worth_unit
        self._echoing = echoing_voters(engine) if worth is None else None
        self._fan_work = min(_MOST_FAN_WORK, (memory << 20) // ENTRY_BYTES)
        self._length = 0.0
        # Whether a draw fits in memory depends on its walks, so all attempts have to share a bound's risk.
        self.risk_share = 0.0

    def first_count(self) -> int:
        """A sample size that is quick to draw however long the walks are."""
        if not self._length:
            self.sample(_PROBE_WALKS, "probe")
        return max(_PROBE_WALKS, min(_FIRST_ROUND_WALKS, int(_FIRST_ROUND_STEPS / self._length)))

    def ample(self, count: int) -> int:
        """`count`, or a few times as many walks where even those are quick."""
        return max(count, min(_AMPLE_GROWTH * count, int(_AMPLE_STEPS / self._length)))

    @property
    def length(self) -> float:
        """Of the last walks, on average."""
        return self._length

    def affordable(self) -> int:
        """How many walks should fit in memory, judging by the last ones."""
        size = WALK_BYTES + ENTRY_BYTES * self._length
        return max(1, min(_MOST_WALKS, int(0.95 * (self.memory << 20) / size)))

    def draw(self, count: int, *purpose: str | int) -> tuple[Pool, int]:
        """Up to `count` whole, plain walks, which know no echo, and how many they are."""
        return self._fitting(count, purpose, None)[:2]

    def draw_keyed(self, count: int, *purpose: str | int) -> tuple[Pool, int]:
        """The pool of `draw`, and the key of its random streams."""
        pool, _, purpose = self._fitting(count, purpose, None)
        return pool, self.engine.key("walks", *purpose)

    def sample(self, count: int, *purpose: str | int) -> Sample:
        """Up to `count` walks, with fans for those that return."""
        pool, count, purpose = self._fitting(count, purpose, self._echoing)
        if self._echoing is None or not pool.returned.walks:
            return Sample(pool, count)
        taken = pool.entries + WALK_BYTES * count // ENTRY_BYTES
        echo = self._echo(pool, count, purpose, max(0, self._fan_work - taken))
        fans = echo.fans()
        extra = max(echo.wanted, fans.strands.entries) / count
        self._length += min(extra, max(self._length, self._fan_work / _FEWEST_WALKS))
        return Sample(pool, count, fans, echo.unfinished)

    def gain(self, seeds: Voters, count: int, *purpose: str | int, by_rival: bool = False) -> Gain:
        """What the seeds gain on `count` walks. Only `by_rival` keeps the roots."""
        pool = self._walks(count, purpose, _NO_LIMIT, self._echoing, seeds)
        assert pool is not None
        roots = pool.arrays(self.engine.team())[0] if by_rival else NOBODY
        if self._echoing is None or not pool.returned.walks:
            return Gain(pool.walks, roots, steps=pool.steps)
        echo = self._echo(pool, count, purpose, self._fan_work)
        values = echo.values(seeds)
        return Gain(pool.walks, roots, echo.rivals, values, echo.unfinished, pool.steps + echo.work)

    def _echo(self, pool: Pool, count: int, purpose: Purpose, limit: int) -> Echo:
        key = self.engine.key("walks", *purpose)
        return Echo(self.engine, pool, count, key, limit, self._fan_work // _FEWEST_FANS)

    def _fitting(
        self, count: int, purpose: Purpose, echoing: NDArray[np.uint8] | None
    ) -> tuple[Pool, int, Purpose]:
        count, self.risk_share = min(count, self.affordable()), _FIRST_ATTEMPT_RISK
        memory = self.memory << 20
        while (pool := self._walks(count, purpose, memory if count > 1 else _NO_LIMIT, echoing)) is None:
            count //= 2
            self.risk_share = min(self.risk_share, 1 - _FIRST_ATTEMPT_RISK) / 2
            purpose = (*purpose, "again")
        self._length = max(1.0, pool.entries / count)
        return pool, count, purpose

    def _walks(
        self,
        count: int,
        purpose: Purpose,
        limit: int,
        echoing: NDArray[np.uint8] | None,
        seeds: Voters | None = None,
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
            paths=seeds is None,
            echoing=echoing,
        )
