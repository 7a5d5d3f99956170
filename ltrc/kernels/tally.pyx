"""From ballots to seats. A run starts from the standing count, and recounts where ballots moved."""

from libc.stdint cimport uint64_t
from libc.string cimport memcmp, memcpy, memset

from ltrc.kernels.apportion cimport District, highest_averages, largest_remainders, most_points
from ltrc.kernels.team cimport address
from ltrc.kernels.transfers cimport VOTE, Bundle, deal, droop_quota, elect_by_quota, elect_one

import math

import numpy as np

METHODS = (
    "most points", "divisors 1, 2, 3", "divisors 1, 3, 5", "remainders", "two rounds", "exclusion", "quota"
)

cdef enum:
    MOST_POINTS, EVERY_DIVISOR, ODD_DIVISORS, REMAINDERS, TWO_ROUNDS, EXCLUSION, QUOTA


cdef void count_district(const Law *law, Counter *counter, int64_t number) noexcept nogil:
    cdef int64_t one, first, size = law.candidates
    cdef int32_t *won = counter.won + number * size
    cdef Table *table = &counter.table
    if law.ranked:
        first = law.first_families[number]
        deal(
            table, law.families + first, law.first_families[number + 1] - first,
            law.orders + first * (size - 1), size - 1, counter.cells,
        )
        if law.method == QUOTA:
            elect_by_quota(table, law.seats[number])
        else:
            elect_one(table, law.method == TWO_ROUNDS)
        for one in range(size):
            won[one] = table.fates[one] > 0
        return
    cdef District district = District(
        size, law.loser, law.seats[number], law.least[number], counter.cells + number * size, won, table.votes
    )
    table.work += 4 * size
    if law.method == MOST_POINTS:
        most_points(&district)
    elif law.method == REMAINDERS:
        largest_remainders(&district)
    else:
        highest_averages(&district, 1 + (law.method == ODD_DIVISORS))


cdef void add_points(Law *law, int64_t district, const uint16_t *rankings) noexcept nogil:
    cdef int64_t index, place, size = law.candidates, first = law.first_residents[district]
    cdef int64_t last = law.first_residents[district + 1], lowest = law.scores[size - 1]
    cdef int64_t *points = law.cells + district * size
    for place in range(size):
        points[place] = lowest * (last - first)
    for index in range(first, last):
        law.homes[law.residents[index]] = Home(district, district * size)
        for place in range(law.scored):
            points[rankings[law.residents[index] * size + place]] += law.scores[place] - lowest
    law.starts[district + 1] = (district + 1) * size


cdef void find_families(Law *law, int64_t district, const uint16_t *rankings) noexcept nogil:
    """Slots that point to an earlier district's families count as empty."""
    cdef int64_t index, voter, at, place, marked, listed, slot, family, size = law.candidates
    cdef int64_t first = law.first_families[district], found = first, cells = law.starts[district]
    cdef const uint16_t *ranking
    cdef uint16_t *others
    cdef uint64_t code
    for index in range(law.first_residents[district], law.first_residents[district + 1]):
        voter, place = law.residents[index], 0
        ranking, others = rankings + voter * size, law.orders + found * (size - 1)
        for at in range(size):
            place += at * (ranking[at] == law.target)
        code = marked = law.marked[voter] if law.marked != NULL else size
        listed = marked - (place < marked)
        for at in range(listed):
            others[at] = ranking[at + (at >= place)]
            code = code * 1021 + others[at] + 1
        slot = (code * 0x9E3779B97F4A7C15ULL >> 32) & (law.slot_count - 1)
        while law.slots[slot] >= first:
            family = law.slots[slot]
            if (law.families[family].others == listed and law.families[family].marked == marked
                    and memcmp(law.orders + family * (size - 1), others, 2 * listed) == 0):
                break
            slot = (slot + 1) & (law.slot_count - 1)
        else:
            family = law.slots[slot] = found
            law.families[family] = Family(cells, min(marked + 1, size), listed, marked)
            memset(law.cells + cells, 0, 8 * law.families[family].cells)
            found, cells = found + 1, cells + law.families[family].cells
        law.homes[voter] = Home(district, law.families[family].cell)
        law.cells[law.families[family].cell + min(place, marked)] += 1
    law.first_families[district + 1], law.starts[district + 1] = found, cells


