"""The largest entries of an array, with ties broken the same way on every machine."""

from typing import Any

import numpy as np
from numpy.typing import NDArray


def largest(values: NDArray[Any], count: int) -> NDArray[np.int32]:
    """The positions of the `count` largest values, largest first; ties go to the lower position."""
    chosen = np.arange(len(values) if count else 0)
    if 0 < count < len(values):
        least = np.partition(values, -count)[-count]
        above = np.flatnonzero(values > least)
        chosen = np.concatenate([above, np.flatnonzero(values == least)[: count - len(above)]])
    return chosen[np.argsort(-values[chosen], kind="stable")].astype(np.int32)
