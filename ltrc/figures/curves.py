"""The margin and the chance of victory by number of seeds, from a command's JSON or from a session."""

import json
import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from ltrc.errors import InputError
from ltrc.figures.style import WIDTH, add_legend, count_seeds, described, label, series_styles
from ltrc.reports.phrases import method_name
from ltrc.spec.documents import FORMAT, Document
from ltrc.spec.options import OPTIONS
from ltrc.spec.values import counts_seats
from ltrc.text import counted, printable, quoted

_MOST_RUNS = 6
_MOST_MARKERS = 25
_Z_95 = 1.96
_DRAWN = ("select", "compare", "audit")
_TITLED = ("network", "rule", "alpha", "mode", "target", "process")
_COUNTING = ("system", "seats", "threshold", "districts", "goal", "poll", "worlds")
# These leave a curve as it is, or show in its length.
_UNNAMED = ("budget", "max_budget", "certify", "methods")


@dataclass(frozen=True)
class Curve:
    """`points` hold the number of seeds, the margin or else the target's seats, its error and the chance."""

    name: str
    scenario: dict[str, Any]
    points: list[tuple[float, ...]]
    is_audit: bool


def read_curves(path: Path, numbers: Sequence[int]) -> tuple[list[Curve], list[str]]:
    """The curves in a file, and notices. `numbers` picks runs of a session, counted from 1."""
    name, document = printable(path), _read_json(path)
    try:
        if document.get("kind") == "session":
            return _session_curves(name, [run["document"] for run in document["runs"]], numbers)
        if numbers:
            raise InputError(f"{name}: --run picks the runs of a session, and this is none. Leave it out.")
        if document.get("command") not in _DRAWN:
            raise InputError(f"{name}: this holds no curve. Give the --json of select, compare or audit.")
        return _curves(document), []
    except InputError:
        raise
    except (KeyError, TypeError, ValueError, AttributeError, OverflowError):
        raise InputError(f"{name}: the result is damaged or incomplete. Make it again.") from None


def _read_json(path: Path) -> Document:
    name = printable(path)
    try:
        document = json.loads(path.read_bytes())
    except OSError as error:
        raise InputError(f"{name}: cannot read the file ({error.strerror}). Check its name.") from None
    except (ValueError, RecursionError):
        document = None
    if not isinstance(document, dict) or "format" not in document:
        raise InputError(
            f"{name}: this is not a result. Give a sweep's folder, a session, or the --json of select."
        )
    if document["format"] != FORMAT:
        raise InputError(
            f"{name}: this has format {quoted(document['format'])}, but this ltrc reads format {FORMAT}. "
            "Upgrade ltrc."
        )
    return document


def _session_curves(name: str, runs: list[Document], numbers: Sequence[int]) -> tuple[list[Curve], list[str]]:
    drawable = [number for number, run in enumerate(runs, 1) if run["command"] in _DRAWN]
    if not drawable:
        raise InputError(f"{name}: the session has no selection, comparison or audit yet. Run one first.")
    listed = ", ".join(map(str, drawable))
    if unknown := [number for number in numbers if number not in drawable]:
        raise InputError(f"{name}: run {unknown[0]} has no curve. Choose from {listed}.", "run")
    kinds = {n: (runs[n - 1]["command"], counts_seats(runs[n - 1]["scenario"])) for n in drawable}
    last, alike = (
        kinds[drawable[-1]][0],
        [number for number in drawable if kinds[number] == kinds[drawable[-1]]],
    )
    chosen = list(dict.fromkeys(numbers)) or alike[-(1 if last == "compare" else _MOST_RUNS) :]
    if len({runs[number - 1]["command"] == "audit" for number in chosen}) > 1:
        raise InputError(f"{name}: audits and selections show different chances. Draw them apart.", "run")
    if len({kinds[number][1] for number in chosen}) > 1:
        raise InputError(f"{name}: only some of these runs count seats. Draw them apart.", "run")
    notices = []
    if not numbers and chosen != drawable:
        notices.append(f"Drew {counted(len(chosen), 'run')}, the latest alike. --run picks any of {listed}.")
    curves = [
        replace(curve, name=f"run {number}" + f", {curve.name}" * bool(curve.name))
        for number in chosen
        for curve in _curves(runs[number - 1])
    ]
    return curves, notices


