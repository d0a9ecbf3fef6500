"""Fill the cells that are left empty, or marked, to mean the same as above."""

import re
from collections.abc import Callable, Sequence
from itertools import pairwise

from solver.io.reading.account import Account, rows_text
from solver.io.reading.fields import CONDITION_FIELDS, COUNT_FIELDS, PLACE_FIELDS, TIME_FIELDS
from solver.io.reading.sections import TOTAL
from solver.io.reading.sheets import Sheet

DITTO = re.compile(r"(?i)[\"”“〃]|''|ditto|idem|dito|(same )?as above")
SAME = re.compile(r"same|igual|mesm[oa]|m[êe]me|gleich", re.IGNORECASE)
LIKE = r"(same( as)? |as |see |= ?)(the )?"
AS_OTHER_PERIOD = {
    "pm": re.compile(
        rf"({SAME.pattern}|{LIKE}(a\.?m\.?|morning|pick-? ?up))( bus| stop| route)?", re.IGNORECASE
    ),
    "am": re.compile(rf"{LIKE}(p\.?m\.?|afternoon)( bus| stop| route)?", re.IGNORECASE),
}


def _fill(sheet: Sheet, columns_to_fill: Callable[[list[str]], Sequence[int]]) -> list[int]:
    """Returns the numbers of the rows that were filled."""
    rows, numbers = sheet.rows[:1], []
    for number, cells in sheet.rows[1:]:
        if columns := columns_to_fill(cells):
            cells = [rows[-1][1][at] if at in columns else own for at, own in enumerate(cells)]
            numbers.append(number)
        rows.append((number, cells))
    sheet.replace_rows(rows)
    return numbers


def fill_dittos(sheet: Sheet, account: Account) -> None:
    columns = sheet.columns_of(
        "id", "name", "school", "school_name", *PLACE_FIELDS, *TIME_FIELDS, *CONDITION_FIELDS
    )
    conditions = sheet.columns_of(*CONDITION_FIELDS)  # there, "Same" is as the morning or last year
    marks = {
        column: {
            text
            for text in sheet.tally(column)
            if DITTO.fullmatch(text) or (column not in conditions and SAME.fullmatch(text))
        }
        for column in columns
    }
    marked = [column for column in columns if marks[column]]
    if marked and (
        numbers := _fill(sheet, lambda cells: [c for c in marked if cells[c] in marks[c]])
    ):
        account.note(
            "assumed", f"{sheet.name}, {rows_text(numbers)}: a ditto repeats the cell above."
        )


def fill_from_other_period(sheet: Sheet, account: Account) -> None:
    """ "Same" in an afternoon's column repeats that row's morning."""
    for column, name in sheet.fields.items():
        period, _, what = name.partition("_")
        if not sheet.has_riders or period not in AS_OTHER_PERIOD:
            continue
        other = "am" if period == "pm" else "pm"
        sources = sheet.columns_of(f"{other}_{what}") or sheet.columns_of(what)
        marks = set(filter(AS_OTHER_PERIOD[period].fullmatch, sheet.tally(column)))
        if not marks or not sources:
            continue
        source = sources[min(sheet.columns_of(name).index(column), len(sources) - 1)]
        rows, numbers = [], []
        for number, cells in sheet.rows:
            if cells[column] in marks:
                text = cells[source]
                if what == "rides":  # "AM run" is "PM run" then
                    text = re.sub(rf"(?i)\b{other}\b", period.upper(), text)
                cells = [*cells[:column], text, *cells[column + 1 :]]
                numbers.append(number)
            rows.append((number, cells))
        sheet.replace_rows(rows)
        account.note(
            "assumed",
            f"{sheet.name}, {rows_text(numbers)}: {sheet.label(column)} repeats "
            f"{sheet.label(source)}.",
        )


def fill_continued_rows(sheet: Sheet, account: Account) -> None:
    """A stop that is written once, with its students or its schools on the rows below."""
    places = sheet.columns_of(*PLACE_FIELDS)
    if not sheet.has_riders or not places or all(sheet.cells(places[0])):
        return
    schools, stops = sheet.columns_of("school", "school_name"), sheet.columns_of("id", "name")
    counts, students = sheet.columns_of(*COUNT_FIELDS), sheet.columns_of("student")

    def is_placeless_rider(cells: list[str]) -> bool:
        def has(columns: list[int]) -> bool:
            return any(cells[column] for column in columns)

        is_rider = not has(places) and (has(students) or (has(schools) and has(counts)))
        return is_rider and not any(map(TOTAL.search, cells))

    placeless = [cells for _, cells in sheet.rows if is_placeless_rider(cells)]
    empty = [c for c in (*stops, *schools) if not any(cells[c] for cells in placeless)]
    if len(placeless) > max(1, len(sheet.rows) / 10) and empty and set(stops) <= set(empty):
        text = f"{sheet.name}: {len(placeless):,} rows have riders, but no stop or place."
        options = {"above": "they are of the stop above them", "no": "they have no place"}
        if account.ask(sheet.table, "empty-stop", text, options, "above") == "above":
            _fill(sheet, lambda cells: [*places, *empty] * is_placeless_rider(cells))


def fill_down_schools(sheet: Sheet, account: Account) -> None:
    """A school that is written only on the first of its rows, as merged cells are saved to CSV."""
    for column in sheet.columns_of("school", "school_name"):
        cells = sheet.cells(column)
        repeats = any(own and own == after for own, after in pairwise(cells))
        if cells and cells[0] and not repeats and 2 * cells.count("") >= len(cells):
            text = f"{sheet.name}: {sheet.label(column)} is empty in most rows."
            options = {"above": "such a row is of the school above it", "no": "it has no school"}
            if account.ask(sheet.table, "empty-school", text, options, "above") == "above":
                for at in range(1, len(cells)):
                    cells[at] = cells[at] or cells[at - 1]
                heading = f"{sheet.headings[column]} (filled down)"
                sheet.add_column(heading, sheet.fields[column], cells)
                sheet.chosen.add(column)
