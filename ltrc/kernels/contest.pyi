import numpy as np
from numpy.typing import NDArray

from ltrc.kernels.routes import Routes
from ltrc.kernels.team import Team

class Contest:
    def __init__(
        self,
        blockers: NDArray[np.int32],
        starts: NDArray[np.int64],
        walks: NDArray[np.int32],
        weights: NDArray[np.uint32],
        voters: int,
        team: Team,
        routes: Routes | None = None,
        entries: NDArray[np.int32] | None = None,
    ) -> None: ...
    def values(self, defences: NDArray[np.int32], budget: int) -> NDArray[np.int64]: ...
    def savings(self, monitors: NDArray[np.int32], budget: int) -> NDArray[np.int64]: ...
    @property
    def work(self) -> int: ...
