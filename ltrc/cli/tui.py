"""ltrc tui: the terminal app."""

import argparse
import os
import sys

from ltrc.cli.scenario_flags import add_scenario_flags
from ltrc.errors import InputError
from ltrc.io.seeds import split_labels
from ltrc.model.choices import METHODS, NAMED_NETWORKS, OBJECTIVES

_FRAMES_PER_SECOND = "10"


def configure(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add(
        "source",
        nargs="?",
        metavar="NETWORK | SESSION.json | SWEEP_DIR",
        help=f"a network's file or one of {', '.join(NAMED_NETWORKS)} (default: town), "
        "a saved session, or the folder of a sweep",
    )
    add("--ascii", action="store_true", help="draw in ASCII (automatic where the locale is not UTF-8)")
    add("--threads", type=int, metavar="N", help="threads to use (default: the cores allowed)")

    add = parser.add_argument_group("first values of the setup, as in select, audit and defend").add_argument
    add("--budget", type=int, metavar="B", help="the most seeds (default: 10)")
    add("--method", choices=METHODS, help="how to choose the seeds")
    add("--objective", choices=OBJECTIVES, help="what the seeds maximise")
    for flag, name, who in (
        ("--pin", "pinned", "must be seeds"),
        ("--exclude", "excluded", "may not be seeds"),
        ("--monitored", "monitored", "are never seeded, active or moved"),
    ):
        add(flag, dest=name, metavar="A,B", type=split_labels, action="extend", help=f"voters who {who}")
    add("--epsilon", type=float, help="the relative sampling error allowed")
    add("--no-certify", dest="certify", action="store_const", const=False, help="skip the tight certificate")
    add("--memory", type=int, metavar="MB", help="megabytes for sampled walks")
    add("--runs", type=int, metavar="N", help="elections to simulate")
    add("--probability", type=float, metavar="P", help="the chance that the audit's campaign must reach")
    add("--max-budget", type=int, metavar="N", help="the largest campaign that the audit tries")
    add("--monitors", type=int, metavar="K", help="how many voters the defence may monitor (default: 20)")
    add_scenario_flags(parser)


def run(args: argparse.Namespace) -> None:
    # Textual draws on standard error.
    streams = (sys.stdin, sys.stdout, sys.stderr)
    if not all(stream and stream.isatty() for stream in streams) or os.environ.get("TERM") == "dumb":
        raise InputError("the app needs a terminal. Over SSH use 'ssh -t'; in a script use 'ltrc select'.")
    if args.source == "-":
        raise InputError("the app needs standard input for its keys. Give the network as a file.")
    os.environ.setdefault("TEXTUAL_FPS", _FRAMES_PER_SECOND)  # Textual reads it when it is imported.
    from ltrc.cores import thread_count
    from ltrc.tui.launch import detect_display, make_app, run_app

    run_app(make_app(args.source, given_fields(args), detect_display(args.ascii), thread_count(args.threads)))


def given_fields(args: argparse.Namespace) -> dict[str, str]:
    from ltrc.tui.fields import FIELDS

    values = {name: value for name, value in vars(args).items() if name in FIELDS and value is not None}
    # A switch that was left out must not undo a session's own value.
    return {
        name: FIELDS[name].text_of(value)
        for name, value in values.items()
        if value is not False or FIELDS[name].default != "no"
    }
