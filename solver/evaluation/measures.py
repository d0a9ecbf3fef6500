"""Compute a plan's figures. Every screen and report gets them from here."""

import math
from collections import Counter, defaultdict
from dataclasses import asdict, dataclass, replace
from typing import Any, NamedTuple

from solver.evaluation.delays import on_time
from solver.evaluation.empty_drives import empty_drives
from solver.evaluation.extra_buses import extra_buses_by_type
from solver.evaluation.same_bus import same_bus_share
from solver.evaluation.walk_figures import walk_figures
from solver.evaluation.weekdays import week_during, week_periods, weekday_shares, with_each_day
from solver.model.district import District, Period
from solver.model.fleet import FleetCost
from solver.model.keys import Key
from solver.model.plan import Bus, Drive, Plan, Trip, Visit
from solver.model.rules import Rules
from solver.model.scenario import Scenario
from solver.model.units import METERS


@dataclass(frozen=True)
class Measures:
    """A plan's headline figures. Miles and hours are those of an average school day.

    A special day counts only toward the fleet and its cost.
    """

    buses: int
    trips: int
    """The trips on the weekday that has the most."""
    students: int
    """The riders in the busier period. Each counts once, on however many days they ride."""
    driving_hours: float
    """The time on trips and deadheads. It includes stops and yard drives, but no time at school."""
    deadhead_hours: float
    miles: float
    longest_ride_minutes: float
    average_ride_minutes: float
    driver_hours: float
    """The time from each bus's start to its end in each period, including waits."""
    earliest_pickup: float | None
    """The first morning pickup, in seconds after midnight. None if there is no morning."""
    fleet_cost: FleetCost


class _Driving(NamedTuple):
    """One day's totals."""

    loaded_seconds: float
    deadhead_seconds: float
    driver_seconds: float
    meters: float


def ride_seconds(rules: Rules, period: Period, trip: Trip, visit: Visit) -> float:
    """Return how long one stop's students (`visit`) ride, not counting time at their school."""
    at_school = next((call for call in trip.shared_calls if call.school == visit.school), trip)
    seconds = at_school.arrive - visit.depart if period == "am" else visit.arrive - at_school.depart
    if rules.ride_includes_boarding:
        seconds += visit.depart - visit.arrive
    return seconds


def longest_ride_seconds(rules: Rules, period: Period, trip: Trip) -> float:
    """Return the longest time that any student spends on the bus during this trip."""
    return max(ride_seconds(rules, period, trip, visit) for visit in trip.visits)


def rides(rules: Rules, plan: Plan) -> list[tuple[float, float]]:
    """List (ride in seconds, students on an average day) for each weekday's visits to stops."""
    return [
        (ride_seconds(rules, bus.period, trip, visit), share * visit.students)
        for day, share in weekday_shares(plan)
        for bus, trip in day.trips()
        for visit in trip.visits
    ]


def buses_on_road(rules: Rules, plan: Plan) -> list[tuple[float, int]]:
    """List (time, buses on the road) for each moment at which a bus sets off or finishes.

    A bus is on the road during its trips and deadheads, and not while it waits at a school for one.
    """
    busy_spans = []
    for bus in plan.buses:
        for drive, trip in zip(empty_drives(rules, bus), bus.trips, strict=True):
            drive_end = trip.start if bus.period == "am" else min(drive.arrives, trip.start)
            busy_spans += [(drive.leaves, drive_end), (trip.start, trip.end)]
        busy_spans += [(trip.end, trip.end + drive.seconds) for trip, drive in bus.yard_returns]
    changes = [(round(start), 1) for start, _ in busy_spans]
    changes += [(round(end), -1) for _, end in busy_spans]
    counts = {}
    on_road = 0
    for moment, change in sorted(changes):
        on_road += change
        counts[float(moment)] = on_road
    return list(counts.items())


