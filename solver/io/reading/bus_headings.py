"""Know a table of buses when there is one, and what each of its columns holds."""

from solver.io import limits
from solver.io.reading import values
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
FLEETS = "buses busses fleet vehicles"
FILLER = {*VEHICLES.split(), "of", "the", "per", "a", "in", "rated", "total", "usd", "s"}
PHRASES = index(
    {
        "bus_number": "id number no num nr numbers code plate license-plate licence-plate vin "
        "registration reg",
        "bus_type": "type name type-name class size style category kind",
        "seats": "cap passengers pax ambulatory max-students max-passengers max-riders max-pupils "
        "max-load plazas places sitzplatze lugares",
        "bus_count": "count qty quantity available number-available how-many owned on-hand",
        "in_service": "status active service service-status out-service oos inactive retired",
    }
)
KEY_WORDS = {
    "wheelchair_places": "wheelchair",
    "seats": "seats seat seating capacity",
    "yard": "yard depot garage lot barn terminal base parked",
}
YEARLY = "year yearly annual annually yr"
PART_OF_COST = "fuel mile mileage km hour maintenance repair insurance purchase replacement"


def bus_field(heading: str) -> str:
    """The field that a heading names in a table of buses; empty if none."""
    every = tuple(" ".join(english(heading)).replace("school bus", "bus").split())
    words = " ".join(word for word in every if word not in FILLER)
    axes = [own.attribute for word in every if (own := meaning_of(word))]
    if axes := [own for own in axes if own in PLACE_FIELDS and own != "position"]:
        return axes[0]
    if mentions(heading, f"address belt belts {PART_OF_COST}"):
        return ""
    if mentions(heading, "cost price costs"):
        return "yearly_cost" * (words in ("cost", "costs") or mentions(heading, YEARLY))
    if name := next((own for own, keys in KEY_WORDS.items() if mentions(heading, keys)), ""):
        return name
    is_plural = mentions(heading, "buses busses vehicles units total") or "in" in every
    if words in ("", "number", "no") and is_plural:
        return "bus_count"
    return PHRASES.get(words, "bus_number" * (bool(every) and not words))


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
    for name in dict.fromkeys(filter(None, fields)):
        rivals = [column for column, own in enumerate(fields) if own == name]
        sheet.take(max(rivals, key=lambda column: _claim(sheet, column, name)), name)
    _tell_counts_from_numbers(sheet, fields)
    for column, name in chosen_fields(sheet, choices).items():
        if name in KIND_FIELDS["buses"] or not name:
            sheet.chosen.add(column)
            sheet.fields.pop(column, None)
        if name in KIND_FIELDS["buses"]:
            sheet.take(column, name)
    return sheet


def _claim(sheet: Sheet, column: int, name: str) -> float:
    """Of several columns that could be one field, that with the highest is read."""
    heading = sheet.headings[column]
    if name == "seats":  # as rated, where another is for older students
        return sum(int(own) * n for own, n in sheet.tally(column).items() if _is_count(own))
    if name == "wheelchair_places":
        return sheet.share(column, values.is_number)
    if name == "bus_number":
        return not mentions(heading, "plate vin registration reg")
    return mentions(heading, "type total")


def _is_count(text: str) -> bool:
    return text.isascii() and text.isdigit() and len(text) < 4


def _tell_counts_from_numbers(sheet: Sheet, fields: list[str]) -> None:
    """Headings such as "Number", "Name" and "In service" mean one thing in a list of buses, and
    another in a table of types."""
    columns = sheet.columns
    names = sheet.tally(columns["bus_type"]) if "bus_type" in columns else None
    has_types = names is not None and max(names.values(), default=0) == 1
    for name in "in_service", "bus_number":
        if name in columns and has_types and "bus_count" not in sheet.columns:
            texts, words = sheet.tally(columns[name]), english(sheet.headings[columns[name]])
            is_vague = words in (("number",), ("no",), ("in", "service"), ("active",))
            if is_vague and all(map(_is_count, texts)) and set(texts) - {"0", "1"}:
                sheet.take(columns[name], "bus_count")
    columns = sheet.columns
    if "bus_count" in columns and "bus_number" in columns:
        pairs = zip(
            *(sheet.cells(columns[own]) for own in ("bus_count", "bus_number")), strict=True
        )
        if any(own and "," not in own and count not in ("", "1") for count, own in pairs):
            del sheet.fields[columns["bus_number"]]  # it is the type's own id
            sheet.take(columns.get("bus_type", columns["bus_number"]), "bus_type")
    elif "bus_count" not in columns and "bus_number" not in columns:
        for column in (c for c, own in enumerate(fields) if own == "bus_type"):
            if column not in sheet.fields and mentions(sheet.headings[column], "name"):
                sheet.take(column, "bus_number")


def _is_of_buses(table: Table, headings: list[str], fields: list[str]) -> bool:
    """It has seats, and no stop, student or bell. Only one that is called so may name a school."""
    is_called_so = mentions(table.title, FLEETS)
    for heading, name in zip(headings, fields, strict=True):
        meaning = None if name in ("seats", "bus_count", "bus_number") else meaning_of(heading)
        if meaning and (
            meaning.subject in ("stop", "student")
            or meaning.attribute in (*TIME_FIELDS, "personal", "grade", "trip")
            or (
                not is_called_so
                and (meaning.subject == "school" or meaning.attribute == "students")
            )
        ):
            return False
    if "seats" not in fields or is_called_so:
        return "seats" in fields
    if mentions(table.title, "stop stops school schools student students roster"):
        return False
    return any(mentions(own, f"{VEHICLES} seats") for own in (*headings, table.title))
