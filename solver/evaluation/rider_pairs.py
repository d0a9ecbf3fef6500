"""Follow each student from one plan to another, and pair their rides before and after.

With a roster in both plans, students are followed one by one. Otherwise each stop's students are
taken to be the same children in both.
"""

from collections import Counter, defaultdict
from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import product, zip_longest
from typing import NamedTuple, TypeVar

from solver.evaluation.assignments import Journey, journeys_by_student
from solver.evaluation.bus_matching import match_buses
from solver.evaluation.changes import SAME_TIME_SECONDS
from solver.evaluation.measures import ride_seconds
from solver.evaluation.weekdays import paired_days, week_periods
from solver.model.days import EVERY_WEEKDAY, Day, in_week_order
from solver.model.district import Period, Stop
from solver.model.keys import Key
from solver.model.plan import Bus, Trip, Visit
from solver.model.scenario import Scenario
from solver.model.student import Student

Record = TypeVar("Record")
_RidesByStop = dict[tuple[Period, str, str], Counter["TimedRide"]]
"""How many students take each ride, by period, school id and stop id."""


class TimedRide(NamedTuple):
    """One ride to or from school, in whole seconds."""

    bus: str
    stop: Stop
    stop_time: int
    """When the bus comes to the stop, after midnight."""
    seconds: int


class RidePair(NamedTuple):
    """A student's ride in one period, in the baseline and in the plan."""

    period: Period
    before: TimedRide
    after: TimedRide
    is_same_bus: bool = True
    """Whether it is the same bus, judged by its riders and not by its number."""
    weekdays: str = EVERY_WEEKDAY
    """The days on which it is this ride in both. All five stand for every school day."""

    @property
    def extra_seconds(self) -> int:
        """Return how much longer the ride is. It is negative for a shorter one."""
        return self.after.seconds - self.before.seconds

    @property
    def later_seconds(self) -> int:
        """Return how much later the bus comes to the stop. It is negative if it comes earlier."""
        return self.after.stop_time - self.before.stop_time

    @property
    def is_same_stop(self) -> bool:
        return _point(self.before.stop) == _point(self.after.stop)

    @property
    def is_changed(self) -> bool:
        """Return whether the stop or the bus differs, or the time does noticeably."""
        is_same_time = abs(self.later_seconds) <= SAME_TIME_SECONDS
        return not (self.is_same_stop and self.is_same_bus and is_same_time)


@dataclass(frozen=True, slots=True, repr=False)
class RiderPair:
    """One student's week in the baseline and in the plan."""

    school: str
    """Their real school, even if they attend a session of it."""
    rides: tuple[RidePair, ...] = ()
    """Each ride that the student has in both plans, once for all the days when it is the same."""
    extra_walk_miles: float = 0.0
    """The change in their walk to a stop or to school. It is known only from a roster."""
    loses_ride: bool = False
    gains_ride: bool = False
    is_traced: bool = True
    """False if the student cannot be found in both plans, so that nothing is known of them."""
    student: Student | None = None
    session: str = ""
    """The id of their half-day session, if they have one."""


class _Week(NamedTuple):
    """The days and periods that two plans both cover."""

    days: list[tuple[Day, Scenario, Scenario]]
    """Each group of weekdays, with the plan and the baseline on them."""
    periods: list[Period]


def rider_pairs(plan: Scenario, baseline: Scenario) -> list[RiderPair]:
    """List every student once, with their rides on the days and in the periods of both plans."""
    periods = [each for each in week_periods(plan.plan) if each in week_periods(baseline.plan)]
    week = _Week(paired_days(plan, baseline), periods)
    if plan.district.roster and baseline.district.roster:
        riders = list(_pair_students(plan, baseline, week))
    else:
        riders = list(_pair_stops(plan, baseline, week))
    return _with_buses_matched(riders, periods)


def _with_buses_matched(riders: list[RiderPair], periods: list[Period]) -> list[RiderPair]:
    """Mark the rides whose bus really differs. A bus has one match for the whole week."""
    in_common = {period: Counter[tuple[str, str]]() for period in periods}
    for ride in (ride for rider in riders for ride in rider.rides):
        in_common[ride.period][_buses(ride)] += len(ride.weekdays)
    same_buses = {period: match_buses(in_common[period]) for period in periods}

    def marked(ride: RidePair) -> RidePair:
        return ride._replace(is_same_bus=_buses(ride) in same_buses[ride.period])

    return [replace(rider, rides=tuple(map(marked, rider.rides))) for rider in riders]


