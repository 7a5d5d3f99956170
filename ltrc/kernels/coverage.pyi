import numpy as np
from numpy.typing import NDArray

from ltrc.kernels.team import Team

class Coverage:
    def __init__(
        self, starts: NDArray[np.int64], members: NDArray[np.int32], voters: int, team: Team
    ) -> None: ...
    def gains(self, weights: NDArray[np.uint32]) -> NDArray[np.int64]: ...
    def cover(self, weights: NDArray[np.uint32], voters: NDArray[np.int32]) -> NDArray[np.int64]: ...
    def greedy(
        self, weights: NDArray[np.uint32], budget: int
    ) -> tuple[NDArray[np.int32], NDArray[np.int64]]: ...
    def price(
        self, weights: NDArray[np.uint32], amounts: NDArray[np.float32], steepness: float
    ) -> tuple[int, NDArray[np.int64]]: ...
