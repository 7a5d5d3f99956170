"""Weighted maximum coverage of walks: lazy greedy from below, and the LP dual from above.

The last walks may be the strands of fans. A fan is worth the weight of its covered strands, up to its cap.
"""

from libc.stdint cimport int32_t, int64_t, uint32_t

from ltrc.kernels.celf cimport CelfQueue
from ltrc.kernels.team cimport Shared, Team, address, claim, should_stop

import numpy as np

from ltrc.kernels.grouping import group_by


cdef struct Job:
    int64_t voters
    const int64_t *starts
    const int32_t *members
    const int64_t *voter_starts
    int32_t *walks
    uint32_t *weights
    int64_t plain  # How many walks come before the strands.
    const int64_t *fan_starts
    const int32_t *fans  # By strand, counted from the first.
    const int64_t *voter_strands  # By voter: where the strands begin among its walks.
    uint32_t *caps
    int64_t *scratch
    const int32_t *listed  # The walks or fans to price.
    int64_t *totals
    int64_t stride
    const float *amounts
    float steepness
    void *queue
    int32_t *picks
    int64_t picked


cdef void list_owners(void *context, Shared *shared, int worker) noexcept nogil:
    cdef Job job = (<Job *>context)[0]
    cdef int64_t first, last, walk, entry
    while claim(shared, worker, job.stride, &first, &last):
        for walk in range(first, last):
            for entry in range(job.starts[walk], job.starts[walk + 1]):
                job.walks[entry] = walk


cdef inline int64_t gain_of(const Job *job, int64_t voter) noexcept nogil:
    cdef int64_t entry, fan, room = 0, previous = -1, gain = 0, added
    for entry in range(job.voter_starts[voter], job.voter_strands[voter]):
        gain += job.weights[job.walks[entry]]
    for entry in range(job.voter_strands[voter], job.voter_starts[voter + 1]):
        fan = job.fans[job.walks[entry] - job.plain]
        room = room if fan == previous else job.caps[fan]
        added = min(room, <int64_t>job.weights[job.walks[entry]])
        gain, room, previous = gain + added, room - added, fan
    return gain


cdef inline void cover(const Job *job, int64_t voter) noexcept nogil:
    cdef int64_t entry
    cdef uint32_t *cap
    for entry in range(job.voter_strands[voter], job.voter_starts[voter + 1]):
        cap = job.caps + job.fans[job.walks[entry] - job.plain]
        cap[0] -= min(cap[0], job.weights[job.walks[entry]])
    for entry in range(job.voter_starts[voter], job.voter_starts[voter + 1]):
        job.weights[job.walks[entry]] = 0


cdef int64_t first_strand(const Job *job, int64_t voter) noexcept nogil:
    cdef int64_t middle, low = job.voter_starts[voter], high = job.voter_starts[voter + 1]
    while low < high and job.walks[high - 1] >= job.plain:
        middle = (low + high) // 2
        if job.walks[middle] < job.plain:
            low = middle + 1
        else:
            high = middle
    return high


cdef void sum_gains(void *context, Shared *shared, int worker) noexcept nogil:
    cdef Job job = (<Job *>context)[0]
    cdef int64_t first, last, voter
    while claim(shared, worker, job.stride, &first, &last):
        for voter in range(first, last):
            job.totals[voter] = gain_of(&job, voter)


cdef void pick_lazily(void *context, Shared *shared, int worker) noexcept nogil:
    """Gains only fall, so a leader whose gain is fresh leads in truth."""
    cdef Job *job = <Job *>context
    cdef int64_t work = 0
    cdef int32_t voter
    while job.picked < shared.total and (<CelfQueue>job.queue).size and (<CelfQueue>job.queue).heap[0].gain:
        voter = (<CelfQueue>job.queue).heap[0].voter
        if (<CelfQueue>job.queue).heap[0].round == job.picked:
            job.picks[job.picked], job.totals[job.picked] = voter, (<CelfQueue>job.queue).heap[0].gain
            job.picked += 1
            cover(job, voter)
            (<CelfQueue>job.queue).drop_top()
        else:
            (<CelfQueue>job.queue).refresh_top(gain_of(job, voter), job.picked)
        work += 50 + job.voter_starts[voter + 1] - job.voter_starts[voter]
        if work > 500_000:
            work, shared.claimed = 0, job.picked
            if should_stop(shared, worker):
                return


cdef inline float priced_share(float load, float steepness) noexcept nogil:
    cdef float zero = 0, half = 0.5, one = 1
    return min(max(half + (one - load) * steepness, zero), one)


