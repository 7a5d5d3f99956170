"""Works out which columns of an edge list hold the ends, and which the weights or the ties."""

import re
from collections.abc import Sequence
from itertools import combinations

from ltrc.errors import Choice
from ltrc.io.files.cells import split_cells, word
from ltrc.io.files.numerals import NUMBER
from ltrc.io.files.source import Source
from ltrc.io.files.table import (
    SAMPLE_ROWS,
    column_name,
    column_named,
    columns_text,
    filled,
    is_row_numbers,
    shown_columns,
)
from ltrc.io.networks.reading import ReadOptions
from ltrc.io.networks.tables import column_names
from ltrc.io.networks.tables.column_names import WEIGHT_WORDS, is_aside, is_weight
from ltrc.io.networks.tables.edge_rows import ABSENT, RowLayout
from ltrc.text import first_few, quoted

_KINDS = {"directed", "undirected", "mutual", ""}
_TIME = re.compile(r"[3-9]\d{8}(\.\d+)?|1\d{9}(\d{3}|\.\d+)?|\d{1,4}([-/.])\d\d?\3\d{1,4}([T ].*)?")
_SURE_COMMA = re.compile(r"(?![1-9]\d{0,2},\d{3}$)[+-]?\d*,\d+([eE][+-]?\d+)?")
_SPLIT_SHARE = re.compile(rf"0,(?!(?:{_TIME.pattern})$)\d+|1,0+|[01]")
_NO = re.compile(r"0([.,]0*)?|false|no|f|n", re.IGNORECASE)
_YES = re.compile(r"1([.,]0*)?|true|yes|t|y", re.IGNORECASE)
_KEY = re.compile(r"'([^']+)': (?:np\.\w+\()?[\d.]")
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
    weights += [c for c in free.values() if is_weight(names[c]) and _are_numbers(filled(body, c))]
    layout.weight = next(
        (c for c in weights if len(body) < 2 or any(row[c:] and row[c] for row in body)), ABSENT
    )
    if "type" in free:
        kinds = [cell.lower() for cells in body for cell in cells[free["type"] :][:1] if cell]
        layout.kind = free["type"] if _KINDS & set(kinds) else ABSENT


def _are_numbers(cells: Sequence[str]) -> bool:
    return all(map(NUMBER.fullmatch, cells))


def _overlap(first: Sequence[str], second: Sequence[str]) -> float:
    """The share of the names in two columns that both have."""
    return len(set(first) & set(second)) / max(1, len({*first, *second}))


def _same_kind(first: Sequence[str], second: Sequence[str]) -> bool:
    """Whether two columns could both hold voters, as opposed to voters and a type or a flag."""
    few = len(set(second)) <= 2 < len(set(first)) or set(second) <= {"0", "1"}
    return _are_numbers(first) == _are_numbers(second) and not few


