"""From a district to the problem of one period."""

import numpy as np

from solver.evaluation.ride_limits import ride_limits
from solver.model.arrays import Array
from solver.model.district import District, Period, School
from solver.model.dwell import dwell_seconds
from solver.model.plan import Plan, Trip
from solver.model.rules import Rules
from solver.model.search import SHIFT_MINUTES
from solver.problem.arrays import SCHOOL, STOP, UNREACHABLE, Problem
from solver.problem.busloads import Busload, busloads_of
from solver.problem.kinds import kinds_of
from solver.problem.loads import packed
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
    busloads: list[Busload] | None = None,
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
    busloads = busloads or busloads_of(district, rules, locked)[period]
    stops = _entries(district, rules, travel, served, locks, period, busloads)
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
    places = travel.places[stops["approach"]]
    _set_deadlines(stops, schools, ride_limits(district, rules, places.tolist()), rules)
    fleet, lifts = rules.fleet(district), bool(district.wheelchairs)
    if rules.yards(district):  # the nearest stands for them all, until the buses are chosen
        names = {name for kind in fleet for name in rules.yards_for(district, kind)}
        yards = np.array([rules.yard_place(district, name) for name in names])[:, None]
        schools["from_yard"] = drives(yards, schools["place"]).min(axis=0)
        stops["to_yard"] = drives(stops["approach"], yards).min(axis=0)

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
        stays = [dwell_seconds(rules.stop_dwell, v.students, v.wheelchairs) for v in trip.visits]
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
        travel.flat_points()[places],
        kinds_of(fleet, rules),
        max(kind.seats + kind.wheelchairs * lifts for kind in fleet),
        rules.stop_dwell,
        rules.school_dwell,
        60.0 * rules.spare_minutes,
        60.0 * rules.far_stop_minutes,
        rules.ride_includes_boarding,
        bool(np.any(stops["other"] >= 0)),
    )


def _entries(
    district: District,
    rules: Rules,
    travel: Travel,
    served: list[School],
    locks: list[Trip],
    period: Period,
    busloads: list[Busload],
) -> Array:
    """An entry for each locked trip, and for each approach of any other busload, by school."""
    numbers = {school.id: number for number, school in enumerate(served)}
    loads = [
        (
            numbers[district.stops[own.place - len(district.schools)].school],
            own.place,
            *own[2:],
            own.share,
        )
        for own in busloads
        if own.lock < 0
    ]
    for lock, trip in enumerate(locks):
        far_end = travel.route(district, period, trip)[0 if period == "am" else -1]
        loads.append((numbers[trip.school], far_end, trip.students, trip.wheelchairs, lock, 0))
    entries: list[tuple[int, ...]] = []
    for school, place, students, wheelchairs, lock, share in sorted(loads):
        first, options = len(entries), [place] if lock >= 0 else travel.approaches(place)
        others = (-1,) if len(options) == 1 else (first + 1, first)
        own = wheelchairs, school, students, lock, share
        entries += [(*own, *way) for way in zip(options, others, strict=True)]
    stops, (chairs, *columns) = np.zeros(len(entries), STOP), np.array(entries).T
    names = "school", "students", "lock", "share", "approach", "other"
    for name, column in zip(names, columns, strict=True):
        stops[name] = column
    a_student = np.array([school.load(1, 0).seats for school in served])[stops["school"]]
    stops["load"] = packed(stops["students"], a_student * (stops["students"] - chairs), chairs)
    stops["service"] = dwell_seconds(rules.stop_dwell, stops["students"], chairs)
    return stops


def _set_deadlines(stops: Array, schools: Array, limits: Array, rules: Rules) -> None:
    """Each stop's limit follows from its quicker approach, which becomes its primary."""
    own = np.arange(len(stops))
    first, second = np.sort([own, np.where(stops["other"] < 0, own, stops["other"])], axis=0)
    drives = stops["from_school"]
    stops["primary"] = np.where(drives[first] <= drives[second], first, second)
    off_ride = stops["service"] * (not rules.ride_includes_boarding)
    limits = rules.with_far_allowance(
        limits, drives[stops["primary"]] + stops["service"] - off_ride
    )
    stops["deadline"] = limits + off_ride
    schools["has_own_limits"][stops["school"][limits != schools["max_ride"][stops["school"]]]] = (
        True
    )
