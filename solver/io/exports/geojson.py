"""The plan as GeoJSON: a point for each school and visit, and a line for each trip."""

import json
from collections.abc import Iterator
from typing import Any

from solver.evaluation.measures import longest_ride_seconds
from solver.model.district import yard_title
from solver.model.scenario import Scenario
from solver.model.units import METERS
from solver.model.wording import exact_clock
from solver.runtime.progress import Progress
from solver.travel import Travel

Feature = dict[str, Any]


def feature(shape: str, coordinates: Any, properties: dict[str, Any]) -> Feature:
    geometry = {"type": shape, "coordinates": coordinates}
    return {"type": "Feature", "geometry": geometry, "properties": properties}


def geojson(scenario: Scenario, travel: Travel, progress: Progress) -> bytes:
    collection = {
        "type": "FeatureCollection",
        "name": scenario.district.name,
        "features": [*_places(scenario), *_trips(scenario, travel, progress)],
    }
    return json.dumps(collection, ensure_ascii=False).encode()


def _places(scenario: Scenario) -> Iterator[Feature]:
    for school in scenario.district.schools:
        about = {"kind": "school", "school": school.id, "name": school.name}
        yield feature("Point", (school.x, school.y), about)
    for name, yard in scenario.rules.yards(scenario.district).items():
        yield feature("Point", yard, {"kind": "yard", "name": yard_title(name)})


def _trips(scenario: Scenario, travel: Travel, progress: Progress) -> Iterator[Feature]:
    district, trips = scenario.district, list(scenario.plan.trips())
    for number, (bus, trip) in enumerate(trips):
        progress.checkpoint(number / len(trips))
        own = {"period": bus.period, "bus": bus.id, "trip": trip.id, "school": trip.school}
        about = {
            "name": trip.title(district),
            "schools": list(trip.schools),
            "bus_type": bus.type,
            "students": trip.students,
            "wheelchairs": trip.wheelchairs,
            "start": exact_clock(trip.start),
            "end": exact_clock(trip.end),
            "miles": round(trip.meters / METERS["miles"], 2),
            "ride_minutes": round(longest_ride_seconds(scenario.rules, bus.period, trip) / 60, 2),
        }
        places = trip.places(district, bus.period)
        line = travel.path(travel.route(district, bus.period, trip), bus.period)
        if len(line) < 2:  # the streets reach none of it
            line = [district.points[place] for place in places]
        yield feature("LineString", line, {"kind": "trip", **own, **about})
        for order, visit in enumerate(trip.visits, start=1):
            stop = district.stop(*trip.stop_of(visit))
            about = {
                "school": stop.school,
                "order": order,
                "stop": stop.id,
                "name": stop.name,
                "students": visit.students,
                "wheelchairs": visit.wheelchairs,
                "arrive": exact_clock(visit.arrive),
                "heading": visit.heading,
            }
            yield feature("Point", (stop.x, stop.y), {"kind": "visit", **own, **about})
