"""Count the children at a stop who need extra care, for those who may not see who they are."""

from collections.abc import Sequence

from solver.model.district import District, Period
from solver.model.plan import Trip, Visit
from solver.model.student import Student
from solver.model.wording import counted


def students_at(district: District, visits: Sequence[Visit]) -> list[Student]:
    """List the roster's students who get on or off in these visits. With no roster, none do."""
    students = district.students_by_key
    return [students[key] for visit in visits for key in visit.riders if key in students]


def must_be_met_note(
    district: District, period: Period, trip: Trip, visits: Sequence[Visit]
) -> str:
    """Say how many children must be met in these visits of a trip, or return "" if none must.

    Children are met where they get off, so nobody is met on a trip to school.
    """
    if period == "am":
        return ""
    if count := sum(student.must_be_met for student in students_at(district, visits)):
        return f"{counted(count, 'child', 'children')} must be met"
    is_marked = any(district.stop(*trip.stop_of(visit)).must_be_met for visit in visits)
    return "A child must be met" if is_marked else ""


def aide_note(district: District, trip: Trip, visits: Sequence[Visit]) -> str:
    """Say how many children in these visits of a trip need an aide, or return "" if none do."""
    students = students_at(district, visits)
    if count := sum(student.aide for student in students):
        return f"{counted(count, 'child needs', 'children need')} an aide"
    is_marked = not students and any(district.stop(*trip.stop_of(visit)).aide for visit in visits)
    return "A child needs an aide" if is_marked else ""


def young_riders_note(district: District, visits: Sequence[Visit]) -> str:
    """Say how many children in these visits are in pre-K or kindergarten, or return ""."""
    count = sum(student.is_young for student in students_at(district, visits))
    return f"{count:,} in pre-K or K" if count else ""


def care_notes(
    district: District, period: Period, trip: Trip, visits: Sequence[Visit]
) -> list[str]:
    """List all that there is to say about the care of the children in these visits of a trip."""
    notes = (
        must_be_met_note(district, period, trip, visits),
        aide_note(district, trip, visits),
        young_riders_note(district, visits),
    )
    return [note for note in notes if note]
