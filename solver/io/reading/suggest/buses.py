"""Recognize a table of buses, what its columns hold, and which of its rows are in service."""

import re
from functools import partial

from solver.io import limits
from solver.io.reading.fields import TIME_FIELDS
from solver.io.reading.report import ReadingReport, rows_text
from solver.io.reading.sheets import Column, Sheet
from solver.io.reading.suggest.columns import WEAK, assign_columns
from solver.io.reading.suggest.heading_rows import make_sheet
from solver.io.reading.suggest.headings import meaning_of
from solver.io.reading.values import (
    DASHES,
    has_digit,
    is_number,
    quoted,
    seats_and_positions,
    yes_or_no,
)
from solver.io.reading.vocabulary import VOCABULARY, english_words, mentions, word_index
from solver.io.tables.table import TITLE_ROWS, Table
from solver.model.wording import counted

BUS_WORDS = VOCABULARY["bus_words"]
FILLER = {*BUS_WORDS["vehicle"].split(), *BUS_WORDS["filler"].split()}
FIELD_BY_PHRASE = word_index("bus_headings")
is_short_number = re.compile(r"\d{1,3}", re.ASCII).fullmatch


def _bus_field_of(heading: str) -> str:
    """Return what a heading names in a table of buses, such as "seats", or "" if nothing."""
    words = " ".join(english_words(heading)).replace("school bus", "bus").split()
    phrase = " ".join(word for word in words if word not in FILLER)
    for _, attribute in map(meaning_of, words):
        if attribute in ("latitude", "longitude", "x", "y"):
            return attribute
    if mentions(heading, BUS_WORDS["unread"]):
        return ""
    if mentions(heading, "cost price costs"):
        is_yearly = phrase in ("cost", "costs") or mentions(heading, BUS_WORDS["yearly"])
        return "yearly_cost" if is_yearly else ""
    for name, key_words in VOCABULARY["bus_key_words"].items():
        if mentions(heading, key_words):
            return name
    if phrase in ("", "number", "no") and mentions(heading, "buses busses vehicles units total in"):
        return "bus_count"
    return "bus_number" if words and not phrase else FIELD_BY_PHRASE.get(phrase, "")


def bus_sheet(table: Table, report: ReadingReport) -> Sheet | None:
    """Return the table as a sheet of buses with its columns assigned, or None if it is not one."""
    chosen_kind = report.choices.for_table(table).kind
    if chosen_kind not in (None, "buses") or not table.rows:
        return None
    top_rows = ((number, cells[: limits.COLUMNS]) for number, cells in table.rows[:TITLE_ROWS])
    number, headings = max(top_rows, key=lambda row: len(set(map(_bus_field_of, row[1])) - {""}))
    if not chosen_kind and not _is_bus_table(table.title, headings):
        return None
    sheet = make_sheet(
        table, report, number, headings, [row for row in table.rows if row[0] > number]
    )
    sheet.kind = "buses"
    claims: dict[str, list[Column]] = {}
    for column, name in zip(sheet.columns, map(_bus_field_of, headings), strict=True):
        claims.setdefault(name, []).append(column)
    assign_columns(
        sheet, {name: {max(claims[name], key=partial(_fit, name)): WEAK} for name in claims}
    )
    is_open = not any(column.is_chosen for column in sheet.columns_of("in_service", "bus_number"))
    if is_open and "bus_count" not in sheet.barred_fields:
        _tell_counts_from_numbers(sheet, claims.get("bus_type", []))
    return sheet


def _is_bus_table(title: str, headings: list[str]) -> bool:
    """Return whether a table has seats, and no stops or bells. Only a fleet may name schools."""
    is_titled_fleet, fields = (
        mentions(title, BUS_WORDS["fleet"]),
        list(map(_bus_field_of, headings)),
    )
    others = {"stop", "student", "personal", "grade", "trip", *TIME_FIELDS}
    others |= set() if is_titled_fleet else {"school", "students"}
    for heading, name in zip(headings, fields, strict=True):
        if name not in ("seats", "bus_count", "bus_number") and others.intersection(
            meaning_of(heading)
        ):
            return False
    if "seats" not in fields or is_titled_fleet:
        return "seats" in fields
    names_buses = any(
        mentions(text, f"{BUS_WORDS['vehicle']} seats") for text in (*headings, title)
    )
    return names_buses and not mentions(title, "stop stops school schools student students roster")


def _fit(name: str, column: Column) -> float:
    """Score how well a column suits a field, for choosing among several with fitting headings."""
    if name == "seats":  # The rated capacity is the largest. Another may be for older students.
        return sum(map(int, filter(is_short_number, column.cells)))
    if name == "wheelchair_places":
        return column.share(is_number)
    if name == "bus_number":
        return not column.mentions("plate vin registration reg")
    return column.mentions("type total")


