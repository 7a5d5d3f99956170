"""PrefLib's .soc, .soi, .toc and .toi files, in the current layout and the one used until 2022."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import chain

import numpy as np

from ltrc.io.files.numerals import COUNT
from ltrc.io.files.source import Source, clean
from ltrc.io.rankings.ballots import UNRANKED, Ballots, check_size
from ltrc.model.limits import MOST_BALLOTS, MOST_CANDIDATES
from ltrc.text import quoted

_KINDS = ("soc", "soi", "toc", "toi")
_SIGNATURE = re.compile(
    r"^#\s*+(NUMBER ALTERNATIVES|ALTERNATIVE NAME \d+|DATA TYPE)\s*+:", re.IGNORECASE | re.MULTILINE
)
# Perhaps a title, then the number of candidates and the first two of them.
_OLD_SIGNATURE = re.compile(r"\s*+(?:[^\d,\n][^,\n]*+\n\s*+)?\d++[ \t]*+\n\s*+[01] *+,[^\n]*+\s++[12] *+,")
_GROUP = r"(?:[0-9]{1,9}|\{(?:[0-9]{1,9}(?:,[0-9]{1,9})*+)?\})"
_ORDER = re.compile(rf"(?:{_GROUP}(?:,{_GROUP})*+)?")

_Lines = Iterator[tuple[int, str]]


@dataclass
class _Header:
    names: dict[int, str] = field(default_factory=dict)
    kind: str = ""
    claims: dict[str, tuple[int, int]] = field(default_factory=dict)  # What is counted: line and number.


def is_preflib(source: Source) -> bool:
    return bool(_SIGNATURE.search(source.head) or _OLD_SIGNATURE.match(source.head))


def read_preflib(source: Source) -> tuple[Ballots, list[int]]:
    """The listed ballots, and how many voters cast each."""
    lines: _Lines = ((number, text) for number, line in source.lines() if (text := clean(line)))
    source.layout = "PrefLib"
    old = bool(_OLD_SIGNATURE.match(source.head))
    header, lines = _old_header(source, lines) if old else _header(source, lines)
    columns = {number: column for column, number in enumerate(sorted(header.names))}
    counts, levels = [], []
    for line, text in lines:
        if text.startswith("#"):
            continue
        count, colon, order = text.partition("," if old else ":")
        if not (colon or old) or not COUNT.fullmatch(count.strip()):
            example = "12,3,1,2" if old else "12: 3,1,2"
            raise source.error(
                line, f"expected a count and a ranking, as in '{example}', not {quoted(text)}."
            )
        counts.append(int(count))
        levels.append(np.array(_levels(source, line, order, columns, header.kind), np.uint16))
        check_size(source, line, len(columns), len(levels))
    check_total(source, counts)
    for what, found in (("orders", len(counts)), ("voters", sum(counts))):
        line, claimed = header.claims.get(what, (0, found))
        if claimed > found and (what == "voters" or "voters" not in header.claims):
            raise source.error(
                source.last_line,
                f"the file ends after {found:,} of the {claimed:,} {what} that line {line} counts. "
                "It is cut off, or that line needs correcting.",
            )
        if claimed != found:
            source.notices.append(f"Line {line} counts {claimed:,} {what}, but the file has {found:,}.")
    return Ballots(distinct_names(source, header.names), np.array(levels, np.uint16)), counts


def check_total(source: Source, counts: list[int]) -> None:
    if not sum(counts):
        raise source.error(
            source.last_line, "the file holds no ballots. It is cut off, or not the right one."
        )
    if sum(counts) > MOST_BALLOTS:
        raise source.error(
            source.last_line, f"there must be 1 to {MOST_BALLOTS:,} ballots, not {sum(counts):,}."
        )


def _header(source: Source, lines: _Lines) -> tuple[_Header, _Lines]:
    header = _Header()
    counted = {
        "NUMBER ALTERNATIVES": "candidates",
        "NUMBER VOTERS": "voters",
        "NUMBER UNIQUE ORDERS": "orders",
    }
    started = False
    for line, text in lines:
        if not text.startswith("#"):
            if not started:  # A title.
                continue
            lines = chain([(line, text)], lines)
            break
        started = True
        key, _, value = (part.strip() for part in text[1:].partition(":"))
        key = " ".join(key.upper().split())
        if key in counted:
            header.claims[counted[key]] = line, _count(source, line, value)
            if counted[key] == "candidates":
                check_size(source, *header.claims["candidates"], 0)
        elif key.startswith("ALTERNATIVE NAME "):
            _name(source, line, header, key.removeprefix("ALTERNATIVE NAME "), value)
        elif key == "DATA TYPE":
            header.kind = value.lower()
            if header.kind not in _KINDS:
                raise source.error(
                    line, f"data of type {quoted(value)} holds no rankings. Use soc, soi, toc or toi."
                )
    line, size = header.claims.get("candidates", (1, len(header.names)))
    check_size(source, line, size, 0)
    header.names = header.names or {number: str(number) for number in range(1, size + 1)}
    if len(header.names) != size:
        raise source.error(
            line, f"this line counts {size:,} candidates, but {len(header.names):,} are named."
        )
    return header, lines


def _old_header(source: Source, lines: _Lines) -> tuple[_Header, _Lines]:
    def take() -> tuple[int, str]:
        for numbered in lines:
            return numbered
        raise source.error(source.last_line, "the file ends within its header. It is cut off.")

    suffix = re.search(r"\.(so[ci]|to[ci])\b", source.inner_name.lower()[-8:])
    header = _Header(kind=suffix[1] if suffix else "")
    line, text = take()
    if not text.isdigit():  # A title.
        line, text = take()
    size = _count(source, line, text)
    check_size(source, line, size, 0)
    for _ in range(size):
        line, text = take()
        _name(source, line, header, *text.partition(",")[::2])
    line, text = take()
    totals = [_count(source, line, part) for part in text.split(",")]
    if len(totals) != 3:
        raise source.error(line, "expected three totals: voters, votes and distinct orders.")
    header.claims = {"voters": (line, totals[1]), "orders": (line, totals[2])}
    return header, lines


def _count(source: Source, line: int, text: str) -> int:
    if not COUNT.fullmatch(text.strip()):
        raise source.error(line, f"expected a whole number, not {quoted(text)}. Correct the header.")
    return int(text)


def _name(source: Source, line: int, header: _Header, number: str, name: str) -> None:
    if _count(source, line, number) in header.names:
        raise source.error(line, f"candidate {int(number)} is named twice. Keep one name.")
    header.names[int(number)] = clean(name) or str(int(number))
    if len(header.names) > MOST_CANDIDATES:
        check_size(source, line, len(header.names), 0)


def distinct_names(source: Source, names: dict[int, str]) -> list[str]:
    if len(set(names.values())) == len(names):
        return [names[number] for number in sorted(names)]
    source.notices.append("Some candidates share a name, so each name is followed by its number.")
    return [f"{names[number]} ({number})" for number in sorted(names)]


def _levels(source: Source, line: int, text: str, columns: dict[int, int], kind: str) -> list[int]:
    order = ",".join(part.strip() for part in text.removesuffix(",").split(","))
    order = re.sub(r"(?<=\{) +| +(?=\})", "", order) if "{" in order else order
    if not _ORDER.fullmatch(order):
        raise source.error(
            line, f"expected candidates' numbers, as in 3,{{1,2}}, not {quoted(text.strip())}."
        )
    levels = [UNRANKED] * len(columns)
    groups = [group for group in re.findall(_GROUP, order) if group != "{}"]
    for level, group in enumerate(groups):
        for number in map(int, group.strip("{}").split(",")):
            if number not in columns:
                raise source.error(line, f"the header names no candidate {number}. Correct the ballot.")
            if levels[columns[number]] != UNRANKED:
                raise source.error(line, f"the ballot ranks candidate {number} twice. Keep one place.")
            levels[columns[number]] = level
    if kind.endswith("c") and UNRANKED in levels:
        raise source.error(
            line, f"the ballot leaves out a candidate, which type {kind} forbids. Is it cut off?"
        )
    return levels
