"""Bounds on what the seeds gain and on what any seeds could, from samples that did not choose them."""

import math

import numpy as np

from ltrc.analysis.certificates.streaming import best_by_singles
from ltrc.analysis.confidence import lower_mean, lower_mean_by_betting, upper_mean
from ltrc.analysis.engine import Engine, Voters
from ltrc.analysis.request import Request
from ltrc.analysis.results import Certificate
from ltrc.analysis.series import RunSeries
from ltrc.analysis.walks.coverage import Mixture, WalkCoverage
from ltrc.analysis.walks.margin_greedy import lead_gain, single_rival
from ltrc.analysis.walks.sampler import Sampler
from ltrc.analysis.walks.score_greedy import (
    HOPELESS_WALKS,
    ROUNDS_RISK,
    ScoreGreedy,
    note_memory_limit,
    note_unfinished_fans,
    walks_needed,
)
from ltrc.model.choices import DEFAULT_EPSILON

CONFIDENCE = 0.99
SIDE_RISK = (1 - CONFIDENCE - ROUNDS_RISK) / 2
_BETTING_WORK = 300_000_000
_MOST_BETTING_RUNS = 1 << 16


def certificate(objective: str, lower: float, upper: float) -> Certificate:
    upper = max(lower, upper)
    return Certificate(objective, lower, upper, lower / upper if upper else 1.0, CONFIDENCE, omits_echo=False)


def certifying_count(sampler: Sampler, pilot: ScoreGreedy, request: Request) -> int:
    """Enough walks for each bound to lie within epsilon of what it bounds, if memory allows."""
    # For the margin, walks weigh more or less, so the sum varies even when all are covered.
    share = pilot.share if request.objective == "score" else pilot.share / (1 + pilot.share)
    count = walks_needed(share, request.epsilon, math.sqrt(-2 * math.log(SIDE_RISK)))
    count = max(count, pilot.sample.count)  # On fewer walks, the best seeds would fit the noise again.
    if pilot.is_hopeless:
        count = min(count, HOPELESS_WALKS)
    if count > max(sampler.affordable(), pilot.sample.count):
        note_memory_limit(sampler)
    return min(count, sampler.affordable())


def best_possible(
    sampler: Sampler,
    sample: WalkCoverage,
    budget: int,
    mixture: Mixture | None,
    risk: float,
    tolerance: float,
) -> float:
    """An upper bound on any seeds' gain in score, or in the lead over a mixture of rivals."""
    cover = sample.greedy(budget, mixture)
    bound = sample.tight_bound(cover, budget, mixture, tolerance)
    note_unfinished_fans(sampler, sample, bound / cover.heaviest, max(tolerance, DEFAULT_EPSILON))
    share = upper_mean(bound / cover.heaviest + sample.unfinished, sample.count, risk * sample.risk_share)
    return sampler.potential * cover.heaviest * share


def best_possible_lead(
    sampler: Sampler,
    sample: WalkCoverage,
    budget: int,
    mixture: Mixture | None,
    risk: float,
    tolerance: float,
) -> float:
    """An upper bound on any seeds' gain over the strongest rival. Constructive needs a `mixture`."""
    engine, trades = sampler.engine, sampler.engine.trades
    if mixture is not None:
        gap = float((mixture * trades.gaps).sum())
        return gap + best_possible(sampler, sample, budget, mixture, risk, tolerance)
    # Only the bound for the optimum's own rival has to hold, so all rivals can share one risk.
    ceiling = 2 * best_possible(sampler, sample, budget, None, risk / 2, math.inf)
    estimates = {}
    for rival in trades.rivals[trades.gaps[trades.rivals] <= ceiling]:
        loose = best_possible(sampler, sample, budget, single_rival(engine, rival), risk / 2, math.inf)
        estimates[rival] = loose - trades.gaps[rival]
    best = 0.0
    for rival in sorted(estimates, key=lambda rival: -estimates[rival]):
        if estimates[rival] > best:
            tight = best_possible(sampler, sample, budget, single_rival(engine, rival), risk / 2, tolerance)
            best = max(best, float(tight - trades.gaps[rival]))
    return best


def score_bounds(
    sampler: Sampler, request: Request, seeds: Voters, count: int, core: int, streamed: int
) -> tuple[float, float]:
    """With a number of `streamed` walks, two upper bounds share the risk."""
    checks = max(sampler.ample(count), streamed // 4)
    lower = sampler.potential * lower_mean(sampler.gain(seeds, checks, "lower").total, checks, SIDE_RISK)
    sample = WalkCoverage(sampler, request, count, "upper", core=core)
    risk = SIDE_RISK / (2 if streamed else 1)
    upper = best_possible(sampler, sample, request.budget, None, risk, request.epsilon / 4)
    del sample
    return lower, min(upper, best_by_singles(sampler, request, streamed, risk)) if streamed else upper


def margin_bounds(
    sampler: Sampler, request: Request, seeds: Voters, count: int, mixture: Mixture | None, tolerance: float
) -> tuple[float, float]:
    sample = WalkCoverage(sampler, request, count, "upper")
    upper = best_possible_lead(sampler, sample, request.budget, mixture, SIDE_RISK, tolerance)
    del sample

    engine, risk = sampler.engine, SIDE_RISK / 2
    gain = sampler.gain(seeds, count, "lower", by_rival=True)
    by_score = sampler.potential * lower_mean(gain.total, count, risk)
    rival_risk = risk / len(engine.trades.rivals)
    shares = [2 * lower_mean((gain.total + part) / 2, count, rival_risk) for part in gain.by_rival(engine)]
    lower = lead_gain(engine, sampler.potential * np.array(shares))
    if mixture is not None:
        # The strongest rival changes from run to run, so the mov can fall short of the expected lead.
        lower = _lower_mov(engine.part("lower"), seeds, request.epsilon, risk)
    return max(by_score, lower), upper


def _lower_mov(engine: Engine, seeds: Voters, epsilon: float, risk: float) -> float:
    runs = RunSeries(engine, seeds)
    while True:
        engine.reporter.update(done=runs.count, total=max(32, 2 * runs.count))
        runs.extend(max(32, 2 * runs.count))
        lower = lower_mean_by_betting(runs.movs, risk)
        precise = lower > (1 - 2 * epsilon) * runs.movs.mean()
        if precise or runs.work > _BETTING_WORK or runs.count >= _MOST_BETTING_RUNS:
            return lower
