"""A result for a reader who has never heard of ltrc: the answer, what it rests on, and how to repeat it."""

import re

from ltrc.reports import seats
from ltrc.reports.curves import chance_before
from ltrc.reports.layout import chance
from ltrc.reports.phrases import method_name
from ltrc.reports.resilience import purpose
from ltrc.spec.commands import COMMANDS
from ltrc.spec.documents import Document, campaigns_in, is_from_python, values_in
from ltrc.spec.options import OPTIONS
from ltrc.spec.values import counts_seats
from ltrc.text import counted, shell_word

MODEL = (
    "Voters are linked in a network, and each has a ranking of the candidates. A campaign recruits a few of "
    "them, the seeds. They pass its message on along the links, and a voter whom it reaches may move one "
    "candidate, the target, {way} the ranking. How easily each voter is swayed is unknown, so the election "
    "is simulated many times, with that drawn at random in each run."
)
NOT_A_FORECAST = (
    "Nothing here is proved about real voters. Every figure holds for the model and the inputs described on "
    "this page, and shows how exposed such an election is. It is no forecast."
)
SAMPLING = "Chances and means come from simulation. A figure after ± is one standard error of that sampling."
_TERMS = {
    "seed": "A voter whom the campaign recruits directly. The budget is the most seeds that it can afford.",
    "run": "One simulated election.",
    "active": "Reached by the campaign's message. An active voter need not change its ranking.",
    "margin": "The target's score minus its best rival's. Above zero, the target leads.",
    "alpha": "How readily a reached voter moves the target, from 0 (never) to 1.",
    "arc": "A link in one direction, along which one voter sways another. Its weight says how much.",
    "gain": "What a seed adds to the campaign's effect, after the seeds before it.",
    "monitor": "A voter who is protected: never a seed, never reached and never moved.",
    "safe budget": "A number of seeds that is proved too small to turn the expected lead.",
    "ltr": "Linear Threshold Ranking: a voter turns active once enough of those who sway it are, and the "
    "stronger their sway, the further it moves the target.",
    "ldr": "Live-edge Dice Roll: a voter turns active once enough of those who sway it are, and chance "
    "decides how far it moves the target.",
    "ic": "Independent cascade: an active voter has one chance to activate each voter that it sways, and an "
    "active voter may move the target one place.",
    "world": "One draw of the rankings, where these are uncertain.",
    "generated": "Drawn at random, in place of real voters' rankings.",
    "walks": "ltrc's own search for seeds. After a colon stands what it aims at, if that is not the score.",
    "degree": "The voters with most links.",
    "pagerank": "The voters who are most central by the measure PageRank.",
    "rng": "The number that fixes all random draws, so that the result can be repeated.",
}


def question(document: Document) -> str:
    options = document["scenario"]
    aim = f"{'help' if options['mode'] == 'constructive' else 'hurt'} {options['target']}"
    asked = {
        "select": f"Which voters should a campaign recruit to {aim}, and how far does it get?",
        "compare": f"Which way of choosing voters does most to {aim}?",
        "audit": f"How small a campaign can {purpose(options)}?",
        "defend": f"Which voters are best protected against a campaign to {aim}?",
    }
    return asked.get(document["command"], f"What does this campaign to {aim} achieve?")


def _share(probability: float, runs: int) -> str:
    if runs == 1:
        return f"{'the one' if probability else 'no'} simulated election"
    share = {0.0: "none", 1.0: "all"}.get(probability) or chance(probability)
    return f"{share}{' of' * (probability != 1)} {runs:,} simulated elections"


def _effect(campaign: Document, options: Document) -> str:
    outcome, target = campaign["outcome"], options["target"]
    before = chance_before(outcome)
    won = f"wins{seats.prize(options)} in {_share(outcome['win_probability'], outcome['runs'])}"
    if counts_seats(options) and seats.prize(options):
        after, held = outcome["seats"][target], f"{round(outcome['seats_before'][target], 2):,g}"
        return f"{target} {won}, with {after:,.2f} seats on average, against {held} without a campaign"
    alone = {0.0: "does not win", 1.0: "wins"}.get(before, f"wins in {chance(before)}")
    return f"{target} {won}; without a campaign {target} {alone}"


