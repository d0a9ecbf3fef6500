"""The map's layers, as GeoJSON. `assets/map.js` styles the features by their properties."""

from collections.abc import Iterable, Iterator
from typing import Any

import numpy as np

from dashboard.figures.credit import linked_credit
from dashboard.state.shown_plan import ShownPlan
from solver.io.exports.geojson import Feature, feature
from solver.model.district import Closure, District, Point, Stop, Streets, yard_title
from solver.model.keys import Key
from solver.model.outliers import far_places
from solver.model.plan import Bus, Trip
from solver.model.wording import riders_text
from solver.reports.palette import GRAY, bus_color, school_colors
from solver.travel.streets.base_map import base_map

PLANE_DEGREES = 0.3
"""The size on the map of a district that has x and y in place of longitude and latitude."""


class MapProjection:
    """Converts between a district's coordinates and the map's, and makes GeoJSON features.

    Longitudes and latitudes stay as they are. A district on a plane is drawn as a small patch at
    the equator, where the Mercator projection is flat.
    """

    def __init__(self, district: District) -> None:
        self._district = district
        self.points = np.array(district.points)
        self._origin = (0.0, 0.0)
        self._scale = 1.0
        if not district.geographic:
            self._origin = tuple(self.points.min(axis=0).tolist())
            extent = float(np.ptp(self.points, axis=0).max())
            self._scale = PLANE_DEGREES / (extent or 1)

    def position(self, point: Point) -> list[float]:
        """Convert a point in the district's coordinates to the map's [longitude, latitude]."""
        x, y = point
        left, bottom = self._origin
        return [round((x - left) * self._scale, 6), round((y - bottom) * self._scale, 6)]

    def point_at(self, position: list[float]) -> Point:
        """Convert the map's [longitude, latitude] to a point in the district's coordinates."""
        x, y = position
        left, bottom = self._origin
        return round(x / self._scale + left, 7), round(y / self._scale + bottom, 7)

    def bounds(self) -> list[list[float]]:
        """Return the district's southwest and northeast corners, as Leaflet's [lat, lon] pairs.

        Any school or stop that lies far from all the others is ignored.
        """
        points = self.points[~far_places(self._district)]
        corners = points.min(axis=0).tolist(), points.max(axis=0).tolist()
        return [self.position(corner)[::-1] for corner in corners]

    def point(self, point: Point, **properties: Any) -> Feature:
        """Return a GeoJSON point with these properties, from the district's coordinates."""
        return feature("Point", self.position(point), properties)

    def line(self, points: Iterable[Point], **properties: Any) -> Feature:
        """Return a GeoJSON line with these properties, from the district's coordinates."""
        return feature("LineString", [self.position(point) for point in points], properties)


def feature_collection(features: Iterable[Feature]) -> Feature:
    """Wrap features in a GeoJSON FeatureCollection."""
    return {"type": "FeatureCollection", "features": list(features)}


def school_layer(district: District, yards: dict[str, Point], estimated: list[Point]) -> Feature:
    """Return the GeoJSON of the schools and yards, with a ring around each `estimated` point.

    Those are the places whose travel times are estimated, and not taken from the streets.
    """
    drawing, colors = MapProjection(district), school_colors(district)
    school_markers = [
        drawing.point(
            (school.x, school.y), name=school.name, color=colors[school.id], school=school.key
        )
        for school in district.real_schools
    ]
    yard_markers = [
        drawing.point(point, name=yard_title(name) if name else "Yard")
        for name, point in yards.items()
    ]
    rings = [drawing.point(point, estimated=True) for point in estimated]
    return feature_collection([*school_markers, *yard_markers, *rings])


def closure_layer(district: District) -> Feature:
    """Return the GeoJSON of the road closures that the planner has drawn."""
    return feature_collection(
        shape_feature(closure, closed=closure.name) for closure in district.closures
    )


def shape_feature(shape: Closure, **properties: Any) -> Feature:
    """Return a street closure or walking hazard as a GeoJSON feature with these properties."""
    points = shape.points
    if shape.shape == "point":
        return feature("Point", points[0], properties)
    if shape.shape == "line":
        return feature("LineString", points, properties)
    return feature("Polygon", [[*points, points[0]]], properties)


def base_layer(streets: Streets) -> dict[str, Any]:
    """Build the background map of a street file: its shapes, its credit and its street names.

    The names of main roads come first.
    """
    background = base_map(streets)
    shapes = [
        {"type": "Feature", "geometry": shape.__geo_interface__, "properties": {"kind": kind}}
        for kind, shape in background.shapes.items()
    ]
    return {
        "shapes": feature_collection(shapes),
        "credit": linked_credit(streets.credit),
        "labels": sorted(background.labels, key=lambda label: not label.is_main),
    }


