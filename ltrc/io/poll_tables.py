"""A poll's cells by group and answer, from text, a mapping, a file or a data frame."""

import os
import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from ltrc.errors import InputError
from ltrc.io.files.cells import word
from ltrc.io.files.opening import open_source
from ltrc.io.files.source import Source
from ltrc.io.files.table import Table
from ltrc.model.choices import lists_shares
from ltrc.model.conversions import is_frame
from ltrc.text import quoted

PollSource = Any
Cell = tuple[str, int | None]  # Its text, and its line.

TOTALS = ("total", "totals", "all", "overall", "sum", "national")
SHARE = re.compile(r"([-+−]?(?:[0-9]{1,20}(?:[.,][0-9]{0,20})?|[.,][0-9]{1,20})(?:e-?[0-9]{1,2})?)\s*(%?)")
# A comma is a decimal one only if its digits end the entry.
_ENTRY = re.compile(r"\s*([^=:]*?)\s*[=:]\s*([^,;=:\s]*(?:,[0-9]+(?=\s*(?:[%,;]|$)))?(?:\s*%)?)\s*[,;]?")
_MOST_CELLS = 100_000


def _plain_error(_: int | None, message: str) -> InputError:
    return InputError(message, "poll")


@dataclass
class PollTable:
    """`rows` holds each group's cells by answer. A poll without groups has the one row ''."""

    error: Callable[[int | None, str], InputError] = _plain_error
    rows: dict[str, dict[str, Cell]] = field(default_factory=dict)
    notices: Sequence[str] = ()

    def add(self, group: str, answer: str, text: str, line: int | None = None) -> None:
        where = f" for {quoted(group)}" * bool(group)
        if not answer:
            raise self.error(line, f"the share {quoted(text)}{where} has no candidate. Name one.")
        if answer in (row := self.rows.setdefault(group, {})):
            raise self.error(line, f"the poll gives {quoted(answer)} twice{where}. Keep one.")
        row[answer] = text, line


def read_poll(poll: PollSource, groups: Sequence[str], encoding: str | None) -> PollTable:
    """The network's `groups` tell whether a table has them in rows or in columns."""
    if isinstance(poll, str) and lists_shares(poll):
        return _typed(poll)
    if is_frame(poll):
        from ltrc.io.frames import frame_source

        return _tabled(frame_source(poll, "poll", "the poll"), groups)
    if isinstance(poll, str | os.PathLike):
        with open_source(poll, "poll", encoding, hint=" Give shares such as A=42,B=38, or a file.") as source:
            return _tabled(source, groups)
    if not hasattr(poll, "items"):
        raise _plain_error(None, f"`poll` must map candidates to shares, unlike {quoted(poll)}.")
    table = PollTable()
    for name, value in poll.items():
        shares: Mapping[Any, Any] = value if hasattr(value, "items") else {name: value}
        for answer, share in shares.items():
            table.add(str(name).removesuffix(".0") if shares is value else "", str(answer), str(share))
    if not table.rows or ("" in table.rows and len(table.rows) > 1):
        raise _plain_error(None, "`poll` must map candidates to shares, or each group to such a mapping.")
    return table


def _typed(text: str) -> PollTable:
    table, at = PollTable(), 0
    while text[at:].strip():
        entry = _ENTRY.match(text, at)
        if not entry or re.search(r"[0-9],[0-9]+\s", text[max(0, at - 2) : entry.end(1)]):
            problem = f"cannot read {quoted(text[at:].strip())} in `poll`."
            raise table.error(None, f"{problem} Write A=42,B=38, or with decimal commas 'A=42,5; B=38,5'.")
        if not entry[2]:
            raise table.error(None, f"{quoted(entry[1])} has no share in `poll`. Give it one, as in A=42.")
        table.add("", entry[1], entry[2])
        at = entry.end()
    return table


def _is_share(cell: str) -> bool:
    return bool(SHARE.fullmatch(cell))


def _tabled(source: Source, groups: Sequence[str]) -> PollTable:
    lines: list[tuple[int, list[str]]] = []
    for line, cells in Table(source, lambda cells: not any(map(_is_share, cells))).all_rows(0):
        if len(cells) > 1 or (lines and not cells[0].startswith("#")):  # A title or a comment is no row.
            lines.append((line, cells))
        if len(lines) * len(cells) > _MOST_CELLS:
            raise source.error(line, "this is too large for a poll. Give shares, not each person's answer.")
    if len(lines) < 2:
        raise source.error(None, "a poll needs a header with the candidates, and a row of shares below it.")
    table, (_, header), body = PollTable(source.error, notices=source.notices), lines[0], lines[1:]
    if wide := next((line for line, cells in body if len(cells) > len(header)), None):
        raise source.error(
            wide, "the row has more cells than the first. With decimal commas, separate by ';'."
        )
    body = [(line, cells + [""] * (len(header) - len(cells))) for line, cells in body]
    known = {group.casefold() for group in groups}

    def matches(names: Sequence[str]) -> int:
        return len(known.intersection(name.casefold() for name in names))

    if len(body) == 1 and all(map(_is_share, body[0][1])) and not matches(body[0][1][:1]):
        for answer, text in zip(header, body[0][1], strict=True):
            table.add("", answer, text, body[0][0])
    elif len(header) == 2 and not matches(header[1:]):
        for line, (answer, text) in [*lines[: _is_share(header[1])], *body]:
            table.add("", answer, text, line)
    elif len(header) == 3 and all(
        cells[1] and not _is_share(cells[1]) and _is_share(cells[2]) for _, cells in body
    ):
        turned = matches([cells[1] for _, cells in body]) > matches([cells[0] for _, cells in body])
        for line, cells in [*lines[: _is_share(header[2])], *body]:
            table.add(cells[turned], cells[not turned], cells[2], line)
    else:
        across, down = matches(header[1:]), matches([cells[0] for _, cells in body])
        if across == down > 0:
            raise source.error(None, "both the rows and the columns name the groups. Rename the candidates.")
        for line, cells in body:
            for name, text in zip(header[1:], cells[1:], strict=True):
                if name or text:
                    table.add(*((name, cells[0]) if across > down else (cells[0], name)), text, line)
    if len(table.rows) > 1:
        table.rows = {
            name: row for name, row in table.rows.items() if word(name) not in TOTALS or matches([name])
        }
    return table
