"""The shapes of a base map, from the same streets that the buses drive on."""

import math
from collections import defaultdict
from dataclasses import dataclass
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np
import shapely

from solver.model.district import Streets
from solver.travel.streets.osm import OsmData, is_road, scenery_of

ROAD_RANKS = {
    "motorway": "highway",
    "trunk": "highway",
    "primary": "main",
    "secondary": "main",
    "tertiary": "main",
    "service": "lane",
}
DETAIL_DEGREES = 1e-5
LABEL_DEGREES = 0.006


class Label(NamedTuple):
    x: float
    y: float
    degrees: float
    name: str
    is_main: bool


@dataclass(frozen=True)
class BaseMap:
    shapes: dict[str, Any]
    """One geometry for each kind, in the order of drawing."""
    labels: list[Label]


def base_map(streets: Streets) -> BaseMap:
    """Merge and simplify the streets, water and parks for drawing."""
    data = OsmData.read(streets.data)
    lines = {
        number: shapely.LineString([data.nodes[n] for n in way.nodes])
        for number, way in data.ways.items()
    }
    kinds: dict[str, list[Any]] = defaultdict(list)
    labels = []
    for number, way in data.ways.items():
        if is_road(way.tags):
            rank = ROAD_RANKS.get(way.tags["highway"].removesuffix("_link"), "street")
            kinds[rank].append(lines[number])
            if "name" in way.tags:
                labels += _labels(lines[number], way.tags["name"], rank != "street")
        elif kind := scenery_of(way.tags):
            kinds[kind].append(lines[number])

    water = _areas(kinds["water"]) + _sea(kinds["coast"])
    shores = kinds["coast"] + kinds["river"]
    for relation in data.relations.values():
        if scenery_of(relation.tags):
            members = [
                lines[ref] for kind, ref, _ in relation.members if kind == "w" and ref in lines
            ]
            area = shapely.build_area(shapely.union_all(members))
            water.append(area)
            shores += members if area.is_empty else []  # the extract has only a part of it
    shapes = {
        "park": _polygons(_areas(kinds["park"])),
        "water": _polygons(water),
        "shore": shapely.MultiLineString(shores),
        **{
            rank: shapely.line_merge(shapely.MultiLineString(kinds[rank]))
            for rank in ("lane", "street", "main", "highway")
        },
    }
    return BaseMap(
        {
            kind: shape.simplify(DETAIL_DEGREES)
            for kind, shape in shapes.items()
            if not shape.is_empty
        },
        labels,
    )


def _areas(lines: list[Any]) -> list[Any]:
    return [
        shapely.Polygon(line.coords) for line in lines if line.is_closed and len(line.coords) > 3
    ]


def _polygons(areas: list[Any]) -> Any:
    parts = shapely.get_parts(shapely.union_all(shapely.make_valid(areas)))
    return shapely.MultiPolygon([part for part in parts if part.geom_type == "Polygon"])


def _sea(coasts: list[Any]) -> list[Any]:
    """The sea lies to the right of a coastline. A face that is on both sides is left as land."""
    if not coasts:
        return []
    frame = shapely.envelope(shapely.MultiLineString(coasts))
    ends = [
        shapely.Point(line.coords[at])
        for line in shapely.get_parts(shapely.line_merge(shapely.MultiLineString(coasts)))
        for at in (0, -1)
        if not line.is_closed
    ]
    ties = [
        shapely.shortest_line(end, frame.buffer(1e-4, join_style="mitre").boundary) for end in ends
    ]
    faces = shapely.get_parts(
        shapely.polygonize(shapely.get_parts(shapely.union_all([*coasts, *ties, frame.boundary])))
    )
    segments = np.array([segment for line in coasts for segment in pairwise(line.coords)])
    right = (segments[:, 1] - segments[:, 0]) @ np.array([[0, -1], [1, 0]]) * 1e-3
    middles = segments.mean(axis=1)
    return [
        face
        for face in faces
        if shapely.contains_xy(face, middles + right).sum()
        > 10 * shapely.contains_xy(face, middles - right).sum()
    ]


def _labels(line: Any, name: str, is_main: bool) -> list[Label]:
    labels = []
    count = round(line.length / LABEL_DEGREES + 0.4)
    for number in range(count):
        at = (number + 0.5) * line.length / count
        (x, y), (ahead_x, ahead_y) = (line.interpolate(at + step).coords[0] for step in (0, 1e-4))
        angle = math.degrees(math.atan2(ahead_y - y, (ahead_x - x) * math.cos(math.radians(y))))
        labels.append(
            Label(round(x, 5), round(y, 5), round((angle + 90) % 180 - 90), name, is_main)
        )
    return labels
