"""A result for a reader who has never heard of ltrc: the answer, what it rests on, and how to repeat it."""

from collections.abc import Sequence

from ltrc.reports import seats
from ltrc.reports.curves import chance_before, success_before
from ltrc.reports.layout import chance
from ltrc.reports.phrases import method_name
from ltrc.reports.resilience import aim_met, purpose
from ltrc.spec.commands import COMMANDS
from ltrc.spec.documents import Document, campaigns_in, is_from_python, values_in
from ltrc.spec.options import OPTIONS
from ltrc.spec.values import counts_seats, has_worlds
from ltrc.text import counted, shell_word

_MODEL = (
    "Voters are linked in a network, and each has a ranking of the candidates. A campaign recruits a few of "
    "them, the seeds. They pass its message on along the links, and a voter whom it reaches may move one "
    "candidate, the target, {way} the ranking. {unknown} is unknown, so the election is simulated many "
    "times, with that drawn at random in each run."
)
_UNCERTAIN_BALLOTS = " The rankings are uncertain too, and are drawn many times over."
NOT_A_FORECAST = (
    "Nothing here is proved about real voters. Every figure holds for the model and the inputs described on "
    "this page, and shows how exposed such an election is. It is no forecast."
)
SAMPLING = "Chances and means come from simulation. A figure after ± is one standard error of that sampling."


def introduction(scenarios: Sequence[Document]) -> str:
    """What is simulated, in words that hold for all of the `scenarios`."""
    ways = {"up" if one["mode"] == "constructive" else "down" for one in scenarios}
    by_links = {one["process"] == "ic" for one in scenarios}
    unknown = "How easily each voter is swayed"
    if any(by_links):
        unknown = "Which links carry the message" if all(by_links) else "How far the message gets"
    model = _MODEL.format(way=" or ".join(sorted(ways, reverse=True)), unknown=unknown)
    return model + _UNCERTAIN_BALLOTS * all(map(has_worlds, scenarios))


def question(document: Document) -> str:
    options = document["scenario"]
    aim = f"{'help' if options['mode'] == 'constructive' else 'hurt'} {options['target']}"
    asked = {
        "select": f"Which voters should a campaign recruit to {aim}, and how far does it get?",
        "compare": f"Which way of choosing voters does most to {aim}?",
        "audit": f"How small a campaign can {purpose(options)}?",
        "defend": f"Which voters should be protected against a campaign to {aim}?",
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
        alone = {0.0: "does not", 1.0: "does"}.get(before, f"does so in {chance(before)}")
        same = before == outcome["win_probability"] and before in (0, 1)
        otherwise = ", as without a campaign" if same else f"; without a campaign {target} {alone}"
        return (
            f"{target} holds {after:,.2f} seats on average, against {held} without one. "
            f"{target} then {won}{otherwise}"
        )
    alone = {0.0: "does not win", 1.0: "wins"}.get(before, f"wins in {chance(before)}")
    return f"{target} {won}; without a campaign {target} {alone}"


def _anyway(outcome: Document, options: Document, link: str) -> str:
    """A chance of success must not be credited to the campaign, where some of it is there without one."""
    before = success_before(outcome, options)
    return f", {link} {chance(before)} without a campaign" if before else ""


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
            f"{_share(after, first['outcome']['runs'])}, against {chance(before)} with nobody protected"
            f"{_anyway(first['outcome'], options, 'and')}."
        )
    effect = f"a campaign recruits {voters}, {_effect(first, options)}."
    if document["command"] == "compare":
        return f"No method did better than '{method_name(document['contenders'][0])}': if such {effect}"
    return f"If {effect}"


def _audit_answer(audit: Document, voters: str) -> str:
    options, wanted = audit["scenario"], f"{100 * audit['probability']:g}%"
    share = _share(audit["success_probability"], audit["outcome"]["runs"])
    if audit["budget"] == 0 and has_worlds(options):
        return f"Even without a campaign, {aim_met(options)} in {share}. The chance asked for is {wanted}."
    if audit["budget"] == 0:
        return f"No campaign is needed to {purpose(options)}: the election already goes that way."
    if audit["budget"] is None:
        found = "confirmed" if audit.get("close_budget") else "found"
        return (
            f"No campaign that recruits up to {counted(audit['max_budget'], 'voter')} was {found} to "
            f"{purpose(options)} with a chance of {wanted}."
        )
    anyway = _anyway(audit["outcome"], options, "against")
    return f"A campaign that recruits {voters} can {purpose(options)}: it does so in {share}{anyway}."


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
    # The report of a search by walks has a line on its certificate, or on why there is none.
    by_walks = document["command"] == "select" and document["scenario"]["method"] == "walks"
    if by_walks or document.get("certificate") or document.get("budget") == 0:
        own = []
    elif document["command"] == "audit" and document["budget"] is None:
        own = ["That the search found no campaign does not prove that there is none."]
    elif document["command"] == "compare" and counts_seats(document["scenario"]):
        own = ["Nothing is proved about the seats: better seeds than any method's may exist."]
    else:
        own = [unproved[document["command"]]] if document["command"] in unproved else []
    return [*own, SAMPLING, NOT_A_FORECAST]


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
