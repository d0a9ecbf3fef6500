"""Give a table of riders its coordinates from another table that its rows refer to."""

from collections.abc import Sequence
from typing import NamedTuple

from solver.io.reading.fields import (
    ADDRESS_FIELDS,
    CARE_FIELDS,
    COUNT_FIELDS,
    PLACE_FIELDS,
    REPEATABLE,
)
from solver.io.reading.headings import period_of
from solver.io.reading.report import ReadingReport
from solver.io.reading.sheets import Sheet
from solver.io.reading.values import is_small_count
from solver.io.reading.vocabulary import id_key, mentions

MIN_MATCHED_SHARE = 0.6
RowsByKey = dict[str, list[str]]


class _Link(NamedTuple):
    """A column of the riders' table whose values are found in a column of the table of places."""

    matched_share: float
    column: int
    key_column: int
    places_by_key: RowsByKey

    def look_up(self, sheet: Sheet) -> list[list[str] | None]:
        """For each row of `sheet`, return the row that it refers to in the table of locations.

        A row with no match gives None.
        """
        return [self.places_by_key.get(id_key(text)) for text in sheet.cells(self.column)]


def join_places(sheets: Sequence[Sheet], report: ReadingReport) -> None:
    """Copy coordinates into each table of stops or students from a table that it refers to.

    An example is a roster that names each student's stop, beside a list of the stops. That list is
    then used only for looking up locations. Any questions or messages go to the `report`.
    """
    place_sheets = [
        sheet
        for sheet in sheets
        if sheet.kind == "places" or (sheet.has_riders and sheet.place_fields())
    ]
    for sheet in sheets:
        if not sheet.has_riders:
            continue
        for places in place_sheets:
            if places is sheet or places.columns_of(*COUNT_FIELDS):
                continue
            is_roster_beside_stops = sheet.kind == "roster" and places.kind != "roster"
            needs_places = not sheet.place_fields() or is_roster_beside_stops
            if needs_places and _join(sheet, places, report):
                places.kind = "places"
                break


def _join(sheet: Sheet, places: Sheet, report: ReadingReport) -> bool:
    """Copy locations from the table `places` into the rows of `sheet` that refer to them.

    Returns whether some column, such as a stop's id, links the two tables. Any questions or
    messages go to the `report`.
    """
    links = _find_links(sheet, places)
    if not links:
        return False
    best_by_period = {period_of(sheet.headings[link.column]): link for link in reversed(links)}
    link = best_by_period.get("am", links[0])
    place_rows = link.look_up(sheet)
    if "am" in best_by_period and "pm" in best_by_period:
        pm_rows = best_by_period["pm"].look_up(sheet)
        place_rows = [
            am_row if am_text else pm_row
            for am_text, am_row, pm_row in zip(
                sheet.cells(link.column), place_rows, pm_rows, strict=True
            )
        ]
        pm_names = [
            name for name in places.columns if name in (*PLACE_FIELDS, "place", "id", "name")
        ]
        _copy_columns(sheet, places, pm_rows, pm_names, "pm_")
    for column in sheet.columns_of(*PLACE_FIELDS):
        sheet.unassign(column)
    has_school = sheet.columns_of("school", "school_name")
    names = [name for name in places.columns if not (has_school and name.startswith("school"))]
    names = [name for name in names if name not in (*ADDRESS_FIELDS, "cross_street")]
    if _is_personal(sheet, link.column):
        names = [
            name for name in names if name not in ("id", "name") or _describes_a_stop(places, name)
        ]
    if "grade" in names and "grade" in sheet.columns:
        names.remove("grade")
    _copy_columns(sheet, places, place_rows, [*names, *sorted(REPEATABLE & CARE_FIELDS.keys())], "")
    report.note(
        "merged",
        f"{sheet.name} takes its locations from {places.name}, by matching its column "
        f"{sheet.label(link.column)} to {places.label(link.key_column)}.",
    )
    return True


def _find_links(sheet: Sheet, places: Sheet) -> list[_Link]:
    """Find the pairs of columns on which two tables could be joined, the best match first.

    `sheet` lists stops or students, and `places` is a table of their locations.
    """
    links = []
    for key_column in _key_columns(sheet, places):
        places_by_key = _rows_by_key(places, key_column)
        if not places_by_key:
            continue
        for column in range(len(sheet.headings)):
            if _may_refer_to(sheet, column, places, key_column):
                share = _matched_share(sheet, column, places_by_key)
                if share >= MIN_MATCHED_SHARE:
                    links.append(_Link(share, column, key_column, places_by_key))
    return sorted(links, key=lambda link: -link.matched_share)


