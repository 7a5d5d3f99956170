"""Searches for the fewest seeds with which a campaign gets its way often enough."""

import math
from dataclasses import replace

import numpy as np

from ltrc.analysis.baselines import baseline
from ltrc.analysis.engine import NOBODY, Engine, Voters
from ltrc.analysis.request import Request
from ltrc.analysis.series import RunSeries, affordable_runs
from ltrc.analysis.walk_selection import seeds_by_walks

_FIRST_BUDGET = 8
_FASTEST_GROWTH = 16
_REFINEMENTS = 6
_OUTSIDERS = 16
_SWAPPING_WORK = 160_000_000
_WORK_PER_RUN = 50  # Beside the arcs that it follows.


def first_success(series: RunSeries, probability: float) -> int | None:
    """The fewest seeds, in the series' order, that succeed with `probability`."""
    enough = np.flatnonzero(series.successes >= probability)
    return int(enough[0]) + 1 if len(enough) else None


class FlipSearch:
    """`request.budget` is the most seeds allowed. All campaigns are tried on the same runs."""

    def __init__(self, engine: Engine, request: Request, probability: float) -> None:
        self._engine, self._request, self._probability = engine, request, probability
        self._runs = 0
        self._latest: tuple[object, RunSeries] | None = None

    def order(self, budget: int, pinned: Voters = NOBODY) -> Voters:
        request = replace(self._request, budget=min(budget, self._request.budget), pinned=pinned)
        seeds = seeds_by_walks(self._engine, request)
        if len(seeds) < request.budget:
            # Walks see no more to gain, but a rare event may still add something.
            return baseline(self._engine, replace(request, pinned=seeds), "degree")
        return seeds

    def fewest(self) -> Voters:
        """The smallest successful campaign found, or else the strongest one."""
        budget, gap = _FIRST_BUDGET, abs(self._engine.scenario.margin_before)
        while True:
            order = self.order(budget)
            self._runs = affordable_runs(self._engine, order, self._request.effort)
            series = self._try(order)
            if first_success(series, self._probability) or len(order) < budget:
                break
            if len(order) == self._request.budget:
                order = self._swap(order, order)
                break
            # Gains shrink, so the budget must grow at least as much as the gain must.
            budget = int(budget * min(_FASTEST_GROWTH, max(2, 1.5 * gap / max(series.movs.mean(), 1e-300))))
        best = order[: first_success(self._try(order), self._probability)]
        for _ in range(_REFINEMENTS):
            if len(best) <= 1 or not self._succeeds(best):
                break
            smaller = self._swap(self.order(len(best) - 1), order)
            if not self._succeeds(smaller):
                break
            best = smaller[: first_success(self._try(smaller), self._probability)]
        return self._swap(best, order) if self._succeeds(best) else best

    def strongest(self) -> Voters:
        """The campaign with the best chance found, within the budget."""
        order = self.order(self._request.budget)
        self._runs = affordable_runs(self._engine, order, self._request.effort)
        if not self._engine.count.is_monotone:
            chances = self._try(order).successes
            order = order[: len(order) - int(chances[::-1].argmax())]
        return self._swap(order, order)

    def _try(self, seeds: Voters, curve: str | None = "margin") -> RunSeries:
        key = seeds.tobytes(), curve, self._runs
        if self._latest is None or self._latest[0] != key:
            self._latest = None  # The next series needs its memory.
            self._latest = key, RunSeries(self._engine, seeds, curve).finish(self._runs, "Trying campaigns")
        return self._latest[1]

    def _succeeds(self, seeds: Voters) -> bool:
        return first_success(self._try(seeds, None), self._probability) is not None

    def _swap(self, seeds: Voters, promising: Voters) -> Voters:
        """Greedy raises the mean margin. Where runs are cheap, exchange seeds for the chance itself."""
        series = self._try(seeds, None)
        merit = (series.successes[-1], series.movs.mean())
        trials = _SWAPPING_WORK * self._request.effort // (series.work + _WORK_PER_RUN * self._runs)
        request = Request(len(promising) + _OUTSIDERS, pinned=promising)
        promising, improved = baseline(self._engine, request, "degree"), True
        # A campaign that only just succeeds here may well fall short on fresh runs.
        aim = self._probability + 3 * math.sqrt(self._probability * (1 - self._probability) / self._runs)
        while improved and merit[0] < min(aim, 1):
            improved = False
            for outsider in promising[~np.isin(promising, seeds)][:_OUTSIDERS]:
                if (trials := trials - len(seeds)) < 0:
                    return seeds
                for trial in np.where(np.eye(len(seeds), dtype=bool), outsider, seeds):
                    series = RunSeries(self._engine, trial)
                    series.extend(self._runs)
                    if (tried := (series.successes[-1], series.movs.mean())) > merit:
                        seeds, merit, improved = trial, tried, True
        return seeds
