"""A growing series of runs of one campaign, and the figures taken from it."""

import math
import weakref
from collections.abc import Mapping

import numpy as np
from numpy.typing import NDArray

from ltrc.analysis.breakdown import Breakdown
from ltrc.analysis.engine import Engine, Voters
from ltrc.analysis.results import Outcome, Step, VoterChances
from ltrc.analysis.seat_sums import SeatSums
from ltrc.analysis.walks.estimate import GainEstimate
from ltrc.analysis.world_sums import WorldSums, error_over_worlds
from ltrc.errors import whole_number
from ltrc.kernels.diffusion import MOST_RUNS_AT_ONCE

DEFAULT_RUNS = 10_000
MOST_RUNS = 100_000_000
# The default stops short of 10,000 runs only after this much work (see `Simulator.work`), with small errors.
_LONG_WORK = 300_000_000
_SMALL_MARGIN_ERROR = 0.005
_SMALL_CHANCE_ERROR = 0.01
_FEWEST_RUNS = 100
_LONGEST_WORLDS_WORK = 3_000_000_000  # A poll's own error can keep the chance from ever being precise.
_CHECKING_SHARE, _FEWEST_CHECKING_STEPS = 32, 1 << 20  # Walks may take a step for so much of the runs' work.
_CHECKPOINTS = (25, 50, 100, 200, 400, 800, 1600, 3200, 6400, DEFAULT_RUNS)
_MARGINS_AT_ONCE = 1 << 21
_JUDGING_WORK = 40_000_000
_FEWEST_JUDGING_RUNS, _MOST_JUDGING_RUNS = 32, 4000


def checked_runs(runs: int | None) -> int | None:
    return None if runs is None else whole_number("runs", runs, 1, MOST_RUNS)


def standard_error(values: NDArray[np.float64]) -> float:
    return float(values.std(ddof=1)) / math.sqrt(len(values)) if len(values) > 1 else math.nan


