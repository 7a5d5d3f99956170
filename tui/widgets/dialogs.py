"""Dialogs that show a text, or ask a question that a letter answers."""

from typing import ClassVar

from rich.console import RenderableType
from textual.app import ComposeResult
from textual.binding import Binding, BindingType
from textual.containers import VerticalScroll
from textual.content import Content
from textual.screen import ModalScreen
from textual.widgets import Static

from ltrc.text import printable
from ltrc.tui.wording import plain_text


class Reader(ModalScreen[None]):
    """With `bare`, the text has the full width and no side borders, so that a mouse can copy it."""

    BINDINGS: ClassVar[list[BindingType]] = [Binding("escape,enter,q,question_mark,ctrl+c", "dismiss")]

    def __init__(self, title: str, text: RenderableType, bare: bool = False) -> None:
        super().__init__()
        self._title, self._bare = title, bare
        self.body = Static(text, markup=False)

    def compose(self) -> ComposeResult:
        with VerticalScroll(classes="dialog bare" if self._bare else "dialog") as dialog:
            dialog.border_title = Content(printable(self._title))
            dialog.border_subtitle = "Up/Down scroll · Enter or q closes"
            yield self.body


class Question(ModalScreen[bool]):
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("y", "dismiss(True)"),
        Binding("n,escape,ctrl+c", "dismiss(False)"),
    ]

    def __init__(self, title: str, text: str, yes: str, no: str) -> None:
        super().__init__()
        self._title, self._text = title, text
        self._answers = (
            f"[b @click=screen.dismiss(True)]y[/] {yes}    [b @click=screen.dismiss(False)]n[/] {no}"
        )

    def compose(self) -> ComposeResult:
        with VerticalScroll(classes="dialog") as dialog:
            dialog.border_title = self._title
            yield Static(plain_text(self._text))
            yield Static(self._answers, classes="answers")
