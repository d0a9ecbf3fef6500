"""Build the district's bus types from the rows of a table of buses."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace

from solver.io import limits
from solver.io.reading.apply.place_reader import PlaceReader
from solver.io.reading.apply.records import Record
from solver.io.reading.report import ReadingReport, rows_text
from solver.io.reading.sheets import Sheet
from solver.io.reading.values import DASHES, is_number, parse_number, quoted, yes_or_no
from solver.io.reading.vocabulary import english_words, mentions
from solver.model.fleet import BusType, is_extra
from solver.model.wording import counted

SEATS = re.compile(
    r"(?i)([\d.,]+e[+-]\d+|.*?)\s*(?:-?p[a-z]*\.?|seat[a-z]*)?\s*(?:(?:\+|/(?=.*w))\s*(\d+)\s*(?:w.*)?|/\s*\d+)?"
)
"""Matches "72 pax", "54 + 2 WC" or "71/47", whose second figure is for older students."""
OUT_OF_SERVICE_WORDS = (
    "out oos no not n 0 false inactive unavailable retired decommissioned sold scrapped disposed "
    "repair maintenance shop down surplus spare"
)
IN_SERVICE_WORDS = "active yes y 1 true ok available operational good in"
NO_LIFT_WORDS = "no non not none without"
POSITIONS_QUESTION_KEY = "wheelchair-places"
MAX_SEATS = 500
MAX_WHEELCHAIR_POSITIONS = 100
MAX_YEARLY_COST = 10_000_000


@dataclass
class BusRow:
    """One row of a table of buses: a bus type, or some buses with their own numbers."""

    record: Record
    bus_type: BusType


def read_bus_rows(sheet: Sheet, report: ReadingReport, *, has_crs: bool) -> list[BusRow]:
    """Parse a table of buses, leaving out totals, notes and buses that are not in service.

    A bad row is still returned, with what is wrong in `record.problems`. `has_crs` is whether a
    coordinate system was given for the yards' locations. Any questions or messages go to the
    `report`.
    """
    columns = sheet.columns
    yard_place = PlaceReader(sheet, "", has_crs)
    names_are_numbers = _ask_if_names_are_bus_numbers(sheet, report)
    row_is_one_bus = "bus_count" not in columns and _lacks_distinct_types(sheet)
    rows, out_of_service = [], []
    for number, cells in sheet.rows:
        record = Record(
            sheet, number, cells, {name: cells[column] for name, column in columns.items()}
        )
        label = record.text("bus_number") or record.text("bus_type") or cells[0]
        if mentions(label, "total totals") or sum(map(bool, cells)) < min(2, len(columns)):
            report.note(
                "left out", f"{record.where} was left out, because it looks like a total or a note."
            )
        elif _is_out_of_service(record, report):
            out_of_service.append(number)
        else:
            if yard_place.columns and yard_place.is_filled(cells):
                record.point = record.try_parse(yard_place.read, cells)
            bus_type = record.try_parse(
                _parse_bus_type, record, names_are_numbers, row_is_one_bus, report
            )
            rows.append(BusRow(record, bus_type or BusType("", 0)))
    if out_of_service:
        report.warn(
            "left out",
            f"Left out {counted(len(out_of_service), 'row')} of buses that are not in service: "
            f"{sheet.name}, {rows_text(out_of_service)}.",
        )
    return rows


def _is_out_of_service(record: Record, report: ReadingReport) -> bool:
    """Return whether a bus's row says that it is out of service, as with "Sold" or "Shop".

    The first two words of its status decide. Under a heading such as "Out of service", anything but
    a no means that it is. Any questions or messages go to the `report`.
    """
    sheet, text = record.sheet, record.text("in_service")
    if not text:
        return False
    if mentions(sheet.headings[sheet.columns["in_service"]], "out oos inactive retired"):
        return yes_or_no(text) is not False
    first_words = " ".join(english_words(text)[:2])
    if mentions(first_words, OUT_OF_SERVICE_WORDS) and not first_words.startswith(
        ("active", "yes")
    ):
        return True
    if not mentions(first_words, f"{IN_SERVICE_WORDS} service"):
        report.warn(
            "doubt",
            f"{sheet.name}: the bus status {quoted(text)} was not recognized, so buses with that "
            "status were treated as in service.",
        )
    return False


def _ask_if_names_are_bus_numbers(sheet: Sheet, report: ReadingReport) -> bool:
    """Return whether the names in a table with no bus numbers are single buses, and not types.

    The user is asked if the names are all distinct and have digits, and no column has counts.
    Questions go to the `report`.
    """
    if sheet.columns_of("bus_number") or not sheet.columns_of("bus_type"):
        return False
    names, count_columns = sheet.cells(sheet.columns["bus_type"]), sheet.columns_of("bus_count")
    if len(set(names)) < len(names) or not all(re.search(r"\d", name) for name in names):
        return False
    if count_columns:
        return set(sheet.cells(count_columns[0])) == {"1"}
    other_columns = [column for column in sheet.fields if column != sheet.columns["bus_type"]]
    descriptions = {tuple(cells[column] for column in other_columns) for _, cells in sheet.rows}
    has_identical_buses = len(descriptions) < len(names)
    text = f"{sheet.name}: no column says how many buses there are. What does each row describe?"
    options = {"bus": "one bus", "type": "a bus type, with as many buses as are needed"}
    guess = "bus" if has_identical_buses or all(map(str.isdigit, names)) else "type"
    return report.ask(sheet.table, "bus-rows", text, options, guess) == "bus"


def _parse_bus_type(
    record: Record, names_are_numbers: bool, row_is_one_bus: bool, report: ReadingReport
) -> BusType:
    """Parse a row of a bus table into a bus type with no yard yet, or raise `ValueError`.

    With `names_are_numbers`, the row's name is a bus's number. With `row_is_one_bus`, a row that
    lists no bus numbers stands for a single bus. Any questions or messages go to the
    `report`.
    """
    parts = SEATS.fullmatch(record.text("seats")[:40].replace("\n", " "))
    assert parts, "the pattern takes any text"
    try:
        seats = _parse_whole_number(parts[1], "number of seats", MAX_SEATS)
    except ValueError:  # Refuse the cell as it was typed, and not the part that was tried.
        seats = _parse_whole_number(record.text("seats"), "number of seats", MAX_SEATS)
    positions = int(parts[2][:3]) if parts[2] else _wheelchair_positions(record, report)
    if not seats and not positions:
        raise ValueError("the bus has no seats")
    numbers_text = record.text("bus_number")
    if not numbers_text and names_are_numbers:
        numbers_text = record.text("bus_type")
    numbers = tuple(filter(None, map(str.strip, re.split("[,;]", numbers_text))))
    count = None
    if record.text("bus_count").lower() not in ("", "any", "unlimited", *DASHES):
        count = _parse_whole_number(record.text("bus_count"), "number of buses", limits.BUSES)
    if numbers and count not in (None, len(numbers)):
        raise ValueError(
            f"the number of buses is {count:,}, but the row lists "
            f"{counted(len(numbers), 'bus number')}"
        )
    sheet = record.sheet
    if not numbers_text and sheet.columns_of("bus_number") and not sheet.columns_of("bus_count"):
        raise ValueError("the bus number is missing")
    if any(map(is_extra, numbers)):
        raise ValueError(
            f"the bus number {quoted(numbers_text)} is reserved for extra buses that a plan needs. "
            "Use another number"
        )
    if numbers:
        count = len(numbers)
    elif row_is_one_bus:
        count = 1
    bus_type = BusType("", seats, positions, count, _parse_yearly_cost(record), "", numbers)
    return replace(bus_type, name=record.text("bus_type") or bus_type.name_from_capacity)


def _lacks_distinct_types(sheet: Sheet) -> bool:
    """Return whether a bus table seems to have a row for each bus, and not for each type.

    It does if it has no column of types, or lists one type twice for the same yard.
    """
    type_columns = sheet.columns_of("bus_type")
    if not type_columns:
        return True
    columns = type_columns + sheet.columns_of("yard")
    distinct = {tuple(cells[column] for column in columns) for _, cells in sheet.rows}
    return len(distinct) < len(sheet.rows)


def warn_of_guessed_positions(report: ReadingReport) -> None:
    """Turn any guess at the buses' wheelchair positions into a warning.

    Call this for a district that has wheelchair riders, since only then does the guess matter.
    The `report` of how the files were read holds the guesses.
    """
    for remark in report.remarks_under("assumed"):
        question = remark.question
        if question and question.key == POSITIONS_QUESTION_KEY and not question.is_settled:
            report.warn("doubt", remark.sentence)


def _parse_whole_number(text: str, label: str, maximum: int) -> int:
    """Parse a whole number from 0 to `maximum`. `label` is what a `ValueError` calls it."""
    value = parse_number(text, label)
    if value % 1 or not 0 <= value <= maximum:
        raise ValueError(f"the {label} {quoted(text)} is not a whole number from 0 to {maximum:,}")
    return int(value)


def _wheelchair_positions(record: Record, report: ReadingReport) -> int:
    """Return a bus's wheelchair positions, from their column or else from the name of its type.

    A lift with no number is taken to have one position, so that no bus is ever overfilled. Any
    questions or messages go to the `report`.
    """
    text, sheet = record.text("wheelchair_places"), record.sheet
    if is_number(text):
        return _parse_whole_number(text, "number of wheelchair positions", MAX_WHEELCHAIR_POSITIONS)
    has_column = bool(sheet.columns_of("wheelchair_places"))
    text = text if has_column else record.text("bus_type")
    has_lift = yes_or_no(text) if has_column else None
    if has_lift is False or text in DASHES or mentions(text, NO_LIFT_WORDS):
        return 0
    if not has_lift and not mentions(text, "wheelchair"):
        if has_column:
            raise ValueError(f"{quoted(text)} is not a number of wheelchair positions")
        return 0
    question = f"{sheet.name}: some buses take wheelchairs, and no column says how many."
    options = {
        str(positions): f"{counted(positions, 'wheelchair position')} each"
        for positions in range(7)
    }
    answer = report.ask(sheet.table, POSITIONS_QUESTION_KEY, question, options, "1", is_sure=True)
    return int(answer or 1)


def _parse_yearly_cost(record: Record) -> float | None:
    """Parse a row's cost per year, such as "$82,000" or "68k". Return None if it has none."""
    text = re.sub(r"[$€£\s]", "", record.text("yearly_cost")[:40]).lower()
    if not text or text in DASHES:
        return None
    if re.fullmatch(r"\d{1,3}([.,]\d{3})+", text):  # no bus costs 82.000 as a decimal
        text = re.sub("[.,]", "", text)
    cost = parse_number(text.removesuffix("k"), "cost per year")
    if text.endswith("k"):
        cost *= 1000
    if not 0 <= cost <= MAX_YEARLY_COST:
        raise ValueError(f"the cost per year {quoted(text)} must be from 0 to {MAX_YEARLY_COST:,}")
    return cost


