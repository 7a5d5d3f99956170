"""The audit: how small a campaign flips an election."""

from collections.abc import Hashable, Iterable
from dataclasses import replace
from fractions import Fraction

from ltrc.analysis.certificates.gains import CONFIDENCE
from ltrc.analysis.certificates.safe_budget import safe_budget
from ltrc.analysis.confidence import upper_mean
from ltrc.analysis.engine import NOBODY, Engine
from ltrc.analysis.request import Request
from ltrc.analysis.resilience.confirmation import NEARLY_CERTAIN, Verdict, confirm
from ltrc.analysis.resilience.flip_search import FlipSearch
from ltrc.analysis.results import Audit, CurvePoint, RuleAudit
from ltrc.analysis.series import RunSeries, affordable_runs, checked_runs
from ltrc.errors import InputError, number_between, whole_number
from ltrc.model.choices import DEFAULT_EPSILON, DEFAULT_MEMORY
from ltrc.model.rule import Numbers, Rule, parse_rule
from ltrc.model.scenario import Scenario
from ltrc.progress import CancelEvent, ProgressCallback

_USUAL_RULES = ("plurality", "borda", "dowdall", "veto", "approval:2")
_HOPELESS_RISK = 0.001
_HOPELESS_BUDGET = 15  # How far the curve is drawn when no budget can succeed.


def audit(
    scenario: Scenario,
    *,
    probability: float = 0.5,
    max_budget: int | None = None,
    rules: Iterable[Numbers] | None = None,
    monitored: Iterable[Hashable] = (),
    epsilon: float = DEFAULT_EPSILON,
    runs: int | None = None,
    memory: int = DEFAULT_MEMORY,
    rng: int = 0,
    threads: int | None = None,
    progress: ProgressCallback | None = None,
    cancel: CancelEvent | None = None,
) -> Audit:
    """Find the fewest seeds with which the campaign gets its way with `probability`, and a safe budget.

    A constructive campaign gets its way when the target wins outright, and a destructive one when it does
    not. The budget is confirmed at 99% confidence, with more runs where it is close. No budget above
    `max_budget` is examined. The same ballots and target are also audited under the other `rules`: by
    default the named ones, and none for an empty list.

    >>> import ltrc, networkx
    >>> network = ltrc.Network.from_networkx(networkx.DiGraph([(0, 1), (2, 3), (4, 5)]))
    >>> profile = ltrc.Profile.from_rankings(network, {v: ["B", "A"] if v else ["A", "B"] for v in range(6)})
    >>> report = ltrc.audit(ltrc.Scenario(network, profile, target="A"))
    >>> report.budget, report.safe_budget
    (3, 1)
    """
    engine = Engine.start(scenario, monitored, rng, threads, progress, cancel)
    if number_between("probability", probability, 0, 1) == 0:
        raise InputError("`probability` must be above 0, such as 0.5.", "probability")
    most = scenario.network.voters - len(engine.monitored)
    if max_budget is not None:
        most = min(most, whole_number("max_budget", max_budget))
    request = Request.checked(engine, most, "margin", epsilon, memory)
    runs = checked_runs(runs)
    others = _other_rules(scenario, rules)

    report = _audit(engine, request, float(probability), runs)
    rows = [_row(scenario, report)]
    for rule in others:
        recounted = replace(scenario, rule=rule)
        part = engine.part(stage=f"Under {rule.name}", scenario=recounted, notices=[])
        rows.append(_row(recounted, _audit(part, request, float(probability), runs)))
    return replace(report, rules=tuple(rows))


def _row(scenario: Scenario, report: Audit) -> RuleAudit:
    return RuleAudit(
        scenario.rule.name, scenario.margin_before, report.budget, report.safe_budget, report.close_budget
    )