class RunSeries:
    """Run i is the same whatever the seeds, so series from one engine share their random numbers.

    With a `curve`, which names the objective, the election is also tallied after each seed.

    With worlds, each run has its own. Only runs that are reported, those of an engine without a purpose,
    are spread over the scenario's number of worlds instead.
    """

    def __init__(self, engine: Engine, seeds: Voters, curve: str | None = None) -> None:
        self._engine, self._trades, self._curve = engine, engine.trades, curve
        self._voters = seeds
        self._by_walks: GainEstimate | None = None
        self.unseen_error = 0.0  # What `_agrees_with_walks` adds to the runs' standard error, in quadrature.
        self._seeds = engine.labels(seeds) if curve else ()
        self._steps = max(1, len(self._seeds))
        # A strong reference would make a cycle, and keep the threads' memory until the next collection.
        series = weakref.proxy(self)
        self._simulator = engine.process.simulator(engine.scenario.network, engine.team())(
            self._trades.ballots,
            np.ascontiguousarray(seeds),
            engine.monitored,
            stepwise=curve is not None,
            key=engine.key("runs"),
            team=engine.team(lambda done: engine.reporter.advance(series.count + done)),
            tally=None if engine.count.is_plain else engine.count.tally,
            worlds=engine.trades.worlds(engine.key("worlds")),
        )
        self._worlds = WorldSums(engine, self._simulator) if engine.has_worlds else None
        self._breakdown = None if engine.purpose else Breakdown(engine, self._simulator)
        self.seats = SeatSums(engine, self._simulator, self._steps)
        self.count = 0
        self._margins: list[NDArray[np.float64]] = []
        self._totals = np.zeros((self._steps, 1))
        self._first_margins = np.zeros(self._steps)  # Summing deviations from these avoids cancellation.
        self._sums = np.zeros((4, self._steps))  # Deviations, their squares, wins and ties.

    @property
    def work(self) -> int:
        return self._simulator.work + self._engine.world_work * (self.count // self.runs_per_world)

    @property
    def runs_per_world(self) -> int:
        """So many runs in a row depend on each other."""
        return self._simulator.runs_per_world

    @property
    def margins(self) -> NDArray[np.float64]:
        return np.concatenate(self._margins)

    @property
    def movs(self) -> NDArray[np.float64]:
        """Each run's change of the margin in the campaign's favour."""
        before = self._worlds.margins_before if self._worlds else self._trades.ballots.margin_before
        return np.asarray(np.abs(self.margins - before))

    @property
    def successes(self) -> NDArray[np.float64]:
        """By step: the share of runs in which the campaign gets its way."""
        return self._engine.count.successes(self._sums[2], self.count)

    def finish(self, runs: int | None, stage: str = "Simulating", checked: bool = False) -> "RunSeries":
        """Make `runs` runs, or by default 10,000, and fewer where they are slow and the error is small.

        Walks check the error of slow runs by default, and with `checked` that of given `runs` too.
        """
        if self._worlds and self._engine.scenario.worlds and not self._engine.purpose and not self.count:
            runs, checked = self._spread(runs, self._engine.scenario.worlds), checked or runs is None
        total = runs or DEFAULT_RUNS
        self._engine.reporter.start(stage, runs)
        for checkpoint in (*(count for count in _CHECKPOINTS if self.count < count < total), total):
            if runs is None and self.count:
                self._engine.reporter.update(done=self.count, total=self._likely_end())
            self.extend(checkpoint)
            if self._curve and self._engine.reporter.progress:
                self._engine.reporter.update(done=self.count, steps=self.steps())
            if runs is None and self.count >= _FEWEST_RUNS and self.work > _LONG_WORK and self._may_stop():
                return self
        if (runs is None or checked) and (total < DEFAULT_RUNS or self.work > _LONG_WORK):
            self._agrees_with_walks()
        return self

    def _spread(self, runs: int | None, worlds: int) -> int:
        """Gives each world the same number of runs, and returns their total."""
        if runs is None:
            trial = RunSeries(self._engine.part("trial"), self._voters)
            trial.extend(4)
            affordable = 2 * _LONG_WORK * trial.count // (trial._simulator.work + 1)
            runs = worlds * max(1, min(DEFAULT_RUNS, max(2 * _FEWEST_RUNS, affordable)) // worlds)
        elif runs % worlds:
            runs += -runs % worlds
            self._engine.note(f"Made {runs:,} runs, so that each of the {worlds:,} worlds has equally many.")
        self._simulator.runs_per_world = runs // worlds
        return runs

    def extend(self, total: int) -> None:
        block = min(MOST_RUNS_AT_ONCE, max(64, _MARGINS_AT_ONCE // self._steps))
        while self.count < total:
            margins, totals = self._simulator.run(self.count, min(block, total - self.count))
            if self.count == 0:
                self._first_margins = margins[0].copy()
            deviations = margins - self._first_margins
            verdicts = self._engine.count.verdicts(margins, self._simulator.held)
            self._sums += [part.sum(axis=0) for part in (deviations, deviations**2, *verdicts)]
            self.seats.add(margins)
            if self._worlds:
                self._worlds.add(margins, verdicts[0])
            if self._breakdown:
                self._breakdown.add()
            self._totals = self._totals + totals
            self._margins.append(margins[:, -1].copy())
            self.count += len(margins)
            self.unseen_error = 0.0

    def _likely_end(self) -> int:
        """The next checkpoint at which the default could stop."""
        fewest = max(self.count + 1, _FEWEST_RUNS, _LONG_WORK * self.count // (self.work + 1))
        return next((count for count in _CHECKPOINTS if count >= fewest), DEFAULT_RUNS)

    def _may_stop(self) -> bool:
        if self._worlds and self.work > _LONGEST_WORLDS_WORK:
            self._agrees_with_walks()
            return True
        # Asked twice, since the walks may widen the error.
        return self._is_precise() and self._agrees_with_walks() and self._is_precise()

    def _is_precise(self) -> bool:
        (_, error, mov), wins = self._margin_and_mov(), self._sums[2, -1] / self.count
        return bool(
            error <= _SMALL_MARGIN_ERROR * mov and wins * (1 - wins) <= _SMALL_CHANCE_ERROR**2 * self.count
        )

    def _agrees_with_walks(self) -> bool:
        """Few runs can miss a rare, huge cascade, and then their spread hides it too. Walks cannot.

        Unless walks put the truth within two standard errors, the error grows to how far off they put it.
        """
        movs, gain = self.movs, abs(float(self._score_changes()[-1, self._trades.target]))
        # The margin moves by once to twice the score.
        scale = min(2.0, max(1.0, float(movs.mean()) / gain)) if gain else 2.0
        error = self._error(movs) / scale
        walks = self._by_walks = self._by_walks or GainEstimate(self._engine, self._voters)
        walks.refine(error / 2, max(_FEWEST_CHECKING_STEPS, self.work // _CHECKING_SHARE))
        doubt = math.hypot(walks.distance(gain), walks.error)
        self.unseen_error = scale * math.sqrt(doubt**2 - error**2) if doubt > 2 * error else 0.0
        return walks.distance(gain) <= 4 * math.hypot(error, walks.error)

    def _score_changes(self) -> NDArray[np.float64]:
        """By step and candidate."""
        trades = self._trades
        limbs = self._totals[:, :-1].reshape(self._steps, -1, len(trades.limb_values))
        passed = (limbs * trades.limb_values).sum(axis=2) / self.count
        passed[:, trades.target] = -passed.sum(axis=1)
        return np.asarray(-trades.direction * passed)

    def _margin_and_mov(self) -> tuple[float, float, float]:
        movs = self.movs
        mov, error = float(movs.mean()), math.hypot(self._error(movs), self.unseen_error)
        return self._before()[0] + self._trades.direction * mov, error, mov

    def _error(self, values: NDArray[np.float64]) -> float:
        worlds = self.count // self.runs_per_world
        if self.runs_per_world == 1 or not worlds:
            return standard_error(values)
        return error_over_worlds(values[: worlds * self.runs_per_world], worlds)

    def _before(self) -> tuple[float, dict[str, float], Mapping[str, float]]:
        """The margin, the scores and the seats without a campaign, in the worlds drawn so far."""
        if self._worlds:
            return (
                float(self._worlds.margins_before.mean()),
                self._worlds.scores_before,
                self._worlds.seats_before,
            )
        scenario = self._engine.scenario
        return scenario.margin_before, scenario.scores_before, scenario.seats_before

    def _cascade_variance(self, worlds: WorldSums) -> float:
        """With a world for each run, a shorter series of pairs tells it."""
        if self.runs_per_world > 1 or self._engine.purpose or self.count == 1:
            return worlds.cascade_variance(self.margins)
        pairs = RunSeries(self._engine.part("pairs"), self._voters)
        pairs._simulator.runs_per_world = 2
        self._engine.reporter.start("Parting ballots from cascade")
        pairs.extend(2 * max(8, self.count // 12))
        assert pairs._worlds
        return pairs._worlds.cascade_variance(pairs.margins)

    def outcome(self) -> Outcome:
        """It shares the voters' counts with this series, so make no more runs afterwards."""
        scenario = self._engine.scenario
        (margin_before, before, _), margins = self._before(), self.margins
        margins.flags.writeable = False
        margin, margin_se, mov = self._margin_and_mov()
        reached, moved = (
            VoterChances(scenario.network.labels, counts, self.count) for counts in self._simulator.counts()
        )
        changes = self._score_changes()[-1].tolist()
        wins = float(self._sums[2, -1] / self.count)
        win_error = math.sqrt(wins * (1 - wins) / (self.count - 1 or math.nan))
        outcome = Outcome(
            runs=self.count,
            active=float(self._totals[-1, -1] / self.count),
            scores_before=before,
            scores={name: before[name] + change for name, change in zip(before, changes, strict=True)},
            margin_before=margin_before,
            margin=margin,
            margin_se=margin_se,
            mov=mov,
            win_probability=wins,
            tie_probability=float(self._sums[3, -1] / self.count),
            margins=margins,
            reached=reached,
            moved=moved,
            win_probability_before=float(self._engine.wins_unaided),
            mov_se=margin_se,
            win_probability_se=win_error,
            win_change_se=win_error,
            margin_sd=standard_error(margins) * math.sqrt(self.count),
            **self.seats.figures(),
            **(self._breakdown.figures(self.count, self._voters, reached, moved) if self._breakdown else {}),
        )
        if self._worlds:
            return self._worlds.outcome(outcome, self._cascade_variance(self._worlds), self.unseen_error)
        return outcome

    def steps(self) -> tuple[Step, ...]:
        scenario, trades = self._engine.scenario, self._trades
        deviations, squares, wins, ties = self._sums / self.count
        margins = self._first_margins + deviations
        errors = np.sqrt(np.maximum(squares - deviations**2, 0) / (self.count - 1 or math.nan))
        errors = np.hypot(errors, self.unseen_error)
        margins[-1], errors[-1], _ = self._margin_and_mov()  # To the last digit as in the outcome.
        changes, (margin_before, before, seats_before) = self._score_changes(), self._before()
        values = changes[:, trades.target] if self._curve == "score" else margins - margin_before
        gains, (seats, seat_errors) = np.abs(np.diff(values, prepend=0)), self.seats.by_step()
        if self._curve == "seats":  # A seed can backfire.
            held = trades.direction * (seats[:, trades.target] - seats_before[scenario.target])
            gains = np.diff(held, prepend=0) + 0.0
        scores = (changes + list(before.values())).tolist()
        figures = np.column_stack([gains, margins, errors, wins, ties, self._totals[:, -1] / self.count])
        steps = tuple(
            Step(
                seed,
                *figures[step].tolist(),
                scores=dict(zip(before, scores[step], strict=True)),  # type: ignore[misc]
                seats=dict(zip(before, seats[step].tolist(), strict=True)),
                seats_se=float(seat_errors[step]),
            )
            for step, seed in enumerate(self._seeds)
        )
        return self._worlds.steps(steps, self.margins, self.unseen_error) if self._worlds else steps


def affordable_runs(engine: Engine, seeds: Voters, effort: float = 1) -> int:
    """How many runs of these seeds take about `effort` tenths of a second, within sensible limits."""
    trial = RunSeries(engine, seeds)
    trial.extend(4)
    return max(
        _FEWEST_JUDGING_RUNS,
        min(_MOST_JUDGING_RUNS, int(effort * _JUDGING_WORK) * trial.count // (trial.work + 1)),
    )
