import numpy as np
from numpy.typing import NDArray

from ltrc.kernels.team import Team

class OutArcs:
    def __init__(
        self,
        starts: NDArray[np.int64],
        sources: NDArray[np.int32],
        weights: NDArray[np.float64] | None,
        team: Team,
        live: bool = False,
    ) -> None: ...
    @property
    def degrees(self) -> NDArray[np.int64]: ...

class InArcs:
    def __init__(
        self,
        starts: NDArray[np.int64],
        sources: NDArray[np.int32],
        weights: NDArray[np.float64] | None,
        team: Team,
    ) -> None: ...
    @property
    def total_weights(self) -> NDArray[np.float64]: ...

def has_cycle(
    starts: NDArray[np.int64], sources: NDArray[np.int32], weights: NDArray[np.float64] | None
) -> bool: ...
