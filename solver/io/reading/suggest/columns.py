"""Assign each column to a field, by its heading and by the user's choices."""

from dataclasses import replace

from solver.io.reading.choices import Choices, entries_for_table
from solver.io.reading.fields import (
    CONDITION_FIELDS,
    DAY_FIELDS,
    KIND_FIELDS,
    PLACE_FIELDS,
    SCHOOL_FIELDS,
    Kind,
    repeatable_fields,
)
from solver.io.reading.headings import Meaning
from solver.io.reading.sheets import Sheet
from solver.io.reading.vocabulary import folded
from solver.io.tables import Table

WEAK, LOOSE, PLAIN, EXPLICIT = range(4)
"""How strong a column's claim to a field is.

In a table of stops, "Stop ID" is explicit and "ID" is plain. The user is not asked to choose
between columns whose claims are weak.
"""
Claims = dict[str, dict[int, int]]
"""For each field, the strength of the claim of each column whose heading fits it."""


def user_headings(table: Table, choices: Choices) -> list[str]:
    """Return the headings that the user has named for a table, which the reader may not know."""
    return [*entries_for_table(table, choices.columns).values(), *choices.for_table(table).fields]


def chosen_fields(sheet: Sheet, choices: Choices) -> dict[int, str]:
    """Return what the user said each column holds, such as "students", by column index.

    An empty string means that the user wants the column ignored.
    """
    numbered = list(enumerate(sheet.headings))
    column_by_heading = {folded(heading): column for column, heading in reversed(numbered)}
    column_by_heading |= {heading: column for column, heading in numbered}
    chosen = list(choices.for_table(sheet.table).fields.items())
    for name, heading in entries_for_table(sheet.table, choices.columns).items():
        chosen.append((heading, name))
    fields = {}
    for heading, name in chosen:
        column = column_by_heading.get(heading, column_by_heading.get(folded(heading)))
        if heading and column is not None:
            fields[column] = name
    return fields


def apply_chosen_meanings(sheet: Sheet, choices: Choices) -> None:
    """Override what headings were taken to mean, wherever the user said what a column holds.

    Whether the table lists schools, stops or students is worked out from those meanings, so that
    then follows the user's choices too.
    """
    for column, name in chosen_fields(sheet, choices).items():
        sheet.meanings.pop(column, None)
        if name == "student":
            sheet.meanings[column] = Meaning("student", "id")
        elif name.startswith("school") and name != "school_students":
            sheet.meanings[column] = Meaning("school", name.partition("_")[2] or "id")
        elif name:
            sheet.meanings[column] = Meaning("", name)


def assign_columns(sheet: Sheet, choices: Choices, more_claims: Claims | None = None) -> None:
    """Decide which column supplies each field, such as "latitude", in `sheet.fields`.

    The user's choices come first, and then the headings. Columns that hold different values and fit
    one field equally well are recorded in `sheet.rivals`, for the user to choose between.
    `more_claims` come from headings that only this kind of table has.
    """
    allowed = KIND_FIELDS[sheet.kind]
    heading_by_field = entries_for_table(sheet.table, choices.columns)
    sheet.barred_fields = {name for name, heading in heading_by_field.items() if not heading}
    sheet.barred_fields |= set(choices.for_table(sheet.table).unread_fields) - set(heading_by_field)
    for column, name in chosen_fields(sheet, choices).items():
        if sheet.kind == "schools" and name not in heading_by_field:
            # In a table of schools, the school's name and location are the row's own.
            name = "id" if name == "school" else name.removeprefix("school_")
        if name in allowed or not name:
            sheet.chosen |= {column}
        if name in allowed:
            sheet.assign(column, name)
    for name, claims in (_claims_by_field(sheet) | (more_claims or {})).items():
        strengths = {column: claims[column] for column in claims if column not in sheet.decided}
        if (
            not strengths
            or name not in allowed
            or name in sheet.barred_fields
            or name in sheet.columns
        ):
            continue
        if name in repeatable_fields(sheet.kind):
            for column in strengths:
                sheet.assign(column, name)
            continue
        strongest = max(strengths.values())
        best = [column for column, strength in strengths.items() if strength == strongest]
        sheet.assign(best[0], name)
        differs = (sheet.cells(column) != sheet.cells(best[0]) for column in best[1:])
        if strongest > WEAK and any(differs):
            sheet.rivals[name] = best
    _keep_one_coordinate_form(sheet)


