"""The roster's check, seating and the safety review, with sessions, shuttles and two homes."""

import math
from dataclasses import replace

import pytest

from solver import Rules, Search, solve
from solver.evaluation.aides import with_needed_aides
from solver.evaluation.alerts import has_unsettled_rides
from solver.evaluation.assignments import journeys
from solver.evaluation.check import find_faults
from solver.evaluation.delays import on_time
from solver.evaluation.safety_review import safety_review
from solver.evaluation.same_bus import same_bus_share, switches
from solver.evaluation.session_warnings import session_warnings
from solver.evaluation.timetable import Timetable
from solver.model.days import Day
from solver.model.district import PERIOD_NAMES, School
from solver.model.findings import Finding, Subject
from solver.model.plan import Bus, Plan, Trip, Visit
from solver.model.scenario import Scenario, Stage
from solver.model.sessions import make_shuttle, with_entries, with_shuttle_ride
from solver.students.changes import changed_journeys
from solver.students.seating import with_rides
from solver.students.stage import with_stops
from solver.travel import travel_for
from tests.districts import AM, HOUR, PM, minute_rules
from tests.solver.students.rosters import grid, on_streets, roster_district, student, student_at
from tests.solver.travel.streets.networks import needs_valhalla, point
from tests.weeks import (
    MORNING_CLASS,
    WEDNESDAY,
    half_days,
    shuttles,
    two_homes,
    two_schools,
    with_delay,
    with_early_wednesday,
    with_second_home,
    with_students,
)

RULES = minute_rules()
THURSDAY = Day("RF")


def planned(town, rules=RULES):
    """Return a scenario in which each stop has a bus of its own, on each day that it has riders."""
    town = with_stops(town, rules)
    town, days = town.on(town.days[0]), []
    for day in town.days:
        buses = []
        for stop in town.on(day).stops:
            for period in filter(stop.riders, PERIOD_NAMES):
                name = f"{stop.school} {stop.id} {period}"
                visit = Visit(stop.id, stop.riders(period), math.nan, math.nan)
                trip = Trip(name, stop.school, math.nan, math.nan, (visit,))
                buses.append(Bus(period, name, rules.capacity, (trip,)))
        days.append(with_needed_aides(town.on(day), Plan(tuple(buses), day)))
    plan = with_rides(town, replace(days[0], other_days=tuple(days[1:])))
    travel = travel_for(town, rules)
    plan = Timetable(town, rules, travel).plan(plan)
    return Scenario(town, rules, Search(), (Stage("edited", plan, 0),), travel_source=travel.source)


def faults_of(scenario, plan=None, district=None):
    district, rules = district or scenario.district, scenario.rules
    return find_faults(district, rules, travel_for(district, rules), plan or scenario.plan)


def with_buses_on(plan, day, buses):
    return replace(plan.on(day), buses=tuple(buses)).on(plan.day)


def one_shuttle(minutes):
    """Return a district whose shuttle has this many minutes for a drive of ten."""
    town = two_schools()
    shuttle = make_shuttle(*town.schools, 11 * HOUR, 11 * HOUR + 60 * minutes)
    return with_students(town, [with_shuttle_ride(student_at(0, (4, 0)), shuttle, "T")], shuttle)


@pytest.mark.parametrize("town", [two_homes, half_days, shuttles])
def test_a_plan_that_serves_each_ride_on_its_days_passes(town):
    assert faults_of(planned(with_delay(with_early_wednesday(town())))) == []


def test_a_child_who_is_taken_to_mondays_home_on_thursday_fails_the_check():
    scenario = planned(two_homes())
    faults = faults_of(scenario, with_buses_on(scenario.plan, THURSDAY, scenario.plan.buses))
    assert {(fault.kind, fault.subject.day) for fault in faults} == {("no ride", THURSDAY)}
    stops = {scenario.district.stop("A", fault.subject.stop) for fault in faults}
    assert {(stop.x, stop.y) for stop in stops} == {(4, 0), (-5, 0), (6, 1), (2, 4)}


