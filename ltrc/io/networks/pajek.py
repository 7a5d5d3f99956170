"""Pajek's .net files, and the first network of a project file, whose partitions become node attributes.

networkx's reader is not used: it loses links when a file has several sections or no vertex lines.
"""

import re
from array import array

import numpy as np

from ltrc.io.files.numerals import COUNT, NUMBER
from ltrc.io.files.source import Source, clean
from ltrc.io.networks.declared import choose_names
from ltrc.io.networks.reading import ReadOptions, check_claimed_voters, read_weight
from ltrc.model.labels import Labels
from ltrc.model.limits import MOST_ATTRIBUTES
from ltrc.model.listing import Listing, fill_weights
from ltrc.text import quoted

_SECTION = re.compile(r"\*\s*(\w*)\s*(.*)")
_VERTEX = re.compile(r'(\S++)\s*(?:"(.*?)"(?!\S)|([^\s"]\S*)|$)')
_LINK_SECTIONS = ("arcs", "edges", "arcslist", "edgeslist", "matrix")
_VALUE_SECTIONS = ("partition", "vector")
_IGNORED_SECTIONS = ("permutation", "cluster", "hierarchy", "events", "description")
_MOST_UNLABELLED = 100_000  # Beside labelled vertices, each would cost a text that the file does not hold.
# These may follow a link's ends in place of a weight, and say how to draw it.
_DRAWING = re.compile(r"[wcpsal]|ap|l[prc]|lphi|la|fos|font|[hak][12]|\[.*", re.IGNORECASE)


def read_pajek(source: Source, options: ReadOptions) -> Listing:
    return _Reader(source, options).read()


