"""Remove the rows that are not data, such as totals and titles, and use what the titles say."""

import re
from collections.abc import Callable

from solver.io.reading.bells import TIME
from solver.io.reading.fields import COUNT_FIELDS, TIME_FIELDS
from solver.io.reading.headings import period_of
from solver.io.reading.report import ReadingReport, question_key, rows_text
from solver.io.reading.school_names import SchoolNames
from solver.io.reading.sheets import Sheet
from solver.io.reading.values import is_number, is_small_count, parse_count, quoted
from solver.io.reading.vocabulary import mentions
from solver.io.tables.table import Row
from solver.model.wording import listed

TOTAL = re.compile(
    r"\b(grand ?|sub-? ?|sous-?|zwischen|gesamt)?(totals?|sum|summe|totaux|totales|gesamt)\b",
    re.IGNORECASE,
)
TITLE = re.compile(r"(?i)(route|bus|run|trip|school|driver|tier|ruta|rota|ligne|linie)\b")
MARKED_ROW_OPTIONS = {"read": "read them like the other rows", "skip": "leave them out"}

Titles = list[tuple[int, str]]
"""The row number and text of each title. The name of the file or sheet counts as row -1."""


def handle_workbook_marks(sheet: Sheet, report: ReadingReport) -> None:
    """Ask whether to read hidden and struck-out rows, and report hidden columns and merged cells.

    A filter may be only a way of looking at the rows, so hidden ones are read by default. Any
    questions or messages go to the `report`.
    """
    for mark, marked_numbers in sheet.table.marked_rows.items():
        numbers = [number for number, _ in sheet.rows if number in marked_numbers]
        if not numbers:
            continue
        verb = "is" if len(numbers) == 1 else "are"
        state, guess = ("hidden or filtered out", "read") if mark == "hidden" else (mark, "skip")
        text = f"{sheet.name}: {rows_text(numbers)} {verb} {state} in the spreadsheet."
        key = question_key(f"{mark} rows")
        if report.ask(sheet.table, key, text, MARKED_ROW_OPTIONS, guess) == "skip":
            sheet.keep_rows([row for row in sheet.rows if row[0] not in marked_numbers])
    if hidden := [column for column in sheet.fields if column in sheet.table.hidden_columns]:
        report.note(
            "assumed",
            f"{sheet.name}: hidden columns were read like the others: {sheet.labels(hidden)}.",
        )
    if merged := sorted({row for row, _ in sheet.table.merged if row > sheet.heading_row + 1}):
        report.note(
            "assumed",
            f"{sheet.name}: the value of a merged cell was used for every row that it covers, as "
            f"in {rows_text(merged, 3)}.",
        )


def remove_non_data_rows(sheet: Sheet, school_names: SchoolNames, report: ReadingReport) -> Titles:
    """Remove a sheet's totals, titles and notes, and report them.

    Returns the titles, including those above the headings. The totals go to `sheet.total_rows`. Any
    questions or messages go to the `report`.
    """
    titles = [(-1, sheet.table.title)]
    titles += [
        (number, " - ".join(filter(None, cells)))
        for number, cells in sheet.table.rows[:60]
        if number < sheet.heading_row
    ]
    if not sheet.place_fields() and sheet.kind != "schools":
        return titles
    data_rows, total_rows, title_rows, note_numbers = _classify_rows(sheet, school_names)
    sheet.keep_rows(data_rows)
    sheet.total_rows = total_rows
    titles += title_rows
    total_numbers = [number for number, _ in total_rows]
    title_numbers = [number for number, _ in titles if number > sheet.heading_row]
    for numbers, noun in (total_numbers, "total"), (title_numbers, "title"):
        if numbers:
            report.note("left out", _left_out_text(sheet, numbers, noun))
    if note_numbers:
        report.warn("left out", _left_out_text(sheet, note_numbers, "note"))
    return titles


def _left_out_text(sheet: Sheet, numbers: list[int], noun: str) -> str:
    """Say that these rows were left out because each looks like a `noun`, such as a total."""
    reason = f"it looks like a {noun}" if len(numbers) == 1 else f"they look like {noun}s"
    return f"{sheet.name}: left out {rows_text(numbers)}, because {reason}."


