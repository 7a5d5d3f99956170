"""Draws everything that is random about the ballots, again and again."""

from libc.math cimport exp, log, sqrt
from libc.string cimport memcpy

from ltrc.kernels.ballots cimport insert_repeatedly, pick_by_shares, untie
from ltrc.kernels.streams cimport draw, unit_interval
from ltrc.kernels.tally cimport copied, zeros
from ltrc.kernels.team cimport address

import numpy as np

cdef enum:
    MENU_WIDTH = 8


cdef inline int64_t below(uint64_t bits, int64_t count) noexcept nogil:
    return <int64_t>(unit_interval(bits) * count)


cdef void deal(const Lot *lot, int32_t *patterns, uint64_t key) noexcept nogil:
    """A systematic sample of the ballots, shuffled."""
    cdef double step = <double>lot.cast[lot.rows - 1] / lot.voters, offset = (key >> 44) / 1048576.0
    cdef int64_t voter, other, row = 0
    for voter in range(lot.voters):
        while row + 1 < lot.rows and lot.cast[row] <= (voter + offset) * step:
            row += 1
        other = below(draw(key, voter), voter + 1)
        patterns[voter] = patterns[other]
        patterns[other] = row


cdef void shuffle(uint16_t *order, int64_t size, uint64_t key) noexcept nogil:
    cdef int64_t place, other
    for place in range(size):
        other = below(draw(key, place), place + 1)
        order[place] = order[other]
        order[other] = place


cdef void draw_centres(const Lot *lot, uint16_t *centres, uint64_t key) noexcept nogil:
    cdef uint16_t *favourites = centres + lot.rows * lot.size
    cdef uint16_t *centre
    cdef int64_t row, place
    shuffle(favourites, lot.size, draw(key, lot.rows))
    for row in range(lot.rows):
        centre = centres + row * lot.size
        shuffle(centre, lot.size, draw(key, row))
        for place in range(lot.size):
            if centre[place] == favourites[lot.camps[row]]:
                centre[0], centre[place] = centre[place], centre[0]


cdef inline double open_interval(uint64_t key, int64_t *counter) noexcept nogil:
    counter[0] += 1
    return 1 - unit_interval(draw(key, counter[0]))


cdef double log_gamma_variate(double shape, uint64_t key) noexcept nogil:
    """Marsaglia and Tsang's method for shape + 1, scaled down. The logarithm does not underflow."""
    cdef double d = shape + 2.0 / 3, x, y, square, cube
    cdef int64_t counter = 0
    while True:
        x, y = 2 * open_interval(key, &counter) - 1, 2 * open_interval(key, &counter) - 1
        square = x * x + y * y
        if 0 < square < 1:
            x *= sqrt(-2 * log(square) / square)
            cube = 1 + x / sqrt(9 * d)
            cube *= cube * cube
            if cube > 0 and log(open_interval(key, &counter)) < x * x / 2 + d * (1 - cube + log(cube)):
                return log(d * cube) + log(open_interval(key, &counter)) / shape


cdef void draw_shares(const Lot *lot, Drawn *drawn, uint64_t key) noexcept nogil:
    """Dirichlet, in whole parts of 2^30. A candidate with any share in the poll keeps one part."""
    cdef int64_t row, one, size = lot.size
    cdef int64_t *whole
    cdef const double *shares
    cdef double top, total
    cdef double *weights = drawn.scratch
    for row in range(lot.rows):
        shares, whole, top, total = lot.shares + row * size, drawn.shares + row * (size + 1), -1e300, 0
        for one in range(size if lot.people != NULL else 0):
            weights[one] = -1e300
            if shares[one] > 0:
                weights[one] = log_gamma_variate(lot.people[row] * shares[one], draw(key, row * size + one))
            top = max(top, weights[one])
        for one in range(size):
            weights[one] = exp(weights[one] - top) if lot.people != NULL else shares[one]
            total += weights[one]
        whole[size] = 0
        for one in range(size):
            whole[one] = (shares[one] > 0) * max(1, <int64_t>(weights[one] / total * 1073741824.0 + 0.5))
            whole[size] += whole[one]


cdef double odds_by_shares(const uint16_t *ranking, const int64_t *shares, int64_t size) noexcept nogil:
    cdef int64_t place, left = shares[size]
    cdef double odds = 1
    for place in range(size - 1):
        odds *= <double>shares[ranking[place]] / left if left else 1.0 / (size - place)
        left -= shares[ranking[place]]
    return odds


cdef void build_aliases(Alias *aliases, double *odds, int64_t count) noexcept nogil:
    """Walker's table: each entry keeps its own share of a column, and fills the rest from a heavy one."""
    cdef int64_t one, light, heavy = 0
    cdef double total = 0
    for one in range(count):
        total += odds[one]
    for one in range(count):
        odds[one] *= count / total
        aliases[one] = Alias(0, one)
    for one in range(count):
        light = one
        while odds[light] < 1 and aliases[light].other == light:
            while heavy < count and odds[heavy] < 1:
                heavy += 1
            if heavy == count:
                return
            aliases[light] = Alias(<uint32_t>(odds[light] * 4294967296.0), heavy)
            odds[heavy] -= 1 - odds[light]
            light = heavy


