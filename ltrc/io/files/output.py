"""Writes files whole or not at all, with users' text kept as text."""

import csv
import io
import json
import os
import secrets
import shutil
from collections.abc import Iterable, Sequence
from pathlib import Path

from ltrc.errors import InputError
from ltrc.text import printable

_FORMULA_STARTS = ("=", "+", "-", "@")


def write_atomically(path: str | os.PathLike[str], content: str | bytes) -> None:
    """Replace `path` in one step, so that a crash or a full disk leaves the old file intact."""
    data = content.encode("utf-8", "backslashreplace") if isinstance(content, str) else content
    try:
        if Path(path).is_char_device() or Path(path).is_fifo():
            Path(path).write_bytes(data)  # Renaming would replace the device itself.
        else:
            _replace(Path(path).resolve(), data)
    except OSError as error:
        raise InputError(
            f"{printable(path)}: cannot write the file ({error.strerror}). "
            "Check that its folder exists, is writable and has space."
        ) from error


def _replace(path: Path, data: bytes) -> None:
    draft = path.with_name(f".ltrc-{secrets.token_hex(6)}.tmp")
    try:
        with draft.open("xb") as file:
            file.write(data)
            file.flush()
            os.fsync(file.fileno())
        if path.exists():
            shutil.copymode(path, draft)
        draft.replace(path)
    finally:
        draft.unlink(missing_ok=True)


def csv_text(header: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    """CSV in which text that a spreadsheet would run as a formula gets a leading apostrophe."""
    buffer = io.StringIO()
    writer = csv.writer(buffer, lineterminator="\n")
    for row in (header, *rows):
        writer.writerow([_text_cell(cell) if isinstance(cell, str) else cell for cell in row])
    return buffer.getvalue()


def _text_cell(text: str) -> str:
    text = printable(text)
    return f"'{text}" if text.lstrip().startswith(_FORMULA_STARTS) else text


def json_text(document: object) -> str:
    return json.dumps(document, indent=2, allow_nan=False) + "\n"
