"""Edge lists: plain, CSV and TSV, with what SNAP's and KONECT's headers and an 'n m' line say."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from ltrc.io.files.cells import COMMENT_MARKS, MOST_TITLE_ROWS
from ltrc.io.files.source import Source
from ltrc.io.files.table import column_name
from ltrc.io.files.table_rows import Row
from ltrc.io.networks.reading import ReadOptions, check_claimed_rows, check_claimed_voters, without_zeros
from ltrc.io.networks.tables.edge_labels import mended
from ltrc.io.networks.tables.edge_layout import find_layout
from ltrc.io.networks.tables.edge_rows import RowLayout, read_rows
from ltrc.model.labels import Labels
from ltrc.model.listing import Listing
from ltrc.text import counted, quoted

_KONECT = re.compile(r"%\s*+(sym|asym|bip)\b[\s,;]*+(\w*)", re.IGNORECASE)
_KONECT_SIZE = re.compile(r"%\s*+(\d{1,30})\s++(\d{1,30})\s++(\d{1,30})\s*", re.ASCII)
_SNAP = re.compile(r"[#%]\s*+(un)?directed\s*+($|(\w+ ){0,2}(graph|network)\b)", re.IGNORECASE)
_SNAP_SIZE = re.compile(r"#\s*+Nodes:\s*+(\d{1,30})[\s,]++Edges:\s*+(\d{1,30})\s*", re.ASCII | re.IGNORECASE)
_NUMBERED_LINK = re.compile(r"\d++[\s,;|]++\d")
_FEWEST_TO_BE_SURE = 10


@dataclass
class _Preamble:
    """What the comments above the links declare. `line` is the one that counts voters and links."""

    mutual: bool | None = None
    bipartite: bool = False
    kind: str = ""
    consecutive: bool = False
    line: int = 0
    voters: int = 0
    others: int = 0  # On the second side of a bipartite network.
    links: int = 0


def read_edge_list(source: Source, options: ReadOptions) -> Listing:
    preamble = _preamble(source)
    changing = preamble.kind == "dynamic" and not options.columns
    layout, first = find_layout(source, options, preamble.kind != "unweighted" and not changing)
    if changing and layout.most > 2:
        layout.weight, layout.values = 2, "changes"
        source.columns[2:3] = [("column 3", "added or removed")]
    # Where the first row is shaped like a link, only the whole file can tell whether it is one.
    unsure = first is not None and len(first[1]) == layout.most == 2
    if first and unsure:
        layout.first_line = first[0]
    elif first:
        check_claimed_voters(source, first[0], int(first[1][0]))
    listing = read_rows(source, options, layout)
    rows, listing = len(listing.sources), mended(source, listing)
    if first and (not unsure or (not preamble.line and _counts_links(source, first, listing))):
        line, cells = first
        if not unsure and int(cells[0]) < len(listing.labels):
            problem = (
                f"{quoted(' '.join(cells))} is neither a link like the others nor a count of their voters."
            )
            raise source.error(line, f"{problem} Complete the row or remove it.")
        source.notices.append(f"Took {quoted(' '.join(cells))} in line {line} for counts, not a link.")
        listing = _without_first(listing) if unsure else listing
        links = int(cells[-1]) if len(cells) > 1 else len(listing.sources)
        preamble = replace(preamble, consecutive=True, line=line, voters=int(cells[0]), links=links)
    if preamble.line:
        check_claimed_rows(
            source, preamble.line, preamble.links, rows - (unsure and preamble.line == layout.first_line)
        )
        if not preamble.bipartite:
            listing = _with_counted_voters(source, preamble, listing)
    if listing.mutual is None:
        listing.mutual = preamble.mutual
    if options.weighted and layout.key and options.weight_attribute and listing.weights is None:
        problem = f"no link has the attribute {quoted(layout.key)}. Name another."
        raise source.error(None, problem, "weight_attribute")
    if layout.values == "changes":
        listing = _net_changes(source, listing, bool(preamble.mutual) and not preamble.bipartite)
    listing = _only_links(source, listing, layout, options.weighted)
    listing.parallel = preamble.kind.startswith(("multi", "positive"))
    return _two_sided(source, listing, preamble) if preamble.bipartite else listing


def _preamble(source: Source) -> _Preamble:
    found = _Preamble()
    for number, line in _top_comments(source):
        if konect := _KONECT.match(line):
            found.mutual, found.bipartite = konect[1].lower() != "asym", konect[1].lower() == "bip"
            found.kind, found.consecutive = konect[2].lower(), True
        elif found.consecutive and not found.line and (size := _KONECT_SIZE.fullmatch(line)):
            found.line, (found.links, found.voters, found.others) = number, map(int, size.groups())
        elif size := _SNAP_SIZE.fullmatch(line):
            found.line, found.voters, found.links = number, int(size[1]), int(size[2])
        elif found.mutual is None and (snap := _SNAP.match(line)):
            found.mutual = bool(snap[1])
    check_claimed_voters(source, found.line, found.voters)
    return found


def _top_comments(source: Source) -> Iterator[tuple[int, str]]:
    """The first run of comments, which may stand below a title."""
    started, titles = False, 0
    for number, line in enumerate(map(str.strip, source.head_lines()), 1):
        if line.startswith(COMMENT_MARKS):
            started = True
            yield number, line
        elif line:
            titles += 1
            if started or titles > MOST_TITLE_ROWS or _NUMBERED_LINK.match(line):
                return


def _counts_links(source: Source, first: Row, listing: Listing) -> bool:
    """Whether a first row 'n m' counts the voters and links, where it could be a link like the others."""
    line, (voters, links) = first[0], map(int, first[1])
    numbers, rows = listing.labels.numbers, len(listing.sources) - 1
    if numbers is None:
        named = len(listing.labels.others)
        return links == rows and named <= voters and np.count_nonzero(_linked_below_first(listing)) == named
    if np.count_nonzero(numbers > voters) > 1:
        return False
    others = numbers[_linked_below_first(listing)]
    if others[-1] > voters or len(others) > voters:
        return False
    if links == rows and (voters <= 2 * int(others[-1]) or links not in others):
        return True
    beyond = links > voters + 1
    if beyond and (rows == 2 * links or _FEWEST_TO_BE_SURE <= rows < links):
        return True
    if beyond or links == rows:
        source.notices.append(f"Took '{voters} {links}' in line {line} for a link, not for counts.")
    return False


def _linked_below_first(listing: Listing) -> NDArray[np.bool_]:
    linked = np.ones(len(listing.labels), np.bool_)
    for voter in (listing.sources[0], listing.targets[0]):
        linked[voter] = voter in listing.sources[1:] or voter in listing.targets[1:]
    return linked


def _without_first(listing: Listing) -> Listing:
    rest = replace(listing, sources=listing.sources[1:], targets=listing.targets[1:])
    return rest.among(_linked_below_first(listing))


def _with_counted_voters(source: Source, preamble: _Preamble, listing: Listing) -> Listing:
    numbers, voters = listing.labels.numbers, preamble.voters
    if voters == len(listing.labels):
        return listing
    first = 0 if "0" in listing.labels else 1
    if preamble.consecutive and numbers is not None and ((numbers >= 0) & (numbers < first + voters)).all():
        check_claimed_voters(source, preamble.line, voters, len(numbers))
        source.notices.append(
            f"Added {counted(voters - len(numbers), 'voter')} without links, as line {preamble.line} "
            f"counts {voters:,}, numbered from {first}."
        )
        return listing.among_numbers(np.arange(first, first + voters))
    source.notices.append(
        f"Line {preamble.line} counts {counted(voters, 'voter')}, but the links name {len(listing.labels):,}."
    )
    return listing


def _two_sided(source: Source, listing: Listing, preamble: _Preamble) -> Listing:
    source.notices.append(
        "The network is bipartite, so its columns name different nodes, here left1, right1, ..."
    )
    names: list[str] = []
    ends, numbers = [], listing.labels.numbers
    for side, column, size in (
        ("left", listing.sources, preamble.voters),
        ("right", listing.targets, preamble.others),
    ):
        used, places = np.unique(column, return_inverse=True)
        own: Sequence[object] = listing.labels.take(used)
        if (
            numbers is not None
            and 0 < len(used) < size
            and 1 <= numbers[used[0]] <= numbers[used[-1]] <= size
        ):
            check_claimed_voters(source, preamble.line, size, len(used))
            source.notices.append(
                f"Added {counted(size - len(used), 'node')} without links on the {side}, "
                f"which line {preamble.line} counts."
            )
            own, places = range(1, size + 1), numbers[column] - 1
        ends.append((len(names) + places).astype(np.int32))
        names += (f"{side}{label}" for label in own)
    return replace(listing, labels=Labels(names), sources=ends[0], targets=ends[1])


def _net_changes(source: Source, listing: Listing, mutual: bool) -> Listing:
    """In KONECT's dynamic networks +1 adds a link and -1 removes it."""
    tails, heads = listing.sources.astype(np.int64), listing.targets
    if mutual:
        tails, heads = np.minimum(tails, heads), np.maximum(tails, heads)
    _, firsts, pairs = np.unique(tails * len(listing.labels) + heads, return_index=True, return_inverse=True)
    kept = np.bincount(pairs, 2 * np.asarray(listing.weights) - 1) > 0
    source.notices.append(
        f"The network changes over time. Left out {counted(int((~kept).sum()), 'link')} removed by its end."
    )
    return replace(listing.only(np.sort(firsts[kept])), weights=None)


def _only_links(source: Source, listing: Listing, layout: RowLayout, weighted: bool) -> Listing:
    """A weight of 0 is no link in a table of all pairs. In a list of links it is one that sways nobody."""
    if listing.weights is None or listing.weights.all():
        return replace(listing, weights=listing.weights if weighted else None)
    rows, links, voters = len(listing.weights), int(np.count_nonzero(listing.weights)), len(listing.labels)
    if layout.values == "flags" or (links and (2 * rows >= voters * (voters - 1) or 2 * links < rows)):
        return without_zeros(
            source,
            listing,
            weighted,
            quoted(column_name([name for name, _ in source.columns], layout.weight)),
        )
    if links or not weighted:
        source.notices.append(f"Kept {counted(rows - links, 'link')} of weight 0.")
    return replace(listing, weights=listing.weights if weighted else None)
