"""Turns what a caller passes into private arrays that the kernels can trust."""

from typing import Any, TypeVar

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ltrc.errors import InputError

_Item = TypeVar("_Item", bound=np.generic)


def frozen_copy(name: str, values: ArrayLike, dtype: type[_Item], dimensions: int = 1) -> NDArray[_Item]:
    """A read-only, C-contiguous copy. Values that `dtype` cannot hold are refused, never wrapped."""
    wanted = np.dtype(dtype)
    kinds, noun = {"f": ("fiub", "numbers"), "b": ("b", "booleans")}.get(wanted.kind, ("iu", "integers"))
    try:
        given: NDArray[Any] = np.asarray(values)
    except (TypeError, ValueError):
        given = np.empty((), object)
    if given.ndim != dimensions or (given.size and given.dtype.kind not in kinds):
        raise InputError(f"{name} must be a {dimensions}-dimensional array of {noun}.")
    if given.size and wanted.kind in "iu" and not np.can_cast(given.dtype, wanted):
        limits = np.iinfo(wanted.name)
        if int(given.min()) < limits.min or int(given.max()) > limits.max:
            raise InputError(f"{name} holds a value that is out of range.")
    copy = np.array(given, dtype, order="C")
    copy.setflags(write=False)
    return copy
