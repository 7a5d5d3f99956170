"""Synthetic networks as arrays of arcs, and the special case that the peers solve."""

from pathlib import Path

import numpy as np
from numpy.typing import NDArray

import ltrc

Arcs = NDArray[np.int32]


def power_law(voters: int, degree: int = 10) -> Arcs:
    """A directed Chung-Lu graph with out-exponent 2.5 and in-exponent 2.1. A few arcs repeat."""
    chance = np.random.default_rng(0)
    arcs = np.empty((voters * degree, 2), np.int32)
    for column, exponent in enumerate((2.5, 2.1)):
        # The rank r of an end has density (r + 10)^(-1 / (exponent - 1)); this inverts its integral.
        power = 1 - 1 / (exponent - 1)
        names = chance.permutation(voters)
        for block in np.array_split(arcs[:, column], degree):
            ranks = chance.uniform(10**power, (voters + 10) ** power, len(block)) ** (1 / power) - 10
            block[:] = names[ranks.astype(int).clip(0, voters - 1)]
    return arcs


def ring(voters: int) -> Arcs:
    """Directed, so that every walk goes all the way round."""
    return np.column_stack([np.arange(voters), np.roll(np.arange(voters), 1)]).astype(np.int32)


def grid(side: int) -> Arcs:
    """A torus whose arcs point right and down, so that walks go far before they meet themselves."""
    cells = np.arange(side * side, dtype=np.int32).reshape(side, side)
    return np.concatenate([np.dstack([cells, np.roll(cells, 1, axis)]).reshape(-1, 2) for axis in (0, 1)])


def hub(spokes: int) -> Arcs:
    """Everyone sways voter 0, who sways everyone."""
    inwards = np.column_stack([np.arange(1, spokes + 1), np.zeros(spokes)]).astype(np.int32)
    return np.concatenate([inwards, inwards[:, ::-1]])


def clique(voters: int) -> Arcs:
    """Every fan has a strand for every other voter."""
    return np.argwhere(~np.eye(voters, dtype=bool)).astype(np.int32)


def write_arcs(path: Path, arcs: Arcs, header: str = "") -> None:
    with path.open("w") as file:
        file.write(header)
        for block in np.array_split(arcs, 1 + len(arcs) // 1_000_000):
            file.write("%d %d\n" * len(block) % tuple(block.ravel().tolist()))


def arcs_of(network: ltrc.Network) -> Arcs:
    """As voters' positions, in order of the source."""
    targets = np.repeat(np.arange(network.voters, dtype=np.int32), np.diff(network.starts))
    return np.column_stack([network.sources, targets])[np.argsort(network.sources, kind="stable")]


def weights_by_source(network: ltrc.Network) -> NDArray[np.float64]:
    """In the order of `arcs_of`."""
    return network.weights[np.argsort(network.sources, kind="stable")]


def influence_maximisation(network: ltrc.Network, process: str = "ldr") -> ltrc.Scenario:
    """Everyone prefers the rival and moves when reached, so the score gain is the spread."""
    profile = ltrc.Profile(network.labels, "AB", np.tile(np.array([1, 0], np.uint16), (network.voters, 1)))
    return ltrc.Scenario(network, profile, target="A", process=process)


def top_degree(network: ltrc.Network, count: int) -> NDArray[np.int32]:
    degrees = np.bincount(network.sources, minlength=network.voters)
    return np.argsort(-degrees, kind="stable")[:count].astype(np.int32)
