"""What a selection is asked for."""

import math
from collections.abc import Hashable, Iterable
from dataclasses import dataclass, field, replace
from typing import Self

import numpy as np
from numpy.typing import NDArray

from ltrc.analysis.engine import NOBODY, Engine, Voters
from ltrc.errors import InputError, number_between, one_of, whole_number
from ltrc.model.choices import DEFAULT_EPSILON, DEFAULT_MEMORY, OBJECTIVES
from ltrc.text import counted


@dataclass(frozen=True, eq=False)
class Request:
    """At most `budget` seeds, starting with the `pinned`, and none `excluded` or monitored."""

    budget: int
    objective: str = "score"
    epsilon: float = DEFAULT_EPSILON
    memory: int = DEFAULT_MEMORY
    pinned: Voters = field(default_factory=lambda: NOBODY)
    excluded: Voters = field(default_factory=lambda: NOBODY)

    @classmethod
    def checked(
        cls,
        engine: Engine,
        budget: int,
        objective: str,
        epsilon: float,
        memory: int,
        pinned: Iterable[Hashable] = (),
        excluded: Iterable[Hashable] = (),
    ) -> Self:
        request = cls(
            min(whole_number("budget", budget), engine.scenario.network.voters),
            one_of("objective", objective, OBJECTIVES),
            number_between("epsilon", epsilon, 0.0001, 0.5),
            whole_number("memory", memory, 1, 1 << 30),
            engine.find(pinned, "pinned", "pinned voter"),
            engine.find(excluded, "excluded", "excluded voter"),
        )
        engine.refuse_overlap(request.pinned, request.excluded, "pinned", "pinned and excluded")
        engine.refuse_overlap(request.pinned, engine.monitored, "pinned", "pinned and monitored")
        if request.free < 0:
            raise InputError(
                f"the budget of {budget} is too small for {counted(len(request.pinned), 'pinned voter')}. "
                "Raise it or pin fewer.",
                "budget",
            )
        return request

    @property
    def free(self) -> int:
        """How many seeds are left to choose."""
        return self.budget - len(self.pinned)

    @property
    def effort(self) -> float:
        """How much work a search may take, against that at the default epsilon."""
        ratio = DEFAULT_EPSILON / self.epsilon
        return ratio * math.sqrt(ratio)

    def for_search(self) -> Self:
        """With a looser epsilon, for the many selections of a search whose result is checked afresh."""
        return replace(self, epsilon=min(0.5, 2.5 * self.epsilon))

    def eligible(self, engine: Engine) -> NDArray[np.bool_]:
        """By voter: whether it may take one of the free places."""
        mask = np.ones(engine.scenario.network.voters, bool)
        mask[np.concatenate([self.pinned, self.excluded, engine.monitored])] = False
        return mask
