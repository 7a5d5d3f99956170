import numpy as np
from numpy.typing import NDArray

from ltrc.kernels.team import Team

class Coverage:
    def __init__(
        self,
        starts: NDArray[np.int64],
        members: NDArray[np.int32],
        voters: int,
        team: Team,
        fan_starts: NDArray[np.int64] | None = None,
    ) -> None:
        """`starts` (walks + 1) index `members`. `fan_starts` (fans + 1) index the walks, up to the last."""

    def gains(self, weights: NDArray[np.uint32]) -> NDArray[np.int64]: ...
    def cover(self, weights: NDArray[np.uint32], voters: NDArray[np.int32]) -> NDArray[np.int64]: ...
    def greedy(
        self, weights: NDArray[np.uint32], budget: int
    ) -> tuple[NDArray[np.int32], NDArray[np.int64]]: ...
    def lone_gains(self, weights: NDArray[np.uint32]) -> NDArray[np.int64]: ...
    def price(
        self, weights: NDArray[np.uint32], amounts: NDArray[np.float32], steepness: float
    ) -> tuple[int, NDArray[np.int64]]: ...
