"""Tell the rows of today's routes from the headings and footers that a printout puts among them."""

import re
from collections.abc import Iterator
from typing import Literal

from solver.io.reading.fields import PLACE_FIELDS
from solver.io.reading.report import ReadingReport, rows_text
from solver.io.reading.sheets import Sheet
from solver.io.reading.suggest.routes import lists_students
from solver.io.run_headings import RunHeadings, labeled_values, title_form

RUN_FIELDS = "bus", "run", "route"
STOP_FIELDS = "stop", "stop_name", "am_stop", "am_stop_name", "pm_stop", "pm_stop_name"
VISIT_FIELDS = "stop", "stop_name", "time", *PLACE_FIELDS
STUDENT_FIELDS = "student_id", "student_name"
TOTAL = re.compile(r"(?i)(grand |run |route |sub)?totals?\b|end of\b")
DRIVER = re.compile(r"(?i)driver\b")
PAGE_MARK = re.compile(r"(?i)page:? \d+( ?(of|/) ?\d+)?$|printed\b")

Texts = dict[str, str]
"""A row's text for each field."""


def rows_under_headings(
    sheet: Sheet, report: ReadingReport
) -> Iterator[tuple[int, Texts, RunHeadings]]:
    """Yield the number of each row of data, its text for each field, and the headings above it."""
    headings = RunHeadings()
    if sheet.table.file != sheet.name:  # A worksheet's name may be its only heading.
        headings.add(sheet.table.title)
    titles = [_line(cells) for number, cells in sheet.table.rows if number < sheet.heading_row]
    for title in titles:
        headings.add(title)
    page_titles = {title_form(title) for title in titles if not labeled_values(title)} - {""}
    is_of_students = lists_students(sheet)
    name_columns = sheet.columns_of("student_name")
    has_stops_in_order = is_of_students and sheet.has("time", "sequence")
    prints_stops_once = has_stops_in_order and _prints_stops_once(sheet)
    above: Texts = {}
    footers = []
    for (number, cells), (_, texts) in zip(sheet.rows(), sheet.texts(), strict=True):
        texts["student_name"] = " ".join(cells[each.index] for each in name_columns).strip()
        kind = _kind_of_row(sheet, cells, texts, page_titles)
        if kind == "page":
            headings.note_page_break()
        if kind in ("page", "heading") and _line(cells):
            headings.add(_line(cells))
        elif kind != "data":
            footers.append(number)
        else:
            above = {} if headings.note_stop() else above
            if not is_of_students and not _has(texts, RUN_FIELDS) and _has(above, RUN_FIELDS):
                texts = filled(texts, _only(above, (*RUN_FIELDS, "period", "school", "day")))
            is_printed_list = has_stops_in_order and headings.values.keys() & set(RUN_FIELDS)
            for row in _visit_and_ride(texts, above) if is_printed_list else [texts]:
                yield number, filled(row, headings.values), headings
            if not is_of_students or (prints_stops_once and _has(texts, VISIT_FIELDS)):
                above = texts
    if footers:
        report.note("left out", f"{sheet.name}, {rows_text(footers)}: these are not stops.")


def filled(texts: Texts, defaults: Texts) -> Texts:
    return defaults | {name: text for name, text in texts.items() if text}


def _has(texts: Texts, fields: tuple[str, ...]) -> bool:
    return any(map(texts.get, fields))


def _only(texts: Texts, fields: tuple[str, ...]) -> Texts:
    return {name: texts.get(name, "") for name in fields}


def _line(cells: list[str]) -> str:
    """Join a row's cells, without the page's number or when it was printed."""
    return " | ".join(cell for cell in cells if cell and not PAGE_MARK.match(cell))


def _prints_stops_once(sheet: Sheet) -> bool:
    """Return whether no student's row repeats another's stop, so that a blank means "as above"."""
    visits = [
        tuple(_only(texts, (*VISIT_FIELDS, "sequence")).values())
        for _, texts in sheet.texts()
        if _has(texts, STUDENT_FIELDS) and _has(texts, STOP_FIELDS)
    ]
    return len(set(visits)) == len(visits)


def _visit_and_ride(texts: Texts, stop_above: Texts) -> list[Texts]:
    """Read a row of a printout that lists each stop's students beside it or below it."""
    if not _has(texts, STUDENT_FIELDS):
        return [texts]
    if not _has(texts, VISIT_FIELDS):
        return [filled(texts, _only(stop_above, (*VISIT_FIELDS, *RUN_FIELDS, "period")))]
    if not _has(texts, ("stop", "stop_name")):
        return [texts]
    about_student = dict.fromkeys((*STUDENT_FIELDS, "wheelchairs", "aide"), "")
    return [texts | about_student, texts]


def _kind_of_row(
    sheet: Sheet, cells: list[str], texts: Texts, page_titles: set[str]
) -> Literal["data", "heading", "footer", "page"]:
    """Tell what a row is. The `page_titles` are the lines that the top of each page may repeat."""
    if _has_time_or_place(texts) or not any(cells):
        return "data"
    line = _line(cells)
    # An export may have a page's number in a column of every row.
    has_page_mark = any(map(PAGE_MARK.match, cells)) and not _has_page_column(sheet, cells)
    if has_page_mark or title_form(line) in page_titles:
        return "page"
    # A student's name may be Driver or Total.
    is_student = _has(texts, STUDENT_FIELDS) and _has(texts, STOP_FIELDS)
    if is_student and not re.search(r"(?i)\b(bus|vehicle|run|trip|route) ?:", line):
        return "data"
    if TOTAL.match(line):
        return "footer"
    if _has(texts, STUDENT_FIELDS) and not (cells[0] or ":" in line):
        return "data"
    if DRIVER.match(line):
        return "heading" if labeled_values(line) else "footer"
    return "heading" if _is_heading(sheet, cells) else "data"


def _has_page_column(sheet: Sheet, cells: list[str]) -> bool:
    """Return whether a row's mark of a page is in a column that is headed as such."""
    columns = (column for column in sheet.columns if PAGE_MARK.match(cells[column.index]))
    return any(not column.field and column.mentions("page printed") for column in columns)


def _has_time_or_place(texts: Texts) -> bool:
    places = (texts.get(name, "") for name in PLACE_FIELDS)
    return bool(re.match(r"\d\d?:\d\d", texts.get("time", ""))) or any(
        re.match(r"-?\d+\.\d{3}", text) for text in places
    )


def _is_heading(sheet: Sheet, cells: list[str]) -> bool:
    """Return whether a row is a heading for the rows below it, and not a stop."""
    used = [column for column, cell in enumerate(cells) if cell]
    if sum(bool(column.field) for column in sheet.columns) == 1:
        return False
    first, first_field = cells[used[0]], sheet.columns[used[0]].field
    is_under_stops = first_field in ("stop", "stop_name")
    if len(used) == 1:
        is_stop_of_students = is_under_stops and lists_students(sheet)
        if is_stop_of_students:
            return bool(labeled_values(first)) and not re.search("[&@]", first)
        return used[0] == 0 or not is_under_stops
    if first_field in RUN_FIELDS or (used[0] and is_under_stops):
        return False
    starts_with_label = re.match(r"(?i)(bus|vehicle|run|trip|route)\b[^&@]*$|\w+ ?:", first)
    return bool(starts_with_label and (labeled_values(_line(cells)) or ":" in first))
