"""Checks that a stored result or session holds all that is read from it, so that a damaged one is refused."""

from collections.abc import Hashable, Mapping
from dataclasses import MISSING, dataclass, is_dataclass
from types import NoneType, UnionType
from typing import Any, get_args, get_origin, get_type_hints

from ltrc.spec import kinds
from ltrc.spec.commands import COMMANDS, IN_APP, Command
from ltrc.spec.documents import Document, campaigns_in, stored_fields
from ltrc.spec.options import OPTIONS, SCENARIO
from ltrc.spec.values import counts_seats, has_worlds
from ltrc.text import quoted


class Damage(Exception):
    """The message names the place in the file."""


@dataclass(frozen=True)
class Between:
    least: float
    most: float
    whole: bool = False


@dataclass(frozen=True)
class Maybe:
    shape: object


@dataclass(frozen=True)
class ByName:
    shape: object


@dataclass(frozen=True)
class Later:
    """A field that earlier releases did not write."""

    shape: object


_NUMBER, _SIZE, _CHANCE = Between(-1e30, 1e30), Between(0, 1e30), Between(0, 1)
_COUNT = Between(0, 1e30, whole=True)
_LISTS = dict.fromkeys((kinds.VOTERS, kinds.NAMES, kinds.RULES), [str])  # noqa: RUF024
_OF_KIND: dict[kinds.Kind, object] = {kinds.WHOLE: int, kinds.NUMBER: _NUMBER, kinds.SWITCH: bool, **_LISTS}
_ALWAYS_STORED = (
    *("network", "weights", "rankings", "favourite", "culture", "rule", "alpha", "mode", "target", "process"),
    *("rng", "budget", "method", "objective", "pinned", "monitored"),
)
_ENVELOPE = {"command": str, "network": {"voters": _COUNT, "arcs": _COUNT}, "notices": [str]}
_RUN = {
    "document": _ENVELOPE,
    "name": Later(str),
    "setup": ByName(str),
    "inputs": ByName(str),
    "finished": str,
    "seconds": _SIZE,
    "histogram": Maybe(
        {"first": Between(-1e30, 1e30, True), "width": Between(1e-300, 1e30), "counts": [_COUNT]}
    ),
    "rankings": ByName([str]),
}
_OVER_WORLDS = {
    **dict.fromkeys(("win_probability_before", "ballots_share"), _CHANCE),
    **dict.fromkeys(("win_probability_se", "win_change_se", "margin_sd"), Maybe(_SIZE)),
}
_SESSION = {"folder": str, "setup": ByName(str), "overlaid": [_COUNT], "runs": [_RUN]}


def _shape_of(annotation: Any, name: str = "") -> object:
    """What `plain` makes of a result's field."""
    origin, inner = get_origin(annotation), get_args(annotation)
    if is_dataclass(annotation):
        shapes = {}
        for field in stored_fields(annotation):
            shape = _shape_of(field.type, field.name)
            is_required = field.default is field.default_factory is MISSING
            shapes[field.name] = shape if is_required else Later(shape)
        return shapes
    if origin is UnionType:
        return Maybe(_shape_of(inner[0], name))
    if origin is not None:
        return ByName(_shape_of(inner[1], name)) if origin is Mapping else [_shape_of(inner[0], name)]
    if annotation is not float:
        return {Hashable: str, int: _COUNT}.get(annotation, annotation)
    if name.endswith(("probability", "ratio", "confidence", "distribution")):
        return _CHANCE
    return Maybe(_SIZE) if name.endswith("_se") else _SIZE if name == "active" else _NUMBER


def _options_shape(command: Command) -> dict[str, object]:
    shapes = {}
    for name in (*SCENARIO, *command.settings):
        shape = _OF_KIND.get(OPTIONS[name].kind, str)
        if OPTIONS[name].default is None and name not in ("weights", "target", "objective"):
            shape = Maybe(shape)
        shapes[name] = shape if name in _ALWAYS_STORED else Later(shape)
    return shapes


def check_session(session: dict[str, Any]) -> None:
    _check(session, _SESSION, "")
    for index, run in enumerate(session["runs"]):
        place, document = f"runs[{index}].document", run["document"]
        if document["command"] not in IN_APP:
            raise Damage(f"{place} has the unknown command {quoted(document['command'])}")
        check_document(document, place)
        if run["histogram"] and not any(run["histogram"]["counts"]):
            raise Damage(f"runs[{index}].histogram is empty")


