"""Finds the voters that another file names."""

import re
from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ltrc.io.files.numerals import NUMBER
from ltrc.io.files.source import clean
from ltrc.model.labels import Labels
from ltrc.text import counted, quoted

_WHOLE_FLOAT = re.compile(r"[0-9]+[.,]0")


class Roll(NamedTuple):
    """A name for each voter: its label, or else its value of an `attribute`."""

    labels: Labels
    attribute: str = ""


def rolls(labels: Labels, attributes: Mapping[str, Sequence[object]]) -> Iterator[Roll]:
    """The labels, then each attribute that gives every voter a name of its own."""
    yield Roll(labels)
    for attribute, values in attributes.items():
        named = all(isinstance(value, str) and value for value in values)
        if named and not NUMBER.fullmatch(str(values[0])) and len(set(values)) == len(values):
            yield Roll(Labels(values), attribute)


def match_voters(labels: Labels, names: Sequence[str], notices: list[str]) -> NDArray[np.int32]:
    """Each name's position, or -1. A name may differ in letter case where that leaves one possible voter."""
    places = labels.find(names)
    unknown = np.flatnonzero(places < 0).tolist()
    # Spreadsheets and data frames turn 7 into 7.0.
    if floats := [row for row in unknown if _WHOLE_FLOAT.fullmatch(names[row])]:
        places[floats] = labels.find([names[row][:-2] for row in floats])
        if found := [row for row in floats if places[row] >= 0]:
            notices.append(
                f"Matched numbers such as {quoted(names[found[0]])} to voters without the decimal."
            )
        unknown = np.flatnonzero(places < 0).tolist()
    if not unknown or labels.numbers is not None:
        return places
    wanted: dict[str, list[int]] = {_folded(names[row]): [] for row in unknown}
    for place, label in enumerate(labels):
        if (alike := wanted.get(_folded(str(label)))) is not None:
            alike.append(place)
    matched = [row for row in unknown if len(wanted[_folded(names[row])]) == 1]
    places[matched] = [wanted[_folded(names[row])][0] for row in matched]
    if matched:
        notices.append(
            f"Matched {counted(len(matched), 'name')} to a voter regardless of letter case and spacing, "
            f"such as {quoted(names[matched[0]])} to {quoted(labels[places[matched[0]]])}."
        )
    return places


def _folded(name: str) -> str:
    return " ".join(clean(name).casefold().split())
