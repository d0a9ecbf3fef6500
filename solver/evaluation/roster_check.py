"""The part of the check that compares stops, walks and rides with the roster.

It shares no code with the placing of stops, except the map of where a student may walk.
"""

import math
from collections import defaultdict
from collections.abc import Container, Iterator
from dataclasses import replace
from typing import NamedTuple

from solver.evaluation.session_check import WRONG_BELL, wrong_bell_faults
from solver.evaluation.walk_lengths import Walk, safe_walk_miles
from solver.model.district import PERIOD_NAMES, District, Period, Point
from solver.model.findings import Finding, Subject, about_students
from solver.model.keys import Key
from solver.model.plan import Plan
from solver.model.roster import WALK_FACTOR, Roster
from solver.model.rules import Rules
from solver.model.student import Rider
from solver.model.units import METERS
from solver.model.wording import counted
from solver.travel.globe import EARTH_RADIUS_METERS

SLACK = 1.005
"""A walk may be this many times its limit, since map projections give slightly different miles."""
STORED_RIDES = "stored rides"
"""The kind of fault for rides that list the wrong students.

It means something only against the very roster that the plan was made from.
"""
UNSAFE_WALK = "unsafe walk"
"""The kind of fault for a walk with no safe path. Its amount is the feet in a straight line."""
ROSTER_KINDS = "no stop", "walk", UNSAFE_WALK, "roster", STORED_RIDES, WRONG_BELL
"""Every kind of fault that this module finds."""

Stops = Container[tuple[str, str]]
"""School ids with stop ids. An empty stop id stands for the school's students who have no stop."""
StopInPeriod = tuple[str, str, Period]
"""A school id, a stop id and a period."""


def roster_faults(
    district: District, rules: Rules, plan: Plan, only: Stops | None = None
) -> Iterator[Finding]:
    """Yield the faults of students with no stop or a long walk, and of stops with wrong riders.

    There are none unless the district has a roster whose stops have been placed. `only` limits
    the stops whose walks are checked.
    """
    if not (district.roster and district.roster.placement):
        return
    for student in district.roster.awaiting_location:
        template = "{who} has no stop, because their address was not found on the map."
        yield about_students("no stop", template, [student], "unsafe")
    yield from walk_faults(district, rules, only)
    yield from wrong_bell_faults(district)
    yield from _stop_rider_faults(district, district.roster, plan)


class _Walk(NamedTuple):
    """A walk that the plan asks of a student, to a stop or to school."""

    rider: Rider
    ends: Walk
    stored_miles: float
    limit_miles: float
    is_to_school: bool


def walk_faults(district: District, rules: Rules, only: Stops | None = None) -> Iterator[Finding]:
    """Yield a fault for each located student who has no stop, or no safe walk within their limit.

    On a street map each walk is measured again. No walk can be shorter than the straight line, so
    a stored distance below that is never trusted. `only` limits it to the students at some stops.
    """
    walks = []
    for rider, assignment in district.roster.assigned() if district.roster else ():
        if only is not None and (rider.school, assignment.stop) not in only:
            continue
        student, place, home = rider.student, rider.place, rider.place.point
        if home is None:
            continue
        school = district.school(rider.school)
        if is_to_school := assignment.status == "walks":
            destination = school.x, school.y
            limit_miles = rules.walk_zone_miles_for(school, student, place)
        elif (school.id, assignment.stop) in district.stop_places:
            stop = district.stop(school.id, assignment.stop)
            destination = stop.x, stop.y
            limit_miles = rules.walk_limit_miles(school, student, place)
        else:
            yield _rider_fault("no stop", "{who} has no stop.", rider)
            continue
        if home != destination or assignment.walk_miles:
            ends = home, destination
            walks.append(_Walk(rider, ends, assignment.walk_miles, limit_miles, is_to_school))
    safe_miles = _safe_miles(district, walks)
    # A half-day child's walk is the same for their school's stop and their session's.
    distinct = {(walk.rider.student.key, walk.rider.place, walk.ends): walk for walk in walks}
    for walk in distinct.values():
        yield from _faults_of_walk(district, rules, walk, safe_miles.get(walk.ends, 0.0))


def _safe_miles(district: District, walks: list[_Walk]) -> dict[Walk, float | None]:
    """Measure the safe path of each walk, by its ends. There are no entries without streets."""
    miles: dict[Walk, float | None] = {}
    for is_to_school in (False, True) if district.streets else ():
        if alike := [walk for walk in walks if walk.is_to_school == is_to_school]:
            usual_miles = SLACK * max(walk.limit_miles for walk in alike)
            miles |= safe_walk_miles(district, [walk.ends for walk in alike], usual_miles)
    return miles


