"""Read the coordinates in a table of today's routes, in the system that the district has."""

from collections.abc import Mapping

import numpy as np

from solver.io.reading.errors import QuestionError
from solver.io.reading.sheets import Sheet
from solver.io.reading.suggest.coordinates import (
    PointSet,
    project,
    stated_crs,
    swap_reversed_degrees,
)
from solver.io.tables.grids import Grid
from solver.model.district import District, LengthUnit, Point
from solver.model.errors import InputError
from solver.model.units import METERS

STOP_PREFIXES = "", "am_stop_", "pm_stop_"
"""What comes before the fields of a stop's coordinates, for both halves of the day or for one."""


class RoutePoints:
    """The point that each set of coordinates in a table of routes stands for.

    They are found by their text, since a row of a printout may take its stop from a row above.
    """

    def __init__(self, sheet: Sheet, district: District, plane_unit: LengthUnit) -> None:
        self._fields = {prefix: sheet.place_fields(prefix) for prefix in STOP_PREFIXES}
        self._points: dict[str, dict[tuple[str, ...], Point | ValueError | None]] = {}
        for prefix in filter(self._fields.get, STOP_PREFIXES):
            point_set = PointSet(sheet, prefix, has_crs=bool(stated_crs([sheet])))
            point_set.leave_out_zeros()
            if point_set.indexes and district.geographic:
                _put_in_degrees(point_set, district)
            elif point_set.indexes:
                _put_on_plane(point_set, plane_unit)
            point_set.save()
            cells = sheet.rows_of(point_set.columns)
            self._points[prefix] = dict(zip(cells, sheet.points[prefix], strict=True))

    def of_row(self, texts: Mapping[str, str], prefix: str) -> Point | None:
        """Return the point in a row's fields with this prefix, or raise `ValueError`."""
        if not self._fields[prefix]:
            raise ValueError("the stop has only one of its two coordinates")
        point = self._points[prefix][tuple(texts.get(name, "") for name in self._fields[prefix])]
        if isinstance(point, ValueError):
            raise point
        return point


def _put_in_degrees(point_set: PointSet, district: District) -> None:
    if np.abs(np.median(point_set.points, axis=0)).max() > 180:
        project(point_set, _ask_for_grid(point_set.sheet))
    point_set.is_plane = False
    swap_reversed_degrees(point_set, np.array([(each.x, each.y) for each in district.schools]))


def _ask_for_grid(sheet: Sheet) -> Grid:
    """Ask for a table's coordinate system. The guess is the one that was given for the others."""
    choices, stated = sheet.report.choices, stated_crs([sheet])
    given = {answer for key, answer in choices.answers.items() if key.endswith(":crs")}
    given |= {table.answers.get("crs", "") for table in choices.tables.values()}
    given.discard("")
    guess = stated or (given.pop() if len(given) == 1 else None)
    question = sheet.message(
        "which coordinate system are the stops' x and y in? Give its code, such as EPSG:2263."
    )
    if crs := sheet.report.ask(sheet.table, "crs", question, {}, guess, is_sure=bool(stated)):
        return Grid(crs)
    raise QuestionError(question)


def _put_on_plane(point_set: PointSet, unit: LengthUnit) -> None:
    sheet = point_set.sheet
    if not point_set.is_plane and len(point_set.columns) == 2:
        raise InputError(
            f"{sheet.name} has latitude and longitude, but the schools have x and y. Use one kind "
            "throughout, or give the coordinate system of x and y, such as EPSG:2263."
        )
    point_set.is_plane = True
    if sheet.report.choices.swap_coordinates:
        point_set.points = point_set.points[:, ::-1]
    if point_set.stated_unit not in (None, unit):
        point_set.points = point_set.points * METERS[point_set.stated_unit or unit] / METERS[unit]
