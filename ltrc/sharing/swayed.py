"""The network with each voter's chances, from a fresh result or simulated again for a stored one."""

import math
import os
from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ltrc.analysis.results import Comparison, Defense, Outcome
from ltrc.errors import InputError
from ltrc.io.networks.catalogue import local_file
from ltrc.model.choices import NAMED_NETWORKS
from ltrc.model.network import Network
from ltrc.model.scenario import Scenario
from ltrc.spec.commands import COMMANDS
from ltrc.spec.documents import Document, campaigns_in, is_from_python, monitored_in, values_in
from ltrc.spec.loading import load_scenario
from ltrc.spec.values import Values, has_worlds
from ltrc.text import printable

_PICTURE_WORK, _FEWEST_RUNS = 200_000_000, 30  # About as many arcs as runs follow in a second or two.


@dataclass(frozen=True, eq=False)
class Swayed:
    """`seeds` and `monitors` are positions in the network. The chances are from so many `runs`."""

    network: Network
    seeds: NDArray[np.int32]
    monitors: NDArray[np.int32]
    reached: NDArray[np.float64]
    moved: NDArray[np.float64]
    runs: int

    @classmethod
    def of(cls, network: Network, document: Document, outcome: Outcome) -> "Swayed":
        seeds = _positions(network, campaigns_in(document)[0]["seeds"])
        monitors = _positions(network, monitored_in(document))
        return cls(network, seeds, monitors, outcome.reached.array, outcome.moved.array, outcome.runs)


def _positions(network: Network, texts: list[str]) -> NDArray[np.int32]:
    """Python's labels may be of any type, and a document holds only their text."""
    try:
        return network.labels.positions(texts)
    except InputError:
        places = {str(label): place for place, label in enumerate(network.labels)}
        return np.array([places[text] for text in texts], np.int32)


def outcome_of(result: Any) -> Outcome:
    """That of the campaign which the result stands for."""
    if isinstance(result, Comparison):
        result = result.contenders[0].selection
    elif isinstance(result, Defense):
        result = result.defended
    return result if isinstance(result, Outcome) else result.outcome


def reloaded(document: Document, folders: Sequence[Path], **controls: Any) -> Scenario:
    """The scenario of a stored result. It downloads nothing, and reads plain files only."""
    if is_from_python(document["scenario"]):
        raise InputError("the result was made in Python, and does not say where its inputs are.")
    values = values_in(document)
    if "-" in (values[name] for name in ("network", "nodes", "rankings")):
        raise InputError("an input of the result came from standard input, which cannot be read again.")
    if (name := values["network"]) in NAMED_NETWORKS and name != "karate" and local_file(name) is None:
        raise InputError(f"the network {name} is not on this machine. 'ltrc info {name}' fetches it.")
    return load_scenario(_located(values, folders), **controls)


def _located(values: Values, folders: Sequence[Path]) -> Values:
    found = {}
    for option, name in values.files().items():
        places = (os.path.join(folder, os.path.expanduser(name)) for folder in folders)  # noqa: PTH111, PTH118
        if (place := next(filter(os.path.isfile, places), None)) is None:
            raise InputError(f"the file {printable(name)} was not found, here or beside the result.")
        found[option] = place
    return values.changed(**found)


def replayed(document: Document, scenario: Scenario, quick: bool, **controls: Any) -> Swayed:
    """On the result's own random numbers. If `quick`, long runs are fewer than the result's."""
    campaign, network = campaigns_in(document)[0], scenario.network
    stored, runs = campaign["outcome"], campaign["outcome"]["runs"]
    changed = InputError("the input files have changed since the result was made.")
    if document["network"] != {"voters": network.voters, "arcs": network.arcs}:
        raise changed
    work = 1 + stored["active"] * (4 + network.arcs / network.voters)
    work += has_worlds(document["scenario"]) * network.voters * (2 + len(scenario.alpha))
    if quick and runs > (affordable := max(_FEWEST_RUNS, int(_PICTURE_WORK / work))):
        runs = affordable
        if has_worlds(document["scenario"]):
            scenario = replace(scenario, worlds=runs)
    seeds, monitored = tuple(campaign["seeds"]), tuple(monitored_in(document))
    values = values_in(document).changed(seeds=seeds, monitored=monitored, runs=runs)
    outcome = COMMANDS["simulate"].run(scenario, values, **controls)
    if not _agrees(outcome, stored):
        raise changed
    return Swayed.of(network, document, outcome)


def _agrees(outcome: Outcome, stored: Document) -> bool:
    if outcome.runs == stored["runs"]:
        return all(
            math.isclose(getattr(outcome, key), stored[key], abs_tol=1e-9) for key in ("active", "margin")
        )
    error = (stored["margin_se"] or 0) * math.sqrt(stored["runs"] / outcome.runs)
    return outcome.scores.keys() == stored["scores"].keys() and math.isclose(
        outcome.margin, stored["margin"], abs_tol=8 * max(error, outcome.margin_se)
    )
