"""Reads a plan file into the cells of its grid. Needs no NumPy."""

import itertools
import math
import os
import tomllib
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from ltrc.errors import InputError, one_of, suggestion
from ltrc.spec.kinds import FILE
from ltrc.spec.naming import as_keys
from ltrc.spec.options import OPTIONS
from ltrc.spec.sweep_commands import SELECT, SWEEPS, Swept
from ltrc.spec.sweep_files import VOTER_LISTS
from ltrc.spec.values import Values
from ltrc.text import printable, quoted

MOST_ROWS = 2_000_000  # Cells times profiles.
_LARGEST_PLAN = 4 << 20
_RUNS = 10_000
# What people write for a key, where the spelling alone would not suggest it.
_MEANT = {"seed": "rng", "seeds": "budget", "pin": "pinned", "undirected": "directed", "graph": "network"}
_EXAMPLES = {"network": '"town"', "budget": "[5, 10]", "monitors": "[0, 10, 20]"}
_FLAGS = ("threads", "scheduler", "out")


@dataclass(frozen=True)
class Plan:
    """`table` is the plan as written. Its file names are relative to `folder`.

    Each cell is one combination of its values. A cell's profile p, counted from 0, adds p to its rng.
    """

    name: str
    folder: Path
    table: Mapping[str, Any]
    cells: tuple[Values, ...]
    swept: Swept = SELECT

    def located(self, cell: Values) -> Values:
        """With file names that work from any folder."""
        found = {key: self.folder / os.path.expanduser(name) for key, name in cell.files().items()}  # noqa: PTH111
        return cell.changed(**{key: str(path) for key, path in found.items()})


def read_plan(path: str | os.PathLike[str]) -> Plan:
    name = printable(path)
    try:
        with Path(path).open("rb") as file:
            data = file.read(_LARGEST_PLAN + 1)
    except OSError as error:
        raise InputError(f"{name}: cannot read the plan ({error.strerror}). Check its name.") from None
    if len(data) > _LARGEST_PLAN:
        raise InputError(f"{name}: this is too large for a plan. Give a TOML file that names the network.")
    try:
        text = data.decode("utf-16" if data[:2] in (b"\xff\xfe", b"\xfe\xff") else "utf-8-sig")
        table = tomllib.loads(text)
    except UnicodeDecodeError:
        raise InputError(f"{name}: the plan is not UTF-8 text. Save it as UTF-8.") from None
    except (ValueError, RecursionError) as error:
        raise InputError(
            f'{name}: this is not TOML: {error}. Write lines like rule = "borda" or budget = [5, 10], '
            "and put file names with backslashes in 'single quotes'."
        ) from None
    try:
        return make_plan(table, name, Path(path).absolute().parent)
    except InputError as error:
        raise InputError(
            f"{name}{_line_of(error.option, text)}: {as_keys(error.wording)}", error.option
        ) from None


def _line_of(key: str | None, text: str) -> str:
    """', line N' if exactly one line sets the key."""
    keys = [line.partition("=")[0].strip(" \t\r\"'[]") for line in text.split("\n")]
    return f", line {keys.index(key) + 1}" if key and keys.count(key) == 1 else ""


def make_plan(table: Mapping[str, Any], name: str, folder: Path) -> Plan:
    """Every combination of the lists in `table`, once for each [[grid]] that adds to or overrides them."""
    if isinstance(command := table.get("command", "select"), list):
        raise InputError(
            "a plan runs one command, since each has other figures. Write a plan for each.", "command"
        )
    swept = SWEEPS[one_of("command", command, tuple(SWEEPS))]
    common = _axes({key: value for key, value in table.items() if key not in ("grid", "command")}, swept)
    grids = table.get("grid", [{}])
    if not isinstance(grids, list) or not grids or not all(isinstance(grid, dict) for grid in grids):
        raise InputError("start each grid with a line [[grid]], in double brackets.", "grid")
    all_axes = [common | _axes(grid, swept) for grid in grids]
    rows = sum(
        math.prod(sum(values) if key == "profiles" else len(values) for key, values in axes.items())
        for axes in all_axes
    )
    if rows > MOST_ROWS:
        raise InputError(f"cells times profiles come to {rows:,}, over {MOST_ROWS:,}. Split the plan.")
    cells = dict.fromkeys(cell for axes in all_axes for cell in _cells(axes, swept))
    return Plan(name, folder, table, tuple(cells), swept)


def _cells(axes: dict[str, list[Any]], swept: Swept) -> Iterator[Values]:
    for key in ("network", *swept.command.required):
        if key not in axes:
            raise InputError(f"the plan has no {key}. Add a line such as {key} = {_EXAMPLES[key]}.")
    for combination in itertools.product(*axes.values()):
        cell = Values(**{"runs": _RUNS} | dict(zip(axes, combination, strict=True)))
        yield cell.changed(objective=cell.settled()["objective"]) if "objective" in swept.keys else cell


def _axes(table: Mapping[str, Any], swept: Swept) -> dict[str, list[Any]]:
    axes = {}
    for key, given in table.items():
        _check_key(key, given, swept)
        nested = isinstance(given, list) and any(isinstance(item, list) for item in given)
        is_axis = nested if key in VOTER_LISTS else isinstance(given, list)
        if is_axis and not given:
            raise InputError(f"{key} is an empty list. Give it a value, or leave it out.", key)
        axes[key] = [_value(key, value) for value in (given if is_axis else [given])]
    return axes


def _check_key(key: str, value: object, swept: Swept) -> None:
    if key in swept.keys:
        return
    if key == "command":
        raise InputError("command holds for the whole plan. Put it at the top, above each [[grid]].", key)
    if takers := [f'"{name}"' for name, other in SWEEPS.items() if key in other.keys]:
        raise InputError(
            f"{swept.command.name} takes no {key}. Leave it out, or set command = {' or '.join(takers)}.", key
        )
    if key in swept.refused:
        advice = f" {swept.refused[key]}"
    elif key in _FLAGS:
        advice = f" Give it on the command line, as --{key}."
    elif isinstance(value, dict):
        advice = " Put the keys at the top of the file, without a [heading]."
    else:
        keys = ("command", *swept.keys)
        advice = suggestion(_MEANT.get(key, key), (*keys, "grid")) or f" The keys are {', '.join(keys)}."
    raise InputError(f"{quoted(key)} is not a key of a plan.{advice}", key)


def _value(key: str, value: Any) -> Any:
    if OPTIONS[key].kind is FILE and value in ("-", ""):
        raise InputError(f"{key} must name a file: a sweep reads it again when it resumes.", key)
    if key == "rule" and type(value) in (int, float):
        raise InputError('a list of rules is swept. Write one rule\'s scores as text, like "7,4,3,1".', key)
    return OPTIONS[key].convert(value)
