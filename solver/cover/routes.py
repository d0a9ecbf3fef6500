"""A trip while a cover is being worked out: its stops, its schools, and how late it would be.

A bus waits for each printed time, so every moment of a trip is `max(start + seconds, soonest)`,
where `start` is when the bus can be at the trip's first place. A route keeps those two numbers for
the moments that matter, and so is timed without going through its stops again.
"""

import math
from collections import Counter
from collections.abc import Iterator, Sequence
from functools import cached_property
from typing import NamedTuple

from solver.cover.drives import Drives
from solver.cover.parties import Party
from solver.evaluation.clock_order import Duty
from solver.model.district import PERIOD_NAMES, District, Period
from solver.model.dwell import dwell_seconds
from solver.model.fleet import Load
from solver.model.plan import in_driving_order
from solver.model.rules import Rules
from solver.travel import Travel

NOISE_SECONDS = 1e-4
"""Two times that differ by less than this differ only by rounding."""
PIECE_SECONDS = 300
"""Among covers that are equally late, one more piece of a trip is worth this much driving."""
DELAYED_CHILDREN_PER_BUS = 10
"""Likewise, delaying this many children by a minute is as bad as driving for a minute."""


class DayRules:
    """The district, rules and driving times of the day that is being covered."""

    def __init__(self, district: District, rules: Rules, travel: Travel) -> None:
        self.district, self.rules, self.travel = district, rules, travel
        self.drives = {period: Drives(travel, period) for period in PERIOD_NAMES}
        self.layover_seconds = 60 * rules.spare_minutes
        self.school_dwell = rules.school_dwell
        self._school_times: dict[tuple[Period, tuple[str, ...]], list[tuple[float, float]]] = {}

    def school_times(self, period: Period, ids: tuple[str, ...]) -> list[tuple[float, float]]:
        """List the soonest that a trip may reach, and leave, each of these schools in turn."""
        if (period, ids) not in self._school_times:
            schools = [self.district.school(school_id) for school_id in ids]
            windows = self.rules.call_windows(schools, period)
            self._school_times[period, ids] = [
                (opens, self.rules.earliest_departure(school, period))
                for school, (opens, _) in zip(schools, windows, strict=True)
            ]
        return self._school_times[period, ids]


class Step(NamedTuple):
    """The drive to one stop or school of a route, and the bus's stay there."""

    approach: int
    drive_seconds: float
    not_before: float
    dwell_seconds: float
    leaves_after: float
    riders_due: Sequence[tuple[float, int]]
    """When the bus is due here, each time with the number of children who are late after it."""


