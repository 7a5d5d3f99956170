from libc.stdint cimport int32_t, int64_t, uint16_t, uint32_t


cdef struct Ranks:
    int64_t candidates
    int64_t cuts
    int64_t limbs
    const uint16_t *rankings  # voters x candidates: who stands at each position
    const uint16_t *rooms  # by voter: how far the target can move
    const double *alphas  # by room: the rate
    const int32_t *cuts_within  # by room: how many cuts the target can cross
    const int32_t *columns  # by cut: the position of the rival who is passed there
    const int64_t *drops  # cuts x limbs: the points traded there
    const int64_t *leads  # candidates x limbs: the target's lead before the campaign
    const double *limb_values  # by limb: the points that one unit stands for
    int64_t limb_bits
    int32_t furthest  # The most places that one voter moves the target.
    bint is_sure  # Whether no roll of the dice can keep a reached voter from moving all it may.
    int64_t target
    int64_t direction  # +1 to help the target, -1 to hurt it


cdef class Ballots:
    cdef Ranks ranks
    cdef object owned


cdef inline int32_t places_moved(
    const Ranks *ranks, int32_t room, uint32_t weight, uint32_t threshold
) noexcept nogil:
    """min(room, furthest, floor(alpha * weight / threshold)); both numbers are at most 2^30."""
    cdef int32_t places = <int32_t>(ranks.alphas[room] * <int32_t>weight / <int32_t>threshold)
    return min(places, min(room, ranks.furthest))


cdef inline void move_target(
    const Ranks *ranks, int64_t voter, int32_t room, int32_t before, int32_t after, int64_t *passed
) noexcept nogil:
    """Move the target on from `before` to `after` places, and book the points of each rival it passes."""
    cdef const uint16_t *ranking = ranks.rankings + voter * ranks.candidates
    cdef int64_t cut, limb, cell
    cdef int64_t first = ranks.cuts_within[room - after], last = ranks.cuts_within[room - before]
    if ranks.limbs > 1:
        for cut in range(first, last):
            cell = ranking[ranks.columns[cut]] * ranks.limbs
            for limb in range(ranks.limbs):
                passed[cell + limb] += ranks.drops[cut * ranks.limbs + limb]
    elif ranks.cuts == 1:  # Plurality, approval and veto need no unpredictable branch.
        passed[ranking[ranks.columns[0]]] += ranks.drops[0] * (last - first)
    elif ranks.cuts <= 4:  # Nor do a few cuts, if all are visited.
        for cut in range(ranks.cuts):
            passed[ranking[ranks.columns[cut]]] += ranks.drops[cut] * ((first <= cut) & (cut < last))
    else:
        for cut in range(first, last):
            passed[ranking[ranks.columns[cut]]] += ranks.drops[cut]


cdef double margin(const Ranks *ranks, const int64_t *passed, int64_t *scratch, int64_t *best) noexcept nogil
