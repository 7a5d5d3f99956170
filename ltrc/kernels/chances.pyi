import numpy as np
from numpy.typing import NDArray

from ltrc.kernels.team import Team

class Chances:
    def __init__(
        self,
        starts: NDArray[np.int64],
        sources: NDArray[np.int32],
        weights: NDArray[np.float64] | None,
        team: Team,
        outwards: bool,
    ) -> None: ...
    @property
    def voters(self) -> int: ...
