"""How each voter ranks the candidates."""

import re
import unicodedata
from collections.abc import Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ltrc.errors import InputError
from ltrc.kernels.ballots import first_improper
from ltrc.model.arrays import frozen_copy
from ltrc.model.conversions import is_frame
from ltrc.model.labels import Labels
from ltrc.model.limits import MOST_CANDIDATES, MOST_RANKED
from ltrc.model.listing import Reading
from ltrc.model.lotteries import Lottery
from ltrc.model.network import Network
from ltrc.text import counted, first_few, quoted


@dataclass(frozen=True, eq=False, init=False, repr=False)
class Profile:
    """`rankings[v, p]` is the index of the candidate whom voter v puts at position p, 0 being best.

    `votes[v]` is False for a node that passes influence on without voting. `marked[v]` is how many
    leading candidates the ballot really marked; the rest follow in random order. It is None if every
    ballot is complete.

    >>> network = Network.from_edges([("ann", "bo")])
    >>> Profile.from_rankings(network, {"ann": ["B", "A"], "bo": ["A", "B"]}).rankings.tolist()
    [[1, 0], [0, 1]]
    """

    labels: Labels
    candidates: tuple[str, ...]
    rankings: NDArray[np.uint16]
    votes: NDArray[np.bool_]
    notices: tuple[str, ...]
    marked: NDArray[np.uint16] | None
    _reading: Reading | None
    _lottery: Lottery | None

    def __init__(
        self,
        labels: Iterable[Hashable],
        candidates: Iterable[str],
        rankings: ArrayLike,
        votes: ArrayLike | None = None,
        notices: Iterable[str] = (),
        marked: ArrayLike | None = None,
        _reading: Reading | None = None,
        _lottery: Lottery | None = None,
    ) -> None:
        voters = labels if isinstance(labels, Labels) else Labels(labels)
        names = tuple(map(str, candidates))
        check_size(len(voters), len(names))
        if len(set(names)) < len(names) or not all(names):
            raise InputError("each candidate needs a name of its own.", "rankings")
        vars(self).update(
            labels=voters,
            candidates=names,
            rankings=frozen_copy("rankings", rankings, np.uint16, 2),
            votes=frozen_copy("votes", np.ones(len(voters), bool) if votes is None else votes, np.bool_),
            notices=tuple(notices),
            _reading=_reading,
            _lottery=_lottery,
        )
        if self.rankings.shape != (len(voters), len(names)) or len(self.votes) != len(voters):
            raise InputError("rankings need a row per voter and a column per candidate.", "rankings")
        if (voter := first_improper(self.rankings)) >= 0:
            raise InputError(f"voter {quoted(voters[voter])} must rank each candidate once.", "rankings")
        if not self.votes.any():
            raise InputError("nobody votes. Give at least one voter a ranking.", "rankings")
        vars(self)["marked"] = None if marked is None else self._checked_marks(marked)

    def _checked_marks(self, marked: ArrayLike) -> NDArray[np.uint16] | None:
        marks = frozen_copy("marked", marked, np.uint16)
        if len(marks) != len(self.votes) or marks.max() > len(self.candidates):
            raise InputError(
                f"marked needs a number from 0 to {len(self.candidates):,} for each voter.", "rankings"
            )
        return marks if (marks[self.votes] < len(self.candidates)).any() else None

    @staticmethod
    def from_rankings(
        network: Network,
        rankings: Mapping[Any, Any],
        *,
        candidates: Iterable[object] | None = None,
        non_voters: bool = False,
        rng: int = 0,
    ) -> "Profile":
        """From each voter's list of candidates, best first, or its mapping from candidate to rank.

        A set within a list is a tie. `rng` orders tied and unranked candidates. With `non_voters`, nodes
        may have no ranking. A data frame is read as by `from_frame`.
        """
        from ltrc.io.objects import mapped_profile

        if not is_frame(rankings):
            return mapped_profile(network, rankings, candidates, rng, non_voters)
        if candidates is not None:
            raise InputError("a frame names its own candidates. Leave out `candidates`.", "candidates")
        return Profile.from_frame(network, rankings, rng=rng, non_voters=non_voters)

    @staticmethod
    def from_frame(
        network: Network,
        ballots: Any,
        *,
        rng: int = 0,
        non_voters: bool = False,
        ranking_columns: str | None = None,
        ranking_layout: str | None = None,
    ) -> "Profile":
        """From a pandas or Polars data frame, exactly as `read_rankings` reads the same table from a file.

        >>> import pandas
        >>> ballots = pandas.DataFrame({"voter": ["ann", "bo"], "Elm": [2, 1], "Oak": [1, 2]})
        >>> Profile.from_frame(Network.from_edges([("ann", "bo")]), ballots).rankings.tolist()
        [[1, 0], [0, 1]]
        """
        from ltrc.io.objects import frame_profile

        return frame_profile(network, ballots, rng, non_voters, ranking_columns, ranking_layout)

    @staticmethod
    def from_attribute(network: Network, name: str, *, rng: int = 0, non_voters: bool = False) -> "Profile":
        """Each voter ranks first the candidate that its attribute `name` gives, and the others at random."""
        from ltrc.io.objects import favourite_profile

        return favourite_profile(network, name, rng=rng, non_voters=non_voters)

    def __reduce__(self) -> tuple[Any, ...]:
        ballots = self.labels, self.candidates, self.rankings, self.votes
        return Profile, (*ballots, self.notices, self.marked, None, self._lottery)

    def __repr__(self) -> str:
        shown = first_few(self.candidates, 8, repr)
        return f"Profile(voters={np.count_nonzero(self.votes)}, candidates=({shown}))"