def _joined(rides: Iterable[tuple[Day, RidePair]], week: _Week) -> tuple[RidePair, ...]:
    """List each of one student's rides once, with all the days on which they have it."""
    if len(week.days) == 1:
        return tuple(ride for _, ride in rides)
    weekdays = defaultdict[RidePair, str](str)
    for day, ride in rides:
        weekdays[ride] += day.weekdays
    school_days = sum(len(day.weekdays) for day, _, _ in week.days)
    return tuple(
        ride._replace(weekdays=in_week_order(days)) if len(days) < school_days else ride
        for ride, days in weekdays.items()
    )


def _pair_students(plan: Scenario, baseline: Scenario, week: _Week) -> Iterator[RiderPair]:
    """Yield each student of either roster."""
    pairs, left, joined = _match(
        _placed_students(baseline),
        _placed_students(plan),
        lambda student: student.key,
        lambda student: student.id and (student.id, student.name),
        lambda student: (student.name, student.school, student.points),
        lambda student: student.id,
        lambda student: student.name and (student.name, student.school),
    )
    days = [
        (
            day,
            _StudentsDay(old_day, journeys_by_student(old_day)),
            _StudentsDay(new_day, journeys_by_student(new_day)),
        )
        for day, new_day, old_day in week.days
    ]
    for old, new in pairs:
        rides, walk_changes = [], []
        loses_ride = gains_ride = False
        for day, old_day, new_day in days:
            before, after = (
                old_day.rides(old.key, week.periods),
                new_day.rides(new.key, week.periods),
            )
            rides += [
                (day, RidePair(key[0], before[key], after[key])) for key in after if key in before
            ]
            walk_changes += _walk_changes(
                old_day.homes(old.key), new_day.homes(new.key), week.periods
            )
            loses_ride |= bool(before.keys() - after.keys())
            gains_ride |= bool(after.keys() - before.keys())
        longest = max(walk_changes, default=0.0)
        yield RiderPair(
            new.school,
            _joined(rides, week),
            longest if longest > 0 else min(walk_changes, default=0.0),
            loses_ride=loses_ride,
            gains_ride=gains_ride,
            student=new,
            session=new.session,
        )
    for student in *left, *joined:
        yield RiderPair(student.school, is_traced=False, student=student)


def _placed_students(scenario: Scenario) -> Sequence[Student]:
    roster = scenario.district.roster
    return (
        [student for student in roster.students if student.needs]
        if roster and roster.placement
        else ()
    )


class _StudentsDay(NamedTuple):
    """One day of one plan, with each student's journeys on it."""

    scenario: Scenario
    journeys: dict[Key, list[Journey]]

    def rides(self, key: Key, periods: list[Period]) -> dict[tuple[Period, str], TimedRide]:
        """Return a student's rides in these periods, by period and by a shuttle's destination."""
        return {
            (period, journey.place.school): _timed_ride(self.scenario, *ride)
            for journey in self.journeys.get(key, ())
            for period, ride in journey.rides.items()
            if period in periods
        }

    def homes(self, key: Key) -> list[Journey]:
        """List a student's journeys from and to their homes and daycares, without any shuttle."""
        return [journey for journey in self.journeys.get(key, ()) if not journey.place.school]


def _timed_ride(scenario: Scenario, bus: Bus, trip: Trip, visit: Visit) -> TimedRide:
    seconds = ride_seconds(scenario.rules, bus.period, trip, visit)
    stop = scenario.district.stop(*trip.stop_of(visit))
    if scenario.district.is_one_day:
        stop = stop.with_counts(0, 0, 0)  # Or else two days' rides from it would never be equal.
    return TimedRide(bus.id, stop, round(trip.arrival_at(visit)), round(seconds))


def _walk_changes(
    before: list[Journey], after: list[Journey], periods: list[Period]
) -> list[float]:
    """List how many miles longer each of a student's walks on one day is."""
    return [
        round(new.assignment.walk_miles - old.assignment.walk_miles, 3)
        for old, new in product(before, after)
        if any(period in old.periods and period in new.periods for period in periods)
        if "not located" not in (old.assignment.status, new.assignment.status)
    ]


