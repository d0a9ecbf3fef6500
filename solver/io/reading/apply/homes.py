"""Read a student's address and walking distances."""

import re

from solver.io.reading.fields import WALK_FIELDS
from solver.io.reading.values import parse_number, quoted
from solver.io.reading.vocabulary import folded, word_index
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
NOT_A_HOME = re.compile(
    r"(?i)\b(day\W?care|child\W?care|(baby\W?)?sitter|childminder|after\W?(school|care)"
    r"|before\W?care|kindercare|learning center|y[mw]ca|boys (and|&) girls club)\b"
)
"""What shows, in an address or in its kind, that a child is cared for there."""
LONGEST_WALK_MILES = 5
UNIT_METERS = {**METERS, "yards": 3 * METERS["feet"]}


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


def parse_miles(text: str, name: str, column_unit: str) -> float:
    """Parse a distance such as "0.5" or "800 ft" into miles, or raise `ValueError`.

    `name` is "max_walk" or "walk_zone", and `column_unit` is the unit of a cell that names none.
    """
    label = WALK_FIELDS[name].lower()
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
        raise ValueError(f"the {label} {quoted(text)} must be from 0 to {LONGEST_WALK_MILES} miles")
    return round(miles, 6)
