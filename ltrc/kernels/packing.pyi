import numpy as np
from numpy.typing import NDArray

from ltrc.kernels.team import Team

class Packing:
    def __init__(
        self,
        starts: NDArray[np.int64],
        members: NDArray[np.int32],
        homes: NDArray[np.int32],
        voters: int,
        offsets: NDArray[np.int64],
        team: Team,
    ) -> None: ...
    def use(self, values: NDArray[np.int32]) -> None: ...
    def change(self, voter: int, step: int) -> None: ...
    def best(
        self, allowed: NDArray[np.uint8], left: int, hopes: NDArray[np.float64]
    ) -> tuple[NDArray[np.float32], int]: ...
    @property
    def value(self) -> int: ...
    @property
    def work(self) -> int: ...
