"""Works out from an edge list's first lines where its links start and what its columns mean."""

import re
from collections import Counter
from collections.abc import Sequence
from itertools import islice

from ltrc.errors import suggestion
from ltrc.io.files.cells import (
    COMMENT_MARKS,
    MOST_TITLE_ROWS,
    SPACE,
    declared_separator,
    find_separator,
    split_cells,
    word,
)
from ltrc.io.files.numerals import COUNT, NUMBER
from ltrc.io.files.source import Source
from ltrc.io.networks.edge_rows import ABSENT, RowLayout
from ltrc.io.networks.reading import ReadOptions
from ltrc.text import quoted

_SAMPLE_ROWS = 200
_FEWEST_TO_BE_SURE = 5
_ID = r"(node|user|vertex|voter)?(n?id|name|label)?"
_SOURCE = re.compile(rf"(source|src|from|sender|origin|start|ego|influencer){_ID}|{_ID}(source|from)")
_TARGET = re.compile(
    rf"(target|tgt|trg|dst|dest|destination|to|receiver|recipient|end|alter|influenced){_ID}|{_ID}(target|to)"
)
_PAIRS = ({"u", "v"}, {"i", "j"}, {"head", "tail"}, {"follower", "followee"}, {"follower", "followed"})
_NUMBERED = re.compile(r"([^\W\d]{2,}?|v)(?:id)?[1a](?:id)? \1(?:id)?[2b](?:id)?")
_WEIGHTS = ("weight", "weights", "edgeweight", "w", "value", "strength", "influence", "probability", "count")
_KINDS = {"directed", "undirected", "mutual", ""}
_TIME = re.compile(r"[3-9]\d{8}(\.\d+)?|1\d{9}(\d{3}|\.\d+)?|\d{1,4}([-/.])\d\d?\3\d{1,4}([T ].*)?")
_SURE_COMMA = re.compile(r"(?![1-9]\d{0,2},\d{3}$)[+-]?\d*,\d+([eE][+-]?\d+)?")
_SPLIT_SHARE = re.compile(rf"0,(?!(?:{_TIME.pattern})$)\d+|1,0+|[01]")
_INTEGER = re.compile(r"0|[1-9][0-9]*")

Row = tuple[int, list[str]]


def find_layout(source: Source, options: ReadOptions, weighted: bool) -> tuple[RowLayout, Row | None]:
    """The layout, and the first row if it may hold counts, not a link. The layout then starts after it.

    Without `weighted`, the file has said that it holds no weights.
    """
    lines = source.head_lines()
    if not source.head_is_all and len(lines) > 1:
        lines.pop()
    separator, rows, hashtags = _sample(lines, options)
    if not rows:
        if source.head_is_all:
            raise source.error(None, "the file lists no links. Put a source and a target on each line.")
        return RowLayout(1, most=2, advice="Shorten the comments above the links."), None
    header, rows = _split_header(source, options, rows)
    layout = RowLayout(header[0] + 1 if header else rows[0][0], separator, hashtags=hashtags)
    if header and _named_ends(header[1]):
        layout.header = lines[header[0] - 1]
    counts = None
    if not header and _may_count(rows) and not (options.columns and len(rows[0][1]) == len(rows[1][1])):
        counts, rows, layout.first_line = rows[0], rows[1:], rows[0][0] + 1
    body = [cells for _, cells in rows]
    width = Counter(map(len, body)).most_common(1)[0][0] if body else 2
    names = header[1] if header else _commented_header(lines[: layout.first_line - 1], separator, width)
    if options.columns:
        _choose_columns(source, options.columns, layout, names)
    else:
        _refuse_matrix(source, names, rows)
        if names:
            _named_columns(layout, names, body)
        elif weighted and options.weighted:
            _plain_columns(source, layout, width, body)
        layout.fewest, layout.most = (2, max(2, len(names))) if names else (max(2, width),) * 2
        if header and body and all(len(cells) == len(names) + 1 for cells in body):
            _skip_row_names(source, layout, rows)
        held = "a comma, decimal or other" if separator == "," else "the separator"
        layout.advice = (
            f"Put double quotes around a cell with {held}, or choose columns, as in `columns='1,2'`."
        )
    _choose_weight(source, options, layout, names, body)
    return layout, counts


