from libc.stdint cimport int32_t, int64_t, uint32_t, uint64_t

cdef enum:
    # Weights are whole multiples of 2^-30, so sums are exact and do not depend on their order.
    WHOLE = 1 << 30
    KEEP_BITS = 31
    ARC_PADDING = 8  # Out-arcs are copied so many at a time, also at the table's end.


cdef struct Arc:
    int32_t target
    uint32_t weight


cdef struct Slot:
    uint32_t cutoff
    int32_t below
    int32_t above


cdef class OutArcs:
    cdef readonly int64_t voters
    cdef const int64_t *starts
    cdef const Arc *arcs
    cdef const uint32_t *lows
    cdef object owned


cdef class InArcs:
    cdef readonly int64_t voters
    cdef const uint64_t *heads
    cdef const int32_t *sources
    cdef const Slot *slots
    cdef object owned
