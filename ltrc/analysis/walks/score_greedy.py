"""Greedy for the target's score, on ever larger samples of walks until epsilon is met."""

import math
from dataclasses import dataclass

from ltrc.analysis.confidence import lower_mean, upper_mean
from ltrc.analysis.request import Request
from ltrc.analysis.walks.coverage import Cover, WalkCoverage
from ltrc.analysis.walks.sampler import Sampler

ROUNDS_RISK = 0.002
Z_99 = 2.576
_FASTEST_GROWTH = 64
_DROWNED = 100
HOPELESS_WALKS = 1 << 20  # If seeds cover none of so many, a larger sample is not worth its time.


@dataclass(frozen=True, eq=False)
class ScoreGreedy:
    """The last round. `lower` and `upper` bound the seeds' and the best share of walks, at `ROUNDS_RISK`."""

    sample: WalkCoverage
    cover: Cover
    share: float
    lower: float
    upper: float

    @property
    def is_hopeless(self) -> bool:
        """Whether the seeds cover nothing, or next to nothing beside the fans that are left unfinished."""
        return _DROWNED * self.cover.total <= self.sample.unfinished


def walks_needed(share: float, epsilon: float, deviations: float) -> int:
    """The sample size at which so many standard errors are `epsilon` times a share."""
    return math.ceil(deviations**2 * (1 - share) / (share * epsilon**2) + deviations**2 / epsilon)


def note_memory_limit(sampler: Sampler) -> None:
    sampler.engine.note(
        f"Sampling reached its memory limit of {sampler.memory:,} MB before epsilon was met. "
        "The bounds hold, but are weaker; raise `memory` to tighten them."
    )


def note_unfinished_fans(sampler: Sampler, sample: WalkCoverage, bound: float, epsilon: float) -> None:
    if min(sample.count, bound + sample.unfinished) > (1 + epsilon) * bound:
        sampler.engine.note(
            f"The echo of some voters with many links was too large to count in {sampler.memory:,} MB. "
            "The bounds hold, but are weaker; raise `memory` to tighten them."
        )


def score_greedy(sampler: Sampler, request: Request) -> ScoreGreedy:
    """Each round chooses seeds on fresh walks and checks them on others, whose size earlier rounds set."""
    engine, epsilon = sampler.engine, request.epsilon
    engine.reporter.start("Sampling walks")
    wanted, core, number = sampler.first_count(), 0, 0
    while True:
        number += 1
        sample = WalkCoverage(sampler, request, wanted, "choose", number, core=core)
        cover, count = sample.greedy(request.budget), sample.count
        core = sample.needed_core(cover)
        gains = cover.gains * (sampler.potential / count)
        engine.reporter.update(seeds=engine.labels(cover.seeds), gains=tuple(gains.tolist()))

        checks = max(count // 4, min(count, 1 << 15))
        hits = sampler.gain(cover.seeds, checks, "check", number).total
        risk = ROUNDS_RISK / (2 * number * (number + 1))
        fitted, share = max(cover.total, 1) / count, max(hits, 1) / checks
        # More walks would not make up for unfinished fans, so sampling stops by the bound without them.
        reachable, upper = (
            upper_mean(cover.bound + slack, count, risk * sample.risk_share)
            for slack in (0, sample.unfinished)
        )
        result = ScoreGreedy(sample, cover, share, lower_mean(hits, checks, risk), upper)
        # Many seeds on few walks fit the noise, which shows as a gap between the two samples.
        noise = math.sqrt(share * (1 - share) * (1 / count + 1 / checks))
        if (
            count >= walks_needed(fitted, epsilon, Z_99)
            and fitted - share <= epsilon * share + Z_99 * noise
            and result.lower >= (1 - 1 / math.e - epsilon) * reachable
        ) or (result.is_hopeless and count >= HOPELESS_WALKS):
            break
        if count < wanted or count >= 0.8 * sampler.affordable():
            note_memory_limit(sampler)
            break
        needed = int(1.05 * walks_needed(share, epsilon, Z_99))
        wanted = max(2 * count, needed if needed <= _FASTEST_GROWTH * count else min(32 * count, needed // 8))
        if result.is_hopeless:
            wanted = min(wanted, HOPELESS_WALKS)
        del sample, result  # The next sample needs their memory.
    note_unfinished_fans(sampler, sample, cover.bound, epsilon)
    return result
