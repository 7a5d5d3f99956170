"""Samples walks backwards along randomly kept in-arcs.

A batch of walks advances level by level, so that their cache misses overlap and no branch depends on where
one ends. The arc that a voter keeps is a hash of (walk, voter), so a walk that repeats a voter goes round
in circles. Short circles show in the last eight voters, and long ones by Brent's method, in linear time.
"""

from libc.math cimport nextafter
from libc.stdint cimport int32_t, int64_t, uint8_t, uint32_t, uint64_t
from libc.stdlib cimport free, realloc
from libc.string cimport memcpy, memmove, memset

from ltrc.kernels.arcs cimport InArcs, Slot
from ltrc.kernels.pool cimport Pool, Shard, new_shard
from ltrc.kernels.steps cimport MONITORED, SEED, find_root, keeps_an_arc, picked_slot, source_in
from ltrc.kernels.streams cimport draw, unit_interval
from ltrc.kernels.team cimport (
    Shared,
    Team,
    address,
    atomic_store,
    claim,
    fail_for_memory,
    fetch_add,
    prefetch,
    should_stop,
)

import numpy as np

cdef extern from "machine.h" nogil:
    int among_eight "ltrc_among_eight" (const int32_t *numbers, int32_t value)

cdef enum:
    BATCH = 1024
    STEPS_PER_BATCH = 1 << 17
    # What a walk and each voter in it cost at most, with the index that selection builds.
    BYTES_PER_WALK = 28
    BYTES_PER_ENTRY = 16

WALK_BYTES, ENTRY_BYTES = BYTES_PER_WALK, BYTES_PER_ENTRY


cdef struct Visit:
    int32_t walk
    int32_t voter


cdef struct Walk:
    int32_t recent[8]
    uint64_t key
    int32_t root
    int32_t landmark
    uint32_t length
    uint32_t period
    int32_t hit
    int32_t returned


cdef struct Worker:
    Walk walks[BATCH]
    Visit moving[BATCH + 1]
    int64_t picks[BATCH + 1]
    uint32_t rolls[BATCH + 1]
    Visit *log
    int64_t logged
    int64_t capacity
    int64_t steps
    Shard *shards
    Shard *returns
    int64_t set_aside  # The voters in the last batch's returned walks.
    char padding[64]


cdef struct Job:
    const uint64_t *heads
    const int32_t *sources
    const Slot *slots
    const double *cumulative
    const uint8_t *marks
    const uint8_t *echoing
    int64_t voters
    uint64_t key
    bint influenced
    bint with_root
    bint hits_only
    bint paths
    Worker *workers
    int worker_count
    int64_t memory
    int64_t *used


cdef int64_t start_walks(
    const Job *job, Worker *worker, int64_t first, int64_t count, int64_t total
) noexcept nogil:
    """Walk j draws its root from the j-th of `total` equal slices of the root weight."""
    cdef double stratum = job.cumulative[job.voters - 1] / total
    cdef double highest = nextafter(job.cumulative[job.voters - 1], 0), place
    cdef int64_t index, root = 0, moving = 0
    cdef Walk *walk
    for index in range(count):
        walk = worker.walks + index
        walk.key = draw(job.key, first + index)
        place = min((first + index + unit_interval(walk.key)) * stratum, highest)
        root = find_root(job.cumulative, job.voters, root, place)
        prefetch(job.heads + root)
        memset(walk.recent, 0xFF, sizeof(walk.recent))
        walk.root, walk.landmark, walk.length, walk.period = root, -1, job.with_root, 0
        walk.returned = False
        walk.hit = job.marks != NULL and not job.influenced and job.marks[root] == SEED
        worker.log[index] = worker.moving[moving] = Visit(index, root)
        moving += not walk.hit
    worker.logged = count if job.with_root else 0
    return moving


cdef inline int64_t pick_arcs(
    const Job *original, Worker *worker, int64_t moving, uint64_t must
) noexcept nogil:
    cdef Job job = original[0]
    cdef int64_t index, going_on = 0
    cdef uint64_t bits, pick
    cdef Visit visit
    for index in range(moving):
        visit = worker.moving[index]
        bits = draw(worker.walks[visit.walk].key, visit.voter)
        pick = picked_slot(job.heads, visit.voter, bits)
        if job.slots != NULL:
            prefetch(job.slots + pick)
        else:
            prefetch(job.sources + pick)
        worker.moving[going_on].walk = visit.walk
        worker.picks[going_on], worker.rolls[going_on] = pick, <uint32_t>bits
        going_on += keeps_an_arc(job.heads[visit.voter], bits) | must
    return going_on


