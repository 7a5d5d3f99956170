"""A network's arcs as the kernels read them. The tables last as long as their network."""

from collections.abc import Callable
from typing import TypeVar, cast
from weakref import WeakKeyDictionary

from ltrc.kernels import arcs
from ltrc.kernels.chances import Chances
from ltrc.kernels.team import Team
from ltrc.model.network import Network

_Table = TypeVar("_Table")
_TABLES: WeakKeyDictionary[Network, dict[object, object]] = WeakKeyDictionary()


def out_arcs(network: Network, team: Team, live: bool = False) -> arcs.OutArcs:
    return _table(network, arcs.OutArcs, team, live=live)


def in_arcs(network: Network, team: Team) -> arcs.InArcs:
    return _table(network, arcs.InArcs, team)


def chances(network: Network, team: Team, outwards: bool) -> Chances:
    return _table(network, Chances, team, outwards=outwards)


def has_cycle(network: Network) -> bool:
    return _table(network, arcs.has_cycle)


def _table(network: Network, build: Callable[..., _Table], *team: Team, **kind: bool) -> _Table:
    tables, key = _TABLES.setdefault(network, {}), (build, *kind.items())
    if key not in tables:
        weights = None if network.equal_shares else network.weights
        tables[key] = build(network.starts, network.sources, weights, *team, **kind)
    return cast(_Table, tables[key])
