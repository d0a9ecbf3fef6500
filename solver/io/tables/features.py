"""A GIS layer as a table: its attributes, and its points as longitude and latitude."""

import math
from collections.abc import Iterable
from itertools import islice
from typing import Any, NamedTuple

from solver.io import limits
from solver.io.tables.cells import text_of
from solver.io.tables.grids import Grid
from solver.io.tables.table import Table, too_many_rows
from solver.model.district import Point
from solver.model.errors import InputError
from solver.model.wording import counted

PLACE_HEADING = "Geometry"
MOST_ATTRIBUTES = 200


class Feature(NamedTuple):
    attributes: dict[str, Any]
    point: Point | None = None
    shape: str = ""
    """What its geometry is, if it has one that is no point."""


def layer_table(name: str, features: Iterable[Feature], grid: Grid | None) -> Table:
    """Rows are numbered as the features are, from 1. With no grid, the points stay as they are."""
    listed = list(islice(features, limits.ROWS + 1))
    if len(listed) > limits.ROWS:
        raise too_many_rows(name)
    keys = list(dict.fromkeys(key for feature in listed for key in feature.attributes))
    if len(keys) > MOST_ATTRIBUTES:
        raise InputError(f"{name}: its points have over {MOST_ATTRIBUTES} different properties.")
    points: Any = [feature.point for feature in listed if feature.point]
    points = grid.to_degrees(points).tolist() if grid and points else points
    places = iter(f"POINT({x!r} {y!r})" for x, y in points)
    is_line = ["line" in feature.shape.lower() for feature in listed]
    rows = [
        [text_of(feature.attributes.get(key)) for key in keys]
        + [next(places) if feature.point else feature.shape]
        for feature in listed
    ]
    headings = [*map(text_of, keys), PLACE_HEADING * any(row[-1] for row in rows)]
    table = Table.of(
        name, [headings, *(row * (not o) for row, o in zip(rows, is_line, strict=True))], 0
    )
    table.grid = grid.name if grid and grid.is_projected else ""
    if any(is_line):
        table.left_out.append(
            f"Left out {counted(sum(is_line), 'line')} of {name}: a line is no place."
        )
    return table


def with_points(file: str, tables: list[Table]) -> list[Table]:
    """Without the layers that hold only lines. The first of the others tells of those."""
    kept = [table for table in tables if len(table.rows) > 1]
    if not kept:
        raise InputError(f"{file}: it has no points.")
    kept[0].left_out += [own for table in tables if len(table.rows) < 2 for own in table.left_out]
    return kept


def feature_of(attributes: dict[str, Any], geometry: dict[str, Any] | None) -> Feature:
    """From a geometry in GeoJSON's form, which GIS libraries share."""
    shape, position = (geometry or {}).get("type") or "", (geometry or {}).get("coordinates")
    if shape == "MultiPoint" and position and len(position) == 1:
        shape, position = "Point", position[0]
    if shape != "Point":
        return Feature(attributes, shape=text_of(shape))
    x, y = map(float, position[:2]) if position else (math.nan, math.nan)
    return Feature(attributes, None if math.isnan(x + y) else (x, y))
