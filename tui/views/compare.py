"""The selection methods side by side, on the same runs."""

from textual.app import ComposeResult

from ltrc.reports.campaigns import comparison_table
from ltrc.spec.values import counts_seats
from ltrc.text import counted
from ltrc.tui.session import Run
from ltrc.tui.views.curves import contender_curves
from ltrc.tui.views.view import RunView
from ltrc.tui.widgets.chart import Chart, Figure
from ltrc.tui.widgets.table import Table


class CompareView(RunView):
    HINT = "Up/Down draws a method on top · +/- is one standard error · g groups · w page"

    def panels(self) -> ComposeResult:
        yield Table("Methods, the best first")
        yield Chart()

    def draw(self, run: Run) -> None:
        best = run.document["contenders"][0]["selection"]["outcome"]
        header, rows = comparison_table(run.document)
        self.query_one(Table).fill(header, rows, "<" + ">" * (len(header) - 1))
        self.set_headline(
            run,
            f"No method beats {rows[0][0]} with a budget of {run.document['scenario']['budget']:,}, "
            f"on the same {counted(best['runs'], 'run')}.",
        )
        self.on_data_table_row_highlighted()

    def on_data_table_row_highlighted(self) -> None:
        if self.run is not None:
            seated = counts_seats(self.run.document["scenario"])
            curves = contender_curves(self.run.document, seated)
            curves.insert(0, curves.pop(self.query_one(Table).cursor_row))
            self.query_one(Chart).plot(
                Figure("Seats by seeds", curves) if seated else Figure("Margin by seeds", curves, level=0)
            )
