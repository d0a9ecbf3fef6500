"""Measure the drives of the buses that an erasure took a stop from, when their plan is opened."""

from collections.abc import Sequence
from dataclasses import replace

from solver.evaluation.held_times import NOISE_SECONDS, HeldTimetable, promises_in
from solver.evaluation.timetable import Timetable
from solver.evaluation.weekdays import with_each_day
from solver.model.plan import Bus, Plan, Trip
from solver.model.scenario import Scenario, Stage
from solver.travel import Travel, travel_for, why_times_differ


def remeasured(scenario: Scenario) -> Scenario:
    """Give each stage's `shortened_buses` their true miles and waits. No stop's time changes."""
    if not any(stage.shortened_buses for stage in scenario.stages) or why_times_differ(scenario):
        return scenario
    travel = travel_for(scenario.district, scenario.rules)
    stages = (_remeasured_stage(stage, scenario, travel) for stage in scenario.stages)
    return replace(scenario, stages=tuple(stages))


def _remeasured_stage(stage: Stage, scenario: Scenario, travel: Travel) -> Stage:
    if not stage.shortened_buses:
        return stage
    district = scenario.up_to(stage.name).district

    def buses_on(day: Plan) -> list[Bus]:
        timetable = Timetable(district.only(day.day), scenario.rules, travel)
        measured = {
            (bus.period, bus.id): bus
            for number, buses in day.vehicles().items()
            if number in stage.shortened_buses
            for bus in _remeasured_vehicle(buses, timetable)
        }
        return [measured.get((bus.period, bus.id), bus) for bus in day.buses]

    return replace(stage, plan=with_each_day(stage.plan, buses_on), shortened_buses=())


def _remeasured_vehicle(buses: Sequence[Bus], timetable: Timetable) -> list[Bus]:
    """Time one vehicle's day by its stops' times. Leave any bus that would not keep them."""
    held = HeldTimetable(timetable, promises_in(Plan(tuple(buses))), 0)
    untimed = [replace(bus, trips=tuple(trip.untimed() for trip in bus.trips)) for bus in buses]
    timed_by_period = {bus.period: bus for bus in held.vehicle(untimed)}
    result = []
    for bus in buses:
        timed = timed_by_period[bus.period]
        pairs = list(zip(timed.trips, bus.trips, strict=True))
        if all(_has_same_times(*pair) for pair in pairs):
            bus = replace(timed, trips=tuple(_with_times_told(*pair) for pair in pairs))
        result.append(bus)
    return result


def _has_same_times(trip: Trip, old: Trip) -> bool:
    return trip.id == old.id and all(
        abs(trip.arrival_at(visit) - old.arrival_at(old_visit)) < NOISE_SECONDS
        for visit, old_visit in zip(trip.visits, old.visits, strict=True)
    )


def _with_times_told(trip: Trip, old: Trip) -> Trip:
    visits = (
        replace(visit, printed=told.printed, unannounced_seconds=told.unannounced_seconds)
        for visit, told in zip(trip.visits, old.visits, strict=True)
    )
    return replace(trip, visits=tuple(visits))
