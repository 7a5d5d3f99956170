"""Samples reverse-reachable sets: the voters from whom live arcs of the independent cascade lead to a root.

A batch of sets grows in turns, each in a lane of its own. No set, nor the count of its steps, depends on the
others in its batch.
"""

from libc.math cimport nextafter
from libc.stdint cimport UINT32_MAX, int32_t, int64_t, uint8_t, uint32_t, uint64_t
from libc.stdlib cimport calloc, free, realloc
from libc.string cimport memset

from ltrc.kernels.chances cimport (
    FOUND_ROOM,
    SLICE,
    Chances,
    Found,
    Head,
    Span,
    Spans,
    Table,
    advance,
    open_span,
)
from ltrc.kernels.contagion cimport mark
from ltrc.kernels.pool cimport Pool, Shard, new_shard
from ltrc.kernels.steps cimport MONITORED, SEED, find_root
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

from ltrc.kernels.walks import ENTRY_BYTES, WALK_BYTES

cdef enum:
    LANES = 512
    USUAL_VISITS = 1 << 13  # What a batch aims at.
    MOST_VISITS = 1 << 19  # A batch with more is drawn again in parts.
    BITMAP_BITS = 1 << 23

cdef enum Ending:
    DONE, TOO_LARGE, STOPPED, NO_MEMORY


cdef struct Visit:
    int32_t lane
    int32_t voter


cdef struct Worker:
    uint64_t keys[LANES]
    uint32_t lengths[LANES]
    uint8_t hits[LANES]
    uint32_t arcs[FOUND_ROOM]
    int32_t lanes[FOUND_ROOM]
    Visit *log
    int64_t logged
    int64_t log_room
    Spans spans
    int64_t flip_room
    int64_t skip_room
    # The visits so far: a bit for each voter and lane if those are few, and else a hash table.
    uint32_t *bitmap
    uint32_t *slots
    int64_t slot_room
    int slot_bits  # 0 while the bitmap is in use.
    int64_t steps
    Shard *shards
    char padding[64]


cdef struct Job:
    Table table
    const double *cumulative
    const uint8_t *marks
    int64_t voters
    uint64_t key
    bint hits_only
    Worker *workers
    int worker_count
    int64_t walk_bytes
    int64_t entry_bytes
    int64_t memory
    int64_t *used


