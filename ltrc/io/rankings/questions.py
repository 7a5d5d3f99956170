"""Finds every group of columns that could hold a ranking."""

import re
from collections import Counter, defaultdict
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass

from ltrc.io.files.cells import word, words
from ltrc.io.files.table import filled
from ltrc.io.rankings import headers
from ltrc.io.rankings.headers import NO_CHOICE, OVERVOTE, rank_in
from ltrc.io.rankings.notation import looks_ranked

SURE, LIKELY, POSSIBLE = range(3)
_MOST_SEARCHED = 40
# 'C1' and 'Option 1' are candidates' names, but these stems leave open what their numbers count.
_OPEN_STEM = re.compile(r".*\[|.*\d[_.]|[XxVRr]|col(umn)?[ _]?", re.IGNORECASE)


@dataclass(frozen=True)
class Question:
    """One reading. The `kind` says what its `columns` hold.

    places: a candidate each, best first. ranking: B>A>C. survey: the rank of a candidate each.
    long: a candidate and its rank. marks: whether a candidate has a rank, for each pair of them.
    """

    kind: str
    columns: list[int]
    doubt: int = SURE


class Questions:
    """The readings of `columns`, judged by the `header` and the first rows."""

    def __init__(self, header: Sequence[str], body: Sequence[list[str]], columns: Sequence[int]) -> None:
        self._header, self._body, self._columns = header, body, columns
        self._values = {
            column: [
                c for c in filled(body, column) if not NO_CHOICE.fullmatch(c) and not OVERVOTE.fullmatch(c)
            ]
            for column in columns
        }
        self._ranks = {text: rank_in(text) for text in set().union(*self._values.values())}

    def all(self) -> list[Question]:
        found = [*self._marks()] or [*self._long(), *self._places(), *self._rankings()]
        taken = {column for one in found if one.doubt == SURE for column in one.columns}
        undecided = [*self._numbered(taken)]
        taken.update(column for one in undecided for column in one.columns)
        return [*found, *undecided, *self._surveys(taken)]

    def is_numeric(self, column: int) -> bool:
        cells = self._values[column]
        return 2 * sum(self._ranks[cell] is not None for cell in cells) >= len(cells)

    def _groups(self, split: Callable[[str], tuple[str, float] | None]) -> Iterator[tuple[str, list[int]]]:
        """Columns with one stem, numbered without a gap. A number that comes again starts a new group."""
        runs: dict[str, list[dict[float, int]]] = defaultdict(lambda: [{}])
        for column in self._columns:
            if found := split(self._header[column]):
                if found[1] in runs[found[0]][-1]:
                    runs[found[0]].append({})
                runs[found[0]][-1][found[1]] = column
        for stem, groups in runs.items():
            for group in groups:
                first = 0 if 0 in group else 1  # Data frames number their columns from 0.
                if sorted(group) == list(range(first, first + len(group))):
                    yield stem, [group[place] for place in sorted(group)]

    def _places(self) -> Iterator[Question]:
        named = any(headers.voter_word(cell) is not None for cell in self._header)
        for _, columns in self._groups(headers.place_in):
            top = self._header[columns[0]]
            if len(columns) == 1:
                if not self._values[columns[0]] or not self.is_numeric(columns[0]):
                    yield Question("places", columns, POSSIBLE)
            elif not top.isdigit() or (named and top != "0") or not all(map(self.is_numeric, columns)):
                yield Question("places", columns)

    def _numbered(self, taken: set[int]) -> Iterator[Question]:
        """Columns such as Q1_1 and Q1_2, which may be places or candidates."""
        for stem, columns in self._groups(lambda cell: headers.number_in(f" {cell}")):
            if len(columns) < 2 or taken.intersection(columns):
                continue
            distinct = self._share(columns, lambda cells: len(set(cells)) == len(cells)) > 0.5
            if not all(map(self.is_numeric, columns)):
                if distinct and set(self._values[columns[0]]) & set(self._values[columns[1]]):
                    yield Question("places", columns, LIKELY)
            elif stem == " " or _OPEN_STEM.fullmatch(stem[1:]):
                if distinct:
                    yield Question("places", columns, LIKELY)
                if all(self._in_range(column, len(columns)) == 1 for column in columns):
                    yield Question("survey", columns, LIKELY if distinct else POSSIBLE)

    def _rankings(self) -> Iterator[Question]:
        others = sum(headers.voter_word(self._header[column]) is None for column in self._columns)
        for column in self._columns:
            name, cells = self._header[column], self._values[column]
            if ">" in name or self.is_numeric(column):
                continue
            worded = word(name) in headers.RANKING_WORDS
            asks = {"rank", "ranking", "order"} & set(words(name)) and re.search("[,;]", "".join(cells))
            if looks_ranked(cells) and not headers.is_remark(name):
                yield Question("ranking", [column], SURE if worded or ">" in "".join(cells) else LIKELY)
            elif worded or asks or (word(name) in headers.FAVOURITE_WORDS and others <= 2):
                yield Question("ranking", [column], POSSIBLE)

    def _long(self) -> Iterator[Question]:
        def headed(known: Sequence[str]) -> list[int]:
            return [c for c in self._columns if self._values[c] and headers.has_word(self._header[c], known)]

        for rank in filter(self.is_numeric, headed(headers.RANK_WORDS)):
            names = [column for column in headed(headers.CANDIDATE_WORDS) if column != rank]
            names.sort(key=lambda c: (self.is_numeric(c), headers.has_word(self._header[c], ["party"])))
            if names:
                yield Question("long", [names[0], rank])

    def _marks(self) -> Iterator[Question]:
        contests = defaultdict(list)
        for column in self._columns:
            if (mark := headers.mark_in(self._header[column])) and set(self._values[column]) <= {"0", "1"}:
                contests[mark[0]].append((column, mark[1]))
        for marks in contests.values():
            if len(marks) > len({name for _, name in marks}) > 1:
                yield Question("marks", [column for column, _ in marks])

    def _surveys(self, taken: set[int]) -> Iterator[Question]:
        numeric = [
            column
            for column in self._columns
            if column not in taken and self._is_candidate(self._header[column]) and self.is_numeric(column)
        ]
        groups = defaultdict(list)
        for column in numeric:
            groups[headers.question_in(self._header[column])[0]].append(column)
        asked = [columns for question, columns in groups.items() if question and len(columns) > 1]
        asked = [columns for columns in asked if any(map(self._values.get, columns))]
        if asked and (len(groups) == 1 or not self._untied([c for c in numeric if self._values[c]]) > 0.9):
            for columns in asked:
                yield Question("survey", columns, SURE if self._untied(columns) > 0.5 else LIKELY)
            numeric = [column for column in numeric if not any(column in columns for columns in asked)]
        elif asked and sum(map(len, asked)) == sum(bool(self._values[column]) for column in numeric):
            numeric = [column for columns in asked for column in columns]
        numeric = self._with_lookalikes(self._without_voters(numeric), taken)
        while (kept := [c for c in numeric if self._in_range(c, len(numeric)) >= 0.5]) != numeric:
            if len(kept) < 2:  # No ranks at all, which reading the cells will show.
                break
            numeric = kept
        if len(numeric) > 1 and any(map(self._values.get, numeric)):
            doubt = LIKELY if kept == numeric else POSSIBLE
            yield from (Question("survey", columns, doubt) for columns in self._strict_runs(numeric))

    def _is_candidate(self, name: str) -> bool:
        reserved = headers.is_remark(name) or (headers.is_count(name) and len(name) > 1)
        return bool(name) and not reserved and headers.voter_word(name) is None

    def _without_voters(self, columns: list[int]) -> list[int]:
        """The first column may hold the voters' numbers under any header."""
        named = any(headers.voter_word(name) is not None for name in self._header)
        if named or columns[:1] != [0] or len(set(self._values[0])) < len(self._body):
            return columns
        return columns if self._share(columns, self._is_strict) > 0.9 else columns[1:]

    def _with_lookalikes(self, columns: list[int], taken: set[int]) -> list[int]:
        """A column named like a remark, such as 'Ward', is a candidate after all if its ranks fit in."""
        for extra in [c for c in self._columns if c and c not in taken and c not in columns][:_MOST_SEARCHED]:
            both = sorted([*columns, extra])
            if columns and self._values[extra] and self._share(both, self._is_strict) > 0.9:
                columns = both
        return columns

    def _strict_runs(self, columns: list[int]) -> list[list[int]]:
        """Where the columns make ties on most ballots, the runs among them that are strict on all."""
        if len(columns) > _MOST_SEARCHED or len(self._body) < 3 or self._untied(columns) > 0.5:
            return [columns]
        runs: list[list[int]] = []
        for size in range(len(columns) - 1, 1, -1):
            for start in range(len(columns) - size + 1):
                run = columns[start : start + size]
                if not any(set(run) <= set(longer) for longer in runs) and all(
                    self._is_strict(cells) for cells in self._rows(run)
                ):
                    runs += [run] * all(len(set(self._values[column])) > 1 for column in run[:: size - 1])
        return runs or [columns]

    def _rows(self, columns: Sequence[int]) -> Iterator[list[str]]:
        for row in self._body:
            if cells := [row[c] for c in columns if c < len(row) and row[c] in self._ranks]:
                yield cells

    def _share(self, columns: Sequence[int], holds: Callable[[list[str]], bool]) -> float:
        verdicts = Counter(map(holds, self._rows(columns)))
        return verdicts[True] / max(1, verdicts.total())

    def _is_strict(self, cells: list[str]) -> bool:
        return {self._ranks[cell] for cell in cells} == set(range(1, len(cells) + 1))

    def _untied(self, columns: Sequence[int]) -> float:
        return self._share(columns, lambda cells: self._is_strict([cell for cell in cells if cell != "0"]))

    def _in_range(self, column: int, size: int) -> float:
        """The share of a column's cells that are ranks up to `size`, or 0 for none."""
        ranks = [self._ranks[cell] for cell in self._values[column]]
        return sum(rank is not None and 0 <= rank <= size for rank in ranks) / len(ranks) if ranks else 1
