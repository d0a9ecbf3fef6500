"""Rearrange unusual tables into the usual shape: one kind of thing, with a row for each."""

import re
from collections.abc import Sequence
from dataclasses import replace
from itertools import zip_longest

from solver.io import limits
from solver.io.reading.fields import COUNT_FIELDS, PLACE_FIELDS, TIME_FIELDS
from solver.io.reading.headings import meaning_of
from solver.io.reading.sheets import Sheet
from solver.io.reading.suggest.heading_rows import sheet_with_headings
from solver.io.reading.vocabulary import english_words
from solver.io.tables import Table
from solver.io.tables.table import TITLE_ROWS, Row

SCHOOLS_SUFFIX = " (its schools)"
"""What is added to a table's name for the schools that are split off from it."""
PLACE_KINDS = {
    "school": "school",
    "depot": "yard",
    "yard": "yard",
    "garage": "yard",
    "stop": "stop",
}
MAX_SIDEWAYS_ROWS = 30


def reshaped(tables: Sequence[Table]) -> list[Table]:
    """Transpose each sideways table, and split in two each that holds both schools and stops."""
    return [part for table in tables for part in _split_off_schools(_upright(table))]


def _are_school_headings(texts: Sequence[str]) -> bool:
    """Return whether these texts could be the headings of a table of schools.

    They must be distinct, and at least two must name coordinates or bell times.
    """
    attributes = [meaning.attribute for text in texts if (meaning := meaning_of(text))]
    known = set(attributes) & {*PLACE_FIELDS, *TIME_FIELDS}
    return len(known) > 1 and len(attributes) > 2 and len(set(texts)) == len(texts)


def _upright(table: Table) -> Table:
    """Transpose a table that has its headings down the side, and return any other unchanged."""
    rows = [cells for _, cells in table.rows[: MAX_SIDEWAYS_ROWS + 1] if sum(map(bool, cells)) > 1]
    if len(table.rows) > MAX_SIDEWAYS_ROWS or any(map(_are_school_headings, rows)):
        return table
    if (
        not _are_school_headings([cells[0] for cells in rows])
        or max(map(len, rows)) > limits.SCHOOLS
    ):
        return table
    transposed = Table.of(table.name, zip_longest(*rows, fillvalue=""))
    transposed.to_check = [
        *table.to_check,
        f"{table.name} has its headings down the side, so each of its columns was read as a row.",
    ]
    transposed.left_out = table.left_out
    return transposed


def _split_off_schools(table: Table) -> list[Table]:
    """Return a table's schools and its stops as two tables if it has both, or else just itself."""
    if not any(
        _are_school_headings(cells[: limits.COLUMNS]) for _, cells in table.rows[:TITLE_ROWS]
    ):
        return [table]
    if stacked := _split_stacked(table):
        return stacked
    top = sheet_with_headings(replace(table, rows=table.rows[: 2 * TITLE_ROWS]), [])
    if school := _school_above_headings(table, top.heading_row):
        return [school, table]
    if not top.has_heading(["", "school"], TIME_FIELDS):
        return [table]
    sheet = top
    for column in range(len(top.headings)):
        words = english_words(sheet.headings[column])
        if words and words[-1] in ("type", "kind", "category", "layer"):
            sheet = sheet_with_headings(table, [])
            kinds = {text: _place_kind(text) for text in sheet.tally(column)}
            if {"school", "stop"} <= set(kinds.values()):
                return _split_by_type_column(sheet, column, kinds)
    return [table]


def _school_above_headings(table: Table, heading_row: int) -> Table | None:
    """Build a table of one school from any "label, value" rows above a table's headings."""
    numbers, labels, texts = [], [], []
    for number, cells in table.rows[:TITLE_ROWS]:
        filled = list(filter(None, cells))
        if number < heading_row and len(filled) == 2:
            numbers.append(number)
            labels.append(filled[0])
            texts.append(filled[1])
    if not _are_school_headings(labels):
        return None
    meanings = filter(None, map(meaning_of, labels))
    if not any(meaning.attribute in ("itself", "name", "id") for meaning in meanings):
        labels.append("School")
        texts.append(table.title)
    return Table(table.name + SCHOOLS_SUFFIX, [(0, labels), (numbers[0], texts)])


def _split_stacked(table: Table) -> list[Table]:
    """Split a table that lists schools and stops one above the other, each with headings.

    Returns [schools, stops], or [] if it is not laid out like that.
    """
    has_digit = re.compile(r"\d").search
    heading_indexes: dict[str, list[int]] = {"schools": [], "stops": [], "": []}
    for index, (_, cells) in enumerate(table.rows):
        if index < TITLE_ROWS or not any(map(has_digit, cells)):
            heading_indexes[_kind_of_heading_row(cells[: limits.COLUMNS])].append(index)
    if len(heading_indexes["schools"]) != 1 or not heading_indexes["stops"]:
        return []
    schools_start, stops_starts = heading_indexes["schools"][0], heading_indexes["stops"]
    if stops_starts[0] < schools_start < stops_starts[-1]:
        return []
    upper_start, cut = sorted([schools_start, stops_starts[0]])
    while sum(map(bool, table.rows[cut - 1][1])) == 1:  # a title belongs to the part below it
        cut -= 1
    if cut < upper_start + 2:
        return []
    upper, lower = table.rows[:cut], table.rows[cut:]
    school_rows, stop_rows = (upper, lower) if schools_start == upper_start else (lower, upper)
    return [
        replace(table, name=table.name + SCHOOLS_SUFFIX, rows=school_rows),
        replace(table, rows=stop_rows),
    ]


def _kind_of_heading_row(cells: list[str]) -> str:
    """Return "schools" or "stops" if a row could be the headings of such a table, or else ""."""
    meanings = {meaning for cell in cells if cell and (meaning := meaning_of(cell))}
    attributes = {meaning.attribute for meaning in meanings}
    has_coordinates = len(attributes & {*PLACE_FIELDS}) >= 2 or "position" in attributes
    if len(meanings) < 3 or not has_coordinates:
        return ""
    names_riders = any(meaning.subject in ("stop", "student") for meaning in meanings)
    if names_riders or attributes & {*COUNT_FIELDS, "personal"}:
        return "stops"
    return "" if attributes.isdisjoint(TIME_FIELDS) else "schools"


def _place_kind(text: str) -> str:
    """Return "school", "yard" or "stop" by the last such word in a text, or "" if it has none."""
    words = (word.removesuffix("s") for word in english_words(text)[::-1])
    return next((PLACE_KINDS[word] for word in words if word in PLACE_KINDS), "")


def _split_by_type_column(sheet: Sheet, type_column: int, kinds: dict[str, str]) -> list[Table]:
    """Split a sheet of mixed rows into two tables: [schools and bus yards, stops].

    `kinds` maps each text in `type_column` to "school", "yard", "stop" or "".
    """
    school_rows: list[Row] = []
    stop_rows: list[Row] = []
    for number, cells in sheet.rows:
        is_school = kinds.get(cells[type_column]) in ("school", "yard")
        rows = school_rows if is_school else stop_rows
        rows.append((number, [*cells[:type_column], "", *cells[type_column + 1 :]]))

    def table_of(name: str, rows: list[Row]) -> Table:
        """Build a table of these rows, with headings only for the columns that they use."""
        headings = [
            heading if any(cells[column] for _, cells in rows) else ""
            for column, heading in enumerate(sheet.headings)
        ]
        return replace(sheet.table, name=name, rows=[(0, headings), *rows])

    return [table_of(sheet.name + SCHOOLS_SUFFIX, school_rows), table_of(sheet.name, stop_rows)]
