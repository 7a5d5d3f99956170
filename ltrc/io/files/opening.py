"""The one place where input files are opened and unpacked, and where a workbook's sheet is chosen."""

import io
import os
import stat
import sys
from collections.abc import Callable, Iterator
from contextlib import ExitStack, closing, contextmanager
from itertools import chain
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple, cast

from ltrc.errors import Choice, InputError, suggestion
from ltrc.io.files.source import FileName, Source, ambiguity
from ltrc.io.files.unpack import BLOCK, Unpacker, UnpackError
from ltrc.progress import Reporter
from ltrc.text import first_few, printable, quoted

if TYPE_CHECKING:
    from ltrc.io.files.workbook import Sheet

Fits = Callable[[Source], bool]  # Whether a sheet looks like what is wanted.


class _Opened(NamedTuple):
    name: str
    member: str | None
    chunks: Iterator[bytes]
    sheets: "list[Sheet] | None"


@contextmanager
def open_source(
    path: FileName,
    option: str,
    encoding: str | None = None,
    reporter: Reporter | None = None,
    hint: str = "",
    sheet: str | None = None,
    fits: Fits = lambda _: True,
) -> Iterator[Source]:
    """Open a file, or standard input for '-'. `hint` is added to the message if there is no such file."""
    reporter = reporter or Reporter()
    with _opened(path, option, reporter, hint) as file:
        if file.sheets is not None:
            chosen = _chosen_sheet(file.name, file.sheets, option, sheet, fits)
            source = sheet_source(file.name, chosen, option, reporter)
            if len(file.sheets) > 1 and sheet is None:
                source.notices.append(f"Read the sheet {quoted(chosen.name)} for the {option}; see `sheet`.")
        elif sheet is not None:
            raise InputError(printable(f"{file.name}: this is no workbook. Leave out `sheet`."), "sheet")
        else:
            source = Source(file.name, option, file.chunks, reporter, encoding)
        if file.member:
            source.inner_name = file.member
            source.notices.append(f"Read {quoted(file.member)} from the archive.")
        yield source


def sheets_of(path: FileName, option: str) -> "list[Sheet]":
    """A workbook's sheets. Other files have none."""
    with _opened(path, option, Reporter(), "") as file:
        return file.sheets or []


def sheet_source(name: str, sheet: "Sheet", option: str, reporter: Reporter) -> Source:
    def chunks() -> Iterator[bytes]:
        for start in range(0, len(sheet.text), BLOCK):
            reporter.check()
            yield sheet.text[start : start + BLOCK]

    return Source(f"{name}, sheet {quoted(sheet.name)}", option, chunks(), reporter, separator=",")


def sheet_fits(sheet: "Sheet", option: str, fits: Fits) -> bool:
    try:
        return fits(sheet_source("", sheet, option, Reporter()))
    except InputError:
        return False


def sheet_named(sheets: "list[Sheet]", name: str) -> "Sheet | None":
    alike = [one for one in sheets if one.name.strip().casefold() == name.strip().casefold()]
    return next((one for one in alike if one.name == name), alike[0] if alike else None)


def _chosen_sheet(name: str, sheets: "list[Sheet]", option: str, asked: str | None, fits: Fits) -> "Sheet":
    if asked is not None:
        if found := sheet_named(sheets, str(asked)):
            return found
        names = [one.name for one in sheets]
        hint = suggestion(asked, names) or f" Name one of {first_few(names, 8)}."
        raise InputError(printable(f"{name}: there is no sheet {quoted(asked)}.{hint}"), "sheet")
    filled = [one for one in sheets if one.text.strip(b',"\n ')]
    filled = [one for one in filled if one.visible] or filled
    if not filled:
        raise InputError(printable(f"{name}: the workbook is empty. Check that it is the right one."), option)
    if len(filled) > 1:
        filled = [one for one in filled if sheet_fits(one, option, fits)] or filled
    if len(filled) > 1:
        choices = [Choice("sheet", one.name, _described(one)) for one in filled]
        raise ambiguity(f"{name}: several sheets could hold the {option}.", choices)
    return filled[0]


def _described(sheet: "Sheet") -> str:
    top = sheet.text[:4000].lstrip(b',"\n ').partition(b"\n")[0].decode(errors="ignore")
    return f"the one that starts {quoted(top[:30].rstrip(','))}"


@contextmanager
def _opened(path: FileName, option: str, reporter: Reporter, hint: str) -> Iterator[_Opened]:
    if not isinstance(path, str | os.PathLike):
        advice = " A data frame goes to from_frame." * hasattr(path, "columns")
        problem = f"`{option}` must be the name of a file, not a {type(path).__name__}.{advice}"
        raise InputError(problem, option)
    with ExitStack() as stack:
        if path == "-":
            if sys.stdin is None or sys.stdin.isatty():
                raise InputError("nothing is piped into standard input. Pipe a file in, or name it.", option)
            name, size, file = "standard input", None, cast(io.BufferedIOBase, sys.stdin.buffer)
        else:
            name, file = os.fspath(path), stack.enter_context(_open(path, option, hint))
            status = os.fstat(file.fileno())
            size = status.st_size if stat.S_ISREG(status.st_mode) else None
        reporter.start(f"Reading {Path(name).name}", size)
        unpacker = Unpacker(file, reporter.check)

        def reported() -> Iterator[bytes]:
            for chunk in stack.enter_context(closing(unpacker.chunks())):
                reporter.advance(unpacker.packed_bytes)
                yield chunk

        try:
            chunks, sheets = reported(), None
            chunks = chain([next(chunks, b"")], chunks)
            if unpacker.workbook_size is not None:
                from ltrc.io.files.workbook import read_sheets

                sheets = read_sheets(b"".join(chunks), unpacker.workbook_size, reporter.check)
        except UnpackError as error:
            raise InputError(printable(f"{name}: {error}"), option) from None
        yield _Opened(name, unpacker.member, chunks, sheets)


def _open(path: FileName, option: str, hint: str) -> io.BufferedReader:
    try:
        return Path(path).expanduser().open("rb")
    except FileNotFoundError:
        problem = f"there is no such file.{hint or ' Check the name.'}"
    except IsADirectoryError:
        problem = "this is a folder. Name a file in it."
    except (OSError, ValueError, RuntimeError) as error:
        cause = getattr(error, "strerror", None) or error
        problem = f"cannot open the file ({cause}). Check its name and permissions."
    raise InputError(printable(f"{os.fspath(path) or quoted('')}: {problem}"), option)