cdef inline float load_of(const Job *job, int64_t walk) noexcept nogil:
    cdef int64_t entry
    cdef float load = 0
    for entry in range(job.starts[walk], job.starts[walk + 1]):
        load += job.amounts[job.members[entry]]
    return load


cdef inline int64_t price_walk(const Job *job, int64_t walk, int64_t weight, int64_t *totals) noexcept nogil:
    cdef int64_t entry, price = <int64_t>(priced_share(load_of(job, walk), job.steepness) * weight)
    for entry in range(job.starts[walk], job.starts[walk + 1]):
        totals[job.members[entry]] += price
    return price


cdef void price_walks(void *context, Shared *shared, int worker) noexcept nogil:
    cdef Job job = (<Job *>context)[0]
    cdef int64_t *totals = job.totals + worker * (job.voters + 16)
    cdef int64_t first, last, walk, unpriced = 0
    while claim(shared, worker, job.stride, &first, &last):
        for walk in job.listed[first:last]:
            unpriced += job.weights[walk] - price_walk(&job, walk, job.weights[walk], totals)
    totals[job.voters] += unpriced


cdef inline int64_t price_fan(const Job *job, int64_t fan, int64_t *totals, int64_t *sums) noexcept nogil:
    """Price the strands like walks. What they leave unpriced is granted, and no voter adds more than the
    room left under the cap. That bound is mixed with the cap itself. Returns the part of the cap priced."""
    cdef int64_t *met = sums + job.voters
    cdef int64_t cap = job.caps[fan], room = cap, count = 0, strand, entry, price, voter
    cdef float load = 0
    strand = job.fan_starts[fan]
    if not cap or (job.fan_starts[fan + 1] == strand + 1 and job.weights[strand] >= cap):
        return price_walk(job, strand, cap, totals)
    for strand in range(job.fan_starts[fan], job.fan_starts[fan + 1]):
        price = job.weights[strand]
        if price < cap:
            price = <int64_t>(priced_share(load_of(job, strand), job.steepness) * price)
            room -= job.weights[strand] - price
        for entry in range(job.starts[strand], job.starts[strand + 1] if price else 0):
            voter = met[count] = job.members[entry]
            count += sums[voter] == 0
            sums[voter] += price
    for entry in range(count):
        load += job.amounts[met[entry]] * min(room, sums[met[entry]])
    price = <int64_t>(priced_share(load / room, job.steepness) * room) if room > 0 else 0
    cdef double part = <double>price / max(room, 1)
    for entry in range(count):
        voter = met[entry]
        totals[voter] += min(price, <int64_t>(part * sums[voter]) + 1)
        sums[voter] = 0
    return price


cdef void price_fans(void *context, Shared *shared, int worker) noexcept nogil:
    cdef Job job = (<Job *>context)[0]
    cdef int64_t *totals = job.totals + worker * (job.voters + 16)
    cdef int64_t *sums = job.scratch + worker * (2 * job.voters + 16)
    cdef int64_t first, last, fan, unpriced = 0
    while claim(shared, worker, job.stride, &first, &last):
        for fan in job.listed[first:last]:
            unpriced += job.caps[fan] - price_fan(&job, fan, totals, sums)
    totals[job.voters] += unpriced


