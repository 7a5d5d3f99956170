"""ltrc and its peers behind the same two calls. Voters are positions, and `model` is "LT" or "IC".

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
from ltrc.model.choices import constant_weight


class Ltrc:
    name = "ltrc"

    def __init__(self, network: ltrc.Network, model: str) -> None:
        self.scenario = graphs.influence_maximisation(network, "ic" if model == "IC" else "ldr")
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

    def __init__(self, network: ltrc.Network, model: str) -> None:
        from cynetdiff.models import IndependentCascadeModel, LinearThresholdModel

        sources, targets = graphs.arcs_of(network).T.astype(np.uint32, order="C")
        starts = np.searchsorted(sources, np.arange(network.voters)).astype(np.uint32)
        weights = graphs.weights_by_source(network).astype(np.float32)
        if model == "IC":
            self._model = IndependentCascadeModel(starts, targets, activation_probs=weights, rng=1)
        else:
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

    def __init__(self, network: ltrc.Network, model: str) -> None:
        import pynetim

        self._library, self._model = pynetim, model
        self._simulator = pynetim.IndependentCascadeModel if model == "IC" else pynetim.LinearThresholdModel
        sources, targets = graphs.arcs_of(network).T
        weights = graphs.weights_by_source(network).tolist()
        arcs = list(zip(sources.tolist(), targets.tolist(), strict=True))
        self._graph = pynetim.IMGraph(arcs, weights=weights, directed=True, renumber=False)

    def simulate(self, seeds: Sequence[int], runs: int, rng: int) -> tuple[float, float]:
        model = self._simulator(self._graph, set(seeds))
        return timed(lambda: model.run_monte_carlo_diffusion(runs, random_seed=1 + rng))

    def select(self, budget: int, epsilon: float, rng: int) -> tuple[float, list[int]]:
        imm = self._library.IMMAlgorithm(self._graph, self._model, epsilon=epsilon, random_seed=1 + rng)
        return timed(lambda: list(imm.run(budget)))


class Opim:
    """Times are those that OPIM prints. It draws its own random state from the clock."""

    name = "OPIM"

    def __init__(
        self, network: ltrc.Network, model: str, folder: Path, binary: Path, simulator: Path | None
    ) -> None:
        self._model, self._constant = model, constant_weight(network.weighting)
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
        setting = self._folder / "opim-graph", self._model, self._constant or "WC"
        command = list(map(str, [self._simulator, *setting, runs, *seeds]))
        text = subprocess.run(command, capture_output=True, text=True, check=True).stdout
        return float(_find(r"time used \(sec\): (\S+)", text)), float(_find(r"spread: ([^,]+)", text))

    def select(self, budget: int, walks: float, rng: int) -> tuple[float, list[int]]:
        """With a fixed number of walks, of which OPIM keeps half for its own bound."""
        results = self._folder / "results"
        shutil.rmtree(results, ignore_errors=True)
        flags = f"-func=1 -alg=opim -model={self._model} -seedsize={budget} -samplesize={walks:.0f} "
        flags += f"-pdist=UNI -pedge={self._constant}" if self._constant else "-pdist=WC"
        text = self._call(*flags.split(), f"-outpath={results}")
        seconds = float(_find(r"\|Time \(sec\): (\S+)", text))
        return seconds, list(map(int, next(results.glob("seed/*")).read_text().split()))


class Subsim:
    """For the independent cascade only. Like OPIM it prints its times, and seeds itself from the clock."""

    name = "SUBSIM"

    def __init__(self, network: ltrc.Network, folder: Path, binary: Path) -> None:
        self._folder, self._binary, constant = folder, binary, constant_weight(network.weighting)
        graphs.write_arcs(
            folder / "subsim-graph", graphs.arcs_of(network), f"{network.voters} {network.arcs}\n"
        )
        self._call("-func=format", *(["-pdist=uniform", f"-pedge={constant}"] if constant else ["-pdist=wc"]))
        self.sets_a_second = 0.0  # In the last selection.

    def _call(self, *flags: str) -> str:
        command = [str(self._binary), f"-dir={self._folder}", "-gname=subsim-graph", *flags]
        return subprocess.run(command, capture_output=True, text=True, check=False).stdout

    def select(self, budget: int, epsilon: float, rng: int) -> tuple[float, list[int]]:
        results = self._folder / "results"
        shutil.rmtree(results, ignore_errors=True)
        text = self._call("-func=im", f"-seedsize={budget}", f"-eps={epsilon}", f"-outpath={results}")
        sampling = float(_find(r"Time for RR sets and greedy: ([^,]+)", text))
        self.sets_a_second = float(_find(r"\|#RR sets: (\S+)", text)) / sampling
        seconds = float(_find(r"\|Time \(sec\): (\S+)", text))
        return seconds, list(map(int, next(results.glob("seed/*")).read_text().split()))


def _find(pattern: str, text: str) -> str:
    if (match := re.search(pattern, text)) is None:
        raise SystemExit(f"The program did not print what OPIM 1.1 or SUBSIM does:\n{text}")
    return match[1]
