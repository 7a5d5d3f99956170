"""The app's calls into the engine. They run on the worker's thread, and return plain frozen values."""

import hashlib
import time
from collections.abc import Callable, Hashable
from dataclasses import dataclass
from datetime import datetime
from pathlib import Path
from typing import Any

import numpy as np

import ltrc
from ltrc.analysis.selection import prepare
from ltrc.errors import Ambiguity, InputError
from ltrc.progress import Progress, Reporter
from ltrc.sharing.swayed import Swayed, replayed
from ltrc.spec import loading
from ltrc.spec.commands import COMMANDS
from ltrc.spec.documents import document
from ltrc.spec.options import SCENARIO
from ltrc.spec.values import Values
from ltrc.tui.histogram import Histogram
from ltrc.tui.session import Run
from ltrc.tui.setup_values import Setup
from ltrc.tui.worker import Job, Standing

_STAGES = ("network", "rankings", "scenario")
_HASHED_AT_ONCE = 1 << 22
_MOST_REACHED = 10


@dataclass(frozen=True)
class Reach:
    """What one voter does as the only seed. `likeliest` has other voters' chances of being reached."""

    sways: int
    swayed_by: int
    active: float
    mov: float
    likeliest: tuple[tuple[str, float], ...]


class Analyses:
    """Keeps the latest network and profile, since most edits change neither."""

    def __init__(self, threads: int | None) -> None:
        self._threads = threads
        self._kept: dict[str, tuple[Hashable, Any]] = {}
        self._digests: dict[Hashable, str] = {}

    def _common(self, job: Job) -> dict[str, Any]:
        return {"threads": self._threads, "progress": job.report, "cancel": job.cancel}

    def _stage(self, stage: str, values: Values, load: Callable[[], Any]) -> Any:
        place = _STAGES.index(stage)
        key = loading.stage_key(values, *_STAGES[: place + 1])
        if stage not in self._kept or self._kept[stage][0] != key:
            for later in _STAGES[place:]:
                self._kept.pop(later, None)
            try:
                self._kept[stage] = key, load()
            except Ambiguity:
                raise
            except InputError as error:
                raise InputError(error.wording, error.option or stage) from None
        return self._kept[stage][1]

    def _load(self, values: Values, job: Job) -> ltrc.Scenario:
        def read(title: str, load: Callable[..., Any], *inputs: object) -> Any:
            job.report(Progress(title))
            return load(values, *inputs, **self._common(job))

        network = self._stage("network", values, lambda: read("Reading the network", loading.load_network))
        profile = self._stage(
            "rankings", values, lambda: read("Preparing the rankings", loading.load_profile, network)
        )
        scenario: ltrc.Scenario = self._stage(
            "scenario", values, lambda: loading.make_scenario(values, network, profile)
        )
        job.standing = Standing(
            loading.resolved(values, scenario).settled().named((*SCENARIO, "objective")),
            scenario.network.voters,
            scenario.network.arcs,
            scenario.scores_before,
            scenario.seats_before,
            scenario.margin_before,
            scenario.notices,
            scenario.network.citation,
            tuple(scenario.network.attributes),
        )
        return scenario

    def check(self, setup: Setup, job: Job) -> None:
        """Load the scenario into `job.standing`, and try the campaign's settings on it."""
        scenario = self._load(setup.values(), job)
        prepare(scenario, **COMMANDS["select"].keywords(setup.values("select")), threads=self._threads)

    def run(self, name: str, setup: Setup, job: Job) -> Run:
        command, values = COMMANDS[name], setup.values(name)
        # Taken first, so that an edit during the reading outdates the run. A download comes only later.
        earlier = self._fingerprints(values, job)
        scenario = self._load(values, job)
        inputs, started = self._fingerprints(values, job) | earlier, time.monotonic()
        job.report(Progress("Starting"))
        result = command.run(scenario, values, **self._common(job))
        seconds, whole = round(time.monotonic() - started, 3), document(command, values, scenario, result)
        histogram, rankings = None, {}
        if isinstance(result, ltrc.Selection):
            histogram, rankings = Histogram.of(result.outcome.margins), _rankings(scenario, result.seeds)
        finished = datetime.now().astimezone().isoformat(timespec="seconds")
        return Run(whole, setup, inputs, finished, seconds, histogram, rankings)

    def histogram(self, run: Run, count: int, job: Job) -> Histogram:
        """The margins after the run's first `count` seeds, on the run's own random numbers."""
        return Histogram.of(self._simulate(run, run.document["seeds"][:count], job)[1].margins)

    def reach(self, run: Run, seed: str, job: Job) -> Reach:
        scenario, outcome = self._simulate(run, [seed], job)
        network, chances = scenario.network, outcome.reached.array
        voter = int(network.labels.positions([seed])[0])
        reached = np.flatnonzero(chances)
        best = [
            v
            for v in reached[np.argsort(-chances[reached], kind="stable")[: _MOST_REACHED + 1]]
            if v != voter
        ]
        return Reach(
            int(np.count_nonzero(network.sources == voter)),
            int(network.starts[voter + 1] - network.starts[voter]),
            outcome.active,
            outcome.mov,
            tuple((str(network.labels[int(v)]), float(chances[v])) for v in best[:_MOST_REACHED]),
        )

    def swayed(self, run: Run, job: Job, quick: bool) -> Swayed:
        return replayed(run.document, self._scenario_of(run, job), quick, **self._common(job))

    def _scenario_of(self, run: Run, job: Job) -> ltrc.Scenario:
        if self.changed_inputs([run], job):
            raise InputError("an input file has changed since this run. Run it again.")
        return self._load(run.setup.values(), job)

    def _simulate(self, run: Run, seeds: list[str], job: Job) -> tuple[ltrc.Scenario, ltrc.Outcome]:
        values, scenario = run.setup.values(), self._scenario_of(run, job)
        return scenario, ltrc.simulate(
            scenario,
            seeds,
            monitored=run.document["scenario"]["monitored"],
            runs=run.document["outcome"]["runs"],
            rng=values["rng"],
            **self._common(job),
        )

    def changed_inputs(self, runs: list[Run], job: Job) -> dict[Run, list[str]]:
        """For each run whose files differ from those it read, or are gone: their names."""
        changed = {}
        for run in runs:
            now = self._fingerprints(run.setup.values(), job)
            if names := [
                run.setup[role] for role in {**run.inputs, **now} if now.get(role) != run.inputs.get(role)
            ]:
                changed[run] = names
        return changed

    def _fingerprints(self, values: Values, job: Job) -> dict[str, str]:
        files = loading.input_files(values)
        return {role: digest for role, file in files.items() if (digest := self._digest(file, job))}

    def _digest(self, path: Path, job: Job) -> str | None:
        try:
            if not path.is_file():
                return None
            status = path.stat()
            key = (path, status.st_size, status.st_mtime_ns, status.st_ctime_ns)
            if key not in self._digests:
                digest, reporter = hashlib.sha256(), Reporter(job.report, job.cancel)
                reporter.start("Checking the files", status.st_size)
                with path.open("rb") as file:
                    while block := file.read(_HASHED_AT_ONCE):
                        digest.update(block)
                        reporter.advance(file.tell())
                self._digests[key] = digest.hexdigest()
        except (OSError, ValueError):
            return None
        return self._digests[key]


def _rankings(scenario: ltrc.Scenario, seeds: tuple[Hashable, ...]) -> dict[str, list[str]]:
    """By seed. One who does not vote has an empty ranking."""
    profile = scenario.profile
    return {
        str(seed): [profile.candidates[c] for c in profile.rankings[voter]] if profile.votes[voter] else []
        for seed, voter in zip(seeds, scenario.network.labels.positions(seeds), strict=True)
    }
