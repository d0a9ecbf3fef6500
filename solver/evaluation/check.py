"""The independent check. It works every time out afresh, and shares no timing with any stage."""

import math
from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from solver.model.district import PERIOD_NAMES, District, Period
from solver.model.errors import InputError
from solver.model.plan import Bus, Plan, Trip
from solver.model.rules import Rules
from solver.model.wording import counted, exact_clock
from solver.travel import Travel

TOLERANCE = 0.01
STATED_TOLERANCE = 1.01
"""A written plan gives whole seconds, so the difference of two times may be off by one."""


class Call(NamedTuple):
    """A bus at a stop or a school: how long it must stay, and the times that the plan states."""

    name: str
    place: int
    stay: float
    arrive: float
    depart: float


def find_faults(district: District, rules: Rules, travel: Travel, plan: Plan) -> list[str]:
    """One sentence for each broken rule; none for a valid plan."""
    periods = rules.periods(district)
    faults = [
        f"The plan has {PERIOD_NAMES[period]} trips, but that period is not among those checked."
        for period in plan.periods
        if period not in periods
    ]
    for period in periods:
        buses = plan.during(period).buses
        if not buses:
            faults.append(f"The plan has no {PERIOD_NAMES[period]} trips.")
            continue
        unknown = list(_unknown_names(district, buses))
        faults += [*unknown, *_uncarried(district, period, buses), *_repeated_buses(buses)]
        if not unknown:
            faults += [f for bus in buses for f in _bus_faults(district, rules, travel, bus)]
    return faults


def refuse_broken_locks(district: District, rules: Rules, travel: Travel, locked: Plan) -> None:
    """Raise `InputError` if a locked trip is invalid alone, or carries too many students."""
    faults = list(_unknown_names(district, locked.buses))
    carried: Counter[tuple[str, str, str]] = Counter()
    for bus, trip in () if faults else locked.trips():
        visits = tuple(replace(visit, arrive=math.nan, depart=math.nan) for visit in trip.visits)
        untimed = replace(trip, arrive=math.nan, depart=math.nan, visits=visits)
        faults += _bus_faults(district, rules, travel, replace(bus, trips=(untimed,)))
        for visit in visits:
            carried[bus.period, trip.school, visit.stop] += visit.students
            if (
                carried[bus.period, trip.school, visit.stop]
                > district.stop(trip.school, visit.stop).students
            ):
                faults.append(f'{_label(bus, trip)}: stop "{visit.stop}" has fewer students now.')
    if faults:
        raise InputError(*(f"{fault} That trip is locked, so unlock it first." for fault in faults))


def _label(bus: Bus, trip: Trip) -> str:
    return f"{PERIOD_NAMES[bus.period].capitalize()} bus {bus.id}, trip {trip.id}"


def _unknown_names(district: District, buses: tuple[Bus, ...]) -> Iterator[str]:
    for bus, trip in Plan(buses).trips():
        if trip.school not in district.school_places:
            yield f'{_label(bus, trip)}: there is no school "{trip.school}".'
        elif not trip.visits:
            yield f"{_label(bus, trip)}: it has no stops."
        else:
            for visit in trip.visits:
                if (trip.school, visit.stop) not in district.stop_places:
                    where = _label(bus, trip)
                    yield f'{where}: "{visit.stop}" is no stop of school "{trip.school}".'


def _uncarried(district: District, period: Period, buses: tuple[Bus, ...]) -> Iterator[str]:
    carried: Counter[tuple[str, str]] = Counter()
    for _, trip in Plan(buses).trips():
        for visit in trip.visits:
            carried[trip.school, visit.stop] += visit.students
    for stop in district.stops:
        if carried[stop.school, stop.id] != stop.students:
            yield (
                f'Stop "{stop.id}" of school "{stop.school}" has '
                f"{counted(stop.students, 'student')}, but the {PERIOD_NAMES[period]} trips "
                f"carry {carried[stop.school, stop.id]}."
            )


def _repeated_buses(buses: tuple[Bus, ...]) -> Iterator[str]:
    for bus, times in Counter(bus.id for bus in buses).items():
        if times > 1:
            yield f"Bus {bus} has {times} separate chains of trips in one period."


