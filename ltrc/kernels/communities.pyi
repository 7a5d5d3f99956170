from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from ltrc.kernels.team import Team

_Rows: TypeAlias = tuple[NDArray[np.int64], NDArray[np.int32]]

def merge_units(
    inward: _Rows, outward: _Rows, members: _Rows, units: NDArray[np.int32], sweeps: int, team: Team
) -> NDArray[np.int32]: ...
