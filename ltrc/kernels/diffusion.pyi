import numpy as np
from numpy.typing import NDArray

from ltrc.kernels.arcs import OutArcs
from ltrc.kernels.chances import Chances
from ltrc.kernels.ranks import Ballots
from ltrc.kernels.tally import Tally
from ltrc.kernels.team import Team
from ltrc.kernels.worlds import Worlds

MOST_RUNS_AT_ONCE: int
MOST_CACHED_VOTERS: int

class Simulator:
    runs_per_world: int
    def __init__(
        self,
        arcs: OutArcs | Chances,
        ballots: Ballots,
        seeds: NDArray[np.int32],
        monitored: NDArray[np.int32],
        stepwise: bool,
        dice: bool,
        key: int,
        team: Team,
        thresholds: NDArray[np.uint32] | None = None,
        tally: Tally | None = None,
        worlds: Worlds | None = None,
    ) -> None: ...
    def run(self, first: int, count: int) -> tuple[NDArray[np.float64], NDArray[np.int64]]: ...
    def keep_books(
        self,
        groups: NDArray[np.uint16] | None,
        group_count: int,
        moves: NDArray[np.int64] | None,
        passed: NDArray[np.int64],
        standing: NDArray[np.int64] | None,
    ) -> None: ...
    def counts(self) -> tuple[NDArray[np.int64], NDArray[np.int64]]: ...
    def seats(self) -> NDArray[np.int64]: ...
    def districts(self) -> tuple[NDArray[np.int64], NDArray[np.int64], NDArray[np.int64]]: ...
    @property
    def held(self) -> NDArray[np.int32] | None: ...
    @property
    def standing(self) -> tuple[NDArray[np.float64], NDArray[np.int32], NDArray[np.int64]]: ...
    @property
    def work(self) -> int: ...
