"""Whether plans can be driven on real streets, and how quick and accurate street times are."""

import json
import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from itertools import pairwise, permutations
from pathlib import Path
from unittest.mock import patch

import numpy as np
import shapely

from benchmarks.options import Options
from benchmarks.street_districts import (
    USUAL_SCHOOL_COUNT,
    USUAL_STOP_COUNT,
    district_on_map,
    districts_on_streets,
    selected_extracts,
)
from benchmarks.table import Cell, Table
from solver import Rules, Search, add_streets, check, solve, summarise
from solver.evaluation.timetable import Timetable
from solver.io.exports.geojson import geojson
from solver.model.arrays import Array
from solver.model.district import District, Period
from solver.model.plan import Plan
from solver.model.scenario import Scenario
from solver.model.units import METERS
from solver.runtime.cache_files import CACHE_VARIABLE
from solver.runtime.progress import Progress
from solver.travel import drives_on_left, travel_for
from solver.travel.streets.base_map import base_map
from solver.travel.streets.osm import OsmData
from solver.travel.streets.routes import FOLLOW_THE_MAP
from solver.travel.streets.travel import StreetTravel

SEARCH = Search(seconds=10)
RULES_BY_ROW_SUFFIX = {"": Rules(), ", --curb-side": Rules(curb_side=True)}
RULES_BY_ESTIMATE = {"2.0 and 22 mph": Rules(speed_mph=22), "defaults": Rules()}
TOLERANCE_SHARE = 0.01
TOLERANCE_METERS = 10
BRIDGE_MARGIN_DEGREES = 1e-4
WATER_CROSSING_DEGREES = 3e-4
"""About 30 meters. A line that runs farther than this through water counts as crossing it."""


def measure_drivability(options: Options) -> None:
    """Measure whether plans made on streets can be driven as drawn and as timed.

    Each district is solved with and without `--curb-side`. Valhalla, the routing engine, then
    measures each trip's directions, and the drawn lines are tested against the map's water. With
    `--driver`, another program counts U-turns and stops with the door on the far side.
    """
    table = Table(
        "Plans on streets",
        "District",
        "Buses",
        "Morning buses",
        "Afternoon buses",
        "Trips",
        "Driving hours",
        "% of trips with directions of the planned length",
        "Legs through water",
        "Warnings",
        "U-turns at dead ends",
        "U-turns elsewhere",
        "Stops on main roads",
        "Those with the door on the far side",
    )
    for district, extract in list(districts_on_streets(options)):
        for suffix, rules in RULES_BY_ROW_SUFFIX.items():
            scenario = solve(district, rules, SEARCH)
            if faults := check(district, scenario.plan, scenario.rules):
                raise SystemExit(f"The plan for {district.name} breaks a rule. {faults[0]}")
            summary = summarise(scenario)
            travel = _street_travel(district, scenario.rules)
            table.add_row(
                district.name + suffix,
                summary["buses"],
                *(period["buses"] for period in summary["periods"].values()),
                summary["trips"],
                summary["driving_hours"],
                _percent_directed_as_planned(scenario, travel),
                _count_legs_through_water(scenario, travel),
                len(scenario.warnings),
                *_driver_counts(options.driver, extract, scenario, travel),
            )


def measure_street_times(options: Options) -> None:
    """Measure how long the tables of driving times take to build, and how accurate they are.

    The first table builds them for 1,000 stops with an empty cache, and then again. The second
    compares every entry for 100 stops with the directions for that drive.
    """
    table = Table(
        "Building street times for 1,000 stops",
        "District",
        "Schools",
        "Seconds the first time",
        "Milliseconds when cached",
    )
    for extract in selected_extracts(options):
        district = district_on_map(extract, 1000)
        with _empty_cache():
            first_seconds = _time_street_tables(district, extract)
            cached_seconds = _time_street_tables(district, extract)
        table.add_row(
            district.name, len(district.schools), first_seconds, round(1000 * cached_seconds)
        )

    table = Table(
        "Table entries compared with their directions, for 100 stops",
        "District",
        "Entries",
        "Off by over 1% and 10 m",
        "Largest difference in meters",
    )
    for district, _ in districts_on_streets(options):
        indexes = np.random.default_rng(1).choice(len(district.stops), 100, replace=False)
        smaller = replace(district, stops=tuple(district.stops[index] for index in indexes))
        planned, worded = np.array(list(_all_planned_and_worded_meters(smaller))).T
        differences = abs(planned - worded)
        off_count = int((~_is_within_tolerance(planned, worded)).sum())
        table.add_row(district.name, len(differences), off_count, differences.max())


