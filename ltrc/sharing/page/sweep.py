"""The page of a sweep."""

import json
import re
from collections.abc import Sequence
from typing import Any

from ltrc.model.choices import DEFAULT_CULTURE
from ltrc.reports import answers
from ltrc.reports.glossary import terms_in
from ltrc.reports.phrases import described
from ltrc.reports.seats import prize
from ltrc.reports.swayed import group_name
from ltrc.reports.sweep_measures import LEGENDS, Measure, measures
from ltrc.reports.sweep_tables import grouped
from ltrc.sharing.page.charts import Charts, Series, chart
from ltrc.sharing.page.parts import Grid, Items, Section, Terms, Words, render
from ltrc.spec.options import OPTIONS, RANKING_SOURCES
from ltrc.spec.sweep_files import GROUP_FIGURES
from ltrc.spec.sweep_reader import Row, Sweep
from ltrc.spec.values import counts_seats
from ltrc.text import counted

_MOST_LINES, _MOST_CHARTS, _MOST_NOTEBOOK_ROWS = 7, 12, 15
# By command: the column that answers the question, what it holds, and the question.
_SUBJECTS = {
    "select": (
        "pov_mean",
        "the target's chance of winning after the campaign",
        "How far does a campaign get",
    ),
    "audit": (
        "flip_budget_median",
        "the median number of seeds that flips the election",
        "How small a campaign flips the election",
    ),
    "defend": (
        "success_defended_mean",
        "the chance that the campaign beats the monitors",
        "How well do monitors protect the election",
    ),
}
_MEANS = (
    "Victory is the target's chance of winning. All but SD, the margin's spread, are means over profiles."
)
_GOAL = " Where seats are counted, to win is to meet the goal: most seats, unless another is named."
_PROFILES = "A profile is one draw of whatever the inputs leave to chance, such as generated rankings."


def sweep_page(sweep: Sweep) -> str:
    rows, manifest, command = sweep.results.rows, sweep.manifest, sweep._swept.command.name
    fixed = [name for name in sweep.results.columns if name in OPTIONS and name not in sweep.varying]
    shared = [(OPTIONS[name].label, rows[0][name]) for name in fixed if _is_telling(name, rows[0][name])]
    if not any(row.get(name) for row in rows for name in RANKING_SOURCES):
        shared.append(("Rankings", f"generated, {DEFAULT_CULTURE}"))
    notices = [str(notice) for notice in manifest.get("notices", ())]
    repeat = [
        Words("Save this as plan.toml, beside the same inputs:"),
        Words(_toml(manifest.get("plan", {})), "code"),
        Words("ltrc sweep plan.toml --out results", "code"),
    ]
    scenarios = list(map(_scenario, rows))
    systems = {one.get("system", "winner") for one in scenarios if counts_seats(one)}
    used = ["seed run margin alpha rng", *{row["process"] for row in rows}]
    used += ["monitor"] * (command == "defend") + ["generated"] * any(map(_is_generated, rows))
    legend = LEGENDS.get(command, _MEANS + _GOAL * any(map(prize, scenarios)))
    limits = [
        "The seeds and any monitors are the best that were found. Better ones may exist.",
        answers.NOT_A_FORECAST,
    ]
    sections = [
        Section("The result", _charts(sweep)),
        Section("Every scenario", [_table(sweep), Words(f"{legend} {_PROFILES}", "note")]),
        Section("Who was swayed", _groups(sweep)),
        Section("What was assumed", [Terms(shared), *[Items(notices)] * bool(notices)]),
        Section("What is proved, and what is not", [Items(limits)]),
        Section("How to repeat it", repeat),
        Section("The words used", [Terms(terms_in(" ".join(used), systems))]),
    ]
    varied = " and ".join(", ".join(OPTIONS[name].label.lower() for name in sweep.varying).rsplit(", ", 1))
    return render(
        "page.html",
        label=sweep.folder.absolute().name,
        question=f"{_SUBJECTS[command][2]}{f', by {varied}' * bool(varied)}?",
        answer=_answer(sweep),
        introduction=answers.introduction(scenarios),
        sections=[section for section in sections if section.parts],
    )


def sweep_summary(sweep: Sweep) -> str:
    parts = [*_charts(sweep), _table(sweep)]
    return render("summary.html", answer=_answer(sweep), parts=parts, limit=_MOST_NOTEBOOK_ROWS)


