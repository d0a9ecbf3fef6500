"""Read the rows' coordinates, and work out whether they are degrees, a map grid or a flat plane."""

import re
from collections.abc import Sequence
from itertools import compress
from typing import cast

import numpy as np

from solver.io.reading.fields import LOOKUP_FIELDS
from solver.io.reading.points import (
    NARROWEST_METERS,
    NEAR_DEGREES,
    OWNERS,
    holds_x_and_y,
    point_parser,
)
from solver.io.reading.sheets import Sheet
from solver.io.reading.values import attempt, unit_label
from solver.io.reading.vocabulary import word_index
from solver.io.tables.grids import Grid
from solver.model.arrays import Array
from solver.model.district import LengthUnit
from solver.model.errors import InputError
from solver.model.units import METERS

UNITS = cast(dict[str, LengthUnit], word_index("plane_units"))
GRID_ORIGIN = 100_000
"""A map grid has its origin at least this far from any place, so that no number is negative."""
INHABITED_LATITUDES = -60, 79


class PointSet:
    """The points in one sheet's columns for one kind of place, as an array to be corrected."""

    def __init__(self, sheet: Sheet, prefix: str, *, has_crs: bool) -> None:
        self.sheet, self.prefix, self.columns = sheet, prefix, sheet.place_columns(prefix)
        self.is_plane = holds_x_and_y(sheet, prefix, has_crs=has_crs)
        parse, rows = point_parser(sheet, prefix, has_crs=has_crs), sheet.rows_of(self.columns)
        found = sheet.points[prefix] = [attempt(parse, *row) if any(row) else None for row in rows]
        self.indexes = [index for index, point in enumerate(found) if isinstance(point, tuple)]
        self.points = np.array([found[index] for index in self.indexes]).reshape(-1, 2)
        words = (word for column in self.columns for word in column.words)
        self.stated_unit = next(filter(None, map(UNITS.get, words)), None)
        self.unit = sheet.table.grid or "degrees"

    def leave_out_zeros(self) -> None:
        """Take each 0, 0 for no location."""
        is_kept = np.count_nonzero(self.points, axis=1) > 0
        for index in compress(self.indexes, ~is_kept):
            self.sheet.points[self.prefix][index] = None
        self.indexes, self.points = list(compress(self.indexes, is_kept)), self.points[is_kept]

    def save(self) -> None:
        """Put the corrected points in the sheet."""
        for index, (x, y) in zip(self.indexes, self.points.tolist(), strict=True):
            is_valid = self.is_plane or (abs(y) <= 90 and abs(x) <= 180)
            self.sheet.points[self.prefix][index] = (
                (x, y)
                if is_valid
                else ValueError(f"{y:g}, {x:g} is not a valid latitude and longitude")
            )
        for column in self.columns:
            column.unit = self.unit


def read_points(sheets: Sequence[Sheet], *, has_crs: bool) -> list[PointSet]:
    """Parse the coordinates in these sheets just as they are written, into each one's `points`."""
    point_sets = [
        PointSet(sheet, prefix, has_crs=has_crs)
        for sheet in sheets
        for prefix in OWNERS
        if sheet.place_fields(prefix) not in ((), (f"{prefix}place",))
    ]
    return [point_set for point_set in point_sets if point_set.indexes]


def locate_by_coordinates(sheets: Sequence[Sheet]) -> tuple[bool, LengthUnit | None]:
    """Fill in each sheet's `points`. Return whether they are degrees, and else any unit they have.

    The first sheet should be the schools', since the others are compared with it.
    """
    crs, unit = stated_crs(sheets), None
    point_sets = read_points(sheets, has_crs=bool(crs))
    planes = [point_set for point_set in point_sets if point_set.is_plane]
    if planes and _convert_to_degrees(planes, crs):
        planes = []
    others = [each.sheet for each in point_sets if not each.is_plane]
    others += [
        each for each in sheets if each.has(*LOOKUP_FIELDS) and each.report.choices.place_finder
    ]
    if planes and others:
        raise InputError(
            f"{planes[0].sheet.name} has x and y, but other locations are latitude and longitude, "
            f"or addresses, as in {others[0].name}. Use one kind throughout, or give the "
            "coordinate system of x and y, such as EPSG:2263."
        )
    if planes:
        unit = _decide_plane_unit(planes)
    _fix_swapped_points(point_sets)
    return not planes, unit


