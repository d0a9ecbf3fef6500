"""Export a plan as GPX 1.1: a route for each trip, and on streets its track too."""

from collections.abc import Iterable
from typing import NamedTuple
from xml.etree.ElementTree import Element, SubElement, indent, tostring

from solver.io.day_rows import PlanDays
from solver.io.escaping import xml_text
from solver.model.days import EVERY_DAY
from solver.model.district import PERIOD_NAMES, District, Period, Point
from solver.model.errors import InputError
from solver.model.plan import Bus, Trip, Visit, in_driving_order
from solver.model.scenario import Scenario
from solver.model.wording import clock, counted
from solver.runtime.progress import Progress
from solver.travel import Travel


class _Route(NamedTuple):
    """One trip as the file has it."""

    name: str
    period: Period
    calls: tuple[tuple[int, str], ...]
    """Each stop's or school's place number, with its time and students in words."""
    approaches: tuple[int, ...]


def gpx(
    scenario: Scenario, travel: Travel, progress: Progress, days: PlanDays | None = None
) -> bytes:
    """Build a GPX file of a plan for GPS devices, with each trip's stops as a route.

    If `travel`, the source of driving times and paths, uses a street map, each trip's path is added
    as a track. `progress` is told how much is done. It covers the weekdays, unless other `days` are
    given. A trip has a route for each set of days on which it is the same.
    """
    district, days = scenario.district, days or PlanDays.weekdays_of(scenario)
    if not district.geographic:
        raise InputError(
            "A GPX file needs latitude and longitude, but this district uses x and y coordinates."
        )
    root = Element(
        "gpx", version="1.1", creator="Bellroute", xmlns="http://www.topografix.com/GPX/1/1"
    )
    _add_texts(SubElement(root, "metadata"), name=district.name)
    tracks = []  # The GPX schema wants the tracks after all the routes.
    routes = list(days.trip_rows(lambda day, *trip: [_route(day.district, travel, *trip)]))
    for number, (route, day) in enumerate(routes):
        progress.checkpoint(number / len(routes))
        name = route.name if day == EVERY_DAY else f"{route.name} ({day.short_title})"
        root.append(_route_element(name, district, route, " ".join(days.day_cells(day))))
        if travel.source == "streets":
            tracks.append(_track_element(name, travel.path(list(route.approaches), route.period)))
    root.extend(tracks)
    indent(root)
    data: bytes = tostring(root, encoding="utf-8", xml_declaration=True)
    return data


def _route(district: District, travel: Travel, bus: Bus, trip: Trip) -> _Route:
    """Describe a trip: its stops and schools in order, each with its time and students."""
    calls: list[Trip | Visit] = in_driving_order(bus.period, trip.visits, trip.parts())
    descriptions = []
    for call in calls:
        description = f"{clock(call.arrive)}, {counted(call.students, 'student')}"
        if call.wheelchairs:
            description += f", {counted(call.wheelchairs, 'wheelchair')}"
        descriptions.append(description)
    period_name = PERIOD_NAMES[bus.period].capitalize()
    return _Route(
        f"{period_name} bus {bus.id}, trip {trip.id}: {trip.title(district)}",
        bus.period,
        tuple(zip(trip.places(district, bus.period), descriptions, strict=True)),
        tuple(travel.trip_approaches(district, bus.period, trip)),
    )


def _route_element(name: str, district: District, route: _Route, days: str) -> Element:
    """Build a GPX route, with its `days` as its type."""
    element = Element("rte")
    _add_texts(element, name=name, type=days)
    for place, description in route.calls:
        point = _add_point(element, "rtept", district.points[place])
        _add_texts(point, name=district.name_at(place), desc=description)
    return element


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
