"""`ltrc.load` and `ltrc.sweep`: results from files."""

import math
import os
from collections.abc import Mapping
from dataclasses import MISSING, fields, is_dataclass
from pathlib import Path
from types import MappingProxyType, UnionType
from typing import Any, get_args, get_origin

from ltrc.errors import InputError, require_extra
from ltrc.progress import CancelEvent, ProgressCallback, Reporter
from ltrc.result import Origin, set_origin
from ltrc.sharing.origins import RESULTS
from ltrc.spec.stored_results import names_sweep, read_stored
from ltrc.spec.sweep_reader import Sweep, read_sweep
from ltrc.text import printable


def load(path: str | os.PathLike[str], run: int | None = None) -> Any:
    """The result that a command printed with `--json`, a sweep's folder, or a `run` of a session.

    Runs count from 1, and the default is the latest. Labels come back as text. A file does not hold an
    outcome's `margins`, `reached` and `moved`.
    """
    if names_sweep(source := Path(path).expanduser()):
        if run is not None:
            raise InputError(f"{printable(path)}: `run` picks a run of a session. Leave it out.", "run")
        return read_sweep(source)
    stored = read_stored(source)
    document = stored.documents[stored.number(run) - 1]
    name, folders = document["command"], tuple(folder.absolute() for folder in stored.folders)
    result = _rebuilt(RESULTS[name], document["outcome"] if name == "simulate" else document)
    notices = tuple(document["notices"])
    set_origin(
        result, Origin(name, document["scenario"], document["network"], notices, None, document, folders)
    )
    return result


def _rebuilt(kind: Any, value: Any) -> Any:
    """The inverse of `plain`, for a value that has been checked."""
    origin, inner = get_origin(kind), get_args(kind)
    if value is None:
        return math.nan if kind is float else None
    if origin is UnionType:
        return _rebuilt(inner[0], value)
    if origin is Mapping:
        items = {key: _rebuilt(inner[1], item) for key, item in value.items()}
        return MappingProxyType(items) if is_dataclass(inner[1]) else items
    if origin is tuple:
        return tuple(_rebuilt(inner[0], item) for item in value)
    if not (isinstance(kind, type) and is_dataclass(kind)):
        return value
    made = object.__new__(kind)
    for field in fields(kind):
        if field.name in value:
            vars(made)[field.name] = _rebuilt(field.type, value[field.name])
        elif field.default_factory is not MISSING:
            vars(made)[field.name] = field.default_factory()
    return made


def sweep(
    plan: str | os.PathLike[str] | Mapping[str, Any],
    out: str | os.PathLike[str],
    *,
    scheduler: str | None = None,
    threads: int | None = None,
    progress: ProgressCallback | None = None,
    cancel: CancelEvent | None = None,
) -> Sweep:
    """Run a plan into the folder `out`, or what is left of it, as `ltrc sweep` does.

    `plan` is a TOML file, or a dict with the same keys, whose file names start from the working folder.
    """
    from ltrc.experiments.plan import make_plan, read_plan
    from ltrc.experiments.sweep import PreparedSweep

    watcher = _Watcher(progress, cancel)
    if not os.fspath(out):
        raise InputError("`out` is empty. Name a folder.", "out")
    if scheduler is not None:
        require_extra("distributed", "cluster", "`scheduler`")
    cells = make_plan(_as_toml(plan), "plan", Path.cwd()) if isinstance(plan, Mapping) else read_plan(plan)
    PreparedSweep(cells, threads, progress).run(Path(out), watcher, scheduler)
    return read_sweep(out)


def _as_toml(value: Any) -> Any:
    """Paths, ranges, tuples and NumPy's values in the types that a plan file gives."""
    if isinstance(value, Mapping):
        return {key: _as_toml(item) for key, item in value.items()}
    if isinstance(value, list | tuple | range):
        return list(map(_as_toml, value))
    return os.fspath(value) if isinstance(value, os.PathLike) else getattr(value, "tolist", lambda: value)()


class _Watcher(Reporter):
    def note(self, notice: str) -> None:
        self.update(stage=notice)

    def advance(self, done: int, total: int | None = None) -> None:
        self.update(stage="Sweeping", done=done, total=total)
