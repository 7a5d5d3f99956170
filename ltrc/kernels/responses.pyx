"""How each district's seats answer when more and more of its voters are reached, whoever they are."""

from libc.stdint cimport int32_t, int64_t, uint64_t

from ltrc.kernels.arcs cimport WHOLE
from ltrc.kernels.cascade cimport roll
from ltrc.kernels.ranks cimport Ballots, Ranks, places_moved
from ltrc.kernels.streams cimport draw
from ltrc.kernels.tally cimport Counter, Law, Tally, close_run, record_move, recount
from ltrc.kernels.team cimport Shared, Team, address, claim, prefetch, should_stop
from ltrc.kernels.worlds cimport World, Worlds, enter

import numpy as np


cdef struct Job:
    Law law
    Ranks ranks
    Counter **counters
    World **worlds
    const int32_t *order
    int64_t voters
    const int64_t *stops
    int64_t levels
    int64_t rival
    uint64_t key
    int64_t *sums


cdef void respond(void *context, Shared *shared, int worker) noexcept nogil:
    cdef Job job = (<Job *>context)[0]
    cdef Counter *counter = job.counters[worker]
    cdef int64_t run, last, level, index, at, district, cell, size = job.law.candidates
    cdef int64_t *sums
    cdef int32_t voter, room, places
    cdef uint64_t key
    while claim(shared, worker, 1, &run, &last):
        if job.worlds[worker] != NULL:
            enter(job.worlds[worker], run)
            job.law, job.ranks = job.worlds[worker].law, job.worlds[worker].ranks
        key, index = draw(job.key, run), 0
        at = draw(key, 0) % job.voters  # Each run starts elsewhere in the same shuffled circle of voters.
        for level in range(job.levels):
            while index < job.stops[level]:
                voter = job.order[min(at + 16, job.voters - 1)]
                prefetch(job.ranks.rooms + voter)
                prefetch(job.ranks.rankings + voter * size)
                prefetch(job.law.homes + voter)
                voter, room = job.order[at], job.ranks.rooms[job.order[at]]
                places = places_moved(&job.ranks, room, WHOLE, 1 + roll(key, voter))
                record_move(&job.law, counter, &job.ranks, voter, room, 0, places)
                index, at = index + 1, (at + 1) * (at + 1 < job.voters)
            recount(&job.law, counter)
            sums = job.sums + (worker * job.levels + level) * job.law.districts
            for district in range(job.law.districts):
                cell = district * size + job.law.target
                sums[district] += counter.won[cell] - job.law.won[cell]
                if job.rival >= 0:
                    cell = district * size + job.rival
                    sums[district] -= counter.won[cell] - job.law.won[cell]
            if level % 8 == 7 and should_stop(shared, worker):
                return
        close_run(&job.law, counter)


def district_responses(
    Tally tally not None, Ballots ballots not None, const int32_t[::1] order, const int64_t[::1] stops,
    int rival, int64_t runs, uint64_t key, Team team not None, Worlds worlds,
):
    """By stop and district, summed over runs: the target's new seats, less those of a `rival` or of -1.

    At each of the rising `stops`, so many voters of the shuffled `order` have rolled for their move. With
    `worlds`, each run has its own. Also returns the work done, without that of drawing them.
    """
    cdef list owned = []
    cdef int64_t worker, workers = min(team.threads, runs)
    counters, drawn = np.zeros((2, workers), np.uintp)
    sums = np.zeros((workers, len(stops), tally.law.districts), np.int64)
    cdef Job job = Job(
        tally.law, ballots.ranks, <Counter **>address(counters), <World **>address(drawn), &order[0],
        len(order), &stops[0], len(stops), rival, key, <int64_t *>address(sums),
    )
    for worker in range(workers):
        if worlds is None:
            job.counters[worker] = tally.new_counter(owned)
        else:
            job.worlds[worker] = worlds.new_world(job.ranks, tally, owned)
            job.counters[worker] = job.worlds[worker].counter
    team.run(respond, &job, runs, workers)
    work = runs * (4 * stops[job.levels - 1] + job.levels * job.law.districts)
    for worker in range(workers):
        work += job.counters[worker].table.work
    return sums.sum(axis=0), work
