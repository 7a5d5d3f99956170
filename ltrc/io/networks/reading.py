"""What the caller asks of a network reader, and the checks that the readers share."""

import math
import re
from dataclasses import dataclass

from ltrc.errors import InputError
from ltrc.io.files.numerals import NUMBER
from ltrc.io.files.source import Source
from ltrc.kernels.team import Team
from ltrc.model.limits import MOST_UNLISTED_VOTERS, MOST_VOTERS
from ltrc.model.listing import Listing
from ltrc.text import counted, quoted

_HEXADECIMAL = re.compile(
    r"0x[0-9a-f]{1,30}(\.[0-9a-f]{0,30})?p[+-]?[0-9]{1,2}", re.IGNORECASE
)  # graph-tool's.


@dataclass(frozen=True)
class ReadOptions:
    """Without `weighted`, the file's weights are neither read nor checked."""

    team: Team
    weighted: bool = True
    columns: str | None = None
    weight_attribute: str | None = None
    label_attribute: str | None = None
    reverse: bool = False

    def __post_init__(self) -> None:
        for option in ("columns", "weight_attribute", "label_attribute"):
            if not isinstance(value := getattr(self, option), str | None):
                raise InputError(
                    f"`{option}` must be text, as on the command line, not {quoted(value)}.", option
                )


def read_weight(source: Source, line: int, text: str) -> float:
    weight = float(text.replace(",", ".")) if NUMBER.fullmatch(text) else math.nan
    if _HEXADECIMAL.fullmatch(text):
        weight = float.fromhex(text)
    if not 0 <= weight < math.inf:
        raise bad_weight(source, line, text)
    return weight


def bad_weight(source: Source, line: int, text: str) -> InputError:
    problem = (
        f"the weight {quoted(text)} is not a finite number of at least 0" if text else "a weight is missing"
    )
    return source.error(
        line, f"{problem}. Correct it, or ignore the file's weights with `weights='in-degree'`.", "weights"
    )


def check_claimed_voters(source: Source, line: int, claimed: int, listed: int | None = None) -> None:
    """Refuse a header's count of voters that is too large in itself, or for the number `listed`."""
    if claimed > MOST_VOTERS:
        raise source.error(
            line, f"{claimed:,} voters are more than the limit of {MOST_VOTERS:,}. Correct the line."
        )
    if listed is not None and claimed - listed > MOST_UNLISTED_VOTERS:
        raise source.error(
            line,
            f"this line counts {claimed:,} voters, but the file mentions only {listed:,}, and the limit on "
            f"unmentioned voters is {MOST_UNLISTED_VOTERS:,}. Correct the line.",
        )


def check_claimed_rows(source: Source, line: int, claimed: int, found: int) -> None:
    """Refuse a file with fewer links than its header counts."""
    if found < claimed:
        raise source.error(
            source.last_line,
            f"the file ends after {found:,} of the {claimed:,} entries that line {line} counts. "
            "It is cut off, or that line needs correcting.",
        )
    if found > claimed != found / 2:
        source.notices.append(f"Line {line} counts {claimed:,} links, but the file has {found:,}.")


def without_zeros(source: Source, listing: Listing, weighted: bool, what: str) -> Listing:
    """For inputs that also list the pairs without a link. Unless `weighted`, the other values are dropped."""
    if listing.weights is not None and (zeros := int((listing.weights == 0).sum())):
        source.notices.append(f"Left out {counted(zeros, 'pair')} whose {what} says that there is no link.")
        listing = listing.only(listing.weights != 0)
    listing.weights = listing.weights if weighted else None
    return listing
