"""A script: read a workbook from standard input, and write its sheets as lines of JSON.

It imports nothing of Bellroute's, so that it starts at once.
"""

import datetime
import gc
import io
import json
import sys
from itertools import islice
from typing import Any

MOST_EMPTY_COLUMNS = 1000
ROWS_A_LINE = 500


def text_of(cell: object) -> str:
    """Any typed value as the text that a table holds."""
    if isinstance(cell, str):
        # JSON can hold half of a surrogate pair, which nothing downstream could write.
        return cell if cell.isascii() else cell.encode("utf-8", "replace").decode()
    if isinstance(cell, float):
        return str(int(cell)) if cell.is_integer() else repr(float(cell))
    if isinstance(cell, datetime.timedelta):
        cell = datetime.datetime.min + datetime.timedelta(seconds=cell.total_seconds() % 86_400)
    if isinstance(cell, datetime.time):
        cell = datetime.datetime.combine(datetime.date.min, cell)
    if isinstance(cell, datetime.datetime):
        if cell.year > 1904 and cell.time() == datetime.time():
            return cell.date().isoformat()
        return (cell + datetime.timedelta(seconds=0.5)).strftime("%H:%M:%S")
    return "" if cell is None or isinstance(cell, bytes) else str(cell)


def main(most_rows: int) -> None:
    from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

    workbook = CalamineWorkbook.from_filelike(io.BytesIO(sys.stdin.buffer.read()))
    for about in workbook.sheets_metadata:
        if about.typ != SheetTypeEnum.WorkSheet:
            continue
        is_hidden = about.visible != SheetVisibleEnum.Visible
        sheet = None if is_hidden else workbook.get_sheet_by_name(about.name)
        top, left = (sheet and sheet.start) or (0, 0)
        rows = (
            [row if row.count("") < len(row) else [] for row in sheet.to_python()] if sheet else []
        )
        filled = list(islice((at for at, row in enumerate(rows) if row), most_rows + 1))
        margin = [""] * min(left, MOST_EMPTY_COLUMNS)
        del rows[max(filled, default=0) + 1 :]
        print(json.dumps({"name": about.name, "is_hidden": is_hidden, "top": top}))
        for first in range(0, len(rows), ROWS_A_LINE):
            print(_line([row and margin + row for row in rows[first : first + ROWS_A_LINE]]))


def _line(rows: list[Any]) -> str:
    """Numbers stay numbers, which the JSON library writes far sooner than `text_of` would."""
    line = json.dumps(rows, default=text_of)
    if "true" in line or "false" in line:
        return json.dumps([list(map(text_of, row)) for row in rows])
    return line


if __name__ == "__main__":
    gc.disable()
    main(int(sys.argv[1]))
