"""Compare a cover with the plan that it stands in for: who helps, who is late, and whom to call.

It needs only the two plans, so a stored cover can be described at any time.
"""

from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import product
from typing import Any, NamedTuple

from solver.cover.parties import due_time, ride_seconds
from solver.evaluation.changes import SAME_TIME_SECONDS
from solver.model.days import Day
from solver.model.district import District, Period
from solver.model.plan import Bus, Plan, Trip, Visit
from solver.model.rules import Rules
from solver.model.scenario import Scenario


class Ride(NamedTuple):
    """The ride of one visit's children."""

    bus: Bus
    trip: Trip
    visit: Visit

    @property
    def stop(self) -> tuple[str, str]:
        return self.trip.stop_of(self.visit)

    @property
    def at_stop(self) -> float:
        return self.trip.arrival_at(self.visit)

    @property
    def at_school(self) -> float:
        return self.trip.school_calls[self.trip.schools.index(self.stop[0])].arrive

    @property
    def leaves_school(self) -> float:
        return self.trip.school_calls[self.trip.schools.index(self.stop[0])].depart

    @property
    def gets_off(self) -> float:
        return self.at_school if self.bus.period == "am" else self.visit.arrive

    @property
    def seconds(self) -> float:
        """Return how long the children are on the bus."""
        return ride_seconds(self.bus.period, self.trip, self.visit)


class CoveredRide(NamedTuple):
    """A ride on a bus that helps, beside the same children's usual ride."""

    now: Ride
    usual: Ride
    late_seconds: int
    is_long: bool
    """Whether the cover takes it over its ride limit, or further over."""

    @property
    def has_other_bus(self) -> bool:
        return self.now.bus.id != self.usual.bus.id

    @property
    def minutes_later(self) -> int:
        """Return how much the time at the stop has moved, as it is printed."""
        return round(self.now.at_stop) // 60 - round(self.usual.at_stop) // 60

    @property
    def is_changed(self) -> bool:
        return self.has_other_bus or bool(self.minutes_later or self.late_seconds)

    @property
    def needs_call(self) -> bool:
        """Tell whether the change is more than a family would put down to traffic."""
        delay_seconds = max(self.now.at_stop - self.usual.at_stop, self.late_seconds)
        return self.has_other_bus or delay_seconds > SAME_TIME_SECONDS


@dataclass(frozen=True)
class CoveredDay:
    """What a cover changes on one kind of day."""

    usual: Plan
    plan: Plan
    rides: tuple[CoveredRide, ...]
    """Every ride of the buses that help, each bus's in driving order."""

    @property
    def day(self) -> Day:
        return self.plan.day

    @cached_property
    def out(self) -> list[str]:
        working = self.plan.vehicles()
        return [number for number in self.usual.vehicles() if number not in working]

    @cached_property
    def helpers(self) -> list[str]:
        return list(dict.fromkeys(ride.now.bus.id for ride in self.rides))

    @cached_property
    def spares(self) -> list[str]:
        usual = self.usual.vehicles()
        return [number for number in self.helpers if number not in usual]

    @cached_property
    def borrowers_of_aides(self) -> list[str]:
        """List the buses that take the aide of a bus that is out."""
        usual = {bus.id for bus in self.usual.buses if bus.aide}
        with_aide = {bus.id for bus in self.plan.buses if bus.aide}
        return [number for number in self.helpers if number in with_aide - usual]

    @cached_property
    def lenders_of_aides(self) -> dict[str, str]:
        """Map each bus that takes an aide to the bus whose aide it is.

        An aide goes with the students of their own bus where they can.
        """
        free = [bus.id for bus in self.usual.buses if bus.aide and bus.id in self.out]
        lenders: dict[str, str] = {}
        pairs = Counter((ride.now.bus.id, ride.usual.bus.id) for ride in self.rides)
        choices = product(self.borrowers_of_aides, dict.fromkeys(free))
        for borrower, lender in sorted(choices, key=lambda pair: -pairs[pair]):
            if borrower not in lenders and lender not in lenders.values():
                lenders[borrower] = lender
        return lenders

    @property
    def worst_late_seconds(self) -> int:
        return max((ride.late_seconds for ride in self.rides), default=0)

    @property
    def child_late_seconds(self) -> int:
        """Return the lateness added up over all the children."""
        return sum(ride.late_seconds * ride.now.visit.students for ride in self.rides)

    @property
    def late_rides(self) -> int:
        return sum(ride.now.visit.students for ride in self.rides if ride.late_seconds)

    @property
    def long_rides(self) -> int:
        return sum(ride.now.visit.students for ride in self.rides if ride.is_long)

    @property
    def longest_ride_seconds(self) -> float:
        """Return the longest of the `long_rides`, or 0."""
        return max((ride.now.seconds for ride in self.rides if ride.is_long), default=0)

    @cached_property
    def missed_connections(self) -> list[tuple[Ride, Ride]]:
        """Pair each late ride with any next ride of its children that would leave without them."""
        from_schools = [
            Ride(bus, trip, visit)
            for bus, trip in self.plan.during("pm").trips()
            for visit in trip.visits
        ]
        return [
            (late.now, onward)
            for late in self.rides
            if late.late_seconds
            for onward in from_schools
            if late.usual.gets_off <= onward.leaves_school < late.now.gets_off
            and onward.visit is not late.now.visit
            and set(onward.visit.riders) & set(late.now.visit.riders)
        ]

    def summary(self) -> dict[str, Any]:
        """Return the day's figures as plain values, as cover.json has them."""
        return {
            "days": self.day.weekdays,
            "special_day": self.day.special or None,
            "out": self.out,
            "helpers": self.helpers,
            "spares": self.spares,
            "borrowed_aides": self.borrowers_of_aides,
            "worst_late_seconds": self.worst_late_seconds,
            "student_late_seconds": self.child_late_seconds,
            "late_rides": self.late_rides,
            "long_rides": self.long_rides,
            "changed_rides": sum(ride.now.visit.students for ride in self.rides if ride.is_changed),
        }


