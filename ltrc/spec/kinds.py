"""The types of options: how a value is read from typed text or from a plan, and written as text."""

import re
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from ltrc.io.seeds import join_labels, split_labels
from ltrc.model.choices import weight_scheme


@dataclass(frozen=True, eq=False)
class Kind:
    """`parse` reads text, and `convert` a value of TOML. Both raise ValueError unless it is `wanted`."""

    wanted: str
    metavar: str
    parse: Callable[[str], Any]
    convert: Callable[[Any], Any]
    text: Callable[[Any], str] = str


def _among(*types: type, to: Callable[[Any], Any] = lambda value: value) -> Callable[[Any], Any]:
    def convert(value: object) -> Any:
        if type(value) not in types:
            raise ValueError(value)
        return to(value)

    return convert


def _numbers(value: object) -> str:
    numbers = value if isinstance(value, list) else [value]
    return value if isinstance(value, str) else ",".join(map(_among(int, float, to=str), numbers))


def _labels(value: object) -> tuple[str, ...]:
    if isinstance(value, str):
        return tuple(split_labels(value))
    return tuple(map(_among(str, int, to=str), _among(list)(value)))


def _rules(text: str) -> tuple[str, ...]:
    """A comma before a digit continues a score vector."""
    words = re.split(r"[;\s]+|,(?=[A-Za-z])", re.sub(r",\s+", ",", text))
    return tuple(word for word in words if word not in ("", "none"))


def _rules_text(rules: tuple[str, ...]) -> str:
    return ("," if all(rule[0].isalpha() for rule in rules) else ";").join(rules) or "none"


def _seats(value: object) -> str:
    if isinstance(value, dict):
        return ",".join(f"{name}={_among(int)(number)}" for name, number in value.items())
    text = str(_among(str, int)(value))
    return str(int(text)) if re.fullmatch(r"\s*\+?\d{1,18}\s*", text) else text


def _poll(value: object) -> str:
    if isinstance(value, dict):
        return "; ".join(f"{name}={_among(int, float, str)(share)}" for name, share in value.items())
    return str(_among(str)(value))


def _yes(text: str) -> bool:
    return bool(("no", "yes").index(text.lower()))


TEXT = Kind("text", "NAME", str, _among(str))
LABEL = Kind("text", "NAME", str, _among(str, int, to=str))
FILE = Kind("text", "FILE", str, _among(str))
NUMBERS = Kind("text or a list of numbers", "X", str, _numbers)
SEATS = Kind("a number, a list such as north=3,south=5, or a file", "N", _seats, _seats)
POLL = Kind("shares such as A=42,B=38, or a file", "SHARES", str, _poll)
SCHEME = Kind("text", "SCHEME", weight_scheme, _among(str, to=weight_scheme))
WHOLE = Kind("a whole number", "N", int, _among(int))
NUMBER = Kind("a number", "X", float, _among(int, float, to=float))
SWITCH = Kind("true or false", "", _yes, _among(bool), lambda value: "yes" if value else "no")
VOTERS = Kind('a list of voters, such as ["ann", "bo"]', "A,B", _labels, _labels, join_labels)
NAMES = Kind("a list of names", "A,B", _labels, _labels, join_labels)
RULES = Kind("text", "LIST", _rules, _among(str, to=_rules), _rules_text)
