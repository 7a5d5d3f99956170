import random

import numpy as np
import pytest

from ltrc.kernels.celf import CelfQueue
from ltrc.kernels.contest import Contest
from ltrc.kernels.coverage import Coverage
from ltrc.kernels.grouping import group_by
from ltrc.kernels.team import Team
from support.greedy import plain_greedy

VOTERS = 25


def random_walks(number):
    chance = random.Random(number)
    walks = [chance.sample(range(VOTERS), chance.randint(1, 5)) for _ in range(120)]
    weights = np.array([chance.randint(1, 3) for _ in walks], np.uint32)
    return walks, weights, np.cumsum([0, *map(len, walks)]), np.concatenate(walks).astype(np.int32)


@pytest.mark.parametrize("number", range(20))
def test_celf_equals_plain_greedy(number):
    walks, weights, starts, members = random_walks(number)
    picks, gains = Coverage(starts, members, VOTERS, Team(2)).greedy(weights.copy(), 2 * number)
    assert (picks.tolist(), gains.tolist()) == plain_greedy(walks, weights.tolist(), 2 * number)


def test_the_queue_pops_by_gain_and_then_by_voter():
    gains = np.random.default_rng(1).integers(9, size=60)
    queue = CelfQueue(np.arange(60, dtype=np.int32), gains)
    for voter, gain, _ in [queue.pop() for _ in range(20)]:
        gains[voter] = gain // 2
        queue.push(voter, gain // 2, 1)
    assert [queue.pop()[0] for _ in range(60)] == sorted(range(60), key=lambda voter: -gains[voter])
    with pytest.raises(IndexError):
        queue.pop()


@pytest.mark.parametrize("number", range(15))
def test_the_contest_equals_plain_greedy_on_cut_walks(number):
    walks, weights, starts, members = random_walks(number)
    chance = random.Random(number)
    roots = [chance.choice([-1, walk[-1], chance.randrange(VOTERS)]) for walk in walks]
    contest = Contest(np.array(roots, np.int32), starts, members, weights, VOTERS, Team(2))

    def cut(monitors):
        ends = [next((n for n, v in enumerate(walk) if v in monitors), None) for walk in walks]
        return [
            [] if root in monitors else walk[:end] for root, walk, end in zip(roots, walks, ends, strict=True)
        ]

    def covered(seeds, monitors):
        return sum(int(w) for w, walk in zip(weights, cut(monitors), strict=True) if set(walk) & set(seeds))

    defences = [chance.sample(range(VOTERS), 3) for _ in range(6)]
    expected = [sum(plain_greedy(cut(monitors), weights.tolist(), 4)[1]) for monitors in defences]
    assert contest.values(np.array(defences, np.int32), 4).tolist() == expected
    seeds = plain_greedy(cut(defences[0]), weights.tolist(), 4)[0]
    savings = [expected[0] - covered(seeds, [*defences[0], voter]) for voter in range(VOTERS)]
    assert contest.savings(np.array(defences[0], np.int32), 4).tolist() == savings


@pytest.mark.parametrize("threads", [1, 3])
def test_grouping_is_a_stable_sort(threads):
    keys = np.random.default_rng(0).integers(1000, size=300_000).astype(np.int32)
    starts, narrow, wide = group_by(keys, 1000, keys + 5, np.arange(len(keys)), Team(threads))
    assert np.array_equal(wide, np.argsort(keys, kind="stable"))
    assert np.array_equal(narrow, np.sort(keys) + 5)
    assert np.array_equal(np.diff(starts), np.bincount(keys))
