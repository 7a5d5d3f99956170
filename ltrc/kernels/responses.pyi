import numpy as np
from numpy.typing import NDArray

from ltrc.kernels.ranks import Ballots
from ltrc.kernels.tally import Tally
from ltrc.kernels.team import Team
from ltrc.kernels.worlds import Worlds

def district_responses(
    tally: Tally,
    ballots: Ballots,
    order: NDArray[np.int32],
    stops: NDArray[np.int64],
    rival: int,
    runs: int,
    key: int,
    team: Team,
    worlds: Worlds | None,
) -> tuple[NDArray[np.int64], int]: ...
