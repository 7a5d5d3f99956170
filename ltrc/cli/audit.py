"""ltrc audit: how small a campaign flips the election."""

import argparse
import re

from ltrc.cli.analysis_flags import Command, add_flags
from ltrc.reports.resilience import audit_report

_SETTINGS = ("monitored", "epsilon", "memory", "runs")


def split_rules(text: str) -> list[str]:
    """A comma before a digit continues a score vector."""
    words = re.split(r"[;\s]+|,(?=[A-Za-z])", re.sub(r",\s+", ",", text))
    return [word for word in words if word not in ("", "none")]


def configure(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("--probability", type=float, default=0.5, metavar="P", help="the campaign's chance (default: 0.5)")
    add("--max-budget", type=int, metavar="N", help="the largest budget to examine (default: all voters)")
    add(
        "--rules",
        type=split_rules,
        metavar="LIST",
        help="other rules to audit, such as borda,veto or '3,1,0;2,1,0', or none (default: the named ones)",
    )
    add_flags(parser, *_SETTINGS)


def run(args: argparse.Namespace) -> None:
    from ltrc.analysis.audit import audit

    command = Command("audit", args, "probability", "max_budget", "rules", *_SETTINGS)
    command.finish(command.call(audit), audit_report)
