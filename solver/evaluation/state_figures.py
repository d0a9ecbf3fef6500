"""Count what a state asks of a district: each vehicle's miles, and riders by distance."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from typing import Literal, NamedTuple

from solver.evaluation.count_date import CountDate
from solver.model.district import Point
from solver.model.errors import InputError
from solver.model.keys import Key
from solver.model.plan import Plan
from solver.model.scenario import Scenario
from solver.model.units import METERS
from solver.travel.flat import LocalProjection

Measure = Literal["roads", "straight lines", "grid"]


class Mileage(NamedTuple):
    """The meters that a vehicle drives in one day."""

    loaded: float
    empty: float
    """From its yard, between its trips, and back to its yard."""


class RiderGroup(NamedTuple):
    """One student or, without a roster, all those of one stop."""

    school: str
    """The id of the real school that they attend."""
    origin: Point | None
    """Their home, or else their stop. It is None if they ride only between schools."""
    students: int
    wheelchairs: int


def mileage_by_vehicle(day: Plan) -> dict[str, Mileage]:
    """Add up each vehicle's driving on one day, by its number."""
    mileages = {}
    for number, buses in day.vehicles().items():
        trips = [trip for bus in buses for trip in bus.trips]
        drives = [trip.deadhead for trip in trips]
        drives += [drive for bus in buses for _, drive in bus.yard_returns]
        mileages[number] = Mileage(
            sum(trip.meters for trip in trips), sum(drive.meters for drive in drives)
        )
    return mileages


def counted_day(scenario: Scenario, count: CountDate) -> Scenario:
    """Return the count date's own plan. Raise `InputError` if no bus runs on that weekday."""
    for day in scenario.each_day():
        if day.district.day.overlaps(count.weekday) and day.plan.buses:
            return day
    raise InputError(
        f"No bus runs on a {count.weekday.title} in this plan. Choose another count date."
    )


def rider_groups(day: Scenario, count: CountDate) -> list[RiderGroup]:
    """List everyone who has a seat on the count date, once each. `day` is its `counted_day`."""
    return list(_students(day, count) if day.district.roster else _stops(day))


def _students(day: Scenario, count: CountDate) -> Iterator[RiderGroup]:
    district = day.district
    stops_used = defaultdict[Key, list[Point]](list)
    for _, trip in day.plan.trips():
        for visit in trip.visits:
            stop = district.stop(*trip.stop_of(visit))
            is_shuttle = district.school(stop.school).shuttle_to
            for key in visit.riders:
                stops_used[key] += [] if is_shuttle else [(stop.x, stop.y)]
    for key, stops in stops_used.items():
        student = district.students_by_key[key]
        if student.is_enrolled_on(count.day):
            needs = (need for need in student.home_rides if count.weekday.includes_any(need.days))
            home = next((need.place for need in needs if need.place.is_home), student.home)
            origin = (home.point or stops[0]) if stops else None
            yield RiderGroup(district.school(student.school).real_id, origin, 1, student.wheelchair)


def _stops(day: Scenario) -> Iterator[RiderGroup]:
    """Yield each school's stops in its busier period, since a child may use two stops in a day.

    A shuttle's riders are left out, because they may be counted at a stop already.
    """
    district = day.district
    groups = defaultdict[str, dict[str, list[RiderGroup]]](lambda: defaultdict(list))
    for bus, trip in day.plan.trips():
        for visit in trip.visits:
            stop = district.stop(*trip.stop_of(visit))
            if not (school := district.school(stop.school)).shuttle_to:
                group = RiderGroup(
                    school.real_id, (stop.x, stop.y), visit.students, visit.wheelchairs
                )
                groups[stop.school][bus.period].append(group)
    for by_period in groups.values():
        periods = (by_period["am"], by_period["pm"])
        yield from max(periods, key=lambda stops: sum(group.students for group in stops))


def measure_of(scenario: Scenario) -> Measure:
    """Say how distances from school are measured in this scenario."""
    if scenario.district.streets:
        return "roads"
    is_grid = not scenario.district.geographic and scenario.rules.distance == "manhattan"
    return "grid" if is_grid else "straight lines"


def riders_by_distance(
    scenario: Scenario, groups: Sequence[RiderGroup], limits_meters: Sequence[float]
) -> dict[str, Counter[int | None]]:
    """Count each school's riders in each band of distance, numbered from 0.

    A student exactly on a limit is in the band above it. Those with no origin are under None.
    """
    origins = defaultdict[str, list[Point]](list)
    for group in groups:
        if group.origin:
            origins[group.school].append(group.origin)
    meters = dict(_meters_from_schools(scenario, origins))
    counts = defaultdict[str, Counter[int | None]](Counter)
    for school, origin, students, _ in groups:
        band = None
        if origin:
            band = sum(meters[school, origin] + 1e-6 >= limit for limit in limits_meters)
        counts[school][band] += students
    return counts


def _meters_from_schools(
    scenario: Scenario, origins: dict[str, list[Point]]
) -> Iterator[tuple[tuple[str, Point], float]]:
    """Yield the distance of each of a school's origins, with the school's id and the origin."""
    from solver.travel.road_distances import RoadDistances  # its libraries are slow to import

    district, measure = scenario.district, measure_of(scenario)
    roads = RoadDistances(district) if measure == "roads" else None
    for school_id, points in origins.items():
        school = district.points[district.school_places[school_id]]
        if roads:
            meters = roads.meters(school, points).tolist()
        else:
            gaps = _flat_around(school, scenario).meters(points).tolist()
            meters = [abs(x) + abs(y) if measure == "grid" else math.hypot(x, y) for x, y in gaps]
        yield from zip(((school_id, point) for point in points), meters, strict=True)


def _flat_around(school: Point, scenario: Scenario) -> LocalProjection:
    district = scenario.district
    unit = None if district.geographic else METERS[scenario.rules.plane_unit_of(district)]
    return LocalProjection(school, unit)
