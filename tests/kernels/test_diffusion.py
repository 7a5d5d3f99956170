import gc
import random
import tracemalloc
from dataclasses import replace
from fractions import Fraction

import numpy as np
import pytest

import ltrc
from ltrc.analysis.engine import Engine
from ltrc.kernels import diffusion
from ltrc.kernels.diffusion import Simulator
from ltrc.kernels.team import INSTRUCTION_SETS, instruction_set
from ltrc.model.arc_tables import out_arcs
from support.elections import random_election
from support.scenarios import random_scenario

WHOLE = 1 << 30


def simulator(scenario, seeds, monitored=(), stepwise=False, thresholds=None, threads=1):
    engine = Engine.start(scenario, monitored, 0, threads, None, None)
    return Simulator(
        out_arcs(scenario.network, engine.team()),
        engine.trades.ballots,
        np.array(seeds, np.int32),
        engine.monitored,
        stepwise,
        scenario.process == "ldr",
        7,
        engine.team(),
        thresholds,
    )


@pytest.mark.parametrize("stepwise", [False, True])
@pytest.mark.parametrize("number", range(30))
def test_injected_thresholds_give_the_plain_python_result(number, stepwise):
    chance, voters, runs = random.Random(number), 14, 12
    size = (2, 3, 6, 100)[number % 4 if number < 8 else number % 3]
    election = random_election(number, voters, size, most_in_arcs=5)
    if number % 5 == 3:  # Dowdall with 100 candidates needs more than 64 bits.
        election = replace(election, scores=[Fraction(1, place + 1) for place in range(size)])
    *seeds, monitored = chance.sample(range(voters), 4)
    # Half of the thresholds are 64ths, which weights often meet exactly.
    units = [
        [chance.choice([chance.randint(1, 64) << 24, chance.randint(1, WHOLE)]) for _ in range(voters)]
        for _ in range(runs)
    ]
    given = np.array(units, np.uint32) - 1
    kernel = simulator(election.scenario("ltr"), seeds, [monitored], stepwise, given)
    margins, _ = kernel.run(0, runs)

    reached, moved = np.zeros((2, voters), int)
    for run, row in enumerate(units):
        thresholds = [Fraction(unit, WHOLE) for unit in row]
        for step, count in enumerate(range(1 if stepwise else len(seeds), len(seeds) + 1)):
            active, moves = election.threshold_run(seeds[:count], thresholds, [monitored])
            expected = election.margin(election.tally(moves))
            assert margins[run, step] == pytest.approx(float(expected), rel=1e-12, abs=0)
        reached[list(active)] += 1
        moved[[voter for voter, places in moves.items() if places]] += 1
    assert [counts.tolist() for counts in kernel.counts()] == [reached.tolist(), moved.tolist()]


@pytest.mark.parametrize("process", ["ltr", "ldr"])
@pytest.mark.parametrize("stepwise", [False, True])
def test_a_run_is_the_same_with_thresholds_drawn_on_touch_or_in_bulk(process, stepwise):
    scenario = random_scenario(rule="borda", process=process)
    in_series, _ = simulator(scenario, [0, 1, 2], [5], stepwise).run(0, 40)
    # A simulator's first run always draws on touch.
    alone = [simulator(scenario, [0, 1, 2], [5], stepwise).run(run, 1)[0][0] for run in range(40)]
    assert np.array_equal(in_series, alone)
    assert len(np.unique(in_series)) > 20


def test_all_instruction_sets_agree(monkeypatch):
    scenario, outcomes = random_scenario(voters=301, rule="borda"), {}
    for name in INSTRUCTION_SETS:
        monkeypatch.setenv("LTRC_INSTRUCTIONS", name)
        outcomes[instruction_set()] = ltrc.simulate(scenario, [0, 1, 2], runs=500)
    if len(outcomes) == 1:
        pytest.skip("this processor has only one of the instruction sets")
    assert all(outcome == outcomes["baseline"] for outcome in outcomes.values())


def test_counts_per_voter_do_not_overflow_in_long_series():
    outcome = ltrc.simulate(random_scenario(voters=20), [0], runs=70_000, threads=1)
    assert outcome.reached[0] == 1
    assert sum(outcome.reached.values()) == pytest.approx(outcome.active)


@pytest.mark.parametrize("process", ["ltr", "ldr"])
@pytest.mark.parametrize("seeds", [[1999], [0, 1, 2, 700]])
@pytest.mark.parametrize("stepwise", [False, True])
def test_the_batches_of_large_networks_change_no_run(process, seeds, stepwise, monkeypatch):
    scenario, results = random_scenario(2000, rule="borda", process=process, weights="in-degree"), []
    for limit in (2000, 0):
        monkeypatch.setattr(diffusion, "MOST_CACHED_VOTERS", limit)
        kernel = simulator(scenario, seeds, [5], stepwise)
        results.append([array.tolist() for array in (*kernel.run(0, 60), *kernel.counts())])
    assert results[0] == results[1]


def test_a_call_frees_its_memory_without_the_garbage_collector():
    scenario = random_scenario(20_000)
    ltrc.select_seeds(scenario, 2, epsilon=0.2, runs=2)
    gc.disable()
    tracemalloc.start()
    try:
        ltrc.select_seeds(scenario, 2, objective="margin", epsilon=0.2, runs=2)
        assert tracemalloc.get_traced_memory()[0] < 4 * 20_000
    finally:
        tracemalloc.stop()
        gc.enable()


@pytest.mark.parametrize("process", ["ltr", "ldr"])
def test_more_moves_than_the_ledger_holds_are_all_booked(process):
    voters = 300_000
    sources = np.tile([0, 1], voters - 2)
    network = ltrc.Network(range(voters), np.r_[0, 0, 2 * np.arange(voters - 1)], sources)
    scenario = ltrc.Scenario(network, ltrc.random_profile(network, 3), "borda", process=process)
    by_seed = simulator(scenario, [0, 1], stepwise=True).run(0, 2)[0]
    plain = [simulator(scenario, seeds).run(0, 2)[0] for seeds in ([0], [0, 1])]
    assert np.array_equal(by_seed, np.hstack(plain))