def _tell_counts_from_numbers(sheet: Sheet, type_columns: list[Column]) -> None:
    """Decide from the values whether "Number", "Name" and "In service" count buses or name them."""
    types = sheet.column("bus_type")
    for column in [*sheet.columns_of("in_service"), *sheet.columns_of("bus_number")]:
        is_vague = " ".join(column.words) in ("number", "no", "in service", "active")
        are_counts = all(map(is_short_number, column.tally)) and set(column.tally) - {"0", "1"}
        if (
            is_vague
            and are_counts
            and types
            and set(types.tally.values()) == {1}
            and not sheet.has("bus_count")
        ):
            column.read_as("bus_count")
    counts, numbers = sheet.column("bus_count"), sheet.column("bus_number")
    if counts and numbers:
        rows = sheet.rows_of([counts, numbers])
        if any(number and "," not in number and count not in ("", "1") for count, number in rows):
            numbers.field = "" if types else "bus_type"  # It is the type's own id.
    elif not counts and not numbers:
        for column in type_columns:
            if column in sheet.unread_columns() and column.mentions("name"):
                column.read_as("bus_number")


def suggest_bus_rows(sheet: Sheet) -> None:
    """Leave out totals, notes and buses that are not in service, and say what each row is."""
    types = sheet.columns_of("bus_type")
    for column in sheet.columns_of("bus_number") or list(filter(_ask_if_names_are_numbers, types)):
        column.interpret("bus_numbers", str)
    rows = sheet.rows_of([*types, *sheet.columns_of("yard")])
    sheet.row_is_one_bus = not sheet.has("bus_count") and (not types or len(set(rows)) < len(rows))
    others, out_of_service = [], []
    for (number, texts), (_, cells) in zip(sheet.texts(), sheet.rows(), strict=True):
        label = texts.get("bus_number") or texts.get("bus_type") or cells[0]
        if mentions(label, "total totals") or sum(map(bool, cells)) < min(2, len(texts)):
            others.append(number)
        elif texts.get("in_service") and _is_out_of_service(sheet, texts["in_service"]):
            out_of_service.append(number)
    if others:
        sheet.note("left out", f"left out {rows_text(others)}, with only a total or a note.")
    if out_of_service:
        text = f"Left out {counted(len(out_of_service), 'row')} of buses that are not in service"
        sheet.report.warn("left out", f"{text}: {sheet.name}, {rows_text(out_of_service)}.")
    sheet.drop_rows(others + out_of_service)
    if lifts := sheet.column("wheelchair_places", "bus_type"):
        _interpret_lifts(sheet, lifts)


def _is_out_of_service(sheet: Sheet, text: str) -> bool:
    """Judge a bus's status by its first two words, or as yes or no under "Out of service"."""
    if sheet.columns_of("in_service")[0].mentions("out oos inactive retired"):
        return yes_or_no(text) is not False
    start = " ".join(english_words(text)[:2])
    if mentions(start, BUS_WORDS["out_of_service"]) and not start.startswith(("active", "yes")):
        return True
    if not mentions(start, BUS_WORDS["in_service"]):
        outcome = "so buses with that status were treated as in service."
        sheet.warn("doubt", f"the bus status {quoted(text)} was not recognized, {outcome}")
    return False


def _ask_if_names_are_numbers(names: Column) -> bool:
    """Ask whether distinct names with digits are single buses, and not types, if no count says."""
    sheet = names.sheet
    if len(names.texts(has_digit)) < len(names.cells):
        return False
    if counts := sheet.column("bus_count"):
        return set(counts.cells) == {"1"}
    undescribing = "", "driver_name", "aide_name"
    descriptions = sheet.rows_of(
        [each for each in sheet.columns if each.field not in undescribing and each is not names]
    )
    are_buses = len(set(descriptions)) < len(descriptions) or all(map(str.isdigit, names.cells))
    text = "no column says how many buses there are. What does each row describe?"
    return sheet.ask("bus-rows", text, "bus" if are_buses else "type") == "bus"


def _interpret_lifts(sheet: Sheet, column: Column) -> None:
    """Record the wheelchair positions that a word means. A lift has one, so none is overfilled."""
    positions = sheet.values["positions"][column] = {}
    for text, seats in dict.fromkeys(sheet.rows_of([column, *sheet.columns_of("seats")])):
        has_lift = yes_or_no(text) if column.field == "wheelchair_places" else None
        if is_number(text) or seats_and_positions(seats)[1]:
            continue
        if has_lift is False or text in DASHES or mentions(text, BUS_WORDS["no_lift"]):
            positions[text] = 0
        elif has_lift or mentions(text, "wheelchair"):
            question = "some buses take wheelchairs, and no column says how many."
            options = {
                str(count): f"{counted(count, 'wheelchair position')} each" for count in range(7)
            }
            positions[text] = int(
                sheet.ask("wheelchair-places", question, "1", is_sure=True, options=options)
            )
