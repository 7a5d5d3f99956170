"""Orders of voters that ignore the election: out-degree, PageRank and chance."""

from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from ltrc.analysis.engine import Engine, Voters
from ltrc.analysis.ordering import largest
from ltrc.analysis.request import Request
from ltrc.kernels.adjacency import row_sums
from ltrc.kernels.streams import uniforms
from ltrc.model.arc_tables import in_arcs, out_arcs
from ltrc.model.network import excess_weight

_DAMPING = 0.85
_TOLERANCE = 1e-7
_ARCS_AT_ONCE = 1 << 23


def baseline(engine: Engine, request: Request, method: str) -> Voters:
    if method == "degree":
        merits = out_arcs(engine.scenario.network, engine.team()).degrees.astype(np.float64)
    elif method == "pagerank":
        merits = pagerank(engine)
    else:
        merits = uniforms(engine.key("random voters"), engine.scenario.network.voters)
    eligible = np.flatnonzero(request.eligible(engine)).astype(np.int32)
    return np.concatenate([request.pinned, eligible[largest(merits[eligible], request.free)]])


def pagerank(engine: Engine) -> NDArray[np.float64]:
    """Weighted PageRank on the reversed arcs: a voter hands its rank to those who sway it."""
    network = engine.scenario.network
    voters, degrees = network.voters, np.diff(network.starts)
    if excess_weight(network):
        totals = row_sums(network.starts, network.weights)
    else:
        totals = in_arcs(network, engine.team()).total_weights
    divisors = np.where(totals > 0, degrees if network.equal_shares else totals, np.inf)
    # Blocks of voters keep the temporary arrays small, and let a cancel through.
    edges = [0, *np.searchsorted(network.starts, range(_ARCS_AT_ONCE, network.arcs, _ARCS_AT_ONCE)), voters]
    ranks, change = np.full(voters, 1 / voters), 1.0
    engine.reporter.start("Computing PageRank")
    while change > _TOLERANCE:
        shares, handed = ranks / divisors, np.zeros(voters)
        for first, last in pairwise(edges):
            engine.reporter.check()
            arcs = slice(network.starts[first], network.starts[last])
            flows = np.repeat(shares[first:last], degrees[first:last])
            if not network.equal_shares:
                flows *= network.weights[arcs]
            handed += np.bincount(network.sources[arcs], flows, voters)
        following = _DAMPING * handed + (1 - _DAMPING * handed.sum()) / voters
        ranks, change = following, np.abs(following - ranks).sum()
    return ranks