cdef void pick_from_menu(const Lot *lot, Drawn *drawn, const int32_t *patterns, uint64_t key) noexcept nogil:
    cdef int64_t voter, row, one, size = lot.size, count = lot.menu_size
    cdef uint16_t *rankings = drawn.rankings
    cdef const uint16_t *menu = lot.menu
    cdef Alias *aliases = drawn.aliases
    cdef const int64_t *shares
    cdef Alias alias
    cdef uint64_t bits
    for row in range(lot.rows):
        shares = drawn.shares + row * (size + 1) * (lot.shares != NULL)
        for one in range(count):
            if lot.shares == NULL:
                drawn.scratch[one] = lot.odds[row * count + one]
            else:
                drawn.scratch[one] = odds_by_shares(menu + one * MENU_WIDTH, shares, size)
        build_aliases(aliases + row * count, drawn.scratch, count)
    for voter in range(lot.voters):
        bits = draw(key, voter)
        one = ((bits >> 32) * count) >> 32
        alias = aliases[patterns[voter] * count + one]
        one += (alias.other - one) & -<int64_t>(<uint32_t>bits >= alias.cutoff)
        # What is too much is overwritten by the next voter, or falls into the padding.
        memcpy(rankings + voter * size, menu + one * MENU_WIDTH, 2 * MENU_WIDTH)


cdef void draw_ballots(const Lot *original, Drawn *drawn, uint64_t key) noexcept nogil:
    cdef Lot lot = original[0]
    cdef const int32_t *patterns = lot.patterns
    cdef const uint16_t *orders = lot.orders
    cdef const int64_t *shares
    cdef uint16_t *ranking = drawn.rankings
    cdef int64_t voter, row, size = lot.size
    cdef uint64_t common = draw(key, lot.voters)
    if patterns == NULL:
        deal(&lot, drawn.patterns, common)
        patterns = drawn.patterns
    elif lot.camps != NULL:
        draw_centres(&lot, drawn.centres, common)
        orders = drawn.centres
    elif lot.shares != NULL:
        draw_shares(&lot, drawn, common)
    for voter in range(lot.voters if lot.marks != NULL else 0):
        drawn.marked[voter] = lot.marks[patterns[voter]]
    if lot.menu_size:
        pick_from_menu(&lot, drawn, patterns, key)
        return
    for voter in range(lot.voters):
        row = patterns[voter]
        if lot.ties != NULL:
            untie(ranking, orders + row * size, lot.ties + row * size, size, draw(key, voter))
        elif lot.reach != NULL:
            insert_repeatedly(ranking, orders + row * size, lot.reach, size, draw(key, voter))
        else:
            shares = drawn.shares + row * (size + 1)
            pick_by_shares(ranking, shares, shares[size], size, draw(key, voter))
        ranking += size


cdef class Lottery:
    """`Lot` in lottery.pxd says what the arguments hold. It needs `ties`, `reach` or `shares`."""

    def __init__(
        self, *, int64_t voters, int64_t size, int64_t rows, const int32_t[::1] patterns=None,
        const uint16_t[:, ::1] orders=None, const uint16_t[:, ::1] ties=None, const uint16_t[::1] marks=None,
        const int64_t[::1] cast=None, const double[::1] reach=None, const int32_t[::1] camps=None,
        const double[:, ::1] shares=None, const double[::1] people=None,
        const uint16_t[:, ::1] menu=None, const double[:, ::1] odds=None,
    ):
        self.owned = patterns, orders, ties, marks, cast, reach, camps, shares, people, menu, odds
        self.lot = Lot(
            voters, size, rows, <int32_t *>address(patterns), <uint16_t *>address(orders),
            <uint16_t *>address(ties), <uint16_t *>address(marks), <int64_t *>address(cast),
            <double *>address(reach), <int32_t *>address(camps), <double *>address(shares),
            <double *>address(people), 0 if menu is None else len(menu), <uint16_t *>address(menu),
            <double *>address(odds),
        )

    cdef Drawn new_drawn(self, list owned) except *:
        cdef Lot *lot = &self.lot
        return Drawn(
            <uint16_t *>zeros(owned, 2 * lot.voters * lot.size),
            <uint16_t *>zeros(owned, 2 * lot.voters * (lot.marks != NULL)),
            <int32_t *>zeros(owned, 4 * lot.voters * (lot.patterns == NULL)),
            <uint16_t *>zeros(owned, 2 * (lot.rows + 1) * lot.size * (lot.camps != NULL)),
            <int64_t *>zeros(owned, 8 * lot.rows * (lot.size + 1) * (lot.shares != NULL)),
            <Alias *>zeros(owned, sizeof(Alias) * lot.rows * lot.menu_size),
            <double *>zeros(owned, 8 * (lot.size + lot.menu_size)),
        )

    def rankings(self, uint64_t key):
        """One draw, voters x size."""
        cdef list owned = []
        cdef Drawn drawn = self.new_drawn(owned)
        with nogil:
            draw_ballots(&self.lot, &drawn, key)
        return copied(drawn.rankings, self.lot.voters * self.lot.size, np.uint16).reshape(-1, self.lot.size)
