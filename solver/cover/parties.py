"""Turn a plan's trips into parties: the children who get on or off together at one place."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

from solver.evaluation.clock_order import Duty
from solver.evaluation.families import family_keys
from solver.evaluation.timetable import school_windows
from solver.model.aides import visit_needs_aide
from solver.model.district import District, Period, Point
from solver.model.dwell import dwell_seconds
from solver.model.fleet import Load
from solver.model.plan import Trip, Visit
from solver.model.rules import Rules
from solver.travel import Travel


class StopCall(NamedTuple):
    """One school's children at one stop, and the times that they were promised."""

    visit: Visit
    """The visit as it was planned, with its school filled in."""
    approach: int
    dwell_seconds: float
    due: float
    """When these children begin to be late. See `due_time`."""
    is_shuttle: bool
    seats: float
    needs_aide: bool
    name: str
    point: Point
    own_limit_seconds: float
    """The longest ride allowed by the stop's own limit, such as a medical one, or else infinity."""


@dataclass(frozen=True, eq=False)
class Party:
    """Children who stay together in a cover, so that brothers and sisters are never parted."""

    origin: Duty
    """The bus and the trip that they usually ride."""
    position: int
    """The place of their stop in that trip's order."""
    calls: tuple[StopCall, ...]

    @cached_property
    def load(self) -> Load:
        wheelchairs = sum(call.visit.wheelchairs for call in self.calls)
        return Load(sum(call.seats for call in self.calls), wheelchairs)

    @cached_property
    def students(self) -> int:
        return sum(call.visit.students for call in self.calls)

    @cached_property
    def planned_end(self) -> float:
        return self.origin.trip.end

    @cached_property
    def needs_aide(self) -> bool:
        return any(call.needs_aide for call in self.calls)

    @cached_property
    def has_own_limit(self) -> bool:
        return any(call.own_limit_seconds < math.inf for call in self.calls)

    @cached_property
    def schools(self) -> frozenset[str]:
        return frozenset(call.visit.school for call in self.calls)

    def usual_arrival_at(self, school: str) -> float:
        """Return when their usual trip reaches this school, or its first if it has no call here."""
        trip = self.origin.trip
        arrivals = (call.arrive for call in trip.school_calls if call.school == school)
        return next(arrivals, trip.arrive)


def due_time(district: District, rules: Rules, period: Period, trip: Trip, visit: Visit) -> float:
    """Return when the children of a planned visit begin to be late.

    That is the latest that a bus may reach their school, or for a shuttle the other school. If the
    plan itself is later than that, its own time counts, since a cover is not the cause.
    """
    school_id, _ = trip.stop_of(visit)
    if (shuttle_due := district.school(school_id).due_time) is not None:
        return max(shuttle_due, visit.arrive)
    position = trip.schools.index(school_id)
    _, closes = school_windows(district, rules, period, trip)[position]
    return max(closes, trip.school_calls[position].arrive)


def ride_seconds(period: Period, trip: Trip, visit: Visit) -> float:
    """Return how long the children of a visit are on the bus."""
    school_call = trip.school_calls[trip.schools.index(trip.stop_of(visit)[0])]
    if period == "am":
        return school_call.arrive - visit.arrive
    return visit.depart - school_call.depart


class PartyMaker:
    """Makes the parties of one day's trips."""

    def __init__(self, district: District, rules: Rules, travel: Travel) -> None:
        self.district, self.rules, self.travel = district, rules, travel

    def parties_of(self, duty: Duty) -> list[Party]:
        """List a trip's parties in driving order."""
        trip = duty.trip
        approaches = self.travel.stop_approaches(self.district, trip)
        return [
            Party(
                duty,
                position,
                tuple(self._call(duty, trip.visits[i], approaches[i]) for i in group),
            )
            for position, group in enumerate(trip.visit_groups())
        ]

    def divided(self, party: Party, has_bus: Callable[[Party], bool]) -> list[Party]:
        """Divide a party that no bus can take into as few as `has_bus` accepts.

        A family is parted only if no bus can take it whole. A child whom no bus can take is left
        as a party of one.
        """
        if has_bus(party):
            return [party]
        units: list[list[StopCall]] = []
        for family in self._families(party):
            is_whole = has_bus(self._party_of(party, family))
            units += [family] if is_whole else [[child] for child in family]
        parts: list[list[StopCall]] = []
        for unit in units:
            part = next(
                (part for part in parts if has_bus(self._party_of(party, part + unit))), None
            )
            if part is None:
                parts.append(unit)
            else:
                part += unit
        return [self._party_of(party, part) for part in parts]

    def _families(self, party: Party) -> list[list[StopCall]]:
        """List a party's children by family, each child as a call of their own."""
        keys = family_keys(self.district.roster) if self.district.roster else {}
        families: dict[object, list[StopCall]] = {}
        for call in party.calls:
            for visit in self._single_visits(call.visit):
                family = keys.get(visit.riders[0]) if visit.riders else None
                child = self._call(party.origin, visit, call.approach)
                families.setdefault(family or object(), []).append(child)
        return sorted(families.values(), key=len, reverse=True)

    def _single_visits(self, visit: Visit) -> Iterator[Visit]:
        """Yield a copy of the visit for each of its children."""
        students = self.district.students_by_key
        for key in visit.riders:
            yield replace(
                visit, students=1, wheelchairs=int(students[key].wheelchair), riders=(key,)
            )
        named_wheelchairs = sum(students[key].wheelchair for key in visit.riders)
        for number in range(visit.students - len(visit.riders)):
            in_wheelchair = number < visit.wheelchairs - named_wheelchairs
            yield replace(visit, students=1, wheelchairs=int(in_wheelchair), riders=())

    def _party_of(self, whole: Party, children: list[StopCall]) -> Party:
        """Make a party of some of a `whole` party's children, with one call for each school."""
        calls = []
        for call in whole.calls:
            visits = [child.visit for child in children if child.visit.school == call.visit.school]
            if visits:
                visit = replace(
                    call.visit,
                    students=len(visits),
                    wheelchairs=sum(visit.wheelchairs for visit in visits),
                    riders=tuple(key for visit in visits for key in visit.riders),
                )
                calls.append(self._call(whole.origin, visit, call.approach))
        return replace(whole, calls=tuple(calls))

    def _call(self, duty: Duty, visit: Visit, approach: int) -> StopCall:
        district, rules = self.district, self.rules
        stop = district.stop(*duty.trip.stop_of(visit))
        school = district.school(stop.school)
        own_limit_seconds = math.inf
        if stop.max_ride_minutes:  # A cover need not do better than the usual plan does.
            usual_seconds = ride_seconds(duty.bus.period, duty.trip, visit)
            own_limit_seconds = max(60 * stop.max_ride_minutes, usual_seconds)
        return StopCall(
            visit if visit.school else replace(visit, school=school.id),
            approach,
            dwell_seconds(rules.stop_dwell, visit.students, visit.wheelchairs),
            due_time(district, rules, duty.bus.period, duty.trip, visit),
            school.due_time is not None,
            school.load(visit.students, visit.wheelchairs).seats,
            visit_needs_aide(district, school.id, visit),
            " ".join(stop.name.casefold().split()),
            (stop.x, stop.y),
            own_limit_seconds,
        )
