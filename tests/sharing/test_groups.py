"""Groups and moves, against enumeration and against the totals."""

from dataclasses import replace
from itertools import product

import networkx
import numpy as np
import pytest

import ltrc
from ltrc.kernels.diffusion import MOST_CACHED_VOTERS
from support.commands import document_of, run
from support.elections import tiny_case
from support.scenarios import random_network

RUNS = 40_000


def with_attribute(network, values):
    return ltrc.Network(
        network.labels, network.starts, network.sources, network.weights, attributes={"kind": values}
    )


def exact_moves(election, exact, seeds):
    """By voter, the chance of each number of places: from an election that counts only that move."""
    chances = {}
    for voter, ranking in election.rankings.items():
        at_least = [1.0]
        for places in range(1, election.room(voter) + 1):
            # A point changes hands exactly if this voter moves so far, and the others have no room.
            cut = ranking.index(election.target) - election.direction * places + (election.direction > 0)
            rivals = election.rivals
            still = [election.target, *rivals][:: election.direction]
            alone = replace(
                election,
                rankings={other: ranking if other == voter else still for other in election.rankings},
                scores=[int(place < cut) for place in range(len(ranking))],
            )
            at_least.append(type(exact)(alone, exact.process).expect(seeds).score_gain)
        chances[voter] = -np.diff([*at_least, 0])
    return chances


@pytest.mark.parametrize("number", range(6))
def test_groups_and_moves_agree_with_enumeration(number):
    election, scenario, exact = tiny_case(number)
    voters, kinds = list(election.rankings), ["a", "b", "a", None, "b", "a"]
    scenario = replace(scenario, network=with_attribute(scenario.network, kinds))
    seeds, size = tuple(voters[:2]), len(election.scores)
    chances, moves = exact_moves(election, exact, seeds), np.zeros((size, size))
    for voter in voters:
        place = election.rankings[voter].index(election.target)
        for places, chance in enumerate(chances[voter]):
            moves[place, place - election.direction * places] += chance
    error = 4 * 1.5 / RUNS**0.5  # Three voters, each with a deviation of at most a half.
    span = max(election.scores) - min(election.scores)
    # A selection adds the seeds one by one, which takes another path through the kernel.
    for outcome in (
        ltrc.simulate(scenario, seeds, by="kind", runs=RUNS),
        ltrc.select_seeds(scenario, 2, pinned=seeds, method="degree", by="kind", runs=RUNS).outcome,
    ):
        assert np.array(outcome.moves) == pytest.approx(moves, abs=error)
        assert [group.group for group in outcome.groups] == ["a", "b", ""]
        for group in outcome.groups:
            members = [
                voter for voter, kind in zip(voters, kinds, strict=True) if (kind or "") == group.group
            ]
            assert (group.voters, group.seeds) == (len(members), len(set(members) & set(seeds)))
            before = np.sum([election.points(voter, 0) for voter in members], axis=0)
            after = sum(
                p * np.array(election.points(v, n), float) for v in members for n, p in enumerate(chances[v])
            )
            assert [group.scores_before[name] for name in election.candidates] == pytest.approx(
                before.astype(float)
            )
            assert [group.scores[name] for name in election.candidates] == pytest.approx(
                after, abs=error * span
            )
            assert group.moved == pytest.approx(sum(1 - chances[voter][0] for voter in members), abs=error)
            assert group.reached == pytest.approx(sum(outcome.reached[voter] for voter in members))


@pytest.mark.parametrize(
    ("rule", "mode", "worlds"),
    list(product(["borda", "dowdall", [10**15, 1 / 7, 0, -3]], ["constructive", "destructive"], [None, 20])),
)
def test_groups_add_up_to_the_totals(rule, mode, worlds):
    network = with_attribute(random_network(), [None if v % 11 == 0 else v % 4 for v in range(300)])
    scenario = ltrc.Scenario(network, ltrc.random_profile(network, 4), rule, 0.8, mode=mode, worlds=worlds)
    outcome, other = (
        ltrc.select_seeds(scenario, 5, method="degree", by="KIND", runs=200, threads=n).outcome
        for n in (1, 3)
    )
    assert (outcome.groups, outcome.moves) == (other.groups, other.moves)
    assert outcome == ltrc.select_seeds(scenario, 5, method="degree", runs=200).outcome
    totals = {"voters": 300, "seeds": 5, "reached": outcome.active, "moved": outcome.moved.array.sum()}
    for name, total in totals.items():
        assert sum(getattr(group, name) for group in outcome.groups) == pytest.approx(total)
    moves, points = np.array(outcome.moves), np.array(scenario.rule.scores, float)
    assert (moves.sum(), moves.sum() - moves.trace()) == pytest.approx((300, totals["moved"]))
    for name, axis in (("scores_before", 1), ("scores", 0)):
        scores = getattr(outcome, name)
        summed = {one: sum(getattr(group, name)[one] for group in outcome.groups) for one in scores}
        assert summed == pytest.approx(scores)
        assert moves.sum(axis=axis) @ points == pytest.approx(scores[scenario.target])


