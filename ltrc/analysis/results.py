"""What the analyses return. Field names are those of the JSON output."""

from collections.abc import Hashable, Iterator, KeysView, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from types import MappingProxyType
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from ltrc.errors import InputError
from ltrc.model.labels import Labels
from ltrc.progress import Step as Step  # Pickles of 0.1 look for it here.
from ltrc.result import Result
from ltrc.stored import Stored

_Parts = Iterator[tuple[Result, str, dict[str, Any]]]


class VoterChances(Mapping[Hashable, float]):
    """A probability for each voter, by label. `array` holds them in the order of the network's labels."""

    def __new__(cls, *parts: Any) -> Any:
        # dataclasses.asdict makes whatever passes for a dict anew from its pairs.
        return dict(parts[0]) if len(parts) == 1 else super().__new__(cls)

    def __init__(self, labels: Labels, counts: NDArray[np.int64], runs: int) -> None:
        self._labels, self._counts, self._runs = labels, counts, runs

    @cached_property
    def array(self) -> NDArray[np.float64]:
        chances = self._counts / self._runs
        chances.flags.writeable = False
        return chances

    @property  # type: ignore[misc]
    def __class__(self) -> type:
        # pandas aligns a column by label only if it passes for a dict, and else takes the labels for values.
        return dict

    def __reduce_ex__(self, _protocol: object) -> tuple[Any, ...]:
        return VoterChances, (self._labels, self._counts, self._runs)

    def __array__(self, dtype: Any = None, copy: bool | None = None) -> NDArray[Any]:
        return np.array(self.array, dtype, copy=copy)

    def keys(self) -> KeysView[Hashable]:
        """Whoever asks for all labels will look them all up, which a dict does faster."""
        if "_all" not in vars(self):
            self._all = dict(zip(self._labels, self.array.tolist(), strict=True))
        return self._all.keys()

    def __getitem__(self, label: Hashable) -> float:
        if label in vars(self).get("_all", ()):
            return float(self._all[label])
        try:
            return float(self.array[self._labels.positions([label])[0]])
        except InputError:
            raise KeyError(label) from None

    def __iter__(self) -> Iterator[Hashable]:
        return iter(self._labels)

    def __len__(self) -> int:
        return len(self._counts)

    def __repr__(self) -> str:
        return f"<chances of {len(self):,} voters>"


@dataclass(frozen=True)
class District:
    """One district's seats by candidate, and the chance that any of them changes hands."""

    district: str
    seats_before: Mapping[str, float]
    seats: Mapping[str, float]
    change_probability: float


@dataclass(frozen=True)
class Group:
    """The voters who share a value of an attribute: how many are `reached` and `moved` on average, and the
    scores that their ballots give. Those without a value are the group ''.
    """

    group: str
    voters: int
    seeds: int
    reached: float
    moved: float
    scores_before: Mapping[str, float]
    scores: Mapping[str, float]


@dataclass(frozen=True)
class Outcome(Stored, Result):
    """The election after a campaign, averaged over `runs` runs.

    `margin` is the target's score minus the best rival's, and `mov` its change in the campaign's favour.
    `margin_se` is NaN after a single run. `margins` holds each run's margin. `reached` and `moved` give each
    voter's chance of turning active, and of moving the target.

    `win_probability` is the chance that the target meets the goal. `seat_distribution[n]` is its chance of n
    seats, and `target_seats` holds its seats in each run. `backfire_probability` is the chance that they
    change against the campaign's aim.

    `moves[i][j]` is the mean number of ballots with the target at position i before and j after, 0 being
    best. It is empty above 100 candidates. `groups` has a row for each value of the attribute `by`.

    With several `worlds`, the figures before are means over the same worlds. `mov_se` and `win_change_se` are
    then the errors of the changes, from paired runs. `margin_sd` is the margin's spread over the runs, and
    `ballots_share` the part of its variance that comes from the ballots rather than from the cascade.
    """

    runs: int
    active: float
    scores_before: Mapping[str, float]
    scores: Mapping[str, float]
    margin_before: float
    margin: float
    margin_se: float
    mov: float
    win_probability: float
    tie_probability: float
    margins: NDArray[np.float64] = field(repr=False, compare=False)
    reached: VoterChances = field(repr=False, compare=False)
    moved: VoterChances = field(repr=False, compare=False)
    win_probability_before: float | None = field(default=None, repr=False, compare=False)
    seats_before: Mapping[str, float] = field(default_factory=dict, compare=False)
    seats: Mapping[str, float] = field(default_factory=dict, compare=False)
    seats_se: Mapping[str, float] = field(default_factory=dict, repr=False, compare=False)
    seat_distribution: tuple[float, ...] = field(default=(), repr=False, compare=False)
    backfire_probability: float = field(default=0.0, repr=False)
    districts: tuple[District, ...] = field(default=(), repr=False)
    worlds: int = field(default=1, repr=False)
    mov_se: float | None = field(default=None, repr=False, compare=False)
    win_probability_se: float | None = field(default=None, repr=False, compare=False)
    win_change_se: float | None = field(default=None, repr=False, compare=False)
    margin_sd: float | None = field(default=None, repr=False, compare=False)
    ballots_share: float = field(default=0.0, repr=False)
    groups: tuple[Group, ...] = field(default=(), repr=False, compare=False)
    moves: tuple[tuple[float, ...], ...] = field(default=(), repr=False, compare=False)
    target_seats: NDArray[np.int32] | None = field(default=None, repr=False, compare=False)

    if not TYPE_CHECKING:

        def __getattr__(self, name: str) -> Any:
            if name in ("margins", "reached", "moved"):
                raise AttributeError(
                    f"a result that was read from a file has no {name}. Simulate its seeds again."
                )
            raise AttributeError(f"'Outcome' object has no attribute {name!r}", name=name, obj=self)


