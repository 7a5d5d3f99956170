"""Completes walks that returned to their root to fans, which count the echo. See docs/certificates.md.

A fan has a *strand* for each in-arc of the root: the walk from that arc's source. R is the weight of the
strands that return, Y of those among them that hold a seed, and X of the others that hold one. With the
chance c, the fan is worth min(1, ((1 - c) X + Y) / (c R)): each strand has a *size*, and their sum is capped.
"""

from libc.math cimport floor
from libc.stdint cimport int32_t, int64_t, uint8_t, uint16_t, uint32_t, uint64_t
from libc.stdlib cimport free, realloc
from libc.string cimport memcpy

from ltrc.kernels.arcs cimport KEEP_BITS, WHOLE, InArcs, Slot
from ltrc.kernels.pool cimport Pool, Shard, new_shard
from ltrc.kernels.ranks cimport Ballots, Ranks
from ltrc.kernels.steps cimport MONITORED, SEED, keeps_an_arc, picked_slot, source_in
from ltrc.kernels.streams cimport draw, unit_interval
from ltrc.kernels.team cimport (
    Shared,
    Team,
    address,
    atomic_store,
    claim,
    fail_for_memory,
    fetch_add,
    should_stop,
)

import numpy as np

cdef enum:
    NOWHERE = -1
    RETURNS = 4  # A flag beside SEED, which says that the way on from a node holds one.
    FULL = -1  # The mark of a node that fills the fan alone.
    WORK_PER_STRAND = 3  # A unit of work is a voter traced or listed, and so also measures memory.
    WORK_PER_REPORT = 1 << 15
    ARCS_PER_CLAIM = 4096
    UNIT = 1 << 20  # Values are whole parts of this, so their sums do not depend on the order of the fans.

FULL_SIZE, STRAND_WORK, VALUE_UNIT = WHOLE, WORK_PER_STRAND, UNIT


cdef struct Node:
    int32_t voter
    int32_t next
    int32_t flags
    int32_t mark  # The last strand that listed it.


cdef struct Buffer:
    int32_t *items
    int64_t size
    int64_t capacity


cdef struct Worker:
    Node *nodes  # The voters met in this fan; the root comes first.
    int32_t *places  # By voter: its node, if that node names it. So nothing has to be cleared.
    int32_t count
    uint64_t key
    Buffer strands
    Buffer lengths
    Buffer members
    int64_t unreported
    Shard *shards
    Shared *shared
    int number
    char padding[64]


cdef struct Job:
    const uint64_t *heads
    const int32_t *sources
    const Slot *slots
    const double *weights
    const uint8_t *marks
    const int32_t *roots
    const int32_t *numbers
    const double *chances
    const int64_t *firsts
    uint64_t key
    uint32_t *sizes
    double *values
    int64_t stride
    int64_t limit
    int64_t *work
    Worker *workers


cdef inline int32_t kept_source(const Job *job, uint64_t bits, int32_t voter) noexcept nogil:
    cdef uint64_t pick = picked_slot(job.heads, voter, bits)
    return job.sources[pick] if job.slots == NULL else source_in(job.slots + pick, <uint32_t>bits)


cdef inline int32_t node_of(const Worker *worker, int32_t voter) noexcept nogil:
    cdef int32_t place = worker.places[voter]
    return place if place < worker.count and worker.nodes[place].voter == voter else NOWHERE


cdef inline int32_t add_node(const Job *job, Worker *worker, int32_t voter) noexcept nogil:
    worker.nodes[worker.count] = Node(voter, NOWHERE, job.marks[voter], 0)
    worker.places[voter] = worker.count
    worker.count += 1
    return worker.count - 1


cdef int64_t trace(const Job *job, Worker *worker, int32_t voter) noexcept nogil:
    """Follow kept arcs from `voter` until they end or join known ones. Returns how many voters were new."""
    cdef Node *nodes = worker.nodes
    cdef int32_t first = worker.count, joined = NOWHERE, flags = 0, node
    cdef uint64_t bits
    while job.marks[voter] != MONITORED:
        joined = node_of(worker, voter)
        if joined != NOWHERE:
            break
        add_node(job, worker, voter)
        bits = draw(worker.key, voter)
        if not keeps_an_arc(job.heads[voter], bits):
            break
        voter = kept_source(job, bits, voter)
    if joined >= first:  # A loop: each of its voters leads to all the others.
        for node in range(joined, worker.count):
            flags |= nodes[node].flags
    elif joined != NOWHERE:
        flags = nodes[joined].flags
    for node in range(worker.count - 1, first - 1, -1):
        flags |= nodes[node].flags
        nodes[node].flags, nodes[node].next, joined = flags, joined, node
    return worker.count - first