def _unnamed_ends(source: Source, line: int, names: Sequence[str], body: Body) -> tuple[int, int]:
    """The two columns that name the same people, where the header's words do not tell."""
    values = [filled(body, column) for column in range(min(len(names), _MOST_COMPARED))]
    keyed = word(names[0]) in (*column_names.NODE_WORDS, "") and len(set(values[0])) == len(body)
    free = [c for c, cells in enumerate(values) if cells and not is_weight(names[c])]
    id_first = word(names[0]) == "id" and len(names) > 2 and not column_names.is_attribute(names[1])
    if id_first and (
        is_weight(names[2]) or (column_names.people_words(names[1]) and not _same_kind(*values[1:3]))
    ):
        return 0, 1
    if len(plain := [c for c in free if not is_aside(names[c])]) >= 2:
        free = plain
    elif len(plain) == 1:
        free = [c for c in free if c in plain or word(names[c]) in ("", "id")]
    if len(free) < 2:
        return 0, 1
    shared = {pair: _overlap(values[pair[0]], values[pair[1]]) for pair in combinations(free, 2)}
    first = free[0], free[1]
    alike = _are_numbers(values[first[0]]) == _are_numbers(values[first[1]])
    attributes = [column_names.is_attribute(names[column]) for column in first if column]
    few = len(body) > 7 and min(len(set(values[column])) for column in first) < 4
    unrelated = not shared[first] and (
        any(attributes)
        or few
        or (not alike and not free[0] and word(names[0]) not in ("id", ""))
        or (not alike and len(free) == 2)
    )
    if keyed and (
        unrelated or (all(attributes) and shared[first] < 0.5) or not (alike or any(shared.values()))
    ):
        raise source.error(
            line,
            "this is a table of nodes, or of their rankings. Give it as `nodes` or `rankings`, "
            "beside the links, or name `columns`.",
        )
    counting = is_row_numbers(values[free[0]]) and len(body) > 2
    rivals = [
        pair
        for pair, share in shared.items()
        if share > (0.3 if _are_numbers(values[pair[0]]) else 0) + shared[first] * (1 if counting else 2)
        and (min(len(set(values[column])) for column in pair) > 2 or not _are_numbers(values[pair[1]]))
    ]
    if not rivals or (shared[first] and not counting):
        return first
    if len(rivals) == 1 and (
        not alike or ((counting or len(set(values[free[0]])) == 1) and not shared[first])
    ):
        return rivals[0]
    choices = [
        Choice("columns", columns_text(pair, names), f"links between {shown_columns(names, pair)}")
        for pair in (*rivals, first)
    ]
    raise source.ambiguity(line, "several pairs of columns could be the links' ends.", choices)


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
            f"there are {width} columns and no header. Choose the source and target, as in `columns='1,2'`"
        )
        raise source.error(layout.first_line, f"{problem}, or a `format`.", "columns")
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
    names_follow = not _are_numbers(second) and not any(map(NUMBER.fullmatch, third))
    if names_follow and _are_numbers(first) and _overlap(second, third) and not timed and not counting:
        return "holds numbers and not names"
    if (timed or counting) and (names_follow or not _are_numbers(first)):
        return "holds times" if timed else "numbers the rows"
    if not _are_numbers(first) or not _are_numbers(third) or _overlap(first, second) > 0.5 + 0.4 * counting:
        return ""
    common = _overlap(second, third)
    if counting:  # A path or a tree also counts up in its first column, but reaches few voters twice.
        unsure = common >= 0.5 and (not _overlap(first, second) or len(second) > len(set(second)) * 1.2 > 4)
        if not unsure and len(set(third)) > 2 and max(map(len, third)) >= max(map(len, second)):
            source.notices.append(
                "Took column 1 for the sources. If it numbers the rows, use `columns='2,3'`."
            )
    else:
        varied = min(len(set(second)), len(set(third))) >= 8 and len(set(first)) > 3
        varied = varied and 5 * len(set(first) & {*second, *third}) < len(set(first))
        rising = len(set(map(len, first))) > 1 or first == sorted(first)
        varied |= (
            len(set(third)) > 2
            and common >= 0.5
            and set(first).isdisjoint({*second, *third})
            and len(set(first)) > 2
        )
        unsure = (timed and len(set(third)) > 1) or (
            varied and rising and common > 0.3 + 3 * _overlap(first, second)
        )
    if not unsure:
        return ""
    a, b, c = (column + 1 for column in columns[:3])
    choices = [
        Choice("columns", f"{b},{c}", f"links after {'an index' if counting else 'a time'}"),
        Choice("columns", f"{a},{b},{c}", "a source, a target and a weight"),
    ]
    raise source.ambiguity(layout.first_line, "the first column may not hold the links' sources.", choices)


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
        not _are_numbers(cells) or (names and not is_weight(column_name(names, layout.weight)))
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
        graded = dense and _are_numbers(cells) and 3 * sum(map(bool, map(_NO.fullmatch, cells))) > len(cells)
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
