"""Decide whether a roster's students are kept, and read their addresses and walking distances."""

import re
from collections.abc import Callable
from contextlib import suppress
from statistics import median

from solver.io.reading.fields import ADDRESS_FIELDS, HOME_FIELDS, WALK_FIELDS
from solver.io.reading.report import ReadingReport, question_key
from solver.io.reading.sheets import Sheet
from solver.io.reading.suggest.care_columns import has_medical_alerts
from solver.io.reading.suggest.column_questions import UNREAD, ask_about_column
from solver.io.reading.values import is_number, parse_number, quoted, unit_label, yes_or_no
from solver.io.reading.vocabulary import english_words, mentions, word_index, words_of
from solver.model.units import METERS

STOP_MODES = {
    "homes": "stop at each home, and keep no student IDs, names or addresses",
    "addresses": "stop at each home, named by its address, and keep the students",
    "streets": "place stops within walking distance once there are streets, and keep the students",
    "placed": "place stops within walking distance even without streets, and keep the students",
}
UNITS = word_index(
    {
        "miles": "mi mile miles",
        "metres": "m meter meters metre metres metros",
        "feet": "ft foot feet",
        "yards": "yd yds yard yards",
        "kilometres": "km kilometer kilometers kilometre kilometres",
    }
)
HOME_WORDS = (
    "student students pupil home house household residence residential res physical primary main"
)
"""Words that may be added to a heading for the home address without changing its meaning."""
OTHER_ADDRESS_WORDS = (
    "school mail mailing email work guardian parent contact emergency previous old ip"
)
"""Words that show an address not to be the student's home."""
CARE_GIVER = r"(daycare|childcare)(provider|center)?|(baby)?sitter|childminder"
ALTERNATE = r"(alt|alternate|alternative)?"
STREET = r"(address|addr|street|st)"
HEADING_PATTERNS = {
    "max_walk": r"(max|maximum)walk(distance|dist)?(tostop)?|walk(distance)?(limit|max)",
    "walk_zone": r"(school)?walk(zone|radius|boundary)(distance|radius)?",
    "door_to_door": r"(doortodoor|d2d|curbtocurb|kerbtokerb)(service|required|needed|flag|yn)*"
    r"|(pickup|stop|service)type|(home|door)(pickup|stop)",
    "house_number": rf"({STREET}|house|building|door)(number|no|num|nr)",
    "street_prefix": rf"{STREET}(prefix|predir|predirection)|predir|(street|st)(dir|direction)",
    "street_type": rf"{STREET}(type|tag|suffix)",
    "street_suffix": rf"{STREET}?(postdir|postdirection)|addr(ess)?dir",
    "street": r"(address|addr)?(street|st|road)(name)?|calle|rua|rue|strasse",
    "am_address": rf"{ALTERNATE}(pickup|am|ampickup|am({CARE_GIVER})|beforecare)(address|addr)",
    "pm_address": rf"{ALTERNATE}(dropoff|pm|pmdropoff|(pm)?({CARE_GIVER})|after(school|care))"
    r"addr(ess)?",
    "address_type": r"(address|addr|location|place)(kind|type)|(kind|type)of(address|location)",
    "address": r"(street|full)?(address|addr)(line)?1?|corner|intersection|crossstreets?",
    "flat": r"(address|addr)(line)?2|(address)?(apt|apartment|unit|flat|suite)(number|no|unit)?",
    "city": r"(address|addr)?(city|town|municipality|locality|ville|ciudad|cidade|ort)"
    r"(state|st)?(zip|zipcode)?",
    "state": r"(address|addr)?(state|province)",
    "postcode": r"(address|addr)?(zip|zip5|zipcode|postcode|postalcode|postal|plz|cep)",
}
"""The headings of each field, with their words run together."""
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
ANOTHER_ADDRESS = re.compile(r"(?i)\b(alt|alternate|alternative|second(ary)?|2nd|other) addr")
LONGEST_WALK_MILES = 5
UNIT_METERS = {**METERS, "yards": 3 * METERS["feet"]}


def _home_field_of(heading: str) -> str | None:
    """Return which part of a home address or which walking rule a heading names, or None.

    The result is a field's name, such as "city", "door_to_door" or "max_walk".
    """
    words = [word for word in english_words(heading) if word not in UNITS and word != "in"]
    forms = "".join(words), "".join(word for word in words if word not in HOME_WORDS.split())
    for name, pattern in HEADING_PATTERNS.items():
        is_other_address = name in HOME_FIELDS and mentions(heading, OTHER_ADDRESS_WORDS)
        is_other_address = is_other_address and not NOT_A_HOME.search(heading)
        if not is_other_address and any(re.fullmatch(pattern, form) for form in forms):
            return name
    return None


