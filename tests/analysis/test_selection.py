import math
from collections import Counter
from itertools import pairwise

import networkx
import numpy as np
import pytest

import ltrc
from ltrc.analysis.baselines import pagerank
from ltrc.analysis.engine import Engine
from ltrc.analysis.forward_greedy import marginals_for, runs_for
from ltrc.analysis.request import Request
from ltrc.analysis.walks import coverage
from ltrc.analysis.walks.sampler import Sampler
from ltrc.model.choices import METHODS
from support.elections import Exact, random_election
from support.scenarios import random_scenario, scenario_of, stars

QUICK = {"epsilon": 0.05, "runs": 200}


def engine_for(scenario, monitored=()):
    return Engine.start(scenario, monitored, 0, 1, None, None)


@pytest.mark.parametrize("method", ["walks", "celf"])
@pytest.mark.parametrize("process", ["ltr", "ldr"])
def test_greedy_is_within_its_guarantee_of_brute_force(process, method):
    ratios = []
    for number in range(30):
        election = random_election(number, voters=6, acyclic=process == "ltr")
        exact = Exact(election, process)
        seeds = ltrc.select_seeds(election.scenario(process), 2, method=method, certify=False, runs=1).seeds
        if (best := exact.best("score_gain", 2)) > 1e-9:
            ratios.append(exact.expect(seeds).score_gain / best)
    assert min(ratios) >= 1 - 1 / math.e - 0.01
    assert np.mean(ratios) > 0.98


@pytest.mark.parametrize("process", ["ltr", "ldr"])
def test_a_small_core_of_voters_misses_no_greedy_choice(process, monkeypatch):
    monkeypatch.setattr(coverage, "_SMALLEST_CORE", 1)
    sampler = Sampler(engine_for(random_scenario(candidates=2, weights="in-degree", process=process)), 64)
    _, starts, members = sampler.draw(3000, "test")[0].arrays(sampler.engine.team())
    left = [set(members[a:b].tolist()) for a, b in pairwise(starts)]
    cover = coverage.WalkCoverage(sampler, Request(1), 3000, "test").greedy(25)
    assert len(cover.seeds) == 25
    for seed, gain in zip(cover.seeds, cover.gains, strict=True):
        counts = Counter(voter for walk in left for voter in walk)
        assert gain == counts[seed] == max(counts.values())
        left = [walk for walk in left if seed not in walk]


def test_forward_celf_equals_plain_greedy_on_the_same_runs():
    scenario = random_scenario(voters=60, rule="borda", process="ldr")
    marginals, seeds = marginals_for(engine_for(scenario), runs_for(0.05)), []
    for _ in range(8):
        seeds.append(int(marginals.gains(np.array(seeds, np.int32), np.arange(60, dtype=np.int32)).argmax()))
    assert ltrc.select_seeds(scenario, 8, method="celf", **QUICK).seeds == tuple(seeds)


@pytest.mark.parametrize("process", ["ltr", "ldr", "ic"])
def test_forward_gains_agree_with_simulation_echo_included(process):
    scenario = random_scenario(voters=20, rule="borda", alpha=[1, 0.5, 0.8, 0.3], process=process)
    engine, runs = engine_for(scenario, [4]), 40_000
    gain = marginals_for(engine, runs).gains(np.array([1], np.int32), np.array([2, 0], np.int32))[1]
    without, together = (ltrc.simulate(scenario, seeds, monitored=[4], runs=runs) for seeds in ([1], [1, 0]))
    expected = together.scores[scenario.target] - without.scores[scenario.target]
    assert gain * engine.trades.span / 720_720 / runs == pytest.approx(expected, rel=0.03)


def test_celf_says_that_it_is_a_heuristic_under_ltr():
    notices = {
        process: ltrc.select_seeds(random_scenario(30, process=process), 2, method="celf", **QUICK).notices
        for process in ("ltr", "ldr")
    }
    assert "heuristic" in notices["ltr"][0]
    assert not notices["ldr"]


def test_ltr_spends_no_seed_on_a_voter_who_sways_nobody():
    edges, rankings = [("hub", "fan", 0.5)], {"hub": "AB", "fan": "BA", "loner": "BA"}
    assert ltrc.select_seeds(scenario_of(edges, rankings), 3).seeds == ("hub",)
    assert len(ltrc.select_seeds(scenario_of(edges, rankings, process="ldr"), 3).seeds) == 2


