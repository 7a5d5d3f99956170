"""Where monitors help most, beside no defence and the baselines."""

from functools import partial
from typing import ClassVar

from rich.text import Text
from textual.app import ComposeResult
from textual.binding import Binding, BindingType
from textual.containers import Horizontal, Vertical, VerticalScroll
from textual.content import Content
from textual.widgets import Static

from ltrc.reports.campaigns import decimals_of, margin_of, seed_list
from ltrc.reports.curves import success_before
from ltrc.reports.layout import chance
from ltrc.reports.resilience import defences
from ltrc.reports.seats import seat_gain, seats_held, target_seats
from ltrc.spec.documents import Document
from ltrc.spec.values import counts_seats
from ltrc.text import counted, printable
from ltrc.tui.session import Run
from ltrc.tui.views.view import RunView
from ltrc.tui.widgets.bars import score_bars
from ltrc.tui.widgets.drawing import Drawing
from ltrc.tui.widgets.table import Table
from ltrc.tui.window import is_wide, page_width
from ltrc.tui.wording import plain_text


def responses(defense: Document) -> list[tuple[str, Document]]:
    return list(defences(defense).items())


class DefendView(RunView):
    HINT = "Up/Down defence · m puts its monitors into the setup · g groups · w page"
    BINDINGS: ClassVar[list[BindingType]] = [Binding("m", "app.monitor")]

    def panels(self) -> ComposeResult:
        yield Table("Each defence against a fresh best response; better ones may exist")
        with Horizontal(classes="below"):
            with Vertical():
                for name in ("monitors", "response"):
                    with VerticalScroll(id=name, classes="panel voters"):
                        yield Static()
            yield Drawing("defended-scores")

    @property
    def chosen(self) -> tuple[str, Document] | None:
        return responses(self.run.document)[self.query_one(Table).cursor_row] if self.run else None

    def draw(self, run: Run) -> None:
        defense = run.document
        undefended, defended = defense["undefended"], defense["defended"]
        options, start = defense["scenario"], undefended["outcome"]
        seated, target = counts_seats(options), options["target"]
        decimals = 2 if seated else decimals_of(start)

        def gain(response: Document) -> float:
            return seat_gain(response["outcome"], options) if seated else float(response["outcome"]["mov"])

        anyway = success_before(start, options)
        moved = (
            f"the target's {seats_held(start['seats_before'][target])}"
            if seated
            else f"the margin of {start['margin_before']:+,.{decimals}f}"
        )
        self.set_headline(
            run,
            f"With {counted(len(defense['monitors']), 'monitor')}, the best "
            f"{counted(defense['scenario']['budget'], 'seed')} found flip "
            f"{chance(defended['success_probability'])} of runs; "
            f"without, {chance(undefended['success_probability'])}.",
            f"They move {moved} by {gain(defended):z,.{decimals}f}; "
            f"without, by {gain(undefended):z,.{decimals}f}.",
            *[f"Even with no seeds, {chance(anyway)} of runs go the campaign's way."] * bool(anyway),
        )
        largest = max(gain(response) for _, response in responses(defense)) or 1
        room = 40 if is_wide(self) else min(14, max(0, page_width(self) - 64))
        rows = [
            (
                plain_text(name, "bold" if response is defended else "", 16),
                len(response["monitors"]),
                target_seats(response["outcome"], target)
                if seated
                else margin_of(response["outcome"], decimals),
                chance(response["success_probability"]),
                f"{gain(response):z,.{decimals}f}",
                Text(
                    "▇" * round(room * max(0, gain(response)) / abs(largest)),
                    "cyan" if response is defended else "blue",
                ),
            )
            for name, response in responses(defense)
        ]
        header = ("Defence", "Monitors", "Seats" if seated else "Margin", "Flip", "Moved by", "")
        self.query_one(Table).fill(header, rows, "<>>>><", cursor=1)
        self.on_data_table_row_highlighted()

    def on_data_table_row_highlighted(self) -> None:
        if self.run is None or self.chosen is None:
            return
        name, response = self.chosen
        outcome, target = response["outcome"], self.run.document["scenario"]["target"]
        figure = "seats" if counts_seats(self.run.document["scenario"]) else "scores"
        self.query_one(Drawing).show(
            f"{figure.title()} before and after the campaign",
            partial(score_bars, outcome[f"{figure}_before"], outcome[figure], target),
        )
        for panel, title, voters in (
            ("#monitors", f"Monitors: {name}", response["monitors"]),
            ("#response", "The campaign against them", response["seeds"]),
        ):
            self.query_one(panel).border_title = Content(printable(title))
            self.query_one(f"{panel} > Static", Static).update(plain_text(seed_list(voters)))