def _scenario(row: Row) -> dict[str, Any]:
    """A row's options are text, and empty where they are not set."""
    options = {name: row[name] for name in OPTIONS if row.get(name)}
    return options | ({"worlds": int(options["worlds"])} if "worlds" in options else {})


def _is_generated(row: Row) -> bool:
    return not any(row.get(name) for name in RANKING_SOURCES if name != "culture")


def _is_telling(name: str, text: str) -> bool:
    return bool(text) and (
        name in ("network", "rule", "alpha", "mode", "process")
        or text.lower() != str(OPTIONS[name].default).lower()
    )


def _name(row: Row, options: Sequence[str]) -> str:
    """Without the figures' symbols, which the page does not explain."""
    names = (described(option, row[option]) for option in options)
    return ", ".join(re.sub(r"^α =", "alpha", re.sub(r"\bB = (?=\d+$)", "budget ", name)) for name in names)


def _subject(sweep: Sweep) -> tuple[Measure, str]:
    column, meaning, _ = _SUBJECTS[sweep._swept.command.name]
    return next(one for one in measures(sweep.results.rows) if one.column == column), meaning


def _answer(sweep: Sweep) -> str:
    (measure, subject), rows = _subject(sweep), sweep.results.rows
    known, scenarios = (
        [row for row in rows if row[measure.column] is not None],
        counted(len(rows), "scenario"),
    )
    if not known:
        return f"In {scenarios}, no campaign was found to flip the election in most profiles."
    least, most = (pick(known, key=lambda row: row[measure.column]) for pick in (min, max))
    low, high = (f"{measure.text(row)} ({_name(row, sweep.varying)})" for row in (least, most))
    span = f"is {measure.text(most)}" if least is most else f"ranges from {low} to {high}"
    some = f"{len(known):,} of " * (len(known) < len(rows))
    return f"Over {some}{scenarios}, {subject} {span}." + " In the rest, mostly none was found." * bool(some)


def _table(sweep: Sweep) -> Grid:
    rows, options, shown = sweep.results.rows, sweep.varying or ("network",), measures(sweep.results.rows)
    return Grid(
        [*(OPTIONS[name].label for name in options), *(measure.title for measure in shown)],
        [[*(row[name] or "-" for name in options), *(one.text(row) for one in shown)] for row in rows],
        len(options),
    )


def _groups(sweep: Sweep) -> list[object]:
    if "by" not in sweep.results.columns:
        return []
    cells, options = {row["cell"]: row for row in sweep.results.rows}, sweep.varying
    header = [*(OPTIONS[name].label for name in options), "Group", "Voters", "Seeds", "Reached", "Moved"]
    rows = [
        [
            *(cells[row["cell"]][name] or "-" for name in options),
            group_name(row),
            *(f"{row[name]:,.{int(name != 'voters')}f}" for name in GROUP_FIGURES),
        ]
        for row in sweep.groups.rows
        if row["cell"] in cells
    ]
    return [Grid([*header, "Target's score before", "After"], rows, len(options) + 1)]


def _charts(sweep: Sweep) -> list[object]:
    """Along the first option that is a number, with as many lines in each chart as can be told apart."""
    measure, subject = _subject(sweep)
    rows = [row for row in sweep.results.rows if row[measure.column] is not None]
    numeric = [
        name for name in sweep.varying if all(row[name].replace(".", "", 1).isdecimal() for row in rows)
    ]
    numeric = [name for name in numeric if len({row[name] for row in rows}) > 1]
    if not numeric:
        return []
    across = next(name for name in ("monitors", "budget", "alpha", *numeric) if name in numeric)
    by_line, by_chart = [name for name in sweep.varying if name != across], []
    while len(grouped(rows, by_line)) > _MOST_LINES:
        by_chart.append(by_line.pop(0))
    panels = list(grouped(rows, by_chart).values())
    charts = [
        chart(
            subject[0].upper() + subject[1:] + f": {_name(panel[0], by_chart)}" * bool(by_chart),
            OPTIONS[across].label,
            [
                Series(
                    _name(line[0], by_line),
                    sorted((float(row[across]), row[measure.column], 0) for row in line),
                )
                for line in grouped(panel, by_line).values()
            ],
            shares=measure.scale == 100,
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
