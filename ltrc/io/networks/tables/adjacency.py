"""A row per voter with those whom it links to: adjacency lists, and name-your-friends surveys."""

import re
from array import array
from collections import Counter
from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from ltrc.errors import Choice
from ltrc.io.files.cells import BLANKS
from ltrc.io.files.numerals import COUNT, NUMBER, without_decimals
from ltrc.io.files.source import Source
from ltrc.io.files.table import (
    SAMPLE_ROWS,
    Numbering,
    Table,
    columns_named,
    describe_columns,
)
from ltrc.io.files.table_rows import Row
from ltrc.io.files.tidying import is_units
from ltrc.io.matching import match_voters
from ltrc.io.networks.reading import ReadOptions
from ltrc.io.networks.tables.column_names import named_ends
from ltrc.io.networks.tables.edge_layout import sample
from ltrc.io.networks.tables.nominations import (
    NOBODY,
    TITLE_ROWS,
    Nominations,
    find_nominations,
    numbers_questions,
)
from ltrc.model.labels import Labels
from ltrc.model.listing import Listing
from ltrc.text import counted, first_few, quoted


def is_adjacency_list(source: Source, rows: Sequence[Row]) -> bool:
    """Whether rows without a header each start with another voter, and differ in length as no links do."""
    body = [cells for _, cells in rows]
    if _says_adjacency(source):
        return True
    if len(body) < 3 or named_ends(body[0]) or source.has_header:
        return False
    heads = {row[0].removesuffix(":") for row in body}
    later = {cell for row in body for cell in row[1:]} - {"", ":", "->"}
    if len(heads) < len(body) or any(re.match(r"[\d+-]*[.,]\d|\{", cell) for cell in later):
        return False
    if all(row[0].endswith(":") or row[1:2] == [":"] for row in body):
        return True
    widths = Counter(map(len, body))
    counts = all(map(COUNT.fullmatch, body[0])) and (len(body[0]) < 3 or body[0][0] == body[0][1])
    if counts and widths[len(body[1])] == len(body) - 1 and len(body[0]) != len(body[1]):
        return False  # An edge list below its 'n m'.
    if len(widths) > 1 and max(widths) > 2:
        varied = len(Counter(map(len, body[2:]))) > 2 and widths.most_common(1)[0][1] < 0.8 * len(body)
        return later <= heads or (varied and (bool(later & heads) or len(body) == SAMPLE_ROWS))
    if later <= heads and max(widths) > 2 and all(len(set(row)) == len(row) for row in body):
        if not all(map(NUMBER.fullmatch, later)) or max(widths) > 5:
            return True
        is_path = all(row[1] == later_row[0] for row, later_row in pairwise(body))
        if len(body) > 4 and (not is_path or body[-1][1:] == body[0][:2]):
            choices = [
                Choice("format", "adjacency", "a voter and its neighbours"),
                Choice("columns", "1,2,3", "a source, a target and a weight"),
            ]
            raise source.ambiguity(rows[0][0], "every number in the rows could be a voter.", choices)
    return False


