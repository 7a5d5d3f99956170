"""The readable reports of select, simulate and compare. Each is made from the command's JSON document."""

import math

from ltrc.io.seeds import join_labels
from ltrc.model.counting.systems import BY_NAME
from ltrc.reports import seats, worlds
from ltrc.reports.layout import blocks, chance, decimals_for, facts, paragraph, rounded, table, with_error
from ltrc.reports.phrases import aim, method_name
from ltrc.reports.swayed import breakdown, moves_facts
from ltrc.spec.documents import Document
from ltrc.spec.values import counts_seats, has_worlds
from ltrc.text import counted

_MOST_CANDIDATES = 12
_MOST_DISTRICTS = 8
OLD_BOUNDS = "The bounds omit the echo round cycles. They may be wrong: run it again."


def scenario_facts(document: Document, outcome: Document | None = None) -> str:
    """Any `outcome` of the document tells how many seats and districts there are."""
    network, options = document["network"], document["scenario"]
    size = f"{counted(network['voters'], 'voter')}, {counted(network['arcs'], 'arc')}"
    campaign = f"{aim(options)}; process {options['process']}; alpha {options['alpha']}"
    if options.get("monitored"):
        campaign += f"; {len(options['monitored']):,} monitored"
    outcome = outcome or document.get("outcome")
    count = [("Count", seats.law(options, outcome))] if outcome and counts_seats(options) else []
    rule = "" if count and BY_NAME[options["system"]].ranked else f"rule {options['rule']}; "
    return facts(
        ("Network", f"{options['network']}: {size}; weights {options['weights']}"),
        ("Election", f"{rule}rankings {worlds.source(options)}; rng {options['rng']}"),
        *count,
        ("Campaign", campaign),
    )


def decimals_of(outcome: Document) -> int:
    """Enough decimals for the campaign's effect and for the first digit of its error."""
    error = outcome["margin_se"]
    return min(
        decimals_for(outcome["mov"]) + 1, max(decimals_for(outcome["mov"]), decimals_for(100 * (error or 0)))
    )


def margin_of(figures: Document, decimals: int) -> str:
    return with_error(figures["margin"], figures["margin_se"], decimals)


def _leader(scores: dict[str, float]) -> str:
    best = max(scores.values())
    leaders = [name for name, score in scores.items() if score == best]
    return f"{leaders[0]} leads" if len(leaders) == 1 else f"{counted(len(leaders), 'candidate')} tie"


def standings(outcome: Document, options: Document) -> str:
    target, seated = options["target"], counts_seats(options)
    before, after, decimals = outcome["scores_before"], outcome["scores"], decimals_of(outcome)
    ranked = sorted(after, key=lambda name: (-outcome["seats"][name] if seated else 0, -after[name]))
    shown = [name for place, name in enumerate(ranked) if place < _MOST_CANDIDATES or name == target]
    rows = [
        (
            f"{name} (target)" if name == target else name,
            f"{before[name]:,.{decimals}f}",
            f"{after[name]:,.{decimals}f}",
            *(
                (seats.number(outcome["seats_before"][name]), seats.target_seats(outcome, name))
                if seated
                else (f"{after[name] - before[name]:+,.{decimals}f}",)
            ),
        )
        for name in shown
    ]
    rest = f"... and {len(ranked) - len(shown):,} more" if len(shown) < len(ranked) else ""
    if not seated:
        return blocks([table(("Candidate", "Before", "After", "Change"), rows), rest], "\n")
    points = "Score" if options["system"] == "winner" and options["rule"] != "plurality" else "Votes"
    header = ("Candidate", f"{points} before", "After", "Seats before", "After")
    return blocks([blocks([table(header, rows), rest], "\n"), _districts(outcome, target)])


