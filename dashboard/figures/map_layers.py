"""The map's layers, as GeoJSON. `assets/map.js` styles them by their properties."""

from collections.abc import Iterable
from itertools import pairwise
from typing import Any

import numpy as np

from dashboard.figures.credit import linked_credit
from dashboard.state.shown_plan import ShownPlan
from solver.io.exports.geojson import Feature, feature
from solver.model.district import Closure, District, Point, Stop, Streets, yard_title
from solver.model.keys import Key
from solver.model.outliers import far_places
from solver.model.plan import Trip
from solver.model.wording import riders_text
from solver.reports.palette import bus_color, school_colors
from solver.travel.streets.base_map import base_map

PLANE_DEGREES = 0.3


class Drawing:
    """Makes features. A plane is drawn as a small patch of the equator, where Mercator is flat."""

    def __init__(self, district: District) -> None:
        self._district = district
        self.points = np.array(district.points)
        self._origin, self._scale = (0.0, 0.0), 1.0
        if not district.geographic:
            self._origin = tuple(self.points.min(axis=0).tolist())
            self._scale = PLANE_DEGREES / (float(np.ptp(self.points, axis=0).max()) or 1)

    def position(self, point: Point) -> list[float]:
        (x, y), (left, bottom) = point, self._origin
        return [round((x - left) * self._scale, 6), round((y - bottom) * self._scale, 6)]

    def point_at(self, position: list[float]) -> Point:
        (x, y), (left, bottom) = position, self._origin
        return round(x / self._scale + left, 7), round(y / self._scale + bottom, 7)

    def bounds(self) -> list[list[float]]:
        """South-west and north-east, as Leaflet wants them, without any stray place."""
        bulk = self.points[~far_places(self._district)]
        corners = bulk.min(axis=0).tolist(), bulk.max(axis=0).tolist()
        return [self.position(corner)[::-1] for corner in corners]

    def point(self, point: Point, **properties: Any) -> Feature:
        return feature("Point", self.position(point), properties)

    def line(self, points: Iterable[Point], **properties: Any) -> Feature:
        return feature("LineString", [self.position(point) for point in points], properties)


def collection(features: Iterable[Feature]) -> Feature:
    return {"type": "FeatureCollection", "features": list(features)}


def school_layer(district: District, yards: dict[str, Point], estimated: list[Point]) -> Feature:
    """The schools, the yards, and a ring around each place that is timed by estimate."""
    drawing, colors = Drawing(district), school_colors(district)
    schools = [
        drawing.point(
            (school.x, school.y), name=school.name, color=colors[school.id], school=school.key
        )
        for school in district.schools
    ]
    rings = [drawing.point(point, estimated=True) for point in estimated]
    parks = [
        drawing.point(at, name=yard_title(name) if name else "Yard") for name, at in yards.items()
    ]
    return collection([*schools, *parks, *rings])


def closure_layer(district: District) -> Feature:
    """What the planner has closed."""
    return collection(shape_feature(own, closed=own.name) for own in district.closures)


def shape_feature(drawn: Closure, **properties: Any) -> Feature:
    points = drawn.points
    kinds = {
        "point": ("Point", points[0]),
        "line": ("LineString", points),
        "area": ("Polygon", [[*points, points[0]]]),
    }
    return feature(*kinds[drawn.shape], properties)


def base_layer(streets: Streets) -> dict[str, Any]:
    base = base_map(streets)
    shapes = [
        {"type": "Feature", "geometry": shape.__geo_interface__, "properties": {"kind": kind}}
        for kind, shape in base.shapes.items()
    ]
    return {
        "shapes": collection(shapes),
        "credit": linked_credit(streets.credit),
        "labels": sorted(base.labels, key=lambda label: not label.is_main),
    }


def _stop(drawing: Drawing, district: District, place: int, **properties: Any) -> Feature:
    stop = district.stops[place - len(district.schools)]
    riders = riders_text(stop.riders("am"), stop.riders("pm"))
    label = f"{stop.name}\n{riders}, {district.school(stop.school).name}"
    return drawing.point(
        (stop.x, stop.y),
        stop=stop.key,
        school=district.school(stop.school).key,
        label=label,
        **properties,
    )


def district_layer(district: District) -> Feature:
    drawing, colors = Drawing(district), school_colors(district)
    return collection(
        _stop(drawing, district, place, color=colors[school])
        for (school, _), place in district.stop_places.items()
    )


def plan_layer(shown: ShownPlan) -> Feature:
    drawing, district = Drawing(shown.district), shown.district
    lines, stops = [], []
    for row, bus in enumerate(shown.plan.buses):
        for trip in bus.trips:
            own = {"trip": trip.key, "bus": bus.id, "busColor": bus_color(row)}
            schools = [district.school(school).key for school in trip.schools]
            about = {"school": district.school(trip.school).key, "color": shown.color(trip)}
            label = f"Bus {bus.id}, trip {trip.id}\n{trip.title(district)}"
            path = shown.path(shown.route(trip))
            lines.append(drawing.line(path, label=label, schools=schools, **own, **about))
            stops += [
                _stop(drawing, district, place, color=shown.colors[trip.stop_of(visit)[0]], **own)
                for visit, place in zip(trip.visits, shown.stop_places(trip), strict=True)
            ]
    return collection([*lines, *stops])


def stop_handle(district: District, stop: Stop) -> Feature:
    """What the planner drags, to move a stop."""
    edit = {"do": "place_stop", "stop": stop.key}
    return Drawing(district).point((stop.x, stop.y), edit=edit)


def selection_layer(shown: ShownPlan, trip_key: Key, with_compatible: bool) -> Feature:
    """The selected trip's whole bus: its numbered stops, its direction and its deadheads."""
    drawing = Drawing(shown.district)
    bus, selected = shown.trips[trip_key]

    def line(trip: Trip, role: str) -> Feature:
        return drawing.line(shown.path(shown.route(trip)), role=role, color=shown.color(trip))

    features = []
    if with_compatible:
        before, after = shown.compatibility.around(selected.id)
        features += [line(trip, "before") for trip in before] + [
            line(trip, "after") for trip in after
        ]
    place = shown.scenario.rules.yard_place(shown.district, bus.yard)
    yard = [] if place is None else [[place]]
    for earlier, later in pairwise([*yard, *map(shown.route, bus.trips), *yard]):
        features.append(drawing.line(shown.path([earlier[-1], later[0]]), role="deadhead"))
    number = 0
    for trip in bus.trips:
        features.append(line(trip, "selected" if trip is selected else "trip"))
        for halt in trip.halts():
            stop, number = shown.district.stop(*trip.stop_of(trip.visits[halt[0]])), number + 1
            features.append(drawing.point((stop.x, stop.y), number=number, color=shown.color(trip)))
    return collection(features)
