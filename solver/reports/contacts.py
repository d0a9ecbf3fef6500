"""Choose whom to phone about one ride of a child who may have two homes."""

from collections.abc import Iterator

from solver.evaluation.care import students_at
from solver.model.district import District, Period
from solver.model.plan import Trip, Visit
from solver.model.student import Place, Student
from solver.students.pairing import is_same_place


def riders_with_contacts(
    district: District, period: Period, trip: Trip, visit: Visit
) -> Iterator[tuple[Student, str, str]]:
    """Yield each student of a visit, with the guardians and the phones to call about this ride."""
    at_stop = (
        district.roster.assigned_by_stop.get(trip.stop_of(visit), []) if district.roster else []
    )
    places = {rider.student.key: rider.place for rider, _ in at_stop if rider.rides_in(period)}
    for student in students_at(district, [visit]):
        yield student, *_contacts_at(student, places.get(student.key, Place()))


def _contacts_at(student: Student, place: Place) -> tuple[str, str]:
    """Return a student's guardians and phones, without those that belong only to another home.

    All of them are kept for a daycare or a shuttle, and for a home that would have no phone left.
    """
    here = [each for each in student.home_contacts if is_same_place(each.home, place)]
    elsewhere = [each for each in student.home_contacts if each not in here]

    def without_others(name: str) -> str:
        own, others = (
            {item for each in contacts for item in getattr(each, name).split("; ")}
            for contacts in (here, elsewhere)
        )
        items = getattr(student, name).split("; ")
        return "; ".join(item for item in items if item in own or item not in others)

    guardian, phone = without_others("guardian"), without_others("phone")
    if here and (phone or not student.phone):
        return guardian, phone
    return student.guardian, student.phone
