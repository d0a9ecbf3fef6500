"""A plan: every bus, with its trips and their times.

Times are seconds after midnight. In a plan read from a table, a time that is not given is NaN.
"""

import math
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from itertools import pairwise
from typing import TypeVar

from solver.model.days import EVERY_DAY, Day
from solver.model.district import PERIOD_NAMES, District, Period
from solver.model.fleet import STANDARD, BusType, Load
from solver.model.keys import Key
from solver.model.wording import listed

Call = TypeVar("Call")
SAME_PLACE_SECONDS = 1e-6
"""Two visits are at the same place if the drive between them is shorter than this."""
LEAST_WAIT_SECONDS = 60
"""A driver is told of a wait this long. An afternoon bus does not stand for a shorter one."""


def in_driving_order(period: Period, stops: Iterable[Call], schools: Iterable[Call]) -> list[Call]:
    """Join a trip's stops and schools: stops first in the morning, schools first otherwise."""
    return [*stops, *schools] if period == "am" else [*schools, *stops]


@dataclass(frozen=True, slots=True)
class Drive:
    """The time and distance of one drive."""

    seconds: float = 0.0
    meters: float = 0.0


@dataclass(frozen=True, slots=True)
class LeadIn:
    """How a bus comes to a trip from a break at its yard, or from a trip in the other direction."""

    since: float
    """When it leaves the yard, or when that other trip ends."""
    from_yard: bool


@dataclass(frozen=True, slots=True)
class Visit:
    """A trip's visit to one stop, and how many students get on or off there."""

    stop: str
    students: int
    arrive: float
    depart: float
    heading: float | None = None
    """The direction that the bus faces, in degrees from north, where the street map decides it."""
    wheelchairs: int = 0
    """How many of its students are in wheelchairs."""
    school: str = ""
    """The stop's school, set only on a trip with several. `Trip.stop_of` works on any trip."""
    riders: tuple[Key, ...] = ()
    """The students' keys, in a district with a roster. This is the record of who rides where."""
    wait: float = 0.0
    """The seconds that the bus waits here before `arrive`, to keep a time that was promised."""
    unannounced_seconds: float = 0.0
    """How much later `arrive` is than families were told, from moves too small for a notice."""
    printed: float | None = None
    """The time that people are told, if `with_printed_times` would no longer arrive at it."""


@dataclass(frozen=True, slots=True)
class SchoolCall:
    """A trip's arrival at one school, and its departure from it."""

    school: str
    arrive: float = math.nan
    depart: float = math.nan
    wait: float = 0.0
    """The seconds that the bus waits here before `arrive`, if it would be early."""


