"""What the `from_...` methods of Network and Profile do with data frames and mappings."""

from collections.abc import Hashable, Iterable, Mapping, Set
from dataclasses import replace
from numbers import Real
from typing import Any

import numpy as np

from ltrc.cores import thread_count
from ltrc.errors import InputError, one_of, whole_number
from ltrc.io.files.source import Source
from ltrc.io.frames import frame_source, opened_frame, values_of
from ltrc.io.networks.read import joined, read_listing
from ltrc.io.networks.reading import ReadOptions
from ltrc.io.networks.tables.column_names import is_weight, named_ends, paired_ends
from ltrc.io.rankings.mentions import listed, make_ballots
from ltrc.io.rankings.read import profile_in
from ltrc.kernels.team import Team
from ltrc.model.conversions import is_missing, list_edges, list_matrix
from ltrc.model.cultures import favourite_profile as favourite_profile
from ltrc.model.limits import MOST_CANDIDATES
from ltrc.model.listing import Listing
from ltrc.model.network import Network
from ltrc.model.profile import Profile, check_network, check_size, enrol, in_order
from ltrc.progress import Reporter
from ltrc.text import first_few, quoted

_MAPPING = (
    "rankings must map voters to lists, as in {'ann': ['B', 'A']}, or to ranks, as in {'ann': {'B': 1}}."
)


def list_frame(edges: Any, nodes: Any, format: str | None, **asked: Any) -> Listing:
    """`asked` are the fields of `ReadOptions`."""
    if format is not None:
        one_of("format", format, ("edges", "matrix", "adjacency"))
    options = ReadOptions(Team(thread_count()), **asked)
    own = options if nodes is None else replace(options, label_attribute=None)
    listing = read_listing(frame_source(edges, "network", "the frame"), format, own)
    listing.name = "frame"
    return listing if nodes is None else joined(listing, frame_source(nodes, "nodes", "the nodes"), options)


def list_edge_frame(native: Any, weights: Any, labels: Iterable[Hashable] | None) -> Listing:
    """A frame's rows as edges. Each column keeps its own type, and the names say which is which."""
    frame = opened_frame(native, "network")
    names = list(map(str, frame.names))
    ends = named_ends(names) or paired_ends(names)
    order = list(ends or ()) + [column for column in range(len(names)) if column not in (ends or ())]
    if not ends:
        order.sort(key=lambda column: is_weight(names[column]))
    if len(names) not in (2, 3):
        problem = (
            f"the frame has {len(names):,} columns, not two or three. Network.from_frame takes any table."
        )
        raise InputError(problem, "network")
    columns = [frame.columns[column] for column in order]
    notice = f"Took the columns {first_few([names[c] for c in order], 3)} for source, target"
    if weights is None and len(columns) == 3:
        numeric = columns[2].dtype.is_numeric() and not columns[2].null_count()
        weights = columns.pop().to_numpy() if numeric else None
        notice += " and weight"
    if len(columns) == 2 and all(one.dtype.is_numeric() and not one.null_count() for one in columns):
        arrays = [column.to_numpy() for column in columns]
        if arrays[0].dtype == arrays[1].dtype and arrays[0].max(initial=0) < 1 << 63:
            edges: Any = np.column_stack(arrays)
        else:
            edges = zip(*(map(_whole, array.tolist()) for array in arrays), strict=True)
    else:
        edges = zip(*map(values_of, columns), strict=True)
    listing = list_edges(edges, weights, labels)
    if order != sorted(order) or (len(names) == 3 and not is_weight(names[order[2]])):
        listing.notices.append(f"{notice}.")
    return listing


def _whole(value: float) -> float:
    return int(value) if isinstance(value, float) and value.is_integer() and abs(value) < 1 << 53 else value


def list_matrix_frame(native: Any, labels: Iterable[Hashable] | None) -> Listing:
    """A square frame. Its columns are put in the order of its rows, whose labels name the voters."""
    frame = opened_frame(native, "network")
    names, columns = frame.names, frame.columns
    rows = None if frame.index is None else list(frame.index)
    if rows is None and columns and len(columns) == len(columns[0]) + 1:  # Polars has no index.
        rows, names, columns = values_of(columns[0]), names[1:], columns[1:]
    counted = list(map(str, range(len(names))))
    if rows is None and sorted(map(str, names)) == sorted(counted):
        rows = list(range(len(names)))
    unnamed = list(map(str, names)) in (counted, [f"column_{number}" for number in counted])
    if rows is not None and len(rows) == len(names):
        by_name = dict(zip(map(str, names), columns, strict=True))
        if set(map(str, rows)) == set(by_name):
            columns = [by_name[str(row)] for row in rows]
        elif not unnamed:
            odd = sorted(set(map(str, rows)) ^ set(by_name))
            problem = f"the frame's rows and columns name different voters ({first_few(odd, 3)})."
            raise InputError(f"{problem} Label them alike.", "network")
    matrix = np.array([values_of(column) for column in columns], object).T
    matrix[matrix == None] = np.nan  # noqa: E711  (cell by cell)
    try:
        matrix = matrix.astype(np.float64)
    except (TypeError, ValueError):
        raise InputError(
            "a matrix must hold numbers. Network.from_frame takes any table.", "network"
        ) from None
    if labels is None and (rows or not unnamed) and rows != list(range(len(names))):
        labels = rows or names
    return list_matrix(matrix, labels)


