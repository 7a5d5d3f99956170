"""A sweep's folder while it is written: one writer, one plan, and a journal of the finished jobs."""

import errno
import fcntl
import json
import os
import time
import zlib
from collections import Counter
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from io import FileIO
from pathlib import Path
from typing import Any

from ltrc.errors import InputError
from ltrc.io.files.output import json_text, write_atomically
from ltrc.spec.sweep_files import GROUPS, JOURNAL, LATEX, MANIFEST, MARKDOWN, PROFILES, RESULTS
from ltrc.spec.sweep_reader import read_manifest
from ltrc.text import printable

_SYNC_SECONDS = 5
_EARLIER = ("0.1.0",)  # The releases whose rows may stand beside this one's.
_ELSEWHERE = "Give another --out, or delete the folder to start again."


class Folder:
    """`rows` holds all that is finished, by cell and profile."""

    def __init__(self, path: Path, journal: FileIO, manifest: dict[str, Any]) -> None:
        self.path, self.manifest = path, manifest
        self.rows: dict[tuple[int, int], dict[str, Any]] = {}
        self.notices: set[str] = set()
        self.without_echo: set[tuple[int, int]] = set()  # The rows that release 0.1 wrote.
        self._journal, self._synced = journal, time.monotonic()
        self._seconds: Counter[str] = Counter()

    def inherit(self, versions: Mapping[str, Any]) -> None:
        """Keep on record that an earlier release started this sweep."""
        if (first := versions.get("started_by", versions["ltrc"])) != self.manifest["versions"]["ltrc"]:
            self.manifest["versions"]["started_by"] = first
            self.notices.add(f"ltrc {printable(first)} started this sweep, and its finished rows are kept.")

    def replay(self) -> None:
        """Take in the journal. A line that was cut short or damaged only means that its job runs again."""
        self._journal.seek(0)
        lines = self._journal.readall()
        end = lines.rfind(b"\n") + 1
        if end < len(lines):
            self._journal.truncate(end)
        for line in lines[:end].splitlines():
            # Each line is the JSON array [checksum, record].
            record = line.partition(b",")[2][:-1]
            if line + b"\n" == _line(record):
                self._take(json.loads(record))

    def add(self, record: dict[str, Any]) -> None:
        line = _line(json.dumps(record, separators=(",", ":")).encode())
        try:
            while line:
                line = line[self._journal.write(line) :]
            if time.monotonic() > self._synced + _SYNC_SECONDS:
                os.fsync(self._journal.fileno())
                self._synced = time.monotonic()
        except OSError as error:
            raise OSError(
                f"{printable(self.path / JOURNAL)}: cannot write the file ({error.strerror}). "
                "Make room on the disk."
            ) from error
        self._take(record)

    def _take(self, record: dict[str, Any]) -> None:
        self.rows |= {(row["cell"], row["profile"]): row for row in record["rows"]}
        for row in record["rows"]:
            mark = self.without_echo.discard if record.get("counts_echo") else self.without_echo.add
            mark((row["cell"], row["profile"]))
        self.notices.update(record["notices"])
        self._seconds.update(record["seconds"])

    def finish(self, files: Mapping[str, str]) -> None:
        for name, text in files.items():
            write_atomically(self.path / name, text)
        ending = {
            "finished": True,
            "notices": [*self.manifest["notices"], *sorted(self.notices)],
            "seconds": {part: round(seconds, 3) for part, seconds in self._seconds.items()},
        }
        write_atomically(self.path / MANIFEST, json_text(self.manifest | ending))


def _line(record: bytes) -> bytes:
    return b"[%d,%s]\n" % (zlib.crc32(record), record)


@contextmanager
def open_folder(path: Path, manifest: dict[str, Any]) -> Iterator[Folder]:
    """Start the sweep that `manifest` describes, or take it up where it stopped."""
    try:
        path.mkdir(parents=True, exist_ok=True)
        _refuse_others_files(path)
        journal = FileIO(path / JOURNAL, "a+")
    except OSError as error:
        raise InputError(
            f"{printable(path)}: cannot write into this folder ({error.strerror}). Give another --out."
        ) from None
    with journal:
        folder = Folder(path, journal, manifest)
        if not _lock(journal, path):
            folder.notices.add("This file system has no locks, so a second writer would go unnoticed.")
        if (path / MANIFEST).exists():
            stored = read_manifest(path)
            _refuse_other_sweep(path, stored, manifest)
            folder.inherit(stored["versions"])
        else:
            write_atomically(path / MANIFEST, json_text(manifest))
        folder.replay()
        yield folder


def _refuse_others_files(path: Path) -> None:
    taken = [
        file
        for name in (RESULTS, PROFILES, GROUPS, MARKDOWN, LATEX, JOURNAL)
        if (file := path / name).exists()
    ]
    if not (path / MANIFEST).exists() and (taken := [file for file in taken if file.stat().st_size]):
        raise InputError(
            f"{printable(path)} holds a {taken[0].name} but no {MANIFEST}, so it is not this sweep's. "
            "Give another --out."
        )


def _lock(journal: FileIO, path: Path) -> bool:
    """The system drops the lock when the process ends, however it ends."""
    try:
        fcntl.flock(journal, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except OSError as error:
        if error.errno in (errno.EAGAIN, errno.EACCES):
            raise InputError(
                f"{printable(path)}: another sweep is writing to this folder. "
                "Wait for it, or give another --out."
            ) from None
        return False
    return True


def _refuse_other_sweep(path: Path, stored: dict[str, Any], ours: dict[str, Any]) -> None:
    def changed(part: str) -> list[str]:
        old, new = stored.get(part), ours[part]
        old = old if isinstance(old, dict) else {}
        return [printable(key) for key in old | new if old.get(key) != new.get(key)]

    versions = stored.get("versions")
    if not isinstance(versions, dict) or versions.get("ltrc") not in (ours["versions"]["ltrc"], *_EARLIER):
        cause = "a sweep by another version of ltrc, whose results could differ"
    elif stored.get("fingerprint") != ours["fingerprint"]:
        cause = f"a different plan (it differs in {', '.join(changed('plan')) or 'the order of its keys'})"
    elif files := changed("sha256"):
        cause = f"a sweep of other data: {files[0]} has changed since"
    elif stored.get("networks") != ours["networks"]:
        cause = "a sweep whose network this version of ltrc reads differently"
    else:
        return
    raise InputError(f"{printable(path)} holds {cause}. {_ELSEWHERE}")
