"""The points that each ballot can trade, seen from the end that the target moves towards.

See `ltrc.kernels.ranks` for rooms, cuts and limbs.
"""

from fractions import Fraction
from functools import cached_property
from weakref import WeakKeyDictionary

import numpy as np
from numpy.typing import NDArray

from ltrc.kernels.diffusion import MOST_RUNS_AT_ONCE
from ltrc.kernels.ranks import Ballots
from ltrc.model.scenario import Scenario, exact_leads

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
        self.ballots = Ballots(
            rankings=profile.rankings,
            rooms=self.rooms,
            alphas=self._alphas,
            cuts_within=np.searchsorted(self._cuts, np.arange(size)).astype(np.int32),
            columns=positions[self._cuts],
            drops=_in_limbs(drops, limbs, bits),
            leads=_in_limbs([int(lead * rule.denominator) for lead in leads], limbs, bits),
            limb_values=self.limb_values,
            limb_bits=bits,
            target=self.target,
            direction=self.direction,
        )

    @property
    def worth_unit(self) -> float:
        """The points that one unit of `worth` stands for."""
        return float(self._alphas.max())

    @cached_property
    def _terms(self) -> NDArray[np.float64]:
        """By room and cut: the points that a reached voter is expected to trade across the cut.

        Dividing by the largest alpha makes the walks, and so the seeds, the same for every constant alpha.
        """
        distances = np.arange(len(self._alphas))[:, None] - self._cuts
        rates = self._alphas / (self.worth_unit or 1)
        return np.where(distances > 0, rates[:, None] * self._drops / np.maximum(distances, 1), 0.0)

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


_KNOWN: WeakKeyDictionary[Scenario, BallotTrades] = WeakKeyDictionary()


def trades_of(scenario: Scenario) -> BallotTrades:
    if scenario not in _KNOWN:
        _KNOWN[scenario] = BallotTrades(scenario)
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
