"""Export a plan as GeoJSON: a point for each school, yard and visit, and a line for each drive."""

import json
from collections.abc import Iterator
from itertools import count
from typing import Any

from solver.evaluation.measures import longest_ride_seconds
from solver.evaluation.vehicle_day import Leg, vehicle_day
from solver.io.day_rows import PlanDays
from solver.model.district import District, yard_title
from solver.model.plan import Bus, Trip
from solver.model.scenario import Scenario
from solver.model.units import METERS
from solver.model.wording import exact_clock
from solver.runtime.progress import Progress
from solver.travel import Travel

Feature = dict[str, Any]


def feature(shape: str, coordinates: Any, properties: dict[str, Any]) -> Feature:
    """Build a GeoJSON feature. `shape` is the type of its geometry, such as "Point"."""
    geometry = {"type": shape, "coordinates": coordinates}
    return {"type": "Feature", "geometry": geometry, "properties": properties}


def geojson(
    scenario: Scenario, travel: Travel, progress: Progress, days: PlanDays | None = None
) -> bytes:
    """Build a GeoJSON file of a plan's schools, yards, trips, visits and empty drives.

    `travel` supplies the path that each trip drives. `progress` is told how much is done. It covers
    the weekdays, unless other `days` are given.
    """
    days = days or PlanDays.weekdays_of(scenario)
    trip_count = sum(len(bus.trips) for day in days.days for bus in day.plan.buses)
    trips_done = count()
    legs = {
        day.district.day: {
            (leg.bus.period, leg.trip.id): leg
            for buses in day.plan.vehicles().values()
            for leg in vehicle_day(day.rules, buses)
        }
        for day in days.days
    }

    def trip_features(day: Scenario, bus: Bus, trip: Trip) -> Iterator[str]:
        """Yield a trip's features as JSON, by which those of two days can be compared."""
        progress.checkpoint(next(trips_done) / trip_count)
        yield json.dumps(_trip_feature(day, travel, bus, trip))
        yield from map(json.dumps, _visit_features(day.district, bus, trip))
        leg = legs[day.district.day][bus.period, trip.id]
        yield from map(json.dumps, _empty_drive_features(day, travel, leg))

    features = list(_school_and_yard_features(scenario))
    for text, day in days.trip_rows(trip_features):
        features.append(json.loads(text))
        properties = features[-1]["properties"]
        properties |= days.named_cells(properties["school"], day)
    collection = {"type": "FeatureCollection", "name": scenario.district.name, "features": features}
    return json.dumps(collection, ensure_ascii=False).encode()


def _school_and_yard_features(scenario: Scenario) -> Iterator[Feature]:
    """Yield a GeoJSON point for each school and each bus yard."""
    for school in scenario.district.schools:
        if school.main_school:
            continue
        properties = {"kind": "school", "school": school.id, "name": school.name}
        yield feature("Point", (school.x, school.y), properties)
    for name, point in scenario.rules.yards(scenario.district).items():
        yield feature("Point", point, {"kind": "yard", "name": yard_title(name)})


def _trip_feature(scenario: Scenario, travel: Travel, bus: Bus, trip: Trip) -> Feature:
    """Build the line that a trip drives, with its figures as properties."""
    district = scenario.district
    line = travel.path(travel.trip_approaches(district, bus.period, trip), bus.period)
    if len(line) < 2:  # The streets reach none of its places, so join them with straight lines.
        line = [district.points[place] for place in trip.places(district, bus.period)]
    properties = {
        "kind": "trip",
        "period": bus.period,
        "bus": bus.id,
        "trip": trip.id,
        "school": trip.school,
        "name": trip.title(district),
        "schools": [district.school(school).real_id for school in trip.schools],
        "bus_type": bus.type,
        "students": trip.students,
        "wheelchairs": trip.wheelchairs,
        "start": exact_clock(trip.start),
        "end": exact_clock(trip.end),
        "miles": round(trip.meters / METERS["miles"], 2),
        "ride_minutes": round(longest_ride_seconds(scenario.rules, bus.period, trip) / 60, 2),
    }
    return feature("LineString", line, properties)


def _empty_drive_features(scenario: Scenario, travel: Travel, leg: Leg) -> Iterator[Feature]:
    """Yield the lines that a bus drives with no students: to a trip, and from it to the yard."""
    district, (bus, trip, previous, _, to_yard) = scenario.district, leg
    route = travel.trip_approaches(district, bus.period, trip)
    yard = scenario.rules.yard_place(district, bus.yard)
    drives = []
    if previous:
        origin = travel.trip_approaches(district, previous.bus.period, previous.trip)[-1]
        drives.append(("between trips", [origin, route[0]], trip.deadhead))
    elif yard is not None:
        drives.append(("from the yard", [yard, route[0]], trip.deadhead))
    if to_yard and yard is not None:
        drives.append(("to the yard", [route[-1], yard], to_yard))
    for name, approaches, drive in drives:
        if not drive.meters:
            continue
        line = travel.path(approaches, bus.period)
        if len(line) < 2:  # The streets do not reach one of its ends.
            line = travel.points[travel.places[approaches]].tolist()
        properties = {
            "kind": "deadhead",
            "period": bus.period,
            "bus": bus.id,
            "trip": trip.id,
            "school": trip.school,
            "name": name,
            "miles": round(drive.meters / METERS["miles"], 2),
        }
        yield feature("LineString", line, properties)


def _visit_features(district: District, bus: Bus, trip: Trip) -> Iterator[Feature]:
    """Yield a point for each stop on a trip, in driving order."""
    for order, visit in enumerate(trip.visits, start=1):
        stop = district.stop(*trip.stop_of(visit))
        properties = {
            "kind": "visit",
            "period": bus.period,
            "bus": bus.id,
            "trip": trip.id,
            "school": stop.school,
            "order": order,
            "stop": stop.id,
            "name": stop.name,
            "students": visit.students,
            "wheelchairs": visit.wheelchairs,
            "arrive": exact_clock(visit.arrive),
            "heading": visit.heading,
        }
        yield feature("Point", (stop.x, stop.y), properties)
