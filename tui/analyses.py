"""The app's calls into the engine. They run on the worker's thread, and return plain frozen values."""

import hashlib
import time
from collections.abc import Hashable, Mapping
from dataclasses import dataclass
from datetime import datetime
from pathlib import Path
from typing import Any

import numpy as np

import ltrc
from ltrc.analysis.engine import Engine
from ltrc.analysis.request import Request
from ltrc.analysis.selection import check_method
from ltrc.analysis.series import checked_runs
from ltrc.errors import InputError
from ltrc.progress import Progress, Reporter
from ltrc.spec.documents import document, plain
from ltrc.spec.values import ScenarioOptions
from ltrc.tui.histogram import Histogram
from ltrc.tui.session import Run
from ltrc.tui.setup_values import Setup
from ltrc.tui.worker import Job

_CALLS = {"select": "select_seeds", "compare": "compare_methods", "audit": "audit", "defend": "defend"}
_HASHED_AT_ONCE = 1 << 22
_MOST_REACHED = 10


@dataclass(frozen=True)
class Standing:
    """The election before any campaign."""

    options: ScenarioOptions
    voters: int
    arcs: int
    scores: Mapping[str, float]
    margin: float
    notices: tuple[str, ...]
    citation: str | None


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
        self._network: tuple[Hashable, ltrc.Network] | None = None
        self._profile: tuple[Hashable, ltrc.Profile] | None = None
        self._scenario: tuple[Hashable, ltrc.Scenario] | None = None
        self._digests: dict[Hashable, str] = {}

    def _common(self, job: Job) -> dict[str, Any]:
        return {"threads": self._threads, "progress": job.report, "cancel": job.cancel}

    def _load(self, options: ScenarioOptions, job: Job) -> ltrc.Scenario:
        network_key, profile_key = options.network_key(), options.profile_key()
        if self._network is None or self._network[0] != network_key:
            self._network = self._profile = self._scenario = None
            job.report(Progress("Reading the network"))
            try:
                self._network = network_key, options.load_network(**self._common(job))
            except InputError as error:
                raise InputError(error.wording, error.option or "network") from None
        network = self._network[1]
        if self._profile is None or self._profile[0] != profile_key:
            job.report(Progress("Preparing the rankings"))
            try:
                self._profile = profile_key, options.load_profile(network, **self._common(job))
            except InputError as error:
                raise InputError(error.wording, error.option or "rankings") from None
        campaign = (options.rule, options.alpha, options.target, options.mode, options.process)
        if self._scenario is None or self._scenario[0] != (profile_key, campaign):
            self._scenario = (profile_key, campaign), ltrc.Scenario(network, self._profile[1], *campaign)
        scenario = self._scenario[1]
        job.standing = Standing(
            options.resolved(scenario),
            scenario.network.voters,
            scenario.network.arcs,
            scenario.scores_before,
            scenario.margin_before,
            scenario.notices,
            scenario.network.citation,
        )
        return scenario

    def check(self, setup: Setup, job: Job) -> None:
        """Load the scenario into `job.standing`, and try the campaign's settings on it."""
        options = setup.options()
        scenario = self._load(options, job)
        given = setup.settings("select")
        engine = Engine.start(scenario, given["monitored"], options.rng, self._threads, None, None)
        names = ("budget", "objective", "epsilon", "memory", "pinned", "excluded")
        Request.checked(engine, **{name: given[name] for name in names})
        checked_runs(given["runs"])
        check_method(given["method"], given["objective"])

    def run(self, command: str, setup: Setup, job: Job) -> Run:
        options, settings = setup.options(), setup.settings(command)
        scenario = self._load(options, job)
        inputs, started = self._fingerprints(options, job), time.monotonic()
        job.report(Progress("Starting"))
        result = getattr(ltrc, _CALLS[command])(scenario, rng=options.rng, **settings, **self._common(job))
        seconds, figures = round(time.monotonic() - started, 3), plain(result)
        histogram, rankings = None, {}
        if command == "select":
            settings["runs"] = result.outcome.runs
            histogram = Histogram.of(result.outcome.margins)
            rankings = _rankings(scenario, result.seeds)
        elif command == "compare":
            settings["runs"] = result.contenders[0].selection.outcome.runs
        elif command == "defend":
            settings["runs"] = result.defended.outcome.runs
        whole = document(command, options, scenario, settings, figures)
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

    def _simulate(self, run: Run, seeds: list[str], job: Job) -> tuple[ltrc.Scenario, ltrc.Outcome]:
        options = run.setup.options()
        scenario = self._load(options, job)
        if self.changed_inputs([run], job):
            raise InputError("an input file has changed since this run. Press r to run it again.")
        return scenario, ltrc.simulate(
            scenario,
            seeds,
            monitored=run.document["scenario"]["monitored"],
            runs=run.document["outcome"]["runs"],
            rng=options.rng,
            **self._common(job),
        )

    def changed_inputs(self, runs: list[Run], job: Job) -> dict[Run, list[str]]:
        """For each run whose files differ from those it read, or are gone: their names."""
        changed = {}
        for run in runs:
            now = self._fingerprints(run.setup.options(), job)
            if names := [
                run.setup[role] for role in ("network", "rankings") if now.get(role) != run.inputs.get(role)
            ]:
                changed[run] = names
        return changed

    def _fingerprints(self, options: ScenarioOptions, job: Job) -> dict[str, str]:
        files = options.input_files()
        roles = {"rankings": files.pop()} if options.rankings is not None else {}
        if files:
            roles["network"] = files[0]
        return {role: digest for role, file in roles.items() if (digest := self._digest(file, job))}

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
