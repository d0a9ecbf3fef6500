"""A script: read a workbook from standard input, and write its sheets as lines of JSON.

It imports nothing of Bellroute's, so that it starts at once.
"""

import datetime
import gc
import io
import json
import math
import sys
from itertools import islice
from typing import Any

MOST_EMPTY_COLUMNS = 1000
ROWS_PER_LINE = 500


def text_of(cell: object) -> str:
    """Turn a typed cell into text: a number with no ".0", an ISO date, or a time as HH:MM:SS."""
    if isinstance(cell, str):
        # JSON can hold half of a surrogate pair, which nothing downstream could write.
        return cell if cell.isascii() else cell.encode("utf-8", "replace").decode()
    if isinstance(cell, float):
        if math.isnan(cell):
            return ""
        return str(int(cell)) if cell.is_integer() else repr(float(cell))
    if isinstance(cell, datetime.timedelta):
        cell = datetime.datetime.min + datetime.timedelta(seconds=cell.total_seconds() % 86_400)
    if isinstance(cell, datetime.time):
        cell = datetime.datetime.combine(datetime.date.min, cell)
    if isinstance(cell, datetime.datetime):
        # Workbooks store a bare time as a moment in 1904 or earlier, so that is no date.
        if cell.year > 1904 and cell.time() == datetime.time():
            return cell.date().isoformat()
        return (cell + datetime.timedelta(seconds=0.5)).strftime("%H:%M:%S")
    return "" if cell is None or isinstance(cell, bytes) else str(cell)


def main(most_rows: int) -> None:
    """Print each worksheet as a line of JSON that describes it, followed by lines of its rows.

    A hidden sheet has no rows. A sheet is cut one row past `most_rows` filled rows, so that the
    caller can tell that it is over the limit.
    """
    from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

    workbook = CalamineWorkbook.from_filelike(io.BytesIO(sys.stdin.buffer.read()))
    for metadata in workbook.sheets_metadata:
        if metadata.typ != SheetTypeEnum.WorkSheet:
            continue
        if metadata.visible != SheetVisibleEnum.Visible:
            print(json.dumps({"name": metadata.name, "is_hidden": True, "top": 0}))
            continue
        sheet = workbook.get_sheet_by_name(metadata.name)
        top, left = sheet.start or (0, 0)
        print(json.dumps({"name": metadata.name, "is_hidden": False, "top": top}))
        _print_rows(sheet.to_python(), left, most_rows)


def _print_rows(rows: list[Any], first_column: int, most_rows: int) -> None:
    """Print a sheet's rows in batches, with empty cells for the columns before `first_column`.

    A blank row is printed as an empty list.
    """
    rows = [row if row.count("") < len(row) else [] for row in rows]
    filled_indexes = islice((index for index, row in enumerate(rows) if row), most_rows + 1)
    del rows[max(filled_indexes, default=0) + 1 :]
    margin = [""] * min(first_column, MOST_EMPTY_COLUMNS)
    for first in range(0, len(rows), ROWS_PER_LINE):
        batch = rows[first : first + ROWS_PER_LINE]
        print(_json_line([margin + row if row else [] for row in batch]))


def _json_line(rows: list[Any]) -> str:
    """Encode rows as one line of JSON, in which every cell is a text or a number.

    Numbers stay numbers where they can, since the JSON library writes them far faster than
    `text_of` would. Only rows that may hold a boolean have every cell turned into text.
    """
    line = json.dumps(rows, default=text_of)
    if "true" in line or "false" in line:
        return json.dumps([list(map(text_of, row)) for row in rows])
    return line


if __name__ == "__main__":
    gc.disable()
    main(int(sys.argv[1]))