def cover_changes(usual: Scenario, covered: Scenario) -> list[CoveredDay]:
    """Describe each kind of day on which the `covered` plan lacks a bus of the `usual` one."""
    days = []
    for plan in sorted(covered.plan.each_day(), key=lambda plan: plan.day.order):
        usual_plan = usual.plan.only(plan.day)
        if usual_plan.vehicles().keys() - plan.vehicles().keys():
            rides = _covered_rides(usual.district.only(plan.day), usual.rules, usual_plan, plan)
            days.append(CoveredDay(usual_plan, plan, tuple(rides)))
    return days


def _covered_rides(
    district: District, rules: Rules, usual: Plan, plan: Plan
) -> Iterator[CoveredRide]:
    usual_days, days = usual.vehicles(), plan.vehicles()
    unchanged = {number for number, buses in days.items() if usual_days.get(number) == buses}
    usual_rides = defaultdict[tuple[Period, str, str], list[Ride]](list)
    for bus, trip in usual.trips():
        for visit in trip.visits if bus.id not in unchanged else ():
            usual_rides[bus.period, *trip.stop_of(visit)].append(Ride(bus, trip, visit))
    matched: set[int] = set()
    for bus, trip in plan.trips():
        for visit in trip.visits if bus.id not in unchanged else ():
            now = Ride(bus, trip, visit)
            possible = [
                ride
                for ride in usual_rides[bus.period, *now.stop]
                if ride.bus.id not in days or (ride.bus.id, ride.trip.id) == (bus.id, trip.id)
            ]
            before = max(possible, key=lambda ride: _likeness(now, ride, id(ride) in matched))
            matched.add(id(before))
            yield _compared(district, rules, now, before)


def _likeness(now: Ride, usual: Ride, is_matched: bool) -> tuple[float, ...]:
    """Rate how likely two rides from one stop are to be the same children's."""
    return (
        bool(set(now.visit.riders) & set(usual.visit.riders)),
        usual.visit.arrive <= now.visit.arrive,
        not is_matched,
        (usual.visit.students, usual.visit.wheelchairs)
        == (now.visit.students, now.visit.wheelchairs),
        usual.trip.id == now.trip.id,
        usual.visit.arrive,
    )


def _compared(district: District, rules: Rules, now: Ride, usual: Ride) -> CoveredRide:
    stop = district.stop(*now.stop)
    school = district.school(stop.school)
    arrival = now.at_school if school.due_time is None else now.visit.arrive
    late = arrival - due_time(district, rules, usual.bus.period, usual.trip, usual.visit)
    is_long = now.seconds > max(rules.ride_limit_seconds(school, stop), usual.seconds) + 1
    return CoveredRide(now, usual, max(0, round(late)), is_long)
