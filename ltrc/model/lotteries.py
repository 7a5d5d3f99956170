"""What is random about a profile, so that it can be drawn again. docs/polls.md has the definitions."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from itertools import permutations
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ltrc.kernels.ballots import mallows_reach, tied_orders
from ltrc.kernels.lottery import Lottery as Kernel

_MENU_WIDTH = 8  # As in the kernel.
_VOTERS_PER_ENTRY = 4
_STEP = 0.125  # Of the quadrature, in the logarithm of time. Its error is far below the rounding.
_DIGITS = 12  # exp() differs in its last digit between processors.


class Lottery:
    """Voters of one class have the same chance of each ranking. `classes` is by voter."""

    classes: NDArray[np.int32]

    def positions(self, candidate: int) -> NDArray[np.float64]:
        """By class and position: the chance that the candidate stands there."""
        raise NotImplementedError

    def kernel(self) -> Kernel:
        raise NotImplementedError


def _kernel(
    voters: int,
    shape: tuple[int, ...],
    odds: Callable[[NDArray[np.uint16]], NDArray[np.float64] | None],
    **tables: Any,
) -> Kernel:
    """Where it pays, with a menu of all rankings and each row's `odds` for them."""
    rows, size = shape
    if size <= _MENU_WIDTH and _VOTERS_PER_ENTRY * rows * math.factorial(size) <= voters:
        menu = np.array(list(permutations(range(size))), np.uint16)
        tables |= {"menu": np.pad(menu, ((0, 0), (0, _MENU_WIDTH - size))), "odds": odds(menu)}
    return Kernel(voters=voters, size=size, rows=rows, **tables)


def _tied_kernel(voters: int, levels: NDArray[np.uint16], **tables: Any) -> Kernel:
    def odds(menu: NDArray[np.uint16]) -> NDArray[np.float64]:
        ranked = levels[:, menu]
        return np.ascontiguousarray((ranked[..., :-1] <= ranked[..., 1:]).all(axis=2), float)

    orders, ties = tied_orders(levels)
    return _kernel(voters, levels.shape, odds, orders=orders, ties=ties, **tables)


def _tied_positions(levels: NDArray[np.uint16], candidate: int) -> NDArray[np.float64]:
    own, places = levels[:, candidate, None], np.arange(levels.shape[1])
    first, tied = (levels < own).sum(axis=1, keepdims=True), (levels == own).sum(axis=1, keepdims=True)
    return np.asarray(((first <= places) & (places < first + tied)) / tied)


@dataclass(frozen=True, eq=False)
class Ties(Lottery):
    """A class ranks by its row of `levels`, lowest first and ties at random, and `marks` so many places."""

    classes: NDArray[np.int32]
    levels: NDArray[np.uint16]
    marks: NDArray[np.uint16] | None = None

    def positions(self, candidate: int) -> NDArray[np.float64]:
        return _tied_positions(self.levels, candidate)

    def kernel(self) -> Kernel:
        return _tied_kernel(len(self.classes), self.levels, patterns=self.classes, marks=self.marks)


@dataclass(frozen=True, eq=False)
class Deal(Lottery):
    """Anonymous ballots, of which each row of `levels` has so many `copies`. All voters are of one class."""

    classes: NDArray[np.int32]
    levels: NDArray[np.uint16]
    marks: NDArray[np.uint16]
    copies: NDArray[np.int64]

    def positions(self, candidate: int) -> NDArray[np.float64]:
        chances = _tied_positions(self.levels, candidate) * (self.copies / self.copies.sum())[:, None]
        return np.asarray(chances.sum(axis=0, keepdims=True))

    def kernel(self) -> Kernel:
        return _tied_kernel(len(self.classes), self.levels, marks=self.marks, cast=self.copies.cumsum())


@dataclass(frozen=True, eq=False)
class Mallows(Lottery):
    """All voters are of one class, around the candidates in their own order."""

    classes: NDArray[np.int32]
    size: int
    phi: float

    def positions(self, candidate: int) -> NDArray[np.float64]:
        """Candidates join one by one, and each passes k of the earlier ones in proportion to phi ** k."""
        reach, chances = mallows_reach(self.phi, self.size), np.zeros(self.size)
        chances[: candidate + 1] = np.diff(reach[: candidate + 1], prepend=0)[::-1] / reach[candidate]
        for newcomer in range(candidate + 1, self.size):
            stays = chances[:newcomer] * reach[:newcomer][::-1] / reach[newcomer]
            passed = chances[:newcomer] - stays
            chances[:newcomer] = stays
            chances[1 : newcomer + 1] += passed
        return np.maximum(chances[None], 0)

    def kernel(self) -> Kernel:
        def odds(menu: NDArray[np.uint16]) -> NDArray[np.float64]:
            swaps = np.triu(menu[:, :, None] > menu[:, None]).sum(axis=(1, 2))
            return np.asarray(np.cumprod(np.r_[1.0, np.full(swaps.max(), self.phi)])[None, swaps], float)

        centre, reach = np.arange(self.size, dtype=np.uint16)[None], mallows_reach(self.phi, self.size)
        return _kernel(
            len(self.classes), centre.shape, odds, patterns=self.classes, orders=centre, reach=reach
        )


@dataclass(frozen=True, eq=False)
class Blocs(Mallows):
    """Mallows around a random centre for each of the `communities`. Equal `camps` share a favourite."""

    communities: NDArray[np.int32]
    camps: NDArray[np.int32]

    def positions(self, candidate: int) -> NDArray[np.float64]:
        return np.full((1, self.size), 1 / self.size)

    def kernel(self) -> Kernel:
        voters, rows, reach = len(self.classes), len(self.camps), mallows_reach(self.phi, self.size)
        return Kernel(
            voters=voters, size=self.size, rows=rows, patterns=self.communities, camps=self.camps, reach=reach
        )


@dataclass(frozen=True, eq=False)
class Poll(Lottery):
    """A class ranks by its row of `shares`, which each world first redraws if so many `people` were asked."""

    classes: NDArray[np.int32]
    shares: NDArray[np.float64]
    people: NDArray[np.float64] | None

    def positions(self, candidate: int) -> NDArray[np.float64]:
        """Candidates arrive after exponential times with their shares as rates, which is Plackett-Luce.

        Dirichlet shares only change the clock, so on average `people` makes no difference.
        """
        size, own = self.shares.shape[1], self.shares[:, candidate, None]
        times = np.exp(np.arange(-30, 4 - np.log(self.shares[self.shares > 0].min()), _STEP))
        earlier = np.zeros((size, len(self.shares), len(times)))  # The chance that so many have arrived.
        earlier[0] = 1
        for others, rival in enumerate(np.delete(np.arange(size), candidate), 1):
            moving = earlier[:others] * -np.expm1(-self.shares[:, rival, None] * times)
            earlier[:others] -= moving
            earlier[1 : others + 1] += moving
        chances = (earlier * (own * times * np.exp(-own * times))).sum(axis=2).T * _STEP
        unpolled = _tied_positions((self.shares == 0).astype(np.uint16), candidate)
        return np.where(own > 0, chances.round(_DIGITS), unpolled)

    def kernel(self) -> Kernel:
        tables = {"patterns": self.classes, "shares": self.shares, "people": self.people}
        return _kernel(len(self.classes), self.shares.shape, lambda _: None, **tables)
