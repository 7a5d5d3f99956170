"""A sweep's cells in the layout of the paper's tables: budgets across, and the other options down."""

from collections.abc import Iterable, Sequence

from ltrc.reports.markup import MarkupTable
from ltrc.reports.sweep_measures import LEGENDS, measures
from ltrc.spec.sweep_reader import Row, varying_options

_BUDGETS_ACROSS = 3
_MEASURES = {"pov": "PoV", "margin": "margin", "target_seats": "seats"}
_LEGEND = "Win probability (PoV){}, as mean and standard deviation over the profiles."


def grouped(rows: Iterable[Row], options: Sequence[str]) -> dict[tuple[str, ...], list[Row]]:
    """By the values of `options`, in the order in which they first appear."""
    groups: dict[tuple[str, ...], list[Row]] = {}
    for row in rows:
        groups.setdefault(tuple(row[option] for option in options), []).append(row)
    return groups


def result_tables(rows: Sequence[Row], stubs: Sequence[str] | None = None) -> list[MarkupTable]:
    """A table for each number of candidates and each three budgets. `stubs` must tell their rows apart."""
    if "command" in rows[0]:
        return [_cell_by_cell(rows, stubs or varying_options(rows) or ("network",))]
    sheets, legend = (
        [],
        _LEGEND.format(
            ", margin and the target's seats" if "target_seats_mean" in rows[0] else " and margin"
        ),
    )
    for (candidates,), own in grouped(rows, ["candidates"]).items():
        telling = (
            "network",
            *(option for option in varying_options(own) if option not in ("network", "budget")),
        )
        budgets = sorted({row["budget"] for row in own}, key=int)
        sheets += [
            _sheet(
                f"{candidates} candidates. {legend}",
                own,
                stubs or telling,
                budgets[first : first + _BUDGETS_ACROSS],
            )
            for first in range(0, len(budgets), _BUDGETS_ACROSS)
        ]
    return sheets


def _cell_by_cell(rows: Sequence[Row], stubs: Sequence[str]) -> MarkupTable:
    """The paper has no layout for audits and defences."""
    shown = measures(rows)
    blocks = [
        [[*(row[stub] for stub in stubs), *(measure.text(row) for measure in shown)] for row in block]
        for block in grouped(rows, stubs[:-1][:1]).values()
    ]
    return MarkupTable(LEGENDS[rows[0]["command"]], stubs, [[measure.title for measure in shown]], blocks)


def _sheet(caption: str, rows: Sequence[Row], stubs: Sequence[str], budgets: Sequence[str]) -> MarkupTable:
    measures = [measure for measure in _MEASURES if f"{measure}_mean" in rows[0]]
    columns = [
        (measure, budget, part) for measure in measures for budget in budgets for part in ("mean", "sd")
    ]
    headings = [(_MEASURES[measure], f"B={budget}", part) for measure, budget, part in columns]
    blocks = []
    for block in grouped((row for row in rows if row["budget"] in budgets), stubs[:1]).values():
        lines = []
        for values, cells in grouped(block, stubs).items():
            by_budget = {cell["budget"]: cell for cell in cells}
            figures = [
                by_budget.get(budget, {}).get(f"{measure}_{part}") for measure, budget, part in columns
            ]
            lines.append([*values, *("" if figure is None else f"{figure:z.2f}" for figure in figures)])
        blocks.append(lines)
    return MarkupTable(caption, stubs, list(zip(*headings, strict=True)), blocks)
