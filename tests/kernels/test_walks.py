from itertools import pairwise

import numpy as np
import pytest

import ltrc
from ltrc.analysis.engine import Engine
from ltrc.analysis.request import Request
from ltrc.analysis.walks.coverage import WalkCoverage
from ltrc.analysis.walks.sampler import Sampler
from ltrc.kernels.team import Team
from support.elections import Exact, echoing_election, random_election
from support.scenarios import random_scenario, scenario_of


def sampler_for(scenario, monitored=(), threads=1, memory=1024):
    return Sampler(Engine.start(scenario, monitored, 0, threads, None, None), memory)


def listed(pool):
    roots, starts, members = pool.arrays(Team())
    return sorted((root, members[a:b].tolist()) for root, (a, b) in zip(roots, pairwise(starts), strict=True))


@pytest.mark.parametrize("process", ["ltr", "ldr"])
@pytest.mark.parametrize("number", range(20))
def test_plain_walks_estimate_the_exact_score_gain_where_there_is_no_echo(number, process):
    election = random_election(number, voters=6, acyclic=process == "ltr", most_in_arcs=3, rates=[0.5, 1])
    sampler, count = sampler_for(election.scenario(process), monitored=[5]), 100_000
    expected = Exact(election, process).expect((0, 3), (5,)).score_gain
    if not sampler.potential:
        assert expected == pytest.approx(0)
        return
    _, starts, members = sampler.draw(count, "test")[0].arrays(Team())
    owners = np.repeat(np.arange(count), np.diff(starts))
    covered = len(np.unique(owners[np.isin(members, (0, 3))]))
    assert covered / count == pytest.approx(expected / sampler.potential, abs=4.5 * 0.5 / count**0.5)
    assert sampler.gain(np.array([0, 3], np.int32), count, "test").total == covered


@pytest.mark.parametrize("number", range(40))
def test_fans_estimate_the_exact_change_of_every_score(number):
    election = echoing_election(number) if number % 4 else random_election(number, 5, 4, most_in_arcs=3)
    seeds, monitored, count = (0, 3)[: 1 + number % 3 // 2], (4,) * (number % 5 == 0), 100_000
    sampler, exact = sampler_for(election.scenario("ltr"), monitored), Exact(election, "ltr")
    after = exact.expect(seeds, monitored).scores
    expected = [abs(after[name] - exact.before[name]) * (name != election.target) for name in after]
    if not sampler.potential:
        assert expected == pytest.approx([0] * len(expected))
        return
    pinned, engine = np.array(seeds, np.int32), sampler.engine
    cover = WalkCoverage(sampler, Request(len(seeds), pinned=pinned), count, "test").greedy(len(seeds))
    assert cover.total == pytest.approx(cover.covered.total)
    for gain in (cover.covered, sampler.gain(pinned, count, "test", by_rival=True)):
        changes = gain.by_rival(engine) * sampler.potential / count
        assert changes == pytest.approx(expected, abs=4.5 * 0.5 * sampler.potential / count**0.5)
        assert gain.total == pytest.approx(gain.by_rival(engine).sum())


@pytest.mark.parametrize("weights", ["in-degree", "random"])
def test_walks_follow_arcs_and_never_repeat_a_voter(weights):
    scenario = random_scenario(weights=weights, process="ldr")
    starts, sources = scenario.network.starts, scenario.network.sources
    for root, walk in listed(sampler_for(scenario).draw(2000, "test")[0]):
        assert walk[0] == root
        assert len(set(walk)) == len(walk)
        assert all(source in sources[starts[v] : starts[v + 1]] for v, source in pairwise(walk))


@pytest.mark.parametrize("loop", [2, 3, 8, 9, 10, 17, 64, 65, 1000])
def test_a_walk_into_a_loop_holds_each_voter_once(loop):
    size = loop + 12
    edges = [(voter + 1, voter) for voter in range(size - 1)] + [(12, size - 1)]
    scenario = scenario_of(edges, dict.fromkeys(range(size), "BA"), process="ldr")
    for root, walk in listed(sampler_for(scenario).draw(50, "test")[0]):
        assert walk == [*range(root, size), *range(12, root)]


def test_walks_are_the_same_on_any_number_of_threads():
    scenario = random_scenario(rule="borda")
    alone, shared = (listed(sampler_for(scenario, threads=n).draw(5000, "test")[0]) for n in (1, 5))
    assert alone == shared


def test_a_sample_keeps_to_its_memory():
    ring = ltrc.Network.from_edges([(voter, (voter + 1) % 2000) for voter in range(2000)])
    pool, count = sampler_for(ltrc.Scenario(ring, ltrc.random_profile(ring)), memory=1).draw(10**6, "test")
    assert count == pool.walks > 0
    assert 4 * pool.entries < 1 << 20