cdef bint report(const Job *job, Worker *worker) noexcept nogil:
    """False when it is time to stop."""
    if fetch_add(job.work, worker.unreported) + worker.unreported > job.limit:
        atomic_store(&worker.shared.stopped, 1)
    worker.unreported = 0
    return not should_stop(worker.shared, worker.number)


cdef inline bint spend(const Job *job, Worker *worker, int64_t work) noexcept nogil:
    worker.unreported += work
    return worker.unreported < WORK_PER_REPORT or report(job, worker)


cdef void begin_fan(const Job *job, Worker *worker, int64_t fan) noexcept nogil:
    worker.count, worker.key = 0, draw(job.key, job.numbers[fan])
    add_node(job, worker, job.roots[fan])
    worker.nodes[0].flags |= RETURNS


cdef bint trace_strands(const Job *job, Worker *worker, double *by_flags) noexcept nogil:
    """Add each strand's weight to `by_flags[its flags]`."""
    cdef int32_t root = worker.nodes[0].voter, node
    cdef int64_t arc
    for arc in range(8):
        by_flags[arc] = 0
    for arc in range(<int64_t>(job.heads[root] >> KEEP_BITS), <int64_t>(job.heads[root + 1] >> KEEP_BITS)):
        if not spend(job, worker, WORK_PER_STRAND + trace(job, worker, job.sources[arc])):
            return False
        node = node_of(worker, job.sources[arc])
        if node != NOWHERE:
            by_flags[worker.nodes[node].flags] += 1 if job.weights == NULL else job.weights[arc]
    return True


cdef void value_fans(void *context, Shared *shared, int number) noexcept nogil:
    cdef const Job *job = <Job *>context
    cdef Worker *worker = job.workers + number
    cdef int64_t first, last, fan
    cdef double[8] by_flags
    cdef double chance, extra
    worker.shared, worker.number = shared, number
    while claim(shared, number, job.stride, &first, &last):
        for fan in range(first, last):
            chance = job.chances[fan]
            if chance == 1:
                continue
            begin_fan(job, worker, fan)
            if not trace_strands(job, worker, by_flags):
                return
            # What the fan adds to the plain walks' Y, as a share of the weight R - Y that they miss.
            extra = (1 - chance) / chance * (by_flags[SEED] + by_flags[SEED | RETURNS])
            job.values[fan] = floor(UNIT * min(1.0, extra / by_flags[RETURNS])) / UNIT if extra else 0
    report(job, worker)


cdef inline bint make_room(Buffer *buffer, int64_t more) noexcept nogil:
    cdef int32_t *items
    if buffer.size + more > buffer.capacity:
        items = <int32_t *>realloc(buffer.items, 8 * (buffer.size + more))
        if items == NULL:
            return False
        buffer.items, buffer.capacity = items, 2 * (buffer.size + more)
    return True


cdef inline bint begin_strand(Worker *worker, int64_t strand) noexcept nogil:
    if not (
        make_room(&worker.strands, 1) and make_room(&worker.lengths, 1)
        and make_room(&worker.members, worker.count)
    ):
        fail_for_memory(worker.shared)
        return False
    worker.strands.items[worker.strands.size], worker.lengths.items[worker.lengths.size] = strand, 0
    worker.strands.size += 1
    worker.lengths.size += 1
    return True


cdef inline int64_t list_voters(Worker *worker, int32_t node, int32_t mark) noexcept nogil:
    """Add the way from `node` on to the latest strand. Returns how many voters an earlier one had too."""
    cdef Node *nodes = worker.nodes
    cdef int64_t size = worker.members.size, repeated = 0
    while node != NOWHERE and nodes[node].mark != mark and nodes[node].mark != FULL:
        repeated += nodes[node].mark != 0
        worker.members.items[size], nodes[node].mark = nodes[node].voter, mark
        size, node = size + 1, nodes[node].next
    worker.lengths.items[worker.lengths.size - 1] += size - worker.members.size
    worker.members.size = size
    return repeated


