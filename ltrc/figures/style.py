"""The look that all figures share, and saving them."""

import io
import textwrap
import warnings
from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path
from typing import Any

import matplotlib.style
from matplotlib import colormaps
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.colors import to_hex
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from ltrc.io.files.output import write_atomically
from ltrc.reports.phrases import described as described
from ltrc.text import printable

WIDTH = 7.0  # Inches: the text of a two-column page.

# Okabe and Ito's colours, which stay apart under colour blindness. Markers keep them apart in grey.
_COLOURS = ("#0072B2", "#E69F00", "#009E73", "#D55E00", "#CC79A7", "#56B4E9", "#000000")
_MARKERS = "os^DvPX"
_LONGEST_LABEL = 70
_STYLE = {
    "text.parse_math": False,  # A $ in a label is a dollar sign.
    "font.size": 8,
    "axes.titlesize": 8,
    "figure.titlesize": 9,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.grid": True,
    "axes.grid.axis": "y",
    "axes.axisbelow": True,
    "axes.formatter.useoffset": False,
    "grid.color": "0.9",
    "legend.frameon": False,
    "figure.constrained_layout.use": True,
    "savefig.dpi": 200,
    "pdf.fonttype": 42,  # Publishers refuse the default, Type 3.
    "svg.fonttype": "none",
    "svg.hashsalt": "ltrc",
}
_UNDATED: dict[str, dict[str, Any]] = {"pdf": {"CreationDate": None}, "svg": {"Date": None}}


def series_styles(count: int) -> list[tuple[str, str]]:
    """A colour and a marker for each series."""
    many = [to_hex(colormaps["viridis"](0.9 * number / count)) for number in range(count)]
    colours = _COLOURS if count <= len(_COLOURS) else many
    return [(colours[number], _MARKERS[number % len(_MARKERS)]) for number in range(count)]


def label(text: object, width: int = _LONGEST_LABEL) -> str:
    """Users' text, wrapped, and without its middle if it is very long."""
    shown = printable(text)
    if len(shown) > 3 * width:
        shown = f"{shown[:width]}…{shown[-width:]}"
    return textwrap.fill(shown, width, break_on_hyphens=False)


def count_seeds(axes: Axes, name: str) -> None:
    """An x axis in whole seeds."""
    axes.xaxis.set_major_locator(MaxNLocator("auto", integer=True, steps=[1, 2, 5, 10], min_n_ticks=1))
    axes.set_xlabel(name)


def add_legend(figure: Figure, handles: Sequence[Artist], names: Sequence[str]) -> None:
    """Below the panels, for which it makes the figure taller."""
    texts = [label(name, 100) for name in names]
    across = max(1, min(len(names), int(14 * figure.get_figwidth()) // (max(map(len, texts)) + 7)))
    legend = figure.legend(handles, ["-"] * len(names), loc="outside lower center", ncols=across)
    # Given directly, a name that starts with an underscore would be left out.
    for entry, text in zip(legend.get_texts(), texts, strict=True):
        entry.set_text(text)
    figure.set_figheight(
        figure.get_figheight() + 0.18 * sum(1 + text.count("\n") for text in texts[::across])
    )


def drawn(draw: Callable[[], Figure]) -> Figure:
    """The figure in our style, ready to show in a notebook that has not set matplotlib up."""
    with matplotlib.style.context(["default", _STYLE]):
        figure = draw()
        figure.draw_without_rendering()  # Ticks take the style only as they are made.
    vars(figure)["_repr_png_"] = partial(_as_png, figure)
    return figure


def _as_png(figure: Figure) -> bytes:
    image = io.BytesIO()
    figure.savefig(image, format="png", dpi=130)
    return image.getvalue()


def save(draw: Callable[[], Figure], path: Path) -> list[str]:
    """Draw in our style, whatever the user's matplotlibrc says. Returns notices."""
    kind, image = path.suffix[1:].lower(), io.BytesIO()
    with matplotlib.style.context(["default", _STYLE]), warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", UserWarning)
        draw().savefig(image, format=kind, metadata=_UNDATED.get(kind))
    write_atomically(path, image.getvalue())
    messages = " ".join(str(warning.message) for warning in caught)
    notices = {
        "The font lacks some letters of the labels. An .svg file keeps them as text.": (
            "missing from" in messages and kind != "svg"
        ),
        "The labels leave the panels too little room. Draw fewer at once.": "layout not applied" in messages,
    }
    return [notice for notice, applies in notices.items() if applies]
