"""A dialog that offers the ways to read a file, where several fit."""

from typing import ClassVar

from textual.app import ComposeResult
from textual.binding import Binding, BindingType
from textual.containers import Vertical
from textual.screen import ModalScreen
from textual.widgets import OptionList, Static

from ltrc.errors import Ambiguity
from ltrc.io.seeds import join_labels
from ltrc.spec.commands import FIELDS
from ltrc.tui.setup_values import Setup
from ltrc.tui.wording import plain_text, sentence


class ReadingChoice(ModalScreen[Setup | None]):
    """Gives the setup with the chosen reading, or None."""

    BINDINGS: ClassVar[list[BindingType]] = [Binding("escape,q,ctrl+c", "dismiss")]

    def __init__(self, ambiguity: Ambiguity, setup: Setup) -> None:
        super().__init__()
        self._ambiguity, self._setup = ambiguity, setup

    def compose(self) -> ComposeResult:
        with Vertical(classes="dialog") as dialog:
            dialog.border_title = "How should this file be read?"
            dialog.border_subtitle = "Up/Down choose · Enter accept · q back"
            yield Static(plain_text(sentence(self._ambiguity.wording.rpartition(" Use `")[0])))
            rows = (
                f"{FIELDS[one.option].label} {one.value}: {one.meaning}" for one in self._ambiguity.choices
            )
            yield OptionList(*map(plain_text, rows), compact=True)

    def on_mount(self) -> None:
        self.query_one(OptionList).focus().highlighted = 0

    def on_option_list_option_selected(self, event: OptionList.OptionSelected) -> None:
        option, value, _ = self._ambiguity.choices[event.option_index]
        if option == "sheet" and self._setup[option]:  # Another file's sheet has been chosen already.
            value = f"{self._setup[option]},{join_labels([value])}"
        self.dismiss(self._setup.changed(**{option: value}))
