"""A scenario made ready for the kernels, with the settings of one call."""

from collections.abc import Callable, Hashable, Iterable
from dataclasses import dataclass, field, replace
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray

from ltrc.analysis.trades import BallotTrades, trades_of
from ltrc.cores import thread_count
from ltrc.errors import InputError, whole_number
from ltrc.kernels.streams import stream_key
from ltrc.kernels.team import Team
from ltrc.model import processes
from ltrc.model.counting.count import Count
from ltrc.model.grouping import Grouping
from ltrc.model.scenario import Scenario, count_of, lottery_of
from ltrc.progress import CancelEvent, ProgressCallback, Reporter
from ltrc.text import quoted

Voters = NDArray[np.int32]
NOBODY: Voters = np.empty(0, np.int32)


@dataclass(frozen=True, eq=False)
class Engine:
    scenario: Scenario
    monitored: Voters
    rng: int
    threads: int
    reporter: Reporter
    purpose: tuple[str | int, ...] = ()
    notices: list[str] = field(default_factory=list)
    grouping: Grouping | None = None

    @classmethod
    def start(
        cls,
        scenario: Scenario,
        monitored: Iterable[Hashable],
        rng: int,
        threads: int | None,
        progress: ProgressCallback | None,
        cancel: CancelEvent | None,
        by: str | None = None,
    ) -> Self:
        """Check the arguments that all public calls share."""
        if not isinstance(scenario, Scenario):
            raise InputError("scenario must be a Scenario: make one with ltrc.Scenario(network, profile).")
        engine = cls(
            scenario, NOBODY, whole_number("rng", rng), thread_count(threads), Reporter(progress, cancel)
        )
        grouping = None if by is None else Grouping.by(scenario.network, by, len(scenario.alpha))
        return replace(
            engine, monitored=engine.find(monitored, "monitored", "monitored voter"), grouping=grouping
        )

    def part(self, *purpose: str | int, stage: str | None = None, **changes: Any) -> "Engine":
        """An engine for a part of the work, with random streams of its own."""
        reporter = self.reporter.nested(stage) if stage else self.reporter
        return replace(self, purpose=self.purpose + purpose, reporter=reporter, **changes)

    def key(self, *purpose: str | int) -> int:
        return stream_key(self.rng, *self.purpose, *purpose)

    def team(self, poll: Callable[[int], object] | None = None) -> Team:
        return Team(self.threads, poll or self.reporter.check)

    def note(self, notice: str) -> None:
        if notice not in self.notices:
            self.notices.append(notice)

    def find(self, labels: Iterable[Hashable], option: str, what: str) -> Voters:
        """The positions of these labels, each once, in the order given."""
        if isinstance(labels, str | bytes) or not isinstance(labels, Iterable):
            raise InputError(f"`{option}` must be a list of voters, such as [{quoted(labels)}].", option)
        try:
            positions = self.scenario.network.labels.positions(labels, what)
        except InputError as error:
            raise InputError(error.wording, option) from None
        return np.array(list(dict.fromkeys(positions.tolist())), np.int32)

    def labels(self, voters: Voters) -> tuple[Hashable, ...]:
        return self.scenario.network.labels.take(voters)

    def refuse_overlap(self, seeds: Voters, others: Voters, option: str, roles: str) -> None:
        both = np.intersect1d(seeds, others) if len(others) else NOBODY
        if len(both):
            voter = quoted(self.labels(both[:1])[0])
            raise InputError(f"voter {voter} is both {roles}. Take it out of one list.", option)

    @property
    def trades(self) -> BallotTrades:
        return trades_of(self.scenario)

    @property
    def process(self) -> processes.Process:
        return processes.BY_NAME[self.scenario.process]

    @property
    def count(self) -> Count:
        return count_of(self.scenario)

    @property
    def has_worlds(self) -> bool:
        return lottery_of(self.scenario) is not None

    @property
    def world_work(self) -> int:
        """What drawing and counting one world takes, in the units of `Simulator.work`."""
        places = len(self.scenario.alpha) + 2
        return self.has_worlds * self.scenario.network.voters * places * (1 + self.count.system.ranked)

    @property
    def succeeds_unaided(self) -> bool:
        """For certain, so never with worlds."""
        return not self.has_worlds and self.wins_unaided == self.count.helps

    @property
    def wins_unaided(self) -> bool:
        held = None
        if not self.count.is_plain:
            seats = self.scenario.seats_before
            held = np.array([seats.pop(self.scenario.target), max(seats.values())], np.int32)
        return bool(self.count.verdicts(np.array(self.trades.ballots.margin_before), held)[0])

    @property
    def has_echo(self) -> bool:
        return self.process.has_echo(self.scenario.network)
