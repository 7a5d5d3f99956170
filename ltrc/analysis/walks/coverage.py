"""One sample of walks as a coverage problem: greedy seeds, and bounds on the best possible ones."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from ltrc.analysis.engine import Engine, Voters
from ltrc.analysis.ordering import largest
from ltrc.analysis.request import Request
from ltrc.analysis.walks.echo import Fans
from ltrc.analysis.walks.sampler import Gain, Sample, Sampler
from ltrc.kernels.coverage import Coverage
from ltrc.kernels.fans import FULL_SIZE, VALUE_UNIT
from ltrc.kernels.team import Team

Mixture = NDArray[np.float64]

_UNIT = 1 << 20  # The integer weight of a plain walk: fine enough for the smallest strands.
_SMALLEST_CORE = 256
_NEAR_MISS = 0.8  # The core takes in those whose visits come this close to the last seed's gain.
_TELLING_GAIN = 100
_DUAL_PASSES = 40
_STALL = 6  # The dual gives up once so many passes bring next to nothing.


@dataclass(frozen=True, eq=False)
class Cover:
    """Seeds with their gains, in walks. No seeds cover more than `bound`; no walk weighs over `heaviest`."""

    seeds: Voters
    gains: NDArray[np.float64]
    bound: float
    heaviest: float
    covered: Gain

    @property
    def total(self) -> float:
        return float(self.gains.sum())


def walk_weights(engine: Engine, roots: Voters, mixture: Mixture | None) -> NDArray[np.uint32]:
    """One unit for the score, plus the part of the root's worth that a `mixture` of rivals loses."""
    if mixture is None:
        return np.full(len(roots), _UNIT, np.uint32)
    seen = np.zeros(engine.scenario.network.voters, bool)
    seen[roots] = True
    distinct, trades = np.flatnonzero(seen).astype(np.int32), engine.trades
    extra = np.minimum(trades.mix_rivals(distinct, mixture), mixture.max())
    by_voter = np.zeros(len(seen), np.uint32)
    by_voter[distinct] = _UNIT + np.ceil(_UNIT * extra)
    return by_voter[roots]


