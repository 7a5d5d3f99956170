"""The network with a campaign's effect on its nodes, as GraphML or GEXF.

networkx would write these too, but needs gigabytes for a network of millions of arcs.
"""

import io
from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple
from xml.sax.saxutils import escape, quoteattr

import numpy as np

from ltrc.sharing.swayed import Swayed
from ltrc.text import printable

_ARCS_AT_ONCE = 1 << 16
_ANNOUNCEMENT = '<?xml version="1.0" encoding="UTF-8"?>\n'


class _Column(NamedTuple):
    name: str
    kind: str
    values: Sequence[Any]


def graph_bytes(swayed: Swayed, suffix: str) -> bytes:
    ids = _unique([printable(label) for label in swayed.network.labels])
    lines = (_gexf if suffix == ".gexf" else _graphml)(swayed, list(map(quoteattr, ids)), _columns(swayed))
    file = io.BytesIO()
    file.writelines(line.encode() for line in lines)
    return file.getvalue()


def _unique(names: list[str]) -> list[str]:
    """Labels such as 1 and '1' have the same text. A later one gets primes."""
    seen: dict[str, None] = {}
    for name in names:
        while name in seen:
            name += "'"
        seen[name] = None
    return list(seen)


def _columns(swayed: Swayed) -> list[_Column]:
    voters, own = np.arange(swayed.network.voters), swayed.network.attributes
    columns = [
        _Column("seed", "boolean", np.isin(voters, swayed.seeds).tolist()),
        _Column("monitor", "boolean", np.isin(voters, swayed.monitors).tolist()),
        _Column("reached", "double", swayed.reached.tolist()),
        _Column("moved", "double", swayed.moved.tolist()),
    ]
    names = _unique([*(column.name for column in columns), *map(printable, own)])[len(columns) :]
    return columns + [
        _Column(name, _kind(values), values) for name, values in zip(names, own.values(), strict=True)
    ]


def _kind(values: Sequence[object]) -> str:
    types = set(map(type, values)) - {type(None)}
    if types == {int} and all(abs(value) < 1 << 63 for value in values if isinstance(value, int)):
        return "long"
    return (
        "boolean" if types == {bool} else "double" if float in types and types <= {int, float} else "string"
    )


def _cells(columns: list[_Column], voter: int) -> Iterator[tuple[int, str]]:
    for number, column in enumerate(columns):
        if (value := column.values[voter]) is not None and value == value:  # Neither missing nor NaN.
            yield number, str(value).lower() if column.kind == "boolean" else printable(value)


def _arcs(swayed: Swayed) -> Iterator[tuple[int, int, float]]:
    """Who sways whom, and how much. An undirected link is two arcs, whose weights differ."""
    network = swayed.network
    targets = np.repeat(np.arange(network.voters, dtype=np.int32), np.diff(network.starts))
    for first in range(0, network.arcs, _ARCS_AT_ONCE):
        parts = (
            part[first : first + _ARCS_AT_ONCE].tolist()
            for part in (network.sources, targets, network.weights)
        )
        yield from zip(*parts, strict=True)


def _graphml(swayed: Swayed, ids: list[str], columns: list[_Column]) -> Iterator[str]:
    yield f'{_ANNOUNCEMENT}<graphml xmlns="http://graphml.graphdrawing.org/xmlns">\n'
    for number, column in enumerate(columns):
        name = quoteattr(column.name)
        yield f'<key id="d{number}" for="node" attr.name={name} attr.type="{column.kind}"/>\n'
    yield '<key id="w" for="edge" attr.name="weight" attr.type="double"/>\n<graph edgedefault="directed">\n'
    for voter, name in enumerate(ids):
        data = "".join(
            f'<data key="d{number}">{escape(text)}</data>' for number, text in _cells(columns, voter)
        )
        yield f"<node id={name}>{data}</node>\n"
    for source, target, weight in _arcs(swayed):
        yield f'<edge source={ids[source]} target={ids[target]}><data key="w">{weight}</data></edge>\n'
    yield "</graph>\n</graphml>\n"


def _gexf(swayed: Swayed, ids: list[str], columns: list[_Column]) -> Iterator[str]:
    yield f'{_ANNOUNCEMENT}<gexf xmlns="http://www.gexf.net/1.2draft" version="1.2">\n'
    yield '<graph defaultedgetype="directed" mode="static">\n<attributes class="node">\n'
    for number, column in enumerate(columns):
        yield f'<attribute id="{number}" title={quoteattr(column.name)} type="{column.kind}"/>\n'
    yield "</attributes>\n<nodes>\n"
    for voter, name in enumerate(ids):
        data = "".join(f'<attvalue for="{n}" value={quoteattr(text)}/>' for n, text in _cells(columns, voter))
        yield f"<node id={name} label={name}><attvalues>{data}</attvalues></node>\n"
    yield "</nodes>\n<edges>\n"
    for number, (source, target, weight) in enumerate(_arcs(swayed)):
        yield f'<edge id="{number}" source={ids[source]} target={ids[target]} weight="{weight}"/>\n'
    yield "</edges>\n</graph>\n</gexf>\n"
