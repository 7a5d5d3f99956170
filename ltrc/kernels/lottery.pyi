import numpy as np
from numpy.typing import NDArray

class Lottery:
    def __init__(
        self,
        *,
        voters: int,
        size: int,
        rows: int,
        patterns: NDArray[np.int32] | None = None,
        orders: NDArray[np.uint16] | None = None,
        ties: NDArray[np.uint16] | None = None,
        marks: NDArray[np.uint16] | None = None,
        cast: NDArray[np.int64] | None = None,
        reach: NDArray[np.float64] | None = None,
        camps: NDArray[np.int32] | None = None,
        shares: NDArray[np.float64] | None = None,
        people: NDArray[np.float64] | None = None,
        menu: NDArray[np.uint16] | None = None,
        odds: NDArray[np.float64] | None = None,
    ) -> None: ...
    def rankings(self, key: int) -> NDArray[np.uint16]: ...
