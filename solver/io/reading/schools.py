"""Gather the schools, from their own table or from the rows of their students."""

import difflib
import math
from dataclasses import dataclass, field

from solver.io import limits
from solver.io.reading.fields import FIELDS
from solver.io.reading.records import Record
from solver.io.reading.school_names import SchoolNames
from solver.io.reading.values import quoted
from solver.io.reading.vocabulary import folded, id_key
from solver.model.district import PERIOD_NAMES, Period, Point, School, Window
from solver.model.errors import InputError
from solver.model.fleet import RATED_RIDERS_PER_SEAT
from solver.model.wording import exact_clock, listed

YARD_NAMES = "yard", "busyard", "depot", "busdepot", "garage", "busgarage", "busbarn"
NO_GROUP = "", "0", "no", "none", "na", "null", "false", "alone"
SAME_PLACE = 1e-5
MOST_SUGGESTIONS = 200
MOST_QUESTIONS = 20


@dataclass(eq=False)
class SchoolEntry:
    id: str
    name: str
    first: Record
    point: Point | None = None
    values: dict[str, float] = field(default_factory=dict)
    is_broken: bool = False
    group: str = ""

    def learn(self, record: Record, point: Point | None) -> None:
        """Take what a row says of this school, unless it contradicts an earlier row."""
        group = "" if folded(record.text("group")) in NO_GROUP else record.text("group")
        if not (point or record.school_values or group):
            return
        clashes = [
            FIELDS.get(name, FIELDS.get(name.removesuffix("_miles"), name)).lower()
            for name, value in record.school_values.items()
            if self.values.get(name, value) != value
        ]
        if point and self.point and math.dist(point, self.point) > SAME_PLACE:
            clashes.insert(0, "place")
        if group and self.group and folded(group) != folded(self.group):
            clashes.append("group")
        if clashes:
            record.causes.append(
                f"school {quoted(self.id)} has a different {listed(clashes)} in {self.first.where}"
            )
        elif not record.causes:
            self.point, self.group = self.point or point, self.group or group
            self.values |= record.school_values

    def window(self, period: Period) -> Window | None:
        opens, closes = self.values.get(f"{period}_earliest"), self.values.get(f"{period}_latest")
        return None if opens is None or closes is None else (opens, closes)

    def has_times(self, period: Period) -> bool:
        return ("start_time" if period == "am" else "end_time") in self.values or bool(
            self.window(period)
        )

    def faults(self, periods: list[Period]) -> list[str]:
        """What keeps it from being planned for these periods."""
        faults = [] if self.point else ["has no place"]
        faults += [f"has no {PERIOD_NAMES[p]} bell" for p in periods if not self.has_times(p)]
        for period in PERIOD_NAMES:
            window = self.window(period)
            halves = {f"{period}_earliest", f"{period}_latest"} & set(self.values)
            if len(halves) == 1 or (window and window[0] > window[1]):
                faults.append(f"needs both {period}_earliest and {period}_latest, in that order")
        start, end = self.values.get("start_time", -math.inf), self.values.get("end_time", math.inf)
        if end <= start:
            faults.append(f"ends at {exact_clock(end)}, which is not after it starts")
        return [f"school {quoted(self.name)} {fault}" for fault in faults]

    def school(self) -> School:
        assert self.point is not None
        return School(
            self.id,
            self.name,
            *self.point,
            self.values.get("start_time"),
            self.values.get("end_time"),
            self.window("am"),
            self.window("pm"),
            self.values.get("max_ride_minutes"),
            self.values.get("earlier_minutes"),
            self.values.get("later_minutes"),
            self.values.get("riders_per_seat", RATED_RIDERS_PER_SEAT),
            self.group,
            self.values.get("walk_zone_miles"),
            self.values.get("max_walk_miles"),
        )


