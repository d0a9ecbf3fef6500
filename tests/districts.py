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
from solver.scenarios.edits import make_move
from solver.scenarios.moves import StopMove, TripMove
from solver.travel import travel_for
from solver.travel.plane import PlaneTravel

HOUR = 3600
PM = 15 * HOUR
AM = 8 * HOUR


def minute_rules(**changes):
    """A unit is a minute's drive. A stop takes 10 + q seconds, and a school 20 + 2 n."""
    return Rules(
        plane_unit="miles",
        speed_mph=60,
        distance="manhattan",
        stop_seconds=10,
        stop_seconds_per_student=1,
        school_seconds=20,
        school_seconds_per_student=2,
    ).replace(**changes)


def school(name, x, y=0, **times):
    return School(name, name, x, y, **times)


def district(schools, stops, yard=None):
    """Stops are (school, x, y, students), and take the ids "0", "1" and so on."""
    made = [Stop(str(n), str(n), x, y, owner, q) for n, (owner, x, y, q) in enumerate(stops)]
    return District("Test", tuple(schools), tuple(made), geographic=False, yard=yard)


def problem_of(place, rules, period="pm", travel=None):
    return to_problem(place, rules, travel or travel_for(place, rules), period)


def write_district(place, folder):
    write_files(folder, district_files(place))
    return folder / "schools.csv", folder / "stops.csv"


def run_command(*arguments):
    return CliRunner().invoke(bellroute, list(map(str, arguments)), catch_exceptions=False)


class CrookedTravel(PlaneTravel):
    """Asymmetric times that break the triangle inequality, worse than any streets.

    With `facing`, about half of the stops have two approaches, and mornings are slower.
    """

    def __init__(self, place, rules, seed, facing=False):
        super().__init__(travel_for(place, rules).points, rules)
        rng, stops = np.random.default_rng(seed), np.arange(len(place.schools), place.yard_place)
        doubled = stops[rng.random(len(stops)) < 0.5 * facing]
        self.second_approaches[doubled] = len(self.points) + np.arange(len(doubled))
        self.places = np.append(self.places, doubled)
        self.headings = np.append(self.headings, np.full(len(doubled), 270.0))
        self.headings[doubled] = 90
        self.factors = rng.uniform(0.3, 3, (len(self.places),) * 2)
        self.traffic = {"am": 1.25 if facing else 1, "pm": 1}

    def meters(self, origins, destinations, period):
        straight = super().meters(self.places[origins], self.places[destinations], period)
        return straight * self.factors[origins, destinations] * self.traffic[period]


