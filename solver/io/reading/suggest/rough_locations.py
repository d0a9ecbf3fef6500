"""Find the rows that a geocoder put at the middle of a ZIP code, a town or a street."""

import re
from collections import defaultdict

from solver.io.reading.report import ReadingReport, rows_text
from solver.io.reading.sheets import Sheet
from solver.io.reading.suggest.cells import empty_cells, rows_with
from solver.io.reading.vocabulary import mentions, words_of
from solver.model.home_stops import street_of

MATCH_HEADING = re.compile(
    r"(addr|address|match|location|loc|accuracy|geocode|geo|result)"
    r"(type|level|quality|status|code|method|source)"
    r"|(geocode|geo|match)?(accuracy|precision|quality)|locname|locator|match|geocoder"
)
"""The headings under which geocoders say how exact each match is, with their words run together."""
ROUGH_MATCH = re.compile(
    r"(us|usa)?(postal(ext|loc|code)?|postcode|zip(code|5|4|9)?|(sub)?locality|city|town|place"
    r"|county|state|region|country|neighborhood|street(name|center|centroid))(centroid|center)?"
    r"|(area|street)?centroid|approximate|geometriccenter|tied?|nomatch|unmatched"
)
OPTIONS = {
    "look-up": "do not use those coordinates, and locate the addresses again",
    "keep": "the coordinates are right, so use them",
}


def drop_rough_locations(sheet: Sheet, address_columns: list[int], report: ReadingReport) -> bool:
    """Ask about coordinates that are not those of a house, and empty them unless they are right.

    Returns whether any were emptied. A roster's students are then not located, so that no plan is
    made until their homes are found.
    """
    coordinates = sheet.columns_of(*sheet.place_fields())
    if not coordinates or not (sheet.has_riders or sheet.kind == "schools"):
        return False
    numbers = _rows_marked_rough(sheet)
    if sheet.kind == "roster" and address_columns:
        numbers |= _rows_sharing_a_point(sheet, coordinates, address_columns[0])
    if not numbers:
        return False
    text = (
        f"{sheet.name}, {rows_text(sorted(numbers))}: the coordinates seem to be the middle of a "
        "ZIP code, a town or a street, and not the address itself. Should they be used?"
    )
    keeps_students = sheet.kind == "roster" and report.choices.place_stops is not False
    guess = "look-up" if keeps_students else None
    if report.ask(sheet.table, "rough-locations", text, OPTIONS, guess) != "look-up":
        return False
    empty_cells(sheet, numbers, coordinates)
    return True


def _rows_marked_rough(sheet: Sheet) -> set[int]:
    """Return the rows that a geocoder's own columns mark as rough, and read those no further."""
    headings = ["".join(words_of(heading)) for heading in sheet.headings]
    is_from_arcgis = not {"addrtype", "matchaddr"}.isdisjoint(headings)
    numbers = set()
    for column, heading in enumerate(headings):
        if is_from_arcgis and heading == "status" and sheet.tally(column).keys() <= set("MTU"):
            rough = {"T", "U"}  # tied and unmatched
        elif MATCH_HEADING.fullmatch(heading):
            texts = sheet.tally(column)
            rough = {text for text in texts if ROUGH_MATCH.fullmatch("".join(words_of(text)))}
        else:
            continue
        if column not in sheet.decided and (rough or is_from_arcgis):
            sheet.fields.pop(column, None)
            sheet.settled.add(column)
            numbers |= set(rows_with(sheet, column, rough))
    return numbers


def _rows_sharing_a_point(sheet: Sheet, coordinates: list[int], address: int) -> set[int]:
    """Return the rows whose exact point is also that of an address on another street.

    If most points are shared like that, they are bus stops, and none is returned.
    """
    if any(mentions(sheet.headings[column], "stop pickup") for column in coordinates):
        return set()
    streets_by_point = defaultdict[tuple[str, ...], dict[int, str]](dict)
    for number, cells in sheet.rows:
        point = tuple(cells[column] for column in coordinates)
        if all(point) and cells[address]:
            streets_by_point[point][number] = street_of(cells[address]) or cells[address]
    shared = [
        streets
        for streets in streets_by_point.values()
        if len({_telling_word(street) for street in streets.values()}) > 1
    ]
    are_stops = 2 * len(shared) > len(streets_by_point) > 1 or sheet.columns_of("id")
    return set() if are_stops else {number for streets in shared for number in streets}


def _telling_word(street: str) -> str:
    """Return the word that "N Elm St" and "North Elm Street" share, and other streets lack."""
    words = words_of(street)
    directions = "n", "s", "e", "w", "north", "south", "east", "west"
    return next((word for word in words if word not in directions), "")
