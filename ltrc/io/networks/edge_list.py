"""Edge lists: plain, CSV and TSV, with what SNAP's and KONECT's headers and an 'n m' line say."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import islice

import numpy as np
from numpy.typing import NDArray

from ltrc.io.files.cells import COMMENT_MARKS, MOST_TITLE_ROWS
from ltrc.io.files.source import Source
from ltrc.io.networks.edge_layout import Row, find_layout
from ltrc.io.networks.edge_rows import read_rows
from ltrc.io.networks.reading import ReadOptions, check_claimed_rows, check_claimed_voters
from ltrc.model.labels import Labels
from ltrc.model.listing import Listing
from ltrc.text import counted, quoted

_KONECT = re.compile(r"%\s*+(sym|asym|bip)\b[\s,;]*+(\w*)", re.IGNORECASE)
_KONECT_SIZE = re.compile(r"%\s*+(\d{1,30})\s++(\d{1,30})\s++\d+\s*", re.ASCII)
_SNAP = re.compile(r"[#%]\s*+(un)?directed\s*+($|(\w+ ){0,2}(graph|network)\b)", re.IGNORECASE)
_SNAP_SIZE = re.compile(r"#\s*+Nodes:\s*+(\d{1,30})[\s,]++Edges:\s*+(\d{1,30})\s*", re.ASCII | re.IGNORECASE)
_NUMBERED_LINK = re.compile(r"\d++[\s,;|]++\d")
_WHOLE_FLOAT = re.compile(r"[0-9]{1,15}[.,]0+|[0-9]\.[0-9]+e\+(0[0-9]|1[0-4])")
_MOST_COMPARED = 50_000
_FEWEST_TO_BE_SURE = 10


@dataclass
class _Preamble:
    """What the comments above the links declare. `line` is the one that counts voters and links."""

    mutual: bool | None = None
    bipartite: bool = False
    weighted: bool = True
    consecutive: bool = False
    line: int = 0
    voters: int = 0
    links: int = 0


def read_edge_list(source: Source, options: ReadOptions) -> Listing:
    preamble = _preamble(source)
    layout, first = find_layout(source, options, preamble.weighted)
    # Where the first row is shaped like a link, only the whole file can tell whether it is one.
    unsure = first is not None and len(first[1]) == layout.most == 2
    if first and unsure:
        layout.first_line = first[0]
    elif first:
        check_claimed_voters(source, first[0], int(first[1][0]))
    listing = _without_decimals(source, read_rows(source, options, layout))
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
        check_claimed_rows(source, preamble.line, preamble.links, len(listing.sources))
        if not preamble.bipartite:
            listing = _with_counted_voters(source, preamble, listing)
    if listing.mutual is None:
        listing.mutual = preamble.mutual
    if options.weighted and layout.key and options.weight_attribute and listing.weights is None:
        problem = f"no link has the attribute {quoted(layout.key)}. Name another."
        raise source.error(None, problem, "weight_attribute")
    _note_lookalikes(source, listing.labels)
    return _two_sided(source, listing) if preamble.bipartite else listing


def _preamble(source: Source) -> _Preamble:
    found = _Preamble()
    for number, line in _top_comments(source):
        if konect := _KONECT.match(line):
            found.mutual, found.bipartite = konect[1].lower() != "asym", konect[1].lower() == "bip"
            found.weighted, found.consecutive = konect[2].lower() != "unweighted", True
        elif found.consecutive and not found.line and (size := _KONECT_SIZE.fullmatch(line)):
            found.line, found.links, found.voters = number, int(size[1]), int(size[2])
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


def _without_decimals(source: Source, listing: Listing) -> Listing:
    """NumPy and data frames write 7 as 7.0 or 7.000e+00. That is undone if it befell every label."""
    texts = listing.labels.others
    if not 0 < len(texts) == len(listing.labels) or not all(map(_WHOLE_FLOAT.fullmatch, map(str, texts))):
        return listing
    values = [float(str(text).replace(",", ".")) for text in texts]
    if len(set(values)) < len(values) or not all(map(float.is_integer, values)):
        return listing
    source.notices.append(f"All labels are whole numbers, so {quoted(texts[0])} is voter '{values[0]:.0f}'.")
    return listing.named([f"{value:.0f}" for value in values])


def _two_sided(source: Source, listing: Listing) -> Listing:
    source.notices.append(
        "The network is bipartite, so its columns name different nodes, here left1, right1, ..."
    )
    left, sources = np.unique(listing.sources, return_inverse=True)
    right, targets = np.unique(listing.targets, return_inverse=True)
    sides = (("left", left), ("right", right))
    labels = Labels(f"{side}{label}" for side, places in sides for label in listing.labels.take(places))
    return replace(
        listing,
        labels=labels,
        sources=sources.astype(np.int32),
        targets=(len(left) + targets).astype(np.int32),
    )


def _note_lookalikes(source: Source, labels: Labels) -> None:
    """Labels that differ only in letter case, leading zeros or a final '.0' are often a slip."""
    seen: dict[str, str] = {}
    for label in map(str, islice(labels.others, _MOST_COMPARED)):
        numeral = re.fullmatch(r"0*([0-9]+)(\.0*)?", label) if label[0].isdigit() else None
        plain = numeral[1] if numeral else label.casefold()
        other = plain if numeral and plain != label and plain in labels else seen.setdefault(plain, label)
        if other != label:
            source.notices.append(f"Labels are text, so {quoted(other)} and {quoted(label)} are two voters.")
            return
