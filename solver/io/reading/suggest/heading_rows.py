"""Find a table's headings, which may take one row or two, or be missing."""

import re
from collections.abc import Iterable
from itertools import zip_longest

from solver.io import limits
from solver.io.reading.fields import CONDITION_FIELDS, PLACE_FIELDS
from solver.io.reading.headings import meaning_of
from solver.io.reading.sheets import NO_HEADINGS, Sheet
from solver.io.reading.suggest.contents import meaning_given_values
from solver.io.reading.values import holds_point
from solver.io.reading.vocabulary import folded
from solver.io.tables import Table
from solver.io.tables.table import TITLE_ROWS, Row, too_many_rows
from solver.model.errors import InputError

COORDINATE = re.compile(r"-?\d+[.,]\d{2,}|-?\d{5,}|\d\d?:\d\d.*")
ID_OR_ADDRESS = re.compile(r"[A-Za-z]{0,3}\d{5,}|\d+[A-Za-z]?,? \w+\.? \w.*")
BRACKETED_OR_EMPTY = re.compile(r"\(.*\)|\[.*\]|")
VALUE_LIKE_ATTRIBUTES = {
    *CONDITION_FIELDS,
    "more_students",
    "wheelchairs",
    "start_time",
    "end_time",
}
"""What values such as "Active", "9", "Lift" and "AM" would mean if they were taken for headings."""


def sheet_with_headings(table: Table, user_headings: Iterable[str]) -> Sheet:
    """Find a table's headings, and return it as a sheet with the meaning of each heading.

    `user_headings` are those that the user has named, which the reader may not know. A table with
    no headings gets "Column 1", "Column 2" and so on.
    """
    named = set(map(folded, user_headings))
    best = _likeliest_heading_row(table, named)
    if _has_coordinate_values(best[1]) or _is_data_row(table, best, named):
        width = max(len(cells) for _, cells in table.rows[:TITLE_ROWS])
        numbered = [f"Column {number + 1}" for number in range(min(width, limits.COLUMNS))]
        rows = [row for row in table.rows if row[0] >= best[0]]
        return make_sheet(table, NO_HEADINGS, numbered, rows)
    heading_rows, headings = _with_second_heading_row(table, best)
    last_number = heading_rows[-1][0]
    heading_cells = [cells for _, cells in heading_rows]  # a printout repeats them on each page
    rows = [row for row in table.rows if row[0] > last_number and row[1] not in heading_cells]
    sheet = make_sheet(table, heading_rows[0][0], headings, rows)
    for column, heading in enumerate(headings):
        if meaning := meaning_given_values(sheet, column, meaning_of(heading)):
            sheet.meanings[column] = meaning
    return sheet


def _filled_cells(row: Row) -> list[str]:
    """Return a row's cells that are not empty, ignoring any beyond the limit on columns."""
    return [cell for cell in row[1][: limits.COLUMNS] if cell]


def _likeliest_heading_row(table: Table, named: set[str]) -> Row:
    """Guess which row near the top of a table holds its headings.

    It is the one with the most known headings, or else the first wide row. `named` adds the
    headings that the user has named, in lower case and without spaces.
    """

    def score(row: Row) -> tuple[int, int]:
        """Return how many known headings a row has (0 unless it has several), then its width."""
        cells = _filled_cells(row)
        known = {
            meaning or cell
            for cell in cells
            if (meaning := meaning_of(cell)) or folded(cell) in named
        }
        could_be_headings = len(known) > 1 and not _is_data_row(table, row, named)
        return (len(known) if could_be_headings else 0), len(cells)

    best = max(table.rows[:TITLE_ROWS], key=score)
    known_headings, best_width = score(best)
    if known_headings:
        return best
    wide_rows = (row for row in table.rows if 2 * len(_filled_cells(row)) > best_width)
    return next(
        row
        for row in wide_rows
        if row is best or _has_coordinate_values(row[1]) or len(_filled_cells(row)) > 2
    )


def _is_data_row(table: Table, row: Row, named: set[str]) -> bool:
    """Return whether a row holds data, and not headings.

    `named` has the headings that the user has named, in lower case and without spaces.
    """
    cells = _filled_cells(row)
    if _has_coordinate_values(cells):
        return True
    return named.isdisjoint(map(folded, cells)) and _resembles_other_rows(table, row)


def _resembles_other_rows(table: Table, row: Row) -> bool:
    """Return whether a row looks like the table's data, and so is not its row of headings.

    No cell may clearly be a heading. Some cell must equal another in its column, or both must look
    like an id or address.
    """
    cells = row[1][: limits.COLUMNS]
    meanings = (meaning_of(cell) for cell in cells if cell)
    if any(meaning and meaning.attribute not in VALUE_LIKE_ATTRIBUTES for meaning in meanings):
        return False
    other_rows = [others for _, others in table.rows[: 2 * TITLE_ROWS] if others != row[1]]
    if not other_rows:
        return any(map(ID_OR_ADDRESS.fullmatch, cells))
    return any(
        (cell == other and not cell.isdigit())
        or (ID_OR_ADDRESS.fullmatch(cell) and ID_OR_ADDRESS.fullmatch(other))
        for other_cells in other_rows
        for cell, other in zip(cells, other_cells, strict=False)
        if cell
    )


