"""How each command's result is worded: in full, as a table, and in a few words."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

from ltrc.io.files.output import csv_text
from ltrc.io.seeds import join_labels
from ltrc.reports import campaigns, resilience
from ltrc.reports.layout import chance, facts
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
    return f"{campaigns.scenario_facts(document)}\n\n{facts(*rows)}"


class Wording(NamedTuple):
    """`columns` pick from the `rows`, by the JSON's names. The defaults list the result's fields."""

    report: Callable[[Document], str] = _plain_report
    gist: Callable[[Document], str] = lambda _: "finished"
    rows: Callable[[Document], list[Document]] = lambda document: [_figures(document)]
    columns: Sequence[str] = ()

    def csv(self, document: Document) -> str:
        rows = self.rows(document)
        header = list(self.columns or rows[0])
        if self.columns and counts_seats(options := document["scenario"]):
            header.append("target_seats")
            for row in (rows := [dict(row) for row in rows]):
                row["target_seats"] = row["seats"][options["target"]] if "scores" in row else row["seats"]
        cells = ([row[name] for name in header] for row in rows)
        return csv_text(
            header, [[join_labels(x) if isinstance(x, list) else x for x in row] for row in cells]
        )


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
    "simulate": Wording(campaigns.simulation_report),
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
        lambda document: document["curve"],
        ("budget", "success_probability", "margin", "margin_se"),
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
