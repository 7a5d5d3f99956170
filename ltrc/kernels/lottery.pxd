from libc.stdint cimport int32_t, int64_t, uint16_t, uint32_t, uint64_t


cdef struct Lot:
    int64_t voters
    int64_t size  # of a ranking
    int64_t rows
    const int32_t *patterns  # by voter: its row; NULL if rows are dealt
    const uint16_t *orders  # rows x size, with `ties`; or Mallows centres
    const uint16_t *ties
    const uint16_t *marks  # by row: how many places it marks; NULL if all
    const int64_t *cast  # by row: the ballots up to and with it, if they are dealt
    const double *reach  # for Mallows
    const int32_t *camps  # by row, for blocs: rows with the same number get the same random favourite
    const double *shares  # rows x size, for a poll
    const double *people  # by row: how many were asked; NULL if the shares are exact
    int64_t menu_size  # With few candidates it is quicker to pick from a menu of all rankings. Otherwise 0.
    const uint16_t *menu  # menu_size x MENU_WIDTH
    const double *odds  # rows x menu_size, unless they follow from `shares`


cdef struct Alias:
    uint32_t cutoff
    int32_t other


cdef struct Drawn:
    uint16_t *rankings  # voters x size
    uint16_t *marked  # by voter, if there are `marks`
    int32_t *patterns
    uint16_t *centres
    int64_t *shares  # rows x (size + 1): whole shares, then their total
    Alias *aliases  # rows x menu_size
    double *scratch


cdef class Lottery:
    cdef Lot lot
    cdef object owned

    cdef Drawn new_drawn(self, list owned) except *


cdef void draw_ballots(const Lot *lot, Drawn *drawn, uint64_t key) noexcept nogil
