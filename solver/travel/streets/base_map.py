"""Build a background map from the same street file that the buses are routed on."""

import math
from collections import defaultdict
from dataclasses import dataclass
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np
import shapely

from solver.model.district import Streets
from solver.travel.streets.osm import OsmData, is_road, scenery_kind

ROAD_RANKS = {
    "motorway": "highway",
    "trunk": "highway",
    "primary": "main",
    "secondary": "main",
    "tertiary": "main",
    "service": "lane",
}
"""How each class of road is drawn. Any other class is drawn as a "street"."""
SIMPLIFY_DEGREES = 1e-5
LABEL_SPACING_DEGREES = 0.006


class Label(NamedTuple):
    """A street's name, at a point on that street."""

    x: float
    y: float
    degrees: float
    """The slope of the street there, counterclockwise from east, from -90 to 90."""
    name: str
    is_main: bool


@dataclass(frozen=True)
class BaseMap:
    """The roads, water, parks and street names that are drawn behind a plan."""

    shapes: dict[str, Any]
    """One Shapely geometry for each kind of thing, in drawing order."""
    labels: list[Label]


def base_map(streets: Streets) -> BaseMap:
    """Build the background map of a street file, with its shapes merged and simplified."""
    data = OsmData.read(streets.data)
    lines_by_way = {
        way_id: shapely.LineString([data.nodes[node] for node in way.nodes])
        for way_id, way in data.ways.items()
    }
    lines_by_kind: dict[str, list[Any]] = defaultdict(list)
    labels = []
    for way_id, way in data.ways.items():
        line = lines_by_way[way_id]
        if is_road(way.tags):
            rank = ROAD_RANKS.get(way.tags["highway"].removesuffix("_link"), "street")
            lines_by_kind[rank].append(line)
            if "name" in way.tags:
                labels += _labels_along(line, way.tags["name"], rank != "street")
        elif kind := scenery_kind(way.tags):
            lines_by_kind[kind].append(line)

    lakes, partial_shores = _water_from_relations(data, lines_by_way)
    water = _enclosed_areas(lines_by_kind["water"]) + _sea_areas(lines_by_kind["coast"]) + lakes
    shores = lines_by_kind["coast"] + lines_by_kind["river"] + partial_shores
    shapes = {
        "park": _merge_areas(_enclosed_areas(lines_by_kind["park"])),
        "water": _merge_areas(water),
        "shore": shapely.MultiLineString(shores),
    }
    for rank in "lane", "street", "main", "highway":
        shapes[rank] = shapely.line_merge(shapely.MultiLineString(lines_by_kind[rank]))
    simplified = {
        kind: shape.simplify(SIMPLIFY_DEGREES)
        for kind, shape in shapes.items()
        if not shape.is_empty
    }
    return BaseMap(simplified, labels)


def _water_from_relations(
    data: OsmData, lines_by_way: dict[int, Any]
) -> tuple[list[Any], list[Any]]:
    """Assemble the bodies of water whose outlines are mapped in several pieces.

    Returns their areas, and the shorelines of those that the street file has only a part of.
    `lines_by_way` has each piece's line, by its OpenStreetMap id.
    """
    areas, partial_shores = [], []
    for relation in data.relations.values():
        if scenery_kind(relation.tags):
            pieces = [
                lines_by_way[member_id]
                for kind, member_id, _ in relation.members
                if kind == "w" and member_id in lines_by_way
            ]
            area = shapely.build_area(shapely.union_all(pieces))
            areas.append(area)
            if area.is_empty:
                partial_shores += pieces
    return areas, partial_shores


def _enclosed_areas(lines: list[Any]) -> list[Any]:
    """Return a polygon for each of these lines that is a closed loop."""
    return [
        shapely.Polygon(line.coords) for line in lines if line.is_closed and len(line.coords) > 3
    ]


def _merge_areas(areas: list[Any]) -> Any:
    """Merge areas into one valid MultiPolygon, without any stray lines or points."""
    parts = shapely.get_parts(shapely.union_all(shapely.make_valid(areas)))
    return shapely.MultiPolygon([part for part in parts if part.geom_type == "Polygon"])


def _sea_areas(coastlines: list[Any]) -> list[Any]:
    """Return the polygons of sea within the bounding box of these coastlines.

    The sea lies to the right of a coastline. A polygon that is on both sides is left as land.
    """
    if not coastlines:
        return []
    coast = shapely.MultiLineString(coastlines)
    frame = shapely.envelope(coast)
    loose_ends = [
        shapely.Point(end)
        for line in shapely.get_parts(shapely.line_merge(coast))
        if not line.is_closed
        for end in (line.coords[0], line.coords[-1])
    ]
    # Each loose end is extended through the frame, so that the coast divides it into polygons.
    outer_frame = frame.buffer(1e-4, join_style="mitre").boundary
    extensions = [shapely.shortest_line(end, outer_frame) for end in loose_ends]
    borders = shapely.get_parts(shapely.union_all([*coastlines, *extensions, frame.boundary]))
    polygons = shapely.get_parts(shapely.polygonize(borders))
    segments = np.array([segment for line in coastlines for segment in pairwise(line.coords)])
    step_right = (segments[:, 1] - segments[:, 0]) @ np.array([[0, -1], [1, 0]]) * 1e-3
    middles = segments.mean(axis=1)
    return [
        polygon
        for polygon in polygons
        if shapely.contains_xy(polygon, middles + step_right).sum()
        > 10 * shapely.contains_xy(polygon, middles - step_right).sum()
    ]


def _labels_along(line: Any, name: str, is_main: bool) -> list[Label]:
    """Return map labels that repeat a street's name at even intervals along its line.

    Each is turned to follow the street and stay upright. `is_main` marks them as a main road's.
    """
    labels = []
    count = round(line.length / LABEL_SPACING_DEGREES + 0.4)
    for index in range(count):
        distance = (index + 0.5) * line.length / count
        x, y = line.interpolate(distance).coords[0]
        ahead_x, ahead_y = line.interpolate(distance + 1e-4).coords[0]
        angle = math.degrees(math.atan2(ahead_y - y, (ahead_x - x) * math.cos(math.radians(y))))
        upright_angle = round((angle + 90) % 180 - 90)
        labels.append(Label(round(x, 5), round(y, 5), upright_angle, name, is_main))
    return labels
