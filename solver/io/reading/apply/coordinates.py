"""Work out whether x and y are degrees, a map grid such as State Plane, or a plain flat plane."""

import re
from collections.abc import Sequence
from typing import cast

import numpy as np

from solver.io.reading.apply.places import PointSet
from solver.io.reading.report import ReadingReport
from solver.io.reading.sheets import Sheet
from solver.io.reading.values import unit_label
from solver.io.reading.vocabulary import english_words, word_index
from solver.io.tables import Table
from solver.io.tables.grids import Grid
from solver.model.arrays import Array
from solver.model.district import LengthUnit
from solver.model.errors import InputError
from solver.model.units import METERS

UNITS = word_index(
    {
        "metres": "m metres meters metre meter metros utm bng osgb",
        "feet": "ft feet foot usft ftus",
        "kilometres": "km kilometres kilometers",
        "miles": "mi miles",
    }
)
NARROWEST_METERS = 150
"""A district that is narrower than this probably has the wrong unit."""
GRID_ORIGIN = 100_000
"""A map grid has its origin at least this far from any place, so that no number is negative."""


def stated_crs(sheets: Sequence[Sheet], report: ReadingReport) -> str:
    """Return the coordinate system that the user gave, or one in a heading or title, or else "".

    `report` holds the user's answers.
    """
    for sheet in sheets:
        if (given := report.user_answer(sheet.table, "crs", {})) is not None:
            return given.strip()
    codes = set()
    for sheet in sheets:
        for number, cells in sheet.table.rows[:60]:
            if number <= sheet.heading_row:
                codes.update(re.findall(r"(?i)EPSG\W{0,2}(\d{4,5})", " ".join(cells)))
    is_one_grid = len(codes) == 1 and "4326" not in codes  # 4326 is latitude and longitude
    return f"EPSG:{codes.pop()}" if is_one_grid else ""


def resolve_x_and_y(
    point_sets: list[PointSet], crs: str, report: ReadingReport
) -> LengthUnit | None:
    """Convert the files' x and y to longitude and latitude in place, where that is possible.

    `point_sets` has each sheet's points. `crs` is their coordinate system, such as "EPSG:2263", or
    "" if unknown. If they must stay as flat x and y, it returns their unit of length, provided that
    the headings or the user give one. Otherwise it returns None. Any questions or messages go to
    the `report`.
    """
    planes = [point_set for point_set in point_sets if point_set.is_plane]
    if not planes:
        return None
    table = planes[0].sheet.table
    if crs:
        grid = Grid(crs)
        text = "Which coordinate system are the x and y columns in?"
        report.ask(table, "crs", text, {}, crs, is_sure=True)
        for plane in planes:
            if not (grid.is_projected and _look_like_degrees(plane.points)):
                _convert_to_degrees(plane, grid, report)
            plane.is_plane = False
        return None
    points = np.concatenate([plane.points for plane in planes])
    may_be_degrees = _look_like_degrees(points) and not any(map(_unit_in_headings, planes))
    if may_be_degrees and _ask_if_degrees(table, points, report):
        for plane in planes:
            plane.is_plane = False
        return None
    middle, width = np.abs(np.median(points, axis=0)), np.ptp(points, axis=0).max()
    is_grid = middle.max() > max(GRID_ORIGIN, 3 * width)
    text = (
        "Which coordinate system are the x and y columns in? Give its code, such as EPSG:2263, to "
        "plan on a real map and streets."
    )
    report.ask(table, "crs", text, {}, "", is_sure=not is_grid)
    if len(planes) < len(point_sets):
        other = next(point_set.sheet for point_set in point_sets if not point_set.is_plane)
        raise InputError(
            f"{table.name} has x and y, but other locations are latitude and longitude, or "
            f"addresses, as in {other.name}. Use one kind throughout, or give the coordinate "
            "system of x and y, such as EPSG:2263."
        )
    return _decide_plane_unit(planes, float(width), is_grid, report)


