"""Gather the schools, from their own table or from the rows of their students."""

import difflib
import math
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from functools import cached_property

from solver.io import limits
from solver.io.reading.apply.records import Record
from solver.io.reading.apply.school_week import (
    PERIOD_FIELDS,
    Bells,
    bell_problems,
    clashing_bells,
    week_of,
)
from solver.io.reading.fields import FIELDS
from solver.io.reading.school_names import SchoolNames
from solver.io.reading.sessions import session_in
from solver.io.reading.values import quoted
from solver.io.reading.vocabulary import folded, id_key
from solver.model.days import EVERY_DAY
from solver.model.district import Period, Point, School
from solver.model.errors import InputError
from solver.model.fleet import RATED_RIDERS_PER_SEAT
from solver.model.sessions import make_session
from solver.model.wording import listed

YARD_NAMES = "yard", "busyard", "depot", "busdepot", "garage", "busgarage", "busbarn"
NO_GROUP = "", "0", "no", "none", "na", "null", "false", "alone"
SAME_PLACE_DISTANCE = 1e-5
"""Points that are this close, in their own unit, are one place. In degrees it is about a meter."""
MAX_SUGGESTIONS = 200
MAX_QUESTIONS = 20


@dataclass(eq=False)
class SchoolEntry:
    """What the rows that have been read so far say of one school."""

    id: str
    name: str
    first_record: Record
    point: Point | None = None
    values: dict[str, float] = field(default_factory=dict)
    """Its limits, by field."""
    bells: dict[str, Bells] = field(default_factory=dict)
    """The times of each of its sessions by name, and its own under ""."""
    bell_rows: list[Record] = field(default_factory=list)
    """The rows that each added to its `bells`."""
    only_session: str = ""
    """The name of its session if it has just one, whose bells are then the school's own."""
    is_broken: bool = False
    """Whether a problem keeps it, and so its stops, from being planned."""
    group: str = ""

    def update_from(self, record: Record, point: Point | None) -> None:
        """Add what a row says of this school, or mark the row bad if it contradicts another.

        `point` is the school's location according to that row, if it gives one.
        """
        group = "" if folded(record.text("group")) in NO_GROUP else record.text("group")
        if not (point or record.school_values or record.bells or group):
            return
        clashes = [
            FIELDS.get(name, FIELDS.get(name.removesuffix("_miles"), name)).lower()
            for name, value in record.school_values.items()
            if self.values.get(name, value) != value
        ]
        session = session_in(record.text("session"))
        session = next((name for name in self.bells if folded(name) == folded(session)), session)
        bells = self.bells.get(session, {})
        clashes += clashing_bells(bells, record.bells)
        if point and self.point and math.dist(point, self.point) > SAME_PLACE_DISTANCE:
            clashes.insert(0, "location")
        if group and self.group and folded(group) != folded(self.group):
            clashes.append("group")
        if clashes:
            earlier = (row for row in self.bell_rows if clashing_bells(row.bells, record.bells))
            record.problems.append(
                f"school {quoted(self.id)} has a different {listed(clashes)} in "
                f"{next(earlier, self.first_record).where}. Make the two rows agree"
            )
        elif not record.problems:
            self.point, self.group = self.point or point, self.group or group
            self.values |= record.school_values
            if record.bells.keys() - bells.keys():
                self.bells[session] = bells | record.bells
                self.bell_rows.append(record)

    def has_times(self, period: Period) -> bool:
        """Return whether the school has a bell time, or a time range for buses, in this period."""
        fields = PERIOD_FIELDS[period]
        return any(key.field in fields for bells in self.bells.values() for key in bells)

    def problems(self, periods: dict[str, list[Period]]) -> Iterator[tuple[Record, str]]:
        """Yield whatever keeps the school from being planned, each with the row to correct.

        `periods` has those that each session needs bells for, and the school itself under "".
        """
        school = f"school {quoted(self.name)}"
        if not self.point:
            yield self.first_record, f"{school} has no location"
        for session in dict.fromkeys([*periods, *self.bells]):
            lead = f"{school} has a session {quoted(session)} that" if session else school
            for problem in bell_problems(self.bells.get(session, {}), periods.get(session, [])):
                yield self._row_that_causes(problem, session), f"{lead} {problem}"

    def _row_that_causes(self, problem: str, session: str) -> Record:
        """Return the row with which a fault in the bells appears, which may be another table's."""
        bells: Bells = {}
        for record in self.bell_rows:
            if folded(session_in(record.text("session"))) == folded(session or self.only_session):
                bells |= record.bells
                if problem in bell_problems(bells, []):
                    return record
        return self.first_record

    def to_school(self) -> School:
        """Build the finished school. It must have a location."""
        assert self.point is not None
        school = School(
            self.id,
            self.name,
            *self.point,
            max_ride_minutes=self.values.get("max_ride_minutes"),
            earlier_minutes=self.values.get("earlier_minutes"),
            later_minutes=self.values.get("later_minutes"),
            riders_per_seat=self.values.get("riders_per_seat", RATED_RIDERS_PER_SEAT),
            group=self.group,
            walk_zone_miles=self.values.get("walk_zone_miles"),
            max_walk_miles=self.values.get("max_walk_miles"),
            loading_minutes=self.values.get("loading_minutes"),
            week=week_of(self.bells.get("", {})),
        ).on(EVERY_DAY)
        is_same_every_day = [row.day for row in school.week] == [EVERY_DAY]
        return replace(school, week=()) if is_same_every_day else school

    @cached_property
    def sessions(self) -> dict[str, School]:
        """Build each of the finished school's sessions, by name."""
        return {
            name: make_session(self.to_school(), name, week_of(bells))
            for name, bells in self.bells.items()
            if name
        }


