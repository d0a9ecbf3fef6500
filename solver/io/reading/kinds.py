"""Work out what each table holds: schools, stops, a roster or nothing of use."""

from collections.abc import Sequence

from solver.io.reading import values
from solver.io.reading.bells import holds_time
from solver.io.reading.choices import Choices
from solver.io.reading.contents import names_people
from solver.io.reading.fields import COUNT_FIELDS, PLACE_FIELDS, TIME_FIELDS, Kind
from solver.io.reading.heading_rows import holds_place
from solver.io.reading.headings import COUNTED
from solver.io.reading.homes import has_addresses
from solver.io.reading.sheets import NO_HEADINGS, Sheet
from solver.io.reading.vocabulary import english, mentions
from solver.io.tables.table import TITLE_ROWS

ANYONE = "", "stop", "school", "student", "afternoon", "other"
OF_ONE_PERSON = "first firstname given dob birth birthdate"


def settle_kinds(sheets: Sequence[Sheet], choices: Choices) -> None:
    for sheet in sheets:
        sheet.kind = _kind(sheet)
    if any(own.kind == "stops" and _is_placed(own) and _has_counts(own) for own in sheets):
        for sheet in filter(_is_bare_list, sheets):
            sheet.kind = "other"
    placed = [sheet for sheet in sheets if sheet.kind != "other"]
    if len(placed) == 2 and placed[0].kind == placed[1].kind:
        _tell_apart(placed)
    timed = [own for own in sheets if own.kind == "schools" and _is_timed(own) and _is_placed(own)]
    for sheet in sheets:
        is_bare = sheet.kind == "schools" and _is_placed(sheet) and not _is_timed(sheet)
        is_of_schools = sheet.says(["school"]) or _is_called(sheet, "school", "yard", "depot")
        if timed and is_bare and not is_of_schools and len(sheet.rows) > len(timed[0].rows):
            sheet.kind = "stops"
        if sheet.kind == "stops" and (choices.roster or _is_roster(sheet)):
            sheet.kind = "roster"
        sheet.kind = choices.of(sheet.table).kind or sheet.kind


def _is_called(sheet: Sheet, *words: str) -> bool:
    title = " ".join(english(sheet.table.title))
    return any(word in title for word in words)


def _is_placed(sheet: Sheet) -> bool:
    return sheet.says(ANYONE, PLACE_FIELDS)


def _is_bare_list(sheet: Sheet) -> bool:
    """With no headings and no coordinates, no choice of columns could make it stops."""
    return (
        sheet.heading_row == NO_HEADINGS
        and not sheet.meanings
        and not any(holds_place(cells) for _, cells in sheet.rows[:TITLE_ROWS])
    )


def _is_timed(sheet: Sheet) -> bool:
    return sheet.says(["", "school"], TIME_FIELDS) or (
        not sheet.says([""], COUNT_FIELDS)
        and any(sheet.share(column, holds_time) > 0.5 for column in sheet.unknown())
    )


