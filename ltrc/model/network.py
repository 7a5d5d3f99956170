"""Who sways whom, and how much."""

from collections.abc import Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property, partial
from types import MappingProxyType
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ltrc.errors import InputError
from ltrc.kernels import adjacency
from ltrc.model import conversions
from ltrc.model.arrays import frozen_copy
from ltrc.model.assembly import assemble, uses_given
from ltrc.model.choices import limits_sums
from ltrc.model.labels import Labels
from ltrc.model.listing import Reading
from ltrc.text import quoted

_SLACK = 1e-9


@dataclass(frozen=True, eq=False, init=False, repr=False)
class Network:
    """Voters and weighted arcs. Use `read_network` or a `from_...` method to make one.

    The voters who sway voter v are `sources[starts[v]:starts[v + 1]]`, in ascending order, with
    `weights` alongside. `directed` and `weighting` record how the input was read; `directed` is None
    if it had both kinds of link. `attributes` holds each node attribute's value per voter, or None.
    The weights into a voter may sum to more than 1 only if `weighting` is "probability" or "constant:P".

    >>> network = Network.from_edges([("ann", "cy"), ("bo", "cy")])
    >>> network.voters, network.arcs, network.weights.tolist()
    (3, 2, [0.5, 0.5])
    """

    labels: Labels
    starts: NDArray[np.int64]
    sources: NDArray[np.int32]
    equal_shares: bool
    name: str
    notices: tuple[str, ...]
    citation: str | None
    directed: bool | None
    weighting: str
    attributes: Mapping[str, tuple[object, ...]]
    _reading: Reading | None

    def __init__(
        self,
        labels: Iterable[Hashable],
        starts: ArrayLike,
        sources: ArrayLike,
        weights: ArrayLike | None = None,
        *,
        name: str = "network",
        notices: Iterable[str] = (),
        citation: str | None = None,
        directed: bool | None = True,
        weighting: str | None = None,
        attributes: Mapping[str, Sequence[object]] | None = None,
        _reading: Reading | None = None,
    ) -> None:
        vars(self).update(
            labels=labels if isinstance(labels, Labels) else Labels(labels),
            starts=frozen_copy("starts", starts, np.int64),
            sources=frozen_copy("sources", sources, np.int32),
            equal_shares=True,
            name=str(name),
            notices=tuple(notices),
            citation=citation,
            _reading=_reading,
            directed=directed,
            weighting=weighting or ("in-degree" if weights is None else "file"),
            attributes=MappingProxyType({key: tuple(values) for key, values in (attributes or {}).items()}),
        )
        self._check_arcs()
        if any(len(values) != self.voters for values in self.attributes.values()):
            raise InputError("each node attribute needs one value per voter.")
        if weights is not None:
            vars(self)["weights"] = frozen_copy("weights", weights, np.float64)
            self._check_weights()
            vars(self)["equal_shares"] = adjacency.shared_equally(self.starts, self.weights)

    def _check_arcs(self) -> None:
        if not self.voters:
            raise InputError("the network has no voters. Give it at least one.", "network")
        if len(self.starts) != self.voters + 1 or not adjacency.well_formed(self.starts, self.sources):
            raise InputError(
                "starts must rise from 0 to the number of arcs in one step per voter, and each voter's "
                "sources must be other voters, in ascending order. Network.from_edges takes any order.",
                "network",
            )

    def _check_weights(self) -> None:
        if len(self.weights) != self.arcs:
            raise InputError(f"there are {len(self.weights):,} weights for {self.arcs:,} arcs.", "weights")
        if not self.weights.min(initial=0) >= 0:
            raise InputError("weights must be numbers of at least 0, not negative or NaN.", "weights")
        if limits_sums(self.weighting) and (excess := _excess(self)):
            raise InputError(f"{excess}. They may sum to at most 1.", "weights")
        if not limits_sums(self.weighting) and self.weights.max(initial=0) > 1:
            raise InputError(f"a probability is at most 1, not {self.weights.max():.10g}.", "weights")

    @property
    def voters(self) -> int:
        return len(self.labels)

    @property
    def arcs(self) -> int:
        return len(self.sources)

    @cached_property
    def weights(self) -> NDArray[np.float64]:
        """Each arc's weight. With `equal_shares` the array is made only when someone asks for it."""
        degrees = np.diff(self.starts)
        weights = np.repeat(1 / degrees.clip(min=1), degrees)
        weights.setflags(write=False)
        return weights

    def with_isolated(self, labels: Iterable[Hashable]) -> "Network":
        """This network with further voters, who have no arcs."""
        extended = self.labels.extended(labels)
        added = len(extended) - self.voters
        padded = {key: values + (None,) * added for key, values in self.attributes.items()}
        starts = np.pad(self.starts, (0, added), "edge")
        return self._maker(labels=extended, starts=starts, attributes=padded)()

    def _maker(self, **changes: Any) -> "partial[Network]":
        parts = {key: value for key, value in vars(self).items() if key != "equal_shares"}
        parts.update(attributes=dict(self.attributes), weights=None if self.equal_shares else self.weights)
        return partial(Network, **(parts | changes))

    def __reduce__(self) -> tuple[Any, ...]:
        # Through the constructor, so that the copy is checked and read-only too.
        return _restore, (self.labels, self._maker(labels=None).keywords)

    def __repr__(self) -> str:
        return f"Network({self.name!r}, voters={self.voters}, arcs={self.arcs}, weights={self.weighting!r})"

    @staticmethod
    def from_networkx(
        graph: Any,
        weights: str | None = None,
        rng: int = 0,
        *,
        weight_attribute: str | None = None,
        directed: bool | None = None,
        reverse: bool = False,
    ) -> "Network":
        """From any networkx graph, whose nodes become the labels. `weights` is as in `read_network`.

        >>> import networkx
        >>> Network.from_networkx(networkx.path_graph(3))
        Network('graph', voters=3, arcs=4, weights='in-degree')
        """
        listing = conversions.list_networkx(graph, weight_attribute, uses_given(weights))
        return Network(**assemble(listing, weights, directed, reverse, rng))

    @staticmethod
    def from_scipy(
        matrix: Any,
        weights: str | None = None,
        rng: int = 0,
        *,
        labels: Iterable[Hashable] | None = None,
        directed: bool | None = None,
        reverse: bool = False,
    ) -> "Network":
        """From a square sparse or dense matrix, in which entry (u, v) is how much u sways v.

        A data frame's columns are matched to its rows by label.

        >>> Network.from_scipy(np.array([[0, 0.5], [0, 0]]), labels=["ann", "bo"]).weights.tolist()
        [0.5]
        """
        if conversions.is_frame(matrix):
            from ltrc.io.objects import list_matrix_frame

            listing = list_matrix_frame(matrix, labels)
        else:
            listing = conversions.list_matrix(matrix, labels)
        return Network(**assemble(listing, weights, directed, reverse, rng))

    @staticmethod
    def from_edges(
        edges: Iterable[Sequence[Any]] | NDArray[Any],
        weights: str | ArrayLike | None = None,
        rng: int = 0,
        *,
        labels: Iterable[Hashable] | None = None,
        directed: bool | None = None,
        reverse: bool = False,
    ) -> "Network":
        """From rows (u, v) or (u, v, weight). `weights` is a scheme, or a number for each row.

        `labels` lists all voters in the order wanted, and may include some that no row mentions. A data
        frame's column names say which end is which.

        >>> Network.from_edges([("ann", "cy", 3), ("bo", "cy", 1)]).weights.tolist()
        [0.75, 0.25]
        """
        scheme, values = (weights, None) if isinstance(weights, str) else (None, weights)
        if conversions.is_frame(edges):
            from ltrc.io.objects import list_edge_frame

            listing = list_edge_frame(edges, values, labels)
        else:
            listing = conversions.list_edges(edges, values, labels)
        return Network(**assemble(listing, scheme, directed, reverse, rng))

    @staticmethod
    def from_frame(
        edges: Any,
        nodes: Any = None,
        *,
        weights: str | None = None,
        directed: bool | None = None,
        reverse: bool = False,
        rng: int = 0,
        format: str | None = None,
        columns: str | None = None,
        weight_attribute: str | None = None,
        label_attribute: str | None = None,
    ) -> "Network":
        """From pandas or Polars data frames, exactly as `read_network` reads the same tables from files.

        >>> import pandas
        >>> edges = pandas.DataFrame({"target": ["bo"], "source": ["ann"]})
        >>> Network.from_frame(edges, pandas.DataFrame({"id": ["ann", "bo", "cy"], "age": [31, 45, 27]}))
        Network('frame', voters=3, arcs=1, weights='in-degree')
        """
        from ltrc.io.objects import list_frame

        listing = list_frame(
            edges,
            nodes,
            format,
            weighted=uses_given(weights),
            columns=columns,
            weight_attribute=weight_attribute,
            label_attribute=label_attribute,
            reverse=bool(reverse),
        )
        return Network(**assemble(listing, weights, directed, reverse, rng))


def excess_weight(network: Network) -> str | None:
    """Words for the largest sum of weights into a voter, if it is more than 1."""
    return None if network.equal_shares or limits_sums(network.weighting) else _excess(network)


def _excess(network: Network) -> str | None:
    sums = adjacency.row_sums(network.starts, network.weights)
    if sums.max() <= 1 + _SLACK:
        return None
    return f"the weights into voter {quoted(network.labels[int(sums.argmax())])} sum to {sums.max():.10g}"


def _restore(labels: Labels, parts: dict[str, Any]) -> Network:
    return Network(labels, **{key: value for key, value in parts.items() if key != "labels"})
