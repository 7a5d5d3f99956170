"""The exceptions that callers catch, and the checks that every layer shares."""

import difflib
import numbers
import re
from collections.abc import Iterable, Sequence
from importlib.util import find_spec
from typing import NamedTuple

from ltrc.text import quoted


class InputError(ValueError):
    """Bad input. The message is one line, and names the cause and the remedy.

    `option` is the name of the option at fault, where there is one, so a form can mark its field.
    `wording` names options as `name` or `name='value'`, in backticks, for each front to spell its own way.
    """

    def __init__(self, message: str, option: str | None = None) -> None:
        super().__init__(re.sub(r"^`(\w+)`", r"\1", message))
        self.option, self.wording = option, message


class Choice(NamedTuple):
    """One way to read a file, and the value of an option that asks for it."""

    option: str
    value: str
    meaning: str


class Ambiguity(InputError):
    """Several readings fit a file, and the user must make one of the `choices`."""

    def __init__(self, message: str, choices: Sequence[Choice] = ()) -> None:
        super().__init__(message, choices[0].option if choices else None)
        self.choices = tuple(choices)


class Cancelled(Exception):
    """A long call was stopped through its `cancel` event."""


def suggestion(word: object, known: Iterable[str]) -> str:
    """' Did you mean ...?' if `word` is close to a known one, else nothing."""
    by_folded = {name.casefold(): name for name in known}
    close = difflib.get_close_matches(str(word).casefold(), by_folded, n=1)
    return f" Did you mean {quoted(by_folded[close[0]])}?" if close else ""


def one_of(option: str, value: object, choices: Sequence[str]) -> str:
    if not isinstance(value, str) or value not in choices:
        raise InputError(
            f"`{option}` must be one of {', '.join(choices)}, not {quoted(value)}."
            + suggestion(value, choices),
            option,
        )
    return value


def whole_number(option: str, value: object, least: int = 0, most: int | None = None) -> int:
    if isinstance(value, numbers.Integral) and not isinstance(value, bool):
        number = int(value)
        if number >= least and (most is None or number <= most):
            return number
    limits = f"of at least {least:,}" if most is None else f"from {least:,} to {most:,}"
    raise InputError(f"`{option}` must be a whole number {limits}, not {quoted(value)}.", option)


def number_between(option: str, value: object, least: float, most: float) -> float:
    if isinstance(value, numbers.Real) and not isinstance(value, bool) and least <= float(value) <= most:
        return float(value)
    raise InputError(f"`{option}` must be a number from {least:g} to {most:g}, not {quoted(value)}.", option)


def require_extra(module: str, extra: str, purpose: str) -> None:
    if find_spec(module) is None:
        raise InputError(f'{purpose} needs {module}. In ltrc\'s source folder, run: pip install ".[{extra}]"')
