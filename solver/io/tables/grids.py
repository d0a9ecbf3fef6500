"""Map projections, such as State Plane or UTM, and converting from them to degrees."""

import re
from collections.abc import Sequence

import numpy as np

from solver.model.arrays import Array
from solver.model.errors import InputError

MARGIN_DEGREES = 1.5
"""How far outside its intended area a projection is accepted, since a county may use just one."""


class Grid:
    """A coordinate system, from a code such as EPSG:2263, from its name or from well-known text."""

    def __init__(self, text: str, file_name: str = "") -> None:
        """Look up the system, or raise `InputError`. Give `file_name` if a file stated it."""
        import pyproj  # slow to import

        pyproj.network.set_network_enabled(False)  # type: ignore[attr-defined]
        code = text.strip()
        if number := re.fullmatch(r"(?i)(?:EPSG|ESRI|WKID|SRID)?[:= ]*([0-9]+)", code):
            # Esri numbers its own systems from 32768 up, above all of EPSG's but Google's 900913.
            is_esri = code.upper().startswith("ESRI") or 32767 < float(number[1]) < 900_000
            code = f"{'ESRI' if is_esri else 'EPSG'}:{number[1]}"
        self.text = code
        """The system's code or definition, in a form that PROJ takes."""
        try:
            self._crs = pyproj.CRS(code)
            self._to_degrees = pyproj.Transformer.from_crs(self._crs, 4326, always_xy=True)
            # PROJ settles for the nearest name that it knows, so a name must match in full.
            is_code = re.search(r"[:\[=]", code)
            is_known = is_code or _simplified_name(code) == _simplified_name(self._crs.name)
        except (pyproj.exceptions.ProjError, ValueError):
            is_known = False
        if not is_known or not (self._crs.is_projected or self._crs.is_geographic):
            if file_name:
                raise InputError(
                    f"{file_name}: its map projection is not recognized. Export it again in WGS 84 "
                    "(latitude and longitude)."
                )
            raise InputError(
                f'There is no map projection called "{text.strip()[:60]}". Give its code, such as '
                "EPSG:2263."
            )

    @property
    def name(self) -> str:
        """Return the name of this coordinate system."""
        return self._crs.name

    @property
    def is_projected(self) -> bool:
        """Tell whether this coordinate system uses lengths, such as feet, and not degrees."""
        return self._crs.is_projected

    @property
    def unit_meters(self) -> float:
        """Return how many meters one unit of a projection's coordinates is."""
        return float(self._crs.axis_info[0].unit_conversion_factor)

    def to_degrees(self, points: Array | Sequence[Sequence[float]]) -> Array:
        """Convert eastings and northings to longitudes and latitudes, infinite if impossible."""
        x, y = np.array(points, dtype=float).reshape(-1, 2).T
        return np.array(self._to_degrees.transform(x.tolist(), y.tolist())).T.round(7)

    def covers(self, point: Array) -> bool:
        """Tell whether a longitude and latitude are in or near this coordinate system's area."""
        longitude, latitude = point
        if not np.isfinite(point).all():
            return False
        area = self._crs.area_of_use
        if area is None:
            return True
        width = (area.east - area.west) % 360 or 360
        return bool(
            area.south - MARGIN_DEGREES <= latitude <= area.north + MARGIN_DEGREES
            and (longitude - area.west + MARGIN_DEGREES) % 360 <= width + 2 * MARGIN_DEGREES
        )


def _simplified_name(name: str) -> str:
    """Drop a name's spaces, punctuation and capitals, so that two spellings can be compared."""
    return re.sub(r"\W", "", name).lower()