def test_under_a_poll_each_group_has_its_own_ballots(capsys, tmp_path):
    (poll := tmp_path / "poll.csv").write_text("club,A,B\nMr. Hi,100,0\nOfficer,0,100\n")
    line = f"simulate karate --seeds 0 --poll {poll} --poll-by club --by club --target A --runs 50"
    hi, officer = document_of(capsys, line)["outcome"]["groups"]
    assert (hi["scores_before"], hi["scores"], hi["moved"]) == ({"A": 17, "B": 0}, {"A": 17, "B": 0}, 0)
    assert officer["scores_before"] == {"A": 0, "B": 17}
    assert officer["scores"]["A"] == pytest.approx(officer["moved"]) and officer["moved"] > 0


def test_those_who_do_not_vote_are_reached_but_hold_no_place():
    graph = networkx.DiGraph([("ann", "hub"), ("hub", "bo")])
    network = ltrc.Network.from_networkx(graph)
    network = with_attribute(network, [["x"], ["y"], ["y"]])
    profile = ltrc.Profile.from_rankings(network, {"ann": ["A", "B"], "bo": ["B", "A"]}, non_voters=True)
    outcome = ltrc.simulate(ltrc.Scenario(network, profile, target="A"), ["ann"], by="kind", runs=3)
    assert outcome.moves == ((1, 0), (1, 0))
    assert [(one.voters, one.reached, one.moved, one.scores["A"]) for one in outcome.groups] == [
        (1, 1, 0, 1),
        (2, 2, 1, 1),
    ]


@pytest.mark.parametrize(
    "line",
    [
        "select --budget 2",
        "simulate --seeds 0",
        "compare --budget 1",
        "audit",
        "defend --budget 1 --monitors 1",
    ],
)
def test_every_report_shows_groups_only_when_asked(capsys, line):
    line += " karate --runs 40"
    grouped, plain = run(capsys, f"{line} --by club")[1], run(capsys, line)[1]
    assert "Officer" in grouped and "Place before" in grouped
    assert "Officer" not in plain and "Place before" not in plain


def test_a_wrong_attribute_is_refused(capsys):
    assert "Did you mean 'club'?" in run(capsys, "simulate karate --seeds 0 --by clubs")[2]
    network = ltrc.Network(range(10_001), [0] * 10_002, np.empty(0, int), attributes={"id": range(10_001)})
    with pytest.raises(ltrc.InputError, match="10,001 values") as caught:
        ltrc.simulate(ltrc.Scenario(network, ltrc.random_profile(network, 2)), [0], by="id")
    assert caught.value.option == "by"


@pytest.mark.parametrize("command", ["select", "defend"])
def test_a_sweep_writes_the_groups_of_each_cell(capsys, tmp_path, command):
    plan = {"command": command, "network": "karate", "budget": [1, 2], "runs": 30, "by": "club"}
    own = {"monitors": 1} if command == "defend" else {"method": "degree"}
    sweep = ltrc.sweep(plan | own, tmp_path)
    flags = "".join(f" --{key} {value}" for key, value in own.items())
    for cell in (1, 2):
        document = document_of(capsys, f"{command} karate --budget {cell} --runs 30 --by club{flags}")
        groups = document.get("defended", document)["outcome"]["groups"]
        rows = [row for row in sweep.groups.rows if row["cell"] == str(cell)]
        for row, group in zip(rows, groups, strict=True):
            wanted = (group["reached"], group["scores"][document["scenario"]["target"]])
            assert row["group"] == group["group"] and (row["reached"], row["score"]) == pytest.approx(wanted)
    sweep.save(tmp_path / "page.html")
    assert "Officer" in (tmp_path / "page.html").read_text("utf-8")


@pytest.mark.parametrize("process", ["ltr", "ldr"])
def test_a_large_network_gives_the_same_groups_seed_by_seed(process):
    voters = MOST_CACHED_VOTERS + 1
    network = with_attribute(random_network(voters, 2), np.arange(voters) % 3)
    scenario = ltrc.Scenario(network, ltrc.random_profile(network, 4), "borda", process=process)
    selection = ltrc.select_seeds(scenario, 4, method="degree", by="kind", runs=6)
    at_once = ltrc.simulate(scenario, selection.seeds, by="kind", runs=6)
    assert (selection.outcome.groups, selection.outcome.moves) == (at_once.groups, at_once.moves)
    target = scenario.target
    assert sum(one.scores[target] for one in at_once.groups) == pytest.approx(at_once.scores[target])
    assert at_once.scores[target] > at_once.scores_before[target] + 100
