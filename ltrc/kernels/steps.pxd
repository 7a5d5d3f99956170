# One step backwards. `bits` is a hash of (walk, voter), so a walk and its fan agree on each kept arc.

from libc.stdint cimport int32_t, int64_t, uint32_t, uint64_t

from ltrc.kernels.arcs cimport KEEP_BITS, Slot

cdef enum:
    SEED = 1
    MONITORED = 2


cdef inline bint keeps_an_arc(uint64_t head, uint64_t bits) noexcept nogil:
    return (bits * 0xD1342543DE82EF95ULL >> 34) < (head & ((1ULL << KEEP_BITS) - 1))


cdef inline uint64_t picked_slot(const uint64_t *heads, int32_t voter, uint64_t bits) noexcept nogil:
    cdef uint64_t start = heads[voter] >> KEEP_BITS
    return start + ((bits >> 32) * ((heads[voter + 1] >> KEEP_BITS) - start) >> 32)


cdef inline int32_t source_in(const Slot *slot, uint32_t roll) noexcept nogil:
    return (&slot.below)[roll >= slot.cutoff]


cdef inline int64_t find_root(
    const double *cumulative, int64_t voters, int64_t low, double place
) noexcept nogil:
    """The first voter from `low` on whose cumulative weight exceeds `place`; usually a near one."""
    cdef int64_t reach = 1, high = low, middle
    while cumulative[high] <= place:
        low, high, reach = high + 1, min(high + reach, voters - 1), 2 * reach
    while low < high:
        middle = (low + high) // 2
        if cumulative[middle] <= place:
            low = middle + 1
        else:
            high = middle
    return low
