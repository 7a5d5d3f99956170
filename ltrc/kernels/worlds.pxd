from libc.stdint cimport int64_t, uint8_t, uint16_t, uint64_t

from ltrc.kernels.lottery cimport Drawn, Lot, Lottery
from ltrc.kernels.ranks cimport Ranks
from ltrc.kernels.tally cimport Counter, Law, Tally


cdef struct World:
    # One thread's draw of the ballots, and the election that they give.
    const Lot *lot
    const uint8_t *votes  # by voter
    const int64_t *scores  # scored x limbs: each leading position's points above the last one's
    int64_t scored
    uint64_t key
    int64_t number  # -1 before the first draw
    Drawn drawn
    Ranks ranks
    uint16_t *rooms
    int64_t *leads
    int64_t *ballots  # scored x candidates: how many put the candidate there
    int64_t *points  # candidates x limbs, above those of last places
    Law law
    Counter *counter  # NULL without a tally


cdef class Worlds:
    cdef World first
    cdef Lottery lottery
    cdef object owned

    cdef World *new_world(self, Ranks ranks, Tally tally, list owned) except NULL


cdef void enter(World *world, int64_t number) noexcept nogil