@dataclass(frozen=True, slots=True)
class Trip:
    """One busload of students, driven to school or home from it.

    `arrive` and `depart` are the times at `school`. If several schools share the trip, `school` is
    the last one in the morning and the first in the afternoon. `visits` are in driving order.
    """

    id: str
    school: str
    arrive: float
    depart: float
    visits: tuple[Visit, ...]
    meters: float = 0.0
    deadhead: Drive = Drive()
    """The empty drive to the trip's start, from the previous trip or from the yard."""
    locked: bool = False
    shared_calls: tuple[SchoolCall, ...] = ()
    """Its school calls, set only if it has several schools. Read them through `school_calls`."""
    key: Key = field(default="", compare=False)
    midday: bool = False
    """Whether it serves one of the `midday_bells`. The timetable sets this and the next two."""
    lead_in: LeadIn | None = None
    """None if it follows its bus's previous trip, or is that bus's first from the yard."""
    to_yard: Drive | None = None
    """The drive to a break at the yard after it. For a bus's last trip, see `Bus.to_yard`."""
    wait: float = 0.0
    """The `SchoolCall.wait` of a trip that has one school."""

    @property
    def school_calls(self) -> tuple[SchoolCall, ...]:
        """Return the trip's times at each of its schools, in driving order."""
        return self.shared_calls or (SchoolCall(self.school, self.arrive, self.depart, self.wait),)

    @property
    def schools(self) -> tuple[str, ...]:
        """Return the ids of the trip's schools, in driving order."""
        return tuple(call.school for call in self.shared_calls) or (self.school,)

    def stop_of(self, visit: Visit) -> tuple[str, str]:
        """Return the (school id, stop id) that identifies the stop of one of this trip's visits."""
        return visit.school or self.school, visit.stop

    def with_school_calls(self, calls: Sequence[SchoolCall], period: Period) -> "Trip":
        """Return a copy that visits the schools in `calls`, at the times given there.

        Each call is a school with an arrival and a departure time. They are in driving order.
        """
        main_call = calls[-1] if period == "am" else calls[0]
        is_shared = len(calls) > 1
        visits = self.visits
        if is_shared:
            visits = tuple(replace(visit, school=self.stop_of(visit)[0]) for visit in visits)
        elif any(visit.school for visit in visits):
            visits = tuple(replace(visit, school="") for visit in visits)
        return replace(
            self,
            school=main_call.school,
            arrive=main_call.arrive,
            depart=main_call.depart,
            visits=visits,
            shared_calls=tuple(calls) if is_shared else (),
            wait=0.0 if is_shared else main_call.wait,
        )

    def parts(self) -> tuple["Trip", ...]:
        """Split the trip into one trip per school, each with only that school's times and stops."""
        if not self.shared_calls:
            return (self,)
        return tuple(
            replace(
                self,
                school=call.school,
                arrive=call.arrive,
                depart=call.depart,
                visits=tuple(visit for visit in self.visits if visit.school == call.school),
                shared_calls=(),
            )
            for call in self.shared_calls
        )

    def visit_groups(self) -> list[range]:
        """Group a timed trip's visits by where the bus stands, as ranges of positions in `visits`.

        Most ranges hold one visit. Consecutive visits at one place for different schools make one
        shared stop, and so are in one range.
        """
        starts = [0]
        for position, (previous, visit) in enumerate(pairwise(self.visits), start=1):
            is_same_place = visit.arrive - previous.depart < SAME_PLACE_SECONDS
            if visit.school == previous.school or not is_same_place:
                starts.append(position)
        return [range(start, end) for start, end in pairwise([*starts, len(self.visits)])]

    def arrival_at(self, visit: Visit) -> float:
        """Return when the bus pulls up for a visit. All schools at a shared stop have one time."""
        if not self.shared_calls:
            return visit.arrive
        position = self.visits.index(visit)
        group = next(group for group in self.visit_groups() if position in group)
        return self.visits[group.start].arrive

    def drive_seconds(self, period: Period) -> list[float]:
        """List the expected drive to each stop and school of a timed trip, in driving order.

        The first is the empty drive from the previous trip, or from the yard.
        """
        calls: list[Visit | SchoolCall] = in_driving_order(period, self.visits, self.school_calls)
        drives = [self.deadhead.seconds]
        for previous, call in pairwise(calls):
            drives.append(call.arrive - call.wait - previous.depart)
        return drives

    def title(self, district: District) -> str:
        """Join the names of the trip's schools, as in "Lincoln and Adams"."""
        return listed([district.school(school_id).name for school_id in self.schools])

    def stop_places(self, district: District) -> list[int]:
        """List the trip's stops in driving order, as indexes into `district.points`."""
        return [district.stop_places[self.stop_of(visit)] for visit in self.visits]

    def places(self, district: District, period: Period) -> list[int]:
        """List the trip's stops and schools in driving order, as indexes into `district.points`."""
        schools = [district.school_places[school_id] for school_id in self.schools]
        return in_driving_order(period, self.stop_places(district), schools)

    def untimed(self) -> "Trip":
        """Return a copy with every arrival and departure time set to NaN."""
        visits = tuple(
            replace(
                visit,
                arrive=math.nan,
                depart=math.nan,
                wait=0.0,
                unannounced_seconds=0.0,
                printed=None,
            )
            for visit in self.visits
        )
        calls = tuple(SchoolCall(call.school) for call in self.shared_calls)
        return replace(
            self,
            arrive=math.nan,
            depart=math.nan,
            visits=visits,
            shared_calls=calls,
            lead_in=None,
            wait=0.0,
        )

    @property
    def students(self) -> int:
        return sum(visit.students for visit in self.visits)

    @property
    def wheelchairs(self) -> int:
        return sum(visit.wheelchairs for visit in self.visits)

    def load(self, district: District) -> Load:
        """Return the seats and the wheelchair positions that the trip's students take.

        A bus's seats are counted three to a bench, so an older student may take more than one.
        """
        loads = [
            district.school(part.school).load(part.students, part.wheelchairs)
            for part in self.parts()
        ]
        return Load(sum(load.seats for load in loads), self.wheelchairs)

    @property
    def start(self) -> float:
        """Return when the bus arrives at the trip's first stop or school."""
        return min(self.arrive, self.visits[0].arrive) if self.visits else self.arrive

    @property
    def end(self) -> float:
        """Return when the bus leaves the trip's last stop or school."""
        return max(self.depart, self.visits[-1].depart) if self.visits else self.depart