cdef inline int64_t follow_arcs(
    const Job *original, Worker *worker, int64_t moving, int64_t level, int64_t landmark_level
) noexcept nogil:
    cdef Job job = original[0]
    cdef Visit *log = worker.log
    cdef int64_t index, going_on = 0, logged = worker.logged
    cdef int fresh, away, kept, mark = 0
    cdef int32_t voter, number
    cdef Walk *walk
    for index in range(moving):
        number = worker.moving[index].walk
        walk = worker.walks + number
        if job.slots != NULL:
            voter = source_in(job.slots + worker.picks[index], worker.rolls[index])
        else:
            voter = job.sources[worker.picks[index]]
        prefetch(job.heads + voter)
        fresh = 1 - among_eight(walk.recent, voter)
        if (voter == walk.landmark) & fresh:
            walk.period, fresh = level - landmark_level, 0
        walk.recent[level & 7] = voter
        away = voter != walk.root
        walk.returned = 1 - away
        if job.marks != NULL:
            mark = job.marks[voter]
            walk.hit = mark == SEED
        kept = fresh & (away | (1 - job.with_root)) & (mark != MONITORED)
        log[logged] = worker.moving[going_on] = Visit(number, voter)
        logged += kept
        walk.length += kept
        going_on += fresh & away & (mark == 0)
    worker.logged = logged
    return going_on


cdef bint reserve(Worker *worker, int64_t entries) noexcept nogil:
    cdef Visit *log
    if entries > worker.capacity:
        log = <Visit *>realloc(worker.log, 2 * entries * sizeof(Visit))
        if log == NULL:
            return False
        worker.log, worker.capacity = log, 2 * entries
    return True


cdef inline int64_t without_repeats(const int32_t *path, int64_t length, int64_t period) noexcept nogil:
    cdef int64_t end
    for end in range(period, length):
        if path[end] == path[end - period]:
            return end
    return length


cdef bint set_aside_returns(const Job *job, Worker *worker, int64_t first, int64_t count) noexcept nogil:
    """List the walks that came back to an echoing root without a seed. Only those stay `returned`."""
    cdef int64_t index, found = 0
    cdef Walk *walk
    worker.set_aside = 0
    for index in range(count):
        walk = worker.walks + index
        walk.returned &= (1 - walk.hit) & (job.echoing != NULL and job.echoing[walk.root] != 0)
        worker.picks[found] = index
        found += walk.returned
        worker.set_aside += walk.returned * walk.length
    if not found:
        return True
    cdef Shard *shard = new_shard(found, found)
    if shard == NULL:
        return False
    for index in range(found):
        shard.roots[index], shard.lengths[index] = worker.walks[worker.picks[index]].root, 1
        shard.voters[index] = first + worker.picks[index]
    shard.next, worker.returns = worker.returns, shard
    return True


cdef Shard *drop_repeats(Shard *shard, const uint32_t *periods) noexcept nogil:
    """Close the gaps in as few moves as there are walks that went round a long circle."""
    cdef int64_t walk, length, start = 0, unmoved = 0, entries = 0
    cdef Shard *tidy
    for walk in range(shard.walks):
        if periods[walk]:
            length = without_repeats(shard.voters + start, shard.lengths[walk], periods[walk])
            memmove(shard.voters + entries, shard.voters + unmoved, 4 * (start + length - unmoved))
            entries += start + length - unmoved
            start = unmoved = start + shard.lengths[walk]
            shard.lengths[walk] = length
        else:
            start += shard.lengths[walk]
    tidy = new_shard(shard.walks, entries + start - unmoved)
    if tidy != NULL:
        memcpy(tidy.roots, shard.roots, 4 * shard.walks)
        memcpy(tidy.lengths, shard.lengths, 4 * shard.walks)
        memcpy(tidy.voters, shard.voters, 4 * entries)
        memcpy(tidy.voters + entries, shard.voters + unmoved, 4 * (start - unmoved))
    free(shard)
    return tidy


cdef Shard *collect(const Job *job, Worker *worker, int64_t count) noexcept nogil:
    """Sort the log by walk. Unwanted walks are all written to the spare place at the end."""
    cdef int64_t index, number, length, walks = 0, entries = 0, start = 0
    cdef int64_t *cursors = worker.picks
    cdef uint32_t *periods = worker.rolls
    cdef uint32_t circles = 0
    cdef uint8_t[BATCH] wanted
    cdef Walk *walk
    for index in range(count):
        walk = worker.walks + index
        wanted[index] = walk.hit if job.hits_only else 1 - walk.returned
        walks += wanted[index]
        entries += wanted[index] * job.paths * <int64_t>walk.length
    cdef Shard *shard = new_shard(walks, entries)
    if shard == NULL:
        return NULL
    number = 0
    for index in range(count):
        walk = worker.walks + index
        length = wanted[index] * job.paths * <int64_t>walk.length
        cursors[index] = start + (entries - start) * (1 - wanted[index])
        shard.roots[number], shard.lengths[number], periods[number] = walk.root, length, walk.period
        circles |= walk.period * (length > 0)
        start += length
        number += wanted[index]
    for index in range(worker.logged * job.paths):
        number = worker.log[index].walk
        shard.voters[cursors[number]] = worker.log[index].voter
        cursors[number] += wanted[number]
    return drop_repeats(shard, periods) if circles else shard


