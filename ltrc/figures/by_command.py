"""The figure of each command's result."""

from matplotlib.figure import Figure

from ltrc.figures.bars import defense_figure, outcome_figure
from ltrc.figures.curves import curve_figure
from ltrc.reports.curves import curves_of
from ltrc.spec.documents import Document


def figure_of(document: Document) -> Figure:
    if curves := curves_of(document):
        return curve_figure(curves)
    return defense_figure(document) if document["command"] == "defend" else outcome_figure(document)
