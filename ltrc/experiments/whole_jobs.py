"""Jobs that run a whole command, an audit or a defence, on one cell and profile."""

import math
import threading
from collections.abc import Callable
from contextlib import suppress
from typing import Any

from ltrc.analysis.results import Audit, Defense, Outcome
from ltrc.errors import Cancelled
from ltrc.io.seeds import join_labels
from ltrc.model.scenario import Scenario
from ltrc.progress import CancelEvent
from ltrc.spec.naming import as_keys
from ltrc.spec.sweep_commands import SWEEPS
from ltrc.spec.values import Values

Row = dict[str, Any]


def check_cell(command: str, scenario: Scenario, cell: Values) -> None:
    """A command checks its arguments before any work, and stops there if it is cancelled already."""
    cancelled = threading.Event()
    cancelled.set()
    with suppress(Cancelled):
        whole_row(command, scenario, cell, 1, cancelled)


def whole_row(command: str, scenario: Scenario, cell: Values, threads: int, cancel: CancelEvent) -> Row:
    # Other rules are cells of their own.
    result = SWEEPS[command].command.run(scenario, cell.changed(rules=()), threads=threads, cancel=cancel)
    figures, outcome = _FIGURES[command](result, scenario.target)
    row = figures | {
        **group_figures(outcome, scenario.target),
        "candidates": len(scenario.profile.candidates),
        "target": scenario.target,
        "margin": outcome.margin,
        "margin_se": outcome.margin_se,
        "margin_before": outcome.margin_before,
        "target_seats": outcome.seats[scenario.target],
        "target_seats_se": outcome.seats_se[scenario.target],
        "target_seats_before": outcome.seats_before[scenario.target],
        "notices": " ".join(map(as_keys, result.notices)),
    }
    return {
        key: None if isinstance(value, float) and math.isnan(value) else value for key, value in row.items()
    }


def group_figures(outcome: Outcome, target: str) -> Row:
    """By group, in the order of `GROUP_FIGURES`. Nothing without `by`."""
    groups = {
        one.group: [
            one.voters,
            one.seeds,
            one.reached,
            one.moved,
            one.scores_before[target],
            one.scores[target],
        ]
        for one in outcome.groups
    }
    return {"groups": groups} if groups else {}


def _audit_figures(audit: Audit, _target: str) -> tuple[Row, Outcome]:
    return {
        "flip_budget": audit.budget,
        "close_budget": audit.close_budget,
        "safe_budget": audit.safe_budget,
        "success_probability": audit.success_probability,
        "confirmed_probability": audit.confirmed_probability,
        "least_alpha": audit.tipping_alpha,
        "close_alpha": audit.tipping and audit.tipping.close_alpha,
        "seeds": join_labels(audit.seeds),
    }, audit.outcome


def _defense_figures(defense: Defense, target: str) -> tuple[Row, Outcome]:
    responses = {"undefended": defense.undefended, "defended": defense.defended}
    responses |= {f"against_{name}": response for name, response in defense.baselines.items()}
    return {
        **{f"success_{name}": response.success_probability for name, response in responses.items()},
        **{f"mov_{name}": response.outcome.mov for name, response in responses.items()},
        "target_seats_undefended": defense.undefended.outcome.seats[target],
        "monitored": join_labels(defense.monitors),
        "seeds": join_labels(defense.defended.seeds),
    }, defense.defended.outcome


_FIGURES: dict[str, Callable[[Any, str], tuple[Row, Outcome]]] = {
    "audit": _audit_figures,
    "defend": _defense_figures,
}