def check_runs(session: dict[str, Any]) -> None:
    """Only as much of a session as a figure or a page reads."""
    _check(session, {"folder": Later(str), "runs": [{"document": _ENVELOPE, "name": Later(str)}]}, "")
    for index, run in enumerate(session["runs"]):
        check_document(run["document"], f"runs[{index}].document")


def check_document(document: Document, place: str = "result") -> None:
    _check(document, _ENVELOPE, place)
    if (command := COMMANDS.get(document["command"])) is None:
        raise Damage(f"{place} has the unknown command {quoted(document['command'])}")
    _check(document, {"scenario": _options_shape(command)}, place)
    shape = _shape_of(get_type_hints(command.function)["return"])
    _check(document, {"seeds": [str], "outcome": shape} if "seeds" in command.settings else shape, place)
    if document["command"] == "compare" and not document["contenders"]:
        raise Damage(f"{place}.contenders is empty")
    if counts_seats(document["scenario"]):
        _check_seats(document, place)
    for one in campaigns_in(document):
        if has_worlds(document["scenario"]):
            _check(one["outcome"], _OVER_WORLDS, f"{place}.outcome")
        if "steps" in one and [step["seed"] for step in one["steps"]] != one["seeds"]:
            raise Damage(f"{place} has steps that do not match its seeds")
        _check_scores(document, one["outcome"], one.get("steps", []), place)


def _check_seats(document: Document, place: str) -> None:
    """The fields for seats, which sessions without any may lack."""
    options = document["scenario"]
    _check(
        options,
        dict.fromkeys(("system", "seats", "threshold", "goal"), str) | {"districts": Maybe(str)},
        place,
    )
    if options["system"] not in OPTIONS["system"].choices:
        raise Damage(f"{place} has the unknown system {quoted(options['system'])}")
    for one in campaigns_in(document):
        seats = dict.fromkeys((options["target"], *one["outcome"]["scores"]), _SIZE)
        held = {"seats_before": seats, "seats": seats}
        errors = {"seats_se": dict.fromkeys(seats, Maybe(_SIZE)), "seat_distribution": [_CHANCE]}
        chances = dict.fromkeys(("backfire_probability", "win_probability_before"), _CHANCE)
        _check(one["outcome"], {**held, **errors, **chances, "districts": [held]}, f"{place}.outcome")
        _check(one.get("steps", []), [{"seats": seats, "seats_se": Maybe(_SIZE)}], f"{place}.steps")
    _check(document.get("curve", []), [{"seats": _SIZE}], f"{place}.curve")
    behind = {"seats_behind": _NUMBER, "seats_behind_se": Maybe(_SIZE)}
    _check(document.get("contenders", []), [behind], f"{place}.contenders")


def _check_scores(document: Document, outcome: Document, steps: list[Document], place: str) -> None:
    candidates = outcome["scores_before"].keys()
    if document["scenario"]["target"] not in candidates or any(
        election["scores"].keys() != candidates for election in (outcome, *steps)
    ):
        raise Damage(f"{place} has scores that do not match its candidates")
    if any(
        one[key].keys() != candidates
        for one in outcome.get("groups", ())
        for key in ("scores_before", "scores")
    ):
        raise Damage(f"{place} has groups whose scores do not match its candidates")
    if not all(one["voters"] for one in outcome.get("groups", ())):
        raise Damage(f"{place} has a group without voters")
    if (moves := outcome.get("moves")) and {len(moves), *map(len, moves)} != {len(candidates)}:
        raise Damage(f"{place} has moves that do not match its candidates")


def _check(value: object, shape: object, place: str) -> None:
    if isinstance(shape, Maybe):
        _check(value, NoneType if value is None else shape.shape, place)
    elif isinstance(shape, dict) and isinstance(value, dict):
        for key, inner in shape.items():
            inside = f"{place}.{key}".lstrip(".")
            if key in value:
                _check(value[key], inner.shape if isinstance(inner, Later) else inner, inside)
            elif not isinstance(inner, Later):
                raise Damage(f"{inside} is missing")
    elif isinstance(shape, ByName) and isinstance(value, dict):
        for key, item in value.items():
            _check(item, shape.shape, f"{place}[{quoted(key)}]")
    elif isinstance(shape, list) and isinstance(value, list):
        for index, item in enumerate(value):
            _check(item, shape[0], f"{place}[{index}]")
    elif not (type(value) is shape or (isinstance(shape, Between) and _is_between(value, shape))):
        raise Damage(f"{place} cannot be {quoted(value)}")


def _is_between(value: Any, limits: Between) -> bool:
    return type(value) in ((int,) if limits.whole else (int, float)) and limits.least <= value <= limits.most
