"""Fill the cells that are left empty, or marked, to mean the same as above."""

from collections.abc import Callable, Sequence
from itertools import pairwise

from solver.io.reading.account import Account, rows_text
from solver.io.reading.fields import CONDITION_FIELDS, COUNT_FIELDS, PLACE_FIELDS, TIME_FIELDS
from solver.io.reading.sections import TOTAL
from solver.io.reading.sheets import Sheet

DITTOS = {'"', "''", "”", "“", "〃", "ditto", "Ditto", "same", "Same", "idem", "dito"}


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
    marked = [own for own in columns if not DITTOS.isdisjoint(sheet.cells(own))]
    if marked and (
        numbers := _fill(sheet, lambda cells: [c for c in marked if cells[c] in DITTOS])
    ):
        account.note(
            "assumed", f"{sheet.name}, {rows_text(numbers)}: a ditto repeats the cell above."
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
