# One run of the independent cascade, on the queue of a `Cascade`. Its `state` holds a bit for each voter,
# set for those who are active or monitored.

from libc.stdint cimport int32_t, int64_t, uint32_t
from libc.string cimport memset

from ltrc.kernels.cascade cimport Cascade
from ltrc.kernels.chances cimport FOUND_ROOM, SLICE, Found, Span, Spans, Table, advance, open_span
from ltrc.kernels.team cimport prefetch, should_stop

cdef enum:
    OPEN_SPANS = 2 * SLICE


cdef struct Front:
    Table table
    Span flips[OPEN_SPANS + 1]
    Span skips[OPEN_SPANS + 1]
    uint32_t arcs[FOUND_ROOM]
    int32_t lanes[FOUND_ROOM]


cdef inline bint mark(uint32_t *bits, uint32_t number) noexcept nogil:
    """Set a bit, and tell whether it was clear."""
    cdef uint32_t before = bits[number >> 5]
    bits[number >> 5] = before | (1U << (number & 31))
    return 1 & ~(before >> (number & 31))


cdef inline void infect(Cascade *run, int32_t voter) noexcept nogil:
    run.queue[run.active] = voter
    run.active += mark(run.state, voter)


cdef inline void recover(Cascade *run, int64_t first) noexcept nogil:
    """Make the voters queued from `first` on inactive again."""
    cdef int32_t voter
    for voter in run.queue[first:run.active]:
        run.state[voter >> 5] &= ~(1U << (voter & 31))
    run.active = first


cdef inline void restart(
    Cascade *run, int64_t voters, const int32_t *monitored, int64_t count
) noexcept nogil:
    cdef int64_t index
    if 512 * run.active > voters:
        memset(run.state, 0, 4 * (voters // 32 + 1))
        run.active = 0
    recover(run, 0)
    for index in range(count):
        mark(run.state, monitored[index])


cdef inline void pass_on(Cascade *cascade, Front *front, int64_t head) noexcept nogil:
    """Follow live arcs from the queue's entries at `head` and after, until none is left."""
    cdef Cascade run = cascade[0]  # Local copies stay in registers.
    cdef Table table = front.table
    cdef Spans spans = Spans(&front.flips[0], &front.skips[0], 0, 0), kept
    cdef Found found
    cdef int64_t index, first, count, queued, arcs = 0, turns = 0, start = head
    found.arcs, found.lanes = front.arcs, front.lanes
    while head < run.active or spans.flipping or spans.skipping:
        count = min(run.active - head, OPEN_SPANS - max(spans.flipping, spans.skipping))
        for index in range(head, head + count):
            if table.far:
                prefetch(table.heads + run.queue[index + 64 * (index + 64 < run.active)])
            arcs += open_span(&table, &spans, run.queue[index], 0)
        head += count
        kept, first = Spans(&front.flips[0], &front.skips[0], 0, 0), 0
        while first < max(spans.flipping, spans.skipping):
            queued = run.active
            advance(&table, &cascade.key, &spans, first, &kept, &found)
            for index in range(found.count):
                infect(&run, front.arcs[index])
            if table.far:  # A narrow front opens these voters next.
                for index in range(max(head, queued), min(head + 64, run.active)):
                    prefetch(table.heads + run.queue[index])
            first += SLICE
        spans = kept
        turns += 1
        if (turns & 1023) == 0 and should_stop(run.shared, run.worker):
            break
    cascade.active = run.active
    cascade.work += 4 * (run.active - start) + arcs // 4
