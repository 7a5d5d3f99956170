"""The files of a sweep's folder, and the columns of its two tables."""

from collections.abc import Iterable

from ltrc.spec import options
from ltrc.spec.kinds import VOTERS
from ltrc.spec.sweep_commands import SELECT, SWEEPS, Swept
from ltrc.spec.values import Values

FORMAT = max(swept.format for swept in SWEEPS.values())
MANIFEST = "sweep.json"
JOURNAL = "journal.jsonl"
RESULTS = "results.csv"
PROFILES = "profiles.csv"
GROUPS = "groups.csv"
GROUP_FIGURES = ("voters", "seeds", "reached", "moved", "score_before", "score")
MARKDOWN = "tables.md"
LATEX = "tables.tex"

OPTIONS = tuple(dict.fromkeys(key for swept in SWEEPS.values() for key in (*swept.leading, *swept.keys)))
VOTER_LISTS = tuple(key for key in OPTIONS if options.OPTIONS[key].kind is VOTERS)


def keys_in_use(cells: Iterable[Values], swept: Swept = SELECT) -> tuple[str, ...]:
    given = set(swept.always).union(*(cell.given for cell in cells))
    return tuple(key for key in swept.keys if key in given)


def recorded(cell: Values, keys: Iterable[str]) -> dict[str, object]:
    """By key, with each list of voters as one text."""
    return {key: VOTERS.text(cell[key]) if key in VOTER_LISTS else cell[key] for key in keys}


def columns(keys: Iterable[str], swept: Swept = SELECT) -> tuple[tuple[str, ...], tuple[str, ...]]:
    """Those of the results, and those of the profiles."""
    others = [key for key in keys if key not in swept.leading]
    figures, named = swept.figures(others), () if swept is SELECT else ("command",)
    by_profile = ("profile", *figures.of_profile, *swept.texts, "cell", *named)
    return (
        (*swept.leading, *figures.of_cell, "cell", *named, *others),
        (*swept.leading, *by_profile, *(key for key in others if key != "profiles")),
    )
