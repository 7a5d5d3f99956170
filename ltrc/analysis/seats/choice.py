"""Chooses seeds for seats: the packer proposes, and simulation decides against the score and margin seeds."""

import math
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from ltrc.analysis.baselines import baseline
from ltrc.analysis.engine import Engine, Voters
from ltrc.analysis.racing import race, work_of
from ltrc.analysis.request import Request
from ltrc.analysis.seats.packing import Packer
from ltrc.analysis.seats.prospects import Prospects
from ltrc.analysis.series import RunSeries, standard_error
from ltrc.analysis.walk_selection import seeds_by_walks

_SPREADS = (0.15, 0.4)
_FIRST_RUNS, _TRIAL_RUNS = 16, 32
_SWAPPING_WORK = 60_000_000
_OUTSIDERS = 12
_GOAL_IN_SEATS = 20


def campaign_seeds(engine: Engine, request: Request) -> Voters:
    """The seeds of the method `walks` for any objective, without a certificate."""
    return (
        SeatSearch(engine).best(request) if request.objective == "seats" else seeds_by_walks(engine, request)
    )


def merits(engine: Engine, series: RunSeries, for_goal: bool = False) -> NDArray[np.float64]:
    """By run: the campaign's seats, led by its success if `for_goal`. The margin only breaks ties."""
    held = series.seats.held
    seats = held[:, 0]
    if for_goal:
        wins = engine.count.verdicts(series.margins, held)[0]
        seats = seats - held[:, 1] * (engine.count.goal == "most") + _GOAL_IN_SEATS * wins
    tiny = 1e-7 / ((engine.trades.span or 1) * engine.scenario.network.voters)
    return np.asarray(engine.trades.direction * seats + tiny * series.movs)


class SeatSearch:
    """Aims at the target's expected seats or, with `for_goal`, first at the chance of success."""

    def __init__(self, engine: Engine, for_goal: bool = False) -> None:
        self._engine, self._judge, self._for_goal = engine, engine.part("judge seats"), for_goal
        # Without the seats that the target has anyway, so that small differences are small against the gain.
        self._offset = (
            0 if for_goal else engine.trades.direction * engine.scenario.seats_before[engine.scenario.target]
        )
        engine.reporter.start("Weighing the districts")
        self.prospects = Prospects(engine.part("prospects"), for_goal and engine.count.goal == "most")

    def best(self, request: Request) -> Voters:
        engine = self._engine
        if request.free == 0:
            return request.pinned
        contenders = [seeds_by_walks(engine, replace(request, objective=one)) for one in ("margin", "score")]
        exposure = engine.process.exposure(engine.scenario.network, engine.team())
        if (self.prospects.weights * exposure).any():
            engine.reporter.start("Packing the budget")
            packer = Packer(engine, request, self.prospects, contenders[0], self._reach(contenders[0]))
            for spread in _SPREADS:
                contenders += packer.proposals(spread)
                engine.reporter.update(seeds=engine.labels(contenders[2]), gains=())
            del packer
        engine.reporter.start("Judging contenders")
        seeds, series = race(self._judge, contenders, self._merits, 1, request.epsilon, request.effort)
        seeds = self._swap(seeds, series, np.concatenate(contenders), request)
        engine.reporter.update(seeds=engine.labels(seeds), gains=())
        return seeds

    def _merits(self, series: RunSeries) -> NDArray[np.float64]:
        return merits(self._engine, series, self._for_goal) - self._offset

    def _reach(self, seeds: Voters) -> float:
        """The share of the prospects' weights that these seeds reach, the echo included."""
        series, trades = RunSeries(self._judge, seeds), self._engine.trades
        series.extend(_FIRST_RUNS)
        series.extend(min(2000, _FIRST_RUNS * (1 + 10_000_000 // (series.work + 1))))
        rates = trades.by_voter(trades.rates)
        weights = self.prospects.weights
        return float(
            (weights * series.outcome().moved.array / np.maximum(rates, 1e-300)).sum() / weights.sum()
        )

    def _swap(self, seeds: Voters, series: RunSeries, promising: Voters, request: Request) -> Voters:
        """Where runs are cheap enough, try other voters in each place by simulation itself."""
        runs, first = math.ceil(0.2 / request.epsilon**2), len(request.pinned)
        work = _SWAPPING_WORK * request.effort
        if work < (runs + 4 * request.free * min(runs, _TRIAL_RUNS)) * work_of(series) / series.count:
            return seeds
        known = np.array(list(dict.fromkeys(promising.tolist())), np.int32)
        outsiders = baseline(
            self._engine, replace(request, budget=len(known) + _OUTSIDERS, pinned=known), "degree"
        )
        series.extend(runs)
        best, improved = self._merits(series)[:runs], True
        while improved:
            improved = False
            for outsider in outsiders.tolist():
                for place in range(first, min(len(seeds) + 1, request.budget)):
                    if outsider in seeds:
                        break
                    if work < 0:
                        return seeds
                    trial = np.concatenate([seeds[:place], [outsider], seeds[place + 1 :]], dtype=np.int32)
                    tried, spent = self._challenge(trial, best)
                    work -= spent
                    if len(tried) == runs and tried.mean() > best.mean():
                        seeds, best, improved = trial, tried, True
        return seeds

    def _challenge(self, seeds: Voters, best: NDArray[np.float64]) -> tuple[NDArray[np.float64], int]:
        """The merits on the runs of the `best`, or on fewer if they are clearly lower, and the work spent."""
        series, runs = RunSeries(self._judge, seeds), _TRIAL_RUNS
        while True:
            series.extend(runs := min(runs, len(best)))
            tried = self._merits(series)
            gap = tried - best[:runs]
            if runs == len(best) or gap.mean() + 2 * math.hypot(standard_error(gap), 1 / runs) < 0:
                return tried, work_of(series)
            runs *= 2
