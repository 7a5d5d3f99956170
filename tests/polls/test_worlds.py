"""Elections over worlds, against enumeration of every profile."""

import math
import pickle
import random
from collections import Counter
from dataclasses import replace
from fractions import Fraction
from functools import cache
from itertools import combinations, permutations, product

import numpy as np
import pytest

import ltrc
from ltrc.kernels.streams import stream_key
from support.counts import ExactSeats, random_seated
from support.elections import Exact, random_election
from support.scenarios import random_network


def plackett_luce(shares):
    """The chance of each ranking. Those without a share come last, in any order."""
    chances = {}
    for order in permutations(shares):
        chance = 1.0
        for place, name in enumerate(order):
            left = sum(shares[other] for other in order[place:])
            chance *= shares[name] / left if left else 1 / (len(order) - place)
        chances[order] = chance
    return {order: chance for order, chance in chances.items() if chance}


def profiles(by_voter):
    for orders in product(*(chances.items() for chances in by_voter)):
        yield dict(enumerate(list(order) for order, _ in orders)), math.prod(chance for _, chance in orders)


def polled(plain, shares, **changes):
    """`shares` is by voter."""
    links = plain.network
    attributes = {**links.attributes, "self": list(links.labels)}
    network = ltrc.Network(links.labels, links.starts, links.sources, links.weights, attributes=attributes)
    profile = ltrc.poll_profile(network, dict(enumerate(shares)), poll_by="self")
    return replace(plain, network=network, profile=profile, **changes)


def random_shares(number, names, voters):
    """The last voters each know two candidates only, which keeps the profiles few."""
    chance = random.Random(number)
    rows = [
        [chance.randint(1, 5) * (voter < 2 or place != voter % 3) for place in range(3)]
        for voter in range(voters)
    ]
    return [
        {name: Fraction(count, sum(row)) * 1.0 for name, count in zip(names, row, strict=True)}
        for row in rows
    ]


