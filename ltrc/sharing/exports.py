"""A result as a file, whose suffix chooses what it holds."""

from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING

from ltrc.errors import InputError, require_extra
from ltrc.io.files.output import json_text, write_atomically
from ltrc.reports.by_command import wording_of
from ltrc.spec.documents import Document, as_printed
from ltrc.text import printable

if TYPE_CHECKING:
    from ltrc.sharing.swayed import Swayed

PAGES, GRAPHS, FIGURES = (".html", ".htm"), (".graphml", ".gexf"), (".png", ".svg", ".pdf")
SUFFIXES = (".html", ".csv", ".json", *GRAPHS, *FIGURES)


def suffix_of(path: Path) -> str:
    if (suffix := path.suffix.lower()) not in (*SUFFIXES, *PAGES):
        listed = f"{', '.join(SUFFIXES[:-1])} or {SUFFIXES[-1]}"
        raise InputError(f"{printable(path)}: nothing was exported. End the name in {listed}.")
    return suffix


def export(path: Path, document: Document, swayed: Callable[[bool], "Swayed"], name: str = "") -> list[str]:
    """Returns notices. `swayed(True)` may give the voters' chances from fewer runs. `name` is the run's."""
    suffix, notices = suffix_of(path), []
    if suffix in FIGURES:
        require_extra("matplotlib", "plot", "A figure")
        from ltrc.figures.by_command import figure_of
        from ltrc.figures.style import save

        return save(lambda: figure_of(document), path)
    content: str | bytes
    if suffix in PAGES:
        from ltrc.sharing.page.result import result_page

        shown: Swayed | str
        try:
            shown = swayed(True)
        except InputError as error:
            shown = f"The picture of the network is left out: {error.wording}"
            notices.append(shown)
        content = result_page(document, shown, name)
    elif suffix in GRAPHS:
        from ltrc.sharing.graph_files import graph_bytes

        content = graph_bytes(swayed(False), suffix)
    else:
        content = (wording_of(document).csv if suffix == ".csv" else json_text)(as_printed(document))
    write_atomically(path, content)
    return notices
