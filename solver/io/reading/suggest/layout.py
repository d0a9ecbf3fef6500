"""The reader's first step, in order: the tables' kinds, their columns, and then their cells."""

from collections.abc import Sequence

from solver.io.reading.choices import Choices, TableChoices
from solver.io.reading.fields import DECLARED_KINDS
from solver.io.reading.mapping import TableMapping
from solver.io.reading.report import ReadingReport
from solver.io.reading.school_names import SchoolNames
from solver.io.reading.sheets import UNREAD, Sheet
from solver.io.reading.suggest import (
    buses,
    care,
    conditions,
    enrollment,
    filling,
    homes,
    joins,
    running_totals,
    school_cells,
    school_columns,
    sections,
    unheaded_counts,
    week_columns,
)
from solver.io.reading.suggest.bell_cells import BellParser
from solver.io.reading.suggest.bell_columns import decide_bell_columns
from solver.io.reading.suggest.columns import apply_chosen_meanings, assign_columns, user_headings
from solver.io.reading.suggest.completeness import require_columns
from solver.io.reading.suggest.coordinates import locate_by_coordinates
from solver.io.reading.suggest.counts import suggest_counts
from solver.io.reading.suggest.declared import declared_sheet
from solver.io.reading.suggest.finding_routes import find_routes, leave_stops_to_routes
from solver.io.reading.suggest.grades import interpret_grades
from solver.io.reading.suggest.heading_rows import sheet_with_headings
from solver.io.reading.suggest.identities import suggest_identity
from solver.io.reading.suggest.kinds import decide_kinds, report_kind
from solver.io.reading.suggest.lookups import look_up_places
from solver.io.reading.suggest.needs import interpret_needs, share_needs
from solver.io.reading.suggest.place_columns import find_place_columns
from solver.io.reading.suggest.riding_columns import find_riding_columns
from solver.io.reading.suggest.rough_locations import drop_rough_locations, has_unlocated_addresses
from solver.io.reading.suggest.routes import routes_sheet
from solver.io.reading.suggest.shapes import reshaped
from solver.io.reading.values import is_error
from solver.io.tables import Table
from solver.model.errors import InputError
from solver.model.wording import counted, listed


def suggest_mapping(tables: Sequence[Table], choices: Choices) -> TableMapping:
    """Suggest how to read a district's tables, wherever the user's choices do not say.

    Tables of a declared kind, such as today's routes, are mapped too, and come last.
    """
    report, declared, own_tables = ReadingReport(choices), [], []
    routes = find_routes(tables, choices, lambda some: _by_headings(some, ReadingReport(choices)))
    for table in tables:
        if table.name in routes.names:
            declared.append(routes_sheet(table, report))
        elif (kind := choices.for_table(table).kind) in DECLARED_KINDS:
            declared.append(declared_sheet(table, kind, report))
            report.warn("left out", f"{table.name} was not read as schools, stops or students.")
        else:
            own_tables.append(table)
    own = _by_headings(own_tables, report)
    if routes.keeps_homes:
        leave_stops_to_routes(own)
    sheets = own + declared
    for sheet in [sheet for sheet in own if sheet.name in routes.stop_lists]:
        sheet.kind = "places"
        own.remove(sheet)
    try:
        for sheet in sheets:
            if sheet.kind != "other":
                sections.handle_workbook_marks(sheet)
        _find_columns(own)
        _report_tables(sheets, report)
        require_columns(sheets, choices)
        used = _interpret_cells(own)
        geographic, plane_unit = locate_by_coordinates(used)
        look_up_places(used)
        school_names = school_columns.match_schools(used)
    except InputError as error:
        return TableMapping(sheets, report, error.with_traceback(None))
    return TableMapping(sheets, report, None, school_names, geographic, plane_unit)


def _by_headings(tables: Sequence[Table], report: ReadingReport) -> list[Sheet]:
    """Make a first guess, from the headings, at what each table and each column holds."""
    fleets = [buses.bus_sheet(table, report) for table in tables]
    others = reshaped([table for table, fleet in zip(tables, fleets, strict=True) if not fleet])
    sheets = [
        sheet_with_headings(each, report, user_headings(each, report.choices)) for each in others
    ]
    for sheet in sheets:
        apply_chosen_meanings(sheet)
        unheaded_counts.find_hidden_counts(sheet)
    decide_kinds(sheets, report.choices)
    for sheet in sheets:
        assign_columns(sheet)
    return [*sheets, *filter(None, fleets)]