class Route:
    """Some parties in driving order, and their schools. It never changes."""

    def __init__(
        self, day: DayRules, pattern: Duty, parties: tuple[Party, ...], *, is_new: bool
    ) -> None:
        self.day, self.parties = day, parties
        self.pattern = pattern
        """The planned trip that gives the order of the schools, and which ones it may call at."""
        self.is_new = is_new
        """Whether it has only the stops of buses that are out, and is not a helper's own trip."""
        self.period = pattern.bus.period
        self.planned_start = pattern.trip.start
        self.drives = day.drives[self.period]
        self.schools = pattern.trip.schools
        if len(self.schools) > 1:
            served = frozenset[str]().union(*(party.schools for party in parties))
            self.schools = tuple(school for school in self.schools if school in served)
        self.steps = self._steps()
        self.first_approach, self.last_approach = self.steps[0].approach, self.steps[-1].approach
        self._sum_up()

    def with_parties(self, parties: tuple[Party, ...]) -> "Route":
        return Route(self.day, self.pattern, parties, is_new=self.is_new)

    @cached_property
    def load(self) -> Load:
        return total_load(self.parties)

    @cached_property
    def added(self) -> tuple[Party, ...]:
        """Return the parties that usually ride a bus that is out."""
        return tuple(
            party for party in self.parties if self.is_new or party.origin is not self.pattern
        )

    @cached_property
    def _points_by_name(self) -> dict[str, tuple[float, float]]:
        return {call.name: call.point for party in self.parties for call in party.calls}

    def accepts(self, other: "Route") -> bool:
        """Tell whether another route's stops may join this one's, if the bus has room.

        They must be for its schools. None may have the name of another place on it, since a driver
        or a parent could mix the two up.
        """
        if self.period != other.period or not set(other.schools) <= set(self.pattern.trip.schools):
            return False
        points = self._points_by_name
        return all(points.get(name, at) == at for name, at in other._points_by_name.items())

    def drive(self, start: float) -> tuple[float, int, int, float]:
        """Time the route for a bus that can be at its first place at `start`.

        Return when it ends, its worst lateness in seconds, the seconds summed over its children,
        and the upset that decides between covers that are equally late.
        """
        worst = total = 0
        for seconds, soonest, due, children in self._deadlines:
            arrival = start + seconds
            late = (arrival if arrival > soonest else soonest) - due
            if late > 0.5:
                rounded = round(late)
                total += rounded * children
                worst = max(worst, rounded)
        end, upset = max(start + self._seconds, self._soonest_end), self._upset
        for planned_end, weight in self._planned_ends:
            if end > planned_end:
                upset += (end - planned_end) * weight
        return end, worst, total, upset

    def times(self, start: float) -> list[tuple[float, float, float]]:
        """List each step's arrival, departure and wait, for a bus that is ready at `start`."""
        times = _driven(self.steps, start)
        if self.period == "pm" and self.is_new:
            return _driven(self.steps, _arrival_without_haste(self, times))
        return times

    @cached_property
    def keeps_own_limits(self) -> bool:
        """Tell whether each child who has a ride limit of their own is within it.

        A ride is longest when the bus is early and has to wait, so that is the case that is tried.
        One party on a trip of its own always passes, since it need not ride longer than usual.
        """
        if len(self.parties) == 1 or not any(party.has_own_limit for party in self.parties):
            return True
        calls = [call for party in self.parties for call in party.calls]
        times = self.times(-math.inf)
        first_stop, first_school = (
            (0, len(calls)) if self.period == "am" else (len(self.schools), 0)
        )
        for position, call in enumerate(calls, first_stop):
            at_stop = times[position]
            at_school = times[first_school + self.schools.index(call.visit.school)]
            seconds = (
                at_school[0] - at_stop[0] if self.period == "am" else at_stop[1] - at_school[1]
            )
            if seconds > call.own_limit_seconds + NOISE_SECONDS:
                return False
        return True

    def best_position(self, other: "Route", start: float) -> int:
        """Find where among its parties another route's stops would hold this one up the least."""
        drives, stops = self.drives, other.stop_steps
        first, last = stops[0].approach, stops[-1].approach
        stops_seconds, stops_end = other._stops_timing
        best = math.inf, math.inf, 0
        for position, gap in enumerate(self._gaps):
            before, seconds_before, soonest_before, after, seconds_after, soonest_end = gap
            there = 0.0 if before is None else drives[before, first]
            back = 0.0 if after is None else drives[last, after]
            leaves = max(
                max(start + seconds_before, soonest_before) + there + stops_seconds, stops_end
            )
            end = max(leaves + back + seconds_after, soonest_end)
            skipped = 0.0 if before is None or after is None else drives[before, after]
            best = min(best, (round(end), there + back - skipped, position))
        return best[2]

    @property
    def stop_steps(self) -> list[Step]:
        count = len(self.schools)
        return self.steps[:-count] if self.period == "am" else self.steps[count:]

    @cached_property
    def _stops_timing(self) -> tuple[float, float]:
        return _departures(self.stop_steps)[-1]

    @cached_property
    def _gaps(self) -> list[tuple[int | None, float, float, int | None, float, float]]:
        """Describe each place where a party could go: the steps before it, and those after it.

        Each half has its nearest approach, the seconds that it takes, and the soonest that it ends.
        """
        steps, departures = self.steps, _departures(self.steps)
        heads: list[tuple[int | None, float, float]] = [(None, 0.0, -math.inf)]
        heads += ((step.approach, *times) for step, times in zip(steps, departures, strict=True))
        tails: list[tuple[int | None, float, float]] = [(None, 0.0, -math.inf)]
        onward_seconds, soonest_end = 0.0, -math.inf
        for step in reversed(steps):
            soonest_leaving = max(step.not_before + step.dwell_seconds, step.leaves_after)
            soonest_end = max(soonest_end, soonest_leaving + onward_seconds)
            tails.append((step.approach, onward_seconds + step.dwell_seconds, soonest_end))
            onward_seconds += step.dwell_seconds + step.drive_seconds
        tails.reverse()
        indexes = [0 if self.period == "am" else len(self.schools)]
        for party in self.parties:
            indexes.append(indexes[-1] + len(party.calls))
        return [(*heads[index], *tails[index]) for index in indexes]

    def _steps(self) -> list[Step]:
        schools = list(self._school_steps())
        previous = None if self.period == "am" else schools[-1].approach
        previous_school, stops = "", []
        for party in self.parties:
            for call in party.calls:
                visit, dwell = call.visit, call.dwell_seconds
                drive = 0.0 if previous is None else self.drives[previous, call.approach]
                if not drive and previous_school not in ("", visit.school):
                    dwell -= self.day.rules.stop_seconds  # The bus is already standing there.
                due = ((call.due, visit.students),) if call.is_shuttle else ()
                stops.append(Step(call.approach, drive, visit.arrive, dwell, -math.inf, due))
                previous, previous_school = call.approach, visit.school
        if self.period == "am":
            to_school = self.drives[stops[-1].approach, schools[0].approach]
            schools[0] = Step(schools[0].approach, to_school, *schools[0][2:])
        return in_driving_order(self.period, stops, schools)

    def _school_steps(self) -> Iterator[Step]:
        """Yield the steps at its schools. The drive to the first of them is left at 0."""
        day, previous = self.day, None
        times = day.school_times(self.period, self.schools)
        for position, (school, (opens, leaves_after)) in enumerate(
            zip(self.schools, times, strict=True)
        ):
            students = wheelchairs = 0
            due: dict[float, int] = {}
            for party in self.parties:
                for call in party.calls:
                    if call.visit.school == school:
                        students += call.visit.students
                        wheelchairs += call.visit.wheelchairs
                        if not call.is_shuttle:
                            due[call.due] = due.get(call.due, 0) + call.visit.students
            not_before = opens if self.is_new else self.pattern.trip.school_calls[position].arrive
            place = day.district.school_places[school]
            drive = 0.0 if previous is None else self.drives[previous, place]
            dwell = dwell_seconds(day.school_dwell, students, wheelchairs)
            if self.is_new and self.period == "pm":
                leaves = self._soonest_leaving(school)
                if leaves > leaves_after + NOISE_SECONDS:
                    not_before = max(not_before, leaves - dwell)
            yield Step(place, drive, not_before, dwell, leaves_after, list(due.items()))
            previous = place

    def _soonest_leaving(self, school: str) -> float:
        """Return the soonest that a trip home can leave a school and keep its riders' own limits.

        A bus that left sooner would wait for their stop's printed time with them on board.
        """
        return max(
            (
                call.visit.arrive + call.dwell_seconds - call.own_limit_seconds
                for party in self.parties
                if party.has_own_limit
                for call in party.calls
                if call.visit.school == school
            ),
            default=-math.inf,
        )

    def _sum_up(self) -> None:
        """Work out the few numbers that `drive` needs."""
        seconds, soonest, driving = 0.0, -math.inf, 0.0
        self._deadlines: list[tuple[float, float, float, int]] = []
        for _, drive, not_before, dwell, leaves_after, riders_due in self.steps:
            driving += drive
            seconds, soonest = seconds + drive, max(soonest + drive, not_before)
            for due, children in riders_due:
                self._deadlines.append((seconds, soonest, due, children))
            seconds, soonest = seconds + dwell, max(soonest + dwell, leaves_after)
        self._seconds, self._soonest_end = seconds, soonest
        children_by_end = Counter[float]()
        for party in self.parties:
            children_by_end[party.planned_end] += party.students
        self._planned_ends = [
            (end, children / DELAYED_CHILDREN_PER_BUS) for end, children in children_by_end.items()
        ]
        self._upset = driving + PIECE_SECONDS * len(children_by_end)


