"""Where the named networks are: bundled, in $LTRC_DATA, in the user's cache, or still to be downloaded."""

import hashlib
import os
import tomllib
from bisect import bisect_left
from collections.abc import Hashable, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import accumulate
from pathlib import Path
from typing import Any

import ltrc.data

_DATA = Path(ltrc.data.__file__).parent
TOWN = _DATA / "town.txt"
TOWN_WARDS = (420, 360, 300, 260, 220, 180, 150, 110)


@dataclass(frozen=True)
class Entry:
    name: str
    file: str
    sha256: str
    addresses: list[str]
    citation: str
    drop_isolated: bool = False
    codes: Mapping[str, Any] = field(default_factory=dict)

    @property
    def archive(self) -> str:
        """The name of the publisher's archive."""
        return self.addresses[0].rpartition("/")[2]

    def spelt_out(self, attributes: Mapping[str, Sequence[object]]) -> dict[str, Sequence[object]]:
        """Attributes that put words to the file's codes. A changed copy may lack the codes."""
        return {
            name: [code["meanings"].get(str(value), value) for value in attributes[code["attribute"]]]
            for name, code in self.codes.items()
            if code["attribute"] in attributes and name not in attributes
        }

    def matches(self, path: Path) -> bool:
        try:
            with path.open("rb") as file:
                return hashlib.file_digest(file, "sha256").hexdigest() == self.sha256
        except OSError:
            return False


def entries() -> dict[str, Entry]:
    tables = tomllib.loads((_DATA / "catalogue.toml").read_text("utf-8"))
    return {name: Entry(name, **table) for name, table in tables.items()}


def cache_folder() -> Path:
    import pooch

    return Path(pooch.os_cache("ltrc"))


def local_file(name: str) -> Path | None:
    """The file of a named network, if it has one on this machine. A damaged copy in the cache is none."""
    if name == "town":
        return TOWN
    entry = entries().get(name)
    if entry is None:
        return None
    if folder := os.environ.get("LTRC_DATA"):
        for file in (entry.file, entry.archive):
            if os.path.isfile(path := Path(folder, file).expanduser()):  # noqa: PTH113  (never raises)
                return path
    cached = cache_folder() / entry.file
    return cached if entry.matches(cached) else None


def town_ward(voter: Hashable) -> int:
    """The town's voters are numbered from 1, ward after ward."""
    return 1 + bisect_left(list(accumulate(TOWN_WARDS)), int(str(voter)))