def _other_rules(scenario: Scenario, names: Iterable[Numbers] | None) -> list[Rule]:
    size = len(scenario.profile.candidates)
    if isinstance(names, str) or not isinstance(names, Iterable | None):
        raise InputError("`rules` must be a list, such as ['borda', 'veto'].", "rules")
    if names is None:
        names = _USUAL_RULES if size > 2 else ()
    try:
        rules = [parse_rule(name, size) for name in names]
    except InputError as error:
        raise InputError(error.wording, "rules") from None
    distinct: dict[tuple[Fraction, ...], Rule] = {}
    for rule in (scenario.rule, *rules):
        distinct.setdefault(rule.scores, rule)
    return list(distinct.values())[1:]


def _audit(engine: Engine, request: Request, probability: float, runs: int | None) -> Audit:
    curve = [CurvePoint(0, float(engine.succeeds_unaided), engine.scenario.margin_before, 0.0)]
    seeds, budget, safe, verdict, automatic = NOBODY, None, None, Verdict(), runs is None
    if engine.succeeds_unaided:
        budget = 0
    elif request.budget:
        searcher = engine.part("audit", stage="Searching")
        search = FlipSearch(searcher, request.for_search(), probability)
        hopeless = not _anyone_could(searcher, request, probability)
        seeds = search.order(_HOPELESS_BUDGET) if hopeless else search.fewest()
        while True:
            # The seeds to spare carry the curve on, and step in if fresh runs fall short.
            seeds = search.order(len(seeds) + max(5, len(seeds) // 2), seeds)
            fresh = RunSeries(engine, seeds, "margin").finish(runs, "Confirming")
            points = _points(fresh)
            verdict = confirm(fresh, probability, shown=not automatic)
            if verdict.budget or hopeless or len(seeds) == request.budget:
                break
        if automatic:
            runs = fresh.count
            points = _points(fresh.finish(runs, "Confirming", checked=True))
        curve += points
        seeds, budget = seeds[: verdict.budget], verdict.budget
        if budget and probability == 1:
            engine.note(
                "No number of runs can confirm a `probability` of 1. The budget failed in none, and is "
                f"confirmed for a chance of {NEARLY_CERTAIN:.1%}."
            )
    if budget != 0:
        flipped = (point.budget for point in curve if point.margin * engine.trades.direction > 0)
        safe = safe_budget(engine.part("safe"), request, next(flipped, len(seeds)))
    series = RunSeries(engine, seeds).finish(runs, "Confirming", checked=automatic)
    success = float(series.successes[-1])
    if budget and safe is not None and safe >= budget:
        engine.note(
            "The safe budget is not below the budget found: it bounds the expected lead, and a campaign "
            "can succeed in some runs while that lead stays on the other side."
        )
    return Audit(
        budget=budget,
        safe_budget=safe,
        seeds=engine.labels(seeds),
        outcome=series.outcome(),
        success_probability=success,
        probability=probability,
        max_budget=request.budget,
        confidence=CONFIDENCE,
        omits_echo=engine.has_echo,
        curve=tuple(curve),
        rules=(),
        notices=tuple(engine.notices),
        confirmed_probability=verdict.least_chance,
        close_budget=verdict.close,
    )


def _points(series: RunSeries) -> list[CurvePoint]:
    steps = zip(series.successes.tolist(), series.steps(), strict=True)
    return [CurvePoint(n, share, step.margin, step.margin_se) for n, (share, step) in enumerate(steps, 1)]


def _anyone_could(engine: Engine, request: Request, probability: float) -> bool:
    """More seeds never lower a campaign's chance, so seeding everyone shows whether to search at all."""
    everyone = request.eligible(engine).nonzero()[0].astype(NOBODY.dtype)
    series = RunSeries(engine, everyone).finish(affordable_runs(engine, everyone), "Seeding everyone")
    share = float(series.successes[-1])
    if upper_mean(share * series.count, series.count, _HOPELESS_RISK) >= probability:
        return True
    engine.note(f"Even with every voter seeded, the campaign succeeded in only {share:.1%} of runs.")
    return False
