# Finds the live arcs of the independent cascade. Whether an arc is live depends only on a key and the arc.
#
# A voter's arcs form a span, and many spans advance in turns, so that their cache misses overlap and no
# branch depends on where one ends. A span either flips a coin for each arc, or skips to its next candidate by
# a geometric draw at its largest chance. Where chances differ, a coin then thins the candidates.

from libc.stdint cimport int32_t, int64_t, uint8_t, uint32_t, uint64_t

from ltrc.kernels.cascade cimport roll
from ltrc.kernels.streams cimport draw
from ltrc.kernels.team cimport prefetch

cdef extern from "coins.h" nogil:
    enum: MOST_FLIPS "LTRC_MOST_FLIPS"
    enum: SLICE "LTRC_SLICE"  # So many spans advance before their finds are taken.

    ctypedef struct Span "ltrc_span":
        uint32_t at
        uint32_t end
        float stride
        int32_t lane

    ctypedef struct Found "ltrc_found":
        uint32_t *arcs
        int32_t *lanes
        int64_t count

    ctypedef struct Coins "ltrc_coins":
        const uint32_t *chances
        uint32_t common
        const int32_t *ends
        int level
        const uint32_t *set_bits
        const uint8_t *bit_counts

    int64_t flip "ltrc_flip" (
        const Coins *coins, const uint64_t *keys, const Span *spans, int64_t count, Span *kept, Found *found
    )
    double exponential "ltrc_exponential" (const double *logs, uint64_t bits)

cdef enum:
    FOUND_ROOM = SLICE * (MOST_FLIPS + 1) + 8


cdef struct Head:
    uint32_t start
    float stride  # 1 / -ln(1 - the largest chance), or -1 for a voter who flips.


cdef struct Table:
    const Head *heads
    const double *logs
    Coins coins  # For a voter who skips, chances are shares of the largest.
    bint far  # Whether the table outgrows the cache.


cdef struct Spans:
    Span *flips
    Span *skips
    int64_t flipping
    int64_t skipping


cdef class Chances:
    cdef readonly int64_t voters
    cdef Table table
    cdef object owned


cdef inline int64_t open_span(const Table *table, Spans *spans, int32_t voter, int32_t lane) noexcept nogil:
    """List the voter's arcs, and return their number. Both lists need room for one more."""
    cdef Span span
    span.at, span.end, span.lane = table.heads[voter].start, table.heads[voter + 1].start, lane
    span.stride = table.heads[voter].stride
    spans.flips[spans.flipping] = spans.skips[spans.skipping] = span
    cdef int flips = span.stride < 0
    spans.flipping += flips
    spans.skipping += (1 - flips) & (span.at < span.end)
    if table.far and table.coins.chances != NULL:
        prefetch(table.coins.chances + span.at)
        prefetch(table.coins.chances + min(span.at + 16, span.end))
    return span.end - span.at


cdef inline int64_t skip(
    const Table *table, const uint64_t *keys, const Span *spans, int64_t count, Span *kept, Found *found
) noexcept nogil:
    """Like `flip`, but each span goes on to its next candidate."""
    cdef const uint32_t *chances = table.coins.chances
    cdef const double *logs = table.logs
    cdef uint32_t *arcs = found.arcs
    cdef int32_t *lanes = found.lanes
    cdef int64_t index, arc, first = found.count, live = found.count, left = 0
    cdef Span span
    for index in range(count):
        span = spans[index]
        arc = span.at + <int64_t>(exponential(logs, draw(keys[span.lane], 1 + span.at)) * span.stride)
        arcs[live], lanes[live] = arc, span.lane
        prefetch(table.coins.ends + arc * (arc < span.end))
        live += arc < span.end
        span.at = arc + 1
        kept[left] = span
        left += arc + 1 < span.end
    if chances != NULL:
        count, live = live, first
        for index in range(first, count):
            arc = arcs[index]
            arcs[live], lanes[live] = arc, lanes[index]
            live += roll(keys[lanes[index]], arc) < chances[arc]
    found.count = live
    return left


cdef inline void advance(
    const Table *table, const uint64_t *keys, const Spans *spans, int64_t first, Spans *kept, Found *found
) noexcept nogil:
    """Advance a slice of both lists, and replace `found` by the voters at the ends of the live arcs.

    `kept` may fill the same lists again, from their start.
    """
    cdef int64_t index, count = min(spans.flipping - first, <int64_t>SLICE)
    cdef uint32_t *arcs = found.arcs
    cdef const int32_t *ends = table.coins.ends
    found.count = 0
    if count > 0:
        kept.flipping += flip(
            &table.coins, keys, spans.flips + first, count, kept.flips + kept.flipping, found
        )
    count = min(spans.skipping - first, <int64_t>SLICE)
    if count > 0:
        kept.skipping += skip(table, keys, spans.skips + first, count, kept.skips + kept.skipping, found)
    for index in range(found.count):
        arcs[index] = ends[arcs[index]]
