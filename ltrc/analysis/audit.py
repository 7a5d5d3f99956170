"""The audit: how small a campaign flips an election."""

import math
from collections.abc import Hashable, Iterable
from dataclasses import replace
from fractions import Fraction
from typing import Any

from ltrc.analysis.certificates.gains import CONFIDENCE
from ltrc.analysis.certificates.safe_budget import safe_budget
from ltrc.analysis.confidence import upper_mean
from ltrc.analysis.engine import NOBODY, Engine
from ltrc.analysis.request import Request
from ltrc.analysis.resilience.confirmation import NEARLY_CERTAIN, Verdict, confirm
from ltrc.analysis.resilience.flip_search import FlipSearch
from ltrc.analysis.resilience.seat_flip_search import SeatFlipSearch
from ltrc.analysis.resilience.tipping import tipping_point
from ltrc.analysis.results import Audit, CurvePoint, Outcome, RuleAudit, SystemAudit
from ltrc.analysis.series import RunSeries, affordable_runs, checked_runs
from ltrc.errors import InputError, number_between, one_of, whole_number
from ltrc.model.choices import DEFAULT_EPSILON, DEFAULT_MEMORY, SYSTEMS
from ltrc.model.counting import systems as electoral
from ltrc.model.rule import Numbers, Rule, parse_rule
from ltrc.model.scenario import Scenario, count_of
from ltrc.progress import CancelEvent, ProgressCallback
from ltrc.result import answers

_USUAL_RULES = ("plurality", "borda", "dowdall", "veto", "approval:2")
_HOPELESS_RISK = 0.001
_FEWEST_RUNS, _FIRST_RUNS = 16, 400
_HOPELESS_BUDGET = 15  # How far the curve is drawn when no budget can succeed.
_UNLIKELY_BUDGET = 64  # How far the search goes when all voters fail, but fewer might not.


@answers("audit")
def audit(
    scenario: Scenario,
    *,
    probability: float = 0.5,
    max_budget: int | None = None,
    rules: Iterable[Numbers] | None = None,
    systems: Iterable[str] = (),
    tipping_alpha: int | None = None,
    monitored: Iterable[Hashable] = (),
    epsilon: float = DEFAULT_EPSILON,
    by: str | None = None,
    runs: int | None = None,
    memory: int = DEFAULT_MEMORY,
    rng: int = 0,
    threads: int | None = None,
    progress: ProgressCallback | None = None,
    cancel: CancelEvent | None = None,
) -> Audit:
    """Find the fewest seeds with which the campaign gets its way with `probability`, and a safe budget.

    A constructive campaign gets its way when the target meets the goal, and a destructive one when it does
    not. The budget is confirmed at 99% confidence, with more runs where it is close. No budget above
    `max_budget` is examined. The same ballots and target are also audited under the other `rules`: by
    default the named ones, but none where seats are counted. Likewise under the other `systems`.
    `tipping_alpha` is a number of seeds, for which the least alpha that succeeds is found as well.

    >>> import ltrc, networkx
    >>> network = ltrc.Network.from_networkx(networkx.DiGraph([(0, 1), (2, 3), (4, 5)]))
    >>> profile = ltrc.Profile.from_rankings(network, {v: ["B", "A"] if v else ["A", "B"] for v in range(6)})
    >>> report = ltrc.audit(ltrc.Scenario(network, profile, target="A"))
    >>> report.budget, report.safe_budget
    (3, 1)
    """
    engine = Engine.start(scenario, monitored, rng, threads, progress, cancel, by)
    if number_between("probability", probability, 0, 1) == 0:
        raise InputError("`probability` must be above 0, such as 0.5.", "probability")
    most = scenario.network.voters - len(engine.monitored)
    if tipping_alpha is not None:
        tipping_alpha = min(most, whole_number("tipping_alpha", tipping_alpha, 1))
    if max_budget is not None:
        most = min(most, whole_number("max_budget", max_budget))
    request = Request.checked(engine, most, "margin", epsilon, memory)
    runs = checked_runs(runs)
    others, recounts = _other_rules(scenario, rules), _other_systems(engine, systems)

    report = _audit(engine, request, float(probability), runs)
    if tipping_alpha is not None:
        sized = replace(request, budget=tipping_alpha)
        alpha, tipping = tipping_point(engine, sized, float(probability), runs, report.budget != 0)
        report = replace(report, tipping_alpha=alpha, tipping=tipping, notices=tuple(engine.notices))
    rows = [_row(scenario, report)]
    for rule in others:
        recounted = replace(scenario, rule=rule)
        part = engine.part(stage=f"Under {rule.name}", scenario=recounted, notices=[])
        rows.append(_row(recounted, _audit(part, request, float(probability), runs, brief=True)))
    compared = [_system_row(scenario, report)] if recounts else []
    for recounted in recounts:
        part = engine.part(stage=f"Under {recounted.system}", scenario=recounted, notices=[])
        compared.append(_system_row(recounted, _audit(part, request, float(probability), runs, brief=True)))
    return replace(report, rules=tuple(rows), systems=tuple(compared))


