"""The reader's second step, in order: the schools, the rides, the buses, and then the district."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

from solver.io.reading.apply import stops
from solver.io.reading.apply.buses import Buses, assign_yards, build_fleet, read_buses
from solver.io.reading.apply.chosen_days import ask_about_days_without_bells, with_chosen_days
from solver.io.reading.apply.oddities import warn_of_oddities, with_groups_checked
from solver.io.reading.apply.records import Record, records_of
from solver.io.reading.apply.ride_days import complete_weeks
from solver.io.reading.apply.rides import with_rides
from solver.io.reading.apply.roster import build_roster
from solver.io.reading.apply.schools import Schools
from solver.io.reading.apply.session_rows import assign_session
from solver.io.reading.apply.sheet_details import read_sheet_details
from solver.io.reading.apply.students import group_students
from solver.io.reading.errors import RowsError
from solver.io.reading.fields import SHUTTLE_FIELDS
from solver.io.reading.mapping import Reading, TableMapping
from solver.io.reading.report import ReadingReport
from solver.io.reading.sheets import Sheet
from solver.io.reading.values import quoted
from solver.io.reading.vocabulary import WORDS, english_words, folded, mentions
from solver.model.days import EVERY_DAY
from solver.model.district import District, School
from solver.model.errors import InputError
from solver.model.fleet import Yard
from solver.model.home_stops import with_roster
from solver.model.sessions import with_sessions_settled
from solver.model.wording import counted, listed

NO_BUS_PHRASE = "will have no bus"
"""A warning with these words is listed first, since it is the most serious."""


def apply_mapping(mapping: TableMapping, name: str) -> Reading:
    """Build a district as the mapping says. A refusal is returned, so the report can be shown."""
    try:
        return Reading(mapping.sheets, mapping.report, _build_district(mapping, name))
    except InputError as error:
        return Reading(mapping.sheets, mapping.report, error.with_traceback(None))


def _build_district(mapping: TableMapping, name: str) -> District:
    sheets, report = mapping.usable_sheets(), mapping.report
    report.require_answers()
    school_rows = list(records_of(sheet for sheet in sheets if sheet.kind == "schools"))
    bus_rows = list(records_of(sheet for sheet in sheets if sheet.kind == "buses"))
    rider_rows = [
        each
        for row in records_of(filter(lambda sheet: sheet.has_riders, sheets))
        for each in with_rides(row)
    ]
    schools, buses = Schools(mapping.school_names, school_rows), read_buses(bus_rows)
    students = _settle_rides(rider_rows, schools, mapping)
    report.require_answers()
    yards = _extract_yards(schools, {record.school_id for record in rider_rows}, buses)
    students, skipped_rows = _drop_bad_rows(
        [*school_rows, *rider_rows, *bus_rows], students, schools, report
    )
    usable = {record for rows in students for record in rows}
    good_rows = [record for record in rider_rows if record in usable]
    roster = build_roster(students, schools, report)
    has_generic_name = set(english_words(name)) <= set(WORDS["generic_name"].split())
    district = District(
        "My district" if has_generic_name else name,
        _schools_and_sessions(schools, good_rows),
        () if roster else stops.build_stops(good_rows, schools, report),
        geographic=mapping.geographic,
        yard=schools.yard,
        skipped_rows=skipped_rows,
        plane_unit=mapping.plane_unit,
        fleet=build_fleet([*buses.values()]),
        yards=yards,
        sheet_details=read_sheet_details(buses, good_rows),
    )
    if roster:
        district = with_roster(district, roster)
        stops.refuse_too_many_stops(Counter(stop.school for stop in district.stops))
    district = with_sessions_settled(with_groups_checked(district, report)).on(EVERY_DAY)
    return _with_warnings(with_chosen_days(district, sheets, report), sheets, report)


def _settle_rides(
    records: list[Record], schools: Schools, mapping: TableMapping
) -> list[list[Record]]:
    """Match the rows to their schools and to each other. Return each student's or stop's rows."""
    for record in records:
        schools.enroll(record)
    records = [record for record in records if record.school_id]
    stops.undo_drop_offs_at_school(records, schools, geographic=mapping.geographic)
    schools.drop_mere_labels()
    for record in records:
        if "session" in record.texts or not record.texts.keys().isdisjoint(SHUTTLE_FIELDS):
            assign_session(record, schools)
    students = group_students(records)
    complete_weeks(students, schools)
    kept = [record for rows in students for record in rows]
    served = {record.school_id for record in records}
    stops.flag_reused_stop_ids(kept)
    ask_about_days_without_bells(
        [each for each in schools.values() if each.id in served and not each.is_broken]
    )
    schools.flag_broken(kept, mapping.report.choices.period)
    return students


def _extract_yards(schools: Schools, served: set[str], buses: Buses) -> tuple[Yard, ...]:
    """Return the bus yards. A "school" with only a location is one, if it is called or used so."""
    bus_yards, yards = {folded(record.text("yard")) for record in buses}, dict[str, Yard]()
    for entry in list(schools.values()):
        names = entry.id, entry.name
        is_yard = bus_yards.intersection(map(folded, names)) or mentions(
            " ".join(names), "yard depot garage barn"
        )
        is_school = entry.limits or entry.bells or entry.id in served or entry.is_broken
        if is_yard and entry.point and not is_school:
            yards |= dict.fromkeys(names, Yard(schools.pop(entry.id).id, *entry.point))
    used = assign_yards(buses, yards, has_unnamed_yard=bool(schools.yard))
    return tuple(dict.fromkeys([*yards.values(), *used]))


def _drop_bad_rows(
    records: list[Record], students: list[list[Record]], schools: Schools, report: ReadingReport
) -> tuple[list[list[Record]], int]:
    """Return the students' usable rows and the number skipped, if the user chose to skip any."""
    bad = [record for record in records if record.problems]
    problems = list(dict.fromkeys(text for record in bad for text in record.problem_messages()))
    skipped = {
        *bad,
        *(each for rows in students for each in rows if schools[each.school_id].is_broken),
    }
    good = [[record for record in rows if record not in skipped] for rows in students]
    if not any(record.rides for rows in good for record in rows):
        raise InputError(*problems or ["There is nothing to plan: no stop has any students."])
    row_count = len({record.where for record in skipped})
    if bad and not report.choices.skip_bad_rows:
        raise RowsError(*problems, rows=row_count)
    if bad:
        riders = counted(sum(record.students for record in skipped), "student")
        text = f"Left out {counted(row_count, 'row')} because of a problem in the row or with its"
        report.warn("left out", f"{text} school. At least {riders} {NO_BUS_PHRASE}.")
    for record in bad:
        for problem in record.problem_messages():
            report.warn("left out", f"Left out {record.without_private_cells(problem)}")
    return good, row_count


