"""Parses the command line, runs one command, and turns failures into exit statuses."""

import argparse
import io
import os
import sys
from collections.abc import Sequence
from importlib import import_module
from typing import Any, NoReturn

from ltrc import __version__
from ltrc.errors import Cancelled, InputError, suggestion
from ltrc.spec.commands import COMMANDS as ANALYSES
from ltrc.spec.naming import as_flags
from ltrc.text import printable

# Each that is no analysis has a module of its name here, with configure(parser) and run(args).
COMMANDS = {
    "tui": "open the terminal app",
    "info": "show what was read from a network, and every assumption made",
    **{name: command.summary for name, command in ANALYSES.items()},
    "sweep": "run a grid of scenarios from a plan file",
    "reproduce": "rerun the paper's study and compare the figures",
    "plot": "draw a figure from a result, a sweep or a session",
    "report": "write a result as one page for people to read",
}
_RANDOM_STATE = ("--seed", "--random-seed", "--random-state", "--rng-seed", "--random_state", "--random_seed")


class _Parser(argparse.ArgumentParser):
    def parse_known_args(self, args: Any = None, namespace: Any = None) -> Any:
        self._words = list(args or ())
        known, unknown = super().parse_known_args(args, namespace)
        if unknown:  # Left to the main parser, the message would not know this command's flags.
            self.error(f"unrecognized arguments: {' '.join(unknown)}")
        return known, unknown

    def error(self, message: str) -> NoReturn:
        raise InputError(f"{message}.{self._hint()} See '{self.prog} --help'.")

    def _hint(self) -> str:
        flags = self._option_string_actions
        typed = (word.partition("=")[0] for word in self._words if word.startswith("--"))
        if (unknown := next((flag for flag in typed if flag not in flags), None)) is None:
            return ""
        if unknown in _RANDOM_STATE and "--rng" in flags:
            voters = ", and --seeds names the voters who start active" * ("--seeds" in flags)
            return f" The random state is --rng{voters}."
        return suggestion(unknown, flags)


class _ShowVersion(argparse.Action):
    def __call__(self, parser: argparse.ArgumentParser, *_: object) -> NoReturn:
        from ltrc.cores import thread_count
        from ltrc.kernels.team import instruction_set

        print(f"ltrc {__version__} (threads: {thread_count()}; instructions: {instruction_set()})")
        parser.exit()


def build_parser(arguments: Sequence[str]) -> argparse.ArgumentParser:
    """The parser, in which only the command named in `arguments` is loaded."""
    parser = _Parser(
        prog="ltrc",
        description="How far can influence spreading through a social network move an election?",
        epilog="Without a command, ltrc opens the terminal app on the synthetic network 'town'.",
        allow_abbrev=False,
    )
    parser.add_argument("--version", action=_ShowVersion, nargs=0, help="show the version and the build")
    commands = parser.add_subparsers(title="commands", metavar="COMMAND", required=True)
    for name, summary in COMMANDS.items():
        description = f"{summary[0].upper()}{summary[1:]}."
        command = commands.add_parser(name, help=summary, description=description, allow_abbrev=False)
        if name in arguments[:1]:
            module = import_module(f"ltrc.cli.{'analyses' if name in ANALYSES else name}")
            command.set_defaults(command=name, run=module.run)
            module.configure(command)
    return parser


def _default_command() -> list[str]:
    interactive = sys.stdin.isatty() and sys.stdout.isatty() and os.environ.get("TERM") != "dumb"
    return ["tui"] if interactive else ["select", "town", "--budget", "10"]


def _fail(message: str, status: int) -> int:
    print(f"ltrc: {printable(message)}", file=sys.stderr)
    return status


def main(argv: Sequence[str] | None = None) -> int:
    # NumPy's own pool of spinning threads would only compete with the kernels'.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")
    try:
        arguments = list(sys.argv[1:] if argv is None else argv) or _default_command()
        args = build_parser(arguments).parse_args(arguments)
        args.run(args)
        sys.stdout.flush()
    except InputError as error:
        return _fail(f"error: {as_flags(error.wording)}", 2)
    except (KeyboardInterrupt, Cancelled):
        return _fail("interrupted", 130)
    except BrokenPipeError:
        # The reader left, as `head` does. Without this, Python complains when it flushes at exit.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 1
    except MemoryError:
        return _fail("error: out of memory. Try fewer --threads, a lower --memory or a larger machine.", 1)
    except OSError as error:
        return _fail(f"error: {error}", 1)
    return 0
