"""Finds the best of several campaigns on shared runs, with no more of them than it takes."""

import math
from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

from ltrc.analysis.engine import Engine, Voters
from ltrc.analysis.series import RunSeries, standard_error

_FIRST_RUNS, _FEWEST_RUNS = 16, 32
_WORK = 80_000_000
_WORK_PER_RUN = 100  # Beside the arcs that it follows.


def work_of(series: RunSeries) -> int:
    return series.work + _WORK_PER_RUN * series.count


def race(
    judge: Engine,
    contenders: list[Voters],
    merits: Callable[[RunSeries], NDArray[np.float64]],
    unit: float,
    epsilon: float,
    effort: float,
) -> tuple[Voters, RunSeries]:
    """Doubles the runs, and drops whoever is clearly no better than the leader, to a fraction of `epsilon`.

    `merits` is by run, and `unit` is the least by which it can differ. The first of equals wins.
    """
    distinct = {frozenset(seeds.tolist()): seeds for seeds in reversed(contenders)}
    racing = [
        (seeds, RunSeries(judge, seeds))
        for seeds in contenders
        if distinct[frozenset(seeds.tolist())] is seeds
    ]
    runs, work = _FIRST_RUNS, 0
    while True:
        for _, series in racing:
            work -= work_of(series)
            series.extend(runs)
            work += work_of(series)
        scores = [merits(series) for _, series in racing]
        leader = int(np.argmax([one.mean() for one in scores]))
        if (runs >= _FEWEST_RUNS and work > _WORK * effort) or runs >= 1 / epsilon**2:
            return racing[leader]
        # Runs that all agree still say little about an event rarer than one in so many.
        negligible = epsilon / 4 * abs(float(scores[leader].mean()))
        could_lead = [
            3 * math.hypot(standard_error(gap), unit / runs) - gap.mean() > negligible
            for gap in (scores[leader] - one for one in scores)
        ]
        racing = [one for place, one in enumerate(racing) if could_lead[place] or place == leader]
        if len(racing) == 1:
            return racing[0]
        runs *= 2
