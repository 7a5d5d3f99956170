"""What one more seed would add, by forward simulation on common random numbers."""

from libc.stdint cimport int32_t, int64_t, uint32_t, uint64_t

from ltrc.kernels.arcs cimport WHOLE, OutArcs
from ltrc.kernels.cascade cimport HELD, QUEUE_PADDING, Cascade, add_seed, erase, received, roll, spread
from ltrc.kernels.chances cimport Chances
from ltrc.kernels.contagion cimport Front, infect, pass_on, recover, restart
from ltrc.kernels.ranks cimport Ballots, Ranks, places_moved
from ltrc.kernels.streams cimport draw
from ltrc.kernels.team cimport Shared, Team, address, claim, should_stop

import numpy as np


cdef struct Worker:
    Cascade run
    Front *front  # Set for the independent cascade.
    int64_t *gains
    char padding[64]


cdef struct Job:
    Ranks ranks
    const int64_t *points  # By room: what the target has from one ballot.
    const uint32_t *lows  # Set under `ldr`.
    Worker *workers
    int64_t voters
    uint64_t key
    const int32_t *seeds
    int64_t seed_count
    const int32_t *monitored
    int64_t monitor_count
    const int32_t *candidates
    int64_t candidate_count


cdef inline int64_t worth(const Job *job, int32_t voter, uint32_t weight, uint32_t threshold) noexcept nogil:
    cdef int32_t room = job.ranks.rooms[voter]
    return job.points[room - places_moved(&job.ranks, room, weight, threshold)] - job.points[room]


cdef void activate(const Job *job, Cascade *run, int32_t seed) noexcept nogil:
    """Under `ldr` the run is a live-edge graph, in which gains are submodular run by run."""
    cdef int64_t head = run.active, arc
    cdef int32_t voter, target
    if job.lows == NULL:
        add_seed(run, seed)
        spread(run, head)
    elif not run.state[seed]:
        run.state[seed], run.queue[run.active] = HELD, seed
        run.active += 1
        while head < run.active:
            voter = run.queue[head]
            head += 1
            for arc in range(run.starts[voter], run.starts[voter + 1]):
                target = run.arcs[arc].target
                if roll(run.key, target) - job.lows[arc] < run.arcs[arc].weight and not run.state[target]:
                    run.state[target], run.queue[run.active] = HELD, target
                    run.active += 1


cdef int64_t undo(const Job *job, Cascade *run, int64_t first) noexcept nogil:
    """Take back the seed queued at `first` with all that it caused, and return the points so lost."""
    cdef int64_t index, arc, points = 0
    cdef int32_t voter, target
    cdef uint32_t threshold, weight
    cdef uint64_t dice_key = draw(run.key, 0)
    for index in range(first, run.active):
        voter = run.queue[index]
        if job.lows != NULL:
            run.state[voter] = 0
            points += worth(job, voter, WHOLE, 1 + roll(dice_key, voter))
            continue
        for arc in range(run.starts[voter], run.starts[voter + 1]):
            target = run.arcs[arc].target
            threshold = 1 + roll(run.key, target)
            weight = received(run, target, threshold)
            run.state[target] += run.arcs[arc].weight
            if weight >= threshold and not is_monitored(job, target):
                points += worth(job, target, weight, threshold)
                points -= worth(job, target, weight - run.arcs[arc].weight, threshold)
    if job.lows == NULL and first < run.active:
        run.state[run.queue[first]] -= HELD
    run.active = first
    return points


cdef inline bint is_monitored(const Job *job, int32_t voter) noexcept nogil:
    cdef int64_t low = 0, high = job.monitor_count, middle
    while low < high:
        middle = (low + high) // 2
        if job.monitored[middle] < voter:
            low = middle + 1
        else:
            high = middle
    return low < job.monitor_count and job.monitored[low] == voter


