"""Suggest whether a roster's students are kept, and which columns give their addresses."""

import re
from collections.abc import Sequence
from contextlib import suppress
from functools import lru_cache
from statistics import median

from solver.io.reading.apply.homes import (
    LONGEST_WALK_MILES,
    NOT_A_HOME,
    SAME_AS_HOME,
    UNITS,
    address_in,
)
from solver.io.reading.fields import ADDRESS_FIELDS, HOME_FIELDS, WALK_FIELDS
from solver.io.reading.report import ReadingReport, question_key
from solver.io.reading.sheets import Sheet
from solver.io.reading.suggest.care_columns import has_medical_alerts
from solver.io.reading.suggest.column_questions import UNREAD, ask_about_column
from solver.io.reading.suggest.rough_locations import drop_rough_locations
from solver.io.reading.values import is_number, parse_number, unit_label
from solver.io.reading.vocabulary import WORDS, english_words, folded, mentions, words_of
from solver.model.district import PERIOD_NAMES
from solver.model.home_stops import street_of
from solver.model.units import METERS

STOP_MODES = {
    "homes": "stop at each home, and keep no student IDs, names or addresses",
    "addresses": "stop at each home, named by its address, and keep the students",
    "streets": "place stops within walking distance once there are streets, and keep the students",
    "placed": "place stops within walking distance even without streets, and keep the students",
}
CARE_GIVER = r"(daycare|childcare)(provider|center)?|(baby)?sitter|childminder"
RIDE_WORDS = {
    "am": rf"am({CARE_GIVER})|(am)?(pickup|pu)|am|before(school|care)",
    "pm": rf"(pm)?({CARE_GIVER}|dropoff|drop|do)|pm|after(school|care)",
}
"""Before or after the name of an address's part, these make it the morning's or afternoon's."""
PERIOD_WORDS = {"am": "am pickup", "pm": "pm dropoff"}
STREET = r"(address|addr|street|st)"
HEADING_PATTERNS = {
    "max_walk": r"(max|maximum)walk(distance|dist)?(tostop)?|walk(distance)?(limit|max)",
    "walk_zone": r"(school)?walk(zone|radius|boundary)(distance|radius)?",
    "door_to_door": r"(doortodoor|d2d|curbtocurb|kerbtokerb)(service|required|needed|flag|yn)*"
    r"|(pickup|stop|service)type|(home|door)(pickup|stop)",
    "house_number": rf"({STREET}|house|hse|building|door)(number|no|num|nr)",
    "street_prefix": rf"{STREET}(prefix|predir|predirection)|predir|(street|st)(dir|direction)",
    "street_type": rf"{STREET}(type|tag|suffix)",
    "street_suffix": rf"{STREET}?(postdir|postdirection)|addr(ess)?dir",
    "street": r"(address|addr)?(street|st|road)(name)?|calle|rua|rue|strasse",
    "address_type": r"(address|addr|location|place)(kind|type)|(kind|type)of(address|location)",
    "address": r"(street|full)?(address|addr)(line)?1?|corner|intersection|crossstreets?",
    "flat": r"(address|addr)(line)?2|(address)?(apt|apartment|unit|flat|suite)(number|no|unit)?",
    "city": r"(address|addr)?(city|town|municipality|locality|ville|ciudad|cidade|ort)"
    r"(state|st)?(zip|zipcode)?",
    "state": r"(address|addr)?(state|province)",
    "postcode": r"(address|addr)?(zip|zip5|zipcode|postcode|postalcode|postal|plz|cep)",
}
"""The headings of each field, with their words run together."""


@lru_cache(maxsize=5000)
def home_field_of(heading: str) -> str | None:
    """Return the part of an address, or the walking rule, that a heading names, or None.

    The result is a field, such as "city" or "max_walk". The city of a pickup address is "am_city".
    """
    words = [word for word in english_words(heading) if word not in UNITS and word != "in"]
    forms = "".join(words), "".join(word for word in words if word not in WORDS["home"].split())
    for period, ride in RIDE_WORDS.items():
        alternate = r"(alt|alternate|alternative)?"
        for part in ADDRESS_FIELDS:
            name = HEADING_PATTERNS[part]
            pattern = rf"{alternate}(({ride})({name})|({name})({ride}))"
            if any(re.fullmatch(pattern, form) for form in (*forms, "".join(words_of(heading)))):
                return f"{period}_{part}"
    is_other_address = mentions(heading, WORDS["not_home"])
    for name, pattern in HEADING_PATTERNS.items():
        is_barred = is_other_address and name in HOME_FIELDS
        if not is_barred and any(re.fullmatch(pattern, form) for form in forms):
            return name
    return None


def has_address_heading(sheet: Sheet) -> bool:
    """Return whether some heading names a home address, whether or not that column is read."""
    names = set(map(home_field_of, sheet.headings))
    return not names.isdisjoint({"address", "street", "am_address", "am_street"})


