"""Finds the cells of an edge list's row that play a role."""

from libc.stdint cimport int64_t, uint8_t

from ltrc.kernels.cells cimport (
    Cell,
    bare_cell,
    end_cell,
    ends_word,
    line_end,
    quoted_cell,
    read_digits,
    skip_blanks,
)

cdef enum:
    SOURCE, TARGET, WEIGHT, KIND, ROLES

cdef enum:
    FINE, OPEN_QUOTE, AFTER_QUOTE, WIDTH, NO_LABEL, BAD_WEIGHT, THOUSANDS, BAD_KIND, OUT_OF_RANGE

cdef enum:
    WEIGHTS, PRESENCE, FLAGS, CHANGES  # What the weight's cell holds. RowParser explains them.


cdef struct Layout:
    uint8_t separator
    uint8_t thousands
    uint8_t values
    bint hashtags
    bint plain  # Whether a row may be a source, a target and nothing else.
    int64_t columns[ROLES]  # -1 for a role that has none.
    int64_t fewest
    int64_t most
    int64_t last_voter  # Unless it is negative, labels must be numbers from 1 to this.
    const char *key
    int64_t key_length


cdef inline int split_row(
    const Layout *layout, const uint8_t **cursor, Cell *cells, int64_t *width
) noexcept nogil:
    """Fill in the cell of each role, count the cells up to the last that is not empty, and pass the line."""
    cdef const uint8_t *at = cursor[0]
    cdef uint8_t separator = layout.separator
    cdef int64_t role, column = 0
    cdef Cell spare
    cdef Cell *cell
    for role in range(ROLES):
        cells[role].start = cells[role].end = cells[role].digits_end = at
    while at[0] != c"\n":
        cell = &spare
        for role in range(ROLES):
            if layout.columns[role] == column:
                cell = cells + role
        if at[0] == c'"':
            at = quoted_cell(at, cell)
            if at == NULL:
                return OPEN_QUOTE
            if separator == c" " and not ends_word(at[0]):
                return AFTER_QUOTE
            at = skip_blanks(at, separator)
            if separator != c" " and at[0] != separator and at[0] != c"\n":
                return AFTER_QUOTE
        elif column >= 2 and at[0] == c"{" and (separator == c" " or layout.key_length):
            at = line_end(read_digits(at, cell))
            end_cell(at, cell)
        elif column >= 2 and at[0] in b"#%" and separator == c" ":
            at = line_end(at)
            break
        else:
            at = bare_cell(at, separator, cell)
        column += 1
        if cell.end > cell.start:
            width[0] = column
        at = skip_blanks(at + (at[0] == separator), separator)
    cursor[0] = at + 1
    return FINE
