"""Guarantees under `ltr` on networks with cycles, where influence comes back to a voter."""

import json
import math
import re
from dataclasses import replace
from functools import cache
from itertools import combinations, count, islice
from pathlib import Path

import numpy as np
import pytest
from scipy import stats

import ltrc
from ltrc.analysis.certificates.safe_budget import safe_budget
from ltrc.analysis.engine import Engine
from ltrc.analysis.request import Request
from ltrc.analysis.walks import sampler as sampling
from ltrc.analysis.walks.coverage import WalkCoverage
from ltrc.reports.campaigns import comparison_report, selection_report
from ltrc.reports.resilience import audit_report
from support.commands import document_of, run
from support.elections import Exact, echoing_election
from support.scenarios import scenario_of

ELECTIONS, CLOSE_ELECTIONS = 300, 100
SAMPLES = Path(__file__).parents[1] / "samples"


@cache
def solved(number):
    election = echoing_election(number)
    return election.scenario("ltr"), Exact(election, "ltr")


def allowed(elections):
    return stats.binom.ppf(0.999, elections, 0.01)


def wrong_certificates(elections, **options):
    """Modes, objectives, budgets and the lists of voters all take turns."""
    wrong = 0
    for number in range(elections):
        scenario, exact = solved(number)
        objective, budget = ("score", "margin")[number // 2 % 2], 1 + number // 4 % 2
        pinned, excluded, monitored = ((n,) * (number % 7 == n) for n in (1, 2, 3))
        lists = {"pinned": pinned, "excluded": excluded, "monitored": monitored}
        selection = ltrc.select_seeds(
            scenario,
            budget,
            objective=objective,
            epsilon=0.05,
            runs=1,
            rng=number,
            threads=1,
            **lists,
            **options,
        )
        figure = "score_gain" if objective == "score" else "mov" if number % 2 == 0 else "lead_gain"
        free = set(range(5)).difference(pinned, excluded, monitored)
        campaigns = (pinned + seeds for seeds in combinations(free, budget - len(pinned)))
        gained, *all_gains = (
            getattr(exact.expect(seeds, monitored), figure) for seeds in (selection.seeds, *campaigns)
        )
        certificate = selection.certificate
        assert not certificate.omits_echo
        wrong += certificate.lower > gained + 1e-7 or certificate.upper < max(all_gains) - 1e-7
    return wrong


@cache
def barely_flipped(number):
    """A close election, with alpha lowered until one seed only just flips the expected lead; or None."""
    close = (echoing_election(number + 1000 * attempt, 4) for attempt in range(100))
    election = next(e for e in close if 0 < -e.direction * e.margin(e.tally({})) <= e.scores[0] - e.scores[2])
    gap, alpha, found = abs(election.margin(election.tally({}))), 1, None
    for step in (0.5, 0.25, 0.125, 0.0625, 0):
        exact = Exact(replace(election, alpha=[alpha] * 3), "ltr")
        if exact.best("lead_gain", 1) > gap + 1e-6:
            found, alpha = exact.election.scenario("ltr"), alpha - step
        elif found is None:
            return None
        else:
            alpha += step
    return found


def wrong_safe_budgets(elections):
    scenarios = islice(filter(None, map(barely_flipped, count())), elections)
    engines = (Engine.start(scenario, (), rng, 1, None, None) for rng, scenario in enumerate(scenarios))
    return sum(safe_budget(engine, Request(4, "margin", 0.05), 1) > 0 for engine in engines)


def test_bounds_enclose_the_truth_as_often_as_their_confidence_says():
    assert wrong_certificates(ELECTIONS) <= allowed(ELECTIONS)


def test_safe_budgets_are_too_high_no_more_often_than_their_confidence_says():
    assert wrong_safe_budgets(CLOSE_ELECTIONS) <= allowed(CLOSE_ELECTIONS)


def test_both_tests_fail_if_the_echo_is_dropped(monkeypatch):
    monkeypatch.setattr(sampling, "echoing_voters", lambda engine: None)
    assert wrong_certificates(60) > allowed(ELECTIONS)
    assert wrong_safe_budgets(CLOSE_ELECTIONS) > allowed(CLOSE_ELECTIONS)


def test_bounds_hold_when_no_fan_can_be_finished(monkeypatch):
    monkeypatch.setattr(sampling, "_FEWEST_FANS", 1 << 40)
    assert wrong_certificates(40) <= allowed(40)
    selection = ltrc.select_seeds(spider(0.25), 1, runs=1)
    assert selection.certificate.ratio < 0.5
    assert "too large to count" in selection.notices[0]


@pytest.mark.parametrize("number", range(12))
def test_no_seeds_beat_the_dual_on_its_own_sample(number):
    engine = Engine.start(echoing_election(number, 7).scenario("ltr"), (), 0, 1, None, None)
    sampler, mixture = sampling.Sampler(engine, 64), np.array([0.2, 0.3, 0.5]) if number % 2 else None
    if not sampler.potential:
        assert ltrc.simulate(engine.scenario, range(7), runs=100).mov == 0
        return

    def covered(*pinned):
        sample = WalkCoverage(sampler, Request(2, pinned=np.array(pinned, np.int32)), 500, "test")
        return sample, sample.greedy(2, mixture)

    best = max(covered(*pair)[1].total for pair in combinations(range(7), 2))
    sample, cover = covered()
    assert 0.75 * best <= cover.total <= best
    assert best <= sample.tight_bound(cover, 2, mixture, 0) + 1e-6 <= 1.1 * best


@pytest.mark.parametrize("mixture", [None, np.array([0.1, 0.2, 0.3, 0.4])])
def test_a_small_core_of_voters_misses_no_fan(mixture):
    network = ltrc.read_network("karate", weights="random")
    scenario = ltrc.Scenario(network, ltrc.random_profile(network, 4), "borda", 0.3)
    sampler = sampling.Sampler(Engine.start(scenario, (), 0, 1, None, None), 64)
    narrow, wide = (
        WalkCoverage(sampler, Request(1), 3000, "test", core=n).greedy(12, mixture) for n in (1, 34)
    )
    assert (narrow.seeds.tolist(), narrow.gains.tolist()) == (wide.seeds.tolist(), wide.gains.tolist())


def spider(alpha, hubs=5):
    """Each hub hears a quarter from the centre and the rest from leaves that only repeat it."""
    links = [("p", "q"), *(("c", f"h{n}") for n in range(hubs))]
    links += [(f"h{n}", f"l{n}_{leaf}") for n in range(hubs) for leaf in range(3)]
    rankings = {voter: "BCDEA" if voter[0] == "h" else "ABCDE" for link in links for voter in link}
    return scenario_of([*links, *((v, u) for u, v in links)], rankings | {"q": "BACDE"}, alpha=alpha)


def test_the_seed_that_gains_through_the_echo_is_found_and_bounded():
    # A hub turns active with chance 1/4, then hears everyone, and needs a threshold below alpha / 4.
    for alpha, gain in ((0.25, 5 / 16), (1, 5 / 4)):
        selection = ltrc.select_seeds(spider(alpha), 1, runs=1)
        assert selection.seeds == ("c",)
        assert 0.97 * gain < selection.certificate.lower <= gain <= selection.certificate.upper


def test_a_defence_faces_a_campaign_that_uses_the_echo():
    defense = ltrc.defend(spider(1), 1, 1, epsilon=0.05, runs=500)
    assert (defense.undefended.seeds, defense.monitors) == (("c",), ("c",))


@pytest.mark.parametrize("memory", [1, 4])
def test_fans_that_overflow_the_memory_loosen_the_bounds_alike_on_any_threads(memory):
    clique = [(u, v) for u in range(40) for v in range(40) if u != v]
    scenario = scenario_of(clique, dict.fromkeys(range(40), "BA"), alpha=0.5)
    alone, shared = (ltrc.select_seeds(scenario, 2, memory=memory, runs=4000, threads=n) for n in (1, 3))
    assert alone == shared
    gain, error = alone.outcome.mov / 2, 2 * alone.outcome.margin_se
    assert alone.certificate.lower - error < gain < alone.certificate.upper + error
    assert "raise `memory`" in alone.notices[0]


@pytest.mark.parametrize("alpha", [0.2, 1])
@pytest.mark.parametrize("name", ["karate", "facebook", "irvine", "netscience", "polblogs"])
def test_simulated_gains_on_real_networks_lie_within_tight_bounds(request, name, alpha):
    if name != "karate":
        request.getfixturevalue("named_networks")
    network = ltrc.read_network(name)
    scenario = ltrc.Scenario(network, ltrc.random_profile(network), alpha=alpha)
    selection = ltrc.select_seeds(scenario, 10, runs=2000)
    outcome, certificate = selection.outcome, selection.certificate
    gain = outcome.scores[scenario.target] - outcome.scores_before[scenario.target]
    assert certificate.lower - 3 * outcome.margin_se <= gain <= certificate.upper + 3 * outcome.margin_se
    assert certificate.ratio >= 0.94


def files_of(election, folder):
    (folder / "ties.txt").write_text("".join(f"{u} {v} {weight}\n" for u, v, weight in election.edges))
    ballots = "".join(f"{voter},{'>'.join(order)}\n" for voter, order in election.rankings.items())
    (folder / "ballots.csv").write_text(f"voter,ranking\n{ballots}")
    rule, alpha = (",".join(map(str, numbers)) for numbers in (election.scores, election.alpha))
    return (
        f"{folder}/ties.txt --rankings {folder}/ballots.csv --weights file --rule {rule} --alpha {alpha} "
        f"--target {election.target} --mode {election.mode} --epsilon 0.05"
    )


@pytest.mark.parametrize("number", range(8))
def test_the_printed_certificate_is_true_as_it_is_worded(capsys, tmp_path, number):
    exact = solved(number)[1]
    objective = ("score", "margin")[number // 2 % 2]
    line = f"select {files_of(exact.election, tmp_path)} --budget 1 --objective {objective} --exclude 1"
    document = document_of(capsys, line)
    share, words, lower, upper = re.search(
        r"at least (\S+)% of the best possible (.+) with this budget and these excluded voters, at 99% "
        r"confidence: these seeds gain at least (\S+), and none more than (\S+)\.$",
        " ".join(selection_report(document).split()),
    ).groups()
    figure = {"score gain": "score_gain", "margin gain": "mov", "fall in expected lead": "lead_gain"}[words]
    gained = getattr(exact.expect(tuple(map(int, document["seeds"]))), figure)
    best = max(getattr(exact.expect((seed,)), figure) for seed in (0, 2, 3, 4))
    assert float(lower) <= document["certificate"]["lower"] <= gained + 1e-9
    assert float(upper) >= document["certificate"]["upper"] >= best - 1e-9
    assert gained + 1e-9 >= float(share) / 100 * best


@pytest.mark.parametrize("number", [n for n in range(24) if not solved(n)[1].expect(()).success])
def test_the_printed_audit_is_true_as_it_is_worded(capsys, tmp_path, number):
    exact = solved(number)[1]
    line = f"audit {files_of(exact.election, tmp_path)} --rules none --probability 0.1 --runs 2000"
    report = " ".join(run(capsys, line)[1].split())
    safe = re.search(r"Safe budget (\d+): no campaign of that size flips the expected lead", report)
    assert int(safe[1]) <= exact.safe_budget()
    assert "echo" not in report
    if confirmed := re.search(r"Seeds ([\d, ]+) Confirmed the chance is at least (\S+)%", report):
        truth = exact.expect(tuple(map(int, confirmed[1].split(","))))
        assert 10 <= float(confirmed[2]) <= 100 * truth.success
        before, margin, error = map(float, re.search(r"from (\S+) to (\S+) \+/- (\S+)\.", report).groups())
        assert math.isclose(abs(margin - before), truth.mov, abs_tol=5 * error + 1e-9)
    else:
        assert exact.best("success", 5) < 0.12


def test_results_of_the_first_release_keep_their_warning():
    select, audit = (
        json.loads((SAMPLES / f"format-1/{name}.json").read_text()) for name in ("select", "audit")
    )
    assert "The bounds omit the echo" in " ".join(selection_report(select).split())
    compared = comparison_report(json.loads((SAMPLES / "format-1/compare.json").read_text()))
    assert "at 99% confidence. The bounds omit the echo" in " ".join(compared.split())
    report = " ".join(audit_report(audit).split())
    assert "The bound omits the echo" in report
    assert "Confirmed" not in report
