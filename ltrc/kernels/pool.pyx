"""Sampled walks, kept in the shards that the threads wrote.

The order of walks depends on the threads. Everything computed from a pool is an integer sum, which does not.
"""

from libc.stdlib cimport free, realloc
from libc.string cimport memcpy

from ltrc.kernels.team cimport Shared, Team, address, claim, fail_for_memory, prefetch

import numpy as np


cdef struct Job:
    Shard **shards
    Shard **filtered
    int64_t voters
    uint32_t *counts
    const int32_t *numbers
    const int64_t *first_walks
    const int64_t *first_entries
    int32_t *roots
    int64_t *starts
    int32_t *members


cdef void count_visits(void *context, Shared *shared, int worker) noexcept nogil:
    cdef Job job = (<Job *>context)[0]
    cdef uint32_t *counts = job.counts + worker * (job.voters + 16)
    cdef int64_t first, last, entry
    cdef Shard shard
    while claim(shared, worker, 1, &first, &last):
        shard = job.shards[first][0]
        for entry in range(shard.entries):
            prefetch(counts + shard.voters[min(entry + 16, shard.entries - 1)])
            counts[shard.voters[entry]] += 1


cdef Shard *filter_shard(Shard shard, const int32_t *numbers) noexcept nogil:
    """Two flat loops without branches, since walks are too short for a loop each."""
    cdef int64_t *kept_before = <int64_t *>malloc(8 * (shard.entries + 1))
    cdef Shard *result = new_shard(shard.walks, shard.entries) if kept_before != NULL else NULL
    cdef int64_t entry, walk, length, entries = 0, walks = 0
    cdef int32_t number
    if result != NULL:
        for entry in range(shard.entries):
            prefetch(numbers + shard.voters[min(entry + 16, shard.entries - 1)])
            kept_before[entry] = entries
            number = numbers[shard.voters[entry]]
            result.voters[entries] = number
            entries += number >= 0
        kept_before[shard.entries] = entries
        entry = 0
        for walk in range(shard.walks):
            length = kept_before[entry + shard.lengths[walk]] - kept_before[entry]
            entry += shard.lengths[walk]
            result.roots[walks], result.lengths[walks] = shard.roots[walk], length
            walks += length > 0
        result.walks, result.entries = walks, entries
    free(kept_before)
    return result


cdef void filter_shards(void *context, Shared *shared, int worker) noexcept nogil:
    cdef Job job = (<Job *>context)[0]
    cdef int64_t first, last
    while claim(shared, worker, 1, &first, &last):
        job.filtered[first] = filter_shard(job.shards[first][0], job.numbers)
        if job.filtered[first] == NULL:
            fail_for_memory(shared)


cdef void join_shards(void *context, Shared *shared, int worker) noexcept nogil:
    cdef Job job = (<Job *>context)[0]
    cdef int64_t first, last, walk, entry
    cdef Shard shard
    while claim(shared, worker, 1, &first, &last):
        shard, entry = job.shards[first][0], job.first_entries[first]
        memcpy(job.roots + job.first_walks[first], shard.roots, 4 * shard.walks)
        memcpy(job.members + entry, shard.voters, 4 * shard.entries)
        for walk in range(shard.walks):
            entry += shard.lengths[walk]
            job.starts[job.first_walks[first] + walk + 1] = entry


cdef class Pool:
    """`walks` walks that hold `entries` voters between them, drawn in `steps` steps."""

    def __dealloc__(self):
        cdef int64_t index
        for index in range(self.shard_count):
            free(self.shards[index])
        free(self.shards)

    cdef int adopt(self, Shard *chain) except -1:
        """Take over a linked list of shards."""
        cdef int64_t count = self.shard_count + 1
        cdef Shard *shard = chain
        while shard != NULL:
            count, shard = count + 1, shard.next
        cdef Shard **shards = <Shard **>realloc(self.shards, count * sizeof(Shard *))
        if shards == NULL:
            raise MemoryError
        self.shards = shards
        while chain != NULL:
            self.shards[self.shard_count] = chain
            self.shard_count += 1
            self.walks += chain.walks
            self.entries += chain.entries
            chain = chain.next
        return 0

    def visits(self, Team team not None):
        """In how many walks each voter stands."""
        cdef Job job
        # A counter per voter and thread has to be repaid by the entries counted.
        cdef int64_t workers = max(1, min(team.threads, self.entries // (self.voters + 20_000)))
        counts = np.zeros((workers, self.voters + 16), np.int32)
        job.shards, job.voters, job.counts = self.shards, self.voters, <uint32_t *>address(counts)
        team.run(count_visits, &job, self.shard_count, workers)
        return (counts.sum(axis=0, dtype=np.int32) if workers > 1 else counts[0])[:self.voters]

    def weighted_visits(self, const uint32_t[::1] weights):
        """The weight of the walks in which each voter stands, where a walk weighs `weights[root]`."""
        cdef int64_t[::1] totals = np.zeros(self.voters, np.int64)
        cdef int64_t index, walk, entry, start
        cdef Shard shard
        with nogil:
            for index in range(self.shard_count):
                shard, start = self.shards[index][0], 0
                for walk in range(shard.walks):
                    for entry in range(start, start + shard.lengths[walk]):
                        totals[shard.voters[entry]] += weights[shard.roots[walk]]
                    start += shard.lengths[walk]
        return np.asarray(totals)

    def restricted(self, const int32_t[::1] voters, Team team not None):
        """The walks that touch `voters`, with only those left in and numbered by their place among them."""
        cdef Job job
        cdef Pool result = Pool()
        numbers = np.full(self.voters, -1, np.int32)
        numbers[voters] = np.arange(len(voters))
        filtered = np.zeros(self.shard_count, np.uintp)
        job.shards, job.filtered = self.shards, <Shard **>address(filtered)
        job.numbers = <int32_t *>address(numbers)
        result.voters = len(voters)
        try:
            team.run(filter_shards, &job, self.shard_count, self.entries // 20_000)
        finally:
            for index in range(self.shard_count):
                result.adopt(job.filtered[<int64_t>index])
        return result

    def arrays(self, Team team not None):
        """The roots, and the walks in CSR form: their starts and their members."""
        cdef Job job
        cdef int64_t index
        cdef int64_t[:, ::1] firsts = np.zeros((2, self.shard_count + 1), np.int64)
        for index in range(self.shard_count):
            firsts[0, index + 1] = firsts[0, index] + self.shards[index].walks
            firsts[1, index + 1] = firsts[1, index] + self.shards[index].entries
        roots, members = np.empty(self.walks, np.int32), np.empty(self.entries, np.int32)
        starts = np.zeros(self.walks + 1, np.int64)
        job.shards, job.first_walks, job.first_entries = self.shards, &firsts[0, 0], &firsts[1, 0]
        job.roots, job.members = <int32_t *>address(roots), <int32_t *>address(members)
        job.starts = <int64_t *>address(starts)
        team.run(join_shards, &job, self.shard_count, self.walks // 20_000)
        return roots, starts, members
