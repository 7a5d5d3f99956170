"""A greedy campaign against many sets of monitors, on one sample of walks.

A monitor cuts each of its walks just before itself. A walk's *reach* is how many of its voters are left.
In a reverse-reachable set, monitors cut off those whose every route to the root meets one of them. There a
position is the number of an entry, and the reach is all or nothing.
"""

from libc.stdint cimport INT32_MAX, int32_t, int64_t, uint8_t, uint32_t
from libc.string cimport memcpy, memset

from ltrc.kernels.celf cimport CelfQueue, Entry
from ltrc.kernels.routes cimport OPEN, SEEDED, WATCHED, Graph, Routes, mark_bottlenecks, sever
from ltrc.kernels.team cimport Shared, Team, address, claim, should_stop

import numpy as np

from ltrc.kernels.grouping import group_by


cdef struct Place:
    int32_t walk
    int32_t position  # -1 for the root of an `ltr` walk, where a monitor helps but a seed does not.


cdef struct Worker:
    void *queue
    int32_t *reach
    uint8_t *states  # By entry of the sets.
    int32_t *scratch
    int32_t *seeds
    int64_t seed_count
    int64_t work
    char padding[64]


cdef struct Job:
    int64_t voters
    int64_t walks
    const int64_t *starts
    const Place *places
    const Graph *graph  # NULL for walks.
    const uint32_t *weights
    const Entry *heap  # Gains without monitors: stale, but never too low.
    Worker *workers
    const int32_t *monitors
    int64_t monitor_count
    int64_t budget
    int64_t *values


cdef inline bint in_reach(const Job *job, const Worker *worker, Place place) noexcept nogil:
    cdef bint near = <uint32_t>place.position < <uint32_t>worker.reach[place.walk]
    return near if job.graph == NULL else near & (worker.states[place.position] == OPEN)


cdef inline int64_t gain_of(const Job *job, Worker *worker, int32_t voter) noexcept nogil:
    cdef int64_t entry, gain = 0
    for entry in range(job.starts[voter], job.starts[voter + 1]):
        gain += job.weights[job.places[entry].walk] * in_reach(job, worker, job.places[entry])
    worker.work += 20 + job.starts[voter + 1] - job.starts[voter]
    return gain


cdef void place_monitors(const Job *job, int32_t *reach, const int32_t *monitors) noexcept nogil:
    cdef int64_t index, entry
    cdef Place place
    for index in range(job.walks):
        reach[index] = INT32_MAX
    for index in range(job.monitor_count):
        for entry in range(job.starts[monitors[index]], job.starts[monitors[index] + 1]):
            place = job.places[entry]
            reach[place.walk] = min(reach[place.walk], max(place.position, 0))


cdef void cut_routes(const Job *job, Worker *worker, const int32_t *monitors) noexcept nogil:
    cdef int64_t index
    cdef Place place
    memset(worker.states, OPEN, job.graph.starts[job.walks])
    memset(worker.reach, 0, 4 * job.walks)
    for index in range(job.monitor_count):
        for place in job.places[job.starts[monitors[index]]:job.starts[monitors[index] + 1]]:
            worker.states[place.position], worker.reach[place.walk] = WATCHED, 1
    for index in range(job.walks):
        if worker.reach[index]:
            worker.work += sever(job.graph, index, worker.states, worker.scratch)
        worker.reach[index] = INT32_MAX


cdef int64_t respond(const Job *job, Shared *shared, int number, const int32_t *monitors) noexcept nogil:
    """The weight that lazy greedy covers."""
    cdef Worker *worker = job.workers + number
    cdef Entry *heap = (<CelfQueue>worker.queue).heap
    cdef int64_t entry, value = 0, polled = worker.work
    cdef Place place
    if job.graph == NULL:
        place_monitors(job, worker.reach, monitors)
    else:
        cut_routes(job, worker, monitors)
    memcpy(heap, job.heap, job.voters * sizeof(Entry))
    (<CelfQueue>worker.queue).size, worker.seed_count = job.voters, 0
    worker.work += job.walks // 4 + job.voters
    while worker.seed_count < job.budget and (<CelfQueue>worker.queue).size and heap[0].gain:
        if heap[0].round <= worker.seed_count:
            (<CelfQueue>worker.queue).refresh_top(gain_of(job, worker, heap[0].voter), worker.seed_count + 1)
        else:
            for entry in range(job.starts[heap[0].voter], job.starts[heap[0].voter + 1]):
                place = job.places[entry]
                worker.reach[place.walk] *= not in_reach(job, worker, place)
            value += heap[0].gain
            worker.seeds[worker.seed_count] = heap[0].voter
            worker.seed_count += 1
            (<CelfQueue>worker.queue).drop_top()
        if worker.work > polled + 500_000:
            polled = worker.work
            if should_stop(shared, number):
                break
    return value


cdef void respond_to_each(void *context, Shared *shared, int number) noexcept nogil:
    cdef const Job *job = <Job *>context
    cdef int64_t first, last
    while claim(shared, number, 1, &first, &last):
        job.values[first] = respond(job, shared, number, job.monitors + first * job.monitor_count)


cdef void add_savings(const Job *job, const int32_t *seeds, int64_t count, int32_t *hits) noexcept nogil:
    """A monitor saves the walks on which it stands at or before the first seed."""
    cdef int32_t *reach = job.workers.reach
    cdef int64_t index, entry
    cdef Place place
    place_monitors(job, reach, job.monitors)
    for index in range(count):
        for entry in range(job.starts[seeds[index]], job.starts[seeds[index] + 1]):
            place = job.places[entry]
            if 0 <= place.position < reach[place.walk]:
                hits[place.walk] = reach[place.walk] = place.position
    cdef int32_t previous
    for index in range(job.voters):
        previous = -1
        for entry in range(job.starts[index], job.starts[index + 1]):
            place = job.places[entry]
            # A walk that returns to its root lists it twice, one after the other.
            if place.position <= hits[place.walk] and place.walk != previous:
                job.values[index] += job.weights[place.walk]
            previous = place.walk