def _matched_share(sheet: Sheet, column: int, places_by_key: RowsByKey) -> float:
    """Return the fraction of a column's values that are found in a table of locations.

    `places_by_key` has that table's rows by id, name or address.
    """
    return sheet.share_passing(column, lambda text: id_key(text) in places_by_key)


def _key_columns(sheet: Sheet, places: Sheet) -> list[int]:
    """Return the id and name columns by which `sheet` might refer to rows of `places`.

    `places` is a table of locations. Its addresses count too, but only if it lists no schools or
    students, like a geocoder's output.
    """
    keys = places.columns_of("id", "name", "student")
    if not sheet.place_fields() and not places.columns_of("school", "school_name", "student"):
        keys += [
            column
            for column, meaning in places.meanings.items()
            if meaning.attribute == "address" and column not in keys
        ]
    return keys


def _is_personal(sheet: Sheet, column: int) -> bool:
    """Return whether a column holds students' ids, names or homes, which must not be kept."""
    subject, attribute = sheet.meanings.get(column, ("", ""))
    is_home = subject != "stop" and (
        attribute == "address" or mentions(sheet.headings[column], "address home")
    )
    return sheet.kind == "roster" and (sheet.fields.get(column) == "student" or is_home)


def _describes_a_stop(places: Sheet, name: str) -> bool:
    """Return whether a column in a table of locations is about a stop, and not a student.

    `places` is the table, and `name` says which column: "id" or "name".
    """
    column = places.columns[name]
    return column in places.chosen or mentions(places.headings[column], "stop")


def _may_refer_to(sheet: Sheet, column: int, places: Sheet, key_column: int) -> bool:
    """Return whether `column` of `sheet` could plausibly refer to `key_column` of `places`.

    `places` is a table of locations to join with. Small numbers match by chance, so their heading
    must also suggest a stop or a student.
    """
    meaning, key_meaning = sheet.meanings.get(column), places.meanings.get(key_column)
    if sheet.headings[column].casefold() == places.headings[key_column].casefold():
        return (
            sheet.fields.get(column) != "student"
            or places.kind != "stops"
            or not sheet.place_fields()
        )
    if places.fields.get(key_column) == "student" and meaning == key_meaning:
        return True
    if meaning == ("student", "id") and key_meaning == ("", "id"):
        return not sheet.place_fields() and not sheet.share_passing(column, is_small_count)
    if places.fields.get(key_column) == "student":
        return False
    if sheet.fields.get(column) in ("id", "name"):
        return True
    names_route = any(word in sheet.headings[column].lower() for word in ("route", "run"))
    if meaning and (meaning.subject == "stop" or "_rides" in meaning.attribute) and not names_route:
        return True
    return column not in sheet.fields and sheet.share_passing(column, str.isdigit) <= 0.5


def _rows_by_key(places: Sheet, key_column: int) -> RowsByKey:
    """Index the rows of a table of locations by their value in one column.

    The result is empty if some value stands for two different locations.
    """
    rows_by_key: RowsByKey = {}
    columns = [places.columns[name] for name in places.place_fields()]
    for _, cells in places.rows:
        if cells[key_column]:
            first = rows_by_key.setdefault(id_key(cells[key_column]), cells)
            if any(first[column] != cells[column] for column in columns):
                return {}
    return rows_by_key


def _copy_columns(
    sheet: Sheet, places: Sheet, place_rows: list[list[str] | None], names: list[str], prefix: str
) -> None:
    """Append columns from the table of locations `places` to `sheet`, as in a join.

    `names` are the fields to copy, such as "latitude". `place_rows` has the matching row, or None,
    for each row of `sheet`. `prefix` is "pm_" for the afternoon stop, and otherwise "".
    """
    source = f"afternoon, from {places.table.title}" if prefix else f"from {places.table.title}"
    for name in names:
        for column in places.columns_of(name):
            texts = (cells[column] if cells else "" for cells in place_rows)
            sheet.add_column(f"{places.headings[column]} ({source})", prefix + name, texts)
