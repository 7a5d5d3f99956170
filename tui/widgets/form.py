"""The setup form. It is a list, so that the one-letter keys work everywhere outside a dialog."""

from dataclasses import dataclass
from typing import ClassVar

from rich.cells import cell_len
from rich.text import Text
from textual.app import ComposeResult
from textual.binding import Binding, BindingType
from textual.containers import Vertical
from textual.message import Message
from textual.widgets import OptionList, Static
from textual.widgets.option_list import Option as Row

from ltrc.model.choices import default_objective
from ltrc.spec.commands import FIELDS
from ltrc.spec.kinds import FILE, SWITCH, VOTERS, WHOLE
from ltrc.spec.option import Option
from ltrc.spec.options import GROUPS
from ltrc.spec.values import counts_seats
from ltrc.text import printable
from ltrc.tui.setup_values import Setup
from ltrc.tui.widgets.prompt import Prompt, Suggestion, file_suggestions
from ltrc.tui.wording import plain_text, sentence
from ltrc.tui.worker import Standing

_LABEL_WIDTH = 15
_VALUE_WIDTH = 20


def _help(field: Option) -> str:
    if field.kind is not SWITCH:
        return field.help + " Write them as a,b,c." * (field.kind is VOTERS)
    answer, help = ("no", field.off[1]) if field.off else ("yes", field.help)
    return f"With {answer}: {help[0].lower()}{help[1:]}"


class Form(Vertical):
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("left,minus", "step(-1)"),
        Binding("right,plus", "step(1)"),
        Binding("backspace,delete", "reset"),
        Binding("j", "move(1)"),
        Binding("k", "move(-1)"),
    ]

    @dataclass
    class Edited(Message):
        setup: Setup

    def __init__(self) -> None:
        super().__init__(classes="panel")
        self.border_title = "Setup"
        self._setup = Setup({})
        self._standing: Standing | None = None
        self._rows: dict[str, Text] = {}
        self._help = Static(id="field-help")
        options = []
        for title, section in GROUPS.items():
            options.append(Row(Text(title, "bold"), disabled=True))
            options += [Row("", field.name) for field in section if field.name in FIELDS]
        self.list = OptionList(*options, compact=True)

    def compose(self) -> ComposeResult:
        yield self.list
        yield self._help

    def on_mount(self) -> None:
        self.go_to("network")

    def go_to(self, name: str) -> None:
        self.list.highlighted = self.list.get_option_index(name)

    def show(self, setup: Setup, standing: Standing | None, errors: dict[str, str]) -> None:
        self._setup, self._standing = setup, standing
        for name, field in FIELDS.items():
            row = Text.assemble(
                f"{'!' if name in errors else ' '}{field.label}".ljust(_LABEL_WIDTH), self._value(field)
            )
            if name in errors:
                row.append(f"\n{sentence(errors[name])}", "bold yellow")
            if row != self._rows.get(name):
                self._rows[name] = row
                self.list.replace_option_prompt(name, row)
        if errors and self.display:
            self.call_after_refresh(self.list.scroll_to_highlight)

    def _value(self, field: Option) -> Text:
        text = printable(self._setup[field.name])
        if field.kind is FILE and cell_len(text) > _VALUE_WIDTH:
            while cell_len(text) >= _VALUE_WIDTH:
                text = text[1:]
            text = f"…{text}"
        if text:
            return plain_text(text, "bold" if field.name in self._setup.texts else "", _VALUE_WIDTH)
        blank = field.blank
        if field.name in ("candidates", "culture") and any(
            self._setup[name] for name in ("rankings", "favourite", "poll")
        ):
            blank = "from the rankings"
        elif field.name == "rankings" and (self._setup["favourite"] or self._setup["poll"]):
            blank = "from Favourite" if self._setup["favourite"] else "from the poll"
        elif field.name in ("target", "weights") and self._standing:
            blank = f"{self._standing.options[field.name]} (auto)"
        elif field.name == "objective" and self._standing:
            blank = f"{default_objective(self._setup['method'], counts_seats(self._standing.options))} (auto)"
        return plain_text(blank, "italic", _VALUE_WIDTH)

    @property
    def _field(self) -> Option:
        option = self.list.highlighted_option
        return FIELDS[option.id if option and option.id else "network"]

    def _choices(self, field: Option) -> list[str]:
        """The values on offer. An empty one leaves the choice to the engine."""
        listed = ("yes", "no") if field.kind is SWITCH else field.choices or field.offered
        if field.name == "target" and self._standing:
            listed = tuple(self._standing.scores)
        elif field.metavar == "ATTR" or field.name == "favourite":
            listed = self._standing.attributes if self._standing else ()
        return [*([] if field.text(field.default) else [""]), *listed]

    def _set(self, field: Option, text: str | None) -> None:
        if text is not None:
            self._setup = self._setup.edited(field.name, text)
            self.post_message(self.Edited(self._setup))

    def on_option_list_option_highlighted(self) -> None:
        self._help.update(Text(_help(self._field)))
        if self.list.highlighted == 1:
            self.list.scroll_home(animate=False)

    def on_option_list_option_selected(self) -> None:
        field = self._field
        offered = [Suggestion(text, text or f"({field.blank})") for text in self._choices(field)]
        if field.kind is FILE:
            prompt = Prompt(field.label, _help(field), self._setup[field.name], offered, file_suggestions)
        else:
            prompt = Prompt(
                field.label, _help(field), self._setup[field.name], offered if offered[1:] else []
            )
        self.app.push_screen(prompt, lambda text: self._set(field, text))

    def action_step(self, step: int) -> None:
        field, text = self._field, self._setup[self._field.name]
        if field.kind is FILE:  # Stepping through the named networks would download each.
            return
        if len(choices := self._choices(field)) > 1:
            self._set(field, choices[(choices.index(text) + step) % len(choices) if text in choices else 0])
        elif field.kind is WHOLE:
            current = text or field.blank
            self._set(field, str(max(0, int(current[:18]) + step)) if current.isdecimal() else "1")

    def action_reset(self) -> None:
        self._set(self._field, "")

    def action_move(self, step: int) -> None:
        (self.list.action_cursor_down if step > 0 else self.list.action_cursor_up)()
