"""Turn a sheet's rows into records, noting whatever is wrong in each."""

import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from datetime import date
from typing import Any

from solver.io.reading.report import Topic
from solver.io.reading.sheets import MAX_ROWS_PER_STUDENT, Sheet
from solver.io.reading.values import attempt, quoted
from solver.io.reading.vocabulary import address_key, folded
from solver.model.district import Period, Point, School
from solver.model.student import Place

NEEDS = "must_be_met", "aide", "door_to_door", "curb_side"
LIMITS = "grade", "max_walk_miles", "stop_ride_minutes"
PRIVATE_TEXTS = "note", "medical_alert", "guardian", "phone"
NO_DATES = {"starts": date.min, "ends": date.max}
"""What a row with no start or exit date says, so that it outweighs another row's date."""
Care = dict[str, list[Any]]
"""All that some rows say of their language, and each of the topics above."""


@dataclass(slots=True, eq=False)
class Ride:
    """Some riders' way to school or from it, on some weekdays."""

    record: "Record"
    period: Period
    place: Place
    students: int
    weekdays: str
    is_elsewhere: bool = False
    """Whether it ends at the row's afternoon stop, and not at its own."""

    @property
    def spot(self) -> Point | str | None:
        """Return its point, or else its address in a form for comparing."""
        return spot_of(self.place)


@dataclass(slots=True, eq=False)
class Record:
    """One row: a school, some buses, or some riders of one school."""

    sheet: Sheet
    index: int
    number: int
    texts: dict[str, str]
    """The text of each field that has a single column."""
    problems: list[str] = field(default_factory=list)
    """Why the row cannot be used, each worded to follow "file, row 3: "."""
    school_id: str = ""
    session: str = ""
    """The name of its riders' half-day session, as its school's rows spell it."""
    home: Place = Place()  # noqa: RUF009
    """The row's own location."""
    rides: list[Ride] = field(default_factory=list)
    days: dict[Period, str] = field(default_factory=dict)
    """The weekdays that the row gives for each direction, if it gives any."""
    shuttles: dict[School, str] = field(default_factory=dict)
    """The weekdays on which its riders take each shuttle."""
    wheelchairs: int = 0
    care: Care = field(default_factory=dict)
    care_by_row: Sequence[tuple[Place, Care]] = ()
    """The location and care that each of its student's rows gave, before they were combined."""

    @property
    def where(self) -> str:
        """Return the file and row for a message, such as "stops.csv, row 3"."""
        return f"{self.sheet.name}, row {self.number}"

    @property
    def students(self) -> int:
        """Return the row's morning or afternoon riders, whichever number is larger."""
        return max((ride.students for ride in self.rides), default=0)

    @property
    def is_shifted(self) -> bool:
        """Return whether the row has too many cells, so that some are under the wrong heading."""
        return self.number in self.sheet.overfull_rows

    def text(self, name: str) -> str:
        """Return the text of a field, or "" if the row has none."""
        return self.texts.get(name, "")

    def checked(self, value: Any) -> Any:
        """Return a value. If it is a `ValueError`, make that a problem and return None."""
        if not isinstance(value, ValueError):
            return value
        self.problems.append(str(value))
        return None

    def try_parse(self, parse: Callable[..., Any], *arguments: Any) -> Any:
        """Return `parse(*arguments)`, or make its `ValueError` a problem and return None."""
        return self.checked(attempt(parse, *arguments))

    def said(self, topic: str) -> list[Any]:
        """Return what its cells say about a topic. A cell that cannot be read is a problem."""
        values = self.sheet.said(topic, self.index)
        return values and [value for value in values if self.checked(value) is not None]

    def point(self, prefix: str = "") -> Point | None:
        """Return its own point, or that of its school or its afternoon stop."""
        points = self.sheet.points.get(prefix)
        point: Point | None = self.checked(points[self.index]) if points else None
        return point

    def lacks_point(self, prefix: str = "") -> bool:
        """Return whether the row does not even try to give a point."""
        return prefix not in self.sheet.points or self.sheet.points[prefix][self.index] is None

    def require_point(self) -> None:
        """Mark the row bad if it gives no location."""
        if self.lacks_point() and self.sheet.place_fields() == ("place",):
            advice = 'Write one like "12 Elm St" or "Elm St & 4th Ave"'
            self.problems.append(f"the row has no address or corner. {advice}")
        elif self.lacks_point():
            self.problems.append("the location is missing")

    def problem_messages(self) -> list[str]:
        """Return each of the row's problems as a whole message, with its file and row."""
        # The other problems of a shifted row could quote a note that is in the wrong column.
        problems = self.problems[:1] if self.is_shifted else self.problems
        return [f"{self.where}: {text}{'' if text.endswith('?') else '.'}" for text in problems]

    def without_private_cells(self, message: str) -> str:
        """Blank out each quoted cell of a roster that few rows share, since it may be a name."""
        for column in self.sheet.columns if self.sheet.kind == "roster" else ():
            if 0 < column.tally[cell := column.cells[self.index]] <= MAX_ROWS_PER_STUDENT:
                message = message.replace(quoted(cell), '"…"')
        return message


