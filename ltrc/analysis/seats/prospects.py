"""What a campaign can win in each district, and which voters help with that."""

import numpy as np
from numpy.typing import NDArray

from ltrc.analysis.engine import Engine
from ltrc.kernels.responses import district_responses
from ltrc.kernels.streams import uniforms

_LEVEL_RATIO = 1.2
_RESPONSE_WORK = 40_000_000
_FEWEST_RUNS, _FEWEST_WORLDS, _MOST_RUNS = 4, 24, 1000
_WIDEST_BIAS = 4  # How many times more or fewer walks a district may get than a middling one.


class Prospects:
    """`gains[level, d]` is what the campaign wins in district d by reaching `shares[level]` of its voters.

    It counts the target's seats, or with `for_lead` its lead in seats over the strongest rival. `worth` is
    by voter, and comparable within a district. `promise` is by district, and zero where nothing can be won.
    """

    def __init__(self, engine: Engine, for_lead: bool = False) -> None:
        self._engine, self._count = engine, engine.count
        seats, trades = self._count.won.sum(axis=0), engine.trades
        rival = max(trades.rivals.tolist(), key=lambda one: (seats[one], -trades.gaps[one]))
        self.worth = self._worth()
        self.worth[engine.monitored] = 0
        self.shares, self.gains = self._responses(rival if for_lead else -1)
        totals = np.bincount(self._count.homes, self.worth, len(self._count.seats))
        slopes = (self.gains[1:] / self.shares[1:, None]).max(axis=0) / np.where(totals > 0, totals, np.inf)
        slopes = np.maximum(slopes, 0)
        if slopes.any():
            middle = np.median(slopes[slopes > 0])
            slopes = np.where(slopes > 0, (slopes / middle).clip(1 / _WIDEST_BIAS, _WIDEST_BIAS), 0)
        self.promise: NDArray[np.float64] = slopes

    @property
    def weights(self) -> NDArray[np.float64]:
        """By voter: roughly the seats that reaching it brings, on a scale of its own."""
        return np.asarray(self.worth * self.promise[self._count.homes])

    def _responses(self, rival: int) -> tuple[NDArray[np.float64], NDArray[np.float64]]:
        engine, count = self._engine, self._count
        free = np.delete(np.arange(len(count.homes), dtype=np.int32), engine.monitored)
        if not len(free):
            return np.array([0.0, 1.0]), np.zeros((2, len(count.seats)))
        order = free[np.argsort(uniforms(engine.key("shuffle"), len(free)), kind="stable")]
        stops = [len(order)]
        while stops[-1] > max(1, len(count.seats) // 4):
            stops.append(int(stops[-1] / _LEVEL_RATIO))
        levels = np.array(stops[::-1])

        def respond(runs: int) -> tuple[NDArray[np.int64], int]:
            key, ballots = engine.key("responses", runs), engine.trades.ballots
            worlds = engine.trades.worlds(engine.key("worlds", runs))
            return district_responses(
                count.tally, ballots, order, levels, rival, runs, key, engine.team(), worlds
            )

        sums, work = respond(1)
        fewest = _FEWEST_WORLDS if engine.has_worlds else _FEWEST_RUNS
        runs = max(fewest, min(_MOST_RUNS, _RESPONSE_WORK // (work + engine.world_work)))
        gains = engine.trades.direction * (sums + respond(runs)[0]) / (runs + 1)
        return np.append(0, levels / len(order)), np.vstack([np.zeros(len(count.seats)), gains])

    def _worth(self) -> NDArray[np.float64]:
        """A reached voter's points for the target, and what it takes from the rival who matters there."""
        trades, count = self._engine.trades, self._count
        worth, rivals = trades.by_voter(trades.worth), self._closest_rivals()[count.homes]
        rates = trades.rates / (trades.worth_unit or 1)
        if count.system.ranked and self._engine.has_worlds:  # The rival could stand anywhere.
            places = np.arange(1, len(rates))
            passed = np.append(0, (trades.can_move(places) / places).cumsum())
            return worth + trades.by_voter(rates * passed / (len(rates) - 1))
        for rival in np.unique(rivals).tolist():
            voters = np.flatnonzero(rivals == rival).astype(np.int32)
            if count.system.ranked:  # Any place above the rival counts, once the ballot is transferred.
                places = (count.profile.rankings[voters, :: trades.direction] == rival).argmax(axis=1)
                distances = trades.rooms[voters] - places
                chances = rates[trades.rooms[voters]] / np.maximum(distances, 1)
                worth[voters] += trades.can_move(distances) * chances
            else:
                only = (np.arange(len(rates)) == rival).astype(float)
                worth[voters] *= 1 + trades.mix_rivals(voters, only)
        return worth

    def _closest_rivals(self) -> NDArray[np.int64]:
        """By district: who holds a seat most narrowly or, for a destructive campaign, is next in line."""
        count = self._count
        won, points = count.won, count.points.astype(float)
        if count.helps:
            claims = np.where(won > 0, -points / np.maximum(won, 1), points - 4 * np.abs(points).max() - 1)
        else:
            claims = np.where(count.system.lists | (won == 0), points / (won + 1), -np.abs(points).max() - 1)
        claims[:, self._engine.trades.target] = -np.inf
        return np.asarray(claims.argmax(axis=1))
