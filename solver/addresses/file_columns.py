"""Settle which columns of an address file make up its addresses."""

from collections.abc import Collection

from solver.addresses.file_rows import NUMBER_PARTS, STREET_PARTS
from solver.io.reading.fields import FIELDS, KIND_FIELDS
from solver.io.reading.report import ReadingReport, question_key
from solver.io.reading.sheets import Sheet
from solver.model.street_spelling import DIRECTIONS, STREET_TYPES, standard_spelling, words_in

UNREAD = "unread"
OVERRULED_BY = {
    "address": ("full_number", "full_street", *NUMBER_PARTS, *STREET_PARTS),
    "street": ("full_street",),
    "house_number": ("full_number",),
}
"""For each field that a user may choose, the other fields that would be read in its place."""
TELLING_VALUES: dict[str, tuple[Collection[str], tuple[str, ...]]] = {
    "directions": (DIRECTIONS, ("street_prefix", "street_suffix")),
    "street types": (STREET_TYPES, ("street_type", "street_type_before")),
    'words such as "Old"': (
        {"old", "new", "upper", "lower", "ext", "extension", "extended", "spur", "bypass"},
        ("street_modifier_before", "street_modifier_after"),
    ),
    "fractions": ({"1/2", "½", "1/4", "3/4"}, ("number_suffix",)),
}
"""For each kind of value that tells two addresses apart, its examples and its possible fields."""


def prefer_chosen_columns(sheet: Sheet) -> None:
    """Stop reading the columns that would be used instead of one that the user chose."""
    chosen = {name for column, name in sheet.fields.items() if column in sheet.decided}
    for name in chosen & OVERRULED_BY.keys():
        for column in sheet.columns_of(*OVERRULED_BY[name]):
            if column not in sheet.decided:
                sheet.unassign(column)


def ask_about_street_parts(sheet: Sheet, report: ReadingReport) -> None:
    """Ask about each unread column that seems to hold a part of the address that is not read.

    Without it, Old Mill Road would be taken for Mill Road. So there is no guess.
    """
    if "street" not in sheet.columns or "full_street" in sheet.columns:
        return
    for column in sheet.unread_columns():
        for description, (examples, names) in TELLING_VALUES.items():
            free = [
                name
                for name in names
                if name in KIND_FIELDS[sheet.kind]
                and name not in sheet.barred_fields
                and name not in sheet.columns
            ]
            if free and _adds_to_address(sheet, column, examples):
                _ask(sheet, column, description, free, report)
                break


def _adds_to_address(sheet: Sheet, column: int, examples: Collection[str]) -> bool:
    """Return whether a column mostly has such values, and the columns that are read lack them."""
    if sheet.share_passing(column, lambda text: text.lower().strip(".") in examples) <= 0.5:
        return False
    read_columns = sheet.columns_of(*NUMBER_PARTS, *STREET_PARTS)
    is_new = [
        not _words(cells[column]) <= _words(" ".join(cells[each] for each in read_columns))
        for _, cells in sheet.rows
        if cells[column]
    ]
    return 2 * sum(is_new) > len(is_new)


def _words(text: str) -> set[str]:
    return set(standard_spelling(words_in(text)))


def _ask(
    sheet: Sheet, column: int, description: str, names: list[str], report: ReadingReport
) -> None:
    """Ask which of some fields a column is, and read it as the user answers."""
    options = {name: f'use it as "{FIELDS[name]}"' for name in names} | {UNREAD: "leave it out"}
    text = (
        f"{sheet.name}: the column {sheet.label(column)} holds {description}. Is it a part of the "
        "address?"
    )
    key = question_key("column", sheet.headings[column])
    answer = report.ask(sheet.table, key, text, options, None)
    if answer in names:
        sheet.assign(column, answer)
