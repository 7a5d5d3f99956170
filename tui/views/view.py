"""What the pages that show one analysis have in common."""

from typing import ClassVar

from rich.text import Text
from textual.app import ComposeResult
from textual.containers import Container, Vertical, VerticalScroll
from textual.widgets import Static

from ltrc.reports.by_command import wording_of
from ltrc.reports.phrases import caption
from ltrc.spec.commands import IN_APP
from ltrc.tui.session import Run, Session
from ltrc.tui.window import in_one_line, page_width
from ltrc.tui.wording import plain_text
from ltrc.tui.worker import Job


class Page(Vertical):
    HINT: ClassVar[str] = ""

    @property
    def hint(self) -> str:
        """The page's own keys, for the status line."""
        return self.HINT


class RunView(Page):
    """Shows `run`, or the invitation to make one. A command without a view of its own gets its report."""

    def __init__(self, command: str) -> None:
        super().__init__(id=IN_APP[command].page, classes="empty")
        self.command = command
        self.run: Run | None = None
        self.session = Session()
        self.headline, self._invitation = Static(classes="headline"), Static(classes="invitation")

    def compose(self) -> ComposeResult:
        yield self._invitation
        yield self.headline
        with Container(classes="results"):
            yield from self.panels()

    def panels(self) -> ComposeResult:
        yield VerticalScroll(Static(id="report"), classes="panel")

    def draw(self, run: Run) -> None:
        self.query_one("#report", Static).update(Text(wording_of(run.document).report(run.document)))

    def show(self, session: Session, run: Run | None) -> None:
        self.session, self.run = session, run
        self.set_class(run is None, "empty")
        self._invite("Press [b]r[/] to run it.")
        if run is not None:
            self.draw(run)

    def show_progress(self, job: Job) -> None:
        self.add_class("empty")
        self._invite("Running. Press [b]c[/] to cancel.")

    def _invite(self, keys: str) -> None:
        self._invitation.update(f"{IN_APP[self.command].sentence}.\n\n{keys}")

    def set_headline(self, run: Run, verdict: str, *details: str) -> None:
        parts = (
            "! Old input" * (run in self.session.outdated),
            f"Run {self.session.number(run)}",
            self.session.names.get(run),
            caption(run.document["scenario"]),
        )
        self.write_headline(" · ".join(filter(None, parts)), verdict, *details)

    def write_headline(self, heading: str, verdict: str, *details: str) -> None:
        first = plain_text(heading, "bold yellow" if heading.startswith("!") else "dim", page_width(self) - 2)
        rest = [plain_text(in_one_line(self, detail)) for detail in details]
        self.headline.update(Text("\n").join([first, plain_text(verdict, "bold"), *rest]))
