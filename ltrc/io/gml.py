"""GML, as Newman's collection, networkx, igraph, yEd and Gephi write it.

networkx's reader is not used: it refuses repeated edges and Gephi's unquoted ids.
"""

import re
from collections.abc import Iterator

from ltrc.io.declared import Declarations
from ltrc.io.request import Request
from ltrc.io.source import Source, clean
from ltrc.model.limits import DEEPEST_NESTING, LONGEST_LINE
from ltrc.model.listing import Listing
from ltrc.text import quoted

_GAP = r"(?:\s++|\#[^\n]*+\n)*+"
_KEY = r"([^\s\[\]\"\#]++)"
# An item is a key with "[", with a string or with a bare value, or it is "]".
_ITEM = re.compile(rf'{_GAP}(?:{_KEY}{_GAP}(?:(\[)|"((?:\\"(?![ \t]*[\n\]])|[^"])*+)"|([^\s\[\]"]++))|(\]))')
# Gephi writes an item per line, and neither quotes ids nor escapes quotes.
_GEPHI_ITEM = re.compile(rf'{_GAP}(?:{_KEY}\s*+(?:(\[)(?=\s)|"((?s:.*?))"(?=[ \t]*\n)|([^\n]++))|(\]))')
_BY_GEPHI = re.compile(r'^\s*Creator "Gephi"\s*$', re.MULTILINE | re.IGNORECASE)
_ENTITY = re.compile(r"&(?:#[0-9]{1,7}|#[xX][0-9a-fA-F]{1,6}|\w{1,30});")
_TRUTH = {"0": False, "1": True, "false": False, "true": True}
_ITEMS_BETWEEN_CHECKS = 1 << 14


def read_gml(source: Source, request: Request) -> Listing:
    declared = Declarations(source, request)
    path: list[tuple[str, int]] = []
    graph: dict[str, str] | None = None
    values: dict[str, str] = {}
    for line, key, value in _items(source):
        if key is None:
            if not path:
                raise source.error(line, "this ] closes nothing. Remove it.")
            kind, opened = path.pop()
            if len(path) == 1 and path[0][0] == "graph":
                if kind == "node":
                    declared.add_node(opened, values.pop("id", None), values)
                elif kind == "edge":
                    tail, head = values.pop("source", None), values.pop("target", None)
                    declared.add_link(opened, tail, head, _directed(source, opened, values), values)
        elif value is None:
            path.append((key, line))
            if len(path) == 2:
                values = {}
            elif len(path) > DEEPEST_NESTING:
                raise source.error(
                    line, f"lists nest deeper than the limit of {DEEPEST_NESTING}. Close some."
                )
            elif len(path) == 1 and key == "graph":
                if graph is not None:
                    raise source.error(line, "a second graph starts here. Keep one graph per file.")
                graph = {}
            if len(path) != 2 and key in ("node", "edge") and path[-2:-1] and path[-2][0] in ("node", "edge"):
                raise source.error(line, f"the {path[-2][0]} from line {path[-2][1]} is not closed. Add a ].")
            if len(path) == 1 and key in ("node", "edge"):
                raise source.error(line, f"this {key} is outside the graph. Remove the extra ] before it.")
        elif len(path) == 2:
            if (
                key in values
                and key in ("id", "source", "target")
                and (key == "id") == (path[1][0] == "node")
            ):
                raise source.error(line, f"the {path[1][0]} has a second {key}. Keep one.")
            values[key] = value
        elif len(path) == 1 and graph is not None and key == "directed" and path[0][0] == "graph":
            graph[key] = value
            _directed(source, line, dict(graph))
    if path:
        kind, opened = path[-1]
        raise source.error(
            source.last_line,
            f"the file ends inside the {quoted(kind)} from line {opened}. It is cut off, or lacks a ].",
        )
    if graph is None:
        raise source.error(1, "there is no 'graph [', so this is not GML. Check --format.")
    if "directed" not in graph:
        source.notices.append("The file does not say 'directed 1', which in GML means undirected.")
    return declared.listing(bool(_directed(source, 1, graph)))


def _directed(source: Source, line: int, values: dict[str, str]) -> bool | None:
    text = values.pop("directed", None)
    if text is not None and text.lower() not in _TRUTH:
        raise source.error(line, f"directed must be 0 or 1, not {quoted(text)}.")
    return None if text is None else _TRUTH[text.lower()]


def _items(source: Source) -> Iterator[tuple[int, str | None, str | None]]:
    """Line, key and value. The value is None where a list opens, and the key too where one closes."""
    match = (_GEPHI_ITEM if _BY_GEPHI.search(source.head[:500]) else _ITEM).match
    text, position, counted_to, line, items = "", 0, 0, 1, 0
    chunks = source.chunks()
    final = False
    while not final:
        chunk = next(chunks, None)
        final = chunk is None
        line += text.count("\n", counted_to, position)
        text, position, counted_to = text[position:] + (chunk or b"\n").decode(), 0, 0
        # An item that touches the end of the text may go on in the next chunk.
        while (item := match(text, position)) and (final or item.end() < len(text) - 1):
            key, opening, string, bare, _ = item.groups()
            position = item.end()
            line, counted_to = line + text.count("\n", counted_to, position), position
            items += 1
            if not items % _ITEMS_BETWEEN_CHECKS:
                source.reporter.check()
            if key is None or opening:
                yield line, key and key.lower(), None
            else:
                yield line, key.lower(), bare.strip() if bare else _unescaped(string)
        if final or len(text) - position > LONGEST_LINE:
            gap = re.compile(_GAP).match(text, position)
            position = gap.end() if gap else position
            rest = text[position:]
            if clean(rest) and (final or len(rest) > LONGEST_LINE):
                raise source.error(
                    line + text.count("\n", counted_to, position),
                    f"expected a key and a value of at most {LONGEST_LINE:,} bytes, but found "
                    f"{quoted(rest[:100].partition(chr(10))[0])}. It is cut off, or lacks a quote.",
                )


def _unescaped(string: str) -> str:
    if "&" not in string:
        return string
    import html

    return _ENTITY.sub(lambda entity: html.unescape(entity[0]), string)
