"""The score gain of given seeds by walks, whose variance is bounded however rare and large a cascade is."""

import math
from dataclasses import replace

import numpy as np

from ltrc.analysis.engine import Engine, Voters
from ltrc.analysis.walks.sampler import Sampler
from ltrc.model.choices import DEFAULT_MEMORY
from ltrc.progress import Reporter

_SAMPLES = 16  # Stratified walks vary less than independent ones, so the error is taken between samples.
_FASTEST_GROWTH = 32
_UNSEEN_WALKS = 2  # Samples that all agree still say little about an event this rare.


class GainEstimate:
    """The expected score gain lies from `low` to `high`, give or take the standard error `error`."""

    def __init__(self, engine: Engine, seeds: Voters) -> None:
        silent = replace(engine, reporter=Reporter(cancel=engine.reporter.cancel), notices=[])
        self._sampler, self._seeds = Sampler(silent, DEFAULT_MEMORY), seeds
        self._count = self._steps = 0
        self.low = self.high = 0.0
        self.error = math.inf if self._sampler.potential and len(seeds) else 0.0

    def refine(self, error: float, steps: int) -> None:
        """Draw ever larger samples until `error` is met, or the next would take more than `steps` steps."""
        while self.error > error:
            growth = min(_FASTEST_GROWTH, steps / max(self._steps, 1))
            if growth < 2:
                return
            if self.error < error * math.sqrt(growth):
                growth = max(2, 1.2 * (self.error / error) ** 2)
            self._draw(max(1, int(self._count * growth)))

    def distance(self, gain: float) -> float:
        return max(self.low - gain, gain - self.high, 0.0)

    def _draw(self, count: int) -> None:
        sampler = self._sampler
        samples = [sampler.gain(self._seeds, count, "estimate", count, n) for n in range(_SAMPLES)]
        gains = np.array([sample.total for sample in samples]) * (sampler.potential / count)
        self._count, self._steps = count, sum(sample.steps for sample in samples)
        self.low = float(gains.mean())
        walk = sampler.potential / (_SAMPLES * count)
        self.high = self.low + walk * sum(sample.unfinished for sample in samples)
        self.error = math.hypot(gains.std(ddof=1) / math.sqrt(_SAMPLES), _UNSEEN_WALKS * walk)