def _districts(outcome: Document, target: str) -> str:
    header, rows = seats.district_table(outcome, target)
    changing = sum(district["change_probability"] > 0 for district in outcome["districts"])
    if not changing:
        return "No seat changed hands in any run." if rows else ""
    shown = min(changing, _MOST_DISTRICTS)
    rest = f"... and {changing - shown:,} more that can change (see --json)" * (changing > shown)
    return blocks([table((header[0], "Target held", *header[2:]), rows[:shown]), rest], "\n")


def outcome_facts(outcome: Document, options: Document) -> list[tuple[str, str]]:
    decimals, target = decimals_of(outcome), options["target"]
    ties = f", ties {chance(outcome['tie_probability'])}" if outcome["tie_probability"] else ""
    before, after = f"{outcome['margin_before']:+,.{decimals}f}", margin_of(outcome, decimals)
    prize = seats.prize(options)
    won = f"{chance(outcome['win_probability'])} of {worlds.runs(outcome)}"
    victory = ("Victory", f"{target} wins{prize and f'{prize} in'} {won}{ties}")
    uncertainty, usually = worlds.uncertainty_facts(outcome, options), " on average" * has_worlds(options)
    reach = ("Reach", f"{outcome['active']:,.1f} voters turn active on average")
    if not counts_seats(options):
        return [
            ("Before", f"{_leader(outcome['scores_before'])}{usually}; margin {before}"),
            ("After", f"{_leader(outcome['scores'])} on average; margin {after}"),
            victory,
            *uncertainty,
            reach,
            *moves_facts(outcome, target),
        ]
    start = seats.number(outcome["seats_before"][target])
    held = f"{target} goes from {start} to {seats.target_seats(outcome, target)}"
    backfire = seats.backfire(outcome, options)
    return [
        ("Seats", f"{held}: it holds {seats.distribution(outcome)} of runs"),
        victory,
        *uncertainty,
        *[("Backfire", backfire)] * bool(backfire),
        ("Margin", f"from {before} to {after}; that is {seats.margin_meaning(options)}"),
        reach,
        *moves_facts(outcome, target),
    ]


def certified(certificate: Document) -> str:
    return f"{math.floor(1000 * certificate['ratio']) / 10:g}%"


def certified_gain(document: Document) -> str:
    """What a selection's bounds speak of. A destructive mov can exceed the gain in expected lead."""
    objective = document["certificate"]["objective"]
    is_lead = objective == "margin" and document["scenario"]["mode"] == "destructive"
    return (
        "fall in expected lead"
        if is_lead
        else "mean " * has_worlds(document["scenario"]) + f"{objective} gain"
    )


def voter_limits(options: Document) -> str:
    """Seeds that ignore these lists may do better than a certificate allows."""
    return " and ".join(name for name in ("pinned", "excluded") if options.get(name))


def _certificate_text(document: Document) -> str:
    certificate, limits = document["certificate"], voter_limits(document["scenario"])
    decimals = decimals_for(certificate["upper"])
    lower, upper = (rounded(certificate[end], decimals, up=end == "upper") for end in ("lower", "upper"))
    means = "this budget" + f" and these {limits} voters" * bool(limits)
    text = (
        f"at least {certified(certificate)} of the best possible {certified_gain(document)} with {means}, at "
        f"{certificate['confidence']:.0%} confidence: these seeds gain at least {lower}, and none more than "
        f"{upper}."
    )
    text += " That bounds votes, not seats." * counts_seats(document["scenario"])
    return f"{text} {OLD_BOUNDS}" if certificate["omits_echo"] else text


def simulation_report(document: Document) -> str:
    outcome, options = document["outcome"], document["scenario"]
    seeds = ("Seeds", seed_list(document["seeds"]))
    parts = (
        scenario_facts(document),
        standings(outcome, options),
        breakdown(outcome, options),
        facts(seeds, *outcome_facts(outcome, options)),
    )
    return blocks(parts)


def seed_list(seeds: list[str]) -> str:
    return ", ".join(join_labels([seed]) for seed in seeds) or "none"


