"""Node-link JSON, as networkx, D3, vis.js, Cytoscape and graphology write it."""

import json
from typing import Any

from ltrc.io.files.source import Source
from ltrc.io.networks.declared import Declarations
from ltrc.io.networks.reading import ReadOptions
from ltrc.model.limits import LARGEST_JSON
from ltrc.model.listing import Listing
from ltrc.text import quoted

_NO_LINE = 0  # The parser keeps no positions.
_ENDS = (("source", "target"), ("from", "to"))
_NESTED = ("data", "attributes")


def read_node_link(source: Source, options: ReadOptions) -> Listing:
    source.layout = "node-link JSON"
    graph = _graph(source)
    links = [_flat(source, link, "link") for link in graph.get("links", graph.get("edges", ()))]
    nodes = [_flat(source, node, "node") for node in graph.get("nodes", ())]
    ends = [_ends(source, number, link) for number, link in enumerate(links, 1)]
    mentioned = dict.fromkeys(end for pair in ends for end in pair)
    key = next((key for key in ("id", "key", "name", "label") if nodes and key in nodes[0]), "id")
    ids = [node.get(key) for node in nodes] if nodes else list(mentioned)
    positions = list(map(str, range(len(nodes))))
    if not set(ids).issuperset(mentioned) and set(positions).issuperset(mentioned):
        source.notices.append("The links give their ends by position in the list of nodes, from 0.")
        if all(ids) and len(set(ids)) == len(ids):
            ends = [(str(ids[int(tail)]), str(ids[int(head)])) for tail, head in ends]
        else:
            ids = [*positions]
    declared = Declarations(source, options)
    for identifier, node in zip(ids, nodes or [{}] * len(ids), strict=True):
        own = {name: node[name] for name in node if name != "id"}
        if key == "name" and key in own:  # Without ids, the names are the labels.
            own.setdefault("label", own[key])
        declared.add_node(_NO_LINE, identifier, own)
    for number, (pair, link) in enumerate(zip(ends, links, strict=True)):
        if not number % (1 << 14):
            source.reporter.check()
        declared.add_link(_NO_LINE, *pair, False if link.pop("undirected", "") == "True" else None, link)
    settings = graph.get("options")
    kind = settings.get("type") if isinstance(settings, dict) else None
    directed = graph.get("directed", kind == "directed" if kind in ("directed", "undirected") else None)
    return declared.listing(directed if isinstance(directed, bool) else None)


def _graph(source: Source) -> dict[str, Any]:
    text = bytearray()
    for chunk in source.chunks():
        text += chunk
        if len(text) > LARGEST_JSON:
            problem = f"the JSON is larger than the limit of {LARGEST_JSON >> 20} MB. Export an edge list."
            raise source.error(None, problem)
    try:
        graph = json.loads(text.decode())
    except (ValueError, RecursionError) as error:
        cause = getattr(error, "msg", "a number or the nesting is too long")
        problem = f"the JSON is cut off or malformed ({cause}). Export it again."
        raise source.error(getattr(error, "lineno", None), problem) from None
    rows = graph if isinstance(graph, list) and len(graph) > 2 else [None]
    if all(isinstance(row, list) and len(row) == len(rows) and row[n] == 0 for n, row in enumerate(rows)):
        raise source.error(1, "this is a matrix in JSON. Save it as CSV, or use Network.from_scipy.")
    graph = {"links": graph} if isinstance(graph, list) else graph
    if isinstance(graph, dict) and _is_adjacency(graph):
        source.layout = "a voter and its neighbours per JSON key"
        links = [[voter, other] for voter, others in graph.items() for other in others]
        return {"nodes": list(dict.fromkeys([*graph, *(str(other) for _, other in links)])), "links": links}
    for wrapper in ("elements", "graph"):
        if isinstance(graph, dict) and isinstance(inner := graph.get(wrapper), dict) and "nodes" in inner:
            graph = {"directed": graph.get("directed")} | inner
    parts = (
        [graph.get("nodes", []), graph.get("links", graph.get("edges"))] if isinstance(graph, dict) else [0]
    )
    if not all(isinstance(part, list) for part in parts):
        raise source.error(
            1, "this is JSON without lists of 'nodes' and 'links'. Export node-link data, or GraphML."
        )
    return dict(graph)


def _is_adjacency(graph: dict[str, Any]) -> bool:
    """Whether each key has a list of voters. Unlike in a table stored by column, many of those are keys."""
    if not all(isinstance(others, list) for others in graph.values()):
        return False
    named = [other for others in graph.values() for other in others]
    plain = all(type(other) in (str, int) for other in named)
    return plain and 4 * sum(str(other) in graph for other in named) > len(named)


def _flat(source: Source, item: object, what: str) -> dict[str, str]:
    """An object's plain values as text, with those that stand under 'data' or 'attributes'."""
    if what == "link" and isinstance(item, list) and len(item) in (2, 3):
        item = dict(zip(("source", "target", "weight"), item, strict=False))
    elif what == "node" and isinstance(item, str | int):
        item = {"id": item}
    if not isinstance(item, dict):
        raise source.error(None, f"expected an object for each {what}, not {quoted(item)}. Correct it.")
    flat = {}
    for values in (*(item[key] for key in _NESTED if isinstance(item.get(key), dict)), item):
        for key, value in values.items():
            if key in ("source", "target") and isinstance(value, dict):  # After D3 has laid it out.
                value = value.get("id", value.get("index"))
            if isinstance(value, str | int | float) or (value and key in ("id", "source", "target")):
                flat[_text(key)] = _text(value)
    return flat


def _text(value: object) -> str:
    """JSON may hold half of a surrogate pair, which nothing could print."""
    text = str(value)
    return text if text.isascii() else text.encode(errors="replace").decode()


def _ends(source: Source, number: int, link: dict[str, str]) -> tuple[str, str]:
    for tail, head in _ENDS:
        if tail in link and head in link:
            return link.pop(tail), link.pop(head)
    raise source.error(None, f"link {number:,} lacks its 'source' or its 'target'. Give it both.")
