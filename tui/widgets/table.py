"""A table of text and figures, with a row cursor."""

from collections.abc import Iterable, Sequence
from typing import ClassVar

from rich.text import Text
from textual.binding import Binding, BindingType
from textual.widgets import DataTable

from ltrc.tui.window import page_width
from ltrc.tui.wording import plain_text

_WIDEST_GAP = 3
_SHORTEST_NAME = 7


class Table(DataTable[Text]):
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("j", "cursor_down"),
        Binding("k", "cursor_up"),
        Binding("home", "scroll_top"),
        Binding("end", "scroll_bottom"),
    ]

    def __init__(self, title: str, id: str | None = None) -> None:
        super().__init__(cursor_type="row", id=id, classes="panel", cell_padding=0)
        self.border_title = title

    def fill(
        self,
        header: Sequence[str],
        rows: Iterable[Sequence[object]],
        align: str,
        cursor: int | None = None,
        room: int | None = None,
        names: int | None = None,
    ) -> None:
        """`align` has a < or a > for each column. The cursor stays in its row unless `cursor` is given.

        The columns spread out to fill `room` cells, by default the page's width. If they do not fit, the
        column at the place `names` is cut.
        """
        room = room or page_width(self) - 5
        row = self.cursor_row if cursor is None else cursor
        table = [
            [cell if isinstance(cell, Text) else plain_text(cell) for cell in line]
            for line in (header, *rows)
        ]
        widths = [max(cell.cell_len for cell in column) for column in zip(*table, strict=True)]
        if names is not None:
            left = room - (sum(widths) - widths[names]) - (len(widths) - 1)
            widths[names] = min(widths[names], max(_SHORTEST_NAME, left))
            for line in table:
                line[names].truncate(widths[names], overflow="ellipsis")
        used = sum(widths)
        gap = " " * min(_WIDEST_GAP, max(1, (room - used) // (len(header) - 1)))

        def cells(texts: list[Text]) -> list[Text]:
            return [
                Text.assemble(gap if place else "", text, justify="left" if side == "<" else "right", end="")
                for place, (text, side) in enumerate(zip(texts, align, strict=True))
            ]

        with self.prevent(DataTable.RowHighlighted):
            self.clear(columns=True)
            # Textual would measure the columns only when idle, and keep whatever it painted before that.
            for place, (title, width) in enumerate(zip(cells(table[0]), widths, strict=True)):
                self.add_column(title, width=width + len(gap) * (place > 0))
            self.add_rows(map(cells, table[1:]))
            self.move_cursor(row=max(0, min(row, self.row_count - 1)))
