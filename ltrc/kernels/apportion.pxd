# One district's seats from its points. Whole numbers only: the caller keeps votes x (2 seats + 1) in 63 bits.

from libc.stdint cimport int32_t, int64_t


cdef struct District:
    int64_t candidates
    int64_t loser  # Whom ties go against. Among the others they go to the one listed first.
    int64_t seats
    int64_t least  # The fewest votes that pass the threshold, at least 1.
    const int64_t *votes
    int32_t *won
    int64_t *scratch  # A number per candidate.


cdef inline bint beats(
    int64_t one, int64_t claim, int64_t other, int64_t rival_claim, int64_t loser
) noexcept nogil:
    if claim != rival_claim:
        return claim > rival_claim
    return other == loser or (one != loser and one < other)


cdef inline void seat_the_largest(
    const District *district, const int64_t *claims, int64_t vacant, int64_t least
) noexcept nogil:
    """One more seat for each of the `vacant` largest claims among those with `least` votes."""
    cdef int64_t one, best, last = -1, loser = district.loser
    for _ in range(vacant):
        best = -1
        for one in range(district.candidates):
            if (
                district.votes[one] >= least
                and (last < 0 or (one != last and beats(last, claims[last], one, claims[one], loser)))
                and (best < 0 or beats(one, claims[one], best, claims[best], loser))
            ):
                best = one
        district.won[best] += 1
        last = best


cdef inline void most_points(const District *district) noexcept nogil:
    cdef int64_t one
    for one in range(district.candidates):
        district.won[one] = 0
    seat_the_largest(district, district.votes, district.seats, -(1LL << 62))


cdef inline void largest_remainders(const District *district) noexcept nogil:
    """The Hare quota is taken from the votes of the lists that pass."""
    cdef int64_t one, total = 0, vacant = district.seats
    for one in range(district.candidates):
        district.won[one] = 0
        total += district.votes[one] * (district.votes[one] >= district.least)
    if total == 0:
        return
    for one in range(district.candidates):
        if district.votes[one] >= district.least:
            district.won[one] = district.votes[one] * district.seats // total
            district.scratch[one] = district.votes[one] * district.seats - district.won[one] * total
            vacant -= district.won[one]
    seat_the_largest(district, district.scratch, vacant, district.least)


cdef inline bint has_higher_average(
    const District *district, int64_t step, int64_t one, int64_t held, int64_t other, int64_t other_held
) noexcept nogil:
    """Whether `one`'s claim to a seat after `held` others comes before `other`'s."""
    return beats(
        one, district.votes[one] * (1 + step * other_held),
        other, district.votes[other] * (1 + step * held), district.loser,
    )


cdef inline void highest_averages(const District *district, int64_t step) noexcept nogil:
    """Divisors 1, 1 + step, ... Starts from the seats as they are, and moves those that are misplaced."""
    cdef int32_t *won = district.won
    cdef int64_t one, best, worst, vacant = district.seats
    for one in range(district.candidates):
        won[one] *= district.votes[one] >= district.least
        vacant -= won[one]
    while True:
        best = worst = -1
        for one in range(district.candidates):
            if district.votes[one] >= district.least:
                if best < 0 or has_higher_average(district, step, one, won[one], best, won[best]):
                    best = one
                if won[one] and (
                    worst < 0 or has_higher_average(district, step, worst, won[worst] - 1, one, won[one] - 1)
                ):
                    worst = one
        if best < 0:
            return
        if vacant:
            vacant -= 1
        elif best != worst and has_higher_average(district, step, best, won[best], worst, won[worst] - 1):
            won[worst] -= 1
        else:
            return
        won[best] += 1
