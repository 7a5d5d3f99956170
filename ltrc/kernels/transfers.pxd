# One district's seats from ranked ballots: runoff, instant runoff and Scottish STV.
#
# A *family* holds the ballots that differ only in the target's place, with a cell for each place. The cell
# after the last marked place counts those on which the target is not marked.

from libc.stdint cimport int32_t, int64_t, uint16_t
from libc.string cimport memcpy, memset

from ltrc.kernels.apportion cimport beats

cdef enum:
    VOTE = 100000  # Transfer values are cut at five decimals.


cdef struct Family:
    int32_t cell
    int32_t cells
    int32_t others  # How many other candidates are marked.
    int32_t marked


cdef struct Bundle:
    const uint16_t *others
    int32_t ballots
    int32_t value
    int32_t next  # In the same candidate's pile, or -1.
    uint16_t place  # The target's.
    uint16_t length
    uint16_t at


cdef struct Table:
    int64_t candidates
    int64_t target
    int64_t loser
    bint looks_back  # Whether earlier stages break ties.
    Bundle *bundles
    int32_t *piles
    int32_t *fates  # By candidate: the stage of election, minus the stage of exclusion, or 0.
    int64_t *votes
    int64_t *history  # stages x candidates
    int64_t stages
    int64_t work


cdef inline void pass_on(Table *table, int32_t number) noexcept nogil:
    """Put a bundle on the pile of its next candidate who is still running, if it marks one."""
    cdef Bundle *bundle = table.bundles + number
    cdef int64_t at, choice
    table.work += 4
    for at in range(bundle.at, bundle.length):
        choice = table.target if at == bundle.place else bundle.others[at - (at > bundle.place)]
        if table.fates[choice] == 0:
            bundle.at, bundle.next, table.piles[choice] = at + 1, table.piles[choice], number
            table.votes[choice] += <int64_t>bundle.ballots * bundle.value
            return


cdef inline void deal(
    Table *table, const Family *families, int64_t count, const uint16_t *orders, int64_t width,
    const int64_t *cells,
) noexcept nogil:
    """Sort the ballots by first choice. `orders` lists each family's other candidates, `width` apart."""
    cdef int64_t family, place
    cdef int32_t bundles = 0
    cdef Family one
    memset(table.piles, 0xFF, 4 * table.candidates)
    memset(table.fates, 0, 4 * table.candidates)
    memset(table.votes, 0, 8 * table.candidates)
    table.stages = 0
    for family in range(count):
        one = families[family]
        for place in range(one.cells):
            if cells[one.cell + place]:
                table.bundles[bundles] = Bundle(
                    orders + family * width, cells[one.cell + place], VOTE, -1, place,
                    one.others + (place < one.marked), 0,
                )
                pass_on(table, bundles)
                bundles += 1


cdef inline void transfer(Table *table, int64_t giver, int64_t kept) noexcept nogil:
    """Pass on every ballot of `giver`, at the share of its value that is left once `kept` votes stay."""
    cdef int64_t votes = table.votes[giver]
    cdef int32_t following, number = table.piles[giver]
    table.piles[giver], table.votes[giver] = -1, kept
    while number >= 0:
        following = table.bundles[number].next
        if kept:
            table.bundles[number].value = (votes - kept) * table.bundles[number].value // votes
        pass_on(table, number)
        number = following


cdef inline bint is_ahead(const Table *table, int64_t one, int64_t other) noexcept nogil:
    cdef int64_t stage = table.stages - 1
    cdef const int64_t *votes = table.votes
    if table.looks_back and one != table.loser and other != table.loser:
        while votes[one] == votes[other] and stage > 0:
            stage -= 1
            votes = table.history + stage * table.candidates
    return beats(one, votes[one], other, votes[other], table.loser)


cdef inline int64_t running(const Table *table, bint first, int64_t besides) noexcept nogil:
    """The `first` or else the last of those who are still running."""
    cdef int64_t one, found = -1
    for one in range(table.candidates):
        if table.fates[one] == 0 and one != besides and (found < 0 or is_ahead(table, one, found) == first):
            found = one
    return found


cdef inline void begin_stage(Table *table) noexcept nogil:
    memcpy(table.history + table.stages * table.candidates, table.votes, 8 * table.candidates)
    table.stages += 1
    table.work += 2 * table.candidates


cdef inline int64_t votes_held(const Table *table) noexcept nogil:
    cdef int64_t one, total = 0
    for one in range(table.candidates):
        total += table.votes[one]
    return total


cdef inline void exclude_last(Table *table) noexcept nogil:
    cdef int64_t last = running(table, False, -1)
    table.fates[last] = -table.stages
    transfer(table, last, 0)


cdef inline void elect_one(Table *table, bint in_two_rounds) noexcept nogil:
    cdef int64_t one, leader, second, left = table.candidates
    while True:
        begin_stage(table)
        leader = running(table, True, -1)
        if left == 2 or 2 * table.votes[leader] > votes_held(table):
            table.fates[leader] = table.stages
            return
        if in_two_rounds:
            second, left = running(table, True, leader), 2
            for one in range(table.candidates):
                table.fates[one] = -(one != leader and one != second)
            for one in range(table.candidates):
                if table.fates[one]:
                    transfer(table, one, 0)
        else:
            exclude_last(table)
            left -= 1


cdef inline int64_t droop_quota(const Table *table, int64_t seats) noexcept nogil:
    """From the first stage. A ballot that marks nobody does not count."""
    cdef int64_t one, votes = 0
    for one in range(table.candidates):
        votes += table.history[one]
    return (votes // VOTE // (seats + 1) + 1) * VOTE


cdef inline void elect_by_quota(Table *table, int64_t seats) noexcept nogil:
    cdef int64_t one, richest, left = table.candidates
    begin_stage(table)
    cdef int64_t quota = droop_quota(table, seats)
    while True:
        richest = -1
        for one in range(table.candidates):
            if table.fates[one] == 0 and table.votes[one] >= quota:
                table.fates[one], seats, left = table.stages, seats - 1, left - 1
            if table.votes[one] > quota and (richest < 0 or is_ahead(table, one, richest)):
                richest = one
        if seats == 0 or left == seats:
            for one in range(table.candidates if seats else 0):
                if table.fates[one] == 0:
                    table.fates[one] = table.stages
            return
        if richest >= 0:
            transfer(table, richest, quota)
        else:
            exclude_last(table)
            left -= 1
        begin_stage(table)
