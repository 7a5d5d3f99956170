"""The readable reports of audit and defend."""

from decimal import Decimal

from ltrc.reports import seats, worlds
from ltrc.reports.campaigns import (
    decimals_of,
    margin_of,
    scenario_facts,
    seed_list,
    standings,
    starting_point,
)
from ltrc.reports.curves import success_before
from ltrc.reports.layout import blocks, chance, facts, paragraph, rounded, table
from ltrc.reports.swayed import breakdown
from ltrc.reports.tipping import tipping_caveats, tipping_curve, tipping_verdict
from ltrc.spec.documents import Document
from ltrc.spec.values import counts_seats, has_worlds
from ltrc.text import counted

_CURVE_ROWS = 12
_BAR_WIDTH = 25
_MOST_LISTED = 60
OLD_BOUND = "The bound omits the echo round cycles. It may be wrong: run it again."
_BASELINES = {"degree": "top degree", "pagerank": "top PageRank", "seeds": "top seeds", "random": "random"}


def aim_met(options: Document) -> str:
    verb = "wins" if options["mode"] == "constructive" else "does not win"
    return f"{options['target']} {verb}{seats.prize(options)}"


def purpose(options: Document) -> str:
    """What seeds do when the campaign succeeds."""
    target, prize = options["target"], seats.prize(options)
    if options["mode"] == "constructive":
        return f"see to it that {target} wins{prize}"
    return f"keep {target} from winning{prize}"


def defences(document: Document) -> dict[str, Document]:
    """Each defence's response, by the name that it has everywhere."""
    named = {name: document[name] for name in ("undefended", "defended")}
    baselines = document["baselines"]
    return named | {title: baselines[name] for name, title in _BASELINES.items() if name in baselines}


def _voters(labels: list[str]) -> str:
    rest = len(labels) - _MOST_LISTED
    return seed_list(labels[:_MOST_LISTED]) + f" and {rest:,} more (see --json)" * (rest > 0)


def confirmation(audit: Document) -> str:
    """What the runs prove of the budget found, or nothing. Release 0.1 proved nothing."""
    if (least := audit.get("confirmed_probability")) is None:
        return ""
    # With fewer decimals than the chance asked for, the bound could seem to fall short of it.
    decimals = max(1, -int(Decimal(repr(audit["probability"])).as_tuple().exponent) - 2)
    percent = rounded(100 * least, decimals, up=False)
    return f"the chance is at least {percent}%, at {audit['confidence']:.0%} confidence"


def close_call(audit: Document) -> str:
    if (close := audit.get("close_budget")) is None:
        return ""
    return f"{counted(close, 'seed')} may be enough, but that is too close to call"


def budget_cell(row: Document) -> str:
    """A rule's budget, and in brackets a smaller one that is too close to call."""
    close = row.get("close_budget")
    if row["budget"] is None:
        return f"maybe {close:,}" if close else "none found"
    return f"{row['budget']:,}" + (f" (maybe {close:,})" if close else "") if row["budget"] else "none needed"


def _verdict(document: Document) -> list[tuple[str, str]]:
    budget, outcome, options = document["budget"], document["outcome"], document["scenario"]
    aim, seated = aim_met(options), counts_seats(options)
    if budget == 0 and has_worlds(options):
        share = f"{chance(document['success_probability'])} of {worlds.runs(outcome)}"
        return [
            ("Budget", f"none is needed: without a campaign, {aim} in {share}."),
            ("Confirmed", f"{confirmation(document)}."),
        ]
    if budget == 0:
        state = (
            seats.holdings(outcome["seats_before"]) if seated else f"margin {outcome['margin_before']:+,g}"
        )
        return [("Budget", f"none is needed: {aim} even without a campaign ({'seats: ' * seated}{state}).")]
    decimals = decimals_of(outcome)
    succeeds = aim if options["mode"] == "constructive" else "the campaign succeeds"
    runs = worlds.runs(outcome, "fresh run")
    result = (
        f"{succeeds} in {chance(document['success_probability'])} of {runs}; "
        f"the margin goes from {outcome['margin_before']:+,.{decimals}f} to {margin_of(outcome, decimals)}."
    )
    found = f"{counted(len(document['seeds']), 'seed')}, {result}"
    if budget is None:
        missing = "confirmed" if close_call(document) else "found"
        rows = [("Budget", f"none {missing} up to {document['max_budget']:,}. With {found}")]
    else:
        rows = [("Budget", f"with {found}"), ("Seeds", _voters(document["seeds"]))]
    for heading, sentence in (("Confirmed", confirmation(document)), ("Undecided", close_call(document))):
        rows += [(heading, f"{sentence}.")] * bool(sentence)
    rows += [(heading, f"{text}.") for heading, text in worlds.uncertainty_facts(outcome, options)]
    if has_worlds(options) and not seated:
        return [*rows, ("Safe budget", f"unknown: {worlds.NO_SAFE_BUDGET}. Fewer seeds may be enough.")]
    if seated:
        return [
            *rows,
            ("Margin", f"is {seats.margin_meaning(options)}."),
            *[("Backfire", f"{seats.backfire(outcome, options)}.")] * bool(outcome["backfire_probability"]),
            ("Safe budget", f"unknown: {seats.NO_SAFE_BUDGET}. Fewer seeds may be enough."),
        ]
    safe = (
        f"{document['safe_budget']:,}: no campaign of that size flips the expected lead over the strongest "
        f"rival, at {document['confidence']:.0%} confidence."
    )
    return [*rows, ("Safe budget", safe + f" {OLD_BOUND}" * document["omits_echo"])]


