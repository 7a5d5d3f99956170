"""Compares selection methods on one scenario."""

import math
from collections.abc import Hashable, Iterable
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from ltrc.analysis.engine import Engine
from ltrc.analysis.request import Request
from ltrc.analysis.results import Comparison, Contender, Outcome, Selection
from ltrc.analysis.selection import check_method, choose_seeds, note_shortfall, simulate_selection
from ltrc.analysis.series import checked_runs, standard_error
from ltrc.analysis.world_sums import error_over_worlds
from ltrc.errors import InputError, one_of
from ltrc.model.choices import DEFAULT_EPSILON, DEFAULT_MEMORY, METHODS, compared_methods, default_objective
from ltrc.model.scenario import Scenario
from ltrc.progress import CancelEvent, ProgressCallback
from ltrc.result import answers


@answers("compare")
def compare_methods(
    scenario: Scenario,
    budget: int,
    *,
    methods: Iterable[str] | None = None,
    epsilon: float = DEFAULT_EPSILON,
    certify: bool = True,
    pinned: Iterable[Hashable] = (),
    excluded: Iterable[Hashable] = (),
    monitored: Iterable[Hashable] = (),
    by: str | None = None,
    runs: int | None = None,
    memory: int = DEFAULT_MEMORY,
    rng: int = 0,
    threads: int | None = None,
    progress: ProgressCallback | None = None,
    cancel: CancelEvent | None = None,
) -> Comparison:
    """Run `select_seeds` with each method, and judge all on the same runs, so that small differences show.

    "walks" maximises the score, "walks:margin" the margin and "walks:seats" the seats. "celf" is slow, and
    runs only when named. Where seats are counted, they decide the order.
    """
    engine = Engine.start(scenario, monitored, rng, threads, progress, cancel, by)
    request = Request.checked(engine, budget, "score", epsilon, memory, pinned, excluded)
    runs, automatic = checked_runs(runs), runs is None
    by_seats = not engine.count.is_plain
    methods = compared_methods(by_seats) if methods is None else methods
    listed = methods if isinstance(methods, Iterable) and not isinstance(methods, str) else [methods]
    names = dict.fromkeys(
        one_of("methods", name, (*METHODS, "walks:margin", "walks:seats")) for name in listed
    )
    if not names:
        raise InputError("`methods` is empty. Name at least one, such as walks.", "methods")
    for name in names:
        check_method(engine, name)

    selections: dict[tuple[str, str], Selection] = {}
    for name in names:
        method, _, objective = name.partition(":")
        objective = objective or default_objective(method, by_seats and method != "walks")
        part = engine.part(stage=name, notices=[])
        seeds, certificate = choose_seeds(part, replace(request, objective=objective), method, certify)
        note_shortfall(part, request, seeds, budget)
        selection = simulate_selection(part, seeds, objective, certificate, runs, checked=automatic)
        selections[method, objective] = selection
        runs = selection.outcome.runs
        for notice in selection.notices:
            engine.note(f"{name}: {notice}")

    best = max(selections.values(), key=lambda selection: selection.outcome.mov).outcome
    gains = {
        key: engine.trades.direction * np.asarray(one.outcome.target_seats) for key, one in selections.items()
    }
    most = max(gains.values(), key=lambda seats: seats.mean())
    contenders = [
        Contender(
            method,
            objective,
            selection,
            best.mov - selection.outcome.mov,
            _error_between(best, selection.outcome),
            float((most - gains[method, objective]).mean()),
            _paired_error(most - gains[method, objective], best),
        )
        for (method, objective), selection in selections.items()
    ]
    contenders.sort(key=lambda contender: (contender.seats_behind * by_seats, contender.behind))
    return Comparison(tuple(contenders), tuple(engine.notices))


def _paired_error(differences: NDArray[np.float64], outcome: Outcome) -> float:
    return (
        error_over_worlds(differences, outcome.worlds) if outcome.worlds > 1 else standard_error(differences)
    )


def _error_between(one: Outcome, other: Outcome) -> float:
    """That of the runs' differences, with whatever walks have added to the error of either."""
    error = _paired_error(one.margins - other.margins, one)
    for outcome in (one, other) * (one is not other):
        own = _paired_error(outcome.margins - outcome.margin_before, outcome)
        if outcome.margin_se > own and not math.isclose(outcome.margin_se, own):
            error = math.sqrt(error**2 + outcome.margin_se**2 - own**2)
    return error
