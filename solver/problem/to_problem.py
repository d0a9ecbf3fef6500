"""From a district to the problem of one period."""

import numpy as np

from solver.evaluation.ride_limits import ride_limits
from solver.evaluation.timetable import Timetable
from solver.model.arrays import Array
from solver.model.district import District, Period
from solver.model.dwell import dwell_seconds
from solver.model.groups import MOST_SCHOOLS, school_groups
from solver.model.plan import Plan, Trip
from solver.model.rules import Rules
from solver.problem.arrays import STOP, UNREACHABLE, Problem, group_ranges
from solver.problem.busloads import Busload, busloads_of
from solver.problem.kinds import kinds_of
from solver.problem.loads import packed
from solver.problem.sites import Site, school_records, sites_of, time_of_others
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

    def drives(origins: Array, destinations: Array) -> Array:
        return travel.outbound_seconds(origins, destinations, period)

    def fill(table: Array, origins: Array, destinations: Array) -> None:
        step = max(1, CELLS_AT_ONCE // len(destinations))
        for row in range(0, len(origins), step):
            table[row : row + step] = drives(origins[row : row + step, None], destinations[None, :])

    timed = Timetable(district, rules, travel).plan(locked.during(period))
    locks = [trip for _, trip in timed.trips()]
    busloads = [
        own for own in busloads or busloads_of(district, rules, locked)[period] if own.lock < 0
    ]
    served = {district.stops[own.place - len(district.schools)].school for own in busloads}
    served |= {trip.school for trip in locks if not trip.shared_calls}
    sites = sites_of(district, rules, period, served, locks)
    fixed = {call.school for _, trip in locked.trips() for call in trip.shared_calls}
    schools = school_records(district, rules, period, sites, shift_minutes, fixed)
    stops = _entries(district, rules, travel, sites, schools, locks, period, busloads)
    _set_ranges(stops, schools)

    stops["from_school"] = drives(schools["place"][stops["school"]], stops["approach"])
    places = travel.places[stops["approach"]]
    _set_deadlines(stops, schools, ride_limits(district, rules, places.tolist()), rules)
    fleet, lifts = rules.fleet(district), bool(district.wheelchairs)
    if rules.yards(district):  # the nearest stands for them all, until the buses are chosen
        names = {name for kind in fleet for name in rules.yards_for(district, kind)}
        yards = np.array([rules.yard_place(district, name) for name in names])[:, None]
        schools["from_yard"] = drives(yards, schools["place"]).min(axis=0)
        stops["to_yard"] = drives(stops["approach"], yards).min(axis=0)
    members = schools["place"][schools["members"]]
    from_members = np.empty(
        (len(stops) * bool(school_groups(district, rules)), MOST_SCHOOLS), np.float32
    )
    if len(from_members):
        schools["to_members"] = drives(schools["place"][:, None], members)
        from_members[:] = drives(members[stops["school"]], stops["approach"][:, None])

    ranges = group_ranges(schools)
    between, offset = np.empty(sum((end - first) ** 2 for first, end in ranges), np.float32), 0
    # Where an afternoon's ride ends as the door opens, the saving is no part of it, so it is left.
    saving = rules.stop_seconds * (rules.ride_includes_boarding or period == "am")
    for first, end in ranges:
        own, size = stops[first:end], end - first
        own["row"] = offset + size * np.arange(size) - first
        table = between[offset : offset + size**2].reshape(size, size)
        fill(table, own["approach"], own["approach"])
        if own["member"].any():
            table[(table == 0) & (own["member"][:, None] != own["member"])] = -saving
        table[own["lock"] >= 0] = table[:, own["lock"] >= 0] = UNREACHABLE
        offset += size**2
    to_school = np.empty((len(stops), len(schools)), np.float32)
    fill(to_school, stops["approach"], schools["place"])

    for number in np.flatnonzero(stops["lock"] >= 0):
        stop, trip = stops[number], locks[stops["lock"][number]]
        away = trip.end - trip.start - (trip.depart - trip.arrive)
        stop["from_school"] = from_members[number : number + 1] = 0
        stop["service"] = stop["deadline"] = away - time_of_others(rules, period, trip)
        stop["load"] = packed(trip.students, *trip.load(district))

    return Problem(
        stops,
        schools,
        np.array([own.early_bell for own in sites], float),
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
        from_members=from_members,
        shared_wait=60.0 * rules.shared_wait_minutes,
    )


def _entries(
    district: District,
    rules: Rules,
    travel: Travel,
    sites: list[Site],
    schools: Array,
    locks: list[Trip],
    period: Period,
    busloads: list[Busload],
) -> Array:
    """An entry for each locked trip and for each approach of a busload, by group and school."""
    numbers = {(own.school.id, own.lock): number for number, own in enumerate(sites)}
    loads = [
        (
            numbers[district.stops[own.place - len(district.schools)].school, -1],
            own.place,
            *own[2:],
            own.share,
        )
        for own in busloads
    ]
    for lock, trip in enumerate(locks):
        far_end = travel.route(district, period, trip)[0 if period == "am" else -1]
        site = numbers[trip.school, lock if trip.shared_calls else -1]
        loads.append((site, far_end, trip.students, trip.wheelchairs, lock, 0))
    leaders, entries = schools["leader"].tolist(), list[tuple[int, ...]]()
    for school, place, students, wheelchairs, lock, share in sorted(
        loads, key=lambda own: (leaders[own[0]], own)
    ):
        first, options = len(entries), [place] if lock >= 0 else travel.approaches(place)
        others = (-1,) if len(options) == 1 else (first + 1, first)
        own = wheelchairs, school, students, lock, share
        entries += [(*own, *way) for way in zip(options, others, strict=True)]
    stops, (chairs, *columns) = np.zeros(len(entries), STOP), np.array(entries).T
    names = "school", "students", "lock", "share", "approach", "other"
    for name, column in zip(names, columns, strict=True):
        stops[name] = column
    stops["member"] = (schools["members"][stops["school"]] == stops["school"][:, None]).argmax(1)
    a_student = np.array([own.school.load(1, 0).seats for own in sites])[stops["school"]]
    stops["load"] = packed(stops["students"], a_student * (stops["students"] - chairs), chairs)
    stops["service"] = dwell_seconds(rules.stop_dwell, stops["students"], chairs)
    return stops


def _set_ranges(stops: Array, schools: Array) -> None:
    """Where each school's stops begin and end, and those of its group."""
    _, schools["first"], sizes = np.unique(stops["school"], return_index=True, return_counts=True)
    schools["end"] = schools["first"] + sizes
    schools["group_first"] = schools["first"][schools["members"]].min(axis=1)
    schools["group_end"] = schools["end"][schools["members"]].max(axis=1)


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
