"""A *world* is one draw of the ballots. World number i depends only on the key and i."""

from libc.string cimport memset

from ltrc.kernels.lottery cimport draw_ballots
from ltrc.kernels.streams cimport draw
from ltrc.kernels.tally cimport count_ballots, zeros
from ltrc.kernels.team cimport address


cdef void enter(World *world, int64_t number) noexcept nogil:
    """Draw the world unless it is the present one, and count it."""
    if world.number == number:
        return
    world.number = number
    draw_ballots(world.lot, &world.drawn, draw(world.key, number))
    cdef Ranks ranks = world.ranks
    cdef int64_t voter, at, place, one, limb
    cdef int64_t size = ranks.candidates, limbs = ranks.limbs, scored = world.scored
    cdef int64_t *ballots = world.ballots
    cdef const uint16_t *ranking
    cdef const uint16_t *marked = world.drawn.marked if world.lot.marks != NULL else NULL
    memset(ballots, 0, 8 * scored * size)
    for voter in range(world.lot.voters):
        if world.votes[voter]:
            ranking, place = ranks.rankings + voter * size, 0
            for at in range(1, size):
                place += at * (ranking[at] == ranks.target)
            world.rooms[voter] = place if ranks.direction > 0 else size - 1 - place
            for at in range(scored):
                ballots[at * size + ranking[at]] += 1
    memset(world.points, 0, 8 * size * limbs)
    for at in range(scored):
        for one in range(size):
            for limb in range(limbs):
                world.points[one * limbs + limb] += ballots[at * size + one] * world.scores[at * limbs + limb]
    for at in range(size * limbs):
        world.leads[at] = world.points[ranks.target * limbs + at % limbs] - world.points[at]
    if world.counter != NULL:
        count_ballots(&world.law, world.counter, ranks.rankings, marked)


cdef class Worlds:
    """`World` in worlds.pxd says what each argument holds, and its shape."""

    def __init__(
        self, Lottery lottery not None, const uint8_t[::1] votes, const int64_t[:, ::1] scores, uint64_t key
    ):
        self.lottery, self.owned = lottery, (votes, scores)
        self.first.lot, self.first.votes, self.first.key, self.first.number = &lottery.lot, &votes[0], key, -1
        self.first.scores, self.first.scored = <int64_t *>address(scores), len(scores)

    cdef World *new_world(self, Ranks ranks, Tally tally, list owned) except NULL:
        """It takes the rule from `ranks` and the law from `tally`, and lives as long as `owned`."""
        cdef World *world = <World *>zeros(owned, sizeof(World))
        world[0] = self.first
        world.drawn = self.lottery.new_drawn(owned)
        world.rooms = <uint16_t *>zeros(owned, 2 * world.lot.voters)
        world.leads = <int64_t *>zeros(owned, 8 * ranks.candidates * ranks.limbs)
        world.points = <int64_t *>zeros(owned, 8 * ranks.candidates * ranks.limbs)
        world.ballots = <int64_t *>zeros(owned, 8 * world.scored * ranks.candidates)
        ranks.rankings, ranks.rooms, ranks.leads = world.drawn.rankings, world.rooms, world.leads
        world.ranks = ranks
        if tally is not None:
            world.law, world.counter = tally.law, tally.new_counter(owned)
            tally.new_tables(&world.law, owned)
        return world
