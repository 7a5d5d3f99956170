"""The seats in a series of runs."""

import math
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ltrc.analysis.engine import Engine
from ltrc.analysis.results import District
from ltrc.kernels.diffusion import Simulator


class SeatSums:
    def __init__(self, engine: Engine, simulator: Simulator, steps: int) -> None:
        self._count, self._simulator, self._target = engine.count, simulator, engine.trades.target
        self._names, self._scenario = engine.scenario.profile.candidates, engine.scenario
        self._held: list[NDArray[np.int32]] = []
        self._squares = np.zeros(steps)
        self._runs = 0

    def add(self, margins: NDArray[np.float64]) -> None:
        """Take in the simulator's latest runs."""
        self._runs += len(margins)
        if (held := self._simulator.held) is None:
            self._held.append(np.column_stack([margins[:, -1] > 0, margins[:, -1] <= 0]).astype(np.int32))
        else:
            self._held.append(held[:, -1].copy())
            self._squares += np.square(held[..., 0], dtype=np.int64).sum(axis=0)

    @property
    def held(self) -> NDArray[np.int32]:
        """By run, after the last seed: the target's seats and its best rival's."""
        return np.concatenate(self._held)

    def by_step(self) -> tuple[NDArray[np.float64], NDArray[np.float64]]:
        """The mean seats of each candidate, and the standard error of the target's."""
        means = self._simulator.seats() / self._runs
        own = means[:, self._target]
        return means, self._errors(own, own if self._count.is_plain else self._squares / self._runs)

    def _errors(self, means: NDArray[np.float64], squares: NDArray[np.float64]) -> NDArray[np.float64]:
        return np.asarray(np.sqrt(np.maximum(squares - means**2, 0) / (self._runs - 1 or math.nan)))

    def figures(self) -> dict[str, Any]:
        """The fields of an `Outcome`."""
        count, before, means = self._count, self._scenario.seats_before, self.by_step()[0][-1]
        own = self.held[:, 0].copy()
        own.flags.writeable = False
        errors, districts = self._errors(means, means), []
        if not count.is_plain:
            squares, shifts, changes = (sums / self._runs for sums in self._simulator.districts())
            errors, won = self._errors(shifts.sum(axis=0), squares), count.won
            districts = [
                District(
                    name, self._named(won[one]), self._named(won[one] + shifts[one]), float(changes[one])
                )
                for one, name in enumerate(count.districts)
            ]
        gains = (own - before[self._scenario.target]) * (1 if count.helps else -1)
        return {
            "seats_before": before,
            "seats": self._named(means),
            "seats_se": self._named(errors),
            "seat_distribution": tuple(
                (np.bincount(own, minlength=count.attainable + 1) / len(own)).tolist()
            ),
            "backfire_probability": float((gains < 0).mean()),
            "districts": tuple(districts),
            "target_seats": own,
        }

    def _named(self, figures: NDArray[Any]) -> dict[str, Any]:
        return dict(zip(self._names, figures.tolist(), strict=True))
