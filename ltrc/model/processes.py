"""The processes: how influence spreads, how far a voter then moves, and how a gain is sampled."""

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ltrc.errors import InputError
from ltrc.kernels.diffusion import Simulator
from ltrc.kernels.fans import FanTracer
from ltrc.kernels.marginals import Marginals
from ltrc.kernels.pool import Pool
from ltrc.kernels.reachable import sample_sets
from ltrc.kernels.routes import Routes
from ltrc.kernels.team import Team
from ltrc.kernels.walks import sample_walks
from ltrc.model.arc_tables import chances, has_cycle, in_arcs, out_arcs
from ltrc.model.limits import MOST_CANDIDATES
from ltrc.model.network import Network, excess_weight


class Process:
    """Threshold diffusion. Each method gives a kernel, with the arguments that the process settles."""

    rolls_dice: bool
    """Whether each active voter rolls for its move, seeds too. Otherwise the weight received decides."""

    furthest = MOST_CANDIDATES
    """The most places that one voter moves the target."""

    def check(self, network: Network) -> list[str]:
        """Refuse a network that the process is not defined on, or return notices about it."""
        if excess := excess_weight(network):
            constant = network.weighting.startswith("constant")
            remedy = "a smaller constant" if constant else "`weights='normalize'`"
            raise InputError(
                f"{excess}, and under a threshold process may sum to at most 1. "
                f"Use `process='ic'`, or {remedy}.",
                "weights",
            )
        return []

    def simulator(self, network: Network, team: Team) -> Callable[..., Simulator]:
        return partial(Simulator, out_arcs(network, team), dice=self.rolls_dice)

    def marginals(self, network: Network, team: Team) -> Callable[..., Marginals]:
        return partial(Marginals, out_arcs(network, team, live=self.rolls_dice))

    def sampler(self, network: Network, team: Team) -> Callable[..., Pool | None]:
        return partial(sample_walks, in_arcs(network, team), influenced=not self.rolls_dice)

    def routes(self, network: Network, team: Team) -> Callable[..., Routes] | None:
        """What finds the arcs within samples. None where each sample is a path."""
        return None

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


class IndependentCascade(Process):
    """Each arc is live on its own. Reverse-reachable sets take the place of walks."""

    rolls_dice = True
    furthest = 1

    def check(self, network: Network) -> list[str]:
        if network._reading is None or not network._reading.scaled_probabilities:
            return []
        return [
            "The weights all lie from 0 to 1, and ic needs no normalising. "
            "To take them as they stand, use `weights='probability'`."
        ]

    def simulator(self, network: Network, team: Team) -> Callable[..., Simulator]:
        return partial(Simulator, chances(network, team, outwards=True), dice=True)

    def marginals(self, network: Network, team: Team) -> Callable[..., Marginals]:
        return partial(Marginals, chances(network, team, outwards=True))

    def sampler(self, network: Network, team: Team) -> Callable[..., Pool | None]:
        arcs = chances(network, team, outwards=False)

        def sample(*arguments: Any, paths: bool, echoing: None, **voters: Any) -> Pool | None:
            """Sets have no echo, and those that are only searched for seeds are always left empty."""
            return sample_sets(arcs, *arguments, **voters)

        return sample

    def routes(self, network: Network, team: Team) -> Callable[..., Routes]:
        return partial(Routes, chances(network, team, outwards=False))


BY_NAME: dict[str, Process] = {
    "ltr": LinearThresholdRanking(),
    "ldr": LiveEdgeDiceRoll(),
    "ic": IndependentCascade(),
}