@dataclass(frozen=True, slots=True)
class Bus:
    """One vehicle's trips in one period. The vehicle has the same id in the other period.

    At midday, the trips of its two periods may interleave. `vehicle_day` lists them in clock order.
    """

    period: Period
    id: str
    seats: int
    trips: tuple[Trip, ...]
    to_yard: Drive = Drive()
    """The empty drive back to the yard after the last trip. It is 0 if another trip comes next."""
    type: str = STANDARD
    wheelchairs: int = 0
    """Its wheelchair positions. Like its seats and its cost, they are copied from its type."""
    yearly_cost: float | None = None
    yard: str = ""
    key: Key = field(default="", compare=False)
    """The vehicle's key, which is the same in both periods."""
    yard_margin: float = 0.0
    """The seconds by which it leaves the yard early, so that slow traffic does not make it late."""
    aide: bool = False
    """Whether an aide rides on it."""

    def on_vehicle(self, bus_type: BusType, number: str, yard: str) -> "Bus":
        """Return the same trips on the vehicle with this type, number and yard.

        If the yard has changed, the caller must recompute the bus's times.
        """
        return replace(
            self,
            id=number,
            seats=bus_type.seats,
            type=bus_type.name,
            wheelchairs=bus_type.wheelchairs,
            yearly_cost=bus_type.yearly_cost,
            yard=yard,
            key=self.key if number == self.id else "",
        )

    @property
    def start(self) -> float:
        """Return when the bus leaves its yard or, if it has none, begins its first trip.

        If it comes straight from a trip in the other direction, this is when that trip ends.
        """
        if lead_in := self.trips[0].lead_in:
            return lead_in.since
        return self.trips[0].start - self.trips[0].deadhead.seconds - self.yard_margin

    @property
    def end(self) -> float:
        """Return when the bus is back at its yard or, if it has none, ends its last trip."""
        return self.trips[-1].end + self.to_yard.seconds

    @property
    def spans(self) -> list[tuple[float, float]]:
        """List when each stretch of its work starts and ends.

        Between two of them, the vehicle is at its yard or working in the other direction.
        """
        spans, start = [], self.start
        for previous, trip in pairwise(self.trips):
            if trip.lead_in:
                spans.append((start, previous.end + (previous.to_yard or Drive()).seconds))
                start = trip.lead_in.since
        return [*spans, (start, self.end)]

    @property
    def working_seconds(self) -> float:
        """Return its driver's time in this period, with waits but without breaks at the yard."""
        return sum(end - start for start, end in self.spans)

    @property
    def yard_returns(self) -> list[tuple[Trip, Drive]]:
        """List each drive back to the yard, with the trip that it follows."""
        breaks = [(trip, trip.to_yard) for trip in self.trips[:-1] if trip.to_yard]
        return [*breaks, (self.trips[-1], self.to_yard)]