def fleet_cost(rules: Rules, plan: Plan) -> FleetCost:
    """Return the yearly cost of the plan's buses and aides. Each counts once for the whole week."""
    costs = {bus.type: bus.yearly_cost for day in plan.each_day() for bus in day.buses}
    counts = plan.type_counts
    stated_total = sum((costs[name] or 0) * count for name, count in counts.items())
    buses_without_cost = sum(count for name, count in counts.items() if costs[name] is None)
    return FleetCost(
        float(stated_total),
        buses_without_cost,
        float(rules.bus_cost),
        plan.aides,
        float(rules.aide_cost),
    )


def measure(rules: Rules, plan: Plan) -> Measures:
    """Compute the headline figures of a plan's week, or of any part of one.

    For one day's figures, give it `plan.only(day)`.
    """
    days, shares = zip(*weekday_shares(plan), strict=True)
    driving = _Driving(
        *(
            sum(share * amount for share, amount in zip(shares, amounts, strict=True))
            for amounts in zip(*map(_driving, days), strict=True)
        )
    )
    all_rides = rides(rules, plan)
    boardings = sum(students for _, students in all_rides)
    student_seconds = sum(seconds * students for seconds, students in all_rides)
    morning_starts = [round(trip.start) for day in days for _, trip in day.during("am").trips()]
    return Measures(
        buses=plan.fleet,
        fleet_cost=fleet_cost(rules, plan),
        trips=_most_trips(plan),
        students=max(_students(days, period) for period in week_periods(plan)),
        driving_hours=round((driving.loaded_seconds + driving.deadhead_seconds) / 3600, 3),
        deadhead_hours=round(driving.deadhead_seconds / 3600, 3),
        driver_hours=round(driving.driver_seconds / 3600, 3),
        earliest_pickup=min(morning_starts, default=None),
        miles=round(driving.meters / METERS["miles"], 2),
        longest_ride_minutes=round(max((seconds for seconds, _ in all_rides), default=0) / 60, 2),
        average_ride_minutes=round(student_seconds / (boardings or 1) / 60, 2),
    )


def _most_trips(plan: Plan) -> int:
    return max(sum(len(bus.trips) for bus in day.buses) for day, _ in weekday_shares(plan))


def _driving(day: Plan) -> _Driving:
    trips = [trip for _, trip in day.trips()]
    deadheads = [trip.deadhead for trip in trips] + [
        drive for bus in day.buses for _, drive in bus.yard_returns
    ]
    school_seconds = sum(
        call.wait + call.depart - call.arrive for trip in trips for call in trip.school_calls
    )
    trip_seconds = sum(trip.end - trip.start for trip in trips)
    waiting_seconds = sum(visit.wait for trip in trips for visit in trip.visits)
    return _Driving(
        loaded_seconds=trip_seconds - school_seconds - waiting_seconds,
        deadhead_seconds=sum(drive.seconds for drive in deadheads),
        driver_seconds=sum(bus.working_seconds for bus in day.buses),
        meters=sum(trip.meters for trip in trips) + sum(drive.meters for drive in deadheads),
    )


def _students(days: tuple[Plan, ...], period: Period) -> int:
    """Count those who ride in one period on any day. Without names, a stop's busiest day counts."""
    named = set[Key]()
    unnamed = Counter[tuple[str, str]]()
    for day in days:
        unnamed_today = Counter[tuple[str, str]]()
        for _, trip in day.during(period).trips():
            for visit in trip.visits:
                named.update(visit.riders)
                unnamed_today[trip.stop_of(visit)] += visit.students - len(visit.riders)
        unnamed |= unnamed_today
    return len(named) + unnamed.total()


