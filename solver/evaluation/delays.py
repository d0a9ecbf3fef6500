"""Work out how often a timed plan's trips are on time, by the model in `random_days.py`."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from statistics import fmean
from typing import NamedTuple

from solver.evaluation.clock_order import by_vehicle
from solver.evaluation.random_days import (
    USUAL_TRAFFIC,
    Lateness,
    Step,
    Traffic,
    drive_on_random_days,
    step,
)
from solver.evaluation.timetable import school_windows
from solver.evaluation.vehicle_day import shifts
from solver.model.district import District, Period
from solver.model.dwell import dwell_seconds
from solver.model.plan import LEAST_WAIT_SECONDS, Bus, Plan, Trip
from solver.model.rules import Rules
from solver.model.scenario import Scenario


class OnTime(NamedTuple):
    """How often a plan's trips are on time. Shares run from 0 to 1."""

    share: float
    """The share of its trips that are on time on an average day."""
    worst_share: float
    """The share of days on which its least reliable trip is on time."""
    trips_below_target: int


@dataclass(frozen=True)
class Risk:
    """One trip's chance of being late."""

    bus: str
    trip: Trip
    earlier: Trip | None
    """The bus's previous trip, if it has one."""
    late: float
    """The share of days on which the trip is late."""
    inherited: float
    """How much of that share would go if the trip had a bus to itself, at the same times."""


class TripLateness(NamedTuple):
    """How late one trip is over many random days."""

    bus: Bus
    trip: Trip
    lateness: Lateness
    earlier: Trip | None
    """The trip that its bus comes straight from, in either direction."""


def on_time(district: District, rules: Rules, plan: Plan, part: Plan | None = None) -> OnTime:
    """Return how often the trips of a timed plan are on time, through its whole week.

    Each weekday counts equally in the share, and special days count only toward the worst trips.
    With `part`, only those buses of the day that the plan shows count.
    """
    if part:
        weighted = [(entry, 1) for entry in lateness_in(district, rules, plan, part.buses)]
    elif plan.other_days and not district.is_one_day:
        weighted = [
            (entry, each.day.weight)
            for each in plan.each_day()
            for entry in trip_lateness(district.on(each.day), rules, each.buses)
        ]
    else:
        weighted = [(entry, 1) for entry in trip_lateness(district, rules, plan.buses)]
    shares = [entry.lateness.share for entry, _ in weighted]
    below_target = {
        (bus.period, trip.id) for (bus, trip, late, _), _ in weighted if late.seconds_short
    }
    return OnTime(
        share=1 - fmean(shares, [weight for _, weight in weighted]),
        worst_share=1 - max(shares),
        trips_below_target=len(below_target),
    )


def trip_lateness(
    district: District, rules: Rules, buses: Sequence[Bus], traffic: Traffic = USUAL_TRAFFIC
) -> list[TripLateness]:
    """List how late each trip of these timed buses is, in their order. Give both of a vehicle's.

    A delay carries from trip to trip in clock order, until the vehicle has a break at its yard.
    """
    entries = {}
    for shift in (shift for day in by_vehicle(buses) for shift in shifts(day)):
        steps = [tuple(_steps(district, rules, bus.period, trip)) for bus, trip in shift]
        results = drive_on_random_days(steps, rules.on_time_percent, traffic)
        earlier = None
        for (bus, trip), lateness in zip(shift, results, strict=True):
            entries[id(bus), id(trip)] = TripLateness(bus, trip, lateness, earlier)
            earlier = trip
    return [entries[id(bus), id(trip)] for bus in buses for trip in bus.trips]


def lateness_in(
    district: District,
    rules: Rules,
    plan: Plan,
    buses: Sequence[Bus],
    traffic: Traffic = USUAL_TRAFFIC,
) -> list[TripLateness]:
    """List how late the trips of some of a plan's buses are, after their vehicles' other trips."""
    given = {(bus.period, bus.id) for bus in buses}
    numbers = {bus.id for bus in buses if any(trip.lead_in for trip in bus.trips)}
    others = [bus for bus in plan.buses if bus.id in numbers and (bus.period, bus.id) not in given]
    entries = trip_lateness(district, rules, [*buses, *others], traffic)
    return entries[: sum(len(bus.trips) for bus in buses)]


def simulate_delays(scenario: Scenario, period: Period, traffic: Traffic) -> list[Risk]:
    """Return each trip's risk of lateness in one period, and how much its previous trip adds."""
    district, rules, plan = scenario.district, scenario.rules, scenario.plan
    risks = []
    buses = plan.during(period).buses
    for bus, trip, lateness, earlier in lateness_in(district, rules, plan, buses, traffic):
        inherited = 0.0
        if earlier and lateness.share:
            steps = tuple(_steps(district, rules, period, trip))
            [alone] = drive_on_random_days([steps], rules.on_time_percent, traffic)
            inherited = max(0.0, lateness.share - alone.share)
        risks.append(Risk(bus.id, trip, earlier, lateness.share, inherited))
    return risks


def share_text(share: float) -> str:
    """Write an on-time share as a percentage, rounded down so that it never promises too much.

    A simulation cannot show that a trip is never late, so the most that it says is 99.9%.
    """
    return f"{min(999, math.floor(1000 * share + 1e-6)) / 10:g}%"


def _steps(district: District, rules: Rules, period: Period, trip: Trip) -> Iterator[Step]:
    """Yield a step for each stop and school of a timed trip, in driving order.

    A morning bus never leaves a stop before its printed time, so it cannot bank a gain. An
    afternoon bus waits only where its plan has it wait.
    """
    drives = iter(trip.drive_seconds(period))
    if period == "am":
        for visit in trip.visits:
            yield step(next(drives), visit.arrive, visit.depart - visit.arrive)
    windows = school_windows(district, rules, period, trip)
    for position, (part, (opens, closes)) in enumerate(zip(trip.parts(), windows, strict=True)):
        yield step(
            next(drives),
            part.arrive if period == "pm" and position == 0 else opens,
            dwell_seconds(rules.school_dwell, part.students, part.wheelchairs),
            closes,
            rules.earliest_departure(district.school(part.school), period),
        )
    if period == "pm":
        due_time = district.school(trip.school).due_time or math.inf
        for visit in trip.visits:
            waits_until = visit.arrive if visit.wait >= LEAST_WAIT_SECONDS else -math.inf
            yield step(next(drives), waits_until, visit.depart - visit.arrive, due_time)
