"""Results as the JSON documents that `--json` prints and that sessions store. docs/commands.md lists them."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import fields, is_dataclass
from typing import TYPE_CHECKING, Any

from ltrc import __version__
from ltrc.spec.commands import Command
from ltrc.spec.naming import as_flags
from ltrc.spec.options import SCENARIO
from ltrc.spec.values import Values

if TYPE_CHECKING:
    from ltrc.model.scenario import Scenario

FORMAT = 1
Document = dict[str, Any]

NOT_STORED = ("margins", "reached", "moved", "target_seats")
_VOTER_LISTS = ("seeds", "monitors")


def plain(value: object, name: str = "") -> Any:
    """A result in JSON's types. Labels become text, and an error that one run cannot give becomes null."""
    if name == "seed":
        return str(value)
    if is_dataclass(value):
        names = [field.name for field in fields(value) if field.name not in NOT_STORED]
        return {key: plain(getattr(value, key), key) for key in names}
    if isinstance(value, Mapping):
        return {key: plain(item) for key, item in value.items()}
    if isinstance(value, tuple | list):
        return [str(item) if name in _VOTER_LISTS else plain(item) for item in value]
    return None if isinstance(value, float) and math.isnan(value) else value


def document(
    command: Command, values: Values, scenario: "Scenario", result: object, notices: Iterable[str] = ()
) -> Document:
    """The whole output of `command`, which gave `result`."""
    from ltrc.spec.loading import resolved

    if command.outcome:
        values = values.changed(runs=command.outcome(result).runs)
    figures = plain({"seeds": values["seeds"], "outcome": result} if "seeds" in command.settings else result)
    return {
        "format": FORMAT,
        "command": command.name,
        "version": __version__,
        "network": {"voters": scenario.network.voters, "arcs": scenario.network.arcs},
        "scenario": plain(resolved(values, scenario).settled().named((*SCENARIO, *command.settings))),
        **figures,
        "notices": list(dict.fromkeys([*scenario.notices, *notices, *figures.get("notices", ())])),
    }


def as_printed(stored: Any) -> Any:
    """A document as the command line prints it, with the options in its notices named as flags."""
    if isinstance(stored, dict):
        return {
            key: list(map(as_flags, item))
            if key == "notices" and isinstance(item, list)
            else as_printed(item)
            for key, item in stored.items()
        }
    return list(map(as_printed, stored)) if isinstance(stored, list) else stored
