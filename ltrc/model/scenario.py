"""An election and the campaign that tries to move it."""

from dataclasses import dataclass, field
from fractions import Fraction

import numpy as np

from ltrc.errors import InputError, one_of, suggestion
from ltrc.model.choices import MODES, PROCESSES
from ltrc.model.counting.count import Count
from ltrc.model.network import Network
from ltrc.model.profile import Profile
from ltrc.model.rule import Numbers, Rule, parse_alpha, parse_rule
from ltrc.text import first_few, printable, quoted

_CELLS_AT_ONCE = 1 << 22


@dataclass(frozen=True, eq=False, init=False, repr=False)
class Scenario:
    """A network, its voters' rankings, a scoring rule, and a campaign for or against `target`.

    `rule` is a name or a score per position. `alpha` is one rate, or one per position of the target.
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

    def __init__(
        self,
        network: Network,
        profile: Profile,
        rule: Rule | Numbers = "plurality",
        alpha: Numbers = 1,
        target: str | None = None,
        mode: str = "constructive",
        process: str = "ltr",
    ) -> None:
        network = _electorate(network, profile)
        candidates = profile.candidates
        rule = parse_rule(rule, len(candidates))
        totals = _total_scores(profile, rule)
        notices = [*network.notices, *profile.notices]
        if rule.scores[0] == rule.scores[-1]:
            notices.append("The rule gives every position the same score, so the election is always tied.")
        if target is None:
            standings = sorted(range(len(candidates)), key=lambda candidate: -totals[candidate])
            target = candidates[standings[1 if mode == "constructive" else 0]]
        elif str(target) not in candidates:
            shown = first_few(candidates, 8, printable)
            raise InputError(
                f"`target` {quoted(target)} is not a candidate. Choose one of {shown}."
                + suggestion(target, candidates),
                "target",
            )
        vars(self).update(
            network=network,
            profile=profile,
            rule=rule,
            alpha=parse_alpha(alpha, len(candidates)),
            target=str(target),
            mode=one_of("mode", mode, MODES),
            process=one_of("process", process, PROCESSES),
            notices=tuple(dict.fromkeys(notices)),
            _totals=totals,
        )

    @property
    def scores_before(self) -> dict[str, float]:
        """Each candidate's score without a campaign."""
        return dict(zip(self.profile.candidates, map(float, self._totals), strict=True))

    @property
    def margin_before(self) -> float:
        """The target's score minus the best rival's, without a campaign."""
        rivals = list(self._totals)
        own = rivals.pop(self.profile.candidates.index(self.target))
        return float(own - max(rivals))

    def __repr__(self) -> str:
        alpha = self.alpha[0] if len(set(self.alpha)) == 1 else self.alpha
        return (
            f"Scenario(voters={self.network.voters}, candidates={len(self.alpha)}, rule={self.rule.name!r}, "
            f"alpha={alpha}, target={self.target!r}, mode={self.mode!r}, process={self.process!r})"
        )


def count_of(scenario: Scenario) -> Count:
    return Count(scenario.mode == "constructive")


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
