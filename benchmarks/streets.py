"""Plans on streets: whether they can be driven, what that costs, and how long their times take."""

import json
import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from itertools import pairwise, permutations, product
from pathlib import Path
from unittest.mock import patch

import numpy as np
import shapely

from benchmarks.park import Park
from benchmarks.street_districts import district_on
from benchmarks.table import Cell, Table
from solver import Rules, Search, add_streets, check, read_district, solve, summarise
from solver.evaluation.timetable import Timetable
from solver.io.exports.geojson import geojson
from solver.model.arrays import Array
from solver.model.district import District
from solver.model.plan import Plan
from solver.model.scenario import Scenario
from solver.model.units import METERS
from solver.runtime.progress import Progress
from solver.travel import keeps_left, travel_for
from solver.travel.streets.base_map import base_map
from solver.travel.streets.cache import CACHE_VARIABLE
from solver.travel.streets.engine import ANY_DEPARTURE
from solver.travel.streets.osm import OsmData
from solver.travel.streets.travel import StreetTravel

SAMPLE = Path(__file__).parents[1] / "sample_data" / "alder_falls"
SEARCH = Search(seconds=10)
VARIANTS = {
    "": Rules(),
    ", --curb-side": Rules(curb_side=True),
}
CLOSE_SHARE, CLOSE_SECONDS = 0.02, 20


def drivable_plans(park: Park) -> None:
    table = Table(
        "Plans on streets",
        *("District", "Buses", "Morning", "Afternoon", "Trips", "Driving hours"),
        *("Trips as planned, %", "Wet legs", "Warnings"),
        *("Turns at dead ends", "Turns elsewhere", "Main-road stops", "Door on the far side"),
    )
    for (district, extract), variant in product(districts_on_streets(park, 360, 9), VARIANTS):
        scenario = solve(district, VARIANTS[variant], SEARCH)
        if faults := check(district, scenario.plan, scenario.rules):
            raise SystemExit(faults[0])
        summary, travel = summarise(scenario), _street_travel(district, scenario.rules)
        table.add(
            district.name + variant,
            summary["buses"],
            *(own["buses"] for own in summary["periods"].values()),
            summary["trips"],
            summary["driving_hours"],
            _share_as_planned(scenario, travel),
            _wet_legs(scenario, travel),
            len(scenario.warnings),
            *_followed(park.driver, extract, scenario, travel),
        )


def street_times(park: Park) -> None:
    table = Table("Street times for 1,000 stops", "District", "Schools", "First, s", "Cached, ms")
    for extract in _extracts(park):
        bare, seconds = district_on(extract, 1000), []
        with _empty_cache():
            for _ in range(2):
                began = time.perf_counter()
                travel_for(add_streets(bare, extract), Rules())
                seconds.append(time.perf_counter() - began)
        table.add(bare.name, len(bare.schools), seconds[0], round(1000 * seconds[1]))

    table = Table(
        "Tables against single routes, for 100 stops",
        *("District", "Entries", "Apart by over 2% and 20 s", "Widest gap, s"),
    )
    for district, _ in districts_on_streets(park, 360, 9):
        some = np.random.default_rng(1).choice(len(district.stops), 100, replace=False)
        fewer = replace(district, stops=tuple(district.stops[number] for number in some))
        planned, driven = np.array(list(_entries(fewer))).T
        gaps = abs(planned - driven)
        table.add(district.name, len(gaps), int((~_is_close(planned, driven)).sum()), gaps.max())


def estimates_on_streets(park: Park) -> None:
    table = Table(
        "Plans made on estimates, and driven on streets",
        *("District and estimate", "Buses", "Trips", "Late", "Too long"),
        *("Measured detour, %", "Measured mph"),
    )
    estimates = {"1.3 and 20 mph": Rules(detour_factor=1.3, speed_mph=20), "defaults": Rules()}
    for extract, name in product(_extracts(park), estimates):
        bare = district_on(extract, 360, 9)
        plan, district = solve(bare, estimates[name], SEARCH).plan, add_streets(bare, extract)
        faults = check(district, plan.untimed())
        timed = Timetable(district, Rules(), travel_for(district, Rules())).plan(plan.untimed())
        crow = Rules(detour_factor=1)
        straight = Timetable(bare, crow, travel_for(bare, crow)).plan(plan.untimed())
        meters, seconds = _driving(timed)
        table.add(
            f"{district.name}, {name}",
            plan.fleet,
            len(list(plan.trips())),
            sum("cannot reach" in fault for fault in faults),
            sum("a ride takes" in fault for fault in faults),
            round(100 * meters / _driving(straight)[0]),
            meters / METERS["miles"] / (seconds / 3600),
        )


