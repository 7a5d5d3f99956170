"""Makes a network of a listing: settles direction, merges repeats, and applies a weight scheme."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ltrc.cores import thread_count
from ltrc.errors import InputError, whole_number
from ltrc.kernels import adjacency
from ltrc.kernels.grouping import group_by
from ltrc.kernels.streams import stream_key
from ltrc.kernels.team import Team
from ltrc.model.choices import constant_weight, weight_scheme
from ltrc.model.limits import MOST_ARCS
from ltrc.model.listing import SHOWN_ROWS, Listing
from ltrc.text import counted, printable, quoted

# A sum of weights that exceeds 1 by less than this is put down to rounding in the file.
ROUNDING = 1e-3


@dataclass
class _Table:
    """Distinct in-arcs grouped by voter, and counts of what merging removed."""

    starts: NDArray[np.int64]
    sources: NDArray[np.int32]
    weights: NDArray[np.float64] | None
    loops: int
    repeats: int
    unequal: int


def uses_given(weights: str | None) -> bool:
    """Whether this scheme needs the input's own weights."""
    return weights is None or weight_scheme(weights) in ("file", "normalize", "probability")


def assemble(
    listing: Listing,
    weights: str | None,
    directed: bool | None,
    reverse: bool,
    rng: int,
    team: Team | None = None,
) -> dict[str, Any]:
    """The arguments of `Network`."""
    rng = whole_number("rng", rng)
    for option, value in (("directed", directed), ("reverse", reverse)):
        if value not in (None, True, False):
            raise InputError(f"`{option}` must be True or False, not {quoted(value)}.", option)
    if not listing.labels:
        raise InputError(f"{printable(listing.name)}: the network has no voters. List some links.", "network")
    if len(listing.sources) > MOST_ARCS:
        raise InputError(f"{printable(listing.name)}: more links than the limit of {MOST_ARCS:,}.", "network")
    team = team or Team(thread_count())
    notices = list(listing.notices)
    given = _given_weights(listing, weights, notices)
    ends = (listing.targets, listing.sources) if reverse else (listing.sources, listing.targets)
    mutual = _mutual_links(listing, directed, reverse, notices)
    shown = [listing.labels.take(side[:SHOWN_ROWS]) for side in ends]
    shown.append((None,) * len(shown[0]) if given is None else tuple(given[:SHOWN_ROWS].tolist()))
    if listing.parallel and directed is not True and listing.mutual is not None:
        turned = (ends[0] > ends[1]) & listing.mutual
        ends = np.where(turned, ends[1], ends[0]), np.where(turned, ends[0], ends[1])
    table = _arcs(len(listing.labels), *ends, given, mutual, team, notices)
    scheme = weight_scheme(weights or ("in-degree" if given is None else "normalize"))
    scaled = False
    if weights is None and given is None:
        notices.append("No weights are given, so each voter is swayed equally by its sources (in-degree).")
    if scheme == "random":
        table.weights = adjacency.random_weights(table.starts, stream_key(rng, "weights"), team)
    elif (constant := constant_weight(scheme)) is not None:
        table.weights = np.broadcast_to(constant, len(table.sources))
    elif table.weights is not None and scheme == "probability":
        _limit_weights(listing, table, table.weights)
    elif table.weights is not None:
        probabilities = weights is None and bool(table.weights.max(initial=0) <= 1)
        scaled = (
            _limit_sums(listing, table.starts, table.weights, scheme == "file", notices) and probabilities
        )
    if not len(table.sources):
        notices.append("The network has no arcs, so nobody sways anybody.")
    elif table.weights is not None and not table.weights.any():
        notices.append("All weights are 0, so nobody sways anybody.")
    return {
        "labels": listing.labels,
        "starts": table.starts,
        "sources": table.sources,
        "weights": table.weights,
        "name": listing.name,
        "notices": notices,
        "citation": listing.citation,
        "directed": not mutual if isinstance(mutual, bool) else None,
        "weighting": scheme,
        "attributes": listing.attributes,
        "_reading": replace(
            listing.reading, rows=tuple(zip(*shown, strict=True)), scaled_probabilities=scaled
        ),
    }


def _given_weights(listing: Listing, scheme: str | None, notices: list[str]) -> NDArray[np.float64] | None:
    given = listing.weights
    if not uses_given(scheme) or (given is None and scheme is None):
        return None
    if given is None:
        if scheme != "normalize" and len(listing.sources):
            other = "random" if scheme == "file" else "constant:0.1"
            raise InputError(
                f"{printable(listing.name)}: no weights are given. "
                f"Use `weights='in-degree'` or `weights='{other}'`.",
                "weights",
            )
        notices.append("No weights are given, so each listed link has weight 1 before normalising.")
        return np.ones(len(listing.sources))
    if not (given.min(initial=0) >= 0 and given.max(initial=0) < np.inf):
        link = int(np.argmin((given >= 0) & (given < np.inf)))
        source, target = listing.labels.take([listing.sources[link], listing.targets[link]])
        raise InputError(
            f"the link from {quoted(source)} to {quoted(target)} has weight {given[link]:g}. "
            "Weights must be finite and at least 0.",
            "weights",
        )
    return given


