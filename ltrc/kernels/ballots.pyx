"""Random rankings. Each voter has a stream of its own, so a ranking depends on no other voter's."""

from libc.stdint cimport int32_t

from ltrc.kernels.streams cimport draw
from ltrc.kernels.team cimport Shared, Team, claim

import numpy as np

cdef enum:
    CELLS_AT_ONCE = 1 << 15


cdef struct Job:
    const uint16_t *orders  # A row per pattern.
    const uint16_t *ties
    const int32_t *patterns  # Each voter's pattern.
    const double *reach
    uint16_t *rankings
    int64_t size
    uint64_t key


cdef void rank_voters(void *context, Shared *shared, int worker) noexcept nogil:
    cdef Job job = (<Job *>context)[0]
    cdef int64_t first, last, voter, row, size = job.size
    cdef uint16_t *ranking
    while claim(shared, worker, CELLS_AT_ONCE // size + 1, &first, &last):
        for voter in range(first, last):
            ranking, row = job.rankings + voter * size, job.patterns[voter] * size
            if job.ties != NULL:
                untie(ranking, job.orders + row, job.ties + row, size, draw(job.key, voter))
            else:
                insert_repeatedly(ranking, job.orders + row, job.reach, size, draw(job.key, voter))


cdef object prepare(Job *job, const uint16_t[:, ::1] orders, const int32_t[::1] patterns, uint64_t key):
    if not orders.size or not patterns.size or not 0 <= np.min(patterns) <= np.max(patterns) < len(orders):
        raise ValueError("each voter needs one of the patterns")
    rankings = np.zeros((patterns.shape[0], orders.shape[1]), np.uint16)
    cdef uint16_t[:, ::1] view = rankings
    job.orders, job.patterns, job.rankings = &orders[0, 0], &patterns[0], &view[0, 0]
    job.size, job.key, job.ties = orders.shape[1], key, NULL
    return rankings


def tied_orders(const uint16_t[:, :] table):
    """For each row of levels: the candidates from the lowest level on, and the `ties` of ballots.pxd."""
    levels = np.asarray(table)
    size = levels.shape[1]
    orders, ties = np.empty(levels.shape, np.uint16), np.zeros(levels.shape, np.uint16)
    rows = 32 * CELLS_AT_ONCE // size + 1
    for first in range(0, len(levels), rows):
        orders[first:first + rows] = np.argsort(levels[first:first + rows], axis=1, kind="stable")
        ordered, tied = np.sort(levels[first:first + rows], axis=1), ties[first:first + rows]
        for place in range(1, size):
            tied[:, place] = (tied[:, place - 1] + 1) * (ordered[:, place] == ordered[:, place - 1])
    return orders, ties


def mallows_reach(double phi, int64_t size):
    return np.cumsum(np.cumprod(np.r_[1.0, np.full(size - 1, phi)]))


def complete(const uint16_t[:, :] table, const int32_t[::1] patterns, uint64_t key, Team team not None):
    """Voter v ranks the candidates by the levels `table[patterns[v]]`, lowest first, ties at random."""
    orders, ties = tied_orders(table)
    cdef Job job
    rankings = prepare(&job, orders, patterns, key)
    cdef const uint16_t[:, ::1] view = ties
    job.ties = &view[0, 0]
    team.run(rank_voters, &job, len(rankings), rankings.size // CELLS_AT_ONCE)
    return rankings


def mallows(
    const uint16_t[:, ::1] centres, const int32_t[::1] patterns, double phi, uint64_t key, Team team not None
):
    """A ranking that is d swaps from `centres[patterns[v]]` is drawn in proportion to phi ** d."""
    cdef Job job
    rankings = prepare(&job, centres, patterns, key)
    cdef const double[::1] reach = mallows_reach(phi, job.size)
    job.reach = &reach[0]
    team.run(rank_voters, &job, len(rankings), rankings.size // CELLS_AT_ONCE)
    return rankings


def first_improper(const uint16_t[:, ::1] rankings):
    """The first row that is no permutation of its column numbers, or -1."""
    cdef int64_t voter, place, candidate, size = rankings.shape[1]
    cdef int64_t[::1] seen_in = np.full(size, -1, np.int64)
    for voter in range(rankings.shape[0]):
        for place in range(size):
            candidate = rankings[voter, place]
            if candidate >= size or seen_in[candidate] == voter:
                return voter
            seen_in[candidate] = voter
    return -1
