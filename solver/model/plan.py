"""Every bus with its trips and their times.

Times are seconds after midnight. In a plan read from a table, a time that is not given is NaN.
"""

import math
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from itertools import pairwise, takewhile
from typing import TypeVar

from solver.model.district import PERIOD_NAMES, District, Period
from solver.model.fleet import STANDARD, BusType, Load
from solver.model.keys import Key
from solver.model.wording import listed

Call = TypeVar("Call")
HALT_SECONDS = 1e-6


def in_driving_order(period: Period, stops: Iterable[Call], schools: Iterable[Call]) -> list[Call]:
    """A morning's stops come before its schools, and an afternoon's after them."""
    return [*stops, *schools] if period == "am" else [*schools, *stops]


@dataclass(frozen=True, slots=True)
class Drive:
    seconds: float = 0.0
    meters: float = 0.0


@dataclass(frozen=True, slots=True)
class Visit:
    """A bus's call at one stop, and how many students get on or off."""

    stop: str
    students: int
    arrive: float
    depart: float
    heading: float | None = None
    """The way that the bus faces there, in degrees from north, where the streets decide it."""
    wheelchairs: int = 0
    """How many of its students are in wheelchairs."""
    school: str = ""
    """The stop's school, on a trip that has several. `Trip.stop_of` gives it on any trip."""
    riders: tuple[Key, ...] = ()
    """Which students these are, in a district with a roster. This is where rides are stored."""


@dataclass(frozen=True, slots=True)
class SchoolCall:
    """A bus's call at one school."""

    school: str
    arrive: float = math.nan
    depart: float = math.nan
    wait: float = 0.0
    """The seconds before `arrive` for which a bus from another school stands there, being early."""


@dataclass(frozen=True, slots=True)
class Trip:
    """One busload. `arrive` and `depart` are at the school; `visits` are in driving order.

    `deadhead` is the empty drive to its start, from the trip before or from the yard. On a trip
    that several schools share, `school` is the last in a morning and the first in an afternoon.
    """

    id: str
    school: str
    arrive: float
    depart: float
    visits: tuple[Visit, ...]
    meters: float = 0.0
    deadhead: Drive = Drive()
    locked: bool = False
    shared_calls: tuple[SchoolCall, ...] = ()
    """Empty unless it has several schools. Read it through `school_calls`."""
    key: Key = field(default="", compare=False)

    @property
    def school_calls(self) -> tuple[SchoolCall, ...]:
        """In driving order."""
        return self.shared_calls or (SchoolCall(self.school, self.arrive, self.depart),)

    @property
    def schools(self) -> tuple[str, ...]:
        return tuple(call.school for call in self.shared_calls) or (self.school,)

    def stop_of(self, visit: Visit) -> tuple[str, str]:
        """The school and the id of a visit's stop, which together identify it."""
        return visit.school or self.school, visit.stop

    def calling_at(self, calls: Sequence[SchoolCall], period: Period) -> "Trip":
        """With these calls at schools, in driving order."""
        main, is_shared = calls[-1 if period == "am" else 0], len(calls) > 1
        visits = self.visits
        if is_shared or any(own.school for own in visits):
            visits = tuple(replace(own, school=self.stop_of(own)[0] * is_shared) for own in visits)
        return replace(
            self,
            school=main.school,
            arrive=main.arrive,
            depart=main.depart,
            visits=visits,
            shared_calls=tuple(calls) * is_shared,
        )

    def parts(self) -> tuple["Trip", ...]:
        """For each of its schools in turn, a trip of that school's call and stops alone."""
        return tuple(
            replace(
                self,
                school=call.school,
                arrive=call.arrive,
                depart=call.depart,
                visits=tuple(own for own in self.visits if own.school == call.school),
                shared_calls=(),
            )
            for call in self.shared_calls
        ) or (self,)

    def halts(self) -> list[range]:
        """The positions of a timed trip's visits, by each time that the bus stands still.

        Stops of several schools that follow each other at one place are one halt.
        """
        firsts = [
            at
            for at, (earlier, own) in enumerate(pairwise(self.visits), start=1)
            if own.school == earlier.school or not own.arrive - earlier.depart < HALT_SECONDS
        ]
        return [range(*own) for own in pairwise([0, *firsts, len(self.visits)])]

    def title(self, district: District) -> str:
        """The names of its schools."""
        return listed([district.school(own).name for own in self.schools])

    def stop_places(self, district: District) -> list[int]:
        return [district.stop_places[self.stop_of(visit)] for visit in self.visits]

    def places(self, district: District, period: Period) -> list[int]:
        """Its stops and its schools, in driving order."""
        schools = [district.school_places[own] for own in self.schools]
        return in_driving_order(period, self.stop_places(district), schools)

    def untimed(self) -> "Trip":
        """With no times stated."""
        visits = tuple(replace(visit, arrive=math.nan, depart=math.nan) for visit in self.visits)
        calls = tuple(SchoolCall(own.school) for own in self.shared_calls)
        return replace(self, arrive=math.nan, depart=math.nan, visits=visits, shared_calls=calls)

    @property
    def students(self) -> int:
        return sum(visit.students for visit in self.visits)

    @property
    def wheelchairs(self) -> int:
        return sum(visit.wheelchairs for visit in self.visits)

    def load(self, district: District) -> Load:
        loads = [district.school(t.school).load(t.students, t.wheelchairs) for t in self.parts()]
        return Load(sum(own.seats for own in loads), self.wheelchairs)

    @property
    def start(self) -> float:
        return min(self.arrive, self.visits[0].arrive)

    @property
    def end(self) -> float:
        return max(self.depart, self.visits[-1].depart)


