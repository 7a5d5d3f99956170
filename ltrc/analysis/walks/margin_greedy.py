"""Seeds for the lead over the strongest rival, with score-greedy's seeds as a contender."""

import numpy as np
from numpy.typing import NDArray

from ltrc.analysis.engine import Engine, Voters
from ltrc.analysis.request import Request
from ltrc.analysis.walks.coverage import Cover, Mixture, WalkCoverage
from ltrc.analysis.walks.sampler import Sampler
from ltrc.analysis.walks.score_greedy import ScoreGreedy

_MIXING_ROUNDS = 12
_CONTENDERS = 4


def single_rival(engine: Engine, rival: int) -> Mixture:
    mixture = np.zeros(len(engine.trades.gaps))
    mixture[rival] = 1
    return mixture


def lead_gain(engine: Engine, changes: NDArray[np.float64]) -> float:
    """The campaign's gain over the strongest rival, from the change of the lead over each candidate."""
    trades = engine.trades
    gains = (changes + trades.direction * trades.gaps)[trades.rivals]
    return float(gains.min() if trades.direction > 0 else gains.max())


def _lead_changes(sampler: Sampler, sample: WalkCoverage, cover: Cover) -> NDArray[np.float64]:
    gain = cover.covered
    return (gain.total + gain.by_rival(sampler.engine)) * (sampler.potential / sample.count)


def mix_rivals(
    sampler: Sampler, sample: WalkCoverage, budget: int, start: Cover
) -> tuple[list[Cover], Mixture]:
    """Constructive: multiplicative weights over the rivals, with greedy inside.

    Returns the covers met, and the mixture against which greedy did worst, which gives the best bound.
    """
    engine, trades = sampler.engine, sampler.engine.trades
    points = sampler.potential / sample.count
    scale = max(start.total, 1) * points
    leads = trades.gaps + _lead_changes(sampler, sample, start)
    # Seeds shift one rival against another by at most their score gain, so the others are out of the race.
    racing = trades.rivals[trades.gaps[trades.rivals] <= start.bound * points]
    regrets = np.zeros(len(racing))
    covers, mixtures, values = [], [], []
    for number in range(_MIXING_ROUNDS if len(racing) > 1 else 1):
        engine.reporter.update(stage="Weighing the rivals", done=number, total=_MIXING_ROUNDS)
        regrets += (leads[racing] - leads[racing].min()) / scale * 30 / (number + 1) ** 0.5
        # Rational, not exponential: exp() differs in its last digit between processors.
        weights = 1 / (1 + (regrets - regrets.min()) / 8)
        weights = np.square(np.square(np.square(weights)))
        mixture = np.zeros(len(leads))
        mixture[racing] = weights / weights.sum()
        cover = sample.greedy(budget, mixture)
        leads = trades.gaps + _lead_changes(sampler, sample, cover)
        covers.append(cover)
        mixtures.append(mixture)
        values.append((mixture * leads).sum())
    return covers, mixtures[int(np.argmin(values))]


def _back_each_rival(sampler: Sampler, sample: WalkCoverage, budget: int, start: Cover) -> list[Cover]:
    """Destructive: one rival ahead is enough, so try each that could be it."""
    engine, trades = sampler.engine, sampler.engine.trades
    points = sampler.potential / sample.count
    best = lead_gain(engine, _lead_changes(sampler, sample, start))
    covers = []
    for number, rival in enumerate(sorted(trades.rivals.tolist(), key=lambda rival: trades.gaps[rival])):
        if 2 * start.bound * points - trades.gaps[rival] < best:
            break
        engine.reporter.update(stage="Weighing the rivals", done=number, total=len(trades.rivals))
        covers.append(sample.greedy(budget, single_rival(engine, rival)))
        best = max(best, lead_gain(engine, _lead_changes(sampler, sample, covers[-1])))
    return covers


def margin_greedy(
    sampler: Sampler, request: Request, by_score: ScoreGreedy
) -> tuple[list[Voters], Mixture | None]:
    """The most promising campaigns and, when constructive, a mixture of rivals for the upper bound."""
    engine, sample, mixture = sampler.engine, by_score.sample, None
    if engine.trades.direction > 0:
        covers, mixture = mix_rivals(sampler, sample, request.budget, by_score.cover)
    else:
        covers = _back_each_rival(sampler, sample, request.budget, by_score.cover)
    covers.sort(key=lambda cover: -lead_gain(engine, _lead_changes(sampler, sample, cover)))
    distinct: dict[frozenset[int], Voters] = {}
    for cover in (by_score.cover, *covers):
        distinct.setdefault(frozenset(cover.seeds.tolist()), cover.seeds)
    return list(distinct.values())[:_CONTENDERS], mixture
