"""Parses the rows of an edge list into arrays, with no Python object per row. Safe on any bytes.

While parsing, an end of a link is a code: a small whole number stands for itself, and -k for the k-th
distinct other label. Threads parse slices of a block, which are then joined in order.
"""

from cpython.bytearray cimport PyByteArray_AS_STRING, PyByteArray_Resize
from libc.stdint cimport INT32_MAX, INT64_MAX, int32_t, int64_t, uint8_t, uint64_t
from libc.stdlib cimport free
from libc.string cimport memcpy

from ltrc.kernels.cells cimport Cell, is_canonical, line_end, read_digits
from ltrc.kernels.names cimport Names, number_of, reserve
from ltrc.kernels.rows cimport FINE, KIND, ROLES, SOURCE, TARGET, WEIGHT
from ltrc.kernels.slices cimport SHORTEST_ROW, SMALL, Job, Pending, Slice, parse_slice
from ltrc.kernels.team cimport Shared, Team, address, claim, prefetch

import os

import numpy as np

cdef extern from "machine.h" nogil:
    void set_bits "ltrc_set_bits" (uint64_t *word, uint64_t bits)
    uint64_t load_bits "ltrc_load" (uint64_t *word)

cdef enum:
    AHEAD = 8
    CODES_AT_ONCE = 1 << 16

_VALUES = ("weights", "presence", "flags", "changes")
_FAULTS = ("", "open quote", "after quote", "width", "label", "weight", "thousands", "kind", "range")


cdef void parse_slices(void *context, Shared *shared, int worker) noexcept nogil:
    cdef Job job = (<Job *>context)[0]
    cdef int64_t index, last
    while claim(shared, worker, 1, &index, &last):
        job.slices[index] = parse_slice(&job, index * job.slice_bytes)


cdef void look_up(const Job *job, Names *names, const Pending *labels, int64_t count) noexcept nogil:
    cdef int64_t index
    cdef Pending label
    for index in range(count):
        if index + 2 * AHEAD < count:
            prefetch(names.slots + (labels[index + 2 * AHEAD].hash & names.mask))
            prefetch(names.texts + names.slots[labels[index + AHEAD].hash & names.mask].start)
        label = labels[index]
        job.ends[label.end & 1][label.end >> 1] = -number_of(
            names, job.text + label.start, label.length, label.hash
        )


cdef int append(bytearray column, const void *data, int64_t size) except -1:
    cdef int64_t used = len(column)
    PyByteArray_Resize(column, used + size)
    memcpy(PyByteArray_AS_STRING(column) + used, data, size)
    return 0


cdef struct Joining:
    const int64_t *rows_before  # By slice, with the total at the end.
    int64_t room  # How many rows each slice has in the scratch arrays.
    int64_t sizes[ROLES]  # By role: the bytes of a row, or 0 for a role that is not in use.
    const char *scratch[ROLES]
    char *joined[ROLES]


cdef void join_slices(void *context, Shared *shared, int worker) noexcept nogil:
    cdef const Joining *job = <Joining *>context
    cdef int64_t index, last, role, size
    while claim(shared, worker, 1, &index, &last):
        for role in range(ROLES):
            size = job.sizes[role]
            if size:
                memcpy(
                    job.joined[role] + size * job.rows_before[index],
                    job.scratch[role] + size * job.room * index,
                    size * (job.rows_before[last] - job.rows_before[index]),
                )


cdef struct Coding:
    int32_t *codes
    uint64_t *present  # A bit per small number.
    const int32_t *before  # How many small numbers are present before each word of bits.
    const int32_t *places  # Of the other labels.
    int32_t negatives


cdef inline int32_t bits_in(uint64_t word) noexcept nogil:
    word -= (word >> 1) & 0x5555555555555555ULL
    word = (word & 0x3333333333333333ULL) + ((word >> 2) & 0x3333333333333333ULL)
    return (((word + (word >> 4)) & 0x0F0F0F0F0F0F0F0FULL) * 0x0101010101010101ULL) >> 56


cdef void mark_present(void *context, Shared *shared, int worker) noexcept nogil:
    cdef Coding job = (<Coding *>context)[0]
    cdef int64_t first, last, index
    cdef int32_t code
    while claim(shared, worker, CODES_AT_ONCE, &first, &last):
        for index in range(first, last):
            code = job.codes[index]
            # Most are set already, and reading leaves the word in every core's cache.
            if code >= 0 and not load_bits(job.present + (code >> 6)) >> (code & 63) & 1:
                set_bits(job.present + (code >> 6), 1ULL << (code & 63))


