"""The least alpha at which a campaign of a given size gets its way. docs/resilience.md has the argument."""

from bisect import bisect_left
from collections.abc import Iterator
from dataclasses import replace
from itertools import count

import numpy as np

from ltrc.analysis.engine import NOBODY, Engine, Voters
from ltrc.analysis.request import Request
from ltrc.analysis.resilience.confirmation import Verdict, confirm
from ltrc.analysis.resilience.flip_search import FlipSearch
from ltrc.analysis.resilience.seat_flip_search import SeatFlipSearch
from ltrc.analysis.results import AlphaPoint, Tipping
from ltrc.analysis.series import RunSeries, affordable_runs

# Every alpha of two significant digits from 0.001 to 1. A level is a position in this list.
ALPHAS = (*(digits / scale for scale in (10_000, 1000, 100) for digits in range(10, 100)), 1.0)
_TOP = len(ALPHAS) - 1
_TENTHS = tuple(ALPHAS.index(tenths / 10) for tenths in range(1, 11))
_COARSE = (*range(0, _TENTHS[0], 30), *range(_TENTHS[0], _TOP + 1, 5))
_SEARCHES = 4
_ABOVE = (_TOP, 64, 16, 4, 2, 1, 0)  # The confirmation comes down by these levels above the search's.


def tipping_point(
    engine: Engine, request: Request, probability: float, runs: int | None, is_needed: bool
) -> tuple[float | None, Tipping]:
    """For `request.budget` seeds. A campaign `is_needed` unless the election goes its way without one."""
    rates = engine.scenario.alpha
    shape = tuple(rate / max(rates) for rate in rates) if len(set(rates)) > 1 else ()
    if not is_needed:
        return 0.0, Tipping(request.budget, (), (), shape)
    search = _Search(engine.part("tipping", stage="Searching alphas"), request, probability)
    seeds, level = search.lowest()
    fresh = _Confirmation(engine.part(stage="Confirming alphas"), seeds, probability, runs)
    confirmed, failed = fresh.lowest(search.sequence(seeds, level))
    shown = {*_TENTHS, *(one for one in (confirmed, failed) if one is not None)}
    if confirmed is not None:
        shown |= {min(_TOP, bisect_left(ALPHAS, ALPHAS[confirmed] * ratio)) for ratio in (0.5, 0.8, 1.25)}
    tipping = Tipping(
        budget=request.budget,
        seeds=engine.labels(seeds),
        curve=tuple(map(fresh.point, sorted(shown))),
        shape=shape,
        confirmed_probability=None if confirmed is None else fresh.verdict(confirmed).least_chance,
        close_alpha=ALPHAS[failed] if failed is not None and fresh.verdict(failed).close else None,
    )
    return None if confirmed is None else ALPHAS[confirmed], tipping


def _at(engine: Engine, level: int) -> Engine:
    """Rates by position keep their proportions, and the largest is the level's. The runs stay the same."""
    rates = np.array(engine.scenario.alpha)
    shape = rates / rates.max() if rates.any() else rates + 1
    return engine.part(scenario=replace(engine.scenario, alpha=(ALPHAS[level] * shape).tolist()))


