"""What was read, as the JSON document of `ltrc info`."""

from typing import Any

import numpy as np

from ltrc.kernels.adjacency import row_sums
from ltrc.model.listing import Reading
from ltrc.model.network import Network
from ltrc.model.scenario import Scenario, count_of
from ltrc.spec.counts import count_facts
from ltrc.spec.documents import FORMAT, Document


def reading_document(network: Network, scenario: Scenario | None) -> Document:
    notices = list((scenario or network).notices)
    election = {"rankings": _election_facts(scenario)} if scenario else {}
    if scenario and not count_of(scenario).is_plain:
        election["count"] = count_facts(scenario)
    return {"format": FORMAT, "network": _network_facts(network), "notices": notices, **election}


def _network_facts(network: Network) -> dict[str, Any]:
    inward = np.diff(network.starts)
    outward = np.zeros(network.voters, np.int64)
    np.add.at(outward, network.sources, 1)
    sums = (inward > 0) if network.equal_shares else row_sums(network.starts, network.weights)
    return {
        "name": network.name,
        "voters": network.voters,
        "arcs": network.arcs,
        "directed": network.directed,
        "isolated": int(np.count_nonzero(inward + outward == 0)),
        "largest_in_degree": int(inward.max()),
        "largest_out_degree": int(outward.max()),
        "weights": network.weighting,
        "mean_weight_sum": float(sums.mean()),
        "first_labels": [str(label) for label in network.labels[:5]],
        "attributes": list(network.attributes),
        "citation": network.citation,
        **_as_read(network._reading, "first_links", ("source", "target", "weight")),
    }


def _election_facts(scenario: Scenario) -> dict[str, Any]:
    profile = scenario.profile
    firsts = np.bincount(profile.rankings[profile.votes, 0], minlength=len(profile.candidates))
    return {
        "ballots": int(firsts.sum()),
        "first_places": dict(zip(profile.candidates, firsts.tolist(), strict=True)),
        "scores": scenario.scores_before,
        **_as_read(profile._reading, "first_ballots", ("voter", "count", "ranking")),
    }


def _as_read(reading: Reading | None, rows: str, fields: tuple[str, ...]) -> dict[str, Any]:
    """How the input was understood. Generated rankings have no such part."""
    if reading is None:
        return {}
    tables = {"columns": reading.columns} | (
        {"node_columns": reading.node_columns} if reading.node_columns else {}
    )
    return {
        "layout": reading.layout or None,
        **{key: [{"name": name, "role": role} for name, role in columns] for key, columns in tables.items()},
        rows: [
            {
                key: str(cell) if key in ("source", "target") else cell
                for key, cell in zip(fields, row, strict=True)
            }
            for row in reading.rows
        ],
    }