def records_of(sheets: Iterable[Sheet]) -> Iterator[Record]:
    """Yield a record of each row's texts."""
    for sheet in sheets:
        for index, (number, texts) in enumerate(sheet.texts()):
            record = Record(sheet, index, number, texts)
            if record.is_shifted and sheet.kind != "buses":
                record.problems.append(
                    "the row has more cells than there are headings. Put quotation marks around "
                    "any value that contains a comma"
                )
            yield record


def spot_of(place: Place) -> Point | str | None:
    """Return a place's point, or else its address and city in a form for comparing."""
    if place.point or not place.address:
        return place.point
    return address_key(f"{place.address},{place.town.partition(',')[0]}")


def remark_on_rows(
    records: Sequence[Record], topic: Topic, text: str, *, is_warning: bool = True
) -> None:
    """Report something about these rows, once for each table."""
    for sheet in dict.fromkeys(record.sheet for record in records):
        numbers = sorted({record.number for record in records if record.sheet is sheet})
        (sheet.warn if is_warning else sheet.note)(topic, text, numbers)


def care_in(record: Record) -> Care:
    """Return what a row says about its children's care."""
    sheet = record.sheet
    care = {
        topic: record.said(topic)
        for topic in (*NEEDS, *LIMITS, *PRIVATE_TEXTS, "language")
        if sheet.values[topic]
    }
    for topic, no_date in NO_DATES.items():
        if sheet.values[topic]:
            care[topic] = record.said(topic) or [no_date]
    if sheet.guardians:
        names = sheet.values["guardian"]
        parts = (
            [names[each].get(each.cells[record.index]) for each in group]
            for group in sheet.guardians
        )
        care["guardian"] = [" ".join(filter(None, name)) for name in parts]
    return care


def combined_care(records: Sequence[Record]) -> Care:
    """Return all that several rows say about their children's care."""
    topics = {topic for record in records for topic in record.care}
    return {
        topic: [value for each in records for value in each.care.get(topic, ())] for topic in topics
    }


def lowest(care: Care, topic: str) -> Any:
    """Return the lowest grade or limit that any row gives, or None."""
    return min(care.get(topic, ()), default=None)


def joined_texts(care: Care, topic: str) -> str:
    """Join the notes, alerts or contacts on one line, each once and in its first spelling."""
    return "; ".join(spellings_of(care, topic).values())


def spellings_of(care: Care, topic: str) -> dict[str, str]:
    """Map each note, alert or contact, in a form for comparing, to its first spelling."""
    spellings: dict[str, str] = {}
    for text in filter(None, care.get(topic, ())):
        is_phone = not re.search(r"[^\d\s()+.-]", text)
        spellings.setdefault(
            re.sub(r"\D", "", text) if is_phone else folded(text), " ".join(text.split())
        )
    return spellings
