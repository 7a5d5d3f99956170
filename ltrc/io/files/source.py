"""The text of an input, whatever it came from, and what a reader has to say about it."""

import os
import unicodedata
from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import chain, islice

from ltrc.errors import Ambiguity, Choice, InputError
from ltrc.io.files import tidying
from ltrc.io.files.decoding import DecodeError, Decoder
from ltrc.io.files.unpack import UnpackError
from ltrc.kernels.edges import count_lines
from ltrc.model.limits import LONGEST_LINE
from ltrc.progress import Reporter
from ltrc.text import printable

FileName = str | os.PathLike[str]

_HEAD_BYTES = 1 << 18
_LINES_BETWEEN_CHECKS = 1 << 13
_MOST_CHOICES = 4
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
    """A text that can be read once, as `chunks`, `blocks` or `lines`. `head` shows how it starts.

    Sheets, Markdown tables and data frames come as CSV, and say so in `separator`. Readers leave what
    they made of it in `notices`, `layout` and `columns`.
    """

    def __init__(
        self,
        name: str,
        option: str,
        chunks: Iterable[bytes],
        reporter: Reporter,
        encoding: str | None = None,
        separator: str | None = None,
    ) -> None:
        self.name = self.inner_name = name
        self.option = option
        self.reporter = reporter
        self.separator = separator
        self.unit = "row" if separator else "line"
        self.first_number = 1  # What messages call the first line. A frame counts from 0, below its header.
        self.has_header = False  # True where that is known, as in a data frame.
        self.notices: list[str] = []
        self.layout = ""
        self.columns: list[tuple[str, str]] = []
        self.last_line = 1
        self.ends_in_newline = True
        self._is_table = False
        self._start(self._decoded(chunks, Decoder(encoding, self.notices)))
        if not separator and tidying.is_fenced(self._first):
            self._rewrite(tidying.unfenced, "Read only what stands in the code fence.")
        if not separator and tidying.is_markdown_table(self._first):
            self._rewrite(tidying.markdown_as_csv, "Read the Markdown table, and nothing around it.")
            self.separator, self.has_header = ",", True

    def _start(self, chunks: Iterator[bytes]) -> None:
        self._rest, self._first = chunks, b""
        while len(self._first) < _HEAD_BYTES and (chunk := next(chunks, None)) is not None:
            self._first += chunk
        self.head_is_all = len(self._first) < _HEAD_BYTES
        self.head = tidying.narrowed(self._first[:_HEAD_BYTES].decode(errors="ignore").encode()).decode()

    def _rewrite(self, change: Callable[[Iterator[bytes]], Iterator[bytes]], notice: str) -> None:
        blocks = self._blocks(self.chunks())
        lines = change(line for _, block in blocks for line in block[:-1].split(b"\n"))

        def chunks() -> Iterator[bytes]:
            try:
                while some := list(islice(lines, _LINES_BETWEEN_CHECKS)):
                    yield b"\n".join(some) + b"\n"
            except tidying.SecondTable as second:
                raise self.error(second.args[0], "a second table starts here. Keep one per file.") from None

        self.notices.append(notice)
        self._start(chunks())

    def note(self, notice: str) -> None:
        if notice not in self.notices:
            self.notices.append(notice)

    def place(self, line: int) -> str:
        number = line - 1 + self.first_number
        return f"{self.unit} {number}" if number >= 0 else "header"

    def error(self, line: int | None, message: str, option: str | None = None) -> InputError:
        place = f"{self.name}, {self.place(line)}" if line else self.name
        return InputError(printable(f"{place}: {message}"), option or self.option)

    def ambiguity(self, line: int | None, problem: str, choices: Sequence[Choice]) -> Ambiguity:
        return ambiguity(self.error(line, problem).wording, choices)

    def _decoded(self, chunks: Iterable[bytes], decoder: Decoder) -> Iterator[bytes]:
        try:
            for chunk in decoder.decode(chunks):
                if chunk:
                    self.last_line += count_lines(chunk)
                    self.ends_in_newline = chunk.endswith(b"\n")
                    yield chunk
        except UnpackError as error:
            raise self.error(self.last_line if self.last_line > 1 else None, str(error)) from None
        except DecodeError as error:
            raise self.error(self.last_line + error.lines, str(error), "encoding") from None
        self.last_line = max(1, self.last_line - self.ends_in_newline)

    def expect_table(self) -> None:
        """From now on, leave out a last row of totals."""
        self._is_table = True

    def head_lines(self) -> list[str]:
        """The lines that `head` holds or starts."""
        end = self._first.find(b"\n", _HEAD_BYTES)
        text = self._first[: end if end >= 0 else None]
        if len(text.rpartition(b"\n")[2]) > LONGEST_LINE:
            raise self._too_long(count_lines(text) + 1)
        text = tidying.narrowed(text)
        return (self._without_totals(text) if self.head_is_all else text).decode().split("\n")

    def _without_totals(self, lines: bytes) -> bytes:
        kept = tidying.without_totals(lines) if self._is_table else lines
        if kept is not lines:
            self.note("Skipped the last row, which holds totals.")
        return kept

    def chunks(self) -> Iterator[bytes]:
        """UTF-8 with line feeds, in pieces that may end anywhere but inside a character."""
        return chain([self._first], self._rest)

    def blocks(self) -> Iterator[tuple[int, bytes]]:
        """Runs of whole lines, each ending in a line feed, with the number of the first."""
        blocks = self._blocks(self.chunks())
        following = next(blocks, None)
        while following:
            (number, block), following = following, next(blocks, None)
            if (narrow := tidying.narrowed(block)) is not block and narrow != block:
                self.note("Read full-width digits as ordinary ones.")
            yield number, narrow if following else self._without_totals(narrow)

    def _blocks(self, chunks: Iterator[bytes]) -> Iterator[tuple[int, bytes]]:
        number, rest = 1, b""
        for chunk in chunks:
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


def ambiguity(problem: str, choices: Sequence[Choice]) -> Ambiguity:
    """`problem`, followed by the choices as its remedy."""
    ways = [f"`{one.option}='{one.value}'` for {one.meaning}" for one in choices[:_MOST_CHOICES]]
    more = ", and so on" * (len(choices) > _MOST_CHOICES)
    return Ambiguity(printable(f"{problem} Use {', or '.join(ways)}{more}."), choices)