def total_load(parties: Sequence[Party]) -> Load:
    """Add up the room that these parties take."""
    loads = [party.load for party in parties]
    return Load(sum(load.seats for load in loads), sum(load.wheelchairs for load in loads))


def _departures(steps: Sequence[Step]) -> list[tuple[float, float]]:
    """List when the bus leaves each step: the seconds from reaching the first, and the soonest."""
    seconds, soonest, departures = -steps[0].drive_seconds, -math.inf, []
    for step in steps:
        seconds += step.drive_seconds + step.dwell_seconds
        arrival = max(soonest + step.drive_seconds, step.not_before)
        soonest = max(arrival + step.dwell_seconds, step.leaves_after)
        departures.append((seconds, soonest))
    return departures


def _driven(steps: list[Step], start: float) -> list[tuple[float, float, float]]:
    """List when a bus that is ready at `start` arrives at each step, departs, and has waited."""
    times, now = list[tuple[float, float, float]](), start
    for step in steps:
        reached = now + step.drive_seconds
        arrive = step.not_before if step.not_before > reached - NOISE_SECONDS else reached
        wait = arrive - reached if times and arrive - reached > NOISE_SECONDS else 0.0
        now = max(arrive + step.dwell_seconds, step.leaves_after)
        times.append((arrive, now, wait))
    return times


def _arrival_without_haste(route: Route, times: list[tuple[float, float, float]]) -> float:
    """Return when to be at school for a new trip home, given its earliest `times`.

    A bus that would only wait at its next call comes later, up to when the usual bus came.
    """
    (arrive, depart, _), (_, _, next_wait) = times[:2]
    latest = depart + next_wait - route.steps[0].dwell_seconds
    usual = min(party.usual_arrival_at(route.schools[0]) for party in route.parties)
    return max(arrive, min(latest, usual))