def with_uneven_periods(place, rng):
    """Some stops have fewer riders in one period, and the last school may have a single one."""
    first, *others = place.stops
    half_day = place.schools[-1] if place.schools[-1].id != first.school else None
    stops = [first]
    for stop in others:
        fewer = int(rng.choice([0, stop.students // 2, stop.students]))
        am, pm = rng.permutation([stop.students, fewer]).tolist()
        if half_day and stop.school == half_day.id:
            am, pm = stop.students, 0
        stops.append(stop if am == pm else replace(stop, am_students=am, pm_students=pm))
    schools = (replace(own, end_time=None) if own is half_day else own for own in place.schools)
    return replace(place, schools=tuple(schools), stops=tuple(stops))


def with_real_fleet(place, rules, rng, *, scarce=True):
    """Types of bus, yards, wheelchairs, seat rules and stops' own limits, each at random."""

    def pick(*choices):
        return choices[rng.integers(len(choices))]

    seats, yards = rules.capacity, pick((), (Yard("North", 0, 9), Yard("South", 3, 0)))
    fleet = []
    for name, size, places, cost in [
        ("Large", seats, 0, 82_000),
        ("Half", seats // 2, pick(0, 1), pick(None, 50_000, 39_000)),
        ("Lift", seats // 3, 2, 68_000),
        ("Van", 3, 0, pick(20_000, 45_000)),
    ]:
        count = pick(None, None, 0, 1, 3) if scarce else None
        numbers = tuple(f"{name[0]}{size}-{n}" for n in range(count or 0)) * pick(0, 1)
        yard = pick("", *(own.name for own in yards))
        fleet += [BusType(name, size, places, count, cost, yard, numbers)] * pick(1, 1, 1, 0)
    lifts = pick(0, 0.2)
    stops = (
        replace(
            stop,
            wheelchairs=min(stop.students, pick(1, 1, 3)) * int(rng.random() < lifts),
            max_ride_minutes=pick(None, None, None, None, 8.0, 70.0),
        )
        for stop in place.stops
    )
    schools = (replace(own, riders_per_seat=pick(3, 3, 2, 2.5)) for own in place.schools)
    return replace(
        place, schools=tuple(schools), stops=tuple(stops), fleet=tuple(fleet), yards=yards
    )


def with_shared_trips(place, rules, rng):
    """Groups from words or from the rules, whose schools stand close and whose stops often meet."""
    first, size = place.schools[0], int(rng.integers(2, 5))
    schools = list(place.schools)
    for at, own in enumerate(schools[:size]):
        late = 60.0 * rng.choice([0, 0, 4, 10, 20]) + first.start_time - own.start_time
        x, y = first.x + rng.choice([0, 0.3, 1]), first.y + rng.choice([0, 0.5])
        schools[at] = replace(own.shifted(late, late), x=float(x), y=float(y), group="G")
    stops = list(place.stops)
    for at in range(1, len(stops)):
        if rng.random() < 0.4:
            stops[at] = replace(stops[at], x=stops[at - 1].x, y=stops[at - 1].y)
    place = replace(place, schools=tuple(schools), stops=tuple(stops))
    rules = rules.replace(shared_wait_minutes=int(rng.choice([0, 10, 10, 25])))
    if rng.random() < 0.3:
        return place.with_groups({}), rules.replace(share_trips=True)
    return place, rules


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
    **changes,
):
    """A district, rules and travel that between them reach every rule.

    With `real_fleet`, half have groups of schools, unless `groups` says.
    """
    rng = np.random.default_rng(seed)

    def pick(*choices):
        return choices[rng.integers(len(choices))]

    side = pick(0, 4, 12, 12, 25)

    def point():
        return rng.integers(0, side + 1, 2).astype(float).tolist()

    schools = []
    for n in range(rng.integers(1, most_schools + 1)):
        shift = 600.0 * int(rng.integers(0, 12))
        schools.append(
            school(
                f"S{n}",
                *point(),
                start_time=AM + shift,
                end_time=PM + shift,
                am_window=pick(None, None, (AM + shift - 1500, AM + shift)),
                max_ride_minutes=pick(None, None, 18.0),
            )
        )
    seats = pick(6, 20, 66)
    loads = [1, 2, 3, seats // 3, seats // 2, seats, *([2 * seats + 1] if shared else [])]
    stops = [
        (pick(*schools).id, *point(), pick(*loads)) for _ in range(rng.integers(1, most_stops + 1))
    ]
    place = district(schools, stops, yard=pick(None, tuple(point())))
    instant = dict.fromkeys(
        [
            "stop_seconds",
            "stop_seconds_per_student",
            "school_seconds",
            "school_seconds_per_student",
        ],
        0,
    )
    rules = minute_rules(
        capacity=seats,
        max_ride_minutes=pick(10, 25, 60),
        distance=pick("manhattan", "euclidean"),
        afternoon_wait_minutes=pick(0, 10),
        spare_minutes=pick(0, 0, 4),
        far_stop_minutes=pick(0, 3, 10),
        fixed_arrival=pick(False, True),
        ride_includes_boarding=pick(False, True),
        **pick({}, {}, {}, instant),
    ).replace(**changes)
    if pick(False, uneven):
        place = with_uneven_periods(place, rng)
    if real_fleet and pick(True, True, False):
        place = with_real_fleet(place, rules, rng)
    if real_fleet:
        rules = rules.replace(**{"same_bus": pick(False, False, True), **changes})
    if (real_fleet and seed % 2) if groups is None else groups:
        place, rules = with_shared_trips(place, rules, np.random.default_rng([seed, 1]))
    crooked = (CrookedTravel(place, rules, seed, own) for own in (False, facing))
    return place, rules, pick(travel_for(place, rules), *crooked)


seeds = st.integers(0, 2**32 - 1)


def move_stop(scenario, travel, *move, **more):
    return make_move(scenario, travel, StopMove(*move, **more))


def move_trip(scenario, travel, trip, to):
    return make_move(scenario, travel, TripMove(trip, to))


def examples(count):
    """For a property test. Kernels that check their indexes are slow, so that run draws fewer."""
    return settings(
        max_examples=max(6, count // 8) if os.environ.get("NUMBA_BOUNDSCHECK") else count
    )
