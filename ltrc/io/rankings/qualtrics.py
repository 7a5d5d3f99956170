"""The header of a Qualtrics export: a row of short names, one of questions, and one of its own ids."""

import re
from collections import Counter
from collections.abc import Sequence
from itertools import zip_longest

_ID = re.compile(r"""\{["']ImportId""")
_ITEM = re.compile(r"(.+)_\d+")
_DISPLAY_ORDER = re.compile(r".+_DO(_\d+)?")
_LONGEST_SHOWN = 40  # After a longer question, messages would cut the candidate off.


def ids_row(rows: Sequence[list[str]]) -> int | None:
    """The last row of such a header."""
    return next((index for index, row in enumerate(rows) if index and _ID.match(row[0])), None)


def column_names(short: Sequence[str], questions: Sequence[str]) -> list[str]:
    """The questions. Only the short names show which columns belong together, and which hold no ranks."""
    stems = [found[1] if (found := _ITEM.fullmatch(name)) else "" for name in short]
    sizes, names = Counter(stems), []
    for name, stem, question in zip_longest(short, stems, questions, fillvalue=""):
        asked, item = question.split(" - ", 1) if " - " in question else ("", question)
        if _DISPLAY_ORDER.fullmatch(name):
            names.append("Display order")
        elif name.endswith("_TEXT") and asked:  # It would pass for one more candidate.
            names.append(name)
        elif stem and sizes[stem] > 1 and item and (not asked or len(asked) > _LONGEST_SHOWN):
            names.append(f"{stem} [{item}]")
        else:
            names.append(question or name)
    return names
