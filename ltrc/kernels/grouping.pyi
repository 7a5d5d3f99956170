from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray

from ltrc.kernels.team import Team

_Narrow = TypeVar("_Narrow", bound=NDArray[Any] | None)
_Wide = TypeVar("_Wide", bound=NDArray[Any] | None)

def group_by(
    keys: NDArray[np.int32], groups: int, narrow: _Narrow, wide: _Wide, team: Team, padding: int = 0
) -> tuple[NDArray[np.int64], _Narrow, _Wide]: ...
