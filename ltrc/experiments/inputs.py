"""Everything that a sweep reads from files. It is read once, so that jobs can run on any machine."""

import hashlib
from collections.abc import Hashable
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from ltrc.experiments.plan import Cell, Plan
from ltrc.kernels.adjacency import random_weights
from ltrc.kernels.streams import stream_key
from ltrc.kernels.team import Team
from ltrc.model.network import Network
from ltrc.model.profile import Profile
from ltrc.progress import CancelEvent, ProgressCallback
from ltrc.spec.values import ScenarioOptions


@dataclass(frozen=True)
class Source:
    """Where a cell's election is in `Inputs`. `profiles` is empty if its rankings are generated."""

    network: int
    profiles: tuple[int, ...]


@dataclass
class Inputs:
    networks: list[Network] = field(default_factory=list)
    profiles: list[Profile] = field(default_factory=list)

    def election(
        self, source: Source, options: ScenarioOptions, number: int, threads: int, cancel: CancelEvent | None
    ) -> tuple[Network, Profile]:
        """What `options` load with `number` added to their rng, without touching a file."""
        options, network = replace(options, rng=options.rng + number), self.networks[source.network]
        if options.weights == "random":
            network = _with_random_weights(network, options.rng, threads)
        if source.profiles:
            return network, self.profiles[source.profiles[number]]
        return network, options.load_profile(network, threads=threads, cancel=cancel)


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
        self._plan, self._threads, self._progress = plan, threads, progress
        self._places: dict[Hashable, int] = {}

    def source(self, cell: Cell) -> Source:
        options = self._plan.located(cell.options)
        key = replace(options, rng=0).network_key()  # Random weights are drawn for each profile.
        if key not in self._places:
            network = options.load_network(threads=self._threads, progress=self._progress)
            self._places[key] = len(self.inputs.networks)
            self.inputs.networks.append(network)
            facts = {name: getattr(network, name) for name in ("voters", "arcs", "weighting", "citation")}
            self.networks.append({"network": cell.options.network, **facts})
            self._hash(cell.options.network, replace(options, rankings=None))
        place = self._places[key]
        if cell.options.rankings is None:
            return Source(place, ())
        self._hash(cell.options.rankings, options)
        rngs = range(options.rng, options.rng + cell.profiles)
        return Source(place, tuple(self._profile(replace(options, rng=rng), place) for rng in rngs))

    def _profile(self, options: ScenarioOptions, network: int) -> int:
        key, profiles = ("profile", options.profile_key()), self.inputs.profiles
        if key not in self._places:
            profile = options.load_profile(
                self.inputs.networks[network], threads=self._threads, progress=self._progress
            )
            if not profiles or not _same(profile, profiles[-1]):
                profiles.append(profile)
            self._places[key] = len(profiles) - 1
        return self._places[key]

    def _hash(self, name: str, options: ScenarioOptions) -> None:
        """Record the last file that `options` read: the rankings if there are any, else the network."""
        if name not in self.hashes:
            for path in options.input_files()[-1:]:
                if path.is_file():
                    with path.open("rb") as file:
                        self.hashes[name] = hashlib.file_digest(file, "sha256").hexdigest()


def _same(one: Profile, other: Profile) -> bool:
    """Complete rankings come out alike for every rng, and need be kept only once."""
    return (
        one.labels is other.labels
        and (one.candidates, one.notices) == (other.candidates, other.notices)
        and np.array_equal(one.rankings, other.rankings)
        and np.array_equal(one.votes, other.votes)
    )
