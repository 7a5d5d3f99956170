"""The frame of the app: its look, its pages, and the pacing of the worker's progress."""

from collections.abc import Sequence
from dataclasses import dataclass

from textual import events
from textual.app import App, ComposeResult
from textual.containers import Horizontal
from textual.filter import LineFilter
from textual.message import Message
from textual.widgets import ContentSwitcher, Input, Static

from ltrc.errors import Cancelled
from ltrc.spec.commands import IN_APP
from ltrc.tui.keyboard import Keyboard
from ltrc.tui.terminal import BASIC_THEME, FULL_THEME, SHADES, Characters
from ltrc.tui.views.audit import AuditView
from ltrc.tui.views.compare import CompareView
from ltrc.tui.views.defend import DefendView
from ltrc.tui.views.runs import RunsView
from ltrc.tui.views.seeds import SeedsView
from ltrc.tui.views.standings import StandingsView
from ltrc.tui.views.sweep import SweepView
from ltrc.tui.views.view import Page, RunView
from ltrc.tui.widgets.bands import KeyLine, StatusLine, TabLine
from ltrc.tui.widgets.form import Form
from ltrc.tui.widgets.table import Table
from ltrc.tui.window import LEAST_HEIGHT, LEAST_WIDTH, TALL, WIDE, is_wide
from ltrc.tui.worker import Job, Worker

_SECONDS_PER_FRAME = 0.2


@dataclass(frozen=True)
class Display:
    """`plain` draws in ASCII. `unicode_labels` says that the terminal can show users' text all the same."""

    plain: bool = False
    unicode_labels: bool = True
    few_colours: bool = False


class Shell(App[None]):
    TITLE = "ltrc"
    AUTO_FOCUS = "Input, .dialog"
    HORIZONTAL_BREAKPOINTS = [(0, "-narrow"), (WIDE, "-wide")]  # noqa: RUF012
    VERTICAL_BREAKPOINTS = [(0, "-short"), (TALL, "-tall")]  # noqa: RUF012

    @dataclass
    class Finished(Message):
        job: Job
        result: object

    def __init__(self, display: Display) -> None:
        self._characters = Characters(display.plain, display.unicode_labels)
        super().__init__(ansi_color=display.few_colours or None)
        self.animation_level = "none"
        self.ansi_theme_dark = SHADES
        for theme in (FULL_THEME, BASIC_THEME):
            self.register_theme(theme)
        self.theme = (BASIC_THEME if display.few_colours else FULL_THEME).name
        self.worker = Worker(lambda job, result: self.post_message(self.Finished(job, result)))
        self.jobs: list[Job] = []
        self.keyboard = Keyboard(self)

    async def on_event(self, event: events.Event) -> None:
        if not self.keyboard.holds_back(event):
            await super().on_event(event)

    def get_line_filters(self) -> Sequence[LineFilter]:
        return [*super().get_line_filters(), self._characters]

    def compose(self) -> ComposeResult:
        self.tabs, self.form, self.status = TabLine(), Form(), StatusLine()
        self.standings, self.history, self.sweep = (
            StandingsView(id="setup"),
            RunsView("runs"),
            SweepView("sweep"),
        )
        self.seeds, self.defense = SeedsView("select"), DefendView("defend")
        drawn = {
            view.command: view
            for view in (self.seeds, CompareView("compare"), AuditView("audit"), self.defense)
        }
        self.views: dict[str, RunView] = {name: drawn.get(name) or RunView(name) for name in IN_APP}
        self._pages = ContentSwitcher(
            self.standings, *self.views.values(), self.history, self.sweep, initial="setup"
        )
        self._too_small = Static(id="too-small")
        yield self.tabs
        yield self._too_small
        with Horizontal(id="body"):
            yield self.form
            yield self._pages
        yield self.status
        yield KeyLine()

    def on_mount(self) -> None:
        self._pace = self.set_interval(_SECONDS_PER_FRAME, self._tick, pause=True)
        self._laid_out = self.size
        self._judge_size()
        self.begin()

    def begin(self) -> None:
        """Fill the pages, before any key that was typed ahead is read."""
        raise NotImplementedError

    def redraw(self) -> None:
        raise NotImplementedError

    def on_resize(self) -> None:
        self.call_after_refresh(self._fit)

    def _fit(self) -> None:
        """Tables and headlines are laid out for the window's size."""
        if self._laid_out != self.size:
            self._laid_out = self.size
            self._judge_size()
            self.redraw()
            if self.screen_stack[0].focused is None or not (is_wide(self) or self.page is self.standings):
                self.focus_page()

    def _judge_size(self) -> None:
        width, height = self.size
        self.screen_stack[0].set_class(width < LEAST_WIDTH, "-too-narrow")
        self.screen_stack[0].set_class(height < LEAST_HEIGHT, "-too-short")
        self._too_small.update(f"! Too small: {width}x{height}. All parts need {LEAST_WIDTH}x{LEAST_HEIGHT}.")

    def on_unmount(self) -> None:
        self.worker.close()

    def on_descendant_focus(self, event: events.DescendantFocus) -> None:
        if isinstance(event.widget, Input):
            event.widget.cursor_blink = False  # An idle app sends nothing.

    @property
    def page(self) -> Page:
        return self._pages.get_child_by_id(self._pages.current or "setup", Page)

    def turn_to(self, page: Page) -> None:
        self._pages.current = page.id
        self.form.set_class(page is not self.standings, "aside")
        self.focus_page()

    def focus_page(self) -> None:
        tables = [] if self.page.has_class("empty") else list(self.page.query(Table))
        self.screen_stack[0].set_focus(
            self.form.list if self.page is self.standings else next(iter(tables), None)
        )

    def submit(self, job: Job) -> None:
        self.jobs.append(job)
        self.worker.submit(job)
        self._pace.reset()

    def pending(self, kind: str) -> list[Job]:
        return [job for job in self.jobs if job.kind == kind and not job.cancel.is_set()]

    def cancel(self, kind: str) -> None:
        for job in self.pending(kind):
            job.cancel.set()

    def follow(self, job: Job) -> None:
        """Draw what the job has reached so far."""
        raise NotImplementedError

    def _tick(self) -> None:
        if self.jobs:
            with self.batch_update():
                self.status.follow(self.jobs[0])
                self.follow(self.jobs[0])

    def on_shell_finished(self, event: Finished) -> None:
        job, result = event.job, event.result
        self.jobs.remove(job)
        with self.batch_update():
            if not self.jobs:
                self._pace.pause()
                self.status.follow(None)
            if isinstance(result, Exception):
                job.failed(Cancelled() if job.cancel.is_set() else result)
            else:
                job.done(result)
