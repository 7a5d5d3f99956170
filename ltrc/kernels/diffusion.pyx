"""Forward simulation: many runs of diffusion, each followed by rank updates and a tally."""

from libc.stdint cimport int32_t, int64_t, uint16_t, uint32_t, uint64_t

from ltrc.kernels.arcs cimport Arc, OutArcs
from ltrc.kernels.breakdown cimport Book
from ltrc.kernels.cascade cimport BATCH_ROOM, QUEUE_PADDING
from ltrc.kernels.chances cimport Chances
from ltrc.kernels.contagion cimport Front
from ltrc.kernels.ledger cimport LEDGER_ROOM, Ledger, Move
from ltrc.kernels.moves cimport Job, Mover, Worker
from ltrc.kernels.ranks cimport Ballots
from ltrc.kernels.runs cimport simulate_run
from ltrc.kernels.tally cimport Tally
from ltrc.kernels.team cimport Shared, Team, address, claim, should_stop
from ltrc.kernels.worlds cimport Worlds

import numpy as np

from ltrc.kernels.team import INSTRUCTION_SETS, instruction_set, untouched

MOST_RUNS_AT_ONCE = 1 << 14
MOST_CACHED_VOTERS = 1 << 17
cdef int64_t MOST_UNFLUSHED_RUNS = 0xFFFF


cdef inline int64_t work_of(const Worker *worker) noexcept nogil:
    return worker.run.work + (worker.counter.table.work if worker.counter != NULL else 0)