def stated_crs(sheets: Sequence[Sheet]) -> str:
    """Return the coordinate system that the user gave, or one in a heading or title, or else ""."""
    codes = set()
    for sheet in sheets:
        if (given := sheet.report.user_answer(sheet.table, "crs", {})) is not None:
            return given.strip()
        top = (
            " ".join(cells)
            for number, cells in sheet.table.rows[:60]
            if number <= sheet.heading_row
        )
        codes.update(re.findall(r"(?i)EPSG\W{0,2}(\d{4,5})", " ".join(top)))
    is_one_grid = len(codes) == 1 and "4326" not in codes  # 4326 is latitude and longitude.
    return f"EPSG:{codes.pop()}" if is_one_grid else ""


def _convert_to_degrees(planes: list[PointSet], crs: str) -> bool:
    """Turn x and y into longitude and latitude if they are degrees, or are on a known grid."""
    sheet, points = planes[0].sheet, np.concatenate([plane.points for plane in planes])
    question = "Which coordinate system are the x and y columns in?"
    if crs:
        grid = Grid(crs)
        sheet.report.ask(sheet.table, "crs", question, {}, crs, is_sure=True)
        for plane in planes:
            if not (grid.is_projected and _look_like_degrees(plane.points)):
                project(plane, grid)
    elif any(plane.stated_unit for plane in planes) or not _ask_if_degrees(sheet, points):
        advice = "Give its code, such as EPSG:2263, to plan on a real map and streets."
        is_sure = not _look_like_a_grid(points)
        sheet.report.ask(sheet.table, "crs", f"{question} {advice}", {}, "", is_sure=is_sure)
        return False
    for plane in planes:
        plane.is_plane = False
    return True


def _ask_if_degrees(sheet: Sheet, points: Array) -> bool:
    text, is_sure = "the x and y columns seem to hold degrees.", _have_decimals(points, 2)
    return (
        _look_like_degrees(points)
        and sheet.ask("x-and-y", text, "degrees", is_sure=is_sure) == "degrees"
    )


def _have_decimals(points: Array, more_than: int) -> bool:
    return bool(np.mean(np.abs(points - points.round(more_than)) > 1e-9) > 0.5)


def _look_like_degrees(points: Array) -> bool:
    """Return whether most points have decimals, are at most 180 and lie within a degree or so."""
    center = np.median(points, axis=0)
    near, size = points[np.abs(points - center).max(axis=1) < 1], np.abs(center).max()
    is_close = bool(len(near) >= max(0.7 * len(points), 1) and size <= 180)
    return is_close and _have_decimals(near, 0 if size > 10 else 2)


def _look_like_a_grid(points: Array) -> bool:
    middle, width = np.abs(np.median(points, axis=0)), np.ptp(points, axis=0).max()
    return bool(middle.max() > max(GRID_ORIGIN, 3 * width))


def project(plane: PointSet, grid: Grid) -> None:
    """Convert points from a grid, swapping x and y if only that puts them within its area."""
    unit, sheet = plane.stated_unit, plane.sheet
    scale = METERS[unit] / grid.unit_meters if unit and grid.is_projected else 1
    points = plane.points * (1 if abs(scale - 1) < 1e-3 else scale)  # A survey foot is a foot too.
    middle = np.median(points, axis=0)
    if not grid.covers(grid.to_degrees(middle)[0]):
        if not grid.covers(grid.to_degrees(middle[::-1])[0]):
            advice = "Check that this is the right coordinate system."
            raise InputError(
                sheet.message(f"its x and y are outside the area of {grid.name}. {advice}")
            )
        points = points[:, ::-1]
        sheet.warn("assumed", "x and y were reversed, so they were swapped.")
    plane.points = np.nan_to_num(grid.to_degrees(points), nan=999, posinf=999, neginf=999)
    plane.unit = grid.name


