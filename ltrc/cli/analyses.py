"""ltrc select, simulate and the other commands that analyse one scenario."""

import argparse
import os
from pathlib import Path
from typing import TYPE_CHECKING

from ltrc.cli.common import add_json_flag, print_json, print_notices, progress_bar
from ltrc.cli.flags import NETWORK_HELP, add_flag, add_flags, common_group, given_values
from ltrc.errors import InputError
from ltrc.io.files.output import csv_text, write_atomically
from ltrc.io.seeds import read_seeds
from ltrc.reports.by_command import wording_of
from ltrc.sharing.exports import GRAPHS
from ltrc.spec.commands import COMMANDS
from ltrc.spec.documents import Document, as_printed, document
from ltrc.spec.options import OPTIONS, SCENARIO
from ltrc.spec.values import Values
from ltrc.text import printable, quoted

if TYPE_CHECKING:
    from ltrc.analysis.results import Outcome
    from ltrc.model.network import Network


def configure(parser: argparse.ArgumentParser) -> None:
    command = COMMANDS[parser.get_default("command")]
    parser.add_argument("network", metavar="NETWORK", help=NETWORK_HELP)
    needed = [f"{OPTIONS[name].flag} {OPTIONS[name].metavar}" for name in command.required]
    common = common_group(parser, "NETWORK", *needed, *["--seeds A,B"] * ("seeds" in command.settings))
    for name in command.required:
        add_flag(common, OPTIONS[name], required=True)
    if "seeds" in command.settings:
        either = common.add_mutually_exclusive_group(required=True)
        add_flag(either, OPTIONS["seeds"])
        either.add_argument("--seeds-file", metavar="FILE", help="A label per line, or the JSON of select.")
    add_flags(parser, {*SCENARIO, *command.settings} - {"seeds", *command.required}, common)
    add_json_flag(common)
    output = parser.add_argument_group("further output")
    if command.per_voter:
        help = "Write each voter's chance of being reached and of moving."
        output.add_argument("--voters-csv", metavar="FILE", help=help)
    help = "Write the network with the seeds and each voter's chances, as .graphml or .gexf."
    output.add_argument("--graph-out", metavar="FILE", help=help)
    parser.set_defaults(seeds_file=None, voters_csv=None)


def run(args: argparse.Namespace) -> None:
    command, values = COMMANDS[args.command], Values(**given_values(args))
    from ltrc.spec.loading import load_scenario, split_seeds_sheet

    if args.graph_out is not None and Path(args.graph_out).suffix.lower() not in GRAPHS:
        raise InputError(f"--graph-out must end in .graphml or .gexf, unlike {quoted(args.graph_out)}.")
    _refuse_overwriting(args, values)
    seeds = values["seeds"]
    notices: tuple[str, ...] = ()
    values, sheet = (values, None) if args.seeds_file is None else split_seeds_sheet(values, args.seeds_file)
    with progress_bar() as progress:
        scenario = load_scenario(values, threads=args.threads, progress=progress)
        if args.seeds_file is not None:
            seeds, notices = read_seeds(
                args.seeds_file, scenario.network.labels, encoding=args.encoding, sheet=sheet
            )
        values = values.changed(seeds=tuple(dict.fromkeys(map(str, seeds))))
        result = command.run(scenario, values, threads=args.threads, progress=progress)
    whole = as_printed(document(command, values, scenario, result, notices))
    # Files come first, since `head` may close the pipe. The report follows even if they fail.
    try:
        _write_files(args, scenario.network, whole, result)
    finally:
        try:
            if args.json:
                print_json(whole)
            else:
                print(wording_of(whole).report(whole))
        finally:
            print_notices(whole["notices"])


def _refuse_overwriting(args: argparse.Namespace, values: Values) -> None:
    inputs = [*values.files().values(), args.seeds_file]
    read = {os.path.realpath(os.path.expanduser(name)) for name in inputs if name}  # noqa: PTH111
    for flag, path in (("--voters-csv", args.voters_csv), ("--graph-out", args.graph_out)):
        if path and os.path.realpath(path) in read:
            raise InputError(f"{printable(path)}: {flag} would replace this input. Give another name.")


def _write_files(args: argparse.Namespace, network: "Network", whole: Document, result: object) -> None:
    if args.voters_csv is None and args.graph_out is None:
        return
    from ltrc.sharing.graph_files import graph_bytes
    from ltrc.sharing.swayed import Swayed, outcome_of

    outcome = outcome_of(result)
    if args.voters_csv is not None:
        _write_voters(args.voters_csv, outcome)
    if args.graph_out is not None:
        suffix = Path(args.graph_out).suffix.lower()
        write_atomically(args.graph_out, graph_bytes(Swayed.of(network, whole, outcome), suffix))


def _write_voters(path: str, outcome: "Outcome") -> None:
    columns = map(str, outcome.reached), outcome.reached.array.tolist(), outcome.moved.array.tolist()
    write_atomically(path, csv_text(("voter", "reached", "moved"), zip(*columns, strict=True)))
