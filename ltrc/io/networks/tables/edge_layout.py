"""Works out from an edge list's first lines where its links start, and whether a row is a header."""

import re
from collections import Counter
from collections.abc import Sequence
from itertools import islice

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
from ltrc.io.files.table import SAMPLE_ROWS, describe_columns, is_row_numbers
from ltrc.io.files.table_rows import Row
from ltrc.io.files.tidying import is_units
from ltrc.io.networks.reading import ReadOptions
from ltrc.io.networks.tables.column_names import (
    NODE_WORDS,
    follows,
    is_aside,
    is_attribute,
    is_weight,
    named_ends,
    paired_ends,
    people_words,
)
from ltrc.io.networks.tables.edge_columns import choose_columns, named_columns, plain_columns
from ltrc.io.networks.tables.edge_rows import ABSENT, RowLayout
from ltrc.io.networks.tables.edge_weights import choose_weight
from ltrc.text import quoted

_FEWEST_TO_BE_SURE = 5
_ENTRY = re.compile(r"[01](\.0*(e\+00)?)?|0?\.[0-9]+|[0-9.]+e-[0-9]+")
_INTEGER = re.compile(r"0|[1-9][0-9]*")


def find_layout(source: Source, options: ReadOptions, weighted: bool) -> tuple[RowLayout, Row | None]:
    """The layout, and the first row if it may hold counts, not a link. The layout then starts after it.

    Without `weighted`, the file has said that it holds no weights.
    """
    separator, rows, hashtags = sample(source, options)
    if not rows:
        if source.head_is_all:
            raise source.error(None, "the file lists no links. Put a source and a target on each line.")
        return RowLayout(1, most=2, advice="Shorten the comments above the links."), None
    lines = source.head_lines()
    header, rows = _split_header(source, options, rows)
    layout = RowLayout(header[0] + 1 if header else rows[0][0], separator, hashtags=hashtags)
    if header and (named_ends(header[1]) or paired_ends(header[1])) and not _is_numbers(header[1]):
        layout.header = lines[header[0] - 1]
    if header and rows and is_units(rows[0][1], [cells for _, cells in rows[1:]]):
        source.notices.append(f"Skipped {source.place(rows[0][0])}, which describes the columns.")
        layout.first_line, rows = rows[0][0] + 1, rows[1:]
    counts = None
    if not header and _may_count(rows) and not (options.columns and len(rows[0][1]) == len(rows[1][1])):
        counts, rows, layout.first_line = rows[0], rows[1:], rows[0][0] + 1
    body = [cells for _, cells in rows]
    width = Counter(map(len, body)).most_common(1)[0][0] if body else 2
    names = header[1] if header else _commented_header(lines[: layout.first_line - 1], separator, width)
    if (
        header
        and body
        and all(len(cells) == len(names) + 1 for cells in body)
        and is_row_numbers([c[0] for c in body])
    ):
        source.notices.append("Ignored the first column, which numbers the rows.")
        names = ["", *names]  # R's write.table gives that column no header.
    if options.columns:
        choose_columns(source, options.columns, layout, names)
    else:
        _refuse_broken_matrix(source, rows, names)
        if names and not _is_numbers(names):
            named_columns(source, layout.first_line - 1, layout, names, body)
        elif names and not names[0]:  # A data frame's index, and its numbers for columns.
            layout.source, layout.target, layout.weight = 1, 2, 3 if len(names) > 3 else ABSENT
        elif weighted:
            plain_columns(source, layout, width, body, options.weighted or _has_zeros(body))
        layout.fewest, layout.most = (2, max(2, len(names))) if names else (max(2, width),) * 2
        layout.advice = _advice(separator, width, bool(names))
    choose_weight(source, options, layout, names, body)
    _describe(source, options, layout, names, width)
    return layout, counts


def _is_numbers(names: Sequence[str]) -> bool:
    """Whether a row is the header of a data frame whose columns have no names."""
    numbers = names[not names[0] :]
    return len(numbers) > 1 and list(numbers) == list(map(str, range(len(numbers))))


