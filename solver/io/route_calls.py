"""Read a routing system's tables as calls: one bus at one stop, perhaps for one student."""

import re
from collections.abc import Hashable, Iterator
from dataclasses import dataclass, field

from solver.io.reading.clock import parse_bell_time
from solver.io.reading.fields import PLACE_FIELDS
from solver.io.reading.report import ReadingReport
from solver.io.reading.sheets import Sheet
from solver.io.reading.suggest.route_points import RoutePoints
from solver.io.reading.values import parse_count, parse_number, quoted, yes_or_no
from solver.io.reading.vocabulary import folded, id_key
from solver.io.reading.weekdays import parse_days
from solver.io.route_rows import RUN_FIELDS, filled, rows_under_headings
from solver.io.run_headings import RunHeadings, period_named_in
from solver.io.tables import Table
from solver.model.days import EVERY_WEEKDAY
from solver.model.district import PERIOD_NAMES, District, LengthUnit, Point
from solver.model.errors import InputError

NOTHING = {"", "-", "--", "n/a", "na", "none", "null"}
NO_BUS = {*NOTHING, "0", "no", "nobus", "walk", "walks", "walker", "car", "carrider", "parent"}
BUS_WORD = re.compile(r"(?i)^bus[ #]+(?=\S)")
ONE_LETTER_PERIODS = {"a": "am", "to": "am", "in": "am", "p": "pm", "from": "pm", "out": "pm"}

StopKey = tuple[str, str, Point | None]


@dataclass(frozen=True)
class Call:
    """What one row says about one call of a bus. Whatever it leaves out is empty or None."""

    table: Table = field(compare=False, repr=False)
    row: int
    period: str
    bus: str
    route: str
    run: str
    heading: tuple[str, int] | None
    """The table and the number of the heading that names its bus or run, if one does."""
    titles: tuple[str, ...]
    """The headings above it, the nearest first, and then its table's title."""
    school: str
    session: str
    stop: str
    stop_name: str
    point: Point | None
    sequence: float | None
    time: float | None
    weekdays: str
    special_day: str
    students: int | None
    wheelchairs: int | None
    student_id: str
    student_name: str
    bus_type: str
    yard: str
    aide: bool | None
    schools: tuple[str, ...] = ()
    """The ids of the schools that it is for, once they are known."""
    is_at_school: bool = False

    @property
    def where(self) -> str:
        """Return the table and the row, for messages."""
        return f"{self.table.name}, row {self.row}"

    @property
    def run_label(self) -> Hashable:
        """Return what the table says of its run, which is the same for all calls of one run."""
        return self.period, self.bus, self.route, self.run, self.heading

    @property
    def is_for_student(self) -> bool:
        return bool(self.student_id or self.student_name)

    @property
    def has_bus(self) -> bool:
        return bool(self.bus or self.route or self.run)

    @property
    def has_stop(self) -> bool:
        return bool(self.stop or self.stop_name or self.point)

    @property
    def stop_key(self) -> StopKey:
        """Return a value that all calls at one of today's stops share."""
        return id_key(self.stop), folded(self.stop_name), self.point


def read_calls(
    sheets: list[Sheet], report: ReadingReport, district: District, rules_unit: LengthUnit
) -> list[Call]:
    """Read the calls in tables of today's routes, or raise `InputError` with each bad row.

    Their points are in the `district`'s system. `rules_unit` is the rules' unit for x and y.
    """
    calls, problems = [], []
    for sheet in sheets:
        points = RoutePoints(sheet, district, district.plane_unit or rules_unit)
        for row, texts, headings in rows_under_headings(sheet, report):
            try:
                for ride_texts in _each_ride(texts, sheet):
                    calls.append(_parse_call(row, ride_texts, headings, sheet, points))
            except ValueError as error:
                problems.append(f"{sheet.name}, row {row}: {error}.")
    if problems:
        raise InputError(*problems)
    return calls


