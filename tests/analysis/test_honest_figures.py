"""Errors and confirmations claim no more than is known."""

from functools import cache
from itertools import count, islice

import numpy as np
import pytest
from scipy import stats

import ltrc
from ltrc.analysis.confidence import lower_chance
from ltrc.reports.layout import rounded, with_error
from support.commands import run
from support.scenarios import scenario_of

FOLLOWERS = 4000


@cache
def two_hubs(chance, process="ltr"):
    """Voter 0 sways hub 1 for sure, and hub 2 with `chance`. Returns the scenario, and the mov of seed 0."""
    followers = np.arange(3, 3 + 2 * FOLLOWERS)
    edges = [(0, 1, 1), (0, 2, chance)]
    edges += [(1, v, 0.99) if v % 2 else (2, v, 1) for v in followers.tolist()]
    rankings = dict.fromkeys(range(3), "AB") | dict.fromkeys(followers.tolist(), "BA")
    return scenario_of(edges, rankings, process=process), 2 * FOLLOWERS * (0.99 + chance)


@pytest.fixture
def slow_runs(monkeypatch):
    monkeypatch.setattr("ltrc.analysis.series._LONG_WORK", 100_000)


@pytest.mark.parametrize(("chance", "process"), [(0.005, "ltr"), (0.001, "ldr"), (0.997, "ltr")])
def test_a_rare_cascade_lies_within_the_error_of_default_runs(slow_runs, chance, process):
    scenario, truth = two_hubs(chance, process)
    outcomes = [ltrc.simulate(scenario, [0], rng=rng, threads=1) for rng in range(8)]
    assert max(abs(outcome.mov - truth) / outcome.margin_se for outcome in outcomes) < 3.5
    assert all(outcome.runs < 10_000 and outcome.margin_se <= 0.005 * outcome.mov for outcome in outcomes)
    unchecked = [ltrc.simulate(scenario, [0], runs=100, rng=rng) for rng in range(8)]
    assert max(abs(outcome.mov - truth) / outcome.margin_se for outcome in unchecked) > 5


def test_campaigns_that_share_the_number_of_runs_are_checked_too(slow_runs):
    scenario, truth = two_hubs(0.005)
    for rng in range(2):
        comparison = ltrc.compare_methods(
            scenario, 1, methods=["degree", "walks"], excluded=[2], epsilon=0.002, certify=False, rng=rng
        )
        by_seed = {one.selection.seeds: one for one in comparison.contenders}
        outcome = by_seed[(0,)].selection.outcome
        assert abs(outcome.mov - truth) < 3.5 * outcome.margin_se
        assert by_seed[(0,)].selection.steps[0].margin_se == outcome.margin_se
        behind = max(comparison.contenders, key=lambda one: one.behind_se)
        assert abs(behind.behind - 2 * FOLLOWERS * 0.005) < 3.5 * behind.behind_se


def one_chance(chance):
    """Seed 0 flips the election with this chance, and no more seeds do better."""
    return scenario_of([(0, 1, chance)], {0: "AB", 1: "BA", 2: "BA"})


def test_a_budget_just_below_the_probability_is_not_confirmed():
    scenario = one_chance(0.497)
    lucky = (rng for rng in count() if ltrc.simulate(scenario, [0], rng=rng).win_probability >= 0.5)
    for rng in islice(lucky, 3):
        assert ltrc.audit(scenario, epsilon=0.1, rng=rng, threads=1).budget is None


@pytest.mark.parametrize("runs", [None, 20_000])
def test_a_close_budget_is_confirmed_by_more_runs(runs):
    report = ltrc.audit(one_chance(0.508), runs=runs)
    assert (report.budget, report.close_budget) == (1, None)
    assert 0.5 <= report.confirmed_probability <= 0.508
    assert report.outcome.runs == runs if runs else report.outcome.runs > 10_000
    assert report.curve[1].success_probability == report.success_probability >= 0.5


def test_what_stays_too_close_to_call_is_said_and_the_next_budget_is_confirmed(capsys, tmp_path):
    (tmp_path / "ties.txt").write_text("0 1 0.5\n2 3 0.5\n")
    (tmp_path / "ballots.csv").write_text("voter,ranking\n0,A>B\n1,B>A\n2,A>B\n3,B>A\n4,B>A\n")
    line = f"audit {tmp_path}/ties.txt --rankings {tmp_path}/ballots.csv --target A"
    report = " ".join(run(capsys, line)[1].split())
    assert "Budget with 2 seeds" in report
    assert "Confirmed the chance is at least 74." in report
    assert "1 seed may be enough, but that is too close to call." in report
    assert "none confirmed up to 1." in run(capsys, f"{line} --max-budget 1")[1]


def test_a_probability_of_one_is_confirmed_as_nearly_certain_and_says_so():
    report = ltrc.audit(one_chance(1), probability=1, runs=10)
    assert (report.budget, report.outcome.runs) == (1, 10)
    assert 0.999 <= report.confirmed_probability < 1
    assert "99.9%" in report.notices[0]
    assert ltrc.audit(one_chance(0.995), probability=1, runs=10).budget is None


@pytest.mark.parametrize(("successes", "runs"), [(1, 1), (3, 10), (60, 100), (5100, 10_000), (640, 640)])
def test_the_bound_on_a_chance_is_just_below_the_exact_one(successes, runs):
    exact = stats.beta.ppf(0.001, successes, runs - successes + 1)
    assert 0.995 * exact < lower_chance(successes, runs, 0.001) <= exact * (1 + 1e-9)


def test_printed_bounds_are_rounded_to_their_safe_side():
    assert [rounded(1234.56, 1, up) for up in (False, True)] == ["1,234.5", "1,234.6"]
    assert [rounded(0.3, 3, up) for up in (False, True)] == ["0.300", "0.300"]


def test_only_an_exact_figure_is_printed_without_error():
    assert [with_error(5, error, 1) for error in (0.004, 1e-15)] == ["+5.0 +/- 0.1", "+5.0 +/- 0.0"]