def visits_in(sample: Sample, team: Team) -> NDArray[np.integer]:
    """By voter: no less than it gains as the only seed, in walks, apart from unfinished fans."""
    visits = sample.pool.visits(team)
    if not sample.fans:
        return visits
    sizes = sample.fans.sizes + np.uint32(
        FULL_SIZE // _UNIT
    )  # Rounding a strand's weight up adds less than a unit.
    return visits - (-sample.fans.strands.weighted_visits(sizes) // FULL_SIZE)


class WalkCoverage:
    """Only a *core* of often visited voters is indexed; it widens whenever an outsider could matter.

    Its bounds leave out the `unfinished` fans' echo, which is at most one walk for each.
    """

    def __init__(
        self, sampler: Sampler, request: Request, count: int, *purpose: str | int, core: int = 0
    ) -> None:
        self._engine, self._pinned = sampler.engine, request.pinned
        self._team = sampler.engine.team()
        sample = sampler.sample(count, *purpose)
        self._pool, self._fans = sample.pool, sample.fans
        self.count, self.unfinished = sample.count, sample.unfinished
        self.risk_share = sampler.risk_share
        visits = visits_in(sample, self._team)
        self._visited = np.flatnonzero((visits > 0) & request.eligible(sampler.engine))
        self._visits = visits.take(self._visited).astype(np.int64)
        self._index(core or max(_SMALLEST_CORE, 12 * request.free))

    def _index(self, size: int) -> None:
        inside = np.zeros(len(self._visits), bool)
        inside[largest(self._visits, size)] = True
        self._core_size = size
        self._outside = self._visits[~inside]
        self._core = np.concatenate([self._pinned, self._visited[inside]], dtype=np.int32)
        self._roots, starts, members = self._pool.restricted(self._core, self._team).arrays(self._team)
        fan_starts = None
        if self._fans:
            starts, members, fan_starts = self._with_strands(self._fans, starts, members)
        self._coverage = Coverage(starts, members, len(self._core), self._team, fan_starts)

    def _with_strands(
        self, fans: Fans, starts: NDArray[np.int64], members: Voters
    ) -> tuple[NDArray[np.int64], Voters, NDArray[np.int64]]:
        """The walks followed by the strands that touch the core, and where each fan begins among them."""
        strands, ends, more = fans.strands.restricted(self._core, self._team).arrays(self._team)
        owners = np.repeat(np.arange(len(fans.rivals), dtype=np.int32), np.diff(fans.firsts))[strands]
        bounds = np.append(np.flatnonzero(np.diff(owners, prepend=np.int32(-1))), len(strands))
        self._sizes, self._strand_counts = fans.sizes[strands], np.diff(bounds)
        self._fan_numbers = owners[bounds[:-1]]
        ends += len(members)
        return np.append(starts, ends[1:]), np.append(members, more), bounds + len(self._roots)

    def _caps(self, mixture: Mixture | None) -> NDArray[np.uint32]:
        """What each indexed fan is worth at most."""
        if not self._fans:
            return np.empty(0, np.uint32)
        rivals = self._fans.rivals[self._fan_numbers]
        extra = np.zeros(len(rivals)) if mixture is None else np.ceil(_UNIT * mixture)[rivals]
        return (_UNIT + extra).astype(np.uint32)

    def _weights(self, mixture: Mixture | None) -> NDArray[np.uint32]:
        """By walk, by strand, and then by fan. All are rounded up, which keeps upper bounds true."""
        weights, caps = walk_weights(self._engine, self._roots, mixture), self._caps(mixture)
        if not self._fans:
            return weights
        parts = np.repeat(caps.astype(np.int64), self._strand_counts)
        parts *= self._sizes
        parts += FULL_SIZE - 1
        parts //= FULL_SIZE
        return np.concatenate([weights, parts.astype(np.uint32), caps])

    def _covered(self, weights: NDArray[np.uint32], mixture: Mixture | None) -> Gain:
        """From the weights that seeds have left."""
        roots = self._roots[weights[: len(self._roots)] == 0]
        if not self._fans:
            return Gain(len(roots), roots)
        caps, values = self._caps(mixture), np.zeros(len(self._fans.rivals))
        values[self._fan_numbers] = np.floor(VALUE_UNIT * (1 - weights[len(weights) - len(caps) :] / caps))
        return Gain(len(roots), roots, self._fans.rivals, values / VALUE_UNIT)

    def _uncovered(self, weights: NDArray[np.uint32], heaviest: int) -> int:
        walks, fans = len(self._roots), len(self._fan_numbers) if self._fans else 0
        left = sum(
            int(part.sum(dtype=np.int64)) for part in (weights[:walks], weights[len(weights) - fans :])
        )
        return left + heaviest * (self.count - walks - fans)

    def _widen(self, visits: float) -> bool:
        """Take in every voter with more than so many visits. False if they are all in."""
        missing = int(np.count_nonzero(self._outside > visits))
        if missing:
            del self._coverage  # The new index needs its memory.
            self._index(self._core_size + missing)
        return missing > 0

    def needed_core(self, cover: Cover) -> int:
        """A core that should need no widening in the next sample."""
        last = cover.gains[-1] if len(cover.seeds) > len(self._pinned) else 0
        if last < _TELLING_GAIN:
            return self._core_size
        return int(np.count_nonzero(self._visits > _NEAR_MISS * last - 3 * math.sqrt(last))) + len(
            cover.seeds
        )

    def greedy(self, budget: int, mixture: Mixture | None = None) -> Cover:
        """The pinned voters, then the one who covers most, again and again."""
        free = budget - len(self._pinned)
        heaviest = _UNIT + (0 if mixture is None else int(np.ceil(_UNIT * mixture.max())))
        while True:
            weights = self._weights(mixture)
            pinned_gains = self._coverage.cover(weights, np.arange(len(self._pinned), dtype=np.int32))
            picks, gains = self._coverage.greedy(weights, free)
            uncovered = self._uncovered(weights, heaviest)
            # An outsider adds no more than its visits, nor more than was still uncovered at that step.
            taken = gains if len(picks) == free else np.append(gains, 0)
            beatable = taken[taken < uncovered + taken[::-1].cumsum()[::-1]]
            if not len(beatable) or self._outside.max(initial=0) * heaviest <= beatable[-1]:
                break
            self._widen(_NEAR_MISS * beatable[-1] / heaviest)
        covered = pinned_gains.sum() + np.concatenate([[0], gains.cumsum()])
        rest = self._top_sum(self._coverage.gains(weights), heaviest, free)
        bound = np.min(covered[:-1] + free * gains.astype(float), initial=covered[-1] + min(rest, uncovered))
        return Cover(
            np.concatenate([self._pinned, self._core[picks]]),
            np.concatenate([pinned_gains, gains]) / _UNIT,
            float(bound) / _UNIT,
            heaviest / _UNIT,
            self._covered(weights, mixture),
        )

    def _top_sum(self, totals: NDArray[np.int64] | NDArray[np.float64], heaviest: float, count: int) -> float:
        """The sum of the `count` largest totals, where an outsider's is taken as high as it can be."""
        outsiders = self._outside[largest(self._outside, count)] * heaviest
        merged = np.concatenate([totals, outsiders])
        return float(merged[largest(merged, count)].sum())

    def tight_bound(self, cover: Cover, budget: int, mixture: Mixture | None, tolerance: float) -> float:
        """Lower `cover.bound` by the LP dual, until it is within `tolerance` of the cover or stops falling.

        Frank-Wolfe steps move a fractional choice of seeds towards the optimum of the smoothed LP. Each step
        prices the walks, and any average of such prices gives a valid bound.
        """
        free, heaviest = budget - len(self._pinned), cover.heaviest * _UNIT
        best, goal = cover.bound * _UNIT, cover.total * _UNIT * (1 + tolerance)
        if best <= goal:
            return cover.bound
        if len(cover.gains):
            self._widen(_NEAR_MISS * cover.gains[-1] / cover.heaviest)
        weights = self._weights(mixture)
        base = int(self._coverage.cover(weights, np.arange(len(self._pinned), dtype=np.int32)).sum())
        amounts = np.isin(self._core, cover.seeds[len(self._pinned) :]).astype(np.float32)
        outsiders = self._outside[largest(self._outside, free)] * heaviest
        lone = self._coverage.lone_gains(weights)
        unpriced, totals, bounds = 0.0, np.zeros(len(self._core)), []
        for step in range(_DUAL_PASSES):
            new_unpriced, new_totals = self._coverage.price(weights, amounts, 1 + step / 4)
            new_totals += lone
            rate = 2 / (step + 2)
            unpriced += rate * (new_unpriced - unpriced)
            totals += rate * (new_totals - totals)
            merged = np.concatenate([totals, outsiders])
            best = min(best, base + unpriced + float(merged[largest(merged, free)].sum()))
            bounds.append(best)
            if best <= goal or (step >= 2 * _STALL and bounds[-1 - _STALL] - best < best * tolerance / 8):
                break
            rate = 1 / (step + 6)
            amounts *= np.float32(1 - rate)
            amounts[largest(new_totals, free)] += np.float32(rate)
        return best / _UNIT
