"""Looks through gzip, bzip2, xz, zip and tar to the file inside. Nothing is written to disk."""

import bz2
import gzip
import io
import lzma
import re
import zlib
from collections.abc import Callable, Generator, Iterator, Sequence
from contextlib import ExitStack
from pathlib import PurePosixPath
from typing import Any, Protocol

from ltrc.model.limits import FREELY_UNPACKED, MOST_EXPANSION, MOST_PACKING_LAYERS, MOST_UNPACKED
from ltrc.text import first_few

BLOCK = 1 << 21
_MOST_MEMBERS = 10_000
_NO_DATA = re.compile(r"(readme|licen[cs]e|copying|citation)\b.*|(\.|meta\.|ent\.).*|.*\.(html?|md|pdf|png)")
_NETWORK_NAME = re.compile(r"out\..*|.*\.(gml|graphml|gexf|net|paj|mtx|edges|edgelist)")
_COMPRESSIONS: dict[bytes, Callable[[Any], Any]] = {
    rb"\x1f\x8b": lambda stream: gzip.GzipFile(fileobj=stream),
    rb"BZh[1-9](1AY&SY|\x17rE8P)": bz2.BZ2File,
    rb"\xfd7zXZ\x00": lzma.LZMAFile,
}
_UNSUPPORTED = {
    b"\x28\xb5\x2f\xfd": "a Zstandard file. Unpack it first",
    b"7z\xbc\xaf\x27\x1c": "a 7-Zip archive. Unpack it first",
    b"Rar!\x1a": "a RAR archive. Unpack it first",
    b"PAR1\x15": "a Parquet file. Save the table as CSV, or load it and use from_frame",
    b"\x93NUMPY": "a NumPy array. Load it in Python and use Network.from_edges",
    b"%PDF-": "a PDF document. Ask for the table as CSV",
}
_OLD_WORKBOOK = b"\xd0\xcf\x11\xe0"
_WORKBOOK_PARTS = {"xl/workbook.xml", "xl/workbook.bin", "content.xml"}


class UnpackError(Exception):
    """The message is a cause and a remedy, for the caller to put the file's name to."""


class _Readable(Protocol):
    def read(self, size: int, /) -> bytes: ...


class _Rewound:
    """A stream whose first bytes were already taken, to see what it is."""

    def __init__(self, stream: _Readable, count: Callable[[int], None]) -> None:
        self._stream, self._count = stream, count
        self.head = stream.read(512)
        count(len(self.head))

    def read(self, size: int, /) -> bytes:
        data, self.head = self.head[:size], self.head[size:]
        more = self._stream.read(size - len(data)) if len(data) < size else b""
        self._count(len(more))
        return data + more


class _ShortReads:
    """From Python 3.12 on gzip reads far ahead, which would hide how much the first bytes expand."""

    def __init__(self, stream: _Readable) -> None:
        self._stream = stream

    def read(self, size: int, /) -> bytes:
        return self._stream.read(min(size, 8192))


