"""The plan as GPX 1.1: a route for each trip, and on streets its track too."""

from xml.etree.ElementTree import Element, SubElement, indent, tostring

from solver.io.escaping import xml_text
from solver.model.district import PERIOD_NAMES, Point
from solver.model.errors import InputError
from solver.model.plan import Trip, Visit, in_driving_order
from solver.model.scenario import Scenario
from solver.model.wording import clock, counted
from solver.runtime.progress import Progress
from solver.travel import Travel


def gpx(scenario: Scenario, travel: Travel, progress: Progress) -> bytes:
    district, trips = scenario.district, list(scenario.plan.trips())
    if not district.geographic:
        raise InputError("GPX needs latitude and longitude, and this district has x and y.")
    root = Element(
        "gpx", version="1.1", creator="Bellroute", xmlns="http://www.topografix.com/GPX/1/1"
    )
    _described(SubElement(root, "metadata"), name=district.name)
    tracks = []  # the schema wants them after every route
    for number, (bus, trip) in enumerate(trips):
        progress.checkpoint(number / len(trips))
        title, places = trip.title(district), trip.places(district, bus.period)
        name = f"{PERIOD_NAMES[bus.period].capitalize()} bus {bus.id}, trip {trip.id}: {title}"
        route = _described(SubElement(root, "rte"), name=name)
        calls: list[Trip | Visit] = in_driving_order(bus.period, trip.visits, trip.parts())
        for place, call in zip(places, calls, strict=True):
            lift = f", {counted(call.wheelchairs, 'wheelchair')}" * bool(call.wheelchairs)
            _described(
                _point(route, "rtept", district.points[place]),
                name=district.name_at(place),
                desc=f"{clock(call.arrive)}, {counted(call.students, 'student')}{lift}",
            )
        if travel.source == "streets":
            tracks.append(_described(Element("trk"), name=name))
            segment = SubElement(tracks[-1], "trkseg")
            for point in travel.path(travel.route(district, bus.period, trip), bus.period):
                _point(segment, "trkpt", point)
    root.extend(tracks)
    indent(root)
    data: bytes = tostring(root, encoding="utf-8", xml_declaration=True)
    return data


def _point(parent: Element, tag: str, point: Point) -> Element:
    return SubElement(parent, tag, lat=f"{point[1]:.6f}", lon=f"{point[0]:.6f}")


def _described(element: Element, **texts: str) -> Element:
    for tag, text in texts.items():
        SubElement(element, tag).text = xml_text(text)
    return element
