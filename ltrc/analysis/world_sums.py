"""What a series of runs adds where the ballots are drawn anew: the elections before, and honest errors."""

import math
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from ltrc.analysis.confidence import t_stretch
from ltrc.analysis.engine import Engine
from ltrc.analysis.results import District, Outcome, Step
from ltrc.kernels.diffusion import Simulator

Figures = NDArray[np.float64]


def error_over_worlds(values: NDArray[np.floating | np.integer], worlds: int, doubt: float = 0) -> float:
    """Of the mean of `values` by run, from the worlds' means. `doubt` is added to their sum of squares."""
    means = values.reshape(worlds, -1).mean(axis=1)
    return float(_error(np.square(means - means.mean()).sum() + doubt, worlds))


def _error(squares: Figures, worlds: int) -> Figures:
    """Stretched by Student's t, so that 1.96 errors each way make a 95% interval even with few worlds."""
    return np.sqrt(np.maximum(squares, 0) / (worlds * (worlds - 1) or math.nan)) * t_stretch(worlds - 1)


class _WorldMeans:
    """The squared deviations among the worlds' means of several figures, in memory that does not grow."""

    def __init__(self) -> None:
        self._origin: Figures | None = None  # Summing deviations from these avoids cancellation.
        self._open = self._sums = self._squares = np.zeros(1)
        self._runs = self._worlds = 0

    def add(self, values: Figures, per_world: int) -> None:
        if self._origin is None:
            self._origin = values[0].astype(float)
        starts = np.union1d(0, np.arange(-self._runs % per_world, len(values), per_world))
        means = np.add.reduceat(values - self._origin, starts) / per_world
        means[0] += self._open
        self._runs += len(values)
        self._open, means = (means[-1], means[:-1]) if self._runs % per_world else (np.zeros(1), means)
        self._sums, self._squares = (
            self._sums + means.sum(axis=0),
            self._squares + np.square(means).sum(axis=0),
        )
        self._worlds += len(means)

    def errors(self, doubt: float = 0) -> Figures:
        return _error(self._squares - self._sums**2 / max(1, self._worlds) + doubt, self._worlds)


class WorldSums:
    def __init__(self, engine: Engine, simulator: Simulator) -> None:
        self._engine, self._simulator = engine, simulator
        self._margins, self._held, self._seats = _WorldMeans(), _WorldMeans(), _WorldMeans()
        self._by_run: list[Figures] = []  # The margin, victory and the target's seats before; victory after.
        self._sums = self._seats_before = np.zeros(1)

    def add(self, margins: Figures, wins: NDArray[np.bool_]) -> None:
        """Take in the simulator's latest runs, with their margins and victories by step."""
        count, target, per_world = (
            self._engine.count,
            self._engine.trades.target,
            self._simulator.runs_per_world,
        )
        before, seats, sums = self._simulator.standing
        own, held = seats[:, 0, target], self._simulator.held
        held_before = np.column_stack([own, np.delete(seats[:, 0], target, axis=1).max(axis=1)])
        won = count.verdicts(before, None if held is None else held_before)[0]
        self._by_run.append(np.column_stack([before, won, own, wins[:, -1]]))
        self._margins.add(margins, per_world)
        self._held.add((wins if held is None else held[..., 0]).astype(float), per_world)
        self._seats.add(seats[:, 1].astype(float), per_world)
        self._sums, self._seats_before = self._sums + sums, self._seats_before + seats[:, 0].sum(axis=0)

    @property
    def margins_before(self) -> Figures:
        return np.concatenate([block[:, 0] for block in self._by_run])

    @property
    def _runs(self) -> int:
        return sum(map(len, self._by_run))

    @property
    def scores_before(self) -> dict[str, float]:
        scenario, limbs = self._engine.scenario, self._engine.trades.limb_values
        names, last = scenario.profile.candidates, float(scenario.rule.scores[-1])
        points = (self._sums[: len(names) * len(limbs)].reshape(len(names), -1) * limbs).sum(
            axis=1
        ) / self._runs
        return self._named(points + last * np.count_nonzero(scenario.profile.votes))

    @property
    def seats_before(self) -> dict[str, float]:
        return self._named(self._seats_before / self._runs)

    def cascade_variance(self, margins: Figures) -> float:
        """Of the margin among the runs of one world, which needs at least two."""
        per_world = self._simulator.runs_per_world
        whole = margins[: len(margins) - len(margins) % per_world].reshape(-1, per_world)
        return float(whole.var(axis=1, ddof=1).mean()) if per_world > 1 and len(whole) else 0.0

    def _ballots_share(self, margins: Figures, cascade: float) -> float:
        """The share of the margin's variance that comes from the ballots."""
        per_world = self._simulator.runs_per_world
        means = margins[: len(margins) - len(margins) % per_world].reshape(-1, per_world).mean(axis=1)
        ballots = max(0.0, float(means.var(ddof=1)) - cascade / per_world) if len(means) > 1 else 0.0
        return ballots / (ballots + cascade) if ballots else 0.0

    def steps(self, steps: tuple[Step, ...], margins: Figures, unseen_error: float) -> tuple[Step, ...]:
        doubt = self._ballots_share(margins, self.cascade_variance(margins)) / 2
        errors = np.hypot(self._margins.errors(), unseen_error).tolist(), self._held.errors(doubt).tolist()
        return tuple(
            replace(step, margin_se=error, seats_se=seats_error)
            for step, error, seats_error in zip(steps, *errors, strict=False)
        )

    def outcome(self, outcome: Outcome, cascade: float, unseen_error: float) -> Outcome:
        """`cascade` is the margin's variance within a world."""
        engine, margins = self._engine, outcome.margins
        before, won, held, wins = np.concatenate(self._by_run).T
        worlds = len(before) // self._simulator.runs_per_world
        # A few worlds can all miss an event that is common. So, as far as the ballots matter, the errors of
        # counts allow for half a world that went otherwise.
        doubt = self._ballots_share(margins, self.cascade_variance(margins)) / 2
        gains = engine.trades.direction * (np.asarray(outcome.target_seats) - held)
        return replace(
            outcome,
            worlds=worlds,
            margin_se=math.hypot(error_over_worlds(margins, worlds), unseen_error),
            mov_se=math.hypot(error_over_worlds(margins - before, worlds), unseen_error),
            win_probability_before=float(won.mean()),
            win_probability_se=error_over_worlds(wins, worlds, doubt),
            win_change_se=error_over_worlds(wins - won, worlds, doubt),
            margin_sd=float(margins.std(ddof=1)) if len(margins) > 1 else math.nan,
            ballots_share=self._ballots_share(margins, cascade),
            seats_before=self.seats_before,
            seats_se=self._named(self._seats.errors(doubt)),
            backfire_probability=float((gains < 0).mean()),
            districts=self._districts(),
        )

    def _districts(self) -> tuple[District, ...]:
        count = self._engine.count
        if not count.districts:
            return ()
        _, shifts, changes = (sums / self._runs for sums in self._simulator.districts())
        before = self._sums[-shifts.size :].reshape(shifts.shape) / self._runs
        return tuple(
            District(
                name, self._named(before[one]), self._named(before[one] + shifts[one]), float(changes[one])
            )
            for one, name in enumerate(count.districts)
        )

    def _named(self, figures: Figures) -> dict[str, float]:
        return dict(zip(self._engine.scenario.profile.candidates, figures.tolist(), strict=True))
