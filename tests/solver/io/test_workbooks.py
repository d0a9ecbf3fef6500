"""What a workbook holds beside its cells' values."""

import io

import openpyxl
import pytest
import xlwt
from odf import opendocument, table, text
from openpyxl.styles import Font

from tests.solver.io.clean import (
    MEANT,
    SCHOOLS,
    STOPS,
    changed,
    content,
    riders,
    warned,
    with_columns,
)


def saved(book):
    buffer = io.BytesIO()
    book.save(buffer)
    return buffer.getvalue()


def xlsx(rows, hidden=(), merged=None, error=None):
    """Write a workbook. Indexes count from 0, and the `merged` cell covers the one below it."""
    book = openpyxl.Workbook()
    for row in changed(rows, *error, "#N/A") if error else rows:
        book.active.append(row)
    for row in hidden:
        book.active.row_dimensions[row + 1].hidden = True
    if merged:
        row, column = (index + 1 for index in merged)
        book.active.merge_cells(
            start_row=row, end_row=row + 1, start_column=column, end_column=column
        )
    return saved(book)


def xls(rows, hidden=(), merged=None, error=None):
    book = xlwt.Workbook()
    sheet = book.add_sheet("Stops", cell_overwrite_ok=True)
    for row_index, row in enumerate(rows):
        sheet.row(row_index).hidden = row_index in hidden
        for column, cell in enumerate(row):
            sheet.write(row_index, column, cell)
    if merged:
        sheet.write_merge(
            merged[0], merged[0] + 1, merged[1], merged[1], rows[merged[0]][merged[1]]
        )
    if error:
        sheet.row(error[0]).set_cell_error(error[1], "#N/A!")
    return saved(book)


def ods(rows, hidden=(), merged=None, error=None):
    book = opendocument.OpenDocumentSpreadsheet()
    sheet = table.Table(name="Stops", parent=book.spreadsheet)
    for row_index, row in enumerate(changed(rows, *error, "#N/A") if error else rows):
        line = table.TableRow(
            parent=sheet, visibility="filter" if row_index in hidden else "visible"
        )
        for column, cell in enumerate(row):
            if (row_index - 1, column) == merged:
                table.CoveredTableCell(parent=line)
            else:
                span = 2 if (row_index, column) == merged else 1
                text.P(
                    text=str(cell),
                    parent=table.TableCell(parent=line, valuetype="string", numberrowsspanned=span),
                )
    return saved(book)


each_format = pytest.mark.parametrize("book", [xlsx, xls, ods])


@each_format
def test_hidden_rows_are_read_with_a_doubt_and_can_be_left_out(read, book):
    stops = book([[], *STOPS], hidden=[3])
    district = read(SCHOOLS, stops)
    assert (content(district), warned(district, "row 4 is hidden or filtered out")) == (MEANT, True)
    assert read(SCHOOLS, stops, answers={"hidden-rows": "skip"}).stops == MEANT[1][::2]


@each_format
def test_a_merged_cell_holds_for_its_rows_but_a_count_is_not_doubled(read, refusal, book):
    assert content(read(SCHOOLS, book(STOPS, merged=(1, 4)))) == MEANT
    assert "row 3: the number of students is in a cell that is merged" in refusal(
        SCHOOLS, book(STOPS, merged=(1, 5))
    )


@each_format
def test_an_error_cell_is_never_read_as_empty(read, refusal, book):
    stops = with_columns(STOPS, pm_students=["", 2, ""])
    assert 'row 3: the number of students "#N/A"' in refusal(SCHOOLS, book(stops, error=(2, 6)))
    district = read(SCHOOLS, book(STOPS, error=(2, 1)))
    assert (
        district.stops[1].name,
        warned(district, 'row 3: the column "name" has 1 formula error'),
    ) == ("2", True)


def test_a_formula_that_was_never_worked_out_is_refused(refusal):
    stops = with_columns(STOPS, pm_students=["", "=1+1", ""])
    assert "#NOT CALCULATED" in refusal(SCHOOLS, xlsx(stops))


def test_a_struck_out_row_and_a_hidden_sheet_are_left_out_and_named(read):
    book = openpyxl.load_workbook(io.BytesIO(xlsx(STOPS)))
    for cell in book.active[3]:
        cell.font = Font(strike=True)
    book.copy_worksheet(book.active).sheet_state = "hidden"
    district = read(SCHOOLS, saved(book))
    assert riders(district) == [(12, 12), (7, 7)]
    assert warned(district, "row 3 is struck out")
    assert warned(district, 'hidden sheets are not read, so this left out sheet "Sheet Copy"')


def test_the_marks_of_a_large_sheet_are_found_wherever_they_lie(read):
    rows = [
        STOPS[0],
        *(
            [f"s{number}", "x" * 20, 42 + number / 1e5, -71, "B" if number % 2 else "007", 1]
            for number in range(9000)
        ),
    ]
    district = read(SCHOOLS, xlsx(rows, hidden=[10, 3000, 8999], error=(5000, 1)))
    assert warned(district, "rows 11, 3001 and 9000 are hidden")
    assert warned(district, 'row 5001: the column "name" has 1 formula error')