cdef void count_ballots(
    Law *law, Counter *counter, const uint16_t *rankings, const uint16_t *marked
) noexcept nogil:
    """Fill the law's tables from these ballots, and stand the counter at their count."""
    cdef int64_t district, one, work = counter.table.work, size = law.candidates
    law.marked = marked
    memset(law.slots, 0xFF, 4 * law.slot_count)
    for district in range(law.districts):
        if law.ranked:
            find_families(law, district, rankings)
        else:
            add_points(law, district, rankings)
    memcpy(counter.cells, law.cells, 8 * law.starts[law.districts])
    memset(counter.seats, 0, 8 * size)
    for district in range(law.districts):
        count_district(law, counter, district)
        for one in range(size):
            counter.seats[one] += counter.won[district * size + one]
    memcpy(law.won, counter.won, 4 * law.districts * size)
    counter.table.work = work  # How often a world is drawn depends on the threads.


cdef void recount(const Law *law, Counter *counter) noexcept nogil:
    """Bring `won` and `seats` up to date with the moves recorded."""
    cdef int64_t index, one, district
    for index in range(counter.stale_count):
        district = counter.stale[index]
        for one in range(law.candidates):
            counter.seats[one] -= counter.won[district * law.candidates + one]
        count_district(law, counter, district)
        for one in range(law.candidates):
            counter.seats[one] += counter.won[district * law.candidates + one]
        counter.states[district] = RECOUNTED
    counter.stale_count = 0


cdef void close_run(const Law *law, Counter *counter) noexcept nogil:
    """After a recount: add the run to the sums, and go back to the count before the campaign."""
    cdef int64_t index, one, district, cell, shift, changed, first
    cdef int64_t *shifts = counter.table.votes
    for one in range(law.candidates):
        shifts[one] = 0
    for index in range(counter.touched_count):
        district, changed = counter.touched[index], 0
        for one in range(law.candidates):
            cell = district * law.candidates + one
            shift, counter.won[cell] = counter.won[cell] - law.won[cell], law.won[cell]
            counter.shifts[cell] += shift
            shifts[one] += shift
            changed |= shift
        counter.changes[district] += changed != 0
        counter.states[district], first = UNTOUCHED, law.starts[district]
        memcpy(counter.cells + first, law.cells + first, 8 * (law.starts[district + 1] - first))
    for one in range(law.candidates):
        counter.seats[one] -= shifts[one]
        counter.squares[one] += shifts[one] * shifts[one]
    counter.touched_count = 0


cdef void *zeros(list owned, int64_t size) except NULL:
    """The padding keeps threads off each other's cache lines."""
    owned.append(np.zeros(size + 64, np.uint8))
    return address(owned[len(owned) - 1])