def build_fleet(rows: list[BusRow]) -> tuple[BusType, ...]:
    """Combine a bus table's error-free rows into bus types, adding up identical buses.

    Types that share a name but differ in size or cost get that added to their names.
    """
    types: dict[tuple[BusType, bool], BusType] = {}
    for bus_type in _with_distinct_names([row.bus_type for row in rows if not row.record.problems]):
        key = replace(bus_type, count=None, numbers=()), bool(bus_type.numbers)
        first = types.get(key, replace(bus_type, count=0, numbers=()))
        count = (
            None if first.count is None or bus_type.count is None else first.count + bus_type.count
        )
        types[key] = replace(bus_type, count=count, numbers=first.numbers + bus_type.numbers)
    return tuple(types.values())


def flag_repeats_and_limits(rows: list[BusRow]) -> None:
    """Mark as bad each row that repeats a bus number, or makes the fleet too large.

    Only the first row that exceeds the most buses or bus types allowed is marked for that.
    """
    first_by_number: dict[str, Record] = {}
    distinct_types: set[tuple[int, int, float | None]] = set()
    for row in rows:
        record, bus_type = row.record, row.bus_type
        if record.problems:
            continue
        for number in bus_type.numbers:
            if number in first_by_number:
                record.problems.append(
                    f"bus {quoted(number)} is already listed in {first_by_number[number].where}"
                )
            first_by_number.setdefault(number, record)
        distinct_types.add((bus_type.seats, bus_type.wheelchairs, bus_type.yearly_cost))
        if len(first_by_number) > limits.BUSES or len(distinct_types) > limits.BUS_TYPES:
            record.problems.append(
                f"the fleet is over the limit of {limits.BUSES:,} buses or {limits.BUS_TYPES} bus "
                "types"
            )
            return


def _with_distinct_names(bus_types: list[BusType]) -> Iterator[BusType]:
    """Yield each bus type, renamed where needed to tell it from others with the same name.

    Its capacity or yearly cost, whichever differs, is added to the name in parentheses.
    """
    sizes_by_name: dict[str, set[tuple[int, int]]] = {}
    costs_by_name_and_size: dict[tuple[str, tuple[int, int]], set[float | None]] = {}
    for bus_type in bus_types:
        size = bus_type.seats, bus_type.wheelchairs
        sizes_by_name.setdefault(bus_type.name, set()).add(size)
        costs_by_name_and_size.setdefault((bus_type.name, size), set()).add(bus_type.yearly_cost)
    for bus_type in bus_types:
        size, cost = (bus_type.seats, bus_type.wheelchairs), bus_type.yearly_cost
        details = []
        if len(sizes_by_name[bus_type.name]) > 1:
            details.append(bus_type.name_from_capacity)
        if len(costs_by_name_and_size[bus_type.name, size]) > 1:
            details.append("the usual cost" if cost is None else f"${cost:,.10g}")
        if details:
            yield replace(bus_type, name=f"{bus_type.name} ({', '.join(details)})")
        else:
            yield bus_type
