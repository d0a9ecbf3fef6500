"""Give the rows of a table that has no places those of the table that it refers to."""

from collections.abc import Sequence

from solver.io.reading import values
from solver.io.reading.account import Account
from solver.io.reading.fields import COUNT_FIELDS, PLACE_FIELDS
from solver.io.reading.headings import period_of
from solver.io.reading.sheets import Sheet
from solver.io.reading.vocabulary import id_key, mentions

LEAST_SHARE = 0.6
Index = dict[str, list[str]]


def join_places(sheets: Sequence[Sheet], account: Account) -> None:
    """As for a roster that names each student's stop, beside a list of the stops."""
    lists = [
        own for own in sheets if own.kind == "places" or (own.has_riders and own.place_fields())
    ]
    for sheet in sheets:
        for places in lists if sheet.has_riders else ():
            has_counts = places.columns_of(*COUNT_FIELDS)
            is_needed = not sheet.place_fields() or (
                places.kind != "roster" and sheet.kind == "roster"
            )
            if (
                places is not sheet
                and is_needed
                and not has_counts
                and _join(sheet, places, account)
            ):
                places.kind = "places"
                break


def _join(sheet: Sheet, places: Sheet, account: Account) -> bool:
    links = []
    for key in _keys(sheet, places):
        index = _index(places, key)
        for column in range(len(sheet.headings)) if index else ():
            if _may_refer(sheet, column, places, key):
                share = sheet.share(column, lambda text, index=index: id_key(text) in index)  # type: ignore[misc]
                links += [(share, column, key, index)] * (share >= LEAST_SHARE)
    if not links:
        return False
    links.sort(key=lambda link: -link[0])
    by_period = {period_of(sheet.headings[link[1]]): link for link in links[::-1]}
    _, column, key, index = by_period.get("am", links[0])
    found = [index.get(id_key(text)) for text in sheet.cells(column)]
    if "am" in by_period and "pm" in by_period:
        later = [by_period["pm"][3].get(id_key(text)) for text in sheet.cells(by_period["pm"][1])]
        is_empty = [not text for text in sheet.cells(column)]
        found = [pm if empty else am for am, pm, empty in zip(found, later, is_empty, strict=True)]
        _copy(
            sheet,
            places,
            later,
            [*places.place_fields(), *sorted({"id", "name"} & set(places.columns))],
            "pm_",
        )
    for own in sheet.columns_of(*PLACE_FIELDS):
        sheet.rivals.pop(sheet.fields.pop(own), None)
    has_school = sheet.columns_of("school", "school_name")
    names = [name for name in places.columns if not (has_school and name.startswith("school"))]
    if _is_personal(sheet, column):
        names = [
            name for name in names if name not in ("id", "name") or _is_of_a_stop(places, name)
        ]
    _copy(sheet, places, found, names, "")
    account.note(
        "merged",
        f"{sheet.name} takes its places from {places.name}, where {sheet.label(column)} is "
        f"{places.label(key)}.",
    )
    return True


def _keys(sheet: Sheet, places: Sheet) -> list[int]:
    """An address is a key only in a bare list of places, as a geocoder returns it."""
    keys = places.columns_of("id", "name", "student")
    if not sheet.place_fields() and not places.columns_of("school", "school_name", "student"):
        keys += [
            c for c, own in places.meanings.items() if own.attribute == "address" and c not in keys
        ]
    return keys


def _is_personal(sheet: Sheet, column: int) -> bool:
    """Whether it holds students' ids, names or homes, so that the rows it leads to are theirs."""
    subject, attribute = sheet.meanings.get(column, ("", ""))
    is_home = subject != "stop" and (
        attribute == "address" or mentions(sheet.headings[column], "address home")
    )
    return sheet.kind == "roster" and (sheet.fields.get(column) == "student" or is_home)


def _is_of_a_stop(places: Sheet, name: str) -> bool:
    column = places.columns[name]
    return column in places.chosen or mentions(places.headings[column], "stop")


def _may_refer(sheet: Sheet, column: int, places: Sheet, key: int) -> bool:
    """Small numbers match by chance, so the heading must suggest a stop or a student too."""
    meaning, theirs = sheet.meanings.get(column), places.meanings.get(key)
    if sheet.headings[column].casefold() == places.headings[key].casefold():
        return (
            sheet.fields.get(column) != "student"
            or places.kind != "stops"
            or not sheet.place_fields()
        )
    if places.fields.get(key) == "student" and meaning == theirs:
        return True
    if meaning == ("student", "id") and theirs == ("", "id"):
        return not sheet.place_fields() and not sheet.share(column, values.is_small_count)
    if places.fields.get(key) == "student":
        return False
    is_numbers = sheet.share(column, str.isdigit) > 0.5
    is_of_stops = meaning is not None and (
        meaning.subject == "stop" or "_rides" in meaning.attribute
    )
    is_of_stops &= not any(word in sheet.headings[column].lower() for word in ("route", "run"))
    is_own = sheet.fields.get(column) in ("id", "name")
    return is_of_stops or is_own or (not is_numbers and column not in sheet.fields)


def _index(places: Sheet, key: int) -> Index:
    """Rows by key; none if a key stands for two places."""
    index: Index = {}
    columns = [places.columns[name] for name in places.place_fields()]
    for _, cells in places.rows:
        if cells[key]:
            first = index.setdefault(id_key(cells[key]), cells)
            if any(first[column] != cells[column] for column in columns):
                return {}
    return index


def _copy(
    sheet: Sheet, places: Sheet, rows: list[list[str] | None], names: Sequence[str], prefix: str
) -> None:
    for name in names:
        column = places.columns[name]
        heading = (
            f"{places.headings[column]} ({'afternoon, ' * bool(prefix)}from {places.table.title})"
        )
        sheet.add_column(heading, prefix + name, (cells[column] if cells else "" for cells in rows))
