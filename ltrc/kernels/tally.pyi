import numpy as np
from numpy.typing import NDArray

METHODS: tuple[str, ...]

class Tally:
    def __init__(
        self,
        *,
        method: str,
        target: int,
        loser: int,
        seats: NDArray[np.int64],
        residents: NDArray[np.int32],
        first_residents: NDArray[np.int64],
        rankings: NDArray[np.uint16],
        marked: NDArray[np.uint16] | None,
        scores: NDArray[np.int64],
        least: NDArray[np.int64],
        trades: NDArray[np.int64],
    ) -> None: ...
    @property
    def won(self) -> NDArray[np.int32]: ...
    def stages(self) -> list[tuple[NDArray[np.float64], NDArray[np.int32], int]]: ...
