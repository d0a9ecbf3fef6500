"""The schools, their stops, the buses and the yards.

Times are seconds after midnight. `x, y` are longitude and latitude in a geographic district.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Literal

from pydantic import with_config

from solver.model.findings import Subject
from solver.model.fleet import RATED_RIDERS_PER_SEAT, BusType, Load, Yard
from solver.model.keys import Key
from solver.model.places import Closure as Closure
from solver.model.places import Period as Period
from solver.model.places import Point as Point
from solver.model.roster import Roster, Student

Side = Literal["left", "right"]
Window = tuple[float, float]
LengthUnit = Literal["feet", "metres", "miles", "kilometres"]

PERIOD_NAMES: dict[Period, str] = {"am": "morning", "pm": "afternoon"}


@dataclass(frozen=True, slots=True)
class School:
    """A school. Its own windows and ride limit, where it has them, replace the rules'."""

    id: str
    name: str
    x: float
    y: float
    start_time: float | None = None
    end_time: float | None = None
    am_window: Window | None = None
    pm_window: Window | None = None
    max_ride_minutes: float | None = None
    earlier_minutes: float | None = None
    later_minutes: float | None = None
    """How far the search may move its bells each way, where it moves any. Two zeros lock them."""
    riders_per_seat: float = RATED_RIDERS_PER_SEAT
    """How many of its students share a bench. At 2, a bus rated for 72 takes 48."""
    group: str = ""
    """Schools with the same word here may share trips. `groups.py` says which do."""
    walk_zone_miles: float | None = None
    max_walk_miles: float | None = None
    """How far its students may walk to it, and to a stop."""
    key: Key = field(default="", compare=False)

    def load(self, students: int, wheelchairs: int) -> Load:
        """The room that so many of its students take, of whom some are in wheelchairs."""
        seated = students - wheelchairs
        return Load(seated * RATED_RIDERS_PER_SEAT / self.riders_per_seat, wheelchairs)

    def shifted(self, am_seconds: float, pm_seconds: float) -> "School":
        """With its bells moved, and its own windows with them."""
        am, pm = self.am_window, self.pm_window
        return replace(
            self,
            start_time=None if self.start_time is None else self.start_time + am_seconds,
            end_time=None if self.end_time is None else self.end_time + pm_seconds,
            am_window=am and (am[0] + am_seconds, am[1] + am_seconds),
            pm_window=pm and (pm[0] + pm_seconds, pm[1] + pm_seconds),
        )

    def shown_bell(self, period: Period) -> float | None:
        """Its bell, or the nearest end of its window where it has only that."""
        bell, window = self.bell(period), self.own_window(period)
        return window[period == "am"] if bell is None and window else bell

    def bell(self, period: Period) -> float | None:
        return self.start_time if period == "am" else self.end_time

    def own_window(self, period: Period) -> Window | None:
        return self.am_window if period == "am" else self.pm_window

    def has_times(self, period: Period) -> bool:
        return self.bell(period) is not None or self.own_window(period) is not None


@dataclass(frozen=True, slots=True)
class Stop:
    """Where some students of one school board. The school and the id together identify it."""

    id: str
    name: str
    x: float
    y: float
    school: str
    students: int
    curb_side: bool = False
    """Whether the planner wants the bus's door on its side, on any street."""
    am_students: int | None = None
    pm_students: int | None = None
    """Those who ride in each period, where the two differ. `students` is then the larger."""
    wheelchairs: int = 0
    """How many of its students ride in a wheelchair."""
    max_ride_minutes: float | None = None
    """A limit for its students alone, in place of their school's."""
    is_home: bool = False
    """Whether it was placed at a student's home, so that its name is private."""
    is_set_by_hand: bool = False
    """Whether it is a roster's stop that the planner moved or renamed, which a solve keeps."""
    is_numbered: bool = field(default=False, compare=False)
    """Whether its file gave it no id, so that its id is only a number that the reader chose."""
    key: Key = field(default="", compare=False)

    def riders(self, period: Period) -> int:
        own = self.am_students if period == "am" else self.pm_students
        return self.students if own is None else own

    def wheelchairs_in(self, period: Period) -> int:
        return min(self.wheelchairs, self.riders(period))


@with_config(ser_json_bytes="base64", val_json_bytes="base64")
@dataclass(frozen=True, slots=True)
class Streets:
    """An OpenStreetMap extract that is cut to a district."""

    name: str
    digest: str
    data: bytes = field(repr=False, compare=False)
    """The extract as .osm.pbf; `digest` is its SHA-256."""
    made_up: bool = False
    """They are a generated town's, and owe nothing to OpenStreetMap."""
    closures: tuple[Closure, ...] = ()
    is_for_walking: bool = False
    """Whether the cut kept footways and addresses, as it does for a roster."""

    @property
    def credit(self) -> str:
        return "" if self.made_up else "© OpenStreetMap contributors"


