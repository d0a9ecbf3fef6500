"""Take in the plan that a district drives today, with whatever rules it breaks."""

from dataclasses import replace
from itertools import count

from solver.evaluation.check import find_faults, heading_faults
from solver.evaluation.timetable import Timetable
from solver.evaluation.warnings import scenario_warnings
from solver.io.tables import Source
from solver.io.visits import read_visits
from solver.model.district import PERIOD_NAMES, District
from solver.model.errors import InputError
from solver.model.plan import Plan
from solver.model.rules import Rules
from solver.model.scenario import Scenario, Stage
from solver.model.search import Search
from solver.travel import travel_for


def import_plan(source: Source, district: District, rules: Rules) -> Scenario:
    """Read a table of visits as a scenario, timed afresh so that it compares fairly."""
    given = read_visits(source, district, rules)
    unknown = [
        f'{source.name}: bus {bus.id}, trip {trip.id} has stop "{visit.stop}" of school '
        f'"{trip.school}", which the district lacks.'
        for bus, trip in given.trips()
        for visit in trip.visits
        if (trip.school, visit.stop) not in district.stop_places
    ]
    unknown += [
        f'{source.name}: bus {bus.id}, trip {trip.id} is for school "{trip.school}", which has no '
        f"{PERIOD_NAMES[bus.period]} bell."
        for bus, trip in ([] if unknown else given.trips())
        if trip.visits and not district.school(trip.school).has_times(bus.period)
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
                replace(t, id=str(next(numbers)) if numbers else t.id)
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
    plan = Timetable(district, rules, travel).plan(ordered)
    refused = (fault for bus in ordered.buses for fault in heading_faults(district, travel, bus))
    faults = (*refused, *find_faults(district, rules, travel, plan))
    return Scenario(
        district,
        rules,
        Search(),
        (Stage("imported", plan, 0, faults),),
        (),
        travel.source,
        scenario_warnings(district, rules, travel, plan),
    )
