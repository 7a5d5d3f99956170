from libc.stdint cimport int64_t

cdef extern from "machine.h" nogil:
    void prefetch "ltrc_prefetch" (const void *address)
    int64_t fetch_add "ltrc_fetch_add" (int64_t *counter, int64_t amount)
    int64_t atomic_load "ltrc_load" (int64_t *flag)
    void atomic_store "ltrc_store" (int64_t *flag, int64_t value)


cdef struct Shared:
    # The padding keeps the often written counter off the cache line of the often read flag.
    int64_t stopped
    int64_t out_of_memory
    int64_t total
    void *team
    char padding[64]
    int64_t claimed
    char more_padding[64]
    double next_poll


ctypedef void (*Task)(void *job, Shared *shared, int worker) noexcept nogil


cdef class Team:
    cdef readonly int threads
    cdef object poll
    cdef object error
    cdef Shared shared

    cdef int run(self, Task task, void *job, int64_t total, int64_t workers) except -1


cdef bint should_stop(Shared *shared, int worker) noexcept nogil
cdef bint claim(Shared *shared, int worker, int64_t amount, int64_t *first, int64_t *last) noexcept nogil
cdef void fail_for_memory(Shared *shared) noexcept nogil
cdef void *address(array) except? NULL
