"""ltrc tui: the terminal app."""

import argparse
import os
import sys

from ltrc.cli.flags import add_flags, common_group, given_values
from ltrc.errors import InputError
from ltrc.model.choices import NAMED_NETWORKS
from ltrc.spec.commands import FIELDS

_FRAMES_PER_SECOND = "10"


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "source",
        nargs="?",
        metavar="NETWORK | SESSION.json | SWEEP_DIR",
        help=f"a network's file or one of {', '.join(NAMED_NETWORKS)} (default: town), "
        "a saved session, or the folder of a sweep",
    )
    common = common_group(parser, "[NETWORK | SESSION.json | SWEEP_DIR]")
    add_flags(parser, FIELDS, common)
    help = "Draw in ASCII. (automatic where the locale is not UTF-8)"
    common.add_argument("--ascii", action="store_true", help=help)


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

    run_app(make_app(args.source, given_values(args), detect_display(args.ascii), thread_count(args.threads)))
