"""Measures ltrc beside CyNetDiff, pynetim, OPIM and SUBSIM on plain influence maximisation."""

import argparse
import math
import tempfile
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from pathlib import Path

import numpy as np

import ltrc
from benchmarks import graphs
from benchmarks.measure import child_output, figure, heading, median_seconds, medians, print_machine, row
from benchmarks.tools import CyNetDiff, Ltrc, Opim, Pynetim, Subsim
from ltrc.analysis.engine import Engine
from ltrc.analysis.walks.sampler import Sampler
from ltrc.model.choices import DEFAULT_EPSILON, DEFAULT_MEMORY

BUDGET = 50
SHARE_OF_IMM = 0.997
REPEATS, IMM_REPEATS = 5, 3
PARTS = ("simulation", "seeds", "loading", "threads")
SECONDS_PER_TRIAL = 1.0
JUDGING_WALKS = 8_000_000
SAMPLED_WALKS = 4_000_000
# Each rung of either ladder takes half as many walks again as the one before.
OPIM_WALKS = [round(32_000 * 1.5**rung) for rung in range(16)]
EPSILONS = [round(0.05 / 1.5 ** (rung / 2), 4) for rung in range(-6, 16)]
# SUBSIM stops once it proves 1 - 1/e - epsilon, which can be short of IMM's spread. So ltrc comes down to it.
SUBSIM_EPSILON = 0.01
SETTINGS = {"ldr": ("LT", "in-degree"), "ic": ("IC", "in-degree"), "ic-constant": ("IC", "constant:0.05")}

Select = Callable[[int, float, int], tuple[float, list[int]]]


def compare_simulations(ours: Ltrc, peers: list[CyNetDiff | Pynetim | Opim]) -> None:
    network, tools = ours.scenario.network, [ours, *peers]
    seeds = graphs.top_degree(network, BUDGET).tolist()
    ours.simulate(seeds, 1, 0)
    counts = []
    for tool in tools:
        runs = 2
        while (seconds := tool.simulate(seeds, runs, 0)[0]) < SECONDS_PER_TRIAL / 8:
            runs *= 4
        counts.append(math.ceil(runs * SECONDS_PER_TRIAL / seconds))
    # The tools take turns, so that a change in the machine's load meets them all.
    trials = np.array(
        [[t.simulate(seeds, n, rng) for t, n in zip(tools, counts, strict=True)] for rng in range(REPEATS)]
    )
    rates, spreads = counts / np.median(trials[:, :, 0], axis=0), trials[:, :, 1].mean(axis=0)
    labels = [network.labels[seed] for seed in seeds]
    reference = ltrc.simulate(ours.scenario, labels, runs=max(100, counts[0]), rng=REPEATS)
    deviation = reference.margins.std(ddof=1) / 2  # A voter who moves adds 2 to the margin.
    heading("Simulation", "tool", "runs a second", "spread", "ltrc is faster by")
    for tool, runs, rate, spread in zip(tools, counts, rates, spreads, strict=True):
        row(tool.name, rate, spread, "" if tool is ours else f"{rates[0] / rate:.1f}x")
        if abs(spread - reference.active) > 4.5 * deviation * math.sqrt(1 / runs + 1 / reference.runs):
            raise SystemExit(f"{tool.name} disagrees: the spread should be near {reference.active:,.1f}.")


def compare_selections(ours: Ltrc, imm: Pynetim, opim: Opim | None, subsim: Subsim | None) -> None:
    """Each tool gets its cheapest setting at which every try comes within 0.3% of IMM's spread."""
    judge = Sampler(Engine.start(ours.scenario, (), 2**31, None, None, None), DEFAULT_MEMORY)

    def trial(select: Select, setting: float, rng: int) -> tuple[float, float]:
        seconds, seeds = select(BUDGET, setting, rng)
        hits = judge.gain(np.array(seeds, np.int32), JUDGING_WALKS).walks
        return seconds, judge.potential * hits / JUDGING_WALKS

    def cheapest(select: Select, ladder: list[float], wanted: float) -> float:
        for setting in ladder:
            if all(trial(select, setting, rng)[1] >= wanted for rng in range(REPEATS)):
                return setting
        raise SystemExit("No setting came close enough to the peer's spread.")

    by_imm = medians([trial(imm.select, 0.1, rng) for rng in range(IMM_REPEATS)])
    wanted = SHARE_OF_IMM * by_imm[1]
    epsilon = cheapest(ours.select, EPSILONS, wanted)
    entries: dict[str, tuple[Select, float]] = {
        f"ltrc, epsilon {epsilon}": (ours.select, epsilon),
        f"ltrc, default epsilon {DEFAULT_EPSILON}": (ours.select, DEFAULT_EPSILON),
    }
    if opim:
        walks = cheapest(opim.select, OPIM_WALKS, wanted)
        entries[f"OPIM, {walks:,} walks"] = opim.select, walks
    turns = [[trial(*entry, rng) for entry in entries.values()] for rng in range(REPEATS)]
    results = dict(zip(entries, np.median(turns, axis=0).tolist(), strict=True))
    results["pynetim IMM, epsilon 0.1"], best = by_imm, next(iter(results.values()))
    heading(f"{BUDGET} seeds", "tool", "seconds", "spread", "share of IMM's", "ltrc is faster by")
    for name, (seconds, spread) in results.items():
        ratio = "" if name.startswith("ltrc") else f"{seconds / best[0]:.1f}x"
        row(name, seconds, spread, f"{spread / by_imm[1]:.2%}", ratio)
    if subsim:
        theirs = medians([trial(subsim.select, SUBSIM_EPSILON, rng) for rng in range(REPEATS)])
        epsilon = cheapest(ours.select, EPSILONS, min(theirs[1], wanted))
        mine = medians([trial(ours.select, epsilon, rng) for rng in range(REPEATS)])
        for name, (seconds, spread), ratio in (
            (f"SUBSIM, epsilon {SUBSIM_EPSILON}", theirs, f"{theirs[0] / mine[0]:.1f}x, in the next row"),
            (f"ltrc, epsilon {epsilon}, to match SUBSIM", mine, ""),
        ):
            row(name, seconds, spread, f"{spread / by_imm[1]:.2%}", ratio)
        sampler = Sampler(Engine.start(ours.scenario, (), 0, 1, None, None), DEFAULT_MEMORY)
        rate = SAMPLED_WALKS / median_seconds(partial(sampler.draw, SAMPLED_WALKS))
        heading("Reverse-reachable sets a second", "ltrc", "SUBSIM, with its index", "ltrc is faster by")
        row(rate, subsim.sets_a_second, f"{rate / subsim.sets_a_second:.1f}x")


