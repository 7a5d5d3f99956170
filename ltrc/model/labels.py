"""The voters' names, and the way from a name to a position in the arrays."""

import re
import unicodedata
from collections.abc import Hashable, Iterable, Iterator, Sequence
from contextlib import suppress
from functools import cached_property
from itertools import chain, compress
from typing import Any, Self, overload

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ltrc.errors import InputError, suggestion
from ltrc.model.limits import MOST_VOTERS
from ltrc.text import quoted

_CANONICAL = re.compile(r"0|-?[1-9][0-9]{0,18}")
_MOST_TO_SUGGEST_FROM = 20_000
_AT_ONCE = 1 << 16
_MISSING = -1


def canonical_integer(text: str) -> int | None:
    """The 64-bit integer that prints as `text`, so 7 for '7' but None for '007'."""
    return int(text) if _CANONICAL.fullmatch(text) and abs(int(text)) < 1 << 63 else None


class Labels(Sequence[Hashable]):
    """Distinct labels. A leading run of ascending integers is kept in an array, not as Python objects."""

    def __init__(self, labels: Iterable[Hashable] = (), numbers: ArrayLike = (), as_text: bool = True):
        """`numbers` come first, and are shown as text if `as_text`. Then come `labels`."""
        self._numbers = np.array(numbers, np.int64).ravel()
        self._numbers.setflags(write=False)
        self._as_text = as_text
        self._others = tuple(labels)
        if len(self) > MOST_VOTERS:
            raise InputError(f"{len(self):,} voters are more than the limit of {MOST_VOTERS:,}.")
        if (self._numbers[1:] <= self._numbers[:-1]).any():
            raise InputError("numbered voters must be distinct and in ascending order.")
        try:
            self._places = dict(zip(self._others, range(len(self._numbers), len(self)), strict=True))
        except TypeError as error:
            raise InputError(f"a voter's label must be hashable, such as text ({error}).") from None
        if len(self._places) < len(self._others) or len(self._numbers):
            for place, label in enumerate(self._others, len(self._numbers)):
                if self._places.get(label) != place or self._exact_number(label) != _MISSING:
                    raise InputError(f"two voters have the label {quoted(label)}. Give each its own.")

    @classmethod
    def of_text(cls, texts: Sequence[str]) -> tuple[Self, NDArray[np.int32]]:
        """The distinct `texts`, integers first and by value, and the position that each text got."""
        values = {text: canonical_integer(text) for text in texts}
        labels = cls(
            (text for text, value in values.items() if value is None),
            sorted(value for value in values.values() if value is not None),
        )
        return labels, labels.find(texts)

    @property
    def numbers(self) -> NDArray[np.int64] | None:
        """The labels' values if all of them are integers, else None."""
        return None if self._others else self._numbers

    @property
    def others(self) -> tuple[Hashable, ...]:
        """The labels that follow the leading integers."""
        return self._others

    def extended(self, labels: Iterable[Hashable]) -> "Labels":
        return Labels((*self._others, *labels), self._numbers, self._as_text)

    def subset(self, keep: NDArray[np.bool_]) -> "Labels":
        split = len(self._numbers)
        others = (label for label, kept in zip(self._others, keep[split:], strict=True) if kept)
        return Labels(others, self._numbers[keep[:split]], self._as_text)

    def take(self, indices: ArrayLike) -> tuple[Hashable, ...]:
        return tuple(self[index] for index in np.asarray(indices, np.int64).tolist())

    def positions(self, labels: Iterable[Hashable], what: str = "seed") -> NDArray[np.int32]:
        """Where `labels` are. Failing an exact match, '3' finds 3 and 3 finds '3'. Booleans are a mask."""
        if isinstance(labels, str | bytes) or not isinstance(labels, Iterable):
            raise InputError(f"give each {what} as an item of a list, as in [{quoted(labels)}].")
        if hasattr(type(labels), "columns"):
            raise InputError(f"give the {what}s as one column of the frame, not as the whole frame.")
        wanted = self._unmasked(labels, what)
        places = self.find(wanted)
        if (places == _MISSING).any():
            unknown = wanted[int(places.argmin())]
            raise InputError(f"{what} {quoted(unknown)} is not a voter of the network.{self.hint(unknown)}")
        return places

    def _unmasked(self, labels: Any, what: str) -> list[Hashable]:
        """A mask has a Boolean for each voter in order, or, like a dictionary, for each of its own labels."""
        wanted = list(labels)
        keys, flags = (
            list(zip(*labels.items(), strict=True)) if wanted and hasattr(labels, "items") else ((), wanted)
        )
        if not any(isinstance(flag, bool | np.bool_) for flag in flags):
            return wanted
        if any(isinstance(label, bool) for label in self._others) and not keys:
            return wanted
        if not all(isinstance(flag, bool | np.bool_) for flag in flags):
            raise InputError(f"a mask of {what}s must be True or False throughout.")
        if keys and (self.find(keys) != _MISSING).all():
            return list(compress(keys, flags))
        if keys or len(flags) != len(self):
            raise InputError(
                f"a mask of {what}s needs the voters' labels as its index, or a value for each of the "
                f"{len(self):,} voters in the order of network.labels. Or give the labels themselves."
            )
        return list(self.take(np.flatnonzero(flags)))

    def find(self, labels: Sequence[Hashable]) -> NDArray[np.int32]:
        """As `positions`, with -1 for an unknown label."""
        places = np.full(len(labels), _MISSING, np.int32)
        if self._others:
            places[:] = list(map(self._exact_other, labels))
        if len(self._numbers):
            rows, wanted = _values_in(labels, np.flatnonzero(places == _MISSING))
            found = np.searchsorted(self._numbers, wanted).clip(max=len(self._numbers) - 1)
            places[rows] = np.where(self._numbers[found] == wanted, found, _MISSING)
        if self._others:
            for row in np.flatnonzero(places == _MISSING).tolist():
                places[row] = self._across_types(labels[row])
        return places

    def hint(self, unknown: object) -> str:
        """A sentence that helps to correct an unknown label."""
        close = ""
        if len(self._others) <= _MOST_TO_SUGGEST_FROM:
            close = suggestion(str(unknown)[:200], map(str, self._others))
        examples = ", ".join(quoted(label) for label in self[:3])
        return close or f" Its voters have labels such as {examples}."

    def _exact_other(self, label: Hashable) -> int:
        try:
            return self._places.get(label, _MISSING)
        except TypeError:
            return _MISSING

    def _exact_number(self, label: Hashable) -> int:
        value = _value_of(label) if isinstance(label, str) == self._as_text else None
        if value is None:
            return _MISSING
        place = int(np.searchsorted(self._numbers, value))
        return place if place < len(self._numbers) and self._numbers[place] == value else _MISSING

    def _across_types(self, label: Hashable) -> int:
        if not isinstance(label, str):
            return self._places.get(str(label), _MISSING)
        composed = unicodedata.normalize("NFC", label)
        return self._places.get(composed, self._places_by_text.get(label, _MISSING))

    @cached_property
    def _places_by_text(self) -> dict[str, int]:
        places: dict[str, int] = {}
        for label, place in self._places.items():
            if not isinstance(label, str):
                places[str(label)] = _MISSING if str(label) in places else place
        return places

    def __len__(self) -> int:
        return len(self._numbers) + len(self._others)

    @overload
    def __getitem__(self, index: int) -> Hashable: ...
    @overload
    def __getitem__(self, index: slice) -> tuple[Hashable, ...]: ...
    def __getitem__(self, index: int | slice) -> Hashable:
        if isinstance(index, slice):
            return tuple(self[place] for place in range(len(self))[index])
        place = range(len(self))[index]
        if place >= len(self._numbers):
            return self._others[place - len(self._numbers)]
        return str(self._numbers[place]) if self._as_text else int(self._numbers[place])

    def __iter__(self) -> Iterator[Hashable]:
        starts = range(0, len(self._numbers), _AT_ONCE)
        numbers = chain.from_iterable(self._numbers[start : start + _AT_ONCE].tolist() for start in starts)
        return chain(map(str, numbers) if self._as_text else numbers, self._others)

    def __contains__(self, label: Any) -> bool:
        return self._exact_other(label) != _MISSING or self._exact_number(label) != _MISSING

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Labels | tuple | list):
            return NotImplemented
        return len(self) == len(other) and all(a == b for a, b in zip(self, other, strict=True))

    def __hash__(self) -> int:
        return hash(tuple(self))

    def __reduce__(self) -> tuple[Any, ...]:
        return Labels, (self._others, self._numbers, self._as_text)

    def __repr__(self) -> str:
        shown = ", ".join(map(repr, self[:5]))
        return f"Labels([{shown}{f', ... {len(self):,} in all' if len(self) > 5 else ''}])"


def _values_in(
    labels: Sequence[Hashable], rows: NDArray[np.intp]
) -> tuple[NDArray[np.intp], NDArray[np.int64]]:
    """Those of the `rows` whose labels are or print integers, and the integers."""
    chosen: list[Any] = list(labels) if len(rows) == len(labels) else [labels[row] for row in rows.tolist()]
    with suppress(TypeError, ValueError, OverflowError):  # The quick way, for a column of numerals.
        if list(map(str, numbers := list(map(int, chosen)))) == chosen:
            return rows, np.array(numbers, np.int64)
    values = list(map(_value_of, chosen))
    known = np.array([value is not None for value in values], np.bool_)
    return rows[known], np.array([value for value in values if value is not None], np.int64)


def _value_of(label: Hashable) -> int | None:
    if isinstance(label, float) and label.is_integer():
        label = int(label)
    if isinstance(label, int | np.integer):
        return int(label) if abs(int(label)) < 1 << 63 else None
    return canonical_integer(label) if isinstance(label, str) else None
