"""Every electoral system in plain Python, and exact expected seats by enumeration. No kernel is involved."""

import math
import random
from collections import Counter
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cache
from itertools import combinations, product

import ltrc
from ltrc.model.choices import SYSTEMS

from .elections import Election, Exact, random_election

LISTS, RANKED = ("dhondt", "sainte-lague", "hare"), ("runoff", "irv", "stv")


def by_points(system, votes, seats, threshold, target):
    """The winner of each seat. `votes` is in the order of the candidates."""

    def best(claims, count):
        ranked = sorted(
            claims, key=lambda claim: (-claim[0], claim[1] == target, list(votes).index(claim[1]))
        )
        return [name for _, name in ranked[:count]]

    if system == "winner":
        return best([(held, name) for name, held in votes.items()], seats)
    passing = {name: held for name, held in votes.items() if held and held >= threshold * sum(votes.values())}
    if system == "hare":
        quotas = {name: Fraction(held * seats, sum(passing.values())) for name, held in passing.items()}
        whole = [name for name, quota in quotas.items() for _ in range(int(quota))]
        return whole + best([(quota % 1, name) for name, quota in quotas.items()], seats - len(whole))
    divisors = range(1, 2 * seats, 2) if system == "sainte-lague" else range(1, seats + 1)
    return best(
        [(Fraction(held, divisor), name) for name, held in passing.items() for divisor in divisors], seats
    )


def by_transfers(system, ballots, seats, names, target):
    """`ballots` lists the marked candidates of each."""
    running, elected, stages = list(names), [], []
    papers = [[ballot, Fraction(1), ballot[0]] for ballot in ballots if ballot]
    quota, kept = len(papers) // (seats + 1) + 1, {}

    def standing(name):
        earlier = [stage[name] for stage in stages[::-1]] if system == "stv" else []
        return stages[-1][name], name != target, earlier, -names.index(name)

    def pass_on(giver, share=1):
        for paper in papers:
            if paper[2] == giver:
                paper[1] = Fraction(math.floor(paper[1] * share * 10**5), 10**5)
                paper[2] = next((name for name in paper[0] if name in running), None)

    while True:
        stages.append({name: sum(p[1] for p in papers if p[2] == name) for name in names} | kept)
        if system == "stv":
            elected += [name for name in running if stages[-1][name] >= quota]
            running = [name for name in running if name not in elected]
        if len(elected) == seats:
            return elected
        if len(elected) + len(running) == seats:
            return elected + running
        if rich := [name for name in elected if stages[-1][name] > quota]:
            giver = max(rich, key=standing)
            kept[giver] = quota
            pass_on(giver, 1 - quota / stages[-1][giver])
        else:
            leaving = sorted(running, key=standing)[: max(1, len(running) - 2) if system == "runoff" else 1]
            running = [name for name in running if name not in leaving]
            for name in leaving:
                pass_on(name)


@dataclass(frozen=True, eq=False)
class Seated:
    """An election with its law. `homes` and `marked` are by voter, and `seats` by district."""

    election: Election
    system: str
    homes: dict
    seats: dict
    threshold: Fraction
    marked: dict
    goal: object = "most"

    def scenario(self, process):
        plain = self.election.scenario(process)
        links, ballots = plain.network, plain.profile
        homes = {"home": [self.homes[voter] for voter in links.labels]}
        arcs = links.starts, links.sources, links.weights
        network = ltrc.Network(links.labels, *arcs, weighting=links.weighting, attributes=homes)
        marked = [self.marked[voter] for voter in links.labels]
        profile = ltrc.Profile(network.labels, ballots.candidates, ballots.rankings, marked=marked)
        law = {
            "system": self.system,
            "seats": self.seats,
            "threshold": str(self.threshold),
            "goal": self.goal,
        }
        return replace(plain, network=network, profile=profile, districts="home", **law)

    def ballot(self, voter, places):
        """The marked candidates, once the target has moved."""
        election, length = self.election, self.marked[voter]
        ranking = list(election.rankings[voter])
        marks, place = set(ranking[:length]) - {election.target}, ranking.index(election.target)
        ranking.insert(place - election.direction * places, ranking.pop(place))
        return [
            name
            for at, name in enumerate(ranking)
            if name in marks or (name == election.target and at < length)
        ]

    def winners(self, district, moves):
        election, seats = self.election, self.seats[district]
        voters = [voter for voter, home in self.homes.items() if home == district]
        if self.system in RANKED:
            ballots = [self.ballot(voter, moves.get(voter, 0)) for voter in voters]
            return Counter(by_transfers(self.system, ballots, seats, election.candidates, election.target))
        points = map(
            sum, zip(*(election.points(voter, moves.get(voter, 0)) for voter in voters), strict=True)
        )
        votes = dict(zip(election.candidates, points, strict=True))
        return Counter(by_points(self.system, votes, seats, self.threshold, election.target))

    def count(self, moves):
        won = sum((self.winners(district, moves) for district in self.seats), Counter())
        return {name: won[name] for name in self.election.candidates}

    def wins(self, seats):
        own = seats[self.election.target]
        if self.goal == "most":
            return own > max(seats[name] for name in self.election.rivals)
        return 2 * own > sum(self.seats.values()) if self.goal == "majority" else own >= self.goal


