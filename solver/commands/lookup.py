"""From a key in a command to the thing that it names, or to a refusal if that has gone."""

from solver.model.district import District, School, Stop
from solver.model.errors import InputError
from solver.model.keys import Key
from solver.model.plan import Bus, Plan, Trip
from solver.model.roster import Roster, Student
from solver.model.scenario import Scenario


def roster_of(district: District) -> Roster:
    if district.roster is None:
        raise InputError("This district has stops, and no roster of students.")
    return district.roster


def plan_of(scenario: Scenario) -> Plan:
    if not scenario.has_plan:
        raise InputError("There is no plan to edit. Press Solve first.")
    return scenario.plan


def student_with(key: Key, district: District) -> Student:
    if student := roster_of(district).by_key.get(key):
        return student
    raise InputError("That student is no longer on the roster.")


def school_with(key: Key, district: District) -> School:
    for school in district.schools:
        if school.key == key:
            return school
    raise InputError("That school is no longer in the district.")


def stop_with(key: Key, district: District) -> Stop:
    if stop := district.stops_by_key.get(key):
        return stop
    raise InputError("That stop is no longer there.")


def trip_with(key: Key, scenario: Scenario) -> tuple[Bus, Trip]:
    for bus, trip in plan_of(scenario).trips():
        if trip.key == key:
            return bus, trip
    raise InputError("That trip is no longer in the plan.")


def bus_with(key: Key, scenario: Scenario) -> Bus:
    for bus in plan_of(scenario).buses:
        if bus.key == key:
            return bus
    raise InputError("That bus is no longer in the plan.")
