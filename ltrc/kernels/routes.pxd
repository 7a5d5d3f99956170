# The live arcs within reverse-reachable sets, and what monitors cut off there.
# An entry is one voter in one set.

from libc.stdint cimport int32_t, int64_t, uint8_t
from libc.string cimport memset

cdef enum:
    # What is known of an entry.
    OPEN = 0
    CUT_OFF = 1
    WATCHED = 2
    SEEDED = 3


cdef struct Graph:
    const int64_t *starts  # By set: its first entry, the root.
    const int64_t *link_starts  # By entry.
    const int32_t *links  # The entries that sway it, counted from the root.


cdef class Routes:
    cdef Graph graph
    cdef readonly int64_t entries
    cdef readonly int64_t largest
    cdef object owned


cdef inline int64_t sever(const Graph *graph, int64_t number, uint8_t *states, int32_t *queue) noexcept nogil:
    """Mark the entries whose every route to the root meets a watched one. Returns the work done."""
    cdef int64_t first = graph.starts[number], size = graph.starts[number + 1] - first
    cdef const int64_t *link_starts = graph.link_starts + first
    cdef int64_t index, head = 0, tail
    cdef int32_t source
    states += first
    for index in range(size):
        states[index] = max(states[index], <uint8_t>CUT_OFF)
    queue[0], tail = 0, states[0] == CUT_OFF
    states[0] *= 1 - tail
    while head < tail:
        for source in graph.links[link_starts[queue[head]]:link_starts[queue[head] + 1]]:
            if states[source] == CUT_OFF:
                states[source], queue[tail] = OPEN, source
                tail += 1
        head += 1
    return 8 + 2 * size + link_starts[size] - link_starts[0]


cdef inline void mark_bottlenecks(
    const Graph *graph, int64_t number, const uint8_t *states, uint8_t *marks, int32_t *scratch
) noexcept nogil:
    """Mark the entries that lie on every open route from a seeded one to the root. There must be one.

    They all lie on the first route found. Going along it, an entry is one of them unless a detour from an
    earlier entry leads past it. `scratch` has room for four numbers per entry of the set.
    """
    cdef int64_t first = graph.starts[number], size = graph.starts[number + 1] - first
    cdef const int64_t *link_starts = graph.link_starts + first
    cdef int32_t *queue = scratch
    cdef int32_t *parents = scratch + size
    cdef int32_t *route = scratch + 2 * size
    cdef int32_t *left = scratch + 3 * size  # By entry: 1 + its steps from the route's seed, or -1 off it.
    cdef int64_t head = 0, tail = 1, length = 0, place, nearest
    cdef int32_t entry, source
    states += first
    memset(parents, 0xFF, 4 * size)
    memset(left, 0xFF, 4 * size)
    queue[0] = parents[0] = 0
    while states[queue[head]] != SEEDED:
        for source in graph.links[link_starts[queue[head]]:link_starts[queue[head] + 1]]:
            if parents[source] < 0 and (states[source] == OPEN or states[source] == SEEDED):
                parents[source], queue[tail] = queue[head], source
                tail += 1
        head += 1
    entry = queue[head]
    while left[0] < 0:
        route[length], left[entry] = entry, length + 1
        entry, length = parents[entry], length + 1
    nearest = length
    for place in range(length, 0, -1):
        marks[first + route[place - 1]] = nearest == place
        queue[0], head, tail = route[place - 1], 0, 1
        while head < tail:
            if states[queue[head]] == SEEDED:
                return
            for source in graph.links[link_starts[queue[head]]:link_starts[queue[head] + 1]]:
                if left[source] >= 0:
                    nearest = min(nearest, left[source])
                elif states[source] == OPEN or states[source] == SEEDED:
                    left[source], queue[tail] = length, source
                    tail += 1
            head += 1
