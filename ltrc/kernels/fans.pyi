import numpy as np
from numpy.typing import NDArray

from ltrc.kernels.arcs import InArcs
from ltrc.kernels.pool import Pool
from ltrc.kernels.ranks import Ballots
from ltrc.kernels.team import Team

FULL_SIZE: int
STRAND_WORK: int
VALUE_UNIT: int

class FanTracer:
    def __init__(
        self,
        arcs: InArcs,
        weights: NDArray[np.float64] | None,
        key: int,
        roots: NDArray[np.int32],
        numbers: NDArray[np.int32],
        monitored: NDArray[np.int32],
        team: Team,
    ) -> None:
        """`weights` are by in-arc, or None if equal. `roots` and `numbers` are by fan."""

    @property
    def work(self) -> int: ...
    @property
    def degrees(self) -> NDArray[np.int64]:
        """By fan: its root's in-arcs."""

    def draw_cuts(
        self, ballots: Ballots, shares: NDArray[np.float64], chances: NDArray[np.float64]
    ) -> tuple[NDArray[np.float64], NDArray[np.uint16]]:
        """`shares` and `chances` are by room and cut, and the results by fan."""

    def values(
        self, chances: NDArray[np.float64], seeds: NDArray[np.int32], limit: int
    ) -> NDArray[np.float64] | None:
        """`chances`, above 0 and at most 1, and the result are by fan."""

    def strands(
        self, chances: NDArray[np.float64], limit: int
    ) -> tuple[Pool, NDArray[np.int64], NDArray[np.uint32]] | None:
        """The strands, where each fan's numbers start (fans + 1), and the sizes by number."""
