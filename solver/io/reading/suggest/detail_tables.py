"""Add to a roster the needs, alerts and contacts that another table lists by student id."""

from collections.abc import Sequence

from solver.io.reading.fields import CARE_FIELDS, CONDITION_FIELDS
from solver.io.reading.report import ReadingReport, rows_text
from solver.io.reading.sheets import Sheet
from solver.io.reading.suggest.care_columns import assign_care_columns, care_field_of
from solver.io.reading.suggest.home_columns import has_address_heading
from solver.io.reading.vocabulary import id_key
from solver.model.errors import InputError

MAX_ROWS_PER_STUDENT = 30
OPTIONS = {
    "details": "it only adds details, and every student in the roster rides",
    "riders": "only the students that it lists ride",
}
RowsById = dict[str, list[list[str]]]


def join_details(sheets: Sequence[Sheet], report: ReadingReport) -> None:
    """Copy the columns of each table of details, such as a nurse's list, into the rosters.

    Otherwise such a table would be taken for the list of riders. Questions go to the `report`.
    """
    rosters = [sheet for sheet in sheets if sheet.kind == "roster" and _gives_rides(sheet)]
    rosters = [sheet for sheet in rosters if _id_column(sheet) is not None]
    roster_ids = {text for roster in rosters for text in _ids(roster)} - {""}
    for sheet in sheets:
        if sheet.kind == "details" and (not roster_ids or _id_column(sheet) is None):
            raise InputError(
                f"{sheet.name} can add details only if both it and a roster have a column of "
                "student IDs. Choose those columns, or mark this table as not used."
            )
        if not (roster_ids and _may_hold_details(sheet, report)):
            continue
        ids = _ids(sheet)
        if sheet.kind != "details" and not _ask_if_details(sheet, set(ids), roster_ids, report):
            continue
        sheet.kind = "details"
        assign_care_columns(sheet, report)
        rows_by_id: RowsById = {}
        for student_id, (_, cells) in zip(ids, sheet.rows, strict=True):
            if student_id in roster_ids:
                rows_by_id.setdefault(student_id, []).append(cells)
        for roster in rosters:
            _copy_details(sheet, rows_by_id, roster)
        pairs = zip(ids, sheet.rows, strict=True)
        if unknown := [number for student_id, (number, _) in pairs if student_id not in roster_ids]:
            report.warn(
                "doubt",
                f"{sheet.name}, {rows_text(unknown)}: no student in the roster has that ID, so "
                "the row was not used.",
            )


def _id_column(sheet: Sheet) -> int | None:
    """Return the first column that is headed as a student's id, or None."""
    columns = (column for column, meaning in sheet.meanings.items() if meaning == ("student", "id"))
    return min(columns, default=None)


def _ids(sheet: Sheet) -> list[str]:
    """Return each row's student id, in a form for comparing. The sheet must have such a column."""
    column = _id_column(sheet)
    assert column is not None
    return list(map(id_key, sheet.cells(column)))


def _gives_rides(sheet: Sheet) -> bool:
    """Return whether a table says where its students board, or whether they ride."""
    names_stops = sheet.has_heading(["stop"]) or sheet.columns_of(*CONDITION_FIELDS)
    return bool(sheet.place_fields() or has_address_heading(sheet) or names_stops)


def _may_hold_details(sheet: Sheet, report: ReadingReport) -> bool:
    """Return whether a table has students' ids and their care, and nothing about their rides."""
    if _id_column(sheet) is None or report.choices.for_table(sheet.table).kind not in (
        None,
        "details",
    ):
        return False
    if sheet.kind == "details":
        return True
    fields = {
        *sheet.fields.values(),
        *(care_field_of(sheet, column) for column in sheet.unread_columns()),
    }
    return bool(fields & (CARE_FIELDS.keys() - {"grade"})) and not _gives_rides(sheet)


def _ask_if_details(
    sheet: Sheet, ids: set[str], roster_ids: set[str], report: ReadingReport
) -> bool:
    """Ask whether a table with these student `ids` only adds details, or lists who rides."""
    text = f"{sheet.name} has students' IDs, but no locations."
    is_sure = roster_ids <= ids
    return report.ask(sheet.table, "details", text, OPTIONS, "details", is_sure=is_sure) != "riders"


def _copy_details(details: Sheet, rows_by_id: RowsById, roster: Sheet) -> None:
    """Append the details' columns to a roster, once for each row that a student may have there."""
    most_rows = max(map(len, rows_by_id.values()), default=0)
    if most_rows > MAX_ROWS_PER_STUDENT:
        raise InputError(
            f"{details.name}: more than {MAX_ROWS_PER_STUDENT} rows have the same student ID. "
            "Check that column."
        )
    rows_of_students = [rows_by_id.get(student_id, []) for student_id in _ids(roster)]
    for index in range(most_rows):
        source = f"{details.table.title}, {index + 1}" if index else details.table.title
        for column in details.columns_of(*CARE_FIELDS):
            name = details.fields[column]
            if name != "grade" or "grade" not in roster.columns:
                texts = (
                    rows[index][column] if index < len(rows) else "" for rows in rows_of_students
                )
                roster.add_column(f"{details.headings[column]} (from {source})", name, texts)