def _system_row(scenario: Scenario, report: Audit) -> SystemAudit:
    seats = report.outcome.seats_before[scenario.target]
    return SystemAudit(scenario.system, seats, report.budget, report.safe_budget, report.close_budget)


def _other_systems(engine: Engine, names: Iterable[str]) -> list[Scenario]:
    """With the same ballots, target, districts, seats and goal."""
    if isinstance(names, str) or not isinstance(names, Iterable):
        raise InputError("`systems` must be a list, such as ['irv', 'runoff'].", "systems")
    scenario, recounts = engine.scenario, []
    for name in dict.fromkeys(one_of("systems", name, SYSTEMS) for name in names):
        if name == scenario.system:
            continue
        system, changes = electoral.BY_NAME[name], dict[str, Any]()
        if scenario.threshold and not system.lists:
            changes["threshold"] = 0
        if system.ranked and scenario.rule.name != "plurality":
            changes["rule"] = "plurality"
        for option in changes:
            engine.note(f"The row for {name} is without `{option}`, which that system does not have.")
        try:
            recounts.append(replace(scenario, system=name, **changes))
        except InputError as error:
            raise InputError(f"`systems` cannot include {name}: {error.wording}", "systems") from None
    return recounts


def _row(scenario: Scenario, report: Audit) -> RuleAudit:
    return RuleAudit(
        scenario.rule.name,
        report.outcome.margin_before,
        report.budget,
        report.safe_budget,
        report.close_budget,
    )


def _other_rules(scenario: Scenario, names: Iterable[Numbers] | None) -> list[Rule]:
    size = len(scenario.profile.candidates)
    if isinstance(names, str) or not isinstance(names, Iterable | None):
        raise InputError("`rules` must be a list, such as ['borda', 'veto'].", "rules")
    if names is None:
        names = _USUAL_RULES if size > 2 and count_of(scenario).is_plain else ()
    try:
        rules = [parse_rule(name, size) for name in names]
        for rule in rules if not count_of(scenario).is_plain else ():
            replace(scenario, rule=rule)  # Refuses a rule that the system cannot count by.
    except InputError as error:
        raise InputError(error.wording, "rules") from None
    distinct: dict[tuple[Fraction, ...], Rule] = {}
    for rule in (scenario.rule, *rules):
        distinct.setdefault(rule.scores, rule)
    return list(distinct.values())[1:]


