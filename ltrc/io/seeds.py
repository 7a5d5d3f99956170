"""Lists of voters: on the command line, and in files."""

import csv
import io
import json
import re
from collections.abc import Hashable, Iterable
from itertools import compress
from typing import TYPE_CHECKING, NamedTuple

from ltrc.errors import InputError
from ltrc.text import counted, quoted

if TYPE_CHECKING:
    from ltrc.io.files.source import FileName, Source
    from ltrc.model.labels import Labels

_HEADERS = ("seed", "seeds", "monitor", "monitors", "voter", "voters", "node", "nodes", "label", "name", "id")
_SEPARATORS = ("\t", ";", "|", ",")

_Named = tuple[int | None, str]  # A label, after its line.


class _Line(NamedTuple):
    number: int
    raw: str
    text: str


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
    path: "FileName",
    labels: "Labels",
    *,
    encoding: str | None = None,
    what: str = "seed",
    sheet: str | None = None,
) -> tuple[tuple[Hashable, ...], tuple[str, ...]]:
    """The voters that a file lists, in order and each once, and notices.

    The file has a label per line, or lists like a,b,c, or a table with a column such as 'seed', or is
    the output of `ltrc select --json`.
    """
    from ltrc.io.files.opening import open_source
    from ltrc.io.files.tidying import TOTAL
    from ltrc.io.matching import match_voters

    with open_source(path, "seeds", encoding, sheet=sheet, fits=holds_seeds) as source:
        if not any(TOTAL.fullmatch(str(label)) for label in labels.others):
            source.expect_table()
        lines = list(source.lines())
        is_json = source.head.lstrip().startswith("{") and '"format"' in source.head
        named = _from_json(source, lines) if is_json else _from_lines(source, lines, labels)
    if not named:
        raise source.error(None, f"the file lists no {what}. Put one label on each line.")
    places = match_voters(labels, [name for _, name in named], source.notices).tolist()
    for (line, name), place in zip(named, places, strict=True):
        if place < 0:
            if not name:
                raise source.error(line, f"the row names no {what}. Complete it or remove it.")
            on_top = line == named[0][0] != named[-1][0] and not source.notices
            advice = " A title needs a # before it." if on_top else ""
            problem = f"{what} {quoted(name)} is not a voter of the network."
            raise source.error(line, problem + labels.hint(name) + advice)
    distinct = list(dict.fromkeys(places))
    if len(distinct) < len(places):
        source.notices.append(f"Ignored {counted(len(places) - len(distinct), f'repeated {what}')}.")
    return labels.take(distinct), tuple(source.notices)


def holds_seeds(source: "Source") -> bool:
    return bool(
        re.search(r"\b(seed|monitor)s?\b", source.head[:500].strip(",\n").partition("\n")[0], re.IGNORECASE)
    )


def _from_json(source: "Source", lines: list[tuple[int, str]]) -> list[_Named]:
    try:
        seeds = json.loads("\n".join(line for _, line in lines)).get("seeds")
    except (ValueError, RecursionError) as error:
        raise source.error(getattr(error, "lineno", None), "the JSON is cut off or malformed.") from None
    if not isinstance(seeds, list):
        raise source.error(None, "the JSON has no list of 'seeds'. Use the output of select --json.")
    return [(None, str(seed)) for seed in seeds]


def _from_lines(source: "Source", lines: list[tuple[int, str]], labels: "Labels") -> list[_Named]:
    from ltrc.io.files.cells import COMMENT_MARKS, SPACE, declared_separator, split_cells
    from ltrc.io.files.source import clean
    from ltrc.io.matching import match_voters

    def voters_among(names: list[str]) -> set[str]:
        return set(compress(names, match_voters(labels, names, []) >= 0))

    texts = [clean(line) for _, line in lines]
    known = voters_among(texts)
    rows = [
        _Line(number, line, text)
        for (number, line), text in zip(lines, texts, strict=True)
        if text in known or (text and not text.startswith(COMMENT_MARKS) and not declared_separator(text))
    ]
    # A line that is no label in itself is split in the way that gives the largest share of labels.
    ways = {
        row.number: [list(filter(None, split_cells(row.raw, mark))) for mark in (*_SEPARATORS[::-1], SPACE)]
        for row in rows
        if row.text not in known
    }
    known |= voters_among(list({cell for splits in ways.values() for cells in splits for cell in cells}))
    if (column := _from_column(source, rows, known)) is not None:
        return column
    if len(rows) > 1 and (first := rows[0]).number in ways and " " in first.text:
        # Without either sign of a title, the line may be a misspelt name.
        titled = not texts[first.number] or re.search(r"\b(seed|monitor|voter)s?\b", first.text.casefold())
        if titled and not any(known.intersection(cells) for cells in ways[first.number]):
            source.notices.append(f"Skipped the title {quoted(first.text)} in line {first.number}.")
            del rows[0]

    def share(cells: list[str]) -> float:
        return sum(cell in known for cell in cells) / len(cells) if cells else 2

    return [(row.number, name) for row in rows for name in max(ways.get(row.number, [[row.text]]), key=share)]


def _from_column(source: "Source", rows: list[_Line], known: set[str]) -> list[_Named] | None:
    """The labels below a header such as 'seed', if one comes before the first label."""
    from ltrc.io.files.cells import MOST_TITLE_ROWS, split_cells, word
    from ltrc.io.files.tidying import is_units

    for index, top in enumerate(rows[:MOST_TITLE_ROWS]):
        separator = source.separator or next((mark for mark in _SEPARATORS if mark in top.raw), ",")
        header = split_cells(top.raw, separator)
        if top.text in known or (header and known.issuperset(header)):
            break
        words = [word(cell).removesuffix("id") or word(cell) for cell in header]
        if (column := next((words.index(name) for name in _HEADERS if name in words), None)) is None:
            continue
        source.notices.append(f"Read the column {quoted(header[column])}, from below line {top.number}.")
        named: list[_Named] = []
        below = rows[index + 1 :]
        tops = [split_cells(row.raw, separator) for row in below[:MOST_TITLE_ROWS]]
        if tops and not known.intersection(tops[0]) and is_units(tops[0], tops[1:]):
            source.notices.append(
                f"Skipped {source.place(below.pop(0).number)}, which describes the columns."
            )
        for row in below:
            cells = split_cells(row.raw, separator)
            if len(header) == 1:
                named += [(row.number, name) for name in ([row.text] if row.text in known else cells) if name]
            elif cells:
                named.append((row.number, "".join(cells[column : column + 1])))
        return named
    return None