def has_address_heading(sheet: Sheet) -> bool:
    """Return whether some heading names a home address, whether or not that column is read."""
    return any(
        _home_field_of(heading) in ("address", "street", "am_address") for heading in sheet.headings
    )


def assign_home_columns(sheet: Sheet, report: ReadingReport) -> None:
    """Ask where a roster's stops should be, and find its address and walking-limit columns.

    Those columns are read only if individual students are stored, and not just counted. In a table
    of schools, only the columns of walking distances are found. Any questions or messages go to the
    `report`.
    """
    has_joined_stops = sheet.added and sheet.columns_of("id", "name")
    if sheet.kind == "roster" and not has_joined_stops:
        sheet.stop_mode = _ask_stop_mode(sheet, report)
    wanted_fields: dict[str, str] = {}
    if sheet.keeps_students:
        wanted_fields = HOME_FIELDS | WALK_FIELDS
    elif sheet.kind == "schools":
        wanted_fields = WALK_FIELDS
    for column, heading in enumerate(sheet.headings):
        name, current = _home_field_of(heading), sheet.fields.get(column)
        if name == "street_type" and _holds_kinds_of_address(sheet, column):
            name = "address_type"
        if wanted_fields and name is None and current is None and _is_about_walks(heading):
            report.warn(
                "doubt",
                f"{sheet.name}: the column {sheet.label(column)} was not used. If it holds a "
                'distance, rename it "Max walk" or "Walk zone".',
            )
        if name not in wanted_fields or name in sheet.columns or name in sheet.barred_fields:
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
    if sheet.kind == "roster":
        _point_out_second_addresses(sheet, report)


def _point_out_second_addresses(sheet: Sheet, report: ReadingReport) -> None:
    """Ask or warn about each unread column that may send a child somewhere other than home."""
    for column in sheet.unread_columns():
        heading = " ".join(english_words(sheet.headings[column]))
        name = _home_field_of(sheet.headings[column])
        is_second = name in ("am_address", "pm_address")
        is_vague = ANOTHER_ADDRESS.search(heading) or NOT_A_HOME.search(heading)
        if is_second and not sheet.keeps_students:
            is_pickup = name == "am_address" and not NOT_A_HOME.search(heading)
            if is_pickup or sheet.place_fields("pm_"):
                continue  # It only names a place that has coordinates.
        elif not (is_second or is_vague) or mentions(heading, "phone name id email"):
            continue
        free = [field for field in ("pm_address", "am_address") if field not in sheet.columns]
        observation = "may give a daycare or another second address"
        if sheet.keeps_students and free:
            ask_about_column(sheet, column, free, observation, report, guess=UNREAD)
        else:
            advice = "Keep one such column for each half of the day"
            report.warn(
                "doubt",
                f"{sheet.name}: the column {sheet.label(column)} {observation}, but was not used. "
                f"{advice if sheet.keeps_students else 'To use it, choose to keep the students'}.",
            )


def _holds_kinds_of_address(sheet: Sheet, column: int) -> bool:
    """Return whether a column such as "Address type" holds "Home" or "Daycare", and not "Ave"."""
    return any(
        NOT_A_HOME.search(text) or mentions(text, "home residence physical")
        for text in sheet.tally(column)
    )


def _ask_stop_mode(sheet: Sheet, report: ReadingReport) -> str:
    """Ask where the stops for a roster's students should be, and return the answer.

    "homes" stops at each home and stores no personal details. "addresses" stops there and stores
    them. "placed" has stops chosen within walking distance, and "streets" does so only on a street
    map. Questions go to the `report`.
    """
    has_coordinates = bool(sheet.place_fields())
    options = {
        mode: label for mode, label in STOP_MODES.items() if has_coordinates or mode != "homes"
    }
    place_stops = report.choices.place_stops
    default = "homes" if has_coordinates else "addresses"
    # An alert reaches the driver, and a shuttle its riders, only if the students are kept.
    if has_medical_alerts(sheet) or sheet.columns_of("shuttle_leaves"):
        default = "addresses"
    if place_stops:
        default = "placed"
    elif place_stops is None and not has_coordinates:
        default = "streets"
    text = f"{sheet.name}: where should the stops be?"
    answer = report.ask(sheet.table, "stops", text, options, default, is_sure=True)
    return "placed" if place_stops else answer or default


def _is_about_walks(heading: str) -> bool:
    """Return whether a heading seems to name a walking limit or a walk zone."""
    return mentions(heading, "walk") and mentions(heading, "max maximum limit zone")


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