def _sample(lines: Sequence[str], options: ReadOptions) -> tuple[str, list[Row], bool]:
    """The separator, the first rows, and whether labels start with #."""
    filled = list(islice(((n, line) for n, line in enumerate(lines, 1) if line.strip()), 50 * _SAMPLE_ROWS))
    plain = [(n, line) for n, line in filled if not line.lstrip().startswith(COMMENT_MARKS)][:_SAMPLE_ROWS]
    texts = [re.sub(r"(?<=\s)\{'.*", "{}", line) for _, line in plain]
    separator = find_separator(texts, lambda cells: _is_header(cells, options))
    if plain and declared_separator(plain[0][1]):
        filled.remove(plain.pop(0))
    elif separator == "\t" and _blanks_separate(texts):
        separator = SPACE
    rows = [(n, cells) for n, line in plain if (cells := _cells(line, separator))]
    tags = [(n, line) for n, line in filled if rows and n > rows[0][0] and re.match(r"\s*#\w", line)]
    hashtags = any(re.match(r"#\w", cell) for _, cells in rows for cell in cells[1:2]) or (
        separator != SPACE and len(tags) >= len(rows) > 0
    )
    if hashtags:
        tags = [(n, line) for n, line in filled if re.match(r"\s*#\w", line)][:_SAMPLE_ROWS]
        rows = sorted(rows + [(n, _cells(line, separator)) for n, line in tags])
    return separator, rows, hashtags


def _cells(line: str, separator: str) -> list[str]:
    """As the compiled parser sees them."""
    cells = split_cells(line, separator)
    for column, cell in enumerate(cells[2:], 2):
        if separator == SPACE and cell.startswith(COMMENT_MARKS) and f'"{cell}' not in line:
            return cells[:column]
        if cell.startswith("{" if separator == SPACE else "{'") and f'"{cell[:2]}' not in line:
            return [*cells[:column], separator.join(cells[column:])]
    return cells


def _blanks_separate(lines: Sequence[str]) -> bool:
    """Whether tabs only align the columns, or take turns with spaces."""
    if any(_named_ends(split_cells(line, "\t")) and "\t\t" not in line for line in lines[:MOST_TITLE_ROWS]):
        return False
    words = [line.split() for line in lines[1:] or lines]
    if all(NUMBER.fullmatch(cell) for cells in words for cell in cells):
        return True
    if "\t" not in lines[0] and not _recurs(lines[0].split(), words):
        lines = lines[1:]  # A title.
    tabbed = [split_cells(line, "\t") for line in lines]
    uneven = len(set(map(len, tabbed))) > 1 or any("" in cells[:2] for cells in tabbed)
    return uneven and len({len(_cells(line, SPACE)) for line in lines}) == 1


def _named_ends(cells: Sequence[str]) -> tuple[int, int] | None:
    words = [word(cell) for cell in cells]
    # A plain 'source' counts for more than 'source label', and than 'start', which may be a time.
    ranked = sorted(range(len(words)), key=lambda c: words[c] not in ("source", "target", "from", "to"))
    source, target = (
        next((c for c in ranked if end.fullmatch(words[c])), None) for end in (_SOURCE, _TARGET)
    )
    return None if source is None or target is None else (source, target)


def _is_header(cells: Sequence[str], options: ReadOptions) -> bool:
    asked = [word(name) for name in split_cells(options.columns or "", ",") if not COUNT.fullmatch(name)]
    return bool(set(asked) <= set(map(word, cells)) if asked else _named_ends(cells)) and len(cells) > 1


def _split_header(source: Source, options: ReadOptions, rows: list[Row]) -> tuple[Row | None, list[Row]]:
    """The header, if there is one, and the rows below it and below any title."""
    tops = rows[:MOST_TITLE_ROWS]
    known = [index for index, (_, cells) in enumerate(tops) if _is_header(cells, options)]
    # A title may speak of 'links from pupils to teachers', so prefer a row as wide as the next.
    fitting = [index for index in known if len(rows[index][1]) == len(rows[min(index + 1, len(rows) - 1)][1])]
    if known:
        start, headed = (fitting or known)[0], True
    else:
        start = 0
        while start < len(tops) - 1 and _is_title(rows[start][1], [cells for _, cells in rows[start + 1 :]]):
            start += 1
        headed = _heads(rows[start][1], [cells for _, cells in rows[start + 1 :]])
        line, cells = rows[start]
        words = [word(cell) for cell in cells]
        if (
            words[0] in ("id", "node", "nodeid")
            and words[1:2] in (["label"], ["name"])
            and not options.columns
        ):
            raise source.error(line, "this is a table of nodes. Give the one that has a Source and a Target.")
        shown = quoted(" ".join(cells))
        if headed:
            source.notices.append(f"Took {shown} in line {line} for a header, not a link.")
        elif _may_be_words(cells) and not _recurs(cells, [c for _, c in rows[start + 1 :]]):
            source.notices.append(
                f"Took {shown} in line {line} for a link. If it is a header or a title, put a # before it."
            )
    if start:
        source.notices.append(f"Skipped the title above line {rows[start][0]}.")
    return rows[start] if headed else None, rows[start + headed :]