cdef class Coverage:
    """Walks in CSR form over `voters` voters. `fan_starts` divides the last, none empty, into fans.

    Weights are below 2^24: one by walk, and after those each fan's cap.
    """

    cdef Job job
    cdef Team team
    cdef object starts, members, index, fan_index, tangled
    cdef int64_t workers, fan_count

    def __init__(
        self, const int64_t[::1] starts, const int32_t[::1] members, int64_t voters, Team team not None,
        const int64_t[::1] fan_starts=None,
    ):
        cdef Job *job = &self.job
        self.starts, self.members, self.team = starts, members, team
        self.workers = max(1, min(team.threads, len(members) // (voters + 20_000)))
        job.voters, job.starts, job.members = voters, <int64_t *>address(starts), <int32_t *>address(members)
        owners = np.empty(len(members), np.int32)
        job.walks = <int32_t *>address(owners)
        self.run(list_owners, len(starts) - 1)
        self.index = group_by(members, voters, owners, None, team)
        job.voter_starts, job.walks = <int64_t *>address(self.index[0]), <int32_t *>address(self.index[1])
        if fan_starts is None:
            fan_starts = np.array([len(starts) - 1], np.int64)
        job.plain, job.fan_starts, self.fan_count = fan_starts[0], &fan_starts[0], len(fan_starts) - 1
        fans = np.repeat(np.arange(self.fan_count, dtype=np.int32), np.diff(fan_starts))
        cdef int64_t[::1] voter_strands = np.empty(voters + 1, np.int64)
        cdef int64_t voter
        for voter in range(voters):
            voter_strands[voter] = first_strand(job, voter)
        job.fans, job.voter_strands = <int32_t *>address(fans), &voter_strands[0]
        self.fan_index = fan_starts, fans, voter_strands

    cdef int run(self, void (*task)(void *, Shared *, int) noexcept nogil, int64_t items) except -1:
        self.job.stride = 1 + 20_000 * items // (len(self.members) + 1)
        return self.team.run(task, &self.job, items, self.workers)

    cdef int use(self, uint32_t[::1] weights) except -1:
        if weights.shape[0] != len(self.starts) - 1 + self.fan_count:
            raise ValueError("one weight per walk and fan is needed")
        self.job.weights = &weights[0] if weights.shape[0] else NULL
        self.job.caps = self.job.weights + <int64_t>len(self.starts) - 1
        return 0

    def gains(self, uint32_t[::1] weights):
        """What each voter would add."""
        totals = np.empty(self.job.voters, np.int64)
        self.use(weights)
        self.job.totals = <int64_t *>address(totals)
        self.run(sum_gains, self.job.voters)
        return totals

    def cover(self, uint32_t[::1] weights, const int32_t[::1] voters):
        """Zero these voters' walks and lower their fans' caps, in place. Returns what each voter added."""
        cdef int64_t[::1] gains = np.empty(voters.shape[0], np.int64)
        cdef int64_t place
        self.use(weights)
        with nogil:
            for place in range(voters.shape[0]):
                gains[place] = gain_of(&self.job, voters[place])
                cover(&self.job, voters[place])
        return np.asarray(gains)

    def greedy(self, uint32_t[::1] weights, int64_t budget):
        """Up to `budget` voters in greedy order, with their gains. Covered walks' weights are zeroed."""
        cdef CelfQueue queue = CelfQueue(np.arange(self.job.voters, dtype=np.int32), self.gains(weights))
        budget = min(budget, self.job.voters)
        picks, gains = np.empty(budget, np.int32), np.empty(budget, np.int64)
        self.job.queue, self.job.picked = <void *>queue, 0
        self.job.picks, self.job.totals = <int32_t *>address(picks), <int64_t *>address(gains)
        self.team.run(pick_lazily, &self.job, budget, 1)
        return picks[:self.job.picked], gains[:self.job.picked]

    def lone_gains(self, uint32_t[::1] weights):
        """Each voter's gain from the walks and fans that hold it alone, once. They need no price."""
        cdef const Job *job = &self.job
        cdef int64_t[::1] totals = np.zeros(job.voters, np.int64)
        cdef int64_t walk, fan
        self.use(weights)
        with nogil:
            for walk in range(job.plain):
                if job.starts[walk + 1] - job.starts[walk] == 1:
                    totals[job.members[job.starts[walk]]] += job.weights[walk]
            for fan in range(self.fan_count):
                walk = job.fan_starts[fan]
                if job.starts[job.fan_starts[fan + 1]] - job.starts[walk] == 1:
                    totals[job.members[job.starts[walk]]] += min(job.weights[walk], job.caps[fan])
        return np.asarray(totals)

    cdef int run_tangled(self, void (*task)(void *, Shared *, int) noexcept nogil, listed) except -1:
        self.job.listed = <int32_t *>address(listed)
        return self.run(task, len(listed))

    def price(self, uint32_t[::1] weights, const float[::1] amounts, float steepness):
        """A point of the LP dual, from a fractional choice of voters.

        A walk's price falls from its weight to 0 as the amounts on it pass 1. Returns the weight left
        unpriced, and each voter's total price. No B voters cover more than the former plus B of the latter,
        once `lone_gains` are added to those.
        """
        if self.tangled is None:
            starts = np.asarray(self.starts)
            self.tangled = [
                np.flatnonzero(np.diff(ends) != 1).astype(np.int32)
                for ends in (starts[:self.job.plain + 1], starts[self.fan_index[0]])
            ]
        totals = np.zeros((self.workers, self.job.voters + 16), np.int64)
        self.use(weights)
        self.job.amounts, self.job.steepness = &amounts[0] if amounts.shape[0] else NULL, steepness
        self.job.totals = <int64_t *>address(totals)
        self.run_tangled(price_walks, self.tangled[0])
        if self.fan_count:
            scratch = np.zeros((self.workers, 2 * self.job.voters + 16), np.int64)
            self.job.scratch = <int64_t *>address(scratch)
            self.run_tangled(price_fans, self.tangled[1])
        totals = totals.sum(axis=0)
        return int(totals[self.job.voters]), totals[:self.job.voters]
