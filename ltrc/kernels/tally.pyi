import numpy as np
from numpy.typing import NDArray

METHODS: tuple[str, ...]

class Tally:
    def __init__(
        self,
        *,
        method: str,
        candidates: int,
        target: int,
        loser: int,
        seats: NDArray[np.int64],
        homes: NDArray[np.int32],
        starts: NDArray[np.int64],
        cells: NDArray[np.int64],
        least: NDArray[np.int64] | None = None,
        trades: NDArray[np.int64] | None = None,
        marked: NDArray[np.uint16] | None = None,
        first_families: NDArray[np.int64] | None = None,
        families: NDArray[np.int32] | None = None,
        orders: NDArray[np.uint16] | None = None,
    ) -> None: ...
    @property
    def won(self) -> NDArray[np.int32]: ...
    def stages(self) -> list[tuple[NDArray[np.float64], NDArray[np.int32], int]]: ...
