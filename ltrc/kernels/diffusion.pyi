import numpy as np
from numpy.typing import NDArray

from ltrc.kernels.arcs import OutArcs
from ltrc.kernels.ranks import Ballots
from ltrc.kernels.team import Team

INSTRUCTION_SETS: tuple[str, ...]
MOST_RUNS_AT_ONCE: int
MOST_CACHED_VOTERS: int

def instruction_set() -> str: ...

class Simulator:
    def __init__(
        self,
        arcs: OutArcs,
        ballots: Ballots,
        seeds: NDArray[np.int32],
        monitored: NDArray[np.int32],
        stepwise: bool,
        dice: bool,
        key: int,
        team: Team,
        thresholds: NDArray[np.uint32] | None = None,
    ) -> None: ...
    def run(self, first: int, count: int) -> tuple[NDArray[np.float64], NDArray[np.int64]]: ...
    def counts(self) -> tuple[NDArray[np.int64], NDArray[np.int64]]: ...
    @property
    def work(self) -> int: ...