def _kind(sheet: Sheet) -> Kind:
    own_places = sheet.says(["", "other"], PLACE_FIELDS)
    if sheet.says([""], ["trip"]) and not _is_placed(sheet):
        return "other"  # a plan's visits
    of_stops = sheet.says(["stop", "student"]) or sheet.says([""], ["personal"])
    if of_stops or (sheet.says([""], PLACE_FIELDS) and sheet.says(["school"], PLACE_FIELDS)):
        is_enrolment = not sheet.says(["stop"]) and not sheet.says(
            ANYONE, ["id", "name", "itself", "personal"]
        )
        return (
            "stops"
            if len(sheet.meanings) > 1 or (len(sheet.headings) > 2 and not is_enrolment)
            else "other"
        )
    has_bells = sheet.says(["", "school"], TIME_FIELDS)
    is_named = sheet.says(["", "school"], ["id", "name", "itself"])
    if (len(sheet.meanings) > 1 and (has_bells or sheet.says(["school"], PLACE_FIELDS))) or (
        is_named
        and _is_timed(sheet)
        and not _is_called(sheet, "stop", "student", "roster", "rider")
    ):
        repeats = any(
            2 * len(sheet.tally(column)) < sheet.tally(column).total()
            for column, meaning in sheet.meanings.items()
            if meaning in (("school", "itself"), ("school", "id"), ("school", "name"))
        )
        return "stops" if repeats and own_places and not sheet.says([""], ["day"]) else "schools"
    if len(sheet.headings) > 2 and _is_called(sheet, "stop", "student", "roster", "rider"):
        return "stops"
    if len(sheet.headings) > 2 and _is_called(sheet, "school"):
        return (
            "stops"
            if own_places and _has_counts(sheet) and not sheet.says(["school"])
            else "schools"
        )
    if sheet.says(["school"]) and has_addresses(sheet) and len(sheet.meanings) > 2:
        return "stops"
    if own_places:
        return "stops" if sheet.says(["school"]) or _has_counts(sheet) else "schools"
    return "other"


def _has_counts(sheet: Sheet) -> bool:
    return sheet.says(["", "stop"], COUNT_FIELDS)


def _tell_apart(pair: list[Sheet]) -> None:
    """Two tables that look alike but differ in their columns are the schools and the stops."""
    if (
        pair[0].headings != pair[1].headings
        and all(map(_is_placed, pair))
        and not any(own.says(["school"], PLACE_FIELDS) for own in pair)
    ):
        schools, stops = sorted(pair, key=lambda own: (_has_counts(own), len(own.rows)))
        if not schools.says(["stop", "student"]):
            schools.kind, stops.kind = "schools", "stops"


def _has_peoples_names(sheet: Sheet) -> bool:
    return any(own == ("", "name") and names_people(sheet, c) for c, own in sheet.meanings.items())


def _names_a_student(sheet: Sheet) -> bool:
    """A surname alone may be a family's, and "Rider" may head counts."""
    return (
        sheet.says(["student"], ["id", "name"])
        or (sheet.says([""], ["grade"]) and _has_peoples_names(sheet))
        or any(
            (own == ("student", "itself") and sheet.share(column, values.is_small_count) < 0.5)
            or (own.attribute == "personal" and mentions(sheet.headings[column], OF_ONE_PERSON))
            for column, own in sheet.meanings.items()
        )
    )


def _is_roster(sheet: Sheet) -> bool:
    """Only on evidence: a table of stops with its counts overlooked would lose most students."""
    counts = [column for column, own in sheet.meanings.items() if own.attribute in COUNT_FIELDS]
    if any(sheet.meanings[column].attribute == "students" for column in counts):
        return False
    numbers = [column for column in counts if not sheet.holds_flags(column)]
    if _names_a_student(sheet):
        # Beside a student, "AM" holds a bus and "Special Ed" a code, but "AM riders" is a count.
        return not any(mentions(sheet.headings[column], COUNTED) for column in numbers)
    if numbers:
        return False
    if sheet.says(["", "student"], ["personal"]) or sheet.says(["student"], ["itself"]):
        return True
    named = _is_called(sheet, "student", "roster", "pupil") or sheet.says([""], ["grade"])
    if counts and (not named or sheet.says(["stop"])):
        return _has_peoples_names(sheet) and not _is_called(sheet, "stop")
    if _is_called(sheet, "stop") and not named:
        return False
    if has_addresses(sheet) and not _is_placed(sheet) and not sheet.says(["stop"]):
        return True
    might_hold_counts = any(
        sheet.share(column, values.is_small_count) == 1
        for column in range(len(sheet.headings))
        if column not in sheet.meanings or sheet.meanings[column].attribute == "total"
    )
    if named or sheet.says(["student"]):
        return not sheet.says(["stop"]) or not might_hold_counts
    return not might_hold_counts and not sheet.says(["", "stop"], ["id", "name", "itself"])
