"""Reads the folder that `ltrc sweep` or `ltrc reproduce` wrote. Needs no NumPy.

sweep = read_sweep("study")
for row in sweep.results.rows:
    print([row[column] for column in sweep.varying], row["margin_mean"])
"""

import csv
import json
import math
import os
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

from ltrc.errors import InputError
from ltrc.spec.sweep_files import (
    CELL_FIGURES,
    CELL_SEATS,
    FORMAT,
    LEADING_OPTIONS,
    MANIFEST,
    OPTIONS,
    PROFILE_FIGURES,
    PROFILE_SEATS,
    PROFILES,
    RESULTS,
)
from ltrc.text import printable, quoted

Row = dict[str, Any]

_REQUIRED = (*LEADING_OPTIONS, "cell", "mode", "process", "runs")
_LONGEST_FIELD = 1 << 30  # A row's seeds can pass the csv module's own limit.
_REWRITE = "Run the sweep's command again to rewrite it."


@dataclass(frozen=True)
class Table:
    """In each row a figure is a float, or None where there is none. Everything else is text."""

    columns: tuple[str, ...]
    rows: tuple[Row, ...]


@dataclass(frozen=True)
class Sweep:
    """`results` has a row per cell. `manifest` holds the plan, versions, input hashes and notices."""

    folder: Path
    manifest: dict[str, Any]
    results: Table

    @cached_property
    def profiles(self) -> Table:
        """A row per cell and profile. Its column `cell` matches that of `results`."""
        return read_table(self.folder / PROFILES, _REQUIRED, PROFILE_FIGURES)

    @property
    def varying(self) -> tuple[str, ...]:
        """The columns of options that differ between cells."""
        return varying_options(self.results.rows)


def varying_options(rows: Sequence[Row]) -> tuple[str, ...]:
    return tuple(option for option in OPTIONS if len({row.get(option) for row in rows}) > 1)


def read_sweep(path: str | os.PathLike[str]) -> Sweep:
    """Open a finished sweep, given its folder or one of its files. Raises InputError otherwise."""
    given = Path(path)
    if not os.path.exists(given):  # noqa: PTH110  (never raises)
        raise InputError(f"{printable(path)}: there is no such file or folder. Check its name.")
    if not given.is_dir() and given.name not in (MANIFEST, RESULTS, PROFILES):
        raise InputError(f"{printable(path)}: this is not a sweep. Give a sweep's folder or its {RESULTS}.")
    folder = given if given.is_dir() else given.parent
    manifest = read_manifest(folder)
    if not manifest.get("finished"):
        raise InputError(f"{printable(folder)}: the sweep has not finished. Its command resumes it.")
    return Sweep(folder, manifest, read_table(folder / RESULTS, (*_REQUIRED, "profiles"), CELL_FIGURES))


def read_manifest(folder: Path) -> dict[str, Any]:
    path = folder / MANIFEST
    try:
        manifest = json.loads(path.read_bytes())
    except FileNotFoundError:
        raise InputError(
            f"{printable(folder)}: there is no {MANIFEST} here. Give the folder that ltrc sweep wrote."
        ) from None
    except OSError as error:
        raise InputError(f"{printable(path)}: cannot read the file ({error.strerror}).") from None
    except (ValueError, RecursionError):
        manifest = None
    if not isinstance(manifest, dict) or manifest.get("kind") != "sweep":
        raise InputError(f"{printable(path)}: this is damaged, or no record of a sweep. Use another folder.")
    if manifest.get("format") != FORMAT:
        raise InputError(
            f"{printable(path)}: the sweep has format {quoted(manifest.get('format'))}, but this ltrc reads "
            f"format {FORMAT}. Upgrade ltrc."
        )
    return manifest


def read_table(path: Path, texts: Iterable[str], figures: Iterable[str]) -> Table:
    """A CSV file that must have the columns `texts` and `figures`."""
    name, rows, figures = printable(path), [], tuple(figures)
    csv.field_size_limit(max(csv.field_size_limit(), _LONGEST_FIELD))
    try:
        with path.open(encoding="utf-8-sig", newline="") as file:
            lines = csv.reader(file)
            columns = tuple(next(lines, ()))
            if missing := [column for column in (*texts, *figures) if column not in columns]:
                raise InputError(f"{name}, line 1: there is no column {quoted(missing[0])}. {_REWRITE}")
            figures += tuple(column for column in (*CELL_SEATS, *PROFILE_SEATS) if column in columns)
            for line in filter(None, lines):
                try:
                    row: Row = dict(zip(columns, map(_unescaped, line), strict=True))
                    rows.append(row | {figure: _figure(figure, row[figure]) for figure in figures})
                except ValueError:
                    raise InputError(
                        f"{name}, line {lines.line_num}: the row is damaged. {_REWRITE}"
                    ) from None
    except OSError as error:
        raise InputError(f"{name}: cannot read the file ({error.strerror}). {_REWRITE}") from None
    except (UnicodeDecodeError, csv.Error):
        raise InputError(f"{name}: this is not CSV in UTF-8. {_REWRITE}") from None
    if not rows:
        raise InputError(f"{name}: the table has no rows. {_REWRITE}")
    return Table(columns, tuple(rows))


def _figure(column: str, text: str) -> float | None:
    if not text and column.endswith(("_sd", "_se")):
        return None
    if not math.isfinite(value := float(text)):
        raise ValueError(text)
    return value


def _unescaped(text: str) -> str:
    """Without the apostrophe that keeps a spreadsheet from running the text as a formula."""
    return text[1:] if text[:1] == "'" and text[1:].lstrip().startswith(("=", "+", "-", "@")) else text
