"""Build the district's students from a roster's rows, where the students are to be kept."""

from collections import defaultdict
from dataclasses import replace

from solver.io.reading.apply.homes import (
    NOT_A_HOME,
    SAME_AS_HOME,
    address_in,
)
from solver.io.reading.apply.records import Record
from solver.io.reading.apply.stops import RiderRows
from solver.io.reading.apply.students import (
    id_as_typed,
)
from solver.io.reading.headings import period_of
from solver.io.reading.report import ReadingReport, rows_text
from solver.io.reading.vocabulary import folded, mentions
from solver.model.district import PERIOD_NAMES
from solver.model.errors import InputError
from solver.model.keys import Key, key_from
from solver.model.roster import Place, RideNeed, Roster, Student
from solver.model.sessions import with_shuttle_ride


def build_roster(rider_rows: RiderRows, report: ReadingReport) -> Roster | None:
    """Build the roster of individual students from parsed rows, each paired with its school.

    Returns None if the rows are only to be counted into stops, with no student's details stored.
    Any questions or messages go to the `report`.
    """
    sheets = list(dict.fromkeys(record.sheet for record, _ in rider_rows))
    if not any(sheet.keeps_students for sheet in sheets):
        if report.choices.place_stops:
            raise InputError(
                f"{sheets[0].name} already lists stops. Bellroute can place stops only from a "
                "roster that has a row for each student and their home."
            )
        return None
    if stop_tables := [sheet.name for sheet in sheets if not sheet.keeps_students]:
        raise InputError(
            f"{stop_tables[0]} lists stops, and another table lists students who need stops. "
            "The two cannot be combined, so use only one of them."
        )
    rows = sorted(
        rider_rows,
        key=lambda pair: (
            sheets.index(pair[0].sheet),
            pair[0].number,
            pair[0].is_separate_afternoon,
        ),
    )
    rows_by_student = defaultdict[object, RiderRows](list)
    for record, school in rows:
        rows_by_student[record.student].append((record, school))
    by_key: dict[Key, Student] = {}
    for student_rows in rows_by_student.values():
        student = _make_student(student_rows)
        if student.key in by_key:  # as for twins with no names who both have the id 0
            student = replace(student, key=key_from(student.key, len(by_key)))
        by_key[student.key] = student
    students = _with_missing_grades_noted(tuple(by_key.values()), report)
    modes = {sheet.stop_mode for sheet in sheets}
    waits_for_streets = "streets" in modes and "placed" not in modes
    return Roster(students, "placed" in modes, places_only_on_streets=waits_for_streets)


def _with_missing_grades_noted(
    students: tuple[Student, ...], report: ReadingReport
) -> tuple[Student, ...]:
    """Treat a student with no grade as one of the youngest, if their school has such students."""
    schools = {student.school for student in students if student.is_young}
    noted = tuple(
        replace(student, may_be_young=True)
        if student.grade is None and student.school in schools
        else student
        for student in students
    )
    if rows := [student.row for student in noted if student.may_be_young]:
        report.warn(
            "doubt",
            f"The roster, {rows_text(rows)}: there is no grade, and the school has pre-K or "
            "kindergarten. To be safe, the rules for those grades apply until you give one.",
        )
    return noted


def _without_a_known_home(needs: tuple[RideNeed, ...]) -> tuple[RideNeed, ...]:
    """Serve a place at its door if nothing shows that it is a home, and not the daycare.

    A place that a student rides both from and to is a home.
    """
    rides = {(need.place, need.period) for need in needs}
    places = {place for place, _ in rides}
    if len(places) < 2 or not all(place.is_home for place in places):
        return needs
    homes = {place for place in places if {(place, "am"), (place, "pm")} <= rides}
    return tuple(
        replace(need, place=replace(need.place, is_home=need.place in homes)) for need in needs
    )


def _gives_only_a_pickup(record: Record) -> bool:
    """Return whether a row's main location is headed as the morning's, and not as the home."""
    sheet = record.sheet
    if record.text("address") or record.text("street"):
        return False
    headings = [sheet.headings[column] for column in sheet.columns_of(*sheet.place_fields())]
    return all(period_of(heading) == "am" or mentions(heading, "pickup") for heading in headings)


def _make_student(rows: RiderRows) -> Student:
    """Build one student, with the rides in all of their rows."""
    record, school = rows[0]
    identity, care = record.sheet.riders.identity, record.care
    student_id = "" if identity.id is None else id_as_typed(record.cells[identity.id])
    given, family = (
        [record.cells[column] for column in columns if record.cells[column]]
        for columns in (identity.given_names, identity.family_names)
    )
    name = " ".join([*given, *family])
    needs = tuple(need for row, _ in rows for need in _ride_needs(row))
    if len(rows) > 1 and not rows[-1][0].text("address_type"):
        needs = _without_a_known_home(needs)
    home = needs[0].place if needs else Place()
    person = student_id or record.student, name, school.id
    student = Student(
        key_from(person, home.whole_address, home.point),
        student_id,
        record.number,
        school.id,
        needs,
        name,
        folded(family[0]) if family else family_name(name),
        wheelchair=bool(record.wheelchairs),
        door_to_door=care.door_to_door,
        curb_side=care.curb_side,
        max_walk_miles=care.max_walk_miles,
        max_ride_minutes=care.max_ride_minutes,
        grade=care.grade,
        must_be_met=care.must_be_met,
        aide=care.aide,
        note="; ".join(care.notes),
        medical_alert="; ".join(care.medical_alerts),
        guardian="; ".join(care.guardians),
        phone="; ".join(care.phones),
        session=school.sessions[record.session].id if record.session else "",
    )
    for shuttle, weekdays in record.shuttles:
        student = with_shuttle_ride(student, shuttle, weekdays)
    return student


def _home_in(record: Record) -> Place:
    """Return the place that a row's coordinates and main address give."""
    address, town = address_in(record.texts)
    if record.is_separate_afternoon:
        address, town = record.text("pm_address"), ""
        address = "" if folded(address) in SAME_AS_HOME else address
        may_be_home = _gives_only_a_pickup(record)  # The two are compared once they are joined.
        is_home = may_be_home and not NOT_A_HOME.search(address)
    else:
        is_home = not NOT_A_HOME.search(f"{address}, {record.text('address_type')}")
    return Place(address, town, record.point, "given" if record.point else "none", is_home=is_home)


def _ride_needs(record: Record) -> tuple[RideNeed, ...]:
    """Return a row's rides, each from or to its home unless it has another address for then."""
    home = _home_in(record)
    needs = []
    for period in filter(record.weekdays, PERIOD_NAMES):
        place = home
        if address := record.address_for(period):
            town = "" if "," in address else record.text("city")
            may_be_home = _gives_only_a_pickup(record) and not NOT_A_HOME.search(address)
            place = Place(address, town, quality="none", is_home=may_be_home)
        needs.append(RideNeed(period, place, record.weekdays(period)))
    return _without_a_known_home(tuple(needs))


def family_name(name: str) -> str:
    """Return the family name in "Kim Lund" or "Lund, Kim", in lower case and without spaces."""
    return folded(name.split(",")[0] if "," in name else name.rpartition(" ")[2])
