"""Finds a network's communities, the same ones on every machine."""

import numpy as np
from numpy.typing import NDArray

from ltrc.kernels.adjacency import owners
from ltrc.kernels.communities import merge_units
from ltrc.kernels.grouping import group_by
from ltrc.kernels.team import Team
from ltrc.model.network import Network

_MOST_LEVELS = 6
_MOST_SWEEPS = 8
_FEWEST_LEVELS = 3
_ARC_VISITS = 10_000_000  # Large networks get fewer sweeps and levels; the first do most of the work.


def find_communities(network: Network, team: Team) -> NDArray[np.int32]:
    """Each voter's community, numbered from 0, by the Louvain method without directions or weights."""
    voters = np.arange(network.voters, dtype=np.int32)
    if not network.arcs:
        return voters
    inward = network.starts, network.sources
    outward = group_by(network.sources, network.voters, owners(network.starts, team), None, team)[:2]
    passes = max(1, _ARC_VISITS // network.arcs)
    sweeps, levels = min(passes, _MOST_SWEEPS), min(max(passes, _FEWEST_LEVELS), _MOST_LEVELS)
    units, count = voters, network.voters
    for _ in range(levels):
        members = group_by(units, count, voters, None, team)[:2]
        homes = merge_units(inward, outward, members, units, sweeps, team)
        numbers = np.cumsum(np.bincount(homes) > 0, dtype=np.int32)
        units, count, before = numbers[homes] - 1, int(numbers[-1]), count
        if count > 0.9 * before:
            break
    return units
