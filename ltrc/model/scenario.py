"""An election and the campaign that tries to move it."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from fractions import Fraction
from weakref import WeakKeyDictionary

import numpy as np

from ltrc.errors import InputError, one_of, suggestion, whole_number
from ltrc.model import processes
from ltrc.model.choices import MODES, PROCESSES, SYSTEMS
from ltrc.model.counting import law
from ltrc.model.counting.count import Count
from ltrc.model.lotteries import Lottery, Poll
from ltrc.model.network import Network
from ltrc.model.profile import Profile
from ltrc.model.rule import Numbers, Rule, parse_alpha, parse_rule
from ltrc.text import first_few, printable, quoted

ONE_DRAW = "This rests on one random draw of the ballots, whose luck no error includes; see `worlds`."
_CELLS_AT_ONCE = 1 << 22
_MOST_WORLDS = 100_000_000


@dataclass(frozen=True, eq=False, init=False, repr=False)
class Scenario:
    """A network, its voters' rankings, a scoring rule, and a campaign for or against `target`.

    `rule` is a name or a score per position. `alpha` is one rate, or one per position of the target.
    The `system` fills so many `seats` in each of the `districts`, which names a node attribute. `seats` may
    also map districts to numbers, or name a CSV file that does. A list needs the share `threshold` of a
    district's votes. The target wins when it meets the `goal`: "most" seats, a "majority", or a number.
    Where the ballots are partly random, the runs are spread over so many `worlds`, each a new draw of them.
    The default is the profile's own draw, but for a poll a world for each run.
    Without a `target` the campaign helps the runner-up, or hurts the leader when destructive.
    `dataclasses.replace` gives a scenario that differs in some arguments, and keeps the target.
    """

    network: Network
    profile: Profile
    rule: Rule
    alpha: tuple[float, ...]
    target: str
    mode: str
    process: str
    notices: tuple[str, ...] = field(init=False)
    _totals: tuple[Fraction, ...] = field(init=False)
    system: str = "winner"
    seats: int | Mapping[str, int] = 1
    threshold: float = 0
    districts: str | None = None
    goal: int | str = "most"
    worlds: int | None = None

    def __init__(
        self,
        network: Network,
        profile: Profile,
        rule: Rule | Numbers = "plurality",
        alpha: Numbers = 1,
        target: str | None = None,
        mode: str = "constructive",
        process: str = "ltr",
        *,
        system: str = "winner",
        seats: law.Seats = 1,
        threshold: float | str = 0,
        districts: str | None = None,
        goal: int | str = "most",
        worlds: int | None = None,
    ) -> None:
        network = _electorate(network, profile)
        candidates = profile.candidates
        rule = parse_rule(rule, len(candidates))
        vars(self).update(
            profile=profile,
            worlds=None if worlds is None else whole_number("worlds", worlds, 1, _MOST_WORLDS),
        )
        lottery = lottery_of(self)
        totals = _total_scores(profile, rule) if lottery is None else _mean_scores(profile, lottery, rule)
        notices = [*network.notices, *profile.notices]
        if profile._lottery is None and worlds not in (None, 1):
            raise InputError("nothing about these ballots is random, so leave out `worlds`.", "worlds")
        if profile._lottery is not None and lottery is None:
            notices.append(ONE_DRAW)
        if rule.scores[0] == rule.scores[-1]:
            notices.append("The rule gives every position the same score, so the election is always tied.")
        if target is not None and str(target) not in candidates:
            shown = first_few(candidates, 8, printable)
            raise InputError(
                f"`target` {quoted(target)} is not a candidate. Choose one of {shown}."
                + suggestion(target, candidates),
                "target",
            )
        vars(self).update(
            network=network,
            rule=rule,
            alpha=parse_alpha(alpha, len(candidates)),
            mode=one_of("mode", mode, MODES),
            process=one_of("process", process, PROCESSES),
            _totals=totals,
            system=one_of("system", system, SYSTEMS),
            seats=law.parse_seats(seats),
            threshold=float(law.parse_threshold(threshold)),
            districts=districts,
            goal=law.parse_goal(goal),
        )
        notices += processes.BY_NAME[self.process].check(network)
        count = _count(self, None if target is None else candidates.index(str(target)))
        notices += count.check()
        if count.target is None:
            won = np.zeros(len(candidates)) if count.is_plain or lottery else count.won.sum(axis=0)
            standings = sorted(range(len(candidates)), key=lambda one: (-won[one], -totals[one]))
            count = replace(count, target=standings[count.helps])
        vars(self).update(target=candidates[count.target or 0], notices=tuple(dict.fromkeys(notices)))
        _COUNTS[self] = count

    @property
    def scores_before(self) -> dict[str, float]:
        """Each candidate's score without a campaign, on average over any worlds."""
        return dict(zip(self.profile.candidates, map(float, self._totals), strict=True))

    @property
    def margin_before(self) -> float:
        """The target's score minus the best rival's, in `scores_before`."""
        rivals = list(self._totals)
        own = rivals.pop(self.profile.candidates.index(self.target))
        return float(own - max(rivals))

    @property
    def seats_before(self) -> dict[str, int]:
        """Each candidate's seats by the profile's own ballots. Ties go against the target."""
        candidates, count = self.profile.candidates, count_of(self)
        if not count.is_plain:
            return dict(zip(candidates, count.won.sum(axis=0).tolist(), strict=True))
        totals = _total_scores(self.profile, self.rule) if lottery_of(self) else self._totals
        winner = max(range(len(candidates)), key=lambda one: (totals[one], one != count.target, -one))
        return {name: int(one == winner) for one, name in enumerate(candidates)}

    def __repr__(self) -> str:
        alpha = self.alpha[0] if len(set(self.alpha)) == 1 else self.alpha
        counting = "".join(
            f", {name}={getattr(self, name)!r}"
            for name in ("system", "seats", "threshold", "districts", "goal", "worlds")
            if getattr(self, name) != getattr(Scenario, name)
        )
        return (
            f"Scenario(voters={self.network.voters}, candidates={len(self.alpha)}, rule={self.rule.name!r}, "
            f"alpha={alpha}, target={self.target!r}, mode={self.mode!r}, process={self.process!r}{counting})"
        )


