"""Checks that a session file holds all that the app reads from it, so that a damaged one is refused whole."""

from dataclasses import dataclass
from types import NoneType
from typing import Any

from ltrc.spec.documents import Document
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


_NUMBER, _SIZE, _CHANCE = Between(-1e30, 1e30), Between(0, 1e30), Between(0, 1)
_COUNT = Between(0, 1e30, whole=True)
_FIGURES = {"margin": _NUMBER, "margin_se": Maybe(_SIZE)}
_ELECTION = _FIGURES | {
    "active": _SIZE,
    "scores": ByName(_NUMBER),
    "win_probability": _CHANCE,
    "tie_probability": _CHANCE,
}
_OUTCOME = _ELECTION | {
    "runs": _COUNT,
    "scores_before": ByName(_NUMBER),
    "margin_before": _NUMBER,
    "mov": _NUMBER,
}
_CAMPAIGN = {"seeds": [str], "outcome": _OUTCOME}
_CERTIFICATE = {
    "objective": str,
    "lower": _NUMBER,
    "upper": _NUMBER,
    "ratio": _CHANCE,
    "confidence": _CHANCE,
    "omits_echo": bool,
}
_SELECTION = _CAMPAIGN | {
    "steps": [_ELECTION | {"seed": str, "gain": _NUMBER}],
    "certificate": Maybe(_CERTIFICATE),
}
_RESPONSE = _CAMPAIGN | {"monitors": [str], "success_probability": _CHANCE}
_BUDGETS = {"budget": Maybe(_COUNT), "safe_budget": Maybe(_COUNT)}
_CONTENDER = {
    "method": str,
    "objective": str,
    "selection": _SELECTION,
    "behind": _NUMBER,
    "behind_se": Maybe(_SIZE),
}
_RESULTS: dict[str, dict[str, object]] = {
    "select": {
        **_SELECTION,
        "scenario": {"method": str, "objective": str, "pinned": [str], "monitored": [str]},
    },
    "compare": {"contenders": [_CONTENDER], "scenario": {"budget": _COUNT}},
    "audit": {
        **_CAMPAIGN,
        **_BUDGETS,
        **dict.fromkeys(("success_probability", "probability", "confidence"), _CHANCE),
        "max_budget": _COUNT,
        "omits_echo": bool,
        "curve": [_FIGURES | {"budget": _COUNT, "success_probability": _CHANCE}],
        "rules": [{"rule": str, "margin_before": _NUMBER, **_BUDGETS}],
    },
    "defend": {
        "monitors": [str],
        "undefended": _RESPONSE,
        "defended": _RESPONSE,
        "baselines": ByName(_RESPONSE),
        "scenario": {"budget": _COUNT},
    },
}
_SCENARIO = {
    **dict.fromkeys(("network", "weights", "rule", "alpha", "mode", "target", "process"), str),
    **dict.fromkeys(("rankings", "favourite", "culture"), Maybe(str)),
    "rng": int,
}
_RUN = {
    "document": {
        "command": str,
        "network": {"voters": _COUNT, "arcs": _COUNT},
        "scenario": _SCENARIO,
        "notices": [str],
    },
    "setup": ByName(str),
    "inputs": ByName(str),
    "finished": str,
    "seconds": _SIZE,
    "histogram": Maybe(
        {"first": Between(-1e30, 1e30, True), "width": Between(1e-300, 1e30), "counts": [_COUNT]}
    ),
    "rankings": ByName([str]),
}
_SESSION = {"folder": str, "setup": ByName(str), "overlaid": [_COUNT], "runs": [_RUN]}


def check_session(session: dict[str, Any]) -> None:
    _check(session, _SESSION, "")
    for index, run in enumerate(session["runs"]):
        place, document = f"runs[{index}].document", run["document"]
        if document["command"] not in _RESULTS:
            raise Damage(f"{place} has the unknown command {quoted(document['command'])}")
        _check(document, _RESULTS[document["command"]], place)
        if document["command"] == "compare" and not document["contenders"]:
            raise Damage(f"{place}.contenders is empty")
        if run["histogram"] and not any(run["histogram"]["counts"]):
            raise Damage(f"runs[{index}].histogram is empty")
        if document["command"] == "select":
            if [step["seed"] for step in document["steps"]] != document["seeds"]:
                raise Damage(f"{place} has steps that do not match its seeds")
            _check_scores(document, document["outcome"], document["steps"], place)
        elif document["command"] == "defend":
            for response in (document["undefended"], document["defended"], *document["baselines"].values()):
                _check_scores(document, response["outcome"], [], place)


def _check_scores(document: Document, outcome: Document, steps: list[Document], place: str) -> None:
    candidates = outcome["scores_before"].keys()
    if document["scenario"]["target"] not in candidates or any(
        election["scores"].keys() != candidates for election in (outcome, *steps)
    ):
        raise Damage(f"{place} has scores that do not match its candidates")


def _check(value: object, shape: object, place: str) -> None:
    if isinstance(shape, Maybe):
        _check(value, NoneType if value is None else shape.shape, place)
    elif isinstance(shape, dict) and isinstance(value, dict):
        for key, inner in shape.items():
            inside = f"{place}.{key}".lstrip(".")
            if key not in value:
                raise Damage(f"{inside} is missing")
            _check(value[key], inner, inside)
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
