"""Works out which columns of an edge list hold the ends of its links."""

import re
from collections.abc import Sequence
from itertools import combinations

from ltrc.errors import Choice
from ltrc.io.files.cells import split_cells, word
from ltrc.io.files.numerals import NUMBER
from ltrc.io.files.source import Source
from ltrc.io.files.table import (
    column_named,
    columns_text,
    filled,
    is_row_numbers,
    shown_columns,
)
from ltrc.io.networks.tables import column_names
from ltrc.io.networks.tables.column_names import WEIGHT_WORDS, is_aside, is_weight
from ltrc.io.networks.tables.edge_rows import ABSENT, RowLayout
from ltrc.text import quoted

_KINDS = {"directed", "undirected", "mutual", ""}
_TIME = re.compile(r"[3-9]\d{8}(\.\d+)?|1\d{9}(\d{3}|\.\d+)?|\d{1,4}([-/.])\d\d?\3\d{1,4}([T ].*)?")
_SPLIT_SHARE = re.compile(rf"0,(?!(?:{_TIME.pattern})$)\d+|1,0+|[01]")
_MOST_COMPARED = 12

Body = Sequence[list[str]]


def choose_columns(source: Source, text: str, layout: RowLayout, names: Sequence[str]) -> None:
    columns = [column_named(source, name, names, "columns") for name in split_cells(text, ",")]
    if len(columns) not in (2, 3) or len(set(columns)) < len(columns):
        problem = f"`columns` needs two or three different columns, as in 1,2,4, not {quoted(text)}."
        raise source.error(None, problem, "columns")
    layout.source, layout.target, layout.weight = (*columns, ABSENT)[:3]


def named_columns(source: Source, line: int, layout: RowLayout, names: Sequence[str], body: Body) -> None:
    ends = column_names.named_ends(names) or column_names.paired_ends(names)
    layout.source, layout.target = ends or _unnamed_ends(source, line, names, body)
    free = {word(names[c]): c for c in reversed(range(len(names))) if c not in (layout.source, layout.target)}
    weights = [free[name] for name in WEIGHT_WORDS if name in free]
    weights += [c for c in free.values() if is_weight(names[c]) and are_numbers(filled(body, c))]
    layout.weight = next(
        (c for c in weights if len(body) < 2 or any(row[c:] and row[c] for row in body)), ABSENT
    )
    if "type" in free:
        kinds = [cell.lower() for cells in body for cell in cells[free["type"] :][:1] if cell]
        layout.kind = free["type"] if _KINDS & set(kinds) else ABSENT


def are_numbers(cells: Sequence[str]) -> bool:
    return all(map(NUMBER.fullmatch, cells))


def _overlap(first: Sequence[str], second: Sequence[str]) -> float:
    """The share of the names in two columns that both have."""
    return len(set(first) & set(second)) / max(1, len({*first, *second}))


def _same_kind(first: Sequence[str], second: Sequence[str]) -> bool:
    """Whether two columns could both hold voters, as opposed to voters and a type or a flag."""
    few = len(set(second)) <= 2 < len(set(first)) or set(second) <= {"0", "1"}
    return are_numbers(first) == are_numbers(second) and not few


def _unnamed_ends(source: Source, line: int, names: Sequence[str], body: Body) -> tuple[int, int]:
    """The two columns that name the same people, where the header's words do not tell."""
    values = [filled(body, column) for column in range(min(len(names), _MOST_COMPARED))]
    free = _possible_ends(names, values)
    if len(free) < 2:
        return 0, 1
    shared = {pair: _overlap(values[pair[0]], values[pair[1]]) for pair in combinations(free, 2)}
    first = free[0], free[1]
    if len(set(values[0])) == len(body) and _lists_nodes(names, values, shared):
        raise source.error(
            line,
            "this is a table of nodes, or of their rankings. Give it as `nodes` or `rankings`, "
            "beside the links, or name `columns`.",
        )
    counting = is_row_numbers(values[free[0]]) and len(body) > 2
    # Numbers overlap by chance, and a column of two values is a flag.
    rivals = [
        pair
        for pair, share in shared.items()
        if share > (0.3 if are_numbers(values[pair[0]]) else 0) + shared[first] * (1 if counting else 2)
        and (min(len(set(values[column])) for column in pair) > 2 or not are_numbers(values[pair[1]]))
    ]
    if not rivals or (shared[first] and not counting):
        return first
    mixed = are_numbers(values[first[0]]) != are_numbers(values[first[1]])
    idle = (counting or len(set(values[free[0]])) == 1) and not shared[first]
    if len(rivals) == 1 and (mixed or idle):
        return rivals[0]
    choices = [
        Choice("columns", columns_text(pair, names), f"links between {shown_columns(names, pair)}")
        for pair in (*rivals, first)
    ]
    raise source.ambiguity(line, "several pairs of columns could be the links' ends.", choices)


def _possible_ends(names: Sequence[str], values: Body) -> list[int]:
    """The columns that are neither weights, times nor an index. None, if they are plainly the first two."""
    if word(names[0]) == "id" and len(names) > 2 and not column_names.is_attribute(names[1]):
        befriended = column_names.people_words(names[1]) and not _same_kind(*values[1:3])
        if befriended or is_weight(names[2]):  # As in 'id,friend_id,kind'.
            return []
    free = [c for c, cells in enumerate(values) if cells and not is_weight(names[c])]
    plain = [column for column in free if not is_aside(names[column])]
    if len(plain) == 1:
        return [column for column in free if column in plain or word(names[column]) in ("", "id")]
    return plain or free