def _each_ride(texts: dict[str, str], sheet: Sheet) -> Iterator[dict[str, str]]:
    """Yield a row's texts once, or once for each half of the day that has columns of its own."""
    fields = [column.field for column in sheet.columns]
    if not any(name.startswith(("am_", "pm_")) for name in fields):
        yield texts
        return
    for period in PERIOD_NAMES:
        own = {
            _shared_name(name): texts.get(name, "")
            for name in fields
            if name.startswith(f"{period}_")
        }
        if not any(folded(text) not in NOTHING for name, text in own.items() if name != "day"):
            continue
        buses = [own[name] for name in RUN_FIELDS if name in own]
        if buses and all(folded(bus) in NO_BUS for bus in buses):
            continue
        shared = dict(texts)
        if own.keys() & {"stop", "stop_name"}:  # Any other coordinates are those of the home.
            shared |= dict.fromkeys((*PLACE_FIELDS, "stop", "stop_name"), "")
        # The period's coordinates keep their own names, since they have their own headings.
        own = {name: text for name, text in own.items() if name not in PLACE_FIELDS}
        yield filled(own, shared) | {"period": period}


def _shared_name(period_field: str) -> str:
    """Turn the name of one period's field, such as "am_stop_latitude", into "latitude"."""
    name = period_field[len("am_") :]
    return {"days": "day", "stop_name": "stop_name"}.get(name, name.removeprefix("stop_"))


def _parse_call(
    row: int, texts: dict[str, str], headings: RunHeadings, sheet: Sheet, points: RoutePoints
) -> Call:
    """Parse one call's texts, or raise `ValueError`."""

    def text(name: str) -> str:
        value = texts.get(name, "")
        return "" if folded(value) in NOTHING else value

    stop, stop_name = text("stop"), text("stop_name")
    if not stop_name and re.search(r"[^\W\d]{2}.* |\d .*[^\W\d]{2}", stop):
        stop, stop_name = "", stop  # A column headed "Stop" may hold either.
    is_for_student = bool(text("student_id") or text("student_name"))
    prefixes = (
        prefix
        for prefix in (f"{text('period')}_stop_", "")
        if any(text(prefix + name) for name in PLACE_FIELDS)
    )
    point = next((points.of_row(texts, prefix) for prefix in prefixes), None)
    return Call(
        table=sheet.table,
        row=row,
        period=_parse_period(text("period")),
        bus="" if folded(text("bus")) in NO_BUS - {"0"} else BUS_WORD.sub("", text("bus")),
        route=text("route"),
        run=text("run"),
        heading=(sheet.name, headings.count) if headings.values else None,
        titles=(*headings.titles, sheet.table.title),
        school=text("school"),
        session=text("session"),
        stop=stop,
        stop_name=stop_name,
        point=point,
        sequence=parse_number(text("sequence"), "stop's order") if text("sequence") else None,
        time=parse_bell_time(text("time"), "time", afternoon=False) if text("time") else None,
        weekdays=parse_days(text("day")) if text("day") else EVERY_WEEKDAY,
        special_day=text("special_day"),
        students=None if is_for_student else _parse_count(text("students")),
        wheelchairs=_parse_wheelchairs(text("wheelchairs"), is_for_student=is_for_student),
        student_id=text("student_id"),
        student_name=text("student_name"),
        bus_type=text("bus_type"),
        yard=text("yard"),
        aide=yes_or_no(text("aide")) is not False if text("aide") and not is_for_student else None,
    )


def _parse_period(text: str) -> str:
    """Parse a period. Other words, such as "Midday" or "Regular", leave it to the times."""
    return ONE_LETTER_PERIODS.get(folded(text)) or period_named_in(text)


def _parse_count(text: str) -> int | None:
    return parse_count(text) if text else None


def _parse_wheelchairs(text: str, *, is_for_student: bool) -> int | None:
    answer = yes_or_no(text) if text else None
    if text and is_for_student:
        return int(answer is not False)
    return _parse_count(text) if answer is None else int(answer)


def stop_title(call: Call) -> str:
    """Name a call's stop for a message. Its name is left out, since it may be a child's home."""
    return f"stop {quoted(call.stop)}" if call.stop else "this stop"
