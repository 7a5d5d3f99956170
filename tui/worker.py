"""The one thread on which everything slow happens, so that the keys always answer."""

import threading
import time
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any, Literal

from ltrc.errors import Cancelled
from ltrc.progress import Progress
from ltrc.spec.documents import Document

_SECONDS_TO_STOP = 5


@dataclass(frozen=True)
class Standing:
    """The election before any campaign."""

    options: Document
    voters: int
    arcs: int
    scores: Mapping[str, float]
    seats: Mapping[str, int]
    margin: float
    notices: tuple[str, ...]
    citation: str | None
    attributes: tuple[str, ...]


@dataclass(eq=False)
class Job:
    """`work` runs on the worker, which replaces `progress` and `standing` as it goes; the screen polls them.

    A "check" loads the form's scenario, a "run" is an analysis, a "probe" redoes a part of a finished
    one, "inspect" simulates one seed, and "files" reads or writes some.
    """

    kind: Literal["check", "run", "probe", "inspect", "files"]
    work: Callable[["Job"], Any]
    done: Callable[[Any], object]
    failed: Callable[[Exception], object]
    cancel: threading.Event = field(default_factory=threading.Event)
    progress: Progress = field(default_factory=lambda: Progress("Waiting"))
    standing: Standing | None = None
    started: float = field(default_factory=time.monotonic)

    def report(self, progress: Progress) -> None:
        self.progress = progress


class Worker:
    """Does jobs in order. `deliver` gets each with its result or exception, on the worker's thread."""

    def __init__(self, deliver: Callable[[Job, object], object]) -> None:
        self._deliver = deliver
        self._waiting: list[Job] = []
        self._changed = threading.Condition()
        self._closed = False
        self._thread = threading.Thread(target=self._serve, name="ltrc-worker", daemon=True)
        self.current: Job | None = None

    def submit(self, job: Job) -> None:
        with self._changed:
            self._waiting.append(job)
            self._changed.notify()
        if self._thread.ident is None:
            self._thread.start()

    def close(self) -> None:
        with self._changed:
            self._closed = True
            if self.current:
                self.current.cancel.set()
            self._changed.notify()
        if self._thread.is_alive():
            self._thread.join(_SECONDS_TO_STOP)

    def _serve(self) -> None:
        while True:
            with self._changed:
                self.current = None
                self._changed.wait_for(lambda: self._waiting or self._closed)
                if self._closed:
                    return
                job = self.current = self._waiting.pop(0)
            self._deliver(job, _attempt(job))


def _attempt(job: Job) -> object:
    try:
        return Cancelled() if job.cancel.is_set() else job.work(job)
    except Exception as error:
        # The traceback would keep a cancelled run's samples in memory.
        return error.with_traceback(None)