cdef class Tally:
    """An election's districts, law and ballots. `Law` in tally.pxd says what the arguments hold.

    `method` is one of `METHODS`. `rankings` is voters x candidates. A ranked method needs no points.
    """

    def __init__(
        self, *, str method, int target, int loser, const int64_t[::1] seats, const int32_t[::1] residents,
        const int64_t[::1] first_residents, const uint16_t[:, ::1] rankings, const uint16_t[::1] marked,
        const int64_t[::1] scores, const int64_t[::1] least, const int64_t[::1] trades,
    ):
        cdef Law *law = &self.law
        self.owned = [seats, residents, first_residents, marked, scores, least, trades]
        law.method, law.target, law.loser = METHODS.index(method), target, loser
        law.ranked, law.districts, law.candidates = law.method >= TWO_ROUNDS, len(seats), rankings.shape[1]
        law.seats, law.least, law.scores = &seats[0], &least[0], &scores[0]
        law.trades = <int64_t *>address(trades)
        law.residents, law.first_residents = &residents[0], &first_residents[0]
        law.scored = np.count_nonzero(np.asarray(scores) > scores[law.candidates - 1])
        self.voters, self.most_cells, law.slot_count = len(rankings), law.districts * law.candidates, 1
        if law.ranked:
            # Two families can list the same others, and there are fewer than 3 (m - 1)! such lists.
            sizes = np.diff(first_residents)
            families = np.minimum(sizes, 6 * math.factorial(min(law.candidates - 1, 15)))
            self.most_families, self.most_bundles = families.sum(), sizes.max()
            self.most_cells = self.most_families * law.candidates
            law.slot_count = 4 << int(families.max()).bit_length()
        self.new_tables(law, self.owned)
        cdef list scratch = []
        cdef Counter *counter = self.new_counter(scratch)
        cdef const uint16_t *marks = <uint16_t *>address(marked)
        with nogil:
            count_ballots(law, counter, &rankings[0, 0], marks)

    @property
    def won(self):
        """By district and candidate: the seats before the campaign."""
        cdef int64_t size = self.law.candidates
        return copied(self.law.won, self.law.districts * size, np.int32).reshape(-1, size)

    cdef int new_tables(self, Law *law, list owned) except -1:
        """Give `law` empty tables, with room for any ballots of these voters."""
        law.homes = <Home *>zeros(owned, sizeof(Home) * self.voters)
        law.starts = <int64_t *>zeros(owned, 8 * (law.districts + 1))
        law.cells = <int64_t *>zeros(owned, 8 * self.most_cells)
        law.first_families = <int64_t *>zeros(owned, 8 * (law.districts + 1))
        law.families = <Family *>zeros(owned, sizeof(Family) * self.most_families)
        law.orders = <uint16_t *>zeros(owned, 2 * law.candidates * (self.most_families + 1))
        law.slots = <int32_t *>zeros(owned, 4 * law.slot_count)
        law.won = <int32_t *>zeros(owned, 4 * law.districts * law.candidates)
        return 0

    cdef Counter *new_counter(self, list owned) except NULL:
        """It stands at the count before the campaign, and lives as long as `owned`."""
        cdef Law *law = &self.law
        cdef int64_t size = law.candidates, districts = law.districts, cells = law.starts[districts]
        cdef Counter *counter = <Counter *>zeros(owned, sizeof(Counter))
        totals = self.won.sum(axis=0, dtype=np.int64)
        counter.cells = <int64_t *>memcpy(zeros(owned, 8 * self.most_cells), law.cells, 8 * cells)
        counter.won = <int32_t *>memcpy(zeros(owned, 4 * districts * size), law.won, 4 * districts * size)
        counter.seats = <int64_t *>memcpy(zeros(owned, 8 * size), address(totals), 8 * size)
        counter.states = <uint8_t *>zeros(owned, districts)
        counter.stale = <int32_t *>zeros(owned, 4 * districts)
        counter.touched = <int32_t *>zeros(owned, 4 * districts)
        counter.squares = <int64_t *>zeros(owned, 8 * size)
        counter.shifts = <int64_t *>zeros(owned, 8 * districts * size)
        counter.changes = <int64_t *>zeros(owned, 8 * districts)
        counter.table = Table(
            candidates=size,
            target=law.target,
            loser=law.loser,
            looks_back=law.method == QUOTA,
            bundles=<Bundle *>zeros(owned, sizeof(Bundle) * self.most_bundles),
            piles=<int32_t *>zeros(owned, 4 * size),
            fates=<int32_t *>zeros(owned, 4 * size),
            votes=<int64_t *>zeros(owned, 8 * size),
            history=<int64_t *>zeros(owned, 8 * size * (size + 1) * law.ranked),
            stages=0,
            work=0,
        )
        return counter

    cdef tuple sums(self, Counter *counter):
        """Copies of its `squares`, `shifts` and `changes`."""
        cdef int64_t size = self.law.candidates, districts = self.law.districts
        return (
            copied(counter.squares, size, np.int64),
            copied(counter.shifts, districts * size, np.int64).reshape(districts, size),
            copied(counter.changes, districts, np.int64),
        )

    def stages(self):
        """By district of a ranked count: votes by stage and candidate, `fates`, and the Droop quota."""
        cdef list scratch = [], counts = []
        cdef Counter *counter = self.new_counter(scratch)
        cdef Table *table = &counter.table
        cdef int64_t district, size = self.law.candidates
        for district in range(self.law.districts):
            count_district(&self.law, counter, district)
            votes = copied(table.history, table.stages * size, np.int64).reshape(-1, size) / VOTE
            quota = droop_quota(table, self.law.seats[district]) // VOTE
            counts.append((votes, copied(table.fates, size, np.int32), quota))
        return counts


cdef copied(const void *numbers, int64_t count, object kind):
    array = np.empty(count, kind)
    memcpy(address(array), numbers, array.nbytes)
    return array
