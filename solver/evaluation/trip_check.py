"""The part of the check that times one trip: its windows, its rides and its stated times."""

from collections.abc import Iterator
from itertools import accumulate, pairwise
from typing import NamedTuple

import numpy as np

from solver.model.district import District, Period
from solver.model.plan import Trip, Visit
from solver.model.rules import FAR_SECONDS, Rules
from solver.model.wording import exact_clock
from solver.travel import Travel

TOLERANCE = 0.01
STATED_TOLERANCE = 1.01
"""A written plan gives whole seconds, so the difference of two times may be off by one."""


class Call(NamedTuple):
    """A bus at a stop or a school: how long it must stay, and the times that the plan states."""

    name: str
    approach: int
    stay: float
    arrive: float
    depart: float


class DrivenTrip:
    """A trip whose headings are known. A time that is not stated is NaN, and passes every test."""

    def __init__(
        self, district: District, rules: Rules, travel: Travel, period: Period, trip: Trip
    ) -> None:
        self.district, self.rules, self.travel = district, rules, travel
        self.period, self.trip = period, trip
        route, visits = np.array(travel.route(district, period, trip)), len(trip.visits)
        self.legs: list[float] = travel.seconds(route[:-1], route[1:], period).tolist()
        numbers = range(len(route))
        self.stops, self.doors = numbers[:visits], numbers[visits:]
        """Where its stops and its schools are among its calls."""
        if period == "pm":
            self.doors, self.stops = numbers[:-visits], numbers[-visits:]
        calls = dict(zip(self.stops, self._stop_calls(route.tolist()), strict=True))
        calls |= zip(self.doors, self._school_calls(), strict=True)
        self.calls = [calls[number] for number in numbers]
        steps = (call.stay + leg for call, leg in zip(self.calls, self.legs, strict=False))
        self.reached = list(accumulate(steps, initial=0.0))
        """The time from its start to each call, if it never waits."""
        schools = [district.school(own) for own in trip.schools]
        self.windows = dict(zip(self.doors, rules.call_windows(schools, period), strict=True))

    def after(self, parked: Call | None, free: float) -> tuple[list[str], float]:
        """Its faults of time on a bus that is free there and then, and when it is next free."""
        ends = np.array((parked or self.calls[0]).approach), np.array(self.calls[0].approach)
        deadhead = float(self.travel.seconds(*ends, self.period)) + 60 * self.rules.spare_minutes
        start, late, undue = free + deadhead, [], []
        for school, (at, (opens, closes)) in zip(
            self.trip.schools, self.windows.items(), strict=True
        ):
            name, due = self.district.school(school).name, self.calls[at].arrive
            start = max(start, opens - self.reached[at])
            if (reached := start + self.reached[at]) > closes + TOLERANCE:
                late.append(
                    f'it cannot reach "{name}" before {exact_clock(reached)}, '
                    f"{_span(reached - closes)} after the window closes."
                )
            elif due < opens - STATED_TOLERANCE or due > closes + STATED_TOLERANCE:
                undue.append(
                    f'it is due at "{name}" at {exact_clock(due)}, '
                    f"outside the window {exact_clock(opens)} to {exact_clock(closes)}."
                )
        faults = late or [*undue, *self._stated_faults(parked, deadhead)]
        return faults, start + self.reached[-1] + self.calls[-1].stay

    def ride_faults(self) -> Iterator[str]:
        """One for the longest ride that is over its limit, if any is."""
        if too_long := [(ride, limit) for ride, limit in self._rides() if ride > limit + TOLERANCE]:
            ride, limit = max(too_long)
            yield f"a ride takes {ride / 60:.2f} minutes; the limit is {limit / 60:.4g}."

    def _stop_calls(self, route: list[int]) -> Iterator[Call]:
        rules, visits = self.rules, self.trip.visits
        for at, visit, before in zip(self.stops, visits, [visits[0], *visits], strict=False):
            is_there = (
                self.trip.stop_of(before)[0] != self.trip.stop_of(visit)[0]
                and not self.legs[at - 1]
            )
            stay = 0 if is_there else rules.stop_seconds
            stay += rules.stop_seconds_per_student * visit.students
            stay += rules.wheelchair_seconds * visit.wheelchairs
            yield Call(f'stop "{visit.stop}"', route[at], stay, visit.arrive, visit.depart)

    def _school_calls(self) -> Iterator[Call]:
        rules = self.rules
        for part in self.trip.parts():
            stay = rules.school_seconds + rules.school_seconds_per_student * part.students
            stay += rules.wheelchair_seconds * part.wheelchairs
            name = f'school "{part.school}"' if len(self.doors) > 1 else "the school"
            place = self.district.school_places[part.school]
            yield Call(name, place, stay, part.arrive, part.depart)

    def _rides(self) -> Iterator[tuple[float, float]]:
        """Each stop's ride, to or from its own school, and its limit."""
        rules, doors = self.rules, dict(zip(self.trip.schools, self.doors, strict=True))
        waits = {at: self._least_wait(at) for at in self.doors}
        for at, visit in zip(self.stops, self.trip.visits, strict=True):
            stop = self.district.stop(*self.trip.stop_of(visit))
            limit = rules.ride_limit_seconds(self.district.school(stop.school), stop)
            call, door = self.calls[at], self.calls[own := doors[stop.school]]
            least = abs(self.reached[own] - self.reached[at]) + waits[own]
            stated = door.arrive - call.arrive
            if self.period == "pm":
                least, stated = least + call.stay - door.stay, call.depart - door.depart
            ride = stated if stated > least + STATED_TOLERANCE else least
            ride -= 0 if rules.ride_includes_boarding else call.stay
            direct = self._direct_ride(door, call, visit) if ride > limit else 0
            is_far = direct > limit + FAR_SECONDS
            yield ride, direct + 60 * rules.far_stop_minutes if is_far else limit

    def _least_wait(self, door: int) -> float:
        """How long a school's students must stand at the schools between it and their stops."""
        aboard = [at for at in self.doors if (at <= door if self.period == "am" else at >= door)]
        return max(
            0,
            *(
                self.windows[later][0]
                - self.windows[at][1]
                - self.reached[later]
                + self.reached[at]
                for at in aboard
                for later in aboard
                if at <= later
            ),
        )

    def _direct_ride(self, door: Call, call: Call, visit: Visit) -> float:
        rules, travel = self.rules, self.travel
        ends = np.array(door.approach), np.array(travel.approaches(travel.places[call.approach]))
        stay = rules.stop_seconds + rules.stop_seconds_per_student * visit.students
        stay += rules.wheelchair_seconds * visit.wheelchairs
        drive = travel.outbound_seconds(*ends, self.period).min()
        return float(drive + stay * rules.ride_includes_boarding)

    def _stated_faults(self, parked: Call | None, deadhead: float) -> Iterator[str]:
        first = self.calls[0]
        if parked and first.arrive - parked.depart < deadhead - STATED_TOLERANCE:
            yield f"its times leave too little for the {deadhead:.0f} s deadhead to {first.name}."
        for call in self.calls:
            if abs((stated := call.depart - call.arrive) - call.stay) > STATED_TOLERANCE:
                yield _misstated(stated, f"at {call.name}", call.stay)
        for at, (origin, call) in enumerate(pairwise(self.calls)):
            stated, drive = call.arrive - origin.depart, self.legs[at]
            may_wait = at in self.doors and at + 1 in self.doors
            if abs(stated - drive) > STATED_TOLERANCE and not (may_wait and stated > drive):
                yield _misstated(stated, f"to reach {call.name}", drive)


def _span(seconds: float) -> str:
    return f"{seconds:.1f} s" if seconds < 120 else f"{seconds / 60:.0f} minutes"


def _misstated(stated: float, what: str, needed: float) -> str:
    return f"its times give {stated:.0f} s {what}, which takes {needed:.0f} s."
