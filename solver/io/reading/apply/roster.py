"""Build the district's students from a roster's rows, where the students are to be kept."""

from collections.abc import Iterable
from dataclasses import replace
from typing import NamedTuple

from solver.io.reading.apply.homes import (
    NOT_A_HOME,
    SAME_AS_HOME,
    address_in,
    is_door_to_door,
    is_same_house,
)
from solver.io.reading.apply.records import Record
from solver.io.reading.apply.schools import SchoolEntry
from solver.io.reading.apply.stops import RiderRows
from solver.io.reading.apply.students import (
    find_identity_columns,
    id_as_typed,
    split_student_columns,
)
from solver.io.reading.headings import period_of
from solver.io.reading.report import ReadingReport, rows_text
from solver.io.reading.sheets import Sheet
from solver.io.reading.values import yes_or_no
from solver.io.reading.vocabulary import english_words, folded, mentions
from solver.model.district import PERIOD_NAMES
from solver.model.errors import InputError
from solver.model.keys import key_from
from solver.model.roster import Place, RideNeed, Roster, Student
from solver.model.sessions import with_shuttle_ride


class _NameColumns(NamedTuple):
    """The columns of a student's id and name."""

    id: int | None
    names: list[int]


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
    name_columns = {sheet: _find_name_columns(sheet, report) for sheet in sheets}
    rows = sorted(
        rider_rows,
        key=lambda pair: (
            sheets.index(pair[0].sheet),
            pair[0].number,
            pair[0].is_separate_afternoon,
        ),
    )
    for sheet in sheets:
        unclear = [
            record.number
            for record, _ in rows
            if record.sheet is sheet and is_door_to_door(record.text("door_to_door")) is None
        ]
        if unclear:
            report.warn(
                "doubt",
                f"{sheet.name}, {rows_text(unclear)}: it is not clear whether the student needs "
                "door-to-door service. To be safe, it was read as yes.",
            )
    students = _join_rows_of_each_student(
        (_make_student(record, school, name_columns[record.sheet]), record)
        for record, school in rows
    )
    students = _with_missing_grades_noted(students, report)
    modes = {sheet.stop_mode for sheet in sheets}
    waits_for_streets = "streets" in modes and "placed" not in modes
    return Roster(students, "placed" in modes, places_only_on_streets=waits_for_streets)


def _join_rows_of_each_student(rows: Iterable[tuple[Student, Record]]) -> tuple[Student, ...]:
    """Merge the rows that list one student at several addresses, and return the students.

    Each student also gets a `key`, which is a permanent internal id.
    """
    rows_by_person: dict[object, list[tuple[Student, Record]]] = {}
    for student, record in rows:
        row = record.sheet.name, _first_row(record)
        person: object = student.id or row, student.name, student.school
        earlier = rows_by_person.get(person, [])
        if earlier and _first_row(earlier[0][1]) != _first_row(record):
            person = person, row  # They share an id, but are not one student.
            earlier = rows_by_person.get(person, [])
        if any(need in other.needs for other, _ in earlier for need in student.needs):
            person = person, record.number, len(rows_by_person)
        rows_by_person.setdefault(person, []).append((student, record))
    return tuple(_joined(person, rows) for person, rows in rows_by_person.items())


def _first_row(record: Record) -> int:
    return record.student_row or record.number


def _joined(person: object, rows: list[tuple[Student, Record]]) -> Student:
    """Return one student with the rides in all of their rows."""
    (student, first), *others = rows
    needs = student.needs
    if others:
        needs = tuple(need for other, _ in rows for need in other.needs)
        if not others[-1][1].text("address_type"):
            needs = _without_a_known_home(needs)
    home = needs[0].place if needs else Place()
    student = replace(student, needs=needs, key=key_from(person, home.whole_address, home.point))
    for shuttle, weekdays in first.shuttles:
        student = with_shuttle_ride(student, shuttle, weekdays)
    return student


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
    if len(places) == 1 or not all(place.is_home for place in places):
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