def _curve(document: Document) -> str:
    curve, decimals = document["curve"], decimals_of(document["outcome"])
    stride = -(-len(curve) // _CURVE_ROWS)
    kept, seated = (document["budget"], len(curve) - 1), counts_seats(document["scenario"])
    rows = [
        (
            f"{point['budget']:,}",
            *([f"{point['seats']:,.2f}"] if seated else []),
            margin_of(point, decimals),
            chance(point["success_probability"]),
            ("#" * round(_BAR_WIDTH * point["success_probability"])).ljust(_BAR_WIDTH),
        )
        for point in curve
        if point["budget"] % stride == 0 or point["budget"] in kept
    ]
    return table(("Seeds", *["Seats"] * seated, "Margin", "Success", ""), rows, text_columns=0)


def hardest_first(rows: list[Document]) -> list[Document]:
    return sorted(rows, key=lambda row: (row["budget"] is not None, -(row["budget"] or 0)))


def _alternatives(document: Document, kind: str) -> str:
    """The audits under the other rules, or under the other systems."""
    listed = document[f"{kind}s"]
    has_safe = any(row["safe_budget"] is not None for row in listed)
    style = "+,.1f" if has_worlds(document["scenario"]) else "+,g"
    rows = [
        (
            row[kind] + " (in force)" * (row is listed[0]),
            f"{row['margin_before']:{style}}" if kind == "rule" else seats.number(row["seats_before"]),
            budget_cell(row),
            *["-" if row["safe_budget"] is None else f"{row['safe_budget']:,}"] * has_safe,
        )
        for row in hardest_first(listed)
    ]
    before = "Margin before" if kind == "rule" else "Seats before"
    return table((f"{kind.title()}, hardest first", before, "Budget", *["Safe budget"] * has_safe), rows)


def _tipping(document: Document) -> list[str]:
    tipping = document["tipping"]
    rows = [("Tipping", tipping_verdict(document))]
    if tipping["seeds"]:
        rows.append(("Seeds", _voters(tipping["seeds"])))
    if confirmed := confirmation(document | tipping):
        rows.append(("Confirmed", f"{confirmed}."))
    curve = [tipping_curve(document)] if tipping["curve"] else []
    return [facts(*rows, *tipping_caveats(document)), *curve]


def audit_report(document: Document) -> str:
    options, percent = document["scenario"], 100 * document["probability"]
    question = f"How few seeds {purpose(options)} in {percent:g}% of runs?"
    parts = [scenario_facts(document), facts(("Question", question), *_verdict(document))]
    if len(document["curve"]) > 1:
        if counts_seats(document["scenario"]):
            parts.append(standings(document["outcome"], document["scenario"]))
        parts.append(_curve(document))
    parts.append(breakdown(document["outcome"], options))
    parts += [
        _alternatives(document, kind) for kind in ("rule", "system") if document.get(f"{kind}s", ())[1:]
    ]
    if document.get("tipping"):
        parts += _tipping(document)
    return blocks(parts)


def defense_report(document: Document) -> str:
    outcome, options = document["undefended"]["outcome"], document["scenario"]
    decimals, seated = decimals_of(outcome), counts_seats(options)
    anyway = success_before(outcome, options)
    start = f"The margin without a campaign is {outcome['margin_before']:+,.{decimals}f}."
    rows = [
        (
            title,
            *([seats.target_seats(response["outcome"], options["target"])] if seated else []),
            margin_of(response["outcome"], decimals),
            f"{response['outcome']['mov']:,.{decimals}f}",
            chance(response["success_probability"]),
        )
        for title, response in defences(document).items()
    ]
    parts = (
        scenario_facts(document, outcome),
        facts(
            ("Monitor", _voters(document["monitors"])),
            ("Seeds before", _voters(document["undefended"]["seeds"])),
            ("Seeds after", _voters(document["defended"]["seeds"])),
        ),
        table(("Defence", *["Seats"] * seated, "Margin", "Moved by", "Flip"), rows),
        paragraph(
            f"{starting_point(outcome, options) if seated else start} Each row faces the "
            f"best {counted(options['budget'], 'seed')} found against its monitors. 'Flip' is the share of "
            f"{worlds.runs(outcome, 'fresh run')}{',' * has_worlds(options)} in which {aim_met(options)}"
            f"{f'; without a campaign that is {chance(anyway)}' if anyway else ''}. "
            "The search is a heuristic: better monitors or seeds may exist."
        ),
        breakdown(document["defended"]["outcome"], options, "the campaign against the chosen monitors"),
    )
    return blocks(parts)