def by_school(rules: Rules, plan: Plan, district: District | None = None) -> dict[str, Measures]:
    """Compute the figures for each school with riders, from its own part of each of its trips.

    Given the `district`, a session or a shuttle counts as part of its school.
    """
    main_schools = (
        {school.id: school.main_school for school in district.schools} if district else {}
    )
    buses = {day.day: _buses_by_school(day, main_schools) for day in plan.each_day()}
    school_ids = dict.fromkeys(
        school for day, _ in weekday_shares(plan) for school in buses[day.day]
    )

    def plan_of(school_id: str) -> Plan:
        return with_each_day(plan, lambda day: buses[day.day].get(school_id, ()))

    return {school_id: measure(rules, plan_of(school_id)) for school_id in school_ids}


def _buses_by_school(day: Plan, main_schools: dict[str, str]) -> dict[str, list[Bus]]:
    """List each school's buses, each with only that school's parts of its trips."""
    buses = defaultdict[str, list[Bus]](list)
    for bus in day.buses:
        parts_by_school = defaultdict[str, list[Trip]](list)
        for part in (part for trip in bus.trips for part in trip.parts() if part.visits):
            parts_by_school[main_schools.get(part.school) or part.school].append(part)
        for school_id, parts in parts_by_school.items():
            if any(part.students for part in parts):
                buses[school_id].append(replace(bus, trips=tuple(parts), to_yard=Drive()))
    return buses


def summarise(scenario: Scenario) -> dict[str, Any]:
    """Return the figures of a scenario's plan, in the form that `summary.json` holds them."""
    rules, plan = scenario.rules, scenario.plan
    share = same_bus_share(plan)
    if share:
        share = _rounded_down(share)
    walks = walk_figures(scenario.district)
    punctuality = on_time(scenario.district, rules, plan)
    summary = {
        **_figures_as_dict(rules, plan),
        "fleet": plan.type_counts,
        "lacking_buses": extra_buses_by_type(plan),
        "same_bus_share": share,
        "walks": walks._asdict() if walks else None,
        "lower_bound": scenario.lower_bound,
        "spare_buses": scenario.spare_buses if scenario.layover_cost_sentence else None,
        "skipped_rows": scenario.district.skipped_rows,
        "travel_times": scenario.travel_source,
        "periods": {
            period: _figures_as_dict(rules, week_during(plan, period))
            for period in week_periods(plan)
        },
        "stages": [
            {
                "name": stage.name,
                "buses": stage.plan.fleet,
                "trips": _most_trips(stage.plan),
                "seconds": round(stage.seconds, 3),
            }
            for stage in scenario.stages
        ],
        "warnings": list(scenario.warnings),
        "faults": list(scenario.faults),
        "on_time_share": _rounded_down(punctuality.share),
        "worst_trip_on_time_share": _rounded_down(punctuality.worst_share),
        "days": [_day_summary(rules, day) for day in plan.each_day() if not day.day.special],
    }
    if special_days := [day for day in plan.each_day() if day.day.special]:
        summary["special_days"] = [
            {"special_day": day.day.special, **_day_summary(rules, day)} for day in special_days
        ]
    if scenario.bell_shifts:
        summary["bell_shifts"] = scenario.bell_shifts
    if curve := scenario.bell_curve:
        summary["bell_curve"] = [asdict(point) for point in curve]
    return summary


def _day_summary(rules: Rules, day: Plan) -> dict[str, Any]:
    """Return one kind of day's figures. The fleet's cost belongs to the week, and is left out."""
    figures = _figures_as_dict(rules, day)
    del figures["fleet_cost"]
    return {"days": day.day.weekdays, **figures}


def _figures_as_dict(rules: Rules, plan: Plan) -> dict[str, Any]:
    """Return a plan's `Measures` as a dictionary, with the fleet's cost as a single number."""
    measures = measure(rules, plan)
    return {**vars(measures), "fleet_cost": measures.fleet_cost.total(), "aides": plan.aides}


def _rounded_down(share: float) -> float:
    """Round a share down to four decimals, so that it never claims too much and 1 means all."""
    return math.floor(share * 1e4 + 1e-9) / 1e4
