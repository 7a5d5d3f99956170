"""Margin and seat curves of selections, of earlier runs and of baselines."""

from collections.abc import Mapping
from dataclasses import replace
from itertools import cycle

from ltrc.reports.layout import decimals_for
from ltrc.reports.phrases import method_name, short_name
from ltrc.spec.documents import Document
from ltrc.spec.values import counts_seats
from ltrc.text import printable
from ltrc.tui.session import Run, Session
from ltrc.tui.widgets.chart import MAIN_COLOUR, OTHER_COLOURS, Curve

BASELINES = ("degree", "pagerank", "random")
_RUN_MARKERS = "+x*#%&"
_LOOKS = {
    "walks": ("w", MAIN_COLOUR),
    "walks:margin": ("m", "yellow"),
    "walks:seats": ("s", "bright_white"),
    "celf": ("c", "red"),
    "degree": ("d", "magenta"),
    "pagerank": ("p", "green"),
    "random": ("r", "blue"),
}


def margin_curve(
    name: str, before: float, steps: list[Document], marker: str = "●", colour: str = MAIN_COLOUR
) -> Curve:
    margins = [before, *(step["margin"] for step in steps)]
    return Curve(
        name, range(len(margins)), margins, [0, *(step["margin_se"] for step in steps)], marker, colour
    )


def seat_curve(name: str, before: Mapping[str, float] | None, steps: list[Document], target: str) -> Curve:
    """It starts at the first seed where the seats `before` are not known."""
    start = [] if before is None else [before[target]]
    seats = [*start, *(step["seats"][target] for step in steps)]
    errors = [*[0] * len(start), *(step["seats_se"] for step in steps)]
    return Curve(name, range(before is None, len(steps) + 1), seats, errors)


def own_name(curve: Curve, beside_others: bool) -> Curve:
    """The error bars are mostly smaller than a cell, so the legend gives the largest error."""
    error = max((error or 0 for error in curve.errors), default=0)
    name = f" +/- {error:,.{decimals_for(100 * error)}f}" if error else ""
    return replace(curve, name=("this run" if beside_others else "mean") + name)


def _selection_curve(name: str, selection: Document, look: tuple[str, str], seats_of: str | None) -> Curve:
    outcome, steps = selection["outcome"], selection["steps"]
    if seats_of is None:
        return margin_curve(name, outcome["margin_before"], steps, *look)
    curve = seat_curve(name, outcome["seats_before"], steps, seats_of)
    return replace(curve, marker=look[0], colour=look[1])


def contender_curves(comparison: Document, by_seats: bool = False) -> list[Curve]:
    curves, seats_of = [], comparison["scenario"]["target"] if by_seats else None
    for contender in comparison["contenders"]:
        name, selection = method_name(contender), contender["selection"]
        curves.append(_selection_curve(name, selection, _LOOKS.get(name, ("?", "default")), seats_of))
    return curves


def overlay_curves(session: Session, shown: Run | None, by_seats: bool = False) -> list[Curve]:
    """Baselines are drawn only beside the run that they belong to. Other runs say how they are foreign."""
    curves = []
    for number, marker, colour in zip(
        sorted(session.overlaid), cycle(_RUN_MARKERS), cycle(OTHER_COLOURS[::-1])
    ):
        run = session.runs[number - 1]
        if shown and run.is_baseline_for(shown):
            curves += [curve for curve in contender_curves(run.document, by_seats) if curve.name in BASELINES]
        elif run.command == "select" and run is not shown:
            scenario = run.document["scenario"]
            if by_seats and not counts_seats(scenario):
                continue
            name = session.title(run)
            if run.setup["network"] != (shown or session).setup["network"]:
                name += f" on {short_name(run.setup['network'])}"
            elif run in session.outdated:
                name += ", old input"
            seats_of = scenario["target"] if by_seats else None
            curves.append(_selection_curve(printable(name), run.document, (marker, colour), seats_of))
    return curves
