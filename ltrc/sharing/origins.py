"""The JSON document of a result that Python holds."""

import copy
from collections.abc import Mapping
from typing import Any

from ltrc import __version__
from ltrc.analysis.results import Audit, Comparison, Defense, Outcome, Selection
from ltrc.result import Origin, Result
from ltrc.sharing.swayed import outcome_of
from ltrc.spec import kinds
from ltrc.spec.commands import COMMANDS
from ltrc.spec.documents import FORMAT, Document, plain
from ltrc.spec.options import OPTIONS, RANKING_SOURCES, SCENARIO
from ltrc.spec.values import Values

RESULTS: dict[str, type[Result]] = {
    "simulate": Outcome,
    "select": Selection,
    "compare": Comparison,
    "audit": Audit,
    "defend": Defense,
}


def document_of(result: Result) -> Document:
    """A pickle of release 0.1 does not know its scenario, so its document has only the figures."""
    origin, name = result._origin, next(name for name, kind in RESULTS.items() if isinstance(result, kind))
    figures: Document = plain({"outcome": result} if isinstance(result, Outcome) else result)
    if origin is None:
        return {"format": FORMAT, "command": name, **figures}
    if origin.stored is not None and origin.stored["command"] == name:
        return copy.deepcopy(dict(origin.stored))
    options = _options(origin, result)
    return {
        "format": FORMAT,
        "command": name,
        "version": origin.stored.get("version") if origin.stored else __version__,
        "network": dict(origin.size),
        "scenario": options,
        **({"seeds": options["seeds"]} if isinstance(result, Outcome) else {}),
        **figures,
        "notices": list(dict.fromkeys([*origin.notices, *figures.get("notices", ())])),
    }


def _options(origin: Origin, result: Result) -> Document:
    command = COMMANDS[origin.command]
    known = dict.fromkeys(RANKING_SOURCES) | {"monitored": (), "pinned": ()} | dict(origin.options)
    names = [name for name in (*SCENARIO, *command.settings) if name in known]
    values = Values(**{name: _as_typed(name, known[name]) for name in names})
    if command.outcome:
        values = values.changed(runs=command.outcome(result).runs)
    if values["worlds"] is None and (worlds := outcome_of(result).worlds) > 1:  # The profile was a poll's.
        values = values.changed(worlds=worlds)
    return dict(plain(values.settled().named(names)))


def _as_typed(name: str, value: Any) -> Any:
    """An argument in the form that it has when it comes from the command line."""
    kind = OPTIONS[name].kind
    if value is None:
        return None
    if kind in (kinds.VOTERS, kinds.NAMES):
        return (value,) if isinstance(value, str) else tuple(dict.fromkeys(map(str, value)))
    if kind is kinds.RULES:
        return tuple(map(_text, value))
    if name == "alpha" and not isinstance(value, str) and len(set(value)) == 1:
        value = value[0]
    return {kinds.WHOLE: int, kinds.NUMBER: float, kinds.SWITCH: bool}.get(kind, _text)(value)


def _text(value: Any) -> str:
    if isinstance(value, Mapping):
        return ",".join(f"{key}={_text(item)}" for key, item in value.items())
    if isinstance(value, tuple | list):
        return ",".join(map(_text, value))
    return str(value).removesuffix(".0") if isinstance(value, float) else str(value)
