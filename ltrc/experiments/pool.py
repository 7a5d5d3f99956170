"""Runs jobs on this machine's cores."""

import os
import threading
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from typing import Protocol

from ltrc.experiments.inputs import Inputs
from ltrc.experiments.jobs import Job, Record, run_job


class Pending(Protocol):
    """What the futures of a pool of threads and of Dask have in common."""

    def add_done_callback(self, callback: Callable[["Pending"], object], /) -> None: ...

    def result(self) -> Record: ...


Submit = Callable[[Job], Pending]

# What a job needs besides its walks: its own random weights, arc tables, rankings and scratch arrays.
_BYTES_PER_ARC, _BYTES_PER_VOTER = 32, 128


def jobs_at_once(jobs: Sequence[Job], inputs: Inputs, threads: int, memory: int) -> int:
    """One per thread, as long as they surely fit in half of `memory` bytes."""
    walks = max(cell["memory"] for job in jobs for cell in job.cells.values()) << 20
    tables = max(_BYTES_PER_ARC * net.arcs + _BYTES_PER_VOTER * net.voters for net in inputs.networks)
    return max(1, min(threads, len(jobs), memory // 2 // (walks + tables)))


@contextmanager
def local_pool(jobs: Sequence[Job], inputs: Inputs, threads: int) -> Iterator[Submit]:
    """The kernels release the GIL, so threads suffice. Cores that get no job of their own help the others."""
    count = jobs_at_once(jobs, inputs, threads, os.sysconf("SC_PAGE_SIZE") * os.sysconf("SC_PHYS_PAGES"))
    stop, pool = threading.Event(), ThreadPoolExecutor(count, "ltrc-sweep")
    try:
        yield lambda job: pool.submit(run_job, job, inputs, threads // count, stop)
    finally:
        stop.set()
        pool.shutdown(cancel_futures=True)