def compare_loading(path: Path, opim: Opim | None) -> None:
    loads = {
        "ltrc.read_network": partial(ltrc.read_network, path, threads=1),
        "np.loadtxt": partial(np.loadtxt, path, dtype=np.int64),
    }
    turns = [[median_seconds(load, 1) for load in loads.values()] for _ in range(REPEATS)]
    times = dict(zip(loads, medians(turns), strict=True))
    if opim:
        times["OPIM"] = median_seconds(opim.load)
    command = ["select", path, "--budget", BUDGET, "--rule", "borda", "--runs", 100, "--threads", 2]
    seconds, peak = medians([child_output("-m", "ltrc", *command)[:2] for _ in range(3)])
    times[f"the whole of ltrc select, two threads ({figure(peak)} MB)"] = seconds
    heading("From text", "work", "seconds", "times ltrc.read_network", "times np.loadtxt")
    for name, seconds in times.items():
        row(name, seconds, seconds / times["ltrc.read_network"], seconds / times["np.loadtxt"])


def compare_threads(ours: Ltrc) -> None:
    """Two separate one-thread jobs at once show what the machine itself allows."""
    seeds = graphs.top_degree(ours.scenario.network, BUDGET).tolist()
    runs = math.ceil(3 * SECONDS_PER_TRIAL * 32 / ours.simulate(seeds, 32, 0)[0])

    def simulate(threads: int) -> None:
        ours.simulate(seeds, runs, 0, threads)

    def sample(threads: int) -> None:
        Sampler(Engine.start(ours.scenario, (), 0, threads, None, None), DEFAULT_MEMORY).draw(SAMPLED_WALKS)

    def side_by_side(work: Callable[[int], None]) -> None:
        with ThreadPoolExecutor(2) as pool:
            list(pool.map(work, (1, 1)))

    heading("Threads", "work", "a second, one thread", "two threads are faster by", "two separate jobs")
    for name, count, work in (("runs", runs, simulate), ("walks", SAMPLED_WALKS, sample)):
        ways = partial(work, 1), partial(work, 2), partial(side_by_side, work)
        turns = [[median_seconds(way, 1) for way in ways] for _ in range(3 * REPEATS)]
        rate, shared, apart = medians([(count / one, one / two, 2 * one / pair) for one, two, pair in turns])
        row(name, rate, f"{shared:.2f}x", f"{apart:.2f}x")


def measure(path: Path, setting: str, folder: Path, args: argparse.Namespace) -> None:
    model, weights = SETTINGS[setting]
    network = ltrc.read_network(path, weights=weights)
    print(f"\n## {path.stem}: {network.voters:,} voters, {network.arcs:,} arcs; {model}, {weights}")
    ours, imm = Ltrc(network, model), Pynetim(network, model)
    opim = Opim(network, model, folder, args.opim, args.opim_simulator) if args.opim else None
    subsim = Subsim(network, folder, args.subsim) if args.subsim and model == "IC" else None
    simulators: list[CyNetDiff | Pynetim | Opim] = [CyNetDiff(network, model), imm]
    if opim and args.opim_simulator:
        simulators.append(opim)
    if "simulation" in args.parts:
        compare_simulations(ours, simulators)
    if "seeds" in args.parts:
        compare_selections(ours, imm, opim, subsim)
    if "loading" in args.parts and model == "LT":
        compare_loading(path, opim)
    if "threads" in args.parts:
        compare_threads(ours)


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.peers", description=__doc__)
    add = parser.add_argument
    add("graphs", nargs="*", type=Path, help="files of 'u v' arcs (default: two generated power-law graphs)")
    add("--opim", type=Path, metavar="PATH", help="a binary of OPIM 1.1")
    add("--opim-simulator", type=Path, metavar="PATH", help="a driver of its simulator; needs --opim")
    add("--subsim", type=Path, metavar="PATH", help="a binary of SUBSIM")
    add("--only", choices=SETTINGS, help="one process and its weights (default: all)")
    add("--parts", nargs="+", choices=PARTS, default=PARTS, help="what to compare (default: all)")
    args = parser.parse_args()
    for path in (*args.graphs, args.opim, args.opim_simulator, args.subsim):
        if path is not None and not path.is_file():
            parser.error(f"{path}: no such file")
    print_machine()
    with tempfile.TemporaryDirectory() as name:
        folder, paths = Path(name), list(args.graphs)
        for title, voters, degree in () if paths else (("small", 15_000, 4), ("large", 1_000_000, 10)):
            paths.append(folder / f"{title}.txt")
            network = ltrc.Network.from_edges(graphs.power_law(voters, degree))
            graphs.write_arcs(paths[-1], graphs.arcs_of(network))
        for path in paths:
            for setting in [args.only] if args.only else SETTINGS:
                measure(path, setting, folder, args)


if __name__ == "__main__":
    main()