def read_adjacency(source: Source, options: ReadOptions) -> Listing:
    separator, rows, _ = sample(source, options)
    if not rows:
        raise source.error(None, "the file lists no voters. Put one and its neighbours on each line.")
    survey = _asked(source, rows, options.columns) if options.columns else None
    if not survey and (source.has_header or not _says_adjacency(source)):
        survey = find_nominations(rows) or find_nominations(rows, sure=True)
    first = survey.line + 1 if survey else rows[0][0]
    below = [row for row in rows if row[0] >= first]
    if survey and below and is_units(below[0][1], [cells for _, cells in below[1:]]):
        first = below[0][0] + 1
    numbering, tails, heads, egos = Numbering(), array("i"), array("i"), set[int]()
    for line, cells in Table(source, lambda _: False, separator).all_rows(0):
        if line < first or (cells[0].startswith(("#", "%")) and (not survey or len(cells) == 1)):
            continue
        if survey:
            cells = [
                without_decimals("".join(cells[column : column + 1]))
                for column in (survey.ego, *survey.columns)
            ]
        elif any(cell.startswith("{") for cell in cells):
            problem = "this is a multiline adjacency list, which is not supported. Write an edge list."
            raise source.error(line, problem)
        ego, *named = cells if survey else _without_colon(cells)
        named = [name for name in named if name and (not survey or name.casefold() not in BLANKS)]
        if not ego and named:
            raise source.error(line, "the row names others, but not whose they are. Give it a label.")
        if ego:
            egos.add(voter := numbering[ego])
            tails.extend([voter] * len(named))
            heads.extend(map(numbering.__getitem__, named))
    names = list(numbering)
    listing = Listing(source.name, Labels(), np.array(tails, np.int32), np.array(heads, np.int32))
    if not survey:
        source.layout = "a voter and its neighbours per row"
        source.notices.append("Read each row as a voter and those whom it links to.")
        return listing.relabelled(*Labels.of_text(names))
    roles = {survey.ego: "source"} | dict.fromkeys(survey.columns, "target")
    source.layout = "a respondent and those named per row"
    describe_columns(source, survey.header, len(survey.header), roles)
    shown = first_few([survey.header[column] for column in survey.columns], 3)
    source.notices.append(
        f"Read links from {quoted(survey.header[survey.ego])} to those named under {shown}. "
        "If the named sway those who name them, use `reverse=True`."
    )
    return _among_respondents(source, listing, names, egos)


def _says_adjacency(source: Source) -> bool:
    return bool(
        re.search(r"\.adj(list)?(\.\w+)?$", source.inner_name.lower())
        or re.match(r"#.*\n# GMT ", source.head)
    )


def _without_colon(cells: list[str]) -> list[str]:
    """Lists are also written as 'ann: bo, cy'."""
    ego, colon, first = cells[0].partition(": ")
    rest = [cell.removesuffix(",") for cell in cells[1:] if cell not in (":", "->")]
    return [ego, first.strip(), *rest] if colon else [ego.removesuffix(":"), *rest]


def _asked(source: Source, rows: Sequence[Row], text: str) -> Nominations:
    line, header = max(rows[:TITLE_ROWS], key=lambda row: len(row[1]))
    ego, *columns = columns_named(source, text, header, "columns")
    if not columns:
        problem = "`columns` needs the respondent's column and then those of the people named."
        raise source.error(None, problem, "columns")
    body = [cells for n, cells in rows if n > line]
    worded = not any(map(NUMBER.fullmatch, header)) or numbers_questions(header, body)
    headed = worded and not any(header[ego] in row for row in body)
    return (
        Nominations(line, header, ego, columns)
        if headed
        else Nominations(rows[0][0] - 1, [""] * len(header), ego, columns)
    )


def _among_respondents(source: Source, listing: Listing, names: list[str], egos: set[int]) -> Listing:
    """Names are typed in any letter case, and codes such as 0 or 999 stand for nobody."""
    respondents = Labels(names[voter] for voter in sorted(egos))
    others = [voter for voter in range(len(names)) if voter not in egos]
    places = match_voters(respondents, [names[voter] for voter in others], source.notices).tolist()
    strangers, nobody = [], np.zeros(len(names), np.bool_)
    for voter, place in zip(others, places, strict=True):
        if place >= 0:
            names[voter] = str(respondents[place])
        elif NOBODY.fullmatch(names[voter]) and not _among_numbers(names[voter], respondents):
            nobody[voter] = True
            source.notices.append(f"Took {quoted(names[voter])} for nobody.")
        else:
            strangers.append(names[voter])
    if strangers:
        source.notices.append(
            f"Added {counted(len(strangers), 'voter')} named by others but without a row "
            f"({first_few(strangers, 3)})."
        )
    labels, kept = Labels.of_text([name for name, gone in zip(names, nobody, strict=True) if not gone])
    return listing.only(~nobody[listing.targets]).relabelled(labels, kept[(~nobody).cumsum() - 1])


def _among_numbers(code: str, respondents: Labels) -> bool:
    """99 is more likely a pupil who was absent, if 98 or 100 answered."""
    return (
        code.isdigit()
        and 0 < len(code) < 9
        and code != "0"
        and any(str(int(code) + step) in respondents for step in (-1, 1))
    )
