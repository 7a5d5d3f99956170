"""Reads the folder that `ltrc sweep` or `ltrc reproduce` wrote. Needs no NumPy.

sweep = read_sweep("study")
for row in sweep.results.rows:
    print([row[column] for column in sweep.varying], row["margin_mean"])
"""

import csv
import json
import math
import os
import re
from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

from ltrc.errors import InputError
from ltrc.result import Result
from ltrc.spec.sweep_commands import SELECT, SWEEPS, Swept, swept_in
from ltrc.spec.sweep_files import FORMAT, GROUP_FIGURES, GROUPS, MANIFEST, OPTIONS, PROFILES, RESULTS
from ltrc.text import printable, quoted

Row = dict[str, Any]

_REQUIRED = ("cell", "mode", "process", "runs")
# An error or a deviation needs two values, and a search may find nothing.
_MAY_BE_EMPTY = re.compile(r"_s[de]$|_budget(?!_share)|_alpha(?!_share)|^confirmed_")
_LONGEST_FIELD = 1 << 30  # A row's seeds can pass the csv module's own limit.
_REWRITE = "Run the sweep's command again to rewrite it."


@dataclass(frozen=True)
class Table:
    """In each row a figure is a float, or None where there is none. Everything else is text."""

    columns: tuple[str, ...]
    rows: tuple[Row, ...]


@dataclass(frozen=True)
class Sweep(Result):
    """`results` has a row per cell. `manifest` holds the plan, versions, input hashes and notices."""

    folder: Path
    manifest: dict[str, Any]
    results: Table

    @cached_property
    def profiles(self) -> Table:
        """A row per cell and profile. Its column `cell` matches that of `results`."""
        return _own_table(self.folder / PROFILES, self._swept, by_cell=False)

    @cached_property
    def groups(self) -> Table:
        """A row per cell and value of the attribute `by`."""
        if "by" not in self.results.columns:
            raise InputError("this sweep has no groups. Give `by` in its plan to get them.")
        return read_table(self.folder / GROUPS, ("cell", "by", "group"), lambda _: GROUP_FIGURES)

    @property
    def _swept(self) -> Swept:
        return swept_in(self.manifest)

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
    return Sweep(folder, manifest, _own_table(folder / RESULTS, swept_in(manifest), by_cell=True))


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
    if manifest.get("format") not in range(1, FORMAT + 1):
        raise InputError(
            f"{printable(path)}: the sweep has format {quoted(manifest.get('format'))}, but this ltrc reads "
            f"formats up to {FORMAT}. Upgrade ltrc."
        )
    if str(command := manifest.get("command", "select")) not in SWEEPS:
        raise InputError(f"{printable(path)}: this ltrc knows no sweeps of {quoted(command)}. Upgrade ltrc.")
    return manifest


def _own_table(path: Path, swept: Swept, by_cell: bool) -> Table:
    """The results of a sweep, or else its profiles."""
    texts = (*swept.leading, *_REQUIRED, *["profiles"] * by_cell, *["command"] * (swept is not SELECT))

    def figures(columns: Sequence[str]) -> Collection[str]:
        return swept.figures(columns).of_cell if by_cell else swept.figures(columns).of_profile

    table = read_table(path, texts, figures)
    if any(row.get("command", "select") != swept.command.name for row in table.rows):
        raise InputError(f"{printable(path)}: this is the table of another sweep. {_REWRITE}")
    return table


def read_table(
    path: Path, texts: Sequence[str], figures_among: Callable[[Sequence[str]], Collection[str]]
) -> Table:
    """A CSV file that must have the columns `texts`, and the figures that go with its columns."""
    name, rows = printable(path), []
    csv.field_size_limit(max(csv.field_size_limit(), _LONGEST_FIELD))
    try:
        with path.open(encoding="utf-8-sig", newline="") as file:
            lines = csv.reader(file)
            columns = tuple(next(lines, ()))
            figures = figures_among(columns)
            if missing := [column for column in (*texts, *figures) if column not in columns]:
                raise InputError(f"{name}, line 1: there is no column {quoted(missing[0])}. {_REWRITE}")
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
    if not text and _MAY_BE_EMPTY.search(column):
        return None
    if not math.isfinite(value := float(text)):
        raise ValueError(text)
    return value


def _unescaped(text: str) -> str:
    """Without the apostrophe that keeps a spreadsheet from running the text as a formula."""
    return text[1:] if text[:1] == "'" and text[1:].lstrip().startswith(("=", "+", "-", "@")) else text