def measure_estimates(options: Options) -> None:
    """Measure how plans made without a street map hold up when they are driven on the streets.

    Each is solved with straight-line estimates and then checked with street times. The table
    counts the late trips and long rides, and gives the detour and speed that the streets showed.
    """
    table = Table(
        "Plans made with estimates, and driven on streets",
        "District, detour factor and speed",
        "Buses",
        "Trips",
        "Late trips",
        "Trips over the ride limit",
        "Distance as % of the straight line",
        "Measured mph",
    )
    for extract in selected_extracts(options):
        for estimate_name, rules in RULES_BY_ESTIMATE.items():
            without_streets = district_on_map(extract, USUAL_STOP_COUNT, USUAL_SCHOOL_COUNT)
            plan = solve(without_streets, rules, SEARCH).plan
            with_streets = add_streets(without_streets, extract)
            faults = check(with_streets, plan.untimed())
            meters, seconds = _driving_meters_and_seconds(plan, with_streets, Rules())
            straight_meters, _ = _driving_meters_and_seconds(
                plan, without_streets, Rules(detour_factor=1)
            )
            table.add_row(
                f"{with_streets.name}, {estimate_name}",
                plan.fleet,
                len(list(plan.trips())),
                sum("cannot reach" in fault for fault in faults),
                sum("a ride takes" in fault for fault in faults),
                round(100 * meters / straight_meters),
                meters / METERS["miles"] / (seconds / 3600),
            )


def _driving_meters_and_seconds(
    plan: Plan, district: District, rules: Rules
) -> tuple[float, float]:
    """Time a plan again for this district and these rules, and add up all of its driving.

    Deadheads count. Time spent standing at stops and schools does not.
    """
    timed_plan = Timetable(district, rules, travel_for(district, rules)).plan(plan.untimed())
    meters = seconds = 0.0
    for _, trip in timed_plan.trips():
        stop_seconds = sum(visit.depart - visit.arrive for visit in trip.visits)
        standing_seconds = trip.depart - trip.arrive + stop_seconds
        meters += trip.meters + trip.deadhead.meters
        seconds += trip.end - trip.start - standing_seconds + trip.deadhead.seconds
    return meters, seconds


@contextmanager
def _empty_cache() -> Iterator[None]:
    """Keep street times in a new, temporary cache for the length of the block."""
    with tempfile.TemporaryDirectory() as cache, patch.dict(os.environ, {CACHE_VARIABLE: cache}):
        yield


def _time_street_tables(district: District, extract: Path) -> float:
    """Return the seconds that it takes to add streets to a district and get its driving times."""
    began = time.perf_counter()
    travel_for(add_streets(district, extract), Rules())
    return time.perf_counter() - began


def _street_travel(district: District, rules: Rules) -> StreetTravel:
    """Return the driving times of a district, which must have streets."""
    travel = travel_for(district, rules)
    assert isinstance(travel, StreetTravel)
    return travel


def _is_within_tolerance(planned_meters: Array, worded_meters: Array) -> Array:
    """Return, for each drive, whether its directions are within 1% or 10 meters of its length."""
    tolerance = np.maximum(TOLERANCE_METERS, TOLERANCE_SHARE * planned_meters)
    return np.asarray(abs(worded_meters - planned_meters) <= tolerance)


