"""Works out which column of an edge list holds the weights, or says which pairs are links."""

import re
from collections.abc import Sequence

from ltrc.errors import Choice
from ltrc.io.files.cells import word
from ltrc.io.files.source import Source
from ltrc.io.files.table import (
    SAMPLE_ROWS,
    column_name,
    column_named,
    columns_text,
    filled,
    shown_columns,
)
from ltrc.io.networks.reading import ReadOptions
from ltrc.io.networks.tables import column_names
from ltrc.io.networks.tables.column_names import WEIGHT_WORDS, is_aside, is_weight
from ltrc.io.networks.tables.edge_columns import Body, are_numbers
from ltrc.io.networks.tables.edge_rows import ABSENT, RowLayout
from ltrc.text import first_few, quoted

_SURE_COMMA = re.compile(r"(?![1-9]\d{0,2},\d{3}$)[+-]?\d*,\d+([eE][+-]?\d+)?")
_NO = re.compile(r"0([.,]0*)?|false|no|f|n", re.IGNORECASE)
_YES = re.compile(r"1([.,]0*)?|true|yes|t|y", re.IGNORECASE)
_KEY = re.compile(r"'([^']+)': (?:np\.\w+\()?[\d.]")


def choose_weight(
    source: Source, options: ReadOptions, layout: RowLayout, names: Sequence[str], body: Body
) -> None:
    asked = options.weight_attribute
    if body and body[0][2:] and body[0][-1].startswith(("{'", "{}")) and len(body[0]) == 3 and not names:
        layout.weight, layout.key = 2, asked or _weight_key(source, body, options.weighted)
    elif asked:
        layout.weight = column_named(source, asked, names, "weight_attribute")
        if layout.weight in (layout.source, layout.target, layout.kind):
            problem = f"the column {quoted(asked)} is in use already. Name another for the weights."
            raise source.error(None, problem, "weight_attribute")
    elif names and not options.columns:
        _choose_tie(source, layout, names, body)
    cells = filled(body, layout.weight) if layout.weight != ABSENT and not layout.key else []
    if _are_flags(cells) and (
        not are_numbers(cells) or (names and not is_weight(column_name(names, layout.weight)))
    ):
        layout.values = "flags"
    elif layout.weight != ABSENT and any(_names_nobody(row, layout) for row in body):
        layout.values = "flags"  # Under which a weight may be missing.
    elif not options.weighted and any(map(_NO.fullmatch, cells)):
        layout.values = "presence"
    elif not options.weighted:
        layout.weight = ABSENT
    if names and not options.columns and layout.most == len(names) and options.weighted:
        used = layout.source, layout.target, layout.weight, layout.kind
        if ignored := [name for column, name in enumerate(names) if name and column not in used]:
            source.notices.append(f"Ignored the columns {first_few(ignored, 8)}; see `columns`.")
        if layout.weight != ABSENT and not asked and word(names[layout.weight]) != "weight":
            source.notices.append(f"Took the column {quoted(names[layout.weight])} as the weights.")
    if layout.weight != ABSENT:
        layout.thousands = "." if any(map(_SURE_COMMA.fullmatch, cells)) else ","


def _names_nobody(row: list[str], layout: RowLayout) -> bool:
    return all(row[column : column + 1] == ["NA"] for column in (layout.target, layout.weight))


def _weight_key(source: Source, body: Body, weighted: bool) -> str:
    keys = list(dict.fromkeys(key for cells in body for key in _KEY.findall(cells[-1])))
    key = next((key for name in WEIGHT_WORDS for key in keys if word(key) == name), "weight")
    if weighted and key != "weight":
        source.notices.append(f"Took the links' {quoted(key)} as their weights.")
    elif weighted and keys and key not in keys:
        source.notices.append(f"Ignored the links' {first_few(keys, 5)}; see `weight_attribute`.")
    return key


def _are_flags(cells: Sequence[str]) -> bool:
    return bool(cells) and all(_NO.fullmatch(cell) or _YES.fullmatch(cell) for cell in cells)


def _are_cliques(pairs: set[tuple[str, str]]) -> bool:
    reached: dict[str, set[str]] = {}
    for source, target in pairs:
        reached.setdefault(source, {source}).add(target)
    return all(reached[source] == reached.get(target) for source, target in pairs)


def _choose_tie(source: Source, layout: RowLayout, names: Sequence[str], body: Body) -> None:
    """In a table of all pairs, some column says which of them are links."""
    if layout.weight != ABSENT:
        return
    pairs = {
        (row[layout.source], row[layout.target])
        for row in body
        if len(row) > max(layout.source, layout.target)
    }
    sources, people = {pair[0] for pair in pairs}, {end for pair in pairs for end in pair}
    size, whole = len(people), source.head_is_all and len(body) < SAMPLE_ROWS - 2
    complete = whole and size > 2 and len(pairs) >= size * (size - 1)
    if whole:  # One triangle of the pairs, or all pairs within each of several groups.
        triangle = 2 * len(pairs) in (size * (size - 1), size * (size + 1)) and size > 3
        dense = complete or triangle or (len(pairs) >= 2 * size and _are_cliques(pairs))
    else:  # The first rows reach only a few sources.
        dense = 2 * len(pairs) >= len(sources) * (size - 1) and len(pairs) > 2 * len(sources)
    ties = []
    for column, name in enumerate(names):
        cells = filled(body, column)
        if column in (layout.source, layout.target, layout.kind) or not any(map(_NO.fullmatch, cells)):
            continue
        graded = dense and are_numbers(cells) and 3 * sum(map(bool, map(_NO.fullmatch, cells))) > len(cells)
        if column_names.is_tie(name) and (graded or _are_flags(cells)):
            ties.append((0, column))
        elif dense and not is_aside(name) and (graded or _are_flags(cells)):
            ties.append((1, column))
    chosen = [column for doubt, column in ties if doubt == min(ties)[0]]
    if len(chosen) == 1 and (min(ties)[0] == 0 or (complete and len(names) == 3)):
        layout.weight, layout.values = chosen[0], "flags"
    elif chosen:
        ends = [layout.source, layout.target]
        choices = [
            Choice("columns", columns_text([*ends, c], names), f"the ties in {quoted(names[c])}")
            for c in chosen
        ]
        choices.append(Choice("columns", columns_text(ends, names), "a link in every row"))
        problem = (
            f"the table seems to list all pairs, and {shown_columns(names, chosen)} may say which are links."
        )
        raise source.ambiguity(layout.first_line - 1, problem, choices)
