"""Shares out the names in `sheet` where several of the input files may be workbooks."""

import os
from collections.abc import Mapping

from ltrc.errors import InputError
from ltrc.io.files.opening import Fits, sheet_fits, sheet_named, sheets_of
from ltrc.io.files.source import FileName
from ltrc.io.seeds import split_labels
from ltrc.text import first_few, quoted


def assign_sheets(sheet: str | None, files: Mapping[str, tuple[FileName, Fits]]) -> dict[str, str]:
    """By option, the sheet to read. A name goes to each workbook that has it.

    Where one workbook serves several options, it goes to those for which the sheet's content fits.
    """
    if sheet is None:
        return {}
    if len(files) == 1:
        return dict.fromkeys(files, sheet)
    piped = [option for option, (path, _) in files.items() if not _can_read_twice(path)]
    books = {option: sheets_of(path, option) for option, (path, _) in files.items() if option not in piped}
    sheets = [one for book in books.values() for one in book]
    assigned: dict[str, str] = {}
    for name in [sheet] if sheet_named(sheets, str(sheet)) else split_labels(str(sheet)) or [""]:
        having = {option: one for option, book in books.items() if (one := sheet_named(book, name))}
        if len({os.path.realpath(files[option][0]) for option in having}) < len(having):
            fitting = [option for option, one in having.items() if sheet_fits(one, option, files[option][1])]
            takers = [option for option in fitting if option not in assigned] or [
                option for option in having if option not in assigned
            ][:1]
        else:
            takers = list(having) or piped[:1]
        if not takers or any(option in assigned for option in takers):
            known = first_few(list(dict.fromkeys(one.name for one in sheets)), 8)
            remedy = (
                f"Name one for each file among {known}" if known else "None is a workbook, so leave it out"
            )
            raise InputError(f"no input file is left for the `sheet` {quoted(name)}. {remedy}.", "sheet")
        assigned |= dict.fromkeys(takers, name)
    return assigned


def _can_read_twice(path: FileName) -> bool:
    name = os.path.expanduser(path)  # noqa: PTH111  (these never raise)
    return path != "-" and (os.path.isfile(name) or not os.path.exists(name))  # noqa: PTH110, PTH113
