"""Every bus with its trips and their times.

Times are seconds after midnight. In a plan read from a table, a time that is not given is NaN.
"""

import math
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, replace

from solver.model.district import PERIOD_NAMES, District, Period
from solver.model.fleet import STANDARD, BusType, Load


@dataclass(frozen=True, slots=True)
class Drive:
    seconds: float = 0.0
    metres: float = 0.0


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


@dataclass(frozen=True, slots=True)
class Trip:
    """One busload. `arrive` and `depart` are at the school; `visits` are in driving order.

    `deadhead` is the empty drive to its start, from the trip before or from the yard.
    """

    id: str
    school: str
    arrive: float
    depart: float
    visits: tuple[Visit, ...]
    metres: float = 0.0
    deadhead: Drive = Drive()
    locked: bool = False

    def places(self, district: District, period: Period) -> list[int]:
        """Its stops and its school, in driving order."""
        stops = [district.stop_places[self.school, visit.stop] for visit in self.visits]
        school = district.school_places[self.school]
        return [*stops, school] if period == "am" else [school, *stops]

    def untimed(self) -> "Trip":
        """With no times stated."""
        visits = tuple(replace(visit, arrive=math.nan, depart=math.nan) for visit in self.visits)
        return replace(self, arrive=math.nan, depart=math.nan, visits=visits)

    @property
    def students(self) -> int:
        return sum(visit.students for visit in self.visits)

    @property
    def wheelchairs(self) -> int:
        return sum(visit.wheelchairs for visit in self.visits)

    def load(self, district: District) -> Load:
        return district.school(self.school).load(self.students, self.wheelchairs)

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
        )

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