def may_hold_coordinates(cells: list[str]) -> bool:
    """Return whether a row might give a location, either in one cell or as two numbers.

    This is a loose test for telling data from headings, so a row with two times of day passes too.
    """
    numbers = sum(bool(COORDINATE.fullmatch(cell) or cell.startswith("POINT(")) for cell in cells)
    return numbers > 1 or any(holds_point(cell) for cell in cells if re.search(r"\d{4}", cell))


def _has_coordinate_values(cells: list[str]) -> bool:
    """Return whether a row seems to hold coordinates, and has no heading such as "Latitude"."""
    if not may_hold_coordinates(cells):
        return False
    meanings = (meaning_of(cell) for cell in cells[: limits.COLUMNS] if not re.search(r"\d", cell))
    return not any(meaning and meaning.attribute in PLACE_FIELDS for meaning in meanings)


def _with_second_heading_row(table: Table, best: Row) -> tuple[list[Row], list[str]]:
    """Return a table's one or two rows of headings, and each column's heading.

    `best` is the likeliest row of headings. The row above or below is joined to it if more headings
    are then recognized, as when "Students" stands above "AM" and "PM".
    """
    best_index = table.rows.index(best)
    best_headings = best[1][: limits.COLUMNS]
    options = [([best], best_headings)]
    for upper_index in best_index - 1, best_index:
        if not 0 <= upper_index < len(table.rows) - 1:
            continue
        upper, lower = table.rows[upper_index : upper_index + 2]
        other = lower if upper is best else upper
        filled = [cell for cell in other[1] if cell]
        is_words = all(re.search(r"[^\W\d]", cell) or "-" in cell for cell in filled)
        is_title = len(filled) == 1 and (other is lower or other[1][0])
        is_data = _has_coordinate_values(filled) or (
            other is lower and _is_first_data_row(lower[1], best_headings)
        )
        if lower[0] == upper[0] + 1 and is_words and not is_title and not is_data:
            options.append(([upper, lower], _joined_headings(table, upper, lower)))

    def score(option: tuple[list[Row], list[str]]) -> tuple[int, bool]:
        """Score a candidate (heading rows, headings) by how many headings are recognized.

        A tie goes to the candidate whose lower row gives units, such as "(ft)".
        """
        rows, headings = option
        below = rows[-1][1] if rows[-1] is not best else []
        gives_units = any(below) and all(map(BRACKETED_OR_EMPTY.fullmatch, below))
        return len({heading for heading in headings if meaning_of(heading)}), gives_units

    return max(options, key=score)


def _is_first_data_row(cells: list[str], headings: list[str]) -> bool:
    """Return whether the row just under the headings is data, and not more headings.

    It is if it fills only columns that have a heading, and not just with units such as "(ft)".
    """
    fills_unheaded_column = any(
        cell and not heading for cell, heading in zip_longest(cells, headings, fillvalue="")
    )
    return not fills_unheaded_column and not all(map(BRACKETED_OR_EMPTY.fullmatch, cells))


def _joined_headings(table: Table, upper: Row, lower: Row) -> list[str]:
    """Join two rows into one heading for each column. An upper cell may span several columns."""
    width = min(max(len(upper[1]), len(lower[1])), limits.COLUMNS)
    tops, bottoms = ([*cells, *[""] * width][:width] for _, cells in (upper, lower))
    headings = []
    group_heading, group_end = "", 0
    for column, (top, bottom) in enumerate(zip(tops, bottoms, strict=True)):
        if top:
            span = table.spans.get((upper[0], column), 1 if table.spans else width)
            group_heading, group_end = top, column + span
        above = top
        if not top and bottom and column < group_end:
            above = group_heading
        joined = bottom if above == bottom else f"{above} {bottom}".strip()
        headings.append(bottom if not meaning_of(joined) and meaning_of(bottom) else joined)
    return headings


def make_sheet(table: Table, heading_row: int, headings: list[str], rows: list[Row]) -> Sheet:
    """Build a sheet, making each heading unique and each row as wide as the headings."""
    if len(rows) > limits.ROWS:
        raise too_many_rows(table.name)
    width = len(headings)
    if width * len(rows) > limits.CELLS:
        raise InputError(
            f"{table.name}: the table is over the limit of {limits.CELLS:,} cells. Delete the "
            "columns that are not needed."
        )
    unique_headings: dict[str, None] = {}
    for number, heading in enumerate(headings, start=1):
        if not heading or heading in unique_headings:
            heading = f"{heading} (column {number})".strip()
        unique_headings[heading] = None
    even_rows = [
        row if len(row[1]) == width else (row[0], (row[1] + [""] * width)[:width]) for row in rows
    ]
    overfull_rows = {number for number, cells in rows if any(cells[width:])}
    return Sheet(table, heading_row, list(unique_headings), even_rows, overfull_rows)
