"""A table of the voters' attributes, joined to a network by label."""

import sys
from collections.abc import Sequence
from dataclasses import replace
from functools import cache

import numpy as np
from numpy.typing import NDArray

from ltrc.errors import InputError
from ltrc.io.files.cells import BLANKS, MOST_TITLE_ROWS, word
from ltrc.io.files.numerals import NUMBER
from ltrc.io.files.source import Source, cleaned
from ltrc.io.files.table import Table, column_name, describe_columns, is_row_numbers, shown_columns
from ltrc.io.matching import Roll, match_voters, rolls
from ltrc.io.networks.tables.column_names import NODE_WORDS, named_ends, paired_ends
from ltrc.model.labels import Labels
from ltrc.model.limits import MOST_ATTRIBUTES
from ltrc.model.listing import Listing
from ltrc.text import counted, first_few, quoted

_KEY_WORDS = ("id", "nodeid", "voterid", "vertexid", *NODE_WORDS)


def _is_header(cells: Sequence[str]) -> bool:
    return len(cells) > 1 and any(word(cell) in _KEY_WORDS for cell in cells)


def holds_nodes(source: Source) -> bool:
    """Whether a sheet plainly has a row per voter, and neither links nor places."""
    rows = [cells for _, cells in Table(source, _is_header).top[:5]]
    other = any(named_ends(cells) or paired_ends(cells) or "ranking" in map(word, cells) for cells in rows)
    return not other and any(_is_header(cells) and "1" not in cells for cells in rows)


def with_nodes(listing: Listing, source: Source) -> Listing:
    """The listing with the table's attributes, and with its voters who have no links."""
    table = Table(source, _is_header)
    header, start = _header(table, listing.labels)
    attributes = min(len(header), MOST_ATTRIBUTES + 1)
    columns: list[list[str]] = [[] for _ in range(attributes)]
    lines: list[int] = []
    for batch, flat in table.batches(start, len(header)):
        lines += batch
        source.reporter.check()
        for column, cells in enumerate(columns):
            cells += map(sys.intern, cleaned(flat[column :: len(header)]))
    if not any(map(any, columns)):
        raise source.error(
            source.last_line, "the table lists no nodes. Give it a header and a row per voter."
        )
    key, roll = _key_column(source, header, columns, listing)
    rows = _distinct_rows(source, columns, key, lines)
    names = [columns[key][row] for row in rows]
    places = match_voters(roll.labels, names, source.notices)
    _refuse_repeats(source, names, places, [lines[row] for row in rows])
    listing = _with_newcomers(source, listing, names, places)
    roles = {key: "voter"}
    for column, cells in enumerate(columns):
        name = header[column] or f"column{column + 1}"
        if (
            (column == key and word(name) in ("id", ""))
            or not any(cells)
            or (not header[column] and any(header))
        ):
            continue
        if name in header[:column]:
            raise source.error(table.top[start - 1][0], f"two columns are headed {quoted(name)}. Rename one.")
        if name in listing.attributes:
            source.notices.append(f"The table's {quoted(name)} replaces the network's own.")
        listing.attributes[name] = _values(
            source, name, [cells[row] for row in rows], places, len(listing.labels)
        )
        roles.setdefault(column, "attribute")
    if len(header) > attributes:
        source.notices.append(f"Kept only the first {MOST_ATTRIBUTES} attributes of the nodes.")
    describe_columns(source, header, len(header), roles)
    by = f" and the network's {quoted(roll.attribute)}" if roll.attribute else ""
    source.notices.append(f"Joined the table of nodes by its {quoted(column_name(header, key))}{by}.")
    listing.notices += source.notices
    listing.reading = replace(listing.reading, node_columns=tuple(source.columns))
    return listing


