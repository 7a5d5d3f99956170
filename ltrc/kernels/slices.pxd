"""Parses one slice of an edge list's block, apart from all others, so that threads can share a block."""

from libc.math cimport NAN
from libc.stdint cimport int32_t, int64_t, uint8_t, uint32_t, uint64_t
from libc.string cimport memchr

from ltrc.kernels.cells cimport (
    Cell,
    is_blank,
    is_canonical,
    is_word,
    line_end,
    may_be_thousands,
    narrow_to_value,
    read_digits,
    skip_blanks,
    weight_in,
)
from ltrc.kernels.names cimport hash_of
from ltrc.kernels.rows cimport (
    BAD_KIND,
    BAD_WEIGHT,
    CHANGES,
    FINE,
    KIND,
    NO_LABEL,
    OUT_OF_RANGE,
    PRESENCE,
    ROLES,
    SOURCE,
    TARGET,
    THOUSANDS,
    WEIGHT,
    WEIGHTS,
    WIDTH,
    Layout,
    split_row,
)

cdef enum:
    SMALL = 1 << 27  # A bit for each number below this takes 16 MB.
    SHORTEST_ROW = 4  # Two labels, a separator and a line feed.


cdef struct Pending:
    # A label that still needs its code.
    uint32_t start
    uint32_t length
    uint32_t hash
    uint32_t end  # Twice the row, plus one for a target.


cdef struct Slice:
    int64_t rows
    int64_t pending
    int64_t pending_bytes
    int64_t marked
    int64_t largest
    int64_t fault
    int64_t fault_at


cdef struct Job:
    Layout layout
    uint64_t seed
    const uint8_t *text
    int64_t size
    int64_t slice_bytes
    Slice *slices
    int32_t *ends[2]
    double *weights
    uint8_t *mutual
    Pending *pending


cdef inline double tie_in(const Cell *cell, uint8_t values) noexcept nogil:
    """0 for a row that is no link. Negative if the cell is at fault."""
    cdef int64_t length = cell.end - cell.start
    if values == CHANGES:
        return not (length and cell.start[0] == c"-")
    if is_word(cell, "false", 5) or is_word(cell, "no", 2) or is_word(cell, "f", 1) or is_word(cell, "n", 1):
        return 0
    if values == PRESENCE:
        return weight_in(cell) != 0
    if is_word(cell, "true", 4) or is_word(cell, "yes", 3) or is_word(cell, "t", 1) or is_word(cell, "y", 1):
        return 1
    return 0 if not length or is_word(cell, "na", 2) or is_word(cell, "nan", 3) else weight_in(cell)


cdef inline int store_row(const Job *job, Slice *part, int64_t first, Cell *cells) noexcept nogil:
    cdef int64_t side, length, row = first + part.rows
    cdef Cell *cell = cells + WEIGHT
    if cells[SOURCE].end == cells[SOURCE].start or cells[TARGET].end == cells[TARGET].start:
        return NO_LABEL
    if job.layout.columns[WEIGHT] >= 0:
        if job.layout.key_length and not narrow_to_value(cell, job.layout.key, job.layout.key_length):
            job.weights[row] = NAN
        elif job.layout.values != WEIGHTS:
            job.weights[row] = tie_in(cell, job.layout.values)
            if job.weights[row] < 0:
                return BAD_WEIGHT
        elif may_be_thousands(cell, job.layout.thousands):
            return THOUSANDS
        else:
            job.weights[row] = weight_in(cell)
            if job.weights[row] < 0:
                return BAD_WEIGHT
    if job.layout.columns[KIND] >= 0:
        cell = cells + KIND
        job.mutual[row] = is_word(cell, "undirected", 10) or is_word(cell, "mutual", 6)
        if not (job.mutual[row] or is_word(cell, "directed", 8) or cell.end == cell.start):
            return BAD_KIND
    for side in range(2 if job.layout.last_voter >= 0 else 0):
        cell = cells + side
        if not (is_canonical(cell) and cell.end - cell.start < 19 and in_range(&job.layout, cell.value)):
            return OUT_OF_RANGE
    for side in range(2):
        cell = cells + side
        length = cell.end - cell.start
        if is_small(cell):
            job.ends[side][row] = <int32_t>cell.value
            part.largest = max(part.largest, <int64_t>cell.value)
        else:
            job.pending[2 * first + part.pending] = Pending(
                cell.start - job.text, length, hash_of(cell.start, length, job.seed), 2 * row + side
            )
            part.pending += 1
            part.pending_bytes += length
    part.rows += 1
    return FINE


cdef inline bint in_range(const Layout *layout, int64_t voter) noexcept nogil:
    return layout.last_voter < 0 or 1 <= voter <= layout.last_voter


cdef inline bint is_small(const Cell *cell) noexcept nogil:
    return is_canonical(cell) and cell.end - cell.start < 10 and cell.value < SMALL


cdef inline const uint8_t *small_number(const uint8_t *at, int32_t *number) noexcept nogil:
    """Returns what follows a number that is its own code, or NULL."""
    cdef Cell cell
    cell.end = read_digits(at, &cell)
    number[0] = <int32_t>cell.value
    return cell.end if is_small(&cell) else NULL


cdef inline const uint8_t *plain_rows(
    const Job *job, Slice *part, int64_t first, const uint8_t *at, const uint8_t *end
) noexcept nogil:
    """A short cut through the commonest rows: two small numbers with one separator between them."""
    cdef const uint8_t *after
    cdef int32_t source, target, largest = part.largest
    cdef int32_t *sources = job.ends[SOURCE] + first
    cdef int32_t *targets = job.ends[TARGET] + first
    cdef int64_t row = part.rows
    cdef uint8_t separator = job.layout.separator, other = c"\t" if separator == c" " else separator
    while at < end:
        after = small_number(at, &source)
        if after == NULL or (after[0] != separator and after[0] != other):
            break
        after = small_number(after + 1, &target)
        if after == NULL or after[0] != c"\n":
            break
        if not (in_range(&job.layout, source) and in_range(&job.layout, target)):
            break
        sources[row], targets[row], largest = source, target, max(largest, source, target)
        row, at = row + 1, after + 1
    part.rows, part.largest = row, largest
    return at


cdef inline Slice parse_slice(const Job *job, int64_t begin) noexcept nogil:
    """Parse the lines that start within the slice, up to the first that is at fault."""
    cdef Slice part = Slice(0, 0, 0, 0, -1, FINE, 0)
    cdef const uint8_t *at = job.text + begin
    cdef const uint8_t *end = job.text + min(begin + job.slice_bytes, job.size)
    cdef Cell cells[ROLES]
    cdef int64_t width
    cdef bint attached
    if begin:
        at = <const uint8_t *>memchr(at - 1, c"\n", job.size - begin + 1) + 1
    while at < end and part.fault == FINE:
        if job.layout.plain:
            at = plain_rows(job, &part, begin // SHORTEST_ROW, at, end)
            if at >= end:
                break
        part.fault_at, width = at - job.text, 0
        at = skip_blanks(at, job.layout.separator)
        if at[0] in b"#%":
            attached = not is_blank(at[1]) and at[1] not in b"#%\n"
            if not (attached and job.layout.hashtags):
                part.marked += attached
                at = line_end(at) + 1
                continue
        part.fault = split_row(&job.layout, &at, cells, &width)
        if part.fault == FINE and width:
            if job.layout.fewest <= width <= job.layout.most:
                part.fault = store_row(job, &part, begin // SHORTEST_ROW, cells)
            else:
                part.fault = WIDTH
    return part