def answer(document: Document) -> str:
    options, first = document["scenario"], campaigns_in(document)[0]
    voters = f"{len(first['seeds']):,} of the {counted(document['network']['voters'], 'voter')}"
    if document["command"] == "audit":
        return _audit_answer(document, voters)
    if document["command"] == "defend":
        before, after = (document[name]["success_probability"] for name in ("undefended", "defended"))
        return (
            f"With {counted(len(document['monitors']), 'voter')} protected, the best campaign found that "
            f"recruits {counted(options['budget'], 'voter')} gets its way in "
            f"{_share(after, first['outcome']['runs'])}, against {chance(before)} with nobody protected."
        )
    effect = f"a campaign recruits {voters}, {_effect(first, options)}."
    if document["command"] == "compare":
        return f"No method did better than '{method_name(document['contenders'][0])}': if such {effect}"
    return f"If {effect}"


def _audit_answer(audit: Document, voters: str) -> str:
    options, wanted = audit["scenario"], f"{100 * audit['probability']:g}%"
    if audit["budget"] == 0:
        return f"No campaign is needed to {purpose(options)}: the election already goes that way."
    if audit["budget"] is None:
        found = "confirmed" if audit.get("close_budget") else "found"
        return (
            f"No campaign that recruits up to {counted(audit['max_budget'], 'voter')} was {found} to "
            f"{purpose(options)} with a chance of {wanted}."
        )
    share = _share(audit["success_probability"], audit["outcome"]["runs"])
    return f"A campaign that recruits {voters} can {purpose(options)}: it does so in {share}."


def caveats(document: Document) -> list[str]:
    """What the command's own report leaves unsaid about the limits of its search."""
    unproved = {
        "select": "Nothing is proved about these seeds: better ones may exist.",
        "simulate": "The seeds were given, not searched for. Others may do more.",
        "compare": "A certified share is the least part of the best possible gain that a method's seeds are "
        "proved to reach. Where none is given, nothing is proved.",
        "audit": "The budget is the smallest that the search found. A smaller campaign may exist.",
        "defend": "Neither the monitors nor the campaigns against them are proved to be the best.",
    }
    if document.get("certificate") or document.get("budget") == 0:
        own = []
    elif document["command"] == "audit" and document["budget"] is None:
        own = ["That the search found no campaign does not prove that there is none."]
    elif document["command"] == "compare" and counts_seats(document["scenario"]):
        own = ["Nothing is proved about the seats: better seeds than any method's may exist."]
    else:
        own = [unproved[document["command"]]] if document["command"] in unproved else []
    return [*own, SAMPLING, NOT_A_FORECAST]


def terms_in(text: str) -> list[tuple[str, str]]:
    """The explanations of those terms that `text` uses."""
    used = [term for term in _TERMS if re.search(rf"\b{term}(s|ed)?\b", text, re.IGNORECASE)]
    return [(term, _TERMS[term]) for term in used]


def repetition(document: Document) -> str:
    """The command that gives the result again, or the calls if it came from Python."""
    command, values = COMMANDS[document["command"]], values_in(document)
    if not is_from_python(document["scenario"]):
        return " ".join(["ltrc", *map(shell_word, command.arguments(values))])

    def keywords(names: list[str]) -> str:
        given = {name: values[name] for name in names if name in values.given or name in command.required}
        return "".join(
            f", {name}={list(value) if isinstance(value, tuple) else value!r}"
            for name, value in given.items()
        )

    scenario = keywords([name for name, option in OPTIONS.items() if "scenario" in option.stages])
    settings = keywords(list(dict.fromkeys([*command.settings, "rng"])))
    return f"scenario = ltrc.Scenario(network, profile{scenario})\nltrc.{command.call}(scenario{settings})"
