"""From a roster's rows to its students, where they are kept."""

from solver.io.reading.account import Account, rows_text
from solver.io.reading.homes import address_in, is_door_to_door
from solver.io.reading.records import Record
from solver.io.reading.stops import Placed
from solver.io.reading.students import Identity, identity_of
from solver.io.reading.values import yes_or_no
from solver.io.reading.vocabulary import english, folded
from solver.model.errors import InputError
from solver.model.roster import Roster, Student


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
    identities = {sheet: identity_of(sheet, account) for sheet in sheets}
    rows = sorted(placed, key=lambda pair: (sheets.index(pair[0].sheet), pair[0].number))
    for sheet in sheets:
        own = (record for record, _ in rows if record.sheet is sheet)
        if unclear := [r.number for r in own if is_door_to_door(r.text("door_to_door")) is None]:
            account.warn(
                "doubt",
                f"{sheet.name}, {rows_text(unclear)}: it is not clear whether the student goes "
                "door to door. To be safe, they do.",
            )
    students = (_student(own, school.id, identities[own.sheet]) for own, school in rows)
    return Roster(tuple(students), places_stops=any(own.stops == "placed" for own in sheets))


def _student(record: Record, school: str, identity: Identity | None) -> Student:
    address, town = ("", "") if record.is_elsewhere else address_in(record.texts)
    has_id = identity and identity.id is not None and identity.has_id(record)
    return Student(
        record.cells[identity.id or 0] if identity and has_id else "",
        record.number,
        school,
        *_names(record, identity),
        address,
        town,
        record.point,
        "given" if record.point else "none",
        am=bool(record.am),
        pm=bool(record.pm),
        wheelchair=bool(record.wheelchairs),
        door_to_door=is_door_to_door(record.text("door_to_door")) is not False,
        curb_side=yes_or_no(record.text("curb_side")) is not False,
        max_walk_miles=record.max_walk_miles,
        max_ride_minutes=record.max_ride_minutes,
    )


def _names(record: Record, identity: Identity | None) -> tuple[str, str]:
    """The whole name, and the family's."""
    given, family = list[str](), list[str]()
    for column in identity.names if identity else ():
        words = set(english(record.sheet.headings[column]))
        if not words & {"dob", "birth", "birthdate"} and record.cells[column]:
            is_last = words & {"last", "surname", "family", "lastname"} and "first" not in words
            (family if is_last else given).append(record.cells[column])
    name = " ".join([*given, *family])
    last = family[0] if family else name.split(",")[0] if "," in name else name.rpartition(" ")[2]
    return name, folded(last)
