"""Whether a roster's students are kept, and the columns of their addresses and walks."""

import re
from collections.abc import Callable
from statistics import median

from solver.io.reading import values
from solver.io.reading.account import Account, key_of
from solver.io.reading.fields import ADDRESS_FIELDS, HOME_FIELDS, WALK_FIELDS
from solver.io.reading.sheets import Sheet
from solver.io.reading.vocabulary import english, index, mentions, words_of
from solver.model.units import METERS

STOPS = {
    "homes": "each home is a stop, and no id, name or address is kept",
    "addresses": "each home is a stop named by its address, and the students are kept",
    "placed": "stops are placed within a walk, and the students are kept",
}
UNITS = index(
    {
        "miles": "mi mile miles",
        "metres": "m meter meters metre metres metros",
        "feet": "ft foot feet",
        "yards": "yd yds yard yards",
        "kilometres": "km kilometer kilometers kilometre kilometres",
    }
)
OF_A_HOME = (
    "student students pupil home house household residence residential res physical primary main"
)
OF_ANOTHER = "school mail mailing email work guardian parent contact emergency previous old ip"
PART = r"(address|addr|street|st)"
HEADINGS = {
    "max_walk": r"(max|maximum)walk(distance|dist)?(tostop)?|walk(distance)?(limit|max)",
    "walk_zone": r"(school)?walk(zone|radius|boundary)(distance|radius)?",
    "door_to_door": r"(doortodoor|d2d|curbtocurb|kerbtokerb)(service|required|needed|flag|yn)*"
    r"|(pickup|stop|service)type|(home|door)(pickup|stop)",
    "house_number": rf"({PART}|house|building|door)(number|no|num|nr)",
    "street_prefix": rf"{PART}(prefix|predir|predirection)|predir|(street|st)(dir|direction)",
    "street_type": rf"{PART}(type|tag|suffix)",
    "street_suffix": rf"{PART}?(postdir|postdirection)|addr(ess)?dir",
    "street": r"(address|addr)?(street|st|road)(name)?|calle|rua|rue|strasse",
    "am_address": r"(pickup|am|ampickup)(address|addr)",
    "pm_address": r"(dropoff|pm|pmdropoff|daycare|sitter|afterschool)(address|addr)",
    "address": r"(street|full)?(address|addr)(line)?1?|corner|intersection|crossstreets?",
    "flat": r"(address|addr)(line)?2|(address)?(apt|apartment|unit|flat|suite)(number|no|unit)?",
    "city": r"(address|addr)?(city|town|municipality|locality|ville|ciudad|cidade|ort)"
    r"(state|st)?(zip|zipcode)?",
    "state": r"(address|addr)?(state|province)",
    "postcode": r"(address|addr)?(zip|zip5|zipcode|postcode|postalcode|postal|plz|cep)",
}
SAYS_DOOR = re.compile(
    r"(?i)(?<!no )(?<!not )\b(door\W?to\W?door|d2d|[ck][eu]rb\W?to\W?[ck][eu]rb)\b"
)
DOOR = r"d2d|dtd|door|doortodoor|doorstop|home|homepickup|house|curb|curbtocurb|kerbtokerb|c2c"
CORNER = r"corner|cornerstop|stop|busstop|group|groupstop|regular|standard|neighborhood|hub|walk"
LONGEST_MILES = 5
UNIT_METERS = {**METERS, "yards": 3 * METERS["feet"]}


def field_headed(heading: str) -> str | None:
    """Which of the fields for addresses and walks a heading names."""
    words = [own for own in english(heading) if own not in UNITS and own != "in"]
    forms = "".join(words), "".join(own for own in words if own not in OF_A_HOME.split())
    for name, pattern in HEADINGS.items():
        is_others = name in HOME_FIELDS and mentions(heading, OF_ANOTHER)
        if not is_others and any(re.fullmatch(pattern, form) for form in forms):
            return name
    return None


def has_addresses(sheet: Sheet) -> bool:
    """Whether its headings promise any, before a column is read."""
    return any(field_headed(own) in ("address", "street", "am_address") for own in sheet.headings)


