"""From a district to the outbound problem of one period, and from a plan to its draft."""

import numpy as np

from solver.kernel import Array
from solver.model.district import District, Period, School
from solver.model.plan import Plan
from solver.model.rules import Rules
from solver.outbound.draft import Draft, draft_of
from solver.outbound.problem import SCHOOL, STOP, Problem
from solver.travel import Travel

CELLS_AT_ONCE = 1_000_000


def outbound_problem(district: District, rules: Rules, travel: Travel, period: Period) -> Problem:
    morning = period == "am"
    sign = -1 if morning else 1
    served = sorted(district.served_schools, key=lambda s: sign * rules.window(s, period)[0])

    def drives(origins: Array, destinations: Array) -> Array:
        return travel.seconds(*(origins, destinations)[::sign])

    def fill(table: Array, origins: Array, destinations: Array) -> None:
        step = max(1, CELLS_AT_ONCE // len(destinations))
        for row in range(0, len(origins), step):
            table[row : row + step] = drives(origins[row : row + step, None], destinations[None, :])

    stops = _busloads(district, rules, served)
    schools = np.zeros(len(served), SCHOOL)
    sizes = np.bincount(stops["school"])
    windows = sign * np.array([rules.window(school, period) for school in served], dtype=float)
    schools["end"] = np.cumsum(sizes)
    schools["first"] = schools["end"] - sizes
    schools["opens"], schools["closes"] = np.sort(windows).T
    schools["max_ride"] = [rules.ride_limit_seconds(school) for school in served]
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

    at_school = float(rules.school_seconds), float(rules.school_seconds_per_student)
    lead, loading = (at_school, (0.0, 0.0))[::-sign]
    points = travel.flat_points()[stops["place"]]
    bells = np.ascontiguousarray(windows[:, 0])
    return Problem(
        stops, schools, bells, between, to_school, points, rules.capacity, *lead, *loading
    )


def _busloads(district: District, rules: Rules, served: list[School]) -> Array:
    """The stops in order of school, any larger than a bus cut into full loads and the rest."""
    numbers = {school.id: number for number, school in enumerate(served)}
    loads = sorted(
        (numbers[stop.school], place, min(left, rules.capacity))
        for place, stop in enumerate(district.stops, start=len(district.schools))
        for left in range(stop.students, 0, -rules.capacity)
    )
    stops = np.zeros(len(loads), STOP)
    stops["school"], stops["place"], stops["students"] = np.array(loads).T
    stops["service"] = rules.stop_seconds + rules.stop_seconds_per_student * stops["students"]
    if not rules.ride_includes_boarding:
        stops["off_ride"] = stops["service"]
    return stops


def draft_from_plan(problem: Problem, district: District, plan: Plan, period: Period) -> Draft:
    """The draft of a plan that was made for this very problem."""
    numbers: dict[tuple[int, int], list[int]] = {}
    for number, key in enumerate(problem.stops[["place", "students"]].tolist()):
        numbers.setdefault(key, []).append(number)
    way = -1 if period == "am" else 1
    buses = [
        [
            tuple(
                numbers[district.stop_places[trip.school, visit.stop], visit.students].pop()
                for visit in trip.visits[::way]
            )
            for trip in bus.trips[::way]
        ]
        for bus in plan.during(period).buses
    ]
    return draft_of(problem, buses)
