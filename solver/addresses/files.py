"""Read a district's file of address points, or the Census Bureau's TIGER address ranges."""

import re
from collections.abc import Iterator, Sequence
from functools import lru_cache

import shapely

from solver.addresses.gazetteer import AddressRange, Gazetteer, House
from solver.addresses.parsing import HOUSE_NUMBER
from solver.io.point_tables import point_rows
from solver.io.reading.vocabulary import words_of
from solver.io.tables import Source, read_all_tables
from solver.io.tables.datasets import datasets_in
from solver.io.tables.gis import dataset_layers
from solver.model.district import Point
from solver.model.errors import InputError

STREET = r"(st|str|street|road|rd)"
HEADING_PATTERNS = {
    "number": r"(add|addr|address|house|hse|st|street)?(number|num|no|nbr)|housenumber",
    "number_suffix": r"(add|addr|address)?(num|number)(suf|suffix)",
    "direction_before": rf"{STREET}?(predir|prefix|predirection)",
    "street": rf"(addr)?{STREET}(name|nam)?",
    "street_type": rf"{STREET}?(postyp|posttype|postype|suffix|suftype)|{STREET}type",
    "direction_after": rf"{STREET}?(posdir|postdir|sufdir)",
    "whole_street": rf"full{STREET}?name|full{STREET}|{STREET}(full|fullname)",
    "whole_address": r"(full|site|situs|street)?(address|addr|addres)",
    "town": r"(addr|post)?(city|town|comm|community|municipality)",
    "zip_code": r"(addr)?(zip|zip5|zipcode|postcode|postalcode)",
}
"""For each part of an address, the column headings that hold it, without spaces or punctuation."""
STREET_PARTS = "direction_before", "street", "street_type", "direction_after"
RANGE_COLUMNS = ("FROMHN", "TOHN"), ("FROMADD", "TOADD")
"""TIGER's columns for a range's first and last house number, after an L or R for the side."""


def read_gazetteer(sources: Sequence[Source]) -> Gazetteer:
    """Build an index of addresses from TIGER address ranges, or else from tables of points.

    Raises `InputError` if the files hold neither.
    """
    entries: list[House | AddressRange] = list(_read_tiger_ranges(sources))
    if not entries:
        for table in read_all_tables(sources):
            for _, cells, point in point_rows(table):
                if house := _house_in_row(cells, point):
                    entries.append(house)
    if not entries:
        raise InputError(
            f"{sources[0].name}: no addresses were found in this file. Use a file of points that "
            "each have a house number and street or a full address, or a Census Bureau TIGER file "
            "of address ranges (ADDRFEAT)."
        )
    return Gazetteer(entries)


@lru_cache(maxsize=500)
def _address_part_of(heading: str) -> str | None:
    """Return which part of an address a column holds, as a key of `HEADING_PATTERNS`, or None."""
    plain_heading = "".join(words_of(heading))
    for part, pattern in HEADING_PATTERNS.items():
        if re.fullmatch(pattern, plain_heading):
            return part
    return None


def _house_in_row(cells: dict[str, str], point: Point) -> House | None:
    """Read a house from a row's cells, by heading. Return None if it lacks a number or a street."""
    parts = dict.fromkeys(HEADING_PATTERNS, "")
    for heading, cell in cells.items():
        if cell and (part := _address_part_of(heading)):
            parts[part] = cell
    number = parts["number"] + parts["number_suffix"]
    street = parts["whole_street"] or " ".join(parts[name] for name in STREET_PARTS).strip()
    first_line = parts["whole_address"].partition(",")[0].lower()
    if not (number and street) and (match := HOUSE_NUMBER.match(first_line)):
        number, street = match[1], first_line[match.end() :]
    if not (number and street):
        return None
    return House(number, street, point, parts["town"], parts["zip_code"])


def _read_tiger_ranges(sources: Sequence[Source]) -> Iterator[AddressRange]:
    """Yield the address ranges in any TIGER shapefiles among these files, zipped or not."""
    for dataset in datasets_in(sources)[0]:
        for layer in dataset_layers(dataset) if dataset.format == "shapefile" else ():
            lines = layer.only(shapely.get_dimensions(layer.shapes) == 1)
            columns = {heading.upper(): lines.texts(heading) for heading in lines.columns}
            for index, shape in enumerate(lines.shapes):
                record = {heading: texts[index] for heading, texts in columns.items()}
                line = tuple((x, y) for x, y in shapely.get_coordinates(shape).tolist())
                yield from _ranges_in_record(record, line)


def _ranges_in_record(record: dict[str, str], line: tuple[Point, ...]) -> Iterator[AddressRange]:
    """Yield the ranges of house numbers on each side of a street segment in a Census TIGER file.

    It yields nothing if the street has no name, or its line is not in longitude and latitude.
    """
    is_in_degrees = abs(line[0][0]) <= 180 and abs(line[0][1]) <= 90
    street = record.get("FULLNAME")
    if not (is_in_degrees and street):
        return
    for letter, side in ("L", 1), ("R", -1):
        for first_column, last_column in RANGE_COLUMNS:
            first, last = (
                record.get(letter + first_column, ""),
                record.get(letter + last_column, ""),
            )
            if first.isdecimal() and last.isdecimal():
                step = 1 if (int(first) - int(last)) % 2 else 2
                zip_code = record.get(f"ZIP{letter}", "")
                yield AddressRange(int(first), int(last), street, line, side, zip_code, step)
