"""Names an option as the reader knows it. Messages write it for Python: `rng`, or `weights='random'`."""

import json
import re
from collections.abc import Callable

from ltrc.spec.option import Option
from ltrc.spec.options import OPTIONS

# Users' text stands in quotes, which the last branch steps over.
_MENTION = re.compile(r"`(\w+)(?:=(True|False|[\d.]+|'[^`]*'))?`|(?<!\w)'.*?'(?!\w)")


def _respelt(message: str, spell: Callable[[Option, str | bool | None], str]) -> str:
    def one(match: re.Match[str]) -> str:
        if (name := match[1]) is None:
            return match[0]
        value = {"True": True, "False": False}.get(match[2], match[2] and match[2].strip("'"))
        return spell(OPTIONS.get(name) or Option(name, ""), value)

    return _MENTION.sub(one, message)


def as_flags(message: str) -> str:
    def spell(option: Option, value: str | bool | None) -> str:
        if option.name == "network":
            return "NETWORK"
        return option.flag if value is None else " ".join(option.arguments(value))

    return _respelt(message, spell)


def as_fields(message: str) -> str:
    return _respelt(
        message, lambda option, value: option.label + ("" if value is None else f" '{option.text(value)}'")
    )


def as_keys(message: str) -> str:
    def spell(option: Option, value: str | bool | None) -> str:
        if value is None:
            return option.name
        return f"{option.name} = {value if str(value).isdecimal() else json.dumps(value, ensure_ascii=False)}"

    return _respelt(message, spell)
