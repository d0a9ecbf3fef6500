"""Closed streets and areas, from a GeoJSON file."""

import json
from collections.abc import Iterator
from os import PathLike
from pathlib import Path
from typing import Any

from solver.io.tables import Source
from solver.model.district import Closure, District, Point
from solver.model.errors import InputError


def close_streets(district: District, closures: str | PathLike[str]) -> District:
    """The district with the points, lines and areas of a GeoJSON file closed to its buses.

    They take the place of any that it had.
    """
    source = Source.load(Path(closures))
    if district.streets is None:
        raise InputError(f"{source.name}: a closure needs streets, and this district has none.")
    return district.with_closures(shapes_in(source, "Closure"))


def shapes_in(source: Source, noun: str) -> tuple[Closure, ...]:
    """The points, lines and areas of a GeoJSON file. Any without a name is "`noun` 1" and so on."""
    try:
        found = tuple(_closures(json.loads(source.data.decode("utf-8-sig")), ""))
    except InputError as error:
        raise InputError(f"{source.name}: {error} has no place. Draw it, or delete it.") from None
    except (ValueError, KeyError, TypeError, IndexError, AttributeError, RecursionError):
        raise InputError(
            f"{source.name}: it is not GeoJSON with points, lines or areas "
            "in longitude and latitude."
        ) from None
    return tuple(own._replace(name=own.name or f"{noun} {n}") for n, own in enumerate(found, 1))


def _closures(item: Any, name: str) -> Iterator[Closure]:
    kind = item["type"]
    if kind == "Feature":
        properties = {key.lower(): value for key, value in (item.get("properties") or {}).items()}
        name = str(properties.get("name") or "")
        if item["geometry"] is None:
            raise InputError(f'the feature "{name}"' if name else "a feature")
        yield from _closures(item["geometry"], name)
    elif kind in ("FeatureCollection", "GeometryCollection"):
        for part in item["features" if kind == "FeatureCollection" else "geometries"]:
            yield from _closures(part, name)
    elif kind.startswith("Multi"):
        for part in item["coordinates"]:
            yield from _closures({"type": kind.removeprefix("Multi"), "coordinates": part}, name)
    elif kind == "Point":
        yield Closure(name, "point", _points([item["coordinates"]], 1))
    elif kind == "LineString":
        yield Closure(name, "line", _points(item["coordinates"], 2))
    elif kind == "Polygon":
        outer, *holes = (_points(ring, 3) for ring in item["coordinates"])
        # One outline that goes in to each hole, round it, and back the same way.
        inner = (point for hole in holes for point in (outer[0], *hole, hole[0], outer[0]))
        yield Closure(name, "area", (*outer, *inner))
    else:
        raise ValueError(kind)


def _points(positions: list[list[float]], least: int) -> tuple[Point, ...]:
    points = tuple((float(x), float(y)) for x, y, *_ in positions)
    if len(points) < least or not all(abs(x) <= 180 and abs(y) <= 90 for x, y in points):
        raise ValueError(points)
    return points
