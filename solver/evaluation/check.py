"""The independent check. It works every time out afresh, and shares no timing with any stage."""

import math
from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from solver.evaluation.fleet_check import fleet_faults, trip_label
from solver.evaluation.headings import with_headings
from solver.model.district import PERIOD_NAMES, District, Period
from solver.model.errors import InputError
from solver.model.plan import Bus, Plan, Trip
from solver.model.rules import FAR_SECONDS, Rules
from solver.model.wording import counted, exact_clock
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
    return [*faults, *fleet_faults(district, rules, plan)]


def refuse_broken_locks(district: District, rules: Rules, travel: Travel, locked: Plan) -> None:
    """Raise `InputError` if a locked trip is invalid alone, or carries too many students."""
    faults = list(_unknown_names(district, locked.buses))
    carried, lifted = Counter[tuple[str, str, str]](), Counter[tuple[str, str, str]]()
    for bus, trip in () if faults else locked.trips():
        alone = with_headings(district, rules, travel, replace(bus, trips=(trip.untimed(),)))
        faults += _bus_faults(district, rules, travel, alone)
        label = trip_label(bus, trip)
        if not any(own.carries(trip.load(district)) for own in rules.fleet(district)):
            faults.append(f"{label}: no bus has room for its {counted(trip.students, 'student')}.")
        for visit in trip.visits:
            stop, key = (
                district.stop(trip.school, visit.stop),
                (bus.period, trip.school, visit.stop),
            )
            carried[key] += visit.students
            lifted[key] += visit.wheelchairs
            left = stop.riders(bus.period) - carried[key]
            if left < 0:
                faults.append(f'{label}: stop "{visit.stop}" has fewer students now.')
            elif not 0 <= stop.wheelchairs_in(bus.period) - lifted[key] <= left:
                faults.append(f'{label}: the wheelchairs of stop "{visit.stop}" have changed.')
    if faults:
        raise InputError(*(f"{fault} That trip is locked, so unlock it first." for fault in faults))


def _unknown_names(district: District, buses: tuple[Bus, ...]) -> Iterator[str]:
    for bus, trip in Plan(buses).trips():
        if trip.school not in district.school_places:
            yield f'{trip_label(bus, trip)}: there is no school "{trip.school}".'
        elif not trip.visits:
            yield f"{trip_label(bus, trip)}: it has no stops."
        elif not district.school(trip.school).has_times(bus.period):
            yield f'{trip_label(bus, trip)}: school "{trip.school}" has no bell in that period.'
        else:
            for visit in trip.visits:
                if (trip.school, visit.stop) not in district.stop_places:
                    where = trip_label(bus, trip)
                    yield f'{where}: "{visit.stop}" is no stop of school "{trip.school}".'


