"""A run as CSV, as JSON and as the command line's report."""

from collections.abc import Sequence

from ltrc.io.files.output import csv_text
from ltrc.io.seeds import join_labels
from ltrc.reports.campaigns import comparison_report, selection_report
from ltrc.reports.resilience import audit_report, defense_report
from ltrc.tui.session import Run

_REPORTS = {
    "select": selection_report,
    "compare": comparison_report,
    "audit": audit_report,
    "defend": defense_report,
}
_FIGURES = ("margin", "margin_se", "win_probability", "tie_probability", "active")


def report_of(run: Run) -> str:
    return _REPORTS[run.command](run.document)


def csv_of(run: Run) -> str:
    """A row per seed, method, budget or defence, with the JSON's names for the columns."""
    document = run.document
    header: Sequence[str]
    if run.command == "select":
        header = ("seeds", "seed", "gain", *_FIGURES)
        rows = [step | {"seeds": count} for count, step in enumerate(document["steps"], 1)]
    elif run.command == "compare":
        header = ("method", "objective", *_FIGURES, "mov", "behind", "behind_se", "seeds")
        rows = [one | one["selection"] | one["selection"]["outcome"] for one in document["contenders"]]
    elif run.command == "audit":
        header, rows = ("budget", "success_probability", "margin", "margin_se"), document["curve"]
    else:
        header = ("defense", "success_probability", *_FIGURES, "mov", "monitors", "seeds")
        responses = {name: document[name] for name in ("undefended", "defended")} | document["baselines"]
        rows = [one | one["outcome"] | {"defense": name} for name, one in responses.items()]
    cells = [[row[name] for name in header] for row in rows]
    return csv_text(
        header, [[join_labels(cell) if isinstance(cell, list) else cell for cell in row] for row in cells]
    )