cdef void add_bottlenecks(void *context, Shared *shared, int number) noexcept nogil:
    """After `respond`: a monitor saves the covered sets in which it stands on every route from the seeds."""
    cdef const Job *job = <Job *>context
    cdef Worker *worker = job.workers
    cdef int64_t index, entries = job.graph.starts[job.walks]
    cdef uint8_t *marks = worker.states + entries
    cdef Place place
    memset(marks, 0, entries)
    for index in range(worker.seed_count):
        for place in job.places[job.starts[worker.seeds[index]]:job.starts[worker.seeds[index] + 1]]:
            if worker.states[place.position] == OPEN:
                worker.states[place.position] = SEEDED
    for index in range(job.walks):
        if (index & 15) == 0 and should_stop(shared, number):
            return
        if not worker.reach[index]:
            mark_bottlenecks(job.graph, index, worker.states, marks, worker.scratch)
            worker.work += 4 * (job.graph.starts[index + 1] - job.graph.starts[index])
    for index in range(job.voters):
        for place in job.places[job.starts[index]:job.starts[index + 1]]:
            job.values[index] += job.weights[place.walk] * marks[place.position]


cdef class Contest:
    """Walks in CSR form over `voters` voters, each from its root on. A walk's blocker is its root or -1.

    Reverse-reachable sets have no blockers, but `routes`, and for each voter in `walks` its entry there.
    """

    cdef Job job
    cdef Team team
    cdef list owned
    cdef object seeds

    def __init__(
        self, const int32_t[::1] blockers, const int64_t[::1] starts, const int32_t[::1] walks,
        const uint32_t[::1] weights, int64_t voters, Team team not None,
        Routes routes=None, const int32_t[::1] entries=None,
    ):
        cdef Job *job = &self.job
        roots, members = np.asarray(blockers), np.asarray(walks)
        lengths = np.diff(starts)
        places = np.empty((len(members), 2), np.int32)
        places[:, 0] = np.repeat(np.arange(len(roots), dtype=np.int32), lengths)
        if routes is None:
            places[:, 1] = np.arange(len(members)) - np.repeat(starts[:len(roots)], lengths)
        else:
            places[:, 1], job.graph = entries, &routes.graph
        gains = np.bincount(members, np.take(weights, places[:, 0]), voters).astype(np.int64)
        rooted = np.flatnonzero(roots >= 0)
        members = np.insert(members, np.take(starts, rooted), roots[rooted])
        before_walk = np.column_stack([rooted, np.full(len(rooted), -1)])
        places = np.insert(places, np.take(starts, rooted), before_walk, 0)
        index = group_by(members, voters, None, places, team)
        queues = [CelfQueue(np.arange(voters, dtype=np.int32), gains) for _ in range(team.threads + 1)]
        workers = np.zeros((team.threads, sizeof(Worker)), np.uint8)
        reaches = np.empty((team.threads, len(roots) + 16), np.int32)
        self.seeds = np.empty((team.threads, voters + 16), np.int32)
        self.team, self.owned = team, [index, weights, queues, workers, reaches, routes]
        job.voters, job.walks, job.weights = voters, len(roots), <uint32_t *>address(weights)
        job.starts, job.places = <int64_t *>address(index[0]), <Place *>address(index[2])
        job.heap, job.workers = (<CelfQueue>queues[team.threads]).heap, <Worker *>address(workers)
        cdef int number
        for number in range(team.threads):
            job.workers[number].queue = <void *>queues[number]
            job.workers[number].reach = <int32_t *>address(reaches[number])
            job.workers[number].seeds = <int32_t *>address(self.seeds[number])
            if routes is not None:
                # The first worker also looks for bottlenecks.
                states = np.empty(routes.entries * (1 if number else 2) + 64, np.uint8)
                scratch = np.empty(routes.largest * (1 if number else 4) + 16, np.int32)
                job.workers[number].states = <uint8_t *>address(states)
                job.workers[number].scratch = <int32_t *>address(scratch)
                self.owned += [states, scratch]

    def values(self, const int32_t[:, ::1] defences, int64_t budget):
        """What greedy covers with `budget` seeds against each row of monitors."""
        cdef Job *job = &self.job
        values = np.zeros(len(defences), np.int64)
        job.monitors, job.monitor_count = <int32_t *>address(defences), defences.shape[1]
        job.budget, job.values = budget, <int64_t *>address(values)
        self.team.run(respond_to_each, job, len(values), len(values))
        return values

    def savings(self, const int32_t[::1] monitors, int64_t budget):
        """What each voter would save as one more monitor, if the greedy campaign kept its seeds."""
        cdef Job *job = &self.job
        self.values(np.asarray(monitors)[None], budget)
        savings, hits = np.zeros(job.voters, np.int64), np.full(job.walks, -2, np.int32)
        job.monitors, job.values = <int32_t *>address(monitors), <int64_t *>address(savings)
        cdef int32_t *first_hits = <int32_t *>address(hits)
        if job.graph != NULL:
            self.team.run(add_bottlenecks, job, 1, 1)
        else:
            with nogil:
                add_savings(job, job.workers.seeds, job.workers.seed_count, first_hits)
        job.workers.work += job.starts[job.voters]
        return savings

    @property
    def work(self):
        """Index entries read so far: a clock that is the same on every machine."""
        return sum([self.job.workers[number].work for number in range(self.team.threads)])
