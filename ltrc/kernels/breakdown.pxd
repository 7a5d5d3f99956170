# Who was swayed: the target's moves by place, and the points by group of voters, summed over runs.

from libc.stdint cimport int32_t, int64_t, uint16_t
from libc.string cimport memset

from ltrc.kernels.ranks cimport Ranks, move_target
from ltrc.kernels.worlds cimport World


cdef struct Book:
    # One thread's sums. A group's points are candidates x limbs.
    const uint16_t *groups  # by voter; NULL without groups
    int64_t group_count
    int64_t *moves  # room x places moved, of which 0 places means nothing; NULL if they are not wanted
    int64_t *passed  # by group: the points traded
    int64_t *standing  # With worlds: voters by room, then by group the points above those of last places.
    int64_t *present  # The same for one world,
    int64_t world  # which is this one.


cdef inline void book_move(
    const Book *book, const Ranks *ranks, int64_t voter, int32_t room, int32_t before, int32_t after
) noexcept nogil:
    if book.moves != NULL:
        book.moves[room * ranks.candidates + before] -= before > 0
        book.moves[room * ranks.candidates + after] += 1
    if book.groups != NULL:
        move_target(
            ranks, voter, room, before, after,
            book.passed + book.groups[voter] * ranks.candidates * ranks.limbs,
        )


cdef inline void book_world(Book *book, const World *world) noexcept nogil:
    """Add the ballots of one run's world."""
    cdef int64_t size = world.ranks.candidates, limbs = world.ranks.limbs
    cdef int64_t voter, at, limb, cell, cells = size * (1 + book.group_count * limbs)
    cdef int64_t *present = book.present
    cdef const uint16_t *rankings = world.ranks.rankings
    if book.world != world.number:
        book.world = world.number
        memset(present, 0, cells * sizeof(int64_t))
        for voter in range(world.lot.voters):
            present[world.rooms[voter]] += world.votes[voter]
        for voter in range(world.lot.voters if book.groups != NULL else 0):
            for at in range(world.scored if world.votes[voter] else 0):
                cell = size + (book.groups[voter] * size + rankings[voter * size + at]) * limbs
                for limb in range(limbs):
                    present[cell + limb] += world.scores[at * limbs + limb]
    for cell in range(cells):
        book.standing[cell] += present[cell]
