"""Flags from the table of options, and their values."""

import argparse
from collections.abc import Iterable
from typing import Any

from ltrc.model.choices import NAMED_NETWORKS
from ltrc.spec.kinds import SWITCH, VOTERS
from ltrc.spec.option import Option
from ltrc.spec.options import GROUPS, OPTIONS

NETWORK_HELP = f"a file, - for standard input, or one of {', '.join(NAMED_NETWORKS)}"
_COMMON = ("rankings", "poll", "rule", "target", "mode", "alpha", "probability", "methods")
_HEADINGS = {"Election": "weights and generated rankings", "Compare, audit, defend": "search"}


def add_flags(parser: argparse.ArgumentParser, names: Iterable[str], common: argparse._ArgumentGroup) -> None:
    """The common ones first, then the groups of the app's form. The network is given by position."""
    wanted = set(names) - {"network"}
    for name in _COMMON:
        if name in wanted:
            add_flag(common, OPTIONS[name])
    for title, options in GROUPS.items():
        group = parser.add_argument_group(_HEADINGS.get(title, title.lower()))
        for option in options:
            if option.name in wanted and option.name not in _COMMON:
                add_flag(group, option)
        if title == "Sampling":
            help = "Threads to use. (default: the cores allowed)"
            group.add_argument("--threads", type=int, metavar="N", help=help)


def common_group(parser: argparse.ArgumentParser, *required: str) -> argparse._ArgumentGroup:
    """With it comes a usage line that names only what is `required`, in place of fifty flags."""
    parser.usage = " ".join(("%(prog)s", *required, "[options]"))
    return parser.add_argument_group("common options")


def add_flag(group: argparse._ArgumentGroup, option: Option, required: bool = False) -> None:
    if option.kind is SWITCH:
        either = group.add_mutually_exclusive_group() if option.default is None else group
        for value, (flag, help) in {True: (option.flag, option.help), False: option.off or ("", "")}.items():
            if value is not option.default:
                either.add_argument(flag, dest=option.name, action="store_const", const=value, help=help)
        return
    default = "" if required else option.text(option.default) or option.blank
    group.add_argument(
        option.flag,
        dest=option.name,
        action="append" if option.kind is VOTERS else "store",
        required=required,
        choices=option.choices or None,
        metavar=None if option.choices else option.metavar or option.kind.metavar,
        help=(option.help + f" (default: {default})" * bool(default)).replace("%", "%%"),
    )


def given_values(args: argparse.Namespace) -> dict[str, Any]:
    """By option, for those that the command line names."""
    values: dict[str, Any] = {}
    for name, option in OPTIONS.items():
        given = getattr(args, name, None)
        if isinstance(given, list):
            values[name] = tuple(voter for text in given for voter in option.parse(text))
        elif given is not None:
            values[name] = given if option.kind is SWITCH else option.parse(given)
    return values
