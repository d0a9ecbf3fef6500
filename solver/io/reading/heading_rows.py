"""Find a table's headings, on one row, on two or on none, and what each means."""

import re
from collections.abc import Iterable

from solver.io import limits
from solver.io.reading import values
from solver.io.reading.contents import borne_out
from solver.io.reading.fields import CONDITION_FIELDS, PLACE_FIELDS
from solver.io.reading.headings import meaning_of
from solver.io.reading.sheets import NO_HEADINGS, Sheet
from solver.io.reading.vocabulary import folded
from solver.io.tables import Table
from solver.io.tables.table import TITLE_ROWS, Row, too_many_rows
from solver.model.errors import InputError

COORDINATE = re.compile(r"-?\d+[.,]\d{2,}|-?\d{5,}|\d\d?:\d\d.*")
ID_OR_ADDRESS = re.compile(r"[A-Za-z]{0,3}\d{5,}|\d+[A-Za-z]?,? \w+\.? \w.*")
LIKE_VALUES = {*CONDITION_FIELDS, "more_students", "wheelchairs", "start_time", "end_time"}
"""What values such as "Active", "9", "Lift" and "AM" would mean as headings."""


def headed(table: Table, wanted: Iterable[str]) -> Sheet:
    """`wanted` are the headings that the user has named, which the reader may not know."""
    named = set(map(folded, wanted))

    def is_values(row: Row) -> bool:
        cells = [cell for cell in row[1][: limits.COLUMNS] if cell]
        return _is_data(cells) or (
            named.isdisjoint(map(folded, cells)) and _is_like_others(table, row)
        )

    def likeness(row: Row) -> tuple[int, int]:
        cells = [cell for cell in row[1][: limits.COLUMNS] if cell]
        known = {meaning_of(cell) or (folded(cell) in named and cell) or None for cell in cells}
        count = len(known - {None})
        return (count if count > 1 and not is_values(row) else 0), len(cells)

    best = max(table.rows[:TITLE_ROWS], key=likeness)
    if not likeness(best)[0]:  # the first row of a table's width, if that is not one of values
        wide = (row for row in table.rows if 2 * likeness(row)[1] > likeness(best)[1])
        best = next(row for row in wide if row is best or _is_data(row[1]) or likeness(row)[1] > 2)
    if _is_data(best[1]) or is_values(best):
        width = max(len(cells) for _, cells in table.rows[:TITLE_ROWS])
        numbered = [f"Column {number + 1}" for number in range(min(width, limits.COLUMNS))]
        return sheet_under(
            table, NO_HEADINGS, numbered, [row for row in table.rows if row[0] >= best[0]]
        )
    above, headings = _with_second_row(table, best)
    last, repeats = above[-1][0], [cells for _, cells in above]
    rows = [row for row in table.rows if row[0] > last and row[1] not in repeats]
    sheet = sheet_under(table, above[0][0], headings, rows)
    for column, heading in enumerate(headings):
        if meaning := borne_out(sheet, column, meaning_of(heading)):
            sheet.meanings[column] = meaning
    return sheet


def _is_like_others(table: Table, row: Row) -> bool:
    """Whether a row with no sure heading has a text, or an id or address, as the other rows do."""
    cells = row[1][: limits.COLUMNS]
    if any(
        (own := meaning_of(cell)) and own.attribute not in LIKE_VALUES for cell in cells if cell
    ):
        return False
    others = [own for _, own in table.rows[: 2 * TITLE_ROWS] if own != row[1]]
    return any(
        (cell == other and not cell.isdigit())
        or (ID_OR_ADDRESS.fullmatch(cell) and ID_OR_ADDRESS.fullmatch(other))
        for own in others or [cells * any(map(ID_OR_ADDRESS.fullmatch, cells))]
        for cell, other in zip(cells, own, strict=False)
        if cell
    )


