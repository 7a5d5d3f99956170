"""Bars of candidates' scores, and the histogram of the margin."""

from collections.abc import Mapping

from rich.cells import cell_len
from rich.text import Text

from ltrc.text import printable
from ltrc.tui.histogram import Histogram
from ltrc.tui.wording import plain_text

_EIGHTHS = " ▁▂▃▄▅▆▇█"


def score_bars(
    before: Mapping[str, float], after: Mapping[str, float] | None, target: str, width: int, height: int
) -> list[Text]:
    """The leaders and the target. With room, each has a bar for before and one for after."""
    final = before if after is None else after
    names = sorted(final, key=lambda name: -final[name])
    hidden = len(names) - (height - 1) if len(names) > height else 0
    if hidden:
        others = [name for name in names if name != target][: height - 2]
        names = [name for name in names if name == target or name in others]
    scores = [table[name] for table in (before, final) for name in names]
    base = min(0.0, *scores)
    span = max(scores) - base or 1.0
    decimals = (
        0 if span >= 1000 or all(float(score).is_integer() for score in scores) else 1 if span >= 10 else 2
    )
    digits = max(len(f"{score:,.{decimals}f}") for score in scores)
    named = min(width // 4, max(cell_len(printable(name)) for name in names))
    paired = after is not None and height >= 2 * len(names)
    room = max(1, width - named - 3 - (digits + 1) - (0 if after is None else 7 if paired else digits + 4))

    lines = []
    for name in names:
        colour = "cyan" if name == target else ""
        label = plain_text(name, f"bold {colour}", named)
        label.align("left", named)
        label = Text.assemble(("▶ " if name == target else "  ", colour), label, " ")
        old, new = (round(room * (table[name] - base) / span) for table in (before, final))
        first, second = (f"{table[name]:>{digits},.{decimals}f}" for table in (before, final))
        if after is None:
            lines.append(Text.assemble(label, (("▇" * new).ljust(room), colour or "blue"), f" {second}"))
        elif paired:
            lines.append(Text.assemble(label, (f"{'░' * old:<{room}} {first} before", "dim")))
            lines.append(
                Text.assemble(
                    " " * label.cell_len, (f"{'▇' * new:<{room}}", colour or "blue"), f" {second} after"
                )
            )
        else:
            change = ("▓" * (new - old), "green") if new > old else ("░" * (old - new), "red")
            bar = Text.assemble(("▇" * min(old, new), colour or "blue"), change, " " * (room - max(old, new)))
            lines.append(Text.assemble(label, bar, (f" {first} to ", "dim"), second))
    if hidden:
        lines.append(Text(f"  and {hidden:,} more", "dim"))
    return lines


def histogram_bars(histogram: Histogram, width: int, height: int, decides: bool = True) -> list[Text]:
    """Columns over an axis with a tick at zero. Colours tell wins from losses, if the margin `decides`."""
    bins = histogram.fitted(width)
    each = min(6, max(1, width // len(bins.counts)))
    used, rows, tallest = each * len(bins.counts), height - 2, max(bins.counts)
    lines = []
    for row in reversed(range(rows)):
        line = Text()
        for place, count in enumerate(bins.counts, bins.first):
            eighths = max(round(8 * rows * count / tallest), count > 0) - 8 * row
            colour = ("green" if place > 0 else "red") if decides else "blue"
            line.append(_EIGHTHS[min(8, max(0, eighths))] * each, colour)
        lines.append(line)

    losing = min(used, max(0, each * (1 - bins.first)))
    axis = "╌" * losing + "─" * (used - losing)
    low, high = (
        f"{histogram.width * place:+,.{0 if float(histogram.width).is_integer() else 2}f}" if place else "0"
        for place in (histogram.first, histogram.first + len(histogram.counts) - 1)
    )
    labels = low if low == high else f"{low} {high:>{max(0, used - len(low) - 1)}}"
    if 0 < losing < used:
        axis = f"{axis[: losing - 1]}┬{axis[losing:]}"
        if labels[max(0, losing - 2) : losing + 1] == "   ":
            labels = f"{labels[: losing - 1]}0{labels[losing:]}"
    indent = " " * ((width - max(used, len(labels))) // 2)
    return [Text.assemble(indent, line) for line in (*lines, Text(axis, "dim"), Text(labels))]
