"""Districts for tests: small ones to work out by arithmetic, and random ones."""

import os
from dataclasses import replace

import numpy as np
from click.testing import CliRunner
from hypothesis import settings
from hypothesis import strategies as st

from app import bellroute
from solver import Rules
from solver.io.district_tables import district_files
from solver.model.district import District, School, Stop
from solver.model.fleet import BusType, Yard
from solver.problem.to_problem import to_problem
from solver.runtime.files import write_files
from solver.scenarios.edits import with_move
from solver.scenarios.moves import StopMove, TripMove
from solver.scenarios.week_moves import WeekMover
from solver.travel import travel_for
from solver.travel.plane import PlaneTravel

HOUR = 3600
PM = 15 * HOUR
AM = 8 * HOUR


def minute_rules(**changes):
    """Return rules with easy arithmetic, in which one unit of distance is a minute's drive.

    A stop takes 10 seconds plus 1 per student, and a school takes 20 seconds plus 2 per student.
    There is no margin for delays, and no wait at dismissal.
    """
    return Rules(
        plane_unit="miles",
        speed_mph=60,
        distance="manhattan",
        stop_seconds=10,
        stop_seconds_per_student=1,
        school_seconds=20,
        school_seconds_per_student=2,
        on_time_percent=0,
        loading_minutes=0,
    ).replace(**changes)


def school(name, x, y=0, **times):
    return School(name, name, x, y, **times)


def district(schools, stops, yard=None):
    """Build a flat district. Stops are (school id, x, y, students), and get ids "0", "1"…"""
    numbered_stops = [
        Stop(str(number), str(number), x, y, school_id, students)
        for number, (school_id, x, y, students) in enumerate(stops)
    ]
    return District("Test", tuple(schools), tuple(numbered_stops), geographic=False, yard=yard)


def problem_of(district, rules, period="pm", travel=None):
    return to_problem(district, rules, travel or travel_for(district, rules), period)


def write_district(district, folder):
    """Write a district's files, and return the paths of its schools and its stops."""
    write_files(folder, district_files(district))
    return folder / "schools.csv", folder / "stops.csv"


def run_command(*arguments):
    """Run the command line in this process, and return Click's result."""
    return CliRunner().invoke(bellroute, list(map(str, arguments)), catch_exceptions=False)


class CrookedTravel(PlaneTravel):
    """Asymmetric times that break the triangle inequality, worse than any streets.

    With `facing`, about half of the stops have two approaches, and mornings are slower.
    """

    def __init__(self, district, rules, seed, facing=False):
        super().__init__(travel_for(district, rules).points, rules)
        rng, stops = (
            np.random.default_rng(seed),
            np.arange(len(district.schools), district.yard_place),
        )
        doubled = stops[rng.random(len(stops)) < (0.5 if facing else 0)]
        self.second_approaches[doubled] = len(self.points) + np.arange(len(doubled))
        self.places = np.append(self.places, doubled)
        self.headings = np.append(self.headings, np.full(len(doubled), 270.0))
        self.headings[doubled] = 90
        self.factors = rng.uniform(0.3, 3, (len(self.places),) * 2)
        self.traffic = {"am": 1.25 if facing else 1, "pm": 1}

    def meters(self, origins, destinations, period):
        straight = super().meters(self.places[origins], self.places[destinations], period)
        return straight * self.factors[origins, destinations] * self.traffic[period]