def test_a_bus_that_lists_the_child_of_another_day_fails_the_check():
    early = with_second_home(student_at(0, (4, 0)), (-5, 0), "RF")
    late = with_second_home(student_at(1, (-5, 0)), (4, 0), "RF")
    scenario = planned(with_students(two_schools(), [early, late]))
    faults = faults_of(scenario, with_buses_on(scenario.plan, THURSDAY, scenario.plan.buses))
    assert {(fault.kind, fault.subject.day) for fault in faults} == {("stored rides", THURSDAY)}


def test_a_bus_to_a_class_that_is_not_held_fails_the_check():
    scenario = planned(with_early_wednesday(half_days()))
    to_class = [bus for bus in scenario.plan.buses if bus.id.startswith("A/Afternoon")]
    buses = *scenario.plan.on(WEDNESDAY).buses, *to_class
    faults = faults_of(scenario, with_buses_on(scenario.plan, WEDNESDAY, buses))
    assert ("no ride", WEDNESDAY) in {(fault.kind, fault.subject.day) for fault in faults}


def test_a_ride_at_the_schools_bell_fails_once_the_session_has_another():
    scenario = planned(half_days())
    later = with_entries(scenario.district, scenario.district.school(MORNING_CLASS).shifted(900, 0))
    [fault] = faults_of(scenario, district=later)
    assert (fault.kind, fault.subject) == ("wrong bell", Subject("am", student="key 4"))


@pytest.mark.parametrize(("minutes", "seconds_late"), [(13, []), (12, [60])])
def test_a_shuttle_must_arrive_by_the_time_that_its_students_are_due(minutes, seconds_late):
    # Students have 3 minutes to board, and the drive takes 10.
    scenario = planned(one_shuttle(minutes))
    for plan in scenario.plan, scenario.plan.untimed():
        faults = faults_of(scenario, plan)
        assert [round(fault.amount) for fault in faults] == seconds_late
        assert all(
            (fault.kind, fault.subject.day) == ("late shuttle", Day("T")) for fault in faults
        )


def test_a_shuttle_may_not_leave_before_its_students_are_let_out():
    scenario = planned(one_shuttle(30))
    shuttle = scenario.district.schools[-1]
    sooner = planned(with_entries(one_shuttle(30), shuttle.shifted(0, -600)))
    faults = faults_of(scenario, sooner.plan)
    assert {(fault.kind, fault.subject.school) for fault in faults} == {("schedule", shuttle.id)}


def test_a_shuttle_that_arrives_after_the_bus_home_has_left_fails_the_check():
    town = two_schools()
    shuttle = make_shuttle(*town.schools, PM + 2400, PM + HOUR + 600)
    rider = with_shuttle_ride(student_at(0, (4, 0)), shuttle)
    [fault] = faults_of(planned(with_students(town, [rider], shuttle)))
    assert (fault.kind, fault.amount) == ("missed ride", 600)
    assert "would miss their bus home from B at 4:00 PM" in fault.text


def test_the_planner_is_told_of_each_canceled_class_and_one_way_shuttle():
    def texts(town):
        return [finding.text.split(",")[0] for finding in session_warnings(town)]

    assert texts(half_days()) == texts(with_early_wednesday(shuttles("TR"))) == []
    assert texts(with_delay(with_early_wednesday(half_days()))) == [
        "Two-hour delay: A (Morning) gets no buses",
        "Wednesday: A (Afternoon) gets no buses",
    ]
    assert texts(with_early_wednesday(shuttles("TW"))) == [
        "Wednesday: B (shuttle to A) does not run"
    ]
    assert texts(shuttles(returns=False)) == ["No shuttle brings the student in row 1 back from B"]


