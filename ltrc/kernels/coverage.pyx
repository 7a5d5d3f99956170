"""Weighted maximum coverage of walks: lazy greedy from below, and the LP dual from above."""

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
    cdef int64_t entry, gain = 0
    for entry in range(job.voter_starts[voter], job.voter_starts[voter + 1]):
        gain += job.weights[job.walks[entry]]
    return gain


cdef inline void cover(const Job *job, int64_t voter) noexcept nogil:
    cdef int64_t entry
    for entry in range(job.voter_starts[voter], job.voter_starts[voter + 1]):
        job.weights[job.walks[entry]] = 0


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


cdef void price_walks(void *context, Shared *shared, int worker) noexcept nogil:
    cdef Job job = (<Job *>context)[0]
    cdef int64_t *totals = job.totals + worker * (job.voters + 16)
    cdef int64_t first, last, walk, entry, price, unpriced = 0
    cdef float load, share, zero = 0, half = 0.5, one = 1
    while claim(shared, worker, job.stride, &first, &last):
        for walk in range(first, last):
            load = 0
            for entry in range(job.starts[walk], job.starts[walk + 1]):
                load += job.amounts[job.members[entry]]
            share = min(max(half + (one - load) * job.steepness, zero), one)
            price = <int64_t>(share * job.weights[walk])
            unpriced += job.weights[walk] - price
            for entry in range(job.starts[walk], job.starts[walk + 1]):
                totals[job.members[entry]] += price
    totals[job.voters] = unpriced


cdef class Coverage:
    """Walks in CSR form over `voters` voters. Weights are by walk, and below 2^24."""

    cdef Job job
    cdef Team team
    cdef object starts, members, index
    cdef int64_t workers

    def __init__(
        self, const int64_t[::1] starts, const int32_t[::1] members, int64_t voters, Team team not None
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

    cdef int run(self, void (*task)(void *, Shared *, int) noexcept nogil, int64_t items) except -1:
        self.job.stride = 1 + 20_000 * items // (len(self.members) + 1)
        return self.team.run(task, &self.job, items, self.workers)

    cdef int use(self, uint32_t[::1] weights) except -1:
        if weights.shape[0] != len(self.starts) - 1:
            raise ValueError("one weight per walk is needed")
        self.job.weights = &weights[0] if weights.shape[0] else NULL
        return 0

    def gains(self, uint32_t[::1] weights):
        """The weight of each voter's walks."""
        totals = np.empty(self.job.voters, np.int64)
        self.use(weights)
        self.job.totals = <int64_t *>address(totals)
        self.run(sum_gains, self.job.voters)
        return totals

    def cover(self, uint32_t[::1] weights, const int32_t[::1] voters):
        """Zero the weights of these voters' walks in place, and return what each voter added."""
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

    def price(self, uint32_t[::1] weights, const float[::1] amounts, float steepness):
        """A point of the LP dual, from a fractional choice of voters.

        A walk's price falls from its weight to 0 as the amounts on it pass 1. Returns the weight left
        unpriced, and each voter's total price. No B voters cover more than the former plus B of the latter.
        """
        totals = np.zeros((self.workers, self.job.voters + 16), np.int64)
        self.use(weights)
        self.job.amounts, self.job.steepness = &amounts[0] if amounts.shape[0] else NULL, steepness
        self.job.totals = <int64_t *>address(totals)
        self.run(price_walks, len(weights))
        totals = totals.sum(axis=0)
        return int(totals[self.job.voters]), totals[:self.job.voters]
