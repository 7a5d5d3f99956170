"""Every analysis under the independent cascade, against enumeration."""

import math
from dataclasses import replace
from functools import cache
from itertools import combinations

import numpy as np
import pytest
from scipy import stats

import ltrc
from support.counts import ExactSeats, random_seated
from support.elections import Exact, cascading_election
from support.scenarios import scenario_of

RUNS = 40_000
QUICK = {"epsilon": 0.04, "runs": 4000, "threads": 1}


def near(expected, spread):
    return pytest.approx(expected, abs=4.5 * spread / math.sqrt(RUNS) + 1e-9)


def near_chance(expected):
    return near(expected, math.sqrt(abs(expected * (1 - expected))))


@cache
def solved(number):
    election = cascading_election(number, 6, rates=[0.5, 0.75, 1])
    return election, election.scenario("ic"), Exact(election, "ic")


def test_a_case_worked_by_hand():
    """cy is reached with chance 3/4, and then moves A from third to second place with chance 1/2."""
    rankings = {"ann": "ABC", "bo": "BAC", "cy": "BCA"}
    scenario = scenario_of([("ann", "cy"), ("bo", "cy")], rankings, rule="borda", alpha=0.5, process="ic")
    scores = ltrc.simulate(scenario, ["ann", "bo"], runs=RUNS).scores
    assert scores == near({"A": 3 + 1 / 2 + 3 / 8, "B": 5 - 1 / 2, "C": 1 - 3 / 8}, 0.7)


@pytest.mark.parametrize("monitored", [(), (3,)])
@pytest.mark.parametrize("number", range(16))
def test_outcomes_equal_the_enumeration(number, monitored):
    election = cascading_election(number, 6, candidates=4, most_in_arcs=3)
    outcome = ltrc.simulate(election.scenario("ic"), [0, 2], monitored=monitored, runs=RUNS)
    exact = Exact(election, "ic")
    expected, groups = exact.expect((0, 2), monitored), exact.rollers((0, 2), monitored)
    assert outcome.mov == near(expected.mov, outcome.margins.std())
    assert outcome.scores == near(expected.scores, 6)
    assert outcome.win_probability == near_chance(abs((election.direction < 0) - expected.success))
    for voter in election.rankings:
        reached = sum(chance for group, chance in groups.items() if voter in group)
        assert outcome.reached[voter] == near_chance(reached)
        assert outcome.moved[voter] == near_chance(
            reached * election.rate(voter) * (election.room(voter) > 0)
        )


@pytest.mark.parametrize("number", range(21))
def test_seats_equal_the_enumeration(number):
    seated = random_seated(number, 6, rates=[0.5, 0.75, 1])
    seated = replace(seated, election=replace(seated.election, edges=cascading_election(number, 6).edges))
    scenario, exact = seated.scenario("ic"), ExactSeats(seated, "ic")
    outcome, chances = ltrc.simulate(scenario, [0, 2], monitored=[3], runs=RUNS), exact.chances((0, 2), (3,))
    for name, seats in outcome.seats.items():
        assert seats == near(sum(held[name] * chance for held, chance in chances), 1.5)
    chosen = ltrc.select_seeds(scenario, 2, objective="seats", **QUICK).seeds
    assert exact.gain(chosen) >= max(map(exact.gain, exact.campaigns(2))) - 0.1


@pytest.mark.parametrize("method", ["walks", "celf"])
def test_greedy_is_within_its_guarantee_of_brute_force(method):
    ratios = []
    for _, scenario, exact in map(solved, range(30)):
        seeds = ltrc.select_seeds(scenario, 2, method=method, certify=False, runs=1).seeds
        if (best := exact.best("score_gain", 2)) > 1e-9:
            ratios.append(exact.expect(seeds).score_gain / best)
    assert min(ratios) >= 1 - 1 / math.e - 0.01
    assert np.mean(ratios) > 0.98


def test_audits_meet_brute_force():
    wrong, safe_gaps, excesses, noise = 0, [], [], 4.5 * math.sqrt(0.25 / QUICK["runs"])
    for number in range(60):
        _, scenario, exact = solved(number)
        if exact.expect(()).success:
            continue
        report = ltrc.audit(scenario, rules=[], rng=number, **QUICK)
        safe_gaps.append(exact.safe_budget() - report.safe_budget)
        wrong += safe_gaps[-1] < 0
        if report.budget is not None:
            wrong += exact.expect(report.seeds).success < report.confirmed_probability
        if (fewest := exact.fewest_seeds(0.5 + noise)) is not None:
            excesses.append(report.budget - fewest)
    assert wrong <= stats.binom.ppf(0.999, 2 * len(safe_gaps), 0.01)
    assert np.median(safe_gaps) == 0
    assert len(excesses) > 10
    assert max(excesses) <= 0


def test_defences_are_close_to_brute_force():
    regrets = []
    for number in range(30):
        election, scenario, exact = solved(number)
        if (undefended := exact.best("mov", 2)) > 1e-9:
            monitors = ltrc.defend(scenario, 2, 2, rng=number, **QUICK).monitors
            best = min(exact.best("mov", 2, pair) for pair in combinations(election.rankings, 2))
            regrets.append((exact.best("mov", 2, monitors) - best) / undefended)
    assert np.mean(np.array(regrets) < 0.01) >= 0.85
    assert max(regrets) < 0.15
