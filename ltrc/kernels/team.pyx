"""Runs a task on several threads, which share out its items and stop when asked."""

from cpython.buffer cimport PyBUF_C_CONTIGUOUS, PyBuffer_Release, PyObject_GetBuffer
from cpython.exc cimport PyErr_CheckSignals
from cython.parallel cimport prange
from posix.time cimport CLOCK_MONOTONIC, clock_gettime, timespec

import os

cdef extern from "machine.h":
    bint LTRC_HAS_OPENMP

cdef extern from "thresholds.h":
    int widest_level "ltrc_widest_level" ()

HAS_OPENMP = bool(LTRC_HAS_OPENMP)
INSTRUCTION_SETS = ("baseline", "sse4.1", "avx2")

cdef double POLL_SECONDS = 0.05
# GNU OpenMP hangs in a forked child of a process that has started its threads.
cdef long threads_started_in = 0
cdef list phases = None


def instruction_set():
    """The widest instructions that this processor has and LTRC_INSTRUCTIONS allows."""
    allowed = os.environ.get("LTRC_INSTRUCTIONS")
    level = INSTRUCTION_SETS.index(allowed) if allowed in INSTRUCTION_SETS else len(INSTRUCTION_SETS)
    return INSTRUCTION_SETS[min(level, widest_level())]


def record_phases(list into):
    """Append the seconds and the workers of every task to a list, until called with None."""
    global phases
    phases = into


cdef class Team:
    """Up to `threads` threads. The calling one runs `poll(items_claimed)` about 20 times a second.

    An exception from `poll` or from a signal handler stops all threads and is raised again.
    """

    def __init__(self, int threads=1, object poll=None):
        self.threads = max(threads, 1) if HAS_OPENMP else 1
        self.poll = poll
        self.shared.team = <void *>self

    cdef int run(self, Task task, void *job, int64_t total, int64_t workers) except -1:
        """Call `task` once for each of at most `workers` workers, numbered from 0."""
        global threads_started_in
        cdef int worker, count = max(1, min(workers, self.threads))
        cdef Shared *shared = &self.shared
        shared.stopped = shared.out_of_memory = shared.claimed = 0
        shared.total = total
        cdef double started = seconds_now()
        if count > 1 and threads_started_in in (0, os.getpid()):
            threads_started_in = os.getpid()
            for worker in prange(count, nogil=True, num_threads=count, schedule="static", chunksize=1):
                task(job, shared, worker)
        else:
            with nogil:
                for worker in range(count):
                    task(job, shared, worker)
        if phases is not None:
            phases.append((seconds_now() - started, count))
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
