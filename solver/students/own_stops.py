"""Give a roster the stops that its district runs today, whatever rules they break."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from solver.evaluation.walk_lengths import Walk, safe_walk_miles
from solver.model.district import District, Point, Stop
from solver.model.home_stops import stop_for, stop_ids, street_of, with_roster
from solver.model.keeping import places_stops_afresh
from solver.model.keys import Key
from solver.model.placement_fingerprint import placement_fingerprint, with_placement_fingerprint
from solver.model.roster import WALK_FACTOR, Assignment
from solver.model.rules import Rules
from solver.model.session_stops import folded, unfolded
from solver.model.student import Place, Rider
from solver.model.units import METERS
from solver.students.placement import with_placement
from solver.travel.flat import LocalProjection

SAME_POINT_METERS = 1.5
"""A stop this close to a home or to a placed stop is at it, and its coordinates were rounded."""
USUAL_WALK_MILES = 0.5


class OwnStop(NamedTuple):
    """One of today's stops. Its number and its name may be empty."""

    id: str
    name: str
    point: Point


def projection_for(district: District, rules: Rules) -> LocalProjection:
    unit_meters = None if district.geographic else METERS[rules.plane_unit_of(district)]
    return LocalProjection(district.points[0], unit_meters)


def with_own_stops(
    district: District,
    placed: District,
    rules: Rules,
    chosen: Mapping[tuple[Key, Place], OwnStop],
    stops: Sequence[OwnStop],
) -> tuple[District, dict[OwnStop, OwnStop]]:
    """Return the district with each rider at the stop `chosen` for them, by student and place.

    `placed` is the same district with stops that Bellroute placed. A rider with no chosen stop
    walks to school if they do there, and otherwise gets a stop at home. The second result gives
    each of the `stops` as the district now has it, with an id of its own.
    """
    week, placed_week = folded(district), folded(placed)
    assert week.roster is not None
    assert placed_week.roster is not None
    assert placed_week.roster.placement is not None
    flat = projection_for(district, rules)
    walkers = {
        (rider.student.key, rider.place): assignment
        for rider, assignment in placed_week.roster.assigned()
        if assignment.status == "walks"
    }
    assignments: dict[int, Assignment] = {}
    given: dict[int, OwnStop] = {}
    for index, rider in enumerate(week.roster.riders):
        key = rider.student.key, rider.place
        if key in walkers and key not in chosen:
            assignments[index] = walkers[key]
        elif rider.place.point:
            given[index] = chosen.get(key) or OwnStop("", rider.place.address, rider.place.point)
    final = _with_ids(_snapped([*stops, *given.values()], placed_week, flat))
    riders = week.roster.riders
    walks = {
        index: (riders[index].place.point or stop.point, final[stop].point)
        for index, stop in given.items()
    }
    miles = measure_walks(district, list(walks.values()), flat)
    riders_by_stop = defaultdict[tuple[str, OwnStop], list[Rider]](list)
    for index, stop in given.items():
        riders_by_stop[riders[index].school, final[stop]].append(riders[index])
        assignments[index] = Assignment("rides", final[stop].id, miles[walks[index]])
    placed_at = {(stop.x, stop.y): stop for stop in placed_week.stops}
    new_stops = [
        build_stop(stop, stop_riders, placed_at.get(stop.point))
        for (_, stop), stop_riders in riders_by_stop.items()
    ]
    zones = placed_week.roster.placement.zones
    week = replace(week, roster=replace(week.roster, has_own_stops=True))
    own = unfolded(with_placement(week, rules, new_stops, assignments, zones), district)
    assert own.roster is not None
    places_stops = own.roster.places_stops or any(miles.values())
    own = replace(own, roster=replace(own.roster, has_own_stops=True, places_stops=places_stops))
    return with_placement_fingerprint(own, placement_fingerprint(own, rules)), final


def without_own_stops(district: District) -> District:
    """Return the district with no record of its roster's stops, so that all are chosen again."""
    roster = district.roster
    if not roster:
        return district
    students = tuple(
        student.with_places(lambda place: replace(place, stop="")) for student in roster.students
    )
    roster = replace(roster, students=students, has_own_stops=False, curb_side_stops=())
    return with_roster(district, replace(roster, places_stops=places_stops_afresh(district)))


def _snapped(
    stops: Sequence[OwnStop], placed: District, flat: LocalProjection
) -> dict[OwnStop, OwnStop]:
    """Undo the rounding of the stops that are at a placed stop or at a home."""
    assert placed.roster is not None
    homes = (rider.place.point for rider in placed.roster.riders)
    known = list(
        dict.fromkeys([*((stop.x, stop.y) for stop in placed.stops), *filter(None, homes)])
    )
    meters = flat.meters(known)
    snapped = {}
    for stop in dict.fromkeys(stops):
        distances = np.hypot(*(meters - flat.meters(stop.point)).T)
        is_known = distances.min() <= SAME_POINT_METERS
        snapped[stop] = stop._replace(point=known[distances.argmin()]) if is_known else stop
    return snapped


def _with_ids(stops: Mapping[OwnStop, OwnStop]) -> dict[OwnStop, OwnStop]:
    """Give an id to each stop that has none, and a suffix to a number that two stops have."""
    taken = {stop.id for stop in stops.values()}
    used: set[str] = set()
    final = {}
    for given, stop in stops.items():
        stop_id, repeat = stop.id or stop_ids([stop.point], taken)[stop.point], 1
        while stop_id in used or (repeat > 1 and stop_id in taken):
            repeat += 1
            stop_id = f"{stop.id}-{repeat}"
        taken.add(stop_id)
        used.add(stop_id)
        final[given] = stop._replace(id=stop_id)
    return final


def measure_walks(
    district: District, walks: list[Walk], flat: LocalProjection
) -> dict[Walk, float]:
    """Measure each walk by its safe path, or estimate it where there is none."""
    real_walks = [walk for walk in walks if walk[0] != walk[1]]
    has_paths = district.streets and real_walks
    safe_miles = safe_walk_miles(district, real_walks, USUAL_WALK_MILES) if has_paths else {}
    miles = {}
    for walk in walks:
        start, end = flat.meters(walk)
        estimate = WALK_FACTOR * float(np.hypot(*(end - start))) / METERS["miles"]
        miles[walk] = safe_miles.get(walk) or estimate
    return miles


def build_stop(own: OwnStop, riders: list[Rider], placed: Stop | None) -> Stop:
    """Build one school's stop. `placed` is Bellroute's at the same point, which knows its street.

    A stop that is named by a house number counts as a home, so that its name stays private.
    """
    stop = stop_for(own.id, own.name or (placed.name if placed else ""), own.point, riders)
    is_corner = any(mark in own.name for mark in ("&", "@", " and "))
    is_home = bool(street_of(own.name)) and not is_corner
    is_home |= any(rider.place.point == own.point for rider in riders) and not is_corner
    if placed:
        return replace(stop, is_home=is_home or placed.is_home, street=placed.street)
    return replace(stop, is_home=is_home)