class Unpacker:
    """`chunks()` gives the innermost file. `member` names the one to take from an archive.

    A workbook is given whole. From the first chunk on, `workbook_size` is then its unpacked size.
    """

    def __init__(self, file: io.BufferedIOBase, poll: Callable[[], None], member: str | None = None) -> None:
        self.packed_bytes = 0
        self.member = member
        self.workbook_size: int | None = None
        self._wanted = member
        self._file = file
        self._poll = poll
        self._unpacked_bytes = 0
        self._later_members: Iterator[Any] = iter(())

    def chunks(self) -> Generator[bytes, None, None]:
        with ExitStack() as stack:
            try:
                stream = self._innermost(stack)
                held: list[bytes] = []
                while chunk := stream.read(BLOCK):
                    held.append(chunk)
                    # What heads for the limit is held back, so that no time goes into parsing it.
                    if self._unpacked_bytes <= MOST_EXPANSION * self.packed_bytes:
                        yield from held
                        held.clear()
                yield from held
                for entry in self._later_members:
                    raise _several([self.member or "", entry.name])
            except EOFError:
                raise UnpackError("the packed data ends early. Copy or download the file again.") from None
            except Exception as error:
                if not _is_damage(error):
                    raise
                cause = getattr(error, "strerror", None) or error
                raise UnpackError(f"cannot read the data ({cause}). Copy or download it again.") from None

    def _innermost(self, stack: ExitStack) -> _Rewound:
        stream = _Rewound(self._file, self._count_packed)
        for layer in range(MOST_PACKING_LAYERS + 1):
            opener = next(
                (_COMPRESSIONS[mark] for mark in _COMPRESSIONS if re.match(mark, stream.head)), None
            )
            if opener:
                inner = stack.enter_context(opener(_ShortReads(stream)))
            elif stream.head.startswith((b"PK\x03\x04", b"PK\x05\x06")):
                inner = self._zip_member(stream, layer == 0 and self._file.seekable(), stack)
                if self.workbook_size is not None:
                    return _Rewound(inner, lambda _: self._poll())
            elif stream.head.startswith(_OLD_WORKBOOK):
                self.workbook_size = 0
                return stream
            elif stream.head[257:263] in (b"ustar\0", b"ustar ") and b"\0" in stream.head[:257]:
                inner = self._tar_member(stream, stack)
            else:
                for mark, advice in _UNSUPPORTED.items():
                    if stream.head.startswith(mark):
                        raise UnpackError(f"this is {advice}.")
                return stream
            stream = _Rewound(inner, self._count_unpacked)
        raise UnpackError(f"it is packed more than {MOST_PACKING_LAYERS} times over. Unpack it first.")

    def _count_packed(self, size: int) -> None:
        self.packed_bytes += size
        self._poll()

    def _count_unpacked(self, size: int) -> None:
        self._unpacked_bytes += size
        self._check_unpacked(self._unpacked_bytes)
        self._poll()

    def _check_unpacked(self, size: int) -> None:
        if size > min(MOST_UNPACKED, max(FREELY_UNPACKED, MOST_EXPANSION * self.packed_bytes)):
            remedy = "unpack it first" if self.workbook_size is None else "save the sheet as CSV"
            raise UnpackError(
                f"it unpacks to more than the limit of {MOST_EXPANSION} times its size "
                f"or {MOST_UNPACKED >> 30} GB. If you trust it, {remedy}."
            )

    def _zip_member(self, stream: _Rewound, seekable: bool, stack: ExitStack) -> _Readable:
        import zipfile

        # A zip file's directory is at its end.
        file = self._file if seekable else io.BytesIO(b"".join(iter(lambda: stream.read(BLOCK), b"")))
        self.packed_bytes = file.seek(0, io.SEEK_END) if seekable else self.packed_bytes
        try:
            archive = stack.enter_context(zipfile.ZipFile(file))
            if _WORKBOOK_PARTS & set(archive.namelist()):
                self._measure_workbook(archive)
                file.seek(0)
                return file
            if "[Content_Types].xml" in archive.namelist():
                raise UnpackError("this is a document, not a spreadsheet. Save the table as CSV.")
            names = [name for name in archive.namelist() if not name.endswith("/") and self._may_be(name)]
            names = [name for name in names if _NETWORK_NAME.fullmatch(_base(name))] or names
            if len(names) != 1:
                raise _several(names)
            self.member, self._wanted = names[0], None
            self._check_members([archive.getinfo(names[0])])
            return stack.enter_context(archive.open(names[0]))
        except (RuntimeError, ValueError) as error:
            raise UnpackError(f"cannot open the zip archive ({error}). Unpack it first.") from None

    def _check_members(self, members: Sequence[Any]) -> None:
        import zipfile

        if any(one.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED) for one in members):
            # zipfile unpacks the other methods without a bound on the size.
            raise UnpackError("this zip archive uses an unusual compression method. Unpack it first.")
        self._check_unpacked(sum(one.file_size for one in members))

    def _measure_workbook(self, archive: Any) -> None:
        self.workbook_size = sum(one.file_size for one in archive.infolist())
        self._check_members(archive.infolist())
        for member in archive.infolist():  # A part that is larger than it claims fails its checksum.
            with archive.open(member) as part:
                while part.read(BLOCK):
                    self._poll()

    def _tar_member(self, stream: Any, stack: ExitStack) -> _Readable:
        import tarfile

        archive = stack.enter_context(tarfile.TarFile.open(fileobj=stream, mode="r|"))
        entries = (entry for entry, _ in zip(archive, range(_MOST_MEMBERS), strict=False))
        members = (entry for entry in entries if entry.isfile() and self._may_be(entry.name))
        first = next(members, None)
        if first is None or (file := archive.extractfile(first)) is None:
            raise _several([])
        self.member = first.name
        if _NETWORK_NAME.fullmatch(_base(first.name)):
            members = (entry for entry in members if _NETWORK_NAME.fullmatch(_base(entry.name)))
        self._later_members = members
        return file

    def _may_be(self, name: str) -> bool:
        return _base(name) == self._wanted.lower() if self._wanted else not _NO_DATA.fullmatch(_base(name))


def _is_damage(error: Exception) -> bool:
    # The archive modules are slow to import, so their errors are told by where they come from.
    archive = type(error).__module__ in ("zipfile", "tarfile")
    return archive or isinstance(error, OSError | zlib.error | lzma.LZMAError)


def _base(name: str) -> str:
    return PurePosixPath(name).name.lower()


def _several(names: Sequence[str]) -> UnpackError:
    if not names:
        return UnpackError("the archive holds no data file. Check that it is the right one.")
    shown = first_few(names, 3)
    return UnpackError(f"the archive holds several files ({shown}). Unpack it and name one.")