def _decide_plane_unit(planes: list[PointSet]) -> LengthUnit | None:
    """Decide the unit of x and y, and convert all the points to it. None is the rules' unit."""
    sheet, points = planes[0].sheet, np.concatenate([plane.points for plane in planes])
    rules_unit, width = sheet.report.choices.plane_unit, np.ptp(points, axis=0).max()
    unit = next((plane.stated_unit for plane in planes if plane.stated_unit), None)
    if unit is None:
        options = {"rules": f"the unit in the rules, now {unit_label(rules_unit)}"}
        options |= {name: unit_label(name) for name in METERS}
        is_narrow = width * METERS[rules_unit] < NARROWEST_METERS
        text = "What unit are the x and y columns in? Their headings do not say"
        text += f", and the district is only {width:,.3g} units across." if is_narrow else "."
        is_sure = not is_narrow and not (_look_like_a_grid(points) and rules_unit == "feet")
        answer = sheet.report.ask(sheet.table, "unit", text, options, "rules", is_sure=is_sure)
        unit = UNITS.get(answer or "")
    elif rules_unit not in ("feet", unit):
        sheet.report.warn(
            "doubt",
            f"The rules say that x and y are in {unit_label(rules_unit)}, but the column headings "
            f"say {unit_label(unit)}. The unit in the headings was used.",
        )
    for plane in planes:
        plane.unit = unit_label(plane.stated_unit or unit or rules_unit)
        if unit and plane.stated_unit not in (None, unit):
            plane.points = plane.points * METERS[plane.stated_unit or unit] / METERS[unit]
    return unit


def _fix_swapped_points(point_sets: list[PointSet]) -> None:
    """Swap degrees if nobody lives at their latitude, or if that brings a far point near."""
    for point_set in point_sets:
        if point_set.sheet.report.choices.swap_coordinates:
            point_set.points = point_set.points[:, ::-1]
        if not point_set.is_plane:
            schools = point_sets[0]
            swap_reversed_degrees(point_set, None if point_set is schools else schools.points)
        point_set.save()


def swap_reversed_degrees(point_set: PointSet, school_points: Array | None) -> None:
    """Swap the points that are reversed. With no `school_points`, these are the schools."""

    def center_of(points: Array) -> Array:
        return np.asarray(np.quantile(points, 0.5, axis=0, method="lower"))

    given, (south, north) = point_set.points, INHABITED_LATITUDES
    x, y = center_of(given)
    is_reversed = south < x < north and not south < y < north
    points = point_set.points = given[:, ::-1] if is_reversed else given
    if school_points is not None:
        center = center_of(school_points)
    else:  # One or two schools give no center to judge by, so each is its own.
        center = points if len(points) <= 2 else center_of(points)
    distances = (
        np.abs(each - center).max(axis=1, keepdims=True) for each in (points, points[:, ::-1])
    )
    is_near, is_near_if_swapped = (distance < NEAR_DEGREES for distance in distances)
    point_set.points = np.where(is_near_if_swapped & ~is_near, points[:, ::-1], points)
    if (is_swapped := (point_set.points != given).any(axis=1)).any():
        sheet, owner = point_set.sheet, "the schools' " if point_set.prefix == "school_" else ""
        numbers = [sheet.numbers[index] for index in compress(point_set.indexes, is_swapped)]
        text = f"{owner}latitude and longitude were reversed, so they were swapped."
        sheet.warn("assumed", text, [] if is_swapped.all() else numbers)
