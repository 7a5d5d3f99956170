"""The files of a sweep's folder, and the columns of its two tables."""

from ltrc.experiments.plan import KEYS

FORMAT = 1
MANIFEST = "sweep.json"
JOURNAL = "journal.jsonl"
RESULTS = "results.csv"
PROFILES = "profiles.csv"
MARKDOWN = "tables.md"
LATEX = "tables.tex"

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

_OTHER_OPTIONS = OPTIONS[len(LEADING_OPTIONS) :]
RESULT_COLUMNS = (*LEADING_OPTIONS, *CELL_FIGURES, "cell", *_OTHER_OPTIONS)
PROFILE_COLUMNS = (
    *LEADING_OPTIONS,
    "profile",
    *PROFILE_FIGURES,
    "seeds",
    "chosen_for",
    "cell",
    *(key for key in _OTHER_OPTIONS if key != "profiles"),
)
