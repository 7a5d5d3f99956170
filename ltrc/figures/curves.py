"""The margin and the chance of victory by number of seeds, from a command's JSON or from a session."""

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from ltrc.errors import InputError
from ltrc.figures.style import WIDTH, add_legend, count_seeds, described, label, series_styles
from ltrc.model.counting.systems import BY_NAME
from ltrc.reports.curves import WITH_CURVES, Z_95, Curve, curves_of
from ltrc.reports.phrases import COUNTING
from ltrc.reports.seats import prize
from ltrc.spec.documents import Document
from ltrc.spec.options import OPTIONS, RANKING_SOURCES
from ltrc.spec.stored_results import StoredFile
from ltrc.spec.values import counts_seats
from ltrc.text import counted

_MOST_RUNS = 6
_MOST_MARKERS = 25
_TITLE_WIDTH = 90
_TITLED = ("network", "rule", "alpha", "mode", "target", "process")
# These leave a curve as it is, or show in its length.
_UNNAMED = ("budget", "max_budget", "certify", "methods", "by")
# Another network brings its own direction.
_OF_THE_NETWORK = ("directed",)
_BUDGET_LINES = {"safe budget": ("#009E73", ":"), "budget found": ("#D55E00", "--")}


def session_curves(session: StoredFile, numbers: Sequence[int]) -> tuple[list[Curve], list[str]]:
    """The curves of the runs with these `numbers`, or else of the latest that are alike, and notices."""
    name, runs = session.name, session.documents
    drawable = [number for number, run in enumerate(runs, 1) if run["command"] in WITH_CURVES]
    if not drawable:
        raise InputError(f"{name}: the session has no selection, comparison or audit yet. Run one first.")
    listed = ", ".join(map(str, drawable))
    if unknown := [number for number in numbers if number not in drawable]:
        raise InputError(
            f"{name}: run {unknown[0]} has no curve. Choose from {listed}, or draw a defence alone.", "run"
        )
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
        replace(
            curve,
            name=(session.run_names[number - 1] or f"run {number}") + f", {curve.name}" * bool(curve.name),
        )
        for number in chosen
        for curve in curves_of(runs[number - 1])
    ]
    return curves, notices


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
        low, high = ([m + sign * Z_95 * e for m, e in zip(margins, errors, strict=True)] for sign in (-1, 1))
        left.fill_between(seeds, low, high, color=colour, alpha=0.2, linewidth=0)
        handles += left.plot(seeds, margins, marker=marker, **look)
        right.plot(seeds, chances, marker=marker, **look)
    if not (seated := counts_seats(curves[0].scenario)):
        left.axhline(0, color="0.4", linewidth=0.6, zorder=1)
    left.set(ylabel=f"{'Seats' if seated else 'Margin'}, with {'their' if seated else 'its'} 95% interval")
    if seated and left.get_ylim()[1] - left.get_ylim()[0] < 1:  # Or a flat curve gets negative seats.
        low_end = math.floor(min(point.value for curve in curves for point in curve.points))
        left.set_ylim(low_end - 0.03, max(low_end + 1.03, left.get_ylim()[1]))
    right.set(ylabel=_chance_name(curves), ylim=(-0.03, 1.03))
    for axes in (left, right):
        count_seeds(axes, "Seeds")

    differing = _differing([curve.scenario for curve in curves])
    add_title(figure, curves[0].scenario, differing)
    names = [", ".join(filter(None, [curve.name, *_named(curve.scenario, differing)])) for curve in curves]
    if len(curves) == 1:
        handles, names = _mark_budgets(curves[0], left, right)
    else:
        for place, curve in enumerate(curves):
            for name, budget in curve.budgets:
                right.axvline(budget, color=handles[place].get_color(), lw=0.8, ls=_BUDGET_LINES[name][1])
                names[place] += f", {name} {budget:,}"
    if names:
        add_legend(figure, handles, names)
    return figure


def _chance_name(curves: Sequence[Curve]) -> str:
    if curves[0].asked is not None:
        return "Chance that the campaign succeeds"
    first, *others = {prize(curve.scenario) for curve in curves}
    if others:
        return "Chance of meeting the goal"
    return f"Chance of winning{first}" if first else "Win probability"


def _mark_budgets(curve: Curve, left: Axes, right: Axes) -> tuple[list[Line2D], list[str]]:
    handles, names = [], []
    for name, budget in curve.budgets:
        colour, dashes = _BUDGET_LINES[name]
        handles.append(left.axvline(budget, color=colour, lw=1, ls=dashes))
        right.axvline(budget, color=colour, lw=1, ls=dashes)
        names.append(f"{name}: {budget:,}")
    if curve.asked is not None:
        handles.append(right.axhline(curve.asked, color="0.4", lw=0.6, zorder=1))
        names.append(f"chance asked for: {100 * curve.asked:g}%")
    return handles, names


def _differing(scenarios: Sequence[Document]) -> list[str]:
    first = scenarios[0]
    return [key for key in first if any(one.get(key, first[key]) != first[key] for one in scenarios)]


def _named(scenario: Document, differing: Sequence[str]) -> list[str]:
    """What sets a curve apart. Of the sources of rankings, only the one in use is named."""
    unused = [key for key in (*RANKING_SOURCES, "candidates") if scenario.get(key) is None]
    implied = _OF_THE_NETWORK if "network" in differing else ()
    return [
        described(key, scenario.get(key)) for key in differing if key not in (*_UNNAMED, *unused, *implied)
    ]


def add_title(figure: Figure, scenario: Document, differing: Sequence[str] = ()) -> None:
    titled = (*_TITLED, *(key for key in COUNTING if scenario.get(key) not in (None, OPTIONS[key].default)))
    is_ranked = "system" not in differing and BY_NAME[scenario.get("system", "winner")].ranked
    left_out = (*differing, *["rule"] * is_ranked)
    common = [described(key, scenario[key]) for key in titled if key in scenario and key not in left_out]
    title = label(", ".join(common), _TITLE_WIDTH)
    figure.suptitle(title)
    figure.set_figheight(figure.get_figheight() + 0.15 * title.count("\n"))
