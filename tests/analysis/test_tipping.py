from dataclasses import replace
from itertools import combinations

import pytest
from scipy import stats

import ltrc
from ltrc.analysis.resilience.tipping import ALPHAS
from ltrc.model.choices import MODES, SYSTEMS
from support.app import in_event_loop, using
from support.commands import document_of, run
from support.elections import Exact, random_election
from support.scenarios import random_scenario, scenario_of, stars

QUICK = {"rules": [], "max_budget": 0, "epsilon": 0.1, "threads": 1}
pytestmark = pytest.mark.usefixtures("short_searches")


def fan(followers, **options):
    """A hub for A whose followers are for B. Seeded, it moves each of them with the chance alpha."""
    return scenario_of(*stars(hub=["BA"] * followers), **options)


@pytest.mark.parametrize("probability", [0.2, 0.9])
@pytest.mark.parametrize("mode", MODES)
def test_a_star_tips_where_the_binomial_says(probability, mode):
    # Of 41 voters, A has 1 and needs 21.
    scenario = fan(40, mode=mode, target="A" if mode == "constructive" else "B")
    report = ltrc.audit(scenario, tipping_alpha=1, probability=probability, runs=2000, **QUICK)
    least = next(alpha for alpha in ALPHAS if stats.binom.sf(19, 40, alpha) >= probability)
    assert least <= report.tipping_alpha <= least + 0.0101
    assert report.tipping.seeds == ("hub",)
    truth = stats.binom.sf(19, 40, report.tipping_alpha)
    assert probability <= report.tipping.confirmed_probability <= truth
    for point in report.tipping.curve:
        assert point.success_probability == pytest.approx(stats.binom.sf(19, 40, point.alpha), abs=0.045)


def test_tiny_elections_tip_where_enumeration_of_all_seeds_says():
    found = 0
    for number in range(24):
        election, process = random_election(number, 5, rates=[1]), ("ldr", "ltr")[number // 2 % 2]
        report = ltrc.audit(election.scenario(process), tipping_alpha=2, runs=3000, rng=number, **QUICK)

        def exact(alpha, election=election, process=process):
            return Exact(replace(election, alpha=[alpha] * len(election.alpha)), process)

        def best(alpha, election=election):
            solver = exact(alpha)
            return max(solver.expect(pair).success for pair in combinations(election.rankings, 2))

        if (alpha := report.tipping_alpha) is None:
            assert best(1) < 0.52
        elif alpha == 0:
            assert exact(1).expect(()).success == 1
        else:
            found += 1
            assert exact(alpha).expect(report.tipping.seeds).success >= 0.5
            assert best(0.9 * alpha) < 0.52
    assert found >= 5


def test_the_seeds_are_those_for_the_tipping_alpha_and_not_for_alpha_1():
    # A has 100, B 120 and C 104. Ann's 40 followers are for B, so 11 of them flip it, at about 0.26.
    # Bo's 60 are for C, so it takes 21, at about 0.34. Yet at alpha 1 bo leaves A 40 ahead, and ann only 36.
    edges, rankings = stars(ann=["BAC"] * 40, bo=["CAB"] * 60)
    for order, more in (("ABC", 98), ("BAC", 80), ("CAB", 44)):
        rankings |= {f"{order}{n}": order for n in range(more)}
    scenario = scenario_of(edges, rankings)
    assert ltrc.select_seeds(scenario, 1, objective="margin", runs=1).seeds == ("bo",)
    report = ltrc.audit(scenario, tipping_alpha=1, runs=1000, **QUICK)
    assert report.tipping.seeds == ("ann",)
    assert report.tipping_alpha == next(alpha for alpha in ALPHAS if stats.binom.sf(10, 40, alpha) >= 0.5)


@pytest.mark.parametrize("mode", MODES)
@pytest.mark.parametrize("system", SYSTEMS)
def test_each_point_is_what_simulate_gives_under_every_system(system, mode):
    seats = {"winner": 1, "runoff": 1, "irv": 1, "stv": 2}.get(system, 5)
    scenario = random_scenario(40, 3, system=system, mode=mode, seats=seats)
    report = ltrc.audit(scenario, tipping_alpha=12, runs=200, **QUICK)
    if report.tipping_alpha == 0:
        scenario = replace(scenario, goal=max(1, scenario.seats_before[scenario.target]))
        report = ltrc.audit(scenario, tipping_alpha=12, runs=200, **QUICK)
    assert 0 < len(report.tipping.seeds) <= 12
    for point in report.tipping.curve:
        outcome = ltrc.simulate(replace(scenario, alpha=point.alpha), report.tipping.seeds, runs=200)
        success = outcome.win_probability if mode == "constructive" else 1 - outcome.win_probability
        assert (point.margin, point.seats) == (outcome.margin, outcome.seats[scenario.target])
        assert point.success_probability == pytest.approx(success)
        assert point.alpha != report.tipping_alpha or success >= 0.5


def test_rates_by_position_keep_their_proportions():
    whole, half = (
        ltrc.audit(fan(40, alpha=alpha), tipping_alpha=1, probability=0.2, runs=2000, **QUICK)
        for alpha in (0, "0.4,0.2")
    )
    assert (whole.tipping.shape, half.tipping.shape) == ((), (1, 0.5))
    assert half.tipping_alpha == pytest.approx(2 * whole.tipping_alpha, abs=0.021)


def test_the_rest_of_the_audit_stays_and_threads_and_monitors_are_respected():
    scenario, options = random_scenario(), {"rules": [], "epsilon": 0.1, "runs": 200, "monitored": [0, 1]}
    alone, many = (ltrc.audit(scenario, tipping_alpha=5, threads=n, **options) for n in (1, 7))
    assert alone == many
    assert not {0, 1} & set(alone.tipping.seeds)
    assert replace(alone, tipping=None, tipping_alpha=None) == ltrc.audit(scenario, **options)
    everyone = ltrc.audit(fan(3), tipping_alpha=9, monitored=fan(3).network.labels, runs=20, **QUICK)
    assert (everyone.tipping_alpha, everyone.tipping.seeds) == (None, ())
    with pytest.raises(ltrc.InputError, match="tipping_alpha"):
        ltrc.audit(scenario, tipping_alpha=0.5)


def test_the_command_line_says_what_it_found(capsys):
    line = "audit karate --candidates 2 --rules none --runs 300 --epsilon 0.1"
    assert "Tipping" not in run(capsys, line)[1]
    alpha = document_of(capsys, f"{line} --tipping-alpha 3")["tipping_alpha"]
    assert f"Least alpha found for 3 seeds: {alpha:g}," in run(capsys, f"{line} --tipping-alpha 3")[1]
    hopeless = f"{line} --culture mallows:0.01 --probability 0.9 --tipping-alpha 1"
    assert "Even alpha 1 is not enough for 1 seed" in run(capsys, hopeless)[1]
    assert "Any alpha will do" in run(capsys, f"{hopeless} --target A")[1]


@in_event_loop
async def test_the_app_draws_the_curve():
    async with using("karate", "--candidates", "2", "--runs", "300") as user:
        await user.fill("tipping_alpha", "3")
        user.app.action_page("audit")
        await user.press("r")
        alpha = user.app.session.runs[0].document["tipping_alpha"]
        assert f"Least alpha found for 3 seeds: {alpha:g}," in user.words
        assert "By alpha, with 3 seeds" in user.words
