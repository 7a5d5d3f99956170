"""Tiny elections as plain data, solved by plain Python and by enumeration. No kernel is involved."""

import math
import random
from collections import Counter, defaultdict
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cache, cached_property
from itertools import combinations, pairwise, product

import numpy as np

import ltrc


@dataclass(frozen=True, eq=False)
class Election:
    edges: list
    rankings: dict
    scores: list
    alpha: list
    target: str
    mode: str

    @property
    def direction(self):
        return 1 if self.mode == "constructive" else -1

    @property
    def candidates(self):
        return sorted(next(iter(self.rankings.values())))

    @property
    def rivals(self):
        return [name for name in self.candidates if name != self.target]

    def scenario(self, process):
        scheme = "probability" if process == "ic" else "file"
        network = ltrc.Network.from_edges(self.edges, scheme if self.edges else None, labels=self.rankings)
        profile = ltrc.Profile.from_rankings(network, self.rankings)
        return ltrc.Scenario(network, profile, self.scores, self.alpha, self.target, self.mode, process)

    def room(self, voter):
        place = self.rankings[voter].index(self.target)
        return place if self.direction > 0 else len(self.scores) - 1 - place

    def rate(self, voter):
        return self.alpha[self.rankings[voter].index(self.target)]

    def points(self, voter, places):
        """What each candidate gets from this voter, once the target has moved so many places."""
        ranking = list(self.rankings[voter])
        place = ranking.index(self.target)
        ranking.insert(place - self.direction * places, ranking.pop(place))
        return tuple(self.scores[ranking.index(name)] for name in self.candidates)

    def tally(self, moves):
        ballots = [self.points(voter, moves.get(voter, 0)) for voter in self.rankings]
        return dict(zip(self.candidates, map(sum, zip(*ballots, strict=True)), strict=True))

    def margin(self, totals):
        return totals[self.target] - max(totals[name] for name in self.rivals)

    def threshold_run(self, seeds, thresholds, monitored=()):
        """One run of `ltr`, as the model words it: the active voters, and how far each moved the target."""

        def weight(voter):
            return sum(Fraction(w) for u, v, w in self.edges if v == voter and u in active)

        active, others = set(seeds), [voter for voter in self.rankings if voter not in monitored]
        while new := [v for v in others if v not in active and weight(v) >= thresholds[v]]:
            active.update(new)
        return active, {
            v: min(self.room(v), math.floor(Fraction(self.rate(v)) * weight(v) / thresholds[v]))
            for v in others
        }


def random_election(number, voters=5, candidates=3, acyclic=False, most_in_arcs=2, mode=None, rates=None):
    """Weights are sixteenths, so that floats hold them exactly."""
    chance = random.Random(number)
    edges = []
    for voter in range(voters):
        others = [other for other in range(voter if acyclic else voters) if other != voter]
        sources = chance.sample(others, chance.randint(0, min(most_in_arcs, len(others))))
        marks = sorted(chance.sample(range(1, 17), len(sources)))
        if marks and chance.random() < 0.4:
            marks[-1] = 16
        edges += [
            (u, voter, (high - low) / 16) for u, low, high in zip(sources, [0, *marks], marks, strict=False)
        ]
    names = [f"c{index:03}" for index in range(candidates)]
    scores = [0] * candidates
    while scores[0] == scores[-1]:
        scores = sorted((chance.randint(0, 4) for _ in names), reverse=True)
    return Election(
        edges,
        {voter: chance.sample(names, candidates) for voter in range(voters)},
        scores,
        [chance.choice(rates or [0, 0.25, 0.5, 0.75, 1, 1]) for _ in names],
        chance.choice(names),
        mode or ("constructive", "destructive")[number % 2],
    )


def cascading_election(number, voters=5, **options):
    """Each arc has a probability of its own, so the weights into a voter can sum to more than 1."""
    chance, plain = random.Random(number), random_election(number, voters, **options)
    return replace(
        plain, edges=[(u, v, chance.choice([1, 3, 6, 8, 11, 14, 16]) / 16) for u, v, _ in plain.edges]
    )


def echoing_election(number, voters=5):
    """Mutual links along a random tree, and a stray arc, so that much influence comes back."""
    chance = random.Random(number)
    links = {(chance.randrange(max(0, voter - 2), voter), voter) for voter in range(1, voters)}
    arcs = sorted(links | {(v, u) for u, v in links} | {tuple(chance.sample(range(voters), 2))})
    edges = []
    for voter in range(voters):
        sources = [u for u, v in arcs if v == voter]
        marks = [*sorted(chance.sample(range(1, 14), len(sources) - 1)), chance.choice([14, 16, 16])]
        edges += [(u, voter, (b - a) / 16) for u, a, b in zip(sources, [0, *marks], marks, strict=False)]
    plain = random_election(number, voters, rates=[0.125, 0.25, 0.5, 1])
    scores = chance.choice([[1, 0, 0], [1, 1, 0], [2, 1, 0], [6, 3, 2], plain.scores])
    return replace(plain, edges=edges, scores=scores, alpha=chance.choice([plain.alpha, plain.alpha[:1] * 3]))


@dataclass(frozen=True)
class Expectation:
    """Gains are in the campaign's favour. `lead` is that of the expected scores, and `mov` run by run."""

    scores: dict
    score_gain: float
    lead_gain: float
    mov: float
    success: float