class _Reader:
    def __init__(self, source: Source, options: ReadOptions) -> None:
        self._source, self._options = source, options
        self._section = ""
        self._size = self._size_line = self._first_mode = 0
        self._first_number = 1
        self._labels: dict[int, str] = {}
        self._attributes: dict[str, list[str]] = {}
        self._values: list[str] = []
        self._cells = 0  # Of the current matrix.
        self._has_links = False
        self._ends, self._weights, self._mutual = array("i"), array("d"), array("b")

    def read(self) -> Listing:
        for line, raw in self._source.lines():
            text = clean(raw)
            if not text or text.startswith(("%", "#")):
                continue
            if section := _SECTION.match(text):
                self._end_section(line)
                if section[1].lower() == "network" and self._has_links:
                    self._source.notices.append(
                        f"Read only the first network; another starts in line {line}."
                    )
                    break
                self._start_section(line, section[1].lower(), section[2])
            elif self._section == "vertices":
                self._add_vertex(line, text)
            elif self._section == "matrix":
                self._add_cells(line, text.split())
            elif self._section in _LINK_SECTIONS:
                self._add_links(line, text.split())
            elif self._section in _VALUE_SECTIONS:
                self._values += text.split()
        self._end_section(self._source.last_line)
        if not self._has_links:
            problem = "the file ends before any *Arcs or *Edges. It is cut off, or not in Pajek's format."
            raise self._source.error(self._source.last_line, problem)
        return self._listing()

    def _start_section(self, line: int, name: str, rest: str) -> None:
        if name == "vertices" and self._section in (*_VALUE_SECTIONS, *_IGNORED_SECTIONS[:-1]):
            return
        if name in ("network", "vertices") and self._size_line:
            raise self._source.error(line, "a second network starts here. Keep one network per file.")
        if name == "vertices":
            counts = rest.partition("%")[0].split()[:2]
            if not counts or not all(map(COUNT.fullmatch, counts)) or int(counts[-1]) > int(counts[0]):
                raise self._source.error(line, "expected the number of vertices, as in '*Vertices 12'.")
            check_claimed_voters(self._source, line, int(counts[0]))
            self._size, self._size_line, self._first_mode = int(counts[0]), line, int([*counts, "0"][1])
        elif name in _LINK_SECTIONS:
            if not self._size_line:
                raise self._source.error(line, "links come before *Vertices. Put that line first.")
            self._has_links, self._cells = True, 0
        elif name in _VALUE_SECTIONS:
            self._values = []
            if len(self._attributes) < MOST_ATTRIBUTES:
                self._attributes[re.sub(r"\.(clu|vec)$", "", rest.strip('"')) or name] = self._values
        elif name not in ("network", *_IGNORED_SECTIONS):
            raise self._source.error(line, f"{quoted('*' + name)} is no section of Pajek's. Correct it.")
        self._section = name

    def _end_section(self, line: int) -> None:
        rows, columns = self._shape()
        if self._section == "matrix" and self._cells != rows * columns:
            problem = f"the matrix ends after {self._cells:,} of its {rows * columns:,} entries. Complete it."
            raise self._source.error(line, problem)

    def _shape(self) -> tuple[int, int]:
        """A two-mode network's matrix leads from the vertices of the first mode to those of the second."""
        return self._first_mode or self._size, self._size - self._first_mode

    def _vertex(self, line: int, text: str) -> int:
        first, last = self._first_number, self._first_number + self._size - 1
        if not COUNT.fullmatch(text) or not first <= int(text) <= last:
            problem = f"expected a vertex from {first} to {last:,}, not {quoted(text)}."
            raise self._source.error(line, f"{problem} Correct it, or the count in line {self._size_line}.")
        return int(text) - first

    def _add_vertex(self, line: int, text: str) -> None:
        if not (vertex := _VERTEX.match(text)):
            raise self._source.error(line, "the label's quote is not closed. Close it.")
        if vertex[1] == "0" and not self._labels:
            self._first_number = 0
        if (place := self._vertex(line, vertex[1])) in self._labels:
            raise self._source.error(line, f"vertex {vertex[1]} is listed twice. Is *Arcs or *Edges missing?")
        self._labels[place] = vertex[2] or vertex[3] or ""

    def _add_links(self, line: int, cells: list[str]) -> None:
        cells = cells[cells[0].endswith(":") :]  # The number of a relation.
        listed = self._section.endswith("list")
        if len(cells) < 2 - listed:
            raise self._source.error(line, "expected a source and a target. Complete the row or remove it.")
        weight = np.nan
        if not listed and cells[2:] and self._options.weighted and not _DRAWING.fullmatch(cells[2]):
            weight = read_weight(self._source, line, cells[2])
        tail = self._vertex(line, cells[0])
        for head in cells[1:] if listed else cells[1:2]:
            self._add(tail, self._vertex(line, head), weight)

    def _add_cells(self, line: int, cells: list[str]) -> None:
        rows, columns = self._shape()
        if self._cells + len(cells) > rows * columns:
            raise self._source.error(line, f"the matrix has more than {rows:,} by {columns:,} entries.")
        for index, cell in enumerate(cells, self._cells):
            if not NUMBER.fullmatch(cell) or float(cell.replace(",", ".")):
                signed = NUMBER.fullmatch(cell) and not self._options.weighted
                weight = np.nan if signed else read_weight(self._source, line, cell)
                self._add(index // columns, self._first_mode + index % columns, weight)
        self._cells += len(cells)

    def _add(self, tail: int, head: int, weight: float) -> None:
        self._ends.extend((tail, head))
        self._weights.append(weight)
        two_mode_matrix = self._section == "matrix" and self._first_mode > 0
        self._mutual.append(self._section.startswith("edges") or two_mode_matrix)

    def _listing(self) -> Listing:
        source, first = self._source, self._first_number
        check_claimed_voters(source, self._size_line, self._size, len(self._labels) + len(self._ends))
        ends, weights = np.array(self._ends, np.int32), np.array(self._weights)
        listing = Listing(
            source.name,
            Labels(numbers=np.arange(first, first + self._size)),
            ends[0::2].copy(),
            ends[1::2].copy(),
            fill_weights(weights, np.isnan(weights), source.notices),
            np.array(self._mutual, np.bool_),
            {name: values for name, values in self._attributes.items() if len(values) == self._size},
            parallel=True,
        )
        if not any(self._labels.values()) and not self._options.label_attribute:
            return listing
        if self._size - len(self._labels) > _MOST_UNLABELLED:
            source.notices.append("Voters are named by their numbers, as too many have no label.")
            return listing
        ids = list(map(str, listing.labels))
        listing.attributes["label"] = [self._labels.get(place) or id for place, id in enumerate(ids)]
        return listing.named(choose_names(source, self._options, ids, listing.attributes))
