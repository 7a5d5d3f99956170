"""Groups the cells that can share their seeds, and runs one group on one profile."""

import math
import time
from collections.abc import Hashable
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

from ltrc.analysis.engine import Engine, Voters
from ltrc.analysis.request import Request
from ltrc.analysis.results import Outcome, Step
from ltrc.analysis.seats.choice import campaign_seeds
from ltrc.analysis.selection import choose_seeds, prepare
from ltrc.analysis.series import RunSeries
from ltrc.errors import InputError
from ltrc.experiments.inputs import Inputs, Loader, Source
from ltrc.experiments.plan import Plan
from ltrc.experiments.whole_jobs import check_cell, group_figures, whole_row
from ltrc.io.seeds import join_labels
from ltrc.model.network import Network
from ltrc.model.profile import Profile
from ltrc.model.scenario import Scenario
from ltrc.progress import CancelEvent
from ltrc.spec.naming import as_keys
from ltrc.spec.options import SCENARIO
from ltrc.spec.sweep_commands import SELECT
from ltrc.spec.sweep_files import recorded
from ltrc.spec.values import Values
from ltrc.text import printable

Record = dict[str, Any]
"""A finished job, in JSON's types: its `rows`, its `notices` and the `seconds` that its parts took.

Those of release 0.1 lack `counts_echo`.
"""


@dataclass(frozen=True)
class Job:
    """One choice of seeds on one profile. `cells` are numbered from 1, and differ only where they share."""

    cells: dict[int, Values]
    source: Source
    profile: int
    has_echo: bool = False
    command: str = "select"


def plan_jobs(plan: Plan, loader: Loader, threads: int) -> tuple[list[Job], list[str]]:
    """Check every cell against its inputs. Returns the jobs, and the notices of reading the inputs."""

    @lru_cache(maxsize=16)
    def election(source: Source, values: Values) -> tuple[Network, Profile]:
        return loader.inputs.election(source, values, 0, threads, None)

    @lru_cache(maxsize=16)
    def scenario_for(source: Source, values: Values) -> Scenario:
        return source.scenario(values, *election(source, Values(**values.of_stage("network", "rankings"))))

    groups: dict[Hashable, tuple[dict[int, Values], Source, bool]] = {}
    notices: dict[str, None] = {}
    for number, cell in enumerate(plan.cells, 1):
        try:
            source = loader.source(cell)
            scenario = scenario_for(source, Values(**cell.named(SCENARIO)))
            key, echo = _checked(plan, scenario, cell)
        except InputError as error:
            raise InputError(f"{_place(plan, cell)}: {as_keys(error.wording)}", error.option) from None
        groups.setdefault(key, ({}, source, echo))[0][number] = cell
        notices |= dict.fromkeys(f"{cell['network']}: {as_keys(notice)}" for notice in scenario.notices)
    # Profile by profile, quick and slow jobs mix evenly, which makes the time left predictable.
    jobs = [
        Job(cells, source, profile, echo, plan.swept.command.name)
        for cells, source, echo in groups.values()
        for profile in range(next(iter(cells.values()))["profiles"])
    ]
    return sorted(jobs, key=lambda job: job.profile), list(notices)


def _checked(plan: Plan, scenario: Scenario, cell: Values) -> tuple[Hashable, bool]:
    """What the cells of one job have in common, and whether the echo bears on their seeds."""
    if plan.swept is not SELECT:
        check_cell(plan.swept.command.name, scenario, cell)
        return cell, False
    engine, _ = _prepared(scenario, cell, 0, 1, None)
    echo = cell["method"] == "walks" and engine.has_echo
    return _sharing_key(cell, scenario, echo), echo


def _place(plan: Plan, cell: Values) -> str:
    """The plan's name, with the values that tell this cell from the others."""
    keys = plan.swept.keys
    own, others = recorded(cell, keys), [recorded(other, keys) for other in plan.cells]
    telling = [key for key, value in own.items() if any(other[key] != value for other in others)]
    values = ", ".join(f"{key} {printable(own[key])}" for key in telling if own[key] not in (None, ""))
    return f"{plan.name}, with {values}" if values else plan.name


def _sharing_key(cell: Values, scenario: Scenario, has_echo: bool) -> Hashable:
    """Equal for cells whose seeds are prefixes of one order."""
    if not cell["share"]:
        return cell
    walks = cell["method"] == "walks"
    for_margin = walks and cell["objective"] != "score"
    # Without an echo, a constant alpha only scales the gain.
    scales = len(set(scenario.alpha)) == 1 and scenario.alpha[0] > 0 and not has_echo
    any_alpha = scales and not for_margin if walks else cell["method"] != "celf"
    return (
        cell.changed(rule="", alpha="", budget=0),
        scenario.rule.scores,
        None if any_alpha else scenario.alpha,
        cell["budget"] if for_margin else None,
    )


