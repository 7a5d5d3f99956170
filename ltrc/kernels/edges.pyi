import numpy as np
from numpy.typing import NDArray

from ltrc.kernels.team import Team

def count_lines(text: bytes) -> int: ...

class RowParser:
    rows: int
    marked: int
    def __init__(
        self,
        team: Team,
        separator: str,
        columns: tuple[int, ...],
        fewest: int,
        most: int,
        thousands: str = ...,
        key: bytes = ...,
        hashtags: bool = ...,
        last_voter: int = ...,
        slice_bytes: int = ...,
        values: str = ...,
    ) -> None: ...
    def parse(self, block: bytes) -> tuple[str, int] | None: ...
    def finish(
        self,
    ) -> tuple[
        NDArray[np.int32],
        NDArray[np.int32],
        NDArray[np.float64] | None,
        NDArray[np.bool_] | None,
        NDArray[np.int64],
        bytes,
    ]: ...
