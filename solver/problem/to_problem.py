"""From a district to the problem of one period, and from a plan to its buses there."""

from collections import Counter

import numpy as np

from solver.model.arrays import Array
from solver.model.district import District, Period, School
from solver.model.dwell import dwell_seconds
from solver.model.plan import Plan, Trip
from solver.model.rules import Rules
from solver.model.search import SHIFT_MINUTES
from solver.problem.arrays import SCHOOL, STOP, UNREACHABLE, Problem
from solver.problem.solution import StopOrder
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
    served = sorted(district.served_schools, key=lambda s: sign * rules.window(s, period)[0])

    def drives(origins: Array, destinations: Array) -> Array:
        return travel.seconds(*(origins, destinations)[::sign])

    def fill(table: Array, origins: Array, destinations: Array) -> None:
        step = max(1, CELLS_AT_ONCE // len(destinations))
        for row in range(0, len(origins), step):
            table[row : row + step] = drives(origins[row : row + step, None], destinations[None, :])

    locks = [trip for _, trip in locked.during(period).trips()]
    stops = _busloads(district, rules, served, locks, period)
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

    stops["from_school"] = drives(schools["place"][stops["school"]], stops["place"])
    if rules.yard_point(district):
        yard = np.array([district.yard_place])
        schools["from_yard"] = drives(yard, schools["place"])
        stops["to_yard"] = drives(stops["place"], yard)

    between, offset = np.empty(int(np.sum(sizes**2)), np.float32), 0
    for first, size in zip(schools["first"].tolist(), sizes.tolist(), strict=True):
        own = stops[first : first + size]
        own["row"] = offset + size * np.arange(size) - first
        fill(between[offset : offset + size**2].reshape(size, size), own["place"], own["place"])
        offset += size**2
    to_school = np.empty((len(stops), len(schools)), np.float32)
    fill(to_school, stops["place"], schools["place"])

    for number in np.flatnonzero(stops["lock"] >= 0):
        stop, trip = stops[number], locks[stops["lock"][number]]
        others = np.arange(*schools[["first", "end"]][stop["school"]].tolist())
        between[stop["row"] + others] = between[stops["row"][others] + number] = UNREACHABLE
        stays = [dwell_seconds(rules.stop_dwell, visit.students) for visit in trip.visits]
        route = np.array(trip.places(district, period))
        stop["from_school"], stop["service"] = (
            0,
            sum(stays) + travel.seconds(route[:-1], route[1:]).sum(),
        )

    return Problem(
        stops,
        schools,
        np.ascontiguousarray(windows[:, 0]),
        between,
        to_school,
        travel.flat_points()[stops["place"]],
        rules.capacity,
        rules.stop_dwell,
        rules.school_dwell,
        60.0 * rules.spare_minutes,
    )


def _busloads(
    district: District, rules: Rules, served: list[School], locks: list[Trip], period: Period
) -> Array:
    """The stops in order of school, any larger than a bus cut into full loads and the rest."""
    numbers = {school.id: number for number, school in enumerate(served)}
    loads, carried = [], Counter[tuple[str, str]]()
    for lock, trip in enumerate(locks):
        far_end = trip.places(district, period)[0 if period == "am" else -1]
        loads.append((numbers[trip.school], far_end, trip.students, lock))
        for visit in trip.visits:
            carried[trip.school, visit.stop] += visit.students
    loads += [
        (numbers[stop.school], place, min(left, rules.capacity), -1)
        for place, stop in enumerate(district.stops, start=len(district.schools))
        for left in range(stop.students - carried[stop.school, stop.id], 0, -rules.capacity)
    ]
    stops = np.zeros(len(loads), STOP)
    stops["school"], stops["place"], stops["students"], stops["lock"] = np.array(sorted(loads)).T
    stops["service"] = dwell_seconds(rules.stop_dwell, stops["students"])
    if not rules.ride_includes_boarding:
        stops["off_ride"] = stops["service"]
    return stops


def buses_from_plan(
    problem: Problem, district: District, plan: Plan, period: Period
) -> list[list[StopOrder]]:
    """A plan's buses, as far as their stops are in this problem and fit the seats.

    The plan's locked trips must be those that the problem was made with.
    """
    free: dict[int, list[int]] = {}
    for number in np.flatnonzero(problem.stops["lock"] < 0).tolist():
        free.setdefault(int(problem.stops["place"][number]), []).append(number)
    locks = np.flatnonzero(problem.stops["lock"] >= 0)
    locked = iter(locks[np.argsort(problem.stops["lock"][locks])].tolist())
    students, way = problem.stops["students"].tolist(), -1 if period == "am" else 1

    def order_of(trip: Trip) -> StopOrder:
        if trip.locked:
            return (next(locked),)
        order, load = [], 0
        for visit in trip.visits[::way]:
            shares = free.get(district.stop_places.get((trip.school, visit.stop), -1), [])
            stop = min(
                shares, key=lambda share: abs(students[share] - visit.students), default=None
            )
            if stop is not None and load + students[stop] <= problem.seats:
                shares.remove(stop)
                order.append(stop)
                load += students[stop]
        return tuple(order)

    buses = (
        [order for order in map(order_of, bus.trips) if order][::way]
        for bus in plan.during(period).buses
    )
    return [bus for bus in buses if bus]