def with_uneven_periods(district, rng):
    """Return the district with fewer riders in one period at some stops.

    The last school loses its afternoon altogether, unless the first stop belongs to it.
    """
    first, *others = district.stops
    half_day = district.schools[-1] if district.schools[-1].id != first.school else None
    stops = [first]
    for stop in others:
        fewer = int(rng.choice([0, stop.students // 2, stop.students]))
        am, pm = rng.permutation([stop.students, fewer]).tolist()
        if half_day and stop.school == half_day.id:
            am, pm = stop.students, 0
        stops.append(stop if am == pm else replace(stop, am_students=am, pm_students=pm))
    schools = (
        replace(school, end_time=None) if school is half_day else school
        for school in district.schools
    )
    return replace(district, schools=tuple(schools), stops=tuple(stops))


def with_real_fleet(district, rules, rng, *, scarce=True):
    """Return the district with random bus types, yards, wheelchairs, seat rules and ride limits.

    With `scarce`, some types have only a few buses, or none.
    """

    def pick(*choices):
        return choices[rng.integers(len(choices))]

    seats, yards = rules.capacity, pick((), (Yard("North", 0, 9), Yard("South", 3, 0)))
    fleet = []
    for name, size, wheelchairs, cost in [
        ("Large", seats, 0, 82_000),
        ("Half", seats // 2, pick(0, 1), pick(None, 50_000, 39_000)),
        ("Lift", seats // 3, 2, 68_000),
        ("Van", 3, 0, pick(20_000, 45_000)),
    ]:
        count = pick(None, None, 0, 1, 3) if scarce else None
        numbers = pick((), tuple(f"{name[0]}{size}-{number}" for number in range(count or 0)))
        yard_name = pick("", *(yard.name for yard in yards))
        if pick(True, True, True, False):
            fleet.append(BusType(name, size, wheelchairs, count, cost, yard_name, numbers))
    wheelchair_chance = pick(0, 0.2)
    schools = [replace(school, riders_per_seat=pick(3, 3, 2, 2.5)) for school in district.schools]
    stops = []
    for stop in district.stops:
        wheelchairs = min(stop.students, pick(1, 1, 3))
        if rng.random() >= wheelchair_chance:
            wheelchairs = 0
        limit_minutes = pick(None, None, None, None, 8.0, 70.0)
        stops.append(replace(stop, wheelchairs=wheelchairs, max_ride_minutes=limit_minutes))
    return replace(
        district, schools=tuple(schools), stops=tuple(stops), fleet=tuple(fleet), yards=yards
    )


def with_shared_trips(district, rules, rng):
    """Return a district and rules in which some schools stand close together and may share trips.

    Either the schools name their group, or the rules form it. Stops are often at the same point.
    """
    first, size = district.schools[0], int(rng.integers(2, 5))
    schools = list(district.schools)
    for index, school in enumerate(schools[:size]):
        shift_seconds = 60.0 * rng.choice([0, 0, 4, 10, 20]) + first.start_time - school.start_time
        x, y = first.x + rng.choice([0, 0.3, 1]), first.y + rng.choice([0, 0.5])
        schools[index] = replace(
            school.shifted(shift_seconds, shift_seconds), x=float(x), y=float(y), group="G"
        )
    stops = list(district.stops)
    for index in range(1, len(stops)):
        if rng.random() < 0.4:
            stops[index] = replace(stops[index], x=stops[index - 1].x, y=stops[index - 1].y)
    district = replace(district, schools=tuple(schools), stops=tuple(stops))
    rules = rules.replace(shared_wait_minutes=int(rng.choice([0, 10, 10, 25])))
    if rng.random() < 0.3:
        return district.with_groups({}), rules.replace(share_trips=True)
    return district, rules


def with_aides(district, rules, rng, most_stops=30):
    """Return a district in which some stops need an aide, and rules with a random cost for one."""
    count = min(most_stops, len(district.stops), rng.choice([1, 2, 4, 30]))
    chosen = rng.choice(len(district.stops), count, replace=False)
    stops = (replace(stop, aide=index in chosen) for index, stop in enumerate(district.stops))
    cost = rng.choice([0, 5000, 25_000, 25_000, 90_000])
    return replace(district, stops=tuple(stops)), rules.replace(aide_cost=float(cost))


def random_case(
    seed,
    most_schools=5,
    most_stops=30,
    *,
    shared=True,
    facing=True,
    uneven=True,
    real_fleet=False,
    groups=None,
    aides=False,
    **changes,
):
    """Return a random district, rules and travel. Over many seeds, they exercise every rule.

    `shared` allows stops too large for one bus, `facing` allows stops with two approaches, and
    `uneven` allows different riders in the morning and afternoon. `real_fleet` allows bus types and
    the same-bus rule. `groups` says whether schools share trips; by default they do for odd seeds
    with `real_fleet`. `aides` allows stops that need an aide. Any other keyword sets a rule.
    """
    rng = np.random.default_rng(seed)

    def pick(*choices):
        return choices[rng.integers(len(choices))]

    side = pick(0, 4, 12, 12, 25)

    def point():
        return rng.integers(0, side + 1, 2).astype(float).tolist()

    schools = []
    for number in range(rng.integers(1, most_schools + 1)):
        shift = 600.0 * int(rng.integers(0, 12))
        schools.append(
            school(
                f"S{number}",
                *point(),
                start_time=AM + shift,
                end_time=PM + shift,
                am_window=pick(None, None, (AM + shift - 1500, AM + shift)),
                max_ride_minutes=pick(None, None, 18.0),
            )
        )
    seats = pick(6, 20, 66)
    loads = [1, 2, 3, seats // 3, seats // 2, seats]
    if shared:
        loads.append(2 * seats + 1)
    stops = [
        (pick(*schools).id, *point(), pick(*loads)) for _ in range(rng.integers(1, most_stops + 1))
    ]
    case_district = district(schools, stops, yard=pick(None, tuple(point())))
    no_boarding_time = dict.fromkeys(
        [
            "stop_seconds",
            "stop_seconds_per_student",
            "school_seconds",
            "school_seconds_per_student",
        ],
        0,
    )
    timing_rng = np.random.default_rng([seed, 2])
    rules = minute_rules(
        capacity=seats,
        max_ride_minutes=pick(10, 25, 60),
        distance=pick("manhattan", "euclidean"),
        afternoon_wait_minutes=pick(0, 10),
        spare_minutes=pick(0, 0, 4),
        far_stop_minutes=pick(0, 3, 10),
        fixed_arrival=pick(False, True),
        ride_includes_boarding=pick(False, True),
        **pick({}, {}, {}, no_boarding_time),
        on_time_percent=timing_rng.choice([0, 50, 95, 95, 99]),
        loading_minutes=timing_rng.choice([0, 1, 7]),
    ).replace(**changes)
    if pick(False, uneven):
        case_district = with_uneven_periods(case_district, rng)
    if real_fleet and pick(True, True, False):
        case_district = with_real_fleet(case_district, rules, rng)
    if real_fleet:
        rules = rules.replace(**{"same_bus": pick(False, False, True), **changes})
    if groups is None:
        groups = real_fleet and seed % 2 == 1
    if groups:
        case_district, rules = with_shared_trips(
            case_district, rules, np.random.default_rng([seed, 1])
        )
    aide_rng = np.random.default_rng([seed, 3])
    if aides and aide_rng.random() < 0.5:
        case_district, rules = with_aides(case_district, rules, aide_rng)
    crooked = (
        CrookedTravel(case_district, rules, seed, two_approaches)
        for two_approaches in (False, facing)
    )
    return case_district, rules, pick(travel_for(case_district, rules), *crooked)


seeds = st.integers(0, 2**32 - 1)


def move_stop(scenario, travel, *move, **options):
    return make_move(scenario, travel, StopMove(*move, **options))


def move_trip(scenario, travel, trip, to):
    return make_move(scenario, travel, TripMove(trip, to))


def examples(count):
    """Set a property test's number of examples, or fewer when slow bounds checks are on."""
    return settings(
        max_examples=max(6, count // 8) if os.environ.get("NUMBA_BOUNDSCHECK") else count
    )


def make_move(scenario, travel, move):
    """Return the scenario after moving a stop or a trip on its usual day, and so on the others."""
    week = WeekMover(scenario, travel, None)
    return with_move(scenario, week, week.made(move))
