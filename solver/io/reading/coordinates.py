"""Work out what x and y are: degrees, a map's grid, or a plane in some unit."""

import re
from collections.abc import Sequence
from typing import cast

import numpy as np

from solver.io.reading.account import Account
from solver.io.reading.places import PlaceColumns
from solver.io.reading.sheets import Sheet
from solver.io.reading.vocabulary import english, index
from solver.io.tables.grids import Grid
from solver.model.arrays import Array
from solver.model.district import LengthUnit
from solver.model.errors import InputError
from solver.model.units import METERS

UNITS = index(
    {
        "metres": "m metres meters metre meter metros utm bng osgb",
        "feet": "ft feet foot usft ftus",
        "kilometres": "km kilometres kilometers",
        "miles": "mi miles",
    }
)
NARROWEST_METERS = 150
GRID_ORIGIN = 100_000
"""A map's grid has its origin at least this far from any place, so that no number is negative."""


def stated_grid(sheets: Sequence[Sheet], account: Account) -> str:
    """The grid that the user gives, or else one whose code is in a heading or a title."""
    for sheet in sheets:
        if (given := account.answer(sheet.table, "crs", {})) is not None:
            return given.strip()
    rows = (cells for own in sheets for n, cells in own.table.rows[:60] if n <= own.heading_row)
    codes = {
        code for cells in rows for code in re.findall(r"(?i)EPSG\W{0,2}(\d{4,5})", " ".join(cells))
    }
    return f"EPSG:{codes.pop()}" if len(codes - {"4326"}) == len(codes) == 1 else ""


def settle_planes(columns: list[PlaceColumns], crs: str, account: Account) -> LengthUnit | None:
    """Turn x and y into degrees wherever they can be. Returns the unit of a plane that has one."""
    planes = [own for own in columns if own.is_plane]
    if not planes:
        return None
    table = planes[0].sheet.table
    if crs:
        grid = Grid(crs)
        account.ask(table, "crs", "Which grid are x and y in?", {}, crs, is_sure=True)
        for own in planes:
            if not (grid.is_projected and _look_like_degrees(own.points)):
                _project(own, grid, account)
            own.is_plane = False
        return None
    points = np.concatenate([own.points for own in planes])
    if _look_like_degrees(points) and not any(map(_unit_of, planes)):
        options = {"degrees": "they are longitude and latitude", "plane": "they are on a plane"}
        text = "The x and y columns seem to hold degrees."
        is_sure = bool(np.mean(np.abs(points - points.round(2)) > 1e-9) > 0.5)
        if account.ask(table, "x-and-y", text, options, "degrees", is_sure=is_sure) == "degrees":
            for own in planes:
                own.is_plane = False
            return None
    middle, width = np.abs(np.median(points, axis=0)), np.ptp(points, axis=0).max()
    is_grid = middle.max() > max(GRID_ORIGIN, 3 * width)
    text = (
        "Which grid are x and y in? With its code, such as EPSG:2263, they get a map and streets."
    )
    account.ask(table, "crs", text, {}, "", is_sure=not is_grid)
    if len(planes) < len(columns):
        raise InputError(
            f"{table.name} has x and y, but other places are latitude and longitude. Use one kind, "
            "or say which grid x and y are in."
        )
    return _settle_unit(planes, float(width), is_grid, account)


def _look_like_degrees(points: Array) -> bool:
    """One bad cell must not change how a column is read, so most of the points decide."""
    center = np.median(points, axis=0)
    near = points[np.abs(points - center).max(axis=1) < 1]
    is_close = len(near) >= max(0.7 * len(points), 1) and np.abs(center).max() <= 180
    decimals = 0 if np.abs(center).max() > 10 else 2
    return bool(is_close and np.mean(np.abs(near - near.round(decimals)) > 1e-9) > 0.5)


def _unit_of(own: PlaceColumns) -> LengthUnit | None:
    words = (word for column in own.columns for word in english(own.sheet.headings[column]))
    return cast(LengthUnit | None, next((UNITS[word] for word in words if word in UNITS), None))


def _project(own: PlaceColumns, grid: Grid, account: Account) -> None:
    scale = METERS[unit] / grid.unit_meters if (unit := _unit_of(own)) and grid.is_projected else 1
    points = own.points * (1 if abs(scale - 1) < 1e-3 else scale)  # a survey foot is a foot too
    middle = np.median(points, axis=0)
    if not grid.covers(grid.to_degrees(middle)[0]):
        if not grid.covers(grid.to_degrees(middle[::-1])[0]):
            raise InputError(
                f"{own.sheet.name}: its x and y lie outside the area of {grid.name}. Is that the "
                "right grid?"
            )
        points = points[:, ::-1]
        account.warn(
            "assumed", f"{own.sheet.name}: x and y were the wrong way round, so they were swapped."
        )
    own.points = np.nan_to_num(grid.to_degrees(points), nan=999, posinf=999, neginf=999)
    own.unit = grid.name


def _settle_unit(
    planes: list[PlaceColumns], width: float, is_grid: bool, account: Account
) -> LengthUnit | None:
    usual, units = account.choices.plane_unit, [_unit_of(own) for own in planes]
    unit = next(filter(None, units), None)
    if unit is None:
        options = {"rules": f"what the rules say, now {usual}", **{name: name for name in METERS}}
        is_narrow = width * METERS[usual] < NARROWEST_METERS
        text = "x and y name no unit" + f", and span only {width:,.3g}" * is_narrow + "."
        is_sure = not is_narrow and not (is_grid and usual == "feet")
        answer = account.ask(planes[0].sheet.table, "unit", text, options, "rules", is_sure=is_sure)
        unit = None if answer == "rules" else cast(LengthUnit, answer)
    elif usual not in ("feet", unit):
        account.warn(
            "doubt",
            f"The rules say that x and y are in {usual}, but the headings say {unit}, and were "
            "believed.",
        )
    for own, stated in zip(planes, units, strict=True):
        own.unit = stated or unit or usual
        if stated and unit and stated != unit:
            own.points = own.points * METERS[stated] / METERS[unit]
    return unit
