"""Finish a table's mapping, by suggesting what the cells about its riders mean."""

from solver.io.reading.report import ReadingReport
from solver.io.reading.school_names import SchoolNames
from solver.io.reading.sheets import Sheet
from solver.io.reading.suggest.cells import cells_text, empty_cells, rows_with
from solver.io.reading.suggest.conditions import suggest_who_rides
from solver.io.reading.suggest.count_columns import suggest_counts
from solver.io.reading.suggest.grades import grades_by_text
from solver.io.reading.suggest.identities import suggest_identity
from solver.io.reading.suggest.needs import suggest_needs
from solver.io.reading.suggest.notes import suggest_notes
from solver.io.reading.values import FORMULA_ERROR
from solver.model.wording import counted


def suggest_rider_values(sheet: Sheet, school_names: SchoolNames, report: ReadingReport) -> None:
    """Fill in `sheet.riders` for a table of stops or students whose columns are decided."""
    _empty_failed_names(sheet, report)
    suggest_who_rides(sheet, report)
    suggest_needs(sheet, report)
    suggest_notes(sheet, report)
    for column in sheet.columns_of("grade"):
        sheet.riders.values["grade"][column] = grades_by_text(sheet, column, report)
    if sheet.kind == "roster":
        sheet.riders.identity = suggest_identity(sheet, report)
    else:
        suggest_counts(sheet, school_names, report)


def _empty_failed_names(sheet: Sheet, report: ReadingReport) -> None:
    """Empty each stop's id or name that is an error such as #N/A, since it can do without."""
    for column in sheet.columns_of("id", "name"):
        if errors := set(filter(FORMULA_ERROR.fullmatch, sheet.tally(column))):
            numbers = rows_with(sheet, column, errors)
            empty_cells(sheet, set(numbers), [column])
            report.warn(
                "doubt",
                f"{cells_text(sheet, column, numbers)} has "
                f"{counted(len(numbers), 'formula error')}, such as {min(errors)}. Each was read "
                "as an empty cell.",
            )
