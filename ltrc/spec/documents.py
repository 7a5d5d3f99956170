"""Results as the JSON documents that `--json` prints and that sessions store. docs/commands.md lists them."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import fields, is_dataclass
from typing import TYPE_CHECKING, Any

from ltrc import __version__

if TYPE_CHECKING:
    from ltrc.model.scenario import Scenario
    from ltrc.spec.values import ScenarioOptions

FORMAT = 1
Document = dict[str, Any]

_VOTER_LISTS = ("seeds", "monitors", "pinned", "excluded", "monitored")
_PER_RUN_OR_VOTER = ("margins", "reached", "moved")


def plain(value: object, name: str = "") -> Any:
    """A result in JSON's types. Labels become text, and an error that one run cannot give becomes null."""
    if name == "seed":
        return str(value)
    if is_dataclass(value):
        names = [field.name for field in fields(value) if field.name not in _PER_RUN_OR_VOTER]
        return {key: plain(getattr(value, key), key) for key in names}
    if isinstance(value, Mapping):
        return {key: plain(item) for key, item in value.items()}
    if isinstance(value, tuple | list):
        return [str(item) if name in _VOTER_LISTS else plain(item) for item in value]
    return None if isinstance(value, float) and math.isnan(value) else value


def document(
    command: str,
    options: "ScenarioOptions",
    scenario: "Scenario",
    settings: Mapping[str, object],
    result: Document,
    notices: Iterable[str] = (),
) -> Document:
    """The whole output of `command`. `settings` are the call's own arguments, and `result` is `plain`."""
    resolved = options.resolved(scenario).to_dict()
    return {
        "format": FORMAT,
        "command": command,
        "version": __version__,
        "network": {"voters": scenario.network.voters, "arcs": scenario.network.arcs},
        "scenario": resolved | {name: plain(value, name) for name, value in settings.items()},
        **result,
        "notices": list(dict.fromkeys([*scenario.notices, *notices, *result.get("notices", ())])),
    }
