"""Edits to a district whose days differ. One unit of distance is a minute's drive."""

from dataclasses import replace

import pytest

from dashboard.figures.effects import effect_lines
from solver import InputError
from solver.commands.school_days import (
    AddSession,
    AddSpecialDay,
    BellCell,
    RemoveSession,
    RemoveSpecialDay,
    SetDayBells,
)
from solver.commands.school_rules import FollowRule
from solver.commands.schools import SetBell, SetFleet
from solver.commands.shuttles import AddShuttleRide, RemoveShuttleRide
from solver.commands.stops import AddStop, ChangeStop, CountCell, SetStopWeek
from solver.commands.students import ChangeStudent
from solver.commands.trips import ChangeBusType, LockTrip, MoveStop, MoveTrip
from solver.evaluation.assignments import journeys
from solver.evaluation.display import Display
from solver.io.tables import Source
from solver.model.days import EVERY_DAY, Day
from solver.model.fleet import BusType
from solver.model.scenario import Scenario
from solver.model.sessions import with_entries
from solver.model.stop import StopRiders
from solver.scenarios.imports import import_plan
from solver.travel import travel_for
from tests.dashboard.editing.week_checks import check_no_bus_is_in_two_places, check_whole_week
from tests.dashboard.tabs import QUICK, Tab
from tests.districts import AM, HOUR, PM, district, minute_rules, school
from tests.weeks import (
    DELAY,
    MORNING_CLASS,
    USUAL,
    WEDNESDAY,
    half_days,
    shuttles,
    two_homes,
)

ROUTES = b"Bus,Trip,School,Stop\n1,a,A,0\n1,a,A,1\n2,b,A,2\n2,b,A,3\n3,c,B,4\n"


@pytest.fixture
def routes(workspace):
    """Three afternoon buses of 30 seats. A lets out at 3:00, and B at 4:00, every day."""
    schools = [school("A", 0, end_time=PM), school("B", 0, end_time=PM + HOUR)]
    stops = [("A", 5, 0, 10), ("A", 8, 0, 10), ("A", 0, 5, 5), ("A", 0, 8, 5), ("B", 3, 3, 5)]
    rules = minute_rules(capacity=30)
    today = import_plan(Source("today.csv", ROUTES), district(schools, stops), rules)
    return Tab.of_new_district(workspace, today)


def solved(workspace, town):
    return Tab.of_new_district(workspace, Scenario(town, minute_rules(), QUICK)).solve()


def end_on_wednesday(tab, school_id, time):
    return tab.do(SetDayBells(tab.school(school_id), (BellCell("W", "pm", time),)))


def trip_key(tab, trip_id):
    buses = tab.scenario.plan.week_buses
    return next(trip.key for bus in buses for trip in bus.trips if trip.id == trip_id)


def bus_key(tab, number):
    return next(bus.key for bus in tab.scenario.plan.week_buses if bus.id == number)


def stop_key(tab, stop_id):
    return tab.district.stop("A", stop_id).key


def driven(tab, day):
    """Return each trip's bus and stops on a day, by the trip's id."""
    check_whole_week(tab.scenario)
    trips = tab.scenario.plan.only(day).trips()
    return {trip.id: (bus.id, [visit.stop for visit in trip.visits]) for bus, trip in trips}


def places_on(tab, label, weekday, special=""):
    """Return where a student's bus takes them from or to on a day, by period."""
    found = journeys(tab.scenario.only(Day(weekday, special)), {tab.student(label).key})
    return {period: journey.place.point for journey in found for period in journey.rides}


def test_an_early_wednesday_splits_the_week_and_taking_it_back_joins_it(routes):
    before = routes.scenario
    effect = end_on_wednesday(routes, "A", "1:00 PM").effect
    assert routes.district.days == (USUAL, WEDNESDAY)
    assert routes.scenario.plan.buses == before.plan.buses
    assert driven(routes, WEDNESDAY) == driven(routes, USUAL)
    assert [[each.day for each in change.days] for change in effect.other_rides] == [
        [WEDNESDAY]
    ] * 4
    assert {change.largest_shift_seconds for change in effect.other_rides} == {2 * HOUR}
    assert "Afternoon (Wed): 3:05 PM → 1:05 PM." in repr(effect_lines(effect, Display()))
    end_on_wednesday(routes, "A", "3:00 PM")
    assert routes.district.days == (EVERY_DAY,)
    assert (routes.district.schools, routes.scenario.plan) == (before.district.schools, before.plan)