cdef inline bint reserve(void *array, int64_t *room, int64_t items, int64_t size) noexcept nogil:
    """`array` is the address of a pointer."""
    cdef void *moved
    if items > room[0]:
        moved = realloc((<void **>array)[0], (items + items // 2) * size)
        if moved == NULL:
            return False
        (<void **>array)[0], room[0] = moved, items + items // 2
    return True


cdef inline bint insert(uint32_t *slots, int bits, uint32_t number) noexcept nogil:
    """Add a number to the hash table, and tell whether it is new."""
    cdef uint32_t entry = number + 1
    cdef uint64_t slot = (entry * 0x9E3779B97F4A7C15ULL) >> (64 - bits)
    while <uint64_t>slots[slot] * (slots[slot] ^ entry):  # One test, which seldom holds.
        slot = (slot + 1) & ((1ULL << bits) - 1)
    cdef bint fresh = slots[slot] == 0
    slots[slot] = entry
    return fresh


cdef bint rehash(const Job *job, Worker *worker, int bits) noexcept nogil:
    cdef Visit visit
    if not reserve(&worker.slots, &worker.slot_room, 1LL << bits, 4):
        return False
    memset(worker.slots, 0, 4LL << bits)
    worker.slot_bits = bits
    for visit in worker.log[:worker.logged]:
        insert(worker.slots, bits, visit.lane * job.voters + visit.voter)
    return True


cdef inline bint admit(const Job *job, Worker *worker, int64_t count) noexcept nogil:
    """Log the voters just found who are new to their lanes. False if memory ran out."""
    cdef int64_t index, logged = worker.logged, voters = job.voters, kept = 0
    cdef int bits = worker.slot_bits
    cdef const uint8_t *marks = job.marks
    cdef const Head *heads = job.table.heads
    cdef Visit visit
    if not reserve(&worker.log, &worker.log_room, logged + count + 1, sizeof(Visit)):
        return False
    if bits and 4 * (logged + count) > 1LL << bits:
        while 8 * (logged + count) > 1LL << bits:
            bits += 1
        if not rehash(job, worker, bits):
            return False
    if marks != NULL:
        for index in range(count):
            prefetch(marks + worker.arcs[index])
        for index in range(count):
            visit = Visit(worker.lanes[index], worker.arcs[index])
            worker.lanes[kept], worker.arcs[kept] = visit.lane, visit.voter
            worker.hits[visit.lane] |= marks[visit.voter] == SEED
            kept += marks[visit.voter] == 0
        count = kept
    cdef Visit *log = worker.log
    cdef uint32_t *seen = worker.slots if bits else worker.bitmap
    for index in range(count):
        visit = log[logged] = Visit(worker.lanes[index], worker.arcs[index])
        prefetch(heads + visit.voter)
        if bits:
            logged += insert(seen, bits, visit.lane * voters + visit.voter)
        else:
            logged += mark(seen, visit.lane * voters + visit.voter)
    worker.logged = logged
    return True


cdef void draw_roots(
    const Job *job, Worker *worker, int64_t first, int64_t count, int64_t total
) noexcept nogil:
    """Set j draws its root from the j-th of `total` equal slices of the root weight."""
    cdef double stratum = job.cumulative[job.voters - 1] / total
    cdef double highest = nextafter(job.cumulative[job.voters - 1], 0), place
    cdef int64_t lane, root = 0
    for lane in range(count):
        worker.keys[lane] = draw(job.key, first + lane)
        place = min((first + lane + unit_interval(draw(worker.keys[lane], 0))) * stratum, highest)
        root = find_root(job.cumulative, job.voters, root, place)
        prefetch(job.table.heads + root)
        worker.log[lane] = Visit(lane, root)
        worker.hits[lane] = job.hits_only and job.marks[root] == SEED
    worker.logged = count


cdef inline int64_t without_hits(Span *spans, int64_t count, const uint8_t *hits) noexcept nogil:
    cdef int64_t index, kept = 0
    for index in range(count):
        spans[kept] = spans[index]
        kept += 1 - hits[spans[index].lane]
    return kept


cdef Ending grow(const Job *job, Shared *shared, int number, int64_t lanes) noexcept nogil:
    """From the roots in the log to whole sets."""
    cdef Worker *worker = job.workers + number
    cdef Table table = job.table
    cdef Spans spans, kept = worker.spans
    cdef Found found
    cdef Visit visit
    cdef int64_t first, head = 0, steps = lanes, polled = 0
    found.arcs, found.lanes = worker.arcs, worker.lanes
    while head < worker.logged or kept.flipping or kept.skipping:
        first = worker.logged - head + 1
        if not (
            reserve(&worker.spans.flips, &worker.flip_room, kept.flipping + first, sizeof(Span))
            and reserve(&worker.spans.skips, &worker.skip_room, kept.skipping + first, sizeof(Span))
        ):
            return NO_MEMORY
        spans = Spans(worker.spans.flips, worker.spans.skips, kept.flipping, kept.skipping)
        for visit in worker.log[head:worker.logged]:
            open_span(&table, &spans, visit.voter, visit.lane)
        head = worker.logged
        if job.hits_only:
            spans.flipping = without_hits(spans.flips, spans.flipping, worker.hits)
            spans.skipping = without_hits(spans.skips, spans.skipping, worker.hits)
        steps += spans.flipping + spans.skipping
        kept, first = Spans(spans.flips, spans.skips, 0, 0), 0
        while first < max(spans.flipping, spans.skipping):
            advance(&table, worker.keys, &spans, first, &kept, &found)
            if not admit(job, worker, found.count):
                return NO_MEMORY
            if lanes > 1 and worker.logged > MOST_VISITS:
                return TOO_LARGE
            first += SLICE
            polled += 1
            if (polled & 1023) == 0 and should_stop(shared, number):
                return STOPPED
    worker.steps += steps
    return DONE


cdef Shard *collect(const Job *job, Worker *worker, int64_t count) noexcept nogil:
    """Sort the log by lane, which leaves each root first. Of the sets that hit a seed, keep the root only."""
    cdef int64_t lane, start = 0
    cdef uint32_t *cursors = worker.lengths
    cdef Visit visit
    cdef Shard *shard = new_shard(count, 0 if job.hits_only else worker.logged)
    if shard == NULL:
        return NULL
    memset(shard.lengths, 0, 4 * count)
    if job.hits_only:
        shard.walks = 0
        for lane in range(count):
            shard.roots[shard.walks] = worker.log[lane].voter
            shard.walks += worker.hits[lane]
        return shard
    for visit in worker.log[:worker.logged]:
        shard.lengths[visit.lane] += 1
    for lane in range(count):
        shard.roots[lane], cursors[lane] = worker.log[lane].voter, start
        start += shard.lengths[lane]
    for visit in worker.log[:worker.logged]:
        shard.voters[cursors[visit.lane]] = visit.voter
        cursors[visit.lane] += 1
    return shard


cdef Ending sample_batch(
    const Job *job, Shared *shared, int number, int64_t first, int64_t count, int64_t likely
) noexcept nogil:
    """`likely` guesses the voters in these sets."""
    cdef Worker *worker = job.workers + number
    cdef Visit visit
    cdef int bits = 12
    draw_roots(job, worker, first, count, shared.total)
    worker.slot_bits = 0
    while 1LL << bits < 6 * likely:
        bits += 1
    if count > 1 and count * job.voters > min(BITMAP_BITS, 64LL << bits):
        if not rehash(job, worker, bits):
            return NO_MEMORY
    else:
        for visit in worker.log[:count]:
            mark(worker.bitmap, visit.lane * job.voters + visit.voter)
    cdef Ending ending = grow(job, shared, number, count)
    for visit in worker.log[:0 if worker.slot_bits else worker.logged]:
        worker.bitmap[(visit.lane * job.voters + visit.voter) >> 5] = 0
    if ending != DONE:
        return ending
    cdef Shard *shard = collect(job, worker, count)
    if shard == NULL:
        return NO_MEMORY
    shard.roots[shard.walks] = first  # In the spare place, for `in_order`.
    shard.next, worker.shards = worker.shards, shard
    cdef int64_t size = job.walk_bytes * count + job.entry_bytes * shard.entries
    if fetch_add(job.used, size) + size > job.memory:
        atomic_store(&shared.stopped, 1)
        return STOPPED
    return DONE


cdef void sample_batches(void *context, Shared *shared, int number) noexcept nogil:
    cdef const Job *job = <Job *>context
    cdef Worker *worker = job.workers + number
    cdef int64_t first = 0, last = 0, count, amount = 1, drawn = 0, visits = 0
    cdef int64_t lanes = min(LANES, UINT32_MAX // job.voters)
    cdef Ending ending = DONE
    worker.bitmap = <uint32_t *>calloc(max(job.voters, min(lanes * job.voters, BITMAP_BITS)) // 32 + 1, 4)
    if worker.bitmap == NULL or not reserve(&worker.log, &worker.log_room, LANES, sizeof(Visit)):
        ending = NO_MEMORY
    while ending < STOPPED and (first < last or claim(shared, number, amount, &first, &last)):
        count = min(amount, last - first)
        ending = sample_batch(job, shared, number, first, count, max(count, count * visits // max(drawn, 1)))
        if ending == TOO_LARGE:
            amount, drawn, visits = 1, 0, 0
            continue
        first, drawn, visits = first + count, drawn + count, visits + worker.logged
        amount = min(4 * amount, lanes, USUAL_VISITS * drawn // visits)
        amount = max(1, min(amount, 8 + (shared.total - first) // job.worker_count))
        if first < last and should_stop(shared, number):
            break
    if ending == NO_MEMORY:
        fail_for_memory(shared)
    free(worker.bitmap)
    free(worker.slots)
    free(worker.log)
    free(worker.spans.flips)
    free(worker.spans.skips)


cdef Shard *in_order(Worker *workers, int count) noexcept nogil:
    """Merge the workers' shards, which each lists from its last to its first."""
    cdef Shard *chain = NULL
    cdef Shard *shard
    cdef int number, latest
    cdef int64_t first
    while True:
        first = -1
        for number in range(count):
            shard = workers[number].shards
            if shard != NULL and shard.roots[shard.walks] > first:
                latest, first = number, shard.roots[shard.walks]
        if first < 0:
            return chain
        shard = workers[latest].shards
        workers[latest].shards, shard.next, chain = shard.next, chain, shard


def sample_sets(
    Chances arcs not None,
    const double[::1] cumulative,
    int64_t count,
    uint64_t key,
    int64_t memory,
    Team team not None,
    *,
    const int32_t[::1] monitored,
    const int32_t[::1] seeds=None,
):
    """A pool of `count` sets in the order of their numbers, or None if it would exceed `memory` bytes.

    `arcs` lead inwards. `cumulative` sums the roots' weights by voter, and ends above 0. A set begins with
    its root, and neither holds nor passes a monitored voter. With `seeds`, only the sets that hold one are
    kept, and are left empty.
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
    job.table, job.cumulative, job.marks = arcs.table, &cumulative[0], <uint8_t *>address(marks)
    job.voters, job.key, job.hits_only = arcs.voters, key, seeds is not None
    job.walk_bytes, job.entry_bytes, job.memory, job.used = WALK_BYTES, ENTRY_BYTES, memory, &used
    job.worker_count = max(1, min(team.threads, count // 4))
    workers = np.zeros((job.worker_count, sizeof(Worker)), np.uint8)
    job.workers = <Worker *>address(workers)
    pool.voters, pool.returned = arcs.voters, Pool()
    try:
        team.run(sample_batches, &job, count, job.worker_count)
    finally:
        pool.adopt(in_order(job.workers, job.worker_count))
    for number in range(job.worker_count):
        pool.steps += job.workers[<int>number].steps
    return pool if used <= memory else None
