"""The figures of a sweep's cells that the terminal, the app and the tables show, by command."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

from ltrc.reports.layout import chance, decimals_for
from ltrc.spec.sweep_commands import AUDIT, DEFEND, swept_in
from ltrc.spec.sweep_reader import Row

LEGENDS = {
    "audit": "Budget is the fewest seeds found to flip the election, as the median over the profiles. Found "
    "is the share of profiles in which any were. A dash means that half of them or more have no figure.",
    "defend": "Flip is the campaign's chance of success, and Moved its change of the margin, without "
    "monitors and then with them (mon.). All are means over the profiles.",
}


class Measure(NamedTuple):
    """A column of results.csv. A chart draws it times `scale`, with a line across at `level`."""

    column: str
    title: str
    written: Callable[[float], str]
    level: float | None = None
    scale: int = 1

    def text(self, row: Row) -> str:
        return "-" if row[self.column] is None else self.written(row[self.column])


def measures(rows: Sequence[Row]) -> list[Measure]:
    """Only those that are in use."""
    swept, exact = swept_in(rows[0]), "{:,.10g}".format
    seats = Measure("target_seats_mean", "Seats", "{:,.2f}".format)
    if swept is AUDIT:
        safe = Measure("safe_budget_median", "Safe", exact, 0)
        found = [
            Measure("flip_budget_median", "Budget", exact, 0),
            Measure("flip_budget_share", "Found", chance, 100, 100),
            *[safe] * any(row[safe.column] is not None for row in rows),
            Measure("least_alpha_median", "Least alpha", exact, 0),
        ]
    elif swept is DEFEND:
        moved = f"{{:,.{decimals_for(max(row['mov_undefended_mean'] for row in rows))}f}}".format
        found = [
            Measure("success_undefended_mean", "Flip", chance, 50, 100),
            Measure("success_defended_mean", "Flip (mon.)", chance, 50, 100),
            Measure("mov_undefended_mean", "Moved", moved, 0),
            Measure("mov_defended_mean", "Moved (mon.)", moved, 0),
            seats._replace(column="target_seats_undefended_mean", title="Seats"),
            seats._replace(title="Seats (mon.)"),
        ]
    else:
        decimals = decimals_for(max(row["mov_mean"] for row in rows))
        found = [
            seats,
            Measure("margin_mean", "Margin", f"{{:+,.{decimals}f}}".format, 0),
            Measure("margin_sd", "SD", f"{{:,.{decimals}f}}".format),
            Measure("pov_mean", "Victory", chance, 50, 100),
            Measure("mov_mean", "Moved by", f"{{:,.{decimals}f}}".format, 0),
        ]
    return [measure for measure in found if measure.column in rows[0]]
