"""The readable reports of audit and defend."""

from ltrc.reports.campaigns import decimals_of, margin_of, scenario_facts, seed_list
from ltrc.reports.layout import chance, facts, paragraph, table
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
        rows = [("Budget", f"none found up to {document['max_budget']:,}. With {found}")]
    else:
        rows = [("Budget", f"with {found}"), ("Seeds", _voters(document["seeds"]))]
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
            {None: "none found", 0: "none needed"}.get(row["budget"]) or f"{row['budget']:,}",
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
