"""Collects the nodes and links of formats that declare each node: GML, GraphML, GEXF and JSON."""

from array import array
from collections import Counter
from collections.abc import Mapping, Sequence

import numpy as np
from numpy.typing import NDArray

from ltrc.errors import suggestion
from ltrc.io.files.source import Source, clean
from ltrc.io.networks.reading import ReadOptions, read_weight
from ltrc.model.labels import Labels
from ltrc.model.limits import MOST_ATTRIBUTES
from ltrc.model.listing import Listing, fill_weights
from ltrc.text import quoted

_WEIGHT_NAMES = ("weight", "value")
_NO_VALUE = ("NAN", "NaN", "nan")  # As networkx and igraph write a missing number.


class Declarations:
    """A link may come before its nodes. Attribute names match in any letter case."""

    def __init__(self, source: Source, options: ReadOptions) -> None:
        self._source, self._options = source, options
        self._places: dict[str, int] = {}
        self._undeclared: dict[str, int] = {}  # The line that first mentions each.
        self._attributes: dict[str, dict[int, str]] = {}
        self._ends, self._lines = array("i"), array("q")
        self._directed: list[bool | None] = []
        wanted = (options.weight_attribute.lower(),) if options.weight_attribute else _WEIGHT_NAMES
        self._weights: dict[str, dict[int, str]] = {name: {} for name in wanted if options.weighted}
        self._link_attributes: set[str] = set()

    def add_node(self, line: int, identifier: str | None, attributes: Mapping[str, str]) -> None:
        if not identifier:
            raise self._source.error(line, "the node has no id. Give it one.")
        if identifier in self._places and self._undeclared.pop(identifier, None) is None:
            raise self._source.error(line, f"a second node has the id {quoted(identifier)}. Give it its own.")
        place = self._places.setdefault(identifier, len(self._places))
        for name, value in attributes.items():
            if value in _NO_VALUE and name not in ("label", "name"):
                continue
            if name in self._attributes or len(self._attributes) < MOST_ATTRIBUTES or name == "label":
                self._attributes.setdefault(name, {})[place] = value

    def add_link(
        self,
        line: int,
        tail: str | None,
        head: str | None,
        directed: bool | None,
        attributes: Mapping[str, str],
    ) -> None:
        for end in (tail, head):
            if not end:
                raise self._source.error(line, "the edge lacks its source or its target. Give it both.")
            if end not in self._places:
                self._places[end], self._undeclared[end] = len(self._places), line
            self._ends.append(self._places[end])
        for name, value in attributes.items():
            self._link_attributes.add(name)
            if name.lower() in self._weights and value:
                self._weights[name.lower()][len(self._lines)] = value
        self._lines.append(line)
        self._directed.append(directed)

    def listing(self, directed: bool | None) -> Listing:
        """`directed` is the file's default for links that do not say, or None if it has none."""
        for identifier, line in self._undeclared.items():
            raise self._source.error(
                line, f"the edge leads to {quoted(identifier)}, but no node has that id. Declare the node."
            )
        ends, places = np.array(self._ends, np.int32), range(len(self._places))
        listing = Listing(self._source.name, Labels(), ends[0::2].copy(), ends[1::2].copy())
        listing.attributes = {key: list(map(values.get, places)) for key, values in self._attributes.items()}
        listing = listing.named(
            choose_names(self._source, self._options, list(self._places), listing.attributes)
        )
        listing.parallel, weights = True, self._read_weights()
        listing.weights = fill_weights(weights, np.isnan(weights), self._source.notices)
        if any(own is not None for own in self._directed):
            listing.mutual = np.array([(directed if own is None else own) is False for own in self._directed])
        elif directed is not None:
            listing.mutual = not directed
        return listing

    def _read_weights(self) -> NDArray[np.float64]:
        """Each link's weight, or NaN."""
        weights = np.full(len(self._lines), np.nan)
        for name, texts in self._weights.items():
            if texts:
                for link, text in texts.items():
                    weights[link] = read_weight(self._source, self._lines[link], text.strip())
                if name != "weight" and not self._options.weight_attribute:
                    self._source.notices.append(f"Took the edges' {quoted(name)} as their weights.")
                return weights
        others = sorted(self._link_attributes - {"id", "label"})
        have = ", ".join(map(quoted, others[:5])) or "none"
        if self._weights and (asked := self._options.weight_attribute):
            message = f"no edge has the attribute {quoted(asked)}; they have {have}. Name one of those."
            raise self._source.error(None, message, "weight_attribute")
        if self._weights and others:
            self._source.notices.append(f"Ignored the edge attributes {have}; see `weight_attribute`.")
        return weights


def choose_names(
    source: Source, options: ReadOptions, ids: list[str], attributes: Mapping[str, Sequence[object]]
) -> list[str]:
    """The nodes' labels, where those tell them apart, else their ids."""
    asked = options.label_attribute
    known = {name.lower(): name for name in attributes} | {name: name for name in attributes}
    attribute = known.get(asked or "label") or known.get((asked or "label").lower())
    if attribute is None and asked is None and "name" in known:  # Where igraph keeps its labels.
        source.notices.append("Voters are named by their ids; `label_attribute='name'` takes their names.")
    if asked == "id" or (attribute is None and asked is None):
        return ids
    if attribute is None:
        hint = suggestion(asked, attributes) or " Use `label_attribute='id'`."
        raise source.error(None, f"no node has the attribute {quoted(asked)}.{hint}", "label_attribute")
    names = [clean(str(value or "")) for value in attributes[attribute]]
    counts = Counter(names)
    if len(counts) == len(names) and "" not in counts:
        if names != ids:
            source.notices.append(
                f"Voters are named by their {quoted(attribute)}; `label_attribute='id'` takes their ids."
            )
        return names
    flaw = "some have none" if "" in counts else f"several have {quoted(counts.most_common(1)[0][0])}"
    if asked:
        message = f"{quoted(attribute)} cannot name the voters, as {flaw}. Use `label_attribute='id'`."
        raise source.error(None, message, "label_attribute")
    source.notices.append(f"Voters are named by their ids, not their labels, as {flaw}.")
    return ids
