"""The nodes' attributes, as text."""

import numpy as np

from ltrc.errors import InputError, suggestion
from ltrc.model.network import Network
from ltrc.text import first_few, quoted


def attribute_values(network: Network, name: str, option: str) -> tuple[str, list[str]]:
    """The attribute's own name, and each voter's value as text, with '' where it has none.

    `name` matches in any letter case. `option` is the one to blame if there is no such attribute.
    """
    found = attribute_name(network, name, option)
    return found, [as_text(value) for value in network.attributes[found]]


def attribute_name(network: Network, name: str, option: str) -> str:
    known = {key.casefold(): key for key in network.attributes} | {key: key for key in network.attributes}
    found = known.get(str(name)) or known.get(str(name).casefold())
    if found is None:
        have = first_few(list(network.attributes), 8)
        remedy = suggestion(name, network.attributes) if have else " Give a table of them as `nodes`."
        raise InputError(
            f"the nodes have no attribute {quoted(name)}; they have {have or 'none'}.{remedy}", option
        )
    return found


def as_text(value: object) -> str:
    if isinstance(value, float | np.floating):
        return "" if np.isnan(value) else str(value).removesuffix(".0")
    return "" if value is None else str(value).strip()
