"""Runs a task on several threads, which share out its items and stop when asked."""

from cpython.buffer cimport PyBUF_C_CONTIGUOUS, PyBuffer_Release, PyObject_GetBuffer
from cpython.exc cimport PyErr_CheckSignals
from posix.time cimport CLOCK_MONOTONIC, clock_gettime, timespec

import mmap
import os
from contextlib import suppress
from time import thread_time

import numpy as np

cdef extern from "helpers.h" nogil:
    void share_out "ltrc_share_out" (void (*work)(void *, int) noexcept nogil, void *context, int count)
    int prepare_for_forks "ltrc_prepare_for_forks" ()

cdef extern from "thresholds.h":
    int widest_level "ltrc_widest_level" ()

INSTRUCTION_SETS = ("baseline", "sse4.1", "avx2")

cdef double POLL_SECONDS = 0.05
cdef int64_t OWN_PAGES_FROM = 1 << 18, HUGE_PAGES_FROM = 1 << 22
cdef list phases = None

if prepare_for_forks():
    raise MemoryError


cdef struct Call:
    Task task
    void *job
    Shared *shared


cdef void call_task(void *context, int worker) noexcept nogil:
    cdef Call *call = <Call *>context
    call.task(call.job, call.shared, worker)


def instruction_set():
    """The widest instructions that this processor has and LTRC_INSTRUCTIONS allows."""
    allowed = os.environ.get("LTRC_INSTRUCTIONS")
    level = INSTRUCTION_SETS.index(allowed) if allowed in INSTRUCTION_SETS else len(INSTRUCTION_SETS)
    return INSTRUCTION_SETS[min(level, widest_level())]


def record_phases(list into):
    """Append the caller's CPU seconds and the workers of every task to a list, until called with None."""
    global phases
    phases = into


def untouched(int64_t size):
    """So many zero bytes for one thread. A page lies on the NUMA node of the thread that first touches it.

    np.zeros would reuse freed memory, and clear it on the calling thread.
    """
    if size < OWN_PAGES_FROM:
        return np.zeros(size, np.uint8)
    try:
        pages = mmap.mmap(-1, size, mmap.MAP_PRIVATE)
    except OSError:
        raise MemoryError from None
    if size >= HUGE_PAGES_FROM and hasattr(mmap, "MADV_HUGEPAGE"):
        with suppress(OSError):  # The system may have none.
            pages.madvise(mmap.MADV_HUGEPAGE)
    return np.frombuffer(pages, np.uint8)


cdef class Team:
    """Up to `threads` threads. The calling one runs `poll(items_claimed)` about 20 times a second.

    An exception from `poll` or from a signal handler stops all threads and is raised again.
    """

    def __init__(self, int threads=1, object poll=None):
        self.threads = max(threads, 1)
        self.poll = poll
        self.shared.team = <void *>self

    cdef int run(self, Task task, void *job, int64_t total, int64_t workers) except -1:
        """Call `task` once for each of at most `workers` workers, numbered from 0."""
        cdef int count = max(1, min(workers, self.threads))
        cdef Shared *shared = &self.shared
        shared.stopped = shared.out_of_memory = shared.claimed = 0
        shared.total = total
        cdef double started = 0 if phases is None else thread_time()
        cdef Call call = Call(task, job, shared)
        with nogil:
            share_out(call_task, &call, count)
        if phases is not None:
            phases.append((thread_time() - started, count))
        if self.error is not None:
            error, self.error = self.error, None
            raise error
        if shared.out_of_memory:
            raise MemoryError
        return 0


cdef void run_poll(Shared *shared) noexcept with gil:
    cdef Team team = <Team>shared.team
    try:
        PyErr_CheckSignals()
        if team.poll is not None:
            team.poll(min(atomic_load(&shared.claimed), shared.total))
    except BaseException as error:
        team.error = error
        atomic_store(&shared.stopped, 1)


cdef double seconds_now() noexcept nogil:
    cdef timespec now
    clock_gettime(CLOCK_MONOTONIC, &now)
    return now.tv_sec + 1e-9 * now.tv_nsec


cdef bint should_stop(Shared *shared, int worker) noexcept nogil:
    """Costs a clock reading, so call it about once per millisecond of work."""
    if worker == 0 and not atomic_load(&shared.stopped) and seconds_now() >= shared.next_poll:
        run_poll(shared)
        shared.next_poll = seconds_now() + POLL_SECONDS
    return atomic_load(&shared.stopped) != 0


cdef bint claim(Shared *shared, int worker, int64_t amount, int64_t *first, int64_t *last) noexcept nogil:
    """Take the next items, from `first` up to but without `last`. False when it is time to return."""
    if should_stop(shared, worker):
        return False
    first[0] = fetch_add(&shared.claimed, amount)
    last[0] = min(first[0] + amount, shared.total)
    return first[0] < last[0]


cdef void fail_for_memory(Shared *shared) noexcept nogil:
    atomic_store(&shared.out_of_memory, 1)
    atomic_store(&shared.stopped, 1)


cdef void *address(array) except? NULL:
    """The data of a contiguous array, which the caller keeps alive, or NULL for None."""
    cdef Py_buffer view
    if array is None:
        return NULL
    PyObject_GetBuffer(array, &view, PyBUF_C_CONTIGUOUS)
    cdef void *data = view.buf
    PyBuffer_Release(&view)
    return data
