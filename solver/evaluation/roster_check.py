"""The check of placed stops against the roster. It shares no code with placing them."""

import math
from collections import Counter
from collections.abc import Iterator

from solver.model.district import PERIOD_NAMES, District, Point
from solver.model.roster import WALK_FACTOR
from solver.model.rules import Rules
from solver.model.units import METRES
from solver.travel.globe import EARTH_RADIUS_METRES

SLACK = 1.005
"""For the difference between one map projection and another."""


def roster_faults(district: District, rules: Rules) -> Iterator[str]:
    """No walk is shorter than the straight line, so that tests each one that is stated."""
    if not (roster := district.roster) or not roster.placement:
        return
    riders = Counter[tuple[str, str, str]]()
    for student, own in roster.assigned():
        who, school = f"The student in row {student.row}", district.school(student.school)
        if student.home is None:
            continue
        if own.status == "walks":
            goal, limit = (
                (school.x, school.y),
                0 if student.is_met_at_home else rules.zone_miles(school),
            )
        elif (school.id, own.stop) in district.stop_places:
            stop = district.stop(school.id, own.stop)
            goal, limit = (stop.x, stop.y), rules.walk_limit_miles(school, student)
            riders.update((school.id, stop.id, p) for p in PERIOD_NAMES if student.rides_in(p))
        else:
            yield f"{who} has no stop."
            continue
        miles = max(own.walk_miles, _least_miles(district, rules, student.home, goal))
        if miles > SLACK * limit:
            yield f"{who} walks {miles:.2f} miles, and may walk {limit:g}."
    for stop in district.stops:
        if any(riders[stop.school, stop.id, p] != stop.riders(p) for p in PERIOD_NAMES):
            yield f'Stop "{stop.id}" of school "{stop.school}" differs from the roster\'s students.'


def _least_miles(district: District, rules: Rules, one: Point, other: Point) -> float:
    across, up = one[0] - other[0], one[1] - other[1]
    if district.geographic:
        metres = math.radians(EARTH_RADIUS_METRES) * math.hypot(
            across * math.cos(math.radians(one[1])), up
        )
    else:
        metres = METRES[rules.plane_unit_of(district)] * math.hypot(across, up)
    return metres / METRES["miles"] * (1 if district.streets else WALK_FACTOR)
