"""The cells of a finished sweep: a table to sort, and the series through the cell under the cursor."""

from itertools import cycle
from typing import ClassVar

from rich.text import Text
from textual.app import ComposeResult
from textual.binding import Binding, BindingType
from textual.containers import Container
from textual.widgets import Static

from ltrc.reports.phrases import COUNTING, short_name
from ltrc.reports.sweep_measures import LEGENDS, Measure, measures
from ltrc.spec.sweep_reader import Row, Sweep
from ltrc.text import counted
from ltrc.tui.keys import PAGES
from ltrc.tui.views.view import Page
from ltrc.tui.widgets.chart import OTHER_COLOURS, Chart, Curve, Figure, Mark
from ltrc.tui.widgets.table import Table
from ltrc.tui.wording import plain_text

_PAGE_ROWS = 500


def _number(text: str) -> float | None:
    try:
        return float(text) if abs(float(text)) < 1e15 else None
    except ValueError:
        return None


class SweepView(Page):
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("a", "turn('axis')"),
        Binding("f", "turn('figure')"),
        Binding("o", "turn('order')"),
        Binding("n", "turn('page')"),
    ]

    def __init__(self, id: str) -> None:
        super().__init__(id=id, classes="empty")
        self.table, self.chart = Table("Cells"), Chart()
        self._headline = Static(classes="headline")
        self._sweep: Sweep | None = None
        self._varying: tuple[str, ...] = ()
        self._axes: list[str] = []
        self._rows: list[Row] = []
        self._measures: list[Measure] = []
        self._turns: dict[str, int] = {}

    def compose(self) -> ComposeResult:
        yield Static(
            f"{PAGES['sweep']}.\n\nPress [b]l[/] to open their folder.",
            classes="invitation",
        )
        yield self._headline
        with Container(classes="results"):
            yield self.table
            yield self.chart

    @property
    def hint(self) -> str:
        return "Up/Down cell · a axis · f figure · o order · l opens another" if self._sweep else ""

    @property
    def sweep(self) -> Sweep | None:
        return self._sweep

    def show(self, sweep: Sweep) -> None:
        self._sweep, self._varying = sweep, sweep.varying or ("network",)
        self._turns = dict.fromkeys(("axis", "figure", "order", "page"), 0)
        rows = sweep.results.rows
        numeric = [name for name in self._varying if all(_number(row[name]) is not None for row in rows)]
        self._axes = sorted(numeric, key=lambda name: name not in ("budget", "monitors")) or ["cell"]
        self._measures = measures(rows)
        self.remove_class("empty")
        self.redraw(cursor=0)

    def action_turn(self, what: str) -> None:
        if self._sweep is not None:
            self._turns[what] += 1
            self.redraw(cursor=0 if what in ("order", "page") else None)

    @property
    def _figure(self) -> Measure:
        figures = [measure for measure in self._measures if not measure.column.endswith("_sd")]
        figures.sort(key=lambda measure: "undefended" in measure.column)
        return figures[self._turns["figure"] % len(figures)]

    def redraw(self, cursor: int | None = None) -> None:
        if self._sweep is None:
            return
        rows, order, figure = list(self._sweep.results.rows), self._turns["order"] % 3, self._figure
        title = counted(len(rows), "cell")
        if order:
            sign = -1 if order == 1 else 1
            rows.sort(key=lambda row: (row[figure.column] is None, sign * (row[figure.column] or 0)))
            title += f", by {'falling' if order == 1 else 'rising'} '{figure.title}'"
        first = _PAGE_ROWS * (self._turns["page"] % -(-len(rows) // _PAGE_ROWS))
        self._rows = rows[first : first + _PAGE_ROWS]
        if len(self._rows) < len(rows):
            title += f": {first + 1:,} to {first + len(self._rows):,}; n shows the next"
        lines = [
            (
                *(plain_text(short_name(row[name]) or "-", width=16) for name in self._varying),
                *(measure.text(row) for measure in self._measures),
            )
            for row in self._rows
        ]
        header = (*(name.title() for name in self._varying), *(measure.title for measure in self._measures))
        self.table.border_title = title
        self.table.fill(header, lines, "<" * len(self._varying) + ">" * len(self._measures), cursor)
        self.on_data_table_row_highlighted()

    def on_data_table_row_highlighted(self) -> None:
        if self._sweep is None:
            return
        cell, figure = self._rows[self.table.cursor_row], self._figure
        axis = self._axes[self._turns["axis"] % len(self._axes)]
        others = [] if axis == "cell" else [name for name in self._varying if name != axis]
        # The values of one more option are drawn beside the cell's own.
        beside = next(
            (name for name in ("alpha", "method", "rule") if name in others), others[-1] if others else ""
        )
        fixed = [name for name in others if name != beside]
        column, scale = figure.column, figure.scale
        series: dict[str, list[tuple[float, float]]] = {cell.get(beside, ""): []}
        for row in self._sweep.results.rows:
            if row[column] is not None and all(row[name] == cell[name] for name in fixed):
                series.setdefault(row.get(beside, ""), []).append(
                    (_number(row[axis]) or 0, scale * row[column])
                )
        looks = [("●", "cyan"), *zip("+x*#%", cycle(OTHER_COLOURS))]
        curves = []
        for (value, points), (marker, colour) in zip(series.items(), looks, strict=False):
            if points:
                x, y = zip(*sorted(points), strict=True)
                curves.append(Curve(beside and f"{beside} {short_name(value)}", x, y, (), marker, colour))
        place = _number(cell[axis]) or 0
        here = [] if cell[column] is None else [Mark("", place, scale * cell[column], "◉", "bold")]
        title = f"{figure.title} by {axis}" + "".join(f" · {name} {short_name(cell[name])}" for name in fixed)
        if len(curves) < len(series):
            title = f"{len(curves)} of {len(series):,} series: {title}"
        self.chart.plot(Figure(title, curves, here, figure.level, "%" * (scale > 1)))
        named = ("command", "mode", "process", *COUNTING, "profiles", "runs")
        facts = [f"{name} {short_name(cell[name])}" for name in named if cell.get(name)]
        lines = [plain_text(" · ".join([short_name(str(self._sweep.folder)), *facts]), "dim")]
        lines += [plain_text(LEGENDS[cell["command"]], "dim")] if "command" in cell else []
        self._headline.update(Text("\n").join(lines))
