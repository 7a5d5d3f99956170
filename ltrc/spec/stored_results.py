"""Reads what `--json` printed, or the runs of a session."""

import json
import os
from dataclasses import dataclass
from pathlib import Path

from ltrc.errors import InputError
from ltrc.io.files.output import json_text
from ltrc.spec.documents import FORMAT, Document
from ltrc.spec.stored_check import Damage, check_document, check_runs
from ltrc.spec.sweep_files import MANIFEST
from ltrc.text import counted, printable, quoted


@dataclass(frozen=True)
class StoredFile:
    """`documents` has a session's runs, or the one result. Their inputs are looked for in the `folders`."""

    name: str
    documents: list[Document]
    run_names: list[str]
    folders: tuple[Path, ...]
    is_session: bool

    def number(self, run: int | None) -> int:
        """Of the run wanted, counted from 1. The default is the latest."""
        if run is not None and not self.is_session:
            raise InputError(f"{self.name}: `run` picks a run of a session, and this is none. Leave it out.")
        if not self.documents:
            raise InputError(f"{self.name}: the session has no runs yet. Run one first.")
        if run is not None and run not in range(1, len(self.documents) + 1):
            runs = counted(len(self.documents), "run")
            raise InputError(f"{self.name}: there is no run {quoted(run)}. The session has {runs}.", "run")
        return len(self.documents) if run is None else int(run)


def names_sweep(path: Path) -> bool:
    return os.path.isdir(path) or path.suffix == ".csv" or path.name == MANIFEST  # noqa: PTH112  (never raises)


def read_stored(path: Path) -> StoredFile:
    name, stored = printable(path), _read_json(path)
    beside = (Path(), path.absolute().parent)
    try:
        json_text(stored)  # Refuses NaN anywhere.
        if stored.get("kind") != "session":
            check_document(stored)
            return StoredFile(name, [stored], [""], beside, False)
        check_runs(stored)
    except (Damage, ValueError) as error:
        cause = error if isinstance(error, Damage) else "it holds a figure that is no number"
        raise InputError(f"{name}: the result is damaged or incomplete: {cause}. Make it again.") from None
    documents, names = (
        [run["document"] for run in stored["runs"]],
        [run.get("name", "") for run in stored["runs"]],
    )
    return StoredFile(name, documents, names, (Path(stored.get("folder", ".")), *beside[::-1]), True)


def _read_json(path: Path) -> Document:
    name = printable(path)
    try:
        document = json.loads(path.read_bytes())
    except OSError as error:
        raise InputError(f"{name}: cannot read the file ({error.strerror}). Check its name.") from None
    except (ValueError, RecursionError):
        document = None
    if not isinstance(document, dict) or "format" not in document or not {"command", "kind"} & set(document):
        raise InputError(
            f"{name}: this is not a result. Give a sweep's folder, a session, or the --json of select, "
            "simulate, compare, audit or defend."
        )
    if document["format"] != FORMAT:
        raise InputError(
            f"{name}: this has format {quoted(document['format'])}, but this ltrc reads format {FORMAT}. "
            "Upgrade ltrc."
        )
    return document
