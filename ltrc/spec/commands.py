"""Every analysis, once. The command line, the app and sweeps all take it from here."""

from collections.abc import Callable
from dataclasses import dataclass
from importlib import import_module
from typing import Any

from ltrc.spec.options import OPTIONS, SCENARIO
from ltrc.spec.values import Values


@dataclass(frozen=True)
class Command:
    """`call` names a function of the package `ltrc`, which takes a scenario, `rng` and the `settings`.

    `page` is its page in the app. `outcome` finds in the result the outcome whose number of runs repeats it.
    `per_voter` says whether the command line can write that outcome voter by voter.
    """

    name: str
    summary: str
    call: str
    settings: tuple[str, ...]
    required: tuple[str, ...] = ()
    page: str | None = None
    outcome: Callable[[Any], Any] | None = None
    per_voter: bool = False

    @property
    def sentence(self) -> str:
        return self.summary[0].upper() + self.summary[1:]

    @property
    def function(self) -> Any:
        return getattr(import_module("ltrc"), self.call)

    def keywords(self, values: Values) -> dict[str, Any]:
        return values.named((*self.settings, "rng"))

    def run(self, scenario: object, values: Values, **controls: Any) -> Any:
        return self.function(scenario, **self.keywords(values), **controls)

    def arguments(self, values: Values) -> list[str]:
        """The words that follow `ltrc` on the command line."""
        network = values["network"]
        words = [self.name, f"./{network}" if network.startswith("-") and network != "-" else network]
        for name in (*SCENARIO, *self.settings):
            if name != "network" and (name in values.given or name in self.required):
                words += OPTIONS[name].arguments(values[name])
        return words


_SHARED = ("by", "epsilon", "memory", "runs")
CAMPAIGN = ("budget", "pinned", "excluded", "monitored", "certify", *_SHARED)

# fmt: off
COMMANDS = {command.name: command for command in (
    Command("select", "find the seed voters that most help or hurt a candidate", "select_seeds",
            ("method", "objective", *CAMPAIGN), ("budget",), "seeds",
            lambda selection: selection.outcome, per_voter=True),
    Command("simulate", "simulate the election after a campaign from given seeds", "simulate",
            ("seeds", "monitored", "by", "runs"), outcome=lambda outcome: outcome, per_voter=True),
    Command("compare", "compare the selection methods on the same random numbers", "compare_methods",
            ("methods", *CAMPAIGN), ("budget",), "compare",
            lambda comparison: comparison.contenders[0].selection.outcome),
    Command("audit", "find how small a campaign flips the election, under each rule", "audit",
            ("probability", "max_budget", "rules", "systems", "tipping_alpha", "monitored", *_SHARED),
            page="audit"),
    Command("defend", "choose the voters whose monitoring best protects the election", "defend",
            ("budget", "monitors", *_SHARED), ("budget", "monitors"), "defend",
            lambda defense: defense.defended.outcome),
)}
# fmt: on
IN_APP = {name: command for name, command in COMMANDS.items() if command.page}
FIELDS = {
    name: option
    for name, option in OPTIONS.items()
    if option.stages or any(name in command.settings for command in IN_APP.values())
}
