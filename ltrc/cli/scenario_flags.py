"""The flags that describe a network and a scenario."""

import argparse
from dataclasses import fields

from ltrc.model.choices import DEFAULT_CANDIDATES, FORMATS, MODES, NAMED_NETWORKS, PROCESSES, WEIGHTS
from ltrc.spec.values import ScenarioOptions

NETWORK_HELP = f"a file, - for standard input, or one of {', '.join(NAMED_NETWORKS)}"


def add_network_flags(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("network")
    direction = group.add_mutually_exclusive_group()
    direction.add_argument(
        "--directed",
        action="store_const",
        const=True,
        help="a link u v means that u sways v (default, unless the file says otherwise)",
    )
    direction.add_argument(
        "--undirected", dest="directed", action="store_const", const=False, help="links sway both ways"
    )
    add = group.add_argument
    add("--reverse", action="store_true", help="a link u v means that v sways u, as when u follows v")
    add(
        "--weights",
        choices=WEIGHTS,
        help="default: the file's, normalised where a voter's sum exceeds 1, or in-degree if it has none",
    )
    add("--rng", type=int, metavar="N", help="the random state (default: 0)")

    add = parser.add_argument_group("reading files, where detection is not enough").add_argument
    add("--format", choices=FORMATS, help="the network file's format")
    add("--encoding", metavar="NAME", help="the encoding of files that are not Unicode, such as cp1250")
    add("--columns", metavar="U,V[,W]", help="an edge list's source, target and weight, by name or number")
    add("--weight-attribute", metavar="NAME", help="the link attribute that holds the weights")
    add("--label-attribute", metavar="NAME", help="the node attribute that names the voters, or id")


def add_scenario_flags(parser: argparse.ArgumentParser) -> None:
    add_network_flags(parser)
    add = parser.add_argument_group("rankings").add_argument
    add("--rankings", metavar="FILE", help="a CSV or PrefLib file (default: generated rankings)")
    add("--favourite", metavar="NAME", help="the node attribute that gives each voter's first choice")
    add("--non-voters", action="store_true", help="let nodes without a ranking pass influence on")
    add("--candidates", type=int, metavar="M", help=f"how many to generate (default: {DEFAULT_CANDIDATES})")
    add("--culture", metavar="NAME", help="impartial (default), mallows:PHI or blocs")

    add = parser.add_argument_group("election and campaign").add_argument
    add("--rule", help="plurality (default), borda, dowdall, approval:T, veto[:T], or scores like 7,4,3,1")
    add("--alpha", help="how readily voters move, from 0 to 1: one rate, or one per position (default: 1)")
    add("--mode", choices=MODES, help="help the target (default) or hurt it")
    add("--target", metavar="CANDIDATE", help="default: the runner-up, or the leader when destructive")
    add("--process", choices=PROCESSES, help="Linear Threshold Ranking (default) or Live-edge Dice Roll")


def options_from(args: argparse.Namespace) -> ScenarioOptions:
    given = {field.name: getattr(args, field.name, None) for field in fields(ScenarioOptions)}
    return ScenarioOptions.from_dict({name: value for name, value in given.items() if value is not None})
