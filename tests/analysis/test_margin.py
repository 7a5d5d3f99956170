import numpy as np
import pytest

import ltrc
from support.elections import Exact, random_election
from support.scenarios import random_scenario, scenario_of, stars


def test_the_margin_objective_takes_votes_from_the_leader_not_from_an_also_ran():
    edges, rankings = stars(big=["CAB"] * 6, small=["BAC"] * 5)
    rankings |= {f"b{n}": "BCA" for n in range(12)} | {f"a{n}": "ABC" for n in range(7)}
    scenario = scenario_of(edges, rankings)  # A 9, B 17, C 6
    score, margin = (ltrc.select_seeds(scenario, 1, objective=name) for name in ("score", "margin"))
    assert (score.seeds, score.outcome.margin, score.outcome.win_probability) == (("big",), -2, 0)
    assert (margin.seeds, margin.outcome.margin, margin.outcome.win_probability) == (("small",), 2, 1)
    assert margin.steps[0].gain == margin.outcome.mov == 10
    assert margin.certificate.objective == "margin"


def test_a_destructive_campaign_hands_votes_to_the_runner_up():
    edges, rankings = stars(big=["ACB"] * 6, small=["ABC"] * 5)
    rankings |= {f"b{n}": "BCA" for n in range(5)}
    scenario = scenario_of(edges, rankings, mode="destructive")  # A 13, B 5, C 0
    score, margin = (ltrc.select_seeds(scenario, 1, objective=name) for name in ("score", "margin"))
    assert (score.seeds, score.outcome.margin) == (("big",), 1)
    assert (margin.seeds, margin.outcome.margin) == (("small",), -2)


def test_the_budget_is_split_between_two_tied_rivals():
    edges, rankings = stars(b=["BAC"] * 6, d=["BAC"] * 6, c=["CAB"] * 5)
    scenario = scenario_of(edges, rankings | {f"x{n}": "CBA" for n in range(7)})  # B and C have 12
    assert "c" not in ltrc.select_seeds(scenario, 2).seeds
    assert "c" in ltrc.select_seeds(scenario, 2, objective="margin").seeds


def test_the_margin_objective_is_near_brute_force_and_not_behind_the_score_objective():
    ratios = []
    for number in range(60):
        election = random_election(number, voters=6, candidates=3)
        exact, scenario = Exact(election, "ldr"), election.scenario("ldr")
        if (best := exact.best("mov", 2)) > 1e-9:
            chosen = [
                ltrc.select_seeds(scenario, 2, objective=name, epsilon=0.02, certify=False, runs=1).seeds
                for name in ("score", "margin")
            ]
            ratios.append([exact.expect(seeds).mov / best for seeds in chosen])
    by_score, by_margin = np.transpose(ratios)
    assert min(by_margin - by_score) > -0.05
    assert by_margin.mean() > max(0.98, by_score.mean())


def test_a_comparison_repeats_each_selection_and_pairs_the_runs():
    scenario, options = random_scenario(), {"epsilon": 0.05, "runs": 400, "rng": 2}
    contenders = ltrc.compare_methods(scenario, 4, **options).contenders
    best = contenders[0].selection.outcome
    assert [entry.behind for entry in contenders] == sorted(entry.behind for entry in contenders)
    assert contenders[-1].method == "random"
    for entry in contenders:
        alone = ltrc.select_seeds(scenario, 4, method=entry.method, objective=entry.objective, **options)
        differences = best.margins - alone.outcome.margins
        assert entry.selection == alone
        assert entry.behind == pytest.approx(differences.mean())
        assert entry.behind_se == pytest.approx(differences.std(ddof=1) / 20)
    assert contenders[1].behind_se < best.margin_se


@pytest.mark.parametrize("methods", [[], ["walks", "degre"], 5])
def test_unknown_methods_are_refused(methods):
    with pytest.raises(ltrc.InputError, match="methods"):
        ltrc.compare_methods(random_scenario(), 2, methods=methods)
