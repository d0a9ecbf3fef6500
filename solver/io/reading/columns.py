"""Give each column its field, by its heading and by what the user has said."""

from solver.io.reading.choices import Choices, said_of
from solver.io.reading.fields import (
    CONDITION_FIELDS,
    KIND_FIELDS,
    PLACE_FIELDS,
    REPEATABLE,
    SCHOOL_FIELDS,
    Kind,
)
from solver.io.reading.headings import Meaning
from solver.io.reading.sheets import Sheet
from solver.io.reading.vocabulary import folded

WEAK, LOOSE, PLAIN, OWN = range(4)
"""How strong a claim is. Of a column that is weak, nothing is asked if it has a rival."""


def chosen_fields(sheet: Sheet, choices: Choices) -> dict[int, str]:
    """What the user says of each column. An empty field leaves it unread."""
    numbers = {folded(own): column for column, own in reversed(list(enumerate(sheet.headings)))}
    numbers |= {own: column for column, own in enumerate(sheet.headings)}
    pairs = [
        *choices.of(sheet.table).fields.items(),
        *((heading, name) for name, heading in said_of(sheet.table, choices.columns).items()),
    ]
    return {
        column: name
        for heading, name in pairs
        if heading and (column := numbers.get(heading, numbers.get(folded(heading)))) is not None
    }


def heed_choices(sheet: Sheet, choices: Choices) -> None:
    """Let what the user says stand for the headings' meanings, so that the table's kind follows."""
    for column, name in chosen_fields(sheet, choices).items():
        sheet.meanings.pop(column, None)
        if name == "student":
            sheet.meanings[column] = Meaning("student", "id")
        elif name.startswith("school") and name != "school_students":
            sheet.meanings[column] = Meaning("school", name.partition("_")[2] or "id")
        elif name:
            sheet.meanings[column] = Meaning("", name)


def assign_columns(sheet: Sheet, choices: Choices) -> None:
    allowed, said = KIND_FIELDS[sheet.kind], said_of(sheet.table, choices.columns)
    sheet.barred = {name for name, heading in said.items() if not heading}
    for column, name in chosen_fields(sheet, choices).items():
        if sheet.kind == "schools" and name not in said:  # its own name and place are a school's
            name = "id" if name == "school" else name.removeprefix("school_")
        if name in allowed or not name:
            sheet.chosen.add(column)
        if name in allowed:
            sheet.take(column, name)
    for name, strengths in _claims(sheet).items():
        if name not in allowed or name in sheet.barred or name in sheet.columns:
            continue
        best = [own for own, strength in strengths.items() if strength == max(strengths.values())]
        for column in strengths if name in REPEATABLE else best[:1]:
            sheet.take(column, name)
        differ = (sheet.cells(column) != sheet.cells(best[0]) for column in best[1:])
        if name not in REPEATABLE and strengths[best[0]] > WEAK and any(differ):
            sheet.rivals[name] = best
    _keep_one_form_of_place(sheet)


def _claims(sheet: Sheet) -> dict[str, dict[int, int]]:
    claims: dict[str, dict[int, int]] = {}
    for column in sheet.unread():
        if column in sheet.meanings and (claim := _claim(sheet.kind, sheet.meanings[column])):
            claims.setdefault(claim[0], {})[column] = claim[1]
    # A bare "School" or "Stop" is whichever of the name and the id has no column of its own.
    for bare, first, second in ("itself", "name", "id"), ("school_itself", "school", "school_name"):
        taken = first in sheet.columns or max(claims.get(first, {0: WEAK}).values()) > LOOSE
        for column in claims.pop(bare, {}):
            claims.setdefault(second if taken else first, {})[column] = LOOSE if taken else PLAIN
    return claims


def _claim(kind: Kind, meaning: Meaning) -> tuple[str, int] | None:
    """The field that a column could fill, and how strong its claim is."""
    subject, attribute = meaning
    own = subject == ("school" if kind == "schools" else "stop")
    if attribute in SCHOOL_FIELDS:
        is_own = attribute == "max_ride_minutes" and subject in ("stop", "student")
        name = "stop_ride_minutes" if is_own else attribute
        return (name, PLAIN) if is_own or subject in ("", "school") else None
    if subject == "school" and kind != "schools":
        return ("school" if attribute == "id" else f"school_{attribute}"), PLAIN
    if subject == "afternoon":
        return f"pm_{attribute}", PLAIN
    if attribute == "total":
        return "students", WEAK
    if kind == "roster" and attribute in ("am_students", "pm_students"):
        return attribute.replace("students", "rides"), PLAIN
    if attribute in (*PLACE_FIELDS, *CONDITION_FIELDS, "students", "curb_side"):
        return (
            attribute,
            OWN if own else WEAK if subject == "other" else LOOSE if subject else PLAIN,
        )
    if kind == "roster" and not own and attribute in ("id", "name", "itself", "personal"):
        return "student", PLAIN
    if not own and (subject or (kind == "roster" and attribute in ("address", "spare_id"))):
        return None
    if attribute in ("address", "spare_id"):
        return ("name" if attribute == "address" else "id"), LOOSE if own else WEAK
    return attribute, OWN if own else PLAIN


def _keep_one_form_of_place(sheet: Sheet) -> None:
    """Of latitude and longitude, a point, and x and y, the user's choice is read, or the first."""
    for prefix in "", "pm_", "school_":
        columns = sheet.columns_of(*(prefix + name for name in PLACE_FIELDS))
        whole = sheet.fields
        if chosen := sheet.chosen.intersection(columns):
            sheet.fields = {own: name for own, name in whole.items() if own in chosen}
        kept = sheet.place_fields(prefix)
        sheet.fields = whole
        kept = kept or sheet.place_fields(prefix)
        for column in columns if kept else ():
            if sheet.fields[column] not in kept:
                sheet.rivals.pop(sheet.fields.pop(column), None)
