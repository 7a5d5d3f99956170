"""The page of one result. Its tables and facts are those of the terminal's report, set in sections."""

from collections import defaultdict
from typing import TYPE_CHECKING

from ltrc.reports import answers, seats
from ltrc.reports.by_command import wording_of
from ltrc.reports.campaigns import standings
from ltrc.reports.curves import curves_of
from ltrc.reports.glossary import terms_in
from ltrc.reports.layout import Blocks, Facts, Heading, Table, blocks, chance
from ltrc.reports.phrases import short_name
from ltrc.reports.resilience import defences
from ltrc.reports.swayed import group_name, groups_report, moves_table
from ltrc.sharing.page.charts import curve_charts, tipping_chart
from ltrc.sharing.page.parts import Bars, Grid, Items, Section, Terms, Words, render
from ltrc.spec.documents import Document, campaigns_in, monitored_in
from ltrc.spec.naming import as_flags
from ltrc.spec.values import counts_seats

if TYPE_CHECKING:
    from ltrc.sharing.swayed import Swayed

_BRIEF, _NETWORK, _SEEDS, _MONITORS = "The result", "Whom the campaign reaches", "The seeds", "The monitors"
_ELECTION, _DISTRICTS, _SWAYED = "The election", "The districts", "Who was swayed"
_ASSUMED, _PROVED = "What was assumed", "What is proved, and what is not"
_MORE, _BUDGETS, _OTHERS = "More figures", "Success by number of seeds", "Counted in other ways"
_TIPPING = "How readily voters must move"
_ORDER = (
    _BRIEF,
    _NETWORK,
    _MONITORS,
    _SEEDS,
    _ELECTION,
    _DISTRICTS,
    _SWAYED,
    _BUDGETS,
    _OTHERS,
    _TIPPING,
    _MORE,
)
# A table's section, by the first word of its header.
_HOMES = {
    **dict.fromkeys(("Method", "Defence"), _BRIEF),
    **dict.fromkeys(("Group", "Place"), _SWAYED),
    **dict.fromkeys(("Rule", "System"), _OTHERS),
    "#": _SEEDS,
    "Alpha": _TIPPING,
    "Candidate": _ELECTION,
    "District": _DISTRICTS,
    "Seeds": _BUDGETS,
}
_PROOFS = ("Certified", "Confirmed", "Undecided", "Safe budget")
_LISTED_IN_FULL = ("Seeds", "Monitor", "Seeds before", "Seeds after")
_MOST_NAMES, _MOST_NOTEBOOK_ROWS, _MOST_BARS = 2000, 15, 10


def result_page(document: Document, swayed: "Swayed | str", name: str = "") -> str:
    """A text in place of `swayed` says why there is no picture."""
    from ltrc.sharing.page.picture import picture

    options, content = document["scenario"], _content(document)
    content[_NETWORK] = [Words(as_flags(swayed), "note") if isinstance(swayed, str) else picture(swayed)]
    if document["command"] in ("compare", "defend") and not isinstance(swayed, str):
        whose = "of the best method" if document["command"] == "compare" else "against the chosen monitors"
        content[_NETWORK].insert(0, Words(f"This and what follows show the campaign {whose}."))
    content[_ASSUMED] += [Items(list(map(as_flags, document["notices"])))] * bool(document["notices"])
    content[_PROVED].append(Items(answers.caveats(document)))
    sections = [Section(title, content[title]) for title in (*_ORDER, _ASSUMED, _PROVED) if content[title]]
    repeat = [
        Words(f"With ltrc {document.get('version', '')} and the same inputs, this gives the result again:"),
        Words(answers.repetition(document), "code"),
    ]
    systems = [options["system"]] if counts_seats(options) else []
    systems += [row["system"] for row in document.get("systems", ())] if systems else []
    terms = terms_in(wording_of(document).report(document), systems)
    return render(
        "page.html",
        label=" · ".join(filter(None, [name, short_name(options["network"])])),
        question=answers.question(document),
        answer=answers.answer(document),
        introduction=answers.introduction([options]),
        sections=[*sections, Section("How to repeat it", repeat), Section("The words used", [Terms(terms)])],
    )


def result_summary(document: Document) -> str:
    """For a notebook: the answer, the charts and the main tables."""
    if "scenario" not in document:
        header, rows = wording_of(document).table(document)
        return render("summary.html", answer="", parts=[Grid(header, rows)], limit=_MOST_NOTEBOOK_ROWS)
    content = _content(document)
    titles = (_BRIEF, _MONITORS, _SEEDS, _ELECTION, _SWAYED, _OTHERS, _TIPPING, _PROVED)
    parts = [part for title in titles for part in content[title]]
    parts += [Words(notice, "note") for notice in document["notices"]]
    return render("summary.html", answer=answers.answer(document), parts=parts, limit=_MOST_NOTEBOOK_ROWS)


