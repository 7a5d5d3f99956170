"""The readable reports of select, simulate and compare. Each is made from the command's JSON document."""

import math

from ltrc.io.seeds import join_labels
from ltrc.reports.layout import chance, decimals_for, facts, table, with_error
from ltrc.reports.phrases import aim, method_name
from ltrc.spec.documents import Document
from ltrc.text import counted

_MOST_CANDIDATES = 12


def scenario_facts(document: Document) -> str:
    network, options = document["network"], document["scenario"]
    size = f"{counted(network['voters'], 'voter')}, {counted(network['arcs'], 'arc')}"
    source = options["rankings"] or options["favourite"] or f"generated, {options['culture']}"
    campaign = f"{aim(options)}; process {options['process']}; alpha {options['alpha']}"
    if options.get("monitored"):
        campaign += f"; {len(options['monitored']):,} monitored"
    return facts(
        ("Network", f"{options['network']}: {size}; weights {options['weights']}"),
        ("Election", f"rule {options['rule']}; rankings {source}; rng {options['rng']}"),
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


def _standings(outcome: Document, target: str) -> str:
    before, after, decimals = outcome["scores_before"], outcome["scores"], decimals_of(outcome)
    ranked = sorted(after, key=lambda name: -after[name])
    shown = [name for place, name in enumerate(ranked) if place < _MOST_CANDIDATES or name == target]
    rows = [
        (
            f"{name} (target)" if name == target else name,
            f"{before[name]:,.{decimals}f}",
            f"{after[name]:,.{decimals}f}",
            f"{after[name] - before[name]:+,.{decimals}f}",
        )
        for name in shown
    ]
    rest = f"\n... and {len(ranked) - len(shown):,} more" if len(shown) < len(ranked) else ""
    return table(("Candidate", "Before", "After", "Change"), rows) + rest


def outcome_facts(outcome: Document, target: str) -> list[tuple[str, str]]:
    decimals = decimals_of(outcome)
    ties = f", ties {chance(outcome['tie_probability'])}" if outcome["tie_probability"] else ""
    return [
        ("Before", f"{_leader(outcome['scores_before'])}; margin {outcome['margin_before']:+,.{decimals}f}"),
        ("After", f"{_leader(outcome['scores'])} on average; margin {margin_of(outcome, decimals)}"),
        (
            "Victory",
            f"{target} wins {chance(outcome['win_probability'])} of {counted(outcome['runs'], 'run')}{ties}",
        ),
        ("Reach", f"{outcome['active']:,.1f} voters turn active on average"),
    ]


def certified(certificate: Document) -> str:
    return f"{math.floor(1000 * certificate['ratio']) / 10:g}%"


def _certificate_text(certificate: Document) -> str:
    decimals = decimals_for(certificate["upper"])
    text = (
        f"at least {certified(certificate)} of the best possible {certificate['objective']} gain with this "
        f"budget, at {certificate['confidence']:.0%} confidence: these seeds gain at least "
        f"{certificate['lower']:,.{decimals}f}, and none more than {certificate['upper']:,.{decimals}f}."
    )
    return f"{text} The bounds omit the echo round cycles." if certificate["omits_echo"] else text


def simulation_report(document: Document) -> str:
    outcome, target = document["outcome"], document["scenario"]["target"]
    seeds = ("Seeds", seed_list(document["seeds"]))
    parts = (
        scenario_facts(document),
        _standings(outcome, target),
        facts(seeds, *outcome_facts(outcome, target)),
    )
    return "\n\n".join(parts)


def seed_list(seeds: list[str]) -> str:
    return ", ".join(join_labels([seed]) for seed in seeds) or "none"


def selection_report(document: Document) -> str:
    outcome, options = document["outcome"], document["scenario"]
    decimals = decimals_of(outcome)
    steps = [
        (
            number,
            step["seed"],
            f"{step['gain']:,.{decimals}f}",
            margin_of(step, decimals),
            chance(step["win_probability"]),
        )
        for number, step in enumerate(document["steps"], 1)
    ]
    header = ("#", "Seed", f"{options['objective'].title()} gain", "Margin", "Victory")
    summary = outcome_facts(outcome, options["target"])
    if document["certificate"]:
        summary.append(("Certified", _certificate_text(document["certificate"])))
    parts = (
        scenario_facts(document),
        table(header, steps, text_columns=2) if steps else "No seeds.",
        _standings(outcome, options["target"]),
        facts(*summary),
    )
    return "\n\n".join(parts)


def comparison_table(document: Document) -> tuple[tuple[str, ...], list[tuple[object, ...]]]:
    contenders = document["contenders"]
    decimals = decimals_of(contenders[0]["selection"]["outcome"])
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


def comparison_report(document: Document) -> str:
    best = document["contenders"][0]["selection"]["outcome"]
    parts = (
        scenario_facts(document),
        table(*comparison_table(document)),
        f"The margin before is {best['margin_before']:+,.{decimals_of(best)}f}. "
        f"All methods share the same {counted(best['runs'], 'run')}.",
    )
    return "\n\n".join(parts)