class Exact:
    """Enumerates the live-edge graphs and the dice for `ldr` and `ic`, and the thresholds for `ltr`."""

    def __init__(self, election, process):
        self.election, self.process = election, process
        self.before = election.tally({})
        self._after_dice = cache(self._after_dice)
        self.expect = cache(self.expect)

    @cached_property
    def graphs(self):
        """Each voter's sources over live arcs, and the chance of that."""
        election, choices = self.election, []
        for voter in election.rankings:
            arcs = [(u, w) for u, v, w in election.edges if v == voter]
            if self.process == "ic":
                coins = product(*([({u}, w), (set(), 1 - w)] for u, w in arcs))
                ways = [(set().union(*(u for u, _ in one)), math.prod(w for _, w in one)) for one in coins]
            else:
                ways = [*(({u}, w) for u, w in arcs), (set(), 1 - sum(w for _, w in arcs))]
            choices.append([way for way in ways if way[1]])
        return [
            (dict(zip(election.rankings, (u for u, _ in kept), strict=True)), math.prod(w for _, w in kept))
            for kept in product(*choices)
        ]

    def rollers(self, seeds, monitored=()):
        """The chance of each set of voters that rolls the dice. For `ltr` that leaves out the echo."""
        chances = defaultdict(float)
        for parents, chance in self.graphs:
            active, free = set(seeds), [voter for voter in parents if voter not in monitored]
            while new := [voter for voter in free if voter not in active and parents[voter] & active]:
                active.update(new)
            rolling = active if self.process != "ltr" else [v for v in free if parents[v] & active]
            chances[frozenset(rolling)] += chance
        return chances

    def _after_dice(self, rollers):
        election = self.election
        totals = {(0,) * len(election.scores): 1.0}
        for voter in election.rankings:
            room = election.room(voter) if voter in rollers else 0
            room = min(room, 1) if self.process == "ic" else room
            at_least = [1, *(election.rate(voter) / places for places in range(1, room + 1)), 0]
            following = Counter()
            for places, (total, chance) in product(range(room + 1), totals.items()):
                summed = tuple(map(sum, zip(total, election.points(voter, places), strict=True)))
                following[summed] += chance * (at_least[places] - at_least[places + 1])
            totals = following
        named = [(dict(zip(election.candidates, total, strict=True)), p) for total, p in totals.items()]
        return (
            *(sum(p * total[name] for total, p in named) for name in election.candidates),
            sum(p * election.margin(total) for total, p in named),
            sum(p for total, p in named if election.margin(total) > 0),
        )

    @cached_property
    def _ranges(self):
        """The weights, and each way to put every threshold between two neighbouring sums of in-weights."""
        voters = list(self.election.rankings)
        weights, ranges = np.zeros((len(voters), len(voters))), []
        for u, v, weight in self.election.edges:
            weights[voters.index(u), voters.index(v)] = weight
        for column in weights.T:
            sums = {round(sum(part), 12) for part in product(*({0, weight} for weight in column))}
            ranges.append(list(pairwise(sorted(sums | {1}))))
        return weights, *np.moveaxis(np.array(list(product(*ranges)), float), 2, 0)

    @cached_property
    def _tallies(self):
        """The scores and the margin after each combination of moves."""
        election = self.election
        moves = product(*(range(election.room(voter) + 1) for voter in election.rankings))
        tallies = [election.tally(dict(zip(election.rankings, places, strict=True))) for places in moves]
        return np.array(
            [[*one.values(), election.margin(one), election.margin(one) > 0] for one in tallies], float
        )

    def _after_thresholds(self, seeds, monitored):
        """The ranges settle who turns active. Within them, the voters move independently."""
        election, (weights, lows, highs) = self.election, self._ranges
        free = np.array([voter not in monitored for voter in election.rankings])
        active = np.tile([voter in seeds for voter in election.rankings], (len(lows), 1))
        for _ in election.rankings:
            active |= free & (active @ weights >= highs - 1e-9)
        received, chances = free * (active @ weights), np.ones((len(lows), 1))
        for n, voter in enumerate(election.rankings):
            reach = election.rate(voter) * received[:, [n]] / np.arange(1, election.room(voter) + 1)
            limits = np.column_stack([highs[:, n], reach, lows[:, n]]).clip(lows[:, [n]], highs[:, [n]])
            chances = (chances[:, :, None] * -np.diff(limits)[:, None, :]).reshape(len(lows), -1)
        return (chances.sum(axis=0) @ self._tallies).tolist()

    def expect(self, seeds, monitored=()):
        election, sign = self.election, self.election.direction
        if self.process == "ltr":
            *means, margin, wins = self._after_thresholds(seeds, monitored)
        else:
            groups = self.rollers(seeds, monitored).items()
            parts = [[p * x for x in self._after_dice(group)] for group, p in groups]
            *means, margin, wins = map(sum, zip(*parts, strict=True))
        scores, before = dict(zip(election.candidates, means, strict=True)), election.margin(self.before)
        return Expectation(
            scores,
            sign * (scores[election.target] - self.before[election.target]),
            sign * (election.margin(scores) - before),
            sign * (margin - before),
            wins if sign > 0 else 1 - wins,
        )

    def best(self, figure, budget, monitored=()):
        free = [voter for voter in self.election.rankings if voter not in monitored]
        campaigns = combinations(free, min(budget, len(free)))
        return max(getattr(self.expect(seeds, monitored), figure) for seeds in campaigns)

    def safe_budget(self):
        """The most seeds that cannot flip the expected lead. A tie is enough only when destructive."""
        gap = abs(self.election.margin(self.before)) + 1e-9 * self.election.direction
        return max(b for b in range(len(self.election.rankings) + 1) if self.best("lead_gain", b) < gap)

    def fewest_seeds(self, probability):
        budgets = range(len(self.election.rankings) + 1)
        return next((budget for budget in budgets if self.best("success", budget) >= probability), None)


def tiny_case(number):
    """An election of six voters, its scenario and its solver."""
    process = ("ldr", "ltr", "ltr")[number % 3]
    election = random_election(number, 6, rates=[0.5, 0.75, 1])
    return election, election.scenario(process), Exact(election, process)
