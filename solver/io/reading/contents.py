"""Correct what a heading seems to mean by what stands under it."""

import re

from solver.io.reading import values
from solver.io.reading.bells import holds_range, holds_time
from solver.io.reading.fields import COUNT_FIELDS, PLACE_FIELDS
from solver.io.reading.headings import HARMLESS, Meaning
from solver.io.reading.sheets import Sheet
from solver.io.reading.vocabulary import english, mentions

MOST = 0.5
CLOCK_LIKE = re.compile(r"\d\d\d|\d[:.,h]|\d ?[AaPp]")
POINT = re.compile(r"^POINT|^\D{0,12}\d{1,3}\.\d{3,}\D{1,15}\d{1,3}\.\d{3,}\D{0,4}$")
PERSON = re.compile(r"[^\W\d][^\d&/@ ]*( [^\d&/@ ]+){1,4}")
PLACES = (
    "st street rd road ave avenue dr drive ln lane ct court way blvd hwy pl place cir circle at "
    "and park corner church library hall center centre square station estates apartments apts "
    "school stop farm village rue calle rua avenida strasse platz"
)
COUNTING_WORDS = {"eligible", "active", "riding", "number", "total"}


def borne_out(sheet: Sheet, column: int, meaning: Meaning | None) -> Meaning | None:
    """ "AM" may head bells, counts or ticks, and "Location" points or addresses."""
    subject, attribute = meaning or ("", "")
    heading, words = sheet.headings[column], english(sheet.headings[column])
    if not sheet.is_filled(column):
        return meaning
    if attribute == "position" and sheet.share(column, values.holds_point) < MOST:
        return Meaning(subject, "address")
    if attribute in ("", "address") and sheet.share(column, POINT.search) > MOST:
        return Meaning("school" if mentions(heading, "school") else "other", "position")
    if attribute in PLACE_FIELDS and subject == "other":
        return meaning if sheet.share(column, re.compile(r".*\d{3}").match) > MOST else None
    may_be_hours = attribute in ("", "itself", "day") and not mentions(heading, HARMLESS)
    if may_be_hours and sheet.share(column, holds_range) > MOST:
        return Meaning("", "hours")
    if attribute.endswith("rides") and sheet.share(column, holds_time) > MOST:
        return None
    are_counts = sheet.share(column, values.is_small_count) > MOST
    if words in (("am",), ("pm",)) and sheet.share(column, CLOCK_LIKE.search) < MOST:
        return Meaning("", f"{words[0]}_students" if are_counts else f"{words[0]}_rides")
    if meaning and attribute in (*COUNT_FIELDS, "total") and not are_counts:
        return _instead_of_counts(sheet, column, meaning)
    if meaning == ("student", "itself") and not are_counts and _are_ticks(sheet, column):
        return Meaning("", "rides")
    may_count = attribute == "rides" and are_counts and set(words) <= COUNTING_WORDS
    if may_count and set(sheet.tally(column)) - {"0", "1"}:
        return Meaning("", "students")
    return meaning


def names_people(sheet: Sheet, column: int) -> bool:
    """Whether its texts look like whole names of people, rather than of places."""
    return (
        sheet.share(column, lambda text: PERSON.fullmatch(text) and not mentions(text, PLACES))
        > 0.8
    )


def _are_ticks(sheet: Sheet, column: int) -> bool:
    return sheet.share(column, lambda text: values.yes_or_no(text) is not None) > MOST


def _instead_of_counts(sheet: Sheet, column: int, meaning: Meaning) -> Meaning | None:
    """Bad counts stay counts, so that their rows are refused."""
    attribute = meaning.attribute
    is_numbers = sheet.share(
        column, lambda text: values.is_number(text) or values.ERROR.fullmatch(text)
    )
    if attribute == "students":
        is_one = mentions(sheet.headings[column], "student rider pupil")
        is_names = (
            not sheet.share(column, re.compile(r".*\d").match) and len(sheet.tally(column)) > 3
        )
        if is_one and not _are_ticks(sheet, column):
            return Meaning("student", "id")
        if not is_numbers and _are_ticks(sheet, column):
            return Meaning("", "rides")
        return Meaning("student", "itself") if is_names else meaning
    if is_numbers:
        return meaning
    return Meaning("", f"{attribute[:2]}_rides") if attribute[:3] in ("am_", "pm_") else None
