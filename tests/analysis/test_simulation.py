import json
import math
from dataclasses import FrozenInstanceError, replace
from pathlib import Path

import networkx
import numpy as np
import pytest

import ltrc
from support.elections import Election, Exact, random_election
from support.scenarios import random_scenario, scenario_of

CASES = json.loads((Path(__file__).parents[1] / "samples/exact_cases.json").read_text())
RUNS = 100_000


def near(expected, spread):
    """Within 4.5 standard errors of a mean whose values have at most this standard deviation."""
    return pytest.approx(expected, abs=4.5 * spread / math.sqrt(RUNS) + 1e-9)


def near_chance(expected):
    return near(expected, math.sqrt(abs(expected * (1 - expected))))


def election_of(case):
    return Election(*(case[key] for key in ("edges", "rankings", "scores", "alpha", "target", "mode")))


@pytest.mark.parametrize("process", ["ltr", "ldr"])
@pytest.mark.parametrize("case", CASES, ids=lambda case: case["name"])
def test_exact_cases(case, process):
    outcome = ltrc.simulate(election_of(case).scenario(process), case["seeds"], runs=RUNS)
    expected, voters = case["expected"][process], len(case["rankings"])
    assert outcome.margin_before == pytest.approx(expected["margin_before"])
    assert outcome.margin == near(expected["margin"], outcome.margins.std())
    assert outcome.mov == near(expected["mov"], outcome.margins.std())
    assert outcome.win_probability == near_chance(expected["win_probability"])
    assert outcome.tie_probability == near_chance(expected["tie_probability"])
    assert outcome.active == near(expected["active"], voters / 2)
    assert outcome.scores == near(expected["scores"], voters * (case["scores"][0] - case["scores"][-1]) / 2)


@pytest.mark.parametrize("process", ["ltr", "ldr"])
@pytest.mark.parametrize("case", CASES, ids=lambda case: case["name"])
def test_the_enumeration_that_other_tests_trust_meets_the_exact_cases(case, process):
    exact = Exact(election_of(case), process).expect(tuple(case["seeds"]))
    assert exact.scores == pytest.approx(case["expected"][process]["scores"], abs=1e-5)
    assert exact.mov == pytest.approx(case["expected"][process]["mov"], abs=1e-5)


@pytest.mark.parametrize("process", ["ltr", "ldr"])
@pytest.mark.parametrize("number", range(12))
def test_outcomes_with_monitors_equal_the_enumeration(number, process):
    election = random_election(number, voters=6, candidates=4, acyclic=process == "ltr")
    outcome = ltrc.simulate(election.scenario(process), [0, 2], monitored=[3], runs=RUNS)
    exact = Exact(election, process)
    assert outcome.mov == near(exact.expect((0, 2), (3,)).mov, outcome.margins.std())
    for voter in election.rankings:
        reached = sum(
            p for group, p in Exact(election, "ldr").rollers((0, 2), (3,)).items() if voter in group
        )
        rolls = sum(p for group, p in exact.rollers((0, 2), (3,)).items() if voter in group)
        assert outcome.reached[voter] == near_chance(reached)
        assert outcome.moved[voter] == near_chance(rolls * election.rate(voter) * (election.room(voter) > 0))


@pytest.mark.parametrize("process", ["ltr", "ldr"])
def test_destructive_is_constructive_on_reversed_rankings_scores_and_alpha(process):
    hurt = replace(
        random_election(3, voters=30, candidates=5, mode="destructive"), alpha=[1, 0.2, 0.7, 0.4, 0]
    )
    mirror = replace(
        hurt,
        mode="constructive",
        rankings={voter: ranking[::-1] for voter, ranking in hurt.rankings.items()},
        scores=[hurt.scores[0] - score for score in reversed(hurt.scores)],
        alpha=hurt.alpha[::-1],
    )
    down, up, unreversed = (
        ltrc.simulate(election.scenario(process), range(6), runs=2000)
        for election in (hurt, mirror, replace(mirror, alpha=hurt.alpha))
    )
    assert down.mov > 0
    assert down.scores == pytest.approx({name: 30 * hurt.scores[0] - up.scores[name] for name in up.scores})
    assert up.scores != pytest.approx(unreversed.scores)


