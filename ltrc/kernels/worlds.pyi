import numpy as np
from numpy.typing import NDArray

from ltrc.kernels.lottery import Lottery

class Worlds:
    def __init__(
        self, lottery: Lottery, votes: NDArray[np.uint8], scores: NDArray[np.int64], key: int
    ) -> None: ...
