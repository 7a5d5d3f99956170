from libc.stdint cimport uint64_t


cdef inline uint64_t draw(uint64_t key, uint64_t counter) noexcept nogil:
    """Number `counter` of the SplitMix64 stream `key`. It also serves as the key of a sub-stream."""
    cdef uint64_t bits = key + (counter + 1) * 0x9E3779B97F4A7C15ULL
    bits = (bits ^ (bits >> 30)) * 0xBF58476D1CE4E5B9ULL
    bits = (bits ^ (bits >> 27)) * 0x94D049BB133111EBULL
    return bits ^ (bits >> 31)


cdef inline double unit_interval(uint64_t bits) noexcept nogil:
    """A uniform number in [0, 1)."""
    return <double><long long>(bits >> 11) * (1.0 / 9007199254740992.0)