def assign_home_columns(sheet: Sheet, sheets: Sequence[Sheet], report: ReadingReport) -> None:
    """Ask where a roster's stops should be, and find its address and walking-limit columns.

    Those columns are read only if the students are kept. In a table of schools, only the columns
    of walking distances are found. `sheets` are all the tables.
    """
    names = dict(enumerate(map(home_field_of, sheet.headings)))
    address_columns = [column for column, name in names.items() if name in ("address", "street")]
    needs_lookups = drop_rough_locations(sheet, address_columns, report)
    has_joined_stops = sheet.added and sheet.columns_of("id", "name")
    if sheet.kind == "roster" and not has_joined_stops:
        sheet.stop_mode = _ask_stop_mode(sheet, sheets, report, needs_lookups=needs_lookups)
    if sheet.keeps_students:
        for column in [column for column, name in names.items() if name is None]:
            names[column] = _ride_address_by_values(sheet, column)
        _join_parts_of_ride_addresses(sheet, names)
        _assign(sheet, names, HOME_FIELDS | WALK_FIELDS, report)
    elif sheet.kind == "schools":
        _assign(sheet, names, WALK_FIELDS, report)
    if sheet.kind == "roster":
        for column in sheet.unread_columns():
            _ask_about_unread_address(sheet, column, names[column], report)


def _assign(
    sheet: Sheet, names: dict[int, str | None], wanted: dict[str, str], report: ReadingReport
) -> None:
    """Read each free column as the field that `names` gives it, if that field is `wanted`."""
    for column, name in names.items():
        heading, current = sheet.headings[column], sheet.fields.get(column)
        is_about_walks = mentions(heading, "walk") and mentions(heading, "max maximum limit zone")
        if is_about_walks and name is None and current is None:
            report.warn(
                "doubt",
                f"{sheet.name}: the column {sheet.label(column)} was not used. If it holds a "
                'distance, rename it "Max walk" or "Walk zone".',
            )
        if name == "street_type" and _holds_kinds_of_address(sheet, column):
            name = "address_type"
        if name not in wanted or name in sheet.columns or name in sheet.barred_fields:
            continue
        # "House number" and "Unit number" may have been taken for a student's id.
        is_free = current in (None, "name") or (
            current == "student" and name in ("house_number", "flat")
        )
        if is_free and column not in sheet.decided and sheet.is_filled(column):
            sheet.assign(column, name)
    for column in sheet.columns_of("walk_zone"):  # "Walk zone: yes" is not a distance
        if sheet.share_passing(column, lambda text: text[0].isalpha()) > 0.5:
            del sheet.fields[column]
    for column in sheet.columns_of(*WALK_FIELDS):
        unit = sheet.riders.walk_units[sheet.fields[column]] = _walk_unit(sheet, column, report)
        sheet.units[column] = unit_label(unit)


def _walk_unit(sheet: Sheet, column: int, report: ReadingReport) -> str:
    """Return the unit that a heading over walking distances names, or else ask for it."""
    for word in words_of(sheet.headings[column]):
        if word in UNITS:
            return UNITS[word]
    numbers = []
    for text in filter(is_number, sheet.tally(column)):
        with suppress(ValueError):  # The row is refused later, when it is read.
            numbers.append(parse_number(text, "distance"))
    guess = "miles" if median(numbers or [0]) <= LONGEST_WALK_MILES else None
    text = f"{sheet.name}: what unit is the column {sheet.label(column)} in?"
    options = {unit: unit_label(unit) for unit in METERS}
    key = question_key("unit", sheet.fields[column])
    return report.ask(sheet.table, key, text, options, guess, is_sure=bool(guess)) or "feet"


def _ride_address_by_values(sheet: Sheet, column: int) -> str | None:
    """Return "am_address" or "pm_address" if a column such as "Pickup" holds houses' addresses."""
    heading = sheet.headings[column]
    coordinates = [sheet.headings[each] for each in sheet.columns_of(*sheet.place_fields())]
    periods = [period for period, words in PERIOD_WORDS.items() if mentions(heading, words)]
    names_coordinates = any(mentions(text, "stop am pickup") for text in coordinates)
    is_other_place = mentions(heading, f"stop route run {WORDS['not_home']}")
    if len(periods) != 1 or names_coordinates or is_other_place:
        return None
    holds_houses = sheet.share_passing(column, lambda text: " " in street_of(text)) >= 0.5
    return f"{periods[0]}_address" if holds_houses else None