@dataclass(frozen=True)
class Certificate:
    """With probability `confidence`, the seeds gain at least `lower`, and no seeds gain more than `upper`.

    `omits_echo` is true only in results of release 0.1, whose upper bounds could fail on cycles under `ltr`.
    """

    objective: str
    lower: float
    upper: float
    ratio: float
    confidence: float
    omits_echo: bool


@dataclass(frozen=True)
class Selection(Result):
    """Seeds in the order chosen, with their outcome on fresh runs. Only `walks` gives a certificate, and
    none for seats.
    """

    seeds: tuple[Hashable, ...]
    outcome: Outcome
    steps: tuple[Step, ...] = field(repr=False)
    certificate: Certificate | None
    notices: tuple[str, ...]

    def _parts(self) -> _Parts:
        yield self.outcome, "simulate", {"seeds": self.seeds}


@dataclass(frozen=True)
class Contender:
    """One method in a comparison. `behind` is how far its mov trails the best one's, on the same runs.

    `seats_behind` is the same for the target's seats, in the campaign's favour.
    """

    method: str
    objective: str
    selection: Selection
    behind: float
    behind_se: float
    seats_behind: float = 0.0
    seats_behind_se: float = 0.0


@dataclass(frozen=True)
class Comparison(Result):
    """Selection methods on one scenario, the best first."""

    contenders: tuple[Contender, ...]
    notices: tuple[str, ...]

    def _parts(self) -> _Parts:
        for one in self.contenders:
            yield one.selection, "select", {"method": one.method, "objective": one.objective}


@dataclass(frozen=True)
class CurvePoint:
    """The campaign's chance of getting its way with `budget` seeds, and the target's `seats`."""

    budget: int
    success_probability: float
    margin: float
    margin_se: float
    seats: float | None = None
    seats_se: float = 0.0


@dataclass(frozen=True)
class SystemAudit:
    """The audit's headline figures if the same ballots were counted by `system`."""

    system: str
    seats_before: float
    budget: int | None
    safe_budget: int | None
    close_budget: int | None


@dataclass(frozen=True)
class RuleAudit:
    """The audit's headline figures if the same ballots were counted under `rule`."""

    rule: str
    margin_before: float
    budget: int | None
    safe_budget: int | None
    close_budget: int | None = None


@dataclass(frozen=True)
class AlphaPoint:
    """The campaign's chance of getting its way at `alpha`, and the target's `seats`, over `runs` runs."""

    alpha: float
    success_probability: float
    margin: float
    margin_se: float
    seats: float
    seats_se: float
    runs: int


@dataclass(frozen=True)
class Tipping:
    """What lies behind an audit's `tipping_alpha`: the best `budget` seeds found, and their `curve` by alpha.

    With one rate per position, alpha is the largest, and `shape` holds the rates at alpha 1. `close_alpha`
    is a lower alpha that was too close to call.
    """

    budget: int
    seeds: tuple[Hashable, ...]
    curve: tuple[AlphaPoint, ...] = field(repr=False)
    shape: tuple[float, ...]
    confirmed_probability: float | None = None
    close_alpha: float | None = None


@dataclass(frozen=True)
class Audit(Result):
    """How fragile an election is.

    `budget` is the smallest confirmed to succeed with `probability`: 0 if no campaign is needed, and None if
    none was up to `max_budget` (`seeds` are then the strongest tried). With probability `confidence`, its
    chance is at least `confirmed_probability`. `close_budget` is the smallest that was too close to call.
    With probability `confidence`, no `safe_budget` seeds bring the expected lead to the flipping side; it is
    None if the lead is there already, and where seats are counted, since no such bound is proved for them.

    If it was asked for, `tipping_alpha` is the least alpha at which the seeds of `tipping` were confirmed to
    succeed: 0 if no campaign is needed, and None if no alpha was.
    """

    budget: int | None
    safe_budget: int | None
    seeds: tuple[Hashable, ...]
    outcome: Outcome
    success_probability: float
    probability: float
    max_budget: int
    confidence: float
    omits_echo: bool
    curve: tuple[CurvePoint, ...] = field(repr=False)
    rules: tuple[RuleAudit, ...]
    notices: tuple[str, ...]
    confirmed_probability: float | None = None
    close_budget: int | None = None
    systems: tuple[SystemAudit, ...] = ()
    tipping_alpha: float | None = None
    tipping: Tipping | None = None

    def _parts(self) -> _Parts:
        yield self.outcome, "simulate", {"seeds": self.seeds}


@dataclass(frozen=True)
class Response:
    """The best campaign found against `monitors`, and its chance of getting its way."""

    monitors: tuple[Hashable, ...]
    seeds: tuple[Hashable, ...]
    outcome: Outcome
    success_probability: float


@dataclass(frozen=True)
class Defense(Result):
    """The chosen monitors, with a fresh best response to them, to no monitors and to each baseline."""

    monitors: tuple[Hashable, ...]
    undefended: Response
    defended: Response
    baselines: Mapping[str, Response]
    notices: tuple[str, ...]

    def _parts(self) -> _Parts:
        for one in (*self.baselines.values(), self.undefended, self.defended):
            yield one.outcome, "simulate", {"seeds": one.seeds, "monitored": one.monitors}

    def __getstate__(self) -> dict[str, Any]:
        return vars(self) | {"baselines": dict(self.baselines)}

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(state, baselines=MappingProxyType(state["baselines"]))
