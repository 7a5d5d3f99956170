"""Confirms on fresh runs that a campaign succeeds often enough. docs/resilience.md has the argument."""

from bisect import bisect_left
from dataclasses import dataclass

import numpy as np

from ltrc.analysis.certificates.gains import CONFIDENCE
from ltrc.analysis.confidence import lower_chance
from ltrc.analysis.series import RunSeries

NEARLY_CERTAIN = 0.999  # No number of runs confirms a chance of 1, so this stands in for it.

# Runs are judged only at these counts and at a given one, and all of those share the risk.
_LOOKS = (100, 200, 400, 800, 1600, 3200, 6400, 10_000, 40_000, 160_000, 640_000)
_RISK = (1 - CONFIDENCE) / (len(_LOOKS) + 1)
_EXTRA_WORK = 300_000_000
_SLOWEST_GROWTH = 4
_WORK_PER_STEP = 50  # Beside the arcs that a run follows.


@dataclass(frozen=True)
class Verdict:
    """`budget` seeds succeed with a chance of `least_chance` or more. From `close` on, fewer may do too."""

    budget: int | None = None
    least_chance: float | None = None
    close: int | None = None


def confirm(series: RunSeries, probability: float, shown: bool) -> Verdict:
    """The fewest seeds, in the order of a series with a curve, that succeed with `probability`.

    The series grows while fewer are too close to call. If its present runs are those `shown` in the result,
    the budget has to succeed in them too.
    """
    first = int(np.count_nonzero(series.successes < probability)) if shown else 0
    most_work = max(_SLOWEST_GROWTH * _work(series), _work(series) + _EXTRA_WORK)
    verdict = _judge(series, probability, first)
    for look in _LOOKS:
        if look <= series.count:
            continue
        # A high probability takes many runs to confirm even if none fails.
        too_few = verdict.budget is None and series.successes[-1] == 1
        if verdict.close is None or (_work(series) * look > most_work * series.count and not too_few):
            break
        verdict = _judge(series.finish(look, "Confirming"), probability, first)
    return verdict


def _work(series: RunSeries) -> int:
    return series.work + _WORK_PER_STEP * len(series.successes) * series.count


def _judge(series: RunSeries, probability: float, first: int) -> Verdict:
    """More seeds never fail where fewer succeed, so all budgets can share one risk, and bisection works."""
    runs = series.count
    successes = np.rint(series.successes * runs).astype(int).tolist()

    def is_confirmed(count: int) -> bool:
        if probability == 1:
            return count == runs and lower_chance(count, runs, _RISK) >= NEARLY_CERTAIN
        return lower_chance(count, runs, _RISK) >= probability

    def is_possible(count: int) -> bool:
        return 1 - lower_chance(runs - count, runs, _RISK) >= probability and (
            probability < 1 or count == runs
        )

    possible = bisect_left(successes, True, key=is_possible)
    confirmed = bisect_left(successes, True, first, key=is_confirmed)
    close = possible + 1 if possible < confirmed else None
    if confirmed == len(successes):
        return Verdict(close=close)
    return Verdict(confirmed + 1, lower_chance(successes[confirmed], runs, _RISK), close)
