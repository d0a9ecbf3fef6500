"""Look up, count and empty the cells of a column."""

from collections.abc import Collection, Container
from contextlib import suppress

from solver.io.reading.report import rows_text
from solver.io.reading.sheets import Sheet
from solver.io.reading.values import parse_count


def rows_with(sheet: Sheet, column: int, texts: Collection[str]) -> list[int]:
    """Return the numbers of the rows that have one of these texts in a column."""
    return [number for number, cells in sheet.rows if cells[column] in texts] if texts else []


def cells_text(sheet: Sheet, column: int, numbers: list[int]) -> str:
    """Begin a message about some cells, as in 'a.csv, rows 3 and 4: the column "Aide"'."""
    return f"{sheet.name}, {rows_text(numbers)}: the column {sheet.label(column)}"


def empty_cells(sheet: Sheet, numbers: Container[int], columns: list[int]) -> None:
    """Empty these columns in the rows with these numbers. The underlying table is not changed."""
    rows = [(number, list(cells)) for number, cells in sheet.rows]
    for number, cells in rows:
        for column in columns if number in numbers else ():
            cells[column] = ""
    sheet.replace_rows(rows)


def counts_in(sheet: Sheet, column: int) -> list[int]:
    """Return a column's count in every row, with 0 for a cell that holds no valid count."""
    count_by_text = {}
    for text in sheet.tally(column):
        with suppress(ValueError):
            count_by_text[text] = parse_count(text)
    return [count_by_text.get(text, 0) for text in sheet.cells(column)]
