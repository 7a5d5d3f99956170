"""Results as pandas frames."""

from contextlib import suppress
from typing import Any

import pandas

from ltrc.analysis.results import Selection
from ltrc.errors import InputError, one_of
from ltrc.reports.by_command import candidate_rows, wording_of
from ltrc.result import Result
from ltrc.sharing.origins import document_of
from ltrc.sharing.swayed import outcome_of
from ltrc.spec.documents import Document, campaigns_in
from ltrc.spec.kinds import NUMBER, NUMBERS, WHOLE
from ltrc.spec.options import OPTIONS
from ltrc.spec.sweep_reader import Sweep

_TABLES = ("voters", "candidates", "groups", "moves", "districts")


def result_frame(result: Result, table: str | None) -> Any:
    document = document_of(result)
    if table is None:
        header, rows = wording_of(document).table(document)
        frame = pandas.DataFrame(rows, columns=header)
        return frame.assign(seed=list(result.seeds)) if isinstance(result, Selection) else frame
    stored = campaigns_in(document)[0]["outcome"]
    if one_of("table", table, _TABLES) == "voters":
        outcome = outcome_of(result)
        try:
            chances = {"reached": outcome.reached.array, "moved": outcome.moved.array}
        except AttributeError as error:
            raise InputError(str(error), "table") from None
        return pandas.DataFrame({"voter": list(outcome.reached), **chances})
    if table == "candidates":
        return pandas.DataFrame(candidate_rows(stored))
    if not stored.get(table):
        needs = {"groups": "`by`", "districts": "`districts`"}.get(table)
        raise InputError(
            f"this result has no {table}." + f" Give {needs} to get them." * bool(needs), "table"
        )
    if table == "moves":
        places = range(1, len(stored["moves"]) + 1)
        before, after = (pandas.Index(places, name=name) for name in ("before", "after"))
        return pandas.DataFrame(stored["moves"], before, after)
    return pandas.DataFrame(map(_flat, stored[table]))


def _flat(row: Document) -> Document:
    """A figure by candidate becomes a column for each, such as scores.A."""
    flat: Document = {}
    for key, value in row.items():
        flat |= (
            {f"{key}.{name}": one for name, one in value.items()} if isinstance(value, dict) else {key: value}
        )
    return flat


def sweep_frame(sweep: Sweep, table: str | None) -> Any:
    source = (
        sweep.results if table is None else getattr(sweep, one_of("table", table, ("profiles", "groups")))
    )
    frame = pandas.DataFrame(list(source.rows), columns=list(source.columns))
    for name in source.columns:
        option = OPTIONS.get(name)
        if name in ("cell", "profile") or (option and option.kind in (WHOLE, NUMBER, NUMBERS)):
            with suppress(ValueError):  # A rule has a name, and alpha may be a list.
                frame[name] = pandas.to_numeric(frame[name])
    return frame
