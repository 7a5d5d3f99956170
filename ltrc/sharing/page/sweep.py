"""The page of a sweep."""

import json
from collections.abc import Sequence
from typing import Any

from ltrc.reports import answers
from ltrc.reports.layout import chance, decimals_for
from ltrc.reports.phrases import described
from ltrc.reports.sweep_tables import grouped
from ltrc.sharing.page.charts import Charts, Series, chart
from ltrc.sharing.page.parts import Grid, Items, Section, Terms, Words, render
from ltrc.spec.options import OPTIONS
from ltrc.spec.sweep_reader import Row, Sweep
from ltrc.text import counted

_MOST_LINES, _MOST_CHARTS, _MOST_NOTEBOOK_ROWS = 7, 12, 15
_FIGURES = {
    "pov_mean": "Target wins",
    "target_seats_mean": "Seats",
    "margin_before_mean": "Margin before",
    "margin_mean": "Margin after",
    "margin_sd": "Its deviation",
    "active_mean": "Active",
}
_LEGEND = (
    "A profile is one draw of whatever the inputs leave to chance, such as generated rankings. Each "
    "figure is the mean over a scenario's profiles, and a deviation is that between them."
)


def sweep_page(sweep: Sweep) -> str:
    rows, manifest = sweep.results.rows, sweep.manifest
    fixed = [name for name in sweep.results.columns if name in OPTIONS and name not in sweep.varying]
    shared = [(OPTIONS[name].label, rows[0][name]) for name in fixed if _is_telling(name, rows[0][name])]
    notices = [str(notice) for notice in manifest.get("notices", ())]
    repeat = [
        Words("Save this as plan.toml, beside the same inputs:"),
        Words(_toml(manifest.get("plan", {})), "code"),
        Words("ltrc sweep plan.toml --out results", "code"),
    ]
    processes = {row["process"] for row in rows}
    limits = ["A sweep proves nothing about its seeds: better ones may exist.", answers.NOT_A_FORECAST]
    sections = [
        Section("The result", _charts(sweep)),
        Section("Every scenario", [_table(sweep), Words(_LEGEND, "note")]),
        Section("What was assumed", [Terms(shared), *[Items(notices)] * bool(notices)]),
        Section("What is proved, and what is not", [Items(limits)]),
        Section("How to repeat it", repeat),
        Section(
            "The words used",
            [Terms(answers.terms_in("seed run active margin alpha rng " + " ".join(processes)))],
        ),
    ]
    varied = ", ".join(OPTIONS[name].label.lower() for name in sweep.varying)
    return render(
        "page.html",
        label=sweep.folder.absolute().name,
        question=f"How far does a campaign get{f' as these vary: {varied}' * bool(varied)}?",
        answer=_answer(sweep),
        introduction=answers.MODEL.format(way="up or down"),
        sections=[section for section in sections if section.parts],
    )


def sweep_summary(sweep: Sweep) -> str:
    parts = [*_charts(sweep), _table(sweep)]
    return render("summary.html", answer=_answer(sweep), parts=parts, limit=_MOST_NOTEBOOK_ROWS)


def _is_telling(name: str, text: str) -> bool:
    return bool(text) and (
        name in ("network", "rule", "alpha", "mode", "process") or text != str(OPTIONS[name].default)
    )


def _name(row: Row, options: Sequence[str]) -> str:
    return ", ".join(described(option, row[option]) for option in options)


def _answer(sweep: Sweep) -> str:
    least, most = (pick(sweep.results.rows, key=lambda row: row["pov_mean"]) for pick in (min, max))
    scenarios = counted(len(sweep.results.rows), "scenario")
    subject = "the target's chance of winning after the campaign"
    if least["pov_mean"] == most["pov_mean"]:
        return f"In {scenarios}, {subject} is {chance(most['pov_mean'])}."
    low, high = (f"{chance(row['pov_mean'])} ({_name(row, sweep.varying)})" for row in (least, most))
    return f"Over {scenarios}, {subject} ranges from {low} to {high}."


def _table(sweep: Sweep) -> Grid:
    rows, options = sweep.results.rows, sweep.varying or ("network",)
    figures = [name for name in _FIGURES if name in sweep.results.columns]
    decimals = decimals_for(max(abs(row["mov_mean"]) for row in rows))

    def cell(name: str, value: float | None) -> str:
        if value is None or name == "pov_mean":
            return "-" if value is None else chance(value)
        return f"{value:z,.{2 if 'seats' in name else decimals}f}"

    return Grid(
        [*(OPTIONS[name].label for name in options), *map(_FIGURES.__getitem__, figures)],
        [
            [*(row[name] or "-" for name in options), *(cell(name, row[name]) for name in figures)]
            for row in rows
        ],
        len(options),
    )


def _charts(sweep: Sweep) -> list[object]:
    """Along the first option that is a number, with as many lines in each chart as can be told apart."""
    rows = sweep.results.rows
    numeric = [
        name for name in sweep.varying if all(row[name].replace(".", "", 1).isdecimal() for row in rows)
    ]
    if not numeric:
        return []
    across = "budget" if "budget" in numeric else numeric[0]
    by_line, by_chart = [name for name in sweep.varying if name != across], []
    while len(grouped(rows, by_line)) > _MOST_LINES:
        by_chart.append(by_line.pop(0))
    panels = list(grouped(rows, by_chart).values())
    charts = [
        chart(
            "Chance that the target wins" + f": {_name(panel[0], by_chart)}" * bool(by_chart),
            OPTIONS[across].label,
            [
                Series(
                    _name(line[0], by_line), sorted((float(row[across]), row["pov_mean"], 0) for row in line)
                )
                for line in grouped(panel, by_line).values()
            ],
            shares=True,
        )
        for panel in panels[:_MOST_CHARTS]
    ]
    rest = Words(f"These are the first {len(charts)} of {len(panels):,} charts. ltrc plot draws any.", "note")
    return [Charts(charts), *[rest] * (len(panels) > len(charts))]


def _toml(plan: dict[str, Any]) -> str:
    def value(item: object) -> str:
        if isinstance(item, dict):
            return "{" + ", ".join(f"{json.dumps(key)} = {value(one)}" for key, one in item.items()) + "}"
        return (
            f"[{', '.join(map(value, item))}]"
            if isinstance(item, list)
            else json.dumps(item, ensure_ascii=False)
        )

    lines = [f"{key} = {value(item)}" for key, item in plan.items() if key != "grid"]
    return "\n".join([*lines, *(f"\n[[grid]]\n{_toml(grid)}" for grid in plan.get("grid", ()))])
