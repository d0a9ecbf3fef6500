"""Write tables as the sheets of an Excel workbook, with real numbers and times."""

import io
import math
import unicodedata
from collections.abc import Iterable, Sequence
from functools import cache
from typing import Any, NamedTuple

import xlsxwriter

from solver.model.wording import exact_clock

DAY_SECONDS = 86_400
LEAST_COLUMN_WIDTH, MOST_COLUMN_WIDTH = 9, 110
LONGEST_UNWRAPPED_HEADING = 28
LINE_POINTS = 15
TEXT_FORMAT = "@"


class Time(float):
    """Seconds after midnight, which become an Excel time."""


class Formatted(NamedTuple):
    """A number with an Excel format of its own, such as "$#,##0"."""

    number: float
    number_format: str


Cell = str | float | Formatted | None
Row = Sequence[Cell]


class Sheet(NamedTuple):
    """A table under its name in the workbook."""

    name: str
    rows: Iterable[Row]
    """The headings, and then the rows below them."""
    has_filter: bool = False
    """Whether the headings get buttons to sort and filter the rows."""
    note: str = ""
    """A paragraph to put below the table."""
    has_totals: bool = False
    """Whether the last row sums up the others, and so is set apart."""


def xlsx(sheets: Iterable[Sheet], *, title: str, twelve_hour: bool, paper: str) -> bytes:
    """Build an .xlsx file. `title` is printed atop each page, and `paper` is "letter" or "a4"."""
    buffer = io.BytesIO()
    time_format = "h:mm:ss AM/PM" if twelve_hour else "h:mm:ss"
    with xlsxwriter.Workbook(buffer, {"in_memory": True}) as book:
        book.set_properties({"title": title})
        style = cache(lambda **properties: book.add_format(properties))
        for table in sheets:
            sheet = book.add_worksheet(table.name)
            _write_table(sheet, table, style, time_format)
            _set_up_printing(sheet, title, paper)
    return buffer.getvalue()


def _write_table(sheet: Any, table: Sheet, style: Any, time_format: str) -> None:
    """Write a table, with each column sized to fit. `style` makes a format from its properties."""
    headings, *body = table.rows
    line_counts, table_width = [1] * (len(body) + 1), 0
    for column, heading in enumerate(map(str, headings)):
        cells = [row[column] for row in body]
        width = _column_width(heading, cells, table.has_filter)
        is_text = all(isinstance(cell, str | None) for cell in cells)
        look: dict[str, Any] = {"align": "left" if is_text else "right", "valign": "top"}
        heading_look = look | {"align": "left"} if table.has_filter else look
        heading_style = style(
            bold=True, bg_color="#e8f3fb", bottom=1, text_wrap=True, **heading_look
        )
        sheet.write_string(0, column, heading, heading_style)
        line_counts[0] = max(line_counts[0], _count_lines(heading, width))
        for number, cell in enumerate(cells, start=1):
            value, number_format = _value_and_format(cell, time_format)
            if table.has_totals and number == len(body):
                look = look | {"bold": True, "top": 1}
                sheet.write_blank(number, column, None, style(**look))
            if isinstance(value, str):
                # Writing it as a string keeps it from becoming a formula or a link.
                text_style = style(num_format=number_format, text_wrap=True, **look)
                sheet.write_string(number, column, value, text_style)
                line_counts[number] = max(line_counts[number], _count_lines(value, width))
            elif value is not None:
                sheet.write_number(number, column, value, style(num_format=number_format, **look))
        sheet.set_column(column, column, width)
        table_width += width
    for number, lines in enumerate(line_counts):
        if lines > 1:
            sheet.set_row(number, LINE_POINTS * lines)
    if table.note:
        row, note_style = len(body) + 2, style(italic=True, text_wrap=True, valign="top")
        sheet.merge_range(row, 0, row, len(headings) - 1, "", note_style)
        sheet.write_string(row, 0, table.note, note_style)
        sheet.set_row(row, LINE_POINTS * (_count_lines(table.note, table_width) + 1))
    sheet.freeze_panes(1, 0)
    if table.has_filter:
        sheet.autofilter(0, 0, len(body), len(headings) - 1)
    sheet.ignore_errors({"number_stored_as_text": "A:Z"})  # An id such as 007 is text on purpose.


def _value_and_format(cell: Cell, time_format: str) -> tuple[str | float | None, str]:
    """Return what Excel stores for a cell, and the format in which it shows that."""
    if isinstance(cell, Formatted):
        return cell.number, cell.number_format
    if isinstance(cell, Time):
        if not 0 <= cell < DAY_SECONDS:
            return exact_clock(cell), TEXT_FORMAT  # Excel cannot show a time outside the day.
        return round(cell) / DAY_SECONDS, time_format
    if isinstance(cell, str):
        return cell or None, TEXT_FORMAT
    return cell, "#,##0" if isinstance(cell, int) else "#,##0.00"


def _column_width(heading: str, cells: list[Cell], has_filter: bool) -> int:
    """Return the width in characters that a column needs. Longer text wraps."""
    filter_button = 3 if has_filter else 0
    widths = [min(_text_width(heading), LONGEST_UNWRAPPED_HEADING) + filter_button]
    for cell in cells:
        if isinstance(cell, str):
            widths.append(_text_width(cell))
        elif isinstance(cell, Time):
            widths.append(len("12:00:00 AM"))
        elif isinstance(cell, Formatted):
            widths.append(len(f"{cell.number:+,.2f} min"))
        elif cell is not None:
            widths.append(len(f"{cell:,.2f}"))
    return min(max(LEAST_COLUMN_WIDTH, *widths) + 2, MOST_COLUMN_WIDTH)


def _count_lines(text: str, column_width: int) -> int:
    """Estimate how many lines a text takes when it wraps in a column."""
    return math.ceil(_text_width(text) / (column_width - 2))


def _text_width(text: str) -> int:
    """Return a text's width in characters, counting each wide East Asian one as two."""
    return sum(2 if unicodedata.east_asian_width(letter) in "WF" else 1 for letter in text)


def _set_up_printing(sheet: Any, title: str, paper: str) -> None:
    """Fit a sheet to the page's width, with the title, its name and its headings on every page."""
    # In a header, "&" starts a code, and the whole may have 255 characters.
    sheet.set_header(f"&L{title[:110].replace('&', '&&')}&R&A")
    sheet.set_paper({"letter": 1, "a4": 9}[paper])
    sheet.repeat_rows(0)
    sheet.set_landscape()
    sheet.fit_to_pages(1, 0)
