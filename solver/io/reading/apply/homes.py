"""Read a student's address, walking distances and need for a stop at the door."""

import re
from collections.abc import Callable
from contextlib import suppress
from statistics import median

from solver.io.reading.fields import ADDRESS_FIELDS, WALK_FIELDS
from solver.io.reading.report import ReadingReport, question_key
from solver.io.reading.sheets import Sheet
from solver.io.reading.values import is_number, parse_number, quoted, unit_label, yes_or_no
from solver.io.reading.vocabulary import folded, word_index, words_of
from solver.model.units import METERS

SAME_AS_HOME = "", "same", "home", "-", "n/a", "sameashome", "sameasam"
"""The folded texts in a morning or afternoon address that mean the home address."""
UNITS = word_index(
    {
        "miles": "mi mile miles",
        "metres": "m meter meters metre metres metros",
        "feet": "ft foot feet",
        "yards": "yd yds yard yards",
        "kilometres": "km kilometer kilometers kilometre kilometres",
    }
)
SAYS_DOOR_TO_DOOR = re.compile(
    r"(?i)(?<!no )(?<!not )\b(door\W?to\W?door|d2d|[ck][eu]rb\W?to\W?[ck][eu]rb)\b"
)
DOOR = r"d2d|dtd|door|doortodoor|doorstop|home|homepickup|house|curb|curbtocurb|kerbtokerb|c2c"
CORNER = r"corner|cornerstop|stop|busstop|group|groupstop|regular|standard|neighborhood|hub|walk"
NOT_A_HOME = re.compile(
    r"(?i)\b(day\W?care|child\W?care|(baby\W?)?sitter|childminder|after\W?(school|care)"
    r"|before\W?care|kindercare|learning center|y[mw]ca|boys (and|&) girls club)\b"
)
"""What shows, in an address or in its kind, that a child is cared for there."""
LONGEST_WALK_MILES = 5
UNIT_METERS = {**METERS, "yards": 3 * METERS["feet"]}


def door_to_door_columns(sheet: Sheet) -> list[int]:
    """Return a roster's columns in which some cell says "door to door", under any heading.

    There are none if its students are only counted, and not stored individually.
    """
    if not sheet.keeps_students:
        return []
    excluded = sheet.columns_of("student", "school", "school_name", *ADDRESS_FIELDS)
    return [
        column
        for column in range(len(sheet.headings))
        if column not in excluded
        and (column in sheet.fields or column not in sheet.decided)
        and any(map(SAYS_DOOR_TO_DOOR.search, sheet.tally(column)))
    ]


def address_in(texts: dict[str, str]) -> tuple[str, str]:
    """Assemble a row's address fields into ("12 Elm St, Apt 3", "Boston, MA 02101")."""
    parts = (texts.get(f"street{suffix}") for suffix in ("_prefix", "", "_type", "_suffix"))
    street = " ".join(filter(None, parts)) if texts.get("street") else ""
    number, line = texts.get("house_number", ""), texts.get("address") or street
    if line.isdigit() and street:
        number, line = line, street
    if line and not line.startswith(f"{number} "):
        line = f"{number} {line}".strip()
    apartment = texts.get("flat", "") if line else ""
    if re.fullmatch(r"\w{1,4}", apartment):
        apartment = f"Apt {apartment}"
    # A spreadsheet drops the leading zero of a ZIP code.
    zip_code = re.sub(r"^\d{4}$", r"0\g<0>", texts.get("postcode", ""))
    town = texts.get("city"), f"{texts.get('state', '')} {zip_code}".strip()
    line = line or texts.get("am_address", "")
    return ", ".join(filter(None, [line, apartment])), ", ".join(filter(None, town))


def is_same_house(address: str, whole_address: str) -> bool:
    """Return whether an address only repeats another, perhaps without its apartment or town."""
    parts, whole_parts = (folded(text).split(",") for text in (address, whole_address))
    return parts[0] == whole_parts[0] and all(part in "".join(whole_parts) for part in parts)


def is_door_to_door(text: str) -> bool | None:
    """Return whether a cell asks for door-to-door service, or None if it is unclear."""
    word = "".join(words_of(text))
    if re.fullmatch(DOOR, word):
        return True
    if re.fullmatch(CORNER, word):
        return False
    return yes_or_no(text)


def miles_parser(sheet: Sheet, name: str, report: ReadingReport) -> Callable[[str], float]:
    """Build a function that parses the cells of a column of walking distances into miles.

    The unit is the one that the cell names, or else the heading's, or else the user is asked.
    `name` says which column: "max_walk" or "walk_zone". Any questions or messages go to the
    `report`.
    """
    column, label = sheet.columns[name], WALK_FIELDS[name].lower()
    heading_words = words_of(sheet.headings[column])
    column_unit = next((UNITS[word] for word in heading_words if word in UNITS), None)
    numbers = []
    for text in filter(is_number, sheet.tally(column)):
        with suppress(ValueError):  # the row is refused later, when it is read
            numbers.append(parse_number(text, label))
    if not column_unit:
        guess = "miles" if median(numbers or [0]) <= LONGEST_WALK_MILES else None
        question = f"{sheet.name}: what unit is the column {sheet.label(column)} in?"
        options = {unit: unit_label(unit) for unit in METERS}
        key = question_key("unit", name)
        answer = report.ask(sheet.table, key, question, options, guess, is_sure=bool(guess))
        column_unit = answer or "feet"
    sheet.units[column] = unit_label(column_unit)

    def parse_miles(text: str) -> float:
        """Parse a distance such as "0.5" or "800 ft" into miles, or raise `ValueError`."""
        parts = re.fullmatch(r"(.*?)\s*([a-z]*)\.?", text.lower(), re.DOTALL)
        assert parts, "the pattern matches any text"
        amount, suffix = parts.groups()
        if suffix and suffix not in UNITS:
            raise ValueError(f"the {label} {quoted(text)} is not a distance. Write it like 0.5 mi")
        unit = UNITS.get(suffix, column_unit)
        may_have_thousands = unit in ("feet", "metres", "yards")
        number = parse_number(amount, label, decimal_comma=not may_have_thousands)
        miles = number * UNIT_METERS[unit] / METERS["miles"]
        if not 0 <= miles <= LONGEST_WALK_MILES:
            raise ValueError(
                f"the {label} {quoted(text)} must be from 0 to {LONGEST_WALK_MILES} miles"
            )
        return round(miles, 6)

    return parse_miles
