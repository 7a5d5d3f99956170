"""Random rankings. Each voter has a stream of its own, so a ranking depends on no other voter's."""

from libc.stdint cimport int32_t, int64_t, uint16_t, uint64_t

from ltrc.kernels.streams cimport draw, unit_interval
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


cdef void break_ties(void *context, Shared *shared, int worker) noexcept nogil:
    cdef Job job = (<Job *>context)[0]
    cdef int64_t first, last, voter, place, other, row
    cdef uint16_t *ranking
    cdef uint64_t key
    while claim(shared, worker, CELLS_AT_ONCE // job.size + 1, &first, &last):
        for voter in range(first, last):
            key, row = draw(job.key, voter), job.patterns[voter] * job.size
            ranking = job.rankings + voter * job.size
            for place in range(job.size):
                # Fisher-Yates from the inside out, within the run of tied places that ends here.
                other = place - <int64_t>(((draw(key, place) >> 16) * (job.ties[row + place] + 1)) >> 48)
                ranking[place] = ranking[other]
                ranking[other] = job.orders[row + place]


cdef void insert_repeatedly(void *context, Shared *shared, int worker) noexcept nogil:
    cdef Job job = (<Job *>context)[0]
    cdef int64_t first, last, voter, place, passed
    cdef uint16_t *ranking
    cdef uint64_t key
    cdef double level
    while claim(shared, worker, CELLS_AT_ONCE // job.size + 1, &first, &last):
        for voter in range(first, last):
            key, ranking = draw(job.key, voter), job.rankings + voter * job.size
            for place in range(job.size):
                level, passed = unit_interval(draw(key, place)) * job.reach[place], 0
                while passed < place and job.reach[passed] <= level:
                    ranking[place - passed] = ranking[place - passed - 1]
                    passed += 1
                ranking[place - passed] = job.orders[job.patterns[voter] * job.size + place]


cdef object prepare(Job *job, const uint16_t[:, ::1] orders, const int32_t[::1] patterns, uint64_t key):
    if not orders.size or not patterns.size or not 0 <= np.min(patterns) <= np.max(patterns) < len(orders):
        raise ValueError("each voter needs one of the patterns")
    rankings = np.zeros((patterns.shape[0], orders.shape[1]), np.uint16)
    cdef uint16_t[:, ::1] view = rankings
    job.orders, job.patterns, job.rankings = &orders[0, 0], &patterns[0], &view[0, 0]
    job.size, job.key = orders.shape[1], key
    return rankings


def complete(const uint16_t[:, :] table, const int32_t[::1] patterns, uint64_t key, Team team not None):
    """Voter v ranks the candidates by the levels `table[patterns[v]]`, lowest first, ties at random."""
    levels = np.asarray(table)
    size = levels.shape[1]
    orders, ties = np.empty(levels.shape, np.uint16), np.zeros(levels.shape, np.uint16)
    rows = 32 * CELLS_AT_ONCE // size + 1
    for first in range(0, len(levels), rows):
        orders[first:first + rows] = np.argsort(levels[first:first + rows], axis=1, kind="stable")
        ordered, tied = np.sort(levels[first:first + rows], axis=1), ties[first:first + rows]
        for place in range(1, size):
            tied[:, place] = (tied[:, place - 1] + 1) * (ordered[:, place] == ordered[:, place - 1])
    cdef Job job
    rankings = prepare(&job, orders, patterns, key)
    cdef const uint16_t[:, ::1] view = ties
    job.ties = &view[0, 0]
    team.run(break_ties, &job, len(rankings), rankings.size // CELLS_AT_ONCE)
    return rankings


def mallows(
    const uint16_t[:, ::1] centres, const int32_t[::1] patterns, double phi, uint64_t key, Team team not None
):
    """A ranking that is d swaps from `centres[patterns[v]]` is drawn in proportion to phi ** d."""
    cdef Job job
    rankings = prepare(&job, centres, patterns, key)
    cdef const double[::1] reach = np.cumsum(np.cumprod(np.r_[1.0, np.full(job.size - 1, phi)]))
    job.reach = &reach[0]
    team.run(insert_repeatedly, &job, len(rankings), rankings.size // CELLS_AT_ONCE)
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