def _curves(document: Document) -> list[Curve]:
    scenario = {**document["scenario"]}
    if document["command"] == "audit":
        shown = ("seats", "seats_se") if counts_seats(scenario) else ("margin", "margin_se")
        keys = ("budget", *shown, "success_probability")
        points = sorted(_point(*(point[key] for key in keys)) for point in document["curve"])
        alone = _point(0, document["outcome"]["margin_before"], 0, document["success_probability"])
        return [Curve("", scenario, points or [alone], True)]
    if document["command"] == "select":
        return [Curve("", scenario, _steps(document, scenario), False)]
    curves = [
        Curve(method_name(one), scenario, _steps(one["selection"], scenario), False)
        for one in document["contenders"]
    ]
    if not curves:
        raise ValueError("no contenders")
    return curves


def _steps(selection: Document, scenario: Document) -> list[tuple[float, ...]]:
    outcome, steps, target = selection["outcome"], selection["steps"], scenario["target"]
    if counts_seats(scenario):
        start = _point(0, outcome["seats_before"][target], 0, outcome["win_probability_before"])
        values = [(step["seats"][target], step["seats_se"]) for step in steps]
    else:
        won = outcome.get("win_probability_before", outcome["margin_before"] > 0)
        start = _point(0, outcome["margin_before"], 0, won)
        values = [(step["margin"], step.get("margin_se")) for step in steps]
    return [start, *(_point(n + 1, *values[n], step["win_probability"]) for n, step in enumerate(steps))]


def _point(seeds: int, margin: float, error: float | None, chance: float) -> tuple[float, ...]:
    point = tuple(map(float, (seeds, margin, error or 0, chance)))
    if not all(map(math.isfinite, point)):
        raise ValueError(point)
    return point


def curve_figure(curves: Sequence[Curve]) -> Figure:
    figure = Figure(figsize=(WIDTH, 2.9))
    left, right = figure.subplots(1, 2, sharex=True)
    handles: list[Line2D] = []
    for curve, (colour, marker) in zip(curves, series_styles(len(curves)), strict=True):
        seeds, margins, errors, chances = zip(*curve.points, strict=True)
        look: dict[str, Any] = {"color": colour, "ms": 3, "lw": 1.2}
        look["markevery"] = math.ceil(len(seeds) / _MOST_MARKERS)
        if handles:  # Open markers and dashes let an equal curve show through.
            look |= {"ms": 4.5, "mfc": "none", "mew": 0.8, "dashes": (1 + len(handles) % 4, 2)}
        low, high = ([m + sign * _Z_95 * e for m, e in zip(margins, errors, strict=True)] for sign in (-1, 1))
        left.fill_between(seeds, low, high, color=colour, alpha=0.2, linewidth=0)
        handles += left.plot(seeds, margins, marker=marker, **look)
        right.plot(seeds, chances, marker=marker, **look)
    if not (seated := counts_seats(curves[0].scenario)):
        left.axhline(0, color="0.4", linewidth=0.6, zorder=1)
    left.set(ylabel=f"{'Seats' if seated else 'Margin'}, with {'their' if seated else 'its'} 95% interval")
    chance = "Chance that the campaign succeeds" if curves[0].is_audit else "Win probability"
    right.set(ylabel=chance, ylim=(-0.03, 1.03))
    for axes in (left, right):
        count_seeds(axes, "Seeds")

    first = curves[0].scenario
    differing = [
        key for key in first if any(curve.scenario.get(key, first[key]) != first[key] for curve in curves)
    ]
    titled = (*_TITLED, *(key for key in _COUNTING if first.get(key) not in (None, OPTIONS[key].default)))
    common = [described(key, first[key]) for key in titled if key in first and key not in differing]
    figure.suptitle(label(", ".join(common), 90 + 40 * seated))
    if len(curves) > 1:
        named = [key for key in differing if key not in _UNNAMED]
        names = [
            ", ".join([curve.name, *(described(key, curve.scenario.get(key)) for key in named)])
            for curve in curves
        ]
        add_legend(figure, handles, names)
    return figure
