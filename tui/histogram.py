"""The margins of many runs, in few enough bins to store."""

import math
from dataclasses import dataclass
from typing import Self

import numpy as np
from numpy.typing import NDArray

_MOST_BINS = 240


@dataclass(frozen=True)
class Histogram:
    """`counts[i]` runs have a margin above (first + i - 1) * width, and up to (first + i) * width.

    So zero is always an edge, and no bin mixes wins with ties or losses.
    """

    first: int
    width: float
    counts: tuple[int, ...]

    @classmethod
    def of(cls, margins: NDArray[np.float64]) -> Self:
        values, counts = np.unique(margins, return_counts=True)
        # Margins lie on a lattice. Bins that are no multiple of its step would draw a comb.
        step = float(np.diff(values).min()) if len(values) > 1 else min(1.0, abs(float(values[0]))) or 1.0
        width = step * max(1, math.ceil((values[-1] - values[0]) / step / _MOST_BINS))
        bins = np.ceil(np.round(values / width, 6))
        bins = np.where(values > 0, np.maximum(bins, 1), bins).astype(np.int64)
        return cls(int(bins[0]), width, tuple(np.bincount(bins - bins[0], counts).astype(int).tolist()))

    def fitted(self, most: int) -> "Histogram":
        """With neighbouring bins merged until there are at most `most`, or the two around zero."""
        last = self.first + len(self.counts) - 1
        factor = 1
        while -(-last // factor) + (-self.first // factor) >= max(most, 2):
            factor += 1
        first = -(-self.first // factor)
        merged = [0] * (-(-last // factor) - first + 1)
        for place, count in enumerate(self.counts, self.first):
            merged[-(-place // factor) - first] += count
        return Histogram(first, self.width * factor, tuple(merged))
