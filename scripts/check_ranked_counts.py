"""Compares runoff, instant runoff and STV with other libraries on random elections without ties.

Both are heavy, so install them apart: pip install pref_voting votekit
"""

import random
import sys
from collections import Counter
from typing import Any

import numpy as np
from pref_voting.iterative_methods import (
    instant_runoff_for_truncated_linear_orders,
    plurality_with_runoff_put,
)
from pref_voting.profiles import Profile
from pref_voting.profiles_with_ties import ProfileWithTies
from votekit import RankBallot, RankProfile
from votekit.elections import STV

import ltrc
from ltrc.spec.counts import count_facts

ELECTIONS = 1500


def ours(rankings: list[list[int]], marked: list[int], system: str, seats: int) -> set[int] | None:
    """None where two candidates have about equal votes in some round, since the rules for ties differ."""
    network = ltrc.Network(range(len(rankings)), np.zeros(len(rankings) + 1, int), np.zeros(0, int))
    profile = ltrc.Profile(network.labels, map(str, range(len(rankings[0]))), rankings, marked=marked)
    (count,) = count_facts(ltrc.Scenario(network, profile, system=system, seats=seats))["districts"]
    for stage in count["rounds"]:
        votes = sorted(held for held in stage["votes"].values() if held != count["quota"])
        if len(votes) > 1 and np.diff(votes).min() < 0.01:
            return None
    return {int(name) for name, won in count["seats"].items() if won}


def theirs(ballots: list[list[int]], size: int, system: str, seats: int) -> Any:
    if system == "runoff":
        return plurality_with_runoff_put(Profile(ballots))
    if system == "irv":
        ranks = [{one: place for place, one in enumerate(ballot)} for ballot in ballots]
        return instant_runoff_for_truncated_linear_orders(
            ProfileWithTies(ranks, candidates=list(range(size)))
        )
    kinds = Counter(map(tuple, ballots)).items()
    papers = tuple(
        RankBallot(ranking=tuple(frozenset({str(x)}) for x in kind), weight=n) for kind, n in kinds
    )
    profile = RankProfile(ballots=papers, candidates=tuple(map(str, range(size))), max_ranking_length=size)
    return [int(name) for group in STV(profile, seats, tiebreak="random").get_elected() for name in group]


def main() -> None:
    chance, differing = random.Random(0), 0
    for system in ("runoff", "irv", "stv"):
        verdicts: Counter[str] = Counter()
        for _ in range(ELECTIONS):
            size = chance.randint(3, 6)
            kinds = [
                (chance.sample(range(size), size), size if system == "runoff" else chance.randint(1, size))
                for _ in range(25)
            ]
            cast = chance.choices(kinds, [chance.random() for _ in kinds], k=chance.randint(100, 400))
            seats = chance.randint(1, size - 1) if system == "stv" else 1
            winners = ours([order for order, _ in cast], [length for _, length in cast], system, seats)
            if winners is None:
                verdicts["tied"] += 1
            else:
                agree = winners == set(
                    theirs([order[:length] for order, length in cast], size, system, seats)
                )
                verdicts["agree" if agree else "differ"] += 1
        print(system, dict(verdicts))
        differing += verdicts["differ"]
    sys.exit(bool(differing))


if __name__ == "__main__":
    main()
