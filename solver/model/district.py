"""A district: its schools, their stops, its buses and its yards.

Times are seconds after midnight. `x, y` are longitude and latitude in a geographic district.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Literal

from pydantic import with_config

from solver.model.days import EVERY_DAY, EVERY_WEEKDAY, Day, in_week_order
from solver.model.findings import Subject
from solver.model.fleet import BusType, Yard
from solver.model.keys import Key
from solver.model.places import Closure as Closure
from solver.model.places import Period as Period
from solver.model.places import Point as Point
from solver.model.road_notes import CROSSING_KINDS, SIDEWALK_KINDS, RoadNote
from solver.model.roster import Roster
from solver.model.safety import Acceptance
from solver.model.school import School as School
from solver.model.school import Window as Window
from solver.model.sheet_details import SheetDetails
from solver.model.stop import Stop as Stop
from solver.model.student import Student
from solver.model.week import Week

Side = Literal["left", "right"]
LengthUnit = Literal["feet", "metres", "miles", "kilometres"]

PERIOD_NAMES: dict[Period, str] = {"am": "morning", "pm": "afternoon"}


@with_config(ser_json_bytes="base64", val_json_bytes="base64")
@dataclass(frozen=True, slots=True)
class Streets:
    """A district's street map: an OpenStreetMap extract, cropped to the district."""

    name: str
    digest: str
    """The SHA-256 hash of `data`."""
    data: bytes = field(repr=False, compare=False)
    """The extract, in .osm.pbf format."""
    made_up: bool = False
    """Whether the streets are those of a generated town, and so need no credit to OpenStreetMap."""
    closures: tuple[Closure, ...] = ()
    is_for_walking: bool = False
    """Whether the extract kept footpaths and addresses, which a roster needs."""
    is_old_cut: bool = False
    """Whether release 0.2.0 or earlier cropped it, and so dropped its fords and some crossings."""
    added_on: str = ""
    """The day it was added, if it has rules for certain years. That settles the school year."""

    @property
    def credit(self) -> str:
        """Return the attribution to print on maps, or "" for a generated town."""
        return "" if self.made_up else "© OpenStreetMap contributors"


