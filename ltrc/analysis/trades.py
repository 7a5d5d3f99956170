"""The points that each ballot can trade, seen from the end that the target moves towards.

See `ltrc.kernels.ranks` for rooms, cuts and limbs.
"""

from fractions import Fraction
from functools import cached_property
from weakref import WeakKeyDictionary

import numpy as np
from numpy.typing import NDArray

from ltrc.kernels.diffusion import MOST_RUNS_AT_ONCE
from ltrc.kernels.fans import FanTracer
from ltrc.kernels.ranks import Ballots
from ltrc.kernels.streams import stream_key, uniforms
from ltrc.kernels.worlds import Worlds
from ltrc.model import processes
from ltrc.model.lotteries import Lottery
from ltrc.model.scenario import Scenario, exact_leads, lottery_of

_MOST_DRAWS, _BALLOTS_DRAWN = 256, 1 << 18
_CELLS_AT_ONCE = 1 << 24
_LEAST_CHANCE = 1e-200  # Any smaller one gives the same fans, and dividing by it could overflow.


class BallotTrades:
    """`direction` is +1 if the campaign helps the target and -1 if it hurts it."""

    def __init__(self, scenario: Scenario) -> None:
        profile, rule = scenario.profile, scenario.rule
        size = len(profile.candidates)
        self.direction = 1 if scenario.mode == "constructive" else -1
        self.target = profile.candidates.index(scenario.target)
        self.rivals = np.delete(np.arange(size), self.target)
        positions = np.arange(size, dtype=np.int32)[:: self.direction]
        self.rooms = _rooms(profile.rankings, self.target, self.direction) * profile.votes
        self._alphas = np.array(scenario.alpha)[positions]
        self.furthest = min(size - 1, processes.BY_NAME[scenario.process].furthest)

        whole = rule.whole_scores[:: self.direction]
        self._cuts = np.flatnonzero([whole[room] != whole[room + 1] for room in range(size - 1)])
        drops = [abs(whole[cut] - whole[cut + 1]) for cut in self._cuts]
        span = abs(whole[0] - whole[-1])
        self._drops = np.array([drop / rule.denominator for drop in drops])
        # By room: the share of the rule's whole span that the campaign still has to win from a ballot.
        self.shortfalls = np.array([abs(whole[0] - score) / max(span, 1) for score in whole])
        self.span = span / rule.denominator

        leads = exact_leads(scenario)
        closest = min(leads[rival] for rival in self.rivals)
        # By candidate: how much further behind the target it stands than the best rival does.
        self.gaps = np.array([float(lead - closest) for lead in leads])

        # A limb, summed over all voters and a block of runs, must fit in 63 bits.
        bits = 62 - (MOST_RUNS_AT_ONCE * scenario.network.voters).bit_length()
        limbs = max(1, -(-span.bit_length() // bits))
        self.limb_values = np.array([float(Fraction(1 << bits * n, rule.denominator)) for n in range(limbs)])
        lowest = min(whole)
        above = [score - lowest for score in whole[:: self.direction] if score > lowest]
        self._scores, self._profile, self._columns = (
            _in_limbs(above, limbs, bits),
            profile,
            positions[self._cuts],
        )
        self.ballots = Ballots(
            rankings=profile.rankings,
            rooms=self.rooms,
            alphas=self._alphas,
            cuts_within=np.searchsorted(self._cuts, np.arange(size)).astype(np.int32),
            columns=self._columns,
            drops=_in_limbs(drops, limbs, bits),
            leads=_in_limbs([int(lead * rule.denominator) for lead in leads], limbs, bits),
            limb_values=self.limb_values,
            limb_bits=bits,
            target=self.target,
            direction=self.direction,
            furthest=self.furthest,
        )

    @property
    def worth_unit(self) -> float:
        """The points that one unit of `worth` stands for."""
        return float(self._alphas.max())

    def can_move(self, places: NDArray[np.intp]) -> NDArray[np.bool_]:
        """Whether the process ever moves the target so many places."""
        return (places > 0) & (places <= self.furthest)

    @cached_property
    def _terms(self) -> NDArray[np.float64]:
        """By room and cut: the points that a reached voter is expected to trade across the cut.

        Dividing by the largest alpha makes the walks, and so the seeds, the same for every constant alpha.
        """
        distances = np.arange(len(self._alphas))[:, None] - self._cuts
        rates = self._alphas / (self.worth_unit or 1)
        return np.where(
            self.can_move(distances), rates[:, None] * self._drops / np.maximum(distances, 1), 0.0
        )

    @cached_property
    def worth(self) -> NDArray[np.float64]:
        """By room: a reached voter's expected points for the campaign, g(v) in the model."""
        return np.asarray(self._terms.cumsum(axis=1)[:, -1:].sum(axis=1))

    @cached_property
    def shares(self) -> NDArray[np.float64]:
        """By room and cut: the part of a voter's worth that is traded with the rival there."""
        return self._terms / np.where(self.worth > 0, self.worth, 1)[:, None]

    @cached_property
    def chances(self) -> NDArray[np.float64]:
        """By room and cut: alpha / k, for a cut that is k places away."""
        distances = np.arange(len(self._alphas))[:, None] - self._cuts
        return np.asarray(np.maximum(self._alphas[:, None] / np.maximum(distances, 1), _LEAST_CHANCE))

    @cached_property
    def gains_by_echo(self) -> NDArray[np.bool_]:
        """By room: whether it has a cut that an active voter may fail to cross for lack of weight."""
        return np.asarray(((self._terms > 0) & (self.chances < 1)).any(axis=1))

    @property
    def rates(self) -> NDArray[np.float64]:
        """By room: the chance that a reached voter moves the target at all."""
        return np.asarray(self._alphas * (np.arange(len(self._alphas)) > 0))

    def by_voter(self, figures: NDArray[np.float64]) -> NDArray[np.float64]:
        """From figures by room, of which the first is 0."""
        return figures.take(self.rooms)

    def mix_rivals(self, voters: NDArray[np.int32], mixture: NDArray[np.float64]) -> NDArray[np.float64]:
        """The part of each voter's worth that is traded with a `mixture` of candidates."""
        return self.ballots.mix_rivals(voters, self.shares, mixture)

    def split_by_rival(self, voters: NDArray[np.int32], amounts: NDArray[np.float64]) -> NDArray[np.float64]:
        """By candidate: its part of the voters' amounts, as it has of their worth."""
        return self.ballots.split_by_rival(voters, self.shares, amounts)

    def draw_cuts(
        self, tracer: FanTracer, roots: NDArray[np.int32], numbers: NDArray[np.int32], key: int
    ) -> tuple[NDArray[np.float64], NDArray[np.uint16]]:
        """One cut of each root's ballot, by its worth: the chance of crossing it, and the rival there."""
        return tracer.draw_cuts(self.ballots, self.shares, self.chances)

    def worlds(self, key: int) -> Worlds | None:
        return None


class MeanTrades(BallotTrades):
    """The same on average over worlds. Chances of rooms are exact, so that score gains are.

    Who the rivals are is estimated from a few draws, which is good for a search but for no bound.
    """

    def __init__(self, scenario: Scenario, lottery: Lottery) -> None:
        super().__init__(scenario)
        self._lottery, self._classes = lottery.kernel(), lottery.classes
        self._by_room = lottery.positions(self.target)[:, :: self.direction]

    def by_voter(self, figures: NDArray[np.float64]) -> NDArray[np.float64]:
        return np.asarray((self._by_room * figures).sum(axis=1).take(self._classes) * self._profile.votes)

    @cached_property
    def _rival_shares(self) -> NDArray[np.float64]:
        """By class and candidate."""
        size, traded = len(self._alphas), np.zeros(self._by_room.size)
        for draw in range(max(1, min(_MOST_DRAWS, _BALLOTS_DRAWN // len(self._classes)))):
            rankings = self._lottery.rankings(stream_key(0, "rivals", draw))
            rooms = _rooms(rankings, self.target, self.direction)
            for cut, column in enumerate(self._columns):
                cells = self._classes.astype(np.int64) * size + rankings[:, column]
                traded += np.bincount(cells, self._terms[rooms, cut], len(traded))
        shares = traded.reshape(-1, size) + _LEAST_CHANCE * (np.arange(size) != self.target)
        return np.asarray(shares / shares.sum(axis=1, keepdims=True))

    def mix_rivals(self, voters: NDArray[np.int32], mixture: NDArray[np.float64]) -> NDArray[np.float64]:
        return np.asarray((self._rival_shares * mixture).sum(axis=1)[self._classes[voters]])

    def split_by_rival(self, voters: NDArray[np.int32], amounts: NDArray[np.float64]) -> NDArray[np.float64]:
        by_class = np.bincount(self._classes[voters], amounts, len(self._by_room))
        return np.asarray((self._rival_shares * by_class[:, None]).sum(axis=0))

    def draw_cuts(
        self, tracer: FanTracer, roots: NDArray[np.int32], numbers: NDArray[np.int32], key: int
    ) -> tuple[NDArray[np.float64], NDArray[np.uint16]]:
        draws, classes = np.empty((len(roots), 3)), self._classes[roots]
        # In the order of the walks' numbers, since that of the roots depends on the threads.
        draws[np.argsort(numbers)] = uniforms(stream_key(key, "cuts"), draws.size).reshape(-1, 3)
        rooms = _drawn(self._by_room * self.worth, classes, draws[:, 0])
        rivals = _drawn(self._rival_shares, classes, draws[:, 2]).astype(np.uint16)
        return self.chances[rooms, _drawn(self.shares, rooms, draws[:, 1])], rivals

    def worlds(self, key: int) -> Worlds:
        return Worlds(self._lottery, self._profile.votes.view(np.uint8), self._scores, key)


def _drawn(
    weights: NDArray[np.float64], rows: NDArray[np.integer], draws: NDArray[np.float64]
) -> NDArray[np.intp]:
    """For each of `rows`, a column in proportion to its weight there."""
    ends, columns = weights.cumsum(axis=1), np.zeros(len(rows), np.intp)
    levels = draws * ends[rows, -1]
    for column in range(weights.shape[1] - 1):
        columns += ends[rows, column] <= levels
    return columns


_KNOWN: WeakKeyDictionary[Scenario, BallotTrades] = WeakKeyDictionary()


def trades_of(scenario: Scenario) -> BallotTrades:
    if scenario not in _KNOWN:
        lottery = lottery_of(scenario)
        _KNOWN[scenario] = BallotTrades(scenario) if lottery is None else MeanTrades(scenario, lottery)
    return _KNOWN[scenario]


def _rooms(rankings: NDArray[np.uint16], target: int, direction: int) -> NDArray[np.uint16]:
    voters, size = rankings.shape
    rows = _CELLS_AT_ONCE // size
    positions = np.empty(voters, np.uint16)
    for first in range(0, voters, rows):
        cells = np.flatnonzero(rankings[first : first + rows] == target)
        positions[first : first + rows] = cells - size * np.arange(len(cells))
    return positions if direction > 0 else size - 1 - positions


def _in_limbs(numbers: list[int], limbs: int, bits: int) -> NDArray[np.int64]:
    """The highest limb takes the sign and whatever is left."""
    mask = (1 << bits) - 1
    rows = [
        [*(number >> bits * limb & mask for limb in range(limbs - 1)), number >> bits * (limbs - 1)]
        for number in numbers
    ]
    return np.array(rows, np.int64).reshape(-1, limbs)
