"""The kernels of the independent cascade, against plain Python and the binomial distribution."""

import random
import threading
from itertools import pairwise

import numpy as np
import pytest
from scipy import stats

import ltrc
from ltrc.analysis.engine import NOBODY, Engine
from ltrc.analysis.walks.sampler import Sampler
from ltrc.kernels import diffusion
from ltrc.kernels.contest import Contest
from ltrc.kernels.team import INSTRUCTION_SETS, Team, instruction_set
from ltrc.model.processes import BY_NAME
from support.scenarios import random_network, random_scenario

SCHEMES = ["in-degree", "random", "constant:0.02", "constant:0.3"]


def spreading(network):
    """Everyone who is reached gives the target a point."""
    rankings = np.tile(np.array([1, 0], np.uint16), (network.voters, 1))
    return ltrc.Scenario(network, ltrc.Profile(network.labels, "AB", rankings), target="A", process="ic")


def sets_from(network, roots, count, threads=2, memory=1 << 40, monitored=NOBODY, seeds=None, poll=None):
    team, weights = Team(threads, poll), np.bincount(roots, minlength=network.voters).astype(float)
    sample = BY_NAME["ic"].sampler(network, team)
    options = {"monitored": monitored, "seeds": seeds, "paths": seeds is None, "echoing": None}
    return sample(weights.cumsum(), count, 7, memory, team, **options)


def fit(counts, expected):
    """The p-value of counts whose rare cells are pooled."""
    rare = expected < 10
    counts, expected = (np.append(one[~rare], one[rare].sum()) for one in (counts, expected))
    return stats.chi2.sf(((counts - expected) ** 2 / np.maximum(expected, 1)).sum(), len(counts) - 1 + 1e-9)


STARS = {
    "few": [0.5, 0.1, 1, 0, 0.9],
    "flipped": np.linspace(0, 1, 75),
    "one constant, flipped": [0.4] * 67,
    "one constant, skipped": [0.01] * 300,
    "a tiny constant": [2e-5] * 3000,
    "thinned": np.linspace(0, 0.03, 200),
    "equal shares": [1 / 400] * 400,
    "two equal shares": [0.5, 0.5],
    "three equal shares": [1 / 3] * 3,
}


@pytest.mark.parametrize("outwards", [True, False])
@pytest.mark.parametrize("name", STARS)
def test_each_arc_of_a_star_is_live_on_its_own(name, outwards):
    chances, runs = np.array(STARS[name]), 40_000
    edges = [(0, n, p) if outwards else (n, 0, p) for n, p in enumerate(chances.tolist(), 1)]
    network = ltrc.Network.from_edges(edges, "probability", labels=range(len(edges) + 1))
    if outwards:
        outcome = ltrc.simulate(spreading(network), [0], runs=runs)
        live, sizes = np.round(runs * outcome.reached.array[1:]), (outcome.margins + network.voters) // 2 - 1
    else:
        pool = sets_from(network, [0], runs)
        live, sizes = pool.visits(Team(1))[1:], np.diff(pool.arrays(Team(1))[1]) - 1
    tails = np.minimum(stats.binom.cdf(live, runs, chances), stats.binom.sf(live - 1, runs, chances))
    assert tails.min() > 1e-4 / len(chances)
    expected = np.ones(1)
    for chance in chances:
        expected = np.convolve(expected, [1 - chance, chance])
    assert fit(np.bincount(sizes.astype(int), minlength=len(expected)), runs * expected) > 1e-4


@pytest.mark.parametrize("weights", SCHEMES)
def test_sets_and_runs_agree_on_the_gain(weights):
    scenario = random_scenario(2000, weights=weights, rule="borda", alpha=[1, 0.5, 0.8, 0.3], process="ic")
    outcome = ltrc.simulate(scenario, [0, 1, 40], monitored=[2, 3], runs=2000)
    sampler = Sampler(Engine.start(scenario, [2, 3], 0, 2, None, None), 64)
    hits = sampler.gain(np.array([0, 1, 40], np.int32), 40_000).walks
    gain = outcome.scores[scenario.target] - outcome.scores_before[scenario.target]
    error = np.hypot(outcome.margin_se, sampler.potential * np.sqrt(hits) / 40_000)
    assert sampler.potential * hits / 40_000 == pytest.approx(gain, abs=4.5 * error)


@pytest.mark.parametrize(("voters", "weights"), [(300, "constant:0.3"), (40_000, "in-degree")])
def test_sets_do_not_depend_on_their_batches_and_hit_the_seeds_that_they_hold(voters, weights):
    """The larger network keeps its visits in a hash table, but for the small batches of many threads."""
    network, seeds = random_network(voters, weights=weights), np.array([0, 5, 9], np.int32)
    roots, watched = np.arange(10, voters), np.array([1, 2], np.int32)
    pools = [sets_from(network, roots, 6000, threads, monitored=watched) for threads in (1, 64)]
    alone, together = ([part.tolist() for part in pool.arrays(Team(1))] for pool in pools)
    assert (alone, pools[0].steps) == (together, pools[1].steps)
    sets = [alone[2][a:b] for a, b in pairwise(alone[1])]
    assert [one[0] for one in sets] == alone[0]
    assert all(len(set(one) - {1, 2}) == len(one) for one in sets)
    hits = [sets_from(network, roots, 6000, threads, monitored=watched, seeds=seeds) for threads in (1, 64)]
    assert hits[0].arrays(Team(1))[0].tolist() == [one[0] for one in sets if {0, 5, 9} & set(one)]
    assert hits[0].steps == hits[1].steps < pools[0].steps


