"""Lists of voters: on the command line, and in files."""

import csv
import io
import json
import re
from collections.abc import Hashable, Iterable
from typing import TYPE_CHECKING

from ltrc.errors import InputError
from ltrc.text import counted, quoted

if TYPE_CHECKING:
    from ltrc.io.source import FileName, Source
    from ltrc.model.labels import Labels

_HEADERS = ("seed", "seeds", "monitor", "monitors", "voter", "voters", "node", "nodes", "label", "name", "id")
_SEPARATORS = ("\t", ";", "|", ",")


def split_labels(text: str) -> list[str]:
    """The labels in 'a,b,c'. One that holds a comma goes in double quotes, as in CSV."""
    try:
        rows = list(csv.reader(io.StringIO(text.strip(), newline=""), skipinitialspace=True, strict=True))
    except csv.Error:
        raise InputError(
            f'cannot read the list {quoted(text)}. Write it as a,b,"c, d", and close each quote.'
        ) from None
    cells = [cell for row in rows for cell in row]
    return [cell if _in_quotes(cell) in text else cell.strip() for cell in cells if cell.strip()]


def join_labels(labels: Iterable[object]) -> str:
    """The inverse of `split_labels`."""
    texts = map(str, labels)
    return ",".join(_in_quotes(t) if t != t.strip() or set(t) & set(',"\r\n') else t for t in texts)


def _in_quotes(text: str) -> str:
    return '"' + text.replace('"', '""') + '"'


def read_seeds(
    path: "FileName", labels: "Labels", *, encoding: str | None = None, what: str = "seed"
) -> tuple[tuple[Hashable, ...], tuple[str, ...]]:
    """The voters that a file lists, in order and each once, and notices.

    The file has a label per line, or lists like a,b,c, or a table with a column such as 'seed', or is
    the output of `ltrc select --json`.
    """
    from ltrc.io.matching import match_voters
    from ltrc.io.source import open_source

    with open_source(path, "seeds", encoding) as source:
        lines = list(source.lines())
        is_json = source.head.lstrip().startswith("{") and '"format"' in source.head
        named = _from_json(source, lines) if is_json else _from_lines(source, lines, labels)
    if not named:
        raise source.error(None, f"the file lists no {what}. Put one label on each line.")
    places = match_voters(labels, [name for _, name in named], source.notices).tolist()
    for (line, name), place in zip(named, places, strict=True):
        if place < 0:
            advice = " A title needs a # before it." if line == named[0][0] and len(named) > 1 else ""
            problem = f"{what} {quoted(name)} is not a voter of the network."
            raise source.error(line, problem + labels.hint(name) + advice)
    distinct = list(dict.fromkeys(places))
    if len(distinct) < len(places):
        source.notices.append(f"Ignored {counted(len(places) - len(distinct), f'repeated {what}')}.")
    return labels.take(distinct), tuple(source.notices)


def _from_json(source: "Source", lines: list[tuple[int, str]]) -> list[tuple[int | None, str]]:
    try:
        seeds = json.loads("\n".join(line for _, line in lines)).get("seeds")
    except (ValueError, RecursionError) as error:
        raise source.error(getattr(error, "lineno", None), "the JSON is cut off or malformed.") from None
    if not isinstance(seeds, list):
        raise source.error(None, "the JSON has no list of 'seeds'. Use the output of select --json.")
    return [(None, str(seed)) for seed in seeds]


def _from_lines(
    source: "Source", lines: list[tuple[int, str]], labels: "Labels"
) -> list[tuple[int | None, str]]:
    from ltrc.io.matching import match_voters
    from ltrc.io.source import clean
    from ltrc.io.tables import COMMENT_MARKS, MOST_TITLE_ROWS, SPACE, declared_separator, split_cells, word

    def known(names: list[str]) -> list[bool]:
        return [place >= 0 for place in match_voters(labels, names, []).tolist()]

    texts = [clean(line) for _, line in lines]
    rows = [
        (number, line, text, whole)
        for (number, line), text, whole in zip(lines, texts, known(texts), strict=True)
        if whole or (text and not text.startswith(COMMENT_MARKS) and not declared_separator(text))
    ]
    for index, (number, line, _, whole) in enumerate(rows[:MOST_TITLE_ROWS]):
        separator = next((mark for mark in _SEPARATORS if mark in line), ",")
        cells = split_cells(line, separator)
        if whole or (cells and all(known(cells))):
            break
        words = [word(cell).removesuffix("id") or word(cell) for cell in cells]
        if column := next(([words.index(header)] for header in _HEADERS if header in words), None):
            source.notices.append(f"Read the column {quoted(cells[column[0]])}, from below line {number}.")
            body = [
                (row[0], [row[2]] if row[3] and len(cells) == 1 else split_cells(row[1], separator))
                for row in rows[index + 1 :]
            ]
            if len(cells) == 1:
                return [(place, name) for place, row in body for name in row if name]
            return [(place, "".join(row[column[0] : column[0] + 1])) for place, row in body if row]
    if len(rows) > 1 and rows[1][0] > rows[0][0] + 1 and not texts[rows[0][0]]:
        number, _, text, whole = rows[0]
        if " " in text and not whole and not any(known(re.split(r"[\s,;|]+", text))):
            source.notices.append(f"Skipped the title {quoted(text)} in line {number}.")
            del rows[0]
    named: list[tuple[int | None, str]] = []
    for number, line, text, whole in rows:
        names = [text]
        if not whole:
            ways = [
                [cell for cell in split_cells(line, mark) if cell] for mark in (*_SEPARATORS[::-1], SPACE)
            ]
            names = max(ways, key=lambda cells: sum(known(cells)) / len(cells) if cells else 2)
        named += [(number, name) for name in names]
    return named