def _planned_and_worded_meters(
    travel: StreetTravel, origin: int, destination: int, period: Period
) -> tuple[float, float]:
    """Return a drive's length in the tables, and by Valhalla's directions along its drawn line."""
    steps = travel.directions_between(origin, destination, period)
    worded = sum(step.meters for step in steps if step.instruction != FOLLOW_THE_MAP)
    return float(travel.meters(np.array(origin), np.array(destination), period)), worded


def _percent_directed_as_planned(scenario: Scenario, travel: StreetTravel) -> float:
    """Return the percentage of trips in which every drive's directions have its planned length.

    Trips with a stop or school that is off the streets, and so is timed by estimate, are not
    counted.
    """
    agreements = []
    for bus, trip in scenario.plan.trips():
        approaches = travel.trip_approaches(scenario.district, bus.period, trip)
        if travel.location_indexes[approaches].min() >= 0:
            lengths = [
                _planned_and_worded_meters(travel, *drive, bus.period)
                for drive in pairwise(approaches)
            ]
            agreements.append(_is_within_tolerance(*np.array(lengths).T).all())
    return 100 * float(np.mean(agreements))


def _all_planned_and_worded_meters(district: District) -> Iterator[tuple[float, float]]:
    """Yield the length of each drive in the tables, with that of its directions.

    Drives between two different schools' stops are left out.
    """
    travel = _street_travel(district, Rules())
    school_by_place = {place: school for (school, _), place in district.stop_places.items()}
    approaches_on_streets = np.flatnonzero(travel.location_indexes >= 0).tolist()
    for origin, destination in permutations(approaches_on_streets, 2):
        schools = {school_by_place.get(place) for place in travel.places[[origin, destination]]}
        if len(schools - {None}) < 2:
            yield _planned_and_worded_meters(travel, origin, destination, "pm")


def _driver_counts(
    driver: Path | None, extract: Path, scenario: Scenario, travel: StreetTravel
) -> list[Cell]:
    """Have `driver`, an outside script, follow the plan's routes on the map file `extract`.

    Returns its four counts: the U-turns at dead ends, the U-turns elsewhere, the stops on main
    roads, and those of them where the bus's door faces away from the stop. Without a script, all
    four are None.
    """
    keys = "at_dead_ends", "elsewhere", "main_road_stops", "door_on_far_side"
    if driver is None:
        return [None for _ in keys]
    with tempfile.TemporaryDirectory() as scratch:
        plan_file = Path(scratch, "plan.geojson")
        plan_file.write_bytes(geojson(scenario, travel, Progress()))
        command = [sys.executable, str(driver), str(extract), str(plan_file)]
        if drives_on_left(scenario):
            command.append("--left")
        counts = json.loads(subprocess.check_output(command))
    return [counts[key] for key in keys]


def _count_legs_through_water(scenario: Scenario, travel: StreetTravel) -> int:
    """Count the plan's drives whose line on the map crosses water with no bridge or tunnel.

    A drive goes from one stop or school to the next. Deadheads are included.
    """
    water = _open_water(scenario.district)
    count = 0
    for bus in scenario.plan.buses:
        approaches = []
        for trip in bus.trips:
            approaches += travel.trip_approaches(scenario.district, bus.period, trip)
        for leg in pairwise(approaches):
            points = travel.path(list(leg), bus.period)
            line = shapely.LineString(points if len(points) > 1 else [])
            if water.intersects(line) and water.intersection(line).length > WATER_CROSSING_DEGREES:
                count += 1
    return count


def _open_water(district: District) -> shapely.Geometry:
    """Return the water on a district's map, less a strip along each bridge and tunnel."""
    streets = district.streets
    assert streets is not None
    street_map = OsmData.read(streets.data)
    crossings = shapely.MultiLineString(
        [
            [street_map.nodes[node] for node in way.nodes]
            for way in street_map.ways.values()
            if "bridge" in way.tags or "tunnel" in way.tags
        ]
    )
    water = base_map(streets).shapes["water"].difference(crossings.buffer(BRIDGE_MARGIN_DEGREES))
    shapely.prepare(water)
    return water