def check_network(network: object) -> None:
    if not isinstance(network, Network):
        raise InputError("network must be a Network: use read_network or Network.from_networkx.", "network")


def check_size(voters: int, candidates: int, option: str = "rankings") -> None:
    if not 2 <= candidates <= MOST_CANDIDATES:
        raise InputError(
            f"an election needs 2 to {MOST_CANDIDATES:,} candidates, not {candidates:,}.", option
        )
    if voters * candidates > MOST_RANKED:
        raise InputError(
            f"{voters:,} rankings of {candidates:,} candidates exceed the limit of {MOST_RANKED:,} places. "
            "Use fewer candidates.",
            option,
        )


def in_order(names: Iterable[str]) -> list[str]:
    """Names sorted as people would: regardless of case, and C2 before C10."""

    def key(name: str) -> tuple[str, str]:
        return re.sub(r"[0-9]+", lambda digits: digits[0].zfill(20), name.casefold()), name

    return sorted(names, key=key)


def lookalike_notices(candidates: Iterable[str]) -> list[str]:
    """Names that differ only in letter case, width or punctuation are often one candidate."""
    seen: dict[str, str] = {}
    for name in candidates:
        plain = re.sub(r"[\s.,'’]+", "", unicodedata.normalize("NFKC", name).casefold())
        if (other := seen.setdefault(plain, name)) != name and not plain.isdigit():
            return [f"Took {quoted(other)} and {quoted(name)} for two candidates. If not, spell them alike."]
    return []


def enrol(
    network: Network, ranked: Sequence[Hashable], non_voters: bool, places: NDArray[np.int32] | None = None
) -> tuple[Labels, NDArray[np.int32], NDArray[np.bool_], list[str]]:
    """All labels, the places of those who are `ranked`, who votes, and notices.

    `places` may give their places in the network, with -1 for those who are not in it.
    """
    places = network.labels.find(ranked) if places is None else places
    unlinked = np.flatnonzero(places < 0)
    newcomers = [ranked[row] for row in unlinked.tolist()]
    labels = network.labels.extended(newcomers) if newcomers else network.labels
    places[unlinked] = np.arange(network.voters, len(labels))
    counts = np.bincount(places, minlength=len(labels))
    if counts.max() > 1:
        twice = labels[int(counts.argmax())]
        raise InputError(f"voter {quoted(twice)} has more than one ranking. Keep one.", "rankings")
    if len(newcomers) == len(ranked):
        raise InputError(
            f"none of the {counted(len(ranked), 'voter')} with a ranking is in the network."
            + network.labels.hint(ranked[0] if ranked else ""),
            "rankings",
        )
    votes = counts > 0
    notices = unranked_notices(labels, votes, non_voters, "ranking", newcomers[:1])
    if newcomers:
        notices.append(
            f"Added {counted(len(newcomers), 'voter')} with a ranking but no links, "
            f"such as {quoted(newcomers[0])}."
        )
    return labels, places, votes, notices


def unranked_notices(
    labels: Labels, votes: NDArray[np.bool_], allowed: bool, lacking: str, strangers: Sequence[Hashable] = ()
) -> list[str]:
    """What to say about the nodes that do not vote. Unless they are `allowed`, they are an error."""
    silent = np.flatnonzero(~votes)
    if not len(silent):
        return []
    named = ", ".join(map(quoted, labels.take(silent[:3]))) + (", ..." if len(silent) > 3 else "")
    summary = f"{counted(len(silent), 'node')} without a {lacking} ({named})"
    if allowed:
        return [f"Let {summary} pass influence on without voting."]
    stranger = f", while {quoted(strangers[0])} has one but is not in the network" if strangers else ""
    raise InputError(
        f"the network has {summary}{stranger}. "
        "Give each one, or use `non_voters=True` to let them pass influence on without voting.",
        "non_voters",
    )