@pytest.mark.parametrize("rule", [[0.3, 0.2, 0.1], "dowdall", [1, 1 / 3, 0], "1e15,0.1,0", "1,1e-25,0"])
def test_fractional_scores_keep_a_tie_a_tie(rule):
    # Once the seed moves A up, each candidate stands in each position equally often.
    rankings = dict(enumerate(["BAC", "BCA", "CAB", *["ABC", "BCA", "CAB"] * 7]))
    outcome = ltrc.simulate(scenario_of([(0, 3)], rankings, rule=rule, process="ldr"), [0], runs=10)
    assert (outcome.tie_probability, outcome.win_probability) == (1, 0)


def test_the_standard_error_is_that_of_the_runs():
    outcome = ltrc.simulate(random_scenario(), [0, 1], runs=500)
    assert outcome.margin == pytest.approx(np.mean(outcome.margins))
    assert outcome.margin_se == pytest.approx(np.std(outcome.margins, ddof=1) / math.sqrt(500))
    assert math.isnan(ltrc.simulate(random_scenario(), [0], runs=1).margin_se)


def test_no_seeds_change_nothing():
    outcome = ltrc.simulate(random_scenario(rule="dowdall"), [])
    assert (outcome.runs, outcome.active, outcome.mov, outcome.margin_se) == (10_000, 0, 0, 0)
    assert (outcome.margin, outcome.scores) == (outcome.margin_before, outcome.scores_before)


def test_labels_are_the_users_own():
    network = ltrc.Network.from_networkx(networkx.DiGraph([((0, 1), 7), (7, "x"), ("x", frozenset("y"))]))
    scenario = ltrc.Scenario(network, ltrc.random_profile(network))
    assert ltrc.simulate(scenario, np.array([7, 7]), runs=5).active == 3
    assert ltrc.simulate(scenario, [(0, 1)], runs=5).reached[frozenset("y")] == 1


def test_results_are_frozen_and_short_to_print():
    outcome = ltrc.simulate(random_scenario(), [0], runs=50)
    with pytest.raises(FrozenInstanceError):
        outcome.margin = 1
    assert len(repr(outcome)) < 500


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ({"seeds": [1000]}, "1000"),
        ({"seeds": "12"}, "must be a list"),
        ({"seeds": [[1]]}, "seed"),
        ({"seeds": [1], "monitored": [1]}, "both a seed and monitored"),
        ({"seeds": [1], "runs": 0}, "runs must"),
        ({"seeds": [1], "runs": 2.5}, "runs must"),
        ({"seeds": [1], "rng": -1}, "rng must"),
        ({"seeds": [1], "threads": 0}, "threads must"),
        ({"seeds": [1], "progress": True}, "progress must"),
        ({"seeds": [1], "cancel": lambda: False}, "cancel must"),
    ],
)
def test_bad_arguments_are_explained(arguments, words):
    with pytest.raises(ltrc.InputError, match=words):
        ltrc.simulate(random_scenario(), **arguments)


def test_the_default_stops_early_after_long_work_and_its_progress_says_where(monkeypatch):
    monkeypatch.setattr("ltrc.analysis.series._LONG_WORK", 1000)
    events, scenario = [], random_scenario(rule="borda")
    outcome = ltrc.simulate(scenario, range(50), progress=events.append)
    assert 100 <= outcome.runs == events[-1].total < 10_000
    assert outcome.margin_se <= 0.005 * outcome.mov
    given = ltrc.simulate(scenario, range(50), runs=outcome.runs)
    assert replace(outcome, margin_se=given.margin_se) == given
    assert given.margin_se <= outcome.margin_se < 4 * given.margin_se
