"""Read closed streets and areas, or hazards to walkers, from a GeoJSON file."""

import json
import math
from collections.abc import Iterator
from os import PathLike
from pathlib import Path
from typing import Any

import shapely

from solver.io.tables import Source
from solver.model.district import Closure, District, Point
from solver.model.errors import InputError
from solver.travel.streets.area import box_around

NEAR_DEGREES = 1
"""A shape within this distance of a district's schools and stops may be meant for it."""


def close_streets(district: District, closures: str | PathLike[str]) -> District:
    """Return the district with the points, lines and areas of a GeoJSON file closed to buses.

    They replace any closures that it had.
    """
    source = Source.load(Path(closures))
    if district.streets is None:
        raise InputError(
            f"{source.name}: closures need a street map, and this district has none. Add one first."
        )
    return district.with_closures(read_shapes(source, "Closure", district))


def read_shapes(source: Source, noun: str, district: District) -> tuple[Closure, ...]:
    """Read the points, lines and areas of a GeoJSON file, or raise `InputError`.

    One that has no name is called by `noun` and its number in the file, such as "Hazard 2".
    Shapes that would miss the district for a mistake in their coordinates are refused.
    """
    try:
        shapes = tuple(_shapes_of(json.loads(source.data.decode("utf-8-sig")), ""))
    except InputError as error:
        raise InputError(
            f"{source.name}: {error} has no location. Give it one in the file, or delete it."
        ) from None
    except (ValueError, KeyError, TypeError, IndexError, AttributeError, RecursionError):
        raise _not_geojson(source.name) from None
    shapes = tuple(
        shape._replace(name=shape.name or f"{noun} {number}")
        for number, shape in enumerate(shapes, 1)
    )
    _refuse_misplaced(source.name, shapes, district)
    return shapes


def _refuse_misplaced(file_name: str, shapes: tuple[Closure, ...], district: District) -> None:
    """Raise `InputError` if a point is swapped or impossible, or no shape is near the district."""
    near = box_around(district, NEAR_DEGREES)
    for shape in shapes:
        for x, y in shape.points:
            if near.contains(y, x) and not near.contains(x, y):
                raise InputError(
                    f'{file_name}: "{shape.name}" has its latitude and longitude swapped. GeoJSON '
                    f"gives the longitude first, as in [{y:g}, {x:g}]. Fix the file, or export it "
                    "again."
                )
    if not all(abs(x) <= 180 and abs(y) <= 90 for shape in shapes for x, y in shape.points):
        raise _not_geojson(file_name)
    extents = [shapely.MultiPoint(shape.points).envelope for shape in shapes]
    if shapes and not shapely.intersects(extents, shapely.box(*near)).any():
        x, y = shapes[0].points[0]
        raise InputError(
            f'{file_name}: nothing in it is near this district. "{shapes[0].name}" is at latitude '
            f"{y:g}, longitude {x:g}. Check that it is the right file, and that each point has its "
            "longitude first, with any minus sign."
        )


def _not_geojson(file_name: str) -> InputError:
    """Make the error for a file whose shapes cannot be read."""
    return InputError(
        f"{file_name}: it is not GeoJSON with points, lines or areas in longitude and latitude. "
        "Export it again as GeoJSON in WGS 84."
    )


def _shapes_of(item: Any, name: str) -> Iterator[Closure]:
    """Yield each shape in a GeoJSON object, named for its feature, or else `name`.

    For a feature with no geometry, it raises an `InputError` whose text only names that feature.
    """
    kind = item["type"]
    if kind == "Feature":
        properties = {key.lower(): value for key, value in (item.get("properties") or {}).items()}
        name = str(properties.get("name") or "")
        if item["geometry"] is None:
            raise InputError(f'the feature "{name}"' if name else "a feature")
        yield from _shapes_of(item["geometry"], name)
    elif kind in ("FeatureCollection", "GeometryCollection"):
        for part in item["features" if kind == "FeatureCollection" else "geometries"]:
            yield from _shapes_of(part, name)
    elif kind.startswith("Multi"):
        for part in item["coordinates"]:
            yield from _shapes_of({"type": kind.removeprefix("Multi"), "coordinates": part}, name)
    elif kind == "Point":
        yield Closure(name, "point", _read_points([item["coordinates"]], 1))
    elif kind == "LineString":
        yield Closure(name, "line", _read_points(item["coordinates"], 2))
    elif kind == "Polygon":
        outer, *holes = (_read_points(ring, 3) for ring in item["coordinates"])
        # An area has one outline, so it goes in to each hole, around it, and back the same way.
        inner = (point for hole in holes for point in (outer[0], *hole, hole[0], outer[0]))
        yield Closure(name, "area", (*outer, *inner))
    else:
        raise ValueError(kind)


def _read_points(positions: list[list[float]], least: int) -> tuple[Point, ...]:
    """Read GeoJSON `positions` as (longitude, latitude) points.

    Raises `ValueError` if one is invalid, or there are fewer than `least`.
    """
    points = tuple((float(x), float(y)) for x, y, *_ in positions)
    if len(points) < least or not all(math.isfinite(x + y) for x, y in points):
        raise ValueError(points)
    return points
