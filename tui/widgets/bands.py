"""The line of tabs above the pages, and the status line and the footer below them."""

import time

from rich.style import Style
from rich.text import Text
from textual.widget import Widget

from ltrc.tui.keys import IN_FOOTER, PAGES, PALETTE
from ltrc.tui.window import in_one_line
from ltrc.tui.wording import plain_text
from ltrc.tui.worker import Job

_BAR_CELLS = 20


class TabLine(Widget):
    ALLOW_SELECT = False

    def __init__(self) -> None:
        super().__init__()
        self.auto_links = False
        self._page, self._summary = "setup", ""

    def show(self, page: str, summary: str) -> None:
        if (page, summary) != (self._page, self._summary):
            self._page, self._summary = page, summary
            self.refresh()

    def render(self) -> Text:
        line = Text(" ltrc ", end="")
        line.stylize("bold cyan")
        for number, page in enumerate(PAGES, 1):
            tab = Text.assemble(
                " ", (str(number), "" if page == self._page else "yellow"), f" {page.title()} "
            )
            tab.stylize(Style(bold=True, reverse=True, color="cyan") if page == self._page else "")
            tab.apply_meta({"@click": f"app.page('{page}')"})
            line.append(tab)
        summary = plain_text(f"{self._summary} ")
        if (room := self.size.width - line.cell_len - summary.cell_len) > 0:
            line.append(" " * room).append(summary)
        return line


class StatusLine(Widget):
    """Shows a running job's progress, and the latest message or else the page's keys."""

    def __init__(self) -> None:
        super().__init__()
        self.message = ""
        self._hint, self._style, self._progress = "", "", Text()

    def say(self, message: str, warning: bool = False) -> None:
        if message != self.message:
            self.message, self._style = message, "bold yellow" if warning else "green"
            self.refresh(layout=True)

    def hint(self, hint: str) -> None:
        self._hint = hint
        self.refresh()

    def follow(self, job: Job | None) -> None:
        line = Text()
        if job is not None:
            event, tail = job.progress, f" · {time.monotonic() - job.started:.0f} s · c cancels"
            if event.total:
                share = min(1.0, event.done / event.total)
                full = round(_BAR_CELLS * share)
                line = Text.assemble(
                    " ", ("▇" * full, "cyan"), ("░" * (_BAR_CELLS - full), "dim"), f" {share:4.0%}"
                )
            stage = "Stopping" if job.cancel.is_set() else event.stage
            line = Text.assemble(
                plain_text(stage, "bold", self.size.width - line.cell_len - len(tail)), line, tail
            )
        if line != self._progress:
            self.refresh(layout=bool(line) != bool(self._progress))
            self._progress = line

    def render(self) -> Text:
        lines = [line for line in (plain_text(self.message, self._style), self._progress) if line]
        if lines:
            return Text("\n").join(lines)
        return Text(in_one_line(self, self._hint), "yellow" if self._hint.startswith("!") else "dim")


class KeyLine(Widget):
    """Textual's own footer is rebuilt whenever the focus moves, which slows every change of page."""

    ALLOW_SELECT = False

    def on_mount(self) -> None:
        self.auto_links = False

    def render(self) -> Text:
        line = Text(end="", no_wrap=True)
        for key in (*IN_FOOTER, PALETTE):
            entry = Text.assemble(" ", (key.key, "bold yellow"), f" {key.name} ")
            entry.apply_meta({"@click": f"app.{key.action}"})
            line.append(entry)
        return line
