"""From the rows of a table of buses to the district's types and yards."""

import math
import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, replace

from solver.io import limits
from solver.io.reading import values
from solver.io.reading.account import Account, rows_text
from solver.io.reading.records import PlaceReader, Record
from solver.io.reading.schools import SAME_PLACE, YARD_NAMES
from solver.io.reading.sheets import Sheet
from solver.io.reading.values import quoted
from solver.io.reading.vocabulary import english, folded, mentions
from solver.model.fleet import BusType, Yard, is_extra
from solver.model.wording import counted

SEATS = re.compile(
    r"(?i)(.*?)\s*(?:-?p[a-z]*\.?|seat[a-z]*)?\s*(?:(?:\+|/(?=.*w))\s*(\d+)\s*(?:w.*)?|/\s*\d+)?"
)
"""Such as "72 pax", "54 + 2 WC" or "71/47", whose second figure is for older students."""
IDLE = (
    "out oos no not n 0 false inactive unavailable retired decommissioned sold scrapped disposed "
    "repair maintenance shop down surplus spare"
)
WORKING = "active yes y 1 true ok available operational good in"
NEGATIONS = "no non not none without"
LIFT_QUESTION = "wheelchair-places"
MOST_SEATS, MOST_PLACES, MOST_COST = 500, 100, 10_000_000


@dataclass
class BusRow:
    """A type, or some buses with their own numbers."""

    record: Record
    kind: BusType


def bus_rows(sheet: Sheet, account: Account, *, has_grid: bool) -> list[BusRow]:
    """What is wrong with a row is noted in its record."""
    columns, places, rows, idle = sheet.columns, PlaceReader(sheet, "", has_grid), [], []
    is_listed = _is_a_list(sheet, account)
    is_single = "bus_count" not in columns and _has_repeats(sheet)
    for number, cells in sheet.rows:
        record = Record(sheet, number, cells, {name: cells[c] for name, c in columns.items()})
        label = record.text("bus_number") or record.text("bus_type") or cells[0]
        if mentions(label, "total totals") or sum(map(bool, cells)) < min(2, len(columns)):
            account.note("left out", f"{record.where} is a total or a note.")
        elif _is_idle(record, account):
            idle.append(number)
        else:
            if places.columns and places.is_filled(cells):
                record.point = record.attempt(places.read, cells)
            kind = record.attempt(_type_of, record, is_listed, is_single, account)
            rows.append(BusRow(record, kind or BusType("", 0)))
    if idle:
        buses = counted(len(idle), "row")
        account.warn(
            "left out", f"Left out {buses} not in service: {sheet.name}, {rows_text(idle)}."
        )
    return rows


def _is_idle(record: Record, account: Account) -> bool:
    """A status is judged by how it begins. Under "Out of service", a yes rules a bus out."""
    sheet, text = record.sheet, record.text("in_service")
    if not text:
        return False
    if mentions(sheet.headings[sheet.columns["in_service"]], "out oos inactive retired"):
        return values.yes_or_no(text) is not False
    begins = " ".join(english(text)[:2])
    if mentions(begins, IDLE) and not begins.startswith(("active", "yes")):
        return True
    if not mentions(begins, f"{WORKING} service"):
        account.warn("doubt", f"{sheet.name}: a bus whose status is {quoted(text)} is planned.")
    return False


def _is_a_list(sheet: Sheet, account: Account) -> bool:
    """Whether the names, in a table with no numbers or counts, are those of single buses."""
    if sheet.columns_of("bus_number") or not sheet.columns_of("bus_type"):
        return False
    names, counts = sheet.cells(sheet.columns["bus_type"]), sheet.columns_of("bus_count")
    if len(set(names)) < len(names) or not all(re.search(r"\d", own) for own in names):
        return False
    if counts:
        return set(sheet.cells(counts[0])) == {"1"}
    others = [column for column in sheet.fields if column != sheet.columns["bus_type"]]
    repeats = len({tuple(cells[c] for c in others) for _, cells in sheet.rows}) < len(names)
    options = {"bus": "each is one bus", "type": "each is a type, with as many as are needed"}
    text = f"{sheet.name}: its rows have names, and no counts."
    guess = "bus" if repeats or all(map(str.isdigit, names)) else "type"
    return account.ask(sheet.table, "bus-rows", text, options, guess) == "bus"


