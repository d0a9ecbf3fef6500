"""Following a vehicle through its day in clock time: the check, the timetable and delays."""

import math
from dataclasses import replace

import pytest

from solver.evaluation.check import find_faults
from solver.evaluation.delays import on_time, trip_lateness
from solver.evaluation.measures import measure
from solver.evaluation.same_bus import same_bus_share
from solver.evaluation.timetable import Timetable
from solver.evaluation.vehicle_day import vehicle_day
from solver.model.midday import midday_bells
from solver.model.plan import Bus, Plan, Trip, Visit
from solver.travel import travel_for
from tests.districts import AM, HOUR, PM, district, minute_rules, school

RULES = minute_rules(afternoon_wait_minutes=0)
MORNING_CLASS_ENDS = 11.5 * HOUR


def half_days(minutes_between, yard=None):
    """Return two classes in one building. Their stops are 10 minutes away, on opposite sides."""
    second_starts = MORNING_CLASS_ENDS + 60 * minutes_between
    schools = [
        school("A", 0, start_time=AM, end_time=MORNING_CLASS_ENDS),
        school("B", 0, start_time=second_starts, end_time=PM + HOUR),
    ]
    return district(schools, [("A", 10, 0, 20), ("B", -10, 0, 20)], yard)


def bus_for(town, period, number, *school_ids):
    """Return a bus with no times, and with a trip for all the stops of each of these schools."""
    trips = []
    for school_id in school_ids:
        visits = tuple(
            Visit(stop.id, stop.riders(period), math.nan, math.nan, wheelchairs=stop.wheelchairs)
            for stop in town.stops
            if stop.school == school_id
        )
        trips.append(Trip(f"{school_id} {period}", school_id, math.nan, math.nan, visits))
    return Bus(period, number, RULES.capacity, tuple(trips))


def on_one_bus(town):
    return Plan(tuple(bus_for(town, period, "1", "A", "B") for period in ("am", "pm")))


def timed(town, plan, rules=RULES):
    return Timetable(town, rules, travel_for(town, rules)).plan(plan)


def faults_of(town, plan, rules=RULES):
    return find_faults(town, rules, travel_for(town, rules), plan)


def test_a_bus_in_two_places_fails_the_check_with_or_without_times():
    town = half_days(25)
    plan = on_one_bus(town)
    timetable = Timetable(town, RULES, travel_for(town, RULES))
    each_period_alone = Plan(tuple(map(timetable.bus, plan.buses)))
    for stated in plan, timed(town, plan), each_period_alone:
        [fault] = faults_of(town, stated)
        assert (fault.kind, fault.subject.bus) == ("times", "1")
        assert "The same bus takes students" in fault.text


@pytest.mark.parametrize(("minutes", "layover", "is_late"), [(47, 0, 0), (46, 0, 1), (50, 4, 1)])
def test_the_drive_and_the_layover_between_directions_count(minutes, layover, is_late):
    # Loading takes 1 minute, the drives 10, 20 and 10, the stops 1, and the bus is due 5 early.
    town, rules = half_days(minutes), RULES.replace(spare_minutes=layover)
    for plan in on_one_bus(town), timed(town, on_one_bus(town), rules):
        faults = faults_of(town, plan, rules)
        assert [(fault.kind, fault.subject.trip) for fault in faults] == [
            ("times", "B am")
        ] * is_late


def test_stated_times_must_leave_room_for_the_drive_between_directions():
    town = half_days(50)
    timetable = Timetable(town, RULES, travel_for(town, RULES))
    [fault] = faults_of(town, Plan(tuple(map(timetable.bus, on_one_bus(town).buses))))
    assert (fault.kind, fault.subject.trip, round(fault.amount)) == ("schedule", "B am", 7 * 60)


def test_a_day_is_listed_in_clock_order_and_each_mile_and_minute_counts_once():
    town = half_days(50, yard=(0, 3))
    plan = timed(town, on_one_bus(town))
    legs = vehicle_day(RULES, plan.vehicles()["1"])
    assert [leg.trip.id for leg in legs] == ["A am", "A pm", "B am", "B pm"]
    assert [leg.previous and leg.previous.trip.id for leg in legs] == [None, None, "A pm", None]
    assert [round(leg.trip.deadhead.seconds / 60) for leg in legs] == [13, 3, 20, 3]
    assert [leg.to_yard and round(leg.to_yard.seconds / 60) for leg in legs] == [3, None, 3, 13]
    assert legs[2].drive.leaves == pytest.approx(legs[1].trip.end)

    minutes_driven = 4 * 10 + (13 + 3 + 20 + 3) + (3 + 3 + 13)
    figures = measure(RULES, plan)
    assert figures.miles == minutes_driven
    assert figures.driver_hours == pytest.approx((minutes_driven + 4 * 1.5) / 60, abs=0.001)
    parts = [measure(RULES, plan.during(period)) for period in plan.periods]
    assert sum(part.miles for part in parts) == figures.miles


def test_a_bus_with_time_goes_by_its_yard():
    town = half_days(120, yard=(0, 3))
    plan = timed(town, on_one_bus(town))
    assert not any(leg.previous for leg in vehicle_day(RULES, plan.buses))
    assert measure(RULES, plan).miles == 4 * (10 + 13 + 3)
    assert faults_of(town, plan) == []


def test_a_delay_on_the_trip_home_carries_into_the_trip_to_school():
    town, rules = half_days(48), RULES.replace(on_time_percent=95)

    def late_share(plan):
        entries = trip_lateness(town, rules, timed(town, plan, rules).buses)
        return next(entry.lateness.share for entry in entries if entry.trip.id == "B am")

    apart = Plan(
        tuple(bus_for(town, period, name, name) for period in ("am", "pm") for name in "AB")
    )
    assert late_share(apart) < 0.01
    assert 0.2 < late_share(on_one_bus(town)) < 0.4
    plan = timed(town, on_one_bus(town), rules)
    [fault] = faults_of(town, plan, rules)
    assert (fault.kind, fault.subject.trip) == ("on time", "B am")
    morning = on_time(town, rules, plan, plan.during("am"))
    assert morning.worst_share == 1 - late_share(on_one_bus(town))


def test_buses_that_work_at_once_in_opposite_directions_both_count():
    town = half_days(25)
    plan = Plan((bus_for(town, "am", "1", "B"), bus_for(town, "pm", "2", "A")))
    assert timed(town, plan).fleet == 2


def test_the_same_bus_rule_holds_for_a_school_with_a_midday_bell():
    town, rules = half_days(25), RULES.replace(same_bus=True)
    buses = [("am", "1", "A"), ("am", "2", "B"), ("pm", "1", "B"), ("pm", "3", "A")]
    plan = Plan(tuple(bus_for(town, *bus) for bus in buses))
    assert [fault.kind for fault in faults_of(town, plan, rules)] == ["same bus", "same bus"]
    assert same_bus_share(timed(town, plan)) == 0


def test_tiers_are_not_midday_even_on_a_short_day():
    tiers = [
        school(name, 0, start_time=(7.5 + tier) * HOUR, end_time=(12 + 0.75 * tier) * HOUR)
        for tier, name in enumerate("ABC")
    ]
    town = district(tiers, [(name, 1, 0, 1) for name in "ABC"])
    assert not midday_bells(town)
    half_day = replace(tiers[0], end_time=11 * HOUR)
    assert midday_bells(replace(town, schools=(half_day, *tiers[1:]))) == {("pm", "A")}
    assert midday_bells(half_days(25)) == {("pm", "A"), ("am", "B")}
