"""A sheet's rows as fields, with whatever is wrong in each."""

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from functools import cache, partial
from typing import Any

from solver.io.reading import values
from solver.io.reading.choices import SCHOOL_FIELDS, TIME_FIELDS
from solver.io.reading.headings import words_of
from solver.io.reading.sheets import Sheet
from solver.model.district import Point

TOTAL = re.compile(r"\b(grand ?|sub-?)?(totals?|sum)\b", re.IGNORECASE)


@dataclass(slots=True)
class Record:
    sheet: Sheet
    number: int
    texts: dict[str, str]
    point: Point | None = None
    school_point: Point | None = None
    school_values: dict[str, float] = field(default_factory=dict)
    """The school's times and ride limit, as far as this row gives them."""
    students: int = 1
    causes: list[str] = field(default_factory=list)

    @property
    def where(self) -> str:
        return f"{self.sheet.table.name}, row {self.number}"

    def text(self, name: str) -> str:
        return self.texts.get(name, "")

    def attempt(self, read: Callable[..., Any], *texts: str) -> Any:
        try:
            return read(*texts)
        except ValueError as error:
            self.causes.append(str(error))
            return None


def records_of(sheet: Sheet, warnings: list[str], *, with_schools: bool) -> Iterator[Record]:
    """`with_schools` is whether to read what a row says of its school's place and times."""
    own, schools = sheet.place_fields(), sheet.place_fields("school_") if with_schools else ()
    read_own, read_schools = _place_reader(sheet, own), _place_reader(sheet, schools)
    readers = _school_readers(sheet) if with_schools else {}
    total = 0
    for number, cells in sheet.rows:
        record = Record(
            sheet, number, {n: cells[c] for n, c in sheet.columns.items() if c < len(cells)}
        )
        if _is_total(record):
            continue
        if not any(re.search(r"\d", record.text(name)) for name in own[-1:]):
            filled = [cell for cell in cells if cell]
            if any(TOTAL.search(cell) for cell in filled) or filled == [str(total)]:
                continue
            if len(filled) == 1 and " " in filled[0] and record.text("name") != filled[0]:
                warnings.append(f"{record.where} was taken for a note, and left out.")
                continue
        if any(cells[len(sheet.headings) :]):
            record.causes.append(
                "it has more cells than there are headings; is a comma not in quotation marks"
            )
        record.point = record.attempt(read_own, *map(record.text, own))
        if any(map(record.text, schools)):
            record.school_point = record.attempt(read_schools, *map(record.text, schools))
        for name, read in readers.items():
            if record.text(name) and (value := record.attempt(read, record.text(name))) is not None:
                record.school_values[name] = value
        if sheet.kind == "stops":
            record.students = record.attempt(values.count, record.text("students")) or 0
            total += record.students
        yield record


def _is_total(record: Record) -> bool:
    """A row that is called "Total" and has no school or bell, whatever it adds up."""
    called = any(TOTAL.fullmatch(record.text(name).rstrip(":")) for name in ("id", "name"))
    return called and not any(map(record.text, ("school", "school_name", *TIME_FIELDS)))


def _place_reader(sheet: Sheet, fields: tuple[str, ...]) -> Callable[..., Point]:
    whose = "school's " if fields and fields[0].startswith("school_") else ""
    if len(fields) == 1:
        words = "".join(words_of(sheet.headings[sheet.columns[fields[0]]]))
        return partial(values.position, longitude_first=bool(re.search("(lon|lng).*lat", words)))
    if fields and fields[0].endswith("x"):
        texts = (text for name in fields for text in sheet.texts(sheet.columns[name]))
        comma = values.comma_is_decimal(texts, by_format=sheet.table.decimal_comma)
        number = partial(values.number, decimal_comma=comma)
        return cache(lambda x, y: (number(x, f"{whose}x"), number(y, f"{whose}y")))
    return cache(
        lambda x, y: (values.degrees(x, f"{whose}longitude"), values.degrees(y, f"{whose}latitude"))
    )


def _school_readers(sheet: Sheet) -> dict[str, Callable[[str], float]]:
    times = {name: label for name, label in TIME_FIELDS.items() if name in sheet.columns}
    minutes = values.points_are_minutes(
        {text for name in times for text in sheet.texts(sheet.columns[name])}
    )
    readers: dict[str, Callable[[str], float]] = {
        name: cache(
            partial(
                values.time_of_day,
                what=label.lower(),
                afternoon=name.startswith(("end", "pm")),
                points_are_minutes=minutes,
            )
        )
        for name, label in times.items()
    }
    spans = {"max_ride_minutes": (1, 1440), "earlier_minutes": (0, 180), "later_minutes": (0, 180)}
    return readers | {
        name: partial(_minutes, SCHOOL_FIELDS[name].lower(), *span) for name, span in spans.items()
    }


def _minutes(what: str, least: int, most: int, text: str) -> float:
    minutes = values.number(re.sub(r"\s*min\w*\.?$", "", text[:100]), what)
    if not least <= minutes <= most:
        raise ValueError(
            f"the {what} {values.quoted(text)} is not from {least} to {most:,} minutes"
        )
    return minutes
