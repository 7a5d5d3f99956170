"""ltrc defend: the voters whose monitoring best protects the election."""

import argparse

from ltrc.cli.analysis_flags import Command, add_flags
from ltrc.reports.resilience import defense_report

_SETTINGS = ("budget", "epsilon", "memory", "runs")


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--monitors", type=int, metavar="K", required=True, help="how many voters to monitor")
    add_flags(parser, *_SETTINGS)


def run(args: argparse.Namespace) -> None:
    from ltrc.analysis.defense import defend

    command = Command("defend", args, "monitors", *_SETTINGS)
    defense = command.call(defend)
    command.settings["runs"] = defense.defended.outcome.runs
    command.finish(defense, defense_report)
