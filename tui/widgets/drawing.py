"""A panel whose lines come from a function of its size."""

from collections.abc import Callable

from rich.segment import Segment
from rich.text import Text
from textual.content import Content
from textual.geometry import Size
from textual.strip import Strip
from textual.widget import Widget

from ltrc.text import printable
from ltrc.tui.wording import plain_text

Draw = Callable[[int, int], list[Text]]
_SMALLEST = Size(12, 3)


class Drawing(Widget):
    def __init__(self, id: str | None = None) -> None:
        super().__init__(id=id, classes="panel")
        self._draw: Draw | str = ""
        self._drawn: tuple[Size, list[Text]] | None = None

    def show(self, title: str, draw: Draw | str) -> None:
        """A text in place of `draw` says why there is nothing to draw."""
        self.border_title = Content(printable(title))
        self._draw, self._drawn = draw, None
        self.refresh()

    def _lines(self, size: Size) -> list[Text]:
        width, height = max(size.width, _SMALLEST.width), max(size.height, _SMALLEST.height)
        if isinstance(self._draw, str):
            return list(plain_text(self._draw, "dim").wrap(self.app.console, width))
        return self._draw(width, height)

    def render_line(self, y: int) -> Strip:
        size, base = self.size, self.rich_style
        if self._drawn is None or self._drawn[0] != size:
            self._drawn = size, self._lines(size)
        lines = self._drawn[1]
        segments = Text.assemble(lines[y], end="").render(self.app.console) if y < len(lines) else ()
        return Strip(Segment.apply_style(segments, base)).adjust_cell_length(size.width, base)