cdef bint list_strands(const Job *job, Worker *worker, int64_t fan) noexcept nogil:
    """The first strand holds the root and all strands of full size. The others end where they join it."""
    cdef int32_t root = job.roots[fan], node
    cdef int64_t arc, start = job.heads[root] >> KEEP_BITS, end = job.heads[root + 1] >> KEEP_BITS
    cdef uint32_t *sizes = job.sizes + job.firsts[fan]
    cdef double chance = job.chances[fan], size
    cdef double[8] by_flags
    cdef double[2] scales  # From weight to size, by whether a strand returns.
    cdef bint any_partial = False
    begin_fan(job, worker, fan)
    if chance == 1:
        trace(job, worker, kept_source(job, draw(worker.key, root), root))
    elif not trace_strands(job, worker, by_flags):
        return False
    if not begin_strand(worker, job.firsts[fan]):
        return False
    sizes[0] = WHOLE
    list_voters(worker, 0, FULL)
    if chance == 1:
        list_voters(worker, 1 if worker.count > 1 else NOWHERE, FULL)
        return True
    scales[1] = WHOLE / by_flags[RETURNS] / chance
    scales[0] = scales[1] * (1 - chance)
    for arc in range(start, end):
        node = node_of(worker, job.sources[arc])
        if node == NOWHERE or (job.weights != NULL and not job.weights[arc]):
            continue
        size = scales[worker.nodes[node].flags == RETURNS] * (1 if job.weights == NULL else job.weights[arc])
        if size >= WHOLE:
            list_voters(worker, node, FULL)
        else:
            sizes[1 + arc - start], any_partial = <int32_t>size + 1, True
    for arc in range(start, end if any_partial else start):
        node = node_of(worker, job.sources[arc])
        if sizes[1 + arc - start] and worker.nodes[node].mark != FULL:
            if not begin_strand(worker, job.firsts[fan] + 1 + arc - start):
                return False
            if not spend(job, worker, list_voters(worker, node, 1 + arc - start)):
                return False
    return True


cdef void list_fans(void *context, Shared *shared, int number) noexcept nogil:
    cdef const Job *job = <Job *>context
    cdef Worker *worker = job.workers + number
    cdef int64_t fan, last
    cdef Shard *shard
    worker.shared, worker.number = shared, number
    while claim(shared, number, job.stride, &fan, &last):
        worker.strands.size = worker.lengths.size = worker.members.size = 0
        while fan < last and list_strands(job, worker, fan):
            fan += 1
        if fan < last:
            break
        shard = new_shard(worker.strands.size, worker.members.size)
        if shard == NULL:
            fail_for_memory(shared)
            break
        memcpy(shard.roots, worker.strands.items, 4 * shard.walks)
        memcpy(shard.lengths, worker.lengths.items, 4 * shard.walks)
        memcpy(shard.voters, worker.members.items, 4 * shard.entries)
        shard.next, worker.shards = worker.shards, shard
    report(job, worker)
    free(worker.strands.items)
    free(worker.lengths.items)
    free(worker.members.items)


