"""A dialog that asks for one value, and offers choices or browses files."""

import os
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import ClassVar

from rich.text import Text
from textual.app import ComposeResult
from textual.binding import Binding, BindingType
from textual.containers import Vertical
from textual.screen import ModalScreen
from textual.widgets import Input, OptionList, Static

from ltrc.model.choices import NAMED_NETWORKS
from ltrc.tui.wording import plain_text

_MOST_FILES = 500


@dataclass(frozen=True)
class Suggestion:
    text: str
    shown: str
    is_folder: bool = False


def file_suggestions(typed: str) -> list[Suggestion]:
    """What is in the folder typed so far and starts like the rest: folders first, and no hidden files."""
    folder, slash, start = typed.rpartition("/")
    folder += slash
    try:
        with os.scandir(Path(folder).expanduser()) as listing:
            entries = [
                (not os.path.isdir(entry), entry.name)  # noqa: PTH112  (never raises)
                for entry in listing
                if entry.name.casefold().startswith(start.casefold()) and (start or entry.name[0] != ".")
            ]
    except (OSError, ValueError, RuntimeError):
        return []
    found = [] if start else [Suggestion(f"{os.path.normpath(folder + '..').rstrip('/')}/", "../", True)]
    for is_file, name in sorted(entries, key=lambda entry: (entry[0], entry[1].casefold()))[:_MOST_FILES]:
        path = f"./{name}" if folder + name in NAMED_NETWORKS else folder + name
        found.append(Suggestion(path, name) if is_file else Suggestion(f"{path}/", f"{name}/", True))
    return found


class Prompt(ModalScreen[str | None]):
    """Gives the text that was typed or chosen, or None."""

    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("escape,ctrl+c", "dismiss", priority=True),
        Binding("down", "move('cursor_down')", priority=True),
        Binding("up", "move('cursor_up')", priority=True),
        Binding("pagedown", "move('page_down')", priority=True),
        Binding("pageup", "move('page_up')", priority=True),
        Binding("tab", "complete", priority=True),
    ]

    def __init__(
        self,
        title: str,
        help: str,
        text: str = "",
        choices: Sequence[Suggestion] = (),
        browse: Callable[[str], list[Suggestion]] | None = None,
    ) -> None:
        super().__init__()
        self._title, self._help, self._first, self._choices, self._browse = title, help, text, choices, browse
        self._offered: list[Suggestion] = []
        self._input = Input(text, compact=True)
        self._list = OptionList(compact=True, classes="files" if browse else "")
        self._list.can_focus = False

    def compose(self) -> ComposeResult:
        with Vertical(classes="dialog") as dialog:
            dialog.border_title = self._title
            choose = "Up/Down choose · Tab complete · " if self._browse or self._choices else ""
            dialog.border_subtitle = f"{choose}Enter accept · Esc or Ctrl+C back"
            yield Static(Text(self._help))
            yield self._input
            yield self._list

    def on_mount(self) -> None:
        self._offer()

    def on_input_changed(self) -> None:
        self._offer()

    def _offer(self) -> None:
        typed = self._input.value
        untouched = typed == self._first
        offered = [
            one for one in self._choices if untouched or one.text.casefold().startswith(typed.casefold())
        ]
        if self._browse:
            offered += self._browse(typed[: typed.rfind("/") + 1] if untouched else typed)
        self._offered = offered
        self._list.set_options(plain_text(one.shown, "bold" if one.is_folder else "") for one in offered)
        self._list.highlighted = None

    async def action_move(self, action: str) -> None:
        await self._list.run_action(action)

    def _type(self, text: str) -> None:
        self._input.value = text
        self._input.cursor_position = len(text)

    def action_complete(self) -> None:
        if self._list.highlighted is not None:
            self._type(self._offered[self._list.highlighted].text)
            return
        shared = os.path.commonprefix([one.text for one in self._offered if one.shown != "../"])  # noqa: RUF071
        if len(shared) > len(self._input.value):
            self._type(shared)

    def on_input_submitted(self) -> None:
        if self._list.highlighted is None:
            self.dismiss(self._input.value.strip())
        else:
            self.on_option_list_option_selected()

    def on_option_list_option_selected(self) -> None:
        chosen = self._offered[self._list.highlighted or 0]
        if chosen.is_folder:
            self._type(chosen.text)
        else:
            self.dismiss(chosen.text)
