"""The selection methods side by side, on the same runs."""

from textual.app import ComposeResult

from ltrc.reports.campaigns import certified, decimals_of, margin_of
from ltrc.reports.layout import chance, with_error
from ltrc.text import counted
from ltrc.tui.session import Run
from ltrc.tui.views.curves import contender_curves
from ltrc.tui.views.view import RunView
from ltrc.tui.widgets.chart import Chart, Figure
from ltrc.tui.widgets.table import Table
from ltrc.tui.wording import method_name


class CompareView(RunView):
    COMMAND = "compare"
    HINT = "Up/Down draws a method on top · +/- is one standard error · t report"

    def panels(self) -> ComposeResult:
        yield Table("Methods, the best first")
        yield Chart()

    def draw(self, run: Run) -> None:
        contenders = run.document["contenders"]
        best = contenders[0]["selection"]["outcome"]
        decimals, rows = decimals_of(best), []
        for contender in contenders:
            outcome, certificate = (contender["selection"][key] for key in ("outcome", "certificate"))
            rows.append(
                (
                    method_name(contender),
                    len(contender["selection"]["seeds"]),
                    margin_of(outcome, decimals),
                    with_error(contender["behind"], contender["behind_se"], decimals, sign=""),
                    chance(outcome["win_probability"]),
                    certified(certificate) if certificate else "-",
                )
            )
        header = ("Method", "Seeds", "Margin", "Behind the best", "Victory", "Certified")
        self.query_one(Table).fill(header, rows, "<>>>>>")
        self.set_headline(
            run,
            f"{rows[0][0]} does best with a budget of {run.document['scenario']['budget']:,}, "
            f"on the same {counted(best['runs'], 'run')} as the rest.",
        )
        self.on_data_table_row_highlighted()

    def on_data_table_row_highlighted(self) -> None:
        if self.run is not None:
            curves = contender_curves(self.run.document)
            curves.insert(0, curves.pop(self.query_one(Table).cursor_row))
            self.query_one(Chart).plot(Figure("Margin by seeds", curves, level=0))
