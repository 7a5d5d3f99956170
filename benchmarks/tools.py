"""ltrc and its peers behind the same two calls. Voters are positions, and weights are 1/in-degree.

`simulate` gives seconds and the mean spread, and `select` seconds and seeds. Neither counts loading.
"""

import re
import shutil
import subprocess
from collections.abc import Sequence
from pathlib import Path

import numpy as np

import ltrc
from benchmarks import graphs
from benchmarks.measure import timed


class Ltrc:
    name = "ltrc"

    def __init__(self, network: ltrc.Network) -> None:
        self.scenario = graphs.influence_maximisation(network)
        self.labels = network.labels

    def simulate(self, seeds: Sequence[int], runs: int, rng: int, threads: int = 1) -> tuple[float, float]:
        labels = [self.labels[seed] for seed in seeds]
        seconds, outcome = timed(
            lambda: ltrc.simulate(self.scenario, labels, runs=runs, rng=rng, threads=threads)
        )
        return seconds, outcome.scores["A"]

    def select(self, budget: int, epsilon: float, rng: int) -> tuple[float, list[int]]:
        seconds, selection = timed(
            lambda: ltrc.select_seeds(
                self.scenario, budget, epsilon=epsilon, certify=False, runs=1, rng=rng, threads=1
            )
        )
        return seconds, self.labels.positions(selection.seeds).tolist()


class CyNetDiff:
    name = "CyNetDiff"

    def __init__(self, network: ltrc.Network) -> None:
        from cynetdiff.models import LinearThresholdModel

        sources, targets = graphs.arcs_of(network).T.astype(np.uint32, order="C")
        starts = np.searchsorted(sources, np.arange(network.voters)).astype(np.uint32)
        weights = (1 / np.diff(network.starts)[targets]).astype(np.float32)
        self._model = LinearThresholdModel(starts, targets, influence=weights, rng=1)

    def _run(self) -> int:
        self._model.reset_model()
        self._model.advance_until_completion()
        return int(self._model.get_num_activated_nodes())

    def simulate(self, seeds: Sequence[int], runs: int, rng: int) -> tuple[float, float]:
        self._model.set_seeds(seeds)
        return timed(lambda: sum(self._run() for _ in range(runs)) / runs)


class Pynetim:
    name = "pynetim"

    def __init__(self, network: ltrc.Network) -> None:
        import pynetim

        self._library = pynetim
        sources, targets = graphs.arcs_of(network).T
        weights = (1 / np.diff(network.starts)[targets]).tolist()
        arcs = list(zip(sources.tolist(), targets.tolist(), strict=True))
        self._graph = pynetim.IMGraph(arcs, weights=weights, directed=True, renumber=False)

    def simulate(self, seeds: Sequence[int], runs: int, rng: int) -> tuple[float, float]:
        model = self._library.LinearThresholdModel(self._graph, set(seeds))
        return timed(lambda: model.run_monte_carlo_diffusion(runs, random_seed=1 + rng))

    def select(self, budget: int, epsilon: float, rng: int) -> tuple[float, list[int]]:
        imm = self._library.IMMAlgorithm(self._graph, "LT", epsilon=epsilon, random_seed=1 + rng)
        return timed(lambda: list(imm.run(budget)))


class Opim:
    """Times are those that OPIM prints. It draws its own random state from the clock."""

    name = "OPIM"

    def __init__(self, network: ltrc.Network, folder: Path, binary: Path, simulator: Path | None) -> None:
        self._folder, self._binary, self._simulator = folder, binary, simulator
        graphs.write_arcs(
            folder / "opim-graph", graphs.arcs_of(network), f"{network.voters} {network.arcs}\n"
        )
        self.load()

    def _call(self, *flags: str) -> str:
        # OPIM exits with 1 after formatting a graph, so its status says nothing.
        command = [str(self._binary), f"-dir={self._folder}", "-gname=opim-graph", *flags]
        return subprocess.run(command, capture_output=True, text=True, check=False).stdout

    def load(self) -> None:
        """Read the text into OPIM's own format."""
        _find(r"(formatted)", self._call("-func=0"))

    def simulate(self, seeds: Sequence[int], runs: int, rng: int) -> tuple[float, float]:
        command = list(map(str, [self._simulator, self._folder / "opim-graph", runs, *seeds]))
        text = subprocess.run(command, capture_output=True, text=True, check=True).stdout
        return float(_find(r"time used \(sec\): (\S+)", text)), float(_find(r"spread: ([^,]+)", text))

    def select(self, budget: int, walks: float, rng: int) -> tuple[float, list[int]]:
        """With a fixed number of walks, of which OPIM keeps half for its own bound."""
        results = self._folder / "results"
        shutil.rmtree(results, ignore_errors=True)
        flags = f"-func=1 -alg=opim -model=LT -pdist=WC -seedsize={budget} -samplesize={walks:.0f}"
        text = self._call(*flags.split(), f"-outpath={results}")
        seconds = float(_find(r"\|Time \(sec\): (\S+)", text))
        return seconds, list(map(int, next(results.glob("seed/*")).read_text().split()))


def _find(pattern: str, text: str) -> str:
    if (match := re.search(pattern, text)) is None:
        raise SystemExit(f"OPIM did not print what version 1.1 does:\n{text}")
    return match[1]
