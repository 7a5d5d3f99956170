"""The processes: how influence spreads, how far a voter then moves, and how a gain is sampled."""

from collections.abc import Callable
from functools import partial

import numpy as np
from numpy.typing import NDArray

from ltrc.kernels.diffusion import Simulator
from ltrc.kernels.fans import FanTracer
from ltrc.kernels.marginals import Marginals
from ltrc.kernels.pool import Pool
from ltrc.kernels.team import Team
from ltrc.kernels.walks import sample_walks
from ltrc.model.arc_tables import has_cycle, in_arcs, out_arcs
from ltrc.model.network import Network


class Process:
    """Threshold diffusion. Each method gives a kernel, with the arguments that the process settles."""

    rolls_dice: bool
    """Whether each active voter rolls for its move, seeds too. Otherwise the weight received decides."""

    def simulator(self, network: Network, team: Team) -> Callable[..., Simulator]:
        return partial(Simulator, out_arcs(network, team), dice=self.rolls_dice)

    def marginals(self, network: Network, team: Team) -> Callable[..., Marginals]:
        return partial(Marginals, out_arcs(network, team, live=self.rolls_dice))

    def sampler(self, network: Network, team: Team) -> Callable[..., Pool | None]:
        return partial(sample_walks, in_arcs(network, team), influenced=not self.rolls_dice)

    def exposure(self, network: Network, team: Team) -> NDArray[np.float64] | float:
        """The share of each voter's worth that a campaign can win."""
        return 1.0

    def has_echo(self, network: Network) -> bool:
        """Whether influence can come back to a voter and move it further."""
        return False

    def fans(self, network: Network, team: Team) -> Callable[..., FanTracer]:
        """What counts the echo, where there is one."""
        return partial(FanTracer, in_arcs(network, team), None if network.equal_shares else network.weights)


class LiveEdgeDiceRoll(Process):
    rolls_dice = True


class LinearThresholdRanking(Process):
    rolls_dice = False

    def exposure(self, network: Network, team: Team) -> NDArray[np.float64]:
        return in_arcs(network, team).total_weights

    def has_echo(self, network: Network) -> bool:
        return has_cycle(network)


BY_NAME: dict[str, Process] = {"ltr": LinearThresholdRanking(), "ldr": LiveEdgeDiceRoll()}
