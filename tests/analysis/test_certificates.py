import math
from functools import cache
from itertools import product

import numpy as np
import pytest
from scipy import optimize, sparse, stats

import ltrc
from ltrc.analysis import confidence
from ltrc.analysis.certificates import gains
from ltrc.analysis.engine import Engine
from ltrc.analysis.request import Request
from ltrc.analysis.walks.coverage import WalkCoverage
from ltrc.analysis.walks.sampler import Sampler
from support.elections import Exact, cascading_election, random_election
from support.scenarios import random_scenario, scenario_of, stars

ELECTIONS = 300


@cache
def solved(number, cascade=False):
    process = ("ldr", "ldr", "ltr")[number % 3] if not cascade else "ic"
    election = (cascading_election if cascade else random_election)(number)
    return election.scenario(process), Exact(election, process)


def failures(objective, elections, cascade):
    """In how many tiny elections a bound is on the wrong side of the truth."""
    count = 0
    for number in range(elections):
        scenario, exact = solved(number, cascade)
        budget = 1 + number // 6 % 2
        selection = ltrc.select_seeds(
            scenario, budget, objective=objective, epsilon=0.1, runs=1, rng=number, threads=1
        )
        figure = "score_gain" if objective == "score" else "mov" if number % 2 == 0 else "lead_gain"
        gained, best = getattr(exact.expect(selection.seeds), figure), exact.best(figure, budget)
        count += selection.certificate.lower > gained + 1e-7 or selection.certificate.upper < best - 1e-7
    return count


def allowed(elections):
    return stats.binom.ppf(0.999, elections, 1 - gains.CONFIDENCE)


@pytest.mark.parametrize("cascade", [False, True])
@pytest.mark.parametrize("objective", ["score", "margin"])
@pytest.mark.slow
def test_bounds_hold_as_often_as_their_confidence_says(objective, cascade):
    assert failures(objective, ELECTIONS, cascade) <= allowed(ELECTIONS)


@pytest.mark.parametrize("cascade", [False, True])
@pytest.mark.parametrize("objective", ["score", "margin"])
@pytest.mark.parametrize("bound", ["lower_mean", "upper_mean"])
@pytest.mark.slow
def test_a_bound_that_ignores_sampling_error_fails_that_test(objective, bound, cascade, monkeypatch):
    monkeypatch.setattr(gains, bound, lambda total, count, risk: total / count)
    assert failures(objective, 100, cascade) > allowed(100)


def test_the_destructive_mov_can_exceed_the_gain_in_expected_lead():
    """So walks cannot bound it from above, and that certificate speaks of the expected lead."""
    gaps = [solved(n)[1].best("mov", 2) - solved(n)[1].best("lead_gain", 2) for n in range(1, 40, 2)]
    assert min(gaps) > -1e-9
    assert max(gaps) > 0.1


@pytest.mark.parametrize(("count", "mean"), list(product([1, 10, 1000], [0.001, 0.1, 0.5, 0.99])))
def test_chernoff_bounds_err_no_more_often_than_their_risk(count, mean):
    chances = stats.binom.pmf(range(count + 1), count, mean)
    assert sum(p for hits, p in enumerate(chances) if confidence.lower_mean(hits, count, 0.05) > mean) <= 0.05
    assert sum(p for hits, p in enumerate(chances) if confidence.upper_mean(hits, count, 0.05) < mean) <= 0.05


def test_the_betting_bound_holds_at_the_most_flattering_stop():
    series = np.random.default_rng(0).poisson(2, (150, 256)).astype(float)
    best = [max(confidence.lower_mean_by_betting(row[:stop], 0.1) for stop in (4, 32, 256)) for row in series]
    assert np.mean(np.array(best) > 2) <= 0.1
    assert np.median(best) > 1.6


def test_draws_that_overflow_the_memory_share_one_risk():
    engine, shares = Engine.start(random_scenario(weights="in-degree"), (), 0, 1, None, None), {}
    for count in (2000, 4000, 8000, 16_000, 32_000):
        sampler = Sampler(engine, 1)  # It has seen no walk yet, so it expects short ones.
        attempts = round(math.log2(count / sampler.draw(count)[1]))
        shares[attempts] = sampler.risk_share
    assert len(shares) >= 3
    assert 0.9 < sum(shares.values()) <= 1


