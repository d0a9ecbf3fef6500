"""Know a table of buses when there is one, and what each of its columns holds."""

from solver.io import limits
from solver.io.reading.choices import Choices
from solver.io.reading.columns import chosen_fields
from solver.io.reading.fields import KIND_FIELDS, PLACE_FIELDS, TIME_FIELDS
from solver.io.reading.heading_rows import sheet_under
from solver.io.reading.headings import meaning_of
from solver.io.reading.sheets import Sheet
from solver.io.reading.vocabulary import english, index, mentions
from solver.io.tables import Table
from solver.io.tables.table import TITLE_ROWS

VEHICLES = "bus buses busses vehicle vehicles veh fleet unit units asset"
FILLER = {
    *VEHICLES.split(),
    "of",
    "the",
    "per",
    "a",
    "max",
    "maximum",
    "rated",
    "total",
    "usd",
    "s",
}
PHRASES = index(
    {
        "bus_number": "id number no num nr numbers code",
        "bus_type": "type name type-name class size style category kind",
        "seats": "seats capacity cap seating seating-capacity seat-capacity seat-count passengers "
        "passenger-capacity pax number-seats student-capacity ambulatory ambulatory-seats "
        "ambulatory-capacity plazas places sitzplatze lugares",
        "bus_count": "count qty quantity available number-available how-many owned on-hand",
        "in_service": "status active in-service service-status",
    }
)
KEY_WORDS = {
    "wheelchair_places": "wheelchair",
    "yard": "yard depot garage lot barn terminal base parked",
}
YEARLY = "year yearly annual annually yr"


def bus_field(heading: str) -> str:
    """The field that a heading names in a table of buses; empty if none."""
    every = english(heading)
    words = " ".join(word for word in every if word not in FILLER)
    axes = [own.attribute for word in every if (own := meaning_of(word))]
    if axes := [own for own in axes if own in PLACE_FIELDS and own != "position"]:
        return axes[0]
    if mentions(heading, "address"):
        return ""
    if mentions(heading, "cost price costs"):
        return "yearly_cost" * (words in ("cost", "costs") or mentions(heading, YEARLY))
    if name := next((own for own, keys in KEY_WORDS.items() if mentions(heading, keys)), ""):
        return name
    if words in ("", "number", "no") and mentions(heading, "buses busses vehicles units"):
        return "bus_count"
    return PHRASES.get(words, "bus_number" * (bool(every) and not words and "total" not in every))


def bus_sheet(table: Table, choices: Choices) -> Sheet | None:
    """The table as one of buses, if its headings, its name or the user say that it is."""
    said = choices.of(table).kind
    if said not in (None, "buses") or not table.rows:
        return None
    number, headings = max(
        ((n, cells[: limits.COLUMNS]) for n, cells in table.rows[:TITLE_ROWS]),
        key=lambda row: len(set(map(bus_field, row[1])) - {""}),
    )
    fields = list(map(bus_field, headings))
    if not said and not _is_of_buses(table, headings, fields):
        return None
    sheet = sheet_under(table, number, headings, [row for row in table.rows if row[0] > number])
    sheet.kind = "buses"
    if "bus_count" in fields and "bus_type" not in fields and "bus_number" in fields:
        fields[fields.index("bus_number")] = "bus_type"
    for column, name in reversed(list(enumerate(fields))):
        if name and not (name == "bus_type" and _has_better_type(headings, column)):
            sheet.take(column, name)
    for column, name in chosen_fields(sheet, choices).items():
        if name in KIND_FIELDS["buses"] or not name:
            sheet.chosen.add(column)
            sheet.fields.pop(column, None)
        if name in KIND_FIELDS["buses"]:
            sheet.take(column, name)
    names = sheet.columns_of("bus_type")
    others = [c for c, own in enumerate(fields) if own == "bus_type" and c not in names]
    if names and "bus_number" not in sheet.columns and "bus_count" not in sheet.columns:
        for column in (own for own in others if own not in sheet.chosen):
            if mentions(headings[column], "name"):
                sheet.take(column, "bus_number")
    return sheet


def _has_better_type(headings: list[str], column: int) -> bool:
    """Beside "Type", a "Name" is that of one bus."""
    is_typed = any(bus_field(own) == "bus_type" and mentions(own, "type") for own in headings)
    return is_typed and not mentions(headings[column], "type")


def _is_of_buses(table: Table, headings: list[str], fields: list[str]) -> bool:
    """A table with a school, a stop, a student or a bell is none, whatever else it has."""
    for heading, name in zip(headings, fields, strict=True):
        meaning = None if name in ("seats", "bus_count") else meaning_of(heading)
        if meaning and (
            meaning.subject in ("school", "stop", "student")
            or meaning.attribute in (*TIME_FIELDS, "students", "personal", "grade", "trip")
        ):
            return False
    if mentions(table.title, "stop stops school schools student students roster") and not mentions(
        table.title, "buses fleet vehicles"
    ):
        return False
    is_called_so = mentions(table.title, "buses busses fleet vehicles")
    speaks_so = any(mentions(own, f"{VEHICLES} seats") for own in headings)
    if "seats" in fields:
        return is_called_so or speaks_so or mentions(table.title, VEHICLES)
    return is_called_so and len(set(fields) - {""}) > 1
