"""Links as an input lists them: in any order, with repeats and self-loops."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from itertools import compress

import numpy as np
from numpy.typing import NDArray

from ltrc.model.labels import Labels
from ltrc.text import counted

SHOWN_ROWS = 3


@dataclass(frozen=True)
class Reading:
    """How an input was understood, for `ltrc info`: its layout, each column's role, and its first rows.

    A network's rows are (source, target, weight), and a profile's are (voter, copies, ranking).
    `scaled_probabilities` tells that weights which all lay from 0 to 1 were normalised unasked.
    """

    layout: str = ""
    columns: tuple[tuple[str, str], ...] = ()
    rows: tuple[tuple[object, ...], ...] = ()
    node_columns: tuple[tuple[str, str], ...] = ()
    scaled_probabilities: bool = False


@dataclass
class Listing:
    """Link i leads from voter `sources[i]` to voter `targets[i]`.

    `mutual` says whether links are undirected: for all, for each, or None if the input does not say.
    With `parallel`, each listed link is one of its own, so that undirected u v and v u add up.
    """

    name: str
    labels: Labels
    sources: NDArray[np.int32]
    targets: NDArray[np.int32]
    weights: NDArray[np.float64] | None = None
    mutual: bool | NDArray[np.bool_] | None = None
    attributes: dict[str, Sequence[object]] = field(default_factory=dict)
    notices: list[str] = field(default_factory=list)
    citation: str | None = None
    parallel: bool = False
    reading: Reading = field(default_factory=Reading)

    def only(self, links: NDArray[np.bool_] | NDArray[np.intp]) -> "Listing":
        """These links, among the same voters."""
        return replace(
            self,
            sources=self.sources[links],
            targets=self.targets[links],
            weights=None if self.weights is None else self.weights[links],
            mutual=self.mutual[links] if isinstance(self.mutual, np.ndarray) else self.mutual,
        )

    def relabelled(self, labels: Labels, places: NDArray[np.int32]) -> "Listing":
        """The same links among `labels`, in which voter v is at `places[v]`. The arrays are reused."""
        step = 1 << 20
        for ends in (self.sources, self.targets):
            for first in range(0, len(ends), step):
                ends[first : first + step] = places[ends[first : first + step]]
        return replace(self, labels=labels)

    def named(self, names: Sequence[str]) -> "Listing":
        """The same links and attributes, with voter v called `names[v]`, and the voters in their order."""
        labels, places = Labels.of_text(names)
        listing, order = self.relabelled(labels, places), np.argsort(places).tolist()
        listing.attributes = {key: [values[v] for v in order] for key, values in self.attributes.items()}
        return listing

    def among_numbers(self, numbers: NDArray[np.int64]) -> "Listing":
        """The same links among these ascending numbers, which include all labels."""
        places = np.searchsorted(numbers, np.asarray(self.labels.numbers)).astype(np.int32)
        return self.relabelled(Labels(numbers=numbers), places)

    def among(self, kept: NDArray[np.bool_]) -> "Listing":
        """The same links among the voters who are `kept`, which all with a link must be."""
        listing = self.relabelled(self.labels.subset(kept), np.cumsum(kept, dtype=np.int32) - 1)
        listing.attributes = {key: list(compress(values, kept)) for key, values in self.attributes.items()}
        return listing

    def without_isolated(self) -> "Listing":
        linked = np.zeros(len(self.labels), np.bool_)
        linked[self.sources] = linked[self.targets] = True
        if isolated := int(np.count_nonzero(~linked)):
            self.notices.append(f"Left out {counted(isolated, 'node')} without links.")
        return self.among(linked)


def fill_weights(
    weights: NDArray[np.float64], missing: NDArray[np.bool_], notices: list[str]
) -> NDArray[np.float64] | None:
    """The weights, with 1 for those that are missing. None if all are missing."""
    if missing.all():
        return None
    if missing.any():
        notices.append(f"Gave weight 1 to {counted(int(missing.sum()), 'link')} without a weight.")
        weights[missing] = 1
    return weights
