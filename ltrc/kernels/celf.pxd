from libc.stdint cimport int32_t, int64_t


cdef struct Entry:
    int64_t gain
    int32_t voter
    int32_t round


cdef class CelfQueue:
    cdef Entry *heap
    cdef int64_t size
    cdef object owned

    cdef void sift_down(self, int64_t place) noexcept nogil
    cdef void drop_top(self) noexcept nogil
    cdef void refresh_top(self, int64_t gain, int32_t round) noexcept nogil
