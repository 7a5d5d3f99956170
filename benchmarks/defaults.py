"""Measures what people wait for with default options, each against a yardstick from the same minute."""

import tempfile
from collections.abc import Callable
from functools import partial
from pathlib import Path

import numpy as np

import ltrc
from benchmarks import graphs
from benchmarks.measure import child_output, heading, medians, print_machine, row, timed
from ltrc.analysis.engine import Engine
from ltrc.analysis.series import RunSeries

REPEATS = 3


def command(*arguments: object) -> float:
    return child_output("-m", "ltrc", *arguments)[0]


def compare(work: str, yardstick: str, ours: Callable[[], float], theirs: Callable[[], float]) -> None:
    seconds, against = medians([(ours(), theirs()) for _ in range(REPEATS)])
    row(work, seconds, yardstick, seconds / against)


def main() -> None:
    print_machine()
    heading("Defaults", "work", "seconds", "against", "times")
    with tempfile.TemporaryDirectory() as folder:
        graphs.write_arcs(path := Path(folder, "arcs.txt"), graphs.power_law(1_000_000))
        select = partial(command, "select", path, "--budget")
        loadtxt = partial(np.loadtxt, path, np.int64)
        compare("`select --budget 50`", "`np.loadtxt`", partial(select, 50), lambda: timed(loadtxt)[0])
        compare("`select --budget 5000`", "a budget of 50", partial(select, 5000), partial(select, 50))
        network = ltrc.read_network(path)
    scenario = ltrc.Scenario(network, ltrc.random_profile(network), "borda")
    engine = Engine.start(scenario, (), 0, None, None, None)
    seeds = engine.find(ltrc.select_seeds(scenario, 50, runs=1).seeds, "seeds", "seed")

    def runs(curve: str | None) -> float:
        return timed(partial(RunSeries(engine, seeds, curve).extend, 100))[0]

    compare("100 runs by seed, Borda", "plain runs", partial(runs, "score"), partial(runs, None))
    town = ("town", "--culture", "blocs")
    audit, select = partial(command, "audit", *town), partial(command, "select", *town, "--budget", 10)
    compare("`audit town --culture blocs`", "`select --budget 10`", audit, select)


if __name__ == "__main__":
    main()
