"""The part of the check that times one trip: its school windows, rides and stated times.

It has its own copy of each timing formula on purpose, so that it can catch a mistake in the
solver's.
"""

import math
from collections.abc import Iterator
from itertools import accumulate, pairwise
from typing import NamedTuple

import numpy as np

from solver.evaluation.random_days import TripSteps, step
from solver.model.district import District, Period
from solver.model.plan import LEAST_WAIT_SECONDS, Trip, Visit
from solver.model.rules import FAR_STOP_TOLERANCE_SECONDS, Rules
from solver.model.wording import clock, clock_with_seconds, delay_text, duration_text
from solver.travel import Travel

TOLERANCE = 0.01
"""The seconds by which a computed time may pass its limit, to allow for rounding."""
STATED_TOLERANCE = 1.01
"""A written plan gives whole seconds, so the difference of two stated times may be off by one."""
LATE = "times"
"""The kind of fault for a trip that is late even at expected times. Its amount is in seconds."""
MISTIMED = "schedule"
"""The kind of fault for a stated time that is wrong. Its amount is in seconds."""
LONG_RIDE = "ride limit"
"""The kind of fault for a ride that is too long. Its amount is the seconds over the limit."""


class TripProblem(NamedTuple):
    """One rule that a trip breaks, by how many seconds, and at which school or stop if any."""

    kind: str
    text: str
    seconds: float
    school: str = ""
    stop: str = ""


class Call(NamedTuple):
    """The bus at one stop or school: how long it must stay, and the times that the plan states."""

    approach: int
    """The place and the direction that the bus faces there, as `Travel` numbers them."""
    dwell_seconds: float
    arrive: float
    depart: float
    leaves_after: float = -math.inf
    """At a school in the afternoon, the end of the loading time after its bell."""


class Schedule(NamedTuple):
    """What the check found when it ran one trip as early as the rules allow."""

    problems: list[TripProblem]
    earliest_end: float
    steps: TripSteps
    """The trip for the simulation of delays, at its stated times or else at the earliest."""


class Ride(NamedTuple):
    """The time on the bus for the students of one call at a stop, and the most allowed."""

    seconds: float
    limit_seconds: float
    call: Call
    has_own_limit: bool
    """Whether the stop has a ride limit of its own, such as for a student's needs."""

    @property
    def seconds_over(self) -> float:
        return self.seconds - self.limit_seconds