def holds_place(cells: list[str]) -> bool:
    """Whether a row has a point, or two numbers that could be coordinates or times."""
    numbers = sum(bool(COORDINATE.fullmatch(cell) or cell.startswith("POINT(")) for cell in cells)
    return numbers > 1 or any(
        values.holds_point(cell) for cell in cells if re.search(r"\d{4}", cell)
    )


def _is_data(cells: list[str]) -> bool:
    return holds_place(cells) and not any(
        (meaning := meaning_of(cell)) and meaning.attribute in PLACE_FIELDS
        for cell in cells[: limits.COLUMNS]
        if not re.search(r"\d", cell)
    )


def _with_second_row(table: Table, best: Row) -> tuple[list[Row], list[str]]:
    """The rows of headings and their text. "Students" above "AM" and "PM" heads both."""
    at, own = table.rows.index(best), best[1][: limits.COLUMNS]
    options = [([best], own)]
    for upper, lower in (
        table.rows[first : first + 2] for first in (at - 1, at) if 0 <= first < len(table.rows) - 1
    ):
        other = lower if upper is best else upper
        filled = [cell for cell in other[1] if cell]
        is_words = all(re.search(r"[^\W\d]", cell) or "-" in cell for cell in filled)
        is_title = len(filled) == 1 and (other is lower or other[1][0])
        is_values = _is_data(filled) or (other is lower and _continues(table, at + 1, own))
        if lower[0] == upper[0] + 1 and is_words and not is_title and not is_values:
            options.append(([upper, lower], _joined(table, upper, lower)))

    def worth(option: tuple[list[Row], list[str]]) -> tuple[int, bool]:
        """On a tie, the row below is taken in only if it gives units."""
        rows, headings = option
        below = rows[-1][1] if rows[-1] is not best else []
        is_units = any(below) and all(re.fullmatch(r"\(.*\)|\[.*\]|", cell) for cell in below)
        return len({(m, own) for own in headings if (m := meaning_of(own))}), is_units

    return max(options, key=worth)


def _continues(table: Table, at: int, headings: list[str]) -> bool:
    """Whether a row of words is the first of the values: it fills the columns that are headed."""
    cells = table.rows[at][1]
    fills_gap = any(
        cell and not own for cell, own in zip(cells, [*headings, *[""] * len(cells)], strict=False)
    )
    return not fills_gap and not all(re.fullmatch(r"\(.*\)|\[.*\]|", cell) for cell in cells)


def _joined(table: Table, upper: Row, lower: Row) -> list[str]:
    width = min(max(len(upper[1]), len(lower[1])), limits.COLUMNS)
    tops, bottoms = ([*cells, *[""] * width][:width] for _, cells in (upper, lower))
    headings, group, reach = [], "", 0
    for column, (top, bottom) in enumerate(zip(tops, bottoms, strict=True)):
        if top:
            span = table.spans.get((upper[0], column), 1 if table.spans else width)
            group, reach = top, column + span
        over = top or group * (column < reach and bool(bottom))
        both = bottom if over == bottom else f"{over} {bottom}".strip()
        headings.append(bottom if not meaning_of(both) and meaning_of(bottom) else both)
    return headings


def sheet_under(table: Table, heading_row: int, headings: list[str], rows: list[Row]) -> Sheet:
    """These rows under these headings, all made as wide and each heading unique."""
    if len(rows) > limits.ROWS:
        raise too_many_rows(table.name)
    width = len(headings)
    if width * len(rows) > limits.CELLS:
        raise InputError(f"{table.name}: it is over the limit of {limits.CELLS:,} cells.")
    unique: dict[str, None] = {}
    for number, cell in enumerate(headings, start=1):
        unique[cell if cell and cell not in unique else f"{cell} (column {number})".strip()] = None
    even = [
        row if len(row[1]) == width else (row[0], (row[1] + [""] * width)[:width]) for row in rows
    ]
    overfull = {number for number, cells in rows if any(cells[width:])}
    return Sheet(table, heading_row, list(unique), even, overfull)
