"""Matrix Market files. Entry (u, v) is how much u sways v, and voters are numbered from 1."""

import re
from array import array
from dataclasses import dataclass

import numpy as np

from ltrc.io.files.numerals import COUNT, NUMBER
from ltrc.io.files.source import Source
from ltrc.io.networks.reading import (
    ReadOptions,
    check_claimed_rows,
    check_claimed_voters,
    read_weight,
    without_zeros,
)
from ltrc.io.networks.tables.edge_rows import ABSENT, RowLayout, read_rows
from ltrc.model.labels import Labels
from ltrc.model.listing import Listing

_BANNER = re.compile(
    r"%+ ?MatrixMarket\s+matrix\s+(coordinate|array)\s+(pattern|real|double|(?:unsigned-)?integer)"
    r"(?:\s+(general|symmetric|asymmetric|unsymmetric))?\s*",
    re.IGNORECASE,
)


@dataclass(frozen=True)
class _Header:
    """`line` is the one that gives the sizes."""

    dense: bool
    valued: bool
    symmetric: bool
    line: int
    voters: int
    entries: int


def read_matrix_market(source: Source, options: ReadOptions) -> Listing:
    header = _header(source)
    listing = _dense(source, options, header) if header.dense else _sparse(source, options, header)
    listing.mutual = header.symmetric
    return listing


def _header(source: Source) -> _Header:
    lines = ((number, line.strip()) for number, line in enumerate(source.head_lines(), 1) if line.strip())
    line, text = next((numbered for numbered in lines if "matrixmarket" in numbered[1].lower()), (1, ""))
    if not (banner := _BANNER.fullmatch(text)):
        raise source.error(
            line,
            "expected '%%MatrixMarket matrix', coordinate or array, pattern, integer or real, and general "
            "or symmetric. Other kinds of matrix hold no weights of influence.",
        )
    dense, comment = banner[1].lower() == "array", (line, [""])
    cells: list[str] = []
    for line, text in lines:
        if not text.startswith("%"):
            cells = text.split()
            break
        comment = line, text.lstrip("%").split()
    if not dense and not _is_square(cells, 3) and _is_square(comment[1], 3):
        line, cells = comment  # As the Network Repository sometimes writes it.
    if len(cells) != 3 - dense or not all(map(COUNT.fullmatch, cells)):
        sizes = "rows and columns" if dense else "rows, columns and entries"
        raise source.error(line, f"expected the numbers of {sizes}. The file is cut off, or lacks that line.")
    voters, symmetric = int(cells[0]), (banner[3] or "").lower() == "symmetric"
    check_claimed_voters(source, line, voters)
    if voters != int(cells[1]):
        problem = f"the matrix is {voters:,} by {int(cells[1]):,}. Give a square one, with a row per voter."
        raise source.error(line, problem)
    entries = int(cells[2]) if not dense else voters * (voters + 1) // 2 if symmetric else voters * voters
    return _Header(dense, banner[2].lower() != "pattern", symmetric, line, voters, entries)


def _is_square(cells: list[str], count: int) -> bool:
    return len(cells) == count and all(map(COUNT.fullmatch, cells)) and cells[0] == cells[1]


def _sparse(source: Source, options: ReadOptions, header: _Header) -> Listing:
    layout = RowLayout(
        header.line + 1, weight=2 if header.valued else ABSENT, most=3, last_voter=header.voters
    )
    layout.values = "weights" if options.weighted else "presence"
    first = next(filter(None, map(str.split, source.head_lines()[header.line :])), [])
    if len(first) == 3 and all(map(NUMBER.fullmatch, first)) and options.weighted and not header.valued:
        source.notices.append("Ignored the entries' values, as the banner says 'pattern'.")
    listing = read_rows(source, options, layout)
    check_claimed_rows(source, header.line, header.entries, len(listing.sources))
    check_claimed_voters(source, header.line, header.voters, len(listing.labels))
    listing = without_zeros(source, listing, options.weighted, "entry")
    return listing.among_numbers(np.arange(1, header.voters + 1))


def _dense(source: Source, options: ReadOptions, header: _Header) -> Listing:
    """The entries run down each column, and from the diagonal if the matrix is symmetric."""
    rows, columns, weights = array("i"), array("i"), array("d")
    row = column = found = 0
    for line, text in source.lines():
        for cell in text.partition("%")[0].split() if line > header.line else ():
            if found == header.entries:
                raise source.error(line, f"the matrix has more than its {found:,} entries. Remove the rest.")
            signed = not options.weighted and NUMBER.fullmatch(cell)
            if weight := read_weight(source, line, cell.lstrip("-") if signed else cell):
                rows.append(row)
                columns.append(column)
                weights.append(weight)
            found, row = found + 1, row + 1
            if row == header.voters:
                column += 1
                row = column if header.symmetric else 0
    check_claimed_rows(source, header.line, header.entries, found)
    labels = Labels(numbers=np.arange(1, header.voters + 1))
    return Listing(
        source.name, labels, np.array(rows, np.int32), np.array(columns, np.int32), np.array(weights)
    )
