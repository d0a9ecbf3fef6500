"""The part of the check that follows one vehicle through its day, in both directions."""

import math
from collections import Counter
from collections.abc import Iterator, Sequence

from solver.evaluation.clock_order import Duty, has_time_for_break, in_stated_order, may_have_break
from solver.evaluation.fleet_check import trip_fault
from solver.evaluation.headings import with_headings
from solver.evaluation.on_time_check import ON_TIME, on_time_faults
from solver.evaluation.random_days import TripSteps
from solver.evaluation.trip_check import LATE, LONG_RIDE, MISTIMED, DrivenTrip, TripProblem
from solver.model.district import District
from solver.model.findings import Finding
from solver.model.plan import Bus, Trip
from solver.model.rules import Rules
from solver.model.wording import clock
from solver.travel import Travel

DRIVING_KINDS = "heading", "parts", "counts", LONG_RIDE, LATE, MISTIMED, ON_TIME
"""The kinds of fault that are found by following one vehicle through its trips."""


def driving_faults(
    district: District, rules: Rules, travel: Travel, buses: Sequence[Bus]
) -> Iterator[Finding]:
    """Yield a vehicle's broken rules on the way it faces, student counts, ride times and schedule.

    `buses` has its trips in each direction, with their midday marks. Each trip is run as early as
    the rules allow, to see whether it can be on time at all. Then the times that the plan states
    are tested, and last how often the vehicle would keep to them.
    """
    for bus in buses:
        yield from heading_faults(district, travel, bus)
    buses = [with_headings(district, rules, travel, bus) for bus in buses]
    parts_by_trip = Counter((bus.period, trip.id) for bus in buses for trip in bus.trips)
    shifts: list[list[tuple[Duty, TripSteps]]] = [[]]
    free_at, previous, previous_call, mistimed = -math.inf, None, None, set()
    for duty in in_stated_order(district, rules, travel, buses):
        bus, trip = duty
        driven = DrivenTrip(district, rules, travel, bus.period, trip)
        if parts_by_trip.pop((bus.period, trip.id), 1) > 1:
            text = "it is split into several parts. List its stops together."
            yield trip_fault(bus, trip, "parts", text)
        yield from _impossible_count_faults(bus, trip)
        if previous and previous_call and may_have_break(previous, duty):
            # `max` keeps its first argument if the plan states no time.
            gap_seconds = driven.planned_start - max(free_at, previous_call.depart)
            if has_time_for_break(district, rules, travel, previous, duty, gap_seconds):
                free_at, previous, previous_call = -math.inf, None, None
                shifts.append([])
        problems, earliest_end, steps = driven.check_schedule(previous_call, free_at)
        if problems:
            mistimed.add((bus.period, trip.id))
        if previous and previous.bus.period != bus.period:
            problems = [_naming_cause(problem, previous, free_at) for problem in problems]
        for kind, text, seconds, school, stop in *driven.ride_problems(), *problems:
            yield trip_fault(bus, trip, kind, text, amount=seconds, school=school, stop=stop)
        shifts[-1].append((duty, steps))
        free_at, previous, previous_call = earliest_end, duty, driven.calls[-1]
    for shift in filter(None, shifts) if rules.on_time_percent else ():
        for fault in on_time_faults(district, rules, travel, shift):
            if (fault.subject.period, fault.subject.trip) not in mistimed:
                yield fault


def _naming_cause(problem: TripProblem, previous: Duty, ends: float) -> TripProblem:
    """Add to a late trip's problem that its bus comes from a trip in the other direction."""
    if problem.kind != LATE:
        return problem
    way = "to school" if previous.bus.period == "am" else "home"
    cause = (
        f"The same bus takes students {way} on trip {previous.trip.id} until "
        f"{clock(60 * round(ends / 60), twelve_hour=True)}."
    )
    return problem._replace(text=f"{problem.text} {cause}")


def heading_faults(district: District, travel: Travel, bus: Bus) -> Iterator[Finding]:
    """Yield a fault for each stop at which the plan has the bus facing a forbidden direction."""
    for trip in bus.trips:
        for visit in trip.visits:
            place = district.stop_places[trip.stop_of(visit)]
            if visit.heading is not None and travel.approach(place, visit.heading) is None:
                stop = district.stop(*trip.stop_of(visit))
                allowed = " or ".join(
                    f"{travel.heading(approach):g}°" for approach in travel.approaches(place)
                )
                text = (
                    f"the bus faces the wrong way at stop {stop.id_and_public_name}. Its compass "
                    f"heading is {visit.heading:g}°, but the street and the side of the bus's door "
                    f"allow only {allowed}."
                )
                yield trip_fault(
                    bus, trip, "heading", text, "unsafe", school=stop.school, stop=stop.id
                )


def _impossible_count_faults(bus: Bus, trip: Trip) -> Iterator[Finding]:
    """Yield a fault if a visit has a negative count, or more wheelchairs than students."""
    if any(visit.students < 0 for visit in trip.visits):
        yield trip_fault(bus, trip, "counts", "one of its stops has a negative number of students.")
    if any(not 0 <= visit.wheelchairs <= max(0, visit.students) for visit in trip.visits):
        text = (
            "one of its stops has more wheelchairs than students, or a negative number of "
            "wheelchairs."
        )
        yield trip_fault(bus, trip, "counts", text)
