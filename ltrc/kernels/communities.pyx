"""The moving phase of the Louvain method, on a network whose arcs count in both directions."""

from libc.stdint cimport int32_t, int64_t

from ltrc.kernels.team cimport Shared, Team, claim, prefetch

import numpy as np

cdef enum:
    AHEAD = 12


cdef struct Side:
    const int64_t *starts
    const int32_t *items


cdef struct Community:
    int64_t volume  # The sum of its voters' degrees.
    int64_t links  # To the unit that is being moved.


cdef struct Job:
    Side sides[2]
    Side members
    int32_t *homes
    int32_t *touched
    Community *communities
    int64_t arcs
    int64_t moves


cdef void move_unit(Job *job, int64_t unit) noexcept nogil:
    cdef int64_t first = job.members.starts[unit], end = job.members.starts[unit + 1]
    cdef int64_t member, arc, index, volume = 0, count = 0
    cdef int32_t voter, other, home = job.homes[job.members.items[first]], best = home
    cdef Community *communities = job.communities
    cdef Side side
    # The unit leaves for a spare community, so that its inner links count for nobody.
    for member in range(first, end):
        job.homes[job.members.items[member]] = 0
    for index in range(2):
        side = job.sides[index]
        for member in range(first, end):
            voter = job.members.items[member]
            volume += side.starts[voter + 1] - side.starts[voter]
            for arc in range(side.starts[voter], side.starts[voter + 1]):
                if arc + AHEAD < job.arcs:
                    prefetch(job.homes + side.items[arc + AHEAD])
                other = job.touched[count] = job.homes[side.items[arc]]
                count += communities[other].links == 0
                communities[other].links += 1
    communities[home].volume -= volume
    cdef double gain, share = volume / (2.0 * job.arcs)
    cdef double best_gain = communities[home].links - share * communities[home].volume
    for index in range(count):
        other = job.touched[index]
        gain = communities[other].links - share * communities[other].volume
        communities[other].links = 0
        if gain > best_gain and other != 0:
            best, best_gain = other, gain
    communities[best].volume += volume
    for member in range(first, end):
        job.homes[job.members.items[member]] = best
    job.moves += (best != home) * (end - first)


cdef void move_units(void *context, Shared *shared, int worker) noexcept nogil:
    cdef int64_t first, last, unit
    while claim(shared, worker, 256, &first, &last):
        for unit in range(first, last):
            move_unit(<Job *>context, unit)


cdef Side side_of(const int64_t[::1] starts, const int32_t[::1] items):
    return Side(&starts[0], &items[0])


def merge_units(
    tuple inward, tuple outward, tuple members, const int32_t[::1] units, int sweeps, Team team not None
):
    """Move whole units of voters between communities while modularity rises. Returns each voter's.

    The first three arguments are pairs of starts and items: in-neighbours, out-neighbours, and the voters
    of each unit, of which none is empty. `units` is each voter's unit. There must be an arc.
    """
    cdef int64_t count = len(members[0]) - 1
    homes = np.asarray(units) + np.int32(1)
    tallies = np.zeros((count + 1, 2), np.int64)
    tallies[:, 0] = np.bincount(homes, np.diff(inward[0]) + np.diff(outward[0]), count + 1)
    cdef int32_t[::1] home_view = homes, touched = np.empty(count + 2, np.int32)
    cdef int64_t[:, ::1] tally_view = tallies
    cdef Job job
    job.sides[0], job.sides[1] = side_of(inward[0], inward[1]), side_of(outward[0], outward[1])
    job.members = side_of(members[0], members[1])
    job.homes, job.touched, job.communities = &home_view[0], &touched[0], <Community *>&tally_view[0, 0]
    job.arcs = len(inward[1])
    for _ in range(sweeps):
        job.moves = 0
        team.run(move_units, &job, count, 1)
        if job.moves * 100 <= len(homes):
            break
    return homes - 1
