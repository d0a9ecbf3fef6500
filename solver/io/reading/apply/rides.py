"""Read the rides in a row of stops or students: how many ride, from where, and on which days."""

from collections.abc import Iterator
from dataclasses import replace

from solver.io.reading.apply.records import Record, Ride, care_in
from solver.io.reading.fields import DAY_FIELDS
from solver.io.reading.points import address_in
from solver.io.reading.sheets import BOTH_WAYS, Column
from solver.io.reading.values import CELLS, NO_VALUE
from solver.io.reading.vocabulary import PATTERNS, address_key, folded, period_of
from solver.model.days import EVERY_WEEKDAY
from solver.model.district import PERIOD_NAMES, Period, Point
from solver.model.student import Place

WHEELCHAIR_TOPICS = "wheelchairs", "wheelchair_words"
NOT_A_HOME = PATTERNS["not_a_home"]
Totals = dict[str, dict[Period, int]]
"""A row's riders in each period, by the school in a count's heading or else under ""."""


def with_rides(row: Record) -> Iterator[Record]:
    """Fill in a row's rides and care. It gives a record for each school that it counts."""
    sheet, periods = row.sheet, row.sheet.periods.get(row.number, BOTH_WAYS)
    point, pm_point = row.point(), row.point("pm_")
    if pm_point and row.lacks_point() and (sheet.locates_pickups() or not _has_home_address(row)):
        point, periods = pm_point, periods - {"am"}
    row.home = _home_in(row, point)
    gives_shuttle = (
        row.text("shuttle_from") not in NO_VALUE or row.text("shuttle_to") not in NO_VALUE
    )
    has_place = row.home.address or row.text("pm_address") or pm_point or not row.lacks_point()
    if gives_shuttle and sheet.keeps_students and not has_place:
        periods = frozenset()
    elif not point and not sheet.has_addresses:
        row.require_point()
    row.care, row.days = care_in(row), _ride_days(row)
    totals: Totals = {"": {"am": 1, "pm": 1}}
    if sheet.kind == "stops":
        totals = row.try_parse(_count_riders, row) or {"": {"am": 0, "pm": 0}}
    else:
        row.wheelchairs = int(any(any(row.said(topic)) for topic in WHEELCHAIR_TOPICS))
    for turn, (school, counts) in enumerate(totals.items()):
        record = replace(row, problems=[*row.problems], rides=[], wheelchairs=0) if turn else row
        record.texts = record.texts | {"school": school} if school else record.texts
        for period, students in counts.items():
            if period in periods and students and (weekdays := row.days.get(period, EVERY_WEEKDAY)):
                is_elsewhere = period == "pm" and pm_point not in (None, point) and not row.problems
                place = _place_of_ride(row, period, pm_point if is_elsewhere else None)
                record.rides.append(Ride(record, period, place, students, weekdays, is_elsewhere))
        yield record


def _ride_days(record: Record) -> dict[Period, str]:
    """Return the weekdays that a row gives for each direction. An empty cell gives no entry."""
    if record.texts.keys().isdisjoint(DAY_FIELDS):
        return {}
    either_way = record.said("day")
    said = {period: record.said(f"{period}_days") or either_way for period in PERIOD_NAMES}
    days = {period: weekdays[0] for period, weekdays in said.items() if weekdays}
    return {"am": "", "pm": "", **days} if days and not record.sheet.empty_days_ride else days


def _home_in(record: Record, point: Point | None) -> Place:
    """Return the place that a row's coordinates and main address give."""
    if not record.sheet.keeps_students:
        return Place(point=point)
    address, town = address_in(record.texts)
    is_home = not NOT_A_HOME.search(f"{address}, {record.text('address_type')}")
    return Place(address, town, point, "given" if point else "none", is_home=is_home)


def _place_of_ride(record: Record, period: Period, other_point: Point | None) -> Place:
    """Return the home, unless the row has another point or address for this half of the day."""
    address = record.text(f"{period}_address")
    if not (address or other_point):
        return record.home
    if period == "pm" and not other_point and folded(address) in ("same", "sameasam"):
        address = record.text("am_address")
    address = "" if folded(address) in CELLS["same_as_home"] else address
    if not other_point and (not address or _is_same_house(address, record.home)):
        return record.home
    has_no_home = record.sheet.locates_pickups() and not _has_home_address(record)
    is_home = has_no_home and not NOT_A_HOME.search(address)
    town = "" if other_point or "," in address else record.text("city")
    return Place(address, town, other_point, "given" if other_point else "none", is_home=is_home)


def _is_same_house(address: str, home: Place) -> bool:
    """Return whether an address only repeats the home's, perhaps without its apartment or town."""
    parts, whole = (address_key(text).split(",") for text in (address, home.whole_address))
    return parts[0] == whole[0] and all(part in "".join(whole) for part in parts)


def _has_home_address(record: Record) -> bool:
    return bool(record.text("address") or record.text("street"))


def _count_riders(record: Record) -> Totals:
    """Count a stop's riders for each school that has any. The first has the row's wheelchairs."""
    sheet = record.sheet
    totals = {count.school: dict.fromkeys(PERIOD_NAMES, 0) for count in sheet.counts}
    is_filled = sheet.adds_wheelchairs and bool(record.said("wheelchairs"))
    for period, columns, school in sheet.counts:
        if column := next((each for each in columns if each.cells[record.index]), None):
            totals[school][period] += _count_in_cell(record, column)
            is_filled = True
    if "" in totals and not is_filled:
        raise ValueError("the number of students is missing")
    first, *others = [school for school in totals if any(totals[school].values())] or [*totals][:1]
    wheelchairs = {period: _wheelchairs_in(record, period) for period in PERIOD_NAMES}
    for period, riders in wheelchairs.items():
        totals[first][period] += riders if sheet.adds_wheelchairs else 0
    record.wheelchairs = max(wheelchairs.values())
    if record.wheelchairs > max(totals[first].values()):
        raise ValueError("the row has more wheelchairs than students")
    if record.wheelchairs and others:
        text = (
            "the row does not say which school its wheelchair riders attend, so they were assigned "
            "to its first school. To change that, give each school its own row."
        )
        sheet.warn("doubt", text, [record.number])
    return {school: totals[school] for school in (first, *others)}


def _wheelchairs_in(record: Record, period: Period) -> int:
    """Return a row's wheelchairs in one period, by its counts or by its words if they say more."""
    return max(
        sum(
            by_text.get(column.cells[record.index], 0)
            for column, by_text in record.sheet.values[topic].items()
            if period_of(column.heading) in (None, period)
        )
        for topic in WHEELCHAIR_TOPICS
    )


def _count_in_cell(record: Record, column: Column) -> int:
    """Return one of a row's counts. A merged cell counts only in the first row that it covers."""
    sheet, merged = record.sheet, record.sheet.table.merged
    if (record.number, column.index) not in merged:
        count: int | ValueError = sheet.values["count"][column][column.cells[record.index]]
        if isinstance(count, ValueError):
            raise count
        return count
    if all(
        (record.number, each.index) in merged
        for each in sheet.place_columns() + sheet.school_columns
    ):
        return 0
    raise ValueError(
        "the number of students is in a cell that is merged with another stop's. Give each stop "
        "its own count"
    )
