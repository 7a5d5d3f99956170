"""Passes over a table of arcs grouped by voter: checking, merging repeats, and weights."""

from libc.stdint cimport int32_t, int64_t, uint64_t
from libc.string cimport memmove

from ltrc.kernels.streams cimport draw, unit_interval
from ltrc.kernels.team cimport Shared, Team, claim, fetch_add

import numpy as np

cdef enum:
    ROWS_AT_ONCE = 4096


cdef struct Table:
    int64_t *starts
    int32_t *sources
    double *weights  # May be NULL.
    uint64_t key
    bint keep_larger
    const int64_t *firsts  # The first arc of each ROWS_AT_ONCE rows, before merging.
    int64_t loops
    int64_t unequal


def well_formed(const int64_t[::1] starts, const int32_t[::1] sources):
    """Whether the rows tile `sources`, each listing other voters in ascending order. Safe on any input."""
    cdef int64_t voter, arc, previous, voters = starts.shape[0] - 1
    cdef int bad = 0
    if voters < 0 or starts[0] != 0 or starts[voters] != sources.shape[0]:
        return False
    with nogil:
        for voter in range(voters):
            if not starts[voter] <= starts[voter + 1] <= sources.shape[0]:
                bad = 1
                break
            previous = -1
            for arc in range(starts[voter], starts[voter + 1]):
                bad |= (sources[arc] <= previous) | (sources[arc] == voter)
                previous = sources[arc]
            bad |= previous >= voters
    return not bad


def ascending(const int32_t[::1] values):
    cdef int64_t index
    for index in range(1, values.shape[0]):
        if values[index] < values[index - 1]:
            return False
    return True


cdef void fill_owners(void *context, Shared *shared, int worker) noexcept nogil:
    cdef Table table = (<Table *>context)[0]
    cdef int64_t first, last, voter, arc
    while claim(shared, worker, ROWS_AT_ONCE, &first, &last):
        for voter in range(first, last):
            for arc in range(table.starts[voter], table.starts[voter + 1]):
                table.sources[arc] = voter