def _pair_stops(plan: Scenario, baseline: Scenario, week: _Week) -> Iterator[RiderPair]:
    """Yield each stop's students, for plans that do not both have a roster.

    Students who leave one stop of a school and appear at another cannot be traced. Only the
    school's net loss or gain of riders counts as losing or gaining a ride.
    """
    days = [(day, _rides_by_stop(old), _rides_by_stop(new)) for day, new, old in week.days]
    has_roster = bool(plan.district.roster or baseline.district.roster)
    pairs, _, _ = _match(
        baseline.district.stops,
        plan.district.stops,
        lambda stop: (stop.school, stop.id, _point(stop)),
        lambda stop: (stop.school, _point(stop)),
        lambda stop: not (has_roster or stop.is_numbered) and (stop.school, stop.id),
    )

    def rides_at(
        old: Stop, new: Stop
    ) -> Iterator[tuple[Day, Period, Counter[TimedRide], Counter[TimedRide]]]:
        for (day, before, after), period in product(days, week.periods):
            yield day, period, before[period, old.school, old.id], after[period, new.school, new.id]

    in_common = Counter[tuple[Period, str, str]]()
    for old, new in pairs:
        for _, period, before, after in rides_at(old, new):
            for old_ride, new_ride in product(before, after):
                in_common[period, old_ride.bus, new_ride.bus] += min(
                    before[old_ride], after[new_ride]
                )
    entries = {school.id: school for school in (*baseline.district.schools, *plan.district.schools)}

    def rider_of(school_id: str) -> RiderPair:
        main_school = entries[school_id].main_school
        return RiderPair(main_school, session=school_id) if main_school else RiderPair(school_id)

    traced = Counter[str]()
    for old, new in pairs:
        rides_by_time = [
            [(day, ride) for ride in _pair_rides(period, before, after, in_common)]
            for day, period, before, after in rides_at(old, new)
        ]
        for rides in zip_longest(*rides_by_time):
            traced[new.school] += 1
            yield replace(rider_of(new.school), rides=_joined(filter(None, rides), week))
    missing = _riders_by_school([before for _, before, _ in days], week.periods) - traced
    added = _riders_by_school([after for _, _, after in days], week.periods) - traced
    for school in (missing & added).elements():
        yield replace(rider_of(school), is_traced=False)
    for school in (missing - added).elements():
        yield replace(rider_of(school), loses_ride=True)
    for school in (added - missing).elements():
        yield replace(rider_of(school), gains_ride=True)


def _rides_by_stop(scenario: Scenario) -> _RidesByStop:
    rides: _RidesByStop = defaultdict(Counter)
    for bus, trip in scenario.plan.trips():
        for visit in trip.visits:
            ride = _timed_ride(scenario, bus, trip, visit)
            rides[bus.period, *trip.stop_of(visit)][ride] += visit.students
    return rides


def _riders_by_school(days: list[_RidesByStop], periods: list[Period]) -> Counter[str]:
    """Count each school's riders, taking each stop in its busiest period of the week."""
    at_stops = Counter[tuple[str, str]]()
    for rides in days:
        for (period, school, stop), students in rides.items():
            if period in periods:
                at_stops[school, stop] = max(at_stops[school, stop], students.total())
    riders = Counter[str]()
    for (school, _), count in at_stops.items():
        riders[school] += count
    return riders


def _pair_rides(
    period: Period,
    before: Counter[TimedRide],
    after: Counter[TimedRide],
    in_common: Counter[tuple[Period, str, str]],
) -> list[RidePair]:
    """Pair one stop's rides in two plans, with an entry for each student, worst change first.

    Where several buses share the stop, nothing says who takes which. The most alike are paired.
    `in_common` counts the students that each (period, old bus, new bus) may both carry.
    """

    def unlikeness(pair: RidePair) -> tuple[int, int, int, bool]:
        seconds = abs(pair.later_seconds) + abs(pair.extra_seconds)
        students = abs(before[pair.before] - after[pair.after])
        old_bus, new_bus = _buses(pair)
        return seconds, students, -in_common[period, old_bus, new_bus], old_bus != new_bus

    candidates = sorted((RidePair(period, *two) for two in product(before, after)), key=unlikeness)
    old_left, new_left = before.copy(), after.copy()
    pairs = []
    for pair in candidates:
        students = min(old_left[pair.before], new_left[pair.after])
        old_left[pair.before] -= students
        new_left[pair.after] -= students
        pairs += [pair] * students
    return sorted(pairs, key=lambda pair: -pair.extra_seconds)


def _match(
    old: Sequence[Record], new: Sequence[Record], *identities: Callable[[Record], Hashable]
) -> tuple[list[tuple[Record, Record]], Iterable[Record], Iterable[Record]]:
    """Return the (old, new) pairs of records, then the old and the new ones that are left over.

    Each of `identities` is tried in turn. It gives a value to know a record by, or a false one.
    """
    pairs = []
    old_left, new_left = dict(enumerate(old)), dict(enumerate(new))
    for identity in identities:
        waiting = defaultdict[Hashable, list[int]](list)
        for position, record in old_left.items():
            if value := identity(record):
                waiting[value].append(position)
        for position, record in list(new_left.items()):
            if candidates := waiting.get(identity(record)):
                pairs.append((old_left.pop(candidates.pop(0)), new_left.pop(position)))
    return pairs, old_left.values(), new_left.values()


def _buses(ride: RidePair) -> tuple[str, str]:
    return ride.before.bus, ride.after.bus


def _point(stop: Stop) -> tuple[float, float]:
    """Return a stop's location, without the last digits that a file may have rounded."""
    return round(stop.x, 6), round(stop.y, 6)
