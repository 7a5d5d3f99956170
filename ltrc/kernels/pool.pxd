from libc.stdint cimport int32_t, int64_t, uint32_t
from libc.stdlib cimport malloc


cdef struct Shard:
    # One allocation: this header, the roots, the lengths, then the walks' voters end to end.
    Shard *next
    int64_t walks
    int64_t entries
    int32_t *roots
    uint32_t *lengths
    int32_t *voters


cdef inline Shard *new_shard(int64_t walks, int64_t entries) noexcept nogil:
    """Room for one more of each than asked, for loops that write before they decide."""
    cdef Shard *shard = <Shard *>malloc(sizeof(Shard) + 8 * (walks + 1) + 4 * (entries + 1))
    if shard != NULL:
        shard.next, shard.walks, shard.entries = NULL, walks, entries
        shard.roots = <int32_t *>(shard + 1)
        shard.lengths = <uint32_t *>(shard.roots + walks + 1)
        shard.voters = <int32_t *>(shard.lengths + walks + 1)
    return shard


cdef class Pool:
    cdef Shard **shards
    cdef int64_t shard_count
    cdef readonly int64_t voters
    cdef readonly int64_t walks
    cdef readonly int64_t entries
    cdef readonly int64_t steps
    cdef readonly Pool returned

    cdef int adopt(self, Shard *chain) except -1
