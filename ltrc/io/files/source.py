"""The one place where input files are opened, unpacked and decoded."""

import io
import os
import stat
import sys
import unicodedata
from collections.abc import Generator, Iterator
from contextlib import ExitStack, closing, contextmanager
from itertools import chain
from pathlib import Path
from typing import cast

from ltrc.errors import InputError
from ltrc.io.files.decoding import DecodeError, Decoder
from ltrc.io.files.unpack import Unpacker, UnpackError
from ltrc.kernels.edges import count_lines
from ltrc.model.limits import LONGEST_LINE
from ltrc.progress import Reporter
from ltrc.text import printable, quoted

FileName = str | os.PathLike[str]

_HEAD_BYTES = 1 << 18
_LINES_BETWEEN_CHECKS = 1 << 13
_INVISIBLE = "\ufeff\u200b\x1a"  # A stray byte-order mark, a zero-width space, and DOS's end of file.


def clean(text: str) -> str:
    """A label or cell without the differences that nobody can see."""
    text = text.strip().strip(_INVISIBLE).strip()
    return text if text.isascii() else unicodedata.normalize("NFC", text).replace("\u00a0", " ")


def cleaned(texts: list[str]) -> list[str]:
    """`clean` for many texts at once."""
    joined = "".join(texts)
    return list(map(str.strip if joined.isascii() and "\x1a" not in joined else clean, texts))


class Source:
    """A text file that can be read once, as `chunks`, `blocks` or `lines`. `head` shows how it starts."""

    def __init__(
        self, name: str, option: str, unpacker: Unpacker, encoding: str | None, reporter: Reporter
    ) -> None:
        self.name = name
        self.option = option
        self.reporter = reporter
        self.notices: list[str] = []
        self.last_line = 1
        self.ends_in_newline = True
        self._rest = self._decoded(unpacker, Decoder(encoding, self.notices))
        self._first = b""
        try:
            while len(self._first) < _HEAD_BYTES:
                self._first += next(self._rest)
        except StopIteration:
            pass
        self.head_is_all = len(self._first) < _HEAD_BYTES
        self.head = self._first[:_HEAD_BYTES].decode(errors="ignore")
        self.inner_name = unpacker.member or name
        if unpacker.member:
            self.notices.append(f"Read {quoted(unpacker.member)} from the archive.")

    def error(self, line: int | None, message: str, option: str | None = None) -> InputError:
        place = self.name if line is None else f"{self.name}, line {line}"
        return InputError(printable(f"{place}: {message}"), option or self.option)

    def _decoded(self, unpacker: Unpacker, decoder: Decoder) -> Generator[bytes, None, None]:
        try:
            for chunk in decoder.decode(unpacker.chunks()):
                self.reporter.advance(unpacker.packed_bytes)
                if chunk:
                    self.last_line += count_lines(chunk)
                    self.ends_in_newline = chunk.endswith(b"\n")
                    yield chunk
        except UnpackError as error:
            raise self.error(self.last_line if self.last_line > 1 else None, str(error)) from None
        except DecodeError as error:
            raise self.error(self.last_line + error.lines, str(error), "encoding") from None
        self.last_line = max(1, self.last_line - self.ends_in_newline)

    def head_lines(self) -> list[str]:
        """The lines that `head` holds or starts."""
        end = self._first.find(b"\n", _HEAD_BYTES)
        text = self._first[: end if end >= 0 else None]
        if len(text.rpartition(b"\n")[2]) > LONGEST_LINE:
            raise self._too_long(count_lines(text) + 1)
        return text.decode().split("\n")

    def chunks(self) -> Iterator[bytes]:
        """UTF-8 with line feeds, in pieces that may end anywhere but inside a character."""
        return chain([self._first], self._rest)

    def blocks(self) -> Iterator[tuple[int, bytes]]:
        """Runs of whole lines, each ending in a line feed, with the number of the first."""
        number, rest = 1, b""
        for chunk in self.chunks():
            end = chunk.rfind(b"\n") + 1
            block, rest = (
                (b"".join([rest, memoryview(chunk)[:end]]), chunk[end:]) if end else (b"", rest + chunk)
            )
            start = 0
            while len(block) - start > LONGEST_LINE:
                if (found := block.rfind(b"\n", start, start + LONGEST_LINE + 1)) < 0:
                    raise self._too_long(number + block.count(b"\n", 0, start))
                start = found + 1
            if block:
                yield number, block
                number += count_lines(block)
            if len(rest) > LONGEST_LINE:
                raise self._too_long(number)
        if rest:
            yield number, rest + b"\n"

    def lines(self) -> Iterator[tuple[int, str]]:
        for first, block in self.blocks():
            for number, line in enumerate(block[:-1].decode().split("\n"), first):
                if not number % _LINES_BETWEEN_CHECKS:
                    self.reporter.check()
                yield number, line

    def _too_long(self, line: int) -> InputError:
        return self.error(
            line,
            f"the line is longer than the limit of {LONGEST_LINE:,} bytes. Check that it is the right file.",
        )

    def close(self) -> None:
        self._rest.close()


@contextmanager
def open_source(
    path: FileName, option: str, encoding: str | None = None, reporter: Reporter | None = None, hint: str = ""
) -> Iterator[Source]:
    """Open a file, or standard input for '-'. `hint` is added to the message if there is no such file."""
    if not isinstance(path, str | os.PathLike):
        raise InputError(f"`{option}` must be the name of a file, not a {type(path).__name__}.", option)
    reporter = reporter or Reporter()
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
        yield stack.enter_context(closing(Source(name, option, unpacker, encoding, reporter)))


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