cdef class FanTracer:
    """The fans of the walks that `sample_walks` drew with `key`, and that had these `numbers` and `roots`.

    `values` and `strands` give None if they would take more work than `limit`. `work` is what they took.
    """

    cdef Job job
    cdef Team team
    cdef object owned, marks
    cdef readonly object degrees
    cdef int64_t voters
    cdef readonly int64_t work

    def __init__(
        self, InArcs arcs not None, const double[::1] weights, uint64_t key, const int32_t[::1] roots,
        const int32_t[::1] numbers, const int32_t[::1] monitored, Team team not None,
    ):
        cdef Job *job = &self.job
        cdef int64_t[::1] degrees = np.empty(roots.shape[0], np.int64)
        cdef int64_t fan
        for fan in range(roots.shape[0]):
            degrees[fan] = (arcs.heads[roots[fan] + 1] >> KEEP_BITS) - (arcs.heads[roots[fan]] >> KEEP_BITS)
        self.marks = np.zeros(arcs.voters, np.uint8)
        self.marks[monitored] = MONITORED
        self.owned, self.degrees = (arcs, weights, roots, numbers), np.asarray(degrees)
        self.team, self.voters = team, arcs.voters
        job.heads, job.sources, job.slots, job.key = arcs.heads, arcs.sources, arcs.slots, key
        job.weights, job.work = <double *>address(weights), &self.work
        job.roots, job.numbers = <int32_t *>address(roots), <int32_t *>address(numbers)

    cdef bint run(
        self, void (*task)(void *, Shared *, int) noexcept nogil, chances, marks, int64_t limit, Pool pool
    ) except -1:
        cdef Job *job = &self.job
        cdef int64_t number, fans = len(self.degrees), arcs = fans + self.degrees[np.less(chances, 1)].sum()
        cdef int64_t count = max(1, min(self.team.threads, arcs // ARCS_PER_CLAIM))
        if len(chances) != fans:
            raise ValueError("one chance per fan is needed")
        workers = np.zeros((count, sizeof(Worker)), np.uint8)
        nodes = np.empty((count, (self.voters + 4) * sizeof(Node)), np.uint8)
        places = np.zeros((count, self.voters + 16), np.int32)
        job.workers, job.chances = <Worker *>address(workers), <double *>address(chances)
        job.marks, job.limit, self.work = <uint8_t *>address(marks), limit, 0
        job.stride = 1 + ARCS_PER_CLAIM * fans // (arcs + 1)
        for number in range(count):
            job.workers[number].nodes = <Node *>address(nodes[number])
            job.workers[number].places = <int32_t *>address(places[number])
        try:
            self.team.run(task, job, fans, count)
        finally:
            for number in range(count):
                pool.adopt(job.workers[number].shards)
        return self.work <= limit

    def draw_cuts(self, Ballots ballots not None, const double[:, ::1] shares, const double[:, ::1] chances):
        """Give each fan one cut of its root's ballot, by `shares`. Returns the cut's chance and rival."""
        cdef Ranks ranks = ballots.ranks
        cdef const Job *job = &self.job
        cdef double[::1] drawn = np.empty(len(self.degrees))
        cdef uint16_t[::1] rivals = np.empty(len(self.degrees), np.uint16)
        cdef int64_t fan, room, cut
        cdef double place
        with nogil:
            for fan in range(drawn.shape[0]):
                room, cut = ranks.rooms[job.roots[fan]], 0
                # No voter has this number, so the draw is independent of the fan's arcs.
                place = unit_interval(draw(draw(job.key, job.numbers[fan]), self.voters))
                while cut + 1 < ranks.cuts_within[room] and place >= shares[room, cut]:
                    place, cut = place - shares[room, cut], cut + 1
                drawn[fan] = chances[room, cut]
                rivals[fan] = ranks.rankings[job.roots[fan] * ranks.candidates + ranks.columns[cut]]
        return np.asarray(drawn), np.asarray(rivals)

    def values(self, const double[::1] chances, const int32_t[::1] seeds, int64_t limit):
        """What each fan is worth, given that its own walk holds no seed. A chance of 1 gives 0."""
        values, marks = np.zeros(len(self.degrees)), self.marks.copy()
        marks[seeds] = SEED
        self.job.values = <double *>address(values)
        return values if self.run(value_fans, chances, marks, limit, Pool()) else None

    def strands(self, const double[::1] chances, int64_t limit):
        """A pool with the strands' numbers as roots, the first number of each fan, and the sizes by number.

        Sizes are rounded up, in parts of FULL_SIZE. With a chance of 1 a fan is just its own walk, which is
        right on average. A fan's strands stay together in the pool.
        """
        cdef Pool pool = Pool()
        firsts = np.concatenate([[0], np.cumsum(1 + self.degrees * np.less(chances, 1))])
        sizes, pool.voters = np.zeros(firsts[len(firsts) - 1], np.uint32), self.voters
        self.job.firsts, self.job.sizes = <int64_t *>address(firsts), <uint32_t *>address(sizes)
        return (pool, firsts, sizes) if self.run(list_fans, chances, self.marks, limit, pool) else None
