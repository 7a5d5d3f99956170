"""The count of one scenario."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray


@dataclass(frozen=True)
class Count:
    """The highest score wins. `helps` says whether the campaign is for the target or against it."""

    helps: bool

    def verdicts(self, margins: NDArray[np.float64]) -> tuple[NDArray[np.bool_], NDArray[np.bool_]]:
        """By run: whether the target won, and whether it tied."""
        return margins > 0, margins == 0

    def successes(self, wins: NDArray[np.float64], runs: int) -> NDArray[np.float64]:
        """The share of runs in which the campaign got its way, from the number that the target won."""
        return np.asarray((wins if self.helps else runs - wins) / runs)
