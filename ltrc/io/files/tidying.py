"""Undoes what people wrap around data: Markdown, full-width digits, and rows of totals or units.

Every line stays in its place, so that messages can count lines.
"""

import re
from collections.abc import Iterator, Sequence

_FENCE = re.compile(rb"^ {0,3}(?:```|~~~)[\w .-]*+$", re.MULTILINE)
_RULE = re.compile(rb"^[ \t]*+\|?+(?: *+:?-++:? *+\|)++(?: *+:?-++:? *+)?$", re.MULTILINE)
_BAR = re.compile(rb"(?<!\\)\|")
_EMPHASIS = re.compile(rb"\*\*(.+)\*\*|`(.+)`")
_TOP = 1 << 13
_NARROW = str.maketrans("０１２３４５６７８９．－＋", "0123456789.-+")
_WIDE_NUMBER = re.compile(r"(?<![\w．])[－＋]?+[0-9０-９．]++(?:[eE][-+－＋]?+[0-9０-９]++)?+(?!\w)")
TOTAL = re.compile(r"(grand )?(totals?|sum|summe|gesamt|totale|totaal|合計)( [a-z]+)?:?", re.IGNORECASE)
_TOTALS_ROW = re.compile(rf'[\s",;|]*+{TOTAL.pattern}(?:[\s",;|][-+\s",;|\d.%]*+)?', re.IGNORECASE)
_UNIT = re.compile(
    r"\([^,]*\)|\[[^,]*\]|<[^,]*>|[-%#]|units?|text|string|integer|int|float|number|numeric|count|rank|name|id",
    re.IGNORECASE,
)


class SecondTable(Exception):
    """Its argument is the line where a second table or code fence starts."""


def is_fenced(head: bytes) -> bool:
    """Whether a code fence comes early, and not within a quoted cell."""
    found = _FENCE.search(head[:_TOP])
    return bool(found and not head.count(b'"', 0, found.start()) % 2 and b"<" not in head[:1])


def is_markdown_table(head: bytes) -> bool:
    found = _RULE.search(head[:_TOP])
    return bool(found and b"|" in head[: max(0, found.start() - 1)].rpartition(b"\n")[2])


def unfenced(lines: Iterator[bytes]) -> Iterator[bytes]:
    """Only what stands in the code fence."""
    fences = 0
    for number, line in enumerate(lines):
        is_fence = _FENCE.match(line)
        fences += bool(is_fence)
        if fences > 2:
            raise SecondTable(number + 1)
        yield line if fences == 1 and not is_fence else b""


def markdown_as_csv(lines: Iterator[bytes]) -> Iterator[bytes]:
    held, rules, inside = None, 0, False
    for number, line in enumerate(lines):  # Only the rule below it shows that a line is the header.
        is_rule = bool(_RULE.match(line))
        if is_rule and not inside and (rules := rules + 1) > 1:
            raise SecondTable(number)
        if held is not None:
            yield _csv_row(held) if inside or is_rule else b""
        held, inside = b"" if is_rule else line, is_rule or (inside and b"|" in line)
    yield _csv_row(held or b"") if inside else b""


def _csv_row(line: bytes) -> bytes:
    cells = []
    for cell in _BAR.split(line.strip().removeprefix(b"|").removesuffix(b"|")):
        cell = cell.strip().replace(b"\\|", b"|")
        cell = marked[1] or marked[2] if (marked := _EMPHASIS.fullmatch(cell)) else cell
        cells.append(b'"%s"' % cell.replace(b'"', b'""') if b'"' in cell or b"," in cell else cell)
    return b",".join(cells)


def narrowed(lines: bytes) -> bytes:
    """With ordinary digits in numbers. Those within a name stay."""
    if b"\xef" not in lines or b"\xef\xbc" not in lines:
        return lines
    return _WIDE_NUMBER.sub(lambda number: number[0].translate(_NARROW), lines.decode()).encode()


def without_totals(lines: bytes) -> bytes:
    """With the last row emptied, if it is a word such as Total and numbers."""
    end = len(lines.rstrip(b'\n\t ,;|"'))
    start = lines.rfind(b"\n", 0, end) + 1
    totals = _TOTALS_ROW.fullmatch(lines[start:end].decode())
    if not totals or not start or lines.count(totals[2].encode()) > 2:  # A column may be headed so too.
        return lines
    return lines[:start] + b"\n" * lines.count(b"\n", start)


def is_units(cells: Sequence[str], below: Sequence[Sequence[str]]) -> bool:
    """Whether the row under a header only describes the columns, as in '(name), (1 to 5)'."""

    def describes(row: Sequence[str]) -> bool:
        return all(_UNIT.fullmatch(cell) for cell in row if cell)

    words = set(cells) - {"", "-"}
    recurs = any(words.intersection(row) or describes(row) for row in below)
    return bool(any(cells) and below) and describes(cells) and not recurs
