"""What the form holds, and the values and the command line that follow from it."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, Self

from rich.cells import cell_len

from ltrc.errors import InputError
from ltrc.io.seeds import join_labels, split_labels
from ltrc.spec.commands import COMMANDS, FIELDS
from ltrc.spec.kinds import FILE, VOTERS
from ltrc.spec.options import RANKING_SOURCES, SCENARIO
from ltrc.spec.values import Values
from ltrc.text import shell_word

_DEFAULTS = {name: option.text(option.default) for name, option in FIELDS.items()}


def _parsed(name: str, text: str) -> Any:
    if FIELDS[name].kind is FILE and text == "-":
        raise InputError("the app needs standard input for its keys. Give a file instead.", name)
    return FIELDS[name].parse(text)


@dataclass(frozen=True)
class Setup:
    """`texts` has the fields that differ from their defaults. They may hold anything that was typed."""

    texts: Mapping[str, str]

    def __getitem__(self, name: str) -> str:
        return self.texts.get(name) or _DEFAULTS[name]

    def changed(self, **texts: str) -> Self:
        merged = {**self.texts, **texts}
        return type(self)({name: text for name, text in merged.items() if text not in ("", _DEFAULTS[name])})

    def edited(self, name: str, text: str) -> Self:
        """As `changed`, and without the values that the new one makes meaningless."""
        cleared: list[str] = []
        if name in RANKING_SOURCES and text:
            cleared = [*RANKING_SOURCES, *(() if name == "culture" else ("candidates",))]
            cleared += () if name == "poll" else ("poll_by", "poll_size")
        elif name == "network" and text != self[name]:
            cleared = [key for key, option in FIELDS.items() if option.kind is VOTERS]
        return self.changed(**(dict.fromkeys(cleared, "") | {name: text}))

    def voters(self, name: str) -> list[str]:
        try:
            return split_labels(self[name])
        except InputError:
            return []

    def toggled(self, name: str, voter: str) -> Self:
        """With `voter` added to or taken from the "pinned" or the "excluded", and never in both."""
        lists = {key: [one for one in self.voters(key) if one != voter] for key in ("pinned", "excluded")}
        if voter not in self.voters(name):
            lists[name].append(voter)
        return self.changed(**{key: join_labels(voters) for key, voters in lists.items()})

    def values(self, command: str | None = None) -> Values:
        """Those of the scenario, and the settings of `command`."""
        return Values(**{name: _parsed(name, self[name]) for name in _used_by(command) if name in self.texts})

    def files(self) -> list[str]:
        return [text for name, text in self.texts.items() if FIELDS[name].names_file(text)]

    def typing_errors(self, command: str | None = None) -> dict[str, str]:
        """What is wrong in each field, or in those that `command` uses, judged without reading any file."""
        errors = {}
        for name, text in self.texts.items():
            try:
                _parsed(name, text)
            except InputError as error:
                if command is None or name in _used_by(command):
                    errors[name] = error.wording
        return errors

    def differences(self, other: "Setup", command: str) -> list[str]:
        """The fields that `command` uses in which the two differ."""
        return [name for name in _used_by(command) if self[name] != other[name]]

    def command_line(self, command: str, width: int | None = None) -> str:
        """With a `width`, it is broken into lines that a shell joins again."""
        words = ["ltrc", *COMMANDS[command].arguments(self.values(command))]
        lines = [words[0]]
        for word in map(shell_word, words[1:]):
            if width is not None and cell_len(f"{lines[-1]} {word} \\") > width:
                lines.append(" ")
            lines[-1] += f" {word}"
        return " \\\n".join(lines)


def _used_by(command: str | None) -> list[str]:
    """In the form's order."""
    return [name for name in FIELDS if name in SCENARIO or (command and name in COMMANDS[command].settings)]
