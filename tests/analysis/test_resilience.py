import math
from itertools import combinations

import numpy as np
import pytest
from scipy import stats

import ltrc
from ltrc.analysis.certificates.safe_budget import last_true
from support.elections import tiny_case
from support.scenarios import random_scenario, scenario_of, stars

QUICK = {"epsilon": 0.04, "runs": 4000, "threads": 1}


@pytest.mark.slow
def test_audits_of_tiny_elections_meet_brute_force():
    too_safe, wrongly_confirmed, safe_gaps, excesses = 0, 0, [], []
    for number in range(240):
        _, scenario, exact = tiny_case(number)
        probability = (0.3, 0.5, 0.9)[number // 6 % 3]
        report = ltrc.audit(scenario, probability=probability, rules=[], rng=number, **QUICK)
        if exact.expect(()).success:
            assert (report.budget, report.safe_budget, report.seeds) == (0, None, ())
            continue
        safe, noise = exact.safe_budget(), 4.5 * math.sqrt(0.25 / QUICK["runs"])
        too_safe += report.safe_budget > safe
        safe_gaps.append(safe - report.safe_budget)
        fewest = exact.fewest_seeds(probability + noise)
        if report.budget is not None:
            assert report.budget == len(report.seeds)
            assert exact.expect(report.seeds).success >= probability - noise
            wrongly_confirmed += exact.expect(report.seeds).success < report.confirmed_probability
            assert min(report.success_probability, report.confirmed_probability) >= probability
        if fewest is not None:
            excesses.append(report.budget - fewest)
    assert max(too_safe, wrongly_confirmed) <= stats.binom.ppf(0.999, len(safe_gaps), 0.01)
    assert np.median(safe_gaps) == 0
    assert len(excesses) > 40
    assert max(excesses) <= 0


@pytest.mark.slow
def test_defences_of_tiny_elections_are_close_to_brute_force():
    regrets = []
    for number in range(45):
        election, scenario, exact = tiny_case(number)
        if (undefended := exact.best("mov", 2)) > 1e-9:
            monitors = ltrc.defend(scenario, 2, 2, rng=number, **QUICK).monitors
            best = min(exact.best("mov", 2, pair) for pair in combinations(election.rankings, 2))
            regrets.append((exact.best("mov", 2, monitors) - best) / undefended)
    assert np.mean(np.array(regrets) < 0.01) >= 0.85
    assert max(regrets) < 0.15


def test_the_audit_is_confirmed_by_simulate_and_its_curve_rises_through_the_budget():
    scenario = random_scenario(rule="borda")
    report = ltrc.audit(scenario, probability=0.999, rules=["veto", "3,2,1,0"], **QUICK)
    assert report.outcome == ltrc.simulate(scenario, report.seeds, runs=QUICK["runs"])
    chances = [point.success_probability for point in report.curve]
    assert [point.budget for point in report.curve] == list(range(len(chances)))
    assert chances == sorted(chances)
    assert chances[report.budget - 1] < 0.999 <= chances[report.budget] == report.success_probability
    veto = random_scenario(rule="veto", target=scenario.target)
    alone = ltrc.audit(veto, probability=0.999, rules=[], **QUICK)
    assert [row.rule for row in report.rules] == ["borda", "veto"]
    assert report.rules[1] == alone.rules[0]


def test_the_audit_says_when_it_finds_no_budget():
    edges, rankings = stars(**{f"hub{n}-": ["BA"] for n in range(9)})
    scenario = scenario_of(edges, rankings | {n: "BA" for n in range(7)})  # A 9, B 16
    assert (ltrc.audit(scenario).budget, ltrc.audit(scenario).safe_budget) == (4, 3)
    for most in (0, 2):
        capped = ltrc.audit(scenario, max_budget=most)
        assert (capped.budget, capped.safe_budget, len(capped.seeds)) == (None, most, most)
    hopeless = ltrc.audit(scenario, monitored=[f"hub{n}-" for n in range(7)])
    assert (hopeless.budget, hopeless.safe_budget) == (None, 18)
    assert "every voter seeded" in hopeless.notices[0]


def test_a_high_probability_picks_the_reliable_seed_over_the_one_with_the_best_mean():
    edges, rankings = stars(lucky=["BA"] * 12, steady=["BA"] * 5)
    edges = [(hub, fan, 0.5 if hub == "lucky" else 1) for hub, fan in edges]
    scenario = scenario_of(edges, rankings | {n: "AB" for n in range(6)})  # A 8, B 17
    assert ltrc.audit(scenario, probability=0.5).seeds == ("lucky",)
    assert ltrc.audit(scenario, probability=0.95).seeds == ("steady",)


@pytest.mark.parametrize("guess", [1, 7, 50, 200])
@pytest.mark.parametrize("answer", [0, 1, 49, 50, 100])
def test_the_search_for_the_last_safe_budget(guess, answer):
    assert last_true(lambda budget: budget <= answer, guess, 100) == answer


def test_one_monitor_on_a_bridge_stops_all_who_stand_behind_it():
    fans = {f"fan{n}": "BA" for n in range(10)}
    edges = [(f"source{n}", "bridge") for n in range(2)] + [("bridge", fan) for fan in fans]
    rankings = {"source0": "AB", "source1": "AB", "bridge": "BA"} | fans
    defense = ltrc.defend(scenario_of(edges, rankings), 2, 1)
    assert (defense.monitors, defense.defended.outcome.mov) == (("bridge",), 0)
    assert defense.undefended.outcome.mov > 20


def test_each_defence_faces_the_response_that_select_finds():
    scenario = random_scenario(mode="destructive")
    defense = ltrc.defend(scenario, 3, 5, **QUICK)
    assert set(defense.baselines) == {"degree", "pagerank", "seeds", "random"}
    assert defense.baselines["seeds"].monitors[:3] == defense.undefended.seeds
    for response in (defense.undefended, defense.defended, *defense.baselines.values()):
        fresh = ltrc.select_seeds(scenario, 3, objective="margin", monitored=response.monitors, **QUICK)
        assert (response.seeds, response.outcome) == (fresh.seeds, fresh.outcome)
        assert response.success_probability == pytest.approx(1 - fresh.outcome.win_probability)


@pytest.mark.parametrize(("budget", "monitors"), [(0, 3), (3, 0), (3, 1000), (1000, 3)])
def test_extreme_defences_work(budget, monitors):
    defense = ltrc.defend(random_scenario(voters=30), budget, monitors, **QUICK)
    assert len(set(defense.monitors)) == len(defense.monitors) <= monitors
    assert (defense.defended.outcome.mov == 0) == (budget == 0 or monitors == 1000)


@pytest.mark.parametrize("name", ["facebook", "irvine", "netscience", "polblogs"])
@pytest.mark.slow
def test_on_the_named_networks_no_baseline_defends_better(named_networks, name):
    network = ltrc.read_network(name, weights="random")
    defense = ltrc.defend(ltrc.Scenario(network, ltrc.random_profile(network)), 10, 20)
    ours = defense.defended.outcome
    for other in defense.baselines.values():
        assert ours.mov <= other.outcome.mov + 3 * math.hypot(ours.margin_se, other.outcome.margin_se)


@pytest.mark.parametrize(
    "arguments",
    [{"probability": 0}, {"probability": 1.5}, {"max_budget": -1}, {"rules": "borda"}, {"rules": ["bord"]}],
)
def test_bad_audit_arguments_name_their_option(arguments):
    with pytest.raises(ltrc.InputError) as caught:
        ltrc.audit(random_scenario(), **arguments)
    assert caught.value.option in arguments
