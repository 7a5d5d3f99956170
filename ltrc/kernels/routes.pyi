import numpy as np
from numpy.typing import NDArray

from ltrc.kernels.chances import Chances
from ltrc.kernels.team import Team

class Routes:
    def __init__(
        self, arcs: Chances, starts: NDArray[np.int64], members: NDArray[np.int32], key: int, team: Team
    ) -> None: ...
