"""What the page of a selection adds where seats are counted."""

from collections.abc import Mapping
from functools import partial

from ltrc.reports.seats import district_table
from ltrc.spec.documents import Document
from ltrc.text import counted
from ltrc.tui.views.curves import own_name, seat_curve
from ltrc.tui.widgets.bars import score_bars
from ltrc.tui.widgets.chart import Chart, Curve, Figure, Mark
from ltrc.tui.widgets.drawing import Drawing
from ltrc.tui.widgets.table import Table
from ltrc.tui.window import is_wide

_MOST_DISTRICTS = 200
_CURVE = "The target's seats by seeds"


class SeatPanels:
    def __init__(self) -> None:
        self.bars, self.chart = Drawing("seats"), Chart("seat-chart")
        self.districts = Table("Districts", "districts")

    def draw(
        self,
        before: Mapping[str, float] | None,
        steps: list[Document],
        count: int,
        target: str,
        overlays: list[Curve],
    ) -> None:
        """The seats after the first `count` of the `steps`. A mean `before` is None until the runs end."""
        after, seeds = steps[count - 1]["seats"] if count else None, counted(count, "seed")
        if before is not None:
            title = f"Seats before and after {seeds}" if count else "Seats before"
            self.bars.show(title, partial(score_bars, before, after, target))
        elif after is not None:
            self.bars.show(f"Seats after {seeds}", partial(score_bars, after, None, target))
        else:
            self.bars.show("Seats", "They follow the runs.")
            self.chart.plot(Figure(_CURVE))
            return
        curve = own_name(seat_curve("", before, steps, target), bool(overlays))
        here = Mark("", count, curve.y[count - (before is None)], "◉", "bold")
        self.chart.plot(Figure(_CURVE, [curve, *overlays], [here]))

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
