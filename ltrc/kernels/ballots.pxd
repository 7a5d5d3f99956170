# One voter's random ranking, from its own stream `key`.

from libc.stdint cimport int64_t, uint16_t, uint64_t

from ltrc.kernels.streams cimport draw, unit_interval


cdef inline void untie(
    uint16_t *ranking, const uint16_t *order, const uint16_t *ties, int64_t size, uint64_t key
) noexcept nogil:
    """`ties[place]` is how many earlier places of `order` are tied with that one."""
    cdef int64_t place, other
    for place in range(size):
        # Fisher-Yates from the inside out, within the run of tied places that ends here.
        other = place - <int64_t>(((draw(key, place) >> 16) * (ties[place] + 1)) >> 48)
        ranking[place] = ranking[other]
        ranking[other] = order[place]


cdef inline void insert_repeatedly(
    uint16_t *ranking, const uint16_t *centre, const double *reach, int64_t size, uint64_t key
) noexcept nogil:
    """Mallows. `reach[k]` is the sum of phi ** 0 up to phi ** k."""
    cdef int64_t place, passed
    cdef double level
    for place in range(size):
        level, passed = unit_interval(draw(key, place)) * reach[place], 0
        while passed < place and reach[passed] <= level:
            ranking[place - passed] = ranking[place - passed - 1]
            passed += 1
        ranking[place - passed] = centre[place]


cdef inline void pick_by_shares(
    uint16_t *ranking, const int64_t *shares, int64_t total, int64_t size, uint64_t key
) noexcept nogil:
    """Plackett-Luce, with shares that sum to a `total` below 2^31. Those without any come last."""
    cdef int64_t place, at, chosen, level, below
    cdef uint64_t bits
    for place in range(size):
        ranking[place] = place
    for place in range(size - 1):
        bits, chosen, below = draw(key, place) >> 32, place, 0
        level = (bits * total) >> 32
        for at in range(place, size - 1):
            below += shares[ranking[at]]
            chosen += below <= level
        if total == 0:
            chosen = place + ((bits * (size - place)) >> 32)
        ranking[place], ranking[chosen] = ranking[chosen], ranking[place]
        total -= shares[ranking[place]]
