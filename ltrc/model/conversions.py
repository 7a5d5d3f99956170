"""Lists the links of Python objects: networkx graphs, matrices and rows of edges."""

from collections.abc import Hashable, Iterable, Mapping, Sequence, Set
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ltrc.errors import InputError, suggestion
from ltrc.model.arrays import frozen_copy
from ltrc.model.labels import Labels
from ltrc.model.limits import MOST_VOTERS
from ltrc.model.listing import Listing, fill_weights
from ltrc.text import first_few, quoted


def is_missing(value: object) -> bool:
    """None, NaN, and pandas' NA and NaT."""
    if isinstance(value, float | np.floating):
        return bool(value != value)
    return value is None or type(value).__name__ in ("NAType", "NaTType", "MaskedConstant")


def is_frame(value: object) -> bool:
    return hasattr(type(value), "columns")


def list_networkx(graph: Any, weight_attribute: str | None, weighted: bool) -> Listing:
    if not all(hasattr(graph, method) for method in ("is_directed", "nodes", "edges", "name")):
        raise InputError(f"expected a networkx graph, not a {type(graph).__name__}.", "network")
    places = {node: place for place, node in enumerate(graph.nodes)}
    links = list(graph.edges(data=True))
    listing = Listing(
        str(graph.name or "graph"),
        Labels(places),
        np.array([places[link[0]] for link in links], np.int32),
        np.array([places[link[1]] for link in links], np.int32),
        mutual=not graph.is_directed(),
    )
    if weighted:
        given = [_weight(u, v, data.get(weight_attribute or "weight")) for u, v, data in links]
        missing = np.array([weight is None for weight in given], np.bool_)
        listing.weights = fill_weights(np.array(given, np.float64), missing, listing.notices)
        known = {str(key) for link in links for key in link[2]} if listing.weights is None else set()
        if known and not weight_attribute:
            listing.notices.append(
                f"Ignored the links' {first_few(sorted(known), 5)}; see `weight_attribute`."
            )
        if weight_attribute and links and listing.weights is None:
            raise InputError(
                f"no link has the attribute {quoted(weight_attribute)}.{suggestion(weight_attribute, known)}",
                "weight_attribute",
            )
    nodes = [data for _, data in graph.nodes(data=True)]
    for key in dict.fromkeys(key for data in nodes for key in data if isinstance(key, str)):
        values = [None if is_missing(data.get(key)) else data[key] for data in nodes]
        if all(isinstance(value, str | int | float | np.generic | None) for value in values):
            listing.attributes[key] = values
    return listing


def _weight(source: Hashable, target: Hashable, value: Any) -> float | None:
    try:
        return None if value is None else float(value)
    except (TypeError, ValueError, OverflowError):
        raise InputError(
            f"the link from {quoted(source)} to {quoted(target)} has weight {quoted(value)}. "
            "Weights must be numbers.",
            "weights",
        ) from None


def list_matrix(matrix: Any, labels: Iterable[Hashable] | None) -> Listing:
    if isinstance(matrix, list | tuple):
        matrix = frozen_copy("the matrix", matrix, np.float64, 2)
    elif isinstance(matrix, np.ma.MaskedArray):
        matrix = matrix.filled(0)
    shape: tuple[int, ...] = getattr(matrix, "shape", ())
    if len(shape) != 2 or shape[0] != shape[1] or shape[0] > MOST_VOTERS:
        raise InputError(
            f"expected a square SciPy or NumPy matrix of at most {MOST_VOTERS:,} rows, "
            f"not {f'the shape {shape}' if shape else f'a {type(matrix).__name__}'}.",
            "network",
        )
    if hasattr(matrix, "tocoo"):
        entries = matrix.tocoo()
        stored = entries.data != 0
        rows, columns, values = entries.row[stored], entries.col[stored], entries.data[stored]
    else:
        dense = frozen_copy("the matrix", matrix, np.float64, 2)
        rows, columns = np.nonzero(dense)
        values = dense[rows, columns]
    if len(rows) and not 0 <= min(rows.min(), columns.min()) <= max(rows.max(), columns.max()) < shape[0]:
        raise InputError("the matrix has an entry outside its shape.", "network")
    voters = Labels(numbers=np.arange(shape[0]), as_text=False) if labels is None else _in_order(labels)
    if len(voters) != shape[0]:
        raise InputError(f"there are {len(voters):,} labels for a matrix of {shape[0]:,} rows.", "network")
    weights = frozen_copy("the matrix's entries", values, np.float64)
    return Listing("matrix", voters, rows.astype(np.int32), columns.astype(np.int32), weights, False)


