import numpy as np
from numpy.typing import NDArray

from ltrc.kernels.chances import Chances
from ltrc.kernels.pool import Pool
from ltrc.kernels.team import Team

def sample_sets(
    arcs: Chances,
    cumulative: NDArray[np.float64],
    count: int,
    key: int,
    memory: int,
    team: Team,
    *,
    monitored: NDArray[np.int32],
    seeds: NDArray[np.int32] | None = None,
) -> Pool | None: ...