def owners(const int64_t[::1] starts, Team team not None):
    """The row that each arc is in."""
    cdef int64_t voters = starts.shape[0] - 1
    rows = np.empty(starts[voters], np.int32)
    cdef int32_t[::1] view = rows
    cdef Table table
    if view.shape[0]:
        table.starts, table.sources = <int64_t *>&starts[0], &view[0]
        team.run(fill_owners, &table, voters, voters // ROWS_AT_ONCE)
    return rows


cdef void merge_rows(void *context, Shared *shared, int worker) noexcept nogil:
    """Each block of rows shrinks towards its own first arc."""
    cdef Table table = (<Table *>context)[0]
    cdef int64_t first, last, voter, arc, read, kept, loops = 0, unequal = 0
    cdef int32_t source, previous
    while claim(shared, worker, ROWS_AT_ONCE, &first, &last):
        read = kept = table.firsts[first // ROWS_AT_ONCE]
        for voter in range(first, last):
            previous = -1
            for arc in range(read, table.starts[voter + 1]):
                source = table.sources[arc]
                if source == voter:
                    loops += 1
                elif source != previous:
                    previous = table.sources[kept] = source
                    if table.weights != NULL:
                        table.weights[kept] = table.weights[arc]
                    kept += 1
                elif table.weights != NULL and table.keep_larger:
                    unequal += table.weights[kept - 1] != table.weights[arc]
                    table.weights[kept - 1] = max(table.weights[kept - 1], table.weights[arc])
                elif table.weights != NULL:
                    table.weights[kept - 1] += table.weights[arc]
            read, table.starts[voter + 1] = table.starts[voter + 1], kept
    fetch_add(&(<Table *>context).loops, loops)
    fetch_add(&(<Table *>context).unequal, unequal)


cdef void close_gaps(void *context, Shared *shared, int worker) noexcept nogil:
    cdef Table table = (<Table *>context)[0]
    cdef int64_t first, last, voter, read, kept, count
    while claim(shared, worker, ROWS_AT_ONCE, &first, &last):
        read, kept = table.firsts[first // ROWS_AT_ONCE], table.starts[first]
        if read > kept:
            count = table.starts[last] - read
            memmove(table.sources + kept, table.sources + read, count * sizeof(int32_t))
            if table.weights != NULL:
                memmove(table.weights + kept, table.weights + read, count * sizeof(double))
            for voter in range(first, last):
                table.starts[voter + 1] -= read - kept


def merge_repeats(
    int64_t[::1] starts, int32_t[::1] sources, double[::1] weights, bint keep_larger, Team team not None
):
    """Drop self-loops and merge repeats in sorted rows, in place. Weights add, unless `keep_larger`.

    Returns the number of self-loops, and of repeats whose weights differed under `keep_larger`.
    """
    cdef Table table
    cdef int64_t voters = starts.shape[0] - 1
    cdef const int64_t[::1] firsts = np.asarray(starts)[::ROWS_AT_ONCE].copy()
    table.firsts, table.loops, table.unequal = &firsts[0], 0, 0
    if sources.shape[0]:
        table.starts, table.sources, table.keep_larger = &starts[0], &sources[0], keep_larger
        table.weights = NULL if weights is None else &weights[0]
        team.run(merge_rows, &table, voters, voters // ROWS_AT_ONCE)
        team.run(close_gaps, &table, voters, 1)
    return table.loops, table.unequal


def row_sums(const int64_t[::1] starts, const double[::1] weights):
    sums = np.zeros(starts.shape[0] - 1)
    cdef double[::1] view = sums
    cdef int64_t voter, arc
    cdef double total
    with nogil:
        for voter in range(view.shape[0]):
            total = 0
            for arc in range(starts[voter], starts[voter + 1]):
                total += weights[arc]
            view[voter] = total
    return sums


def divide_rows(const int64_t[::1] starts, double[::1] weights, const double[::1] divisors):
    cdef int64_t voter, arc
    with nogil:
        for voter in range(divisors.shape[0]):
            for arc in range(starts[voter], starts[voter + 1]):
                weights[arc] /= divisors[voter]


def shared_equally(const int64_t[::1] starts, const double[::1] weights):
    """Whether every weight is exactly one over the length of its row."""
    cdef int64_t voter, arc
    for voter in range(starts.shape[0] - 1):
        for arc in range(starts[voter], starts[voter + 1]):
            if weights[arc] != 1.0 / (starts[voter + 1] - starts[voter]):
                return False
    return True


cdef void fill_random(void *context, Shared *shared, int worker) noexcept nogil:
    cdef Table table = (<Table *>context)[0]
    cdef int64_t first, last, voter, arc
    cdef uint64_t key
    cdef double total
    while claim(shared, worker, ROWS_AT_ONCE, &first, &last):
        for voter in range(first, last):
            key = draw(table.key, voter)
            total = 1 - unit_interval(draw(key, 0))
            for arc in range(table.starts[voter], table.starts[voter + 1]):
                table.weights[arc] = unit_interval(draw(key, 1 + arc - table.starts[voter]))
                total += table.weights[arc]
            for arc in range(table.starts[voter], table.starts[voter + 1]):
                table.weights[arc] /= total


def random_weights(const int64_t[::1] starts, uint64_t key, Team team not None):
    """A uniform number for each in-arc and one for "no one", divided by their sum."""
    cdef int64_t voters = starts.shape[0] - 1
    weights = np.empty(starts[voters])
    cdef double[::1] view = weights
    cdef Table table
    if view.shape[0]:
        table.starts, table.weights, table.key = <int64_t *>&starts[0], &view[0], key
        team.run(fill_random, &table, voters, voters // ROWS_AT_ONCE)
    return weights
