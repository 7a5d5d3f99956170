"""Runs a plan into a folder, or what is left of it."""

import hashlib
import json
import platform
from collections.abc import Iterable, Iterator
from importlib.metadata import version
from itertools import islice
from pathlib import Path
from queue import Empty, SimpleQueue
from typing import Any, Protocol

from ltrc import __version__
from ltrc.cores import thread_count
from ltrc.experiments.folder import open_folder
from ltrc.experiments.inputs import Loader
from ltrc.experiments.jobs import Job, Record, plan_jobs
from ltrc.experiments.plan import Plan
from ltrc.experiments.pool import Pending, Submit, local_pool
from ltrc.experiments.summaries import tables
from ltrc.progress import ProgressCallback
from ltrc.spec.sweep_commands import SELECT
from ltrc.spec.sweep_files import keys_in_use, recorded
from ltrc.text import counted

_MOST_SUBMITTED = 4096
_TICK_SECONDS = 1


class Watcher(Protocol):
    def note(self, notice: str) -> None: ...

    def advance(self, done: int, total: int) -> None:
        """Called before the first job, after each job, and each second in between."""


class PreparedSweep:
    """A plan whose inputs are read and whose cells are all checked. Nothing is written yet."""

    def __init__(
        self, plan: Plan, threads: int | None = None, progress: ProgressCallback | None = None
    ) -> None:
        self.plan, self._threads = plan, thread_count(threads)
        self._loader = Loader(plan, self._threads, progress)
        self.jobs, self._notices = plan_jobs(plan, self._loader, self._threads)

    def run(self, out: Path, watcher: Watcher, scheduler: str | None = None) -> None:
        with open_folder(out, self._manifest()) as folder:
            left = [
                job
                for job in self.jobs
                if any((cell, job.profile + 1) not in folder.rows for cell in job.cells)
            ]
            done = len(self.jobs) - len(left)
            watcher.advance(done, len(self.jobs))
            if left:
                if scheduler is None:
                    pool = local_pool(left, self._loader.inputs, self._threads)
                else:
                    from ltrc.experiments.cluster import cluster_pool

                    pool = cluster_pool(scheduler, self._loader.inputs, out, watcher.note)
                with pool as submit:
                    for record in _records(left, submit):
                        if record is not None:
                            folder.add(record)
                            done += 1
                        watcher.advance(done, len(self.jobs))
            echoing = {(cell, job.profile + 1) for job in self.jobs if job.has_echo for cell in job.cells}
            if older := len(echoing & folder.without_echo):
                folder.notices.add(
                    f"The seeds of {counted(older, 'row')} were chosen by release 0.1, which left out the "
                    "echo round cycles. Their figures are right for those seeds, but better ones may exist. "
                    "Sweep into another folder to choose them again."
                )
            folder.finish(tables(self.plan.cells, folder.rows, self.plan.swept))

    def _manifest(self) -> dict[str, Any]:
        fingerprint, swept = hashlib.sha256(), self.plan.swept
        for cell in self.plan.cells:
            fingerprint.update(json.dumps(recorded(cell, keys_in_use([cell], swept))).encode())
        libraries = {name: version(name) for name in ("numpy", "networkx")}
        return {
            "format": swept.format,
            "kind": "sweep",
            **({} if swept is SELECT else {"command": swept.command.name}),
            "finished": False,
            "plan": self.plan.table,
            "fingerprint": fingerprint.hexdigest(),
            "cells": len(self.plan.cells),
            "jobs": len(self.jobs),
            "versions": {"ltrc": __version__, "python": platform.python_version(), **libraries},
            "sha256": self._loader.hashes,
            "networks": self._loader.networks,
            "notices": self._notices,
        }


def _records(jobs: Iterable[Job], submit: Submit) -> Iterator[Record | None]:
    """Each job's record as it finishes, and None for each second in which none does."""
    waiting, running = iter(jobs), 0
    finished: SimpleQueue[Pending] = SimpleQueue()
    while True:
        # A few at a time, so that results are saved while a long plan is still being submitted.
        for job in islice(waiting, min(64, _MOST_SUBMITTED - running)):
            submit(job).add_done_callback(finished.put)
            running += 1
        if not running:
            return
        try:
            future = finished.get(timeout=_TICK_SECONDS)
        except Empty:
            yield None
        else:
            running -= 1
            yield future.result()
