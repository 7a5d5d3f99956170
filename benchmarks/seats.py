"""Measures what counting seats costs, and how good the seeds for seats are."""

from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

import ltrc
from benchmarks import graphs
from benchmarks.measure import child_output, chosen_parts, heading, median_seconds, row, run_in_folder, timed
from tests.support.counts import tiny_seated

MILLION = 1_000_000
LAWS: dict[str, dict[str, Any]] = {
    "winner": {},
    "dhondt": {"seats": 5},
    "sainte-lague": {"seats": 5},
    "hare": {"seats": 5},
    "runoff": {},
    "irv": {},
    "stv": {"seats": 2},
}


def in_districts(network: ltrc.Network, count: int) -> ltrc.Network:
    """With the attribute `ward`, which cuts the voters into equal parts in the order of their labels."""
    wards = (np.arange(network.voters) * count // network.voters + 1).tolist()
    weights = None if network.equal_shares else network.weights
    return ltrc.Network(network.labels, network.starts, network.sources, weights, attributes={"ward": wards})


def speed(folder: Path) -> None:
    graphs.write_arcs(folder / "arcs.txt", graphs.power_law(MILLION))
    network = in_districts(ltrc.read_network(folder / "arcs.txt"), 100)
    election = partial(ltrc.Scenario, network, ltrc.random_profile(network))
    plain = election()
    seeds = ltrc.select_seeds(plain, 50, runs=1).seeds
    heading(
        "A million voters in 100 districts",
        "system",
        "a run, against one winner",
        "50 seeds, against a select",
    )
    choosing, _ = timed(partial(ltrc.select_seeds, election(), 50))
    for system, law in LAWS.items():
        scenario = election(system=system, districts="ward", **law)
        runs = [
            median_seconds(partial(ltrc.simulate, one, seeds, runs=100, threads=1), 5)
            for one in (scenario, plain)
        ]
        row(system, runs[0] / runs[1], timed(partial(ltrc.select_seeds, scenario, 50))[0] / choosing)
    heading("ltrc select town --districts ward --budget 50", "system", "seconds")
    for system, law in LAWS.items():
        flags = ("--districts", "ward", "--system", system, "--seats", law.get("seats", 1))
        row(system, child_output("-m", "ltrc", "select", "town", "--budget", 50, *flags)[0])


def gains(_: Path) -> None:
    heading("Seats that 10 seeds gain", "network", "system", "for the score", "for the margin", "for seats")
    for name in ("town", "netscience"):
        network = ltrc.read_network(name)
        network = network if name == "town" else in_districts(network, 8)
        profile = ltrc.random_profile(network, culture="blocs")
        for system in ("winner", "dhondt", "irv", "stv"):
            scenario = ltrc.Scenario(network, profile, system=system, districts="ward", **LAWS[system])
            before, target = scenario.seats_before, scenario.target
            outcomes = [
                ltrc.select_seeds(scenario, 10, objective=one).outcome for one in ("score", "margin", "seats")
            ]
            row(name, system, *(f"{outcome.seats[target] - before[target]:.2f}" for outcome in outcomes))


def exact(_: Path) -> None:
    """Against brute force, by the enumeration that the tests use."""
    ratios: dict[str, list[float]] = {"seats": [], "score": []}
    excess = []
    for number in range(560):
        _, scenario, solver = tiny_seated(number)
        if (best := max(map(solver.gain, solver.campaigns(2)))) > 1e-9:
            for objective, found in ratios.items():
                seeds = ltrc.select_seeds(scenario, 2, objective=objective, runs=1).seeds
                found.append(solver.gain(tuple(sorted(seeds))) / best)
        # No chance of these elections is exactly 0.55, which could never be confirmed.
        if fewest := solver.fewest_seeds(0.55):
            budget = ltrc.audit(scenario, probability=0.55).budget
            excess.append(np.inf if budget is None else budget - fewest)
    heading("Two seeds among six voters", "objective", "elections", "best found", "mean share", "least share")
    for objective, found in ratios.items():
        row(
            objective,
            len(found),
            sum(ratio > 1 - 1e-9 for ratio in found),
            f"{np.mean(found):.4f}",
            min(found),
        )
    heading("The audit's budget, less the fewest seeds that succeed", "difference", "elections")
    for difference, count in zip(*np.unique(excess, return_counts=True), strict=True):
        row(f"{difference:g}", count)


if __name__ == "__main__":
    run_in_folder(chosen_parts("seats", __doc__, speed, gains, exact))
