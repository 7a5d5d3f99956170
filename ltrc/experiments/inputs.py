"""Everything that a sweep reads from files. It is read once, so that jobs can run on any machine."""

import hashlib
import os
from collections.abc import Hashable
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from ltrc.experiments.plan import Plan
from ltrc.io.seats import read_seats
from ltrc.kernels.adjacency import random_weights
from ltrc.kernels.streams import stream_key
from ltrc.kernels.team import Team
from ltrc.model.network import Network
from ltrc.model.profile import Profile
from ltrc.model.scenario import Scenario
from ltrc.progress import CancelEvent, ProgressCallback
from ltrc.spec.loading import input_files, load_network, load_profile, make_scenario, stage_key
from ltrc.spec.values import Values


@dataclass(frozen=True)
class Source:
    """Where a cell's election is in `Inputs`. `profiles` is empty if its rankings are generated.

    `seats` holds the rows of the cell's file of seats, if it has one.
    """

    network: int
    profiles: tuple[int, ...]
    seats: tuple[tuple[str, int], ...] = ()

    def scenario(self, cell: Values, network: Network, profile: Profile) -> Scenario:
        return make_scenario(cell.changed(seats=self.seats) if self.seats else cell, network, profile)


@dataclass
class Inputs:
    networks: list[Network] = field(default_factory=list)
    profiles: list[Profile] = field(default_factory=list)

    def election(
        self, source: Source, cell: Values, number: int, threads: int, cancel: CancelEvent | None
    ) -> tuple[Network, Profile]:
        """What `cell` loads with `number` added to its rng, without touching a file."""
        cell, network = cell.changed(rng=cell["rng"] + number), self.networks[source.network]
        if cell["weights"] == "random":
            network = _with_random_weights(network, cell["rng"], threads)
        if source.profiles:
            return network, self.profiles[source.profiles[number]]
        return network, load_profile(cell, network, threads=threads, cancel=cancel)


def _with_random_weights(network: Network, rng: int, threads: int) -> Network:
    kept = ("name", "notices", "citation", "directed", "weighting", "attributes")
    weights = random_weights(network.starts, stream_key(rng, "weights"), Team(threads))
    details = {name: getattr(network, name) for name in kept}
    return Network(network.labels, network.starts, network.sources, weights, **details)


class Loader:
    """Fills `inputs`, and describes for the record each file and network that went into them."""

    def __init__(self, plan: Plan, threads: int, progress: ProgressCallback | None) -> None:
        self.inputs = Inputs()
        self.hashes: dict[str, str] = {}
        self.networks: list[dict[str, Any]] = []
        self._plan, self._controls = plan, {"threads": threads, "progress": progress}
        self._places: dict[Hashable, int] = {}

    def source(self, cell: Values) -> Source:
        located = self._plan.located(cell)
        key = stage_key(located.changed(rng=0), "network")  # Random weights are drawn for each profile.
        if key not in self._places:
            network = load_network(located, **self._controls)
            self._places[key] = len(self.inputs.networks)
            self.inputs.networks.append(network)
            facts = {name: getattr(network, name) for name in ("voters", "arcs", "weighting", "citation")}
            self.networks.append({"network": cell["network"], **facts})
        if any(name not in self.hashes for name in (cell["network"], *cell.files().values())):
            self._hash(cell, located)
        place = self._places[key]
        rngs = (
            range(cell["rng"], cell["rng"] + cell["profiles"])
            if {"rankings", "poll"} & cell.files().keys()
            else ()
        )
        seats = tuple(read_seats(located["seats"]).items()) if "seats" in cell.files() else ()
        return Source(place, tuple(self._profile(located.changed(rng=rng), place) for rng in rngs), seats)

    def _profile(self, cell: Values, network: int) -> int:
        key, profiles = stage_key(cell, "network", "rankings"), self.inputs.profiles
        if key not in self._places:
            profile = load_profile(cell, self.inputs.networks[network], **self._controls)
            if not profiles or not _same(profile, profiles[-1]):
                profiles.append(profile)
            self._places[key] = len(profiles) - 1
        return self._places[key]

    def _hash(self, cell: Values, located: Values) -> None:
        for key, path in input_files(located).items():
            if cell[key] not in self.hashes and os.path.isfile(path):  # noqa: PTH113  (never raises)
                with path.open("rb") as file:
                    self.hashes[cell[key]] = hashlib.file_digest(file, "sha256").hexdigest()


def _same(one: Profile, other: Profile) -> bool:
    """Complete rankings come out alike for every rng, and need be kept only once."""
    return (
        one.labels is other.labels
        and (one.candidates, one.notices) == (other.candidates, other.notices)
        and np.array_equal(one.rankings, other.rankings)
        and np.array_equal(one.votes, other.votes)
        and (one.marked is other.marked or np.array_equal(np.asarray(one.marked), np.asarray(other.marked)))
    )
