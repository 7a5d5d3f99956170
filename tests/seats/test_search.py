"""The seeds, the audit and the defence for seats, against brute force and on cases with a known answer."""

import math

import numpy as np
import pytest

import ltrc
from support.counts import tiny_seated


def wards(*plans, **options):
    """For each ward: voters for A, voters for B, and the number of B's voters behind each of its hubs."""
    edges, orders, homes = [], {}, {}
    for ward, (ours, theirs, hubs) in enumerate(plans):
        voters = [f"w{ward}v{n}" for n in range(ours + theirs)]
        orders |= {voter: "AB" if n < ours else "BA" for n, voter in enumerate(voters)}
        homes |= dict.fromkeys(voters, ward)
        followers = iter(voters[ours:])
        edges += [(voters[hub], next(followers)) for hub, size in enumerate(hubs) for _ in range(size)]
    links = ltrc.Network.from_edges(edges, labels=orders)
    network = ltrc.Network(
        links.labels, links.starts, links.sources, attributes={"ward": list(homes.values())}
    )
    profile = ltrc.Profile.from_rankings(network, {voter: list(order) for voter, order in orders.items()})
    return ltrc.Scenario(network, profile, districts="ward", **{"target": "A"} | options)


# Safe, lost, and two that take three small hubs each. The large hubs are where they win nothing.
TRAP = ((60, 50, [20, 20]), (5, 200, [30, 30, 30]), (10, 20, [2, 2, 2]), (10, 20, [2, 2, 2]))


@pytest.mark.parametrize("system", ["winner", "runoff", "irv", "stv", "dhondt", "sainte-lague", "hare"])
def test_seats_that_take_several_seeds_are_found_and_large_hubs_left_alone(system):
    scenario = wards(*TRAP, system=system)
    for budget, seats in ((2, 1), (3, 2), (5, 2), (6, 3)):
        assert ltrc.select_seeds(scenario, budget, epsilon=0.05, runs=5).outcome.seats["A"] == seats
    by_score = ltrc.select_seeds(scenario, 6, objective="score", epsilon=0.05, runs=5)
    assert (by_score.outcome.seats["A"], by_score.certificate.objective) == (1, "score")


def test_pinned_excluded_and_monitored_voters_are_respected():
    scenario, given = wards(*TRAP), {"pinned": ["w1v0"], "excluded": ["w2v0"], "epsilon": 0.05, "runs": 5}
    selection = ltrc.select_seeds(scenario, 4, **given)
    assert selection.seeds[0] == "w1v0" and sorted(selection.seeds[1:]) == ["w3v0", "w3v1", "w3v2"]
    assert selection.certificate is None
    assert [step.gain for step in selection.steps] == [0, 0, 0, 1]
    assert ltrc.select_seeds(scenario, 4, monitored=["w3v1"], **given).outcome.seats["A"] == 1


def test_the_audit_and_the_defence_aim_at_the_goal():
    for goal, budget in ((1, 0), (2, 3), ("majority", 6), ("most", 6), (4, None)):
        audit = ltrc.audit(wards(*TRAP, goal=goal), epsilon=0.05, runs=200)
        assert (audit.budget, audit.safe_budget, len(audit.rules)) == (budget, None, 1)
    assert ltrc.audit(wards(*TRAP, mode="destructive", target="B"), epsilon=0.05, runs=200).budget == 3
    defense = ltrc.defend(wards(*TRAP), 3, 2, epsilon=0.05, runs=20)
    assert (defense.undefended.outcome.seats["A"], defense.defended.outcome.seats["A"]) == (2, 1)
    assert defense.baselines["degree"].outcome.seats["A"] == 2


@pytest.mark.parametrize("number", range(42))
def test_the_seeds_come_close_to_brute_force(number):
    _, scenario, exact = tiny_seated(number)
    best = max(map(exact.gain, exact.campaigns(2)))
    seeds = ltrc.select_seeds(scenario, 2, epsilon=0.02, runs=1).seeds
    assert exact.gain(tuple(sorted(seeds))) >= best - 0.05 * max(best, 1)


@pytest.mark.parametrize("number", range(100, 128))
def test_the_audits_budget_succeeds_and_is_near_the_fewest(number):
    _, scenario, exact = tiny_seated(number)
    audit, fewest = ltrc.audit(scenario, probability=0.55, epsilon=0.02), exact.fewest_seeds(0.55)
    assert (audit.budget is None) == (fewest is None)
    if audit.budget is not None:
        assert exact.success(tuple(sorted(audit.seeds))) >= max(0.55, audit.confirmed_probability or 0)
        assert fewest <= audit.budget <= fewest + 1


@pytest.mark.parametrize(
    "law",
    [
        {"system": "irv", "mode": "destructive"},
        {"system": "hare", "seats": 4, "threshold": 0.1, "process": "ldr"},
    ],
)
def test_the_seeds_for_seats_trail_no_others_on_any_number_of_threads(law):
    network = ltrc.read_network("town")
    scenario = ltrc.Scenario(network, ltrc.random_profile(network, culture="blocs"), districts="ward", **law)
    options = {"epsilon": 0.05, "runs": 1000, "certify": False}
    comparison = ltrc.compare_methods(scenario, 8, threads=1, **options)
    ours = next(one for one in comparison.contenders if one.objective == "seats" and one.method == "walks")
    assert ours.seats_behind <= 3 * ours.seats_behind_se
    assert [one.seats_behind for one in comparison.contenders] == sorted(
        one.seats_behind for one in comparison.contenders
    )
    again = ltrc.select_seeds(scenario, 8, threads=3, **options)
    assert (again.seeds, again.outcome.districts) == (ours.selection.seeds, ours.selection.outcome.districts)
    last = again.steps[-1]
    assert (last.seats, last.seats_se) == (
        again.outcome.seats,
        pytest.approx(again.outcome.seats_se[scenario.target]),
    )
    gain = again.outcome.seats[scenario.target] - scenario.seats_before[scenario.target]
    assert math.isclose(sum(step.gain for step in again.steps), abs(gain))


def test_the_town_has_its_eight_wards():
    network = ltrc.read_network("town")
    homes = np.array(network.attributes["ward"])
    assert np.bincount(homes).tolist() == [0, 420, 360, 300, 260, 220, 180, 150, 110]
    assert (homes[network.sources] == np.repeat(homes, np.diff(network.starts))).mean() > 0.9


def test_two_sure_seats_beat_three_that_the_curves_overrate():
    """Seeds 1729, 1804, 1852 and 400 win two wards almost surely. Spread over three wards, four gain 1.6."""
    network = ltrc.read_network("town")
    law = {"districts": "ward", "system": "sainte-lague", "seats": 3}
    scenario = ltrc.Scenario(network, ltrc.random_profile(network), **law)
    known = ltrc.simulate(scenario, ["1729", "1804", "1852", "400"], runs=1000).seats["B"]
    assert ltrc.select_seeds(scenario, 4, epsilon=0.05, runs=1000).outcome.seats["B"] > known - 0.1