def _ask_if_degrees(table: Table, points: Array, report: ReadingReport) -> bool:
    """Ask whether x and y are longitude and latitude, and return the answer or else True.

    Questions go to the `report`.
    """
    text = "The x and y columns seem to hold degrees."
    options = {
        "degrees": "they are longitude and latitude",
        "plane": "they are distances on a flat plane",
    }
    is_sure = bool(np.mean(np.abs(points - points.round(2)) > 1e-9) > 0.5)
    return report.ask(table, "x-and-y", text, options, "degrees", is_sure=is_sure) == "degrees"


def _look_like_degrees(points: Array) -> bool:
    """Return whether most points have decimals, are at most 180 and lie within a degree or so.

    The majority decides, so that one bad cell cannot change how a column is read.
    """
    center = np.median(points, axis=0)
    near = points[np.abs(points - center).max(axis=1) < 1]
    is_close = len(near) >= max(0.7 * len(points), 1) and np.abs(center).max() <= 180
    decimals = 0 if np.abs(center).max() > 10 else 2
    return bool(is_close and np.mean(np.abs(near - near.round(decimals)) > 1e-9) > 0.5)


def _unit_in_headings(plane: PointSet) -> LengthUnit | None:
    """Return the unit that the headings of x and y name, as in "X (m)", if any.

    `plane` is one sheet's x and y points, and the columns that they came from.
    """
    words = (
        word for column in plane.columns for word in english_words(plane.sheet.headings[column])
    )
    return cast(LengthUnit | None, next((UNITS[word] for word in words if word in UNITS), None))


def _convert_to_degrees(plane: PointSet, grid: Grid, report: ReadingReport) -> None:
    """Convert one sheet's x and y points, `plane`, to longitude and latitude in place.

    `grid` is their coordinate system. x and y are swapped if only that puts them within its area,
    and `InputError` is raised if neither order does. Any questions or messages go to the
    `report`.
    """
    unit = _unit_in_headings(plane)
    scale = METERS[unit] / grid.unit_meters if unit and grid.is_projected else 1
    points = plane.points * (1 if abs(scale - 1) < 1e-3 else scale)  # a survey foot is a foot too
    middle = np.median(points, axis=0)
    if not grid.covers(grid.to_degrees(middle)[0]):
        if not grid.covers(grid.to_degrees(middle[::-1])[0]):
            raise InputError(
                f"{plane.sheet.name}: its x and y are outside the area of {grid.name}. Check that "
                "this is the right coordinate system."
            )
        points = points[:, ::-1]
        report.warn(
            "assumed",
            f"{plane.sheet.name}: x and y were reversed, so they were swapped.",
        )
    plane.points = np.nan_to_num(grid.to_degrees(points), nan=999, posinf=999, neginf=999)
    plane.unit = grid.name


def _decide_plane_unit(
    planes: list[PointSet], width: float, is_grid: bool, report: ReadingReport
) -> LengthUnit | None:
    """Decide the unit of length of the files' x and y, and convert all the points to it.

    Returns that unit, or None for the one in the planning rules. `planes` has each sheet's points.
    `width` is their extent in their own numbers, and `is_grid` is whether they look like a map
    projection's. Any questions or messages go to the `report`.
    """
    rules_unit = report.choices.plane_unit
    stated_units = [_unit_in_headings(plane) for plane in planes]
    unit = next(filter(None, stated_units), None)
    if unit is None:
        options = {"rules": f"the unit in the rules, now {unit_label(rules_unit)}"}
        options |= {name: unit_label(name) for name in METERS}
        is_narrow = width * METERS[rules_unit] < NARROWEST_METERS
        text = "What unit are the x and y columns in? Their headings do not say"
        text += f", and the district is only {width:,.3g} units across." if is_narrow else "."
        is_sure = not is_narrow and not (is_grid and rules_unit == "feet")
        answer = report.ask(planes[0].sheet.table, "unit", text, options, "rules", is_sure=is_sure)
        unit = None if answer == "rules" else cast(LengthUnit, answer)
    elif rules_unit not in ("feet", unit):
        report.warn(
            "doubt",
            f"The rules say that x and y are in {unit_label(rules_unit)}, but the column headings "
            f"say {unit_label(unit)}. The unit in the headings was used.",
        )
    for plane, stated in zip(planes, stated_units, strict=True):
        plane.unit = unit_label(stated or unit or rules_unit)
        if stated and unit and stated != unit:
            plane.points = plane.points * METERS[stated] / METERS[unit]
    return unit
