"""Read the coordinates in a sheet's rows, in whichever form the sheet gives them."""

import re
from collections.abc import Callable
from functools import cache, partial

from solver.io.reading.sheets import Sheet
from solver.io.reading.values import (
    comma_is_decimal,
    parse_degrees,
    parse_number,
    parse_plane_point,
    parse_position,
)
from solver.io.reading.vocabulary import words_of
from solver.model.district import Point

WEST_HEADING = re.compile(r"\bW\b|(?i:\bwest\b)")
"""A heading that says that its longitudes are negative, though they have no minus sign."""
SOUTH_HEADING = re.compile(r"(?<!')\bS\b|(?i:\bsouth\b)")
"""A heading that says the same of its latitudes."""


def holds_x_and_y(sheet: Sheet, fields: tuple[str, ...], *, has_crs: bool) -> bool:
    """Return whether a sheet's coordinates are x and y, rather than degrees.

    `fields` names their columns. A GIS point may hold either. So may "latitude" and "longitude"
    with `has_crs`, which says that a coordinate system was given.
    """
    if not fields or fields[0].endswith("place"):
        return False
    if fields[0].endswith("x"):
        return True
    if len(fields) > 1 and not has_crs:
        return False
    too_large_for_degrees = re.compile(r"POINT\D*\d{4}" if len(fields) == 1 else r"-?\d{4}")
    return sheet.share_passing(sheet.columns[fields[0]], too_large_for_degrees.match) > 0.5


class PlaceReader:
    """Reads the coordinates in each row of a sheet, in whichever form the sheet gives them.

    `prefix` is "" for the row's own place, "school_" for its school's and "pm_" for its afternoon
    stop's. `has_crs` is whether a coordinate system, such as State Plane, was given.
    """

    def __init__(self, sheet: Sheet, prefix: str, has_crs: bool) -> None:
        fields = sheet.place_fields(prefix)
        self.columns = [sheet.columns[name] for name in fields]
        self._address_columns = sheet.columns_of(f"{prefix}place")
        self._coordinate_columns = [] if self.columns == self._address_columns else self.columns
        self._located = sheet.located
        owner = {"school_": "school's ", "pm_": "afternoon "}.get(prefix, "")
        is_plane = holds_x_and_y(sheet, fields, has_crs=has_crs)
        parse: Callable[..., Point]
        if len(fields) == 1 and is_plane:
            parse = parse_plane_point
        elif len(fields) == 1:
            heading = "".join(words_of(sheet.headings[self.columns[0]]))
            longitude_first = bool(re.search("(lon|lng).*lat", heading))
            parse = partial(parse_position, longitude_first=longitude_first)
        elif is_plane:
            parse = _x_and_y_parser(sheet, self.columns, owner)
        else:
            parse = _degrees_parser([sheet.headings[column] for column in self.columns], owner)
        self._parse = cache(parse)

    def is_filled(self, cells: list[str]) -> bool:
        """Return whether a row has coordinates, an address or a corner."""
        return any(cells[column] for column in (*self.columns, *self._address_columns))

    def coordinates_in(self, cells: list[str]) -> Point | None:
        """Return a row's own coordinates if it has any, or raise `ValueError`."""
        texts = [cells[column] for column in self._coordinate_columns]
        return self._parse(*texts) if any(texts) else None

    def read(self, cells: list[str]) -> Point | None:
        """Return a row's (x, y) or (longitude, latitude), or raise `ValueError`.

        Only a yard that is not used, and a place that is still a question, give None.
        """
        if address := next((cells[column] for column in self._address_columns), ""):
            if isinstance(located := self._located.get(address), str):
                raise ValueError(located)
            return located
        if not self._coordinate_columns:
            raise ValueError(
                'the row has no address or corner. Write one like "12 Elm St" or "Elm St & 4th Ave"'
            )
        return self._parse(*[cells[column] for column in self.columns])


def _x_and_y_parser(sheet: Sheet, columns: list[int], owner: str) -> Callable[[str, str], Point]:
    """Build a parser for these x and y columns. `owner`, such as "school's ", is for messages."""
    texts = (text for column in columns for text in sheet.tally(column))
    decimal_comma = comma_is_decimal(texts, by_format=sheet.table.decimal_comma)
    x_label, y_label = f"{owner}x coordinate", f"{owner}y coordinate"
    return lambda x, y: (
        parse_number(x, x_label, decimal_comma=decimal_comma),
        parse_number(y, y_label, decimal_comma=decimal_comma),
    )


def _degrees_parser(headings: list[str], owner: str) -> Callable[[str, str], Point]:
    """Build a parser for a longitude and a latitude, whose headings may say west or south.

    `owner`, such as "school's ", is for messages.
    """
    is_west = bool(headings and WEST_HEADING.search(headings[0]))
    is_south = bool(headings and SOUTH_HEADING.search(headings[1]))
    longitude_label, latitude_label = f"{owner}longitude", f"{owner}latitude"

    def parse(longitude_text: str, latitude_text: str) -> Point:
        """Parse two cells into (longitude, latitude), negated if headed west or south."""
        x = parse_degrees(longitude_text, longitude_label)
        y = parse_degrees(latitude_text, latitude_label)
        return (-abs(x) if is_west else x), (-abs(y) if is_south else y)

    return parse
