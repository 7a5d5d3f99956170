"""Results as the JSON documents that `--json` prints and that sessions store. docs/commands.md lists them."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import Field, fields, is_dataclass
from typing import TYPE_CHECKING, Any

from ltrc import __version__
from ltrc.spec.commands import Command
from ltrc.spec.naming import as_flags
from ltrc.spec.options import OPTIONS, RANKING_SOURCES, SCENARIO
from ltrc.spec.values import Values

if TYPE_CHECKING:
    from ltrc.model.scenario import Scenario

FORMAT = 1
Document = dict[str, Any]

_NOT_STORED = ("margins", "reached", "moved", "target_seats")
_VOTER_LISTS = ("seeds", "monitors")


def stored_fields(result: Any) -> list[Field[Any]]:
    """All but an outcome's figures by run and by voter. A group's sums have the same names."""
    return [field for field in fields(result) if field.name not in _NOT_STORED or field.type is float]


def plain(value: object, name: str = "") -> Any:
    """A result in JSON's types. Labels become text, and an error that one run cannot give becomes null."""
    if name == "seed":
        return str(value)
    if is_dataclass(value):
        return {field.name: plain(getattr(value, field.name), field.name) for field in stored_fields(value)}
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


def campaigns_in(stored: Document) -> list[Document]:
    """The parts that have `seeds` and an `outcome`. The first is the one that the result stands for."""
    if "contenders" in stored:
        return [one["selection"] for one in stored["contenders"]]
    if "baselines" in stored:
        return [stored["defended"], stored["undefended"], *stored["baselines"].values()]
    return [stored] if "outcome" in stored else []


def monitored_in(stored: Document) -> list[str]:
    """Who is monitored in the campaign that the result stands for."""
    return list(stored["monitors"] if "baselines" in stored else stored["scenario"].get("monitored", ()))


def is_from_python(options: Mapping[str, Any]) -> bool:
    """Python is handed its inputs, so it cannot say where they came from."""
    return all(options.get(name) is None for name in RANKING_SOURCES)


def values_in(stored: Document) -> Values:
    """The options that repeat a result."""
    known = {name: value for name, value in stored["scenario"].items() if name in OPTIONS}
    return Values(
        **{name: tuple(value) if isinstance(value, list) else value for name, value in known.items()}
    )
