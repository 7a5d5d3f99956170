"""GraphML and GEXF, streamed through expat.

networkx's readers are not used: they expand entities, give no line numbers and refuse graph-tool's types.
"""

import math
from abc import ABC, abstractmethod
from contextlib import suppress
from dataclasses import dataclass, field
from datetime import UTC, datetime
from xml.parsers import expat

from ltrc.io.files.source import Source
from ltrc.io.networks.declared import Declarations
from ltrc.io.networks.reading import ReadOptions
from ltrc.model.limits import DEEPEST_NESTING, LONGEST_LINE
from ltrc.model.listing import Listing
from ltrc.text import quoted

_PIECE = 1 << 17
_DIRECTED = {"directed": True, "true": True, "1": True} | dict.fromkeys(
    ("undirected", "mutual", "false", "0"), False
)


def read_graphml(source: Source, options: ReadOptions) -> Listing:
    return _GraphML(source, options).read()


def read_gexf(source: Source, options: ReadOptions) -> Listing:
    return _Gexf(source, options).read()


@dataclass
class _Element:
    """A node or an edge whose end tag is still to come."""

    kind: str
    line: int
    tags: dict[str, str]
    values: dict[str, str] = field(default_factory=dict)
    times: dict[str, tuple[float, ...]] = field(default_factory=dict)  # Of the values that change.


class _Reader(ABC):
    """What both formats share: nodes and edges with attributes that are declared ahead and have defaults."""

    root: str
    default_direction: str
    own_direction: str

    def __init__(self, source: Source, options: ReadOptions) -> None:
        self.source = source
        self.path: list[str] = []
        self.elements: list[_Element] = []
        self.names: dict[tuple[str, str], str] = {}  # By the kind of element and the attribute's id.
        self.defaults: dict[str, dict[str, str]] = {"node": {}, "edge": {}}
        self.text: str | None = None  # Collected only where it is wanted.
        self._declared = Declarations(source, options)
        self._directions: list[bool | None] = []  # Of the open graphs.
        self._graphs: list[bool | None] = []
        self._blank_lines = 0
        self._parser = expat.ParserCreate("utf-8")

    @abstractmethod
    def start(self, name: str, tags: dict[str, str]) -> None: ...

    @abstractmethod
    def end(self, name: str, text: str) -> None: ...

    @property
    def line(self) -> int:
        return self._blank_lines + self._parser.CurrentLineNumber

    def read(self) -> Listing:
        parser, fed = self._parser, 0
        parser.StartElementHandler, parser.EndElementHandler = self._start, self._end
        parser.CharacterDataHandler, parser.buffer_text = self._characters, True
        parser.EntityDeclHandler = parser.SkippedEntityHandler = self._refuse_entity
        parser.AttlistDeclHandler = self._refuse_entity
        try:
            for chunk in self.source.chunks():
                if not fed:  # XML allows nothing before its declaration, but editors leave blank lines.
                    self._blank_lines += chunk.count(b"\n", 0, len(chunk) - len(chunk := chunk.lstrip()))
                for first in range(0, len(chunk), _PIECE):
                    self.source.reporter.check()
                    parser.Parse(piece := chunk[first : first + _PIECE], False)
                    fed += len(piece)
                    # Newer versions of expat wait until an unfinished tag has doubled in size.
                    if fed - parser.CurrentByteIndex > 2 * (LONGEST_LINE + _PIECE):
                        problem = f"a tag is longer than the limit of {LONGEST_LINE:,} bytes. Close it."
                        raise self.source.error(self.line, problem)
            parser.Parse(b"", True)
        except expat.ExpatError as error:
            raise self.source.error(
                min(self._blank_lines + error.lineno, self.source.last_line),
                f"the XML is cut off or malformed ({expat.ErrorString(error.code)}). Export it again.",
            ) from None
        if not self._graphs:
            raise self.source.error(self.source.last_line, "the file holds no <graph>. Export it again.")
        return self._declared.listing(self._graphs[0])

    def _refuse_entity(self, *_: object) -> None:
        problem = "XML entities and defaults are not expanded. Remove the DOCTYPE, and write the values out."
        raise self.source.error(self.line, problem)

    def _characters(self, text: str) -> None:
        if self.text is not None and len(self.text) < LONGEST_LINE:
            self.text += text

    def _start(self, qualified: str, tags: dict[str, str]) -> None:
        name = qualified.rpartition(":")[2]
        if not self.path and name != self.root:
            raise self.source.error(self.line, f"expected <{self.root}>, not {quoted(name)}. Check `format`.")
        if len(self.path) >= DEEPEST_NESTING:
            problem = f"elements nest deeper than the limit of {DEEPEST_NESTING}. Close some."
            raise self.source.error(self.line, problem)
        if "data" in self.path:  # Another program's own markup.
            self.start(name, tags)
        elif name in ("node", "edge"):
            if self.elements and self.elements[-1].kind == "node":
                self.source.note("Read nested nodes, and the nodes that hold them, as voters alike.")
            self.elements.append(_Element(name, self.line, tags))
        elif name == "graph":
            if self._graphs and not self._directions:
                raise self.source.error(self.line, "a second graph starts here. Keep one graph per file.")
            self._directions.append(self._direction(self.line, tags.get(self.default_direction)))
            self._graphs.append(self._directions[-1])
            self.start(name, tags)
        else:
            self.start(name, tags)
        self.path.append(name)

    def _end(self, _qualified: str) -> None:
        name = self.path.pop()
        if name not in ("node", "edge", "graph") or "data" in self.path:
            if self.text is not None and name in ("data", "default", "NodeLabel"):
                self.end(name, self.text.strip())
                self.text = None
        elif name == "graph":
            self._directions.pop()
        else:
            self._declare(self.elements.pop())

    def _declare(self, element: _Element) -> None:
        tags = element.tags
        values = self.defaults[element.kind] | element.values
        values.update(
            (name, tags[name]) for name in ("label", "weight") if name in tags and name not in element.times
        )
        if element.kind == "node":
            self._declared.add_node(element.line, tags.get("id"), values)
            return
        directed = self._direction(element.line, tags.get(self.own_direction))
        if directed is None and len(self._directions) > 1:
            directed = self._directions[-1]
        self._declared.add_link(element.line, tags.get("source"), tags.get("target"), directed, values)

    def _direction(self, line: int, text: str | None) -> bool | None:
        if text and text.strip().lower() not in _DIRECTED:
            raise self.source.error(line, f"{quoted(text)} is neither directed nor undirected. Correct it.")
        return _DIRECTED[text.strip().lower()] if text else None

    def assume(self, directed: bool) -> None:
        self._graphs[0] = directed


