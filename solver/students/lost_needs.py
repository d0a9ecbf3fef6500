"""Point out the students who lose a need, an alert or a daycare when a new roster comes."""

from collections.abc import Callable, Iterator

from solver.io.reading.report import rows_text
from solver.model.district import District
from solver.model.student import Student
from solver.model.wording import counted
from solver.students.pairing import match_students

NEEDS: dict[str, Callable[[Student], object]] = {
    "a wheelchair": lambda student: student.wheelchair,
    "a door-to-door mark": lambda student: student.door_to_door,
    "a must-be-met mark": lambda student: student.must_be_met,
    "a need for an aide": lambda student: student.aide,
    "a medical alert": lambda student: student.medical_alert,
    "a note": lambda student: student.note,
    "a second address": lambda student: student.second_place,
    "a half-day session": lambda student: student.session,
    "a shuttle ride": lambda student: student.shuttle_rides,
}


def lost_need_warnings(new: District, old: District) -> Iterator[str]:
    """Yield a warning for each kind of need that some students had in `old` and lack in `new`.

    A file may have lost a column or a sheet. The warnings cite rows, and quote nothing.
    """
    if not (new.roster and old.roster):
        return
    old_records = match_students(new.roster.students, old.roster.students)
    for label, need_of in NEEDS.items():
        rows = [
            student.row
            for student in new.roster.students
            if student.key in old_records
            and need_of(old_records[student.key])
            and not need_of(student)
        ]
        if rows:
            who = counted(len(rows), "student no longer has", "students no longer have")
            yield f"With the new files, {who} {label}: {rows_text(rows)}. Check that this is right."