@dataclass(frozen=True)
class District:
    """What is to be planned. Its places are numbered: the schools, the stops, then the yards."""

    name: str
    schools: tuple[School, ...]
    stops: tuple[Stop, ...]
    geographic: bool
    yard: Point | None = None
    """The yard that has no name. Its place comes after those of `yards`."""
    warnings: tuple[str, ...] = ()
    skipped_rows: int = 0
    """How many bad rows of its files the user chose to go on without."""
    streets: Streets | None = None
    plane_unit: LengthUnit | None = None
    """What `x` and `y` measure, if its files say. Otherwise the rules do."""
    fleet: tuple[BusType, ...] = ()
    """The buses that it lists. `Rules.fleet` gives those that a plan may use."""
    yards: tuple[Yard, ...] = ()
    formed_groups: tuple[tuple[str, ...], ...] | None = None
    """Where the search has moved bells, the groups that were formed before it did."""
    roster: Roster | None = None
    """Its students one by one, if they are kept. Until stops are placed, each home is one."""
    idle_closures: tuple[Closure, ...] = ()
    """What was closed when its streets were taken away. It is closed again on the next streets."""
    as_loaded: "District | None" = field(default=None, repr=False)
    """What its files said, once the planner has changed anything. The rest is the planner's."""
    key: Key = field(default="", compare=False)
    """A workspace gives each district one, and with it a street cache of its own."""

    @cached_property
    def school_places(self) -> dict[str, int]:
        return {school.id: place for place, school in enumerate(self.schools)}

    @cached_property
    def stop_places(self) -> dict[tuple[str, str], int]:
        """Place numbers by school id and stop id."""
        numbered = enumerate(self.stops, start=len(self.schools))
        return {(stop.school, stop.id): place for place, stop in numbered}

    @cached_property
    def stops_by_key(self) -> dict[Key, Stop]:
        return {stop.key: stop for stop in self.stops}

    @cached_property
    def points(self) -> list[Point]:
        """Where the schools and the stops are, by place number."""
        return [(s.x, s.y) for s in self.schools] + [(s.x, s.y) for s in self.stops]

    @property
    def yard_place(self) -> int:
        """The first place that is no school or stop."""
        return len(self.schools) + len(self.stops)

    @cached_property
    def served_schools(self) -> tuple[School, ...]:
        """The schools that have students to carry."""
        served = {stop.school for stop in self.stops if stop.students}
        return tuple(school for school in self.schools if school.id in served)

    def served_in(self, period: Period) -> tuple[School, ...]:
        served = {stop.school for stop in self.stops if stop.riders(period)}
        return tuple(school for school in self.schools if school.id in served)

    def riders(self, period: Period) -> int:
        return sum(stop.riders(period) for stop in self.stops)

    @cached_property
    def students(self) -> int:
        """Those who ride in the busier period."""
        return max(map(self.riders, PERIOD_NAMES))

    @property
    def wheelchairs(self) -> int:
        return sum(stop.wheelchairs for stop in self.stops)

    def school(self, school_id: str) -> School:
        return self.schools[self.school_places[school_id]]

    def stop(self, school_id: str, stop_id: str) -> Stop:
        return self.stops[self.stop_places[school_id, stop_id] - len(self.schools)]

    def with_bells_moved(self, minutes: Mapping[str, float], way: int = 1) -> "District":
        seconds = [60 * way * minutes.get(school.id, 0) for school in self.schools]
        return replace(
            self,
            schools=tuple(s.shifted(by, by) for s, by in zip(self.schools, seconds, strict=True)),
        )

    def with_streets(self, streets: Streets | None) -> "District":
        """A district on a plane takes none. What was closed stays so, on any map."""
        closures = self.closures or self.idle_closures
        if streets is None or not self.geographic:
            return replace(self, streets=None, idle_closures=closures)
        streets = replace(streets, closures=streets.closures or closures)
        return replace(self, streets=streets, idle_closures=())

    @property
    def closures(self) -> tuple[Closure, ...]:
        return self.streets.closures if self.streets else ()

    def with_closures(self, closures: tuple[Closure, ...]) -> "District":
        return replace(self, streets=self.streets and replace(self.streets, closures=closures))

    def with_groups(self, words: Mapping[str, str]) -> "District":
        """With these groups, by school, and no others."""
        schools = tuple(replace(own, group=words.get(own.id, "")) for own in self.schools)
        return replace(self, schools=schools, formed_groups=None)

    def with_curb_side(self, school_id: str, stop_id: str, wanted: bool) -> "District":
        stops = (
            replace(stop, curb_side=wanted)
            if (stop.school, stop.id) == (school_id, stop_id)
            else stop
            for stop in self.stops
        )
        roster = self.roster
        if roster:
            others = tuple(own for own in roster.curb_side_stops if own != (school_id, stop_id))
            roster = replace(roster, curb_side_stops=others + ((school_id, stop_id),) * wanted)
        return replace(self, stops=tuple(stops), roster=roster)

    def subject_at(self, place: int) -> Subject:
        """The school or stop with this place number, as the subject of a finding."""
        if place < len(self.schools):
            return Subject(school=self.schools[place].id)
        if place < self.yard_place:
            stop = self.stops[place - len(self.schools)]
            return Subject(school=stop.school, stop=stop.id)
        return Subject()

    def name_at(self, place: int) -> str:
        if place < len(self.schools):
            return self.schools[place].name
        if place < self.yard_place:
            return self.stops[place - len(self.schools)].name
        named = self.yards[place - self.yard_place :]
        return yard_title(named[0].name if named else "")

    @property
    def students_by_key(self) -> Mapping[Key, Student]:
        """The roster's students by their keys. It is empty in a district with no roster."""
        return self.roster.by_key if self.roster else {}

    def place_name(self, place: int) -> str:
        """A place as a warning names it: a stop by its id and its school too."""
        if not len(self.schools) <= place < self.yard_place:
            return self.name_at(place)
        stop = self.stops[place - len(self.schools)]
        also = (
            "" if stop.is_home or stop.name in (stop.id, f"Stop {stop.id}") else f" ({stop.name})"
        )
        return f'Stop "{stop.id}"{also} of {self.school(stop.school).name}'


def yard_title(name: str) -> str:
    """Such as "North yard", or "The yard" for the one that has no name."""
    says_so = any(word in name.lower() for word in ("yard", "depot", "garage", "barn"))
    return name if says_so else f"{name or 'The'} yard"
