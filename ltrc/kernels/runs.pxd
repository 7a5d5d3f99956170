# One run from start to end: its world, its seeds step by step, and the tally after each step.

from libc.stdint cimport int32_t, int64_t, uint32_t
from libc.string cimport memcpy, memset

from ltrc.kernels.breakdown cimport book_world
from ltrc.kernels.cascade cimport HELD, Cascade, add_seed, erase, fill_thresholds, spread
from ltrc.kernels.contagion cimport infect, pass_on, restart
from ltrc.kernels.moves cimport Job, Worker, settle, spread_and_catch_up, update_ranks
from ltrc.kernels.ranks cimport margin
from ltrc.kernels.streams cimport draw
from ltrc.kernels.tally cimport Counter, Law, close_run, recount
from ltrc.kernels.worlds cimport enter


cdef inline void begin_run(const Job *job, Worker *worker, int64_t number) noexcept nogil:
    cdef Cascade *run = &worker.run
    cdef int64_t index
    # Refilling all thresholds pays only when runs touch a good share of the voters.
    cdef bint sparse = job.given == NULL and 8 * run.work <= job.voters * worker.runs
    run.key = draw(job.key, number)
    memset(worker.passed, 0, job.ranks.candidates * job.ranks.limbs * sizeof(int64_t))
    if worker.front != NULL:
        restart(run, job.voters, job.monitored, job.monitor_count)
        return
    if job.given != NULL:
        worker.given = job.given + number * job.voters
        memcpy(run.state, worker.given, job.voters * sizeof(uint32_t))
    elif not sparse:
        fill_thresholds(job.level, run.state, job.voters, run.key)
    elif not run.sparse:
        memset(run.state, 0, job.voters * sizeof(uint32_t))
    else:
        erase(run)
        for index in range(job.monitor_count):
            run.state[job.monitored[index]] = 0
    run.sparse, run.active = sparse, 0
    for index in range(job.monitor_count):
        run.state[job.monitored[index]] += HELD


cdef inline void end_run(Worker *worker) noexcept nogil:
    cdef int64_t index
    worker.runs += 1
    if worker.counter != NULL:
        close_run(worker.law, worker.counter)
    if worker.movers != NULL:
        for index in range(worker.run.active):
            worker.is_active[worker.run.queue[index] >> 6] = 0


cdef inline void count_seats(const Law *law, Counter *counter, int64_t *sums, int32_t *held) noexcept nogil:
    cdef int64_t candidate, most = 0
    recount(law, counter)
    for candidate in range(law.candidates):
        sums[candidate] += counter.seats[candidate]
        most = max(most, counter.seats[candidate] * (candidate != law.target))
    held[0], held[1] = counter.seats[law.target], most


cdef inline void note_seats(const Worker *worker, int64_t winner, int32_t *seats) noexcept nogil:
    cdef int64_t one
    for one in range(worker.ranks.candidates):
        seats[one] = worker.counter.seats[one] if worker.counter != NULL else one == winner


cdef inline void open_world(const Job *job, Worker *worker, int64_t offset) noexcept nogil:
    """Enter the run's world, and note the election as it stands there."""
    cdef int64_t index, rival, size = job.ranks.candidates, cells = size * job.ranks.limbs
    enter(worker.world, (job.first_run + offset) // job.runs_per_world)
    cdef double lead = margin(worker.ranks, worker.passed, worker.passed + cells, &rival)
    job.margins_before[offset] = lead
    note_seats(worker, job.ranks.target if lead > 0 else rival, job.standings + 2 * offset * size)
    for index in range(cells):
        worker.before[index] += worker.world.points[index]
    for index in range(worker.law.districts * size if worker.counter != NULL else 0):
        worker.before[cells + index] += worker.law.won[index]
    if worker.book.standing != NULL:
        book_world(&worker.book, worker.world)


cdef inline void take_step(const Job *job, Worker *worker, int64_t step) noexcept nogil:
    cdef int64_t index, first = worker.run.active, per_step = job.seed_count // job.steps
    if worker.movers != NULL:
        spread_and_catch_up(job, worker, job.seeds[step])
        return
    if worker.front != NULL:
        for index in range(step * per_step, (step + 1) * per_step):
            infect(&worker.run, job.seeds[index])
        pass_on(&worker.run, worker.front, first)
    else:
        for index in range(step * per_step, (step + 1) * per_step):
            add_seed(&worker.run, job.seeds[index])
        spread(&worker.run, first)
    update_ranks(job, worker, first)


cdef inline int64_t tally_step(
    const Job *job, Worker *worker, int64_t offset, int64_t step, int64_t active
) noexcept nogil:
    """Returns who has most points."""
    cdef int64_t index, rival, cells = job.ranks.candidates * job.ranks.limbs
    cdef int64_t *seats = worker.seats + step * job.ranks.candidates
    cdef double lead = margin(worker.ranks, worker.passed, worker.passed + cells, &rival)
    cdef int64_t leader = job.ranks.target if lead > 0 else rival
    job.margins[offset * job.steps + step] = lead
    if worker.counter == NULL:
        seats[leader] += 1
    else:
        count_seats(worker.law, worker.counter, seats, job.held + 2 * (offset * job.steps + step))
    for index in range(cells):
        worker.totals[step * (cells + 1) + index] += worker.passed[index]
    worker.totals[step * (cells + 1) + cells] += active
    return leader


cdef inline void simulate_run(const Job *job, Worker *worker, int64_t offset) noexcept nogil:
    cdef int64_t step, index, leader = 0, cells = job.ranks.candidates * job.ranks.limbs
    cdef int64_t *added
    begin_run(job, worker, job.first_run + offset)
    if worker.world != NULL:
        open_world(job, worker, offset)
    if worker.ledger == NULL:
        for step in range(job.steps):
            take_step(job, worker, step)
            leader = tally_step(job, worker, offset, step, worker.run.active)
    else:
        for step in range(job.steps):
            worker.ledger.step = step
            take_step(job, worker, step)
            worker.by_step[step * (cells + 1) + cells] = worker.run.active
        settle(worker, job.voters)
        for step in range(job.steps):
            added = worker.by_step + step * (cells + 1)
            for index in range(cells):
                worker.passed[index] += added[index]
                added[index] = 0
            leader = tally_step(job, worker, offset, step, added[cells])
    if worker.world != NULL:
        note_seats(worker, leader, job.standings + (2 * offset + 1) * job.ranks.candidates)
    end_run(worker)
