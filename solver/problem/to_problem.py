"""From a district to the problem of one period."""

from collections import Counter

import numpy as np

from solver.model.arrays import Array
from solver.model.district import District, Period, School
from solver.model.dwell import dwell_seconds
from solver.model.plan import Plan, Trip
from solver.model.rules import Rules
from solver.model.search import SHIFT_MINUTES
from solver.problem.arrays import SCHOOL, STOP, UNREACHABLE, Problem
from solver.travel import Travel

CELLS_AT_ONCE = 1_000_000
NO_TRIPS = Plan(())


def to_problem(
    district: District,
    rules: Rules,
    travel: Travel,
    period: Period,
    locked: Plan = NO_TRIPS,
    shift_minutes: int = 0,
) -> Problem:
    """The arrays for one period. Bells may move `shift_minutes`, or a school's own range."""
    morning = period == "am"
    sign = -1 if morning else 1
    served = sorted(district.served_in(period), key=lambda s: sign * rules.window(s, period)[0])

    def drives(origins: Array, destinations: Array) -> Array:
        return travel.outbound_seconds(origins, destinations, period)

    def fill(table: Array, origins: Array, destinations: Array) -> None:
        step = max(1, CELLS_AT_ONCE // len(destinations))
        for row in range(0, len(origins), step):
            table[row : row + step] = drives(origins[row : row + step, None], destinations[None, :])

    locks = [trip for _, trip in locked.during(period).trips()]
    stops = _busloads(district, rules, travel, served, locks, period)
    schools = np.zeros(len(served), SCHOOL)
    sizes = np.bincount(stops["school"])
    windows = sign * np.array([rules.window(school, period) for school in served], dtype=float)
    schools["end"] = np.cumsum(sizes)
    schools["first"] = schools["end"] - sizes
    schools["opens"], schools["closes"] = np.sort(windows).T
    schools["max_ride"] = [rules.ride_limit_seconds(school) for school in served]
    schools["morning"], schools["twin"] = morning, -1
    for school, record in zip(served, schools, strict=True):
        reach = [
            shift_minutes if own is None else own
            for own in (school.earlier_minutes, school.later_minutes)
        ]
        record["least_shift"], record["most_shift"] = (
            -(reach[0] // SHIFT_MINUTES),
            reach[1] // SHIFT_MINUTES,
        )
    schools["place"] = [district.school_places[school.id] for school in served]

    stops["from_school"] = drives(schools["place"][stops["school"]], stops["approach"])
    _set_deadlines(stops, schools, served, rules)
    if rules.yard_point(district):
        yard = np.array([district.yard_place])
        schools["from_yard"] = drives(yard, schools["place"])
        stops["to_yard"] = drives(stops["approach"], yard)

    between, offset = np.empty(int(np.sum(sizes**2)), np.float32), 0
    for first, size in zip(schools["first"].tolist(), sizes.tolist(), strict=True):
        own = stops[first : first + size]
        own["row"] = offset + size * np.arange(size) - first
        fill(
            between[offset : offset + size**2].reshape(size, size), own["approach"], own["approach"]
        )
        offset += size**2
    to_school = np.empty((len(stops), len(schools)), np.float32)
    fill(to_school, stops["approach"], schools["place"])

    for number in np.flatnonzero(stops["lock"] >= 0):
        stop, trip = stops[number], locks[stops["lock"][number]]
        others = np.arange(*schools[["first", "end"]][stop["school"]].tolist())
        between[stop["row"] + others] = between[stops["row"][others] + number] = UNREACHABLE
        stays = [dwell_seconds(rules.stop_dwell, visit.students) for visit in trip.visits]
        route = np.array(travel.route(district, period, trip))
        stop["from_school"], stop["service"] = (
            0,
            sum(stays) + travel.seconds(route[:-1], route[1:], period).sum(),
        )
        stop["deadline"] = stop["service"]

    return Problem(
        stops,
        schools,
        np.ascontiguousarray(windows[:, 0]),
        between,
        to_school,
        travel.flat_points()[travel.places[stops["approach"]]],
        rules.capacity,
        rules.stop_dwell,
        rules.school_dwell,
        60.0 * rules.spare_minutes,
        60.0 * rules.far_stop_minutes,
        rules.ride_includes_boarding,
        bool(np.any(stops["other"] >= 0)),
    )


def _busloads(
    district: District,
    rules: Rules,
    travel: Travel,
    served: list[School],
    locks: list[Trip],
    period: Period,
) -> Array:
    """The stops in order of school, any larger than a bus cut into full loads and the rest."""
    numbers = {school.id: number for number, school in enumerate(served)}
    loads, carried = [], Counter[tuple[str, str]]()
    for lock, trip in enumerate(locks):
        far_end = travel.route(district, period, trip)[0 if period == "am" else -1]
        loads.append((numbers[trip.school], far_end, trip.students, lock))
        for visit in trip.visits:
            carried[trip.school, visit.stop] += visit.students
    loads += [
        (numbers[stop.school], place, min(left, rules.capacity), -1)
        for place, stop in enumerate(district.stops, start=len(district.schools))
        for left in range(stop.riders(period) - carried[stop.school, stop.id], 0, -rules.capacity)
    ]
    entries: list[tuple[int, ...]] = []
    for school, place, students, lock in sorted(loads):
        first, options = len(entries), [place] if lock >= 0 else travel.approaches(place)
        others = (-1,) if len(options) == 1 else (first + 1, first)
        entries += [(school, students, lock, *own) for own in zip(options, others, strict=True)]
    stops = np.zeros(len(entries), STOP)
    for name, column in zip(
        ("school", "students", "lock", "approach", "other"), np.array(entries).T, strict=True
    ):
        stops[name] = column
    stops["service"] = dwell_seconds(rules.stop_dwell, stops["students"])
    return stops


def _set_deadlines(stops: Array, schools: Array, served: list[School], rules: Rules) -> None:
    """Each stop's limit follows from its quicker approach, which becomes its primary."""
    own = np.arange(len(stops))
    first, second = np.sort([own, np.where(stops["other"] < 0, own, stops["other"])], axis=0)
    drives = stops["from_school"]
    stops["primary"] = np.where(drives[first] <= drives[second], first, second)
    off_ride = stops["service"] * (not rules.ride_includes_boarding)
    direct = drives[stops["primary"]] + stops["service"] - off_ride
    for school, record in zip(served, schools, strict=True):
        part = slice(record["first"], record["end"])
        limits = rules.stop_ride_limit_seconds(school, direct[part])
        stops["deadline"][part] = limits + off_ride[part]
        record["has_far_stops"] = np.any(limits > record["max_ride"])
