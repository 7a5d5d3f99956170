"""A network's arcs laid out for the independent cascade. chances.pxd reads them."""

from libc.math cimport frexp

from ltrc.kernels.arcs cimport WHOLE
from ltrc.kernels.team cimport Shared, Team, address, claim

import numpy as np

from ltrc.kernels.adjacency import owners
from ltrc.kernels.grouping import group_by
from ltrc.kernels.team import INSTRUCTION_SETS, instruction_set

cdef double LN_2 = 0.6931471805599453
cdef double SKIP_COST = 12  # One skip takes as long as so many coins.
cdef int64_t MOST_CACHED_ARCS = 1 << 18


cdef struct Job:
    const int64_t *starts
    const int32_t *targets  # Set where each arc's chance is 1 / its target's in-degree.
    const uint32_t *shares
    uint32_t *chances
    double common  # Negative unless all arcs have this chance.
    Head *heads


cdef double rate_of(double chance) noexcept nogil:
    """-ln(1 - chance), by a series whose rounding is the same on every machine."""
    cdef int exponent = 0, odd = 1
    if chance > 0.5:
        chance = 1 - frexp(1 - chance, &exponent)
    cdef double ratio = chance / (2 - chance), power = ratio, total = 0
    while power > 1e-18 * ratio:
        total, power, odd = total + power / odd, power * ratio * ratio, odd + 2
    return 2 * total - exponent * LN_2


cdef inline float stride_of(double chance) noexcept nogil:
    """Kept so small that a skip fits in 63 bits."""
    return 0 if chance >= 1 else 1 / max(rate_of(chance), 1e-17)


cdef void fill_heads(void *context, Shared *shared, int worker) noexcept nogil:
    cdef Job job = (<Job *>context)[0]
    cdef int64_t first, last, voter, start, degree, arc
    cdef uint32_t most
    cdef double largest = job.common
    cdef float[256] by_degree
    cdef float stride = stride_of(max(job.common, 0))
    for degree in range(256):
        by_degree[degree] = stride_of(1.0 / max(degree, 1))
    while claim(shared, worker, 2048, &first, &last):
        for voter in range(first, last):
            start, degree = job.starts[voter], job.starts[voter + 1] - job.starts[voter]
            job.heads[voter] = Head(start, stride)
            if job.chances != NULL:
                most = 1
                for arc in range(start, start + degree):
                    if job.targets != NULL:
                        job.chances[arc] = job.shares[job.targets[arc]]
                    most = max(most, job.chances[arc])
                largest = <double>most / WHOLE
            elif job.common < 0:
                job.heads[voter].stride = by_degree[degree] if degree < 256 else stride_of(1.0 / degree)
                continue
            if 0 < degree <= SKIP_COST * (1.5 + degree * largest):
                job.heads[voter].stride = -1
            elif job.chances != NULL:
                job.heads[voter].stride = stride_of(largest)
                for arc in range(start, start + degree):
                    job.chances[arc] = <uint32_t>(job.chances[arc] / largest + 0.5)


cdef in_units(chances):
    units = np.empty(len(chances), np.uint32)
    return np.rint(chances * <double>WHOLE, out=units, casting="unsafe")


_BITS = np.unpackbits(np.arange(256, dtype=np.uint8)[:, None], axis=1, bitorder="little")
_SET_BITS = np.argsort(1 - _BITS, axis=1, kind="stable").astype(np.uint32)
_BIT_COUNTS = _BITS.sum(axis=1, dtype=np.uint8)
_LOGS = np.array([(256.0 / end, LN_2 - rate_of(1 - end / 512.0)) for end in range(257, 513)])


cdef class Chances:
    """Each voter's in-arcs, or its out-arcs if `outwards`, with the chance that each is live.

    It takes the in-arcs in CSR form: `starts` by voter, then `sources` and `weights` by arc, with None for
    weights of 1/in-degree.
    """

    def __init__(
        self, const int64_t[::1] starts, const int32_t[::1] sources, const double[::1] weights,
        Team team not None, bint outwards,
    ):
        cdef Job job
        self.voters = len(starts) - 1
        firsts, ends, chances, shares = np.asarray(starts), np.asarray(sources), None, None
        job.common, job.targets = -1, NULL
        if weights is not None and len(weights) and np.min(weights) == np.max(weights):
            job.common = weights[0]
        elif weights is not None:
            chances = in_units(np.asarray(weights))
        if outwards:
            firsts, ends, _ = group_by(sources, self.voters, owners(firsts, team), None, team)
            if chances is not None:
                chances = group_by(sources, self.voters, chances, None, team)[1]
        if chances is not None:
            chances = np.pad(chances, (0, 8))  # Coins are flipped eight at a time.
        elif outwards and weights is None:
            chances, shares = np.zeros(len(ends) + 8, np.uint32), in_units(1 / np.diff(starts).clip(min=1))
            job.targets, job.shares = <int32_t *>address(ends), <uint32_t *>address(shares)
        heads = np.full((self.voters + 1, 2), len(ends), np.uint32)
        job.starts, job.heads = <int64_t *>address(firsts), <Head *>address(heads)
        job.chances = <uint32_t *>address(chances)
        team.run(fill_heads, &job, self.voters, len(ends) // 100_000)

        self.owned = heads, ends, chances
        cdef Table *table = &self.table
        table.heads, table.logs = job.heads, <double *>address(_LOGS)
        table.coins.ends = <int32_t *>address(ends)
        table.far = len(ends) > MOST_CACHED_ARCS
        table.coins.chances, table.coins.common = job.chances, <uint32_t>(max(job.common, 0) * WHOLE + 0.5)
        table.coins.level = INSTRUCTION_SETS.index(instruction_set())
        table.coins.set_bits = <uint32_t *>address(_SET_BITS)
        table.coins.bit_counts = <uint8_t *>address(_BIT_COUNTS)