def _mutual_links(
    listing: Listing, directed: bool | None, reverse: bool, notices: list[str]
) -> bool | NDArray[np.bool_]:
    declared = listing.mutual
    if isinstance(declared, np.ndarray) and (declared.all() or not declared.any()):
        declared = bool(declared.any())
    if directed is not None:
        if directed and declared is not None and declared is not False:
            notices.append("Links that the input calls undirected were taken only in the direction listed.")
        return not directed
    if declared is None:
        sways = "v sways u" if reverse else "u sways v"
        notices.append(f"No direction is declared, so a link u v means that {sways}; see `directed=False`.")
        return False
    if isinstance(declared, np.ndarray):
        notices.append(f"Of {counted(len(declared), 'link')}, the input calls {declared.sum():,} undirected.")
    return declared


def _merged(
    voters: int,
    sources: NDArray[np.int32],
    targets: NDArray[np.int32],
    weights: NDArray[np.float64] | None,
    team: Team,
    keep_larger: bool = False,
) -> _Table:
    # Two stable counting sorts leave every row in order, in linear time even at a hub.
    if not adjacency.ascending(sources):
        starts, targets, weights = group_by(sources, voters, targets, weights, team)
        sources = adjacency.owners(starts, team)
    starts, sources, weights = group_by(targets, voters, sources, weights, team)
    loops, unequal = adjacency.merge_repeats(starts, sources, weights, keep_larger, team)
    kept = int(starts[-1])
    weights = None if weights is None else weights[:kept]
    return _Table(starts, sources[:kept], weights, loops, len(sources) - loops - kept, unequal)


def _united(first: _Table, second: _Table | None, team: Team) -> _Table:
    """The arcs of two tables. Without a second, those of the first in both directions."""
    targets = adjacency.owners(first.starts, team)
    if second is None:
        more = targets, first.sources, first.weights
    else:
        more = second.sources, adjacency.owners(second.starts, team), second.weights
    return _merged(
        len(first.starts) - 1,
        np.concatenate([first.sources, more[0]]),
        np.concatenate([targets, more[1]]),
        None if first.weights is None or more[2] is None else np.concatenate([first.weights, more[2]]),
        team,
        keep_larger=second is None,
    )


def _arcs(
    voters: int,
    sources: NDArray[np.int32],
    targets: NDArray[np.int32],
    weights: NDArray[np.float64] | None,
    mutual: bool | NDArray[np.bool_],
    team: Team,
    notices: list[str],
) -> _Table:
    def part(links: slice | NDArray[np.bool_]) -> _Table:
        chosen = None if weights is None else weights[links]
        return _merged(voters, sources[links], targets[links], chosen, team)

    table = part(slice(None) if isinstance(mutual, bool) else mutual)
    loops, repeats = table.loops, table.repeats
    if mutual is not False:
        table = _united(table, None, team)
        if table.repeats:
            notices.append(
                f"Counted {counted(table.repeats // 2, 'undirected link')} listed in both directions once"
                + (
                    f", with the larger weight where the two differ ({table.unequal // 2:,})"
                    * bool(table.unequal)
                )
                + "."
            )
    if not isinstance(mutual, bool):
        one_way = part(~mutual)
        table = _united(table, one_way, team)
        loops, repeats = loops + one_way.loops, repeats + one_way.repeats + table.repeats
    if loops:
        notices.append(f"Dropped {counted(loops, 'self-loop')}.")
    if repeats:
        added = "" if weights is None else ", adding the weights"
        notices.append(f"Merged {counted(repeats, 'repeated arc')}{added}.")
    return table


def _limit_weights(listing: Listing, table: _Table, weights: NDArray[np.float64]) -> None:
    if weights.max(initial=0) > 1 + 1e-12:
        arc = int(weights.argmax())
        source, target = listing.labels.take(
            [table.sources[arc], np.searchsorted(table.starts, arc, "right") - 1]
        )
        repeats = ", with its repeats added" if np.max(np.asarray(listing.weights)) < weights[arc] else ""
        raise InputError(
            f"{printable(listing.name)}: the arc from {quoted(source)} to {quoted(target)} has weight "
            f"{weights[arc]:.10g}{repeats}, and a probability is at most 1. "
            "Correct it, or use `weights='normalize'`.",
            "weights",
        )
    np.minimum(weights, 1, out=weights)


def _limit_sums(
    listing: Listing,
    starts: NDArray[np.int64],
    weights: NDArray[np.float64],
    strict: bool,
    notices: list[str],
) -> bool:
    """Whether some sum was too large."""
    sums = adjacency.row_sums(starts, weights)
    excessive, worst = int(np.count_nonzero(sums > 1 + ROUNDING)), int(sums.argmax())
    if excessive and (strict or sums[worst] == np.inf):
        remedy = "Use `weights='normalize'`." if sums[worst] < np.inf else "Scale them down."
        if weights.max() <= 1:
            remedy = "Use `weights='normalize'`, or `weights='probability'` with `process='ic'`."
        raise InputError(
            f"{printable(listing.name)}: the weights into voter {quoted(listing.labels[worst])} sum to "
            f"{sums[worst]:.6g}, and may sum to at most 1. {remedy}",
            "weights",
        )
    if excessive:
        notices.append(
            f"Normalised the weights into {counted(excessive, 'voter')}, "
            f"where they summed to more than 1 (up to {sums[worst]:.6g})."
        )
    # The error of adding floats is no reason to change weights that are exact shares.
    adjacency.divide_rows(starts, weights, np.where(sums > 1 + 1e-12, sums, 1))
    return excessive > 0
