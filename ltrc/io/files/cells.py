"""What edge lists, rankings and seeds have in common: separators, cells and header words."""

import csv
import re
from collections import Counter
from collections.abc import Callable, Sequence

from ltrc.io.files.source import cleaned

SPACE = " "
COMMENT_MARKS = ("#", "%")
MOST_TITLE_ROWS = 30
NO_SEPARATOR = "\x1f"  # For a table of one column.
BLANKS = frozenset({"", "-", "na", "n/a", "nan", "null", "#n/a", "<na>"})

_SEPARATORS = ("\t", ";", "|", ",")
_DECLARATION = re.compile(r'"?sep=([^\w"])"?\s*', re.IGNORECASE)
_DECIMAL_COMMA = re.compile(
    r"\s*+[^\s,]++\s++[^\s,]++(\s++([^\s,]++|[+-]?\d*+,\d++([eE][+-]?\d++)?)(?!\S))++\s*+"
)
_WORD = re.compile(r'"((?:[^"]|"")*+)"(?!\S)|(\S+)')


def word(cell: str) -> str:
    """A header cell without letter case, spaces and punctuation."""
    return re.sub(r"[\W_]+", "", cell).casefold()


def words(cell: str) -> list[str]:
    """The words and numbers of a header cell, such as 'SenderID_2'."""
    return re.findall(r"[^\W\d_]+|\d+", re.sub(r"(?<=[a-z])(?=[A-Z])", " ", cell).casefold())


def vocabulary(text: str) -> frozenset[str]:
    return frozenset(text.split())


def split_cells(line: str, separator: str) -> list[str]:
    """The cleaned cells of one line, without empty ones at its end."""
    if separator == SPACE and '"' not in line:
        cells = line.split()
    elif separator == SPACE:
        cells = [bare or inner.replace('""', '"') for inner, bare in _WORD.findall(line)]
    elif '"' in line:
        try:
            cells = next(csv.reader([line], delimiter=separator, skipinitialspace=True))
        except csv.Error:
            cells = line.split(separator)
    else:
        cells = line.split(separator)
    return trimmed(cells)


def trimmed(cells: Sequence[str]) -> list[str]:
    kept = cleaned(list(cells))
    while kept and not kept[-1]:
        kept.pop()
    return kept


def declared_separator(line: str) -> str | None:
    """The separator of Excel's 'sep=;' line."""
    declaration = _DECLARATION.fullmatch(line)
    return declaration[1] if declaration and declaration[1].isascii() else None


def find_separator(lines: Sequence[str], is_header: Callable[[list[str]], bool]) -> str:
    """The separator that gives a known header, else the one that splits most lines alike, else SPACE."""
    if lines and (declared := declared_separator(lines[0])):
        return declared
    for line, below in zip(lines[:MOST_TITLE_ROWS], [*lines[1:], ""], strict=False):
        if not set(line) & set(_SEPARATORS) and is_header(names := split_cells(line, SPACE)):
            cells = split_cells(below, SPACE)
            if len(names) == len(cells) > 1 and not set(cells[0] + cells[1]) & set(_SEPARATORS):
                return SPACE
        for separator in _SEPARATORS:
            if separator in line and _separates(line, separator) and is_header(split_cells(line, separator)):
                return separator
    rows = [line for line in lines if line.strip(' \t,;|"') and not line.lstrip().startswith(COMMENT_MARKS)]

    def agreement(separator: str) -> tuple[bool, int]:
        widths = Counter(len(split_cells(row, separator)) for row in rows if _separates(row, separator))
        del widths[0], widths[1]
        return 2 * widths.total() >= len(rows) > 0, max(widths.values(), default=0)

    best = max(_SEPARATORS, key=agreement)
    return best if agreement(best)[0] else SPACE


def _separates(line: str, separator: str) -> bool:
    if separator == "\t":
        return "\t" in re.sub(r"[,;]\t|\t[,;]", "", line)
    return separator in line and not (separator == "," and _DECIMAL_COMMA.fullmatch(line))
