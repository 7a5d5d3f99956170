from collections import Counter
from itertools import combinations, permutations

import networkx as nx
import numpy as np
import pytest

from ltrc import InputError, Network, Profile, random_profile
from ltrc.kernels.team import Team
from ltrc.model.communities import find_communities
from ltrc.model.cultures import favourite_profile
from support.files import ballots_of


@pytest.fixture(scope="module")
def crowd():
    return Network.from_edges(np.arange(60_000).reshape(-1, 2))


@pytest.mark.parametrize(
    ("culture", "phi"), [("impartial", 1), ("mallows:1", 1), ("mallows:0.4", 0.4), ("mallows:0", 0)]
)
def test_cultures_follow_their_exact_distribution(crowd, culture, phi):
    odds = {order: phi ** sum(a > b for a, b in combinations(order, 2)) for order in permutations(range(4))}
    counts = Counter(map(tuple, random_profile(crowd, 4, culture=culture).rankings.tolist()))
    for order, odd in odds.items():
        expected = crowd.voters * odd / sum(odds.values())
        assert abs(counts[order] - expected) <= 4 * expected**0.5


@pytest.mark.parametrize("culture", ["impartial", "mallows:0.7", "blocs"])
def test_rankings_depend_on_rng_and_not_on_threads(crowd, culture):
    one, three, other = (
        random_profile(crowd, 6, culture=culture, rng=rng, threads=threads).rankings
        for rng, threads in ((1, 1), (1, 3), (2, 1))
    )
    assert np.array_equal(one, three) and not np.array_equal(one, other)


def test_blocs_follow_planted_communities():
    network = Network.from_networkx(nx.planted_partition_graph(4, 50, 0.3, 0.005, seed=1))
    groups = find_communities(network, Team()).reshape(4, 50)
    assert (groups == groups[:, :1]).all() and len(set(groups[:, 0])) == 4
    firsts = random_profile(network, 4, culture="blocs:0.2").rankings[:, 0].reshape(4, 50)
    assert {np.bincount(group).argmax() for group in firsts} == {0, 1, 2, 3}


def test_many_candidates_are_named_like_columns():
    assert random_profile(Network.from_edges([(1, 2)]), 100).candidates[25:28] == ("Z", "AA", "AB")


def test_favourites_come_first():
    graph = nx.path_graph(4)
    nx.set_node_attributes(graph, {0: 1.0, 1: 0, 2: "2"}, "Party")
    network = Network.from_networkx(graph)
    with pytest.raises(InputError, match=r"1 node without a value for 'Party' \(3\)"):
        favourite_profile(network, "party")
    ballots = ballots_of(favourite_profile(network, "party", non_voters=True))
    assert {voter: ballot[0] for voter, ballot in ballots.items()} == {0: "1", 1: "0", 2: "2"}


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda network: random_profile(network, 1), "from 2 to 1,000"),
        (lambda network: random_profile(network, 10**12), "from 2 to 1,000"),
        (lambda network: random_profile(network, culture="malows"), "Did you mean 'mallows'"),
        (lambda network: random_profile(network, culture="mallows:nan"), "from 0 to 1"),
        (lambda network: random_profile(network, rng=-1), "rng"),
        (lambda network: random_profile(nx.Graph()), "must be a Network"),
        (lambda network: favourite_profile(network, "party"), "no attribute 'party'"),
        (lambda network: Profile.from_rankings(network, {1: "AB"}), "without a ranking"),
        (lambda network: Profile.from_rankings(network, {1: "AB", 2: "AA"}), "voter 2 must rank"),
        (lambda network: Profile([1, 2], "AB", [[0, 1], [0, 2]]), "voter 2 must rank"),
    ],
)
def test_bad_profiles(make, message):
    with pytest.raises(InputError, match=message):
        make(Network.from_edges([(1, 2)]))
