"""Replace the fleet of a district that has already been read."""

import math
from collections.abc import Sequence
from dataclasses import replace

from solver.io.reading.apply.buses import assign_yards, build_fleet, read_buses
from solver.io.reading.apply.records import records_of
from solver.io.reading.apply.sheet_details import read_sheet_details
from solver.io.reading.choices import Choices, PlaceFinder
from solver.io.reading.points import NEAR_DEGREES
from solver.io.reading.report import ReadingReport
from solver.io.reading.suggest.buses import bus_sheet, suggest_bus_rows
from solver.io.reading.suggest.coordinates import read_points
from solver.io.reading.suggest.lookups import look_up_places
from solver.io.reading.suggest.place_columns import find_place_columns
from solver.io.reading.suggest.sections import handle_workbook_marks
from solver.io.tables import Table
from solver.model.district import District
from solver.model.errors import InputError


def with_fleet(
    district: District, tables: Sequence[Table], place_finder: PlaceFinder | None = None
) -> tuple[District, list[str]]:
    """Return the district with these tables' buses, and messages on how they were read.

    A yard moves to where a row puts it, and otherwise stays. Any bad row raises `InputError`.
    """
    report = ReadingReport(Choices(place_finder=place_finder))
    sheets = [sheet for table in tables if (sheet := bus_sheet(table, report))]
    if not sheets or not all(sheet.has("seats") for sheet in sheets):
        text = 'this is not a table of buses. It needs a "seats" column.'
        raise InputError(f"{tables[0].file}: {text}")
    for sheet in sheets:
        handle_workbook_marks(sheet)
        find_place_columns([sheet])
        suggest_bus_rows(sheet)
    planes = {each.sheet for each in read_points(sheets, has_crs=False) if each.is_plane}
    schools = [(school.x, school.y) for school in district.schools]
    look_up_places(sheets, schools)
    records = list(records_of(sheets))
    buses, moved = read_buses(records), {each.text("yard") for each in records if each.home.point}
    for record in records:
        point, is_plane = record.home.point, record.sheet in planes
        is_far = point and not is_plane and math.dist(point, schools[0]) > NEAR_DEGREES
        if is_far or (point and is_plane == district.geographic):
            record.problems.append(
                "the yard is nowhere near the schools. Are its coordinates swapped?"
            )
    if problems := [message for record in records for message in record.problem_messages()]:
        raise InputError(*problems)
    known = {yard.name: yard for yard in district.yards if yard.name not in moved}
    used = assign_yards(buses, known, has_unnamed_yard=bool(district.yard))
    # A yard that only the old fleet used goes away with it.
    kept = [
        yard for yard in known.values() if all(each.yard != yard.name for each in district.fleet)
    ]
    fleet, yards = build_fleet([*buses.values()]), tuple(dict.fromkeys([*kept, *used]))
    details = district.sheet_details.updated(read_sheet_details(buses).texts)
    district = replace(district, fleet=fleet, yards=yards, sheet_details=details)
    return district, [each.sentence for each in report.remarks]
