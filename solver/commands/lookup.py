"""Find what a key in a command refers to, or refuse the command if that is gone."""

from collections.abc import Collection

from solver.model.day_pairs import kind_of
from solver.model.days import Day
from solver.model.district import District, School, Stop
from solver.model.errors import InputError
from solver.model.keys import Key
from solver.model.plan import Bus, Plan, Trip
from solver.model.roster import Roster
from solver.model.scenario import Scenario
from solver.model.student import Student


def roster_of(district: District) -> Roster:
    """Return the district's roster, or raise `InputError` if it has none."""
    if district.roster is None:
        raise InputError(
            "This needs a student roster, but the district was loaded from a list of stops."
        )
    return district.roster


def plan_of(scenario: Scenario) -> Plan:
    """Return the scenario's plan, or raise `InputError` if it has none."""
    if not scenario.has_plan:
        raise InputError("There is no plan to edit. Press Solve first.")
    return scenario.plan


def student_with_key(key: Key, district: District) -> Student:
    """Return the student with this key, or raise `InputError` if there is none."""
    if student := roster_of(district).by_key.get(key):
        return student
    raise InputError("That student is no longer on the roster.")


def school_with_key(key: Key, district: District) -> School:
    """Return the school with this key, or raise `InputError` if there is none."""
    for school in district.schools:
        if school.key == key:
            return school
    raise InputError("That school is no longer in the district.")


def stop_with_key(key: Key, district: District) -> Stop:
    """Return the stop with this key, or raise `InputError` if there is none."""
    if stop := district.stops_by_key.get(key):
        return stop
    raise InputError("That stop is no longer in the district.")


def day_of_trips(keys: Collection[Key], scenario: Scenario, wanted: Day | None) -> Day:
    """Return a kind of day on which all of these trips run: the `wanted` one, if they do then."""
    plan, days = plan_of(scenario), scenario.district.days
    first_choice = kind_of(scenario.district, wanted or days[0])
    for day in sorted(days, key=lambda day: day != first_choice):
        if {trip.key for _, trip in plan.only(day).trips()}.issuperset(keys):
            return day
    for key in keys:
        trip_with_key(key, scenario)
    raise InputError("Those trips no longer run on the same day.")


def trip_with_key(key: Key, scenario: Scenario) -> tuple[Bus, Trip]:
    """Return the bus and the trip for a trip's key, or raise `InputError` if there is none.

    They are as on the day that the scenario shows, if the trip runs then.
    """
    for bus, trip in Plan(plan_of(scenario).week_buses).trips():
        if trip.key == key:
            return bus, trip
    raise InputError("That trip is no longer in the plan.")


def bus_with_key(key: Key, scenario: Scenario) -> Bus:
    """Find the plan's bus with this permanent key, or raise `InputError`.

    A plan has one `Bus` record for a vehicle's morning and one for its afternoon, on each kind
    of day. This is the first.
    """
    for bus in plan_of(scenario).week_buses:
        if bus.key == key:
            return bus
    raise InputError("That bus is no longer in the plan.")