def _refuse_broken_matrix(source: Source, rows: Sequence[Row], names: Sequence[str]) -> None:
    """Links do not only lead from 0 or 1 to 0 or 1, nor do they start with shares."""
    ends = [cells[:2] for _, cells in rows if len(cells) > 2]
    entries = len(ends) > 2 and all(_ENTRY.fullmatch(cell) for pair in ends for cell in pair)
    if (
        entries
        and any(len(set(pair)) == 1 for pair in ends)
        and not (named_ends(names) or paired_ends(names))
    ):
        raise source.error(
            rows[0][0],
            "this looks like a matrix, but not a square one of numbers. Remove other rows and columns, "
            "or, if it lists links, name its `columns`.",
        )


def _has_zeros(body: Sequence[list[str]]) -> bool:
    return any(row[2:] in (["0"], ["0.0"]) for row in body)


def _advice(separator: str, width: int, headed: bool) -> str:
    held = "a comma, decimal or other" if separator == "," else "the separator"
    quote = f"double quotes around a cell with {held}"
    if headed:
        return f"Put {quote}, or choose columns, as in `columns='1,2'`."
    weigh = "Give every link a weight or none, put" if width < 4 else "Put"
    return f"{weigh} {quote}, choose `columns='1,2'`, or read lists of neighbours with `format='adjacency'`."


def _describe(
    source: Source, options: ReadOptions, layout: RowLayout, names: Sequence[str], width: int
) -> None:
    roles = {layout.source: "source", layout.target: "target", layout.kind: "direction"}
    roles[layout.weight] = "weight" if layout.values == "weights" else "tie"
    source.layout = "a link per row"
    describe_columns(source, names, max(len(names), width), roles)
    follower = [column for column in (layout.source, layout.target) if follows("".join(names[column:][:1]))]
    if follower and (follower[0] == layout.source) != options.reverse:
        remedy = "leave out `reverse`" if options.reverse else "use `reverse=True`"
        source.notices.append(f"As read, followers sway those whom they follow. For the opposite, {remedy}.")


def sample(source: Source, options: ReadOptions) -> tuple[str, list[Row], bool]:
    """The separator, the first rows, and whether labels start with #."""
    source.expect_table()
    lines = source.head_lines()
    if not source.head_is_all and len(lines) > 1:
        lines.pop()
    filled = ((n, line) for n, line in enumerate(lines, 1) if line.strip())
    plain = list(
        islice((row for row in filled if not row[1].lstrip().startswith(COMMENT_MARKS)), SAMPLE_ROWS)
    )
    texts = [re.sub(r"(?<=\s)\{'.*", "{}", line) for _, line in plain]
    separator = source.separator or find_separator(texts, lambda cells: _is_header(cells, options))
    if plain and declared_separator(plain[0][1]):
        del plain[0]
    elif separator == "\t" and _blanks_separate(texts):
        separator = SPACE
    rows = [(n, cells) for n, line in plain if (cells := _cells(line, separator))]
    marked = [(n, line) for n, line in enumerate(lines, 1) if "#" in line and re.match(r"\s*#\w", line)]
    tags = [n for n, _ in marked if rows and n > rows[0][0]]
    hashtags = any(re.match(r"#\w", cell) for _, cells in rows for cell in cells[1:2]) or (
        separator != SPACE and len(tags) >= len(rows) > 0
    )
    if hashtags:
        rows = sorted(rows + [(n, _cells(line, separator)) for n, line in marked[:SAMPLE_ROWS]])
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
    if any(named_ends(split_cells(line, "\t")) and "\t\t" not in line for line in lines[:MOST_TITLE_ROWS]):
        return False
    words = [line.split() for line in lines[1:] or lines]
    if all(NUMBER.fullmatch(cell) for cells in words for cell in cells):
        return True
    if "\t" not in lines[0] and not _recurs(lines[0].split(), words):
        lines = lines[1:]  # A title.
    tabbed = [split_cells(line, "\t") for line in lines]
    uneven = len(set(map(len, tabbed))) > 1 or any("" in cells[:2] for cells in tabbed)
    return uneven and len({len(_cells(line, SPACE)) for line in lines}) == 1


