"""What shared trips save, on made-up rural districts whose schools stand together."""

from dataclasses import replace

import numpy as np

from benchmarks.fleet import THREADS
from benchmarks.park import Park
from benchmarks.table import Table
from solver import Rules, Search, solve
from solver.model.district import District, School, Stop

MILE = 5280
SECONDS = 15
SHAPES = [
    (corners, miles, schools)
    for corners, miles in ((60, 3), (120, 12), (250, 2), (250, 7), (600, 5))
    for schools in (2, 4)
]


def shared_trips(_park: Park) -> None:
    def buses(district: District, seconds: int, **rules: str | int) -> int:
        search = Search(seconds=seconds, threads=THREADS)
        return solve(district, Rules(max_ride_minutes=60).replace(**rules), search).plan.fleet

    table = Table(
        f"Three schools and 400 corners, {SECONDS} s a period",
        *("District", "Period", "Apart", "Shared", "As one school, 53 minutes"),
    )
    for district in map(campus_district, range(2)):
        for period in "am", "pm":
            table.add(
                *(district.name, period),
                buses(district.with_groups({}), SECONDS, period=period),
                buses(district, SECONDS, period=period),
                buses(as_one_school(district), SECONDS, period=period, max_ride_minutes=53),
            )
    table = Table("A whole day in 4 s", "Corners", "Miles", "Schools", "Apart", "Shared")
    for seed, shape in enumerate(SHAPES):
        district = campus_district(seed, *shape)
        table.add(*shape, buses(district.with_groups({}), 4), buses(district, 4))


def campus_district(seed: int, corners: int = 400, miles: float = 11, schools: int = 3) -> District:
    """Schools within half a mile, bells within ten minutes, and 0 to 2 students each a corner."""
    rng = np.random.default_rng(seed)

    def within(radius: float, count: int) -> list[list[float]]:
        spots = radius * MILE * np.sqrt(rng.random(count)) * np.exp(2j * np.pi * rng.random(count))
        return [[round(own.real), round(own.imag)] for own in spots.tolist()]

    bells = 8 * 3600 + 60 * rng.permutation(np.linspace(0, 10, schools).round())
    campus = tuple(
        School(f"S{n}", f"School {n}", x, y, bell, bell + 7 * 3600, group="Campus")
        for n, ((x, y), bell) in enumerate(
            zip(within(0.25, schools), bells.tolist(), strict=True), start=1
        )
    )
    stops = tuple(
        Stop(str(n), f"Corner {n}", x, y, school.id, students)
        for n, (x, y) in enumerate(within(miles, corners), start=1)
        for school in campus
        if (students := int(rng.integers(3)))
    )
    return District(f"Campus {seed}", campus, stops, geographic=False)


def as_one_school(district: District) -> District:
    """What a planner does without shared trips: a stop a corner, all of the first school."""
    school, corners = replace(district.schools[0], group=""), dict[str, Stop]()
    for stop in district.stops:
        before = corners[stop.id].students if stop.id in corners else 0
        corners[stop.id] = replace(stop, school=school.id, students=before + stop.students)
    return replace(district, schools=(school,), stops=tuple(corners.values()))
