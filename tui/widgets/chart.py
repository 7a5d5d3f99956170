"""The app's one line chart, drawn by textual-plot."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from rich.text import Text
from textual.app import ComposeResult
from textual.containers import Vertical
from textual.content import Content
from textual.geometry import Size
from textual.widgets import Static
from textual_plot import HiResMode, NumericAxisFormatter, PlotWidget

from ltrc.text import printable
from ltrc.tui.wording import plain_text

MAIN_COLOUR = "cyan"
OTHER_COLOURS = ("magenta", "green", "blue", "red")
_MOST_POINTS = 200
_ERRORS_SHOWN = 2
_SIZE_UNTIL_SHOWN = Size(60, 15)
_CELLS_PER_MARKER = 5


@dataclass(frozen=True)
class Curve:
    """`marker` tells the curve apart where there is no colour. `errors` are standard errors."""

    name: str
    x: Sequence[float]
    y: Sequence[float]
    errors: Sequence[float | None] = ()
    marker: str = "●"
    colour: str = MAIN_COLOUR


@dataclass(frozen=True)
class Mark:
    name: str
    x: float
    y: float
    marker: str
    colour: str = "bold yellow"


@dataclass(frozen=True)
class Figure:
    """The first curve is drawn on top. `level` is a dashed line across, and `unit` follows each y label."""

    title: str
    curves: Sequence[Curve] = ()
    marks: Sequence[Mark] = ()
    level: float | None = None
    unit: str = ""


def round_ticks(low: float, high: float, most: int, least_step: float = 0) -> list[float]:
    """Multiples of 1, 2 or 5 times a power of ten, and no more than `most` + 1 of them."""
    rough = max((high - low) / max(most, 1), least_step)
    power = 10.0 ** math.floor(math.log10(rough))
    step = next(factor * power for factor in (1, 2, 5, 10) if factor * power >= rough * (1 - 1e-9))
    return [count * step for count in range(math.ceil(low / step), math.floor(high / step) + 1)]


class _Labels(NumericAxisFormatter):
    def __init__(self, unit: str = "") -> None:
        self._unit = unit

    def get_labels_for_ticks(self, ticks: Sequence[float]) -> list[str]:
        return [f"{tick:,.10g}{self._unit}" for tick in ticks]


class _Plot(PlotWidget, can_focus=False):
    def on_canvas_resize(self) -> None:
        # textual-plot resizes its canvases only on a layout, which a new margin does not cause.
        self.refresh(layout=True)
        self.query_ancestor(Chart).draw()


class Chart(Vertical):
    def __init__(self, id: str | None = None) -> None:
        super().__init__(id=id, classes="panel")
        self.figure = Figure("")
        self._plot = _Plot(allow_pan_and_zoom=False)
        self._legend = Static(classes="legend")

    def compose(self) -> ComposeResult:
        yield self._plot
        yield self._legend

    def on_mount(self) -> None:
        self._plot.margin_top, self._plot.margin_bottom = 0, 1
        self._plot.set_x_formatter(_Labels())

    def show(self, figure: Figure) -> None:
        if figure == self.figure:
            return
        self.figure = figure
        self.border_title = Content(printable(figure.title))
        self._plot.visible = bool(figure.curves)
        self.draw()

    def draw(self) -> None:
        plot, figure = self._plot, self.figure
        plot.clear()
        self._write_legend()
        if not figure.curves:
            return
        left, right, columns = self._set_axes()
        if figure.level is not None:
            across = left + (right - left) * (np.arange(columns) + 0.5) / columns
            plot.scatter(across, np.full(columns, figure.level), "╌", "dim")
        for curve in reversed(figure.curves):
            kept = _spread(len(curve.x), _MOST_POINTS)
            plot.plot(np.take(curve.x, kept), np.take(curve.y, kept), curve.colour, HiResMode.BRAILLE)
        for curve in reversed(figure.curves):
            span = (max(curve.x) - min(curve.x)) / (right - left)
            kept = _spread(len(curve.x), max(2, math.ceil(columns * span / _CELLS_PER_MARKER) + 1))
            errors = [_ERRORS_SHOWN * (curve.errors[place] or 0) if curve.errors else 0 for place in kept]
            x, y = np.take(curve.x, kept), np.take(curve.y, kept)
            plot.errorbar(x, y, yerr=errors, marker=curve.marker, marker_style=f"bold {curve.colour}")
        for mark in figure.marks:
            plot.scatter([mark.x], [mark.y], mark.marker, mark.colour)

    def _write_legend(self) -> None:
        """Lines break between keys only."""
        keys: list[Curve | Mark] = [*self.figure.curves, *self.figure.marks]
        lines: list[Text] = []
        for key in (key for key in keys if key.name):
            entry = Text.assemble((key.marker, key.colour), " ", plain_text(key.name, width=30))
            if lines and lines[-1].cell_len + 2 + entry.cell_len <= (self.size or _SIZE_UNTIL_SHOWN).width:
                lines[-1].append("  ").append(entry)
            else:
                lines.append(entry)
        legend = Text("\n").join(lines)
        if legend != self._legend.content:
            self._legend.update(legend)

    def _set_axes(self) -> tuple[float, float, int]:
        """Limits that put the outermost points in the middle of the outermost cells."""
        plot, figure = self._plot, self.figure
        heights = [] if figure.level is None else [figure.level]
        for curve in figure.curves:
            for y, error in zip(curve.y, curve.errors or [0] * len(curve.y), strict=True):
                heights += [y - _ERRORS_SHOWN * (error or 0), y + _ERRORS_SHOWN * (error or 0)]
        size = plot.size or _SIZE_UNTIL_SHOWN
        rows = max(2, size.height - 3)
        low, high = _padded(min(heights), max(heights), rows)
        ticks, labels = round_ticks(low, high, max(3, rows // 2)), _Labels(figure.unit)
        plot.margin_left = 1 + max(map(len, labels.get_labels_for_ticks(ticks)), default=1)
        plot.set_y_formatter(labels)
        plot.set_ylimits(low, high)
        plot.set_yticks(ticks)

        columns = max(2, size.width - plot.margin_left - 2)
        places = [x for curve in figure.curves for x in curve.x]
        left, right = _padded(min(places), max(places), columns)
        whole = all(float(x).is_integer() for x in places)
        plot.set_xlimits(left, right)
        plot.set_xticks(
            round_ticks(left, right, columns // (len(f"{right:,.0f}") + 3 + 2 * (not whole)), whole)
        )
        return left, right, columns


def _padded(low: float, high: float, cells: int) -> tuple[float, float]:
    if high - low <= 1e-9 * abs(high):
        room = max(1.0, 1e-6 * abs(high))
        return low - room, high + room
    half = (high - low) / (cells - 1) / 2
    return low - half, high + half


def _spread(count: int, most: int) -> list[int]:
    """Evenly spaced places, and the last."""
    return sorted({*range(0, count, math.ceil(count / most)), count - 1})