class _GraphML(_Reader):
    root, default_direction, own_direction = "graphml", "edgedefault", "directed"
    _key: tuple[list[str], str] = ([], "")  # The kinds that the current key is for, and its name.

    def start(self, name: str, tags: dict[str, str]) -> None:
        parent = self.path[-1] if self.path else ""
        if name == "key" and parent == self.root:
            kinds = [kind for kind in self.defaults if tags.get("for", "all") in (kind, "all")]
            self._key = kinds, "" if "yfiles.type" in tags else tags.get("attr.name", tags.get("id", ""))
            self.names.update({(kind, tags.get("id", "")): self._key[1] for kind in kinds})
        elif name == "data" and parent in self.defaults and self.path.count("data") == 0:
            self._key = [], self.names.get((parent, tags.get("key", "")), tags.get("key", ""))
            self.text = ""
        elif (name, parent) == ("default", "key") or name == "NodeLabel":
            self.text = ""
        elif name == "hyperedge":
            raise self.source.error(self.line, "a hyperedge does not say who sways whom. List it as edges.")

    def end(self, name: str, text: str) -> None:
        kinds, attribute = self._key
        if name == "default" and attribute:
            for kind in kinds:
                self.defaults[kind][attribute] = text
        elif name == "data" and attribute and self.elements:
            self.elements[-1].values[attribute] = text
        elif name == "NodeLabel" and text and self.elements:  # yEd's.
            self.elements[-1].values.setdefault("label", text)


class _Gexf(_Reader):
    root, default_direction, own_direction = "gexf", "defaultedgetype", "type"
    _kind = _title = ""

    def start(self, name: str, tags: dict[str, str]) -> None:
        if name == "graph" and "data" not in self.path:
            if not tags.get(self.default_direction):
                self.source.note("The file gives no defaultedgetype, which in GEXF means undirected.")
                self.assume(directed=False)
            if "dynamic" in (tags.get("mode"), tags.get("type")):
                self.source.note(
                    "The network changes over time. All its links count, each with its latest weight."
                )
        elif name == "attributes":
            self._kind = tags.get("class", "node")
        elif name == "attribute":
            self._title = self.names[self._kind, tags.get("id", "")] = tags.get("title", tags.get("id", ""))
        elif name == "default":
            self.text = ""
        elif name == "attvalue" and self.elements:
            element, key = self.elements[-1], tags.get("for", tags.get("id", ""))
            title = self.names.get((element.kind, key), key)
            title = "weight" if title.lower() == "weight" and element.kind == "edge" else title
            if (time := self._time(tags)) is not None:
                if time < element.times.get(title, time):
                    return
                element.times[title] = time
            element.values[title] = tags.get("value", "")

    def _time(self, tags: dict[str, str]) -> tuple[float, float] | None:
        """When a value ends and starts, so that the latest is the largest."""
        start, end = (
            tags.get("timestamp") or tags.get(side) or tags.get(f"{side}open") for side in ("start", "end")
        )
        if not start and not end:
            return None
        return self._moment(end) if end else math.inf, self._moment(start) if start else -math.inf

    def _moment(self, text: str) -> float:
        with suppress(ValueError):
            return float(text)
        with suppress(ValueError, OverflowError):
            moment = datetime.fromisoformat(text.strip())
            return moment.replace(tzinfo=moment.tzinfo or UTC).timestamp()
        raise self.source.error(self.line, f"the time {quoted(text)} is no number or ISO date. Correct it.")

    def end(self, name: str, text: str) -> None:
        if name == "default" and self._kind in self.defaults:
            self.defaults[self._kind][self._title] = text