def _stop_marker(
    drawing: MapProjection, district: District, place: int, **properties: Any
) -> Feature:
    """Return a stop's GeoJSON marker, with a tooltip and these properties.

    `place` is the stop's index in a list of all the district's schools and then its stops.
    `drawing` converts coordinates to the map's.
    """
    stop = district.stops[place - len(district.schools)]
    school = district.school(stop.school)
    riders = riders_text(stop.riders("am"), stop.riders("pm"))
    if properties.get("skipped"):
        riders = "Skipped on this day"
    label = f"{stop.name}\n{riders}, {school.name}"
    school_key = district.real_school(stop.school).key
    return drawing.point(
        (stop.x, stop.y), stop=stop.key, school=school_key, label=label, **properties
    )


def district_layer(district: District) -> Feature:
    """Return the GeoJSON of a district's stops in their schools' colors, for use with no plan."""
    drawing, colors = MapProjection(district), school_colors(district)
    return feature_collection(
        _stop_marker(drawing, district, place, color=colors[school_id])
        for (school_id, _), place in district.stop_places.items()
    )


def plan_layer(shown: ShownPlan) -> Feature:
    """Return the GeoJSON of the plan on screen: a line for each trip and a marker for each stop."""
    drawing, district = MapProjection(shown.district), shown.district
    # A bus keeps its color on every day.
    plans = shown.week.scenario.plan.each_day()
    numbers = dict.fromkeys(bus.id for plan in plans for bus in plan.during(shown.period).buses)
    bus_rows = {number: row for row, number in enumerate(numbers)}
    trip_lines, stop_markers = [], []
    for bus in shown.plan.buses:
        for trip in bus.trips:
            trip_properties = {
                "trip": trip.key,
                "bus": bus.id,
                "busColor": bus_color(bus_rows[bus.id]),
            }
            trip_lines.append(
                drawing.line(
                    shown.path(shown.route(trip)),
                    label=f"Bus {bus.id}, trip {trip.id}\n{trip.title(district)}",
                    schools=[district.real_school(school_id).key for school_id in trip.schools],
                    **trip_properties,
                    school=district.real_school(trip.school).key,
                    color=shown.color(trip),
                )
            )
            for visit, place in zip(trip.visits, shown.stop_places(trip), strict=True):
                school_id, _ = trip.stop_of(visit)
                color = shown.colors[school_id]
                stop_markers.append(
                    _stop_marker(drawing, district, place, color=color, **trip_properties)
                )
    skipped_markers = [
        _stop_marker(drawing, district, district.stop_places[stop], color=GRAY, skipped=True)
        for stop in shown.skipped_stops
    ]
    return feature_collection([*trip_lines, *skipped_markers, *stop_markers])


def stop_handle(district: District, stop: Stop) -> Feature:
    """Return the marker that the planner drags to move a stop."""
    edit = {"do": "place_stop", "stop": stop.key}
    return MapProjection(district).point((stop.x, stop.y), edit=edit)


def selection_layer(shown: ShownPlan, trip_key: Key, with_compatible: bool) -> Feature:
    """Return GeoJSON that highlights the selected trip's bus: its trips, stops and empty drives.

    `trip_key` is that trip's id. `with_compatible` adds every trip whose timing would let one bus
    drive it before or after the selected trip.
    """
    drawing = MapProjection(shown.district)
    bus, selected_trip = shown.trips[trip_key]

    def trip_line(trip: Trip, role: str) -> Feature:
        """Return a trip's GeoJSON line. `role`, such as "selected", decides how it is styled."""
        return drawing.line(shown.path(shown.route(trip)), role=role, color=shown.color(trip))

    features = []
    if with_compatible:
        trips_before, trips_after = shown.compatibility.around(selected_trip.id)
        features += [trip_line(trip, "before") for trip in trips_before]
        features += [trip_line(trip, "after") for trip in trips_after]
    features += _connecting_lines(drawing, shown, bus)
    for trip in bus.trips:
        features.append(trip_line(trip, "selected" if trip is selected_trip else "trip"))
        first_number = shown.first_stop_number(bus, trip)
        for stop_number, positions in enumerate(trip.visit_groups(), start=first_number):
            stop = shown.stop_at(trip, positions[0])
            features.append(
                drawing.point((stop.x, stop.y), number=stop_number, color=shown.color(trip))
            )
    return feature_collection(features)


def _connecting_lines(drawing: MapProjection, shown: ShownPlan, bus: Bus) -> Iterator[Feature]:
    """Yield a map line for each empty drive of a bus: between trips, and from and to its yard.

    At midday, that includes any trip in the other direction that it drives before its next break.
    """
    yard_place = shown.scenario.rules.yard_place(shown.district, bus.yard)
    for shift in shown.shifts[bus.id]:
        if all(leg.bus.period != shown.period for leg in shift):
            continue
        position = yard_place
        for leg in shift:
            period = leg.bus.period
            route = shown.travel.trip_approaches(shown.district, period, leg.trip)
            if position is not None:
                yield drawing.line(shown.travel.path([position, route[0]], period), role="deadhead")
            if period != shown.period:
                path = shown.travel.path(route, period)
                yield drawing.line(path, role="opposite", color=shown.color(leg.trip))
            position = route[-1]
        if yard_place is not None and position is not None:
            path = shown.travel.path([position, yard_place], shift[-1].bus.period)
            yield drawing.line(path, role="deadhead")