def _in_order(labels: Iterable[Hashable]) -> Labels:
    """The labels of a matrix's rows. A mapping goes from label to row, or from row to label."""
    if isinstance(labels, set | frozenset):
        raise InputError(
            "`labels` must be in the order of the rows, which a set has not. Give a list.", "labels"
        )
    if isinstance(labels, Mapping):
        rows = set(range(len(labels)))
        if all(isinstance(row, int | np.integer) for row in labels.values()) and set(labels.values()) == rows:
            return Labels(sorted(labels, key=labels.__getitem__))
        if set(labels) == rows:
            return Labels(labels[row] for row in range(len(labels)))
    return Labels(labels.tolist() if isinstance(labels, np.ndarray) else labels)


def _numbered(ends: NDArray[Any]) -> tuple[NDArray[Any], NDArray[np.int32]]:
    """The distinct numbers, and each end's place among them."""
    if len(ends) and ends.min() >= 0 and ends.max() < 4 * len(ends):  # A table is far quicker than a sort.
        seen = np.zeros(int(ends.max()) + 1, bool)
        seen[ends] = True
        return np.flatnonzero(seen), (seen.cumsum(dtype=np.int32) - 1)[ends]
    numbers, inverse = np.unique(ends, return_inverse=True)
    return numbers, inverse.astype(np.int32)


def list_edges(
    edges: Iterable[Sequence[Any]] | NDArray[Any],
    weights: ArrayLike | None,
    labels: Iterable[Hashable] | None,
) -> Listing:
    ends, given = _columns(_as_rows(edges))
    if weights is not None:
        if given is not None:
            raise InputError("give the weights either in the rows or as `weights`, not both.", "weights")
        given = frozen_copy("weights", weights, np.float64)
        if 2 * len(given) != len(ends):
            raise InputError(f"there are {len(given):,} weights for {len(ends) // 2:,} edges.", "weights")
    if isinstance(ends, np.ndarray):
        numbers, places = _numbered(ends)
        voters = Labels(numbers=numbers, as_text=False)
    else:
        try:
            voters = Labels(dict.fromkeys(ends))
        except TypeError as error:
            raise InputError(f"a voter's label must be hashable ({error}).", "network") from None
        places = voters.find(ends)
    if labels is not None:
        mentioned, voters = voters, Labels(labels)
        places = voters.positions(mentioned, "the edge's end")[places]
    listing = Listing("edges", voters, places[0::2].copy(), places[1::2].copy(), given, False)
    if type(edges).__name__ in ("EdgeView", "EdgeDataView", "MultiEdgeView", "MultiEdgeDataView"):
        listing.notices.append("An undirected graph's edges were taken as listed; see Network.from_networkx.")
    return listing


def _as_rows(edges: Any) -> Any:
    """Rows, from the other things that hold edges."""
    if hasattr(edges, "is_directed") or hasattr(edges, "tocoo"):
        kind, method = ("matrix", "from_scipy") if hasattr(edges, "tocoo") else ("graph", "from_networkx")
        raise InputError(f"this is a {kind}, not its edges. Use Network.{method}.", "network")
    if type(edges).__name__.endswith("MultiEdgeView"):  # Its third item is a key, not a weight.
        return [edge[:2] for edge in edges]
    if type(edges).__name__.endswith("MultiEdgeDataView") and getattr(edges, "keys", False):
        return [edge[:2] + edge[3:] for edge in edges]
    if isinstance(edges, Set):
        return edges
    if hasattr(edges, "items") and (isinstance(edges, Mapping) or getattr(edges.index, "nlevels", 1) == 2):
        return [row for key, value in edges.items() for row in _entry_rows(key, value)]
    if np.ma.is_masked(edges):
        raise InputError("the array of edges has masked values. Leave those rows out.", "network")
    if not hasattr(edges, "__array__"):
        return edges
    array = np.asarray(edges)
    if array.dtype.names:
        return [dict(zip(array.dtype.names, row, strict=True)) for row in array.tolist()]
    return list(array) if array.ndim == 1 and array.dtype == object else array