def frame_profile(
    network: Network, ballots: Any, rng: int, non_voters: bool, columns: str | None, layout: str | None
) -> Profile:
    source = frame_source(ballots, "rankings", "the frame")
    return profile_in(source, network, rng, non_voters, columns, layout, Team(thread_count()))


def mapped_profile(
    network: Network, rankings: Any, candidates: Iterable[object] | None, rng: int, non_voters: bool
) -> Profile:
    check_network(network)
    if not hasattr(rankings, "items") or not len(rankings):
        raise InputError(_MAPPING, "rankings")
    voters, given = zip(*rankings.items(), strict=True)
    letters = {letter for text in given if isinstance(text, str) and text.isalnum() for letter in text}
    orders = [_groups(voter, ranking, letters) for voter, ranking in zip(voters, given, strict=True)]
    mentioned = {name for groups in orders for group in groups for name in group}
    names = in_order(mentioned) if candidates is None else [str(name) for name in candidates]
    known = set(names)
    for voter, ranking in zip(voters, given, strict=True):
        if isinstance(ranking, Mapping) and any(
            isinstance(r, Real) and float(r) > len(names) for r in ranking.values()
        ):
            problem = f"voter {quoted(voter)} gives a rank above {len(names):,}. Turn scores into ranks."
            raise InputError(problem, "rankings")
    for voter, groups in zip(voters, orders, strict=True):
        own = [name for group in groups for name in group]
        if len(set(own)) < len(own) or not known.issuperset(own):
            problem = f"voter {quoted(voter)} must rank only the {len(names):,} candidates, and none twice."
            raise InputError(problem, "rankings")
    voting = [row for row, groups in enumerate(orders) if groups]
    labels, places, votes, notices = enrol(network, [voters[row] for row in voting], non_voters)
    check_size(len(labels), len(names))
    source = Source("rankings", "rankings", (), Reporter())
    nowhere = [0] * len(voting)
    ballots = make_ballots(source, listed(source, (orders[row] for row in voting), nowhere, nowhere), names)
    held = np.full(len(labels), -1, np.int32)
    held[places] = np.arange(len(voting))
    table = ballots.rankings(held, whole_number("rng", rng), Team(), notices)
    table[~votes] = np.arange(len(names))
    return Profile(labels, names, table, votes, notices, ballots.marks(held), _lottery=ballots.lottery(held))


def _groups(voter: Hashable, ranking: Any, letters: set[str]) -> list[list[str]]:
    """A ranking as groups of tied candidates, best first. Text such as 'BAC' must have all the `letters`."""
    if is_missing(ranking):
        return []
    if isinstance(ranking, str) and (">" in ranking or "=" in ranking):
        ranking = [{name.strip() for name in group.split("=")} for group in ranking.split(">")]
    elif isinstance(ranking, Mapping) or (hasattr(ranking, "items") and not _is_listed(ranking)):
        return _by_rank(voter, ranking)
    elif isinstance(ranking, Set) or not isinstance(ranking, Iterable):
        raise InputError(
            f"voter {quoted(voter)} has no order in its {type(ranking).__name__}: {_MAPPING}",
            "rankings",
        )
    elif isinstance(ranking, str) and (not ranking.isalnum() or set(ranking) != letters):
        problem = f"voter {quoted(voter)} must rank by a list, or as B>A>C, not as {quoted(ranking)}."
        raise InputError(problem, "rankings")
    groups = [item if isinstance(item, Set | list) else [item] for item in ranking]
    named = [[str(name) for name in group if not is_missing(name)] for group in groups]
    return [group for group in named if group]


def _is_listed(series: Any) -> bool:
    """Whether a series has candidates in numbered rows, as opposed to ranks under the candidates' names."""
    return all(isinstance(key, int | np.integer) for key, _ in series.items()) or not all(
        isinstance(value, Real) or is_missing(value) for _, value in series.items()
    )


def _by_rank(voter: Hashable, ranking: Any) -> list[list[str]]:
    pairs = [(key, value) for key, value in ranking.items() if not is_missing(value)]
    if pairs and all(isinstance(key, Real) and isinstance(value, str) for key, value in pairs):
        pairs = [(name, place) for place, name in pairs]
    groups: dict[float, list[str]] = {}
    for name, rank in pairs:
        if not isinstance(rank, Real) or isinstance(rank, bool) or not (1 <= float(rank) <= MOST_CANDIDATES):
            raise InputError(
                f"voter {quoted(voter)} gives {quoted(name)} the rank {quoted(rank)}. Ranks run from 1, "
                "which is best, so turn scores into ranks first.",
                "rankings",
            )
        groups.setdefault(float(rank), []).append(str(name))
    return [groups[rank] for rank in sorted(groups)]