def _prepared(
    scenario: Scenario, cell: Values, profile: int, threads: int, cancel: CancelEvent | None
) -> tuple[Engine, Request]:
    keywords = SELECT.command.keywords(cell.changed(rng=cell["rng"] + profile))
    return prepare(scenario, **keywords, threads=threads, cancel=cancel)


def run_job(job: Job, inputs: Inputs, threads: int, cancel: CancelEvent) -> Record:
    return (_select if job.command == "select" else _run_whole)(job, inputs, threads, cancel)


def _run_whole(job: Job, inputs: Inputs, threads: int, cancel: CancelEvent) -> Record:
    started, ((number, cell),) = time.perf_counter(), job.cells.items()
    scenario = job.source.scenario(cell, *inputs.election(job.source, cell, job.profile, threads, cancel))
    row = whole_row(job.command, scenario, cell.changed(rng=cell["rng"] + job.profile), threads, cancel)
    return {
        "rows": [{"cell": number, "profile": job.profile + 1} | row],
        "notices": ["Some rows of profiles.csv have notices, in a column of that name."]
        * bool(row["notices"]),
        "seconds": {job.command: time.perf_counter() - started},
        "counts_echo": True,
    }


def _select(job: Job, inputs: Inputs, threads: int, cancel: CancelEvent) -> Record:
    started = time.perf_counter()
    widest = max(job.cells.values(), key=lambda cell: cell["budget"])
    election = inputs.election(job.source, widest, job.profile, threads, cancel)

    def prepared(cell: Values) -> tuple[Engine, Request]:
        return _prepared(job.source.scenario(cell, *election), cell, job.profile, threads, cancel)

    chooser, request = prepared(widest)
    if widest["method"] == "walks":
        seeds = campaign_seeds(chooser, request)
    else:
        seeds, _ = choose_seeds(chooser, request, widest["method"], False)
    if len(seeds) < widest["budget"]:
        chooser.note("Some rows have fewer seeds than their budget: no other voter adds anything.")
    chosen = time.perf_counter()

    by_alpha: dict[str, dict[int, Values]] = {}
    for number, cell in job.cells.items():
        by_alpha.setdefault(cell["alpha"], {})[number] = cell
    rows = []
    for alpha, cells in by_alpha.items():
        engine = chooser if alpha == widest["alpha"] else prepared(next(iter(cells.values())))[0]
        sizes = {number: min(cell["budget"], len(seeds)) for number, cell in cells.items()}
        whole, after = _elections_after(engine, seeds, set(sizes.values()), widest["runs"])
        rows += [
            {"cell": number, "profile": job.profile + 1, "chosen_for": widest["budget"]}
            | _figures(engine, seeds[:size], after[size], whole)
            for number, size in sizes.items()
        ]
    seconds = {"choosing": chosen - started, "simulating": time.perf_counter() - chosen}
    notices = list(map(as_keys, chooser.notices))
    return {"rows": rows, "notices": notices, "seconds": seconds, "counts_echo": True}


def _elections_after(
    engine: Engine, seeds: Voters, sizes: set[int], runs: int
) -> tuple[Outcome, dict[int, Step | Outcome]]:
    """With most seeds, and by number of seeds. One series serves all prefixes, since each run only grows."""
    series = RunSeries(engine, seeds[: max(sizes)], curve="margin" if len(sizes) > 1 else None).finish(runs)
    steps, whole = series.steps(), series.outcome()
    if len(sizes) == 1:
        return whole, dict.fromkeys(sizes, whole)
    stepped = () if engine.grouping else sizes - {0}  # A step has no groups.
    return whole, {
        size: steps[size - 1] if size in stepped else RunSeries(engine, seeds[:size]).finish(runs).outcome()
        for size in sizes
    }


def _figures(engine: Engine, seeds: Voters, after: Step | Outcome, whole: Outcome) -> dict[str, Any]:
    """`whole` tells the election before."""
    scenario = engine.scenario
    error = after.seats_se if isinstance(after, Step) else after.seats_se[scenario.target]
    return {
        "candidates": len(scenario.profile.candidates),
        "target": scenario.target,
        "seeds": join_labels(engine.labels(seeds)),
        **(group_figures(after, scenario.target) if isinstance(after, Outcome) else {}),
        "win_probability": after.win_probability,
        "tie_probability": after.tie_probability,
        "margin": after.margin,
        "margin_se": None if math.isnan(after.margin_se) else after.margin_se,
        "win_probability_before": whole.win_probability_before,
        "margin_before": whole.margin_before,
        "mov": abs(after.margin - whole.margin_before),
        "active": after.active,
        "target_seats": after.seats[scenario.target],
        "target_seats_se": None if math.isnan(error) else error,
        "target_seats_before": whole.seats_before[scenario.target],
    }