@dataclass(frozen=True, slots=True)
class Bus:
    """A chain of trips in one period. Its id names the same vehicle in the other."""

    period: Period
    id: str
    seats: int
    trips: tuple[Trip, ...]
    to_yard: Drive = Drive()
    type: str = STANDARD
    wheelchairs: int = 0
    """Its places for them. These, its seats and its cost are those of its type."""
    yearly_cost: float | None = None
    yard: str = ""
    key: Key = field(default="", compare=False)
    """The vehicle's, and so the same in both periods."""

    def driven_by(self, kind: BusType, number: str, yard: str) -> "Bus":
        """The same trips on this vehicle. It must be timed again if the yard has changed."""
        return replace(
            self,
            id=number,
            seats=kind.seats,
            type=kind.name,
            wheelchairs=kind.wheelchairs,
            yearly_cost=kind.yearly_cost,
            yard=yard,
            key=self.key if number == self.id else "",
        )

    def first_number(self, trip: Trip) -> int:
        """That of a trip's first halt. They run on through the period, on screen and on paper."""
        earlier = takewhile(lambda own: own.id != trip.id, self.trips)
        return 1 + sum(len(own.halts()) for own in earlier)

    @property
    def start(self) -> float:
        """When it leaves the yard, or without one begins its first trip."""
        return self.trips[0].start - self.trips[0].deadhead.seconds

    @property
    def end(self) -> float:
        return self.trips[-1].end + self.to_yard.seconds


@dataclass(frozen=True, slots=True)
class Plan:
    """Every bus of every period."""

    buses: tuple[Bus, ...]

    @property
    def periods(self) -> tuple[Period, ...]:
        return tuple(period for period in PERIOD_NAMES if self.during(period).buses)

    @property
    def bus_counts(self) -> dict[Period, int]:
        """For each period; 0 for one that is not planned."""
        return {period: len(self.during(period).buses) for period in PERIOD_NAMES}

    @property
    def fleet(self) -> int:
        """The buses that the day needs."""
        return sum(self.type_counts.values())

    @property
    def type_counts(self) -> dict[str, int]:
        """For each type that it uses, the larger of its periods' counts. The largest is first."""
        counts = Counter[str]()
        for period in PERIOD_NAMES:
            counts |= Counter(bus.type for bus in self.during(period).buses)
        seats = {bus.type: bus.seats for bus in self.buses}
        return dict(sorted(counts.items(), key=lambda item: (-seats[item[0]], item[0])))

    @property
    def has_shared_trips(self) -> bool:
        return any(trip.shared_calls for _, trip in self.trips())

    def days(self) -> dict[str, list[Bus]]:
        """What each vehicle does in the one or two periods in which it works, by its number."""
        days: dict[str, list[Bus]] = {}
        for bus in self.buses:
            days.setdefault(bus.id, []).append(bus)
        return days

    def during(self, period: Period) -> "Plan":
        return Plan(tuple(bus for bus in self.buses if bus.period == period))

    def untimed(self) -> "Plan":
        """With no times stated."""
        buses = (replace(bus, trips=tuple(t.untimed() for t in bus.trips)) for bus in self.buses)
        return Plan(tuple(buses))

    def locked(self) -> "Plan":
        """Its locked trips, each alone on its bus."""
        return Plan(tuple(replace(bus, trips=(trip,)) for bus, trip in self.trips() if trip.locked))

    def unlocked(self) -> "Plan":
        return Plan(
            tuple(
                replace(bus, trips=tuple(replace(trip, locked=False) for trip in bus.trips))
                for bus in self.buses
            )
        )

    def trips(self) -> Iterator[tuple[Bus, Trip]]:
        return ((bus, trip) for bus in self.buses for trip in bus.trips)
