"""Read all of an upload's files, and give one account of them."""

from dataclasses import replace
from functools import partial
from pathlib import PurePath

from dashboard.state.address_files import SampledFile
from dashboard.state.reading_choices import with_remembered_choices
from dashboard.state.session import load_newest_version
from dashboard.state.todays_upload import with_route_questions
from dashboard.state.uploads import Upload
from solver.addresses.files import suggest_address_files
from solver.addresses.place_finder import finder_for, map_of
from solver.io.district_tables import school_sources
from solver.io.long_tables import LongTable
from solver.io.reading import Choices, Reading, read_tables_into_district
from solver.io.reading.choices import PlaceFinder
from solver.io.reading.errors import IncompleteError
from solver.io.reading.fields import KIND_FIELDS
from solver.io.reading.suggest.routes import ROUTES, gives_stops, routes_sheet
from solver.io.tables import dataset_tables, read_all_tables
from solver.model.district import District, LengthUnit
from solver.model.errors import InputError
from solver.scenarios.todays_routes import has_routes
from solver.students.additions import with_addresses
from solver.students.stop_columns import with_listed_stops

RIDE_FIELDS = [
    name
    for name in KIND_FIELDS[ROUTES]
    if name not in KIND_FIELDS["roster"]
    and name not in KIND_FIELDS["buses"]
    and name not in ("student_id", "student_name", "students", "special_day")
]
"""The fields in which a roster gives each student's stop and bus of today."""


def read_new_upload(upload: Upload, plane_unit: LengthUnit) -> Reading:
    """Read uploaded files for the first time, as the planner chose to read similar ones before.

    A roster that comes alone, to update a scenario, is read with that scenario's schools.
    `plane_unit` is the unit of any x and y coordinates.
    """
    old_district = (
        load_newest_version(upload.replaces).district_as_given if upload.replaces else None
    )
    upload.old_map = map_of(old_district)
    had_roster = bool(old_district and old_district.roster)
    defaults = Choices(plane_unit=plane_unit, place_stops=True if had_roster else None)
    samples = [table.sample for file in upload.address_files for table in file.tables]
    choices = with_remembered_choices([*upload.tables, *samples], defaults)
    reading = read_with_choices(upload, choices)
    has_riders = any(sheet.has_riders for sheet in reading.sheets)
    if old_district and had_roster and has_riders and isinstance(reading.outcome, IncompleteError):
        upload.files["schools.csv"] = read_all_tables(school_sources(old_district)[:1])
        return read_with_choices(upload, upload.choices)
    return reading


def read_with_choices(upload: Upload, choices: Choices) -> Reading:
    """Read an upload's files as the planner has chosen, and keep the result in the `upload`."""
    reading = with_route_questions(_read_files(upload, choices), upload)
    upload.reading, upload.choices = reading, choices
    return reading


def _read_files(upload: Upload, choices: Choices) -> Reading:
    """Read an upload's files as the planner has chosen. Address files come last in the result.

    A large address file is only sampled here, and is read whole by `located_district`.
    """
    _sort_files(upload, choices)
    file_names = list(upload.files)
    name = PurePath(file_names[0]).stem if len(file_names) == 1 else "My district"
    choices = replace(choices, place_finder=_place_finder(upload, choices))
    reading = with_listed_stops(read_tables_into_district(upload.tables, name, choices))
    if isinstance(reading.outcome, District) and has_routes(reading):
        if reading.outcome.roster:
            reading.report.withdraw_questions("stops")
        reading.report.note(
            "assumed",
            "The files have today's routes, so the district will open as it runs now, with its own "
            "stops. New stops are placed only when you ask to improve it.",
        )
    if not upload.address_files:
        return reading
    files = suggest_address_files(_tables_of(upload.address_files), choices)
    report, outcome = files.mapping.report, reading.outcome
    if isinstance(outcome, District):
        try:
            files.mapping.usable_sheets()
            if outcome.roster and all(table.is_loaded for table in files.tables):
                addition = with_addresses(outcome, files)
                outcome, report = addition.warned_district, addition.report
            elif outcome.roster:
                report = report.copy()
                report.note("assumed", f"Homes will be looked up in {files.name} when you save.")
        except InputError as error:
            outcome = error.with_traceback(None)
    sheets = [*reading.sheets, *files.mapping.sheets]
    return Reading(sheets, reading.report.joined_with(report), outcome)


def located_district(upload: Upload) -> District:
    """Return the district that was read, with its homes looked up in any address files."""
    assert upload.reading is not None
    district = upload.reading.district
    if district.roster is None:
        return district
    # Skipping bad rows must not also skip students who are not located.
    district = replace(district, roster=replace(district.roster, left_out=()))
    tables = _tables_of(upload.address_files)
    if not all(table.is_loaded for table in tables):
        files = suggest_address_files(tables, upload.choices)
        return with_addresses(district, files).warned_district
    return district


def ride_columns(reading: Reading) -> dict[str, dict[int, str]]:
    """Return the `RIDE_FIELDS` that are read from each roster."""
    columns = {}
    for sheet in reading.sheets:
        if sheet.kind == "roster":
            rides = routes_sheet(sheet.table, reading.report)
            found = rides.columns_of(*RIDE_FIELDS) if gives_stops(rides) else []
            columns[sheet.name] = {column.index: column.field for column in found}
    return columns


def _sort_files(upload: Upload, choices: Choices) -> None:
    """Move files between the district's and the address files, as the planner has chosen."""
    address_files = [file for file in upload.samples if file.holds_addresses(choices)]
    for file in upload.samples:
        for table in file.tables:
            if file in address_files:
                upload.files.pop(table.sample.file, None)
            elif file in upload.address_files:
                upload.files[table.sample.file] = dataset_tables(table.dataset)
    upload.address_files = address_files


def _place_finder(upload: Upload, choices: Choices) -> PlaceFinder | None:
    """Return what looks up the schools and stops that are given by address.

    It is slow to fill, so it is kept until the files or the way to read them change.
    """
    samples = [table.sample for table in _tables_of(upload.address_files)]
    table_choices = {sample.name: choices.for_table(sample) for sample in samples}
    inputs = upload.extract, upload.address_files, table_choices
    if upload.finder_inputs != inputs:
        tables = _tables_of(upload.address_files)
        open_files = partial(suggest_address_files, tables, Choices(tables=table_choices))
        upload.place_finder = finder_for(
            upload.extract or upload.old_map, open_files if tables else None
        )
        upload.finder_inputs = inputs
    return upload.place_finder


def _tables_of(files: list[SampledFile]) -> list[LongTable]:
    return [table for file in files for table in file.tables]
