"""Fill the cells that are left empty, or marked, to mean "the same as another cell"."""

import re
from collections.abc import Callable, Sequence
from itertools import pairwise

from solver.io.reading.fields import (
    CONDITION_FIELDS,
    COUNT_FIELDS,
    DAY_FIELDS,
    PLACE_FIELDS,
    TIME_FIELDS,
)
from solver.io.reading.report import ReadingReport, rows_text
from solver.io.reading.sheets import Sheet
from solver.io.reading.suggest.sections import TOTAL

DITTO = re.compile(r"(?i)[\"”“〃]|''|ditto|idem|dito|(same )?as above")
SAME = re.compile(r"same|igual|mesm[oa]|m[êe]me|gleich", re.IGNORECASE)
DITTO_OR_SAME = re.compile(f"{DITTO.pattern}|{SAME.pattern}")
SAME_AS = r"(same( as)? |as |see |= ?)(the )?"
AS_OTHER_PERIOD = {
    "pm": re.compile(
        rf"({SAME.pattern}|{SAME_AS}(a\.?m\.?|morning|pick-? ?up))( bus| stop| route)?",
        re.IGNORECASE,
    ),
    "am": re.compile(rf"{SAME_AS}(p\.?m\.?|afternoon)( bus| stop| route)?", re.IGNORECASE),
}
"""For each period's columns, the texts that mean "the same as in the other period"."""


def _fill_from_above(
    sheet: Sheet, columns: Sequence[int], is_to_fill: Callable[[list[str], int], bool]
) -> list[int]:
    """Copy cells of these columns down from the row above, and return the rows' numbers.

    `is_to_fill` takes a row's cells and a column, and says whether to replace that cell.
    """
    rows, numbers = sheet.rows[:1], []
    for number, cells in sheet.rows[1:]:
        above = rows[-1][1]
        if copies := {column: above[column] for column in columns if is_to_fill(cells, column)}:
            cells = [copies.get(column, cell) for column, cell in enumerate(cells)]
            numbers.append(number)
        rows.append((number, cells))
    if numbers:
        sheet.replace_rows(rows)
    return numbers


def fill_dittos(sheet: Sheet, report: ReadingReport) -> None:
    """Replace each ditto mark, or word such as "same", with the cell above it.

    Any questions or messages go to the `report`.
    """
    # In a column of who rides, "Same" means as in the morning or as last year.
    riding_columns = sheet.columns_of(*CONDITION_FIELDS, *DAY_FIELDS)
    others = sheet.columns_of("id", "name", "school", "school_name", *PLACE_FIELDS, *TIME_FIELDS)
    marks = dict.fromkeys(riding_columns, DITTO) | dict.fromkeys(others, DITTO_OR_SAME)
    columns = [column for column in marks if any(map(marks[column].fullmatch, sheet.tally(column)))]
    if not columns:
        return
    numbers = _fill_from_above(
        sheet, columns, lambda cells, column: bool(marks[column].fullmatch(cells[column]))
    )
    if numbers:
        report.note(
            "assumed",
            f'{sheet.name}, {rows_text(numbers)}: a ditto mark or "same" was read as the value in '
            "the row above.",
        )


def fill_from_other_period(sheet: Sheet, report: ReadingReport) -> None:
    """Replace "Same as AM" in an afternoon column with the row's morning value, and vice versa.

    Any questions or messages go to the `report`.
    """
    for column, name in sheet.fields.items():
        period, _, base_name = name.partition("_")
        if not sheet.has_riders or period not in AS_OTHER_PERIOD:
            continue
        other_period = "am" if period == "pm" else "pm"
        sources = sheet.columns_of(f"{other_period}_{base_name}") or sheet.columns_of(base_name)
        marks = set(filter(AS_OTHER_PERIOD[period].fullmatch, sheet.tally(column)))
        if not marks or not sources:
            continue
        source = sources[min(sheet.columns_of(name).index(column), len(sources) - 1)]
        rows, numbers = [], []
        for number, cells in sheet.rows:
            if cells[column] in marks:
                text = cells[source]
                if base_name == "rides":  # "AM run" is "PM run" then
                    text = re.sub(rf"(?i)\b{other_period}\b", period.upper(), text)
                cells = [*cells[:column], text, *cells[column + 1 :]]
                numbers.append(number)
            rows.append((number, cells))
        sheet.replace_rows(rows)
        report.note(
            "assumed",
            f'{sheet.name}, {rows_text(numbers)}: "same" under {sheet.label(column)} was read as '
            f"the value under {sheet.label(source)}.",
        )


def fill_continued_rows(sheet: Sheet, report: ReadingReport) -> None:
    """Fill in the stop on rows that leave it blank because it is the same as in the row above.

    Some files list several students or schools at one stop, and give the stop only in the first of
    those rows. Any questions or messages go to the `report`.
    """
    place_columns = sheet.columns_of(*PLACE_FIELDS)
    if not sheet.has_riders or not place_columns or all(sheet.cells(place_columns[0])):
        return
    school_columns = sheet.columns_of("school", "school_name")
    stop_columns = sheet.columns_of("id", "name")

    def is_continuation(cells: list[str]) -> bool:
        """Return whether a row has riders but no coordinates, and is not a total."""
        filled = {sheet.fields.get(column) for column, cell in enumerate(cells) if cell}
        has_school_count = filled & {"school", "school_name"} and filled & COUNT_FIELDS.keys()
        has_riders = "student" in filled or bool(has_school_count)
        return has_riders and filled.isdisjoint(PLACE_FIELDS) and not any(map(TOTAL.search, cells))

    continuations = [cells for _, cells in sheet.rows if is_continuation(cells)]
    empty_columns = [
        column
        for column in (*stop_columns, *school_columns)
        if not any(cells[column] for cells in continuations)
    ]
    is_common = len(continuations) > max(1, len(sheet.rows) / 10)
    if is_common and empty_columns and set(stop_columns) <= set(empty_columns):
        text = f"{sheet.name}: {len(continuations):,} rows have riders, but no stop or location."
        options = {"above": "they use the stop in the row above", "no": "their location is missing"}
        if report.ask(sheet.table, "empty-stop", text, options, "above") == "above":
            columns = [*place_columns, *empty_columns]
            _fill_from_above(sheet, columns, lambda cells, _: is_continuation(cells))


def fill_down_schools(sheet: Sheet, report: ReadingReport) -> None:
    """Copy a school down where only its first row has it, as when merged cells are saved to CSV.

    Any questions or messages go to the `report`.
    """
    for column in sheet.columns_of("school", "school_name"):
        cells = sheet.cells(column)
        repeats = any(cell and cell == next_cell for cell, next_cell in pairwise(cells))
        if cells and cells[0] and not repeats and 2 * cells.count("") >= len(cells):
            text = f"{sheet.name}: the column {sheet.label(column)} is empty in most rows."
            options = {
                "above": "an empty cell means the school above it",
                "no": "an empty cell means that the school is missing",
            }
            if report.ask(sheet.table, "empty-school", text, options, "above") == "above":
                _fill_from_above(sheet, [column], lambda row, empty: not row[empty])
