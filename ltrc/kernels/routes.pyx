"""Finds the live arcs within sampled reverse-reachable sets again, from their keys. routes.pxd reads them."""

from libc.stdint cimport uint32_t, uint64_t

from ltrc.kernels.chances cimport FOUND_ROOM, Chances, Found, Span, Spans, Table, advance, open_span
from ltrc.kernels.streams cimport draw
from ltrc.kernels.team cimport Shared, Team, address, claim, should_stop

import numpy as np


cdef struct Job:
    Table table
    uint64_t key
    const int64_t *starts
    const int32_t *members
    int64_t *link_starts
    int32_t *links  # NULL while the links are only counted.
    int32_t *places  # By worker and voter: its entry in the set at hand, counted from 1.
    int64_t voters


cdef int64_t link_entry(const Job *job, int64_t entry, uint64_t key, const int32_t *places) noexcept nogil:
    cdef uint32_t[FOUND_ROOM] sources
    cdef int32_t[FOUND_ROOM] lanes
    cdef Span flips, skips
    cdef Spans spans = Spans(&flips, &skips, 0, 0), kept
    cdef Found found
    cdef int64_t index, count = 0
    found.arcs, found.lanes = sources, lanes
    open_span(&job.table, &spans, job.members[entry], 0)
    while spans.flipping or spans.skipping:
        kept = Spans(&flips, &skips, 0, 0)
        advance(&job.table, &key, &spans, 0, &kept, &found)
        spans = kept
        for index in range(found.count):
            if places[sources[index]]:
                if job.links != NULL:
                    job.links[job.link_starts[entry] + count] = places[sources[index]] - 1
                count += 1
    return count


cdef void link_sets(void *context, Shared *shared, int worker) noexcept nogil:
    cdef const Job *job = <Job *>context
    cdef int32_t *places = job.places + worker * job.voters
    cdef int64_t first, last, number, entry, count
    cdef int64_t amount = 1 + 4096 * shared.total // (1 + job.starts[shared.total])
    while claim(shared, worker, amount, &first, &last):
        for number in range(first, last):
            for entry in range(job.starts[number], job.starts[number + 1]):
                places[job.members[entry]] = 1 + entry - job.starts[number]
            for entry in range(job.starts[number], job.starts[number + 1]):
                if (entry & 4095) == 0 and should_stop(shared, worker):
                    return
                count = link_entry(job, entry, draw(job.key, number), places)
                if job.links == NULL:
                    job.link_starts[entry + 1] = count
            for entry in range(job.starts[number], job.starts[number + 1]):
                places[job.members[entry]] = 0


cdef class Routes:
    """The sets that `sample_sets` drew from these `arcs` and this `key`, in CSR form: `starts`, `members`."""

    def __init__(
        self, Chances arcs not None, const int64_t[::1] starts, const int32_t[::1] members, uint64_t key,
        Team team not None,
    ):
        cdef Job job
        self.entries, self.largest = len(members), np.diff(starts).max(initial=0)
        cdef int64_t workers = max(1, min(team.threads, self.entries // (arcs.voters // 8 + 4096)))
        places, link_starts = np.zeros((workers, arcs.voters), np.int32), np.zeros(self.entries + 1, np.int64)
        job.table, job.key, job.voters, job.places = arcs.table, key, arcs.voters, <int32_t *>address(places)
        job.starts, job.members = <int64_t *>address(starts), <int32_t *>address(members)
        job.link_starts, job.links = <int64_t *>address(link_starts), NULL
        team.run(link_sets, &job, len(starts) - 1, workers)
        links = np.empty(np.cumsum(link_starts, out=link_starts)[self.entries] + 1, np.int32)
        job.links = <int32_t *>address(links)
        team.run(link_sets, &job, len(starts) - 1, workers)
        self.graph, self.owned = Graph(job.starts, job.link_starts, job.links), (starts, link_starts, links)