def _faults_of_walk(
    district: District, rules: Rules, walk: _Walk, safe_miles: float | None
) -> Iterator[Finding]:
    """Yield the fault of a walk that has no safe path (`safe_miles` is None), or is too long."""
    straight_miles = _shortest_walk_miles(district, rules, *walk.ends)
    miles = max(walk.stored_miles, straight_miles)
    destination = "school" if walk.is_to_school else "their stop"
    if safe_miles is None and walk.limit_miles:
        template = f"{{who}} has no safe walk to {destination}."
        yield _rider_fault(UNSAFE_WALK, template, walk.rider, _feet(straight_miles))
    elif (longest := max(miles, safe_miles or 0)) > SLACK * walk.limit_miles:
        if miles > SLACK * walk.limit_miles:
            template = _long_walk_template(walk, longest)
        else:
            template = (
                f"{{who}} has no safe walk to {destination} within the limit of "
                f"{walk.limit_miles:g} miles. The safe way is {_distance_text(longest)}."
            )
        yield _rider_fault("walk", template, walk.rider, _feet(longest - walk.limit_miles))


def _feet(miles: float) -> float:
    return miles * METERS["miles"] / METERS["feet"]


def _rider_fault(kind: str, template: str, rider: Rider, amount: float = 0.0) -> Finding:
    """Make the finding for a rule that is broken at one of a student's places.

    If they use that place in only one period, the subject says which. That tells it from a fault
    at their other place.
    """
    periods = rider.student.periods_at(rider.place)
    subject = Subject(periods[0] if len(periods) == 1 else None, student=rider.student.key)
    fault = about_students(kind, template, [rider.student], "unsafe")
    return replace(fault, subject=subject, amount=amount)


def _long_walk_template(walk: _Walk, miles: float) -> str:
    """Say how far a walk of these miles is over its limit, with "{who}" for the student."""
    if walk.limit_miles:
        excess = _distance_text(miles - walk.limit_miles)
        return f"{{who}} would walk {excess} more than the limit of {walk.limit_miles:g} miles."
    door = "at home" if walk.rider.place.is_home else "at the door of their daycare or sitter"
    if walk.rider.place.school:
        door = f"at {walk.rider.place.address}"
    return f"{{who}} needs a stop {door}, but would walk {_distance_text(miles)}."


def _distance_text(miles: float) -> str:
    """Write a distance in miles, or in feet if it is under 1,000 feet. It is never "0"."""
    feet = max(1, round(_feet(miles)))
    return counted(feet, "foot", "feet") if feet < 1000 else f"{miles:.2f} miles"


def _stop_rider_faults(district: District, roster: Roster, plan: Plan) -> Iterator[Finding]:
    """Yield a fault for each stop whose count, or list of riders, disagrees with the roster."""
    riding = defaultdict[StopInPeriod, list[Key]](list)
    carried = defaultdict[StopInPeriod, int](int)
    for bus, trip in plan.trips():
        for visit in trip.visits:
            key = *trip.stop_of(visit), bus.period
            riding[key] += visit.riders
            carried[key] += visit.students

    for stop in district.stops:
        pairs = roster.assigned_by_stop.get((stop.school, stop.id), ())
        miscount, lists_wrong_students = 0, False
        for period in PERIOD_NAMES:
            key = stop.school, stop.id, period
            assigned = [rider.student.key for rider, _ in pairs if rider.rides_in(period)]
            miscount = max(miscount, abs(len(assigned) - stop.riders(period)))
            # Carrying the wrong number of students is another fault, which is reported elsewhere.
            if carried[key] == len(assigned) and sorted(riding[key]) != sorted(assigned):
                lists_wrong_students = True
        if miscount:
            kind = "roster"
            problem = "has a different number of students than the roster assigns to it"
        elif lists_wrong_students:
            kind = STORED_RIDES
            problem = (
                "has riders in the plan who are not the students that the roster assigns to it"
            )
        else:
            continue
        text = f"{district.stop_title(stop)} {problem}."
        subject = Subject(school=stop.school, stop=stop.id)
        yield Finding(kind, text, "unsafe", subject, amount=miscount)


def _shortest_walk_miles(district: District, rules: Rules, start: Point, end: Point) -> float:
    """Return the least that a walk between two points can measure.

    That is the straight line, lengthened by `WALK_FACTOR` in a district with no street map.
    """
    east, north = start[0] - end[0], start[1] - end[1]
    if district.geographic:
        degrees = math.hypot(east * math.cos(math.radians(start[1])), north)
        meters = math.radians(EARTH_RADIUS_METERS) * degrees
    else:
        meters = METERS[rules.plane_unit_of(district)] * math.hypot(east, north)
    miles = meters / METERS["miles"]
    return miles if district.streets else miles * WALK_FACTOR
