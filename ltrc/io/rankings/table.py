"""Rankings in a table: a row per voter, per anonymous ballot, per kind of ballot, or per ranked candidate."""

import re
from array import array
from dataclasses import dataclass
from itertools import compress

import numpy as np
from numpy.typing import NDArray

from ltrc.io.files.cells import NO_SEPARATOR, word
from ltrc.io.files.numerals import without_decimals
from ltrc.io.files.source import Source, cleaned
from ltrc.io.files.table import Numbering, Table, column_name, describe_columns, filled
from ltrc.io.matching import Roll, match_voters
from ltrc.io.rankings import headers
from ltrc.io.rankings.ballots import UNRANKED, Ballots, check_size
from ltrc.io.rankings.cells import Cells, read_cells, read_long, survey_names
from ltrc.io.rankings.layout import Layout, find_layout
from ltrc.io.rankings.notation import blank_marks
from ltrc.io.rankings.voter_column import Holders, find_holders
from ltrc.model.limits import MOST_BALLOTS
from ltrc.model.network import Network
from ltrc.text import counted, first_few, quoted

_WHOLE = re.compile(r"([0-9]{1,15})(?:\.0+|,0{1,2})?|([1-9][0-9]{0,2}(?:[, ][0-9]{3}){1,4})")
_LAYOUTS = {
    "places": "a column per place",
    "ranking": "a ranking per cell",
    "survey": "a column per candidate",
    "long": "a row per ranked candidate",
    "marks": "a column per candidate and rank",
}


@dataclass(frozen=True)
class Cast:
    """Row i, in line `lines[i]`, has `copies[i]` of ballot number `held[i]`.

    Unless the ballots are anonymous, it is that of `voters[i]`, a name on the `roll`.
    """

    ballots: Ballots
    held: NDArray[np.int32]
    lines: NDArray[np.int64]
    copies: NDArray[np.int64]
    voters: list[str] | None = None
    roll: Roll | None = None


def open_table(source: Source) -> Table:
    """A lone column of rankings has no separator, whatever marks its cells hold."""
    lines = [line.rstrip() for line in source.head_lines()[:20] if line.strip()]
    alone = lines and (
        (word(lines[0]) in headers.RANKING_WORDS and lines[0].strip('"').isalpha())
        or (
            all(re.fullmatch(r"[^\t,;|\d][^\t,;|>]*(>[^\t,;|>]+)+", line) for line in lines)
            and {line.split()[0] for line in lines if " " in line.partition(">")[0].strip()}
            <= {part.split()[0] for line in lines for part in line.split(">")[1:] if part.strip()}
        )
    )
    return Table(source, headers.is_header, NO_SEPARATOR if alone else None)


def read_ranking_table(
    source: Source, network: Network, non_voters: bool, columns: str | None, kind: str | None
) -> Cast:
    table = open_table(source)
    layout = find_layout(table, columns, kind)
    if layout.kind in ("survey", "places") and len(layout.columns) > 1:
        check_size(source, layout.line, len(layout.columns), 0)
    holders = find_holders(table, layout, network)
    key = _ballot_column(table, layout) if layout.kind == "long" and holders.voter is None else holders.voter
    keys, cells = _gather(table, layout, key, holders.count)
    anonymous = holders.voter is None or (holders.if_all and not _are_voters(keys, network, non_voters))
    _describe(table, layout, holders, key, anonymous)
    if layout.kind == "long" or not anonymous:
        keys, cells = _with_keys(source, keys, cells)
    if layout.kind == "long":
        numbering = Numbering()
        owners = np.fromiter(map(numbering.__getitem__, keys), np.int32, len(keys))
        ballots, keys = read_long(source, cells, owners), list(numbering)
        held = np.arange(len(keys), dtype=np.int32)
        lines, copies = cells.lines[np.unique(owners, return_index=True)[1]], np.ones(len(keys), np.int64)
    else:
        distinct, held = cells.distinct()
        ballots, lines, copies = read_cells(source, layout, distinct, anonymous), cells.lines, cells.copies
        _refuse_cut_off(table, layout, ballots, held, int(lines[-1]))
    return Cast(ballots, held, lines, copies, *(() if anonymous else (keys, holders.roll)))


