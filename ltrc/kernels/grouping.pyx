"""A stable, parallel counting sort: the step that builds and transposes every sparse table."""

from libc.stdint cimport int32_t, int64_t, uint32_t, uint64_t

from ltrc.kernels.team cimport Shared, Team, address, claim, prefetch, should_stop

import numpy as np

cdef enum:
    STRIDE = 1 << 16
    AHEAD = 24


cdef struct Job:
    const int32_t *keys
    int64_t items
    int64_t groups
    int64_t slices
    int64_t *cursors  # slices x groups
    int64_t *starts
    const uint32_t *narrow
    uint32_t *narrow_out
    const uint64_t *wide
    uint64_t *wide_out


cdef void count_slice(void *context, Shared *shared, int worker) noexcept nogil:
    cdef Job job = (<Job *>context)[0]
    cdef int64_t *counts = job.cursors + worker * job.groups
    cdef int64_t item, first = job.items * worker // job.slices, end = job.items * (worker + 1) // job.slices
    while first < end and not should_stop(shared, worker):
        for item in range(first, min(first + STRIDE, end)):
            if item + AHEAD < end:
                prefetch(counts + job.keys[item + AHEAD])
            counts[job.keys[item]] += 1
        first += STRIDE


cdef void total_counts(void *context, Shared *shared, int worker) noexcept nogil:
    """Turn each slice's counts into offsets within the group, and note the groups' sizes."""
    cdef Job job = (<Job *>context)[0]
    cdef int64_t first, last, part, group, count
    while claim(shared, worker, 4096, &first, &last):
        for part in range(job.slices):
            for group in range(first, last):
                count = job.cursors[part * job.groups + group]
                job.cursors[part * job.groups + group] = job.starts[group + 1]
                job.starts[group + 1] += count


cdef void place_slice(void *context, Shared *shared, int worker) noexcept nogil:
    cdef Job job = (<Job *>context)[0]
    cdef int64_t *cursors = job.cursors + worker * job.groups
    cdef int64_t item, place, first = job.items * worker // job.slices
    cdef int64_t end = job.items * (worker + 1) // job.slices
    for item in range(job.groups):
        cursors[item] += job.starts[item]
    while first < end and not should_stop(shared, worker):
        for item in range(first, min(first + STRIDE, end)):
            if item + 2 * AHEAD < end:
                prefetch(cursors + job.keys[item + 2 * AHEAD])
                place = cursors[job.keys[item + AHEAD]]
                if job.narrow != NULL:
                    prefetch(job.narrow_out + place)
                if job.wide != NULL:
                    prefetch(job.wide_out + place)
            place = cursors[job.keys[item]]
            cursors[job.keys[item]] = place + 1
            if job.narrow != NULL:
                job.narrow_out[place] = job.narrow[item]
            if job.wide != NULL:
                job.wide_out[place] = job.wide[item]
        first += STRIDE


def group_by(
    const int32_t[::1] keys, int64_t groups, object narrow, object wide, Team team not None, int padding=0
):
    """Sort an array of any 4-byte and one of any 8-byte items (or None) by keys in range(groups).

    Returns the start of each group, with the total at the end, and the two sorted columns.
    So many items past the end of the wide column as `padding` says may be read.
    """
    for column, size in ((narrow, 4), (wide, 8)):
        if column is not None and column.nbytes != size * keys.shape[0]:
            raise ValueError("a column has the wrong length or item size")
    starts = np.zeros(groups + 1, np.int64)
    narrow_out = None if narrow is None else np.empty_like(narrow)
    wide_out = None
    if wide is not None:
        wide_out = np.empty((len(wide) + padding, *wide.shape[1:]), wide.dtype)[:len(wide)]
    cdef Job job
    job.items, job.groups = keys.shape[0], groups
    if job.items == 0:
        return starts, narrow_out, wide_out
    # Each slice has a counter per group, so slices must be long enough to repay them.
    job.slices = max(1, min(team.threads, job.items // (2 * groups + STRIDE)))
    cursors = np.zeros(job.slices * groups, np.int64)
    job.keys = &keys[0]
    job.cursors = <int64_t *>address(cursors)
    job.starts = <int64_t *>address(starts)
    job.narrow, job.narrow_out = <uint32_t *>address(narrow), <uint32_t *>address(narrow_out)
    job.wide, job.wide_out = <uint64_t *>address(wide), <uint64_t *>address(wide_out)
    team.run(count_slice, &job, job.items, job.slices)
    team.run(total_counts, &job, groups, job.slices)
    np.cumsum(starts, out=starts)
    team.run(place_slice, &job, job.items, job.slices)
    return starts, narrow_out, wide_out