def _classify_rows(
    sheet: Sheet, school_names: SchoolNames
) -> tuple[list[Row], list[Row], Titles, list[int]]:
    """Sort a sheet's rows into data, totals, section titles and notes, and return each list.

    Titles, such as "Route 4", are given as (row number, text), and notes only by row number.
    """
    # A row with a digit in one of these columns is data.
    if place_fields := sheet.place_fields():
        digit_columns = [sheet.columns[place_fields[-1]]]
    else:
        digit_columns = sheet.columns_of(*TIME_FIELDS)
    name_columns = sheet.columns_of("id", "name")
    school_columns = sheet.columns_of("school", "school_name", *TIME_FIELDS)
    count_columns = sheet.columns_of(*COUNT_FIELDS)
    address_columns = sheet.columns_of("place")
    has_digit, merged = re.compile(r"\d").search, sheet.table.merged
    data_rows: list[Row] = []
    total_rows: list[Row] = []
    titles: Titles = []
    note_numbers: list[int] = []
    students_so_far = 0
    for row in sheet.rows:
        number, cells = row
        is_called_total = name_columns and any(
            TOTAL.fullmatch(cells[column].rstrip(":")) for column in name_columns
        )
        if is_called_total and not any(cells[column] for column in school_columns):
            total_rows.append(row)
            continue
        if any(has_digit(cells[column]) for column in digit_columns) or any(
            cells[column] for column in address_columns
        ):
            data_rows.append(row)
            if count_columns and is_small_count(cells[count_columns[0]]):
                students_so_far += parse_count(cells[count_columns[0]])
            continue
        filled = [
            cell for column, cell in enumerate(cells) if cell and (number, column) not in merged
        ]
        if not filled:
            continue
        has_count = any(is_number(cells[column]) for column in count_columns)
        if any(TOTAL.search(cell) for cell in filled) or filled == [str(students_so_far)]:
            total_rows.append(row)
        elif sheet.has_riders and not has_count and _is_title(filled, school_names):
            titles.append((number, " - ".join(filled)))
        elif len(filled) == 1 and " " in filled[0] and _is_note(sheet, row):
            note_numbers.append(number)
        else:
            data_rows.append(row)
    return data_rows, total_rows, titles, note_numbers


def _is_title(filled_cells: list[str], school_names: SchoolNames) -> bool:
    """Return whether a row is a title, such as "Route 4", a school's name or "Morning"."""
    first = filled_cells[0]
    is_street = re.match(r"(?i)(school|route \d+) (st|rd|&|at)\b", first)
    if TITLE.match(first) and len(filled_cells) < 5 and not is_street:
        return True
    if len(filled_cells) > 1 or first.isdigit():
        return False
    return bool(school_names.find_id_in_title(first) or period_of(first))


def _is_note(sheet: Sheet, row: Row) -> bool:
    """Return whether a row with a single text is a note, and not a stop with only its name."""
    number, cells = row
    name = cells[sheet.columns["name"]] if "name" in sheet.columns else ""
    is_merged = any(sheet.table.spans.get((number, column), 1) > 1 for column in range(len(cells)))
    return (
        not name or is_merged or bool(re.match(r"(?i)[*†]|(notes?|printed|updated|page)\b", name))
    )


def apply_titles(
    titles: dict[Sheet, Titles], school_names: SchoolNames, report: ReadingReport
) -> None:
    """Give rows the school, or the morning or afternoon, that a section title above names.

    `titles` has each sheet's as (row number, text). This is done only where no column says. Any
    questions or messages go to the `report`.
    """
    rider_sheets = [sheet for sheet in titles if sheet.has_riders]
    for sheet in rider_sheets:
        has_school = sheet.columns_of("school", "school_name", "school_students")
        if not has_school and len(school_names) > 1:
            _add_column_from_titles(
                sheet, titles[sheet], "school", school_names.find_id_in_title, report
            )
    without_period = [sheet for sheet in rider_sheets if not sheet.columns_of("period", "pm_rides")]
    periods = {_period_in_title(title) for sheet in without_period for _, title in titles[sheet]}
    if {"am", "pm"} <= periods:
        for sheet in without_period:
            if len(sheet.columns_of("am_students", "pm_students")) < 2:
                _add_column_from_titles(sheet, titles[sheet], "period", _period_in_title, report)


def _period_in_title(title: str) -> str | None:
    """Return the period that a title names, ignoring the AM or PM of a clock time."""
    if mentions(title, "bell start end dismissal hours"):
        return None
    return period_of(TIME.sub(lambda match: "" if match["minutes"] else match[0], title))


def _add_column_from_titles(
    sheet: Sheet,
    titles: Titles,
    name: str,
    value_in_title: Callable[[str], str | None],
    report: ReadingReport,
) -> None:
    """Add a column that gives each row the value in the nearest section title above it.

    `name` is what it holds: "school" or "period". `titles` has each as (row number, text), and
    `value_in_title` finds the value in one. The user may decline. Any questions or messages go to
    the `report`.
    """
    pending = [(number, value) for number, title in titles if (value := value_in_title(title))]
    if not pending or name in sheet.barred_fields:
        return
    texts, current = [], ""
    for number, _ in sheet.rows:
        while pending and pending[0][0] < number:
            current = pending.pop(0)[1]
        texts.append(current)
    found = listed([quoted(text) for text in dict.fromkeys(texts) if text])
    subject = "the school" if name == "school" else "morning or afternoon"
    text = f"{sheet.name}: no column gives {subject}, but the table's name or titles give {found}."
    options = {"yes": "apply each title to the rows under it", "no": "ignore the titles"}
    if report.ask(sheet.table, f"{name}-from-titles", text, options, "yes", is_sure=True) == "yes":
        sheet.add_column(f"{name.capitalize()} (from the titles)", name, texts)
