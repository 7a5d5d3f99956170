import numpy as np
from numpy.typing import NDArray

from ltrc.kernels.arcs import InArcs
from ltrc.kernels.pool import Pool
from ltrc.kernels.team import Team

WALK_BYTES: int
ENTRY_BYTES: int

def sample_walks(
    arcs: InArcs,
    cumulative: NDArray[np.float64],
    count: int,
    key: int,
    memory: int,
    team: Team,
    *,
    influenced: bool,
    monitored: NDArray[np.int32],
    seeds: NDArray[np.int32] | None = None,
    paths: bool = True,
    echoing: NDArray[np.uint8] | None = None,
) -> Pool | None:
    """`cumulative` and `echoing` are by voter. `monitored` and `seeds` list voters."""