def _bus_faults(district: District, rules: Rules, travel: Travel, bus: Bus) -> Iterator[str]:
    """Drive the bus as early as it may go, then test the times that the plan states."""
    morning = bus.period == "am"
    free, parked = -math.inf, None
    mixed = Counter(trip.id for trip in bus.trips)
    for trip in bus.trips:
        school, label = district.school(trip.school), _label(bus, trip)
        calls = _calls(district, rules, trip, morning)
        places = np.array([(parked or calls[0]).place, *(call.place for call in calls)])
        deadhead, *legs = travel.seconds(places[:-1], places[1:]).tolist()
        deadhead += 60 * rules.spare_minutes
        at_school, far_end = (calls[-1], calls[0]) if morning else (calls[0], calls[-1])
        on_road = sum(legs) + sum(call.stay for call in calls) - at_school.stay

        if mixed.pop(trip.id, 1) > 1:
            yield f"{label}: it is in several parts, or serves more than one school."
        if any(visit.students < 0 for visit in trip.visits):
            yield f"{label}: a stop has a negative number of students."
        if trip.students > (seats := min(bus.seats, rules.capacity)):
            yield f"{label}: {trip.students} students ride in {seats} seats."

        stated = (
            calls[-1].arrive - calls[0].arrive if morning else calls[-1].depart - calls[0].depart
        )
        ride = stated if stated > on_road + STATED_TOLERANCE else on_road
        ride -= 0 if rules.ride_includes_boarding else far_end.stay
        limit = rules.ride_limit_seconds(school)
        # A stop too far even alone is carried by a direct trip, which nothing can shorten.
        direct = len(trip.visits) == 1 and not stated > on_road + STATED_TOLERANCE
        if ride > limit + TOLERANCE and not direct:
            yield f"{label}: a ride takes {ride / 60:.2f} minutes; the limit is {limit / 60:g}."

        opens, closes = rules.window(school, bus.period)
        reached = max(opens, free + deadhead + (on_road if morning else 0))
        if reached > closes + TOLERANCE:
            yield (
                f'{label}: it cannot reach "{school.name}" before {exact_clock(reached)}, '
                f"{reached - closes:.1f} s after the window closes."
            )
        else:
            if (
                at_school.arrive < opens - STATED_TOLERANCE
                or at_school.arrive > closes + STATED_TOLERANCE
            ):
                yield (
                    f'{label}: it is due at "{school.name}" at {exact_clock(at_school.arrive)}, '
                    f"outside the window {exact_clock(opens)} to {exact_clock(closes)}."
                )
            yield from (f"{label}: {f}" for f in _stated_faults(calls, legs, parked, deadhead))
        free, parked = reached + at_school.stay + (0 if morning else on_road), calls[-1]


def _calls(district: District, rules: Rules, trip: Trip, morning: bool) -> list[Call]:
    stops = [
        Call(
            f'stop "{visit.stop}"',
            district.stop_places[trip.school, visit.stop],
            rules.stop_seconds + rules.stop_seconds_per_student * visit.students,
            visit.arrive,
            visit.depart,
        )
        for visit in trip.visits
    ]
    stay = rules.school_seconds + rules.school_seconds_per_student * trip.students
    school = Call("the school", district.school_places[trip.school], stay, trip.arrive, trip.depart)
    return [*stops, school] if morning else [school, *stops]


def _stated_faults(
    calls: list[Call], legs: list[float], parked: Call | None, deadhead: float
) -> Iterator[str]:
    """Faults in a trip's stated times. One that is not stated is NaN, and passes every test."""
    if parked and calls[0].arrive - parked.depart < deadhead - STATED_TOLERANCE:
        yield f"its times leave too little for the {deadhead:.0f} s deadhead to {calls[0].name}."
    for call in calls:
        if abs(call.depart - call.arrive - call.stay) > STATED_TOLERANCE:
            stated = call.depart - call.arrive
            yield f"its times give {stated:.0f} s at {call.name}, which takes {call.stay:.0f} s."
    for (origin, call), drive in zip(pairwise(calls), legs, strict=True):
        if abs(call.arrive - origin.depart - drive) > STATED_TOLERANCE:
            stated = call.arrive - origin.depart
            yield f"its times give {stated:.0f} s to reach {call.name}, which takes {drive:.0f} s."