@pytest.mark.parametrize("number", range(16))
def test_a_poll_gives_the_mean_over_all_profiles(number):
    process = ("ldr", "ltr")[number // 2 % 2] if number < 12 else "ic"
    election = random_election(number, 4, acyclic=process == "ltr", rates=[0.5, 0.75, 1])
    shares = random_shares(number, election.candidates, 4)
    solvers = [
        (Exact(replace(election, rankings=rankings), process), chance)
        for rankings, chance in profiles(map(plackett_luce, shares))
    ]

    @cache
    def mean(figure, seeds):
        return sum(chance * getattr(exact.expect(seeds), figure) for exact, chance in solvers)

    scenario = polled(election.scenario(process), shares)
    selection = ltrc.select_seeds(scenario, 2, runs=40_000, epsilon=0.02)
    outcome, seeds, helps = selection.outcome, tuple(sorted(selection.seeds)), election.direction > 0
    before = sum(chance * exact.election.margin(exact.before) for exact, chance in solvers)
    margin = before + election.direction * mean("mov", seeds)
    assert outcome.margin == pytest.approx(margin, abs=4 * outcome.margin_se + 1e-9)
    assert outcome.mov == pytest.approx(mean("mov", seeds), abs=4 * outcome.mov_se + 1e-9)
    won, wins = (mean("success", one) if helps else 1 - mean("success", one) for one in ((), seeds))
    assert outcome.win_probability == pytest.approx(wins, abs=4 * outcome.win_probability_se + 1e-9)
    change = outcome.win_probability - outcome.win_probability_before
    assert change == pytest.approx(wins - won, abs=4 * outcome.win_change_se + 1e-9)
    for name, score in scenario.scores_before.items():
        assert score == pytest.approx(sum(chance * exact.before[name] for exact, chance in solvers))
        assert outcome.scores_before[name] == pytest.approx(score, abs=0.08)
    best = max(mean("score_gain", one) for one in combinations(range(4), 2))
    assert (
        selection.certificate.lower - 1e-9
        <= mean("score_gain", seeds)
        <= best
        <= selection.certificate.upper + 1e-9
    )
    assert selection.certificate.ratio > 0.9


@pytest.mark.parametrize("number", range(14))
def test_seats_under_a_poll_are_the_mean_over_all_profiles(number):
    seated = random_seated(number, 4, rates=[0.5, 1])
    seated = replace(seated, marked=dict.fromkeys(range(4), 3))
    shares, target = random_shares(number, seated.election.candidates, 4), seated.election.target
    outcome = ltrc.simulate(polled(seated.scenario("ldr"), shares, worlds=10_000), [0, 3], runs=30_000)
    before, after, wins = Counter(), Counter(), 0
    for rankings, chance in profiles(map(plackett_luce, shares)):
        world = replace(seated, election=replace(seated.election, rankings=rankings))
        before.update({name: chance * held for name, held in world.count({}).items()})
        for seats, share in ExactSeats(world, "ldr").chances((0, 3)):
            after.update({name: chance * share * held for name, held in seats.items()})
            wins += chance * share * world.wins(seats)
    assert (outcome.runs, outcome.worlds) == (30_000, 10_000)
    assert outcome.win_probability == pytest.approx(wins, abs=4 * outcome.win_probability_se + 1e-9)
    for name in after:
        assert outcome.seats[name] == pytest.approx(after[name], abs=4 * outcome.seats_se[name] + 1e-9)
        assert outcome.seats_before[name] == pytest.approx(before[name], abs=0.1)
    for figure in ("seats", "seats_before"):
        total = sum(getattr(district, figure)[target] for district in outcome.districts)
        assert total == pytest.approx(getattr(outcome, figure)[target])


@pytest.mark.parametrize("rule", ["plurality", "borda"])
@pytest.mark.parametrize("mode", ["constructive", "destructive"])
def test_the_certificate_counts_the_echo_on_average(rule, mode):
    network = ltrc.read_network("karate")
    profile = ltrc.poll_profile(network, "A=50,B=30,C=15,D=5", poll_size=20)
    scenario = ltrc.Scenario(network, profile, rule, [0.2, 0.3, 0.1, 0.2], "B", mode)
    selection = ltrc.select_seeds(scenario, 2, runs=100_000, epsilon=0.02)
    gain, bounds = sum(step.gain for step in selection.steps), selection.certificate
    assert bounds.lower <= gain <= bounds.upper and bounds.ratio > 0.9


def lotteries(tmp_path):
    network = ltrc.Network(range(6), [0, 1, 2, 3, 4, 5, 6], [1, 2, 0, 4, 5, 3], attributes={"x": "ABCDAB"})
    (tmp_path / "cast.abif").write_text("5: A>B=C\n3: D>A>C>B\n1: C\n")
    yield ltrc.read_rankings(tmp_path / "cast.abif", network)
    yield ltrc.Profile.from_rankings(network, {v: ["A", {"B", "C"}, "D"][: 1 + v % 3] for v in range(6)})
    yield ltrc.Profile.from_attribute(network, "x")
    for culture in ("impartial", "mallows:0.6", "blocs:0.3"):
        yield ltrc.random_profile(network, 4, culture=culture)
    for size in (None, 1, 7):
        yield ltrc.poll_profile(network, "A=0.6,B=0.3,C=0.1,D=0", poll_size=size)


@pytest.mark.parametrize("voters_per_entry", [0, 1000], ids=["from a menu", "place by place"])
def test_the_exact_chances_of_positions_are_those_of_the_draws(tmp_path, monkeypatch, voters_per_entry):
    monkeypatch.setattr("ltrc.model.lotteries._VOTERS_PER_ENTRY", voters_per_entry)
    draws = 4000
    for profile in lotteries(tmp_path):
        lottery = pickle.loads(pickle.dumps(profile))._lottery
        kernel = lottery.kernel()
        rankings = np.array([kernel.rankings(stream_key(number)) for number in range(draws)])
        assert (np.sort(rankings) == np.arange(4)).all()
        for candidate in range(4):
            exact = lottery.positions(candidate)[lottery.classes]
            assert exact.sum(axis=1) == pytest.approx(1)
            error = np.sqrt(exact * (1 - exact) / draws + 1e-15)
            assert (abs((rankings == candidate).mean(axis=0) - exact) <= 4.7 * error).all(), type(lottery)


@pytest.mark.parametrize("people", [None, 3, 200])
def test_a_polls_size_spreads_the_shares_as_dirichlet_says(people):
    voters, network = 300, random_network()
    scenario = ltrc.Scenario(network, ltrc.poll_profile(network, "A=70,B=30", poll_size=people), target="B")
    outcome = ltrc.simulate(scenario, [], runs=8000)
    variance = voters * 0.21 * (1 + (voters - 1) / (people + 1) if people else 1)
    assert outcome.margin_sd == pytest.approx(2 * math.sqrt(variance), rel=0.04)
    assert (outcome.mov, outcome.win_change_se < 1e-4, outcome.ballots_share) == (0, True, 1)


def test_dealt_ballots_keep_their_count_in_every_world(tmp_path):
    (tmp_path / "cast.abif").write_text("13: A>B\n9: B\n7: C>D>B\n5: D>C\n")
    network = ltrc.read_network("karate")
    profile = ltrc.read_rankings(tmp_path / "cast.abif", network)
    fixed = ltrc.Scenario(network, profile, system="stv", seats=2, goal=1)
    outcome = ltrc.simulate(replace(fixed, worlds=50), [0], runs=100)
    assert (outcome.scores_before, outcome.seats_before) == (fixed.scores_before, fixed.seats_before)


@pytest.mark.parametrize("worlds", [3, 10, 40])
def test_intervals_cover_the_truth_about_19_times_in_20(worlds):
    network = random_network(60)
    profile = ltrc.poll_profile(network, "A=45,B=35,C=20", poll_size=100)
    scenario = ltrc.Scenario(network, profile, system="dhondt", seats=9, target="B")
    truth, covered = ltrc.simulate(scenario, [0], runs=200_000), Counter()
    few = replace(scenario, worlds=worlds)
    for rng in range(300):
        outcome = ltrc.simulate(few, [0], runs=10 * worlds, rng=rng + 1, threads=1)
        covered["margin"] += abs(outcome.margin - truth.margin) <= 1.96 * outcome.margin_se
        covered["seats"] += abs(outcome.seats["B"] - truth.seats["B"]) <= 1.96 * outcome.seats_se["B"]
        covered["victory"] += (
            abs(outcome.win_probability - truth.win_probability) <= 1.96 * outcome.win_probability_se
        )
    assert 274 <= covered["margin"] <= 295 and min(covered.values()) >= 274, covered
    assert worlds < 10 or max(covered.values()) <= 297, covered


def test_the_spread_is_parted_alike_with_a_world_for_each_run_and_for_many():
    network = random_network()
    scenario = ltrc.Scenario(network, ltrc.poll_profile(network, "A=45,B=40,C=15"))
    each, many = (ltrc.simulate(replace(scenario, worlds=worlds), [0, 1, 2]) for worlds in (None, 1000))
    by_world = many.margins.reshape(1000, 10)
    assert 1 - many.ballots_share == pytest.approx(
        by_world.var(axis=1, ddof=1).mean() / many.margin_sd**2, rel=0.02
    )
    assert 0.2 < each.ballots_share == pytest.approx(many.ballots_share, abs=0.08)


@pytest.mark.parametrize("options", [{"alpha": 0.3}, {"worlds": 7, "system": "irv", "districts": "club"}])
def test_threads_change_nothing(options):
    network = ltrc.read_network("karate")
    scenario = ltrc.Scenario(network, ltrc.poll_profile(network, "A=40,B=35,C=25", poll_size=50), **options)
    one, many = (
        ltrc.select_seeds(scenario, 3, runs=700, epsilon=0.05, threads=threads) for threads in (1, 5)
    )
    assert one == many and one.outcome.seats_se == many.outcome.seats_se
    assert one.outcome == ltrc.simulate(scenario, one.seeds, runs=700)
    assert one.steps[-1].margin_se == pytest.approx(one.outcome.margin_se)


def test_the_audit_needs_no_seeds_only_where_the_chance_is_already_high_enough():
    network = random_network(100)
    scenario = ltrc.Scenario(network, ltrc.poll_profile(network, "A=52,B=48"), target="B")
    before = sum(math.comb(100, k) * 0.48**k * 0.52 ** (100 - k) for k in range(51, 101))
    low, high = (ltrc.audit(scenario, probability=wanted, epsilon=0.05) for wanted in (0.25, 0.9))
    assert low.budget == 0 and 0.25 <= low.confirmed_probability <= before
    assert high.budget > 0 and high.safe_budget is None
    assert high.curve[0].success_probability == pytest.approx(before, abs=0.02)
    assert ltrc.simulate(scenario, high.seeds, rng=9).win_probability > 0.89
    few = ltrc.audit(replace(scenario, worlds=20), probability=0.9, epsilon=0.05)
    assert few.outcome.worlds == 20 and few.success_probability >= 0.9
    assert ltrc.simulate(scenario, few.seeds, rng=9).win_probability > 0.89