cdef void simulate_runs(void *context, Shared *shared, int number) noexcept nogil:
    cdef const Job *job = <Job *>context
    cdef Worker *worker = job.workers + number
    # Where there are enough worlds, each is drawn by one thread only.
    cdef int64_t together = job.runs_per_world
    if shared.total < 2 * job.worker_count * together:
        together = 1
    cdef int64_t first, last, offset, amount = 1
    worker.run.shared, worker.run.worker = shared, number
    while claim(shared, number, amount * together, &first, &last):
        for offset in range(first, last):
            simulate_run(job, worker, offset)
            if worker.world != NULL and should_stop(shared, number):
                return
        amount = 100_000 // (50 + job.steps * job.ranks.candidates + work_of(worker) // worker.runs)
        amount = max(1, min(amount, (shared.total - last) // (2 * job.worker_count)) // together)


cdef void flush_counts(void *context, Shared *shared, int number) noexcept nogil:
    cdef const Job *job = <Job *>context
    cdef int64_t first, last, voter
    cdef uint32_t *counts
    cdef int owner
    while claim(shared, number, 8192, &first, &last):
        for owner in range(job.worker_count):
            counts = job.workers[owner].counts
            for voter in range(first, last if job.workers[owner].runs else first):
                if counts[voter]:
                    job.reached[voter] += <uint16_t>counts[voter]
                    job.moved[voter] += counts[voter] >> 16
                    counts[voter] = 0


cdef class Simulator:
    """Runs one campaign again and again. Run number i depends only on `key` and i.

    `arcs` are `OutArcs` for threshold diffusion, or with `dice` outward `Chances` for the cascade.
    `stepwise` tallies after each seed, else after the last only. `dice` selects `ldr`. `thresholds`
    replaces the random ones, in weight units less one, a row per run. With a `tally` it counts seats, and
    `held` has those of the target and of its best rival, by run and step. After an exception it is unusable.

    With `worlds`, so many `runs_per_world` share their ballots. After `run`, `standing` then holds each run's
    margin before, its seats (runs x before and after x candidates), and the sums `Worker.before`.
    """

    cdef Job job
    cdef Team team
    cdef list owned
    cdef Tally tally
    cdef object totals, seat_sums, sums_before, reached, moved
    cdef readonly object held, standing
    cdef public int64_t runs_per_world
    cdef int64_t unflushed

    def __init__(
        self,
        object arcs not None,
        Ballots ballots not None,
        const int32_t[::1] seeds,
        const int32_t[::1] monitored,
        bint stepwise,
        bint dice,
        uint64_t key,
        Team team not None,
        const uint32_t[:, ::1] thresholds=None,
        Tally tally=None,
        Worlds worlds=None,
    ):
        cdef Job *job = &self.job
        self.team, self.tally = team, tally
        self.owned = [arcs, ballots, seeds, monitored, thresholds, worlds]
        self.runs_per_world = 1
        job.ranks, job.voters, job.dice, job.key = ballots.ranks, arcs.voters, dice, key
        job.seeds, job.seed_count = <int32_t *>address(seeds), len(seeds)
        job.monitored, job.monitor_count = <int32_t *>address(monitored), len(monitored)
        job.given = <uint32_t *>address(thresholds)
        job.steps = max(1, len(seeds)) if stepwise else 1
        job.level = INSTRUCTION_SETS.index(instruction_set())
        self.reached, self.moved = np.zeros((2, job.voters), np.int64)
        job.reached, job.moved = <int64_t *>address(self.reached), <int64_t *>address(self.moved)
        job.worker_count = team.threads
        job.workers = <Worker *>self.allocate(team.threads * sizeof(Worker))
        cdef int64_t cells = job.ranks.candidates * job.ranks.limbs
        self.totals = np.zeros((team.threads, job.steps * (cells + 1) + 8), np.int64)
        self.seat_sums = np.zeros((team.threads, job.steps * job.ranks.candidates + 8), np.int64)
        if worlds is not None:
            seats = tally.law.districts * job.ranks.candidates if tally is not None else 0
            self.sums_before = np.zeros((team.threads, cells + seats + 8), np.int64)
        cdef bint follow_up = job.steps > 1 and not dice
        cdef Worker *worker
        for number in range(team.threads):
            worker = job.workers + <int>number
            if isinstance(arcs, Chances):
                worker.front = <Front *>self.allocate(sizeof(Front))
                worker.front.table = (<Chances>arcs).table
                worker.run.state = <uint32_t *>self.allocate(job.voters // 8)
            else:
                worker.run.starts, worker.run.arcs = (<OutArcs?>arcs).starts, (<OutArcs>arcs).arcs
                worker.run.state, worker.run.sparse = <uint32_t *>self.allocate(4 * job.voters), True
            worker.run.queue = <int32_t *>self.allocate(4 * ((1 + follow_up) * job.voters + QUEUE_PADDING))
            worker.counts = <uint32_t *>self.allocate(4 * job.voters)
            worker.passed = <int64_t *>self.allocate(8 * (cells + 2 * job.ranks.limbs))
            worker.totals = <int64_t *>address(self.totals[number])
            worker.seats = <int64_t *>address(self.seat_sums[number])
            worker.ranks = &job.ranks
            if worlds is not None:
                worker.world = worlds.new_world(job.ranks, tally, self.owned)
                worker.ranks, worker.law = &worker.world.ranks, &worker.world.law
                worker.counter = worker.world.counter
                worker.before = <int64_t *>address(self.sums_before[number])
            elif tally is not None:
                worker.law, worker.counter = &tally.law, tally.new_counter(self.owned)
            if job.voters > MOST_CACHED_VOTERS:
                worker.run.batch = <Arc *>self.allocate(sizeof(Arc) * BATCH_ROOM)
                worker.bitmap = <uint64_t *>self.allocate(job.voters // 8 + 8)
                if job.steps > 1 and tally is None:  # Seats have to be counted in the order of the steps.
                    worker.ledger = <Ledger *>self.allocate(sizeof(Ledger))
                    worker.ledger.moves = <Move *>self.allocate(2 * LEDGER_ROOM * sizeof(Move))
                    worker.by_step = <int64_t *>self.allocate(8 * job.steps * (cells + 1))
            if follow_up:
                worker.movers = <Mover *>self.allocate(sizeof(Mover) * (job.voters + 1)) + 1
                worker.is_active = <uint64_t *>self.allocate(job.voters // 8 + 8)
                worker.risen = <int32_t *>self.allocate(4 * (job.voters + QUEUE_PADDING))

    cdef void *allocate(self, int64_t size) except NULL:
        """Zeroed memory. The padding keeps threads off each other's cache lines."""
        self.owned.append(untouched(size + 64))
        return address(self.owned[len(self.owned) - 1])

    def run(self, int64_t first, int64_t count):
        """Margins by run and step, and each step's sums: points passed (candidates x limbs), then voters."""
        cdef Job *job = &self.job
        if count > MOST_RUNS_AT_ONCE:
            raise ValueError("too many runs at once")
        if self.unflushed + count > MOST_UNFLUSHED_RUNS:
            self.counts()
        self.unflushed += count
        margins = np.empty((count, job.steps))
        job.first_run, job.margins = first, <double *>address(margins)
        if self.tally is not None:
            self.held = np.empty((count, job.steps, 2), np.int32)
            job.held = <int32_t *>address(self.held)
        self.totals.fill(0)
        job.runs_per_world = self.runs_per_world
        if self.sums_before is not None:
            before, seats = np.empty(count), np.empty((count, 2, job.ranks.candidates), np.int32)
            job.margins_before, job.standings = <double *>address(before), <int32_t *>address(seats)
            self.sums_before.fill(0)
        self.team.run(simulate_runs, job, count, count)
        if self.sums_before is not None:
            self.standing = before, seats, self.sums_before.sum(axis=0)[:self.sums_before.shape[1] - 8]
        return margins, self.totals.sum(axis=0)[:self.totals.shape[1] - 8].reshape(job.steps, -1)

    def keep_books(
        self, const uint16_t[::1] groups, int64_t group_count, int64_t[:, ::1] moves, int64_t[:, ::1] passed,
        int64_t[:, ::1] standing,
    ):
        """From now on add to these, which have a row per thread or are None. See `Book` in breakdown.pxd."""
        cdef Book *book
        self.owned += [groups, moves, passed, standing]
        for number in range(self.job.worker_count):
            book = &self.job.workers[<int>number].book
            book.groups, book.group_count, book.world = <uint16_t *>address(groups), group_count, -1
            book.moves = &moves[number, 0] if moves is not None else NULL
            book.passed = &passed[number, 0]
            if standing is not None:
                book.standing = &standing[number, 0]
                book.present = <int64_t *>self.allocate(8 * standing.shape[1])

    def counts(self):
        """In how many runs so far each voter was reached, and moved the target."""
        self.team.run(flush_counts, &self.job, self.job.voters, self.job.voters // 8192)
        self.unflushed = 0
        return self.reached, self.moved

    def seats(self):
        """By step and candidate: the seats won in all runs so far."""
        return self.seat_sums.sum(axis=0)[:self.seat_sums.shape[1] - 8].reshape(self.job.steps, -1)

    def districts(self):
        """With a tally: the `squares`, `shifts` and `changes` of tally.pxd, after the last seed."""
        sums = [self.tally.sums(self.job.workers[number].counter) for number in range(self.job.worker_count)]
        return tuple([sum(parts) for parts in zip(*sums)])

    @property
    def work(self):
        """Arcs followed so far, plus a few per active voter: a clock that is the same on every machine."""
        return sum([work_of(self.job.workers + <int>number) for number in range(self.job.worker_count)])
