"""A hash table that numbers texts in the order in which they first appear."""

from libc.stdint cimport int32_t, int64_t, uint8_t, uint32_t, uint64_t
from libc.stdlib cimport calloc, free, realloc
from libc.string cimport memcmp, memcpy


cdef struct Slot:
    int64_t start  # In `Names.texts`.
    uint32_t hash
    int32_t number  # Counted from 1. An empty slot has 0.


cdef struct Names:
    Slot *slots
    uint64_t mask
    int64_t count
    uint8_t *texts  # Each is followed by a line feed.
    int64_t size
    int64_t capacity


cdef inline uint32_t hash_of(const uint8_t *text, int64_t length, uint64_t seed) noexcept nogil:
    cdef int64_t index
    for index in range(length):
        seed = (seed ^ text[index]) * 0x9E3779B97F4A7C15ULL
        seed ^= seed >> 32
    return <uint32_t>seed


cdef inline bint reserve(Names *names, int64_t count, int64_t size) noexcept nogil:
    """Make room for `count` more texts of `size` bytes in all. False if there is no memory."""
    cdef uint64_t old, place, mask = names.mask | 1
    cdef Slot *slots
    cdef void *texts
    if names.size + size + count > names.capacity:
        texts = realloc(names.texts, 2 * (names.size + size + count))
        if texts == NULL:
            return False
        names.texts, names.capacity = <uint8_t *>texts, 2 * (names.size + size + count)
    while mask < <uint64_t>(2 * (names.count + count)):
        mask = 2 * mask + 1
    if mask == names.mask:
        return True
    slots = <Slot *>calloc(mask + 1, sizeof(Slot))
    if slots == NULL:
        return False
    for old in range(names.mask + 1 if names.slots != NULL else 0):
        if names.slots[old].number:
            place = names.slots[old].hash & mask
            while slots[place].number:
                place = (place + 1) & mask
            slots[place] = names.slots[old]
    free(names.slots)
    names.slots, names.mask = slots, mask
    return True


cdef inline int32_t number_of(
    Names *names, const uint8_t *text, int64_t length, uint32_t hash
) noexcept nogil:
    """The text's number, which is new if the text is. Room must have been reserved."""
    cdef uint64_t place = hash & names.mask
    cdef Slot *slot = names.slots + place
    while slot.number:
        if (
            slot.hash == hash
            and slot.start + length < names.size
            and names.texts[slot.start + length] == c"\n"
            and memcmp(names.texts + slot.start, text, length) == 0
        ):
            return slot.number
        place = (place + 1) & names.mask
        slot = names.slots + place
    names.count += 1
    slot.start, slot.hash, slot.number = names.size, hash, <int32_t>names.count
    memcpy(names.texts + names.size, text, length)
    names.texts[names.size + length] = c"\n"
    names.size += length + 1
    return slot.number