def _find_name_columns(sheet: Sheet, report: ReadingReport) -> _NameColumns:
    """Find the columns of the students' ids and names. A bare "ID" counts if it is unique.

    Any questions or messages go to the `report`.
    """
    identity = find_identity_columns(sheet, report)
    id_columns, name_columns = split_student_columns(sheet)
    if identity and identity.id is not None:
        return _NameColumns(identity.id, name_columns)
    unique = (column for column in id_columns if max(sheet.tally(column).values(), default=0) == 1)
    headed = (column for column in id_columns if sheet.meanings[column].subject == "student")
    return _NameColumns(next(unique, next(headed, None)), name_columns)


def _make_student(record: Record, school: SchoolEntry, columns: _NameColumns) -> Student:
    """Build a student from one parsed roster row. `columns` locates the id and name.

    The student's permanent internal id, `key`, is left empty for now.
    """
    address, town = address_in(record.texts)
    id_text = "" if columns.id is None else record.cells[columns.id]
    if record.is_separate_afternoon:
        address, town = record.text("pm_address"), ""
        address = "" if folded(address) in SAME_AS_HOME else address
        may_be_home = _gives_only_a_pickup(record)  # The two are compared once they are joined.
        is_home = may_be_home and not NOT_A_HOME.search(address)
    else:
        is_home = not NOT_A_HOME.search(f"{address}, {record.text('address_type')}")
    home = Place(address, town, record.point, "given" if record.point else "none", is_home=is_home)
    care = record.care
    return Student(
        "",
        id_as_typed(id_text),
        record.number,
        school.id,
        _ride_needs(home, record),
        *_full_and_family_name(record, columns),
        wheelchair=bool(record.wheelchairs),
        door_to_door=record.door_to_door,
        curb_side=yes_or_no(record.text("curb_side")) is not False,
        max_walk_miles=record.max_walk_miles,
        max_ride_minutes=record.max_ride_minutes,
        grade=care.grade,
        must_be_met=care.must_be_met,
        aide=care.aide,
        note="; ".join(care.notes),
        medical_alert="; ".join(care.medical_alerts),
        guardian="; ".join(care.guardians),
        phone="; ".join(care.phones),
        session=school.sessions[record.session].id if record.session else "",
    )


def _ride_needs(home: Place, record: Record) -> tuple[RideNeed, ...]:
    """Return the morning and afternoon rides that the student in a roster row needs.

    Each is from or to `home`, unless the row has another address for that time of day.
    """

    def place_at(address: str) -> Place:
        """Return the home if an address cell is empty or means home, or else a new place."""
        if folded(address) in SAME_AS_HOME or is_same_house(address, home.whole_address):
            return home
        town = "" if "," in address else record.text("city")
        may_be_home = _gives_only_a_pickup(record) and not NOT_A_HOME.search(address)
        return Place(address, town, quality="none", is_home=may_be_home)

    am_place = place_at(record.text("am_address"))
    if folded(record.text("pm_address")) in ("same", "sameasam"):
        pm_place = am_place
    elif record.is_separate_afternoon:
        pm_place = home
    else:
        pm_place = place_at(record.text("pm_address"))
    needs = tuple(
        RideNeed(period, place, record.weekdays(period))
        for period, place in zip(PERIOD_NAMES, (am_place, pm_place), strict=True)
        if record.weekdays(period)
    )
    return needs if am_place == pm_place else _without_a_known_home(needs)


def _full_and_family_name(record: Record, columns: _NameColumns) -> tuple[str, str]:
    """Return a student's full name, and their family name in a form for comparing."""
    given: list[str] = []
    family: list[str] = []
    for column in columns.names:
        words = set(english_words(record.sheet.headings[column]))
        if not words & {"dob", "birth", "birthdate"} and record.cells[column]:
            is_last = words & {"last", "surname", "family", "lastname"} and "first" not in words
            (family if is_last else given).append(record.cells[column])
    name = " ".join([*given, *family])
    return name, folded(family[0]) if family else family_name(name)


def family_name(name: str) -> str:
    """Return the family name in "Kim Lund" or "Lund, Kim", in lower case and without spaces."""
    return folded(name.split(",")[0] if "," in name else name.rpartition(" ")[2])
