"""The check of placed stops and stored rides against the roster. It shares no code with placing."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterator

from solver.model.district import PERIOD_NAMES, District, Period, Point
from solver.model.findings import Finding, Subject, about_students
from solver.model.keys import Key
from solver.model.plan import Plan
from solver.model.roster import WALK_FACTOR
from solver.model.rules import Rules
from solver.model.units import METERS
from solver.model.wording import counted
from solver.travel.globe import EARTH_RADIUS_METERS

SLACK = 1.005
"""For the difference between one map projection and another."""
STORED_RIDES = "stored rides"
"""The kind of fault that holds only against the very roster that a plan was made from."""
ROSTER_KINDS = "no stop", "walk", "roster", STORED_RIDES
"""Every kind of fault that this module finds."""


def roster_faults(district: District, rules: Rules, plan: Plan) -> Iterator[Finding]:
    if district.roster and district.roster.placement:
        for student in district.roster.awaiting_location:
            template = "{who} has no stop, because their address was not found on the map."
            yield about_students("no stop", template, [student], "unsafe")
        yield from walk_faults(district, rules)
        yield from _rider_faults(district, plan)


def walk_faults(district: District, rules: Rules) -> Iterator[Finding]:
    """No walk is shorter than the straight line, so that tests each one that is stated."""
    for (student, place, _, _), assignment in district.roster.assigned() if district.roster else ():
        if place.point is None:
            continue
        school = district.school(student.school)
        if assignment.status == "walks":
            goal = school.x, school.y
            limit = 0 if student.is_met_at_home else rules.zone_miles(school)
        elif (school.id, assignment.stop) in district.stop_places:
            stop = district.stop(school.id, assignment.stop)
            goal, limit = (stop.x, stop.y), rules.walk_limit_miles(school, student)
        else:
            yield about_students("no stop", "{who} has no stop.", [student], "unsafe")
            continue
        miles = max(assignment.walk_miles, _least_miles(district, rules, place.point, goal))
        if miles > SLACK * limit:
            yield about_students("walk", _long_walk_template(miles, limit), [student], "unsafe")


def _long_walk_template(walk_miles: float, limit_miles: float) -> str:
    """Word a walk that is over its limit. A small excess is in feet, or both would round alike."""
    if not limit_miles:
        return f"{{who}} needs a home stop, but would walk {_distance_text(walk_miles)}."
    excess = _distance_text(walk_miles - limit_miles)
    return f"{{who}} would walk {excess} more than the limit of {limit_miles:g} miles."


def _distance_text(miles: float) -> str:
    feet = max(1, round(miles * METERS["miles"] / METERS["feet"]))
    return counted(feet, "foot", "feet") if feet < 1000 else f"{miles:.2f} miles"


def _rider_faults(district: District, plan: Plan) -> Iterator[Finding]:
    """Find each stop whose count, or whose stored rides, are not those of its students."""
    assert district.roster is not None
    due = defaultdict[tuple[str, str, Period], list[Key]](list)
    for rider, assignment in district.roster.assigned():
        for period in filter(rider.rides_in, PERIOD_NAMES):
            due[rider.student.school, assignment.stop, period].append(rider.student.key)
    named = defaultdict[tuple[str, str, Period], list[Key]](list)
    carried = Counter[tuple[str, str, Period]]()
    for bus, trip in plan.trips():
        for visit in trip.visits:
            named[*trip.stop_of(visit), bus.period] += visit.riders
            carried[*trip.stop_of(visit), bus.period] += visit.students
    for stop in district.stops:
        calls = [(stop.school, stop.id, period) for period in PERIOD_NAMES]
        if any(len(due[call]) != stop.riders(call[2]) for call in calls):
            kind, fault = "roster", "differs from the roster's students"
        elif any(carried[c] == len(due[c]) and sorted(named[c]) != sorted(due[c]) for c in calls):
            kind, fault = STORED_RIDES, "has rides for other students than its own"
        else:
            continue
        text = f'Stop "{stop.id}" of school "{stop.school}" {fault}.'
        yield Finding(kind, text, "unsafe", Subject(school=stop.school, stop=stop.id))


def _least_miles(district: District, rules: Rules, one: Point, other: Point) -> float:
    across, up = one[0] - other[0], one[1] - other[1]
    if district.geographic:
        meters = math.radians(EARTH_RADIUS_METERS) * math.hypot(
            across * math.cos(math.radians(one[1])), up
        )
    else:
        meters = METERS[rules.plane_unit_of(district)] * math.hypot(across, up)
    return meters / METERS["miles"] * (1 if district.streets else WALK_FACTOR)
