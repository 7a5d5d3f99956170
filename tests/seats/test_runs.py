"""Seats after a campaign, against plain Python run by run and against exact enumeration."""

import math
import pickle
import random
from collections import Counter
from fractions import Fraction

import numpy as np
import pytest

import ltrc
from ltrc.analysis.engine import Engine
from ltrc.kernels import diffusion
from support.counts import random_seated, tiny_seated
from support.scenarios import random_scenario, scenario_of

WHOLE = 1 << 30


@pytest.mark.parametrize("number", range(84))
def test_every_run_and_step_is_counted_as_plain_python_counts_it(number, monkeypatch):
    monkeypatch.setattr(diffusion, "MOST_CACHED_VOTERS", 100 * (number % 5))
    chance, voters, runs, stepwise = random.Random(number), 18, 8, number % 3 > 0
    seated = random_seated(number, voters, 3 + number % 4, districts=4, most_in_arcs=4)
    election, seeds = seated.election, chance.sample(range(voters), 4)
    units = [[chance.randint(1, WHOLE >> chance.randint(0, 2)) for _ in range(voters)] for _ in range(runs)]
    engine = Engine.start(seated.scenario("ltr"), (), 0, 2, None, None)
    kernel = engine.process.simulator(engine.scenario.network, engine.team())(
        engine.trades.ballots,
        np.array(seeds, np.int32),
        engine.monitored,
        stepwise=stepwise,
        key=0,
        team=engine.team(),
        thresholds=np.array(units, np.uint32) - 1,
        tally=engine.count.tally,
    )
    kernel.run(0, runs)

    sums, changes = np.zeros_like(kernel.seats()), Counter()
    for run, row in enumerate(units):
        for step, count in enumerate(range(1 if stepwise else len(seeds), len(seeds) + 1)):
            moves = election.threshold_run(seeds[:count], [Fraction(unit, WHOLE) for unit in row])[1]
            seats = seated.count(moves)
            sums[step] += list(seats.values())
            assert kernel.held[run, step].tolist() == [seats.pop(election.target), max(seats.values())]
        changes.update(
            name for name in seated.seats if seated.winners(name, moves) != seated.winners(name, {})
        )
    assert kernel.seats().tolist() == sums.tolist()
    assert kernel.districts()[2].tolist() == [changes[name] for name in seated.seats]


@pytest.mark.parametrize("number", range(56))
def test_expected_seats_agree_with_enumeration(number):
    seated, scenario, exact = tiny_seated(number)
    *seeds, monitored = random.Random(number).sample(range(6), 3)
    runs, target = 20_000, scenario.target
    outcome = ltrc.simulate(scenario, seeds, monitored=[monitored], runs=runs)
    chances, before = exact.chances(tuple(seeds), (monitored,)), seated.count({})

    def agrees(seen, figure):
        mean = sum(figure(seats) * chance for seats, chance in chances)
        error = math.sqrt(sum((figure(seats) - mean) ** 2 * chance for seats, chance in chances) / runs)
        assert seen == pytest.approx(mean, abs=4.5 * error + 1e-9)
        return error

    assert (outcome.seats_before, outcome.win_probability_before) == (before, seated.wins(before))
    for name in before:
        error = agrees(outcome.seats[name], lambda seats, name=name: seats[name])
        assert outcome.seats_se[name] == pytest.approx(error, rel=0.2, abs=2e-4)
        assert sum(district.seats[name] for district in outcome.districts) == pytest.approx(
            outcome.seats[name]
        )
    for held, share in enumerate(outcome.seat_distribution):
        agrees(share, lambda seats, held=held: seats[target] == held)
    assert sum(outcome.seat_distribution) == pytest.approx(1)
    agrees(outcome.win_probability, seated.wins)
    sign = seated.election.direction
    agrees(outcome.backfire_probability, lambda seats: sign * seats[target] < sign * before[target])


@pytest.mark.parametrize("rule", ["plurality", "borda"])
@pytest.mark.parametrize("mode", ["constructive", "destructive"])
def test_the_one_winner_election_reports_the_seats_of_a_single_district(rule, mode):
    plain = random_scenario(40, rule=rule, mode=mode)
    links = plain.network
    network = ltrc.Network(
        links.labels, links.starts, links.sources, links.weights, attributes={"all": [1] * 40}
    )
    single = ltrc.Scenario(network, plain.profile, rule, mode=mode, districts="all", target=plain.target)
    ours, theirs = (ltrc.simulate(one, [7, 20], runs=500) for one in (plain, single))
    for name in ("seats_before", "seats", "seats_se", "seat_distribution", "win_probability", "margin"):
        assert getattr(ours, name) == pytest.approx(getattr(theirs, name))
    assert ours.seats[plain.target] == ours.win_probability


def test_helping_a_candidate_can_cost_it_an_instant_runoff():
    # Two of B's voters turn to A, so B leaves in place of C, and C then beats A.
    orders = ["ABC"] * 8 + ["BCA"] * 5 + ["CAB"] * 6 + ["BAC"] * 2
    scenario = scenario_of([(0, 19), (0, 20)], dict(enumerate(orders)), system="irv")
    outcome = ltrc.simulate(scenario, [0], runs=10)
    assert (outcome.seats_before["A"], outcome.seats["C"], outcome.backfire_probability) == (1, 1, 1)
    assert ltrc.select_seeds(scenario, 1, runs=10).outcome.seats["A"] == 1


def test_a_scenario_and_its_outcome_survive_pickling():
    _, scenario, _ = tiny_seated(6)
    outcome = ltrc.simulate(scenario, [0, 1], runs=50)
    again = ltrc.simulate(pickle.loads(pickle.dumps(scenario)), [0, 1], runs=50)
    assert (again.seats, again.districts) == (outcome.seats, pickle.loads(pickle.dumps(outcome)).districts)
