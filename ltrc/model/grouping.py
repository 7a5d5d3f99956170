"""The voters, divided by the values of a node attribute."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from ltrc.errors import InputError
from ltrc.model.attributes import as_text, attribute_name
from ltrc.model.network import Network
from ltrc.model.profile import in_order
from ltrc.text import quoted

MOST_GROUPS, _MOST_SCORES = 10_000, 1_000_000


@dataclass(frozen=True, eq=False)
class Grouping:
    """`homes` has each voter's place in `names`. Those without a value are the group '', which comes last."""

    names: tuple[str, ...]
    homes: NDArray[np.uint16]

    @classmethod
    def by(cls, network: Network, attribute: str, candidates: int) -> "Grouping":
        values = network.attributes[attribute_name(network, attribute, "by")]
        try:
            texts = {value: as_text(value) for value in set(values)}
        except TypeError:  # Such as lists.
            values = tuple(map(as_text, values))
            texts = {value: str(value) for value in set(values)}
        distinct, most = set(texts.values()), min(MOST_GROUPS, _MOST_SCORES // candidates)
        if len(distinct) > most:
            raise InputError(
                f"the attribute {quoted(attribute)} has {len(distinct):,} values, and `by` takes at most "
                f"{most:,}. Put its values into classes first.",
                "by",
            )
        names = (*in_order(sorted(distinct - {""})), *distinct & {""})
        places = {name: place for place, name in enumerate(names)}
        homes = {value: places[text] for value, text in texts.items()}
        return cls(names, np.fromiter(map(homes.__getitem__, values), np.uint16, len(values)))
