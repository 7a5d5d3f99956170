"""Fetches a named network into the cache. Only a file with the expected checksum is kept."""

import hashlib
import io
import threading
import time
from pathlib import Path
from urllib.parse import urlsplit

import pooch

from ltrc.errors import InputError
from ltrc.io.files.output import write_atomically
from ltrc.io.files.unpack import Unpacker, UnpackError
from ltrc.io.networks.catalogue import Entry
from ltrc.progress import Reporter
from ltrc.text import printable

_TIMEOUT_SECONDS = 10
_POLL_SECONDS = 0.1
_PAUSES = (0, 1, 3)  # The seconds before each round of attempts.
LARGEST_DOWNLOAD = 32 << 20  # The catalogue's largest file has 1.3 MB.


class _PassingFault(UnpackError):
    """One that another attempt may not meet."""


class _Transfer(threading.Thread):
    """Runs apart, so that a stalled server cannot delay a cancel. It is also pooch's progress bar."""

    def __init__(self, address: str) -> None:
        super().__init__(daemon=True)
        self.address = address
        self.content = io.BytesIO()
        self.total = self.received = 0
        self.abandoned = False
        self.failure: Exception | None = None

    def run(self) -> None:
        try:
            downloader = pooch.HTTPDownloader(progressbar=self, chunk_size=1 << 14, timeout=_TIMEOUT_SECONDS)
            downloader(self.address, self.content, None)
        except Exception as error:
            self.failure = error

    def update(self, _size: int) -> None:
        self.received = self.content.tell()
        if self.abandoned or self.received > LARGEST_DOWNLOAD:
            raise UnpackError("the file is too large")

    def reset(self) -> None:
        self.total = self.received

    close = reset


def download(entry: Entry, folder: Path, reporter: Reporter) -> Path:
    failures: dict[str, str] = {}
    if (content := _first_answer(entry, reporter, failures)) is not None:
        try:
            folder.mkdir(parents=True, exist_ok=True)
            write_atomically(folder / entry.file, content)
        except (OSError, InputError):
            failures = {"": f"cannot write to {folder}"}
        else:
            return folder / entry.file
    raise InputError(
        printable(
            f"cannot download {entry.name} ({'; '.join(failures.values())}). Take {entry.file} from "
            f"{entry.addresses[0]} and put it in the folder that $LTRC_DATA names, or in {folder}."
        ),
        "network",
    )


def _first_answer(entry: Entry, reporter: Reporter, failures: dict[str, str]) -> bytes | None:
    """Tries each address, then again those whose fault may pass. `failures` gets the last fault of each."""
    addresses = list(entry.addresses)
    for pause in _PAUSES:
        for _ in range(round(pause / _POLL_SECONDS) if addresses else 0):
            reporter.check()
            time.sleep(_POLL_SECONDS)
        for address in tuple(addresses):
            try:
                return _fetch(entry, address, reporter)
            except (OSError, UnpackError) as error:
                failures[address] = f"{urlsplit(address).netloc}: {_cause(error)}"
                if not isinstance(error, _PassingFault):
                    addresses.remove(address)
    return None


def _fetch(entry: Entry, address: str, reporter: Reporter) -> bytes:
    reporter.start(f"Downloading {entry.name}")
    transfer = _Transfer(address)
    transfer.start()
    try:
        while transfer.is_alive():
            transfer.join(_POLL_SECONDS)
            reporter.update(done=transfer.received, total=transfer.total or None)
    finally:
        transfer.abandoned = True
    if transfer.failure is not None:
        raise (_PassingFault if _may_pass(transfer.failure) else UnpackError)(_cause(transfer.failure))
    transfer.content.seek(0)
    content = bytearray()
    for chunk in Unpacker(transfer.content, reporter.check, entry.file).chunks():
        content += chunk
        if len(content) > LARGEST_DOWNLOAD:
            raise UnpackError("the file is too large")
    if hashlib.sha256(content).hexdigest() != entry.sha256:
        raise UnpackError("wrong checksum")
    return bytes(content)


def _cause(error: Exception) -> str:
    if isinstance(error, UnpackError):
        return str(error).partition(". ")[0]
    return f"HTTP {status}" if (status := _status(error)) else "no connection"


def _status(error: Exception) -> int:
    return getattr(getattr(error, "response", None), "status_code", 0)


def _may_pass(error: Exception) -> bool:
    """A lost connection or a busy server may, but not a missing file."""
    return not isinstance(error, UnpackError) and (_status(error) in (0, 408, 429) or _status(error) >= 500)
