"""Groups the cells that can share their seeds, and runs one group on one profile."""

import math
import time
from collections.abc import Hashable
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import Any

from ltrc.analysis.engine import NOBODY, Engine, Voters
from ltrc.analysis.request import Request
from ltrc.analysis.results import Outcome, Step
from ltrc.analysis.selection import check_method, choose_seeds
from ltrc.analysis.series import RunSeries, checked_runs
from ltrc.analysis.walk_selection import seeds_by_walks
from ltrc.errors import InputError
from ltrc.experiments.inputs import Inputs, Loader, Source
from ltrc.experiments.plan import Cell, Plan
from ltrc.io.seeds import join_labels
from ltrc.model.network import Network
from ltrc.model.profile import Profile
from ltrc.model.scenario import Scenario
from ltrc.progress import CancelEvent
from ltrc.spec.values import ScenarioOptions
from ltrc.text import printable

Record = dict[str, Any]
"""A finished job, in JSON's types: its `rows`, its `notices` and the `seconds` that its two parts took."""


@dataclass(frozen=True)
class Job:
    """One choice of seeds on one profile. `cells` are numbered from 1, and differ only where they share."""

    cells: dict[int, Cell]
    source: Source
    profile: int


def plan_jobs(plan: Plan, loader: Loader, threads: int) -> tuple[list[Job], list[str]]:
    """Check every cell against its inputs. Returns the jobs, and the notices of reading the inputs."""

    @lru_cache(maxsize=16)
    def election(source: Source, options: ScenarioOptions) -> tuple[Network, Profile]:
        return loader.inputs.election(source, options, 0, threads, None)

    @lru_cache(maxsize=16)
    def scenario_for(source: Source, options: ScenarioOptions) -> Scenario:
        return _scenario(*election(source, replace(options, rule="", alpha="")), options)

    groups: dict[Hashable, tuple[dict[int, Cell], Source]] = {}
    notices: dict[str, None] = {}
    for number, cell in enumerate(plan.cells, 1):
        try:
            source = loader.source(cell)
            scenario = scenario_for(source, cell.options)
            _request(_engine(scenario, cell, 0, 1, None), cell)
            check_method(cell.method, cell.objective)
            checked_runs(cell.runs)
        except InputError as error:
            raise InputError(f"{_place(plan, cell)}: {error.wording}", error.option) from None
        groups.setdefault(_sharing_key(cell, scenario), ({}, source))[0][number] = cell
        notices |= dict.fromkeys(f"{cell.options.network}: {notice}" for notice in scenario.notices)
    # Profile by profile, quick and slow jobs mix evenly, which makes the time left predictable.
    jobs = [
        Job(cells, source, profile)
        for cells, source in groups.values()
        for profile in range(next(iter(cells.values())).profiles)
    ]
    return sorted(jobs, key=lambda job: job.profile), list(notices)


def _place(plan: Plan, cell: Cell) -> str:
    """The plan's name, with the values that tell this cell from the others."""
    own, others = cell.values(), [other.values() for other in plan.cells]
    telling = [key for key, value in own.items() if any(other[key] != value for other in others)]
    values = ", ".join(f"{key} {printable(own[key])}" for key in telling if own[key] not in (None, ""))
    return f"{plan.name}, with {values}" if values else plan.name


def _sharing_key(cell: Cell, scenario: Scenario) -> Hashable:
    """Equal for cells whose seeds are prefixes of one order."""
    if not cell.share:
        return cell
    walks = cell.method == "walks"
    for_margin = walks and cell.objective == "margin"
    constant = len(set(scenario.alpha)) == 1 and scenario.alpha[0] > 0
    any_alpha = constant and not for_margin if walks else cell.method != "celf"
    return (
        replace(cell, options=replace(cell.options, rule="", alpha=""), budget=0),
        scenario.rule.scores,
        None if any_alpha else scenario.alpha,
        cell.budget if for_margin else None,
    )


def _scenario(network: Network, profile: Profile, options: ScenarioOptions) -> Scenario:
    return Scenario(
        network, profile, options.rule, options.alpha, options.target, options.mode, options.process
    )


def _engine(scenario: Scenario, cell: Cell, profile: int, threads: int, cancel: CancelEvent | None) -> Engine:
    return Engine.start(scenario, cell.monitored, cell.options.rng + profile, threads, None, cancel)


def _request(engine: Engine, cell: Cell) -> Request:
    return Request.checked(
        engine, cell.budget, cell.objective, cell.epsilon, cell.memory, cell.pinned, cell.excluded
    )


def run_job(job: Job, inputs: Inputs, threads: int, cancel: CancelEvent) -> Record:
    started = time.perf_counter()
    widest = max(job.cells.values(), key=lambda cell: cell.budget)
    election = inputs.election(job.source, widest.options, job.profile, threads, cancel)

    def engine_for(cell: Cell) -> Engine:
        return _engine(_scenario(*election, cell.options), cell, job.profile, threads, cancel)

    chooser = engine_for(widest)
    request = _request(chooser, widest)
    if widest.method == "walks":
        seeds = seeds_by_walks(chooser, request)
    else:
        seeds, _ = choose_seeds(chooser, request, widest.method, False)
    if len(seeds) < widest.budget:
        chooser.note("Some rows have fewer seeds than their budget: no other voter adds anything.")
    chosen = time.perf_counter()

    by_alpha: dict[str, dict[int, Cell]] = {}
    for number, cell in job.cells.items():
        by_alpha.setdefault(cell.options.alpha, {})[number] = cell
    rows = []
    for alpha, cells in by_alpha.items():
        engine = chooser if alpha == widest.options.alpha else engine_for(next(iter(cells.values())))
        sizes = {number: min(cell.budget, len(seeds)) for number, cell in cells.items()}
        after = _elections_after(engine, seeds, set(sizes.values()), widest.runs)
        rows += [
            {"cell": number, "profile": job.profile + 1, "chosen_for": widest.budget}
            | _figures(engine, seeds[:size], after[size])
            for number, size in sizes.items()
        ]
    seconds = {"choosing": chosen - started, "simulating": time.perf_counter() - chosen}
    return {"rows": rows, "notices": chooser.notices, "seconds": seconds}


def _elections_after(engine: Engine, seeds: Voters, sizes: set[int], runs: int) -> dict[int, Step | Outcome]:
    """By number of seeds. One series of runs serves all prefixes, since each run only grows."""
    if len(sizes) == 1:
        return {size: RunSeries(engine, seeds[:size]).finish(runs).outcome() for size in sizes}
    steps = RunSeries(engine, seeds[: max(sizes)], curve="margin").finish(runs).steps()
    return {
        size: steps[size - 1] if size else RunSeries(engine, NOBODY).finish(runs).outcome() for size in sizes
    }


def _figures(engine: Engine, seeds: Voters, after: Step | Outcome) -> dict[str, Any]:
    scenario = engine.scenario
    return {
        "candidates": len(scenario.profile.candidates),
        "target": scenario.target,
        "seeds": join_labels(engine.labels(seeds)),
        "win_probability": after.win_probability,
        "tie_probability": after.tie_probability,
        "margin": after.margin,
        "margin_se": None if math.isnan(after.margin_se) else after.margin_se,
        "margin_before": scenario.margin_before,
        "mov": abs(after.margin - scenario.margin_before),
        "active": after.active,
    }
