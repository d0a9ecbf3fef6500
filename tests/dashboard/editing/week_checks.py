"""Follow a scenario date by date, without the code that divides its week into kinds of day."""

from itertools import pairwise

from solver.evaluation.check import faults_of_buses
from solver.evaluation.timetable import Timetable
from solver.evaluation.trip_check import LATE
from solver.model.days import EVERY_WEEKDAY, Day
from solver.travel import travel_for


def special_days(scenario):
    return {row.day.special for school in scenario.district.schools for row in school.week} - {""}


def every_date(*scenarios):
    """List each weekday, both as it usually is and on each of these scenarios' special days."""
    specials = sorted({name for scenario in scenarios for name in special_days(scenario)})
    return [Day(letter, name) for name in ["", *specials] for letter in EVERY_WEEKDAY]


def on_date(scenario, date):
    """Return the scenario on one date. A special day that it does not have is an ordinary day."""
    return scenario.only(date if date.special in special_days(scenario) else Day(date.weekdays))


def rides_at_stops(scenario):
    """Return the period, bus and minute of each of one day's visits, by the stop's key."""
    rides = {}
    for bus, trip in scenario.plan.trips() if scenario.has_plan else ():
        for visit in trip.visits:
            key = scenario.district.stop(*trip.stop_of(visit)).key
            rides.setdefault(key, set()).add((bus.period, bus.id, round(visit.arrive) // 60))
    return rides


def check_whole_week(scenario):
    """Assert that a plan is stored whole, and that each vehicle and trip is one thing all week."""
    district, plan = scenario.district, scenario.plan
    assert district.day == plan.day == district.days[0]
    assert {each.day for each in plan.each_day() if each.buses} <= set(district.days)
    buses = [bus for each in plan.each_day() for bus in each.buses]
    vehicles = {(bus.id, bus.key, bus.type, bus.yard) for bus in buses}
    assert len(vehicles) == len({bus.id for bus in buses}) == len({bus.key for bus in buses})
    trips = {(trip.id, trip.key, bus.period) for bus in buses for trip in bus.trips}
    assert len(trips) == len({trip[0] for trip in trips}) == len({trip[1] for trip in trips})


def check_no_bus_is_in_two_places(scenario):
    """Assert that a vehicle's trips never overlap, and that neither direction makes any late."""
    rules, travel = scenario.rules, travel_for(scenario.district, scenario.rules)
    for day in scenario.each_day():
        timetable = Timetable(day.district, rules, travel)

        def late_trips(buses, district=day.district):
            faults = faults_of_buses(district, rules, travel, buses)
            return {fault.subject.trip for fault in faults if fault.kind == LATE}

        for buses in day.plan.vehicles().values():
            times = sorted((trip.start, trip.end) for bus in buses for trip in bus.trips)
            assert all(end <= start for (_, end), (start, _) in pairwise(times))
            alone = {trip for bus in buses for trip in late_trips([timetable.bus(bus)])}
            assert late_trips(buses) <= alone
