"""Line charts in Braille dots.

textual-plot draws these too, but took most of the time of a key press, and lagged a frame behind the table.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial
from itertools import groupby, pairwise

from rich.text import Text

from ltrc.tui.widgets.drawing import Drawing
from ltrc.tui.wording import plain_text

MAIN_COLOUR = "cyan"
OTHER_COLOURS = ("magenta", "green", "blue", "red")
_ERRORS_SHOWN = 2
_CELLS_PER_MARKER = 8
_ROWS_FOR_MARKERS = 12  # With fewer, markers in whole cells would make a smooth curve look jagged.
_FEW_POINTS = 7
_DOTS = ((0x01, 0x08), (0x02, 0x10), (0x04, 0x20), (0x40, 0x80))
_BLANK_BRAILLE = 0x2800


@dataclass(frozen=True)
class Curve:
    """`marker` tells the curve apart where there is no colour. `errors` are standard errors."""

    name: str
    x: Sequence[float]
    y: Sequence[float]
    errors: Sequence[float | None] = ()
    marker: str = "●"
    colour: str = MAIN_COLOUR

    def points(self) -> list[tuple[float, float, float]]:
        """Each with how far its error bar reaches either way."""
        reaches = [_ERRORS_SHOWN * (error or 0) for error in self.errors] or [0] * len(self.x)
        return list(zip(self.x, self.y, reaches, strict=True))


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


class Chart(Drawing):
    figure = Figure("")

    def plot(self, figure: Figure) -> None:
        if figure != self.figure:
            self.figure = figure
            self.show(figure.title, partial(chart_lines, figure) if figure.curves else "")


class _Axis:
    """Places values on `cells` cells of `grain` dots each."""

    def __init__(self, values: Sequence[float], cells: int, grain: int) -> None:
        self.low, self.high = min(values), max(values)
        if self.high - self.low <= 1e-9 * max(1.0, abs(self.high)):
            room = max(1.0, 1e-6 * abs(self.high))
            # Counts of seeds and seats have nothing below zero.
            self.low, self.high = self.low - room * (not 0 <= self.low < room), self.high + room
        self.cells, self._grain = cells, grain

    def dot(self, value: float) -> int:
        return round((value - self.low) / (self.high - self.low) * (self.cells * self._grain - 1))

    def cell(self, value: float) -> int:
        return self.dot(value) // self._grain

    def ticks(self, most: int, least_step: float = 0) -> list[float]:
        """Multiples of 1, 2 or 5 times a power of ten, and no more than `most` + 1 of them."""
        rough = max((self.high - self.low) / max(most, 1), least_step)
        power = 10.0 ** math.floor(math.log10(rough))
        step = next(factor * power for factor in (1, 2, 5, 10) if factor * power >= rough * (1 - 1e-9))
        counts = range(math.ceil(self.low / step - 1e-9), math.floor(self.high / step + 1e-9) + 1)
        return [count * step for count in counts]


class _Canvas:
    """Row 0 is at the bottom."""

    def __init__(self, across: _Axis, up: _Axis) -> None:
        self._across, self._up = across, up
        self._dots: dict[tuple[int, int], int] = {}
        self._cells: dict[tuple[int, int], tuple[str, str]] = {}

    def put(self, x: float, y: float, char: str, style: str) -> None:
        self._cells[self._across.cell(x), self._up.cell(y)] = char, style

    def rule(self, y: float) -> None:
        row = self._up.cell(y)
        self._cells |= {(column, row): ("╌", "dim") for column in range(self._across.cells)}

    def line(self, start: tuple[float, float], end: tuple[float, float], style: str) -> None:
        (x0, y0), (x1, y1) = ((self._across.dot(x), self._up.dot(y)) for x, y in (start, end))
        steps = max(abs(x1 - x0), abs(y1 - y0), 1)
        for step in range(steps + 1):
            x, y = x0 + round((x1 - x0) * step / steps), y0 + round((y1 - y0) * step / steps)
            cell = x // 2, y // 4
            self._dots[cell] = self._dots.get(cell, _BLANK_BRAILLE) | _DOTS[3 - y % 4][x % 2]
            self._cells[cell] = chr(self._dots[cell]), style

    def row(self, row: int) -> Text:
        cells = (self._cells.get((column, row), (" ", "")) for column in range(self._across.cells))
        runs = groupby(cells, key=lambda cell: cell[1])
        return Text.assemble(*(("".join(char for char, _ in run), style) for style, run in runs))


def chart_lines(figure: Figure, width: int, height: int) -> list[Text]:
    legend = _legend(figure, width)[: max(0, height - 6)]
    rows = max(2, height - 2 - len(legend))
    points = [point for curve in figure.curves for point in curve.points()]
    heights = [y + side * reach for _, y, reach in points for side in (-1, 1)]
    up = _Axis(heights if figure.level is None else [*heights, figure.level], rows, 4)
    ticks = [*up.ticks(max(3, rows // 2)), *([] if figure.level is None else [figure.level])]
    labels = {up.cell(tick): f"{tick:,.10g}{figure.unit}" for tick in ticks}
    margin = max(map(len, labels.values()), default=0)
    across = _Axis([x for x, _, _ in points], max(2, width - margin - 1), 2)
    canvas = _painted(figure, across, up)
    lines = [
        Text.assemble(
            labels.get(row, "").rjust(margin), ("┤" if row in labels else "│", "dim"), canvas.row(row)
        )
        for row in reversed(range(rows))
    ]
    whole = all(float(x).is_integer() for x, _, _ in points)
    return [*lines, *_bottom(across, margin, whole), *legend]


def _painted(figure: Figure, across: _Axis, up: _Axis) -> _Canvas:
    canvas = _Canvas(across, up)
    if figure.level is not None:
        canvas.rule(figure.level)
    for curve in reversed(figure.curves):
        points = curve.points()
        points = [*points[:: math.ceil(len(points) / (2 * across.cells))], points[-1]]
        for (x, y, _), (next_x, next_y, _) in pairwise(points):
            canvas.line((x, y), (next_x, next_y), curve.colour)
        for x, y, reach in points:
            canvas.line((x, y - reach), (x, y + reach), curve.colour)
    for place, curve in reversed(list(enumerate(figure.curves))):
        cells = across.cell(max(curve.x)) - across.cell(min(curve.x)) + 1
        stride = math.ceil(len(curve.x) * _CELLS_PER_MARKER / cells / (1 if place else 2))
        # Staggered, so that curves that lie on one another still show their markers.
        last = len(curve.x) - 1
        marked = [last, *range(last - place % stride, -1, -stride)]
        for index in (
            marked if place or up.cells >= _ROWS_FOR_MARKERS or len(curve.x) <= _FEW_POINTS else marked[:1]
        ):
            canvas.put(curve.x[index], curve.y[index], curve.marker, f"bold {curve.colour}")
    for mark in figure.marks:
        canvas.put(mark.x, mark.y, mark.marker, mark.colour)
    return canvas


def _bottom(across: _Axis, margin: int, whole: bool) -> list[Text]:
    """The x axis and its labels."""
    axis, labels = ["─"] * across.cells, ""
    room = len(f"{across.high:,.0f}") + (2 if whole else 5)
    for tick in across.ticks(across.cells // (room + 1), least_step=whole):
        column, label = across.cell(tick), f"{tick:,.10g}"
        start = min(margin + 1 + column - len(label) // 2, margin + 1 + across.cells - len(label))
        if start > len(labels):
            axis[column], labels = "┬", labels.ljust(start) + label
    return [Text(f"{' ' * margin}└{''.join(axis)}", "dim"), Text(labels)]


def _legend(figure: Figure, width: int) -> list[Text]:
    keys: list[Curve | Mark] = [*figure.curves, *figure.marks]
    lines: list[Text] = []
    for key in (key for key in keys if key.name):
        entry = Text.assemble((key.marker, key.colour), " ", plain_text(key.name, width=width - 2))
        if lines and lines[-1].cell_len + 2 + entry.cell_len <= width:
            lines[-1].append("  ").append(entry)
        else:
            lines.append(entry)
    for line in lines:
        line.align("center", width)
    return lines