def random_seated(number, voters=6, candidates=3, districts=2, **options):
    """The systems take turns."""
    chance, system = random.Random(f"law {number}"), SYSTEMS[number // 2 % len(SYSTEMS)]
    election = random_election(number, voters, candidates, **options)
    if system in RANKED or chance.random() < 0.5:
        election = replace(election, scores=[1] + [0] * (candidates - 1))
    names = [f"d{district}" for district in range(chance.randint(1, districts))]
    homes = {voter: names[voter % len(names)] for voter in election.rankings}
    most = 1 if system in ("runoff", "irv") else 7 if system in LISTS else candidates - 1
    seats = {name: chance.randint(1, most) for name in names}
    threshold = Fraction(chance.choice([0, 1, 2]), 2 * candidates) if system in LISTS else Fraction(0)
    short = system in RANKED and chance.random() < 0.6
    marked = {voter: chance.randint(0 if short else candidates, candidates) for voter in homes}
    return Seated(election, system, homes, seats, threshold, marked, chance.choice(["most", "majority", 1]))


class ExactSeats:
    """Enumerates the live-edge graphs and the dice. For `ltr` that is exact on networks without cycles."""

    def __init__(self, seated, process):
        self.seated, self._graphs = seated, Exact(seated.election, process)
        self._count = cache(lambda moves: tuple(seated.count(dict(moves)).items()))
        self._after_dice, self.chances = cache(self._after_dice), cache(self.chances)

    def _after_dice(self, rollers):
        election, choices, chances = self.seated.election, [], Counter()
        for voter in sorted(rollers):
            room = min(election.room(voter), 1) if self._graphs.process == "ic" else election.room(voter)
            at_least = [1, *(election.rate(voter) / k for k in range(1, room + 1)), 0]
            choices.append([(voter, k, at_least[k] - at_least[k + 1]) for k in range(len(at_least) - 1)])
        for roll in product(*choices):
            moves = tuple((voter, places) for voter, places, _ in roll if places)
            chances[self._count(moves)] += math.prod(chance for *_, chance in roll)
        return chances

    def chances(self, seeds, monitored=()):
        """Pairs of the seats by candidate and their chance."""
        chances = Counter()
        for rollers, share in self._graphs.rollers(seeds, monitored).items():
            for seats, chance in self._after_dice(rollers).items():
                chances[seats] += share * chance
        return [(dict(seats), chance) for seats, chance in chances.items() if chance > 0]

    def gain(self, seeds, monitored=()):
        """The target's expected seats, in the campaign's favour."""
        election = self.seated.election
        seats = sum(seats[election.target] * chance for seats, chance in self.chances(seeds, monitored))
        return election.direction * (seats - self.seated.count({})[election.target])

    def success(self, seeds):
        helps = self.seated.election.direction > 0
        return sum(chance for seats, chance in self.chances(seeds) if self.seated.wins(seats) == helps)

    def campaigns(self, budget):
        return [seeds for size in range(budget + 1) for seeds in combinations(self.seated.homes, size)]

    def fewest_seeds(self, probability):
        campaigns = self.campaigns(len(self.seated.homes))
        return next((len(seeds) for seeds in campaigns if self.success(seeds) >= probability), None)


def tiny_seated(number, voters=6):
    """An election on which the enumeration is exact, its scenario and its solver."""
    process = ("ldr", "ldr", "ltr")[number % 3]
    seated = random_seated(number, voters, acyclic=process == "ltr", rates=[0.5, 0.75, 1])
    return seated, seated.scenario(process), ExactSeats(seated, process)