def _find_columns(sheets: Sequence[Sheet]) -> None:
    """Finish deciding what each column holds, from its values and by comparing the tables."""
    for sheet in sheets:
        filling.fill_dittos(sheet)
        if sheet.has_riders:
            filling.fill_from_other_period(sheet)
            filling.fill_continued_rows(sheet)
            school_columns.drop_house_numbers_taken_for_schools(sheet)
        care.assign_care_columns(sheet)
        if sheet.kind == "schools":
            school_columns.find_name_column(sheet)
    joins.join_details(sheets)
    find_place_columns(sheets)
    joins.join_places(sheets)
    main = [sheet for sheet in sheets if sheet.has_riders or sheet.kind == "schools"]
    for sheet in main:
        needs_lookups = drop_rough_locations(sheet)
        if sheet.kind == "roster":
            needs_lookups |= has_unlocated_addresses(sheet)
            homes.ask_stop_mode(sheet, sheets, needs_lookups=needs_lookups)
        homes.assign_home_columns(sheet)
    names = SchoolNames(sheets)
    other_rows = {sheet: sections.remove_non_data_rows(sheet, names) for sheet in main}
    riders = [sheet for sheet in main if sheet.has_riders]
    for sheet in riders:
        homes.ask_for_house_numbers(sheet)
        care.leave_out_private_columns(sheet)
        school_columns.find_school_columns(sheet, names)
        filling.fill_down_schools(sheet)
    decide_bell_columns(main)
    has_sessions = any(sheet.has("session") for sheet in main if sheet.kind == "schools")
    for sheet in riders:
        if sheet.kind == "roster" and sheet.keeps_students:
            enrollment.assign_enrollment_columns(sheet)
        week_columns.find_day_columns(sheet)
        week_columns.find_session_column(sheet, schools_have_sessions=has_sessions)
        find_riding_columns(sheet)
    sections.apply_titles(other_rows, names)
    for sheet in riders:
        running_totals.decide_students_column(sheet)
        running_totals.check_total_rows(sheet, other_rows[sheet].totals)
        _ask_about_unread_columns(sheet, names)
        _interpret_riders(sheet, names)


def _ask_about_unread_columns(sheet: Sheet, names: SchoolNames) -> None:
    for column in sheet.headed(["other"], ["latitude", "y"]):
        if column in sheet.unread_columns():
            fields = [f"pm_{column.meaning.attribute}"]
            column.ask_use(fields, "holds coordinates for a second location", UNREAD)
    unheaded_counts.ask_about_unread_counts(sheet)
    school_columns.ask_about_other_schools(sheet, names)


def _interpret_riders(sheet: Sheet, names: SchoolNames) -> None:
    """Record what a table's cells say about who rides, how many, and what they need."""
    for column in sheet.columns_of("id", "name"):  # A stop can do without these.
        if errors := column.texts(is_error):
            found = (
                f"{counted(len(column.rows_with(errors)), 'formula error')}, such as {min(errors)}"
            )
            column.doubt(f"has {found}. Each was read as an empty cell.", errors)
            column.empty_rows(column.rows_with(errors))
    conditions.suggest_who_rides(sheet)
    care.interpret_notes(sheet)
    interpret_needs(sheet)
    for column in sheet.columns_of("grade"):
        interpret_grades(column)
    if sheet.kind == "roster":
        sheet.identity = suggest_identity(sheet)
        share_needs(sheet)
        enrollment.interpret_enrollment(sheet)
    else:
        suggest_counts(sheet, names)
        care.interpret_stop_notes(sheet)


def _interpret_cells(sheets: Sequence[Sheet]) -> list[Sheet]:
    """Read the bells, limits and buses. Return the sheets that make the district, schools first."""
    schools = [sheet for sheet in sheets if sheet.kind == "schools"]
    riders = [sheet for sheet in sheets if sheet.has_riders]
    fleets = [sheet for sheet in sheets if sheet.kind == "buses"]
    for sheet in riders:
        conditions.leave_out_non_riders(sheet)
    for sheet in schools + riders:
        school_cells.interpret_limits(sheet)
        BellParser(sheet).interpret()
    for sheet in schools:
        school_cells.interpret_days_of_bells(sheet)
    for sheet in fleets:
        buses.suggest_bus_rows(sheet)
    return schools + riders + fleets


def _report_tables(sheets: Sequence[Sheet], report: ReadingReport) -> None:
    """Report each file's own warnings, and which tables were skipped, combined or rosters."""
    for sheet in sheets:
        if report.choices.for_table(sheet.table) != TableChoices():
            text = "was read with the choices made for a table with these headings."
            report.note("assumed", f"{sheet.name} {text}")
        report.add_warnings_of(sheet.table)
        report_kind(sheet)
    if len(names := [sheet.name for sheet in sheets if sheet.has_riders]) > 1:
        report.warn("merged", f"The stops in {listed(names)} were combined into one list.")
