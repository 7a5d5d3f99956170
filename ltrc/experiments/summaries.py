"""The rows of finished jobs as a sweep's tables."""

import math
import statistics
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from ltrc.io.files.output import csv_text
from ltrc.reports.markup import latex, markdown
from ltrc.reports.sweep_tables import result_tables
from ltrc.spec.sweep_commands import SELECT, Swept
from ltrc.spec.sweep_files import (
    GROUP_FIGURES,
    GROUPS,
    LATEX,
    MARKDOWN,
    PROFILES,
    RESULTS,
    columns,
    keys_in_use,
    recorded,
)
from ltrc.spec.values import Values

_DIGITS = 13  # Enough for any figure, and few enough to hide the rounding of binary fractions.


def tables(
    cells: Sequence[Values], rows: Mapping[tuple[int, int], dict[str, Any]], swept: Swept = SELECT
) -> dict[str, str]:
    """The text of each table by file name, from the `rows` by cell and profile."""
    keys = keys_in_use(cells, swept)
    cell_columns, profile_columns = columns(keys, swept)
    by_cell, by_profile, by_group = [], [], []
    for number, cell in enumerate(cells, 1):
        own, values = [rows[number, profile + 1] for profile in range(cell["profiles"])], recorded(cell, keys)
        values["command"] = swept.command.name
        figures = {
            column: _summary([row[figure] for row in own], kind)
            for column, (figure, kind) in swept.figures(keys).of_cell.items()
        }
        known = {"cell": number, "candidates": own[0]["candidates"]}
        by_cell.append(_line(cell_columns, values | figures | known))
        by_group += [[number, cell["by"], *line] for line in _group_means(own)]
        by_profile += [
            _line(profile_columns, values | row | {"rng": rng}) for rng, row in enumerate(own, cell["rng"])
        ]
    sheets = result_tables([_as_read(dict(zip(cell_columns, line, strict=True)), keys) for line in by_cell])
    return {
        MARKDOWN: markdown(sheets),
        LATEX: latex(sheets),
        **({GROUPS: csv_text(("cell", "by", "group", *GROUP_FIGURES), by_group)} if by_group else {}),
        PROFILES: csv_text(profile_columns, by_profile),
        RESULTS: csv_text(cell_columns, by_cell),
    }


def _group_means(profiles: Sequence[dict[str, Any]]) -> list[list[object]]:
    return [
        [
            name,
            *(
                _entry(_summary(list(one), "mean"))
                for one in zip(*(row["groups"][name] for row in profiles), strict=True)
            ),
        ]
        for name in profiles[0].get("groups", ())
    ]


def _as_read(row: dict[str, object], keys: Iterable[str]) -> dict[str, object]:
    return row | {key: "" if row[key] is None else str(row[key]) for key in keys}


def _summary(figures: list[float | None], kind: str) -> float | None:
    """See `Figures` for the kinds."""
    values = [figure for figure in figures if figure is not None]
    missing = len(figures) - len(values)
    if kind == "share":
        return len(values) / len(figures)
    if kind.endswith("median"):
        median = statistics.median(values + [math.inf if kind == "median" else -math.inf] * missing)
        return median if math.isfinite(median) else None
    if missing:
        return None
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
