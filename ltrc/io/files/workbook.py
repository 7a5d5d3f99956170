"""The sheets of an Excel or OpenDocument workbook, as CSV.

calamine fills a sheet's whole rectangle, so one stray cell far from the table can make it take gigabytes, or
abort. It therefore runs in a process of its own, with a cap on its memory, which can also be cancelled.
"""

import json
import os
import subprocess
import sys
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor, wait
from typing import NamedTuple

from ltrc.io.files import sheet_dump
from ltrc.io.files.unpack import UnpackError
from ltrc.model.limits import WORKBOOK_MEMORY, WORKBOOK_MEMORY_PER_BYTE

_SECONDS_BETWEEN_CHECKS = 0.05


class Sheet(NamedTuple):
    name: str
    visible: bool
    text: bytes


def read_sheets(data: bytes, unpacked_size: int, poll: Callable[[], None]) -> list[Sheet]:
    memory = WORKBOOK_MEMORY + WORKBOOK_MEMORY_PER_BYTE * max(unpacked_size, len(data))
    status, out, err = _run(data, memory, poll)
    if status == sheet_dump.UNREADABLE:
        cause = err.decode(errors="replace").strip().rpartition("\n")[2][:100]
        raise UnpackError(f"cannot read the workbook ({cause}). Save the sheet as CSV.")
    if status:
        raise UnpackError(
            f"the workbook needs more than the limit of {memory >> 20:,} MB for its size. "
            "Delete any stray cell far from the table, or save the sheet as CSV."
        )
    start, sheets = out.index(b"\n") + 1, []
    for name, visible, size in json.loads(out[:start]):
        sheets.append(Sheet(name, visible, out[start : start + size]))
        start += size
    return sheets


def _run(data: bytes, memory: int, poll: Callable[[], None]) -> tuple[int, bytes, bytes]:
    command = [sys.executable, "-P", "-S", sheet_dump.__file__, str(memory)]
    paths = os.pathsep.join(filter(None, map(str, sys.path)))
    environment = os.environ | {"PYTHONPATH": paths, "RUST_BACKTRACE": "0"}
    pipe = subprocess.PIPE
    with (
        subprocess.Popen(command, stdin=pipe, stdout=pipe, stderr=pipe, env=environment) as process,
        ThreadPoolExecutor(1) as pool,
    ):
        try:
            talk = pool.submit(process.communicate, data)
            while not wait([talk], _SECONDS_BETWEEN_CHECKS).done:
                poll()
        finally:
            process.kill()
    return process.returncode, *talk.result()
