"""Every figure that a person sees is computed here, once."""

import math
from dataclasses import asdict, dataclass, replace
from typing import Any

from solver.evaluation.lacking import lacking_buses
from solver.evaluation.same_bus import same_bus_share
from solver.evaluation.walk_figures import walk_figures
from solver.model.district import Period
from solver.model.fleet import FleetCost
from solver.model.plan import Bus, Drive, Plan, Trip, Visit
from solver.model.rules import Rules
from solver.model.scenario import Scenario
from solver.model.units import METERS


@dataclass(frozen=True)
class Measures:
    """A plan's headline figures."""

    buses: int
    trips: int
    students: int
    """In the busier period."""
    driving_hours: float
    """Trips with their stops, and deadheads (those of the yard too), without time at schools."""
    deadhead_hours: float
    miles: float
    longest_ride_minutes: float
    average_ride_minutes: float
    driver_hours: float
    """From each bus's start to its end in each period, waits included."""
    earliest_pickup: float | None
    """In the morning, as seconds after midnight."""
    fleet_cost: FleetCost


def ride_seconds(rules: Rules, period: Period, trip: Trip, visit: Visit) -> float:
    """How long the students of one visit are on the bus, without the time at their school."""
    call = next((own for own in trip.shared_calls if own.school == visit.school), trip)
    moving = call.arrive - visit.depart if period == "am" else visit.arrive - call.depart
    return moving + (visit.depart - visit.arrive if rules.ride_includes_boarding else 0)


def longest_ride_seconds(rules: Rules, period: Period, trip: Trip) -> float:
    return max(ride_seconds(rules, period, trip, visit) for visit in trip.visits)


def rides(rules: Rules, plan: Plan) -> list[tuple[float, int]]:
    """Each visit's ride in seconds, with the number of students who take it."""
    return [
        (ride_seconds(rules, bus.period, trip, visit), visit.students)
        for bus, trip in plan.trips()
        for visit in trip.visits
    ]


def buses_on_road(plan: Plan) -> list[tuple[float, int]]:
    """Each moment at which the number of buses that are not waiting changes, and that number."""
    spells = [(trip.start - trip.deadhead.seconds, trip.end) for _, trip in plan.trips()]
    spells += [(bus.trips[-1].end, bus.end) for bus in plan.buses]
    changes = [(round(start), 1) for start, _ in spells] + [(round(end), -1) for _, end in spells]
    counts, busy = {}, 0
    for moment, change in sorted(changes):
        busy += change
        counts[float(moment)] = busy
    return list(counts.items())


def fleet_cost(rules: Rules, plan: Plan) -> FleetCost:
    """Each bus is paid for once, whether it works one period or both."""
    costs, counts = {bus.type: bus.yearly_cost for bus in plan.buses}, plan.type_counts
    stated = sum((costs[name] or 0) * count for name, count in counts.items())
    usual = sum(count for name, count in counts.items() if costs[name] is None)
    return FleetCost(float(stated), usual, float(rules.bus_cost))


def measure(rules: Rules, plan: Plan) -> Measures:
    """Work out the figures of a plan, or of any part of one."""
    trips = [trip for _, trip in plan.trips()]
    empty = [trip.deadhead for trip in trips] + [bus.to_yard for bus in plan.buses]
    empty_seconds = sum(drive.seconds for drive in empty)
    loaded_seconds = sum(trip.end - trip.start for trip in trips)
    loaded_seconds -= sum(c.wait + c.depart - c.arrive for t in trips for c in t.school_calls)
    meters = sum(trip.meters for trip in trips) + sum(drive.meters for drive in empty)
    ridden = rides(rules, plan)
    boardings = sum(students for _, students in ridden)
    return Measures(
        buses=plan.fleet,
        fleet_cost=fleet_cost(rules, plan),
        trips=len(trips),
        students=max(
            sum(trip.students for _, trip in plan.during(period).trips()) for period in plan.periods
        ),
        driving_hours=round((loaded_seconds + empty_seconds) / 3600, 3),
        deadhead_hours=round(empty_seconds / 3600, 3),
        driver_hours=round(sum(bus.end - bus.start for bus in plan.buses) / 3600, 3),
        earliest_pickup=min((round(t.start) for _, t in plan.during("am").trips()), default=None),
        miles=round(meters / METERS["miles"], 2),
        longest_ride_minutes=round(max(seconds for seconds, _ in ridden) / 60, 2),
        average_ride_minutes=round(
            sum(s * students for s, students in ridden) / max(boardings, 1) / 60, 2
        ),
    )


def by_school(rules: Rules, plan: Plan) -> dict[str, Measures]:
    """For each school with riders, the measures of its own stops and calls on its trips."""
    buses: dict[str, list[Bus]] = {}
    for bus in plan.buses:
        parts = [part for trip in bus.trips for part in trip.parts() if part.visits]
        for school in dict.fromkeys(part.school for part in parts if part.students):
            own = tuple(part for part in parts if part.school == school)
            buses.setdefault(school, []).append(replace(bus, trips=own, to_yard=Drive()))
    return {school: measure(rules, Plan(tuple(own))) for school, own in buses.items()}


def summarise(scenario: Scenario) -> dict[str, Any]:
    """The figures of a scenario's plan, as `summary.json` holds them."""
    rules, plan = scenario.rules, scenario.plan
    share, walks = same_bus_share(plan), walk_figures(scenario.district)
    return {
        **_figures(rules, plan),
        "fleet": plan.type_counts,
        "lacking_buses": lacking_buses(plan),
        "same_bus_share": share and math.floor(share * 1e4) / 1e4,  # 1 means everyone
        "walks": walks and walks._asdict(),
        "lower_bound": scenario.lower_bound,
        "spare_buses": scenario.spare_buses if scenario.price_of_spare else None,
        "skipped_rows": scenario.district.skipped_rows,
        "travel_times": scenario.travel_source,
        "periods": {period: _figures(rules, plan.during(period)) for period in plan.periods},
        "stages": [
            {
                "name": stage.name,
                "buses": stage.plan.fleet,
                "trips": sum(len(bus.trips) for bus in stage.plan.buses),
                "seconds": round(stage.seconds, 3),
            }
            for stage in scenario.stages
        ],
        "warnings": list(scenario.warnings),
        "faults": list(scenario.faults),
        **({"bell_shifts": scenario.bell_shifts} if scenario.bell_shifts else {}),
        **({"bell_curve": list(map(asdict, curve))} if (curve := scenario.bell_curve) else {}),
    }


def _figures(rules: Rules, plan: Plan) -> dict[str, Any]:
    measures = measure(rules, plan)
    return {**vars(measures), "fleet_cost": measures.fleet_cost.total()}