def test_a_plan_says_to_solve_again_for_as_long_as_new_bells_have_added_buses(routes):
    routes.do(MoveTrip(trip_key(routes, "c"), bus_key(routes, "1")))
    assert end_on_wednesday(routes, "B", "4:10 PM").remarks == ()
    [caution] = end_on_wednesday(routes, "B", "3:00 PM").remarks
    assert "from 2 to 3 buses" in caution
    assert routes.scenario.added_buses_sentence == caution
    assert routes.copy().update().scenario.added_buses_sentence == caution
    assert routes.copy().solve(iterations=300).scenario.added_buses_sentence == ""
    end_on_wednesday(routes, "B", "4:00 PM")
    assert (routes.scenario.plan.fleet, routes.scenario.added_buses_sentence) == (2, "")


def test_one_days_bell_warns_that_it_takes_back_the_searchs_shift(workspace, routes):
    tab = Tab.of_new_district(workspace, replace(routes.scenario, bell_shifts={"B": 10}))
    assert end_on_wednesday(tab, "A", "1:00 PM").remarks == ()
    [caution] = end_on_wednesday(tab, "B", "2:00 PM").remarks
    assert "by 10 minutes" in caution
    assert tab.district.on(Day("M")).school("B").end_time == PM + HOUR - 600


def test_the_usual_bell_leaves_an_early_release_alone_and_takes_special_days_along(routes):
    routes.do(AddSpecialDay("Snow", 0, 60))
    end_on_wednesday(routes, "A", "1:00 PM")
    routes.do(SetBell(routes.school("A"), "pm", PM + 600))
    days = Day("M"), WEDNESDAY, Day("M", "Snow"), Day("W", "Snow")
    bells = [routes.district.on(day).school("A").end_time for day in days]
    assert bells == [PM + 600, 13 * HOUR, PM + 600 - HOUR, 12 * HOUR]


def test_a_school_that_reopens_on_friday_gets_its_usual_trips_back(routes):
    usual = driven(routes, EVERY_DAY)
    routes.do(SetDayBells(routes.school("A"), (BellCell("F", "pm", ""),)))
    assert driven(routes, Day("F")) == {"c": usual["c"]}
    routes.do(SetDayBells(routes.school("A"), (BellCell("F", "pm", "2:00"),)))
    assert driven(routes, Day("F")) == usual
    assert routes.scenario.faults == ()


def test_a_move_made_on_wednesday_is_made_all_week(routes):
    end_on_wednesday(routes, "A", "1:00 PM")
    move = MoveStop(stop_key(routes, "2"), trip_key(routes, "b"), trip_key(routes, "a"), 0)
    outcome = routes.send(move, is_confirmed=True, day=WEDNESDAY).outcome
    for day in USUAL, WEDNESDAY:
        assert driven(routes, day)["a"] == ("1", ["2", "0", "1"])
    assert outcome.remarks == ()


def test_a_move_that_would_overfill_wednesdays_bus_leaves_that_day_and_says_so(routes):
    routes.do(SetStopWeek(stop_key(routes, "0"), (CountCell("W", "pm", 20),)))
    move = MoveStop(stop_key(routes, "2"), trip_key(routes, "b"), trip_key(routes, "a"))
    outcome = routes.do(move)
    assert "2" in driven(routes, USUAL)["a"][1]
    assert driven(routes, WEDNESDAY)["b"] == ("2", ["2", "3"])
    assert outcome.needs_confirmation
    assert outcome.remarks[0].startswith("This move is not made on Wed, because it would break")
    assert routes.scenario.faults == ()


def test_a_new_stop_joins_a_trip_that_has_room_on_all_of_its_days(routes):
    routes.do(SetStopWeek(stop_key(routes, "0"), (CountCell("W", "pm", 20),)))
    routes.do(AddStop(routes.school("A"), am=2, pm=2, point=(6, 0)))
    new_id = routes.district.stops[-1].id
    assert driven(routes, USUAL) == driven(routes, WEDNESDAY)
    assert new_id in driven(routes, USUAL)["b"][1]
    assert routes.scenario.faults == ()


def test_a_suggested_bus_has_time_for_the_trip_on_every_day(routes):
    move = MoveTrip(trip_key(routes, "c"))
    end_on_wednesday(routes, "B", "3:00 PM")
    scenario = routes.scenario
    travel = travel_for(scenario.district, scenario.rules)
    assert move.best_alternatives(scenario, travel, USUAL) == [move]


def test_a_lock_a_type_and_an_added_bus_hold_all_week(routes):
    end_on_wednesday(routes, "A", "1:00 PM")
    routes.do(SetFleet((BusType("standard", 30), BusType("Big", 70)), ()))
    routes.do(LockTrip(trip_key(routes, "a"), True))
    routes.do(MoveTrip(trip_key(routes, "b")))
    routes.do(ChangeBusType(bus_key(routes, "1"), "Big"))
    assert driven(routes, USUAL) == driven(routes, WEDNESDAY)
    assert driven(routes, USUAL)["b"][0] == "4"
    for plan in routes.scenario.plan.each_day():
        [(bus, trip)] = plan.locked().trips()
        assert (trip.id, bus.seats) == ("a", 70)