class _Search:
    """Takes turns: the lowest level at which some seeds succeed, then new seeds for the level below it."""

    def __init__(self, engine: Engine, request: Request, probability: float) -> None:
        self._engine, self._request, self._probability = engine, request.for_search(), probability
        self._monotone, self._runs = engine.count.is_monotone, 0

    def lowest(self) -> tuple[Voters, int]:
        """The best seeds and their level, or else the strongest at alpha 1."""
        seeds = self._seeds_for(_TOP)
        self._runs = affordable_runs(self._engine, seeds)
        best = self._first_success(seeds, _TOP + 1)
        for _ in range(_SEARCHES):
            # Unless the count is monotone, a lower alpha may succeed where 1 fails.
            level = best - 1 if best <= _TOP else _TENTHS[4]
            if level < 0 or (best > _TOP and self._monotone):
                break
            others = self._seeds_for(level)
            if (lower := self._first_success(others, best)) == best:
                break
            seeds, best = others, lower
        return seeds, min(best, _TOP)

    def sequence(self, seeds: Voters, level: int) -> Iterator[int]:
        """The levels to confirm, from the safest to the boldest."""
        above = sorted({min(_TOP, level + steps) for steps in _ABOVE}, reverse=True)
        chances = [self._chance(seeds, one) for one in above] if not self._monotone else [1.0] * len(above)
        for place, one in enumerate(above):
            if chances[place] >= max(chances[place:]):
                yield one
        strides = (1 << n for n in count()) if self._monotone else count(1)
        while level > 0:
            yield (level := max(0, level - next(strides)))

    def _seeds_for(self, level: int) -> Voters:
        if not self._request.budget:
            return NOBODY
        engine = _at(self._engine, level)
        search = FlipSearch if engine.count.is_plain else SeatFlipSearch
        return search(engine, self._request, self._probability).strongest()

    def _chance(self, seeds: Voters, level: int) -> float:
        series = RunSeries(_at(self._engine, level), seeds).finish(self._runs, "Trying campaigns")
        return float(series.successes[-1])

    def _first_success(self, seeds: Voters, end: int) -> int:
        """The lowest level below `end` at which the seeds succeed, or else `end`."""

        def succeeds(level: int) -> bool:
            return self._chance(seeds, level) >= self._probability

        failed = -1
        for level in (*(one for one in _COARSE if one < end - 1 and not self._monotone), end - 1):
            if succeeds(level):
                return bisect_left(range(level), True, failed + 1, key=succeeds)
            failed = level
        return end


class _Confirmation:
    """One set of seeds on the runs that `simulate` makes, which played no part in the search."""

    def __init__(self, engine: Engine, seeds: Voters, probability: float, runs: int | None) -> None:
        self._engine, self._seeds, self._probability, self._runs = engine, seeds, probability, runs
        self._verdicts: dict[int, Verdict] = {}
        self._points: dict[int, AlphaPoint] = {}

    def lowest(self, sequence: Iterator[int]) -> tuple[int | None, int | None]:
        """The last level confirmed, and the one below it that was not.

        Stopping at the first failure lets all levels share one risk. So does a monotone count, where the
        gap between the two can then be closed.
        """
        confirmed = None
        for level in sequence:
            if not self._holds(level):
                if confirmed is None or not self._engine.count.is_monotone:
                    return confirmed, level
                lowest = bisect_left(range(confirmed), True, level + 1, key=self._holds)
                return lowest, lowest - 1
            confirmed = level
        return confirmed, None

    def _holds(self, level: int) -> bool:
        return self.verdict(level).budget is not None

    def verdict(self, level: int) -> Verdict:
        if level not in self._verdicts:
            series = self._series(level)
            first, shown = series.count, self._runs is not None or bool(self._engine.scenario.worlds)
            self._verdicts[level] = confirm(series, self._probability, shown)
            # With `runs` or `worlds`, the point shows just those. Otherwise it shows all that were made.
            if not shown or series.count == first:
                self._points[level] = self._figures(level, series)
        return self._verdicts[level]

    def point(self, level: int) -> AlphaPoint:
        return self._points.get(level) or self._figures(level, self._series(level))

    def _series(self, level: int) -> RunSeries:
        return RunSeries(_at(self._engine, level), self._seeds).finish(self._runs, "Confirming")

    def _figures(self, level: int, series: RunSeries) -> AlphaPoint:
        success, outcome, target = float(series.successes[-1]), series.outcome(), self._engine.scenario.target
        seats = outcome.seats[target], outcome.seats_se[target]
        return AlphaPoint(ALPHAS[level], success, outcome.margin, outcome.margin_se, *seats, outcome.runs)