def _may_be_words(cells: Sequence[str]) -> bool:
    """Whether a row has neither two numbered ends nor a weight to show that it is a link."""
    return not all(map(NUMBER.fullmatch, cells[:2])) and not any(map(NUMBER.fullmatch, cells[2:]))


def _recurs(cells: Sequence[str], below: Sequence[list[str]]) -> bool:
    return any(cell in row for row in below for cell in cells[:2] if cell)


def _is_title(cells: list[str], below: Sequence[list[str]]) -> bool:
    if NUMBER.fullmatch(cells[0]) or _recurs(cells[:1], below):
        return False
    if len(cells) == 1 and " " in cells[0]:
        return True
    numbered = all(_INTEGER.fullmatch(cell) for row in below[2:] or below[-1:] for cell in row[:2])
    return numbered and len(cells) != len(below[-1])


def _heads(cells: list[str], below: Sequence[list[str]]) -> bool:
    """Whether a row without the usual words is a header all the same."""
    if not below or len(cells) < 2 or any(map(NUMBER.fullmatch, cells)) or _recurs(cells, below):
        return False
    words = [word(cell) for cell in cells if cell]
    if "" in cells[:1] or set(words[2:]) & set(_WEIGHTS):
        return True
    if all(_INTEGER.fullmatch(cell) for row in below for cell in row[:2]):
        return True
    # A word above a column of numbers may also be a link's faulty weight.
    numeric = [c for c in range(2, len(cells)) if all(row[c:] and NUMBER.fullmatch(row[c]) for row in below)]
    if any(cells[c].casefold() not in ("nan", "na", "inf") and cells[c][:1].isalpha() for c in numeric):
        return len(below) >= _FEWEST_TO_BE_SURE
    if numbered := _NUMBERED.fullmatch(" ".join(words[:2])):
        return not any(word(cell).startswith(numbered[1]) for row in below for cell in row[:2])
    return set(words[:2]) in _PAIRS and not any(len(cell) == 1 for row in below for cell in row[:2])


def _may_count(rows: Sequence[Row]) -> bool:
    """Whether the first row looks like 'n', 'n m' or 'n n m'."""
    first = rows[0][1]
    if len(rows) < 2 or not all(map(COUNT.fullmatch, first)) or len(rows[1][1]) < 2:
        return False
    numbered = all(COUNT.fullmatch(cell) for _, cells in rows[1:] for cell in cells[:2])
    if len(first) == 3:
        return numbered and first[0] == first[1] and len(rows[1][1]) == 2
    named = not any(NUMBER.fullmatch(cell) for _, cells in rows[1:] for cell in cells[:2])
    return len(first) < 3 and (numbered or (named and len(first) == 2))


def _commented_header(lines: Sequence[str], separator: str, width: int) -> list[str]:
    for line in reversed(lines):
        cells = split_cells(line.lstrip("#% "), separator)
        if len(cells) == width and _named_ends(cells):
            return cells
    return []


def _refuse_matrix(source: Source, names: Sequence[str], rows: Sequence[Row]) -> None:
    body = [cells for _, cells in rows]
    top = names or (body[0] if body else [])
    below = body if names else body[1:]
    framed = len(top) > 2 and len(below) > 1 and [cells[0] for cells in below] == top[1 : len(below) + 1]
    framed = framed and len(below) == min(len(top) - 1, _SAMPLE_ROWS - 1) and not NUMBER.fullmatch(top[0])
    square = len(body) > 2 and all(len(cells) == len(body) for cells in body)
    if framed or (square and not names and all(set(cells[i]) <= set("0.") for i, cells in enumerate(body))):
        raise source.error(
            rows[0][0],
            "this looks like an adjacency matrix. List a link per line, or use Network.from_scipy. "
            "If it is an edge list, say so with `columns`.",
        )