def test_a_stops_counts_change_only_on_the_days_in_view(routes):
    key = stop_key(routes, "0")
    routes.do(SetStopWeek(key, (CountCell("RF", "pm", 0), CountCell("RF", "am", 0))))
    assert driven(routes, Day("F"))["a"] == ("1", ["1"])
    routes.do(ChangeStop(key, "Library"))
    routes.send(ChangeStop(key, "", 3, 3), is_confirmed=True, day=Day("RF"))
    assert routes.district.stop("A", "0").week == (
        StopRiders("MTW", 10, 10),
        StopRiders("RF", 3, 3),
    )
    assert driven(routes, Day("F"))["a"] == ("1", ["0", "1"])


def test_no_edit_puts_a_bus_in_two_places(workspace):
    early = school("A", 0, start_time=AM, end_time=11 * HOUR)
    late = school("B", 0, start_time=13 * HOUR, end_time=17 * HOUR)
    tab = solved(workspace, district([early, late], [("A", 20, 0, 5), ("B", -20, 0, 5)]))
    assert tab.scenario.plan.fleet == 1
    tab.do(SetDayBells(tab.school("B"), (BellCell("MTWRF", "am", "11:20 AM"),)))
    assert (tab.scenario.plan.fleet, tab.scenario.faults) == (2, ())
    check_no_bus_is_in_two_places(tab.scenario)
    trips = {(bus.period, trip.school): (bus, trip) for bus, trip in tab.scenario.plan.trips()}
    (to_b_bus, to_b), (from_a_bus, from_a) = trips["am", "B"], trips["pm", "A"]
    is_am_moved = trips["am", "A"][0].id == from_a_bus.id
    back = MoveTrip(to_b.key, from_a_bus.key) if is_am_moved else MoveTrip(from_a.key, to_b_bus.key)
    with pytest.raises(InputError, match="two places at once"):
        tab.do(back)


def test_a_delay_starts_schools_late_cancels_morning_classes_and_can_be_removed(workspace):
    tab = solved(workspace, half_days())
    before = tab.scenario
    tab.do(AddSpecialDay())
    assert tab.district.days == (EVERY_DAY, DELAY)
    assert tab.district.on(DELAY).school("B").start_time == AM + 3 * HOUR
    assert places_on(tab, "4", "M", DELAY.special) == {}
    assert places_on(tab, "5", "M", DELAY.special) == {"am": (3, 2), "pm": (3, 2)}
    assert (tab.scenario.plan.buses, tab.scenario.faults) == (before.plan.buses, ())
    tab.do(RemoveSpecialDay(DELAY.special))
    assert (tab.district.schools, tab.scenario.plan) == (before.district.schools, before.plan)
    tab.do(AddSpecialDay(holds_morning_classes=True))
    assert tab.district.on(DELAY).school(MORNING_CLASS).times[:2] == (10 * HOUR, 13 * HOUR)
    assert places_on(tab, "4", "M", DELAY.special) == {"am": (5, 0), "pm": (5, 0)}
    assert tab.scenario.faults == ()


def test_a_student_put_in_a_new_session_goes_home_at_its_bell_until_it_is_removed(workspace):
    tab = solved(workspace, two_homes())
    key = tab.student("2").key

    def time_home():
        [ride] = (each.rides["pm"] for each in journeys(tab.scenario, {key}) if "pm" in each.rides)
        return ride.trip.arrive

    tab.do(AddSession(tab.school("B"), "Morning", "9:00", "11:30"))
    tab.do(ChangeStudent(key, session=tab.school("B/Morning")))
    assert (time_home(), tab.scenario.faults) == (11.5 * HOUR, ())
    tab.do(RemoveSession(tab.school("B/Morning")))
    assert (time_home() >= PM + HOUR, tab.scenario.faults) == (True, ())


def test_a_session_that_shares_no_bell_with_its_school_can_be_removed(workspace):
    tab = solved(workspace, two_homes())
    tab.do(AddSession(tab.school("B"), "Midday", "10:30", "1:30"))
    tab.do(ChangeStudent(tab.student("2").key, session=tab.school("B/Midday")))
    tab.do(RemoveSession(tab.school("B/Midday")))
    assert (tab.student("2").session, tab.scenario.faults) == ("", ())
    assert places_on(tab, "2", "M") == {"am": (14, 0), "pm": (14, 0)}