def selection_report(document: Document) -> str:
    outcome, options = document["outcome"], document["scenario"]
    decimals, seated = decimals_of(outcome), counts_seats(options)
    steps = [
        (
            number,
            step["seed"],
            f"{step['gain']:z,.{2 if options['objective'] == 'seats' else decimals}f}",
            *([seats.target_seats(step, options["target"])] if seated else []),
            margin_of(step, decimals),
            chance(step["win_probability"]),
        )
        for number, step in enumerate(document["steps"], 1)
    ]
    header = ("#", "Seed", f"{options['objective'].title()} gain", *["Seats"] * seated, "Margin", "Victory")
    summary = outcome_facts(outcome, options)
    if document["certificate"]:
        summary.append(("Certified", _certificate_text(document)))
    elif options["method"] == "walks":
        reason = seats.NO_CERTIFICATE if options["objective"] == "seats" else worlds.NO_CERTIFICATE
        summary.append(("Certified", f"nothing: {reason}. Better seeds may exist."))
    parts = (
        scenario_facts(document),
        table(header, steps, text_columns=2) if steps else "No seeds.",
        standings(outcome, options),
        breakdown(outcome, options),
        facts(*summary),
    )
    return blocks(parts)


def comparison_table(document: Document) -> tuple[tuple[str, ...], list[tuple[object, ...]]]:
    contenders = document["contenders"]
    decimals = decimals_of(contenders[0]["selection"]["outcome"])
    if counts_seats(document["scenario"]):
        return ("Method", "Seeds", "Seats", "Behind the best", "Victory", "Margin"), [
            (
                method_name(contender),
                len(contender["selection"]["seeds"]),
                seats.target_seats(
                    outcome := contender["selection"]["outcome"], document["scenario"]["target"]
                ),
                with_error(contender["seats_behind"], contender["seats_behind_se"], 2, sign=""),
                chance(outcome["win_probability"]),
                f"{outcome['margin']:+,.{decimals}f}",
            )
            for contender in contenders
        ]
    rows: list[tuple[object, ...]] = [
        (
            method_name(contender),
            len((selection := contender["selection"])["seeds"]),
            margin_of(selection["outcome"], decimals),
            with_error(contender["behind"], contender["behind_se"], decimals, sign=""),
            chance(selection["outcome"]["win_probability"]),
            certified(selection["certificate"]) if selection["certificate"] else "-",
        )
        for contender in contenders
    ]
    return ("Method", "Seeds", "Margin", "Behind the best", "Victory", "Certified"), rows


def starting_point(outcome: Document, options: Document) -> str:
    margin = f"{outcome['margin_before']:+,.{decimals_of(outcome)}f}"
    if not counts_seats(options):
        return f"The margin before is {margin}."
    held = seats.seats_held(outcome["seats_before"][options["target"]])
    return (
        f"Without a campaign {options['target']} holds {held}, and the margin is {margin}: "
        f"{seats.margin_meaning(options)}."
    )


def comparison_report(document: Document) -> str:
    selections = [contender["selection"] for contender in document["contenders"]]
    best, meaning = selections[0]["outcome"], ""
    certificate = next(filter(None, (selection["certificate"] for selection in selections)), None)
    if certificate and not counts_seats(document["scenario"]):  # The table of seats has no such column.
        meaning = (
            " 'Certified' is the least share of the best possible gain in a method's own objective, at "
            f"{certificate['confidence']:.0%} confidence." + f" {OLD_BOUNDS}" * certificate["omits_echo"]
        )
    parts = (
        scenario_facts(document, best),
        table(*comparison_table(document)),
        paragraph(
            f"{starting_point(best, document['scenario'])} "
            f"All methods share the same {worlds.runs(best)}.{meaning}"
        ),
        breakdown(best, document["scenario"], "the best method's seeds"),
    )
    return blocks(parts)
