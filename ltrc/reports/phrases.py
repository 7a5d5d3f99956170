"""Phrases that reports, figures and the app share."""

from pathlib import PurePath

from ltrc.spec.documents import Document
from ltrc.spec.kinds import SWITCH, VOTERS
from ltrc.spec.options import OPTIONS
from ltrc.spec.values import counts_seats, has_worlds

# A title names these wherever they are set.
COUNTING = ("system", "seats", "threshold", "districts", "goal", "poll", "worlds")


def short_name(path: str) -> str:
    return PurePath(path).name or path


def aim(scenario: Document) -> str:
    return f"{'help' if scenario['mode'] == 'constructive' else 'hurt'} {scenario['target']}"


_FORMS = {
    "alpha": "α = {}",
    "budget": "B = {}",
    "candidates": "{} candidates",
    "culture": "{} culture",
    "districts": "districts by {}",
    "favourite": "favourites by {}",
    "max_budget": "up to B = {}",
    "mode": "{}",
    "rule": "{}",
    "tipping_alpha": "tipping with B = {}",
    "weights": "{} weights",
}
_UNSET = {"rankings": "no file of rankings", "districts": "one district", "nodes": "no table of nodes"}
_SWITCHES = {
    "directed": ("undirected", "directed"),
    "reverse": ("links as given", "links reversed"),
    "non_voters": ("everyone votes", "with non-voters"),
    "certify": ("not certified", "certified"),
    "share": ("own seeds", "shared seeds"),
}


def described(option: str, value: object) -> str:
    """An option's value as a title or a legend names it. A sweep's values are text."""
    row, name = OPTIONS.get(option), option.replace("_", " ")
    if value in ("", None, []):
        if row and row.kind is VOTERS:
            return f"nobody {name}"
        blank = "no" if not row or row.blank in ("none", "") or "rankings" in row.stages else "automatic"
        return "links as in the file" if option == "directed" else _UNSET.get(option, f"{blank} {name}")
    if row and row.kind is SWITCH:
        return _SWITCHES.get(option, (f"no {name}", name))[str(value).lower() in ("true", "yes")]
    if row and option in ("poll", "seats") and row.names_file(str(value)):
        value = short_name(str(value))
    if option in ("network", "rankings"):
        return "/".join(PurePath(str(value)).parts[-2:])
    if isinstance(value, list):
        value = ",".join(map(str, value))
    return _FORMS.get(option, name + " {}").format(value)


def method_name(selection: Document) -> str:
    """As `--methods` spells it. `selection` is a contender, or the scenario of a selection."""
    named = selection["method"] == "walks" and selection["objective"] != "score"
    return str(selection["method"]) + f":{selection['objective']}" * bool(named)


def _counting(scenario: Document) -> list[str]:
    if not counts_seats(scenario):
        return [scenario["rule"]]
    rule = [scenario["rule"]] if scenario["rule"] != "plurality" or scenario["system"] == "winner" else []
    system = [scenario["system"]] if scenario["system"] != "winner" else []
    return [*system, *rule, *[f"by {scenario['districts']}"] * bool(scenario["districts"])]


def caption(scenario: Document) -> str:
    parts = [
        short_name(scenario["network"]),
        *_counting(scenario),
        *["poll" if scenario.get("poll") else f"{scenario.get('worlds')} worlds"] * has_worlds(scenario),
        aim(scenario),
        f"alpha {scenario['alpha']}",
        scenario["process"],
    ]
    if "method" in scenario and "objective" in scenario:
        parts.append(method_name(scenario))
    for name in ("pinned", "excluded", "monitored"):
        if isinstance(voters := scenario.get(name), list) and voters:
            parts.append(f"{len(voters):,} {name}")
    return " · ".join(parts)


def flip_point(margins: list[float], mode: str) -> int | None:
    """The fewest seeds that bring the expected margin to the campaign's side. `margins[0]` is with none."""
    side = 1 if mode == "constructive" else -1
    return next((count for count, margin in enumerate(margins) if side * margin > 0), None)
