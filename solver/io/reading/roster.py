"""From a roster's rows to its students, where they are kept."""

from collections.abc import Iterable
from dataclasses import replace
from typing import NamedTuple

from solver.io.reading.account import Account, rows_text
from solver.io.reading.homes import address_in, is_door_to_door
from solver.io.reading.records import Record
from solver.io.reading.sheets import Sheet
from solver.io.reading.stops import Placed
from solver.io.reading.students import identity_of, is_id
from solver.io.reading.values import yes_or_no
from solver.io.reading.vocabulary import english, folded
from solver.model.errors import InputError
from solver.model.keys import key_from
from solver.model.roster import Place, RideNeed, Roster, Student, needs_at


class Naming(NamedTuple):
    """The columns of a student's id and name."""

    id: int | None
    names: list[int]


def roster_of(placed: Placed, account: Account) -> Roster | None:
    sheets = list(dict.fromkeys(record.sheet for record, _ in placed))
    if not any(sheet.keeps_students for sheet in sheets):
        if account.choices.place_stops:
            raise InputError(
                f"{sheets[0].name} lists stops, and they can be placed only from a roster with a "
                "row for each student and their home."
            )
        return None
    if others := [sheet.name for sheet in sheets if not sheet.keeps_students]:
        raise InputError(
            f"{others[0]} gives stops, and another table gives students to place them for. Read "
            "one or the other."
        )
    namings = {sheet: _naming(sheet, account) for sheet in sheets}
    rows = sorted(placed, key=lambda pair: (sheets.index(pair[0].sheet), pair[0].number))
    for sheet in sheets:
        own = (record for record, _ in rows if record.sheet is sheet)
        if unclear := [r.number for r in own if is_door_to_door(r.text("door_to_door")) is None]:
            account.warn(
                "doubt",
                f"{sheet.name}, {rows_text(unclear)}: it is not clear whether the student goes "
                "door to door. To be safe, they do.",
            )
    students = _one_record_each((_student(r, school.id, namings[r.sheet]), r) for r, school in rows)
    return Roster(students, places_stops=any(sheet.stops == "placed" for sheet in sheets))


def _one_record_each(rows: Iterable[tuple[Student, Record]]) -> tuple[Student, ...]:
    """Join the rows that give one student several places, and give each student a key."""
    students: dict[object, Student] = {}
    for student, record in rows:
        person = student.id or (record.sheet.name, record.number), student.name, student.school
        first = students.get(person)
        if first and {need.place for need in student.needs}.isdisjoint(first.places):
            students[person] = replace(first, needs=(*first.needs, *student.needs))
        else:
            students[(person, record.number, len(students)) if first else person] = student
    return tuple(
        replace(student, key=key_from(person, home.whole_address, home.point))
        for person, student in students.items()
        for home in student.places[:1]
    )


def _naming(sheet: Sheet, account: Account) -> Naming:
    """A bare "ID" is taken for the student's if no two rows share it."""
    identity, columns = identity_of(sheet, account), sheet.columns_of("student")
    numbers = [
        own
        for own in columns
        if sheet.meanings[own].attribute == "id" or sheet.share(own, str.isdigit) > 0.9
    ]
    unique = [own for own in numbers if max(sheet.tally(own).values(), default=0) == 1]
    stated = [identity.id] if identity and identity.id is not None else []
    return Naming(next(iter(stated + unique), None), [c for c in columns if c not in numbers])


def _student(record: Record, school: str, naming: Naming) -> Student:
    address, town = ("", "") if record.is_elsewhere else address_in(record.texts)
    given = "" if naming.id is None else record.cells[naming.id]
    home = Place(address, town, record.point, "given" if record.point else "none")
    return Student(
        *("", given * is_id(given), record.number, school, _needs(home, record)),
        *_names(record, naming),
        wheelchair=bool(record.wheelchairs),
        door_to_door=record.door_to_door,
        curb_side=yes_or_no(record.text("curb_side")) is not False,
        max_walk_miles=record.max_walk_miles,
        max_ride_minutes=record.max_ride_minutes,
    )


def _needs(home: Place, record: Record) -> tuple[RideNeed, ...]:
    """Each period's place is the home, unless the row has another address for that period."""

    def at(address: str) -> Place:
        is_home = folded(address) in ("", "same", "home", "-", "n/a", "sameashome", "sameasam")
        if is_home or folded(address) in (folded(home.address), folded(home.whole_address)):
            return home
        return Place(address, "" if "," in address else record.text("city"), quality="none")

    am = at(record.text("am_address"))
    is_as_am = folded(record.text("pm_address")) in ("same", "sameasam")
    pm = am if is_as_am else home if record.is_elsewhere else at(record.text("pm_address"))
    return (
        *needs_at(am, am=bool(record.am), pm=False),
        *needs_at(pm, am=False, pm=bool(record.pm)),
    )


def _names(record: Record, naming: Naming) -> tuple[str, str]:
    """The whole name, and the family's."""
    given, family = list[str](), list[str]()
    for column in naming.names:
        words = set(english(record.sheet.headings[column]))
        if not words & {"dob", "birth", "birthdate"} and record.cells[column]:
            is_last = words & {"last", "surname", "family", "lastname"} and "first" not in words
            (family if is_last else given).append(record.cells[column])
    name = " ".join([*given, *family])
    return name, folded(family[0]) if family else family_name(name)


def family_name(name: str) -> str:
    """Find the family's name in "Kim Lund" or in "Lund, Kim", in the form that is compared."""
    return folded(name.split(",")[0] if "," in name else name.rpartition(" ")[2])
