"""ltrc sweep: a grid of scenarios from a plan file."""

import argparse
import signal
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import TYPE_CHECKING

from ltrc.cli.common import print_notices, progress_bar
from ltrc.errors import InputError, require_extra
from ltrc.reports.layout import chance, decimals_for, paragraph, table
from ltrc.text import counted, printable

if TYPE_CHECKING:
    from ltrc.experiments.plan import Plan
    from ltrc.spec.sweep_reader import Sweep

_MOST_SHOWN = 40
_TERMINAL_SECONDS, _LOG_SECONDS = 0.25, 30


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "plan", metavar="PLAN.toml", help="options as in select, audit or defend; each may be a list"
    )
    add_sweep_flags(parser)


def add_sweep_flags(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("--out", metavar="DIR", required=True, help="the folder for the results; an unfinished one resumes")
    add("--scheduler", metavar="ADDRESS", help="run on a Dask cluster: its address or its scheduler file")
    add(
        "--threads", type=int, metavar="N", help="threads to use on this machine (default: the cores allowed)"
    )


def run(args: argparse.Namespace) -> None:
    from ltrc.experiments.plan import read_plan

    sweep = run_plan(read_plan(args.plan), args)
    if len(sweep.results.rows) <= _MOST_SHOWN:
        print(_summary(sweep), end="\n\n")
    print(f"{counted(len(sweep.results.rows), 'cell')} in {printable(sweep.folder / 'results.csv')}")


def run_plan(plan: "Plan", args: argparse.Namespace) -> "Sweep":
    if args.scheduler is not None:
        require_extra("distributed", "cluster", "--scheduler")
    if not args.out:
        raise InputError("--out is empty. Name a folder.", "out")
    from ltrc.experiments.sweep import PreparedSweep
    from ltrc.spec.sweep_reader import read_sweep

    with progress_bar() as progress:
        prepared = PreparedSweep(plan, args.threads, progress)
    with _signals_interrupt(), Status() as status:
        prepared.run(Path(args.out), status, args.scheduler)
    sweep = read_sweep(args.out)
    print_notices(sweep.manifest["notices"])
    return sweep


@contextmanager
def _signals_interrupt() -> Iterator[None]:
    """A hang-up or a batch system's time limit ends the sweep like Ctrl-C, which also frees the cluster."""
    numbers = [
        number for number in (signal.SIGHUP, signal.SIGTERM) if signal.getsignal(number) == signal.SIG_DFL
    ]
    for number in numbers:
        signal.signal(number, signal.default_int_handler)
    try:
        yield
    finally:
        for number in numbers:
            signal.signal(number, signal.SIG_DFL)


class Status:
    """Progress on standard error: one changing line on a terminal, and a line now and then in a log."""

    def __init__(self) -> None:
        self._terminal = sys.stderr.isatty()
        self._pause = _TERMINAL_SECONDS if self._terminal else _LOG_SECONDS
        self._started = self._shown = time.monotonic()
        self._kept = self._done = self._total = self._width = 0

    def __enter__(self) -> "Status":
        return self

    def __exit__(self, failure: type[BaseException] | None, *_: object) -> None:
        self._erase()
        if failure is KeyboardInterrupt or (failure is not None and self._done):
            self.note("The finished jobs are kept. The same command resumes.")

    def note(self, notice: str) -> None:
        self._erase()
        _say(f"note: {notice}\n")

    def advance(self, done: int, total: int) -> None:
        now = time.monotonic()
        if not self._total:
            self._started, self._kept = now, done
            if done:
                self.note(f"Resuming: {done:,} of {counted(total, 'job')} were done before.")
        self._done, self._total = done, total
        if now < self._shown + self._pause or done == total:
            return
        self._shown, line = now, f"{done:,} of {counted(total, 'job')} done ({100 * done // total}%)"
        if done > self._kept:
            line += f", about {duration((now - self._started) * (total - done) / (done - self._kept))} left"
        _say(f"\r{line:{self._width or 1}}" if self._terminal else f"{line}\n")
        self._width = len(line) * self._terminal

    def _erase(self) -> None:
        if self._width:
            _say(f"\r{' ' * self._width}\r")
            self._width = 0


def _say(text: str) -> None:
    with suppress(OSError):  # A terminal that has gone is no reason to stop.
        print(text, end="", file=sys.stderr, flush=True)


def duration(seconds: float) -> str:
    if seconds < 90:
        return f"{max(1, round(seconds))} s"
    return f"{seconds / 60:.0f} min" if seconds < 5400 else f"{seconds / 3600:,.1f} h"


def _summary(sweep: "Sweep") -> str:
    from ltrc.reports.sweep_measures import LEGENDS, measures

    rows, options = sweep.results.rows, sweep.varying or ("network",)
    if "command" in rows[0]:
        shown = measures(rows)
        cells = [[*(row[key] or "-" for key in options), *(one.text(row) for one in shown)] for row in rows]
        header = (*options, *(measure.title for measure in shown))
        return f"{table(header, cells, len(options))}\n\n{paragraph(LEGENDS[rows[0]['command']])}"
    decimals = decimals_for(max(row["mov_mean"] for row in rows))
    lines = [
        [
            *(row[option] or "-" for option in options),
            chance(row["pov_mean"]),
            f"{row['margin_mean']:+,.{decimals}f}",
            "-" if row["margin_sd"] is None else f"{row['margin_sd']:,.{decimals}f}",
            f"{row['mov_mean']:,.{decimals}f}",
        ]
        for row in rows
    ]
    return table((*options, "wins", "margin", "sd", "mov"), lines, len(options))
