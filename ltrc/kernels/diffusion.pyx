"""Forward simulation: many runs of diffusion, each followed by rank updates and a tally."""

from libc.stdint cimport int32_t, int64_t, uint16_t, uint32_t, uint64_t
from libc.string cimport memcpy, memset

from ltrc.kernels.arcs cimport WHOLE, Arc, OutArcs
from ltrc.kernels.breakdown cimport Book, book_move, book_world
from ltrc.kernels.cascade cimport (
    BATCH_ROOM,
    HELD,
    QUEUE_PADDING,
    Cascade,
    add_seed,
    erase,
    fill_thresholds,
    look_ahead,
    push,
    received,
    refill,
    roll,
    slack,
    sort_queue,
    spread,
)
from ltrc.kernels.chances cimport Chances
from ltrc.kernels.contagion cimport Front, infect, pass_on, restart
from ltrc.kernels.ledger cimport LEDGER_ROOM, ROLLED, Ledger, Move, sorted_moves
from ltrc.kernels.ranks cimport Ballots, Ranks, margin, move_target, places_moved
from ltrc.kernels.streams cimport draw
from ltrc.kernels.tally cimport Counter, Law, Tally, close_run, record_move, recount
from ltrc.kernels.team cimport Shared, Team, address, claim, prefetch, should_stop
from ltrc.kernels.worlds cimport World, Worlds, enter

import numpy as np

from ltrc.kernels.team import INSTRUCTION_SETS, instruction_set, untouched

MOST_RUNS_AT_ONCE = 1 << 14
MOST_CACHED_VOTERS = 1 << 17
cdef int64_t MOST_UNFLUSHED_RUNS = 0xFFFF


cdef struct Mover:
    uint32_t alarm  # The weight at which the voter is looked at again.
    int32_t places


cdef struct Worker:
    Cascade run
    Front *front  # Set for the independent cascade.
    const uint32_t *given
    uint32_t *counts  # By voter: times reached in the low half, times moved in the high half.
    Mover *movers  # By voter, valid only while its alarm can ring.
    uint64_t *is_active  # With movers: a bit per voter.
    int32_t *risen
    uint64_t *bitmap
    int64_t *passed  # candidates x limbs, then scratch for the margin
    int64_t *totals  # By step: `passed`, then the active voters.
    int64_t *seats  # By step and candidate, over all runs so far.
    Counter *counter  # NULL where the most points take the only seat.
    const Law *law
    const Ranks *ranks
    World *world  # NULL where the ballots are known.
    int64_t *before  # Summed over runs: points (candidates x limbs), then seats (districts x candidates).
    Book book
    Ledger *ledger  # NULL where moves are booked at once.
    int64_t *by_step  # With a ledger: what each step adds to `passed`, and the voters active after it.
    int64_t runs
    char padding[64]


cdef struct Job:
    Ranks ranks
    Worker *workers
    int worker_count
    int64_t voters
    const int32_t *seeds
    int64_t seed_count
    const int32_t *monitored
    int64_t monitor_count
    int64_t steps
    bint dice
    int level
    uint64_t key
    const uint32_t *given
    int64_t first_run
    double *margins
    int32_t *held
    int64_t runs_per_world
    double *margins_before
    int32_t *standings  # By run: each candidate's seats before, and after the last seed.
    int64_t *reached
    int64_t *moved


cdef inline uint32_t threshold_of(const Worker *worker, int32_t voter) noexcept nogil:
    return 1 + (worker.given[voter] if worker.given != NULL else roll(worker.run.key, voter))


cdef inline void prefetch_voter(const Ranks *ranks, const Worker *worker, int64_t voter) noexcept nogil:
    if worker.ledger != NULL:
        prefetch(ranks.rooms + voter)
    elif worker.run.batch != NULL:
        prefetch(ranks.rooms + voter)
        prefetch(ranks.rankings + voter * ranks.candidates)
        prefetch(worker.counts + voter)
        if worker.front == NULL:
            prefetch(worker.run.state + voter)
        if worker.counter != NULL:
            prefetch(worker.law.homes + voter)
        if worker.book.groups != NULL:
            prefetch(worker.book.groups + voter)


