"""The words that a page explains."""

import re
from collections.abc import Collection

from ltrc.model.counting.systems import BY_NAME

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
    "standard deviation": "How far a single simulated election typically lies from the mean.",
    "backfire": "The campaign costs seats to the candidate that it helps, or wins some for the one it hurts.",
    "generated": "Drawn at random, in place of real voters' rankings.",
    "walks": "ltrc's own search for seeds. After a colon stands what it aims at, if that is not the score.",
    "degree": "The voters with most links to others.",
    "pagerank": "The voters who are most central by the measure PageRank.",
    "rng": "The number that fixes all random draws, so that the result can be repeated.",
}
_MARGIN_BESIDE_SEATS = (
    "The target's votes minus its best rival's. It shows how far opinion moved, and does not decide who is "
    "elected."
)
_SYSTEMS = {
    "runoff": "The two with most first places meet, and each ballot counts for the one that it ranks higher.",
    "irv": "Instant runoff: the last candidate leaves and its ballots pass on, until one has a majority.",
    "stv": "The single transferable vote: a quota of ballots wins a seat. Ballots pass on from those who "
    "have more than that, and from the last, who leaves.",
    "dhondt": "D'Hondt: seats go to lists in proportion to their votes, by the divisors 1, 2, 3 and so on.",
    "sainte-lague": "Seats go to lists in proportion to their votes, by the divisors 1, 3, 5 and so on.",
    "hare": "Each list gets the whole part of its share of the seats, and the largest remainders the rest.",
}


def terms_in(text: str, systems: Collection[str] = ()) -> list[tuple[str, str]]:
    """The explanations of those terms that `text` uses, and of the `systems` by which seats are counted."""
    counts = [(name, _SYSTEMS.get(name, "")) for name in BY_NAME if name in systems]
    terms = _TERMS | {"margin": _MARGIN_BESIDE_SEATS} if counts else _TERMS
    used = [term for term in terms if re.search(rf"\b{term}(s|ed)?\b", text, re.IGNORECASE)]
    return [*((term, terms[term]) for term in used), *(one for one in counts if one[1])]