class DrivenTrip:
    """One trip, timed from scratch so that it can be checked. Its headings must already be chosen.

    A *position* is an index into `calls`, which holds the stops and schools in driving order. A
    time that the plan does not state is NaN, and passes every test.
    """

    def __init__(
        self, district: District, rules: Rules, travel: Travel, period: Period, trip: Trip
    ) -> None:
        self.district, self.rules, self.travel = district, rules, travel
        self.period, self.trip = period, trip
        route = np.array(travel.trip_approaches(district, period, trip))
        self.drive_seconds: list[float] = travel.seconds(route[:-1], route[1:], period).tolist()
        """The drive from each call to the next."""

        positions, stop_count = range(len(route)), len(trip.visits)
        if period == "am":
            self.stop_positions = positions[:stop_count]
            self.school_positions = positions[stop_count:]
        else:
            self.school_positions = positions[:-stop_count]
            self.stop_positions = positions[-stop_count:]
        calls = dict(zip(self.stop_positions, self._stop_calls(route.tolist()), strict=True))
        calls |= zip(self.school_positions, self._school_calls(), strict=True)
        self.calls = [calls[position] for position in positions]

        steps = (
            call.dwell_seconds + drive
            for call, drive in zip(self.calls, self.drive_seconds, strict=False)
        )
        self.elapsed = list(accumulate(steps, initial=0.0))
        """The seconds from the trip's start to its arrival at each call, if it never waits."""
        schools = [district.school(school_id) for school_id in trip.schools]
        windows = rules.call_windows(schools, period)
        self.windows = dict(zip(self.school_positions, windows, strict=True))
        """The time window at each school, by position."""

    @property
    def planned_start(self) -> float:
        """Return the trip's stated start, or else the soonest that its first school allows."""
        if not math.isnan(self.calls[0].arrive):
            return self.calls[0].arrive
        first_school = self.school_positions[0]
        return self.windows[first_school][0] - self.elapsed[first_school]

    def check_schedule(self, previous: Call | None, free_at: float) -> Schedule:
        """Find the problems with this trip's times, and the earliest time that it can end.

        `previous` is the last stop or school of the bus's previous trip, if any, and `free_at` the
        earliest time that the bus can leave it. If the trip cannot be on time, only that is
        reported.
        """
        first = self.calls[0]
        origin = previous or first
        deadhead = self.travel.seconds(
            np.array(origin.approach), np.array(first.approach), self.period
        )
        gap_seconds = float(deadhead) + 60 * self.rules.spare_minutes
        start = free_at + gap_seconds
        first_school = self.school_positions[0]
        earliest_start = max(start, self.windows[first_school][0] - self.elapsed[first_school])
        late, outside_window = [], []
        for position, (opens, closes) in self.windows.items():
            call = self.calls[position]
            start = max(start, opens - self.elapsed[position])
            earliest_arrival = start + self.elapsed[position]
            if earliest_arrival > closes + TOLERANCE:
                late.append(self._late_problem(call, earliest_arrival, closes))
            elif call.arrive < opens - STATED_TOLERANCE or call.arrive > closes + STATED_TOLERANCE:
                text = (
                    f"the bus is scheduled to reach {self._name_of(call)} at "
                    f"{clock_with_seconds(call.arrive)}, but it must arrive "
                    f"{_window_text(opens, closes)}."
                )
                seconds_outside = max(opens - call.arrive, call.arrive - closes)
                outside_window.append(self._problem_at(call, MISTIMED, text, seconds_outside))
            start = max(start, call.leaves_after - call.dwell_seconds - self.elapsed[position])
        problems = late or [*outside_window, *self._stated_time_problems(previous, gap_seconds)]
        earliest_end = start + self.elapsed[-1] + self.calls[-1].dwell_seconds
        return Schedule(problems, earliest_end, self._steps(float(deadhead), earliest_start))

    def _steps(self, deadhead_seconds: float, earliest_start: float) -> TripSteps:
        """Describe the trip for the simulation of delays.

        A bus waits for the printed time at the trip's start and at each morning stop, and wherever
        the plan leaves it a wait. Where the plan states no time, the trip is taken to begin at
        `earliest_start`.
        """
        steps, due_time = [], self.district.school(self.trip.school).due_time
        drives = [deadhead_seconds, *self.drive_seconds]
        for position, (drive, call) in enumerate(zip(drives, self.calls, strict=True)):
            waits_until, closes = self.windows.get(position, (-math.inf, math.inf))
            if position == 0 or (self.period == "am" and position in self.stop_positions):
                is_stated = not math.isnan(call.arrive)
                waits_until = call.arrive if is_stated else earliest_start + self.elapsed[position]
            elif position in self.stop_positions:
                wait_seconds = call.arrive - self.calls[position - 1].depart - drive
                waits_until = call.arrive if wait_seconds >= LEAST_WAIT_SECONDS else waits_until
            if due_time is not None and position in self.stop_positions:
                closes = due_time
            steps.append(step(drive, waits_until, call.dwell_seconds, closes, call.leaves_after))
        return tuple(steps)

    def ride_problems(self) -> Iterator[TripProblem]:
        """Yield a problem for the ride that is furthest over its limit, if any ride is over.

        A stop that has a limit of its own is reported apart, so that no other ride can hide it.
        """
        too_long = [ride for ride in self._rides() if ride.seconds_over > TOLERANCE]
        if usual_rides := [ride for ride in too_long if not ride.has_own_limit]:
            worst = max(usual_rides, key=lambda ride: ride.seconds_over)
            yield TripProblem(LONG_RIDE, self._long_ride_text(worst), worst.seconds_over)
        for ride in too_long:
            if ride.has_own_limit:
                text = self._long_ride_text(ride)
                yield self._problem_at(ride.call, LONG_RIDE, text, ride.seconds_over)

    def _long_ride_text(self, ride: Ride) -> str:
        """Say how long a ride takes, in whole minutes unless it is under a minute too long."""
        if ride.seconds_over >= 60:
            shown_seconds = _nearest_minute(ride.seconds)
        else:  # A ride that is under a second too long must not be shown as equal to its limit.
            shown_seconds = max(ride.seconds, round(ride.limit_seconds) + 1)
        return (
            f"a ride takes {duration_text(shown_seconds)} for students at "
            f"{self._name_of(ride.call)}, but the limit is {duration_text(ride.limit_seconds)}."
        )

    def _late_problem(self, call: Call, arrival: float, closes: float) -> TripProblem:
        """Describe a late arrival at a school, in whole minutes unless it is under a minute."""
        seconds_late = arrival - closes
        if round(seconds_late) < 60:
            time = clock_with_seconds(arrival)
        else:
            time = clock(_nearest_minute(arrival), twelve_hour=True)
        text = (
            f"the bus cannot reach {self._name_of(call)} on time. It would be "
            f"{delay_text(seconds_late)} late ({time})."
        )
        return self._problem_at(call, LATE, text, seconds_late)

    def _problem_at(self, call: Call, kind: str, text: str, seconds: float) -> TripProblem:
        """Make a problem that is about the school or stop of this call."""
        place = self.district.subject_at(int(self.travel.places[call.approach]))
        return TripProblem(kind, text, seconds, place.school, place.stop)

    def _name_of(self, call: Call) -> str:
        """Name a school or stop on the trip for a message, but never by a student's address."""
        place, schools = int(self.travel.places[call.approach]), self.district.schools
        if place < len(schools):
            return schools[place].name
        return f"stop {self.district.stops[place - len(schools)].id_and_public_name}"

    def _stop_calls(self, route: list[int]) -> Iterator[Call]:
        """Yield a record (`Call`) of the bus's times and the seconds it stands at each stop.

        `route` has a number for each stop and school in order: the place and the way the bus faces.
        The base time per stop is spent only once where several schools' stops are at one place.
        """
        rules, visits = self.rules, self.trip.visits
        previous_school, _ = self.trip.stop_of(visits[0])
        for position, visit in zip(self.stop_positions, visits, strict=False):
            school, _ = self.trip.stop_of(visit)
            is_already_there = school != previous_school and not self.drive_seconds[position - 1]
            dwell = 0 if is_already_there else rules.stop_seconds
            dwell += rules.stop_seconds_per_student * visit.students
            dwell += rules.wheelchair_seconds * visit.wheelchairs
            yield Call(route[position], dwell, visit.arrive, visit.depart)
            previous_school = school

    def _school_calls(self) -> Iterator[Call]:
        """Yield a record (`Call`) of the bus's times and the seconds it stands at each school."""
        rules = self.rules
        for part in self.trip.parts():
            dwell = rules.school_seconds + rules.school_seconds_per_student * part.students
            dwell += rules.wheelchair_seconds * part.wheelchairs
            place = self.district.school_places[part.school]
            leaves_after = rules.earliest_departure(self.district.school(part.school), self.period)
            yield Call(place, dwell, part.arrive, part.depart, leaves_after)

    def _rides(self) -> Iterator[Ride]:
        """Yield the ride between each stop and its own school, with the limit that applies."""
        rules = self.rules
        position_by_school = dict(zip(self.trip.schools, self.school_positions, strict=True))
        waits = {position: self._unavoidable_wait(position) for position in self.school_positions}
        for position, visit in zip(self.stop_positions, self.trip.visits, strict=True):
            stop = self.district.stop(*self.trip.stop_of(visit))
            school_position = position_by_school[stop.school]
            seconds = self._ride_seconds(position, school_position, waits[school_position])
            limit = rules.ride_limit_seconds(self.district.school(stop.school), stop)
            call = self.calls[position]
            if seconds > limit:
                direct = self._direct_ride_seconds(self.calls[school_position], call, visit)
                if direct > limit + FAR_STOP_TOLERANCE_SECONDS:
                    limit = direct + 60 * rules.far_stop_minutes
            yield Ride(seconds, limit, call, stop.max_ride_minutes is not None)

    def _ride_seconds(self, stop_position: int, school_position: int, wait_seconds: float) -> float:
        """Return how many seconds students ride between a stop and their school on this trip.

        The positions are indexes among the trip's stops and schools. `wait_seconds` is the time
        spent waiting at other schools on the way. The result is the shortest ride possible, or the
        one that the plan states if that is longer.
        """
        stop, school = self.calls[stop_position], self.calls[school_position]
        shortest = abs(self.elapsed[school_position] - self.elapsed[stop_position]) + wait_seconds
        if self.period == "am":
            stated = school.arrive - stop.arrive
        else:
            shortest = shortest + stop.dwell_seconds - school.dwell_seconds
            stated = stop.depart - school.depart
        seconds = stated if stated > shortest + STATED_TOLERANCE else shortest
        return seconds if self.rules.ride_includes_boarding else seconds - stop.dwell_seconds

    def _unavoidable_wait(self, school_position: int) -> float:
        """Return the seconds that one school's students must sit aboard while the bus waits.

        That happens only on a trip for several schools, when the bus would reach one before its
        earliest allowed arrival, or must stay there for its loading time. `school_position` is
        their school's index among the trip's stops and schools.
        """
        # Each time here is the start time of a trip that would be at that moment without waiting.
        soonest, latest = {}, {}
        for position, (opens, closes) in self.windows.items():
            call = self.calls[position]
            loading_begins = max(opens, call.leaves_after - call.dwell_seconds)
            soonest[position] = loading_begins - self.elapsed[position]
            latest[position] = closes - self.elapsed[position]
        before = [position for position in self.windows if position <= school_position]
        after = [position for position in self.windows if position >= school_position]
        if self.period == "am":
            boards = min(latest[position] for position in before)
            gets_off = max(soonest[position] for position in before)
        else:
            boards = max(
                min(latest[position] for position in after),
                *(soonest[position] for position in before),
            )
            gets_off = max(soonest.values())
        return max(0.0, gets_off - boards)

    def _direct_ride_seconds(self, school: Call, stop: Call, visit: Visit) -> float:
        """Return how long this visit's students would ride on a trip with no other stop."""
        rules, travel = self.rules, self.travel
        approaches = np.array(travel.approaches(travel.places[stop.approach]))
        drive = travel.outbound_seconds(np.array(school.approach), approaches, self.period).min()
        if not rules.ride_includes_boarding:
            return float(drive)
        dwell = rules.stop_seconds + rules.stop_seconds_per_student * visit.students
        dwell += rules.wheelchair_seconds * visit.wheelchairs
        return float(drive + dwell)

    def _stated_time_problems(
        self, previous: Call | None, gap_seconds: float
    ) -> Iterator[TripProblem]:
        """Yield a problem for each time in the plan that disagrees with the driving or loading.

        `previous` is the last stop or school of the bus's previous trip, if any. `gap_seconds` is
        the time needed from there to this trip: the empty drive plus the required spare time.
        """
        first = self.calls[0]
        if previous and first.arrive - previous.depart < gap_seconds - STATED_TOLERANCE:
            seconds_early = gap_seconds - (first.arrive - previous.depart)
            yield TripProblem(MISTIMED, self._too_soon_text(gap_seconds), seconds_early)
        for call in self.calls:
            stated = call.depart - call.arrive
            is_held = call.leaves_after > call.arrive + call.dwell_seconds
            if call.depart < call.leaves_after - STATED_TOLERANCE:
                text = (
                    f"the schedule has the bus leave {self._name_of(call)} at "
                    f"{clock_with_seconds(call.depart)}, but students have until "
                    f"{clock_with_seconds(call.leaves_after)} to board."
                )
                yield self._problem_at(call, MISTIMED, text, call.leaves_after - call.depart)
            elif is_held and call.depart <= call.leaves_after + STATED_TOLERANCE:
                continue
            elif abs(stated - call.dwell_seconds) > STATED_TOLERANCE:
                text = (
                    f"the schedule shows {duration_text(stated)} at {self._name_of(call)}, but "
                    f"loading or unloading takes {duration_text(call.dwell_seconds)}."
                )
                yield self._problem_at(call, MISTIMED, text, abs(stated - call.dwell_seconds))
        for position, (origin, call) in enumerate(pairwise(self.calls)):
            stated, drive = call.arrive - origin.depart, self.drive_seconds[position]
            if stated < drive - STATED_TOLERANCE:  # A bus that would be early waits.
                text = (
                    f"the schedule shows {duration_text(stated)} to reach {self._name_of(call)}, "
                    f"but the drive takes {duration_text(drive)}."
                )
                yield self._problem_at(call, MISTIMED, text, abs(stated - drive))

    def _too_soon_text(self, gap_seconds: float) -> str:
        """Say that the trip starts less than `gap_seconds` after the bus's previous trip ends."""
        if not round(gap_seconds):
            return "it is scheduled to start before the previous trip ends."
        layover = ", including its layover" if self.rules.spare_minutes else ""
        return (
            "it is scheduled too soon after the previous trip. The bus needs "
            f"{duration_text(gap_seconds)} to reach {self._name_of(self.calls[0])}{layover}."
        )


def _nearest_minute(seconds: float) -> float:
    """Round a number of seconds to a whole minute, and return it in seconds."""
    return 60 * round(seconds / 60)


def _window_text(opens: float, closes: float) -> str:
    """Write a time window as "between 7:45 AM and 7:55 AM", or as "at 3:15 PM" for one moment."""
    if opens == closes:
        return f"at {clock_with_seconds(opens)}"
    return f"between {clock_with_seconds(opens)} and {clock_with_seconds(closes)}"
