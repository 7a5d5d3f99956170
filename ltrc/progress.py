"""Progress events and cancellation for long calls."""

from collections.abc import Callable, Hashable, Mapping
from dataclasses import dataclass, field, replace
from typing import Any, Protocol

from ltrc.errors import Cancelled, InputError
from ltrc.stored import Stored


@dataclass(frozen=True)
class Step(Stored):
    """The election once `seed` has joined the earlier seeds. `gain` is what it adds to the objective.

    `seats` is by candidate, and `seats_se` is the standard error of the target's.
    """

    seed: Hashable
    gain: float
    margin: float
    margin_se: float
    win_probability: float
    tie_probability: float
    active: float
    scores: Mapping[str, float] = field(repr=False)
    seats: Mapping[str, float] = field(default_factory=dict, repr=False, compare=False)
    seats_se: float = field(default=0.0, repr=False, compare=False)


@dataclass(frozen=True)
class Progress:
    """Where a long call stands: `done` of `total` units (None if unknown) of the current `stage`.

    `seeds` are the best found so far, with their estimated `gains`; a later event may replace them.
    `steps` is the curve from the runs finished so far, once the seeds are final.
    """

    stage: str
    done: int = 0
    total: int | None = None
    seeds: tuple[Hashable, ...] = ()
    gains: tuple[float, ...] = ()
    steps: tuple[Step, ...] = ()


class CancelEvent(Protocol):
    """Anything with `is_set`, such as a `threading.Event`."""

    def is_set(self) -> bool: ...


ProgressCallback = Callable[[Progress], object]


class Reporter:
    """Passes progress to the caller's callback, and raises `Cancelled` once the caller asks."""

    def __init__(self, progress: ProgressCallback | None = None, cancel: CancelEvent | None = None) -> None:
        if not (progress is None or callable(progress)):
            raise InputError("progress must be a function that takes an event, such as print.", "progress")
        if not (cancel is None or hasattr(cancel, "is_set")):
            raise InputError("cancel must have a method is_set, as a threading.Event has.", "cancel")
        self.progress = progress
        self.cancel = cancel
        self._latest = Progress("Starting")

    def start(self, stage: str, total: int | None = None) -> None:
        self.update(stage=stage, done=0, total=total)

    def advance(self, done: int) -> None:
        """The `poll` argument of a kernel whose work items are the stage's units."""
        self.update(done=done)

    def check(self, _done: int = 0) -> None:
        """The `poll` argument of a kernel whose progress is not shown."""
        if self.cancel is not None and self.cancel.is_set():
            raise Cancelled

    def update(self, **changes: Any) -> None:
        self.check()
        if self.progress is not None:
            self._latest = replace(self._latest, **changes)
            self.progress(self._latest)
            self.check()

    def nested(self, stage: str) -> "Reporter":
        """A reporter for a part of the work, whose stages are prefixed and whose seeds are not shown."""

        def forward(event: Progress) -> None:
            self.update(stage=f"{stage}: {event.stage.lower()}", done=event.done, total=event.total)

        return Reporter(forward if self.progress else None, self.cancel)
