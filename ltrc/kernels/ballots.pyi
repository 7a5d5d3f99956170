import numpy as np
from numpy.typing import NDArray

from ltrc.kernels.team import Team

def complete(
    table: NDArray[np.uint16], patterns: NDArray[np.int32], key: int, team: Team
) -> NDArray[np.uint16]: ...
def mallows(
    centres: NDArray[np.uint16], patterns: NDArray[np.int32], phi: float, key: int, team: Team
) -> NDArray[np.uint16]: ...
def first_improper(rankings: NDArray[np.uint16]) -> int: ...
