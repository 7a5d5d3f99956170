"""A session, and its file. docs/app.md describes the format."""

import json
import os
from collections.abc import Mapping
from dataclasses import asdict, dataclass, field
from pathlib import Path
from typing import Any

from ltrc import __version__
from ltrc.errors import InputError
from ltrc.io.files.output import json_text
from ltrc.spec.commands import FIELDS
from ltrc.spec.documents import Document
from ltrc.spec.stored_check import Damage, check_session
from ltrc.text import printable, quoted
from ltrc.tui.histogram import Histogram
from ltrc.tui.setup_values import Setup

FORMAT = 1


@dataclass(frozen=True, eq=False)
class Run:
    """A finished analysis. `inputs` has the SHA-256 of its files, and `rankings` those of its seeds."""

    document: Document
    setup: Setup
    inputs: Mapping[str, str]
    finished: str
    seconds: float
    histogram: Histogram | None
    rankings: Mapping[str, list[str]]

    @property
    def command(self) -> str:
        return str(self.document["command"])

    def is_baseline_for(self, other: "Run") -> bool:
        """Whether this is a comparison on the very election, with the very settings, of the `other`."""
        differences = set(self.setup.differences(other.setup, "compare")) - {"methods", "by"}
        return self.command == "compare" and self.inputs == other.inputs and not differences


@dataclass
class Session:
    """`overlaid` holds the numbers of the runs that are drawn beside the shown one.

    `outdated` is not saved. It has the runs whose input files have changed, with those files' names.
    """

    setup: Setup = field(default_factory=lambda: Setup({}))
    runs: list[Run] = field(default_factory=list)
    overlaid: frozenset[int] = frozenset()
    names: dict[Run, str] = field(default_factory=dict)
    outdated: dict[Run, list[str]] = field(default_factory=dict)

    def number(self, run: Run) -> int:
        return self.runs.index(run) + 1

    def title(self, run: Run) -> str:
        return self.names.get(run) or f"run {self.number(run)}"

    def delete(self, run: Run) -> None:
        """The later runs move up."""
        gone = self.number(run)
        self.overlaid = frozenset(number - (number > gone) for number in self.overlaid - {gone})
        self.runs.remove(run)
        self.names.pop(run, None)
        self.outdated.pop(run, None)

    def latest(self, command: str) -> Run | None:
        return next((run for run in reversed(self.runs) if run.command == command), None)

    def text(self) -> str:
        runs = [
            vars(run)
            | {"setup": run.setup.texts, "histogram": run.histogram and asdict(run.histogram)}
            | ({"name": name} if (name := self.names.get(run)) else {})
            for run in tuple(self.runs)
        ]
        return json_text(
            {
                "format": FORMAT,
                "kind": "session",
                "version": __version__,
                "folder": os.path.realpath("."),
                "setup": self.setup.texts,
                "overlaid": sorted(self.overlaid),
                "runs": runs,
            }
        )


def is_session(path: Path) -> bool:
    """Whether `path` is meant as a session rather than as a network, even if it is damaged."""
    if path.suffix.lower() == ".json":
        return True
    try:
        if not path.is_file():
            return False
        with path.open("rb") as file:
            head = file.read(200)
    except (OSError, ValueError):
        return False
    return head.lstrip().startswith(b"{") and b'"session"' in head


def read_session(path: Path) -> Session:
    name = printable(path)
    try:
        stored = json.loads(path.read_bytes())
        if not isinstance(stored, dict) or stored.get("kind") != "session":
            raise InputError(f"{name}: this is not a session. Give a file that the app has saved.")
        if stored.get("format") != FORMAT:
            raise InputError(
                f"{name}: the session has format {quoted(stored.get('format'))}, and this version reads "
                f"format {FORMAT}. Open it with the version of ltrc that saved it."
            )
        check_session(stored)
        return _session(stored, path)
    except OSError as error:
        raise InputError(f"{name}: cannot read the session ({error.strerror}). Check the path.") from None
    except InputError:
        raise
    except json.JSONDecodeError as error:
        name, cause = f"{name}, line {error.lineno}", "its JSON is cut off or malformed"
    except (ValueError, RecursionError):
        cause = "it is not JSON text"
    except Damage as error:
        cause = str(error)
    raise InputError(
        f"{name}: the session is damaged: {cause}. The file was left as it is; mend it or open a copy."
    )


def _session(stored: dict[str, Any], path: Path) -> Session:
    json_text(stored)  # Refuses NaN anywhere, which could not be saved again.
    folders = (Path(stored["folder"]), path.resolve().parent)
    runs: list[Run] = []
    for run in stored["runs"]:
        setup, bins = _setup(run["setup"], folders), run["histogram"]
        if errors := setup.typing_errors(run["document"]["command"]):
            raise Damage(f"runs[{len(runs)}].setup has a wrong {next(iter(errors))}")
        histogram = bins and Histogram(bins["first"], bins["width"], tuple(bins["counts"]))
        runs.append(
            Run(
                run["document"],
                setup,
                run["inputs"],
                run["finished"],
                run["seconds"],
                histogram,
                run["rankings"],
            )
        )
    overlaid = frozenset(number for number in stored["overlaid"] if 1 <= number <= len(runs))
    names = {run: one["name"] for run, one in zip(runs, stored["runs"], strict=True) if one.get("name")}
    return Session(_setup(stored["setup"], folders), runs, overlaid, names)


def _setup(texts: dict[str, str], folders: tuple[Path, ...]) -> Setup:
    """Relative paths are looked for where the session was made, and then beside its file."""
    if unknown := texts.keys() - FIELDS.keys():
        raise Damage(f"a setup has the unknown field {quoted(min(unknown))}")
    moved = {}
    for name, text in texts.items():
        if text.startswith("~") or not FIELDS[name].names_file(text):
            continue
        folder = next((folder for folder in folders if os.path.exists(folder / text)), None)  # noqa: PTH110
        if folder is not None and os.path.realpath(folder) != os.path.realpath("."):
            moved[name] = str(folder / text)
    return Setup({}).changed(**(texts | moved))