def _type_of(record: Record, is_listed: bool, is_single: bool, account: Account) -> BusType:
    parts = SEATS.fullmatch(record.text("seats")[:40].replace("\n", " "))
    assert parts, "the pattern takes any text"
    seats = _whole(parts[1], "number of seats", MOST_SEATS)
    places = int(parts[2][:3]) if parts[2] else _places(record, account)
    if not seats and not places:
        raise ValueError("the bus has no seats")
    numbered = record.text("bus_number") or record.text("bus_type") * is_listed
    numbers = tuple(filter(None, map(str.strip, re.split("[,;]", numbered))))
    count = None
    if record.text("bus_count").lower() not in ("", "any", "unlimited", *values.DASHES):
        count = _whole(record.text("bus_count"), "number of buses", limits.BUSES)
    if numbers and count not in (None, len(numbers)):
        raise ValueError(f"it counts {count:,} buses, and has {counted(len(numbers), 'number')}")
    if (
        not numbered
        and record.sheet.columns_of("bus_number")
        and not record.sheet.columns_of("bus_count")
    ):
        raise ValueError("the bus's number is missing")
    if any(map(is_extra, numbers)):
        raise ValueError(f"the number {quoted(numbered)} is kept for buses that are lacking")
    count = 1 if is_single and not numbers else count
    kind = BusType("", seats, places, len(numbers) or count, _cost(record), "", numbers)
    return replace(kind, name=record.text("bus_type") or kind.room)


def _has_repeats(sheet: Sheet) -> bool:
    """Whether its rows name no types, or one twice at a yard, and so are single buses."""
    names, yards = sheet.columns_of("bus_type"), sheet.columns_of("yard")
    return not names or len(sheet.rows) > len(
        {(*(c[own] for own in names + yards),) for _, c in sheet.rows}
    )


def doubt_lifts(account: Account) -> None:
    """For a district with wheelchairs, a guess at the buses' places is a doubt."""
    for own in account.about("assumed"):
        if own.question and own.question.key == LIFT_QUESTION and not own.question.is_settled:
            account.warn("doubt", own.sentence)


def _whole(text: str, what: str, most: int) -> int:
    value = values.number(text, what)
    if value % 1 or not 0 <= value <= most:
        raise ValueError(f"the {what} {quoted(text)} is not a whole number from 0 to {most:,}")
    return int(value)


def _places(record: Record, account: Account) -> int:
    """A lift with no number of places is taken to have one, so that none is ever overfilled."""
    text, sheet = record.text("wheelchair_places"), record.sheet
    if values.is_number(text):
        return _whole(text, "number of wheelchair places", MOST_PLACES)
    is_stated = bool(sheet.columns_of("wheelchair_places"))
    text = text if is_stated else record.text("bus_type")
    answer = values.yes_or_no(text) if is_stated else None
    if answer is False or text in values.DASHES or mentions(text, NEGATIONS):
        return 0
    if not answer and not mentions(text, "wheelchair"):
        if is_stated:
            raise ValueError(f"{quoted(text)} is no number of wheelchair places")
        return 0
    question = f"{sheet.name}: some buses take wheelchairs, and no column says how many."
    options = {str(n): counted(n, "place") + " each" for n in range(7)}
    return int(account.ask(sheet.table, LIFT_QUESTION, question, options, "1", is_sure=True) or 1)


def _cost(record: Record) -> float | None:
    text = re.sub(r"[$€£\s]", "", record.text("yearly_cost")[:40]).lower()
    if not text or text in values.DASHES:
        return None
    if re.fullmatch(r"\d{1,3}([.,]\d{3})+", text):  # no bus costs a few dollars and some tenths
        text = re.sub("[.,]", "", text)
    cost = values.number(text.removesuffix("k"), "cost a year") * (
        1000 if text.endswith("k") else 1
    )
    if not 0 <= cost <= MOST_COST:
        raise ValueError(f"the cost a year {quoted(text)} is not from 0 to {MOST_COST:,}")
    return cost


