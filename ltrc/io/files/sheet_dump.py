"""A program that turns the workbook on standard input into CSV. workbook.py says why it runs apart.

It prints a line of JSON with each sheet's name, visibility and size in bytes, and then the sheets.
"""

import csv
import io
import json
import sys
from contextlib import suppress

OUT_OF_MEMORY, UNREADABLE = 3, 4
_EXACT = 1e15  # Spreadsheets keep 15 digits.


def _text(cell: object) -> object:
    if isinstance(cell, str):
        return cell if cell.isprintable() else " ".join(cell.replace("\0", "").split())
    if isinstance(cell, float) and cell.is_integer():
        return int(cell) if abs(cell) < _EXACT else f"{cell:.14E}"
    return cell


def _dump(data: bytes) -> None:
    from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

    book = CalamineWorkbook.from_filelike(io.BytesIO(data))
    listed, texts = [], []
    for about in book.sheets_metadata:
        if about.typ == SheetTypeEnum.WorkSheet:
            sheet, out = book.get_sheet_by_name(about.name), io.StringIO()
            # With the empty rows and columns at the start, numbers in messages are those on the screen.
            rows = sheet.to_python(skip_empty_area=False)
            csv.writer(out, lineterminator="\n").writerows(map(_text, row) for row in rows)
            texts.append(out.getvalue().encode(errors="replace"))
            listed.append((about.name, about.visible == SheetVisibleEnum.Visible, len(texts[-1])))
    sys.stdout.buffer.writelines([json.dumps(listed).encode(), b"\n", *texts])


def main(memory: int) -> int:
    with suppress(ImportError, ValueError, OSError):
        import resource

        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
        resource.setrlimit(resource.RLIMIT_AS, (memory, memory))
    try:
        _dump(sys.stdin.buffer.read())
    except MemoryError:
        return OUT_OF_MEMORY
    except BaseException as error:  # A panic in Rust is no Exception.
        print(error, file=sys.stderr)
        return OUT_OF_MEMORY if "limit exceeded" in str(error) else UNREADABLE
    return 0


if __name__ == "__main__":
    sys.exit(main(int(sys.argv[1])))
