"""Build the district's students from a roster's rows, where the students are to be kept."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import date
from typing import Any

from solver.io.reading.apply.records import (
    NEEDS,
    NO_DATES,
    PRIVATE_TEXTS,
    Care,
    Record,
    joined_texts,
    lowest,
    spellings_of,
    spot_of,
)
from solver.io.reading.apply.schools import Schools
from solver.io.reading.report import ReadingReport, rows_text
from solver.io.reading.values import id_as_typed
from solver.io.reading.vocabulary import folded
from solver.model.errors import InputError
from solver.model.keys import Key, key_from
from solver.model.roster import Roster
from solver.model.sessions import with_shuttle_ride
from solver.model.student import HomeContacts, Place, RideNeed, Student


def build_roster(
    rows_of_students: Sequence[list[Record]], schools: Schools, report: ReadingReport
) -> Roster | None:
    """Build the roster, or return None if the rows are only to be counted into stops."""
    riding = [rows for rows in rows_of_students if any(row.rides or row.shuttles for row in rows)]
    sheets = list(dict.fromkeys(rows[0].sheet for rows in riding))
    if stop_tables := [sheet.name for sheet in sheets if not sheet.keeps_students]:
        if len(stop_tables) < len(sheets):
            raise InputError(
                f"{stop_tables[0]} lists stops, and another table lists students who need stops. "
                "The two cannot be combined, so use only one of them."
            )
        if report.choices.place_stops:
            raise InputError(
                f"{stop_tables[0]} already lists stops. Bellroute can place stops only from a "
                "roster that has a row for each student and their home."
            )
        return None
    by_key: dict[Key, Student] = {}
    for rows in riding:
        student = _make_student(
            [row for row in rows if row.rides or row.shuttles], rows[0], schools
        )
        if student.key in by_key:  # as for twins with no names who both have the id 0
            student = replace(student, key=key_from(student.key, len(by_key)))
        by_key[student.key] = student
    students = _with_missing_grades_noted([*by_key.values()], report)
    modes = {sheet.stop_mode for sheet in sheets}
    waits_for_streets = "streets" in modes and "placed" not in modes
    roster = Roster(
        students,
        "placed" in modes,
        places_only_on_streets=waits_for_streets,
        date_columns=tuple(name for name in NO_DATES if any(each.values[name] for each in sheets)),
    )
    left_out = tuple(student.key for student in roster.unlocated)
    return replace(roster, left_out=left_out) if report.choices.skip_bad_rows else roster


def _with_missing_grades_noted(
    students: list[Student], report: ReadingReport
) -> tuple[Student, ...]:
    """Treat a student with no grade as one of the youngest, if their school has such students."""
    schools, rows = {student.school for student in students if student.is_young}, []
    for index, student in enumerate(students):
        if student.grade is None and student.school in schools:
            students[index] = replace(student, may_be_young=True)
            rows.append(student.row)
    if rows:
        report.warn(
            "doubt",
            f"The roster, {rows_text(rows)}: there is no grade, and the school has pre-K or "
            "kindergarten. To be safe, the rules for those grades apply until you give one.",
        )
    return tuple(students)


def _ride_needs(records: list[Record]) -> tuple[RideNeed, ...]:
    """Return a student's rides. A place is served at its door unless it is known to be a home.

    It is a home if its row's type says so, or if the student rides both from it and to it.
    """
    rides = [ride for record in records for ride in record.rides]
    places, ends = {ride.place for ride in rides}, {(ride.place, ride.period) for ride in rides}
    are_typed = all(
        each.record.text("address_type") and each.place is each.record.home for each in rides
    )
    is_unclear = len(places) > 1 and all(place.is_home for place in places) and not are_typed
    one_way = {each for each in places if is_unclear and not {(each, "am"), (each, "pm")} <= ends}
    return tuple(
        RideNeed(
            ride.period,
            replace(ride.place, is_home=False) if ride.place in one_way else ride.place,
            ride.weekdays,
        )
        for ride in rides
    )


def _make_student(records: list[Record], first: Record, schools: Schools) -> Student:
    """Build one student from the rows that have their rides, and their `first` row of all."""
    record, needs = min(records, key=lambda each: each.number), _ride_needs(records)
    identity, care, school = record.sheet.identity, record.care, schools[record.school_id]
    student_id = id_as_typed(identity.id.cells[record.index]) if identity.id else ""
    given, family = (
        [text for column in columns if (text := column.cells[record.index])]
        for columns in (identity.given_names, identity.family_names)
    )
    name, home = " ".join([*given, *family]), needs[0].place if needs else Place()
    person = student_id or (first.sheet.name, first.number), name, school.id
    details: dict[str, Any] = {need: bool(care.get(need)) for need in NEEDS}
    details |= {topic: joined_texts(care, topic) for topic in PRIVATE_TEXTS}
    details["starts"], details["ends"] = _start_and_exit(care)
    if languages := care.get("language"):
        details["language"] = "es" if "es" in languages else "en"
    student = Student(
        key_from(person, home.whole_address, home.point),
        student_id,
        record.number,
        school.id,
        needs,
        name,
        folded(family[0]) if family else family_name(name),
        wheelchair=bool(record.wheelchairs),
        max_walk_miles=lowest(care, "max_walk_miles"),
        max_ride_minutes=lowest(care, "stop_ride_minutes"),
        grade=lowest(care, "grade"),
        session=school.sessions[record.session].id if record.session else "",
        home_contacts=_home_contacts(record, needs),
        **details,
    )
    for shuttle, weekdays in record.shuttles.items():
        student = with_shuttle_ride(student, shuttle, weekdays)
    return student


def _home_contacts(record: Record, needs: Sequence[RideNeed]) -> tuple[HomeContacts, ...]:
    """List the guardians and phones in the rows of each home, for a student who has several."""
    homes = dict.fromkeys(need.place for need in needs if need.place.is_home)
    if len(homes) < 2:
        return ()

    def listed_at(home: Place, topic: str) -> str:
        rows = (care for place, care in record.care_by_row if spot_of(place) == spot_of(home))
        listed = {key for care in rows for key in spellings_of(care, topic)}
        spellings = spellings_of(record.care, topic)
        return "; ".join(text for key, text in spellings.items() if key in listed)

    contacts = [
        HomeContacts(home, listed_at(home, "guardian"), listed_at(home, "phone")) for home in homes
    ]
    are_alike = len({(each.guardian, each.phone) for each in contacts}) == 1
    return () if are_alike else tuple(contacts)


def _start_and_exit(care: Care) -> tuple[date | None, date | None]:
    """Return a student's first and last day. One who leaves and then comes back has neither."""
    starts, ends = min(care.get("starts", [date.min])), max(care.get("ends", [date.max]))
    if starts > ends:
        return None, None
    return None if starts == date.min else starts, None if ends == date.max else ends


def family_name(name: str) -> str:
    """Return the family name in "Kim Lund" or "Lund, Kim", in lower case and without spaces."""
    return folded(name.split(",")[0] if "," in name else name.rpartition(" ")[2])
