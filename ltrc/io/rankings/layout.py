"""Finds a rankings table's header, and the one reading that fits it."""

from collections.abc import Sequence
from dataclasses import dataclass

from ltrc.errors import Choice
from ltrc.io.files.cells import MOST_TITLE_ROWS, split_cells, word
from ltrc.io.files.numerals import NUMBER
from ltrc.io.files.source import Source
from ltrc.io.files.table import Table, columns_named, columns_text, filled, shown_columns
from ltrc.io.files.tidying import is_units
from ltrc.io.rankings import headers, qualtrics
from ltrc.io.rankings.notation import looks_ranked
from ltrc.io.rankings.questions import LIKELY, Question, Questions
from ltrc.model.limits import MOST_RANKING_COLUMNS

_MEANINGS = {
    "places": "cells that name candidates, best first",
    "survey": "cells that give each column's rank",
    "ranking": "a whole ranking in one cell",
    "long": "a row per ranked candidate",
}


@dataclass(frozen=True)
class Layout:
    """The `kind` and `columns` of a `Question`. The data starts in row `start` of the table's top."""

    kind: str
    columns: list[int]
    header: list[str]
    line: int
    start: int


def find_layout(table: Table, columns: str | None = None, kind: str | None = None) -> Layout:
    """`columns` and `kind` are what the user asked for."""
    source, top = table.source, table.top
    if top and max(len(cells) for _, cells in top) > MOST_RANKING_COLUMNS:
        problem = f"the table has more columns than the limit of {MOST_RANKING_COLUMNS:,}. Remove some."
        raise source.error(top[0][0], problem)
    for index in _likely_headers(table, columns):
        header, start = _header_at(table, index)
        if found := _readings(source, header, table.body(start), columns, kind):
            if index > 0:
                source.notices.append(f"Skipped the title above the header in {source.place(top[index][0])}.")
            if index < 0:
                source.notices.append("The rankings have no header, so the first row was read as a ballot.")
            line = top[max(0, index)][0]
            one = _only(source, line, header, found)
            return Layout(one.kind, one.columns, header, line, table.after_units(start) if start else 0)
    raise source.error(
        top[0][0] if top else None,
        f"found no rankings in {f'the layout {kind}' if kind else 'a known layout'}. Start with the header "
        "'voter,1,2,3', 'voter,ranking' or 'voter' and the candidates' names, or name the `ranking_columns`.",
    )