class SchoolDirectory:
    """Holds the schools read so far, and finds one by id or name in any case and spacing."""

    def __init__(self, names: SchoolNames) -> None:
        self.names = names
        self.entries: list[SchoolEntry] = []
        self.unmatched_bell_rows: list[Record] = []
        """The rows that give times for a school that has no location."""
        self.yard: Point | None = None
        """The location in a row with no bells whose id is just "yard" or the like."""
        self._by_id: dict[str, list[SchoolEntry]] = {}
        self._by_folded_id: dict[str, list[SchoolEntry]] = {}
        self._by_folded_name: dict[str, list[SchoolEntry]] = {}
        self._by_id_key: dict[str, list[SchoolEntry]] = {}
        self._by_answer: dict[str, list[SchoolEntry]] = {}
        self._problem_by_text: dict[str, str] = {}

    def add_row(self, record: Record) -> None:
        """Add a parsed row of a schools table to the known schools, or mark the row bad.

        The row may give a new school, more details of a known one, or the bus yard's location.
        """
        school_id = record.text("id") or record.text("name")
        name = record.text("name") or school_id
        if not school_id:
            record.problems.append("the school has neither an ID nor a name")
        elif not record.sheet.place_fields():
            self._add_bell_row(record)
        elif folded(school_id) in YARD_NAMES and not (record.school_values or record.bells):
            if self.yard and self.yard != record.point:
                record.problems.append(
                    "an earlier row gives the yard another location. Give each yard its own ID"
                )
            self.yard = self.yard or record.point
        elif school_id in self._by_id:
            known = self._by_id[school_id][0]
            may_differ = not record.text("name") or session_in(record.text("session"))
            if folded(known.name) != folded(name) and not may_differ:
                record.problems.append(
                    f"the ID {quoted(school_id)} is already used for {quoted(known.name)} in "
                    f"{known.first_record.where}. Give each school its own ID"
                )
            else:
                known.update_from(record, record.point)
                # Without this row, its days would be planned at another day's bells.
                known.is_broken |= bool(
                    record.problems and record.sheet.columns_of("day", "session")
                )
        else:
            entry = self.add(school_id, name, record)
            entry.update_from(record, record.point)
            entry.is_broken = bool(record.problems)

    def _add_bell_row(self, record: Record) -> None:
        """Add a row's bell times to the school that it names, for a table that has no locations.

        A row that matches no known school is set aside, to be reported later.
        """
        name, school_id = record.text("name"), record.text("id")
        candidates = (self.matches(text) for text in (name, school_id) if text)
        found = next((entries for entries in candidates if len(entries) == 1), [])
        if not found and (likely_id := self.names.find_id(name or school_id)):
            found = self.matches(likely_id)
        if found:
            found[0].update_from(record, None)
            found[0].is_broken |= bool(record.problems)
        else:
            record.problems.clear()
            self.unmatched_bell_rows.append(record)

    def drop_mere_labels(self) -> None:
        """Make a school's only bells its usual ones, whatever session or schedule they are called.

        A schedule's name still means a special day if any school has it beside another.
        """
        all_bells = [bells for entry in self.entries for bells in entry.bells.values()]
        names = [{key.special for key in bells} for bells in all_bells]
        special_days = {name for group in names if len(group) > 1 for name in group}
        for entry in self.entries:
            if len(entry.bells) == 1 and "" not in entry.bells:
                [(entry.only_session, bells)] = entry.bells.items()
                entry.bells = {"": bells}
            entry.bells = {
                session: {
                    key if key.special in special_days else key._replace(special=""): seconds
                    for key, seconds in bells.items()
                }
                for session, bells in entry.bells.items()
            }

    def should_ask_about(self, text: str) -> bool:
        """Return whether to ask the user which school an unknown name means.

        Each name is asked about once. After `MAX_QUESTIONS` names, only likely abbreviations are.
        """
        if text in self._by_answer:
            return False
        return len(self._by_answer) < MAX_QUESTIONS or bool(self.names.find_id(text))

    def record_answer(self, text: str, entries: list[SchoolEntry]) -> None:
        """Remember the user's answer about which school an unrecognized name, `text`, stands for.

        `entries` is a list of that one school, or is empty if the name matches none.
        """
        self._by_answer[text] = entries

    def add(self, school_id: str, name: str, record: Record) -> SchoolEntry:
        """Add and return a new school, which first appears in this record."""
        if len(self.entries) == limits.SCHOOLS:
            raise InputError(
                f"{record.where}: this school is over the limit of {limits.SCHOOLS:,} schools."
            )
        entry = SchoolEntry(school_id, name, record)
        self.entries.append(entry)
        self._by_id.setdefault(school_id, []).append(entry)
        self._by_folded_id.setdefault(folded(school_id), []).append(entry)
        self._by_folded_name.setdefault(folded(name), []).append(entry)
        self._by_id_key.setdefault(id_key(school_id), []).append(entry)
        return entry

    def matches(self, text: str) -> list[SchoolEntry]:
        """Return the schools that have this id or name. An exact id wins over any looser match."""
        return (
            self._by_id.get(text)
            or self._by_answer.get(text)
            or self._by_folded_id.get(folded(text))
            or self._by_folded_name.get(folded(text))
            or self._by_id_key.get(id_key(text), [])
        )

    def why_no_match(self, text: str) -> str:
        """Explain, for a row's refusal, that this text names no school or more than one."""
        if text not in self._problem_by_text:
            if entries := self.matches(text):
                ids = listed([quoted(entry.id) for entry in entries])
                problem = f"{quoted(text)} matches the schools {ids}. Use the school's exact ID"
            else:
                problem = f"there is no school {quoted(text)}{self._suggestion(text)}"
            self._problem_by_text[text] = problem
        return self._problem_by_text[text]

    def _suggestion(self, text: str) -> str:
        """Return ". Did you mean ...?" with the most similar id or name, or "" if none is close."""
        if len(self._problem_by_text) > MAX_SUGGESTIONS:
            return ""
        names = {
            folded(name)[:60]: name for entry in self.entries for name in (entry.id, entry.name)
        }
        wanted = folded(text)[:60]
        near = difflib.get_close_matches(wanted, names, 1) or difflib.get_close_matches(
            wanted, names, 1, 0.4
        )
        return f". Did you mean {quoted(names[near[0]])}?" if near else ""
