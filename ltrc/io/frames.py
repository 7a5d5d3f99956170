"""Data frames of pandas and Polars. A frame is written as CSV, so that it reads as that file would."""

from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np

from ltrc.errors import InputError
from ltrc.io.files.source import Source
from ltrc.progress import Reporter

_CELLS_AT_ONCE = 1 << 17
_EXACT = 1 << 53


class Frame(NamedTuple):
    """`columns` are narwhals' series. `index` is pandas', unless it only numbers the rows from 0."""

    names: list[Any]
    columns: list[Any]
    index: Any = None


def opened_frame(native: Any, option: str) -> Frame:
    import narwhals

    try:
        frame = narwhals.from_native(native)
    except TypeError:
        problem = f"expected a data frame of pandas or Polars, not a {type(native).__name__}."
        raise InputError(problem, option) from None
    except ValueError:
        raise InputError("two columns of the frame have the same name. Rename one.", option) from None
    frame = frame.collect() if isinstance(frame, narwhals.LazyFrame) else frame
    index = narwhals.maybe_get_index(frame)
    if index is not None and index.names == [None] and np.array_equal(index, np.arange(len(index))):
        index = None
    return Frame(list(frame.columns), list(frame.iter_columns()), index)


def values_of(column: Any) -> list[Any]:
    """A series as Python's values, with None for every kind of missing one."""
    values: list[Any] = column.to_list()
    for row in np.flatnonzero(column.is_null().to_numpy()).tolist():
        values[row] = None
    return values


def frame_source(native: Any, option: str, name: str) -> Source:
    frame = opened_frame(native, option)
    if frame.index is not None:
        levels = opened_frame(frame.index.to_frame(index=False, name=range(frame.index.nlevels)), option)
        kept = [level for level, own in enumerate(frame.index.names) if own is None or own not in frame.names]
        # What is left of the row numbers after filtering or sorting is no data, unless a matrix has it too.
        if frame.index.names == [None] and frame.index.dtype.kind in "iu" and option == "network":
            kept *= set(map(str, frame.index)) <= set(map(str, frame.names))
        names = [frame.index.names[level] for level in kept] + frame.names
        frame = Frame(names, [levels.columns[level] for level in kept] + frame.columns)
    if not frame.columns:
        raise InputError(f"{name} has no columns.", option)

    def chunks() -> Iterator[bytes]:
        yield (",".join(map(_cell, frame.names)) + "\n").encode(errors="replace")
        step = _CELLS_AT_ONCE // len(frame.columns) + 1
        for first in range(0, len(frame.columns[0]), step):
            cells = [_cells(column[first : first + step]) for column in frame.columns]
            yield ("\n".join(map(",".join, zip(*cells, strict=True))) + "\n").encode(errors="replace")

    source = Source(name, option, chunks(), Reporter(), separator=",")
    source.has_header, source.unit, source.first_number = True, "row", -1
    return source


def _cells(column: Any) -> list[str]:
    if column.dtype.is_integer() and not column.null_count():
        return list(map(str, column.to_list()))
    if column.dtype.is_float() and str(column.dtype) == "Float32":  # As 0.1, not as 0.10000000149.
        return [_cell(float(text)) for text in column.to_numpy().astype(np.float32).astype(str).tolist()]
    return list(map(_cell, values_of(column)))


def _cell(value: object) -> str:
    if isinstance(value, float):
        # One missing value makes floats of a column of whole numbers.
        return (
            "" if value != value else str(int(value) if value.is_integer() and abs(value) < _EXACT else value)
        )
    if isinstance(value, list | tuple | np.ndarray):
        value = list(map(str, value)) if not isinstance(value, tuple) else value
    text = "" if value is None else str(value)
    if text.isalnum():
        return text
    text = text if text.isprintable() else " ".join(text.replace("\0", "").split())
    return (
        '"' + text.replace('"', '""') + '"' if text[:1] in ("#", "%") or "," in text or '"' in text else text
    )