# Kept beside the scenarios, since a count's tables cannot be pickled.
_COUNTS: WeakKeyDictionary[Scenario, Count] = WeakKeyDictionary()


def count_of(scenario: Scenario) -> Count:
    if scenario not in _COUNTS:
        _COUNTS[scenario] = _count(scenario, scenario.profile.candidates.index(scenario.target))
    return _COUNTS[scenario]


def _count(scenario: Scenario, target: int | None) -> Count:
    names, homes = law.districts_of(scenario.network, scenario.profile.votes, scenario.districts)
    return Count(
        profile=scenario.profile,
        rule=scenario.rule,
        name=scenario.system,
        districts=names,
        homes=homes,
        seats=law.seats_by_district(scenario.seats, names),
        threshold=law.parse_threshold(scenario.threshold),
        goal=scenario.goal,
        helps=scenario.mode == "constructive",
        target=target,
    )


def lottery_of(scenario: Scenario) -> Lottery | None:
    """What each world draws, or None if there is only the profile itself."""
    lottery = scenario.profile._lottery
    return (
        lottery if (isinstance(lottery, Poll) if scenario.worlds is None else scenario.worlds > 1) else None
    )


def exact_leads(scenario: Scenario) -> list[Fraction]:
    """The target's lead over each candidate without a campaign; zero over itself."""
    own = scenario._totals[scenario.profile.candidates.index(scenario.target)]
    return [own - total for total in scenario._totals]


def _electorate(network: Network, profile: Profile) -> Network:
    """The network, with those added who have a ranking but no links."""
    if not isinstance(network, Network):
        raise InputError("network must be a Network: use read_network or Network.from_networkx.", "network")
    if not isinstance(profile, Profile):
        raise InputError("profile must be a Profile: use read_rankings or random_profile.", "rankings")
    if profile.labels is network.labels:
        return network
    if len(profile.labels) < network.voters or any(
        ours != theirs for ours, theirs in zip(network.labels, profile.labels, strict=False)
    ):
        raise InputError(
            "the rankings were made for a network with other voters. Read or generate them for this one.",
            "rankings",
        )
    unlinked = profile.labels.take(np.arange(network.voters, len(profile.labels)))
    return network.with_isolated(unlinked) if unlinked else network


def _total_scores(profile: Profile, rule: Rule) -> tuple[Fraction, ...]:
    size = len(profile.candidates)
    # The lowest score is a constant for everyone, so only better positions need counting.
    scored = sum(score > rule.scores[-1] for score in rule.scores)
    ballots = np.zeros(scored * size, np.int64)
    rows = _CELLS_AT_ONCE // size
    for first in range(0, len(profile.rankings), rows):
        block, votes = profile.rankings[first : first + rows, :scored], profile.votes[first : first + rows]
        cells = (block if votes.all() else block[votes]) + size * np.arange(scored)
        ballots += np.bincount(cells.ravel(), minlength=len(ballots))
    whole = rule.whole_scores
    extra = np.array([score - whole[-1] for score in whole[:scored]], object)
    base = whole[-1] * int(np.count_nonzero(profile.votes))
    totals = extra @ ballots.reshape(scored, size).astype(object)
    return tuple(Fraction(base + int(total), rule.denominator) for total in totals)


def _mean_scores(profile: Profile, lottery: Lottery, rule: Rule) -> tuple[Fraction, ...]:
    """To ten digits, so that candidates with equal chances come out equal."""
    sizes, scores = np.bincount(lottery.classes, profile.votes), np.array(rule.scores, float)
    means = (
        (lottery.positions(one)[: len(sizes)] * scores * sizes[:, None]).sum() for one in range(len(scores))
    )
    return tuple(Fraction(f"{mean:.10g}") for mean in means)
