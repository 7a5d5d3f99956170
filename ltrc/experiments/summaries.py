"""The rows of finished jobs as a sweep's tables."""

import math
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from ltrc.experiments.plan import Cell
from ltrc.io.files.output import csv_text
from ltrc.reports.markup import latex, markdown
from ltrc.reports.sweep_tables import result_tables
from ltrc.spec.sweep_files import (
    CELL_FIGURES,
    LATEX,
    MARKDOWN,
    OPTIONS,
    PROFILE_COLUMNS,
    PROFILES,
    RESULT_COLUMNS,
    RESULTS,
)

_DIGITS = 13  # Enough for any figure, and few enough to hide the rounding of binary fractions.


def tables(cells: Sequence[Cell], rows: Mapping[tuple[int, int], dict[str, Any]]) -> dict[str, str]:
    """The text of each table by file name, from the `rows` by cell and profile."""
    by_cell, by_profile = [], []
    for number, cell in enumerate(cells, 1):
        own, values = [rows[number, profile] for profile in range(1, cell.profiles + 1)], cell.values()
        figures = {
            column: _summary([row[figure] for row in own], kind)
            for column, (figure, kind) in CELL_FIGURES.items()
        }
        known = {"cell": number, "candidates": own[0]["candidates"]}
        by_cell.append(_line(RESULT_COLUMNS, values | figures | known))
        by_profile += [
            _line(PROFILE_COLUMNS, values | row | {"rng": rng}) for rng, row in enumerate(own, values["rng"])
        ]
    sheets = result_tables([_as_read(line) for line in by_cell])
    return {
        MARKDOWN: markdown(sheets),
        LATEX: latex(sheets),
        PROFILES: csv_text(PROFILE_COLUMNS, by_profile),
        RESULTS: csv_text(RESULT_COLUMNS, by_cell),
    }


def _as_read(line: Sequence[object]) -> dict[str, object]:
    row = dict(zip(RESULT_COLUMNS, line, strict=True))
    return row | {option: "" if row[option] is None else str(row[option]) for option in OPTIONS}


def _summary(values: list[float], kind: str) -> float | None:
    mean = values[0] + math.fsum(value - values[0] for value in values) / len(values)
    if kind == "mean":
        return mean
    squares = math.fsum((value - mean) ** 2 for value in values)
    return math.sqrt(squares / (len(values) - 1)) if len(values) > 1 else None


def _line(columns: Iterable[str], values: Mapping[str, object]) -> list[object]:
    return [_entry(values[column]) for column in columns]


def _entry(value: object) -> object:
    if isinstance(value, bool):
        return str(value).lower()
    return float(f"{value:.{_DIGITS}g}") if isinstance(value, float) else value