def settle_homes(sheet: Sheet, account: Account) -> None:
    """Ask what a roster's stops are to be, and read the columns that this needs."""
    wanted = dict(WALK_FIELDS) if sheet.kind == "schools" else {}
    if sheet.kind == "roster" and not (sheet.added and sheet.columns_of("id", "name")):
        is_placed = bool(sheet.place_fields())
        options = {key: own for key, own in STOPS.items() if is_placed or key != "homes"}
        wish = account.choices.place_stops
        usual = "placed" if wish or (wish is None and not is_placed) else next(iter(options))
        text = f"{sheet.name}: where are the stops?"
        answer = account.ask(sheet.table, "stops", text, options, usual, is_sure=True)
        sheet.stops = "placed" if wish else answer or usual
    if sheet.keeps_students:
        wanted = HOME_FIELDS | WALK_FIELDS
    for column, heading in enumerate(sheet.headings):
        name, now = field_headed(heading), sheet.fields.get(column)
        is_free = now in (None, "name") or (now == "student" and name in ("house_number", "flat"))
        is_free &= column not in sheet.chosen and sheet.is_filled(column)
        if wanted and name is None and now is None and _is_about_walks(heading):
            account.warn(
                "doubt", f"{sheet.name}: {sheet.label(column)} was not read as a distance to walk."
            )
        if name in wanted and is_free and name not in (*sheet.columns, *sheet.barred):
            sheet.take(column, name)
    for column in sheet.columns_of("walk_zone"):  # as in "Walk zone: yes"
        if sheet.share(column, lambda text: text[0].isalpha()) > 0.5:
            del sheet.fields[column]


def _is_about_walks(heading: str) -> bool:
    return mentions(heading, "walk") and mentions(heading, "max maximum limit zone")


def door_columns(sheet: Sheet) -> list[int]:
    """Those in which some cell says "door to door", under whatever heading."""
    others = sheet.columns_of("student", "school", "school_name", *ADDRESS_FIELDS)
    columns = range(len(sheet.headings)) if sheet.keeps_students else ()
    return [
        own
        for own in columns
        if own not in others
        and (own in sheet.fields or own not in sheet.chosen)
        and any(map(SAYS_DOOR.search, sheet.tally(own)))
    ]


def address_in(texts: dict[str, str]) -> tuple[str, str]:
    """A row's address, and its town apart."""
    parts = (texts.get(f"street{own}") for own in ("_prefix", "", "_type", "_suffix"))
    street = " ".join(filter(None, parts)) if texts.get("street") else ""
    number, line = texts.get("house_number", ""), texts.get("address") or street
    if line.isdigit() and street:
        number, line = line, street
    if line and not line.startswith(f"{number} "):
        line = f"{number} {line}".strip()
    flat = texts.get("flat", "") * bool(line)
    flat = f"Apt {flat}" if re.fullmatch(r"\w{1,4}", flat) else flat
    postcode = re.sub(r"^\d{4}$", r"0\g<0>", texts.get("postcode", ""))  # a spreadsheet drops it
    town = texts.get("city"), f"{texts.get('state', '')} {postcode}".strip()
    line = line or texts.get("am_address", "")
    return ", ".join(filter(None, [line, flat])), ", ".join(filter(None, town))


def is_door_to_door(text: str) -> bool | None:
    """None for text that says neither."""
    word = "".join(words_of(text))
    if re.fullmatch(DOOR, word) or re.fullmatch(CORNER, word):
        return bool(re.fullmatch(DOOR, word))
    return values.yes_or_no(text)


def miles_reader(sheet: Sheet, name: str, account: Account) -> Callable[[str], float]:
    """Reads a column of distances, in the unit that each cell or else the heading names."""
    column, what = sheet.columns[name], WALK_FIELDS[name].lower()
    unit = next((UNITS[own] for own in words_of(sheet.headings[column]) if own in UNITS), None)
    bare = [values.number(own, what) for own in sheet.tally(column) if values.is_number(own)]
    if not unit:
        guess = "miles" if median(bare or [0]) <= LONGEST_MILES else None
        text = f"{sheet.name}: {sheet.label(column)} names no unit."
        key, options = key_of("unit", name), {own: f"it is in {own}" for own in METERS}
        unit = account.ask(sheet.table, key, text, options, guess, is_sure=bool(guess)) or "feet"
    sheet.units[column] = unit

    def read(text: str) -> float:
        amount, word = re.fullmatch(r"(.*?)\s*([a-z]*)\.?", text.lower(), re.DOTALL).groups()  # type: ignore[union-attr]
        if word and word not in UNITS:
            raise ValueError(f"the {what} {values.quoted(text)} is no distance")
        own = UNITS.get(word, unit)
        is_grouped = own in ("feet", "metres", "yards")
        number = values.number(amount, what, decimal_comma=not is_grouped)
        miles = number * UNIT_METERS[own] / METERS["miles"]
        if not 0 <= miles <= LONGEST_MILES:
            raise ValueError(f"the {what} {values.quoted(text)} is not 0 to {LONGEST_MILES} miles")
        return round(miles, 6)

    return read