def _entry_rows(key: Any, value: Any) -> list[Any]:
    """A mapping goes from a voter to its neighbours, or from a pair to its weight."""
    if isinstance(value, Mapping) and not isinstance(key, tuple):
        return [(key, *item) for item in value.items()]
    if isinstance(value, Iterable) and not isinstance(value, str | bytes | Mapping):
        return [(key, other) for other in value]
    return [(*key, value) if isinstance(key, tuple) else None]


def _row(row: Any) -> tuple[Any, ...]:
    if isinstance(row, Mapping) or hasattr(row, "_asdict"):
        named = {
            str(key).lower(): value
            for key, value in (row if isinstance(row, Mapping) else row._asdict()).items()
        }
        for ends in (("source", "target"), ("from", "to"), ("u", "v")):
            if set(ends) <= set(named):
                rest = [key for key in named if key not in (*ends, "index")]
                return tuple(named[key] for key in (*ends, *(["weight"] if "weight" in rest else rest)))
        if "index" in named:  # pandas' itertuples starts with it.
            return tuple(value for key, value in named.items() if key != "index")
    return () if isinstance(row, str | bytes | Mapping) else tuple(row)


def _columns(edges: Any) -> tuple[NDArray[np.int64] | list[Hashable], NDArray[np.float64] | None]:
    """The ends of the edges, a source and a target in turn, and the weights if the rows have them."""
    problem = InputError("each edge must be (u, v), or each must be (u, v, weight).", "network")
    if isinstance(edges, np.ndarray) and edges.ndim == 2 and len(edges) == 2 and edges.shape[1] > 3:
        raise InputError(f"{problem} This array has the shape {edges.shape}, so transpose it.", "network")
    if isinstance(edges, np.ndarray) and edges.size:
        if edges.ndim != 2 or edges.shape[1] not in (2, 3):
            raise problem
        if edges.dtype.kind in "iuf":
            with np.errstate(invalid="ignore"):
                numbers = edges[:, :2].astype(np.int64, order="C")
            if not np.array_equal(numbers, edges[:, :2]):
                raise InputError("an array of edges must name voters by 64-bit whole numbers.", "network")
            if edges.dtype.kind == "f" and np.abs(edges[:, :2]).max() > 2 ** (
                np.finfo(edges.dtype).nmant + 1
            ):
                raise InputError("floats this large have lost digits of the ids. Give integers.", "network")
            return numbers.ravel(), edges[:, 2].astype(np.float64) if edges.shape[1] == 3 else None
        edges = edges.tolist()
    try:
        rows = [row if type(row) is tuple else _row(row) for row in edges]
    except TypeError:
        raise problem from None
    if rows and all(len(row) == 3 and isinstance(row[2], Mapping) for row in rows):  # networkx's data.
        weighted = any("weight" in row[2] for row in rows)
        rows = [(u, v, data.get("weight", 1)) if weighted else (u, v) for u, v, data in rows]
    widths = set(map(len, rows))
    if widths - {2} and widths != {3}:
        raise problem
    ends: list[Any] = [end for row in rows for end in row[:2]]
    weights = np.array([_weight(*row) for row in rows], np.float64) if widths == {3} else None
    if ends and all(isinstance(end, int | np.integer) and abs(int(end)) < 1 << 63 for end in ends):
        return np.array(ends, np.int64), weights
    for place, end in enumerate(ends):
        if type(end) is not str and is_missing(end):
            lacking = f"edge {place // 2:,} has no {('source', 'target')[place % 2]}"
            raise InputError(
                f"{lacking}. Leave it out, and name voters without links in `labels`.", "network"
            )
    return ends, weights