cdef inline void book(
    const Ranks *ranks, const Worker *worker, int32_t voter, int32_t room, int32_t before, int32_t after,
    bint is_new, int64_t *passed,
) noexcept nogil:
    move_target(ranks, voter, room, before, after, passed)
    book_move(&worker.book, ranks, voter, room, before, after)
    if worker.counter != NULL:
        record_move(worker.law, worker.counter, ranks, voter, room, before, after)
    worker.counts[voter] += is_new + (<uint32_t>((before == 0) & (after > 0)) << 16)


cdef void settle(const Worker *original, int64_t voters) noexcept nogil:
    """Book the ledger's moves, each for its own step."""
    cdef Worker worker = original[0]
    cdef Ranks ranks = worker.ranks[0]
    cdef const Move *moves = sorted_moves(worker.ledger, voters)
    cdef int64_t index, ahead, count = worker.ledger.count, row = ranks.candidates * ranks.limbs + 1
    cdef uint64_t dice_key = draw(worker.run.key, 0)
    cdef int32_t room, places
    cdef Move move
    for index in range(count):
        move, ahead = moves[index], moves[min(index + 48, count - 1)].voter
        prefetch(ranks.rankings + ahead * ranks.candidates)
        prefetch(worker.counts + ahead)
        room, places = ranks.rooms[move.voter], move.after
        if places == ROLLED:
            places = places_moved(&ranks, room, WHOLE, 1 + roll(dice_key, move.voter))
        book(
            &ranks, &worker, move.voter, room, move.before, places, move.step & 1,
            worker.by_step + (move.step >> 1) * row,
        )
    worker.ledger.count = 0


cdef inline void defer(
    const Worker *worker, int64_t voters, int32_t voter, int32_t before, int32_t after, bint is_new
) noexcept nogil:
    cdef Ledger *ledger = worker.ledger
    ledger.moves[ledger.count] = Move(voter, 2 * ledger.step + is_new, before, after)
    ledger.count += 1
    if ledger.count == LEDGER_ROOM:
        settle(worker, voters)


