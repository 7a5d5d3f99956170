"""ltrc compare: the selection methods side by side."""

import argparse

from ltrc.cli.analysis_flags import SELECTION_SETTINGS, Command, add_flags
from ltrc.io.seeds import split_labels
from ltrc.model.choices import COMPARED_METHODS
from ltrc.reports.campaigns import comparison_report


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--methods",
        type=split_labels,
        default=COMPARED_METHODS,
        metavar="A,B",
        help=f"default: {','.join(COMPARED_METHODS)}; celf may be added",
    )
    add_flags(parser, *SELECTION_SETTINGS)


def run(args: argparse.Namespace) -> None:
    from ltrc.analysis.comparison import compare_methods

    command = Command("compare", args, "methods", *SELECTION_SETTINGS)
    comparison = command.call(compare_methods)
    command.settings["runs"] = comparison.contenders[0].selection.outcome.runs
    command.finish(comparison, comparison_report)