def test_the_dual_bound_lies_just_above_the_linear_programme():
    scenario, walks, budget = random_scenario(voters=150, weights="in-degree", process="ldr"), 1500, 6
    sampler = Sampler(Engine.start(scenario, (), 0, 1, None, None), 64)
    _, starts, members = sampler.draw(walks, "test")[0].arrays(sampler.engine.team())
    holds = sparse.csr_array((np.ones(len(members)), members, starts), (walks, 150))
    # Maximise the sum of y, where y_j <= the sum of x on walk j, and x sums to at most the budget.
    rows = sparse.block_array([[sparse.eye_array(walks), -holds], [None, np.ones((1, 150))]])
    solution = optimize.linprog([-1] * walks + [0] * 150, rows, [0] * walks + [budget], bounds=(0, 1))
    sample = WalkCoverage(sampler, Request(budget), walks, "test")
    cover = sample.greedy(budget)
    dual = sample.tight_bound(cover, budget, None, 0)
    assert cover.total - 1e-6 <= -solution.fun <= dual + 1e-6
    assert dual < 1.01 * -solution.fun < cover.bound


@pytest.mark.parametrize("objective", ["score", "margin"])
@pytest.mark.parametrize("mode", ["constructive", "destructive"])
class TestDegenerateCases:
    @pytest.mark.parametrize("options", [{"alpha": 0}, {"rule": "1,1,1,1"}])
    def test_nobody_can_move(self, objective, mode, options):
        selection = ltrc.select_seeds(random_scenario(mode=mode, **options), 5, objective=objective, runs=1)
        certificate = selection.certificate
        assert (selection.seeds, certificate.lower, certificate.upper, certificate.ratio) == ((), 0, 0, 1)

    def test_the_budget_covers_everyone(self, objective, mode):
        scenario = random_scenario(voters=40, mode=mode, process="ldr")
        assert ltrc.select_seeds(scenario, 40, objective=objective, runs=1).certificate.ratio > 0.95

    def test_tied_rivals(self, objective, mode):
        orders = ["BAC", "CAB"] if mode == "constructive" else ["ABC", "ACB"]
        scenario = scenario_of(*stars(ann=orders * 4, bo=orders * 2), mode=mode)
        selection = ltrc.select_seeds(scenario, 1, objective=objective, runs=1)
        assert selection.seeds == ("ann",)
        assert selection.certificate.ratio > 0.9

    @pytest.mark.parametrize("alpha", [1e-9, 1e-300])
    def test_a_gain_near_zero(self, objective, mode, alpha):
        scenario = random_scenario(mode=mode, alpha=alpha, process="ldr")
        certificate = ltrc.select_seeds(scenario, 3, objective=objective, runs=1).certificate
        assert 0 < certificate.lower <= certificate.upper < 1000 * alpha
        assert certificate.ratio > 0.45

    def test_only_useless_voters_may_be_seeded(self, objective, mode):
        scenario = scenario_of(*stars(ann=["BA", "AB"] * 3), mode=mode)
        selection = ltrc.select_seeds(scenario, 2, objective=objective, excluded=["ann"], runs=1)
        assert (selection.seeds, selection.certificate.lower) == ((), 0)
        assert selection.certificate.upper < 0.01


@pytest.mark.parametrize(("rule", "process"), [("plurality", "ldr"), ("borda", "ldr"), ("borda", "ic")])
@pytest.mark.parametrize("name", ["facebook", "irvine", "netscience", "polblogs"])
@pytest.mark.slow
def test_the_named_networks_are_certified_tightly(named_networks, name, rule, process):
    network = ltrc.read_network(name, weights="random")
    scenario = ltrc.Scenario(network, ltrc.random_profile(network), rule, process=process)
    score, margin = (ltrc.select_seeds(scenario, 10, objective=o, runs=2000) for o in ("score", "margin"))
    assert score.certificate.ratio >= 0.95
    assert margin.certificate.ratio >= 0.90
    assert margin.outcome.mov >= score.outcome.mov - 3 * math.sqrt(2) * score.outcome.margin_se


@pytest.mark.parametrize(("process", "alpha"), [("ldr", 1), ("ltr", 0.3)])
def test_streamed_walks_tighten_a_bound_that_memory_left_loose(process, alpha, monkeypatch):
    """On a torus all voters are alike, so seeds far apart gain the same, and none gain more."""
    cells = np.arange(3600).reshape(60, 60)
    edges = np.concatenate([np.dstack([cells, np.roll(cells, 1, axis)]).reshape(-1, 2) for axis in (0, 1)])
    network = ltrc.Network.from_edges(edges, directed=False)
    profile = ltrc.Profile(network.labels, "AB", np.tile([1, 0], (3600, 1)))
    scenario = ltrc.Scenario(network, profile, alpha=alpha, target="A", process=process)
    best = 3 * ltrc.simulate(scenario, [0], runs=200_000).mov / 2
    streamed = ltrc.select_seeds(scenario, 3, memory=1, runs=1).certificate
    monkeypatch.setattr("ltrc.analysis.walk_selection.streamed_walks", lambda *_: 0)
    held = ltrc.select_seeds(scenario, 3, memory=1, runs=1).certificate
    assert streamed.lower < best < streamed.upper < 0.9 * held.upper