cdef void update_ranks(const Job *job, const Worker *original, int64_t first) noexcept nogil:
    """Move the target for the voters queued from `first` on, once and for all."""
    cdef Worker worker = original[0]
    cdef Ranks ranks = worker.ranks[0]
    cdef uint64_t dice_key = draw(worker.run.key, 0)
    cdef bint dice = job.dice
    cdef int64_t index
    cdef int32_t voter, room, places
    cdef uint32_t threshold
    if worker.ledger != NULL:
        for index in range(first, worker.run.active):
            defer(original, job.voters, worker.run.queue[index], 0, ROLLED, True)
        return
    # Many voters' ballots are read faster in order.
    if worker.bitmap != NULL and 32 * (worker.run.active - first) > job.voters:
        sort_queue(&worker.run, first, worker.bitmap, job.voters // 64 + 1)
    for index in range(first, worker.run.active):
        prefetch_voter(&ranks, &worker, worker.run.queue[index + 16])
        voter = worker.run.queue[index]
        room = ranks.rooms[voter]
        if dice:
            places = places_moved(&ranks, room, WHOLE, 1 + roll(dice_key, voter))
        else:
            threshold = threshold_of(&worker, voter)
            places = places_moved(&ranks, room, received(&worker.run, voter, threshold), threshold)
        book(&ranks, &worker, voter, room, 0, places, True, worker.passed)


cdef inline void catch_up(
    const Ranks *ranks, Worker *worker, int64_t voters, int32_t voter, bint is_new
) noexcept nogil:
    """Move the target as far as the weight now allows, and set the slack to borrow at the next move."""
    cdef uint32_t threshold = threshold_of(worker, voter)
    cdef Mover mover = Mover(threshold, 0)
    if not is_new:
        mover = worker.movers[voter]
    cdef uint32_t weight = received(&worker.run, voter, mover.alarm)
    cdef int32_t room = ranks.rooms[voter]
    cdef int32_t places = places_moved(ranks, room, weight, threshold)
    if worker.ledger != NULL:
        defer(worker, voters, voter, mover.places, places, is_new)
    else:
        book(ranks, worker, voter, room, mover.places, places, is_new, worker.passed)
    # An early alarm is harmless, so round down. Beyond WHOLE it never rings.
    cdef double needed = (places + 1.0) * threshold / (ranks.alphas[room] + 1e-300) - 1
    needed += 2.0 * WHOLE * (places == room)
    mover.alarm = max(weight + 1, <uint32_t><int32_t>min(needed, WHOLE + 1.0))
    mover.places = places
    worker.movers[voter * (mover.alarm <= WHOLE) - (mover.alarm > WHOLE)] = mover  # Or into a spare place.
    worker.run.state[voter] += mover.alarm - 1 - weight - slack(&worker.run, voter)


cdef void spread_and_catch_up(const Job *job, Worker *original, int32_t seed) noexcept nogil:
    """One more seed under `ltr`, where voters who are already active may move further."""
    cdef Worker worker = original[0]
    cdef Ranks ranks = worker.ranks[0]
    cdef int64_t first = worker.run.active, risen = 0, index
    cdef int32_t voter
    if worker.is_active[seed >> 6] >> (seed & 63) & 1:
        return
    add_seed(&worker.run, seed)
    cdef int64_t head = first, tail = worker.run.active
    worker.run.active = first
    while head < tail and look_ahead(&worker.run, head):
        voter = worker.run.queue[head]
        head += 1
        if worker.is_active[voter >> 6] >> (voter & 63) & 1:
            prefetch(worker.movers + voter)
            worker.run.work -= 4 + worker.run.starts[voter + 1] - worker.run.starts[voter]
            worker.risen[risen] = voter
            risen += 1
        else:
            worker.is_active[voter >> 6] |= 1ULL << (voter & 63)
            prefetch_voter(&ranks, &worker, voter)
            tail = push(&worker.run, voter, tail)
            worker.run.queue[worker.run.active] = voter
            worker.run.active += 1
        if head == tail:
            tail = refill(&worker.run, head)
    for index in range(first, worker.run.active):
        prefetch(worker.run.state + worker.run.queue[index + 16])
        catch_up(&ranks, &worker, job.voters, worker.run.queue[index], True)
    for index in range(risen):
        prefetch_voter(&ranks, &worker, worker.risen[index + 16])
        catch_up(&ranks, &worker, job.voters, worker.risen[index], False)
    original.run = worker.run


cdef void begin_run(const Job *job, Worker *worker, int64_t number) noexcept nogil:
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


cdef void end_run(Worker *worker) noexcept nogil:
    cdef int64_t index
    worker.runs += 1
    if worker.counter != NULL:
        close_run(worker.law, worker.counter)
    if worker.movers != NULL:
        for index in range(worker.run.active):
            worker.is_active[worker.run.queue[index] >> 6] = 0


cdef void count_seats(const Law *law, Counter *counter, int64_t *sums, int32_t *held) noexcept nogil:
    cdef int64_t candidate, most = 0
    recount(law, counter)
    for candidate in range(law.candidates):
        sums[candidate] += counter.seats[candidate]
        most = max(most, counter.seats[candidate] * (candidate != law.target))
    held[0], held[1] = counter.seats[law.target], most


cdef void note_seats(const Worker *worker, int64_t winner, int32_t *seats) noexcept nogil:
    cdef int64_t one
    for one in range(worker.ranks.candidates):
        seats[one] = worker.counter.seats[one] if worker.counter != NULL else one == winner


cdef void open_world(const Job *job, Worker *worker, int64_t offset) noexcept nogil:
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


cdef void take_step(const Job *job, Worker *worker, int64_t step) noexcept nogil:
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


cdef int64_t tally_step(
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


cdef void simulate_run(const Job *job, Worker *worker, int64_t offset) noexcept nogil:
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