def _schools_and_sessions(schools: Schools, records: Sequence[Record]) -> tuple[School, ...]:
    """Build the schools, followed by their sessions and the shuttles that these rows use."""
    entries = [entry for entry in schools.values() if not entry.is_broken]
    sessions = [session for entry in entries for session in entry.sessions.values()]
    shuttles = {shuttle.id: shuttle for record in records for shuttle in record.shuttles}
    return *(entry.to_school() for entry in entries), *sessions, *shuttles.values()


def _with_warnings(district: District, sheets: Sequence[Sheet], report: ReadingReport) -> District:
    """Make the last checks of a finished district, and return it with all the reader's warnings."""
    warn_of_oddities(district, report)
    if district.wheelchairs:  # Only now does a guess at the wheelchair positions matter.
        for remark in report.remarks:
            question = remark.question
            if question and question.key == "wheelchair-places" and not question.is_settled:
                report.warn("doubt", remark.sentence)
    keys = report.unused_answer_keys()
    if any(
        sheet.kind in ("routes", "places") and sheet.has("x", "am_stop_x", "pm_stop_x")
        for sheet in sheets
    ):
        # Today's stops are located later, and may need their coordinate system then.
        keys = [key for key in keys if key.rpartition(":")[2] != "crs"]
    if keys:
        report.warn(
            "doubt",
            f"The answer that you gave for {listed(list(map(quoted, keys)))} was not used, because "
            "these files raise no such question. Check the spelling of its key.",
        )
    warnings = [remark.sentence for remark in report.remarks if remark.is_warning]
    return replace(
        district, warnings=tuple(sorted(warnings, key=lambda text: NO_BUS_PHRASE not in text))
    )