def _content(document: Document) -> dict[str, list[object]]:
    options, first = document["scenario"], campaigns_in(document)[0]
    content: dict[str, list[object]] = defaultdict(list)
    if (curves := curves_of(document)) and len(curves[0].points) > 1:
        content[_BRIEF].append(curve_charts(curves))
    report = wording_of(document).report(document)
    scenario, *rest = report.parts if isinstance(report, Blocks) else [report]
    content[_ASSUMED].append(_part(scenario))
    _distribute(rest, content)
    if not content[_ELECTION]:
        _distribute(blocks([standings(first["outcome"], options)]).parts, content)
    _add_bars(document, content)
    if (document.get("tipping") or {}).get("curve"):
        content[_TIPPING].insert(1, tipping_chart(document))
    content[_SWAYED] = _swayed(first["outcome"], options)
    if first["outcome"].get("districts"):
        header, rows = seats.district_table(first["outcome"], options["target"])
        legend = (
            f"The seats of {options['target']}, and the chance that any seat of the district changes hands."
        )
        content[_DISTRICTS] = [Words(legend), Grid(header, rows)]
    if not content[_SEEDS] and first["seeds"]:
        content[_SEEDS] = _names(first["seeds"])
        if document["command"] == "audit" and document["budget"] is None:
            content[_SEEDS].insert(0, Words("These are the strongest that were tried."))
    content[_MONITORS] = _names(monitored_in(document))
    return content


def _distribute(parts: list[str], content: dict[str, list[object]]) -> None:
    """A paragraph stays with the table before it."""
    home = _BRIEF
    for part in parts:
        if isinstance(part, Facts) and part.rows[0][0] == "Tipping":
            home = _TIPPING
        elif isinstance(part, Facts):
            rows = [row for row in part.rows if row[0] not in _LISTED_IN_FULL]
            for title, wanted in ((_PROVED, True), (_BRIEF, False)):
                chosen = [row for row in rows if (row[0] in _PROOFS) == wanted]
                content[title] += [Terms(chosen)] * bool(chosen)
            continue
        if isinstance(part, Heading):
            continue
        if isinstance(part, Table):
            home = _HOMES.get(part.header[0].split(" ")[0].rstrip(","), _MORE)
        content[home].append(_part(part))


def _part(text: str) -> object:
    if isinstance(text, Facts):
        return Terms(text.rows)
    if isinstance(text, Table):
        width = len(text.header) - (text.header[-1] == "")  # A last column without a name holds bars of #.
        return Grid(text.header[:width], [row[:width] for row in text.rows], text.text_columns)
    return Words(" ".join(text.split()), "note")


def _add_bars(document: Document, content: dict[str, list[object]]) -> None:
    options, outcome = document["scenario"], campaigns_in(document)[0]["outcome"]
    kind = "seats" if counts_seats(options) else "scores"
    before, after = outcome[f"{kind}_before"], outcome[kind]
    if min(*before.values(), *after.values()) >= 0:
        names = sorted(after, key=lambda name: (name != options["target"], -after[name]))[:_MOST_BARS]
        pairs = {name: (before[name], after[name]) for name in sorted(names, key=lambda name: -after[name])}
        legend = (f"{kind.title()} without the campaign", "with it, on average")
        content[_ELECTION].insert(0, Bars.of(pairs, legend, "{:,.1f}".format))
    if document["command"] == "defend":
        chances = {name: (one["success_probability"],) for name, one in defences(document).items()}
        content[_BRIEF].insert(0, Bars.of(chances, ("Chance that the campaign gets its way",), chance, 1))


def _swayed(outcome: Document, options: Document) -> list[object]:
    """In full, where the terminal has only the first groups, and the moves only with them."""
    texts = blocks([groups_report(outcome, options, None), moves_table(outcome, options["target"])]).parts
    largest = sorted(outcome.get("groups", ()), key=lambda one: -one["voters"])[:_MOST_BARS]
    shares = {group_name(one): [one[key] / one["voters"] for key in ("reached", "moved")] for one in largest}
    bars = [Bars.of(shares, ("Share of the group that is reached", "and moved"), chance)] if shares else []
    return [*bars, *map(_part, texts)]


def _names(labels: list[str]) -> list[object]:
    rest = len(labels) - _MOST_NAMES
    shown: list[object] = [Items(labels[:_MOST_NAMES], "names")] if labels else []
    return shown + [Words(f"... and {rest:,} more.", "note")] * (rest > 0)
