from libc.stdint cimport int32_t, int64_t, uint8_t, uint16_t

from ltrc.kernels.ranks cimport Ranks
from ltrc.kernels.transfers cimport Family, Table


cdef enum:
    UNTOUCHED, RECOUNTED, STALE


cdef struct Home:
    int32_t district
    int32_t cell  # The first of its district's points, or of its ballot's family.


cdef struct Law:
    int method
    bint ranked
    int64_t candidates
    int64_t districts
    int64_t target
    int64_t loser  # whom ties go against: the target, or -1
    const int64_t *seats  # by district
    const int64_t *least  # by district: the fewest points that pass the threshold
    const int32_t *residents  # those who vote, district after district
    const int64_t *first_residents  # by district, and one more
    const int64_t *scores  # by position
    int64_t scored  # how many leading positions score more than the last
    const int64_t *trades  # by cut: the points that the target gains there
    int64_t slot_count  # a power of two
    # The rest follows from the ballots.
    const uint16_t *marked  # by voter: how many places its ballot marks; NULL if all are complete
    Home *homes  # by voter
    int64_t *starts  # by district, and one more: its first cell
    int64_t *cells  # before the campaign: each candidate's points, or each family's ballots by place
    int64_t *first_families  # by district, and one more
    Family *families
    uint16_t *orders  # families x (candidates - 1): the other candidates, best first
    int32_t *slots  # a hash table of one district's families
    int32_t *won  # districts x candidates: the seats before the campaign


cdef struct Counter:
    # One thread's copy of the count.
    int64_t *cells
    int32_t *won
    int64_t *seats  # by candidate
    uint8_t *states  # by district
    int32_t *stale
    int64_t stale_count
    int32_t *touched
    int64_t touched_count
    Table table
    int64_t *squares  # by candidate, summed over runs like the next two: the square of the change in seats
    int64_t *shifts  # districts x candidates: the change in seats
    int64_t *changes  # by district: whether any seat changed hands


cdef class Tally:
    cdef Law law
    cdef int64_t voters, most_families, most_cells, most_bundles
    cdef list owned

    cdef int new_tables(self, Law *law, list owned) except -1
    cdef Counter *new_counter(self, list owned) except NULL
    cdef tuple sums(self, Counter *counter)


cdef inline void record_move(
    const Law *law, Counter *counter, const Ranks *ranks, int64_t voter, int32_t room, int32_t before,
    int32_t after,
) noexcept nogil:
    """Book the target's move from `before` to `after` places in the voter's district."""
    cdef int64_t cut, first, last, marked
    if law.ranked:
        first = room if ranks.direction > 0 else law.candidates - 1 - room
        marked = law.marked[voter] if law.marked != NULL else law.candidates
        last = min(first - ranks.direction * after, marked)
        first = min(first - ranks.direction * before, marked)
    else:
        first, last = ranks.cuts_within[room - after], ranks.cuts_within[room - before]
    if first == last:
        return
    cdef Home home = law.homes[voter]
    cdef int64_t *cells = counter.cells + home.cell
    if law.ranked:
        cells[first] -= 1
        cells[last] += 1
    else:
        for cut in range(first, last):
            cells[ranks.rankings[voter * law.candidates + ranks.columns[cut]]] -= law.trades[cut]
            cells[law.target] += law.trades[cut]
    if counter.states[home.district] != STALE:
        if counter.states[home.district] == UNTOUCHED:
            counter.touched[counter.touched_count] = home.district
            counter.touched_count += 1
        counter.states[home.district] = STALE
        counter.stale[counter.stale_count] = home.district
        counter.stale_count += 1


cdef void count_ballots(
    Law *law, Counter *counter, const uint16_t *rankings, const uint16_t *marked
) noexcept nogil
cdef void *zeros(list owned, int64_t size) except NULL
cdef copied(const void *numbers, int64_t count, object kind)
cdef void recount(const Law *law, Counter *counter) noexcept nogil
cdef void close_run(const Law *law, Counter *counter) noexcept nogil