def _uncarried(district: District, period: Period, buses: tuple[Bus, ...]) -> Iterator[str]:
    carried, lifted = Counter[tuple[str, str]](), Counter[tuple[str, str]]()
    for _, trip in Plan(buses).trips():
        for visit in trip.visits:
            carried[trip.school, visit.stop] += visit.students
            lifted[trip.school, visit.stop] += visit.wheelchairs
    for stop in district.stops:
        if carried[stop.school, stop.id] != stop.riders(period):
            yield (
                f'Stop "{stop.id}" of school "{stop.school}" has '
                f"{counted(stop.riders(period), 'student')}, but the {PERIOD_NAMES[period]} trips "
                f"carry {carried[stop.school, stop.id]}."
            )
        elif lifted[stop.school, stop.id] != stop.wheelchairs_in(period):
            yield (
                f'Stop "{stop.id}" of school "{stop.school}" has '
                f"{counted(stop.wheelchairs_in(period), 'wheelchair')}, but the "
                f"{PERIOD_NAMES[period]} trips carry {lifted[stop.school, stop.id]}."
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
    yield from heading_faults(district, travel, bus)
    for trip in with_headings(district, rules, travel, bus).trips:
        school, label = district.school(trip.school), trip_label(bus, trip)
        calls = _calls(rules, trip, travel.route(district, bus.period, trip), morning)
        route = np.array([(parked or calls[0]).approach, *(call.approach for call in calls)])
        deadhead, *legs = travel.seconds(route[:-1], route[1:], bus.period).tolist()
        deadhead += 60 * rules.spare_minutes
        at_school = calls[-1] if morning else calls[0]
        on_road = sum(legs) + sum(call.stay for call in calls) - at_school.stay

        if mixed.pop(trip.id, 1) > 1:
            yield f"{label}: it is in several parts, or serves more than one school."
        if any(visit.students < 0 for visit in trip.visits):
            yield f"{label}: a stop has a negative number of students."
        if any(not 0 <= visit.wheelchairs <= max(0, visit.students) for visit in trip.visits):
            yield f"{label}: a stop has more wheelchairs than students, or a negative number."

        stops = (district.stop(trip.school, visit.stop) for visit in trip.visits)
        limits = [rules.ride_limit_seconds(school, stop) for stop in stops]
        rides = _rides(rules, travel, limits, bus.period, calls, legs)
        if too_long := [(ride, limit) for ride, limit in rides if ride > limit + TOLERANCE]:
            ride, limit = max(too_long)
            yield f"{label}: a ride takes {ride / 60:.2f} minutes; the limit is {limit / 60:.4g}."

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


def heading_faults(district: District, travel: Travel, bus: Bus) -> Iterator[str]:
    """Each stop at which a bus is said to face a way that it may not."""
    for trip in bus.trips:
        for visit in trip.visits:
            place = district.stop_places[trip.school, visit.stop]
            if visit.heading is not None and travel.approach(place, visit.heading) is None:
                allowed = (f"{travel.heading(own):g}°" for own in travel.approaches(place))
                yield (
                    f'{trip_label(bus, trip)}: it heads {visit.heading:g}° at stop "{visit.stop}", '
                    f"where the street and the side of the door allow only {' or '.join(allowed)}."
                )


def _calls(rules: Rules, trip: Trip, route: list[int], morning: bool) -> list[Call]:
    stops = [
        Call(
            f'stop "{visit.stop}"',
            approach,
            rules.stop_seconds
            + rules.stop_seconds_per_student * visit.students
            + rules.wheelchair_seconds * visit.wheelchairs,
            visit.arrive,
            visit.depart,
        )
        for visit, approach in zip(trip.visits, route[:-1] if morning else route[1:], strict=True)
    ]
    stay = rules.school_seconds + rules.school_seconds_per_student * trip.students
    stay += rules.wheelchair_seconds * trip.wheelchairs
    school = Call("the school", route[-1 if morning else 0], stay, trip.arrive, trip.depart)
    return [*stops, school] if morning else [school, *stops]


def _rides(
    rules: Rules,
    travel: Travel,
    limits: list[float],
    period: Period,
    calls: list[Call],
    legs: list[float],
) -> Iterator[tuple[float, float]]:
    """Each stop's ride and its limit, outwards from the school."""
    way, on_road = -1 if period == "am" else 1, 0.0
    door, *stops = calls[::way]
    for call, leg, limit in zip(stops, legs[::way], limits[::way], strict=True):
        on_road += leg + call.stay
        stated = door.arrive - call.arrive if period == "am" else call.depart - door.depart
        off_ride = 0 if rules.ride_includes_boarding else call.stay
        ride = (stated if stated > on_road + STATED_TOLERANCE else on_road) - off_ride
        direct = 0.0
        if ride > limit:
            ends = (
                np.array(door.approach),
                np.array(travel.approaches(travel.places[call.approach])),
            )
            direct = travel.outbound_seconds(*ends, period).min() + call.stay - off_ride
        yield ride, direct + 60 * rules.far_stop_minutes if direct > limit + FAR_SECONDS else limit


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
