"""Flags, progress and printing that all commands share."""

import argparse
import os
import sys
import time
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING

from ltrc.progress import Progress, ProgressCallback
from ltrc.spec.naming import as_flags
from ltrc.text import printable

if TYPE_CHECKING:
    import rich.progress

_QUIET_SECONDS = 0.7


def add_json_flag(group: argparse._ArgumentGroup) -> None:
    group.add_argument("--json", action="store_true", help="Print one JSON object instead of the report.")


def print_notices(notices: Iterable[str]) -> None:
    for notice in notices:
        print(f"note: {printable(as_flags(notice))}", file=sys.stderr)


def print_json(document: object) -> None:
    from ltrc.io.files.output import json_text

    sys.stdout.write(json_text(document))


class _DelayedBar:
    """Appears once work has lasted a while, so that a quick command neither flickers nor imports rich."""

    def __init__(self) -> None:
        self._shown_from = time.monotonic() + _QUIET_SECONDS
        self._display: rich.progress.Progress | None = None
        self._stage: tuple[str, int | None] | None = None

    def __call__(self, event: Progress) -> None:
        if time.monotonic() < self._shown_from:
            return
        display = self._display or self._open()
        if self._stage != (event.stage, event.total):
            self._stage = (event.stage, event.total)
            for task in display.task_ids:
                display.remove_task(task)
            display.add_task(printable(event.stage), total=event.total, completed=event.done)
        display.update(display.task_ids[0], completed=event.done)

    def _open(self) -> "rich.progress.Progress":
        from rich import progress
        from rich.console import Console

        self._display = progress.Progress(
            progress.TextColumn("{task.description}", markup=False),
            progress.BarColumn(),
            progress.TaskProgressColumn(),
            progress.TimeRemainingColumn(),
            console=Console(stderr=True),
            transient=True,
            redirect_stdout=False,
        )
        self._display.start()
        return self._display

    def close(self) -> None:
        if self._display is not None:
            self._display.stop()


@contextmanager
def progress_bar() -> Iterator[ProgressCallback | None]:
    """A `progress` callback that draws a bar on standard error, or None if that is no terminal."""
    if not sys.stderr.isatty() or os.environ.get("TERM") == "dumb":
        yield None
        return
    bar = _DelayedBar()
    try:
        yield bar
    finally:
        bar.close()