def _likely_headers(table: Table, columns: str | None) -> list[int]:
    """The rows of the table's top that may be its header, the likeliest first. -1 stands for none."""
    rows = [cells for _, cells in table.top]
    if not rows or table.source.has_header:
        return [0] * bool(rows)
    if ids := qualtrics.ids_row(rows[:MOST_TITLE_ROWS]):
        return [max(0, ids - 2)]
    asked = {word(name) for name in split_cells(columns or "", ",") if not name[:1].isdigit()}
    tops = range(min(len(rows), MOST_TITLE_ROWS))
    if asked and (naming := [index for index in tops if asked <= set(map(word, rows[index]))]):
        return naming[:1]
    marked = [i for i in tops if sum(headers.mark_in(cell) is not None for cell in rows[i]) > 3]
    known = [index for index in tops if headers.is_header(_own(rows, index)) and not _recurs(rows, index)]
    usual = sorted(map(len, rows))[len(rows) // 2]
    wide = next((index for index in tops if len(rows[index]) >= usual), 0)
    known.sort(key=lambda index: len(rows[index]) < usual)
    if not known and not marked and _is_data(rows):
        return [-1]
    others = [index for index in range(wide, min(wide + 3, len(tops))) if not _recurs(rows, index)]
    echoed = any(
        cell and not NUMBER.fullmatch(cell) and cell in row for row in rows[1:] for cell in rows[0][:50]
    )
    return list(dict.fromkeys([*marked[:1], *known[:3], *others, *[-1] * bool(columns or echoed)]))


def _own(rows: Sequence[list[str]], index: int) -> list[str]:
    """A row without the answers that fill its columns, such as 'email' or 'student', which head nothing."""
    if not headers.is_header(own := rows[index]):
        return own
    others = [row for row in rows if row != own]
    return [cell if sum(row[c : c + 1] == [cell] for row in others) < 2 else "" for c, cell in enumerate(own)]


def _recurs(rows: Sequence[list[str]], index: int) -> bool:
    """Whether most of a row's words come again below it, as a ballot's do."""
    own = {cell for cell in rows[index] if cell and not NUMBER.fullmatch(cell)}
    below = {
        cell for row in rows[index + 1 :] if row != rows[index] or not headers.is_header(row) for cell in row
    }
    return bool(own) and 2 * len(own & below) >= len(own) + (len(own) < 3)


def _is_data(rows: Sequence[list[str]]) -> bool:
    return _recurs(rows, 0) or any(">" in cell and looks_ranked([cell]) for cell in rows[0])


def _header_at(table: Table, index: int) -> tuple[list[str], int]:
    """The columns' names, which survey tools spread over several rows, and where the data starts."""
    rows = [cells for _, cells in table.top]
    if index < 0:
        return [""] * max(map(len, rows)), 0
    header, start = table.header(index), index + 1
    if ids := qualtrics.ids_row(rows[index : index + 3]):
        return qualtrics.column_names(header if ids > 1 else [], rows[index + ids - 1]), index + ids + 1
    if sum(headers.mark_in(cell) is not None for cell in header) > 3:
        return _marks_header(rows, index)
    if _continues_header(rows[start : start + 1], rows[start + 1 :]):
        return _joined(header, rows[start]), start + 1
    return header, start


def _continues_header(second: Sequence[list[str]], body: Sequence[list[str]]) -> bool:
    """Whether a row has no numbers, and distinct words above several columns of ranks."""
    if not second or is_units(second[0], body) or any(map(NUMBER.fullmatch, second[0])):
        return False
    above_ranks = {
        cell
        for column, cell in enumerate(second[0])
        if filled(second, column) and headers.rank_in(cell) is None and not headers.NO_CHOICE.fullmatch(cell)
        if len(cells := filled(body, column)) > 1 and all(headers.rank_in(c) is not None for c in cells)
    }
    return len(above_ranks) > 1


def _joined(upper: Sequence[str], lower: Sequence[str]) -> list[str]:
    """A question that stands above its first column goes with each of them."""
    width, names, question = max(len(upper), len(lower)), [], ""
    upper, lower = ([*row, *[""] * (width + 1 - len(row))] for row in (upper, lower))
    for column in range(width):
        question = upper[column] or question
        spans = (
            question
            and lower[column]
            and (not upper[column] or (lower[column + 1] and not upper[column + 1]))
        )
        own = "" if lower[column] in ("Response", "Open-Ended Response") else lower[column]
        names.append(f"{question} [{own}]" if spans else own or upper[column])
    return names


def _marks_header(rows: Sequence[list[str]], index: int) -> tuple[list[str], int]:
    """Dominion puts the contests above the candidates, and the other columns' names below them."""
    header, start = list(rows[index]), index + 1
    if header[0]:
        return header, start
    contests = rows[index - 1] if index else []
    lower = rows[start] if start < len(rows) and not {"0", "1"} & set(rows[start]) else []
    for column, cell in enumerate(header):
        contest = "".join(contests[column : column + 1])
        header[column] = f"{contest} [{cell}]" if cell and contest else cell or "".join(lower[column:][:1])
    return header, start + bool(lower)


def _readings(
    source: Source, header: list[str], body: list[list[str]], asked: str | None, kind: str | None
) -> list[Question]:
    columns = columns_named(source, asked, header, "ranking_columns") if asked else range(len(header))
    questions = Questions(header, body, columns)
    found = questions.all() if any(header) else _unheaded(body, columns)
    if asked:
        found = [one for one in found if set(one.columns) == set(columns)]
        found = [Question(one.kind, list(columns)) if one.kind == "places" else one for one in found]
    if not asked and not body:
        found = [one for one in found if one.kind == "places"]
    found = [one for one in found if kind in (None, one.kind)]
    if found or not (asked or kind):
        least = min((one.doubt for one in found), default=0)
        rival = LIKELY if any(one.kind == "ranking" and one.doubt == least for one in found) else least
        return [one for one in found if one.doubt == least or (one.kind == "ranking" and one.doubt <= rival)]
    if not asked:
        columns = [c for c in columns if _may_rank(header, body, c)]
    kinds = [kind] if kind else _kinds(questions, header, columns)
    if {"ranking": 1, "long": 2}.get(kinds[0], max(2, len(columns))) != len(columns):
        if not asked:
            return []
        need = {"ranking": "one column", "long": "the candidate's and the rank's"}.get(kinds[0], "several")
        raise source.error(
            None, f"the layout {kinds[0]} needs {need} as `ranking_columns`.", "ranking_columns"
        )
    return [Question(one, list(columns)) for one in kinds]


def _may_rank(header: Sequence[str], body: Sequence[list[str]], column: int) -> bool:
    name, cells = header[column], filled(body, column)
    names_voters = not column and len(set(cells)) == len(cells) and not name[-1:].isdigit()
    aside = headers.is_remark(name) or headers.is_count(name) or headers.voter_word(name) is not None
    return not names_voters and not aside and bool(name or not any(header))


def _kinds(questions: Questions, header: Sequence[str], columns: Sequence[int]) -> list[str]:
    if len(columns) == 1:
        return ["ranking"]
    numeric = list(map(questions.is_numeric, columns))
    if numeric == [False, True] and headers.has_word(header[columns[1]], headers.RANK_WORDS):
        return ["long"]
    if not all(numeric) or all(headers.place_in(header[column]) for column in columns):
        return ["places"]
    return ["survey"] if any(header) else ["places", "survey"]


def _unheaded(body: Sequence[list[str]], columns: Sequence[int]) -> list[Question]:
    """Without a header, bare numbers could be anything, so only names count."""
    names = {c: {cell for cell in filled(body, c) if headers.rank_in(cell) is None} for c in columns}
    ranked = [Question("ranking", [c]) for c in columns if names[c] and looks_ranked(filled(body, c))]
    folded = [cell for cells in names.values() for cell in cells]
    shared = {cell for cell in set(folded) if folded.count(cell) > 1} if len(folded) < 5000 else set()
    places = [column for column in columns if names[column] & shared]
    if ranked or len(places) < 2:
        return ranked
    later = [c for c in columns if c > places[-1] and 0 < 2 * len(names[c]) <= len(body)]
    return [] if later else [Question("places", list(range(places[0], places[-1] + 1)))]


def _only(source: Source, line: int, header: list[str], found: list[Question]) -> Question:
    if len(found) == 1:
        return found[0]
    groups = list(dict.fromkeys(tuple(one.columns) for one in found))
    if len(groups) == 1:
        choices = [Choice("ranking_layout", one.kind, _MEANINGS[one.kind]) for one in found]
        problem = f"the numbers under {shown_columns(header, groups[0])} may be candidates or ranks."
    else:
        choices = [
            Choice("ranking_columns", columns_text(columns, header), shown_columns(header, columns, 2))
            for columns in sorted(groups)
        ]
        problem = "the table holds several rankings."
    raise source.ambiguity(line, problem, choices)
