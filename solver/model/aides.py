"""Find the students who may ride only on a bus with an aide."""

from collections import defaultdict

from solver.model.district import PERIOD_NAMES, District, Period
from solver.model.plan import Trip, Visit
from solver.model.student import Student


def needs_aides(district: District) -> bool:
    """Tell whether any of the district's students needs an aide."""
    students = district.roster.students if district.roster else ()
    return any(student.aide for student in students) or any(stop.aide for stop in district.stops)


def aide_students_by_stop(district: District) -> dict[tuple[Period, str, str], list[Student]]:
    """List the roster's riders who need an aide, by period, school id and stop id."""
    students = defaultdict[tuple[Period, str, str], list[Student]](list)
    for rider, assignment in district.roster.assigned() if district.roster else ():
        if rider.student.aide and assignment.stop:
            for period in filter(rider.rides_in, PERIOD_NAMES):
                students[period, rider.school, assignment.stop].append(rider.student)
    return dict(students)


def aide_riders(district: District, visit: Visit) -> list[Student]:
    """List the students who need an aide, among those whom a visit to a stop names."""
    students = district.students_by_key
    return [students[key] for key in visit.riders if key in students and students[key].aide]


def visit_needs_aide(district: District, school_id: str, visit: Visit) -> bool:
    """Tell whether a student who needs an aide may get on or off in this visit to a stop.

    If the visit does not name its riders, any of the stop's students may be among them.
    """
    if visit.riders:
        return bool(district.roster and not district.roster.keys_with_aide.isdisjoint(visit.riders))
    is_known = (school_id, visit.stop) in district.stop_places
    return is_known and visit.students > 0 and district.stop(school_id, visit.stop).aide


def visits_needing_aide(district: District, trip: Trip) -> list[Visit]:
    """List a trip's visits for which its bus must have an aide."""
    return [
        visit for visit in trip.visits if visit_needs_aide(district, trip.stop_of(visit)[0], visit)
    ]
