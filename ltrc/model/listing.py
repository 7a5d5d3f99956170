"""Links as an input lists them: in any order, with repeats and self-loops."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace

import numpy as np
from numpy.typing import NDArray

from ltrc.model.labels import Labels
from ltrc.text import counted


@dataclass
class Listing:
    """Link i leads from voter `sources[i]` to voter `targets[i]`.

    `mutual` says whether links are undirected: for all, for each, or None if the input does not say.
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

    def relabelled(self, labels: Labels, places: NDArray[np.int32]) -> "Listing":
        """The same links among `labels`, in which voter v is at `places[v]`. The arrays are reused."""
        step = 1 << 20
        for ends in (self.sources, self.targets):
            for first in range(0, len(ends), step):
                ends[first : first + step] = places[ends[first : first + step]]
        return replace(self, labels=labels)

    def without_isolated(self) -> "Listing":
        linked = np.zeros(len(self.labels), np.bool_)
        linked[self.sources] = linked[self.targets] = True
        if linked.all():
            return self
        kept = np.flatnonzero(linked).tolist()
        listing = self.relabelled(self.labels.subset(linked), np.cumsum(linked, dtype=np.int32) - 1)
        listing.attributes = {key: [values[v] for v in kept] for key, values in self.attributes.items()}
        listing.notices.append(f"Left out {counted(len(linked) - len(kept), 'node')} without links.")
        return listing


def fill_weights(weights: Sequence[float | None], notices: list[str]) -> NDArray[np.float64] | None:
    """The weights as an array, with 1 for those that are missing. None if all are missing."""
    missing = weights.count(None)
    if missing == len(weights):
        return None
    if missing:
        notices.append(f"Gave weight 1 to {counted(missing, 'link')} without a weight.")
    return np.array([1 if weight is None else weight for weight in weights], np.float64)
