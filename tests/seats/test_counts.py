"""The count before any campaign, against official results, plain Python and votelib."""

import random
from collections import Counter
from fractions import Fraction

import numpy as np
import pytest
from votelib.evaluate import core, proportional, threshold

import ltrc
from support.counts import LISTS, by_points, by_transfers

# Votes and seats by party: Austria's National Council (Bundesministerium für Inneres), and the second votes
# of ten parties for the German Bundestag (Bundeswahlleiter).
# fmt: off
OFFICIAL = {
    "Austria 2019": (
        "dhondt", "0.04",
        [1789417, 1011868, 772666, 387124, 89169, 664055, 32736, 22168, 760, 4946, 260, 1767, 310],
        [71, 40, 31, 15, 0, 26, 0, 0, 0, 0, 0, 0, 0],
    ),
    "Austria 2017": (
        "dhondt", "0.04",
        [1361746, 1595526, 1316442, 192638, 268518, 223543, 48234, 8889, 39689, 9167, 713, 693, 221, 425,
         2724, 761],
        [52, 62, 51, 0, 10, 8, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0],
    ),
    "Austria 2013": (
        "dhondt", "0.04",
        [1258605, 1125876, 962313, 165746, 582657, 268679, 232946, 48175, 36265, 6647, 3051, 490, 510, 947],
        [52, 47, 40, 0, 24, 11, 9, 0, 0, 0, 0, 0, 0, 0],
    ),
    "Austria 2008": (
        "dhondt", "0.04",
        [1430206, 1269656, 509936, 857029, 522933, 86194, 31080, 37362, 102249, 35718, 349, 347, 1789, 237,
         2224],
        [57, 51, 20, 34, 21, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0],
    ),
    "Austria 2006": (
        "dhondt", "0.04",
        [1616493, 1663986, 519598, 520130, 193539, 47578, 131688, 10594, 592, 312, 1514, 2257],
        [66, 68, 21, 21, 7, 0, 0, 0, 0, 0, 0, 0],
    ),
    "Germany 2017": (
        "sainte-lague", "0.05",
        [12447656, 9539381, 4297270, 4158400, 2869688, 4999449, 5878115, 173476, 176020, 463292],
        [200, 153, 69, 67, 46, 80, 94, 0, 0, 0],
    ),
}
# fmt: on


def of_ballots(rankings, marked=None, **options):
    """Voters without links. Rankings are rows of candidates' numbers."""
    voters, size = np.shape(rankings)
    network = ltrc.Network(range(voters), np.zeros(voters + 1, int), np.zeros(0, int))
    profile = ltrc.Profile(network.labels, [f"c{n:02}" for n in range(size)], rankings, marked=marked)
    return ltrc.Scenario(network, profile, **options)


def of_votes(votes, **options):
    size = len(votes)
    orders = (np.arange(size)[:, None] + np.arange(size)).astype(np.uint16) % size
    return of_ballots(np.repeat(orders, votes, axis=0), **options)


@pytest.mark.parametrize("name", OFFICIAL)
def test_official_seats(name):
    """A single ballot gives each list its total, since one for each voter would take gigabytes."""
    system, share, votes, won = OFFICIAL[name]
    order = np.argsort(votes)[::-1]
    scenario = of_ballots([order], rule=sorted(votes)[::-1], system=system, seats=sum(won), threshold=share)
    assert list(scenario.seats_before.values()) == won


def votelib_seats(system, votes, seats, share):
    """None where votelib reports a tie, which it does not break."""
    method = (
        proportional.LargestRemainder("hare")
        if system == "hare"
        else proportional.HighestAverages("d_hondt" if system == "dhondt" else "sainte_lague")
    )
    # Its RelativeThreshold turns away a list with exactly the share, even with accept_equal.
    passing = threshold.AbsoluteThreshold(share * sum(votes.values()), accept_equal=True)
    won = core.Conditioned(passing, method).evaluate(votes, seats)
    return (
        None
        if any(isinstance(name, core.Tie) for name in won)
        else {name: won.get(name, 0) for name in votes}
    )


@pytest.mark.parametrize("system", ["winner", *LISTS])
def test_points_become_seats_as_in_plain_python_and_votelib(system):
    chance, compared = random.Random(system), 0
    for _ in range(1000):
        size = chance.randint(2, 7)
        votes = [chance.randint(n == 0, chance.choice([4, 60])) for n in range(size)]
        named = {f"c{n:02}": held for n, held in enumerate(votes)}
        seats, target = chance.randint(1, size if system == "winner" else 25), chance.choice(list(named))
        # Often a list has exactly the threshold.
        share = min(Fraction(chance.choice([0, *votes]), sum(votes)), Fraction(1, size)) * (
            system != "winner"
        )
        counted = of_votes(votes, system=system, seats=seats, threshold=share, target=target).seats_before
        assert Counter(counted) == Counter(by_points(system, named, seats, share, target))
        if system in LISTS and (theirs := votelib_seats(system, named, seats, share)) is not None:
            assert counted == theirs
            compared += 1
    assert system == "winner" or compared > 750


@pytest.mark.parametrize("system", ["runoff", "irv", "stv"])
def test_rankings_become_seats_as_in_plain_python(system):
    chance = random.Random(system)
    for _ in range(700):
        size = chance.randint(2, 7)
        kinds = [
            (chance.sample(range(size), size), chance.randint(0, size)) for _ in range(chance.randint(1, 12))
        ]
        rankings, marked = zip(*chance.choices(kinds, k=chance.randint(1, 40)), strict=True)
        names = [f"c{n:02}" for n in range(size)]
        seats, target = chance.randint(1, size if system == "stv" else 1), chance.choice(names)
        ballots = [[names[n] for n in row[:length]] for row, length in zip(rankings, marked, strict=True)]
        counted = of_ballots(rankings, marked, system=system, seats=seats, target=target).seats_before
        assert Counter(counted) == Counter(by_transfers(system, ballots, seats, names, target))


def test_many_candidates_do_not_overflow_the_keys_of_equal_ballots():
    chance, size = random.Random(1), 40
    common = chance.sample(range(size), size)
    rankings = [[*common[:30], *chance.sample(common[30:], 10)] for _ in range(30)]
    rankings += [chance.sample(range(size), size) for _ in range(60)]
    names = [f"c{n:02}" for n in range(size)]
    counted = of_ballots(rankings, system="stv", seats=35, target="c07").seats_before
    ballots = [[names[n] for n in row] for row in rankings]
    assert Counter(counted) == Counter(by_transfers("stv", ballots, 35, names, "c07"))


@pytest.mark.parametrize(
    ("file", "ballots", "system", "winner"),
    [
        ("ballots/00005-00000002.toi", 8980, "winner", "Kurt Wright"),
        ("ballots/00005-00000002.toi", 8980, "runoff", "Bob Kiss"),
        ("ballots/00005-00000002.toi", 8980, "irv", "Bob Kiss"),
        ("real/mn_2013_cast_vote_record.csv", 79_415, "irv", "BETSY HODGES"),
    ],
)
def test_real_ballots_elect_the_real_winner(corpus, file, ballots, system, winner):
    network = ltrc.Network(range(ballots), np.zeros(ballots + 1, int), np.zeros(0, int))
    profile = ltrc.read_rankings(corpus / "samples" / file, network)
    seats = ltrc.Scenario(network, profile, system=system).seats_before
    assert [name for name in seats if seats[name]] == [winner]