class Directory:
    """Finds a school by id or by name, whatever the case and spacing."""

    def __init__(self, names: SchoolNames) -> None:
        self.names = names
        self.entries: list[SchoolEntry] = []
        self.strangers: list[Record] = []
        """The rows that give times for a school that has no place."""
        self.yard: Point | None = None
        self._indexes: list[dict[str, list[SchoolEntry]]] = [{}, {}, {}, {}]
        self._refusals: dict[str, str] = {}
        self._answers: dict[str, list[SchoolEntry]] = {}

    def read(self, record: Record) -> None:
        """Take in a row of a schools table."""
        school_id = record.text("id") or record.text("name")
        name = record.text("name") or school_id
        if not school_id:
            record.causes.append("the school has neither an id nor a name")
        elif not record.sheet.place_fields():
            self._learn_bells(record)
        elif folded(school_id) in YARD_NAMES and not record.school_values:
            if self.yard and self.yard != record.point:
                record.causes.append("there is a yard of that id already; give each its own")
            self.yard = self.yard or record.point
        elif known := self._indexes[0].get(school_id):
            if folded(known[0].name) != folded(name):
                record.causes.append(
                    f"the id {quoted(school_id)} is that of {quoted(known[0].name)} in "
                    f"{known[0].first.where}"
                )
            else:
                known[0].learn(record, record.point)
        else:
            entry = self.add(school_id, name, record)
            entry.learn(record, record.point)
            entry.is_broken = bool(record.causes)

    def _learn_bells(self, record: Record) -> None:
        """Take in a row of a table that has the schools' times, and not their places."""
        texts = record.text("name"), record.text("id")
        found = next((own for text in texts if text and len(own := self.matches(text)) == 1), [])
        if not found and (school := self.names.named(texts[0] or texts[1])):
            found = self.matches(school)
        if found:
            found[0].learn(record, None)
            found[0].is_broken |= bool(record.causes)
        else:
            record.causes.clear()
            self.strangers.append(record)

    def may_ask(self, text: str) -> bool:
        is_worth_it = len(self._answers) < MOST_QUESTIONS or self.names.named(text)
        return text not in self._answers and bool(is_worth_it)

    def remember(self, text: str, found: list[SchoolEntry]) -> list[SchoolEntry]:
        self._answers[text] = found
        return found

    def add(self, school_id: str, name: str, record: Record) -> SchoolEntry:
        if len(self.entries) == limits.SCHOOLS:
            raise InputError(
                f"{record.where}: this is over the limit of {limits.SCHOOLS:,} schools."
            )
        entry = SchoolEntry(school_id, name, record)
        self.entries.append(entry)
        keys = school_id, folded(school_id), folded(name), id_key(school_id)
        for index, key in zip(self._indexes, keys, strict=True):
            index.setdefault(key, []).append(entry)
        return entry

    def matches(self, text: str) -> list[SchoolEntry]:
        if exact := self._indexes[0].get(text) or self._answers.get(text):
            return exact
        keys = folded(text), folded(text), id_key(text)
        return next(
            (
                index[key]
                for index, key in zip(self._indexes[1:], keys, strict=True)
                if key in index
            ),
            [],
        )

    def refusal(self, text: str) -> str:
        """Why this text names no one school."""
        if text not in self._refusals:
            if rivals := self.matches(text):
                cause = (
                    f"school {quoted(text)} could be {listed([quoted(e.id) for e in rivals])}; "
                    "give its id"
                )
            else:
                cause = f"there is no school {quoted(text)}{self._suggestion(text)}"
            self._refusals[text] = cause
        return self._refusals[text]

    def _suggestion(self, text: str) -> str:
        if len(self._refusals) > MOST_SUGGESTIONS:
            return ""
        names = {folded(own)[:60]: own for entry in self.entries for own in (entry.id, entry.name)}
        wanted = folded(text)[:60]
        near = difflib.get_close_matches(wanted, names, 1) or difflib.get_close_matches(
            wanted, names, 1, 0.4
        )
        return f". Did you mean {quoted(names[near[0]])}?" if near else ""
