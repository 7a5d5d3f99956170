"""How each command's result is worded: in full, as a table, and in a few words."""

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

from ltrc.io.files.output import csv_text
from ltrc.io.seeds import join_labels
from ltrc.reports import campaigns, resilience
from ltrc.reports.layout import blocks, chance, facts
from ltrc.reports.phrases import method_name
from ltrc.spec.documents import Document
from ltrc.spec.values import counts_seats
from ltrc.text import counted

_FIGURES = ("margin", "margin_se", "win_probability", "tie_probability", "active")
_ENVELOPE = ("format", "command", "version", "network", "scenario", "notices")


def _figures(document: Document) -> Document:
    return {key: value for key, value in document.items() if key not in _ENVELOPE}


def _plain_report(document: Document) -> str:
    rows = [(key, str(value)) for key, value in _figures(document).items()]
    return blocks([campaigns.scenario_facts(document), facts(*rows)])


class Wording(NamedTuple):
    """`columns` pick from the `rows`, by the JSON's names. The defaults list the result's fields."""

    report: Callable[[Document], str] = _plain_report
    gist: Callable[[Document], str] = lambda _: "finished"
    rows: Callable[[Document], list[Document]] = lambda document: [_figures(document)]
    columns: Sequence[str] = ()

    def table(self, document: Document) -> tuple[list[str], list[list[Any]]]:
        rows = self.rows(document)
        header = list(self.columns or rows[0])
        if self.columns and counts_seats(options := document.get("scenario", {})):
            header.append("target_seats")
            for row in (rows := [dict(row) for row in rows]):
                row["target_seats"] = row["seats"][options["target"]] if "scores" in row else row["seats"]
        return header, [[row[name] for name in header] for row in rows]

    def csv(self, document: Document) -> str:
        header, rows = self.table(document)
        return csv_text(header, [[join_labels(x) if isinstance(x, list) else x for x in row] for row in rows])


def candidate_rows(outcome: Document) -> list[Document]:
    figures = {
        "score_before": "scores_before",
        "score": "scores",
        "seats_before": "seats_before",
        "seats": "seats",
    }
    return [
        {
            "candidate": name,
            **{column: outcome[key][name] for column, key in figures.items() if outcome.get(key)},
        }
        for name in outcome["scores"]
    ]


def _audit_rows(document: Document) -> list[Document]:
    found = {"found_budget": document["budget"], "safe_budget": document["safe_budget"]}
    return [point | found for point in document["curve"]]


def _selection_gist(document: Document) -> str:
    outcome, seeds = document["outcome"], counted(len(document["seeds"]), "seed")
    result = f"{outcome['margin']:+,.1f}"
    if counts_seats(document["scenario"]):
        result = f"{outcome['seats'][document['scenario']['target']]:,.2f} seats"
    return f"{seeds}: {result}, {chance(outcome['win_probability'])}"


def _defense_gist(document: Document) -> str:
    before, after = (chance(document[name]["success_probability"]) for name in ("undefended", "defended"))
    return f"flips {before} to {after}"


def _defense_rows(document: Document) -> list[Document]:
    responses = {name: document[name] for name in ("undefended", "defended")} | document["baselines"]
    return [one | one["outcome"] | {"defense": name} for name, one in responses.items()]


_WORDINGS = {
    "simulate": Wording(
        campaigns.simulation_report, rows=lambda document: candidate_rows(document["outcome"])
    ),
    "select": Wording(
        campaigns.selection_report,
        _selection_gist,
        lambda document: [step | {"seeds": count} for count, step in enumerate(document["steps"], 1)],
        ("seeds", "seed", "gain", *_FIGURES),
    ),
    "compare": Wording(
        campaigns.comparison_report,
        lambda document: f"best: {method_name(document['contenders'][0])}",
        lambda document: [
            one | one["selection"] | one["selection"]["outcome"] for one in document["contenders"]
        ],
        ("method", "objective", *_FIGURES, "mov", "behind", "behind_se", "seeds"),
    ),
    "audit": Wording(
        resilience.audit_report,
        lambda document: "no flip found" if document["budget"] is None else f"budget {document['budget']:,}",
        _audit_rows,
        ("budget", "success_probability", "margin", "margin_se", "found_budget", "safe_budget"),
    ),
    "defend": Wording(
        resilience.defense_report,
        _defense_gist,
        _defense_rows,
        ("defense", "success_probability", *_FIGURES, "mov", "monitors", "seeds"),
    ),
}


def wording_of(document: Document) -> Wording:
    return _WORDINGS.get(document["command"], Wording())