def _lists_nodes(names: Sequence[str], values: Body, shared: dict[tuple[int, int], float]) -> bool:
    """Whether a table whose first column is distinct has attributes where links would have their ends."""
    if word(names[0]) not in (*column_names.NODE_WORDS, ""):
        return False
    first = next(iter(shared))
    attributes = [column_names.is_attribute(names[column]) for column in first if column]
    mixed = are_numbers(values[first[0]]) != are_numbers(values[first[1]])
    if (all(attributes) and shared[first] < 0.5) or (mixed and not any(shared.values())):
        return True
    categorical = len(values[0]) > 7 and min(len(set(values[column])) for column in first) < 4
    named_first = not first[0] and word(names[0]) not in ("id", "")
    return not shared[first] and (any(attributes) or categorical or (mixed and named_first))


def plain_columns(source: Source, layout: RowLayout, width: int, body: Body, weighted: bool) -> None:
    """Without a header: source, target and weight, unless an index or a time stands before them."""
    columns = [
        c
        for c in range(min(width, _MOST_COMPARED))
        if any(row[c:] and row[c] not in ("", "->") for row in body)
    ]
    if len(columns) < 2:
        return
    if len(columns) > 2 and (reason := _leading(source, layout, columns, body)):
        source.notices.append(f"Ignored column {columns.pop(0) + 1}, which {reason}; see `columns`.")
    layout.source, layout.target, *rest = columns
    if len(columns) > 5:
        problem = (
            f"there are {width} columns and no header that names the source and target. "
            "Choose them, as in `columns='1,2'`, or a `format`."
        )
        raise source.error(layout.first_line, problem, "columns")
    if not weighted:
        return
    if layout.separator == "," and width == 4 and all(_SPLIT_SHARE.fullmatch(",".join(c[2:])) for c in body):
        problem = (
            "the weights seem to have decimal commas, but commas also separate the cells. "
            "Write decimal points, or choose the columns, as in `columns='1,2,3'`."
        )
        raise source.error(layout.first_line, problem, "columns")
    times = [c for c in rest if all(_TIME.fullmatch(cells[c]) for cells in body if c < len(cells))]
    words_only = layout.source and rest and not any(map(NUMBER.fullmatch, filled(body, rest[0])))
    if rest and rest[0] not in times and not words_only:
        layout.weight = rest.pop(0)
    for column in rest:
        reason = "which holds times" if column in times else "which has no header"
        source.notices.append(f"Ignored column {column + 1}, {reason}; see `columns`.")


def _leading(source: Source, layout: RowLayout, columns: list[int], body: Body) -> str:
    """What the first column holds if it is no end of the links."""
    first, second, third = (filled(body, column) for column in columns[:3])
    if len(body) < 2 or not third or any(re.search(r"^[\d+-]*[.,]\d|^\{", cell) for cell in third):
        return ""
    counting = is_row_numbers(first) and len(body) > 2
    timed = all(map(_TIME.fullmatch, first)) and not any(map(_TIME.fullmatch, second))
    names_follow = not are_numbers(second) and not any(map(NUMBER.fullmatch, third))
    if names_follow and are_numbers(first) and _overlap(second, third) and not timed and not counting:
        return "holds numbers and not names"
    if (timed or counting) and (names_follow or not are_numbers(first)):
        return "holds times" if timed else "numbers the rows"
    if not are_numbers(first) or not are_numbers(third) or _overlap(first, second) > 0.5 + 0.4 * counting:
        return ""
    common = _overlap(second, third)
    if counting:  # A path or a tree also counts up in its first column, but reaches few voters twice.
        unsure = common >= 0.5 and (not _overlap(first, second) or len(second) > len(set(second)) * 1.2 > 4)
        if not unsure and len(set(third)) > 2 and max(map(len, third)) >= max(map(len, second)):
            source.notices.append(
                "Took column 1 for the sources. If it numbers the rows, use `columns='2,3'`."
            )
    else:
        unsure = (timed and len(set(third)) > 1) or _may_be_times(first, second, third)
    if not unsure:
        return ""
    a, b, c = (column + 1 for column in columns[:3])
    choices = [
        Choice("columns", f"{b},{c}", f"links after {'an index' if counting else 'a time'}"),
        Choice("columns", f"{a},{b},{c}", "a source, a target and a weight"),
    ]
    raise source.ambiguity(layout.first_line, "the first column may not hold the links' sources.", choices)


def _may_be_times(first: Sequence[str], second: Sequence[str], third: Sequence[str]) -> bool:
    """Whether the first of three columns rises, and the other two share their numbers but hardly with it."""
    own, common = set(first), _overlap(second, third)
    reused = len(own & {*second, *third})
    rising = len(set(map(len, first))) > 1 or list(first) == sorted(first)
    few_rows = not reused and common >= 0.5 and min(len(own), len(set(third))) > 2
    many_rows = 5 * reused < len(own) and len(own) > 3 and min(len(set(second)), len(set(third))) >= 8
    return rising and (few_rows or many_rows) and common > 0.3 + 3 * _overlap(first, second)