def _claims_by_field(sheet: Sheet) -> dict[str, dict[int, int]]:
    """Find the unused columns whose headings fit each field, such as "name" or "latitude".

    Returns `{field: {column: strength}}`, where a higher strength is a better fit.
    """
    claims: dict[str, dict[int, int]] = {}
    for column in sheet.unread_columns():
        if column in sheet.meanings and (claim := _claim(sheet.kind, sheet.meanings[column])):
            name, strength = claim
            claims.setdefault(name, {})[column] = strength
    # A bare "School" or "Stop" is whichever of the name and the id has no column of its own.
    for bare, first, second in ("itself", "name", "id"), ("school_itself", "school", "school_name"):
        is_taken = (
            first in sheet.columns or max(claims.get(first, {}).values(), default=WEAK) > LOOSE
        )
        name, strength = (second, LOOSE) if is_taken else (first, PLAIN)
        for column in claims.pop(bare, {}):
            claims.setdefault(name, {})[column] = strength
    return claims


def _claim(kind: Kind, meaning: Meaning) -> tuple[str, int] | None:
    """Return the field that a heading's column could supply and how well it fits, or None.

    `kind` is what the table lists, such as "stops". `meaning` is whom the heading is about and what
    it gives, such as ("school", "latitude"). The fit runs from `WEAK` to `EXPLICIT`.
    """
    subject, attribute = meaning
    names_row_subject = subject == ("school" if kind == "schools" else "stop")
    if attribute == "max_ride_minutes" and subject in ("stop", "student"):
        return "stop_ride_minutes", PLAIN
    if attribute == "loading_minutes" and kind != "schools" and subject != "school":
        return None  # Beside a stop, it is more likely to be the time spent at that stop.
    if attribute == "grade":
        return None  # `care_columns.py` looks at its values first.
    if attribute in SCHOOL_FIELDS:
        return (attribute, PLAIN) if subject in ("", "school") else None
    if attribute in (*DAY_FIELDS, "session") and subject != "other":
        return attribute, PLAIN
    if subject == "school" and kind != "schools":
        return ("school" if attribute == "id" else f"school_{attribute}"), PLAIN
    if subject == "afternoon":
        return f"pm_{attribute}", PLAIN
    if attribute == "total":
        return "students", WEAK
    if kind == "roster" and attribute in ("am_students", "pm_students"):
        return attribute.replace("students", "rides"), PLAIN
    if attribute in (*PLACE_FIELDS, *CONDITION_FIELDS, "students", "curb_side"):
        if names_row_subject:
            return attribute, EXPLICIT
        return attribute, {"": PLAIN, "other": WEAK}.get(subject, LOOSE)
    if (
        kind == "roster"
        and not names_row_subject
        and attribute in ("id", "name", "itself", "personal")
    ):
        return "student", PLAIN
    if not names_row_subject and (
        subject or (kind == "roster" and attribute in ("address", "spare_id"))
    ):
        return None
    if attribute in ("address", "spare_id"):
        return ("name" if attribute == "address" else "id"), LOOSE if names_row_subject else WEAK
    return attribute, EXPLICIT if names_row_subject else PLAIN


def _keep_one_coordinate_form(sheet: Sheet) -> None:
    """Stop reading extra coordinates where a table gives a location in more than one form.

    The form that the user chose is kept. Otherwise latitude and longitude come first, then a column
    that holds both, then x and y.
    """
    for prefix in "", "pm_", "school_":
        columns = sheet.columns_of(*(prefix + name for name in PLACE_FIELDS))
        chosen = {column: sheet.fields[column] for column in sheet.chosen.intersection(columns)}
        kept_form = replace(sheet, fields=chosen).place_fields(prefix) or sheet.place_fields(prefix)
        if not kept_form:
            continue
        for column in columns:
            if sheet.fields[column] not in kept_form:
                sheet.unassign(column)
