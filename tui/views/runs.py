"""Every run of the session."""

from collections.abc import Container
from typing import ClassVar

from rich.text import Text
from textual.app import ComposeResult
from textual.binding import BindingType
from textual.containers import VerticalScroll
from textual.widgets import Static

from ltrc.reports.by_command import wording_of
from ltrc.reports.phrases import short_name
from ltrc.spec.commands import FIELDS
from ltrc.tui.keys import ON_RUNS, bindings
from ltrc.tui.session import Run, Session
from ltrc.tui.setup_values import Setup
from ltrc.tui.views.view import Page
from ltrc.tui.widgets.table import Table
from ltrc.tui.wording import plain_text


def _changes(run: Run, previous: Run | None) -> str:
    """The fields that differ from the run before, or for the first run from the defaults."""
    before = previous.setup if previous else Setup({"network": "?"})
    parts = []
    for name in run.setup.differences(before, run.command):
        field, text = FIELDS[name], run.setup[name]
        value = short_name(text) if field.names_file(text) else text
        parts.append(value if name == "network" else f"{field.label.lower()} {value or field.blank}")
    return " · ".join(parts) or "the same"


class RunsView(Page):
    HINT = "Enter opens it with its setup · n name · d delete · o overlay · Tab its report"
    BINDINGS: ClassVar[list[BindingType]] = bindings(ON_RUNS)

    def __init__(self, id: str) -> None:
        super().__init__(id=id)
        self.table = Table("Runs")
        self._detail = Static()
        self._runs: list[Run] = []
        self._outdated: Container[Run] = ()

    def compose(self) -> ComposeResult:
        yield self.table
        with VerticalScroll(id="run", classes="panel") as panel:
            panel.border_title = "The chosen run"
            yield self._detail

    @property
    def run(self) -> Run | None:
        return self._runs[self.table.cursor_row] if self._runs else None

    def show(self, session: Session) -> None:
        runs, outdated = list(session.runs), session.outdated
        cursor = None if set(runs) <= set(self._runs) else len(runs) - 1
        self._runs, self._outdated = runs, outdated
        rows = [
            (
                f"{number}{'!' * (run in outdated)}",
                "o" * (number in session.overlaid),
                run.command,
                Text.assemble(
                    plain_text(f"{session.names[run]}: " if run in session.names else "", "bold"),
                    plain_text(_changes(run, runs[number - 2] if number > 1 else None)),
                ),
                wording_of(run.document).gist(run.document),
            )
            for number, run in enumerate(runs, 1)
        ]
        self.table.fill(("#", "", "Run", "Setup, as it changed", "Result"), rows, "><<<<", cursor, names=3)
        self.on_data_table_row_highlighted()

    def on_data_table_row_highlighted(self) -> None:
        if (run := self.run) is None:
            self._detail.update(Text("No runs yet. Press r for the first.", "dim"))
            return
        lines = [
            plain_text(run.setup.command_line(run.command)),
            plain_text(f"Finished {run.finished[:19].replace('T', ' ')}, after {run.seconds:,.1f} s.", "dim"),
        ]
        if run in self._outdated:
            lines.append(Text("! An input file has changed or gone since this run.", "bold yellow"))
        self._detail.update(
            Text("\n").join([*lines, Text(), Text(wording_of(run.document).report(run.document))])
        )

    async def on_data_table_row_selected(self) -> None:
        await self.run_action("app.open_chosen")