def _header(table: Table, labels: Labels) -> tuple[list[str], int]:
    """The names of the columns, empty if there is no header, and where the data starts."""
    rows = [cells for _, cells in table.top]
    if not rows:
        raise table.source.error(None, "the file is empty. Give it a header and a row per voter.")
    usual = sorted(map(len, rows))[len(rows) // 2]
    tops = range(1 if table.source.has_header else min(len(rows), MOST_TITLE_ROWS))
    wide = next((i for i in tops if len(rows[i]) >= usual - 1 + (usual < 3) and rows[i][0][:1] != "#"), 0)
    index = next((i for i in tops if _is_header(rows[i]) and len(rows[i]) >= usual - 1), wide)
    if named_ends(rows[index]) and not _is_header(rows[index]):
        problem = "this is a table of links. Give it as the network, and one with a row per voter as `nodes`."
        raise table.source.error(table.top[index][0], problem)
    if index and rows[0][0][:1] != "#":
        table.source.notices.append(f"Skipped the title above {table.source.place(table.top[index][0])}.")
    first = rows[index][0]
    unknown = not table.source.has_header and not _is_header(rows[index])
    if unknown and first and (NUMBER.fullmatch(first) or match_voters(labels, [first], [])[0] >= 0):
        table.source.notices.append("The nodes have no header, so their attributes are column2 and so on.")
        return [""] * max(map(len, rows[index:])), index
    return table.header(index), table.after_units(index + 1)


def _key_column(
    source: Source, header: list[str], columns: list[list[str]], listing: Listing
) -> tuple[int, Roll]:
    """The column that names the most voters. Where several name as many, the header decides."""
    distinct = [set(cells) - {""} for cells in columns]
    rows = max(map(len, distinct))
    usable = [c for c, names in enumerate(distinct) if 2 * len(names) > rows or word(header[c]) in _KEY_WORDS]

    @cache
    def doubt(column: int) -> int:
        if word(header[column]) in _KEY_WORDS:
            return _KEY_WORDS.index(word(header[column]))
        unnamed_index = word(header[column]) in ("", "unnamed0", "index") and is_row_numbers(columns[column])
        return 50 + bool(column) + 2 * (unnamed_index and any(header))

    plain = len(usable) == 1 and (match_voters(listing.labels, columns[usable[0]][:99], []) >= 0).all()
    if plain and doubt(usable[0]) <= 50:
        return usable[0], Roll(listing.labels)
    for roll in rolls(listing.labels, listing.attributes):
        found = {c: int((match_voters(roll.labels, list(distinct[c]), []) >= 0).sum()) for c in usable}
        # Ages and the like match some numbered voters by chance.
        named = [
            c for c in usable if found[c] and (doubt(c) <= 50 or 2 * found[c] > min(rows, len(roll.labels)))
        ]
        if not named:
            continue
        most = max(found[column] for column in named)
        best, *others = sorted(
            (c for c in named if 2 * found[c] > most), key=lambda c: (doubt(c) > 51, -found[c], doubt(c))
        )
        if (
            others
            and (found[others[0]], doubt(others[0])) == (most, doubt(best))
            and columns[others[0]] != columns[best]
        ):
            both = shown_columns(header, [best, others[0]])
            raise source.error(None, f"each of {both} could name the voters. Head one 'id'.")
        return best, roll
    likeliest = min(usable, key=doubt)
    example = next(filter(None, columns[likeliest]), "")
    raise source.error(
        None,
        f"no column names the network's voters: {quoted(column_name(header, likeliest))} starts with "
        f"{quoted(example)}.{listing.labels.hint(example)}",
    )


def _distinct_rows(source: Source, columns: list[list[str]], key: int, lines: list[int]) -> list[int]:
    """Without empty rows, and without those that only say again what an earlier one said."""
    if all(columns[key]) and len(set(columns[key])) == len(lines):
        return list(range(len(lines)))
    firsts: dict[str, int] = {}
    for row, name in enumerate(columns[key]):
        if not name and any(cells[row] for cells in columns):
            raise source.error(lines[row], "the row names no voter. Give it a label.")
        if name and (first := firsts.setdefault(name, row)) != row:
            if any(cells[row] != cells[first] for cells in columns):
                raise _twice(source, name, lines[first], lines[row])
            source.note("Skipped rows of the nodes that repeat earlier ones.")
    return list(firsts.values())


def _refuse_repeats(source: Source, names: list[str], places: NDArray[np.int32], lines: list[int]) -> None:
    if (counts := np.bincount(places[places >= 0])).max() > 1:
        first, second = np.flatnonzero(places == counts.argmax())[:2].tolist()
        raise _twice(source, names[second], lines[first], lines[second])


def _twice(source: Source, name: str, first: int, second: int) -> InputError:
    return source.error(
        second, f"voter {quoted(name)} already has a row, in {source.place(first)}. Keep one."
    )


def _with_newcomers(source: Source, listing: Listing, names: list[str], places: NDArray[np.int32]) -> Listing:
    """Adds the voters whose `places` are -1, and fills those in."""
    labels, new = listing.labels, np.flatnonzero(places < 0)
    newcomers = [names[row] for row in new.tolist()]
    absent = labels.take(np.flatnonzero(np.bincount(places[places >= 0], minlength=len(labels)) == 0)[:4])
    lacking = len(labels) - len(names) + len(new)
    if lacking == len(new) == 1 and {str(absent[0]), newcomers[0]} == {"0", str(len(labels))}:
        problem = "of this table and the network, one numbers the voters from 0 and the other from 1."
        raise source.error(None, f"{problem} Number them alike.")
    if lacking:
        source.notices.append(
            f"The table of nodes lacks {counted(lacking, 'voter')} ({first_few(absent, 3)})."
        )
    if not newcomers:
        return listing
    source.notices.append(
        f"Added {counted(len(new), 'voter')} without links from the nodes ({first_few(newcomers, 3)})."
    )
    places[new] = np.arange(len(labels), len(labels) + len(new))
    padded: dict[str, Sequence[object]] = {
        k: [*old, *[None] * len(new)] for k, old in listing.attributes.items()
    }
    listing = replace(listing, labels=labels.extended(newcomers), attributes=padded)
    if not isinstance(labels[0], str) or not any(map(NUMBER.fullmatch, newcomers)):
        return listing
    everyone = list(map(str, listing.labels))
    listing = listing.named(everyone)  # Numbered voters come in order, whether they have links or not.
    places[:] = listing.labels.find(everyone)[places]
    return listing


def _values(
    source: Source, name: str, cells: list[str], places: NDArray[np.int32], voters: int
) -> list[object]:
    blanks = {cell for cell in set(cells) if cell.casefold() in BLANKS}
    for blank in sorted(blanks - {""}):
        source.note(f"Took {quoted(blank)} under {quoted(name)} for no value.")
    values: list[object] = [None] * voters
    for place, cell in zip(places.tolist(), cells, strict=True):
        values[place] = None if cell in blanks else cell
    return values
