"""Export a plan as GPX 1.1: a route for each trip, and on streets its track too."""

from collections.abc import Iterable
from xml.etree.ElementTree import Element, SubElement, indent, tostring

from solver.io.escaping import xml_text
from solver.model.district import PERIOD_NAMES, District, Period, Point
from solver.model.errors import InputError
from solver.model.plan import Trip, Visit, in_driving_order
from solver.model.scenario import Scenario
from solver.model.wording import clock, counted
from solver.runtime.progress import Progress
from solver.travel import Travel


def gpx(scenario: Scenario, travel: Travel, progress: Progress) -> bytes:
    """Build a GPX file of a plan for GPS devices, with each trip's stops as a route.

    If `travel`, the source of driving times and paths, uses a street map, each trip's path is added
    as a track. `progress` is told how much is done.
    """
    district, trips = scenario.district, list(scenario.plan.trips())
    if not district.geographic:
        raise InputError(
            "A GPX file needs latitude and longitude, but this district uses x and y coordinates."
        )
    root = Element(
        "gpx", version="1.1", creator="Bellroute", xmlns="http://www.topografix.com/GPX/1/1"
    )
    _add_texts(SubElement(root, "metadata"), name=district.name)
    tracks = []  # The GPX schema wants the tracks after all the routes.
    for number, (bus, trip) in enumerate(trips):
        progress.checkpoint(number / len(trips))
        period_name = PERIOD_NAMES[bus.period].capitalize()
        name = f"{period_name} bus {bus.id}, trip {trip.id}: {trip.title(district)}"
        root.append(_route_element(name, district, bus.period, trip))
        if travel.source == "streets":
            path = travel.path(travel.trip_approaches(district, bus.period, trip), bus.period)
            tracks.append(_track_element(name, path))
    root.extend(tracks)
    indent(root)
    data: bytes = tostring(root, encoding="utf-8", xml_declaration=True)
    return data


def _route_element(name: str, district: District, period: Period, trip: Trip) -> Element:
    """Build a trip's GPX route: its stops and schools in order, each with its time and students."""
    route = Element("rte")
    _add_texts(route, name=name)
    calls: list[Trip | Visit] = in_driving_order(period, trip.visits, trip.parts())
    for place, call in zip(trip.places(district, period), calls, strict=True):
        description = f"{clock(call.arrive)}, {counted(call.students, 'student')}"
        if call.wheelchairs:
            description += f", {counted(call.wheelchairs, 'wheelchair')}"
        point = _add_point(route, "rtept", district.points[place])
        _add_texts(point, name=district.name_at(place), desc=description)
    return route


def _track_element(name: str, path: Iterable[Point]) -> Element:
    """Build a GPX track that follows these points."""
    track = Element("trk")
    _add_texts(track, name=name)
    segment = SubElement(track, "trkseg")
    for point in path:
        _add_point(segment, "trkpt", point)
    return track


def _add_point(parent: Element, tag: str, point: Point) -> Element:
    """Add a child element with a point's latitude and longitude, and return it."""
    return SubElement(parent, tag, lat=f"{point[1]:.6f}", lon=f"{point[0]:.6f}")


def _add_texts(element: Element, **texts: str) -> None:
    """Add a child element for each keyword, with the keyword as its tag and the value as text."""
    for tag, text in texts.items():
        SubElement(element, tag).text = xml_text(text)
