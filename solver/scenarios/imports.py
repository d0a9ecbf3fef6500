"""Take in the plan that a district drives today, with whatever rules it breaks."""

import math
from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from itertools import count

from solver.evaluation.check import find_faults, heading_faults
from solver.evaluation.timetable import Timetable
from solver.evaluation.warnings import scenario_warnings
from solver.io.tables import Source
from solver.io.visits import read_visits
from solver.model.district import PERIOD_NAMES, District, Period
from solver.model.errors import InputError
from solver.model.plan import Plan, Trip
from solver.model.rules import Rules
from solver.model.scenario import Scenario, Stage
from solver.model.search import Search
from solver.model.wording import counted
from solver.students.seating import with_rides
from solver.students.stage import with_stops
from solver.travel import travel_for


def import_plan(source: Source, district: District, rules: Rules) -> Scenario:
    """Read a table of visits as a scenario, timed afresh so that it compares fairly."""
    district = with_stops(district, rules)
    given = read_visits(source, district, rules)
    unknown = [
        f'{source.name}: bus {bus.id}, trip {trip.id} has stop "{visit.stop}" of school '
        f'"{trip.stop_of(visit)[0]}", which the district lacks.'
        for bus, trip in given.trips()
        for visit in trip.visits
        if trip.stop_of(visit) not in district.stop_places
    ]
    unknown += [
        f'{source.name}: bus {bus.id}, trip {trip.id} is for school "{school}", which has no '
        f"{PERIOD_NAMES[bus.period]} bell."
        for bus, trip in ([] if unknown else given.trips())
        for school in trip.schools
        if trip.visits and not district.school(school).has_times(bus.period)
    ]
    if unknown or not any(trip.students for _, trip in given.trips()):
        raise InputError(*unknown or [f"{source.name}: it carries no students."])
    ids = [trip.id for _, trip in given.trips()]
    numbers = (
        count(1) if len(set(ids)) < len(ids) or "" in ids else None
    )  # one id must mean one trip
    buses = (
        replace(
            bus,
            trips=tuple(
                replace(
                    _without_idle_calls(t, bus.period), id=str(next(numbers)) if numbers else t.id
                )
                for t in bus.trips
                if t.visits
            ),
        )
        for bus in given.buses
    )
    ordered = Plan(tuple(sorted((bus for bus in buses if bus.trips), key=lambda bus: bus.period)))
    rules = rules.replace(period="day" if len(ordered.periods) > 1 else ordered.periods[0])
    rules.periods(district)
    travel = travel_for(district, rules)
    plan = with_rides(district, Timetable(district, rules, travel).plan(ordered))
    refused = (fault for bus in ordered.buses for fault in heading_faults(district, travel, bus))
    faults = (*refused, *find_faults(district, rules, travel, plan))
    return Scenario(
        district,
        rules,
        Search(),
        (Stage("imported", plan, 0, faults),),
        (),
        travel.source,
        scenario_warnings(district, rules, travel, plan, tuple(_parted_trips(given))),
    )


def _without_idle_calls(trip: Trip, period: Period) -> Trip:
    """It calls at no school that has no stop on it."""
    served = {trip.stop_of(visit)[0] for visit in trip.visits}
    return trip.calling_at([own for own in trip.school_calls if own.school in served], period)


def _parted_trips(given: Plan) -> Iterator[str]:
    """Warnings for trips with several schools that could not be taken just as they stand."""
    parts = {(bus.period, bus.id, t.id, t.school) for bus, t in given.trips() if t.id and t.visits}
    if parted := sum(own > 1 for own in Counter(own[:3] for own in parts).values()):
        yield (
            f"{counted(parted, 'trip serves', 'trips serve')} several schools, and each "
            "school's part is timed as a trip of its own. To share a trip they must be of one "
            "group, and come once each: after the stops in a morning, and first in an afternoon."
        )
    guessed = (t for _, t in given.trips() if t.shared_calls and math.isnan(t.arrive))
    if trips := sum(1 for _ in guessed):
        yield (
            f"{counted(trips, 'shared trip has', 'shared trips have')} no times at the schools. "
            "Any without a row for each is taken to call in the order of their bells."
        )