def test_a_family_is_alerted_to_a_fault_at_their_sessions_stop():
    scenario = planned(half_days())
    family = journeys(scenario, {"key 4"})
    fault = Finding("no ride", "", "unsafe", Subject(school=MORNING_CLASS, stop=family[0].stop.id))
    broken = replace(scenario, stages=(replace(scenario.stages[0], broken_rules=(fault,)),))
    assert has_unsettled_rides(broken, family)
    assert not has_unsettled_rides(broken, journeys(scenario, {"key 0"}))


def test_a_change_on_some_days_only_calls_for_a_new_notice():
    town = two_homes()
    _, *others = town.roster.students
    sooner = with_second_home(student_at(0, (4, 0)), (-5, 0), "WRF")
    new = planned(with_students(two_schools(), [sooner, *others]))
    assert changed_journeys(new, planned(town)) == {"key 0": "new stop"}
    assert changed_journeys(planned(with_early_wednesday(town)), planned(town)) == {
        f"key {number}": "new time" for number in range(4)
    }


@needs_valhalla
def test_on_streets_a_shuttle_unloads_where_the_other_schools_buses_do(tmp_path):
    town = roster_district((590, 500), (60, 15))
    town = with_entries(town, School("B", "B", *point(100, 370), AM, PM))
    shuttle = make_shuttle(*town.schools, 11 * HOUR, 11.5 * HOUR)
    rider = with_shuttle_ride(student(0, (60, 15)), shuttle)
    scenario = planned(on_streets(with_students(town, [rider], shuttle), grid(), tmp_path), Rules())
    district, travel = scenario.district, travel_for(scenario.district, Rules())
    [end] = (place for (school, _), place in district.stop_places.items() if school == shuttle.id)
    assert travel.pull_up(end) == travel.pull_up(district.school_places["B"])
    assert faults_of(scenario) == []
    assert safety_review(scenario) == []


@needs_valhalla
def test_the_safety_review_covers_a_stop_that_is_used_on_some_days_only(tmp_path):
    far_from_streets = with_second_home(student(0, (60, 15)), point(-4000, -4000), "F")
    town = with_students(roster_district((590, 500)), [far_from_streets])
    scenario = planned(on_streets(town, grid(), tmp_path), Rules())
    assert scenario.district.day == Day("MTWR")
    assert [(item.kind, item.children) for item in safety_review(scenario)] == [
        ("unreachable stop", 1)
    ]


@pytest.mark.parametrize(("minutes", "kinds"), [(13, []), (12, ["late shuttle"])])
def test_a_solve_runs_a_shuttle_on_time_or_says_that_it_cannot_be(minutes, kinds):
    scenario = solve(one_shuttle(minutes), RULES, Search(iterations=500, threads=1))
    assert [fault.kind for fault in scenario.broken_rules] == kinds
    shuttle = scenario.district.schools[-1].id
    for day, departures in (Day("T"), [11 * HOUR + 180]), (Day("M"), []):
        trips = (trip for _, trip in scenario.plan.on(day).trips())
        assert [trip.depart for trip in trips if trip.school == shuttle] == departures


@pytest.mark.parametrize(("minutes", "is_sure"), [(13, False), (20, True)])
def test_the_on_time_target_covers_a_shuttles_arrival_at_its_second_school(minutes, is_sure):
    rules = RULES.replace(on_time_percent=95)
    scenario = solve(one_shuttle(minutes), rules, Search(iterations=500, threads=1))
    worst_share = on_time(scenario.district, rules, scenario.plan).worst_share
    warnings = [text for text in scenario.warnings if "make them due later" in text]
    assert (worst_share >= 0.95, not warnings) == (is_sure, is_sure)
    assert scenario.broken_rules == ()


def test_the_same_bus_rule_leaves_a_half_day_classs_midday_trip_free():
    scenario = solve(half_days(), RULES.replace(same_bus=True), Search(iterations=500, threads=1))
    assert (scenario.broken_rules, same_bus_share(scenario.plan)) == ((), 1)
    assert sum(switch.students for switch in switches(planned(half_days()).plan)) == 4
