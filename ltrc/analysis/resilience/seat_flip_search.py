"""The audit's search where seats are counted. The best few seeds are then no prefix of the best many."""

from dataclasses import replace

from ltrc.analysis.baselines import baseline
from ltrc.analysis.engine import NOBODY, Engine, Voters
from ltrc.analysis.request import Request
from ltrc.analysis.resilience.flip_search import FlipSearch, first_success
from ltrc.analysis.seats.choice import SeatSearch
from ltrc.analysis.series import affordable_runs

_FIRST_BUDGET = 4
_GROWTH = 3
_RESOLUTION = 50  # Bisection ends within one part in so many of the budget.


class SeatFlipSearch(FlipSearch):
    def __init__(self, engine: Engine, request: Request, probability: float) -> None:
        super().__init__(engine, request, probability)
        self._search = SeatSearch(engine, for_goal=True)

    def order(self, budget: int, pinned: Voters = NOBODY) -> Voters:
        request = replace(self._request, budget=min(budget, self._request.budget), pinned=pinned)
        seeds = self._search.best(request)
        return baseline(self._engine, replace(request, pinned=seeds), "degree")

    def fewest(self) -> Voters:
        failed, budget = 0, _FIRST_BUDGET
        while not (best := self._attempt(budget))[1]:
            if budget >= self._request.budget:
                return best[0]
            failed, budget = budget, _GROWTH * budget
        seeds = best[0]
        while len(seeds) - failed > 1 + len(seeds) // _RESOLUTION:
            budget = (failed + len(seeds)) // 2
            fewer, succeeds = self._attempt(budget)
            failed, seeds = (failed, fewer) if succeeds else (budget, seeds)
        return seeds

    def _attempt(self, budget: int) -> tuple[Voters, bool]:
        """The seeds for a budget, cut where they first succeed, and whether they do."""
        order = self.order(budget)
        self._runs = affordable_runs(self._engine, order)
        enough = first_success(self._try(order), self._probability)
        return order[:enough], enough is not None