def _driving(plan: Plan) -> tuple[float, float]:
    """Meters and seconds on the move."""
    meters = seconds = 0.0
    for _, trip in plan.trips():
        stays = trip.depart - trip.arrive + sum(own.depart - own.arrive for own in trip.visits)
        meters += trip.meters + trip.deadhead.meters
        seconds += trip.end - trip.start - stays + trip.deadhead.seconds
    return meters, seconds


def _extracts(park: Park) -> list[Path]:
    found = sorted(park.folder.with_name("streets").glob("*.osm.pbf"))
    return [own for own in found if any(part in own.name for part in park.only.split(","))]


def districts_on_streets(park: Park, stops: int, schools: int) -> Iterator[tuple[District, Path]]:
    """The sample town, and a district on each extract."""
    if any(part in "sample" for part in park.only.split(",")):
        extract = SAMPLE / "streets.osm.pbf"
        yield add_streets(read_district(SAMPLE), extract), extract
    for extract in _extracts(park):
        yield add_streets(district_on(extract, stops, schools), extract), extract


@contextmanager
def _empty_cache() -> Iterator[None]:
    with tempfile.TemporaryDirectory() as cache, patch.dict(os.environ, {CACHE_VARIABLE: cache}):
        yield


def _street_travel(district: District, rules: Rules) -> StreetTravel:
    travel = travel_for(district, rules)
    assert isinstance(travel, StreetTravel)
    return travel


def _is_close(planned: Array, driven: Array) -> Array:
    return np.asarray(abs(driven - planned) <= np.maximum(CLOSE_SECONDS, CLOSE_SHARE * planned))


def _planned_and_driven(travel: StreetTravel, route: list[int]) -> tuple[float, float]:
    """Seconds by the tables, and by Valhalla as one route that may not turn round at its stops."""
    planned = travel.seconds(np.array(route[:-1]), np.array(route[1:]), "pm").sum()
    locations = [travel.locations[position] for position in travel.positions[route]]
    # Each leg needs a time of its own to be searched forwards.
    through = {"type": "break_through", "date_time": ANY_DEPARTURE["value"]}
    legs = travel.loaded.engine.route([own | through for own in locations])
    return planned, sum(leg["summary"]["time"] for leg in legs) if legs else np.inf


def _share_as_planned(scenario: Scenario, travel: StreetTravel) -> float:
    routes = [travel.route(scenario.district, bus.period, t) for bus, t in scenario.plan.trips()]
    on_streets = [route for route in routes if travel.positions[route].min() >= 0]
    planned, driven = np.array([_planned_and_driven(travel, route) for route in on_streets]).T
    return 100 * float(_is_close(planned, driven).mean())


def _entries(district: District) -> Iterator[tuple[float, float]]:
    """The seconds of every drive in the tables, and those of the route that is drawn for it."""
    travel = _street_travel(district, Rules())
    owners = {place: school for (school, _), place in district.stop_places.items()}
    for pair in permutations(np.flatnonzero(travel.positions >= 0).tolist(), 2):
        schools = {owners.get(place) for place in travel.places[list(pair)]}
        if len(schools - {None}) < 2:
            route = travel.loaded.route(*travel.positions[list(pair)].tolist())
            planned = travel.seconds(np.array(pair[0]), np.array(pair[1]), "pm")
            yield float(planned), route.seconds if route else np.inf


def _followed(
    driver: Path | None, extract: Path, scenario: Scenario, travel: StreetTravel
) -> list[Cell]:
    """What another program counts as it follows the plan's drawn lines over the extract."""
    keys = "at_dead_ends", "elsewhere", "main_road_stops", "door_on_far_side"
    if driver is None:
        return [None for _ in keys]
    with tempfile.TemporaryDirectory() as scratch:
        (plan := Path(scratch, "plan.geojson")).write_bytes(geojson(scenario, travel, Progress()))
        command = [sys.executable, driver, extract, plan, *["--left"] * keeps_left(scenario)]
        counts = json.loads(subprocess.check_output(list(map(str, command))))
    return [counts[key] for key in keys]


def _wet_legs(scenario: Scenario, travel: StreetTravel) -> int:
    """Drawn legs, deadheads too, that run over 30 m through water away from a bridge or tunnel."""
    streets = scenario.district.streets
    assert streets is not None
    data = OsmData.read(streets.data)
    crossings = shapely.MultiLineString(
        [
            [data.nodes[n] for n in way.nodes]
            for way in data.ways.values()
            if {"bridge", "tunnel"} & set(way.tags)
        ]
    )
    water = base_map(streets).shapes["water"].difference(crossings.buffer(1e-4))
    shapely.prepare(water)
    wet = 0
    for bus in scenario.plan.buses:
        routes = (travel.route(scenario.district, bus.period, trip) for trip in bus.trips)
        for leg in pairwise(approach for route in routes for approach in route):
            points = travel.path(list(leg), bus.period)
            line = shapely.LineString(points if len(points) > 1 else [])
            wet += water.intersects(line) and water.intersection(line).length > 3e-4
    return wet
