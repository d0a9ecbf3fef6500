"""Notice places that cannot be right: swapped, mislabelled or far from all the others."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from solver.io.reading.records import Record
from solver.io.reading.values import quoted
from solver.model.arrays import Array
from solver.model.district import District
from solver.model.errors import InputError
from solver.model.outliers import far_places
from solver.model.wording import counted, listed

INHABITED_LATITUDES = -60, 79
NEAR_DEGREES = 2


class PlaceColumns:
    """The places that one pair of columns gives: the rows' own, or their schools'."""

    def __init__(self, records: Sequence[Record], attribute: str, fields: tuple[str, ...]) -> None:
        self.records = [record for record in records if getattr(record, attribute)]
        self.attribute, self.is_plane = attribute, fields[0].endswith("x")
        self.points = np.array([getattr(r, attribute) for r in self.records]).reshape(-1, 2)
        self.swapped = np.zeros(len(self.records), bool)

    @property
    def centre(self) -> Array:
        return np.asarray(np.quantile(self.points, 0.5, axis=0, method="lower"))

    def swap(self, which: Array | bool) -> None:
        self.points = np.where(np.reshape(which, (-1, 1)), self.points[:, ::-1], self.points)
        self.swapped ^= which


def settle_places(columns: list[PlaceColumns], warnings: list[str], *, swap: bool) -> bool:
    """Put the records' places right, the schools' columns first. Returns whether on the globe."""
    columns = [own for own in columns if own.records]
    planes = [own for own in columns if own.is_plane]
    in_degrees = bool(planes) and _look_like_degrees(np.concatenate([own.points for own in planes]))
    if planes and len(planes) < len(columns) and not in_degrees:
        name = planes[0].records[0].sheet.table.name
        raise InputError(
            f"{name} has x and y, but other places are latitude and longitude. Use one kind."
        )
    if in_degrees:
        warnings.append(
            "The x and y columns hold degrees, so they were read as longitude and latitude."
        )
    geographic = in_degrees or not planes
    for own in columns:
        own.swap(swap)
        own.swapped[:] = False
        if geographic and not _is_inhabited(own.centre) and _is_inhabited(own.centre[::-1]):
            own.swap(True)
    for own in columns:
        if geographic:
            centre = (
                columns[0].centre
                if len(columns[0].records) > 2 or own is not columns[0]
                else own.points
            )
            own.swap(~_is_near(own.points, centre) & _is_near(own.points[:, ::-1], centre))
        for record, (x, y) in zip(own.records, own.points.tolist(), strict=True):
            setattr(record, own.attribute, (x, y))
            if geographic and (abs(y) > 90 or abs(x) > 180):
                record.causes.append(f"{y:g}, {x:g} is no latitude and longitude")
        if own.swapped.any():
            warnings.append(_swap_warning(own))
    return geographic


def _look_like_degrees(points: Array) -> bool:
    centre = np.median(points, axis=0)
    close = np.quantile(np.abs(points - centre).max(axis=1), 0.9, method="lower") < 1
    precise = np.mean(np.abs(points - points.round(2)) > 1e-9) > 0.5
    return bool(close and precise and np.abs(points).max() <= 180 and np.abs(centre).max() > 10)


def _is_inhabited(point: Array) -> bool:
    return bool(INHABITED_LATITUDES[0] < point[1] < INHABITED_LATITUDES[1])


def _is_near(points: Array, centre: Array) -> Array:
    return np.asarray(np.abs(points - centre).max(axis=1) < NEAR_DEGREES)


def _swap_warning(own: PlaceColumns) -> str:
    name = own.records[0].sheet.table.name
    whose = "The schools' latitude" if own.attribute == "school_point" else "Latitude"
    rows = [str(record.number) for record, was in zip(own.records, own.swapped, strict=True) if was]
    where = (
        name
        if own.swapped.all()
        else f"{name}, {'row' if len(rows) == 1 else 'rows'} {listed(rows)}"
    )
    return f"{whose} and longitude were the wrong way round in {where}, so they were swapped."


def place_warnings(district: District) -> list[str]:
    names = [f"School {quoted(school.name)}" for school in district.schools]
    names += [f"Stop {quoted(stop.id)}" for stop in district.stops]
    way = -1 if district.geographic else 1
    warnings = [
        f"{names[place]} is far from all the others, at "
        f"{', '.join(f'{v:g}' for v in district.points[place][::way])}. "
        "It is planned where it stands; check its coordinates."
        for place in np.flatnonzero(far_places(district))
    ]
    crowded = [n for n in Counter((stop.x, stop.y) for stop in district.stops).values() if n > 1]
    if crowded:
        warnings.append(
            f"{sum(crowded):,} stops share {counted(len(crowded), 'place')}. All are served, and a "
            "click on the map lists every stop there."
        )
    return warnings


def can_swap(district: District) -> bool:
    return district.geographic and all(abs(x) <= 90 for x, _ in district.points)


def swapped(district: District) -> District:
    return replace(
        district,
        schools=tuple(replace(school, x=school.y, y=school.x) for school in district.schools),
        stops=tuple(replace(stop, x=stop.y, y=stop.x) for stop in district.stops),
        streets=None,
        yard=(district.yard[1], district.yard[0]) if district.yard else None,
        warnings=(*district.warnings, "Latitude and longitude were swapped, as you asked."),
    )
