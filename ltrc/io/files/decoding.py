"""Turns bytes in any encoding, with any line ends, into UTF-8 with line feeds."""

import codecs
import re
from collections.abc import Iterable, Iterator

from ltrc.errors import InputError
from ltrc.text import quoted

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32-le"),
    (codecs.BOM_UTF32_BE, "utf-32-be"),
    (codecs.BOM_UTF16_LE, "utf-16-le"),
    (codecs.BOM_UTF16_BE, "utf-16-be"),
    (codecs.BOM_UTF8, "utf-8"),
)
_DECLARED = re.compile(rb"""\s*<\?xml[^>]{0,200}?encoding\s*=\s*["']([\w.-]{1,40})["']""")
# In Windows-1252, Western text has accented letters and typographic marks, but never many in a row.
_NOT_WESTERN = re.compile(
    rb"[\x80-\xff]{4}|[\x81-\x84\x86-\x89\x8b\x8d-\x90\x98\x9b\x9d\xa2-\xa8\xb1\xb3\xb9]"
)
_FOREIGN_WORD = re.compile(r"\w{0,20}[^\x00-\x7f]\w{0,20}")


class DecodeError(Exception):
    """`lines` is how many line ends lie between the text given out so far and the fault."""

    def __init__(self, message: str, lines: int) -> None:
        super().__init__(message)
        self.lines = lines


def codec_name(encoding: object) -> str | None:
    """Python's name for a character encoding, or None if there is no such encoding."""
    try:
        name = codecs.lookup(str(encoding)).name
        "a".encode(name)
    except (LookupError, ValueError):
        return None
    return None if "escape" in name or name in ("idna", "punycode", "utf-7") else name


class Decoder:
    """A byte-order mark decides first, then valid UTF-8, then `encoding` or the file's XML declaration.

    So one `encoding` can serve several files of which only some need it.
    """

    def __init__(self, encoding: str | None, notices: list[str]) -> None:
        self._fallback = None if encoding is None else codec_name(encoding)
        if encoding is not None and self._fallback is None:
            raise InputError(f"{quoted(encoding)} is no known encoding. Try cp1252 or utf-16.", "encoding")
        self._notices = notices
        self._codec: str | None = None
        self._decoder: codecs.IncrementalDecoder = codecs.getincrementaldecoder("utf-8")()

    def decode(self, chunks: Iterable[bytes]) -> Iterator[bytes]:
        after_return = False
        for index, raw in enumerate(chunks):
            chunk = self._utf8(self._without_mark(raw) if index == 0 else raw)
            if after_return:
                chunk = chunk.removeprefix(b"\n")
            after_return = chunk.endswith(b"\r")
            if b"\r" in chunk:
                chunk = _line_feeds(chunk)
            if b"\0" in chunk:
                raise DecodeError(
                    "this is binary data, not text. Save the file as text, or name its `encoding`.",
                    chunk.count(b"\n", 0, chunk.index(b"\0")),
                )
            yield chunk
        if self._decoder.getstate()[0]:
            raise DecodeError("the file ends within a character. It is cut off, or needs `encoding`.", 0)

    def _use(self, codec: str) -> None:
        self._codec, self._decoder = codec, codecs.getincrementaldecoder(codec)()

    def _without_mark(self, first: bytes) -> bytes:
        for mark, codec in _MARKS:
            if first.startswith(mark):
                self._use(codec)
                while first.startswith(mark):
                    first = first[len(mark) :]
                return first
        if b"\0" in first[:400]:
            for codec in ("utf-32-le", "utf-32-be", "utf-16-le", "utf-16-be"):
                sample = first[:400].decode(codec, "replace")
                if "\0" not in sample and 3 * sum(map(str.isascii, sample)) > len(sample):
                    self._use(codec)
                    break
        elif self._fallback and self._fallback.startswith("iso2022"):  # Its bytes pass for ASCII.
            self._use(self._fallback)
        elif not self._fallback and (declared := _DECLARED.match(first)):
            self._fallback = codec_name(declared[1].decode())
        return first

    def _utf8(self, chunk: bytes) -> bytes:
        if self._codec in (None, "utf-8") and chunk.isascii() and not self._decoder.getstate()[0]:
            return chunk
        if self._codec is None:
            self._use(self._detect(chunk))
        try:
            return self._decoder.decode(chunk).encode()
        except UnicodeError as error:
            before = chunk[: getattr(error, "start", 0)].decode(self._codec or "utf-8", "replace")
            raise DecodeError(
                f"the text is not valid {self._codec}. Name its encoding, as in `encoding='cp1250'`, "
                "or save the file as UTF-8.",
                _line_feeds(before.encode(errors="replace")).count(b"\n"),
            ) from None

    def _detect(self, chunk: bytes) -> str:
        try:
            codecs.getincrementaldecoder("utf-8")().decode(chunk)
        except UnicodeDecodeError:
            if self._fallback:
                return self._fallback
            partly_utf8 = not chunk.decode(errors="ignore").isascii()
            if not partly_utf8 and not _NOT_WESTERN.search(chunk):
                word = _FOREIGN_WORD.search(chunk.decode("cp1252"))
                self._notices.append(
                    f"The text is not UTF-8 and was read as Windows-1252, which gives "
                    f"{quoted(word and word[0])}. If that is wrong, name its `encoding`."
                )
                return "cp1252"
        return "utf-8"


def _line_feeds(chunk: bytes) -> bytes:
    returns = chunk.count(b"\r")
    if returns == chunk.count(b"\r\n"):
        return chunk.translate(None, b"\r")
    return chunk.replace(b"\r\n", b"\n").replace(b"\r", b"\n")