def test_one_field_of_the_form_leaves_a_childs_other_rides(workspace):
    tab = solved(workspace, two_homes())
    key, home, other_home, daycare = tab.student("0").key, (4, 0), (-5, 0), (2, 2)
    tab.do(AddShuttleRide(key, tab.school("A"), tab.school("B"), "11:00", "11:30", "M"))
    tab.do(AddShuttleRide(key, tab.school("B"), tab.school("A"), "1:00", "1:30", "M"))
    tab.do(ChangeStudent(key, third_address="Tiny Tots", third_pm_days="TF", point=daycare))
    needs = tab.student("0").needs
    tab.do(ChangeStudent(key, grade="4"))
    assert tab.student("0").needs == needs
    assert len(tab.student("0").shuttle_rides) == 2
    assert [places_on(tab, "0", weekday) for weekday in "TWRF"] == [
        {"am": home, "pm": daycare},
        {"am": home, "pm": home},
        {"am": other_home, "pm": other_home},
        {"am": other_home, "pm": daycare},
    ]
    assert tab.scenario.faults == ()
    for ride in tab.student("0").shuttle_rides:
        tab.do(RemoveShuttleRide(key, tab.school(ride.school)))
    assert [entry.id for entry in tab.district.schools] == ["A", "B"]


def test_using_the_ride_limit_at_every_school_leaves_a_shuttle_its_due_time(workspace):
    town = shuttles()
    town = replace(town, schools=(replace(town.schools[0], max_ride_minutes=50), *town.schools[1:]))
    tab = Tab.of_new_district(workspace, town)
    tab.do(FollowRule("max_ride_minutes"))
    assert [entry.due_time for entry in tab.district.schools[2:]] == [11.5 * HOUR, 14 * HOUR]
    assert tab.district.school("A").max_ride_minutes is None


def test_a_new_bell_points_out_a_shuttle_to_the_school_that_keeps_its_due_time(workspace):
    tab = Tab.of_new_district(workspace, shuttles())
    outcome = tab.preview(SetBell(tab.school("B"), "am", 9.5 * HOUR))
    assert outcome.remarks == (
        "The shuttle from A is still due at B at 11:30 AM. If that time changes with the bell, "
        "change it in its students' forms.",
    )


@pytest.mark.parametrize(("school_id", "due"), [("B", 12 * HOUR), ("A", 11.5 * HOUR)])
def test_a_shuttle_stays_due_at_the_bell_when_an_edit_undoes_the_searchs_move(
    workspace, school_id, due
):
    town = shuttles(returns=False)
    town = with_entries(town, replace(town.school("B"), start_time=11.5 * HOUR))
    moved = {"A": 10, "B": 10}
    scenario = Scenario(town.with_bells_moved(moved), minute_rules(), QUICK, bell_shifts=moved)
    tab = Tab.of_new_district(workspace, scenario)
    bell = town.school(school_id).start_time + 1800
    outcome = tab.do(SetBell(tab.school(school_id), "am", bell))
    assert "A shuttle joins this school to" in outcome.remarks[0]
    for shown in tab.district, tab.scenario.district_as_given:
        assert shown.school(school_id).start_time == bell
        assert shown.schools[2].due_time == shown.school("B").start_time == due


def test_a_day_with_a_ride_in_and_none_home_is_pointed_out(workspace):
    tab = solved(workspace, two_homes())
    outcome = tab.preview(ChangeStudent(tab.student("2").key, pm_days="MTRF"))
    assert outcome.remarks == ("Student 2 rides to school but has no ride home on Wednesday.",)
    assert outcome.needs_confirmation
    [change] = outcome.effect.rides
    assert (change.kind, [each.day for each in change.days]) == ("new rides", [WEDNESDAY])


def test_bad_days_and_times_are_refused(workspace):
    tab = Tab.of_new_district(workspace, two_homes())
    key, a, b = tab.student("2").key, tab.school("A"), tab.school("B")
    shuttle = AddShuttleRide(key, b, a, "11:00", "11:30")
    tab.do(shuttle)
    refusals = {
        "letters of MTWRF": ChangeStudent(key, am_days="Mon"),
        "is not a time": SetDayBells(a, (BellCell("W", "pm", "soon"),)),
        "later than its morning bell": SetDayBells(a, (BellCell("W", "pm", "7:30 AM"),)),
        "Enter both bells": SetDayBells(a, (BellCell("W", "pm", ""),)),
        "would not be at": replace(shuttle, let_out="1:00", due="1:30"),
        "Enter a name": AddSpecialDay(" "),
        "no longer a special day": RemoveSpecialDay("Exams"),
    }
    for message, command in refusals.items():
        with pytest.raises(InputError, match=message):
            tab.do(command)
