"""The margin and the chance of victory by number of seeds, as figures and the page draw them."""

from dataclasses import dataclass
from typing import NamedTuple

from ltrc.reports.phrases import method_name
from ltrc.spec.documents import Document
from ltrc.spec.values import counts_seats

WITH_CURVES = ("select", "compare", "audit")
Z_95 = 1.96


class Point(NamedTuple):
    """`value` is the margin, or the target's seats where they are counted."""

    seeds: int
    value: float
    error: float
    chance: float


@dataclass(frozen=True)
class Curve:
    """An audit's curve has the chance that was `asked` for, and its `budgets` by name."""

    name: str
    scenario: Document
    points: list[Point]
    asked: float | None = None
    budgets: tuple[tuple[str, int], ...] = ()


def curves_of(document: Document) -> list[Curve]:
    scenario = document.get("scenario", {})
    if document["command"] == "audit":
        return [_audit_curve(document, scenario)]
    if document["command"] == "select":
        return [Curve("", scenario, _steps(document, scenario))]
    return [
        Curve(method_name(one), scenario, _steps(one["selection"], scenario))
        for one in document.get("contenders", ())
    ]


def chance_before(outcome: Document) -> float:
    """That the target wins without a campaign. Release 0.1 did not store it."""
    stored = outcome.get("win_probability_before")
    return float(outcome["margin_before"] > 0 if stored is None else stored)


def success_before(outcome: Document, scenario: Document) -> float:
    """That the election goes the campaign's way without it."""
    wins = chance_before(outcome)
    return wins if scenario["mode"] == "constructive" else 1 - wins


def _audit_curve(audit: Document, scenario: Document) -> Curve:
    value, error = ("seats", "seats_se") if counts_seats(scenario) else ("margin", "margin_se")
    points = sorted(
        Point(one["budget"], one[value], one[error] or 0, one["success_probability"])
        for one in audit["curve"]
    )
    outcome = audit["outcome"]
    start = outcome["seats_before"][scenario["target"]] if value == "seats" else outcome["margin_before"]
    alone = Point(0, start, 0, audit["success_probability"])
    named = (("safe budget", audit["safe_budget"]), ("budget found", audit["budget"]))
    budgets = tuple((name, budget) for name, budget in named if budget is not None)
    return Curve("", scenario, points or [alone], audit["probability"], budgets)


def _steps(selection: Document, scenario: Document) -> list[Point]:
    outcome, steps = selection["outcome"], selection["steps"]
    if counts_seats(scenario):
        start = outcome["seats_before"][scenario["target"]]
        values = [(step["seats"][scenario["target"]], step["seats_se"]) for step in steps]
    else:
        start, values = outcome["margin_before"], [(step["margin"], step["margin_se"]) for step in steps]
    return [
        Point(0, start, 0, chance_before(outcome)),
        *(
            Point(number, value, error or 0, step["win_probability"])
            for number, ((value, error), step) in enumerate(zip(values, steps, strict=True), 1)
        ),
    ]
