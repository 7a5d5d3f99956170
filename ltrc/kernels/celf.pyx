"""The CELF priority queue: voters by their last known gain, each stamped with the round that measured it."""

from ltrc.kernels.team cimport address

import numpy as np


cdef inline bint ahead(Entry one, Entry other) noexcept nogil:
    """Ties go to the lower voter, as in plain greedy."""
    return one.gain > other.gain or (one.gain == other.gain and one.voter < other.voter)


cdef class CelfQueue:
    """A binary heap whose entries all start in round 0."""

    def __init__(self, const int32_t[::1] voters, const int64_t[::1] gains):
        cdef int64_t place
        self.size = min(voters.shape[0], gains.shape[0])
        self.owned = np.empty((self.size, sizeof(Entry)), np.uint8)
        self.heap = <Entry *>address(self.owned)
        with nogil:
            for place in range(self.size):
                self.heap[place] = Entry(gains[place], voters[place], 0)
            for place in range(self.size // 2 - 1, -1, -1):
                self.sift_down(place)

    cdef void sift_down(self, int64_t place) noexcept nogil:
        cdef Entry sinking = self.heap[place]
        cdef int64_t child = 2 * place + 1
        while child < self.size:
            child += child + 1 < self.size and ahead(self.heap[child + 1], self.heap[child])
            if not ahead(self.heap[child], sinking):
                break
            self.heap[place] = self.heap[child]
            place, child = child, 2 * child + 1
        self.heap[place] = sinking

    cdef void drop_top(self) noexcept nogil:
        self.size -= 1
        self.heap[0] = self.heap[self.size]
        self.sift_down(0)

    cdef void refresh_top(self, int64_t gain, int32_t round) noexcept nogil:
        self.heap[0].gain, self.heap[0].round = gain, round
        self.sift_down(0)

    def __len__(self):
        return self.size

    def peek(self):
        """The leading entry as (voter, gain, round)."""
        if self.size == 0:
            raise IndexError("the queue is empty")
        return self.heap[0].voter, self.heap[0].gain, self.heap[0].round

    def pop(self):
        top = self.peek()
        self.drop_top()
        return top

    def push(self, int32_t voter, int64_t gain, int32_t round):
        """Put back an entry that was popped."""
        cdef Entry rising = Entry(gain, voter, round)
        cdef int64_t place = self.size
        if place == len(self.owned):
            raise IndexError("the queue is full")
        self.size += 1
        while place > 0 and ahead(rising, self.heap[(place - 1) // 2]):
            self.heap[place] = self.heap[(place - 1) // 2]
            place = (place - 1) // 2
        self.heap[place] = rising