def _choose_columns(source: Source, text: str, layout: RowLayout, names: Sequence[str]) -> None:
    columns = [_column(source, name, names, "columns") for name in split_cells(text, ",")]
    if len(columns) not in (2, 3) or len(set(columns)) < len(columns):
        problem = f"`columns` needs two or three different columns, as in 1,2,4, not {quoted(text)}."
        raise source.error(None, problem, "columns")
    layout.source, layout.target, layout.weight = (*columns, ABSENT)[:3]


def _column(source: Source, name: str, names: Sequence[str], option: str) -> int:
    for known in (names, [word(cell) for cell in names]):
        if (key := name if known is names else word(name)) and key in known:
            return known.index(key)
    if re.fullmatch(r"[1-9][0-9]{0,5}", name):
        return int(name) - 1
    hint = suggestion(name, names) or " Give a name from the header, or a number from 1."
    raise source.error(None, f"there is no column {quoted(name)}.{hint}", option)


def _named_columns(layout: RowLayout, names: Sequence[str], body: Sequence[list[str]]) -> None:
    words = [word(name) for name in names]
    indexed = len(names) > 2 and words[0] in ("", "id", "index", "edge", "edgeid", "unnamed0")
    indexed = indexed and words[2] not in _WEIGHTS
    layout.source, layout.target = _named_ends(names) or ((1, 2) if indexed else (0, 1))
    free = {words[c]: c for c in reversed(range(len(words))) if c not in (layout.source, layout.target)}
    layout.weight = next((free[name] for name in _WEIGHTS if name in free), ABSENT)
    if "type" in free:
        kinds = [cell.lower() for cells in body for cell in cells[free["type"] :][:1] if cell]
        layout.kind = free["type"] if _KINDS & set(kinds) else ABSENT


def _plain_columns(source: Source, layout: RowLayout, width: int, body: Sequence[list[str]]) -> None:
    if width > 5:
        problem = (
            f"there are {width} columns and no header. Choose the source and target, as in `columns='1,2'`."
        )
        raise source.error(layout.first_line, problem, "columns")
    if layout.separator == "," and width == 4 and all(_SPLIT_SHARE.fullmatch(",".join(c[2:])) for c in body):
        problem = (
            "the weights seem to have decimal commas, but commas also separate the cells. "
            "Write decimal points, or choose the columns, as in `columns='1,2,3'`."
        )
        raise source.error(layout.first_line, problem, "columns")
    times = [c for c in range(2, width) if all(_TIME.fullmatch(cells[c]) for cells in body if c < len(cells))]
    if width > 2 and 2 not in times:
        layout.weight = 2
    for column in range(2 + (layout.weight == 2), width):
        reason = "which holds times" if column in times else "which has no header"
        source.notices.append(f"Ignored column {column + 1}, {reason}; see `columns`.")


def _skip_row_names(source: Source, layout: RowLayout, rows: Sequence[Row]) -> None:
    """R's write.table numbers the rows, and gives that column no header."""
    if [cells[0] for _, cells in rows] == [str(number + 1) for number in range(len(rows))]:
        source.notices.append("Ignored the first column, which numbers the rows.")
        for role in ("source", "target", "weight", "kind", "most"):
            setattr(layout, role, getattr(layout, role) + (getattr(layout, role) != ABSENT))


def _choose_weight(
    source: Source, options: ReadOptions, layout: RowLayout, names: Sequence[str], body: Sequence[list[str]]
) -> None:
    asked = options.weight_attribute
    if body and body[0][2:] and body[0][-1].startswith(("{'", "{}")) and len(body[0]) == 3 and not names:
        layout.key = asked or "weight"
    elif asked:
        layout.weight = _column(source, asked, names, "weight_attribute")
        if layout.weight in (layout.source, layout.target, layout.kind):
            problem = f"the column {quoted(asked)} is in use already. Name another for the weights."
            raise source.error(None, problem, "weight_attribute")
    if not options.weighted:
        layout.weight = ABSENT
        return
    if names and not options.columns and layout.most == len(names):
        used = layout.source, layout.target, layout.weight, layout.kind
        if ignored := [name for column, name in enumerate(names) if name and column not in used]:
            source.notices.append(
                f"Ignored the columns {', '.join(map(quoted, ignored[:8]))}; see `columns`."
            )
        if layout.weight != ABSENT and not asked and word(names[layout.weight]) != "weight":
            source.notices.append(f"Took the column {quoted(names[layout.weight])} as the weights.")
    if layout.weight != ABSENT:
        commas = any(_SURE_COMMA.fullmatch("".join(cells[layout.weight :][:1])) for cells in body)
        layout.thousands = "." if commas else ","