def settle_yards(
    rows: list[BusRow], known: dict[str, Yard], account: Account, *, has_unnamed: bool
) -> list[Yard]:
    """Give each row its yard, and return those that are used. `known` is by id and by name."""
    yards = {folded(name): yard for name, yard in known.items()}
    for row in (own for own in rows if own.record.point):
        point, name = row.record.point, row.record.text("yard")
        assert point is not None
        here = (own for own in yards.values() if math.dist(point, (own.x, own.y)) <= SAME_PLACE)
        if not name:
            name = next((own.name for own in here), f"Yard {len(set(yards.values())) + 1}")
            row.record.texts["yard"] = name
        yard = yards.setdefault(folded(name), Yard(name, *point))
        if math.dist(point, (yard.x, yard.y)) > SAME_PLACE and folded(name) not in map(
            folded, known
        ):
            row.record.texts["yard"] = _second_site(name, point, yards, account, row.record)
    used, unplaced = [], dict[str, Record]()
    for row in rows:
        name = row.record.text("yard")
        if found := yards.get(folded(name)):
            row.kind = replace(row.kind, yard=found.name)
            used.append(found)
        elif name and not (has_unnamed and folded(name) in YARD_NAMES):
            unplaced.setdefault(name, row.record)
    for name, record in list(unplaced.items())[:20]:
        text = f"{record.where}: no table says where the yard {quoted(name)} is, so it is not used."
        account.warn("doubt", text)
    return list(dict.fromkeys(used))


def _second_site(
    name: str, point: tuple[float, float], yards: dict[str, Yard], account: Account, record: Record
) -> str:
    """The name for a yard's buses that park at another place than its first."""
    number = 2
    while True:
        yard = yards.setdefault(folded(f"{name} {number}"), Yard(f"{name} {number}", *point))
        if math.dist(point, (yard.x, yard.y)) <= SAME_PLACE:
            text = f"{record.sheet.name}: the yard {quoted(name)} is at several places."
            account.warn("doubt", text)
            return yard.name
        number += 1


def fleet_of(rows: list[BusRow]) -> tuple[BusType, ...]:
    """Rows that are alike become one. Types that differ under one name get longer names."""
    types: dict[tuple[BusType, bool], BusType] = {}
    for kind in _named_apart([row.kind for row in rows if not row.record.causes]):
        key = replace(kind, count=None, numbers=()), bool(kind.numbers)
        first = types.get(key, replace(kind, count=0, numbers=()))
        count = None if first.count is None or kind.count is None else first.count + kind.count
        types[key] = replace(kind, count=count, numbers=first.numbers + kind.numbers)
    return tuple(types.values())


def refuse_repeats(rows: list[BusRow]) -> None:
    """Note in a row that it repeats a bus's number, or passes a limit."""
    firsts, sizes = dict[str, Record](), set[tuple[int, int, float | None]]()
    for row in (own for own in rows if not own.record.causes):
        for number in row.kind.numbers:
            if number in firsts:
                row.record.causes.append(f"bus {quoted(number)} is in {firsts[number].where} too")
            firsts.setdefault(number, row.record)
        sizes.add((row.kind.seats, row.kind.wheelchairs, row.kind.yearly_cost))
        if len(firsts) > limits.BUSES or len(sizes) > limits.BUS_TYPES:
            row.record.causes.append(
                f"this is over the limit of {limits.BUSES:,} buses, of {limits.BUS_TYPES} types"
            )
            return


def _named_apart(kinds: list[BusType]) -> Iterator[BusType]:
    def spec(kind: BusType) -> tuple[str, int, int, float | None]:
        return kind.name, kind.seats, kind.wheelchairs, kind.yearly_cost

    specs = set(map(spec, kinds))
    rooms, costs = Counter(own[0] for own in {s[:3] for s in specs}), Counter(s[:3] for s in specs)
    for kind in kinds:
        cost = "the usual cost" if kind.yearly_cost is None else f"${kind.yearly_cost:,.10g}"
        told = [kind.room] * (rooms[kind.name] > 1) + [cost] * (costs[spec(kind)[:3]] > 1)
        yield replace(kind, name=f"{kind.name} ({', '.join(told)})") if told else kind
