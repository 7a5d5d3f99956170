"""The study of Corò, Cruciani, D'Angelo and Ponziani (arXiv 1902.07454), and our figures beside theirs."""

from collections.abc import Sequence
from pathlib import Path

import ltrc.data
from ltrc.experiments.plan import Plan, make_plan, read_plan
from ltrc.reports.markup import MarkupTable
from ltrc.reports.sweep_tables import grouped, result_tables
from ltrc.spec.sweep_commands import SELECT
from ltrc.spec.sweep_reader import Row, read_table

_DATA = Path(ltrc.data.__file__).parent
_FIGURES = ("pov_mean", "pov_sd", "margin_mean", "margin_sd")
_LIFT_CAPTION = (
    "Our lift as a multiple of the paper's (arXiv 1902.07454), from the lowest to the highest over numbers "
    "of candidates and budgets. The lift is the margin at alpha 1 minus that at alpha 0.1, which cancels the "
    "luck of the rankings."
)


def paper_plan(process: str, rng: int) -> Plan:
    table = read_plan(_DATA / "paper.toml").table
    return make_plan({**table, "process": process, "rng": rng}, "the paper's study", _DATA)


def published() -> tuple[Row, ...]:
    """With two candidates, where Borda is plurality, the paper lists only plurality."""
    return read_table(_DATA / "published_results.csv", SELECT.leading, lambda _: _FIGURES).rows


def lifts(rows: Sequence[Row]) -> dict[tuple[str, ...], float]:
    """By network, rule, candidates and budget."""
    found = {}
    for key, cells in grouped(rows, ("network", "rule", "candidates", "budget")).items():
        margins = {float(cell["alpha"]): cell["margin_mean"] for cell in cells}
        found[key] = margins[1] - margins[0.1]
    return found


def lift_ratios(rows: Sequence[Row]) -> dict[str, dict[str, list[float]]]:
    """By rule and network: our lifts over the published ones."""
    ours = lifts(rows)
    ratios: dict[str, dict[str, list[float]]] = {}
    for key, lift in lifts(published()).items():
        ratios.setdefault(key[1], {}).setdefault(key[0], []).append(ours[key] / lift)
    return ratios


def lift_table(rows: Sequence[Row]) -> MarkupTable:
    ratios = lift_ratios(rows)
    lines = [
        [rule, *(f"{min(values):.2f} to {max(values):.2f}" for values in by_network.values())]
        for rule, by_network in ratios.items()
    ]
    return MarkupTable(_LIFT_CAPTION, ["rule"], [list(ratios["plurality"])], [lines])


def comparison(rows: Sequence[Row]) -> list[MarkupTable]:
    """The paper's three tables with our row above each of theirs, and then the lifts."""
    ours = grouped(rows, SELECT.leading)
    both = [
        row | {"source": source}
        for key, (theirs,) in grouped(published(), SELECT.leading).items()
        for source, row in (("ltrc", ours[key][0]), ("paper", theirs))
    ]
    return [*result_tables(both, ("network", "rule", "alpha", "source")), lift_table(rows)]
