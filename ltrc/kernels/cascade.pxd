# One run of threshold diffusion.
#
# A voter's slack is its threshold, less one, minus the weight received, modulo 2^32. It turns active when
# that subtraction borrows. Adding HELD prevents the borrow, and the low 31 bits still tell the weight.
# A dense run stores the slack. A sparse run stores only its change, and hashes the threshold on each touch.
# Where the slacks outgrow the cache, many voters' arcs are copied into a batch that prefetching can follow.

from libc.stdint cimport int32_t, int64_t, uint32_t, uint64_t
from libc.string cimport memcpy

from ltrc.kernels.arcs cimport ARC_PADDING, WHOLE, Arc
from ltrc.kernels.team cimport Shared, prefetch, should_stop

cdef extern from "thresholds.h" nogil:
    const uint32_t HELD "0x80000000u"
    uint32_t roll "ltrc_roll" (uint64_t key, uint32_t voter)
    void fill_thresholds "ltrc_fill" (int level, uint32_t *state, int64_t voters, uint64_t key)

cdef extern from "machine.h" nogil:
    int lowest_bit "ltrc_lowest_bit" (uint64_t bits)

cdef enum:
    VOTERS_AHEAD = 24
    QUEUE_PADDING = 2 * VOTERS_AHEAD + 8  # Prefetching reads past the end of the queue.
    BATCH = 2048
    ARCS_AHEAD = 64
    BATCH_ROOM = BATCH + 2 * ARCS_AHEAD


cdef struct Cascade:
    const int64_t *starts
    const Arc *arcs
    uint32_t *state
    int32_t *queue
    Arc *batch  # NULL on a small network.
    int64_t batched
    int64_t active
    int64_t work
    uint64_t key
    bint sparse
    Shared *shared
    int worker


cdef inline uint32_t slack(const Cascade *run, int32_t voter) noexcept nogil:
    return run.state[voter] + (roll(run.key, voter) if run.sparse else 0)


cdef inline uint32_t received(const Cascade *run, int32_t voter, uint32_t threshold) noexcept nogil:
    return (threshold - 1 - slack(run, voter)) & (HELD - 1)


cdef inline int64_t send(
    const Cascade *run, const Arc *arc, const Arc *end, int64_t tail, bint far
) noexcept nogil:
    """Send weight down these arcs, queue those who borrow, and return the queue's new end."""
    cdef uint32_t *state = run.state
    cdef int32_t *queue = run.queue
    cdef uint64_t key = run.key
    cdef uint32_t before
    cdef Arc step
    if run.sparse:
        while arc < end:
            if far:
                prefetch(state + arc[ARCS_AHEAD].target)
            step = arc[0]
            before = state[step.target]
            state[step.target] = before - step.weight
            queue[tail] = step.target
            tail += before + roll(key, step.target) < step.weight
            arc += 1
    else:
        while arc < end:
            if far:
                prefetch(state + arc[ARCS_AHEAD].target)
            step = arc[0]
            before = state[step.target]
            state[step.target] = before - step.weight
            queue[tail] = step.target
            tail += before < step.weight
            arc += 1
    return tail


cdef inline int64_t flush(Cascade *run, int64_t tail) noexcept nogil:
    cdef int64_t index, count = run.batched
    run.batched = 0
    for index in range(min(count, <int64_t>ARCS_AHEAD)):
        prefetch(run.state + run.batch[index].target)
    return send(run, run.batch, run.batch + count, tail, True)


cdef inline void prefetch_arcs(const Cascade *run, int32_t voter) noexcept nogil:
    """Only lines that will be read, since few can be on their way at once."""
    cdef const Arc *first = run.arcs + run.starts[voter]
    cdef int64_t degree = run.starts[voter + 1] - run.starts[voter]
    prefetch(first)
    prefetch(first + 7)
    prefetch(first + 15 * (degree > 8))
    prefetch(first + 23 * (degree > 16))


cdef inline int64_t refill(Cascade *run, int64_t head) noexcept nogil:
    """Flush for a queue that ends at `head`, and prefetch for the entries that `look_ahead` has passed."""
    if not run.batched:
        return head
    cdef int64_t index, tail = flush(run, head)
    for index in range(head, min(tail, head + 2 * VOTERS_AHEAD)):
        prefetch_arcs(run, run.queue[index])
    return tail


cdef inline int64_t push(Cascade *run, int32_t voter, int64_t tail) noexcept nogil:
    """Send `voter`'s weight, or batch its arcs for a later `flush`. Returns the queue's new end."""
    cdef const Arc *arc = run.arcs + run.starts[voter]
    cdef const Arc *end = run.arcs + run.starts[voter + 1]
    if run.batch == NULL:
        return send(run, arc, end, tail, False)
    while arc < end:
        memcpy(run.batch + run.batched, arc, ARC_PADDING * sizeof(Arc))
        run.batched += min(end - arc, <int64_t>ARC_PADDING)
        arc += ARC_PADDING
        if run.batched >= BATCH:
            tail = flush(run, tail)
    return tail


cdef inline bint look_ahead(Cascade *run, int64_t head) noexcept nogil:
    """Prefetch for later queue entries and count the work. False when the run should be abandoned."""
    cdef int32_t voter = run.queue[head]
    if run.batch != NULL:
        prefetch(run.starts + run.queue[head + 2 * VOTERS_AHEAD])
        prefetch_arcs(run, run.queue[head + VOTERS_AHEAD])
    else:
        prefetch(run.starts + run.queue[head + 8])
        prefetch(run.arcs + run.starts[run.queue[head + 4]])
        prefetch(run.arcs + run.starts[run.queue[head + 4]] + 8)
    run.work += 4 + run.starts[voter + 1] - run.starts[voter]
    return (head & 4095) != 4095 or not should_stop(run.shared, run.worker)


cdef inline void add_seed(Cascade *run, int32_t seed) noexcept nogil:
    if slack(run, seed) < WHOLE:
        run.state[seed] += HELD
        run.queue[run.active] = seed
        run.active += 1


cdef inline void spread(Cascade *cascade, int64_t head) noexcept nogil:
    """Diffuse from the queue's entries at `head` and after, until nothing changes."""
    cdef Cascade run = cascade[0]  # A local copy stays in registers.
    while head < run.active and look_ahead(&run, head):
        run.active = push(&run, run.queue[head], run.active)
        head += 1
        if head == run.active:
            run.active = refill(&run, head)
    cascade[0] = run


cdef inline void sort_queue(Cascade *run, int64_t first, uint64_t *bitmap, int64_t words) noexcept nogil:
    """Put the entries from `first` on in ascending order. The bitmap starts and ends as zeros."""
    cdef int32_t *queue = run.queue
    cdef int64_t index, word
    cdef uint64_t bits
    for index in range(first, run.active):
        bitmap[queue[index] >> 6] |= 1ULL << (queue[index] & 63)
    for word in range(words):
        bits, bitmap[word] = bitmap[word], 0
        while bits:
            queue[first] = 64 * word + lowest_bit(bits)
            first += 1
            bits &= bits - 1


cdef inline void erase(Cascade *run) noexcept nogil:
    """Zero the state that the active voters touched."""
    cdef int64_t index, arc
    cdef int32_t voter
    for index in range(run.active):
        voter = run.queue[index]
        run.state[voter] = 0
        for arc in range(run.starts[voter], run.starts[voter + 1]):
            run.state[run.arcs[arc].target] = 0
