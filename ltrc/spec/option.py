"""One row of the table of options."""

from collections.abc import Callable
from dataclasses import KW_ONLY, dataclass
from typing import Any

from ltrc.errors import InputError, number_between, one_of, whole_number
from ltrc.spec.kinds import FILE, SWITCH, TEXT, WHOLE, Kind
from ltrc.text import quoted


@dataclass(frozen=True)
class Option:
    """`name` is the Python keyword, the JSON field and the plan's key.

    `stages` says what takes it: reading the "network" or the "rankings", or the "scenario". An option without
    any is a setting of the commands that list it. `blank` says what a default of None leads to. `choices` are
    the only values, whereas `offered` ones are examples. `off` is the flag that turns a switch off, and its
    help. `inline` tells a value that stands for itself from the name of a file.
    """

    name: str
    help: str
    kind: Kind = TEXT
    default: Any = None
    _: KW_ONLY
    stages: tuple[str, ...] = ()
    blank: str = ""
    choices: tuple[str, ...] = ()
    offered: tuple[str, ...] = ()
    least: float | None = None
    most: float | None = None
    metavar: str = ""
    on: str = ""
    off: tuple[str, str] | None = None
    title: str = ""
    inline: Callable[[str], bool] | None = None

    @property
    def flag(self) -> str:
        return self.on or f"--{self.name.replace('_', '-')}"

    @property
    def label(self) -> str:
        """Its name in the app."""
        return self.title or self.name.replace("_", " ").capitalize()

    def parse(self, text: str) -> Any:
        """The value that a user typed."""
        return self._checked(self.kind.parse, text, "yes or no" if self.kind is SWITCH else self.kind.wanted)

    def convert(self, value: object) -> Any:
        """The value that a plan holds."""
        return self._checked(self.kind.convert, value, self.kind.wanted)

    def text(self, value: object) -> str:
        """The inverse of `parse`."""
        return "" if value is None else self.kind.text(value)

    def arguments(self, value: object) -> list[str]:
        """The words that give `value` on the command line."""
        if self.kind is SWITCH:
            return [self.off[0] if self.off and not value else self.flag]
        text = self.text(value)
        return [f"{self.flag}={text}"] if text.startswith("-") else [self.flag, text]

    def names_file(self, text: str | None) -> bool:
        if text in (None, "", "-"):
            return False
        return not self.inline(str(text)) if self.inline else self.kind is FILE

    def _checked(self, read: Callable[[Any], Any], given: object, wanted: str) -> Any:
        try:
            value = read(given)
        except InputError as error:
            raise InputError(error.wording, self.name) from None
        except (ValueError, OverflowError):
            raise InputError(f"`{self.name}` must be {wanted}, not {quoted(given)}.", self.name) from None
        if self.choices:
            one_of(self.name, value, self.choices)
        elif self.least is not None and self.kind is WHOLE:
            whole_number(self.name, value, int(self.least))
        elif self.least is not None and self.most is not None:
            number_between(self.name, value, self.least, self.most)
        return value
