import numpy as np
from numpy.typing import NDArray

class Ballots:
    def __init__(
        self,
        *,
        rankings: NDArray[np.uint16],
        rooms: NDArray[np.uint16],
        alphas: NDArray[np.float64],
        cuts_within: NDArray[np.int32],
        columns: NDArray[np.int32],
        drops: NDArray[np.int64],
        leads: NDArray[np.int64],
        limb_values: NDArray[np.float64],
        limb_bits: int,
        target: int,
        direction: int,
        furthest: int,
    ) -> None: ...
    @property
    def margin_before(self) -> float: ...
    def mix_rivals(
        self, voters: NDArray[np.int32], shares: NDArray[np.float64], mixture: NDArray[np.float64]
    ) -> NDArray[np.float64]: ...
    def split_by_rival(
        self, voters: NDArray[np.int32], shares: NDArray[np.float64], amounts: NDArray[np.float64]
    ) -> NDArray[np.float64]: ...
