"""Rank updates and the exact tally.

Both modes are seen from the end that the target moves towards. A voter's *room* is the target's distance
from that end, and a *cut* is a pair of neighbouring positions whose scores differ. Passing a rival across a
cut trades that difference between the two. Points are integers of several *limbs* where 64 bits are too few.
"""

from libc.float cimport DBL_MIN
from libc.stdint cimport INT64_MAX

from ltrc.kernels.team cimport address

import numpy as np


cdef class Ballots:
    """The rankings and the rule. `Ranks` in ranks.pxd says what each argument holds, and its shape."""

    def __init__(
        self, *, const uint16_t[:, ::1] rankings, const uint16_t[::1] rooms, const double[::1] alphas,
        const int32_t[::1] cuts_within, const int32_t[::1] columns, const int64_t[:, ::1] drops,
        const int64_t[:, ::1] leads, const double[::1] limb_values, int limb_bits, int target, int direction,
        int furthest,
    ):
        self.owned = rankings, rooms, alphas, cuts_within, columns, drops, leads, limb_values
        self.ranks = Ranks(
            candidates=len(alphas),
            cuts=len(columns),
            limbs=len(limb_values),
            rankings=<uint16_t *>address(rankings),
            rooms=<uint16_t *>address(rooms),
            alphas=<double *>address(alphas),
            cuts_within=<int32_t *>address(cuts_within),
            columns=<int32_t *>address(columns),
            drops=<int64_t *>address(drops),
            leads=<int64_t *>address(leads),
            limb_values=<double *>address(limb_values),
            limb_bits=limb_bits,
            furthest=furthest,
            is_sure=all([alphas[room] >= min(room, furthest) for room in range(len(alphas))]),
            target=target,
            direction=direction,
        )

    @property
    def margin_before(self):
        """The margin when nobody moves, rounded as in a run."""
        cdef int64_t best, cells = self.ranks.candidates * self.ranks.limbs
        cdef int64_t[::1] passed = np.zeros(cells + 2 * self.ranks.limbs, np.int64)
        return margin(&self.ranks, &passed[0], &passed[cells], &best)

    def mix_rivals(self, const int32_t[::1] voters, const double[:, ::1] shares, const double[::1] mixture):
        """For each of `voters`, the sum over its cuts of shares[room, cut] * mixture[the rival there]."""
        cdef Ranks ranks = self.ranks
        cdef double[::1] mixed = np.empty(voters.shape[0])
        cdef int64_t index, cut, room
        cdef double total
        with nogil:
            for index in range(voters.shape[0]):
                room, total = ranks.rooms[voters[index]], 0
                for cut in range(ranks.cuts_within[room]):
                    total += shares[room, cut] * mixture[rival_at(&ranks, voters[index], cut)]
                mixed[index] = total
        return np.asarray(mixed)

    def split_by_rival(
        self, const int32_t[::1] voters, const double[:, ::1] shares, const double[::1] amounts
    ):
        """Deal each voter's amount to the rivals at its cuts, in the proportions shares[room, cut]."""
        cdef Ranks ranks = self.ranks
        cdef double[::1] totals = np.zeros(ranks.candidates)
        cdef int64_t index, cut, room
        with nogil:
            for index in range(voters.shape[0]):
                room = ranks.rooms[voters[index]]
                for cut in range(ranks.cuts_within[room]):
                    totals[rival_at(&ranks, voters[index], cut)] += shares[room, cut] * amounts[index]
        return np.asarray(totals)


cdef inline int64_t rival_at(const Ranks *ranks, int64_t voter, int64_t cut) noexcept nogil:
    return ranks.rankings[voter * ranks.candidates + ranks.columns[cut]]


cdef double margin(const Ranks *ranks, const int64_t *passed, int64_t *scratch, int64_t *best) noexcept nogil:
    """The target's lead over the `best` rival, with an exact sign. `scratch` has room for two numbers."""
    cdef int64_t rival, limb, ahead, closest = 0, total = 0, least = INT64_MAX
    cdef double value, smallest = 1e308
    if ranks.limbs == 1:
        for rival in range(ranks.candidates):
            total += passed[rival]
            if rival != ranks.target:
                ahead = ranks.leads[rival] + ranks.direction * passed[rival]
                closest, least = rival if ahead < least else closest, min(least, ahead)
        best[0] = closest
        return (least + ranks.direction * total) * ranks.limb_values[0]
    cdef int64_t *totals = scratch
    cdef int64_t *lead = scratch + ranks.limbs
    for limb in range(ranks.limbs):
        totals[limb] = 0
        for rival in range(ranks.candidates):
            totals[limb] += passed[rival * ranks.limbs + limb]
    for rival in range(ranks.candidates):
        if rival != ranks.target:
            for limb in range(ranks.limbs):
                total = totals[limb] + passed[rival * ranks.limbs + limb]
                lead[limb] = ranks.leads[rival * ranks.limbs + limb] + ranks.direction * total
            value = to_float(ranks, lead)
            if value < smallest:
                smallest, best[0] = value, rival
    return smallest


cdef void carry(const Ranks *ranks, int64_t *number) noexcept nogil:
    """Leave all limbs but the highest in [0, 2^bits), so that the highest holds the sign."""
    cdef int64_t limb
    for limb in range(ranks.limbs - 1):
        number[limb + 1] += number[limb] >> ranks.limb_bits
        number[limb] &= (1LL << ranks.limb_bits) - 1


cdef double to_float(const Ranks *ranks, int64_t *number) noexcept nogil:
    cdef int64_t limb, any_bits = 0
    cdef double size = 0
    carry(ranks, number)
    cdef bint negative = number[ranks.limbs - 1] < 0
    if negative:
        for limb in range(ranks.limbs):
            number[limb] = -number[limb]
        carry(ranks, number)
    for limb in range(ranks.limbs):
        size += number[limb] * ranks.limb_values[limb]
        any_bits |= number[limb]
    if any_bits:
        size = max(size, DBL_MIN)  # Underflow must not make a tie either.
    return -size if negative else size
