"""Put right the places whose coordinates are the wrong way round."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from solver.io.reading.account import Account, rows_text
from solver.io.reading.records import Record
from solver.io.reading.sheets import Sheet
from solver.model.arrays import Array
from solver.model.district import District

INHABITED_LATITUDES = -60, 79
NEAR_DEGREES = 2


class PlaceColumns:
    """The places that one pair of columns gives: the rows' own, or their schools'."""

    def __init__(
        self, sheet: Sheet, records: Sequence[Record], prefix: str, *, is_plane: bool
    ) -> None:
        self.sheet, self.attribute, self.is_plane = sheet, f"{prefix}point", is_plane
        self.columns = [sheet.columns[name] for name in sheet.place_fields(prefix)]
        self.records = [record for record in records if getattr(record, self.attribute)]
        self.points = np.array([getattr(r, self.attribute) for r in self.records]).reshape(-1, 2)
        self.swapped = np.zeros(len(self.records), bool)
        self.unit = sheet.table.grid or "degrees"

    @property
    def center(self) -> Array:
        return np.asarray(np.quantile(self.points, 0.5, axis=0, method="lower"))

    def swap(self, which: Array | bool) -> None:
        self.points = np.where(np.reshape(which, (-1, 1)), self.points[:, ::-1], self.points)
        self.swapped ^= which


def settle_places(columns: list[PlaceColumns], account: Account) -> None:
    """Put the records' places right, the schools' columns first. All are on a plane, or none."""
    for own in columns:
        own.swap(account.choices.swap_coordinates)
        own.swapped[:] = False
        if not own.is_plane and not _is_inhabited(own.center) and _is_inhabited(own.center[::-1]):
            own.swap(True)
    for own in columns:
        if not own.is_plane:
            is_alone = own is columns[0] and len(own.records) <= 2
            center = own.points if is_alone else columns[0].center
            own.swap(~_is_near(own.points, center) & _is_near(own.points[:, ::-1], center))
        for record, (x, y) in zip(own.records, own.points.tolist(), strict=True):
            setattr(record, own.attribute, (x, y))
            if not own.is_plane and (abs(y) > 90 or abs(x) > 180):
                record.causes.append(f"{y:g}, {x:g} is no latitude and longitude")
        own.sheet.units |= dict.fromkeys(own.columns, own.unit)
        if own.swapped.any():
            account.warn("assumed", _swap_warning(own))


def _is_inhabited(point: Array) -> bool:
    return bool(INHABITED_LATITUDES[0] < point[1] < INHABITED_LATITUDES[1])


def _is_near(points: Array, center: Array) -> Array:
    return np.asarray(np.abs(points - center).max(axis=1) < NEAR_DEGREES)


def _swap_warning(own: PlaceColumns) -> str:
    name = own.sheet.name
    whose = "The schools' latitude" if own.attribute == "school_point" else "Latitude"
    rows = [record.number for record, was in zip(own.records, own.swapped, strict=True) if was]
    where = name if own.swapped.all() else f"{name}, {rows_text(rows, 5)}"
    return f"{whose} and longitude were the wrong way round in {where}, so they were swapped."


def can_swap(district: District) -> bool:
    return (
        district.geographic
        and not district.roster
        and all(abs(x) <= 90 for x, _ in district.points)
    )


def swapped(district: District) -> District:
    return replace(
        district,
        schools=tuple(replace(school, x=school.y, y=school.x) for school in district.schools),
        stops=tuple(replace(stop, x=stop.y, y=stop.x) for stop in district.stops),
        streets=None,
        yard=(district.yard[1], district.yard[0]) if district.yard else None,
        yards=tuple(replace(yard, x=yard.y, y=yard.x) for yard in district.yards),
        warnings=(*district.warnings, "Latitude and longitude were swapped, as you asked."),
    )
