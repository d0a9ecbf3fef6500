"""A script: read a workbook from standard input, and write its visible sheets as JSON text.

It imports nothing of Bellroute's, so that it starts at once.
"""

import datetime
import io
import json
import sys
from contextlib import suppress

from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

MEMORY_BYTES = 4 * 2**30


def text(cell: object) -> str:
    if isinstance(cell, float):
        return str(int(cell)) if cell.is_integer() else repr(cell)
    if isinstance(cell, datetime.timedelta):
        cell = datetime.datetime.min + cell % datetime.timedelta(days=1)
    if isinstance(cell, datetime.time):
        cell = datetime.datetime.combine(datetime.date.min, cell)
    if isinstance(cell, datetime.datetime):
        return (cell + datetime.timedelta(seconds=0.5)).strftime("%H:%M:%S")
    return str(cell)


def main(most_rows: int) -> None:
    if sys.platform != "win32":
        import resource

        with suppress(ValueError, OSError):
            resource.setrlimit(resource.RLIMIT_AS, (MEMORY_BYTES, MEMORY_BYTES))
    workbook = CalamineWorkbook.from_filelike(io.BytesIO(sys.stdin.buffer.read()))
    sheets = []
    for about in workbook.sheets_metadata:
        if about.visible == SheetVisibleEnum.Visible and about.typ == SheetTypeEnum.WorkSheet:
            sheet = workbook.get_sheet_by_name(about.name)
            rows, filled = [], 0
            for row in sheet.to_python():
                rows.append(list(map(text, row)) if row.count("") < len(row) else [])
                filled += bool(rows[-1])
                if filled > most_rows:
                    break
            if sheet.start:
                sheets.append((about.name, sheet.start[0] + 1, rows))
    sys.stdout.write(json.dumps(sheets))


if __name__ == "__main__":
    main(int(sys.argv[1]))
