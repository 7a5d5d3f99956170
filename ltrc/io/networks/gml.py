"""GML, as Newman's collection, networkx, igraph, yEd and Gephi write it.

networkx's reader is not used: it refuses repeated edges and Gephi's unquoted ids.
"""

import re
from collections.abc import Iterator

from ltrc.io.files.source import Source, clean
from ltrc.io.networks.declared import Declarations
from ltrc.io.networks.reading import ReadOptions
from ltrc.model.limits import DEEPEST_NESTING, LONGEST_LINE
from ltrc.model.listing import Listing
from ltrc.text import quoted

_GAP = r"(?:\s++|\#[^\n]*+\n)*+"
_KEY = r"([^\s\[\]\"\#]++)"
# An item is a key with "[", with a string or with a bare value, or it is "]".
# Some writers escape a quote with a backslash. networkx does not, and its strings may end in one.
_AFTER_STRING = r'[ \t]*+[\n\]]|[ \t]++\w++[ \t]++(?:"[^\s\]]|\[|NP\.|[-\d.]++[\s\]])'
_STRING = rf'"((?:\\"(?!{_AFTER_STRING})|[^"])*+)"'
_ITEM = re.compile(rf'{_GAP}(?:{_KEY}{_GAP}(?:(\[)|{_STRING}|([^\s\[\]"]++))|\])')
# Gephi writes an item per line, and neither quotes ids nor escapes quotes.
_GEPHI_STRING = r'"([^\n]*|[^"]*+)"(?=[ \t]*+\n)'
_GEPHI_ITEM = re.compile(rf'{_GAP}(?:{_KEY}\s*+(?:(\[)(?=\s)|{_GEPHI_STRING}|(?!"[^"]*+\Z)([^\n]++))|\])')
_BY_GEPHI = re.compile(r'^\s*+Creator "Gephi"\s*$', re.MULTILINE | re.IGNORECASE)
# Most of a large file is such edges, and taking each whole is three times as fast.
_PLAIN_EDGE = re.compile(
    r"\s*+(edge)\s*+\[\s*+source\s++(\d++)\s++target\s++(\d++)(?:\s++(value|weight)\s++([\d.]++))?\s*+\]"
)
_ENTITY = re.compile(r"&(?:#[0-9]{1,7}|#[xX][0-9a-fA-F]{1,6}|\w{1,30});")
_NUMPY = re.compile(r"(?:np|numpy)\.(?:float|u?int)\d*\(([^()]+)\)", re.IGNORECASE)
_TRUTH = {"0": False, "1": True, "false": False, "true": True}
_IDENTIFYING = {("node", "id"), ("edge", "source"), ("edge", "target")}
_ITEMS_BETWEEN_CHECKS = 1 << 14


def read_gml(source: Source, options: ReadOptions) -> Listing:
    return _Reader(source, options).read()


