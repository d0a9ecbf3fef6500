"""Parse a location, in any form of coordinates or as the parts of an address."""

import re
from collections.abc import Callable, Mapping
from functools import cache, partial

from solver.io.reading.sheets import Sheet
from solver.io.reading.values import (
    DECIMAL,
    LONGEST_VALUE,
    comma_is_decimal,
    parse_number,
    quoted,
)
from solver.io.reading.vocabulary import PATTERNS, run_together
from solver.model.district import Point

ANGLE = re.compile(
    r"([NSEW]?)\s*(-?[\d.,]+)\s*[°º]?\s*(?:([\d.,]+)\s*['\u2032]\s*)?"
    r"(?:([\d.,]+)\s*[\"\u2033]\s*)?([NSEW]?)"
)
AXIS_LABEL = re.compile(r"(lat|lon|lng)[a-z]*\s*[:=]?\s*", re.IGNORECASE)
NEAR_DEGREES = 2
NARROWEST_METERS = 150
"""A district that is narrower than this probably has the wrong unit."""
OWNERS = {"school_": "school's ", "": "", "pm_": "afternoon "}
"""The prefix of each location that a row may have, with what a message calls it."""


def holds_point(text: str) -> bool:
    """Return whether a text seems to hold both coordinates of a point."""
    return len(re.findall(r"\d[.,°]\s?\d", text[:200])) > 1 or text.startswith("POINT")


def parse_degrees(text: str, label: str) -> float:
    """Parse decimal degrees, or degrees, minutes and seconds, with a sign or a compass letter."""
    if len(text) < LONGEST_VALUE and DECIMAL.fullmatch(text) and abs(float(text)) <= 180:
        return float(text)
    if DECIMAL.fullmatch(text) or not (parts := ANGLE.fullmatch(text[:LONGEST_VALUE].upper())):
        value = parse_number(text, label)
    else:
        amounts = (abs(parse_number(part or "0", label)) for part in parts.groups()[1:4])
        value = sum(amount / 60**power for power, amount in enumerate(amounts))
        if parts[2].startswith("-") or {parts[1], parts[5]} & {"S", "W"}:
            value = -value
    if abs(value) > 180:
        raise ValueError(
            f"the {label} {quoted(text)} is not in degrees. If the coordinates are in feet or "
            "meters, choose their columns as x and y"
        )
    return value


def parse_position(text: str, *, longitude_first: bool = False) -> Point:
    """Parse "lat, lon" or a GIS's "POINT (lon lat)", and return (longitude, latitude)."""
    inner = text[: 2 * LONGEST_VALUE].strip("()[] ")
    if inner.upper().startswith("POINT"):
        inner, longitude_first = " ".join(inner[5:].strip("( Zz").split()[:2]), True
    if labels := AXIS_LABEL.findall(inner):
        inner, longitude_first = AXIS_LABEL.sub("", inner), labels[0].lower() != "lat"
    for separator in r"\s*[;/|]\s*", r"\s*,\s+", ",", r"\s+", r"(?<=[NS])\s+":
        parts = re.split(separator, inner)
        if len(parts) == 4 and separator == "," and " " not in inner:
            parts = [f"{parts[0]}.{parts[1]}", f"{parts[2]}.{parts[3]}"]
        if len(parts) == 2:
            latitude, longitude = parts[::-1] if longitude_first else parts
            return parse_degrees(longitude, "longitude"), parse_degrees(latitude, "latitude")
    raise ValueError(f"{quoted(text)} is not a latitude and longitude. Write it like 42.36, -71.06")


def parse_plane_point(text: str) -> Point:
    """Parse a GIS's "POINT (x y)", and return (x, y)."""
    parts = re.fullmatch(r"POINT\s*Z?\s*\(\s*(\S+)\s+([^\s)]+)[^)]*\)", text[:200].upper())
    if not parts:
        raise ValueError(f"{quoted(text)} is not a point. Write it like POINT (1200 3400)")
    return parse_number(parts[1], "x coordinate"), parse_number(parts[2], "y coordinate")


def holds_x_and_y(sheet: Sheet, prefix: str = "", *, has_crs: bool) -> bool:
    """Return whether a sheet's coordinates are x and y, and not degrees.

    A GIS point may hold either. So may "latitude" and "longitude", if a coordinate system is given.
    """
    first, *others = sheet.place_columns(prefix)
    if first.field.endswith("x") or (others and not has_crs):
        return first.field.endswith("x")
    return first.mostly(re.compile(r"-?\d{4}" if others else r"POINT\D*\d{4}").match)


def point_parser(sheet: Sheet, prefix: str = "", *, has_crs: bool) -> Callable[..., Point]:
    """Build a function that parses a row's cells in the sheet's `place_columns`."""
    columns, owner = sheet.place_columns(prefix), OWNERS.get(prefix, "")
    is_plane = holds_x_and_y(sheet, prefix, has_crs=has_crs)
    if len(columns) == 1:
        longitude_first = bool(re.search("(lon|lng).*lat", run_together(columns[0].heading)))
        parse_degree_pair = partial(parse_position, longitude_first=longitude_first)
        return cache(parse_plane_point if is_plane else parse_degree_pair)
    if is_plane:
        is_decimal = comma_is_decimal(text for column in columns for text in column.tally)
        if is_decimal is None and sheet.table.decimal_comma:
            is_decimal = True
        parse = partial(parse_number, decimal_comma=is_decimal)
        return lambda x, y: (parse(x, f"{owner}x coordinate"), parse(y, f"{owner}y coordinate"))
    is_west = PATTERNS["west"].search(columns[0].heading)
    is_south = PATTERNS["south"].search(columns[1].heading)

    def parse_both(longitude: str, latitude: str) -> Point:
        x = parse_degrees(longitude, f"{owner}longitude")
        y = parse_degrees(latitude, f"{owner}latitude")
        return (-abs(x) if is_west else x), (-abs(y) if is_south else y)

    return cache(parse_both)


def address_in(texts: Mapping[str, str]) -> tuple[str, str]:
    """Assemble a row's address fields into ("12 Elm St, Apt 3", "Boston, MA 02101")."""
    parts = (texts.get(f"street{suffix}") for suffix in ("_prefix", "", "_type", "_suffix"))
    street = " ".join(filter(None, parts)) if texts.get("street") else ""
    number, line = texts.get("house_number", ""), texts.get("address") or street
    if line.isdigit() and street:
        number, line = line, street
    if line and not line.startswith(f"{number} "):
        line = f"{number} {line}".strip()
    apartment = re.sub(r"^\w{1,4}$", r"Apt \g<0>", texts.get("flat", "")) if line else ""
    # A spreadsheet drops the leading zero of a ZIP code.
    zip_code = re.sub(r"^\d{4}$", r"0\g<0>", texts.get("postcode", ""))
    town = texts.get("city"), f"{texts.get('state', '')} {zip_code}".strip()
    line = line or texts.get("am_address", "")
    return ", ".join(filter(None, [line, apartment])), ", ".join(filter(None, town))