def _is_header(cells: Sequence[str], options: ReadOptions) -> bool:
    asked = [word(name) for name in split_cells(options.columns or "", ",") if not COUNT.fullmatch(name)]
    return bool(set(asked) <= set(map(word, cells)) if asked else named_ends(cells)) and len(cells) > 1


def _split_header(source: Source, options: ReadOptions, rows: list[Row]) -> tuple[Row | None, list[Row]]:
    """The header, if there is one, and the rows below it and below any title."""
    tops = rows[:MOST_TITLE_ROWS]
    known = [index for index, (_, cells) in enumerate(tops) if _is_header(cells, options)]
    known = known or [index for index in range(len(tops)) if _is_paired_header(rows, index)][:1]
    known = [0] if source.has_header else known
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
        headed = headed or (words[0] in NODE_WORDS and any(map(is_attribute, cells[1:])))
        below = [c for _, c in rows[start + 1 :]]
        if _is_numbers(cells) and not (cells[0] and _recurs(cells, below)):
            headed = _numbers_head(source, line, cells, below)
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


def _is_paired_header(rows: Sequence[Row], index: int) -> bool:
    """Whether a row has words such as 'Vertex 1' and 'Vertex 2', and the labels below are not like them."""
    cells, below = rows[index][1], [cells for _, cells in rows[index + 1 :]]
    if not (ends := paired_ends(cells)) or not below or any(map(NUMBER.fullmatch, cells)):
        return False
    labels = [word(cell) for _, row in rows[:index] if len(row) == len(cells) == 2 for cell in row]
    labels += [word(row[column]) for row in below for column in ends if column < len(row)]
    first, second = (word(cells[column]) for column in ends)
    if len(first) == 1:
        return not any(len(label) == 1 and label.isalpha() for label in labels)
    if first[:2] != second[:2] or first.startswith("follow"):
        return not _recurs([cells[column] for column in ends], below)
    return not any(label.startswith(re.split("[1a](?:id|name)?$", first)[0]) for label in labels)


def _numbers_head(source: Source, line: int, cells: list[str], below: Sequence[list[str]]) -> bool:
    """Whether a first row 0,1 is a data frame's header. No later row has either as a label."""
    ends = {cell for row in below for cell in row[:2]}
    if not cells[0] or (len(below) > 1 and not any(map(NUMBER.fullmatch, ends))):
        return True
    if source.head_is_all and 2 < len(below) < SAMPLE_ROWS - 1 and not ends & {"2", "3"}:
        return True
    if below and not ends & {"2"}:
        source.notices.append(f"Took line {line} for a link. If it is a header, put a # before it.")
    return False


def _may_be_words(cells: Sequence[str]) -> bool:
    """Whether a row has neither two numbered ends nor a weight to show that it is a link."""
    return not all(map(NUMBER.fullmatch, cells[:2])) and not any(map(NUMBER.fullmatch, cells[2:]))


def _recurs(cells: Sequence[str], below: Sequence[list[str]]) -> bool:
    return any(cell in row for row in below for cell in cells[:2] if cell)


def _is_title(cells: list[str], below: Sequence[list[str]]) -> bool:
    if NUMBER.fullmatch(cells[0]) or _recurs(cells[:1], below) or _is_numbers(cells):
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
    indexed = not cells[0] and any(row[0] for row in below)
    if (
        indexed
        or any(map(is_weight, words[2:]))
        or (len(words) > 2 and is_aside(words[0]) and len(words[0]) > 1)
    ):
        return True
    if all(_INTEGER.fullmatch(cell) for row in below for cell in [*filter(None, row)][:2]):
        return True
    people = [people_words(cell) for cell in cells if cell]
    labels = [word(cell) for row in below for cell in row]
    unlike = not any(one in label for one in set().union(*people) - {"id"} for label in labels)
    if unlike and any(people):
        return True
    # A word above a column of numbers may also be a link's faulty weight.
    numeric = [c for c in range(2, len(cells)) if all(row[c:] and NUMBER.fullmatch(row[c]) for row in below)]
    if any(cells[c].casefold() not in ("nan", "na", "inf") and cells[c][:1].isalpha() for c in numeric):
        return len(below) >= _FEWEST_TO_BE_SURE
    return False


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
        if len(cells) == width and named_ends(cells):
            return cells
    return []