cdef Shard *sample_batch(
    const Job *job, Shared *shared, int number, int64_t first, int64_t count
) noexcept nogil:
    cdef Worker *worker = job.workers + number
    cdef int64_t moving, index, level = 0, landmark_level = 4
    if not reserve(worker, 2 * BATCH):
        return NULL
    moving = start_walks(job, worker, first, count, shared.total)
    worker.steps += count
    while moving and ((level & 1023) != 1023 or not should_stop(shared, number)):
        worker.logged *= job.paths
        if not reserve(worker, worker.logged + moving):
            return NULL
        moving = pick_arcs(job, worker, moving, job.influenced and level == 0)
        worker.steps += moving
        level += 1
        moving = follow_arcs(job, worker, moving, level, landmark_level)
        if level == 2 * landmark_level:
            landmark_level = level
            for index in range(moving):
                worker.walks[worker.moving[index].walk].landmark = worker.moving[index].voter
    return collect(job, worker, count) if set_aside_returns(job, worker, first, count) else NULL


cdef void sample_batches(void *context, Shared *shared, int number) noexcept nogil:
    cdef const Job *job = <Job *>context
    cdef Worker *worker = job.workers + number
    cdef int64_t first, last, size, amount = 1, drawn = 0
    cdef Shard *shard
    while claim(shared, number, amount, &first, &last):
        shard = sample_batch(job, shared, number, first, last - first)
        if shard == NULL:
            fail_for_memory(shared)
            break
        shard.next, worker.shards = worker.shards, shard
        size = BYTES_PER_WALK * (last - first) + BYTES_PER_ENTRY * (shard.entries + worker.set_aside)
        if fetch_add(job.used, size) + size > job.memory:
            atomic_store(&shared.stopped, 1)
        drawn += last - first
        amount = min(4 * amount, BATCH, STEPS_PER_BATCH * drawn // worker.steps)
        amount = max(1, min(amount, 8 + (shared.total - last) // job.worker_count))
    free(worker.log)


def sample_walks(
    InArcs arcs not None,
    const double[::1] cumulative,
    int64_t count,
    uint64_t key,
    int64_t memory,
    Team team not None,
    *,
    bint influenced,
    const int32_t[::1] monitored,
    const int32_t[::1] seeds=None,
    bint paths=True,
    const uint8_t[::1] echoing=None,
):
    """A pool of `count` walks, or None if it would take more than `memory` bytes.

    `cumulative` sums the roots' weights, and ends above 0. `influenced` walks, those of `ltr`, are sure to
    take a first step (the root weights allow for that) and hold their root only if they return to it.
    A walk ends before a monitored voter. With `seeds` it ends at the first seed, only such walks are kept,
    and each holds its root; without `paths` they are left empty.

    A walk that returns to an `echoing` root goes to `pool.returned` instead, with its number as only member.
    """
    cdef Job job
    cdef int64_t used = 0
    cdef Pool pool = Pool()
    marks = None
    if seeds is not None or len(monitored):
        marks = np.zeros(arcs.voters, np.uint8)
        marks[monitored] = MONITORED
        if seeds is not None:
            marks[seeds] = SEED
    job.heads, job.sources, job.slots = arcs.heads, arcs.sources, arcs.slots
    job.cumulative, job.marks = &cumulative[0], <uint8_t *>address(marks)
    job.echoing = <uint8_t *>address(echoing)
    job.voters, job.key, job.memory, job.used = arcs.voters, key, memory, &used
    job.influenced, job.hits_only = influenced, seeds is not None
    job.with_root, job.paths = job.hits_only or not influenced, paths or not job.hits_only
    job.worker_count = max(1, min(team.threads, count // 16))
    workers = np.zeros((job.worker_count, sizeof(Worker)), np.uint8)
    job.workers = <Worker *>address(workers)
    pool.voters, pool.returned = arcs.voters, Pool()
    try:
        team.run(sample_batches, &job, count, job.worker_count)
    finally:
        for number in range(job.worker_count):
            pool.adopt(job.workers[<int>number].shards)
            pool.returned.adopt(job.workers[<int>number].returns)
            pool.steps += job.workers[<int>number].steps
    return pool if used <= memory else None
