"""Reads and checks how an election is counted: its districts, their seats, the threshold and the goal."""

import numbers
import os
import re
from collections.abc import Iterable, Mapping
from fractions import Fraction
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ltrc.errors import InputError, suggestion, whole_number
from ltrc.model.attributes import attribute_values
from ltrc.model.choices import lists_seats
from ltrc.model.network import Network
from ltrc.model.profile import in_order
from ltrc.model.rule import exact_number
from ltrc.text import counted, first_few, quoted

Seats = int | str | os.PathLike[str] | Mapping[Any, int] | Iterable[tuple[Any, int]]

MOST_SEATS = 100_000


def districts_of(
    network: Network, votes: NDArray[np.bool_], attribute: str | None
) -> tuple[tuple[str, ...], NDArray[np.int32]]:
    """The names of the districts, and each voter's number among them. Without any there is one, unnamed."""
    if attribute is None:
        return (), np.zeros(network.voters, np.int32)
    found, values = attribute_values(network, attribute, "districts")
    numbers = {value: number for number, value in enumerate(dict.fromkeys(values))}
    codes = np.fromiter(map(numbers.__getitem__, values), np.int32, len(values))
    if "" in numbers and len(homeless := np.flatnonzero(votes & (codes == numbers[""]))):
        raise InputError(
            f"{counted(len(homeless), 'voter')} {'has' if len(homeless) == 1 else 'have'} no district: "
            f"{quoted(found)} is empty for {first_few(network.labels.take(homeless[:4]), 3)}. Give each one.",
            "districts",
        )
    voting = np.bincount(codes[votes], minlength=len(numbers))
    names = in_order(name for name, number in numbers.items() if voting[number])
    renumbered = np.zeros(len(numbers), np.int32)
    renumbered[[numbers[name] for name in names]] = np.arange(len(names))
    return tuple(names), renumbered[codes]


def parse_seats(seats: Seats) -> int | dict[str, int]:
    """A number for every district, or one for each by name."""
    if isinstance(seats, os.PathLike) or (isinstance(seats, str) and not lists_seats(seats)):
        from ltrc.io.seats import read_seats

        seats = read_seats(seats)
    elif isinstance(seats, str) and "=" in seats:
        # A comma ends an entry only after its number, so names may hold commas.
        entries = re.findall(r"\s*([^=]*?)\s*=\s*([^,;=]*)[,;]?|(.+)", seats.strip(), re.DOTALL)
        if rest := entries[-1][2]:
            raise InputError(f"{quoted(rest)} has no number of seats. Write north=3,south=5.", "seats")
        seats = [(name, _whole(number)) for name, number, _ in entries]
    if isinstance(seats, str) or not (isinstance(seats, Iterable) or hasattr(seats, "items")):
        return whole_number("seats", _whole(seats), 1, MOST_SEATS)
    table: dict[str, int] = {}
    for pair in seats.items() if hasattr(seats, "items") else seats:
        if not isinstance(pair, tuple | list) or len(pair) != 2:
            raise InputError("`seats` must be a number, or name each district: {'north': 3}.", "seats")
        name, number = str(pair[0]).strip(), _whole(pair[1])
        if name in table:
            raise InputError(f"`seats` names district {quoted(name)} twice. Keep one.", "seats")
        if isinstance(number, bool) or not isinstance(number, numbers.Integral) or int(number) < 1:
            raise InputError(
                f"district {quoted(name)} needs a whole number of seats, at least 1, not {quoted(number)}.",
                "seats",
            )
        table[name] = int(number)
    return table


def _whole(value: Any) -> Any:
    if isinstance(value, float) and value.is_integer():
        return int(value)
    return int(value) if isinstance(value, str) and re.fullmatch(r"\s*[-+]?\d{1,18}\s*", value) else value


def seats_by_district(seats: int | Mapping[str, int], districts: tuple[str, ...]) -> NDArray[np.int64]:
    if isinstance(seats, int):
        listed = [seats] * max(1, len(districts))
    elif not districts:
        raise InputError("`seats` names districts. Say with `districts` which attribute holds them.", "seats")
    else:
        known = set(districts)
        if strangers := [name for name in seats if name not in known]:
            hint = suggestion(strangers[0], districts) or f" The districts are {first_few(districts, 8)}."
            raise InputError(
                f"`seats` names district {quoted(strangers[0])}, where nobody votes.{hint}", "seats"
            )
        if lacking := [name for name in districts if name not in seats]:
            raise InputError(
                f"`seats` gives no seats to {counted(len(lacking), 'district')}: {first_few(lacking, 8)}. "
                "Give each at least one.",
                "seats",
            )
        listed = [seats[name] for name in districts]
    if sum(listed) > MOST_SEATS:
        raise InputError(
            f"there are {sum(listed):,} seats in {counted(len(listed), 'district')}, over the limit of "
            f"{MOST_SEATS:,}. Check `seats` and `districts`.",
            "seats",
        )
    return np.array(listed, np.int64)


def parse_threshold(threshold: float | str) -> Fraction:
    """A share such as 0.04 or '4%'."""
    percent = isinstance(threshold, str) and threshold.strip().endswith("%")
    number = threshold.strip(" %").replace(",", ".") if isinstance(threshold, str) else threshold
    share = exact_number("threshold", number) / (100 if percent else 1)
    if not 0 <= share < 1:
        raise InputError(
            f"`threshold` must be a share below 1, such as 0.04 or 4%, not {quoted(threshold)}.", "threshold"
        )
    return share


def parse_goal(goal: int | str) -> int | str:
    if isinstance(goal, str) and goal in ("most", "majority"):
        return goal
    if (
        isinstance(number := _whole(goal), numbers.Integral)
        and not isinstance(goal, bool)
        and int(number) > 0
    ):
        return int(number)
    raise InputError(
        f"`goal` must be most, majority or a number of seats from 1, not {quoted(goal)}."
        + suggestion(goal, ("most", "majority")),
        "goal",
    )
