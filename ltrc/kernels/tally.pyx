"""From ballots to seats. A run starts from the standing count, and recounts where ballots moved."""

from libc.string cimport memcpy

from ltrc.kernels.apportion cimport District, highest_averages, largest_remainders, most_points
from ltrc.kernels.team cimport address
from ltrc.kernels.transfers cimport VOTE, Bundle, deal, droop_quota, elect_by_quota, elect_one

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
            law.orders + first * law.width, law.width, counter.cells,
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
    """An election's districts and law. `Law` in tally.pxd says what each argument holds, and its shape.

    `method` is one of `METHODS`. `homes` and `families` have a column per field of their structs.
    """

    def __init__(
        self, *, str method, int candidates, int target, int loser, const int64_t[::1] seats,
        const int32_t[:, ::1] homes, const int64_t[::1] starts, const int64_t[::1] cells,
        const int64_t[::1] least=None, const int64_t[::1] trades=None, const uint16_t[::1] marked=None,
        const int64_t[::1] first_families=None, const int32_t[:, ::1] families=None,
        const uint16_t[:, ::1] orders=None,
    ):
        self.owned = seats, homes, starts, cells, least, trades, marked, first_families, families, orders
        self.won = np.zeros((len(seats), candidates), np.int32)
        cdef int code = METHODS.index(method)
        self.law = Law(
            method=code,
            ranked=code >= TWO_ROUNDS,
            candidates=candidates,
            districts=len(seats),
            target=target,
            loser=loser,
            seats=<int64_t *>address(seats),
            least=<int64_t *>address(least),
            homes=<Home *>address(homes),
            starts=<int64_t *>address(starts),
            cells=<int64_t *>address(cells),
            trades=<int64_t *>address(trades),
            marked=<uint16_t *>address(marked),
            first_families=<int64_t *>address(first_families),
            families=<Family *>address(families),
            orders=<uint16_t *>address(orders),
            width=orders.shape[1] if orders is not None else 0,
            won=<int32_t *>address(self.won),
        )
        if self.law.ranked:  # A bundle holds at least one ballot.
            self.most_bundles = min(np.diff(starts).max(), np.add.reduceat(cells, starts[:len(seats)]).max())
        cdef list scratch = []
        cdef Counter *counter = self.new_counter(scratch)
        cdef int64_t district
        with nogil:
            for district in range(self.law.districts):
                count_district(&self.law, counter, district)
        memcpy(address(self.won), counter.won, self.won.nbytes)

    cdef Counter *new_counter(self, list owned) except NULL:
        """It stands at the count before the campaign, and lives as long as `owned`."""
        cdef Law *law = &self.law
        cdef int64_t size = law.candidates, districts = law.districts, cells = law.starts[districts]
        cdef Counter *counter = <Counter *>zeros(owned, sizeof(Counter))
        totals = self.won.sum(axis=0, dtype=np.int64)
        counter.cells = <int64_t *>memcpy(zeros(owned, 8 * cells), law.cells, 8 * cells)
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
