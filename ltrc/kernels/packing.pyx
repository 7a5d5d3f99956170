"""Seeds on a sample of walks, where a district's worth is any function of its covered walks."""

from libc.stdint cimport int32_t, int64_t, uint8_t

from ltrc.kernels.team cimport Team

import numpy as np

from ltrc.kernels.grouping import group_by


cdef class Packing:
    """Walks in CSR form (`starts`, `members`) over `voters` voters, with the district of each in `homes`.

    With h of its walks covered, district d is worth `values[offsets[d] + h]`. `offsets` has one more entry.
    """

    cdef const int64_t[::1] starts, voter_starts, offsets
    cdef const int32_t[::1] members, walks, homes, values
    cdef int32_t[::1] covers  # By walk: how many seeds it holds.
    cdef int32_t[:, ::1] fresh  # By district and voter: the voter's walks that hold no seed.
    cdef int64_t[::1] covered
    cdef int64_t voters, districts
    cdef readonly int64_t work

    def __init__(
        self, const int64_t[::1] starts, const int32_t[::1] members, const int32_t[::1] homes, int64_t voters,
        const int64_t[::1] offsets, Team team not None,
    ):
        cdef int64_t walk
        owners = np.repeat(np.arange(len(homes), dtype=np.int32), np.diff(starts))
        self.voter_starts, self.walks, _ = group_by(members, voters, owners, None, team)
        self.starts, self.members, self.homes, self.offsets = starts, members, homes, offsets
        self.voters, self.districts = voters, len(offsets) - 1
        self.covers = np.zeros(len(homes), np.int32)
        self.fresh = np.zeros((self.districts, voters), np.int32)
        self.covered = np.zeros(self.districts, np.int64)
        with nogil:
            for walk in range(homes.shape[0]):
                self.offer(walk, 1)

    cdef inline void offer(self, int64_t walk, int32_t change) noexcept nogil:
        cdef int64_t entry
        cdef int32_t *fresh = &self.fresh[self.homes[walk], 0]
        for entry in range(self.starts[walk], self.starts[walk + 1]):
            fresh[self.members[entry]] += change

    def use(self, const int32_t[::1] values):
        if values.shape[0] != self.offsets[self.districts]:
            raise ValueError("a value is needed for each number of walks in each district")
        self.values = values

    def change(self, int32_t voter, int32_t step):
        """Add a seed with a `step` of 1, or take it away with -1."""
        cdef int64_t entry, walk, first = self.voter_starts[voter], last = self.voter_starts[voter + 1]
        with nogil:
            for entry in range(first, last):
                walk = self.walks[entry]
                self.covers[walk] += step
                if self.covers[walk] == (step > 0):
                    self.covered[self.homes[walk]] += step
                    self.offer(walk, -step)
        self.work += 1000 + 12 * (last - first)

    @property
    def value(self):
        cdef int64_t district, total = 0
        for district in range(self.districts):
            total += self.values[self.offsets[district] + self.covered[district]]
        return total

    def best(self, const uint8_t[::1] allowed, int64_t left, const double[::1] hopes):
        """What each voter adds, and the `allowed` voter who adds most, or -1 if none covers a new walk.

        With `left` seeds still to come, a step towards a seat earns its share of that seat, times the
        district's entry in `hopes`.
        """
        cdef float[::1] gains = np.zeros(self.voters, np.float32)
        cdef int64_t district, voter, step, aim, far, best = -1
        cdef int32_t most, walks
        cdef const int32_t *values
        cdef const int32_t *fresh
        cdef float slope, gain, least = 1e-3  # Where nothing else counts, more walks are better.
        with nogil:
            for district in range(self.districts):
                values = &self.values[self.offsets[district] + self.covered[district]]
                fresh, most, slope, aim = &self.fresh[district, 0], 0, 0, 0
                for voter in range(self.voters if left > 1 else 0):
                    most = max(most, fresh[voter] * allowed[voter])
                far = self.offsets[district + 1] - self.offsets[district] - 1 - self.covered[district]
                far, step = min(far, left * most), most
                while 0 < step <= far:
                    gain = <float>(hopes[district] * (values[step] - values[0]) / step)
                    if gain > slope:
                        slope, aim = gain, step
                    step += 1 + step // 8
                for voter in range(self.voters):
                    walks = fresh[voter]
                    if walks:
                        gain = values[walks] - values[0]
                        gains[voter] += least * walks + (max(gain, slope * walks) if walks < aim else gain)
            for voter in range(self.voters):
                if allowed[voter] and gains[voter] != 0 and (best < 0 or gains[voter] > gains[best]):
                    best = voter
        self.work += 2000 + self.voters * (self.districts + 1) * (2 + (left > 1))
        return np.asarray(gains), best
