"""Measures what worlds cost, and what a campaign loses by knowing only the poll."""

from dataclasses import replace
from functools import partial
from pathlib import Path

import numpy as np

import ltrc
from benchmarks import graphs
from benchmarks.measure import child_output, chosen_parts, heading, row, run_in_folder

POLL = "A=42,B=38,C=20"
NETWORKS = ("facebook", "irvine", "netscience", "polblogs")
DRAWS = 30


def speed(folder: Path) -> None:
    graphs.write_arcs(path := folder / "arcs.txt", graphs.power_law(1_000_000))
    select = partial(child_output, "-m", "ltrc", "select", path, "--budget", 50, "--poll", POLL)
    heading("ltrc select with a poll, a million voters", "runs", "worlds", "seconds", "peak MB")
    for runs, worlds in ((100, 1), (100, 100), (400, 1), (400, 100), (400, 400)):
        row(runs, worlds, *select("--runs", runs, "--worlds", worlds)[:2])
    heading("ltrc audit town with a poll", "seconds")
    row(child_output("-m", "ltrc", "audit", "town", "--poll", POLL)[0])


def loss(_: Path) -> None:
    """Both sets of seeds meet the same drawn ballots, on runs that chose neither."""
    heading("The score gain of 10 seeds", "network", "knowing the ballots", "knowing the poll", "loss")
    for name in NETWORKS:
        network = ltrc.read_network(name)
        polled = ltrc.Scenario(network, ltrc.poll_profile(network, POLL), target="B")
        blind, gains = ltrc.select_seeds(polled, 10, runs=1).seeds, []
        for draw in range(DRAWS):
            known = replace(polled, profile=ltrc.poll_profile(network, POLL, rng=draw), worlds=1)
            informed = ltrc.select_seeds(known, 10, certify=False, runs=1).seeds
            outcomes = [ltrc.simulate(known, seeds, runs=2000, rng=draw + 1) for seeds in (informed, blind)]
            gains.append([outcome.scores["B"] - outcome.scores_before["B"] for outcome in outcomes])
        (best, ours), error = np.mean(gains, axis=0), np.diff(gains).std(ddof=1) / np.sqrt(DRAWS)
        row(name, f"{best:.1f}", f"{ours:.1f}", f"{1 - ours / best:.1%} +/- {error / best:.1%}")


if __name__ == "__main__":
    run_in_folder(chosen_parts("polls", __doc__, speed, loss))
