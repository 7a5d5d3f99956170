"""The readable reports of audit and defend."""

from decimal import Decimal

from ltrc.reports.campaigns import decimals_of, margin_of, scenario_facts, seed_list
from ltrc.reports.layout import chance, facts, paragraph, rounded, table
from ltrc.spec.documents import Document
from ltrc.text import counted

_CURVE_ROWS = 12
_BAR_WIDTH = 25
_MOST_LISTED = 60
_BASELINES = {"degree": "top degree", "pagerank": "top PageRank", "seeds": "top seeds", "random": "random"}


def _aim(options: Document) -> str:
    return f"{options['target']} {'wins' if options['mode'] == 'constructive' else 'does not win'}"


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
    budget, outcome, aim = document["budget"], document["outcome"], _aim(document["scenario"])
    if budget == 0:
        return [
            ("Budget", f"none is needed: {aim} without a campaign (margin {outcome['margin_before']:+,g}).")
        ]
    decimals = decimals_of(outcome)
    result = (
        f"{aim} in {chance(document['success_probability'])} of {counted(outcome['runs'], 'fresh run')}; the "
        f"margin goes from {outcome['margin_before']:+,.{decimals}f} to {margin_of(outcome, decimals)}."
    )
    found = f"{counted(len(document['seeds']), 'seed')}, {result}"
    if budget is None:
        missing = "confirmed" if close_call(document) else "found"
        rows = [("Budget", f"none {missing} up to {document['max_budget']:,}. With {found}")]
    else:
        rows = [("Budget", f"with {found}"), ("Seeds", _voters(document["seeds"]))]
    for heading, sentence in (("Confirmed", confirmation(document)), ("Undecided", close_call(document))):
        rows += [(heading, f"{sentence}.")] * bool(sentence)
    safe = (
        f"{document['safe_budget']:,}: no campaign of that size flips the expected lead over the strongest "
        f"rival, at {document['confidence']:.0%} confidence."
    )
    return [*rows, ("Safe budget", safe + " The bound omits the echo round cycles." * document["omits_echo"])]


def _curve(document: Document) -> str:
    curve, decimals = document["curve"], decimals_of(document["outcome"])
    stride = -(-len(curve) // _CURVE_ROWS)
    kept = (document["budget"], len(curve) - 1)
    rows = [
        (
            f"{point['budget']:,}",
            margin_of(point, decimals),
            chance(point["success_probability"]),
            ("#" * round(_BAR_WIDTH * point["success_probability"])).ljust(_BAR_WIDTH),
        )
        for point in curve
        if point["budget"] % stride == 0 or point["budget"] in kept
    ]
    return table(("Seeds", "Margin", "Success", ""), rows, text_columns=0)


def _rules(document: Document) -> str:
    """The rule that is hardest to move comes first."""
    rows = [
        (
            row["rule"] + " (in force)" * (row is document["rules"][0]),
            f"{row['margin_before']:+,g}",
            budget_cell(row),
            "-" if row["safe_budget"] is None else f"{row['safe_budget']:,}",
        )
        for row in sorted(
            document["rules"], key=lambda row: (row["budget"] is not None, -(row["budget"] or 0))
        )
    ]
    return table(("Rule, hardest first", "Margin before", "Budget", "Safe budget"), rows)


def audit_report(document: Document) -> str:
    aim, percent = _aim(document["scenario"]), 100 * document["probability"]
    question = f"How few seeds see to it that {aim} in {percent:g}% of runs?"
    parts = [scenario_facts(document), facts(("Question", question), *_verdict(document))]
    if len(document["curve"]) > 1:
        parts.append(_curve(document))
    if len(document["rules"]) > 1:
        parts.append(_rules(document))
    return "\n\n".join(parts)


def defense_report(document: Document) -> str:
    outcome, options = document["undefended"]["outcome"], document["scenario"]
    responses = {"none": document["undefended"], "chosen": document["defended"]}
    responses |= {title: document["baselines"][name] for name, title in _BASELINES.items()}
    decimals = decimals_of(outcome)
    rows = [
        (
            title,
            margin_of(response["outcome"], decimals),
            f"{response['outcome']['mov']:,.{decimals}f}",
            chance(response["success_probability"]),
        )
        for title, response in responses.items()
    ]
    parts = (
        scenario_facts(document),
        facts(
            ("Monitor", _voters(document["monitors"])),
            ("Seeds before", _voters(document["undefended"]["seeds"])),
            ("Seeds after", _voters(document["defended"]["seeds"])),
        ),
        table(("Monitors", "Margin", "Moved by", "Flip"), rows),
        paragraph(
            f"The margin without a campaign is {outcome['margin_before']:+,.{decimals}f}. Each row faces the "
            f"best {counted(options['budget'], 'seed')} found against its monitors. 'Flip' is the share of "
            f"{counted(outcome['runs'], 'fresh run')} in which {_aim(options)}. The search is a heuristic: "
            "better monitors or seeds may exist."
        ),
    )
    return "\n\n".join(parts)
