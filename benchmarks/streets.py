"""Plans on real streets: their speed, their truth, and what estimates get wrong."""

import os
import tempfile
import time
from dataclasses import replace
from pathlib import Path

import numpy as np
import osmium
import shapely

from benchmarks.park import Park
from benchmarks.table import Table
from solver import Rules, Search, add_streets, check, solve
from solver.model.district import District, School, Stop
from solver.model.scenario import Scenario
from solver.model.units import METRES
from solver.travel import travel_for
from solver.travel.streets.base_map import base_map
from solver.travel.streets.cache import CACHE_VARIABLE
from solver.travel.streets.osm import OsmData
from solver.travel.streets.travel import StreetTravel

STOPS, CURB_DEGREES = 1000, 1e-4
SEARCH = Search(seconds=3)


def district_on(extract: Path, stop_count: int = STOPS) -> District:
    """The extract's own schools in three tiers, and stops beside its residential streets."""
    sites, homes = {}, []
    for item in osmium.FileProcessor(extract).with_locations():
        if isinstance(item, osmium.osm.Way):
            points = [(node.lon, node.lat) for node in item.nodes if node.location.valid()]
        else:
            points = [(item.lon, item.lat)] if isinstance(item, osmium.osm.Node) else []
        if item.tags.get("amenity") == "school" and points:
            sites[item.tags.get("name") or f"School {item.id}"] = np.mean(points, axis=0).tolist()
        elif item.tags.get("highway") == "residential" and len(points) > 1:
            homes.append(shapely.LineString(points))
    schools = [
        School(str(n), name, x, y, 27000.0 + 2700 * (n % 3), 52200.0 + 2700 * (n % 3))
        for n, (name, (x, y)) in enumerate(sorted(sites.items()))
    ]
    rng, lengths, stops = np.random.default_rng(1), shapely.length(homes), []
    for number, street in enumerate(rng.choice(len(homes), stop_count, p=lengths / lengths.sum())):
        at = rng.uniform(0, lengths[street] * 0.99)
        here, ahead = (
            np.array(homes[street].interpolate(at + step).coords[0]) for step in (0, 1e-6)
        )
        x, y = (
            here + (ahead - here)[::-1] * (1, -1) * 1e6 * CURB_DEGREES * rng.choice([-1, 1])
        ).tolist()
        nearest = sorted(schools, key=lambda school: np.hypot(school.x - x, school.y - y))
        school = nearest[rng.integers(min(6, len(schools)))]
        stops.append(Stop(str(number), f"Stop {number}", x, y, school.id, int(rng.integers(1, 9))))
    return District(
        extract.name.split(".")[0].title(), tuple(schools), tuple(stops), geographic=True
    )


def real_streets(park: Park) -> None:
    extracts = sorted(park.folder.with_name("streets").glob("*.osm.pbf"))
    table = Table(
        "Plans on streets",
        "District",
        "Schools",
        "First, s",
        "After, ms",
        "Estimated places",
        "Buses",
        "Trips",
        "As driven, %",
        "With no turning at stops, %",
        "Wet legs",
    )
    districts = []
    with tempfile.TemporaryDirectory() as cache:
        os.environ[CACHE_VARIABLE] = cache
        for extract in extracts:
            bare = district_on(extract)
            for rules in Rules(), Rules(curb_side=True):
                seconds = []
                for _ in range(2):
                    began = time.perf_counter()
                    travel = travel_for(district := add_streets(bare, extract), rules)
                    seconds.append(time.perf_counter() - began)
                scenario = solve(district, rules, SEARCH)
                if faults := check(district, scenario.plan, rules):
                    raise SystemExit(faults[0])
                assert isinstance(travel, StreetTravel)
                table.add(
                    district.name + ", curb side" * rules.curb_side,
                    len(district.schools),
                    seconds[0],
                    round(1000 * seconds[1]),
                    len(travel.estimated_places),
                    scenario.plan.fleet,
                    len(list(scenario.plan.trips())),
                    _share_as_planned(scenario, travel, "break"),
                    _share_as_planned(scenario, travel, "break_through"),
                    _wet_legs(scenario, travel),
                )
            districts.append(district)
        _judge_estimates(districts)
        del os.environ[CACHE_VARIABLE]


def _street_trips(scenario: Scenario, travel: StreetTravel) -> list[list[int]]:
    trips = (trip.places(scenario.district, bus.period) for bus, trip in scenario.plan.trips())
    return [places for places in trips if not set(places) & set(travel.estimated_places)]


def _share_as_planned(scenario: Scenario, travel: StreetTravel, stop_kind: str) -> float:
    """Of the trips driven as one route, those within 5% or 60 s of their planned driving."""
    close = []
    for places in _street_trips(scenario, travel):
        planned = travel.seconds(np.array(places[:-1]), np.array(places[1:])).sum()
        legs = travel.engine.route([{**travel.locations[p], "type": stop_kind} for p in places])
        driven = sum(leg["summary"]["time"] for leg in legs) if legs else np.inf
        close.append(abs(driven - planned) <= max(60, 0.05 * planned))
    return 100 * float(np.mean(close))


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
        places = [
            place for trip in bus.trips for place in trip.places(scenario.district, bus.period)
        ]
        for at in range(len(places) - 1):
            points = travel.path(places[at : at + 2])
            line = shapely.LineString(points if len(points) > 1 else [])
            wet += water.intersects(line) and water.intersection(line).length > 3e-4
    return wet


def _judge_estimates(districts: list[District]) -> None:
    table = Table(
        "Plans made on estimates, and driven on streets",
        "District and estimate",
        "Buses",
        "Trips",
        "Late",
        "Too long",
        "Measured detour, %",
        "Measured mph",
    )
    for district in districts:
        travel = travel_for(district, Rules())
        straight = travel_for(replace(district, streets=None), Rules(detour_factor=1))
        for name, rules in (
            ("1.3 and 20 mph", Rules(detour_factor=1.3, speed_mph=20)),
            ("defaults", Rules()),
        ):
            scenario = solve(replace(district, streets=None), rules, SEARCH)
            faults = check(district, scenario.plan)
            days = [
                [p for t in bus.trips for p in t.places(district, bus.period)]
                for bus in scenario.plan.buses
            ]
            legs = (
                np.concatenate([day[:-1] for day in days]),
                np.concatenate([day[1:] for day in days]),
            )
            metres = travel.metres(*legs).sum()
            table.add(
                f"{district.name}, {name}",
                scenario.plan.fleet,
                len(list(scenario.plan.trips())),
                sum("cannot reach" in fault for fault in faults),
                sum("a ride takes" in fault for fault in faults),
                round(100 * metres / straight.metres(*legs).sum()),
                metres / METRES["miles"] / (travel.seconds(*legs).sum() / 3600),
            )
