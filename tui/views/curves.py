"""Margin curves of selections, of earlier runs and of baselines."""

from dataclasses import replace
from itertools import cycle

from ltrc.reports.phrases import method_name, short_name
from ltrc.spec.documents import Document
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


def in_seats(curve: Curve, before: Document, steps: list[Document], target: str) -> Curve:
    """The target's seats in place of the margin."""
    seats = [before["seats_before"][target], *(step["seats"][target] for step in steps)]
    return replace(curve, y=seats, errors=[0, *(step["seats_se"] for step in steps)])


def _selection_curve(name: str, selection: Document, marker: str, colour: str) -> Curve:
    return margin_curve(name, selection["outcome"]["margin_before"], selection["steps"], marker, colour)


def contender_curves(comparison: Document, by_seats: bool = False) -> list[Curve]:
    curves = []
    for contender in comparison["contenders"]:
        name, selection = method_name(contender), contender["selection"]
        curve = _selection_curve(name, selection, *_LOOKS.get(name, ("?", "default")))
        if by_seats:
            curve = in_seats(
                curve, selection["outcome"], selection["steps"], comparison["scenario"]["target"]
            )
        curves.append(curve)
    return curves


def overlay_curves(session: Session, shown: Run | None) -> list[Curve]:
    """Baselines are drawn only beside the run that they belong to. Other runs say how they are foreign."""
    curves = []
    for number, marker, colour in zip(
        sorted(session.overlaid), cycle(_RUN_MARKERS), cycle(OTHER_COLOURS[::-1])
    ):
        run = session.runs[number - 1]
        if shown and run.is_baseline_for(shown):
            curves += [curve for curve in contender_curves(run.document) if curve.name in BASELINES]
        elif run.command == "select" and run is not shown:
            name = session.title(run)
            if run.setup["network"] != (shown or session).setup["network"]:
                name += f" on {short_name(run.setup['network'])}"
            elif run in session.outdated:
                name += ", old input"
            curves.append(_selection_curve(printable(name), run.document, marker, colour))
    return curves