def _join_parts_of_ride_addresses(sheet: Sheet, names: dict[int, str | None]) -> None:
    """Make one morning address from "Pickup Street" and "Pickup City", and likewise for PM."""
    for period in PERIOD_NAMES:
        field = f"{period}_address"
        parts = {
            name.removeprefix(f"{period}_"): column
            for column, name in reversed(names.items())
            if name and name.startswith(f"{period}_")
            if column not in sheet.decided and sheet.is_filled(column)
        }
        is_decided = field in sheet.columns or field in sheet.barred_fields
        if is_decided or parts.keys().isdisjoint({"address", "street"}):
            continue
        for column in parts.values():
            sheet.fields.pop(column, None)
            sheet.settled.add(column)
        first = parts.get("address", parts.get("street", 0))
        if len(parts) == 1:
            sheet.assign(first, field)
            continue
        addresses = []
        for _, cells in sheet.rows:
            line, town = address_in({part: cells[column] for part, column in parts.items()})
            is_home = folded(cells[first]) in SAME_AS_HOME
            addresses.append(cells[first] if is_home else f"{line}, {town}".rstrip(", "))
        heading = " + ".join(sheet.headings[column] for column in sorted(parts.values()))
        sheet.add_column(heading, field, addresses)


def _ask_about_unread_address(
    sheet: Sheet, column: int, name: str | None, report: ReadingReport
) -> None:
    """Ask or warn about an unread column that may change where a child's bus should stop."""
    heading = sheet.headings[column]
    if mentions(heading, "phone id email") or column in sheet.added:
        return
    is_address = mentions(heading, WORDS["address_part"]) and not mentions(
        heading, WORDS["not_home"]
    )
    is_second = name in ("am_address", "pm_address", "am_street", "pm_street") or (
        not mentions(heading, "name")
        and (
            (is_address and mentions(heading, WORDS["second_address"]))
            or NOT_A_HOME.search(" ".join(english_words(heading)))
        )
    )
    if is_second and _only_names_coordinates(sheet, heading, name):
        return
    if is_second:
        observation = "may give a daycare or another second address"
        free = [field for field in ("pm_address", "am_address") if field not in sheet.columns]
        if sheet.keeps_students and free:
            ask_about_column(sheet, column, free, observation, report, guess=UNREAD)
            return
        advice = "To use it, choose to keep the students"
        if sheet.keeps_students:
            advice = "Keep one such column for each half of the day"
        text = f"the column {sheet.label(column)} {observation}, but was not used. {advice}."
        report.warn("doubt", f"{sheet.name}: {text}")
    elif is_address and sheet.keeps_students and not sheet.place_fields():
        fields = *ADDRESS_FIELDS, "am_address", "pm_address"
        free = [field for field in fields if field not in sheet.columns]
        ask_about_column(sheet, column, free, "may be part of the address", report, guess=UNREAD)


def _only_names_coordinates(sheet: Sheet, heading: str, name: str | None) -> bool:
    """Return whether a morning or afternoon address is of a place whose coordinates are read."""
    if sheet.keeps_students or not name:
        return False
    if name.startswith("pm_") or NOT_A_HOME.search(heading):
        return bool(sheet.place_fields("pm_"))
    coordinates = [sheet.headings[column] for column in sheet.columns_of(*sheet.place_fields())]
    has_home_address = {"address", "street"} & set(map(home_field_of, sheet.headings))
    return not has_home_address or any(mentions(text, "am pickup") for text in coordinates)


def _holds_kinds_of_address(sheet: Sheet, column: int) -> bool:
    """Return whether a column such as "Address type" holds "Home" or "Daycare", and not "Ave"."""
    return any(
        NOT_A_HOME.search(text) or mentions(text, "home residence physical")
        for text in sheet.tally(column)
    )


def _ask_stop_mode(
    sheet: Sheet, sheets: Sequence[Sheet], report: ReadingReport, *, needs_lookups: bool
) -> str:
    """Ask where the stops for a roster's students should be, and return a key of `STOP_MODES`.

    `needs_lookups` says that some homes must be found from their addresses.
    """
    coordinates = [sheet.headings[column] for column in sheet.columns_of(*sheet.place_fields())]
    options = {mode: label for mode, label in STOP_MODES.items() if coordinates or mode != "homes"}
    has_stops_already = coordinates and (
        any(mentions(heading, "stop") for heading in coordinates)
        or any(other.kind == "stops" for other in sheets)
    )
    place_stops = report.choices.place_stops
    if place_stops:
        default = "placed"
    elif place_stops is None and not has_stops_already:
        default = "streets"
    elif needs_lookups or not coordinates:
        default = "addresses"
    elif has_medical_alerts(sheet) or sheet.columns_of("shuttle_leaves"):
        default = "addresses"  # Otherwise no alert reaches a driver, and no shuttle has riders.
    else:
        default = "homes"
    text = f"{sheet.name}: where should the stops be?"
    answer = report.ask(sheet.table, "stops", text, options, default, is_sure=True)
    return "placed" if place_stops else answer or default
