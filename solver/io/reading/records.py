"""A sheet's rows as fields, with whatever is wrong in each."""

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field, replace
from functools import cache, partial
from typing import Any

from solver.io.reading import values
from solver.io.reading.account import Account, rows_text
from solver.io.reading.conditions import AM, PM, riding_periods
from solver.io.reading.counts import Counts, Riders
from solver.io.reading.fields import CONDITION_FIELDS, HOME_FIELDS, WALK_FIELDS
from solver.io.reading.homes import (
    SAYS_DOOR,
    address_in,
    door_columns,
    is_door_to_door,
    miles_reader,
)
from solver.io.reading.school_names import SchoolNames
from solver.io.reading.school_values import school_readers, span_reader
from solver.io.reading.sheets import Sheet
from solver.io.reading.vocabulary import folded, words_of
from solver.model.district import Point
from solver.model.wording import counted, listed

HEMISPHERES = r"\bW\b|(?i:\bwest\b)", r"(?<!')\bS\b|(?i:\bsouth\b)"
"""What in a heading says that its longitudes, or latitudes, have lost their minus."""
NAMING_FIELDS = (
    *("id", "name", "school", "school_name", "curb_side", "pm_id", "pm_name", "group"),
    *HOME_FIELDS,
)


@dataclass(slots=True)
class Record:
    """A school, or some riders of one school at one place."""

    sheet: Sheet
    number: int
    cells: list[str]
    texts: dict[str, str]
    point: Point | None = None
    school_point: Point | None = None
    school_values: dict[str, float] = field(default_factory=dict)
    """The school's times and ride limit, as far as this row gives them."""
    am: int = 0
    pm: int = 0
    wheelchairs: int = 0
    max_ride_minutes: float | None = None
    max_walk_miles: float | None = None
    door_to_door: bool = False
    morning: "Record | None" = None
    """The row's morning, if this is its afternoon at another place."""
    causes: list[str] = field(default_factory=list)

    @property
    def where(self) -> str:
        return f"{self.sheet.name}, row {self.number}"

    @property
    def students(self) -> int:
        return max(self.am, self.pm)

    @property
    def place(self) -> Point | str | None:
        """Its point, or else its address."""
        if self.point or not self.sheet.keeps_students:
            return self.point
        return folded(address_in(self.texts)[0]) or None

    @property
    def is_elsewhere(self) -> bool:
        return self.morning is not None

    def text(self, name: str) -> str:
        return self.texts.get(name, "")

    def attempt(self, read: Callable[..., Any], *arguments: Any) -> Any:
        try:
            return read(*arguments)
        except ValueError as error:
            self.causes.append(str(error))
            return None


def is_plane(sheet: Sheet, fields: tuple[str, ...], *, has_grid: bool) -> bool:
    """Whether these fields hold x and y. A point from a GIS may be either that or degrees."""
    if not fields or fields[0].endswith("x"):
        return bool(fields)
    pattern = r"POINT\D*\d{4}" if len(fields) == 1 else r"-?\d{4}" if has_grid else r"(?!)"
    return sheet.share(sheet.columns[fields[0]], re.compile(pattern).match) > 0.5


def records_of(
    sheet: Sheet, names: SchoolNames, account: Account, *, with_schools: bool, has_grid: bool
) -> Iterator[Record]:
    """`with_schools` is whether to read what a row says of its school's place and times."""
    columns = sheet.columns
    naming = [(name, columns[name]) for name in NAMING_FIELDS if name in columns]
    failed = _failed_names(sheet, account)
    own, later, schools = (
        PlaceReader(sheet, prefix, has_grid) for prefix in ("", "pm_", "school_")
    )
    readers = school_readers(sheet, account) if with_schools else {}
    periods_of, counts = riding_periods(sheet, account), Counts(sheet, names, account)
    absent: dict[int, list[int]] = {AM | PM: [], AM: [], PM: [], 0: []}
    limits = sheet.columns_of("stop_ride_minutes")
    limit_of = span_reader(sheet, "stop_ride_minutes", account) if limits else None
    walks = {name: miles_reader(sheet, name, account) for name in WALK_FIELDS if name in columns}
    may_lack_place, doors = sheet.has_addresses, door_columns(sheet)
    for number, cells in sheet.rows:
        periods = periods_of(cells)
        absent[(AM | PM) & ~periods].append(number)
        if not periods:
            continue
        texts = {name: cells[column] for name, column in naming}
        if failed:
            texts |= {name: "" for name, column in naming if (column, cells[column]) in failed}
        record = Record(sheet, number, cells, texts)
        if sheet.keeps_students:
            record.door_to_door = is_door_to_door(record.text("door_to_door")) is not False or any(
                SAYS_DOOR.search(cells[column]) for column in doors
            )
        if number in sheet.overfull:
            record.causes.append(
                "it has more cells than there are headings; is a comma not in quotation marks"
            )
        afternoon = (
            record.attempt(later.read, cells) if later.columns and later.is_filled(cells) else None
        )
        if afternoon and not own.is_filled(cells):
            record.point, periods = afternoon, periods & PM
        elif own.columns and (not may_lack_place or own.is_filled(cells)):
            record.point = record.attempt(own.read, cells)
        if with_schools and schools.columns and schools.is_filled(cells):
            record.school_point = record.attempt(schools.read, cells)
        for name, read in readers.items():
            if text := cells[columns[name]]:
                record.school_values |= record.attempt(read, text) or {}
        if limit_of and (text := cells[limits[0]]) not in ("", *values.DASHES):
            record.max_ride_minutes = (record.attempt(limit_of, text) or {}).get(
                "stop_ride_minutes"
            )
        for name, read_miles in walks.items():
            if (text := cells[columns[name]]) not in ("", *values.DASHES):
                _take_walk(record, name, record.attempt(read_miles, text))
        if sheet.kind == "schools":
            yield record
        else:
            yield from _with_riders(
                record, record.attempt(counts.riders, number, cells), periods, afternoon
            )
    _tell_of_absent(sheet, absent, account)


