"""Mends the labels that R, data frames, spreadsheets and people leave in an edge list."""

import re
from dataclasses import replace
from itertools import islice

import numpy as np
from numpy.typing import NDArray

from ltrc.io.files.numerals import without_decimals
from ltrc.io.files.source import Source
from ltrc.model.labels import Labels
from ltrc.model.listing import Listing
from ltrc.text import counted, quoted

_MISSING = ("NA", "N/A", "#N/A", "<NA>", "NaN", "nan", "NULL", "null", "None")
_ROUNDED = re.compile(
    r"^[1-9]([.,][0-9]{1,14})?E\+[12][0-9]$|^[1-9]\.[0-9]{1,16}e\+(1[5-9]|20)$", re.MULTILINE
)
_MOST_COMPARED = 50_000


def mended(source: Source, listing: Listing) -> Listing:
    if not listing.labels.others:
        return listing
    listing = _without_decimals(source, _without_missing(source, listing))
    texts = "\n".join(map(str, listing.labels.others))
    if ("E+" in texts or "e+" in texts) and (rounded := _ROUNDED.search(texts)):
        source.notices.append(
            f"Ids such as {quoted(rounded[0])} were rounded, as spreadsheets do, which merges different "
            "voters. Export the ids as text."
        )
    if any(mark in texts for mark in ";|,"):
        listing = _with_lists_split(source, listing)
    _note_lookalikes(source, listing.labels)
    return listing


def _occurring(ends: NDArray[np.int32], voters: int) -> NDArray[np.bool_]:
    found = np.zeros(voters, np.bool_)
    found[ends] = True
    return found


def _without_missing(source: Source, listing: Listing) -> Listing:
    """R writes NA as the target of someone who named nobody. A voter of that name is also a source."""
    labels = listing.labels
    for text in _MISSING:
        if text not in labels or f'"{text}"' in source.head:
            continue
        voter = int(labels.find([text])[0])
        sends, receives = listing.sources == voter, listing.targets == voter
        numbered = all(other == text or without_decimals(str(other)) != other for other in labels.others)
        coded = all(len(str(other)) == len(text) and str(other).isupper() for other in labels.others)
        if not numbered and ((sends & ~receives).any() or coded):
            source.notices.append(
                f"Took {quoted(text)} for a voter. If it is a missing value, remove its rows."
            )
            continue
        source.notices.append(
            f"Took {text} for a missing end, and {counted(int((sends | receives).sum()), 'row')} with it for "
            "no link. A voter of that name needs double quotes."
        )
        listing = listing.only(~sends & ~receives).among(np.arange(len(labels)) != voter)
        labels = listing.labels
    return listing


def _without_decimals(source: Source, listing: Listing) -> Listing:
    """NumPy and data frames write 7 as 7.0 or 7.000e+00. That is undone if it befell a whole column."""
    texts, voters = listing.labels.others, len(listing.labels)
    if not texts or any(without_decimals(str(text)) == text for text in texts):
        return listing
    values, numbers = [without_decimals(str(text)) for text in texts], voters - len(texts)
    whole_column = any(ends.min(initial=voters) >= numbers for ends in (listing.sources, listing.targets))
    if len(set(values)) < len(values) or not whole_column:
        return listing
    source.notices.append(f"All labels are whole numbers, so {quoted(texts[0])} is voter '{values[0]}'.")
    return listing.relabelled(*Labels.of_text([*map(str, listing.labels[:numbers]), *values]))


def _with_lists_split(source: Source, listing: Listing) -> Listing:
    """A target such as 'bo;cy' is several, if it names voters who also stand alone."""
    names = list(map(str, listing.labels))
    known, sends = set(names), _occurring(listing.sources, len(names))
    lists: dict[int, list[str]] = {}
    for voter in np.flatnonzero(~sends).tolist():
        if len(parts := re.split("[;|,]", names[voter])) > 1 or names[voter].startswith("['"):
            bracketed = names[voter][0] + names[voter][-1] in ("[]", "{}")
            lists[voter] = [name for part in parts if (name := part.strip(" []{}'" if bracketed else " "))]
    sure = [voter for voter, parts in lists.items() if parts and known.issuperset(parts)]
    if not sure or 3 * len(sure) < len(lists):
        if partly := [voter for voter, parts in lists.items() if known.intersection(parts)]:
            source.notices.append(f"Took {quoted(names[partly[0]])} for one voter. Several need a row each.")
        return listing
    source.notices.append(
        f"Took targets such as {quoted(names[sure[0]])} for several voters, with a link each."
    )
    members = [lists.get(voter) or [name] for voter, name in enumerate(names)]
    labels, places = Labels.of_text([name for parts in members for name in parts])
    sizes = np.array(list(map(len, members)))
    starts, copies = sizes.cumsum() - sizes, sizes[listing.targets]
    split = listing.only(np.repeat(np.arange(len(copies)), copies))
    within = np.arange(len(split.targets)) - np.repeat(copies.cumsum() - copies, copies)
    ends = places[starts[split.sources]], places[starts[split.targets] + within]
    return replace(split, labels=labels, sources=ends[0], targets=ends[1])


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