cdef void decode(void *context, Shared *shared, int worker) noexcept nogil:
    cdef Coding job = (<Coding *>context)[0]
    cdef int64_t first, last, index
    cdef int32_t code
    while claim(shared, worker, CODES_AT_ONCE, &first, &last):
        for index in range(first, last):
            code = job.codes[index]
            if code < 0:
                job.codes[index] = job.places[-code - 1]
            else:
                job.codes[index] = job.negatives + job.before[code >> 6] + bits_in(
                    job.present[code >> 6] & ((1ULL << (code & 63)) - 1)
                )


cdef class RowParser:
    """`columns` are those of the source, target, weight and kind of link, with -1 for no weight or kind.

    A row must have `fewest` to `most` cells. A space as `separator` stands for any run of blanks. A weight
    with three digits after `thousands` is a fault. With a `key`, the weight's cell is a dictionary, and
    gives NaN if it lacks the key. With `hashtags`, only a # or % that stands alone starts a comment.
    With a `last_voter`, every label must be a number from 1 to that. `values` is what the weight's cell
    holds: "weights"; "flags", which may also be words or missing; "presence", anything, which gives 1 unless
    it says 0; or "changes", which give 0 if negative and else 1.
    """

    cdef Job job
    cdef Names names
    cdef Team team
    cdef bytes key
    cdef list scratch
    cdef tuple gathered
    cdef int64_t largest
    cdef readonly int64_t rows
    cdef readonly int64_t marked

    def __cinit__(
        self, Team team not None, str separator not None, tuple columns not None, int64_t fewest,
        int64_t most, str thousands="\0", bytes key not None=b"", bint hashtags=False, int64_t last_voter=-1,
        int64_t slice_bytes=1 << 16, str values="weights",
    ):
        used = [column for column in columns if column >= 0]
        if len(columns) != ROLES or min(columns[:2]) < 0 or len(set(used)) < len(used):
            raise ValueError("the source, the target and any other role each need a column of their own")
        if separator == "\n" or slice_bytes < 1 or slice_bytes % SHORTEST_ROW:
            raise ValueError("the separator or the size of a slice is impossible")
        self.team, self.key, self.largest = team, key, -1
        self.gathered = bytearray(), bytearray(), bytearray(), bytearray()
        self.job.layout.separator, self.job.layout.thousands = ord(separator), ord(thousands)
        self.job.layout.columns = list(columns)
        self.job.layout.fewest, self.job.layout.most, self.job.layout.hashtags = fewest, most, hashtags
        self.job.layout.last_voter, self.job.layout.values = last_voter, _VALUES.index(values)
        self.job.layout.plain = list(columns) == [0, 1, -1, -1] and fewest <= 2 <= most
        self.job.layout.key, self.job.layout.key_length = self.key, len(key)
        # No file can aim at collisions, and no result depends on the seed.
        self.job.seed, self.job.slice_bytes = int.from_bytes(os.urandom(8), "little"), slice_bytes

    def __dealloc__(self):
        free(self.names.slots)
        free(self.names.texts)

    cdef int make_room(self, int64_t slices) except -1:
        if self.scratch is None or len(self.scratch[0]) < slices:
            rows = slices * self.job.slice_bytes // SHORTEST_ROW
            sizes = (4, 4, 8, 1, 2 * sizeof(Pending))
            self.scratch = [np.empty((slices, sizeof(Slice)), np.uint8)] + [
                np.empty(rows * size, np.uint8) for size in sizes
            ]
        self.job.slices = <Slice *>address(self.scratch[0])
        self.job.ends[SOURCE] = <int32_t *>address(self.scratch[1])
        self.job.ends[TARGET] = <int32_t *>address(self.scratch[2])
        self.job.weights = <double *>address(self.scratch[3])
        self.job.mutual = <uint8_t *>address(self.scratch[4])
        self.job.pending = <Pending *>address(self.scratch[5])
        return 0

    def parse(self, const uint8_t[::1] block not None):
        """Add the rows of whole lines. Stops at a line that is at fault, and returns the fault and offset."""
        cdef Job *job = &self.job
        cdef int64_t index, first, slices = (block.shape[0] + job.slice_bytes - 1) // job.slice_bytes
        cdef Slice part
        if slices == 0:
            return None
        if self.gathered is None or block.shape[0] > INT32_MAX or block[block.shape[0] - 1] != c"\n":
            raise ValueError("a block must come before the finish, end in a line feed, and be under 2 GB")
        self.make_room(slices)
        job.text, job.size = &block[0], block.shape[0]
        self.team.run(parse_slices, job, slices, slices)
        cdef int64_t[::1] rows_before = np.zeros(slices + 1, np.int64)
        for index in range(slices):
            part, first = job.slices[index], index * job.slice_bytes // SHORTEST_ROW
            if self.names.count + part.pending > INT32_MAX - SMALL:
                raise MemoryError
            if not reserve(&self.names, part.pending, part.pending_bytes):
                raise MemoryError
            look_up(job, &self.names, job.pending + 2 * first, part.pending)
            self.largest = max(self.largest, part.largest)
            rows_before[index + 1] = rows_before[index] + part.rows
            self.marked += part.marked
            if part.fault != FINE:
                slices = index + 1
                break
        self.join(&rows_before[0], slices)
        return None if part.fault == FINE else (_FAULTS[part.fault], part.fault_at)

    cdef int join(self, const int64_t *rows_before, int64_t slices) except -1:
        cdef Joining job
        cdef int64_t role
        job.rows_before, job.room = rows_before, self.job.slice_bytes // SHORTEST_ROW
        job.scratch[SOURCE], job.sizes[SOURCE] = <char *>self.job.ends[SOURCE], 4
        job.scratch[TARGET], job.sizes[TARGET] = <char *>self.job.ends[TARGET], 4
        job.scratch[WEIGHT], job.sizes[WEIGHT] = <char *>self.job.weights, 8
        job.scratch[KIND], job.sizes[KIND] = <char *>self.job.mutual, 1
        for role in range(ROLES):
            job.sizes[role] *= self.job.layout.columns[role] >= 0
            PyByteArray_Resize(self.gathered[role], job.sizes[role] * (self.rows + rows_before[slices]))
            job.joined[role] = PyByteArray_AS_STRING(self.gathered[role]) + job.sizes[role] * self.rows
        self.rows += rows_before[slices]
        return self.team.run(join_slices, &job, slices, slices)

    def finish(self):
        """Sources, targets, weights, mutual flags, and the labels that the first two index.

        The labels are the whole numbers in ascending order, then the texts, each ended by a line feed.
        """
        gathered, self.gathered, self.scratch = self.gathered, None, None
        ends = [np.frombuffer(gathered[side], np.int32) for side in (SOURCE, TARGET)]
        present = np.zeros((self.largest >> 6) + 2, np.uint64)
        cdef Coding job
        job.present = <uint64_t *>address(present)
        for codes in ends:
            job.codes = <int32_t *>address(codes)
            self.team.run(mark_present, &job, len(codes), len(codes) // CODES_AT_ONCE)
        words = np.flatnonzero(present)
        bits = np.flatnonzero(np.unpackbits(present[words].astype("<u8").view(np.uint8), bitorder="little"))
        small = 64 * words[bits >> 6] + (bits & 63)
        before = np.zeros(len(present), np.int32)
        before[words] = np.searchsorted(small, 64 * words)

        values, texts = separate_numbers(&self.names)
        numbered = np.flatnonzero(values)
        numbered = numbered[np.argsort(values[numbered])]
        job.negatives = np.count_nonzero(values < 0)
        numbers = np.concatenate([values[numbered[:job.negatives]], small, values[numbered[job.negatives:]]])
        places = (len(numbers) - 1 + np.cumsum(values == 0)).astype(np.int32)
        places[numbered] = np.arange(len(numbered)) + len(small) * (values[numbered] > 0)
        job.before, job.places = <int32_t *>address(before), <int32_t *>address(places)
        for codes in ends:
            job.codes = <int32_t *>address(codes)
            self.team.run(decode, &job, len(codes), len(codes) // CODES_AT_ONCE)
        weights = np.frombuffer(gathered[WEIGHT]) if self.job.layout.columns[WEIGHT] >= 0 else None
        mutual = np.frombuffer(gathered[KIND], np.bool_) if self.job.layout.columns[KIND] >= 0 else None
        return ends[SOURCE], ends[TARGET], weights, mutual, numbers, texts


cdef tuple separate_numbers(const Names *names):
    """The value of each label that prints a 64-bit integer, with 0 for the others, and those others."""
    values, texts = np.zeros(names.count, np.int64), bytearray()
    cdef int64_t[::1] view = values
    cdef const uint8_t *at = names.texts
    cdef int64_t index
    cdef Cell cell
    for index in range(names.count):
        cell.end = line_end(read_digits(at + (at[0] == c"-"), &cell))
        if 0 < cell.end - cell.start < 20 and is_canonical(&cell) and 0 < cell.value <= <uint64_t>INT64_MAX:
            view[index] = -<int64_t>cell.value if at[0] == c"-" else <int64_t>cell.value
        else:
            append(texts, at, cell.end + 1 - at)
        at = cell.end + 1
    return values, bytes(texts)


def count_lines(bytes text not None):
    """The line feeds in `text`, several times as fast as bytes.count."""
    cdef const uint8_t *data = text
    cdef int64_t index, first, size = len(text), total = 0
    cdef uint8_t count
    for first in range(0, size, 240):
        count = 0
        for index in range(first, min(first + 240, size)):
            count += data[index] == c"\n"
        total += count
    return total
