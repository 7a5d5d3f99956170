"""ltrc select: the seed voters that most help or hurt a candidate."""

import argparse

from ltrc.cli.analysis_flags import SELECTION_SETTINGS, Command, add_flags
from ltrc.model.choices import METHODS, OBJECTIVES
from ltrc.reports.campaigns import selection_report


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--method", choices=METHODS, default="walks", help="default: walks")
    parser.add_argument(
        "--objective",
        choices=OBJECTIVES,
        default="score",
        help="the target's score (default), or its margin over the strongest rival",
    )
    add_flags(parser, *SELECTION_SETTINGS, "voters_csv")


def run(args: argparse.Namespace) -> None:
    from ltrc.analysis.selection import select_seeds

    command = Command("select", args, "method", "objective", *SELECTION_SETTINGS)
    selection = command.call(select_seeds)
    command.settings["runs"] = selection.outcome.runs
    command.finish(selection, selection_report)
    command.write_voters(selection.outcome)
