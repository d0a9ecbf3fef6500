"""Map projections, such as State Plane or UTM, and the way from them to degrees."""

import re
from collections.abc import Sequence

import numpy as np

from solver.model.arrays import Array
from solver.model.errors import InputError

MARGIN_DEGREES = 1.5
"""A county may well keep to one grid a little beyond the area that it is meant for."""


class Grid:
    """A coordinate system, from a code such as EPSG:2263, from its name or from well-known text."""

    def __init__(self, text: str, whose: str = "") -> None:
        import pyproj  # slow to import

        pyproj.network.set_network_enabled(False)  # type: ignore[attr-defined]
        code = text.strip()
        try:
            self._crs = pyproj.CRS(f"EPSG:{code}" if code.isdigit() else code)
            self._to_degrees = pyproj.Transformer.from_crs(self._crs, 4326, always_xy=True)
            # PROJ searches by name, and settles for the nearest one.
            is_code = code.isdigit() or re.search(r"[:\[=]", code)
            is_known = is_code or _letters(code) == _letters(self._crs.name)
        except (pyproj.exceptions.ProjError, ValueError):
            is_known = False
        if not is_known or not (self._crs.is_projected or self._crs.is_geographic):
            raise InputError(
                f"{whose}: its projection is not one that is known. Export it again in WGS 84."
                if whose
                else f'There is no grid "{code[:60]}". Give its code, such as EPSG:2263.'
            )

    @property
    def name(self) -> str:
        return self._crs.name

    @property
    def is_projected(self) -> bool:
        return self._crs.is_projected

    @property
    def unit_meters(self) -> float:
        return float(self._crs.axis_info[0].unit_conversion_factor)

    def to_degrees(self, points: Array | Sequence[Sequence[float]]) -> Array:
        """Eastings and northings as longitudes and latitudes; infinite where there are none."""
        x, y = np.array(points, dtype=float).reshape(-1, 2).T
        return np.array(self._to_degrees.transform(x.tolist(), y.tolist())).T.round(7)

    def covers(self, point: Array) -> bool:
        """Whether a longitude and latitude lie in the area that it is meant for."""
        area, (longitude, latitude) = self._crs.area_of_use, point
        if area is None or not np.isfinite(point).all():
            return bool(np.isfinite(point).all())
        width = (area.east - area.west) % 360 or 360
        return bool(
            area.south - MARGIN_DEGREES <= latitude <= area.north + MARGIN_DEGREES
            and (longitude - area.west + MARGIN_DEGREES) % 360 <= width + 2 * MARGIN_DEGREES
        )


def _letters(name: str) -> str:
    return re.sub(r"\W", "", name).lower()
