"""Scenarios that several tests share."""

from functools import cache

import numpy as np

import ltrc


@cache
def random_network(voters=300, degree=4, weights="random"):
    """Low numbers are hubs."""
    chance = np.random.default_rng(voters)
    sources = (voters * chance.random(voters * degree) ** 2.5).astype(int)
    edges = np.column_stack([sources, chance.integers(voters, size=voters * degree)])
    return ltrc.Network.from_edges(edges, weights, labels=range(voters))


def random_scenario(voters=300, candidates=4, weights="random", **options):
    network = random_network(voters, weights=weights)
    return ltrc.Scenario(network, ltrc.random_profile(network, candidates), **options)


def scenario_of(edges, rankings, **options):
    """Rankings are strings such as 'BAC'."""
    network = ltrc.Network.from_edges(edges, labels=rankings)
    profile = ltrc.Profile.from_rankings(network, {voter: list(order) for voter, order in rankings.items()})
    return ltrc.Scenario(network, profile, **({"target": "A"} | options))


def stars(**followers):
    """Hubs, each with followers of its own who rank as given: stars(ann=['BA', 'BA']). Hubs rank A first."""
    edges = [(hub, f"{hub}{n}") for hub, orders in followers.items() for n in range(len(orders))]
    rankings = {f"{hub}{n}": order for hub, orders in followers.items() for n, order in enumerate(orders)}
    loyal = "".join(sorted(next(iter(rankings.values()))))
    return edges, dict.fromkeys(followers, loyal) | rankings