def _audit(
    engine: Engine, request: Request, probability: float, runs: int | None, brief: bool = False
) -> Audit:
    """If `brief`, only the budgets and the election before will be read."""
    scenario, count = engine.scenario, engine.count
    seeds, budget, safe, automatic = NOBODY, None, None, runs is None
    curve, verdict = list[CurvePoint](), _unaided(engine, probability, runs)
    if verdict.budget is not None:
        budget = 0
    elif request.budget:
        searcher = engine.part("audit", stage="Searching")
        hopeless = not _anyone_could(searcher, request, probability)
        if hopeless and not count.is_monotone and request.budget > _UNLIKELY_BUDGET:
            request = replace(request, budget=_UNLIKELY_BUDGET)
            engine.note(f"Under this count fewer seeds can do better, so up to {request.budget} were tried.")
        hopeless &= count.is_monotone
        search = (FlipSearch if count.is_plain else SeatFlipSearch)(
            searcher, request.for_search(), probability
        )
        seeds = search.order(_HOPELESS_BUDGET) if hopeless else search.fewest()
        # Nobody sees a brief audit's curve, so its runs grow only as far as the verdict needs.
        first = _FIRST_RUNS if brief and automatic and not _has_few_worlds(engine) else runs
        parts = 10 if brief else 2
        while True:
            # The seeds to spare carry the curve on, and step in if fresh runs fall short.
            seeds, parts = search.order(len(seeds) + max(5, len(seeds) // parts), seeds), 2
            fresh = RunSeries(engine, seeds, "margin").finish(first, "Confirming")
            points = _points(fresh, scenario.target)
            if _has_few_worlds(engine):  # More runs would bring more worlds than were asked for.
                first, runs, automatic = fresh.count, fresh.count, False
            verdict = confirm(fresh, probability, shown=not automatic, monotone=count.is_monotone)
            if verdict.budget or hopeless or len(seeds) == request.budget:
                break
        if automatic and not brief:
            runs = fresh.count
            points = _points(fresh.finish(runs, "Confirming", checked=True), scenario.target)
        curve += points
        seeds, budget = seeds[: verdict.budget], verdict.budget
        if budget and probability == 1:
            engine.note(
                "No number of runs can confirm a `probability` of 1. The budget failed in none, and is "
                f"confirmed for a chance of {NEARLY_CERTAIN:.1%}."
            )
    if budget != 0 and count.is_plain and not engine.has_worlds:
        flipped = (point.budget for point in curve if point.margin * engine.trades.direction > 0)
        safe = safe_budget(engine.part("safe"), request, next(flipped, len(seeds)))
    if brief:  # With worlds, the election before is a figure of the runs.
        series = RunSeries(engine.part("before"), NOBODY).finish(_FIRST_RUNS if engine.has_worlds else 1)
    else:
        series = RunSeries(engine, seeds).finish(runs, "Confirming", automatic)
    success = float(series.successes[-1])
    if budget and safe is not None and safe >= budget:
        engine.note(
            "The safe budget is not below the budget found: it bounds the expected lead, and a campaign "
            "can succeed in some runs while that lead stays on the other side."
        )
    outcome = series.outcome()
    return Audit(
        budget=budget,
        safe_budget=safe,
        seeds=engine.labels(seeds),
        outcome=outcome,
        success_probability=success,
        probability=probability,
        max_budget=request.budget,
        confidence=CONFIDENCE,
        omits_echo=False,
        curve=(_start(engine, outcome), *curve),
        rules=(),
        notices=tuple(engine.notices),
        confirmed_probability=verdict.least_chance,
        close_budget=verdict.close,
    )


def _has_few_worlds(engine: Engine) -> bool:
    return engine.has_worlds and engine.scenario.worlds is not None


def _unaided(engine: Engine, probability: float, runs: int | None) -> Verdict:
    """Its budget is None unless the campaign needs no seeds."""
    if not engine.has_worlds:
        return Verdict(0 if engine.succeeds_unaided else None)
    series = RunSeries(engine, NOBODY)
    first = runs if runs or _has_few_worlds(engine) else _FIRST_RUNS
    verdict = confirm(series.finish(first, "Counting"), probability, first == runs, engine.count.is_monotone)
    return replace(verdict, close=None)


def _start(engine: Engine, outcome: Outcome) -> CurvePoint:
    wins, held = outcome.win_probability_before or 0.0, outcome.seats_before[engine.scenario.target]
    error = math.nan if engine.has_worlds else 0.0
    return CurvePoint(0, wins if engine.count.helps else 1 - wins, outcome.margin_before, error, held, error)


def _points(series: RunSeries, target: str) -> list[CurvePoint]:
    steps = zip(series.successes.tolist(), series.steps(), strict=True)
    return [
        CurvePoint(n, share, step.margin, step.margin_se, step.seats[target], step.seats_se)
        for n, (share, step) in enumerate(steps, 1)
    ]


def _anyone_could(engine: Engine, request: Request, probability: float) -> bool:
    """Whether seeding everyone might succeed. Under a monotone count nothing else can, if that does not."""
    everyone = request.eligible(engine).nonzero()[0].astype(NOBODY.dtype)
    series = RunSeries(engine, everyone).finish(_FEWEST_RUNS, "Seeding everyone")
    if series.successes[-1] < probability:
        series.finish(affordable_runs(engine, everyone), "Seeding everyone")
    share = float(series.successes[-1])
    if upper_mean(share * series.count, series.count, _HOPELESS_RISK) >= probability:
        return True
    engine.note(f"Even with every voter seeded, the campaign succeeded in only {share:.1%} of runs.")
    return False
