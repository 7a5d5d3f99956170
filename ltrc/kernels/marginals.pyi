import numpy as np
from numpy.typing import NDArray

from ltrc.kernels.arcs import OutArcs
from ltrc.kernels.chances import Chances
from ltrc.kernels.ranks import Ballots
from ltrc.kernels.team import Team

class Marginals:
    def __init__(
        self,
        arcs: OutArcs | Chances,
        ballots: Ballots,
        points: NDArray[np.int64],
        monitored: NDArray[np.int32],
        runs: int,
        key: int,
        team: Team,
    ) -> None: ...
    def gains(self, seeds: NDArray[np.int32], candidates: NDArray[np.int32]) -> NDArray[np.int64]: ...
