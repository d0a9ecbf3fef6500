"""How many buses shared trips save, in made-up rural districts whose schools stand together."""

from dataclasses import replace

import numpy as np

from benchmarks.districts import FEET_PER_MILE
from benchmarks.fleet import THREADS
from benchmarks.options import Options
from benchmarks.table import Table
from solver import Rules, Search, solve
from solver.model.district import District, School, Stop

SEARCH_SECONDS = 15
SHORT_SEARCH_SECONDS = 4
DISTRICT_SHAPES = [
    (corner_count, radius_miles, school_count)
    for corner_count, radius_miles in ((60, 3), (120, 12), (250, 2), (250, 7), (600, 5))
    for school_count in (2, 4)
]


def measure_shared_trips(_options: Options) -> None:
    """Count the buses needed when neighboring schools share trips, and when they do not.

    The first table solves the morning and the afternoon of two districts, and also solves them as
    if all students went to one school. The second solves whole days of ten districts of other
    shapes, briefly.
    """
    table = Table(
        f"Buses for three schools and 400 corners, {SEARCH_SECONDS} s per period",
        "District",
        "Period",
        "Separate trips",
        "Shared trips",
        "As one school, 53-minute limit",
    )
    for seed in range(2):
        district = _campus_district(seed)
        for period in "am", "pm":
            separate = _count_buses(district.with_groups({}), SEARCH_SECONDS, period=period)
            shared = _count_buses(district, SEARCH_SECONDS, period=period)
            one_school = _count_buses(
                _as_one_school(district), SEARCH_SECONDS, period=period, max_ride_minutes=53
            )
            table.add_row(district.name, period, separate, shared, one_school)

    table = Table(
        f"Buses for a whole day, with `--seconds {SHORT_SEARCH_SECONDS}`",
        "Corners",
        "Radius in miles",
        "Schools",
        "Separate trips",
        "Shared trips",
    )
    for seed, shape in enumerate(DISTRICT_SHAPES):
        district = _campus_district(seed, *shape)
        separate = _count_buses(district.with_groups({}), SHORT_SEARCH_SECONDS)
        shared = _count_buses(district, SHORT_SEARCH_SECONDS)
        table.add_row(*shape, separate, shared)


def _count_buses(district: District, seconds: int, **rule_changes: str | int) -> int:
    """Solve the district with a search of this many seconds, and return the number of buses.

    The rules are the defaults with a 60-minute ride limit, and keyword arguments override them.
    """
    rules = Rules(max_ride_minutes=60).replace(**rule_changes)
    return solve(district, rules, Search(seconds=seconds, threads=THREADS)).plan.fleet


def _campus_district(
    seed: int, corner_count: int = 400, radius_miles: float = 11, school_count: int = 3
) -> District:
    """Generate a district whose schools are close enough for one trip to serve several.

    The schools are within half a mile of each other, with bells within ten minutes. Each street
    corner has 0 to 2 students for each school.
    """
    rng = np.random.default_rng(seed)
    bell_minutes = rng.permutation(np.linspace(0, 10, school_count).round())
    bells = (8 * 3600 + 60 * bell_minutes).tolist()
    sites = _random_points_in_circle(0.25, school_count, rng)
    schools = tuple(
        School(f"S{number}", f"School {number}", x, y, bell, bell + 7 * 3600, group="Campus")
        for number, ((x, y), bell) in enumerate(zip(sites, bells, strict=True), start=1)
    )
    stops = []
    corners = _random_points_in_circle(radius_miles, corner_count, rng)
    for number, (x, y) in enumerate(corners, start=1):
        for school in schools:
            if students := int(rng.integers(3)):
                stops.append(Stop(str(number), f"Corner {number}", x, y, school.id, students))
    return District(f"Campus {seed}", schools, tuple(stops), geographic=False)


def _random_points_in_circle(
    radius_miles: float, count: int, rng: np.random.Generator
) -> list[tuple[float, float]]:
    """Draw points evenly from a circle around the origin, and return them in whole feet."""
    distances_feet = radius_miles * FEET_PER_MILE * np.sqrt(rng.random(count))
    points = distances_feet * np.exp(2j * np.pi * rng.random(count))
    return [(round(point.real), round(point.imag)) for point in points.tolist()]


def _as_one_school(district: District) -> District:
    """Return the district with one stop per corner, and every student sent to the first school.

    This is how a planner would imitate trips that serve several schools, in a program that lacks
    them.
    """
    school = replace(district.schools[0], group="")
    stops_by_id: dict[str, Stop] = {}
    for stop in district.stops:
        students = stop.students
        if stop.id in stops_by_id:
            students += stops_by_id[stop.id].students
        stops_by_id[stop.id] = replace(stop, school=school.id, students=students)
    return replace(district, schools=(school,), stops=tuple(stops_by_id.values()))
