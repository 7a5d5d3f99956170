"""Rankings that are generated: from a statistical culture, or around each voter's favourite."""

import heapq
from string import ascii_uppercase

import numpy as np
from numpy.typing import NDArray

from ltrc.cores import thread_count
from ltrc.errors import InputError, suggestion, whole_number
from ltrc.kernels.ballots import complete, mallows
from ltrc.kernels.streams import stream_key
from ltrc.kernels.team import Team
from ltrc.model.attributes import attribute_values
from ltrc.model.choices import CULTURES, DEFAULT_CANDIDATES, DEFAULT_CULTURE
from ltrc.model.communities import find_communities
from ltrc.model.limits import MOST_CANDIDATES
from ltrc.model.lotteries import Blocs, Lottery, Mallows, Ties
from ltrc.model.network import Network
from ltrc.model.profile import (
    Profile,
    check_network,
    check_size,
    in_order,
    lookalike_notices,
    unranked_notices,
)
from ltrc.progress import CancelEvent, ProgressCallback, Reporter
from ltrc.text import quoted

_DEFAULT_PHI = 0.5


def random_profile(
    network: Network,
    candidates: int = DEFAULT_CANDIDATES,
    *,
    culture: str = DEFAULT_CULTURE,
    rng: int = 0,
    threads: int | None = None,
    progress: ProgressCallback | None = None,
    cancel: CancelEvent | None = None,
) -> Profile:
    """Random rankings of candidates named A, B, C, ...

    Under `impartial` all rankings are equally likely. Under `mallows:PHI` a ranking d swaps away from
    A > B > C > ... is PHI ** d times as likely as that one. Under `blocs` each community of the network
    has a central ranking of its own.

    >>> network = Network.from_edges([("ann", "bo")])
    >>> random_profile(network, candidates=3, culture="mallows:0").rankings.tolist()
    [[0, 1, 2], [0, 1, 2]]
    """
    check_network(network)
    size = whole_number("candidates", candidates, 2, MOST_CANDIDATES)
    check_size(network.voters, size, "candidates")
    kind, phi = _parse_culture(culture)
    key = stream_key(whole_number("rng", rng), "rankings")
    reporter = Reporter(progress, cancel)
    reporter.start("Generating rankings")
    team = Team(thread_count(threads), reporter.check)
    alike = np.zeros(network.voters, np.int32)
    lottery: Lottery | None
    if kind == "impartial":
        lottery = Ties(alike, np.zeros((1, size), np.uint16))
        rankings = complete(lottery.levels, alike, key, team)
    elif kind == "mallows":
        rankings = mallows(np.arange(size, dtype=np.uint16)[None], alike, phi, key, team)
        lottery = Mallows(alike, size, phi) if phi else None
    else:
        communities = find_communities(network, team)
        centres = _bloc_centres(communities, size, rng, team)
        rankings = mallows(centres, communities, phi, key, team)
        lottery = Blocs(alike, size, phi, communities, centres[:, 0].astype(np.int32))
    return Profile(network.labels, map(_letters, range(size)), rankings, _lottery=lottery)


def favourite_profile(network: Network, attribute: str, *, rng: int = 0, non_voters: bool = False) -> Profile:
    """Each voter ranks first the candidate that its node `attribute` names, and the others at random."""
    check_network(network)
    found, favourites = attribute_values(network, attribute, "favourite")
    names = in_order(set(favourites) - {""})
    if not 2 <= len(names) <= MOST_CANDIDATES:
        raise InputError(
            f"the attribute {quoted(found)} must name 2 to {MOST_CANDIDATES:,} candidates, "
            f"not {len(names):,}. Choose another.",
            "favourite",
        )
    check_size(network.voters, len(names), "favourite")
    indices = {name: index for index, name in enumerate([*names, ""])}
    patterns = np.array([indices[name] for name in favourites], np.int32)
    votes = patterns < len(names)
    notices = unranked_notices(network.labels, votes, non_voters, f"value for {quoted(found)}")
    notices += lookalike_notices(names)
    if len(names) > 2:
        notices.append(f"Each voter ranks its {quoted(found)} first and the others at random (`rng`).")
    key = stream_key(whole_number("rng", rng), "rankings")
    ties = Ties(patterns, _favouring(len(names)))
    rankings = complete(ties.levels, patterns, key, Team())
    return Profile(network.labels, names, rankings, votes, notices, _lottery=ties if len(names) > 2 else None)


def _favouring(size: int) -> NDArray[np.uint16]:
    """Levels whose row c puts candidate c first and ties the rest. The last row ties all."""
    return 1 - np.eye(size + 1, size, dtype=np.uint16)


def _parse_culture(culture: object) -> tuple[str, float]:
    kind, colon, parameter = str(culture).strip().lower().partition(":")
    if kind not in CULTURES or (colon and kind == "impartial"):
        raise InputError(
            f"`culture` must be impartial, mallows:PHI or blocs, not {quoted(culture)}."
            + suggestion(kind, CULTURES),
            "culture",
        )
    try:
        phi = float(parameter) if colon else _DEFAULT_PHI
    except ValueError:
        phi = np.nan
    if not 0 <= phi <= 1:
        raise InputError(f"PHI in {kind}:PHI must be from 0 to 1, not {quoted(parameter)}.", "culture")
    return kind, phi


def _bloc_centres(communities: NDArray[np.int32], size: int, rng: int, team: Team) -> NDArray[np.uint16]:
    """A ranking per community. From the largest down, each favours whoever has the least support so far."""
    members = np.bincount(communities)
    lots = complete(np.zeros((1, size), np.uint16), np.zeros(1, np.int32), stream_key(rng, "lots"), team)
    support = [(0, lot, candidate) for lot, candidate in enumerate(lots[0].tolist())]
    favourites = np.empty(len(members), np.int32)
    for community in np.argsort(-members, kind="stable").tolist():
        voters, lot, candidate = support[0]
        favourites[community] = candidate
        heapq.heapreplace(support, (voters + int(members[community]), lot, candidate))
    return complete(_favouring(size), favourites, stream_key(rng, "blocs"), team)


def _letters(index: int) -> str:
    """A to Z, then AA, AB, ..., like a spreadsheet's columns."""
    lead, last = divmod(index, 26)
    return (_letters(lead - 1) if lead else "") + ascii_uppercase[last]
