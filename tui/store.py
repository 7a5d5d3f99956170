"""Keeps a session on disk as it changes, and finds the one that a dropped connection left open."""

import os
import secrets
import threading
import time
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

from ltrc.errors import InputError
from ltrc.io.files.output import write_atomically
from ltrc.text import printable
from ltrc.tui.session import Session, read_session

_MARKERS = "[0-9]*"


def state_folder() -> Path:
    return Path(os.environ.get("XDG_STATE_HOME") or os.path.expanduser("~/.local/state"), "ltrc")  # noqa: PTH111


def _stamp(path: Path) -> tuple[int, int, int] | None:
    try:
        status = path.stat()
    except OSError:
        return None
    return status.st_ino, status.st_size, status.st_mtime_ns


def _make_private(folder: Path) -> None:
    with suppress(OSError):  # Writing into the folder reports the failure.
        state_folder().mkdir(0o700, parents=True, exist_ok=True)
        folder.mkdir(exist_ok=True)


class Store:
    """Any thread may save. A marker in the state folder points at the file until the app is quit."""

    def __init__(self, session: Session, path: Path | None = None) -> None:
        self.session = session
        self.lock = threading.RLock()
        self.failure: str | None = None
        self._id = f"{time.strftime('%Y-%m-%d-%H%M%S')}-{secrets.token_hex(2)}"
        self._own = state_folder() / "sessions" / f"{self._id}.json"
        self._marker = state_folder() / "open" / self._id
        self.path = path.absolute() if path else self._own
        self._stamp = _stamp(self.path)
        self._saved = session.text()
        self._closed = False

    @classmethod
    def open(cls, path: Path) -> "Store":
        return cls(read_session(path), path)

    @property
    def is_named(self) -> bool:
        return self.path.parent != self._own.parent

    @property
    def is_untouched(self) -> bool:
        """Whether nothing else has written the file since this store last read or wrote it."""
        return _stamp(self.path) in (self._stamp, None)

    def save(self) -> str | None:
        """Write the session if it has changed. Returns a warning if it could not go to its usual file."""
        with self.lock:
            text, warning = self.session.text(), None
            if text == self._saved or self._closed:
                return None
            if self.path != self._own:
                try:
                    if not self.is_untouched:
                        raise InputError(
                            f"{printable(self.path)} was changed by another program, and is kept."
                        )
                    self._write(self.path, text)
                    return None
                except InputError as error:
                    warning = f"{error} This session now goes to {printable(self._own)}."
            try:
                _make_private(self._own.parent)
                self._write(self._own, text)
            except InputError as error:
                warning = self.failure = f"Not saved; s saves it elsewhere. {error}"
            return warning

    def save_as(self, path: Path) -> None:
        with self.lock:
            self._write(path.absolute(), self.session.text())
            if self.path != self._own:
                with suppress(OSError):
                    self._own.unlink()

    def _write(self, path: Path, text: str) -> None:
        write_atomically(path, text)
        self.path, self._stamp, self._saved, self.failure = path, _stamp(path), text, None
        self.mark_open()

    def mark_open(self) -> None:
        _make_private(self._marker.parent)
        with suppress(InputError):
            write_atomically(self._marker, os.fsencode(self.path))

    def close(self) -> Path | None:
        """Save for the last time. Returns the file, if there is one worth keeping."""
        with self.lock:
            self.save()
            self._closed = True
            with suppress(OSError):
                for marker in self._marker.parent.glob(_MARKERS):
                    if marker == self._marker or marker.read_bytes() == os.fsencode(self.path):
                        marker.unlink(missing_ok=True)
                if not self.session.runs and not self.is_named:
                    self.path.unlink()
            return self.path if _stamp(self.path) and not self.failure else None


@dataclass(frozen=True)
class Interrupted:
    """A session that was never quit."""

    session: Session
    path: Path
    marker: Path

    def forget(self) -> None:
        with suppress(OSError):
            self.marker.unlink()


def find_interrupted() -> Interrupted | None:
    """The latest one. Its app may still be alive, since a server notices a lost connection only later."""
    markers = (state_folder() / "open").glob(_MARKERS)
    for marker in sorted(markers, key=lambda marker: (_stamp(marker) or (0, 0, 0))[2], reverse=True):
        with suppress(OSError, ValueError):
            path = Path(os.fsdecode(marker.read_bytes()))
            return Interrupted(read_session(path), path, marker)
    return None
