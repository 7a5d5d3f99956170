"""Packs a budget into the districts where it buys most, on one sample of walks."""

import math

import numpy as np
from numpy.typing import NDArray

from ltrc.analysis.engine import Engine, Voters
from ltrc.analysis.ordering import largest
from ltrc.analysis.request import Request
from ltrc.analysis.seats.prospects import Prospects
from ltrc.analysis.walks.sampler import Sampler
from ltrc.kernels.packing import Packing
from ltrc.kernels.streams import uniforms

_SMALLEST_CORE = 2048
_MOST_CELLS = 1 << 24  # Voters of the core times districts.
_FEWEST_WALKS, _MOST_WALKS = 1 << 14, 1 << 23
_MOST_PICKS = 256  # A larger budget is filled several seeds at a time.
_WORK = 120_000_000
_PATIENCE = 40
_KEPT, _PLANS_KEPT = 2, 4
_QUANTILES = (-1.47, -0.79, -0.37, 0, 0.37, 0.79, 1.47)  # Of seven equally likely parts of a normal curve.


class Packer:
    """`known` seeds stand in for a good campaign, and reach the `share` of the prospects' weights."""

    def __init__(
        self, engine: Engine, request: Request, prospects: Prospects, known: Voters, share: float
    ) -> None:
        self._engine, self._request, self._prospects = engine, request, prospects
        team, homes = engine.team(), engine.count.homes
        size = min(max(_SMALLEST_CORE, 3 * request.budget), len(homes))
        self._districts = largest(
            prospects.promise, min(int(np.count_nonzero(prospects.promise)), max(1, _MOST_CELLS // size))
        )
        numbers = np.full(len(prospects.promise), -1, np.int32)
        numbers[self._districts] = np.arange(len(self._districts))
        weights = prospects.weights * (numbers[homes] >= 0)
        exposed = weights * engine.process.exposure(engine.scenario.network, team)

        sampler = Sampler(engine, max(1, request.memory // 2), weights)
        sampler.first_count()
        hits = math.sqrt(len(self._districts)) / request.epsilon**2
        wanted = int(min(_MOST_WALKS, max(_FEWEST_WALKS, hits / max(share, 1e-9))))
        pool, count = sampler.draw(wanted, "seats")
        visits = pool.visits(team) * request.eligible(engine)
        others = np.union1d(known, largest(visits, min(size, int(np.count_nonzero(visits)))))
        self._core = np.concatenate([request.pinned, np.setdiff1d(others, request.pinned)], dtype=np.int32)
        roots, starts, members = pool.restricted(self._core, team).arrays(team)
        self._walks = np.bincount(numbers[homes[roots]], minlength=len(self._districts))
        offsets = np.append(0, (self._walks + 1).cumsum())
        self._packing = Packing(starts, members, numbers[homes[roots]], len(self._core), offsets, team)

        # By district: the share of its voters that one walk stands for.
        walk = exposed.sum() / count
        self._shares = walk / np.bincount(homes, weights, len(numbers))[self._districts]
        if engine.has_echo:  # These walks know no echo, so scale them to what the known seeds really reach.
            holds = np.append(0, np.isin(self._core, known)[members].cumsum())
            covered = np.count_nonzero(np.diff(holds[starts]))
            self._shares *= min(2.0, max(1.0, share * prospects.weights.sum() / (walk * max(covered, 1))))
        self._allowed = np.ones(len(self._core), np.uint8)
        self._seeds: list[int] = []
        self._sure = np.ones(len(self._districts))
        for voter in range(len(request.pinned)):
            self._add(voter)

    def proposals(self, spread: float) -> list[Voters]:
        """The best campaigns met, if a district's gain varies from run to run by the share `spread`."""
        packing, budget, engine = self._packing, self._request.budget, self._engine
        packing.use(self._values(spread))
        self._become([])
        started = packing.work
        self._fill(budget, self._sure)
        limit = packing.work + max(_WORK * self._request.effort, 4 * (packing.work - started))
        self._exchange(limit)
        found, best, idle = {frozenset(self._free): packing.value}, self._free, 0
        while packing.work < limit and idle < _PATIENCE and len(best) > 1:
            engine.reporter.check()
            draws = uniforms(engine.key("ruin", str(spread), packing.work), len(self._sure) + 4)
            self._ruin(draws[:4])
            self._fill(budget, np.where(draws[4:] < 0.25, 0, 0.3 + draws[4:]))
            found[frozenset(self._free)] = packing.value
            self._exchange(limit)
            found[frozenset(self._free)] = packing.value
            best, idle = (self._free, 0) if packing.value > found[frozenset(best)] else (best, idle + 1)
            self._become(best)
        ranked = sorted(found, key=lambda seeds: -found[seeds])
        # The curves can overrate a district, so simulation should also see plans for other districts.
        plans: dict[frozenset[int], frozenset[int]] = {}
        for seeds in ranked:
            plans.setdefault(frozenset(engine.count.homes[self._core[list(seeds)]].tolist()), seeds)
        kept = dict.fromkeys([*ranked[:_KEPT], *list(plans.values())[:_PLANS_KEPT]])
        return [self._in_order(seeds) for seeds in kept]

    def _values(self, spread: float) -> NDArray[np.int32]:
        """Each district's gain by the number of its walks that are covered."""
        shares, gains = self._prospects.shares, self._prospects.gains
        grid = np.union1d(shares, (shares[1:] + shares[:-1]) / 2)
        tables = []
        for district, walks, share in zip(self._districts, self._walks, self._shares, strict=True):
            smooth = sum(np.interp(grid * (1 + spread * z), shares, gains[:, district]) for z in _QUANTILES)
            tables.append(np.interp(share * np.arange(walks + 1), grid, smooth))
        scale = (1 << 29) / (len(_QUANTILES) * np.abs(gains).max())
        return np.asarray(np.concatenate(tables) * scale, np.int32)

    @property
    def _free(self) -> list[int]:
        return self._seeds[len(self._request.pinned) :]

    def _add(self, voter: int) -> None:
        self._seeds.append(voter)
        self._allowed[voter] = 0
        self._packing.change(voter, 1)

    def _remove(self, voter: int) -> None:
        self._seeds.remove(voter)
        self._allowed[voter] = 1
        self._packing.change(voter, -1)

    def _become(self, seeds: list[int]) -> None:
        old, new = set(self._free), set(seeds)
        for voter in sorted(old - new):
            self._remove(voter)
        for voter in sorted(new - old):
            self._add(voter)

    def _fill(self, budget: int, hopes: NDArray[np.float64]) -> None:
        batch = -(-self._request.free // _MOST_PICKS)
        while (left := budget - len(self._seeds)) > 0:
            self._engine.reporter.check()
            gains, best = self._packing.best(self._allowed, left, hopes)
            if best < 0:
                return
            usable = np.flatnonzero(self._allowed & (gains != 0)) if batch > 1 else np.array([best])
            for voter in usable[largest(gains[usable], min(batch, left))].tolist():
                self._add(voter)

    def _exchange(self, limit: float) -> None:
        """Replace one seed after another by the best voter for its place, until none changes."""
        packing, unchanged = self._packing, 0
        while unchanged < len(self._free) and packing.work < limit:
            value, voter = packing.value, self._free[0]
            self._remove(voter)
            gains, best = packing.best(self._allowed, 1, self._sure)
            self._add(best if best >= 0 and gains[best] > gains[voter] else voter)
            unchanged = 0 if packing.value > value else unchanged + 1

    def _ruin(self, draws: NDArray[np.float64]) -> None:
        """Take away a few seeds, and on most occasions all who live in their districts."""
        free = np.array(self._free)
        chosen = (draws[1 : 2 + int(6 * draws[0]) % 3] * len(free)).astype(int)
        homes = self._engine.count.homes[self._core[free]]
        together = draws[0] < 0.75 and len(self._sure) > 1
        for voter in free[np.isin(homes, homes[chosen]) if together else np.unique(chosen)].tolist():
            self._remove(voter)

    def _in_order(self, seeds: frozenset[int]) -> Voters:
        """Seeds that serve the same seat come together, and the cheapest seats first."""
        self._become([])
        everyone, self._allowed = (
            self._allowed,
            np.isin(np.arange(len(self._core)), list(seeds)).view(np.uint8),
        )
        self._fill(len(self._seeds) + len(seeds), self._sure)
        ordered = self._core[self._seeds]
        self._become([])
        self._allowed = everyone
        return ordered