def _ballot_column(table: Table, layout: Layout) -> int:
    """What tells the ballots of a long table apart, if no voters do."""
    body = table.body(layout.start)
    others = [c for c in range(len(layout.header)) if c not in layout.columns and filled(body, c)]
    known = ("ballot", "cvr", "record", "response", "castvoterecord", "id")
    named = [column for column in others if headers.has_word(layout.header[column], known)]
    if len(named or others) != 1:
        problem = "cannot tell which rows make one ballot. Head that column 'voter' or 'ballot'."
        raise table.source.error(layout.line, problem)
    return (named or others)[0]


def _are_voters(names: list[str], network: Network, non_voters: bool) -> bool:
    distinct = list(set(names) - {""})
    fitting = len(distinct) == network.voters or (non_voters and len(distinct) < network.voters)
    return fitting and bool((match_voters(network.labels, distinct, []) >= 0).all())


def _gather(table: Table, layout: Layout, key: int | None, count: int | None) -> tuple[list[str], Cells]:
    """The cells of the column `key`, and the rankings'."""
    source, header, width = table.source, layout.header, len(layout.header)
    contests = {c: set[str]() for c in range(width) if headers.has_word(header[c], headers.CONTEST_WORDS)}
    contests = {c: seen for c, seen in contests.items() if c not in layout.columns}
    wanted, numbering = [*layout.columns, *[count] * (count is not None)], Numbering()
    keys: list[str] = []
    numbers, parts = array("q"), [np.empty((0, len(wanted)), np.int32)]
    for batch, flat in table.batches(layout.start, width):
        numbers.extend(batch)
        source.reporter.check()
        check_size(source, numbers[-1], 2, len(numbers) * len(wanted) // 2)
        keys += cleaned(flat[key::width]) if key is not None else ()
        codes = (map(numbering.__getitem__, flat[column::width]) for column in wanted)
        parts.append(np.column_stack([np.fromiter(column, np.int32, len(batch)) for column in codes]))
        for column, seen in contests.items():
            seen.update(set(cleaned(flat[column::width])) - {"", header[column]})
            if len(seen) > 1:
                problem = f"{quoted(header[column])} has several contests ({first_few(sorted(seen), 3)})."
                raise source.error(layout.line, f"{problem} Keep the rows of one.")
    texts, table_codes, lines = cleaned(list(numbering)), np.concatenate(parts), np.array(numbers)
    if (again := _repeated_headers(texts, table_codes, layout, keys, key)).any():
        source.notices.append("Skipped the header where it is repeated.")
        keys, table_codes, lines = list(compress(keys, ~again)), table_codes[~again], lines[~again]
    copies = np.ones(len(lines), np.int64)
    if count is not None:
        copies, table_codes = _counts(source, texts, table_codes, lines, header[count]), table_codes[:, :-1]
    for code in np.flatnonzero(np.bincount(table_codes.ravel(), minlength=len(texts)) == 0).tolist():
        texts[code] = ""  # A count or a header, which is no candidate.
    blanks = blank_marks(layout.kind, texts, table_codes[:, : 1 if layout.kind == "long" else None])
    for code in blanks:
        source.notices.append(f"Took {quoted(texts[code])} in the rankings for an empty cell.")
        texts[code] = ""
    if not any(texts):
        raise source.error(source.last_line, "there is no ranking below the header. Add a row per voter.")
    return keys, Cells(texts, table_codes, lines, copies)


def _repeated_headers(
    texts: list[str], codes: NDArray[np.int32], layout: Layout, keys: list[str], key: int | None
) -> NDArray[np.bool_]:
    names = [layout.header[column] for column in layout.columns]
    again = np.full(len(codes), all(names) and not (key is None and names[0].isdigit()))
    for place, name in enumerate(names):
        again &= name in texts
        if again.any():
            again &= np.array([text == name for text in texts], np.bool_)[codes[:, place]]
    if key is not None and again.any():
        again &= np.array([name == layout.header[key] for name in keys])
    return again


def _counts(
    source: Source, texts: list[str], codes: NDArray[np.int32], lines: NDArray[np.int64], name: str
) -> NDArray[np.int64]:
    """The last column's whole numbers."""
    found = map(_WHOLE.fullmatch, (text if "," in text else without_decimals(text) for text in texts))
    values = np.array([int(re.sub("[, ]", "", one[1] or one[2])) if one else -1 for one in found], np.int64)
    copies = values[codes[:, -1]]
    copies[~np.array(list(map(bool, texts)), np.bool_)[codes].any(axis=1)] = 0
    if (copies < 0).any():
        row = int(copies.argmin())
        problem = f"{quoted(texts[codes[row, -1]])} under {quoted(name)} is no whole number of ballots."
        raise source.error(lines[row], f"{problem} Correct it, or remove the column to count each row once.")
    if copies.sum(dtype=np.float64) > MOST_BALLOTS:
        raise source.error(None, f"there are more ballots than the limit of {MOST_BALLOTS:,}. Use fewer.")
    return copies


def _with_keys(source: Source, keys: list[str], cells: Cells) -> tuple[list[str], Cells]:
    """Without the rows that are empty throughout."""
    named = np.fromiter(map(bool, keys), np.bool_, len(keys))
    ranks = np.array(list(map(bool, cells.texts)), np.bool_)[cells.codes].any(axis=1)
    if (ranks & ~named).any():
        raise source.error(cells.lines[(ranks & ~named).argmax()], "the row names no voter. Give it a label.")
    if named.all():
        return keys, cells
    kept = Cells(cells.texts, cells.codes[named], cells.lines[named], np.ones(named.sum(), np.int64))
    return list(compress(keys, named)), kept


def _refuse_cut_off(
    table: Table, layout: Layout, ballots: Ballots, held: NDArray[np.int32], last: int
) -> None:
    source = table.source
    if not source.ends_in_newline and len(held) > 1 and last == source.last_line:
        partial = (ballots.levels == UNRANKED).any(axis=1)[held]
        if (
            partial[-1]
            and not partial[:-1].any()
            and (layout.kind == "ranking" or table.rows.short == [last])
        ):
            problem = "the last row is incomplete. If it is not cut off, end it with a line break."
            raise source.error(last, problem)


def _describe(table: Table, layout: Layout, holders: Holders, key: int | None, anonymous: bool) -> None:
    source, header = table.source, layout.header
    if layout.kind == "survey":
        own = [f"rank of {name}" for name in survey_names(layout)]
    elif layout.kind == "places":
        own = [f"place {place + 1}" for place in range(len(layout.columns))]
    else:
        own = ["candidate", "rank"] if layout.kind == "long" else [layout.kind] * len(layout.columns)
    roles = dict(zip(layout.columns, own, strict=True))
    if key is not None and (not anonymous or layout.kind == "long"):
        roles[key] = "ballot" if anonymous else "voter"
        if not anonymous and headers.voter_word(header[key]) is None:
            source.notices.append(f"Took {quoted(column_name(header, key))} for the voters' names.")
    if holders.count is not None and anonymous:
        roles[holders.count] = "count"
        source.notices.append(f"Took {quoted(header[holders.count])} for the number of such ballots.")
    if ignored := [name for column, name in enumerate(header) if name and column not in roles]:
        more = f" and {counted(len(ignored) - 8, 'other')}" * (len(ignored) > 8)
        once = " Each voter counts once." * any(map(headers.is_count, ignored))
        source.notices.append(f"Ignored the rankings' columns {first_few(ignored[:8], 8)}{more}.{once}")
    source.layout = _LAYOUTS[layout.kind]
    describe_columns(source, header, len(header), roles)
