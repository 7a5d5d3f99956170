"""Feeds the rows of an edge list to the compiled parser, and puts its faults into words."""

import re
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from ltrc.errors import InputError
from ltrc.io.files.cells import SPACE, split_cells
from ltrc.io.files.source import Source, clean
from ltrc.io.networks.reading import ReadOptions, bad_weight
from ltrc.kernels.edges import RowParser
from ltrc.model.labels import Labels
from ltrc.model.limits import LONGEST_LINE, MOST_ARCS
from ltrc.model.listing import Listing, fill_weights
from ltrc.text import counted, quoted

ABSENT = -1
ANY_WIDTH = LONGEST_LINE

_Blocks = Iterator[tuple[int, bytes]]


@dataclass
class RowLayout:
    """Links start in `first_line`, and columns count from 0. `RowParser` explains the other fields."""

    first_line: int
    separator: str = SPACE
    source: int = 0
    target: int = 1
    weight: int = ABSENT
    kind: int = ABSENT
    fewest: int = 2
    most: int = ANY_WIDTH
    thousands: str = "\0"
    key: str = ""
    hashtags: bool = False
    last_voter: int = ABSENT
    values: str = "weights"
    header: str = ""  # Files that were joined repeat it.
    advice: str = "Correct the row."


def read_rows(source: Source, options: ReadOptions, layout: RowLayout) -> Listing:
    columns = layout.source, layout.target, layout.weight, layout.kind
    key = f"{layout.key!r}:".encode() if layout.key else b""
    parser = RowParser(
        options.team,
        layout.separator,
        columns,
        layout.fewest,
        layout.most,
        layout.thousands,
        key,
        layout.hashtags,
        layout.last_voter,
        values=layout.values,
    )
    blocks = _blocks_from(source, layout)
    while numbered := next(blocks, None):
        line, block = numbered
        if fault := parser.parse(block):
            line, block = line + block.count(b"\n", 0, fault[1]), block[fault[1] :]
            if fault[0] != "open quote" or layout.separator == SPACE:
                raise _error(source, layout, fault[0], line, block)
            block = _unfolded(source, block, blocks, layout.separator)
            if fault := parser.parse(block):
                line += block.count(b"\n", 0, fault[1])
                raise _error(source, layout, fault[0], line, block[fault[1] :])
        if parser.rows > MOST_ARCS:
            raise source.error(line, f"there are more links than the limit of {MOST_ARCS:,}. Use fewer.")
    if parser.marked:
        source.notices.append(
            f"Skipped {counted(parser.marked, 'line')} with # or % right before a word, as comments. "
            "A label that starts so needs double quotes."
        )
    sources, targets, weights, mutual, numbers, texts = parser.finish()
    if weights is not None and layout.key:
        weights = fill_weights(weights, np.isnan(weights), source.notices)
    listing = Listing(source.name, Labels(), sources, targets, weights, mutual)
    return _labelled(source, listing, numbers, texts.decode())


def _blocks_from(source: Source, layout: RowLayout) -> _Blocks:
    header = f"\n{layout.header}\n".encode()
    for line, block in source.blocks():
        if line < layout.first_line:
            *skipped, block = block.split(b"\n", layout.first_line - line)
            line += len(skipped)
        if layout.header and (header in block or block.startswith(header[1:])):
            block = (b"\n" + block).replace(header, b"\n\n")[1:]
            source.notices += {"Skipped the header where it is repeated."} - {*source.notices}
        yield line, block


def _unfolded(source: Source, block: bytes, later: _Blocks, separator: str) -> bytes:
    """The block with each row on one line, and the line ends from within its quotes after it."""
    mark = re.escape(separator.encode())
    cell = rb'(?: *+"(?:[^"]|"")*+"|(?! *+"))[^%s\n]*+' % mark
    match = re.compile(rb"[#%%][^\n]*+\n|%s(?:%s%s)*+\n" % (cell, mark, cell)).match
    rows: list[bytes] = []
    start = 0
    while start < len(block):
        if row := match(block, start):
            breaks = row[0].count(b"\n")
            rows.append(row[0].replace(b"\n", b" ") + b"\n" * breaks)
            start = row.end()
        elif len(block) - start <= LONGEST_LINE and (following := next(later, None)):
            block, start = block[start:] + following[1], 0
        else:
            return b"".join(rows) + block[start:]
        if start and len(rows) % (1 << 14) == 0:
            source.reporter.check()
    return b"".join(rows)


def _error(source: Source, layout: RowLayout, fault: str, line: int, block: bytes) -> InputError:
    text = block.partition(b"\n")[0].decode().strip()
    cells = split_cells(text, layout.separator)
    weight, kind = ("".join(cells[column : column + 1]) for column in (layout.weight, layout.kind))
    if fault == "weight" and line == 1 and weight[:1].isalpha():
        problem = (
            f"the weight {quoted(weight)} is no number. Correct it, or, if this line is a header or that "
            "column holds no weights, name the source and the target with `columns`."
        )
        return source.error(line, problem, "weights")
    if fault == "weight":
        return bad_weight(source, line, weight)
    if fault == "width" and len(cells) > 1:
        expected = layout.most if len(cells) > layout.most else layout.fewest
        problem = f"{quoted(text)} has {len(cells):,} cells, not {expected:,}. {layout.advice}"
    elif fault == "thousands":
        problem = (
            f"the weight {quoted(weight)} may have decimals or a thousands separator. "
            f"Write {weight.replace(layout.thousands, '')} or {weight}0."
        )
    elif fault == "range":
        problem = f"expected two voters from 1 to {layout.last_voter:,}, not {quoted(text)}. Correct the row."
    elif fault == "kind":
        problem = f"the type must be Directed or Undirected, not {quoted(kind)}. Correct it."
    elif "quote" in fault:
        problem = (
            f'a quote is not closed at the end of its cell in {quoted(text)}. Close it, or write "" for ".'
        )
    else:
        remedy = ", or put a # before it if it is a title" if line == layout.first_line else " or remove it"
        remedy += ". A voter without links goes in `nodes`" * (len(cells) == 1 and line > layout.first_line)
        problem = f"expected a source and a target, not {quoted(text)}. Complete the row{remedy}."
    return source.error(line, problem)


def _labelled(source: Source, listing: Listing, numbers: NDArray[np.int64], texts: str) -> Listing:
    raw = cleaned = texts.split("\n")[:-1]
    if not texts.isascii() or '"' in texts:
        cleaned = [clean(text[1:].replace('""', '"') if text.startswith('"') else text) for text in raw]
    source.reporter.check()
    if cleaned == raw:
        listing.labels = Labels(raw, numbers)
        return listing
    if "" in cleaned:
        problem = f"the label {quoted(raw[cleaned.index('')])} is invisible. Give the voter a name."
        raise source.error(None, problem)
    return listing.relabelled(*Labels.of_text([*map(str, numbers.tolist()), *cleaned]))
