"""ltrc info: what was read from a network, and every assumption made."""

import argparse
from typing import TYPE_CHECKING, Any

from ltrc.cli.common import add_common_flags, print_json, print_notices, progress_bar
from ltrc.cli.scenario_flags import NETWORK_HELP, add_scenario_flags, options_from
from ltrc.spec.values import ScenarioOptions
from ltrc.text import printable

if TYPE_CHECKING:
    from ltrc.model.network import Network
    from ltrc.model.scenario import Scenario

_ELECTION_OPTIONS = ("rankings", "favourite", "candidates", "culture", "rule", "alpha", "mode", "target")
_DIRECTIONS = {True: "directed", False: "undirected, an arc each way", None: "partly undirected"}
_MOST_SHOWN = 10


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("network", metavar="NETWORK", help=NETWORK_HELP)
    add_scenario_flags(parser)
    add_common_flags(parser)


def run(args: argparse.Namespace) -> None:
    options, defaults = options_from(args), ScenarioOptions()
    scenario = None
    with progress_bar() as progress:
        if any(getattr(options, name) != getattr(defaults, name) for name in _ELECTION_OPTIONS):
            scenario = options.load(threads=args.threads, progress=progress)
            network = scenario.network
        else:
            network = options.load_network(threads=args.threads, progress=progress)
    notices = (scenario or network).notices
    document = {"format": 1, "network": _network_facts(network), "notices": list(notices)}
    if scenario:
        document["rankings"] = _election_facts(scenario)
    if args.json:
        print_json(document)
    else:
        for heading, text in _report(document):
            print(f"{heading:<14}{printable(text)}")
    print_notices(notices)


def _network_facts(network: "Network") -> dict[str, Any]:
    import numpy as np

    from ltrc.kernels.adjacency import row_sums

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
    }


def _election_facts(scenario: "Scenario") -> dict[str, Any]:
    import numpy as np

    profile = scenario.profile
    firsts = np.bincount(profile.rankings[profile.votes, 0], minlength=len(profile.candidates))
    return {
        "ballots": int(firsts.sum()),
        "first_places": dict(zip(profile.candidates, firsts.tolist(), strict=True)),
        "scores": scenario.scores_before,
    }


def _report(document: dict[str, Any]) -> list[tuple[str, str]]:
    facts = document["network"]
    more = ", ..." if facts["voters"] > len(facts["first_labels"]) else ""
    rows = [
        ("Network", facts["name"]),
        ("Voters", f"{facts['voters']:,} ({facts['isolated']:,} without links)"),
        ("Arcs", f"{facts['arcs']:,} ({_DIRECTIONS[facts['directed']]})"),
        (
            "Most arcs",
            f"{facts['largest_in_degree']:,} into a voter, {facts['largest_out_degree']:,} out of one",
        ),
        (
            "Weights",
            f"{facts['weights']}; those into a voter sum to {facts['mean_weight_sum']:.3f} on average",
        ),
        ("Labels", ", ".join(f"'{label}'" for label in facts["first_labels"]) + more),
        ("Attributes", ", ".join(facts["attributes"])),
        ("Cite", facts["citation"]),
    ]
    if election := document.get("rankings"):
        rows.append(("Ballots", f"{election['ballots']:,}"))
        for heading, key in (("First places", "first_places"), ("Scores", "scores")):
            ranked = sorted(election[key].items(), key=lambda item: -item[1])
            shown = ", ".join(f"{name} {value:,.10g}" for name, value in ranked[:_MOST_SHOWN])
            rows.append((heading, shown + (", ..." if len(ranked) > _MOST_SHOWN else "")))
    return [(heading, text) for heading, text in rows if text]