def _take_walk(record: Record, name: str, miles: float | None) -> None:
    if name == "max_walk" and record.sheet.has_riders:
        record.max_walk_miles = miles
    elif miles is not None:
        record.school_values[f"{name}_miles"] = miles


def _tell_of_absent(sheet: Sheet, absent: dict[int, list[int]], account: Account) -> None:
    """`absent` has the rows by the periods that they miss. A row for one period misses none."""
    headings = [sheet.label(column) for column in sheet.columns_of(*CONDITION_FIELDS)]
    for periods, when in (AM | PM, ""), (AM, " in the morning"), (PM, " in the afternoon"):
        if (numbers := absent[periods]) and not (when and sheet.columns_of("period")):
            who = "row that does" if len(numbers) == 1 else "rows that do"
            account.warn(
                "left out",
                f"Left out {len(numbers):,} {who} not ride{when}, by {listed(headings)}: "
                f"{sheet.name}, {rows_text(numbers, 20)}.",
            )


def _with_riders(
    record: Record, riders: list[Riders] | None, periods: int, afternoon: Point | None
) -> Iterator[Record]:
    for at, (school, am, pm, wheelchairs) in enumerate(riders or [Riders("", 0, 0, 0)]):
        own = replace(record, causes=[*record.causes]) if at else record
        own.am, own.pm, own.wheelchairs = (
            am * bool(periods & AM),
            pm * bool(periods & PM),
            wheelchairs,
        )
        if school:
            own.texts = own.texts | {"school": school}
        if afternoon and afternoon != own.point and own.pm and not own.causes:
            texts = own.texts | {name: own.text(f"pm_{name}") for name in ("id", "name")}
            yield replace(own, texts=texts, point=afternoon, am=0, morning=own, causes=[])
            own.pm = 0
        yield own


def _failed_names(sheet: Sheet, account: Account) -> set[tuple[int, str]]:
    """A stop can do without its id or name, so a formula's error there is only left out."""
    failed = set()
    for column in sheet.columns_of("id", "name") if sheet.has_riders else ():
        if errors := {text for text in sheet.tally(column) if values.ERROR.fullmatch(text)}:
            numbers = [number for number, cells in sheet.rows if cells[column] in errors]
            account.warn(
                "doubt",
                f"{sheet.name}, {rows_text(numbers)}: {sheet.label(column)} holds "
                f"{counted(len(numbers), 'error')} such as {min(errors)}, read as empty.",
            )
            failed |= {(column, text) for text in errors}
    return failed


def _signed(degrees: float, is_negative: bool) -> float:
    return -abs(degrees) if is_negative else degrees


class PlaceReader:
    """Reads a row's own place, or with a prefix that of its school or its afternoon."""

    def __init__(self, sheet: Sheet, prefix: str, has_grid: bool) -> None:
        fields = sheet.place_fields(prefix)
        self.columns = [sheet.columns[name] for name in fields]
        whose = {"school_": "school's ", "pm_": "afternoon "}.get(prefix, "")
        self._read: Callable[..., Point]
        on_plane = is_plane(sheet, fields, has_grid=has_grid)
        if len(fields) == 1:
            words = "".join(words_of(sheet.headings[self.columns[0]]))
            is_turned = bool(re.search("(lon|lng).*lat", words))
            self._read = (
                values.plane_point
                if on_plane
                else partial(values.position, longitude_first=is_turned)
            )
        elif on_plane:
            texts = (text for column in self.columns for text in sheet.tally(column))
            comma = values.comma_is_decimal(texts, by_format=sheet.table.decimal_comma)
            number = partial(values.number, decimal_comma=comma)
            self._read = lambda x, y: (number(x, f"{whose}x"), number(y, f"{whose}y"))
        else:
            across, up = f"{whose}longitude", f"{whose}latitude"
            west, south = (
                (
                    bool(re.search(own, sheet.headings[c]))
                    for own, c in zip(HEMISPHERES, self.columns, strict=True)
                )
                if fields
                else (False, False)
            )
            self._read = lambda x, y: (
                _signed(values.degrees(x, across), west),
                _signed(values.degrees(y, up), south),
            )
        self._read = cache(self._read)

    def is_filled(self, cells: list[str]) -> bool:
        return any(cells[column] for column in self.columns)

    def read(self, cells: list[str]) -> Point:
        return self._read(*[cells[column] for column in self.columns])
