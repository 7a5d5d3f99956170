"""Finds the column that names the network's voters, or else the one that counts anonymous ballots."""

from collections.abc import Sequence
from dataclasses import dataclass

from ltrc.io.files.cells import word
from ltrc.io.files.numerals import COUNT, NUMBER
from ltrc.io.files.table import Table, column_name, filled, is_row_numbers, shown_columns
from ltrc.io.matching import Roll, match_voters, rolls
from ltrc.io.rankings import headers
from ltrc.io.rankings.layout import Layout
from ltrc.model.network import Network
from ltrc.text import quoted

_UNNAMED = 30  # How far a column whose header says nothing comes behind those that name the voters.
_SERIAL_WORDS = ("", "ballot", "unnamed0", "x", "index")
_RESPONSE_WORDS = ("timestamp", "responseid", "completiontime")  # A form writes a row per response.


@dataclass(frozen=True)
class Holders:
    """Who holds each row's ballot. Without a `voter` the ballots are anonymous.

    `if_all` is for serial numbers, which name the voters only if they are exactly the network's labels.
    """

    voter: int | None = None
    roll: Roll | None = None
    if_all: bool = False
    count: int | None = None


def find_holders(table: Table, layout: Layout, network: Network) -> Holders:
    header, body = layout.header, table.body(layout.start)
    values = {c: cells for c in range(len(header)) if c not in layout.columns and (cells := filled(body, c))}
    counts = [
        column
        for column, cells in values.items()
        if headers.is_count(header[column]) and 2 * sum(map(bool, map(NUMBER.fullmatch, cells))) > len(cells)
        if column or word(header[0]) not in ("n", "num", "number", "") or not is_row_numbers(cells)
    ]
    counts.sort(key=lambda column: _is_weight(header[column]))
    values = {column: cells for column, cells in values.items() if column not in counts}
    if layout.kind == "long":
        values = {column: list(dict.fromkeys(cells)) for column, cells in values.items()}
    count = counts[0] if counts and layout.kind != "long" else None
    serial = [column for column, cells in values.items() if _is_serial(header, column, cells)]
    named = {column: cells for column, cells in values.items() if column not in serial}
    for roll in rolls(network.labels, network.attributes) if named else ():
        if (voter := _matching(table, layout, named, roll)) is not None:
            by_chance = headers.voter_word(header[voter]) is None and COUNT.fullmatch(named[voter][0])
            return Holders(voter, roll, True, count) if voter and by_chance else Holders(voter, roll)
    tops = [header[column] for column in layout.columns if not NUMBER.fullmatch(header[column])]
    voter = _unmatched(header, named)
    voters_on_top = voter is not None and tops and (match_voters(network.labels, tops, []) >= 0).all()
    if voters_on_top or _ranks_run_down(layout, body):
        problem = "the voters head the columns. Turn the table to a row per voter."
        raise table.source.error(layout.line, problem)
    # Beside a count, an id names a kind of ballot.
    if voter is not None and (count is None or word(header[voter]) != "id" or _is_weight(header[count])):
        return Holders(voter, Roll(network.labels))
    if count is None and layout.kind != "long":
        _refuse_unknown_counts(table, layout, named)
    return Holders(serial[0], Roll(network.labels), True, count) if serial else Holders(count=count)


def _is_weight(name: str) -> bool:
    return word(name).startswith(("weight", "wt"))


def _ranks_run_down(layout: Layout, body: Sequence[list[str]]) -> bool:
    """Whether the rows are candidates: they are headed so, or the columns are rankings and the rows not."""

    def strict(lines: Sequence[Sequence[str]]) -> bool:
        ranks = [[headers.rank_in(cell) for cell in line if cell] for line in lines]
        return 2 * sum(set(own) == set(range(1, max(3, len(own)) + 1)) for own in ranks) > len(lines)

    if 0 in layout.columns or layout.kind not in ("survey", "places") or not all(row[0] for row in body):
        return False
    rows = [["".join(row[c : c + 1]) for c in layout.columns] for row in body]
    if layout.kind == "survey" and word(layout.header[0]).removesuffix("s") in ("candidate", "alternative"):
        return not strict(rows)
    return strict(list(zip(*rows, strict=True))) and not strict(rows) and len(layout.columns) > 2


def _is_serial(header: Sequence[str], column: int, cells: Sequence[str]) -> bool:
    name = header[column]
    if not all(map(COUNT.fullmatch, cells)):
        return False
    if word(name) == "id" and any(word(other) in ("starttime", "completiontime") for other in header):
        return True  # Microsoft Forms numbers its responses so.
    return headers.has_word(name, ["ballot"]) or (word(name) in _SERIAL_WORDS and is_row_numbers(cells))


def _is_distinct(cells: Sequence[str]) -> bool:
    return len(set(cells)) >= 0.75 * len(cells)


def _matching(table: Table, layout: Layout, values: dict[int, list[str]], roll: Roll) -> int | None:
    """The column whose cells are the voters of the `roll`."""
    header, ranked = layout.header, []
    for column, cells in values.items():
        sure, numeric = headers.voter_word(header[column]), all(map(NUMBER.fullmatch, cells))
        if sure is None and (not _is_distinct(cells) or (numeric and headers.is_remark(header[column]))):
            continue
        places = match_voters(roll.labels, cells, [])
        share = float((places >= 0).mean())
        needed = 1e-9 if sure is not None else 1 if numeric and column else 0.5
        if share >= needed:
            order = (_UNNAMED + bool(column) if sure is None else sure) + 3 * _UNNAMED * (share < 0.5)
            ranked.append((order, column, places.tolist()))
    ranked.sort()
    if len(ranked) > 1 and ranked[0][0] == ranked[1][0] and ranked[0][2] != ranked[1][2]:
        both = shown_columns(header, [ranked[0][1], ranked[1][1]])
        raise table.source.error(layout.line, f"each of {both} could name the voters. Head one 'voter'.")
    return ranked[0][1] if ranked else None


def _unmatched(header: Sequence[str], values: dict[int, list[str]]) -> int | None:
    """A column that is meant to name the voters although none of them matches, which must not pass."""
    meant = []
    for column, cells in values.items():
        sure = headers.voter_word(header[column])
        if (word(header[column]) == "id" and is_row_numbers(cells)) or len(cells) > 1 == len(set(cells)):
            continue
        if sure is not None and (_is_distinct(cells) or not sure):
            meant.append((sure, column))
        elif not column and _is_distinct(cells) and not headers.is_remark(header[0]):
            serial = headers.has_word(header[0], ["ballot"]) or all(map(NUMBER.fullmatch, cells))
            meant += [] if serial else [(_UNNAMED, column)]
    return min(meant)[1] if meant else None


def _refuse_unknown_counts(table: Table, layout: Layout, values: dict[int, list[str]]) -> None:
    """Without a header, or where no ranking is listed twice, a column of numbers may count them."""
    body = table.body(layout.start)
    rankings = {tuple("".join(row[c : c + 1]) for c in layout.columns) for row in body}
    if len(rankings) < len(body) and any(layout.header):
        return
    if any(word(name) in _RESPONSE_WORDS for name in layout.header):
        return
    for column, cells in values.items():
        known = headers.is_remark(layout.header[column]) or set(cells) == {"1"} or is_row_numbers(cells)
        if not known and len(cells) == len(body) and all(map(NUMBER.fullmatch, cells)):
            raise table.source.error(
                layout.line,
                f"{quoted(column_name(layout.header, column))} names no voters of the network, and may "
                "count ballots. If it does, head it 'count'. Else correct it or remove it.",
            )
