"""A network's arcs laid out for the hot loops: outwards for diffusion, inwards for walks.

Both take the in-arcs in CSR form: `starts` by voter, then `sources` and `weights` by arc, with None for
weights of 1/in-degree.
"""

from libc.stdint cimport uint8_t

from ltrc.kernels.team cimport Shared, Team, address, claim

import numpy as np

from ltrc.kernels.grouping import group_by


cdef struct Job:
    const int64_t *starts
    const int32_t *sources
    const double *weights
    Arc *arcs
    uint32_t *lows
    uint64_t *heads
    Slot *slots


cdef void round_weights(void *context, Shared *shared, int worker) noexcept nogil:
    """Round the running sum, not each weight, so that weights that sum to 1 still do."""
    cdef Job job = (<Job *>context)[0]
    cdef int64_t first, last, voter, arc
    cdef uint32_t low, high
    cdef double total, share
    while claim(shared, worker, 2048, &first, &last):
        for voter in range(first, last):
            low, total = 0, 0
            share = 1.0 / max(1, job.starts[voter + 1] - job.starts[voter])
            for arc in range(job.starts[voter], job.starts[voter + 1]):
                if job.weights != NULL:
                    total += job.weights[arc]
                else:
                    total = (arc + 1 - job.starts[voter]) * share
                high = <int32_t>(min(total, 1.0) * WHOLE + 0.5)
                job.arcs[arc].target = voter
                job.arcs[arc].weight = high - low
                if job.lows != NULL:
                    job.lows[arc] = low
                low = high


cdef object rounded(Job *job, starts, sources, weights, lows, Team team):
    arcs = np.empty(len(sources), np.uint64)
    job.starts = <int64_t *>address(starts)
    job.sources = <int32_t *>address(sources)
    job.weights = <double *>address(weights)
    job.lows = <uint32_t *>address(lows)
    job.arcs = <Arc *>address(arcs)
    team.run(round_weights, job, len(starts) - 1, len(sources) // 100_000)
    return arcs


cdef class OutArcs:
    """Each voter's out-arcs. With `live`, also where each arc's share of its target's dice roll begins."""

    def __init__(
        self, const int64_t[::1] starts, const int32_t[::1] sources, const double[::1] weights,
        Team team not None, bint live=False,
    ):
        cdef Job job
        self.voters = len(starts) - 1
        lows = np.empty(len(sources), np.uint32) if live else None
        arcs = rounded(&job, starts, sources, weights, lows, team)
        self.owned = group_by(sources, self.voters, lows, arcs, team, ARC_PADDING)
        self.starts = <int64_t *>address(self.owned[0])
        self.lows = <uint32_t *>address(self.owned[1])
        self.arcs = <Arc *>address(self.owned[2])

    @property
    def degrees(self):
        return np.diff(self.owned[0])


cdef inline int64_t next_arc(
    const Arc *arcs, int64_t arc, int64_t degree, int64_t total, bint heavy
) noexcept nogil:
    while arc < degree and (arcs[arc].weight * degree > total) != heavy:
        arc += 1
    return arc


cdef void fill_alias_table(
    const Arc *arcs, const int32_t *sources, Slot *slots, int64_t degree, int64_t total
) noexcept nogil:
    """Top up each light arc's slot from the current heavy arc, until that one is light in turn."""
    cdef int64_t arc, donor, held
    for arc in range(degree):
        slots[arc] = Slot(0, sources[arc], sources[arc])
    cdef int64_t light = next_arc(arcs, 0, degree, total, False)
    cdef int64_t heavy = next_arc(arcs, 0, degree, total, True)
    cdef int64_t left = arcs[heavy].weight * degree if heavy < degree else 0
    while heavy < degree:
        if left > total and light < degree:
            arc, donor, held = light, heavy, arcs[light].weight * degree
            light = next_arc(arcs, light + 1, degree, total, False)
        else:
            arc, held = heavy, left
            donor = heavy = next_arc(arcs, heavy + 1, degree, total, True)
            if heavy == degree:
                return
            left = arcs[heavy].weight * degree
        left -= total - held
        slots[arc].cutoff = min((held << 32) // total, 0xFFFFFFFFLL)
        slots[arc].above = sources[donor]


cdef void index_in_arcs(void *context, Shared *shared, int worker) noexcept nogil:
    cdef Job job = (<Job *>context)[0]
    cdef int64_t first, last, voter, start, degree, arc, total
    while claim(shared, worker, 2048, &first, &last):
        for voter in range(first, last):
            start = job.starts[voter]
            degree = job.starts[voter + 1] - start
            total = WHOLE if degree else 0
            if job.slots != NULL:
                total = 0
                for arc in range(start, start + degree):
                    total += job.arcs[arc].weight
                fill_alias_table(job.arcs + start, job.sources + start, job.slots + start, degree, total)
            job.heads[voter] = (<uint64_t>start << KEEP_BITS) | total


cdef class InArcs:
    """Picks one of a voter's in-arcs in constant time.

    A voter's head packs the start of its arcs with their total weight. Unequal weights get alias tables.
    """

    def __init__(
        self, const int64_t[::1] starts, const int32_t[::1] sources, const double[::1] weights,
        Team team not None,
    ):
        cdef Job job
        self.voters = len(starts) - 1
        heads = np.empty(self.voters + 1, np.uint64)
        heads[self.voters] = len(sources) << KEEP_BITS
        slots = None if weights is None else np.empty((len(sources), 3), np.int32)
        _arcs = None if weights is None else rounded(&job, starts, sources, weights, None, team)
        job.starts = <int64_t *>address(starts)
        self.sources = job.sources = <int32_t *>address(sources)
        self.heads = job.heads = <uint64_t *>address(heads)
        self.slots = job.slots = <Slot *>address(slots)
        self.owned = heads, sources, slots
        team.run(index_in_arcs, &job, self.voters, len(sources) // 100_000)

    @property
    def total_weights(self):
        """Each voter's chance of keeping an in-arc."""
        return (self.owned[0][:self.voters] & np.uint64((1ULL << KEEP_BITS) - 1)) / <double>WHOLE


def has_cycle(const int64_t[::1] starts, const int32_t[::1] sources, const double[::1] weights):
    """Whether influence can return to a voter over arcs of positive weight. A depth-first search."""
    cdef int64_t voters = starts.shape[0] - 1, root, depth, arc
    cdef uint8_t[::1] status = np.zeros(voters, np.uint8)  # 0 new, 1 on the path, 2 finished
    cdef int32_t[::1] path = np.empty(voters, np.int32)
    cdef int64_t[::1] cursors = np.empty(voters, np.int64)
    cdef bint weighted = weights is not None
    with nogil:
        for root in range(voters):
            if status[root]:
                continue
            depth = 0
            path[0], cursors[0], status[root] = root, starts[root], 1
            while depth >= 0:
                arc = cursors[depth]
                if arc == starts[path[depth] + 1]:
                    status[path[depth]] = 2
                    depth -= 1
                    continue
                cursors[depth] += 1
                if status[sources[arc]] == 2 or (weighted and weights[arc] == 0):
                    continue
                if status[sources[arc]] == 1:
                    with gil:
                        return True
                depth += 1
                path[depth], cursors[depth], status[sources[arc]] = sources[arc], starts[sources[arc]], 1
    return False
