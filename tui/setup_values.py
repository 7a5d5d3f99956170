"""What the form holds, and the options, settings and command line that follow from it."""

import os
import shlex
from collections.abc import Mapping
from dataclasses import dataclass, fields
from typing import Any, Self

from rich.cells import cell_len

from ltrc.cli.analysis_flags import SELECTION_SETTINGS
from ltrc.errors import InputError
from ltrc.io.seeds import join_labels, split_labels
from ltrc.spec.values import ScenarioOptions
from ltrc.tui.fields import FIELDS

SETTINGS = {
    "select": ("method", "objective", *SELECTION_SETTINGS),
    "compare": ("methods", *SELECTION_SETTINGS),
    "audit": ("probability", "max_budget", "rules", "monitored", "epsilon", "memory", "runs"),
    "defend": ("budget", "monitors", "epsilon", "memory", "runs"),
}
SCENARIO = tuple(field.name for field in fields(ScenarioOptions) if field.name in FIELDS)
_ALWAYS_GIVEN = ("budget", "monitors")
_FLAGS = {"pinned": "--pin", "excluded": "--exclude", "certify": "--no-certify"}
_RANKING_SOURCES = ("rankings", "favourite", "culture")


@dataclass(frozen=True)
class Setup:
    """`texts` has the fields that differ from their defaults. They may hold anything that was typed."""

    texts: Mapping[str, str]

    def __getitem__(self, name: str) -> str:
        return self.texts.get(name) or FIELDS[name].default

    def changed(self, **texts: str) -> Self:
        merged = {**self.texts, **texts}
        return type(self)(
            {name: text for name, text in merged.items() if text not in ("", FIELDS[name].default)}
        )

    def edited(self, name: str, text: str) -> Self:
        """As `changed`, and without the values that the new one makes meaningless."""
        cleared: list[str] = []
        if name in _RANKING_SOURCES and text:
            cleared = [*_RANKING_SOURCES, *(() if name == "culture" else ("candidates",))]
        elif name == "network" and text != self[name]:
            cleared = ["pinned", "excluded", "monitored"]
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

    def options(self) -> ScenarioOptions:
        return ScenarioOptions.from_dict({name: FIELDS[name].parse(self[name]) for name in SCENARIO})

    def settings(self, command: str) -> dict[str, Any]:
        return {name: FIELDS[name].parse(self[name]) for name in SETTINGS[command]}

    def typing_errors(self) -> dict[str, str]:
        """By field: what is wrong with it, as far as can be told without reading any file."""
        errors = {}
        for name, text in self.texts.items():
            try:
                FIELDS[name].parse(text)
            except InputError as error:
                errors[name] = str(error)
        return errors

    def differences(self, other: "Setup", settings: tuple[str, ...]) -> list[str]:
        """The fields of the scenario and of `settings` in which the two differ, in the form's order."""
        return [name for name in FIELDS if name in (*SCENARIO, *settings) and self[name] != other[name]]

    def command_line(self, command: str, width: int | None = None) -> str:
        """With a `width`, it is broken into lines that a shell joins again."""
        words = ["ltrc", command, *self.options().arguments()]
        for name in SETTINGS[command]:
            if name not in self.texts and name not in _ALWAYS_GIVEN:
                continue
            flag, text = _FLAGS.get(name, f"--{name.replace('_', '-')}"), self[name]
            if FIELDS[name].kind == "switch":
                words += [] if FIELDS[name].parse(text) else [flag]
            else:
                words += [f"{flag}={text}"] if text.startswith("-") else [flag, text]
        lines = [words[0]]
        for word in map(shell_word, words[1:]):
            if width is not None and cell_len(f"{lines[-1]} {word} \\") > width:
                lines.append(" ")
            lines[-1] += f" {word}"
        return " \\\n".join(lines)


def shell_word(word: str) -> str:
    """Quoted for a shell, and spelt out where a terminal would not show it."""
    if word.isprintable() and not word.startswith("="):  # zsh would take =x for the path of x.
        return shlex.quote(word)
    spelt = (
        chr(byte) if 32 <= byte < 127 and byte not in b"'\\" else f"\\x{byte:02x}"
        for byte in os.fsencode(word)
    )
    return f"$'{''.join(spelt)}'"
