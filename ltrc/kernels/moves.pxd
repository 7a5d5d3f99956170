# What a simulation's threads hold, and how they move the target for the voters that a run reaches.

from libc.stdint cimport int32_t, int64_t, uint16_t, uint32_t, uint64_t

from ltrc.kernels.arcs cimport WHOLE
from ltrc.kernels.breakdown cimport Book, book_move
from ltrc.kernels.cascade cimport (
    Cascade,
    add_seed,
    look_ahead,
    push,
    received,
    refill,
    roll,
    slack,
    sort_queue,
)
from ltrc.kernels.contagion cimport Front
from ltrc.kernels.ledger cimport LEDGER_ROOM, ROLLED, Ledger, Move, sorted_moves
from ltrc.kernels.ranks cimport Ranks, move_target, places_moved
from ltrc.kernels.streams cimport draw
from ltrc.kernels.tally cimport Counter, Law, record_move
from ltrc.kernels.team cimport prefetch
from ltrc.kernels.worlds cimport World

cdef enum:
    TURN = 48  # So many voters are moved together. Prefetching reads as far ahead, into the queue's padding.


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


cdef inline void prefetch_mover(const Ranks *ranks, const Worker *worker, int64_t voter) noexcept nogil:
    prefetch_voter(ranks, worker, voter)
    prefetch(worker.movers + voter)
    prefetch(worker.run.state + voter)


cdef inline void book(
    const Ranks *ranks, const Worker *worker, int32_t voter, int32_t room, int32_t before, int32_t after,
    bint is_new, int64_t *passed,
) noexcept nogil:
    move_target(ranks, voter, room, before, after, passed)
    book_move(&worker.book, ranks, voter, room, before, after)
    if worker.counter != NULL:
        record_move(worker.law, worker.counter, ranks, voter, room, before, after)
    worker.counts[voter] += is_new + (<uint32_t>((before == 0) & (after > 0)) << 16)


cdef inline void settle(const Worker *original, int64_t voters) noexcept nogil:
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


cdef inline void find_places(
    const Job *job, const Worker *worker, const int32_t *voters, int64_t count, int32_t *places
) noexcept nogil:
    cdef Ranks ranks = worker.ranks[0]
    cdef uint64_t dice_key = draw(worker.run.key, 0)
    cdef int64_t index
    cdef int32_t voter
    cdef uint32_t threshold
    if job.dice and ranks.is_sure:
        for index in range(count):
            places[index] = min(<int32_t>ranks.rooms[voters[index]], ranks.furthest)
    elif job.dice:
        for index in range(count):
            voter = voters[index]
            places[index] = places_moved(&ranks, ranks.rooms[voter], WHOLE, 1 + roll(dice_key, voter))
    else:
        for index in range(count):
            voter = voters[index]
            threshold = threshold_of(worker, voter)
            places[index] = places_moved(
                &ranks, ranks.rooms[voter], received(&worker.run, voter, threshold), threshold
            )


cdef inline void book_across_one_cut(
    const Worker *worker, const int32_t *voters, int64_t count, const int32_t *places
) noexcept nogil:
    """`book` for plurality, approval and veto, without seats or groups, in a loop that fits the registers."""
    cdef const Ranks *ranks = worker.ranks
    cdef const uint16_t *rivals = ranks.rankings + ranks.columns[0]
    cdef const uint16_t *rooms = ranks.rooms
    cdef uint32_t *counts = worker.counts
    cdef int64_t *passed = worker.passed
    cdef int64_t *moves = worker.book.moves
    cdef int64_t index, voter, room, place, cut = 1, drop = ranks.drops[0], size = ranks.candidates
    cdef int64_t[TURN] losers, cells  # A cell of `moves`, doubled, plus 1 if the cut is crossed.
    while not ranks.cuts_within[cut]:
        cut += 1
    for index in range(count):
        voter, place = voters[index], places[index]
        room = rooms[voter]
        losers[index] = rivals[voter * size]
        cells[index] = 2 * (room * size + place) + (<uint64_t>(room - cut) < <uint64_t>place)
        counts[voter] += 1 + ((place > 0) << 16)
    for index in range(count):
        passed[losers[index]] += drop & -(cells[index] & 1)
        moves[cells[index] >> 1] += 1


cdef inline void update_ranks(const Job *job, const Worker *original, int64_t first) noexcept nogil:
    """Move the target for the voters queued from `first` on, once and for all."""
    cdef Worker worker = original[0]
    cdef Ranks ranks = worker.ranks[0]
    cdef int64_t index, count
    cdef int32_t voter
    cdef const int32_t *voters
    cdef int32_t[TURN] places
    cdef bint is_plain = ranks.cuts == ranks.limbs == 1 and worker.counter == NULL
    is_plain &= worker.book.groups == NULL and worker.book.moves != NULL
    if worker.ledger != NULL:
        for index in range(first, worker.run.active):
            defer(original, job.voters, worker.run.queue[index], 0, ROLLED, True)
        return
    # Many voters' ballots are read faster in order.
    if worker.bitmap != NULL and 32 * (worker.run.active - first) > job.voters:
        sort_queue(&worker.run, first, worker.bitmap, job.voters // 64 + 1)
    # Places come first, so that no booking waits for a division to tell its address.
    while first < worker.run.active:
        voters, count = worker.run.queue + first, min(worker.run.active - first, <int64_t>TURN)
        find_places(job, original, voters, count, places)
        for index in range(count if worker.run.batch != NULL else 0):
            prefetch_voter(&ranks, &worker, voters[index + TURN])
        if is_plain:
            book_across_one_cut(original, voters, count, places)
        else:
            for index in range(count):
                voter = voters[index]
                book(&ranks, &worker, voter, ranks.rooms[voter], 0, places[index], True, worker.passed)
        first += count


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


cdef inline void spread_and_catch_up(const Job *job, Worker *original, int32_t seed) noexcept nogil:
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
            worker.run.work -= 4 + worker.run.starts[voter + 1] - worker.run.starts[voter]
            worker.risen[risen] = voter
            risen += 1
        else:
            worker.is_active[voter >> 6] |= 1ULL << (voter & 63)
            tail = push(&worker.run, voter, tail)
            worker.run.queue[worker.run.active] = voter
            worker.run.active += 1
        if head == tail:
            tail = refill(&worker.run, head)
    for index in range(first, worker.run.active):
        prefetch_mover(&ranks, &worker, worker.run.queue[index + 16])
        catch_up(&ranks, &worker, job.voters, worker.run.queue[index], True)
    for index in range(risen):
        prefetch_mover(&ranks, &worker, worker.risen[index + 16])
        catch_up(&ranks, &worker, job.voters, worker.risen[index], False)
    original.run = worker.run