def test_the_baselines_agree_with_networkx():
    scenario = random_scenario()
    network, graph = scenario.network, networkx.DiGraph()
    graph.add_nodes_from(range(network.voters))
    targets = np.repeat(np.arange(network.voters), np.diff(network.starts))
    graph.add_weighted_edges_from(zip(network.sources, targets, network.weights, strict=True))
    expected = networkx.pagerank(graph.reverse(), tol=1e-12, max_iter=1000)
    assert pagerank(engine_for(scenario)) == pytest.approx([expected[v] for v in graph], abs=1e-6)
    for method, merit in (("degree", graph.out_degree), ("pagerank", expected)):
        best = sorted(graph, key=lambda voter: -merit[voter])[:8]
        assert ltrc.select_seeds(scenario, 8, method=method, runs=1).seeds == tuple(best)
    assert len({ltrc.select_seeds(scenario, 8, method="random", runs=1, rng=n).seeds for n in range(3)}) == 3


@pytest.mark.parametrize("method", METHODS)
def test_pinned_voters_come_first_and_barred_ones_never(method):
    scenario = random_scenario(voters=60)
    free = ltrc.select_seeds(scenario, 4, method=method, **QUICK).seeds
    pinned = max(set(range(60)) - set(free))
    selection = ltrc.select_seeds(
        scenario, 4, method=method, pinned=[pinned], excluded=free[:1], monitored=free[1:2], **QUICK
    )
    assert selection.seeds[0] == pinned
    assert len(set(selection.seeds) - set(free[:2])) == 4
    assert (selection.certificate is not None) == (method == "walks")


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("budget", [0, 10**30])
def test_extreme_budgets_work(method, budget):
    selection = ltrc.select_seeds(random_scenario(voters=20), budget, method=method, **QUICK)
    assert len(selection.steps) == len(set(selection.seeds)) <= min(budget, 20)
    assert (selection.outcome.mov > 0) == bool(budget) == any("Stopped early" in n for n in selection.notices)


@pytest.mark.parametrize("method", ["walks", "celf"])
def test_selection_stops_when_no_voter_adds_anything(method):
    selection = ltrc.select_seeds(scenario_of(*stars(ann=["BA"] * 3, bo=["BA"] * 2)), 5, method=method)
    assert selection.seeds == ("ann", "bo")
    assert [step.gain for step in selection.steps] == [3, 2]
    assert "Stopped early at 2 seeds of 5: no other voter adds anything." in selection.notices


@pytest.mark.parametrize("mode", ["constructive", "destructive"])
@pytest.mark.parametrize("process", ["ltr", "ldr"])
def test_each_step_equals_a_simulation_of_its_seeds(process, mode):
    scenario = random_scenario(rule="dowdall", alpha=[1, 0.5, 0.8, 0.3], process=process, mode=mode)
    selection = ltrc.select_seeds(scenario, 6, rng=3, **QUICK)
    for count, step in enumerate(selection.steps, 1):
        outcome = ltrc.simulate(scenario, selection.seeds[:count], runs=200, rng=3)
        assert (step.margin, step.margin_se) == pytest.approx((outcome.margin, outcome.margin_se))
        assert (step.win_probability, step.scores) == (outcome.win_probability, outcome.scores)
    assert selection.outcome == outcome
    change = outcome.scores[scenario.target] - outcome.scores_before[scenario.target]
    assert sum(step.gain for step in selection.steps) == pytest.approx(abs(change))


@pytest.mark.parametrize("objective", ["score", "margin"])
def test_skipping_the_tight_certificate_keeps_the_seeds(objective):
    scenario = random_scenario(process="ldr")
    tight, loose = (
        ltrc.select_seeds(scenario, 5, objective=objective, certify=c, runs=1) for c in (True, False)
    )
    assert tight.seeds == loose.seeds
    assert tight.certificate.ratio > loose.certificate.ratio > 0.5


def test_a_memory_limit_gives_a_weaker_certificate_and_says_so():
    scenario = random_scenario(voters=3000, process="ldr")
    cramped, roomy = (ltrc.select_seeds(scenario, 5, memory=memory, runs=1) for memory in (1, 1024))
    assert "memory limit of 1 MB" in cramped.notices[0]
    assert 0 < cramped.certificate.ratio < roomy.certificate.ratio


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ({"budget": -1}, "budget must"),
        ({"budget": 1.5}, "budget must"),
        ({"budget": 1, "method": "walk"}, "Did you mean 'walks'"),
        ({"budget": 1, "method": "celf", "objective": "margin"}, "score only"),
        ({"budget": 1, "epsilon": math.nan}, "epsilon must"),
        ({"budget": 1, "pinned": [1, 2]}, "too small"),
        ({"budget": 1, "pinned": [1], "excluded": [1]}, "both pinned and excluded"),
    ],
)
def test_bad_arguments_are_explained(arguments, words):
    with pytest.raises(ltrc.InputError, match=words):
        ltrc.select_seeds(random_scenario(), **arguments)
