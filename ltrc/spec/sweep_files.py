"""The files of a sweep's folder, and the columns of its two tables."""

from collections.abc import Iterable

from ltrc.spec import options
from ltrc.spec.commands import COMMANDS
from ltrc.spec.kinds import VOTERS
from ltrc.spec.values import Values

FORMAT = 1
MANIFEST = "sweep.json"
JOURNAL = "journal.jsonl"
RESULTS = "results.csv"
PROFILES = "profiles.csv"
MARKDOWN = "tables.md"
LATEX = "tables.tex"

SWEPT = COMMANDS["select"]
# Every sweep records these keys, in this order. Any other is recorded where a cell gives it.
_ALWAYS = (
    *(
        "network",
        "directed",
        "reverse",
        "weights",
        "rankings",
        "candidates",
        "culture",
        "rule",
        "alpha",
        "mode",
    ),
    *("target", "process", "rng", "favourite", "non_voters", "format", "encoding", "columns"),
    *("weight_attribute", "label_attribute", "budget", "profiles", "runs", "method", "objective", "epsilon"),
    *("memory", "share", "pinned", "excluded", "monitored"),
)
# A sweep makes no certificates.
KEYS = tuple(key for key in dict.fromkeys((*_ALWAYS, *options.SCENARIO, *SWEPT.settings)) if key != "certify")
VOTER_LISTS = tuple(key for key in KEYS if options.OPTIONS[key].kind is VOTERS)
LEADING_OPTIONS = ("network", "candidates", "rule", "alpha", "budget")
OPTIONS = (*LEADING_OPTIONS, *(key for key in KEYS if key not in LEADING_OPTIONS))

# Each figure of a cell: the figure of its profiles that it sums up, and how.
CELL_FIGURES = {
    "pov_mean": ("win_probability", "mean"),
    "pov_sd": ("win_probability", "sd"),
    "margin_mean": ("margin", "mean"),
    "margin_sd": ("margin", "sd"),
    "mov_mean": ("mov", "mean"),
    "mov_sd": ("mov", "sd"),
    "margin_before_mean": ("margin_before", "mean"),
    "tie_mean": ("tie_probability", "mean"),
    "active_mean": ("active", "mean"),
}
PROFILE_FIGURES = (
    "win_probability",
    "tie_probability",
    "margin",
    "margin_se",
    "mov",
    "margin_before",
    "active",
)
# These follow the others in a sweep that counts seats.
CELL_SEATS = {
    "target_seats_mean": ("target_seats", "mean"),
    "target_seats_sd": ("target_seats", "sd"),
    "target_seats_before_mean": ("target_seats_before", "mean"),
}
PROFILE_SEATS = ("target_seats", "target_seats_se", "target_seats_before")


def cell_figures(keys: Iterable[str]) -> dict[str, tuple[str, str]]:
    return CELL_FIGURES | (CELL_SEATS if {"system", "seats", "districts"} & set(keys) else {})


def keys_in_use(cells: Iterable[Values]) -> tuple[str, ...]:
    given = set(_ALWAYS).union(*(cell.given for cell in cells))
    return tuple(key for key in KEYS if key in given)


def recorded(cell: Values, keys: Iterable[str]) -> dict[str, object]:
    """By key, with each list of voters as one text."""
    return {key: VOTERS.text(cell[key]) if key in VOTER_LISTS else cell[key] for key in keys}


def columns(keys: Iterable[str]) -> tuple[tuple[str, ...], tuple[str, ...]]:
    """Those of the results, and those of the profiles."""
    others = [key for key in keys if key not in LEADING_OPTIONS]
    by_cell = cell_figures(others)
    seats = PROFILE_SEATS if len(by_cell) > len(CELL_FIGURES) else ()
    by_profile = ("profile", *PROFILE_FIGURES, *seats, "seeds", "chosen_for", "cell")
    return (
        (*LEADING_OPTIONS, *by_cell, "cell", *others),
        (*LEADING_OPTIONS, *by_profile, *(key for key in others if key != "profiles")),
    )
