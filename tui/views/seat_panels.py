"""What the page of a selection adds where seats are counted."""

from functools import partial

from ltrc.reports.seats import district_table
from ltrc.spec.documents import Document
from ltrc.text import counted
from ltrc.tui.views.curves import in_seats
from ltrc.tui.widgets.bars import score_bars
from ltrc.tui.widgets.chart import Chart, Curve, Figure, Mark
from ltrc.tui.widgets.drawing import Drawing
from ltrc.tui.widgets.table import Table
from ltrc.tui.window import is_wide

_MOST_DISTRICTS = 200


class SeatPanels:
    def __init__(self) -> None:
        self.bars, self.chart = Drawing("seats"), Chart("seat-chart")
        self.districts = Table("Districts", "districts")

    def draw(self, before: Document, steps: list[Document], count: int, target: str) -> None:
        """The seats after the first `count` of the `steps`."""
        after = steps[count - 1]["seats"] if count else None
        title = f"Seats before and after {counted(count, 'seed')}" if count else "Seats before"
        self.bars.show(title, partial(score_bars, before["seats_before"], after, target))
        curve = in_seats(Curve("", range(len(steps) + 1), []), before, steps, target)
        self.chart.plot(
            Figure("The target's seats by seeds", [curve], [Mark("", count, curve.y[count], "◉", "bold")])
        )

    def list_districts(self, outcome: Document | None, seeds: int, target: str) -> None:
        """Without an `outcome` the runs have not finished."""
        header, rows = district_table(outcome or {"districts": []}, target)
        self.districts.border_title = (
            f"The target by district, with {counted(seeds, 'seed')}"
            if outcome
            else "Districts follow the runs"
        )
        room = 56 if is_wide(self.districts) else 36
        self.districts.fill(header, rows[:_MOST_DISTRICTS], "<>>>", 0, room, names=0)
