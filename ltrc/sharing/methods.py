"""What the methods of `Result` do."""

import warnings
from functools import partial
from pathlib import Path
from typing import Any

from ltrc.errors import InputError, require_extra
from ltrc.io.files.output import csv_text, json_text, write_atomically
from ltrc.result import Result
from ltrc.sharing.exports import FIGURES, GRAPHS, PAGES, export, suffix_of
from ltrc.sharing.origins import document_of
from ltrc.sharing.swayed import Swayed, outcome_of, reloaded, replayed
from ltrc.spec.documents import Document, as_printed
from ltrc.spec.sweep_reader import Sweep


def to_dict(result: Result) -> Document:
    if isinstance(result, Sweep):
        return {**result.manifest, "results": [dict(row) for row in result.results.rows]}
    return dict(as_printed(document_of(result)))


def to_frame(result: Result, table: str | None) -> Any:
    require_extra("pandas", "notebook", "to_frame")
    from ltrc.sharing.frames import result_frame, sweep_frame

    return sweep_frame(result, table) if isinstance(result, Sweep) else result_frame(result, table)


def plot(result: Result) -> Any:
    require_extra("matplotlib", "plot", "plot")
    from ltrc.figures.style import drawn

    return drawn(partial(_figure, result))


def _figure(result: Result) -> Any:
    from ltrc.figures.arrangement import arrange
    from ltrc.figures.boxes import box_figure
    from ltrc.figures.by_command import figure_of

    if not isinstance(result, Sweep):
        return figure_of(document_of(result))
    plan = arrange(result, [], [])
    _warn(plan.notices)
    return box_figure(result, plan)


def to_html(result: Result) -> str:
    from ltrc.sharing.page.result import result_summary
    from ltrc.sharing.page.sweep import sweep_summary

    return sweep_summary(result) if isinstance(result, Sweep) else result_summary(document_of(result))


def save(result: Result, path: Path) -> None:
    if isinstance(result, Sweep):
        _save_sweep(result, path)
    elif result._origin is None and suffix_of(path) in (*PAGES, *GRAPHS):
        raise InputError("this result does not know its scenario, as in a pickle of 0.1. Run it again.")
    else:
        document = document_of(result)
        _warn(export(path, document, partial(_swayed, result, document)))


def _swayed(result: Result, document: Document, quick: bool) -> Swayed:
    origin = result._origin
    if origin and origin.network is not None:
        return Swayed.of(origin.network, document, outcome_of(result))
    if origin and origin.stored is not None:
        return replayed(document, reloaded(document, origin.folders), quick)
    raise InputError("a pickle of a result does not hold the network.")


def _save_sweep(sweep: Sweep, path: Path) -> None:
    if (suffix := suffix_of(path)) in GRAPHS:
        raise InputError("a sweep has no single campaign to show on the network. Save one result instead.")
    if suffix in FIGURES:
        require_extra("matplotlib", "plot", "A figure")
        from ltrc.figures.style import save as save_figure

        _warn(save_figure(partial(_figure, sweep), path))
    elif suffix in PAGES:
        from ltrc.sharing.page.sweep import sweep_page

        write_atomically(path, sweep_page(sweep))
    elif suffix == ".json":
        write_atomically(path, json_text(to_dict(sweep)))
    else:
        write_atomically(
            path, csv_text(sweep.results.columns, (list(row.values()) for row in sweep.results.rows))
        )


def _warn(notices: Any) -> None:
    for notice in notices:
        warnings.warn(notice, stacklevel=4)
