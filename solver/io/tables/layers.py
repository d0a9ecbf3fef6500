"""A GIS layer as arrays, and turning one into a table of text."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
import shapely

from solver.io import limits
from solver.io.tables.cells import text_of
from solver.io.tables.grids import Grid
from solver.io.tables.table import Table, too_many_rows
from solver.model.arrays import Array
from solver.model.errors import InputError
from solver.model.wording import counted

GEOMETRY_HEADING = "Geometry"
MOST_ATTRIBUTES = 200

Box = tuple[float, float, float, float]
"""The west, south, east and north edges of an area, in degrees."""


@dataclass(frozen=True)
class Layer:
    """The features of one GIS layer. Each array has an entry for each feature."""

    name: str
    columns: dict[str, Array]
    """The attributes by heading, with the file's own types. An empty one is None or NaN."""
    shapes: Array
    """Shapely geometries, or None. They are in degrees, unless the file names no projection."""
    numbers: Array
    """Each feature's number in its file, counted from 1."""
    grid: Grid | None = None
    """The coordinate system that the shapes were converted from."""
    to_check: list[str] = field(default_factory=list)

    @classmethod
    def of(
        cls, name: str, columns: dict[str, Array], shapes: Sequence[Any] | Array, grid: Grid | None
    ) -> "Layer":
        """Build a layer from shapes that are in the coordinate system `grid`, if there is one."""
        converted = np.array(shapes, object)
        if grid:
            converted = shapely.transform(converted, grid.to_degrees)
        return cls(name, columns, converted, np.arange(1, len(converted) + 1), grid)

    @property
    def points(self) -> Array:
        """Return each feature's x and y, which are NaN unless it is a single point."""
        is_point = shapely.get_num_coordinates(self.shapes) == 1
        points = np.full((len(self.shapes), 2), np.nan)
        points[is_point] = shapely.get_coordinates(self.shapes[is_point])
        return points

    def texts(self, heading: str) -> list[str]:
        """Return one column as text, as a table's cells would have it."""
        return [text_of(value).strip() for value in self.columns[heading].tolist()]

    def only(self, is_kept: Array) -> "Layer":
        """Return the layer with only the features that a boolean array selects."""
        columns = {heading: values[is_kept] for heading, values in self.columns.items()}
        return replace(
            self, columns=columns, shapes=self.shapes[is_kept], numbers=self.numbers[is_kept]
        )

    def clipped(self, box: Box) -> "Layer":
        """Drop the features outside a box. Without degrees to go by, every feature is kept."""
        bounds = shapely.bounds(self.shapes)
        is_in_degrees = (abs(bounds) <= 180).all(axis=1)
        if not self.grid and 2 * is_in_degrees.sum() <= np.isfinite(bounds[:, 0]).sum():
            return self
        return self.only(((bounds[:, :2] <= box[2:]) & (bounds[:, 2:] >= box[:2])).all(axis=1))


def layer_table(layer: Layer) -> Table:
    """Build a table with a row for each feature, and a column for its point or kind of shape.

    Features that are lines are left out, and the table says so.
    """
    if len(layer.shapes) > limits.ROWS:
        raise too_many_rows(layer.name)
    refuse_many_attributes(layer.name, len(layer.columns))
    is_line = shapely.get_dimensions(layer.shapes) == 1
    geometries = list(map(_geometry_cell, layer.shapes, layer.points.tolist()))
    rows = zip(*map(layer.texts, layer.columns), geometries, strict=True)
    headings = [*layer.columns, GEOMETRY_HEADING if any(geometries) else ""]
    # An empty row keeps the numbers of the rows after it right.
    lines = (() if left_out else row for row, left_out in zip(rows, is_line, strict=True))
    table = Table.of(layer.name, [headings, *lines], first_number=0)
    numbers = [0, *layer.numbers.tolist()]
    table.rows = [(numbers[position], cells) for position, cells in table.rows]
    table.grid = layer.grid.name if layer.grid and layer.grid.is_projected else ""
    table.to_check += layer.to_check
    if is_line.any():
        table.left_out.append(
            f"Left out {counted(int(is_line.sum()), 'line')} drawn in {layer.name}, because only "
            "points on the map are read."
        )
    return table


def refuse_many_attributes(name: str, count: int) -> None:
    """Raise `InputError` if a layer has too many columns to make a table of."""
    if count > MOST_ATTRIBUTES:
        raise InputError(
            f"{name}: its points have over {MOST_ATTRIBUTES} different properties. Export it again "
            "with only the ones that you need."
        )


def _geometry_cell(shape: Any, point: list[float]) -> str:
    """Return "POINT(x y)" for a point, the kind of any other shape, or "" if there is none."""
    x, y = point
    if not np.isnan(x + y):
        return f"POINT({x!r} {y!r})"
    return "" if shapely.get_num_coordinates(shape) < 2 else str(shape.geom_type)


def layer_tables(file_name: str, layers: Sequence[Layer]) -> list[Table]:
    """Build a table from each layer that has rows, or raise `InputError` if none has.

    The other layers' notes on what was left out pass to the first table.
    """
    tables = [layer_table(layer) for layer in layers]
    kept = [table for table in tables if len(table.rows) > 1]
    if not kept:
        raise InputError(f"{file_name}: it has no points. Export a layer of points.")
    kept[0].left_out += [note for table in tables if len(table.rows) < 2 for note in table.left_out]
    return kept
