"""The commands that a sweep can run: the keys that each takes, and the figures of its tables."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from functools import cached_property

from ltrc.spec.commands import COMMANDS, Command
from ltrc.spec.options import SCENARIO


@dataclass(frozen=True)
class Figures:
    """The columns of a profile, and for each column of a cell the figure that it sums up, and how.

    A "mean" or an "sd" is empty unless all profiles have the figure. A "median" counts a profile without it
    as above all others, and a "low median" as below. A "share" is that of the profiles which have it.
    """

    of_profile: tuple[str, ...]
    of_cell: Mapping[str, tuple[str, str]]

    def __add__(self, other: "Figures") -> "Figures":
        return Figures(self.of_profile + other.of_profile, {**self.of_cell, **other.of_cell})


@dataclass(frozen=True)
class Swept:
    """Every sweep of the `command` records the keys `always`, and any other where a cell gives it.

    `leading` keys come before the figures, and `texts` after those of a profile. Each of the `extras` is
    added where one of its keys is in use. `refused` has advice for each setting that sweeps do not take.
    `format` is that of the folder: a release that knows only a lower one would misread it.
    """

    command: Command
    format: int
    leading: tuple[str, ...]
    always: tuple[str, ...]
    always_figures: Figures
    texts: tuple[str, ...]
    extras: Mapping[tuple[str, ...], Figures] = field(default_factory=dict)
    refused: Mapping[str, str] = field(default_factory=dict)

    @cached_property
    def keys(self) -> tuple[str, ...]:
        known = dict.fromkeys((*self.always, *SCENARIO, *self.command.settings))
        return tuple(key for key in known if key not in self.refused)

    def figures(self, keys: Iterable[str]) -> Figures:
        used = set(keys)
        return sum((more for when, more in self.extras.items() if used & set(when)), self.always_figures)


def _means(*names: str, sd: Iterable[str] = ()) -> dict[str, tuple[str, str]]:
    return {f"{name}_{how}": (name, how) for name in names for how in ("mean", "sd")[: 1 + (name in sd)]}


# The order of the keys is part of a stored sweep's fingerprint.
_ELECTION = (
    *("network", "directed", "reverse", "weights", "rankings", "candidates", "culture", "rule", "alpha"),
    *("mode", "target", "process", "rng", "favourite", "non_voters", "format", "encoding", "columns"),
    *("weight_attribute", "label_attribute"),
)
_LEADING = ("network", "candidates", "rule", "alpha")
_COUNTING = ("system", "seats", "districts")
_SEATS = Figures(
    ("target_seats", "target_seats_se", "target_seats_before"),
    _means("target_seats", "target_seats_before", sd=["target_seats"]),
)
BASELINES = ("degree", "pagerank", "seeds", "random")
_DEFENCES = tuple(f"{name}_{side}" for name in ("success", "mov") for side in ("undefended", "defended"))
_AGAINST = tuple(f"{name}_against_{baseline}" for name in ("success", "mov") for baseline in BASELINES)

SELECT = Swept(
    COMMANDS["select"],
    1,
    (*_LEADING, "budget"),
    (
        *(*_ELECTION, "budget", "profiles", "runs", "method", "objective", "epsilon", "memory", "share"),
        *("pinned", "excluded", "monitored"),
    ),
    Figures(
        ("win_probability", "tie_probability", "margin", "margin_se", "mov", "margin_before", "active"),
        {"pov_mean": ("win_probability", "mean"), "pov_sd": ("win_probability", "sd")}
        | _means("margin", "mov", "margin_before", sd=["margin", "mov"])
        | {"tie_mean": ("tie_probability", "mean")}
        | _means("active"),
    ),
    ("seeds", "chosen_for"),
    {
        _COUNTING: _SEATS,
        ("poll", "worlds"): Figures(("win_probability_before",), _means("win_probability_before")),
    },
    {"certify": "A sweep makes no certificates."},
)
AUDIT = Swept(
    COMMANDS["audit"],
    2,
    _LEADING,
    (*_ELECTION, "probability", "max_budget", "profiles", "runs", "epsilon", "memory", "monitored"),
    Figures(
        (
            *("flip_budget", "close_budget", "safe_budget", "success_probability", "confirmed_probability"),
            *("margin", "margin_se", "margin_before"),
        ),
        {"flip_budget_median": ("flip_budget", "median"), "flip_budget_share": ("flip_budget", "share")}
        | _means("flip_budget", sd=["flip_budget"])
        | {"safe_budget_median": ("safe_budget", "low median")}
        | _means("margin_before"),
    ),
    ("seeds", "notices"),
    {
        _COUNTING: _SEATS,
        ("tipping_alpha",): Figures(
            ("least_alpha", "close_alpha"),
            {"least_alpha_median": ("least_alpha", "median"), "least_alpha_share": ("least_alpha", "share")},
        ),
    },
    {"rules": 'List them under rule, as in rule = ["plurality", "borda"].'}
    | {"systems": 'List them under system, as in system = ["winner", "irv"].'},
)
DEFEND = Swept(
    COMMANDS["defend"],
    2,
    (*_LEADING, "budget", "monitors"),
    (*_ELECTION, "budget", "monitors", "profiles", "runs", "epsilon", "memory"),
    Figures(
        (*_DEFENCES, "margin", "margin_se", "margin_before", *_AGAINST),
        _means(*_DEFENCES, "margin", "margin_before", *_AGAINST, sd=("success_defended", "mov_defended")),
    ),
    ("monitored", "seeds", "notices"),
    {_COUNTING: _SEATS + Figures(("target_seats_undefended",), _means("target_seats_undefended"))},
)
SWEEPS = {swept.command.name: swept for swept in (SELECT, AUDIT, DEFEND)}


def swept_in(row: Mapping[str, object]) -> Swept:
    """By a row of a table, or a manifest. Those of `select` do not name their command."""
    return SWEEPS[str(row.get("command", "select"))]
