"""The rows of a CSV table: one by one while its layout is unknown, then in batches."""

import csv
import re
from collections import deque
from collections.abc import Iterable, Iterator, Sequence
from itertools import chain, islice

from ltrc.io.files.cells import SPACE, declared_separator, split_cells, trimmed
from ltrc.io.files.source import Source

_CELLS_AT_ONCE = 1 << 16
_BYTES_AT_ONCE = 1 << 17
_MARK = re.compile(r" ?([>=]) ?")
_PLAIN = re.compile(r"[^>=]*+")

Row = tuple[int, list[str]]
Batch = tuple[Sequence[int], list[str]]  # The rows' lines, and their cells one after another.


class TableRows(Iterator[Row]):
    """`short` collects the lines of the rows that `batches` had to pad."""

    def __init__(self, source: Source, separator: str) -> None:
        self.short: list[int] = []
        self._source, self._separator = source, separator
        self._blocks = self._small_blocks()
        self._waiting: deque[str] = deque()
        self._line = 1
        self._exhausted = False
        self._reader = csv.reader(self._lines(), delimiter=separator, skipinitialspace=True)

    def _small_blocks(self) -> Iterator[str]:
        for _, block in self._source.blocks():
            start = 0
            while start < len(block):
                end = block.find(b"\n", start + _BYTES_AT_ONCE) + 1 or len(block)
                self._source.reporter.check()
                yield block[start:end].decode()
                start = end

    def _take_line(self) -> str | None:
        if not self._waiting:
            self._waiting += next(self._blocks, "").split("\n")[:-1]
        if not self._waiting:
            self._exhausted = True
            return None
        self._line += 1
        line = self._waiting.popleft()
        return "" if self._line == 2 and declared_separator(line) else line

    def _lines(self) -> Iterator[str]:
        return (f"{line}\n" for line in iter(self._take_line, None))

    def __next__(self) -> Row:
        start = self._line
        if self._separator == SPACE:
            if (line := self._take_line()) is None:
                raise StopIteration
            return start, split_cells(line if _PLAIN.fullmatch(line) else _MARK.sub(r"\1", line), SPACE)
        try:
            cells = next(self._reader)
            # The reader asks for a line beyond the last only while a quote is open.
            if not self._exhausted:
                return start, cells
        except csv.Error:
            pass
        raise self._source.error(start, "a quote is not closed, or a cell is far too long. Close the quote.")

    def batches(self, taken: Iterable[Row], width: int) -> Iterator[Batch]:
        """The rows already `taken` and all later ones, each with `width` cells."""
        yield from self._evened(iter(taken), width)
        while True:
            yield from self._evened(iter(lambda: next(self) if self._waiting else None, None), width)
            if not (block := next(self._blocks, "")):
                return
            if batch := self._plain(block, width):
                self._line += len(batch[0])
                yield batch
            elif rows := self._whole_rows(block):
                first, self._line = self._line, self._line + len(rows)
                if set(map(len, rows)) == {width}:
                    yield range(first, self._line), list(chain.from_iterable(rows))
                else:
                    yield from self._evened(enumerate(rows, first), width)
            else:
                self._waiting += block.split("\n")[:-1]

    def _plain(self, block: str, width: int) -> Batch | None:
        """A short cut for lines without quotes that all have the same number of cells."""
        mark, rows = self._separator, block.count("\n")
        if mark == SPACE or '"' in block:
            return None
        cells = block.replace("\n", f"{mark}\n{mark}").split(mark)[:-1]
        if len(cells) != rows * (width + 1) or cells[width :: width + 1].count("\n") != rows:
            return None
        del cells[width :: width + 1]
        return range(self._line, self._line + rows), cells

    def _whole_rows(self, block: str) -> list[list[str]] | None:
        """A short cut for quotes that all close in their own line."""
        if self._separator == SPACE:
            return None
        lines = block.split("\n")  # The empty one at the end would be swallowed by an open quote.
        try:
            rows = list(csv.reader(lines, delimiter=self._separator, skipinitialspace=True))
        except csv.Error:
            return None
        return rows[:-1] if len(rows) == len(lines) else None

    def _evened(self, rows: Iterator[Row], width: int) -> Iterator[Batch]:
        while chunk := list(islice(rows, _CELLS_AT_ONCE // width + 1)):
            lines, flat = [], []
            for line, cells in chunk:
                if len(cells) != width:
                    filled = len(trimmed(cells))
                    if filled > width:
                        problem = f"the row has more cells than the header's {width}."
                        raise self._source.error(line, f"{problem} Quote any name with a separator.")
                    if not filled or (cells[0].startswith("#") and len(cells) == 1):
                        continue
                    if len(cells) < width:
                        self.short.append(line)
                    cells = (cells + [""] * width)[:width]
                lines.append(line)
                flat += cells
            if lines:
                yield lines, flat