class _Reader:
    def __init__(self, source: Source, options: ReadOptions) -> None:
        self._source = source
        self._declared = Declarations(source, options)
        self._path: list[tuple[str, int]] = []  # The open lists, and the lines where they start.
        self._values: dict[str, str] = {}
        self._has_graph = False
        self._directed: bool | None = None

    def read(self) -> Listing:
        for line, item in self._items():
            if item.re is _PLAIN_EDGE:
                values = {item[4]: item[5]} if item[4] else {}
                self._declared.add_link(line, item[2], item[3], None, values)
                continue
            key, opening, string, bare = item.groups()
            if key is None:
                self._close(line)
            elif opening:
                self._open(line, key.lower())
            else:
                value = bare.strip() if bare else _unescaped(string)
                number = _NUMPY.fullmatch(value) if value.endswith(")") else None
                self._assign(line, key.lower(), number[1] if number else value)
        if self._path:
            kind, opened = self._path[-1]
            raise self._source.error(
                self._source.last_line,
                f"the file ends inside the {quoted(kind)} from line {opened}. It is cut off, or lacks a ].",
            )
        if not self._has_graph:
            raise self._source.error(1, "there is no 'graph [', so this is not GML. Check `format`.")
        if self._directed is None:
            self._source.notices.append("The file does not say 'directed 1', which in GML means undirected.")
        return self._declared.listing(bool(self._directed))

    def _in_graph(self) -> bool:
        return len(self._path) == 1 and self._path[0][0] == "graph"

    def _open(self, line: int, key: str) -> None:
        path, problem = self._path, ""
        if len(path) >= DEEPEST_NESTING:
            problem = f"lists nest deeper than the limit of {DEEPEST_NESTING}. Close some."
        elif key in ("node", "edge") and not path:
            problem = f"this {key} is outside the graph. Remove the extra ] before it."
        elif key in ("node", "edge") and path[-1][0] in ("node", "edge"):
            problem = f"the {path[-1][0]} from line {path[-1][1]} is not closed. Add a ]."
        elif key == "graph" and not path:
            problem = "a second graph starts here. Keep one graph per file." if self._has_graph else ""
            self._has_graph = True
        if problem:
            raise self._source.error(line, problem)
        if len(path) == 1:
            self._values = {}
        path.append((key, line))

    def _assign(self, line: int, key: str, value: str) -> None:
        if len(self._path) == 2:
            if key in self._values and (self._path[1][0], key) in _IDENTIFYING:
                raise self._source.error(line, f"the {self._path[1][0]} has a second {key}. Keep one.")
            self._values[key] = value
        elif key == "directed" and self._in_graph():
            self._directed = self._truth(line, value)
        elif key in ("node", "edge", "source", "target") and self._in_graph() and value.isdigit():
            raise self._source.error(
                line, f"this {key} stands outside a node or an edge. Check the brackets."
            )

    def _close(self, line: int) -> None:
        if not self._path:
            raise self._source.error(line, "this ] closes nothing. Remove it.")
        (kind, opened), values = self._path.pop(), self._values
        if kind == "node" and self._in_graph():
            self._declared.add_node(opened, values.pop("id", None), values)
        elif kind == "edge" and self._in_graph():
            tail, head = values.pop("source", None), values.pop("target", None)
            directed = self._truth(opened, values.pop("directed")) if "directed" in values else None
            self._declared.add_link(opened, tail, head, directed, values)

    def _truth(self, line: int, text: str) -> bool:
        if text.lower() not in _TRUTH:
            raise self._source.error(line, f"directed must be 0 or 1, not {quoted(text)}. Correct it.")
        return _TRUTH[text.lower()]

    def _items(self) -> Iterator[tuple[int, re.Match[str]]]:
        """Each item, with the line of its key."""
        source = self._source
        match = (_GEPHI_ITEM if _BY_GEPHI.search(source.head[:500]) else _ITEM).match
        text, position, counted_to, line, items = "", 0, 0, 1, 0
        chunks, final = source.chunks(), False
        while not final:
            chunk = next(chunks, None)
            final = chunk is None
            line += text.count("\n", counted_to, position)
            text, position, counted_to = text[position:] + (chunk or b"\n").decode(), 0, 0
            # An item that touches the end of the text may go on in the next chunk.
            while (
                item := (self._in_graph() and _PLAIN_EDGE.match(text, position)) or match(text, position)
            ) and (final or item.end() < len(text) - 1):
                position, items = item.end(), items + 1
                start = item.start(1) if item.lastindex else position
                line, counted_to = line + text.count("\n", counted_to, start), start
                if not items % _ITEMS_BETWEEN_CHECKS:
                    source.reporter.check()
                yield line, item
            if final or len(text) - position > LONGEST_LINE:
                gap = re.compile(_GAP).match(text, position)
                position = gap.end() if gap else position
                rest = text[position:]
                if clean(rest) and (final or len(rest) > LONGEST_LINE):
                    limit = "" if final else f" of at most {LONGEST_LINE:,} bytes"
                    raise source.error(
                        line + text.count("\n", counted_to, position),
                        f"expected a key and a value{limit}, but found "
                        f"{quoted(rest[:100].splitlines()[0])}. The file is cut off, or lacks a quote.",
                    )


def _unescaped(string: str) -> str:
    if "&" not in string:
        return string
    import html

    return _ENTITY.sub(lambda entity: html.unescape(entity[0]), string)
