"""Cuts a line into cells and reads their numbers. Every scan stops at the line feed that ends the line."""

from libc.math cimport INFINITY
from libc.stdint cimport int64_t, uint8_t, uint64_t
from libc.stdio cimport snprintf
from libc.stdlib cimport strtod
from libc.string cimport memcmp

cdef enum:
    LONGEST_NUMBER = 400


cdef struct Cell:
    const uint8_t *start
    const uint8_t *end
    uint64_t value  # Of the leading digits. It wraps around if there are many.
    const uint8_t *digits_end


cdef inline bint is_digit(uint8_t byte) noexcept nogil:
    return <uint8_t>(byte - c"0") < 10


cdef inline bint is_blank(uint8_t byte) noexcept nogil:
    """What Python calls white space, but for the line feed, and DOS's end of file."""
    return byte <= c" " and (0x1F4003A00ULL >> byte) & 1


cdef inline bint ends_word(uint8_t byte) noexcept nogil:
    return byte <= c" " and (byte == c"\n" or is_blank(byte))


cdef inline const uint8_t *skip_blanks(const uint8_t *at, uint8_t separator) noexcept nogil:
    """A tab that separates cells is no blank. C2 A0 is the no-break space."""
    while True:
        if is_blank(at[0]) and (at[0] != separator or separator == c" "):
            at += 1
        elif at[0] == 0xC2 and at[1] == 0xA0:
            at += 2
        else:
            return at


cdef inline const uint8_t *line_end(const uint8_t *at) noexcept nogil:
    while at[0] != c"\n":
        at += 1
    return at


cdef inline const uint8_t *read_digits(const uint8_t *at, Cell *cell) noexcept nogil:
    cdef uint64_t value = 0
    cell.start = at
    while is_digit(at[0]):
        value = 10 * value + (at[0] - c"0")
        at += 1
    cell.value, cell.digits_end = value, at
    return at


cdef inline void end_cell(const uint8_t *at, Cell *cell) noexcept nogil:
    while at > cell.digits_end:
        if is_blank((at - 1)[0]):
            at -= 1
        elif (at - 1)[0] == 0xA0 and at - 1 > cell.start and (at - 2)[0] == 0xC2:
            at -= 2
        else:
            break
    cell.end = at


cdef inline const uint8_t *bare_cell(const uint8_t *at, uint8_t separator, Cell *cell) noexcept nogil:
    at = read_digits(at, cell)
    if separator == c" ":
        while not ends_word(at[0]):
            at += 1
    else:
        while at[0] != separator and at[0] != c"\n":
            at += 1
    end_cell(at, cell)
    return at


cdef inline const uint8_t *quoted_cell(const uint8_t *at, Cell *cell) noexcept nogil:
    """Returns what follows the closing quote, or NULL. A cell with a doubled quote keeps its opening one."""
    cdef const uint8_t *opening = at
    cdef bint doubled = False
    at = read_digits(skip_blanks(at + 1, c" "), cell)
    while at[0] != c'"' or at[1] == c'"':
        if at[0] == c"\n":
            return NULL
        doubled |= at[0] == c'"'
        at += 1 + (at[0] == c'"')
    end_cell(at, cell)
    if doubled:
        cell.start = opening
    return at + 1


cdef inline bint is_canonical(const Cell *cell) noexcept nogil:
    """Whether the cell is a whole number without a sign or a leading zero."""
    return (
        cell.digits_end == cell.end
        and (c"1" <= cell.start[0] <= c"9" or (cell.start[0] == c"0" and cell.end - cell.start == 1))
    )


cdef inline bint is_word(const Cell *cell, const char *word, int64_t length) noexcept nogil:
    cdef int64_t index
    if cell.end - cell.start != length:
        return False
    for index in range(length):
        if cell.start[index] | 0x20 != word[index]:
            return False
    return True


cdef inline bint narrow_to_value(Cell *cell, const char *key, int64_t length) noexcept nogil:
    """Find `key` in a Python dictionary, as networkx writes it, and leave only its value in the cell."""
    cdef const uint8_t *at = cell.start
    cdef const uint8_t *end = cell.end
    while end - at >= length and memcmp(at, key, length) != 0:
        at += 1
    if end - at < length:
        return False
    cell.start = cell.end = at + length
    while cell.end < end and cell.end[0] not in b",)}":
        cell.end += 1
        if (cell.end - 1)[0] in b" (":  # As in np.float64(0.5).
            cell.start = cell.end
    return True


cdef inline bint may_be_thousands(const Cell *cell, uint8_t mark) noexcept nogil:
    return (
        5 <= cell.end - cell.start <= 7
        and cell.digits_end == cell.end - 4
        and (cell.end - 4)[0] == mark
        and cell.start[0] != c"0"
        and is_digit((cell.end - 3)[0]) and is_digit((cell.end - 2)[0])
    )


cdef inline double weight_in(const Cell *cell) noexcept nogil:
    """The correctly rounded number, with a decimal point or comma. Negative if the cell holds no weight."""
    cdef char digits[LONGEST_NUMBER + 24]
    cdef const uint8_t *at = cell.start
    cdef uint64_t mantissa = 0
    cdef int64_t count = 0, point = -1, power = 0, sign = 1
    cdef double number = 1
    if not 0 < cell.end - at <= LONGEST_NUMBER:
        return -1
    at += at[0] in b"+-"
    while at < cell.end and (is_digit(at[0]) or (point < 0 and at[0] in b".,")):
        if is_digit(at[0]):
            digits[count], mantissa = at[0], 10 * mantissa + (at[0] - c"0")
            count += 1
        else:
            point = count
        at += 1
    if cell.end - at > 1 and at[0] in b"eE":
        sign = -1 if at[1] == c"-" else 1
        at += 1 + (at[1] in b"+-" and cell.end - at > 2)
        while at < cell.end and is_digit(at[0]):
            power = min(10 * power + (at[0] - c"0"), 100000)
            at += 1
    if at != cell.end or count == 0:
        return -1
    power = sign * power - (count - point if point >= 0 else 0)
    if count <= 19 and mantissa < 1ULL << 53 and -22 <= power <= 22:
        # Both numbers are exact, so their product or quotient is rounded only once.
        for _ in range(power if power > 0 else -power):
            number *= 10
        number = <int64_t>mantissa * number if power > 0 else <int64_t>mantissa / number
    else:
        snprintf(digits + count, 24, "e%d", <int>power)  # Without a point, the locale has no say.
        number = strtod(digits, NULL)
    return -1 if number == INFINITY or (number > 0 and cell.start[0] == c"-") else number
