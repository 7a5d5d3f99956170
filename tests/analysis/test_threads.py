"""Every long call gives one result on any number of threads, reports progress and can be stopped."""

import multiprocessing
import threading
from concurrent.futures import ThreadPoolExecutor
from functools import partial

import pytest

import ltrc
from support.scenarios import random_scenario

LOOSE = {"epsilon": 0.04, "runs": 300}
CALLS = {
    "simulate": partial(ltrc.simulate, seeds=[0, 1, 2], runs=3000),
    "walks": partial(ltrc.select_seeds, budget=6, epsilon=0.02, runs=300),
    "margin": partial(ltrc.select_seeds, budget=6, objective="margin", **LOOSE),
    "celf": partial(ltrc.select_seeds, budget=3, method="celf", **LOOSE),
    "compare": partial(ltrc.compare_methods, budget=3, **LOOSE),
    "audit": partial(ltrc.audit, probability=0.99, rules=[], **LOOSE),
    "defend": partial(ltrc.defend, budget=3, monitors=4, **LOOSE),
}


@pytest.mark.parametrize(
    ("process", "mode"), [("ltr", "constructive"), ("ldr", "destructive"), ("ic", "constructive")]
)
@pytest.mark.parametrize("call", CALLS)
def test_results_do_not_depend_on_threads(call, process, mode):
    scenario = random_scenario(rule="dowdall", process=process, mode=mode)
    alone, *others = (CALLS[call](scenario, threads=threads) for threads in (1, 2, 64))
    assert others == [alone, alone]
    assert CALLS[call](scenario, rng=1) != alone


@pytest.mark.parametrize("call", CALLS)
def test_a_cancel_stops_the_call_at_its_next_event(call):
    cancel, events = threading.Event(), []

    def progress(event):
        events.append(event)
        if len(events) == 2:
            cancel.set()

    with pytest.raises(ltrc.Cancelled):
        CALLS[call](random_scenario(), progress=progress, cancel=cancel)
    assert len(events) == 2


def test_an_exception_from_progress_stops_a_kernel_midway():
    def progress(event):
        if event.done > 100_000:
            raise KeyError(event.done)

    with pytest.raises(KeyError):
        ltrc.simulate(random_scenario(), [0], runs=100_000_000, threads=2, progress=progress)


def test_progress_shows_provisional_seeds_and_then_the_curve():
    events = []
    selection = ltrc.select_seeds(random_scenario(), 4, runs=300, progress=events.append)
    assert next(event for event in events if event.seeds).stage == "Sampling walks"
    assert (events[-1].seeds, events[-1].steps, events[-1].done) == (selection.seeds, selection.steps, 300)


def test_calls_from_several_python_threads_do_not_disturb_each_other():
    scenario = random_scenario(voters=310)
    with ThreadPoolExecutor(3) as pool:
        results = list(pool.map(lambda _: CALLS["margin"](scenario, threads=2), range(3)))
    assert results == [CALLS["margin"](scenario)] * 3


@pytest.mark.filterwarnings("ignore:.*fork.*:DeprecationWarning")
def test_a_forked_child_can_simulate_and_send_the_result_back():
    scenario = random_scenario()
    expected = CALLS["simulate"](scenario, threads=2)
    with multiprocessing.get_context("fork").Pool(1) as pool:
        assert pool.apply_async(CALLS["simulate"], (scenario,), {"threads": 2}).get(60) == expected
