# Moves that wait to be booked. Seed by seed, a run meets voters in no order, and on a large network each
# ballot is then a miss in the cache. Sorted, the same ballots are read almost as a stream.

from libc.stdint cimport int32_t, int64_t, uint16_t
from libc.string cimport memset

cdef enum:
    LEDGER_ROOM = 1 << 18
    BUCKETS = 2048
    ROLLED = 0xFFFF


cdef struct Move:
    int32_t voter
    int32_t step  # Doubled, plus 1 if the voter has just turned active.
    uint16_t before
    uint16_t after  # or ROLLED, if the dice still have to tell


cdef struct Ledger:
    Move *moves  # Room for the moves, and then for their sorted copy.
    int64_t count
    int32_t step
    int32_t starts[BUCKETS + 1]


cdef inline const Move *sorted_moves(Ledger *ledger, int64_t voters) noexcept nogil:
    """By the high bits of the voter."""
    cdef Move *moves = ledger.moves
    cdef int32_t *starts = ledger.starts
    cdef int64_t index, bucket, shift = 0
    while voters >> shift >= BUCKETS:
        shift += 1
    memset(starts, 0, sizeof(ledger.starts))
    for index in range(ledger.count):
        starts[1 + (moves[index].voter >> shift)] += 1
    for bucket in range(BUCKETS):
        starts[bucket + 1] += starts[bucket]
    for index in range(ledger.count):
        bucket = moves[index].voter >> shift
        moves[LEDGER_ROOM + starts[bucket]] = moves[index]
        starts[bucket] += 1
    return moves + LEDGER_ROOM