def test_huge_sets_after_many_tiny_ones_are_whole_and_keep_to_the_memory():
    size = 20_000
    tree = [(voter, (voter - 1) // 8) for voter in range(1, size)]
    network = ltrc.Network.from_edges([*tree, (0, size)], "constant:1", labels=range(size + 1))
    roots = [size - 1] * 19 + [size]
    lengths = np.diff(sets_from(network, roots, 2000, threads=1).arrays(Team(1))[1])
    assert lengths.tolist() == [1] * 1900 + [size + 1] * 100
    assert sets_from(network, roots, 2000, memory=1 << 20) is None


def test_huge_sets_loosen_the_certificate_with_a_notice_and_can_be_cancelled():
    scenario = random_scenario(20_000, weights="constant:0.6", process="ic")
    selection = ltrc.select_seeds(scenario, 3, memory=4, runs=50)
    gain = selection.outcome.scores[scenario.target] - selection.outcome.scores_before[scenario.target]
    assert 0 < selection.certificate.lower < gain < selection.certificate.upper
    assert any("memory limit of 4 MB" in notice for notice in selection.notices)
    cancel = threading.Event()
    with pytest.raises(ltrc.Cancelled):
        ltrc.select_seeds(scenario, 3, cancel=cancel, progress=lambda event: event.done and cancel.set())


@pytest.mark.parametrize("cached", [0, 1 << 17])
@pytest.mark.parametrize("weights", SCHEMES)
def test_each_run_grows_with_the_seeds_in_any_order(weights, cached, monkeypatch):
    monkeypatch.setattr(diffusion, "MOST_CACHED_VOTERS", cached)
    scenario, seeds = random_scenario(2000, weights=weights, rule="borda", process="ic"), [700, 0, 3, 1]
    engine = Engine.start(scenario, [2], 0, 2, None, None)

    def margins(seeds, stepwise):
        make = engine.process.simulator(scenario.network, engine.team())
        arguments = engine.trades.ballots, np.array(seeds, np.int32), engine.monitored
        return make(*arguments, stepwise=stepwise, key=5, team=engine.team()).run(0, 50)[0]

    curve = margins(seeds, True)
    assert (np.diff(curve) >= 0).all()
    assert len(np.unique(curve)) > 10
    for count in range(1, 5):
        assert curve[:, count - 1].tolist() == margins(seeds[:count][::-1], False)[:, 0].tolist()


@pytest.mark.parametrize("weights", SCHEMES)
def test_all_instruction_sets_flip_the_same_coins(weights, monkeypatch):
    selections = {}
    for name in INSTRUCTION_SETS:
        monkeypatch.setenv("LTRC_INSTRUCTIONS", name)
        scenario = random_scenario(weights=weights, process="ic")
        network = scenario.network.with_isolated([])  # The tables are made once for each network.
        scenario = ltrc.Scenario(network, scenario.profile, process="ic")
        selections[instruction_set()] = ltrc.select_seeds(scenario, 3, epsilon=0.1, runs=300)
    if len(selections) == 1:
        pytest.skip("this processor has only one of the instruction sets")
    assert all(selection == selections["baseline"] for selection in selections.values())


@pytest.mark.parametrize("number", range(25))
def test_the_contest_equals_sampling_again_with_the_monitors(number):
    """Its greedy and its savings, against plain greedy on the sets that the same coins then give."""
    chance, team, voters, count = random.Random(number), Team(2), 14, 60
    arcs = {tuple(chance.sample(range(voters), 2)) for _ in range(40)}
    edges = [(u, v, chance.choice([0.2, 0.6, 1])) for u, v in sorted(arcs)]
    network = ltrc.Network.from_edges(edges, "probability", labels=range(voters))
    weights = np.array([chance.randint(1, 1 << 20) for _ in range(count)], np.uint32)

    def sets(monitors):
        pool = sets_from(network, range(voters), count, monitored=np.array(monitors, np.int32))
        roots, starts, members = pool.arrays(team)
        parts = zip(roots, pairwise(starts), strict=True)
        return [set() if root in monitors else set(members[a:b].tolist()) for root, (a, b) in parts]

    def covered(sample, seeds):
        return sum(int(weight) for weight, one in zip(weights, sample, strict=True) if one & set(seeds))

    roots, starts, members = sets_from(network, range(voters), count).arrays(team)
    routes = BY_NAME["ic"].routes(network, team)(starts, members, 7, team)
    entries = np.arange(len(members), dtype=np.int32)
    contest = Contest(np.full_like(roots, -1), starts, members, weights, voters, team, routes, entries)
    monitors, seeds = chance.sample(range(voters), number % 4), []
    sample = sets(monitors)
    for _ in range(1 + number % 3):
        seeds.append(max(range(voters), key=lambda voter: covered(sample, [*seeds, voter])))
    value = covered(sample, seeds)
    assert contest.values(np.array([monitors], np.int32), len(seeds)).tolist() == [value]
    savings = [value - covered(sets([*monitors, voter]), seeds) for voter in range(voters)]
    assert contest.savings(np.array(monitors, np.int32), len(seeds)).tolist() == savings
