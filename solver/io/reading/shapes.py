"""Bring a table that is laid out otherwise to the usual shape: one kind of thing, a row each."""

import re
from collections.abc import Sequence
from dataclasses import replace
from itertools import zip_longest

from solver.io import limits
from solver.io.reading.fields import COUNT_FIELDS, PLACE_FIELDS, TIME_FIELDS
from solver.io.reading.heading_rows import headed
from solver.io.reading.headings import meaning_of
from solver.io.reading.vocabulary import english
from solver.io.tables import Table
from solver.io.tables.table import TITLE_ROWS, Row

SCHOOLS_PART = " (its schools)"
PLACE_KINDS = {
    "school": "school",
    "depot": "yard",
    "yard": "yard",
    "garage": "yard",
    "stop": "stop",
}
MOST_LABELS = 30


def reshaped(tables: Sequence[Table]) -> list[Table]:
    """A table that holds schools beside its stops becomes two."""
    return [own for table in tables for own in _parts(_upright(table))]


def _are_labels(texts: Sequence[str]) -> bool:
    """Whether these are the headings of a school's place or of its bells."""
    attributes = [meaning.attribute for text in texts if (meaning := meaning_of(text))]
    known = set(attributes) & {*PLACE_FIELDS, *TIME_FIELDS}
    return len(known) > 1 and len(attributes) > 2 and len(set(texts)) == len(texts)


def _upright(table: Table) -> Table:
    """Turn a table that has its headings down the side, and a column for each school."""
    rows = [cells for _, cells in table.rows[: MOST_LABELS + 1] if sum(map(bool, cells)) > 1]
    if len(table.rows) > MOST_LABELS or any(map(_are_labels, rows)):
        return table
    if not _are_labels([cells[0] for cells in rows]) or max(map(len, rows)) > limits.SCHOOLS:
        return table
    turned = Table.of(table.name, zip_longest(*rows, fillvalue=""))
    turned.doubts = [*table.doubts, f"{table.name} runs across, so its columns are read as rows."]
    turned.left_out = table.left_out
    return turned


def _parts(table: Table) -> list[Table]:
    if not any(_are_labels(cells[: limits.COLUMNS]) for _, cells in table.rows[:TITLE_ROWS]):
        return [table]
    if stacked := _stacked(table):
        return stacked
    sheet = headed(replace(table, rows=table.rows[: 2 * TITLE_ROWS]), [])
    above = [
        (n, list(filter(None, cells)))
        for n, cells in table.rows[:TITLE_ROWS]
        if n < sheet.heading_row
    ]
    pairs = [(n, cells) for n, cells in above if len(cells) == 2]
    if _are_labels(labels := [cells[0] for _, cells in pairs]):
        if not any(
            (own := meaning_of(text)) and own.attribute in ("itself", "name", "id")
            for text in labels
        ):
            pairs.append((0, ["School", table.title]))
        headings, cells = map(list, zip(*(cells for _, cells in pairs), strict=True))
        return [Table(table.name + SCHOOLS_PART, [(0, headings), (pairs[0][0], cells)]), table]
    for column in range(len(sheet.headings)) if sheet.says(["", "school"], TIME_FIELDS) else ():
        if english(sheet.headings[column])[-1:] in (
            ("type",),
            ("kind",),
            ("category",),
            ("layer",),
        ):
            sheet = headed(table, [])
            kinds = {text: _place_kind(text) for text in sheet.tally(column)}
            if {"school", "stop"} <= set(kinds.values()):
                return _split(table, sheet.headings, sheet.rows, column, kinds)
    return [table]


def _stacked(table: Table) -> list[Table]:
    """The schools and the stops, where one stands above the other with headings of its own."""
    has_digit = re.compile(r"\d").search
    starts: dict[str, list[int]] = {"schools": [], "stops": [], "": []}
    for at, (_, cells) in enumerate(table.rows):
        if at < TITLE_ROWS or not any(map(has_digit, cells)):
            starts[_kind_headed(cells[: limits.COLUMNS])].append(at)
    if len(starts["schools"]) != 1 or not starts["stops"]:
        return []
    schools, stops = starts["schools"][0], starts["stops"]
    if stops[0] < schools < stops[-1]:
        return []
    first, cut = sorted([schools, stops[0]])
    while sum(map(bool, table.rows[cut - 1][1])) == 1:  # its titles
        cut -= 1
    if cut < first + 2:
        return []
    parts = (table.rows[:cut], table.rows[cut:])[:: 1 if schools == first else -1]
    return [
        replace(table, name=table.name + SCHOOLS_PART, rows=parts[0]),
        replace(table, rows=parts[1]),
    ]


def _kind_headed(cells: list[str]) -> str:
    meanings = {own for cell in cells if cell and (own := meaning_of(cell))}
    attributes = {own.attribute for own in meanings}
    if len(meanings) < 3 or (
        len(attributes & {*PLACE_FIELDS}) < 2 and "position" not in attributes
    ):
        return ""
    if attributes & {*COUNT_FIELDS, "personal"} or any(
        own.subject in ("stop", "student") for own in meanings
    ):
        return "stops"
    return "" if attributes.isdisjoint(TIME_FIELDS) else "schools"


def _place_kind(text: str) -> str:
    words = (word.removesuffix("s") for word in english(text)[::-1])
    return next((PLACE_KINDS[word] for word in words if word in PLACE_KINDS), "")


def _split(
    table: Table, headings: list[str], rows: list[Row], column: int, kinds: dict[str, str]
) -> list[Table]:
    """Each part keeps the headings of the columns that it uses."""
    parts: dict[bool, list[Row]] = {True: [], False: []}
    for number, cells in rows:
        parts[kinds.get(cells[column]) in ("school", "yard")].append((number, cells))
    tables = []
    for is_schools, own in parts.items():
        used = [text * any(cells[at] for _, cells in own) for at, text in enumerate(headings)]
        used[column] = ""
        bare = [(n, [*cells[:column], "", *cells[column + 1 :]]) for n, cells in own]
        name = table.name + SCHOOLS_PART * is_schools
        tables.append(replace(table, name=name, rows=[(0, used), *bare]))
    return tables
