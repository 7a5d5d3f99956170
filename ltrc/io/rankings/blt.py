"""BLT files, as STV programs write them, and the CSV that is made of them for Scottish elections.

Both give the numbers of candidates and seats, a count and candidates' numbers per line, and then the names.
"""

import re
from collections.abc import Iterator

from ltrc.io.files.cells import SPACE, split_cells
from ltrc.io.files.source import Source, clean
from ltrc.io.rankings.ballots import Ballots, check_size
from ltrc.io.rankings.mentions import listed, make_ballots
from ltrc.io.rankings.preflib import check_total, distinct_names
from ltrc.text import counted, first_few, quoted

_GAP = r"(?:[ \t,]*+(?:#[^\n]*+)?\n)"
_BLT = re.compile(
    rf"{_GAP}*+[ \t]*+\d++[ \t]++\d++{_GAP}++(?:[ \t]*+-\d[-\d \t]*+{_GAP}++)?[ \t]*+"
    r"(?:\[[a-z]++ |(?:\([^)\n]*+\)[ \t]*+)?\d[-\d.= \t]*(?<=[ \t]0)[ \t]*+(?:#|\n))"
)
_OPTION = re.compile(r"\[(\w+)([^\]]*)\]")  # Droop's.
_SCOTTISH = re.compile(rf'{_GAP}*+"?\d++"?,"?\d++"?{_GAP}++\d++,\d[\d,]*+\n')
_NAMED = re.compile(r'^"?Candidate \d++"?,', re.MULTILINE | re.IGNORECASE)
_BALLOT = re.compile(r"(?:\([^)]*+\)\s*+)?(\d{1,15})(?:\.0*+)?((?:\s++(?:-|\d{1,9}(?:=\d{1,9})*+))*+)")

_Lines = Iterator[tuple[int, str]]


def is_blt(source: Source) -> bool:
    scottish = _SCOTTISH.match(source.head) and (_NAMED.search(source.head) or not source.head_is_all)
    return bool(scottish or _BLT.match(source.head))


def read_blt(source: Source) -> tuple[Ballots, list[int]]:
    """The listed ballots, and how many voters cast each."""
    scottish = not _BLT.match(source.head)
    source.layout = "Scottish CSV" if scottish else "BLT"
    # Some files name their candidates as PrefLib does, in comments.
    texts = ((n, re.sub(r"^# ALTERNATIVE NAME \d+: ", "", clean(line))) for n, line in source.lines())
    lines = ((number, text) for number, text in texts if text.strip(",") and text[0] != "#")
    line, text = next(lines)
    size, seats = (int(number[:18]) for number in re.findall(r"\d+", text)[:2])
    check_size(source, line, size, 0)
    orders: list[list[list[int]]] = []
    numbers, counts, withdrawn = [], [], set[int]()
    names: list[str] = []
    for line, text in lines:
        if scottish and _NAMED.match(text):
            names = _scottish_names(text, lines)
            break
        cells = text.replace(",", " ").strip() if scottish else text.partition("#")[0].strip()
        if cells == "0" and not scottish:
            names = _names(lines, size)
            break
        if option := _OPTION.fullmatch(cells):
            if option[1] == "withdrawn":
                withdrawn.update(int(number[:9]) for number in re.findall(r"\d+", option[2]))
            else:
                source.notices.append(f"Ignored the option {quoted(cells)} in line {line}.")
            continue
        if not orders and re.fullmatch(r"(-\d{1,9}\s*+)++", cells):
            withdrawn.update(int(number) for number in re.findall(r"\d+", cells))
            continue
        count, order = _ballot(source, line, cells, size, ended=not scottish)
        orders.append(order)
        numbers.append(line)
        counts.append(count)
    if len(names) != size:
        problem = f"the file names {len(names):,} of the {size:,} candidates that its first line counts."
        raise source.error(source.last_line, f"{problem} It is cut off, or that line needs correcting.")
    check_total(source, counts)
    names = distinct_names(source, dict(enumerate(names, 1)))
    if gone := [names[number - 1] for number in sorted(withdrawn) if 0 < number <= size]:
        source.notices.append(f"Left out the withdrawn {first_few(gone, 5)}.")
    source.notices.append(f"The file's election fills {counted(seats, 'seat')}. Only `seats` sets that here.")
    standing = {number: name for number, name in enumerate(names, 1) if number not in withdrawn}
    named = (
        [[standing[n] for n in group if n in standing] if group else [""] for group in order]
        for order in orders
    )
    return make_ballots(source, listed(source, named, numbers, counts), list(standing.values())), counts


def _ballot(source: Source, line: int, text: str, size: int, ended: bool) -> tuple[int, list[list[int]]]:
    """A count, and groups of tied candidates. A skipped rank is an empty one."""
    found = _BALLOT.fullmatch(text)
    cells = found[2].split() if found else []
    if not found or (ended and cells[-1:] != ["0"]):
        example = "12 3 1 2 0" if ended else "12,3,1,2"
        problem = f"expected a whole count and candidates' numbers, as in '{example}', not {quoted(text)}."
        raise source.error(line, problem)
    order = [[] if cell == "-" else list(map(int, cell.split("="))) for cell in cells[: len(cells) - ended]]
    for number in (number for group in order for number in group if not 1 <= number <= size):
        raise source.error(line, f"there is no candidate {number} among the {size:,}. Correct the ballot.")
    return int(found[1]), order


def _names(lines: _Lines, size: int) -> list[str]:
    """A name per line, perhaps with a party, or all in one line. The title follows them."""
    texts = [text for _, text in lines]
    if len(texts) < size:
        return [name for text in texts for name in re.findall(r'"([^"]+)"', text)][:size]
    names = [(split_cells(text, SPACE) or [""])[0] if text[0] == '"' else text for text in texts[:size]]
    return [re.sub(r'\s+"[^"]*"$', "", name) or str(number) for number, name in enumerate(names, 1)]


def _scottish_names(first: str, lines: _Lines) -> list[str]:
    rows = [split_cells(text, ",") for text in (first, *(text for _, text in lines)) if _NAMED.match(text)]
    return ["".join(row[1:2]) or row[0] for row in rows]
