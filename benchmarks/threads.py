"""Prints the speed-up by thread count on this host. Needs no peers and no files."""

import argparse
import tempfile
from collections.abc import Callable
from functools import partial
from pathlib import Path

import ltrc
from benchmarks import graphs
from benchmarks.measure import figure, heading, print_machine, row, timed
from ltrc.cores import thread_count


def counts_up_to(most: int) -> list[int]:
    return sorted({*(1 << power for power in range(most.bit_length())), most})


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.threads", description=__doc__)
    parser.add_argument("--voters", type=int, default=1_000_000, help="default: a million")
    parser.add_argument("--threads", type=int, help="the most to try (default: the cores allowed)")
    args = parser.parse_args()
    if args.voters < 100 or (args.threads is not None and not 1 <= args.threads <= 1024):
        parser.error("give at least 100 voters, and 1 to 1,024 threads")
    most = thread_count(args.threads)
    print_machine()
    with tempfile.TemporaryDirectory() as folder:
        graphs.write_arcs(path := Path(folder, "arcs.txt"), graphs.power_law(args.voters))
        network = ltrc.read_network(path)
        scenario = ltrc.Scenario(network, ltrc.random_profile(network), "borda")
        seeds, runs = ltrc.select_seeds(scenario, 50, runs=1).seeds, max(100, 8 * most)
        calls: dict[str, Callable[..., object]] = {
            "read_network": lambda threads: ltrc.read_network(path, threads=threads).arcs,
            "select, 1 run": partial(ltrc.select_seeds, scenario, 50, runs=1),
            f"simulate, {runs} runs": partial(ltrc.simulate, scenario, seeds, runs=runs),
        }
        heading(f"Speed-up on {network.voters:,} voters and {network.arcs:,} arcs", "threads", *calls)
        alone: dict[str, tuple[float, str]] = {}
        for threads in counts_up_to(most):
            cells = []
            for name, call in calls.items():
                tries = [timed(partial(call, threads=threads)) for _ in range(2)]
                seconds, result = min(seconds for seconds, _ in tries), repr(tries[0][1])
                first, expected = alone.setdefault(name, (seconds, result))
                if result != expected:
                    raise SystemExit(f"The result of {name} depends on the number of threads.")
                cells.append(f"{first / seconds:.2f}x ({figure(seconds)} s)")
            row(threads, *cells)


if __name__ == "__main__":
    main()
