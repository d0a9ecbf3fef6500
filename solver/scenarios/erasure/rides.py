"""Take a child off a plan's buses, and leave every other child's times as they were.

No travel times are needed, so this works on any version. A bus waits out the seconds that it saves.
A trip that loses a stop keeps its driving time and miles until `remeasuring.py` is given the plan.
"""

from collections.abc import Container, Iterator
from dataclasses import dataclass, replace

from solver.evaluation.held_times import NOISE_SECONDS
from solver.model.district import District
from solver.model.dwell import dwell_seconds
from solver.model.keys import Key
from solver.model.places import Period
from solver.model.plan import Bus, Drive, Plan, SchoolCall, Trip, Visit, in_driving_order
from solver.model.rules import Rules


@dataclass(frozen=True)
class RideEraser:
    """Takes one child's rides out of the plans for a district."""

    district: District
    """The district as it is with the child."""
    rules: Rules
    keys: frozenset[Key]
    gone_stops: Container[tuple[str, str]]
    """The stops that only the child used, each as (school id, stop id)."""

    def without_child(self, plan: Plan) -> Plan:
        """Return a week's plan without the child, or any trip, bus or day that was only theirs."""
        district = self.district.only(plan.day)
        buses = (self._bus(bus, district) for bus in plan.buses)
        other_days = map(self.without_child, plan.other_days)
        return Plan(
            tuple(bus for bus in buses if bus.trips),
            plan.day,
            tuple(day for day in other_days if day.buses),
        )

    def _bus(self, bus: Bus, district: District) -> Bus:
        """Return a bus without the child. The time that a trip loses joins the empty drives."""
        trips: list[Trip] = []
        skipped = Drive()
        for old in bus.trips:
            trip = self._trip(old, bus.period, district)
            if trip is None:
                skipped = _longer(skipped, old.deadhead.seconds, old.deadhead.meters)
                skipped = _longer(skipped, old.end - old.start, old.meters)
                if trips and old.to_yard:
                    trips[-1] = replace(trips[-1], to_yard=trips[-1].to_yard or old.to_yard)
                continue
            if trip.lead_in:
                skipped = Drive()
            if trip is not old or skipped != Drive():
                seconds = skipped.seconds + trip.start - old.start
                trip = replace(trip, deadhead=_longer(trip.deadhead, seconds, skipped.meters))
                skipped = Drive(old.end - trip.end)
            trips.append(trip)
        if skipped == Drive() and tuple(trips) == bus.trips:
            return bus
        to_yard = bus.to_yard
        if to_yard != Drive():
            to_yard = _longer(to_yard, skipped.seconds, skipped.meters)
        return replace(bus, trips=tuple(trips), to_yard=to_yard)

    def _trip(self, old: Trip, period: Period, district: District) -> Trip | None:
        """Return a trip without the child, or None if it carried nobody else."""
        if not any(
            old.stop_of(visit) in self.gone_stops or not self.keys.isdisjoint(visit.riders)
            for visit in old.visits
        ):
            return old
        visits = list(self._visits(old))
        staying = replace(old, visits=tuple(filter(None, visits)))
        if not staying.visits:
            return None
        schools = self._school_calls(staying, period, district)
        calls = _with_waits(in_driving_order(period, visits, schools), old.drive_seconds(period))
        trip = replace(old, visits=tuple(call for call in calls if isinstance(call, Visit)))
        school_calls = [call for call in calls if isinstance(call, SchoolCall)]
        return trip.with_school_calls(school_calls, period)

    def _visits(self, trip: Trip) -> Iterator[Visit | None]:
        """Yield each of a trip's visits without the child, or None if nobody is left."""
        for group in trip.visit_groups():
            # Those who share a stop are told the time of its first visit. The rest follow at once.
            arrive, previous = trip.visits[group.start].arrive, None
            for old in trip.visits[group.start : group.stop]:
                visit = self._recounted(old)
                if not visit.students or trip.stop_of(visit) in self.gone_stops:
                    yield None
                    continue
                dwell = self.rules.stop_dwell
                if previous and previous.school != visit.school:
                    dwell = dwell._replace(fixed=0)
                depart = arrive + dwell_seconds(dwell, visit.students, visit.wheelchairs)
                yield (previous := replace(visit, arrive=arrive, depart=depart))
                arrive = depart

    def _recounted(self, visit: Visit) -> Visit:
        students = self.district.students_by_key
        leaving = [students[key] for key in self.keys.intersection(visit.riders, students)]
        return replace(
            visit,
            students=visit.students - len(leaving),
            wheelchairs=max(0, visit.wheelchairs - sum(each.wheelchair for each in leaving)),
            riders=tuple(key for key in visit.riders if key not in self.keys),
        )

    def _school_calls(
        self, trip: Trip, period: Period, district: District
    ) -> Iterator[SchoolCall | None]:
        """Yield each school call, timed for the trip's new riders, or None if it has none."""
        rules, parts = self.rules, trip.parts()
        schools = [district.school(part.school) for part in parts if part.visits]
        windows = iter(rules.call_windows(schools, period))
        for part in parts:
            if not part.visits:
                yield None
                continue
            dwell = dwell_seconds(rules.school_dwell, part.students, part.wheelchairs)
            first_departure = rules.earliest_departure(district.school(part.school), period)
            arrive, (opens, closes) = part.arrive, next(windows)
            if len(schools) < len(parts):  # The windows of a shared trip are wider.
                arrive = max(arrive, opens) if period == "am" else min(arrive, closes)
            if period == "pm" and part.depart > first_departure + NOISE_SECONDS:
                # Leaving sooner would make every ride longer.
                arrive = max(arrive, min(part.depart - dwell, closes))
            yield SchoolCall(part.school, arrive, max(arrive + dwell, first_departure))


def _with_waits(
    calls: list[Visit | SchoolCall | None], drive_seconds: list[float]
) -> list[Visit | SchoolCall]:
    """Drop the calls that are None, and have the bus wait before each other for its time."""
    kept: list[Visit | SchoolCall] = []
    driven_seconds = 0.0
    for call, seconds in zip(calls, drive_seconds, strict=True):
        driven_seconds += seconds
        if call:
            wait = call.arrive - kept[-1].depart - driven_seconds if kept else 0.0
            kept.append(replace(call, wait=max(0.0, round(wait, 6))))
            driven_seconds = 0.0
    return kept


def _longer(drive: Drive, seconds: float, meters: float) -> Drive:
    return Drive(drive.seconds + seconds, drive.meters + meters)
