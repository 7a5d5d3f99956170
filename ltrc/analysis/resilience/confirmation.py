"""Confirms on fresh runs that a campaign succeeds often enough. docs/resilience.md has the argument."""

from bisect import bisect_left
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from ltrc.analysis.certificates.gains import CONFIDENCE
from ltrc.analysis.confidence import lower_chance, lower_mean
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


def confirm(series: RunSeries, probability: float, shown: bool, monotone: bool = True) -> Verdict:
    """The fewest seeds, in the order of a series with a curve, that succeed with `probability`.

    The series grows while fewer are too close to call. If its present runs are those `shown` in the result,
    the budget has to succeed in them too. `monotone` says that more seeds never fail where fewer succeed.
    """
    barred = ((series.successes < probability) & shown).tolist()
    most_work = max(_SLOWEST_GROWTH * _work(series), _work(series) + _EXTRA_WORK)
    verdict = _judge(series, probability, barred, monotone)
    for look in (look * series.runs_per_world for look in _LOOKS):
        if look <= series.count:
            continue
        # A high probability takes many runs to confirm even if none fails.
        too_few = verdict.budget is None and series.successes[-1] == 1
        if verdict.close is None or (_work(series) * look > most_work * series.count and not too_few):
            break
        verdict = _judge(series.finish(look, "Confirming"), probability, barred, monotone)
    return verdict


def _work(series: RunSeries) -> int:
    return series.work + _WORK_PER_STEP * len(series.successes) * series.count


def _judge(series: RunSeries, probability: float, barred: list[bool], monotone: bool) -> Verdict:
    """If `monotone`, all budgets can share one risk, and bisection works. Otherwise each takes a part."""
    runs = series.count
    successes = np.rint(series.successes * runs).astype(int).tolist()

    def least(step: int, count: int) -> float:
        # The shares add up to half, which leaves room for the election without seeds.
        risk = _RISK if monotone else _RISK / ((step + 2) * (step + 3))
        if (together := series.runs_per_world) > 1:
            return lower_mean(count / together, runs // together, risk)
        return lower_chance(count, runs, risk)

    def is_confirmed(step: int) -> bool:
        if barred[step] or successes[step] < probability * runs:
            return False
        return least(step, successes[step]) >= (NEARLY_CERTAIN if probability == 1 else probability)

    def is_possible(step: int) -> bool:
        failures = runs - successes[step]
        return 1 - least(step, failures) >= probability and (probability < 1 or not failures)

    def first(holds: Callable[[int], bool]) -> int:
        steps = range(len(successes))
        return bisect_left(steps, True, key=holds) if monotone else next(filter(holds, steps), len(steps))

    possible, confirmed = first(is_possible), first(is_confirmed)
    close = possible + 1 if possible < confirmed else None
    if confirmed == len(successes):
        return Verdict(close=close)
    return Verdict(confirmed + 1, least(confirmed, successes[confirmed]), close)
