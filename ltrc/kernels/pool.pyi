import numpy as np
from numpy.typing import NDArray

from ltrc.kernels.team import Team

class Pool:
    @property
    def voters(self) -> int: ...
    @property
    def walks(self) -> int: ...
    @property
    def entries(self) -> int: ...
    @property
    def steps(self) -> int: ...
    @property
    def returned(self) -> Pool:
        """The walks that `sample_walks` set aside for their echo."""

    def visits(self, team: Team) -> NDArray[np.int32]: ...
    def weighted_visits(self, weights: NDArray[np.uint32]) -> NDArray[np.int64]:
        """By voter. `weights` are by root."""

    def restricted(self, voters: NDArray[np.int32], team: Team) -> Pool: ...
    def arrays(self, team: Team) -> tuple[NDArray[np.int32], NDArray[np.int64], NDArray[np.int32]]: ...
