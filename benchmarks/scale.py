"""Measures growth with size, awkward shapes, many threads and how soon a cancel is heard."""

import json
import time
from collections.abc import Callable
from functools import partial
from itertools import pairwise
from pathlib import Path
from typing import Any

import ltrc
from benchmarks import graphs
from benchmarks.measure import child_output, chosen_parts, heading, row, run_in_folder
from ltrc.kernels.team import record_phases

MILLION = 1_000_000
SELECT = ("--budget", 50, "--rule", "borda", "--runs", 100)


def select(path: Path, *flags: object) -> tuple[float, float, dict[str, Any]]:
    seconds, peak, text = child_output("-m", "ltrc", "select", path, *flags, "--json")
    return seconds, peak, json.loads(text)


def saved(folder: Path, arcs: graphs.Arcs) -> Path:
    graphs.write_arcs(folder / "arcs.txt", arcs)
    return folder / "arcs.txt"


def sizes(folder: Path) -> None:
    heading("ltrc select on power-law graphs", "voters", "arcs", "seconds", "peak MB", "certified")
    for voters in (100_000, MILLION, 10 * MILLION):
        seconds, peak, result = select(saved(folder, graphs.power_law(voters)), *SELECT)
        row(*(f"{n:,}" for n in result["network"].values()), seconds, peak, result["certificate"]["ratio"])


def shapes(folder: Path) -> None:
    large = partial(graphs.power_law, MILLION)
    cases: dict[str, tuple[Callable[[], graphs.Arcs], tuple[object, ...]]] = {
        "a directed ring of a million": (partial(graphs.ring, MILLION), ()),
        "a directed 1,000 x 1,000 torus": (partial(graphs.grid, 1000), ()),
        "an undirected 1,000 x 1,000 torus": (partial(graphs.grid, 1000), ("--undirected",)),
        "a hub with a million in-arcs": (partial(graphs.hub, MILLION), ("--weights", "random")),
        "a hub with a million mutual links, alpha 0.25": (partial(graphs.hub, MILLION), ("--alpha", 0.25)),
        "a clique of 300, budget 10": (partial(graphs.clique, 300), ("--budget", 10)),
        "small cascades: 10 random seeds among a million, 10,000 runs": (
            large,
            ("--method", "random", "--budget", 10, "--runs", 10_000),
        ),
        "a budget of 5,000 among a million": (large, ("--budget", 5000)),
        "100 candidates, a million voters": (large, ("--candidates", 100)),
        "20 MB for walks, a million voters": (large, ("--memory", 20)),
    }
    heading("Awkward shapes", "case", "seconds", "peak MB", "certified", "memory limit met")
    for name, (arcs, flags) in cases.items():
        seconds, peak, result = select(saved(folder, arcs()), *SELECT, *flags)
        limited = any("memory limit" in notice for notice in result["notices"])
        row(name, seconds, peak, (result["certificate"] or {"ratio": "-"})["ratio"], "yes" * limited)


def threads(folder: Path) -> None:
    path = saved(folder, graphs.power_law(MILLION))
    heading("Threads, a million voters", "threads", "seconds", "peak MB")
    results = []
    for count in (1, 2, 64):
        seconds, peak, result = select(path, *SELECT, "--threads", count)
        results.append(result)
        row(count, seconds, peak)
    if results != results[:1] * len(results):
        raise SystemExit("The result depends on the number of threads.")


def serial_shares(folder: Path) -> None:
    network = ltrc.read_network(path := saved(folder, graphs.power_law(MILLION)))
    scenario = ltrc.Scenario(network, ltrc.random_profile(network), "borda")
    seeds = ltrc.select_seeds(scenario, 50, runs=1).seeds
    heading("Serial share", "work", "seconds, one thread", "serial share", "projected speed-up on 64 cores")
    calls: dict[str, Callable[..., object]] = {
        "simulate, 400 runs": partial(ltrc.simulate, scenario, seeds, runs=400),
        "select, 400 runs": partial(ltrc.select_seeds, scenario, 50, runs=400),
        "select, 1 run": partial(ltrc.select_seeds, scenario, 50, runs=1),
        "read_network": partial(ltrc.read_network, path),
    }
    for name, call in calls.items():
        (alone, few), (crowded, many) = (phases_of(partial(call, threads=count)) for count in (1, 64))
        # Each phase takes its time on one thread, shared among the workers that it got out of 64.
        phases = [(span, workers) for (span, _), (_, workers) in zip(few, many, strict=True)]
        between = crowded - sum(span for span, _ in many)
        serial = between + sum(span for span, workers in phases if workers == 1)
        projected = between + sum(span / workers for span, workers in phases)
        row(name, alone, f"{serial / alone:.1%}", alone / projected)


def phases_of(call: Callable[[], object]) -> tuple[float, list[tuple[float, int]]]:
    phases: list[tuple[float, int]] = []
    record_phases(phases)
    started = time.thread_time()  # Unlike the wall clock, this is not misled by a crowded machine.
    call()
    record_phases(None)
    return time.thread_time() - started, phases


class Stopwatch:
    """A cancel event that is never set, and notes when it is asked."""

    def __init__(self) -> None:
        self.times = [time.perf_counter()]

    def is_set(self) -> bool:
        self.times.append(time.perf_counter())
        return False


def cancels(folder: Path) -> None:
    path = saved(folder, graphs.power_law(MILLION))
    network = ltrc.read_network(path, weights="random")
    scenario = ltrc.Scenario(network, ltrc.random_profile(network), "borda")
    calls: dict[str, Callable[..., object]] = {
        "read_network": partial(ltrc.read_network, path, weights="random"),
        "select": partial(ltrc.select_seeds, scenario, 50, objective="margin", runs=50),
        "select, PageRank": partial(ltrc.select_seeds, scenario, 50, method="pagerank", runs=50),
        "audit": partial(ltrc.audit, scenario, rules=[], runs=50),
        "defend": partial(ltrc.defend, scenario, 10, 20, runs=50),
    }
    heading("Cancelling, a million voters", "call", "seconds", "longest wait for a cancel, seconds")
    for name, call in calls.items():
        watch = Stopwatch()
        call(cancel=watch)
        watch.is_set()
        row(name, watch.times[-1] - watch.times[0], max(b - a for a, b in pairwise(watch.times)))


if __name__ == "__main__":
    run_in_folder(chosen_parts("scale", __doc__, sizes, shapes, threads, serial_shares, cancels))
