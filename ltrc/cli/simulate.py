"""ltrc simulate: the election after a campaign from given seeds."""

import argparse

from ltrc.cli.analysis_flags import VOTER_LIST, Command, add_flags
from ltrc.io.seeds import read_seeds
from ltrc.reports.campaigns import simulation_report


def configure(parser: argparse.ArgumentParser) -> None:
    seeds = parser.add_mutually_exclusive_group(required=True)
    seeds.add_argument("--seeds", help="the voters who start active", **VOTER_LIST)
    seeds.add_argument("--seeds-file", metavar="FILE", help="a label per line, or the JSON of select")
    add_flags(parser, "monitored", "runs", "voters_csv")


def run(args: argparse.Namespace) -> None:
    from ltrc.analysis.simulation import simulate

    command = Command("simulate", args, "seeds", "monitored", "runs")
    seeds = args.seeds
    if args.seeds_file is not None:
        seeds, notices = read_seeds(args.seeds_file, command.scenario.network.labels, encoding=args.encoding)
        command.notices += notices
    seeds = command.settings["seeds"] = list(dict.fromkeys(map(str, seeds)))
    outcome = command.call(simulate)
    command.settings["runs"] = outcome.runs
    command.finish({"seeds": seeds, "outcome": outcome}, simulation_report)
    command.write_voters(outcome)