@dataclass(frozen=True, slots=True)
class Plan:
    """All the buses of the morning and the afternoon. A vehicle that works both appears twice."""

    buses: tuple[Bus, ...]
    day: Day = EVERY_DAY
    """The days on which `buses` run."""
    other_days: tuple["Plan", ...] = ()
    """The plans for the week's other kinds of day. A vehicle or trip has one id on them all."""

    def each_day(self) -> tuple["Plan", ...]:
        """Return each kind of day's plan by itself, beginning with this day's."""
        return (replace(self, other_days=()), *self.other_days) if self.other_days else (self,)

    def only(self, day: Day) -> "Plan":
        """Return the plan that runs on this day by itself. It has no buses if none does."""
        plan = next((plan for plan in self.each_day() if plan.day.overlaps(day)), Plan(()))
        return plan if plan.day == day else replace(plan, day=day)

    def on(self, day: Day) -> "Plan":
        """Return the whole week's plan, with this day's buses as its `buses`."""
        if day.overlaps(self.day):
            return self
        plans = sorted(self.each_day(), key=lambda plan: plan.day.order)
        shown = next((plan for plan in plans if plan.day.overlaps(day)), Plan((), day))
        return week_of([shown, *(plan for plan in plans if plan is not shown and plan.buses)])

    @property
    def periods(self) -> tuple[Period, ...]:
        """Return the periods in which the plan has any buses."""
        return tuple(period for period in PERIOD_NAMES if self.during(period).buses)

    @property
    def bus_counts(self) -> dict[Period, int]:
        """Count the buses in each period. A period that is not planned has 0."""
        return {period: len(self.during(period).buses) for period in PERIOD_NAMES}

    @property
    def fleet(self) -> int:
        """Return how many vehicles the whole week needs."""
        return sum(self.type_counts.values())

    @property
    def type_counts(self) -> dict[str, int]:
        """Count the vehicles needed of each type, listing the types with the most seats first.

        A type's count is the most that any morning or afternoon uses. On a day when the two meet,
        a vehicle of one cannot stand in for a vehicle of the other, so each counts.
        """
        counts = Counter[str]()
        for plan in self.each_day():
            for period in PERIOD_NAMES:
                counts |= Counter(bus.type for bus in plan.during(period).buses)
            if plan._periods_meet():
                counts |= Counter(day[0].type for day in plan.vehicles().values())
        seats = {bus.type: bus.seats for plan in self.each_day() for bus in plan.buses}
        names = sorted(counts, key=lambda name: (-seats[name], name))
        return {name: counts[name] for name in names}

    def _periods_meet(self) -> bool:
        """Tell whether trips to school and trips home run at about the same time."""
        am, pm = (
            [bus for bus in self.during(period).buses if bus.trips] for period in PERIOD_NAMES
        )
        if not am or not pm:
            return False
        inner_trips = [bus.trips[-1] for bus in am] + [bus.trips[0] for bus in pm]
        if any(trip.midday for trip in inner_trips):
            return True
        return max(bus.end for bus in am) >= min(bus.start for bus in pm)

    @property
    def aides(self) -> int:
        """Count the vehicles that have an aide, at any time in the week."""
        return len({bus.id for plan in self.each_day() for bus in plan.buses if bus.aide})

    @property
    def has_shared_trips(self) -> bool:
        """Return whether any trip serves more than one school."""
        return any(trip.shared_calls for _, trip in self.trips())

    @property
    def week_buses(self) -> tuple[Bus, ...]:
        """Return the buses of every kind of day, beginning with this day's."""
        return self.buses + tuple(bus for plan in self.other_days for bus in plan.buses)

    def vehicles(self) -> dict[str, list[Bus]]:
        """Map each vehicle's number to its day: its `Bus` in each period in which it works."""
        days: dict[str, list[Bus]] = {}
        for bus in self.buses:
            days.setdefault(bus.id, []).append(bus)
        return days

    def during(self, period: Period) -> "Plan":
        """Return a plan with only this period's buses."""
        return Plan(tuple(bus for bus in self.buses if bus.period == period))

    def untimed(self) -> "Plan":
        """Return a copy with every arrival and departure time set to NaN."""
        buses = []
        for bus in self.buses:
            buses.append(replace(bus, trips=tuple(trip.untimed() for trip in bus.trips)))
        return Plan(tuple(buses), self.day, tuple(plan.untimed() for plan in self.other_days))

    def locked(self) -> "Plan":
        """Return a plan with only the trips that the planner has locked against changes.

        Each is alone on a copy of its bus.
        """
        return Plan(tuple(replace(bus, trips=(trip,)) for bus, trip in self.trips() if trip.locked))

    def unlocked(self) -> "Plan":
        """Return a copy in which no trip is locked, so that the solver may change any."""
        buses = []
        for bus in self.buses:
            trips = tuple(replace(trip, locked=False) for trip in bus.trips)
            buses.append(replace(bus, trips=trips))
        return Plan(tuple(buses), self.day, tuple(plan.unlocked() for plan in self.other_days))

    def trips(self) -> Iterator[tuple[Bus, Trip]]:
        """Yield every trip, paired with the bus that drives it."""
        return ((bus, trip) for bus in self.buses for trip in bus.trips)


def week_of(days: Iterable[Plan], shown: Day | None = None) -> Plan:
    """Join the plans of single days into a week that shows the first of them.

    If a day to be `shown` is given, it comes first, and the others follow in the week's order.
    """
    if shown:
        days = sorted(days, key=lambda plan: (not plan.day.overlaps(shown), plan.day.order))
    first, *others = (Plan(plan.buses, plan.day) for plan in days)
    return replace(first, other_days=tuple(others))
