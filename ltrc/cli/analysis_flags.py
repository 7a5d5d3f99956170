"""The flags of the commands that analyse one scenario, and the steps that those commands share."""

import argparse
from collections.abc import Callable
from typing import TYPE_CHECKING, Any

from ltrc.cli.common import add_common_flags, print_json, print_notices, progress_bar
from ltrc.cli.scenario_flags import NETWORK_HELP, add_scenario_flags, options_from
from ltrc.io.files.output import csv_text, write_atomically
from ltrc.io.seeds import split_labels
from ltrc.model.choices import DEFAULT_EPSILON, DEFAULT_MEMORY
from ltrc.spec.documents import Document, document, plain

if TYPE_CHECKING:
    from ltrc.analysis.results import Outcome

SELECTION_SETTINGS = ("budget", "pinned", "excluded", "monitored", "epsilon", "certify", "memory", "runs")
_FLAGS: dict[str, tuple[str, dict[str, Any]]] = {
    "budget": ("--budget", {"type": int, "metavar": "B", "required": True, "help": "the most seeds to use"}),
    "pinned": ("--pin", {"help": "voters who must be seeds; they count towards the budget"}),
    "excluded": ("--exclude", {"help": "voters who may not be seeds"}),
    "monitored": ("--monitored", {"help": "voters who cannot be seeded, never turn active and never move"}),
    "epsilon": (
        "--epsilon",
        {"type": float, "default": DEFAULT_EPSILON, "help": "relative sampling error (default: %(default)s)"},
    ),
    "certify": (
        "--no-certify",
        {"action": "store_false", "help": "the same seeds sooner, with a looser certificate"},
    ),
    "memory": (
        "--memory",
        {"type": int, "metavar": "MB", "default": DEFAULT_MEMORY, "help": "for walks (default: %(default)s)"},
    ),
    "runs": (
        "--runs",
        {
            "type": int,
            "metavar": "N",
            "help": "default: 10000, fewer if they are slow and the error is small",
        },
    ),
    "voters_csv": (
        "--voters-csv",
        {"metavar": "FILE", "help": "write each voter's chance of being reached and of moving"},
    ),
}
VOTER_LIST: dict[str, Any] = {"metavar": "A,B", "type": split_labels, "action": "extend", "default": []}


def add_flags(parser: argparse.ArgumentParser, *names: str) -> None:
    """NETWORK, the scenario's flags, and the named ones, each stored under its name in the Python call."""
    parser.add_argument("network", metavar="NETWORK", help=NETWORK_HELP)
    for name in names:
        flag, settings = _FLAGS[name]
        shape = VOTER_LIST if name in ("pinned", "excluded", "monitored") else {}
        parser.add_argument(flag, dest=name, **shape, **settings)
    add_common_flags(parser)
    add_scenario_flags(parser)


class Command:
    """One analysis from the command line: load the scenario, call, and print."""

    def __init__(self, name: str, args: argparse.Namespace, *settings: str) -> None:
        self.name, self.args, self.options = name, args, options_from(args)
        self.settings = {setting: getattr(args, setting) for setting in settings}
        self.notices: list[str] = []
        with progress_bar() as progress:
            self.scenario = self.options.load(threads=args.threads, progress=progress)

    def call(self, analysis: Callable[..., Any]) -> Any:
        with progress_bar() as progress:
            return analysis(
                self.scenario,
                rng=self.options.rng,
                threads=self.args.threads,
                progress=progress,
                **self.settings,
            )

    def finish(self, result: object, report: Callable[[Document], str]) -> None:
        """Print the result as JSON, or as the text that `report` makes of that JSON."""
        whole = document(self.name, self.options, self.scenario, self.settings, plain(result), self.notices)
        if self.args.json:
            print_json(whole)
        else:
            print(report(whole))
        print_notices(whole["notices"])

    def write_voters(self, outcome: "Outcome") -> None:
        if self.args.voters_csv is not None:
            columns = map(str, outcome.reached), outcome.reached.array.tolist(), outcome.moved.array.tolist()
            rows = zip(*columns, strict=True)
            write_atomically(self.args.voters_csv, csv_text(("voter", "reached", "moved"), rows))