@dataclass(frozen=True)
class District:
    """All the data to be planned.

    Each place has a *place number*. The schools come first, then the stops, then the yards.
    """

    name: str
    schools: tuple[School, ...]
    stops: tuple[Stop, ...]
    geographic: bool
    """Whether `x, y` are longitude and latitude. Otherwise they are coordinates on a plane."""
    yard: Point | None = None
    """The yard that has no name. Its place number comes after those of `yards`."""
    warnings: tuple[str, ...] = ()
    skipped_rows: int = 0
    """How many bad rows in its files the user chose to skip."""
    streets: Streets | None = None
    plane_unit: LengthUnit | None = None
    """The unit of `x` and `y`, if its files give one. Otherwise the rules give it."""
    fleet: tuple[BusType, ...] = ()
    """The buses that the district lists. `Rules.fleet` gives those that a plan may use."""
    yards: tuple[Yard, ...] = ()
    formed_groups: tuple[tuple[str, ...], ...] | None = None
    """If the search has moved bells, the automatic groups of schools as they were before."""
    roster: Roster | None = None
    """Its individual students, if they are kept. Until stops are placed, each home is a stop."""
    idle_closures: tuple[Closure, ...] = ()
    """The closures it had when its street map was removed. They apply again on the next map."""
    road_notes: tuple[RoadNote, ...] = ()
    """The planner's corrections to the street map, such as a sidewalk or a crossing guard."""
    accepted_risks: tuple[Acceptance, ...] = ()
    """What the planner has accepted on the safety review. It outlives any one plan."""
    as_loaded: "District | None" = field(default=None, repr=False)
    """The district as its files gave it, kept from the first edit on to tell edits from data."""
    key: Key = field(default="", compare=False)
    """A workspace gives each district a key, and with it a street cache of its own."""
    day: Day = EVERY_DAY
    """The day whose bells and riders it shows. A plan's district shows that plan's day."""
    is_one_day: bool = False
    """Whether the rest of its week is set aside, so that only `day` is planned and checked."""
    planned_weekdays: str = EVERY_WEEKDAY
    """The weekdays that the planner chose to plan. Nothing is known about the others."""
    route_days: tuple[str, ...] = ()
    """Sets of weekdays with imported routes of their own, though no bell or rider differs."""
    sheet_details: SheetDetails = field(default_factory=SheetDetails)
    """Drivers' and aides' names, and notes on stops."""

    @cached_property
    def days(self) -> tuple[Day, ...]:
        """Return each kind of day that needs a plan, the usual one first and special days last."""
        return (self.day,) if self.is_one_day else self._week.kinds_of_day()

    @cached_property
    def known_weekdays(self) -> str:
        """Return the planned weekdays, and any others to which edits have since given riders."""
        return in_week_order(self.planned_weekdays + "".join(day.weekdays for day in self.days))

    def on(self, day: Day) -> "District":
        """Return the district with this day's bells and riders. It keeps the rest of its week."""
        if day == self.day == EVERY_DAY and not self.is_one_day and not self.has_week:
            return self
        if day not in self._shown_days:
            shown = self._week.on(day)._asdict()
            self._shown_days[day] = replace(self, **shown, day=day, is_one_day=False)
        return self._shown_days[day]

    def only(self, day: Day) -> "District":
        """Return the district on this day, for work that leaves the other days aside.

        `on` brings the rest of the week back.
        """
        shown = self.on(day)
        has_no_other_day = day == EVERY_DAY and shown.days == (EVERY_DAY,)
        return shown if has_no_other_day else replace(shown, is_one_day=True)

    def recounted(self) -> "District":
        """Return the district with its day's bells and riders worked out again, after a change."""
        return self.only(self.day) if self.is_one_day else self.on(self.day)

    @property
    def whole_week(self) -> "District":
        """Return the district with its most common bells, and everyone who rides on any day."""
        return self if self.day == EVERY_DAY else self.on(EVERY_DAY)

    @cached_property
    def has_week(self) -> bool:
        """Tell whether it has sessions or shuttles, or any bell or ride for some days only."""
        return self._week.varies

    @property
    def _week(self) -> Week:
        return Week(self.schools, self.stops, self.roster, self.route_days)

    @cached_property
    def _shown_days(self) -> dict[Day, "District"]:
        return {}

    @cached_property
    def school_places(self) -> dict[str, int]:
        """Map each school's id to its index in the list of all schools, then stops, then yards."""
        return {school.id: place for place, school in enumerate(self.schools)}

    @cached_property
    def stop_places(self) -> dict[tuple[str, str], int]:
        """Map each (school id, stop id) to its index in the list of all schools, then stops."""
        numbered = enumerate(self.stops, start=len(self.schools))
        return {(stop.school, stop.id): place for place, stop in numbered}

    @cached_property
    def stops_by_key(self) -> dict[Key, Stop]:
        """Map each stop's permanent internal id to the stop."""
        return {stop.key: stop for stop in self.stops}

    @cached_property
    def points(self) -> list[Point]:
        """List the coordinates of all the schools, and then of all the stops."""
        school_points = [(school.x, school.y) for school in self.schools]
        return school_points + [(stop.x, stop.y) for stop in self.stops]

    @property
    def yard_place(self) -> int:
        """Return the first bus yard's index in the list of all schools, then stops, then yards."""
        return len(self.schools) + len(self.stops)

    @cached_property
    def served_schools(self) -> tuple[School, ...]:
        """Return the real schools that have students to carry, in any session or on a shuttle."""
        served_ids = {entry.real_id for entry in self.served_entries}
        return tuple(school for school in self.schools if school.id in served_ids)

    @cached_property
    def served_entries(self) -> tuple[School, ...]:
        """Return the schools, sessions and shuttles whose own stops have students."""
        served_ids = {stop.school for stop in self.stops if stop.students}
        return tuple(school for school in self.schools if school.id in served_ids)

    def served_in(self, period: Period) -> tuple[School, ...]:
        """Return the schools, sessions and shuttles that have students to carry in this period."""
        served_ids = {stop.school for stop in self.stops if stop.riders(period)}
        return tuple(school for school in self.schools if school.id in served_ids)

    def riders(self, period: Period) -> int:
        """Return how many students ride in this period."""
        return sum(stop.riders(period) for stop in self.stops)

    def home_riders(self, period: Period) -> int:
        """Return how many students ride in this period, leaving out shuttles between schools."""
        shuttles = {school.id for school in self.schools if school.shuttle_to}
        return sum(stop.riders(period) for stop in self.stops if stop.school not in shuttles)

    @cached_property
    def students(self) -> int:
        """Return how many students ride in the morning or the afternoon, whichever is more.

        A child with two homes or a shuttle ride counts once.
        """
        if self.roster and self.has_week:
            return max(len(self._students_riding(period)) for period in PERIOD_NAMES)
        return max(map(self.home_riders, PERIOD_NAMES)) or self.riders("pm")

    @cached_property
    def wheelchairs(self) -> int:
        """Return how many students ride in a wheelchair."""
        if self.roster and self.has_week:
            riding = self._students_riding("am") | self._students_riding("pm")
            return sum(self.students_by_key[key].wheelchair for key in riding)
        return sum(stop.wheelchairs for stop in self.stops)

    def _students_riding(self, period: Period) -> set[Key]:
        """Return the keys of the roster's students who take a bus in this period."""
        assert self.roster is not None
        if self.roster.placement:
            riders = [rider for rider, assignment in self.roster.assigned() if assignment.stop]
        else:
            riders = [rider for rider in self.roster.riders if rider.place.point]
        return {rider.student.key for rider in riders if rider.rides_in(period)}

    @property
    def students_by_key(self) -> Mapping[Key, Student]:
        """Map each student's permanent internal id to the student. It is empty with no roster."""
        return self.roster.by_key if self.roster else {}

    @property
    def closures(self) -> tuple[Closure, ...]:
        """Return the streets and areas closed to buses. There are none without a street map."""
        return self.streets.closures if self.streets else ()

    @property
    def driving_notes(self) -> tuple[RoadNote, ...]:
        """Return the road notes that can change where a bus drives or pulls up."""
        walking_kinds = *SIDEWALK_KINDS, *CROSSING_KINDS
        return tuple(note for note in self.road_notes if note.kind not in walking_kinds)

    def school(self, school_id: str) -> School:
        return self.schools[self.school_places[school_id]]

    def real_school(self, school_id: str) -> School:
        """Return the school with this id or, for a session or a shuttle, the one it is part of."""
        return self.school(self.school(school_id).real_id)

    @property
    def real_schools(self) -> tuple[School, ...]:
        """Return the schools without their sessions and shuttles."""
        return tuple(school for school in self.schools if not school.main_school)

    def ids_at(self, school_id: str) -> list[str]:
        """List a real school's id and those of its sessions and shuttles."""
        return [school.id for school in self.schools if school.real_id == school_id]

    def stop(self, school_id: str, stop_id: str) -> Stop:
        return self.stops[self.stop_places[school_id, stop_id] - len(self.schools)]

    def with_bells_moved(self, minutes: Mapping[str, float], direction: int = 1) -> "District":
        """Return a copy with both bells of each school moved later by its entry in `minutes`.

        `minutes` is by school id. Sessions and shuttles move with their school. A `direction` of
        -1 undoes such a move.
        """
        schools = []
        for school in self.schools:
            shift_seconds = 60 * direction * minutes.get(school.real_id, 0)
            schools.append(school.shifted(shift_seconds, shift_seconds))
        return replace(self, schools=tuple(schools))

    def with_streets(self, streets: Streets | None) -> "District":
        """Return a copy with this street map, or with none.

        The district's road closures carry over to the new map, unless that map brings its own. A
        district that uses flat x and y, and not longitude and latitude, never has a map. Unless
        the planner has chosen otherwise, a roster's students walk to stops only if there is one.
        """
        closures, roster = self.closures or self.idle_closures, self.roster
        streets = streets if self.geographic else None
        if roster and roster.places_only_on_streets:
            roster = replace(roster, places_stops=streets is not None)
        if streets is None:
            return replace(self, streets=None, idle_closures=closures, roster=roster)
        streets = replace(streets, closures=streets.closures or closures)
        return replace(self, streets=streets, idle_closures=(), roster=roster)

    def with_closures(self, closures: tuple[Closure, ...]) -> "District":
        """Return a copy with exactly these road closures, which need a street map to apply."""
        streets = replace(self.streets, closures=closures) if self.streets else None
        return replace(self, streets=streets)

    def with_groups(self, group_names: Mapping[str, str]) -> "District":
        """Return a copy with new groups of schools. The schools in a group may share trips.

        `group_names` maps a school's id to its group's name. Any other school is in no group.
        """
        schools = tuple(
            replace(school, group=group_names.get(school.id, "")) for school in self.schools
        )
        return replace(self, schools=schools, formed_groups=None)

    def with_curb_side(self, school_id: str, stop_id: str, wanted: bool) -> "District":
        """Return a copy that sets whether a bus must pull up on this stop's side of the street.

        If `wanted` is true it must, so that no student crosses the street to board. The roster
        records the choice too, so that it holds when the stops' locations are chosen again.
        """
        target = school_id, stop_id
        stops = tuple(
            replace(stop, curb_side=wanted) if (stop.school, stop.id) == target else stop
            for stop in self.stops
        )
        roster = self.roster
        if roster:
            curb_side_stops = [other for other in roster.curb_side_stops if other != target]
            if wanted:
                curb_side_stops.append(target)
            roster = replace(roster, curb_side_stops=tuple(curb_side_stops))
        return replace(self, stops=stops, roster=roster)

    def subject_at(self, place: int) -> Subject:
        """Return the ids of a school or stop, for a warning or broken rule to point to.

        `place` is an index into all the schools, then stops, then yards. A yard gives empty ids.
        """
        if place < len(self.schools):
            return Subject(school=self.schools[place].id)
        if place < self.yard_place:
            stop = self.stops[place - len(self.schools)]
            return Subject(school=stop.school, stop=stop.id)
        return Subject()

    def name_at(self, place: int) -> str:
        """Return the name of a school, stop or bus yard.

        `place` is an index into all the schools, then stops, then yards. A stop's name may be a
        student's address, so use `place_name` in a warning or error.
        """
        if place < len(self.schools):
            return self.schools[place].name
        if place < self.yard_place:
            return self.stops[place - len(self.schools)].name
        yard_index = place - self.yard_place
        return yard_title(self.yards[yard_index].name if yard_index < len(self.yards) else "")

    def place_name(self, place: int) -> str:
        """Name a school, stop or bus yard for a message, without giving away a home address.

        `place` is an index into all the schools, then stops, then yards. A stop is named with its
        id and school, as in 'Stop "12" (Oak St & Main St) of Lincoln'.
        """
        if not len(self.schools) <= place < self.yard_place:
            return self.name_at(place)
        return self.stop_title(self.stops[place - len(self.schools)])

    def stop_title(self, stop: Stop) -> str:
        """Name a stop and its school to begin a message, without giving away a home's address."""
        return f"Stop {stop.id_and_public_name} of {self.school(stop.school).name}"


def yard_title(name: str) -> str:
    """Return a yard's name for display: "North yard" for "North", or "The yard" for no name.

    A name that already says what it is, such as "East Garage", is left alone.
    """
    if any(word in name.lower() for word in ("yard", "depot", "garage", "barn")):
        return name
    return f"{name or 'The'} yard"