cdef void try_candidates(void *context, Shared *shared, int number) noexcept nogil:
    cdef const Job *job = <Job *>context
    cdef Cascade *run = &job.workers[number].run
    cdef int64_t *gains = job.workers[number].gains
    cdef int64_t first, last, index, base
    run.shared, run.worker = shared, number
    while claim(shared, number, 1, &first, &last):
        run.key, run.active = draw(job.key, first), 0
        for index in range(job.monitor_count):
            run.state[job.monitored[index]] = HELD
        for index in range(job.seed_count):
            activate(job, run, job.seeds[index])
        base = run.active
        for index in range(job.candidate_count):
            if (index & 63) == 63 and should_stop(shared, number):
                return
            activate(job, run, job.candidates[index])
            gains[index] += undo(job, run, base)
        erase(run)


cdef void try_contagions(void *context, Shared *shared, int number) noexcept nogil:
    """`try_candidates` for the independent cascade."""
    cdef const Job *job = <Job *>context
    cdef Worker *worker = job.workers + number
    cdef Cascade *run = &worker.run
    cdef int64_t first, last, index, base
    cdef int32_t voter
    cdef uint64_t dice_key
    run.shared, run.worker = shared, number
    while claim(shared, number, 1, &first, &last):
        restart(run, job.voters, job.monitored, job.monitor_count)
        run.key = draw(job.key, first)
        for index in range(job.seed_count):
            infect(run, job.seeds[index])
        pass_on(run, worker.front, 0)
        base, dice_key = run.active, draw(run.key, 0)
        for index in range(job.candidate_count):
            if (index & 15) == 15 and should_stop(shared, number):
                return
            infect(run, job.candidates[index])
            pass_on(run, worker.front, base)
            for voter in run.queue[base:run.active]:
                worker.gains[index] += worth(job, voter, WHOLE, 1 + roll(dice_key, voter))
            recover(run, base)


cdef class Marginals:
    """Gains in whole `points`, by room, over the same `runs` runs each time.

    `arcs` are `OutArcs`, of which `live` ones select `ldr`, or outward `Chances` for the independent cascade.
    """

    cdef Job job
    cdef Team team
    cdef int64_t runs
    cdef list owned

    def __init__(
        self, object arcs not None, Ballots ballots not None, const int64_t[::1] points,
        const int32_t[::1] monitored, int64_t runs, uint64_t key, Team team not None,
    ):
        monitored = np.sort(monitored)
        workers = np.zeros((team.threads, sizeof(Worker)), np.uint8)
        scratch = np.zeros((team.threads, 2, arcs.voters + QUEUE_PADDING), np.int32)
        fronts = np.zeros((team.threads, sizeof(Front)), np.uint8) if isinstance(arcs, Chances) else None
        self.owned = [arcs, ballots, points, monitored, workers, scratch, fronts]
        self.team, self.runs = team, runs
        cdef Job *job = &self.job
        job.ranks, job.voters, job.key = ballots.ranks, arcs.voters, key
        job.points, job.workers = <int64_t *>address(points), <Worker *>address(workers)
        job.monitored, job.monitor_count = <int32_t *>address(monitored), len(monitored)
        cdef Cascade *run
        for number in range(team.threads):
            run = &job.workers[<int>number].run
            if fronts is None:
                job.lows = (<OutArcs?>arcs).lows
                run.starts, run.arcs, run.sparse = (<OutArcs>arcs).starts, (<OutArcs>arcs).arcs, True
            else:
                job.workers[<int>number].front = <Front *>address(fronts[number])
                job.workers[<int>number].front.table = (<Chances>arcs).table
            run.state = <uint32_t *>address(scratch[number, 0])
            run.queue = <int32_t *>address(scratch[number, 1])

    def gains(self, const int32_t[::1] seeds, const int32_t[::1] candidates):
        """The points that each candidate would add to `seeds`, summed over the runs."""
        cdef Job *job = &self.job
        gains = np.zeros((self.team.threads, len(candidates) + 8), np.int64)
        job.seeds, job.seed_count = <int32_t *>address(seeds), len(seeds)
        job.candidates, job.candidate_count = <int32_t *>address(candidates), len(candidates)
        for number in range(self.team.threads):
            job.workers[<int>number].gains = <int64_t *>address(gains[number])
        self.team.run(
            try_candidates if job.workers.front == NULL else try_contagions, job, self.runs, self.runs
        )
        return gains.sum(axis=0)[:len(candidates)]
