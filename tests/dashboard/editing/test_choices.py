"""An edit holds everyone else's bus and time, or offers the best few ways.

The plans are drawn by hand around one school, and a unit of distance is a minute's drive.
"""

from dataclasses import replace

import pytest

from dashboard.editing import Held, Saved
from dashboard.figures.effects import effect_lines
from dashboard.state.update_choices import other_ways_after
from solver import Rules
from solver.commands.data import LoadData
from solver.commands.stops import AddStop, ChangeStop, DeleteStop, PlaceStop
from solver.commands.students import AddStudent
from solver.commands.trips import MoveTrip
from solver.commands.update_choices import ChooseOtherWays
from solver.evaluation.display import Display
from solver.io.tables import Source
from solver.model.fleet import BusType
from solver.model.scenario import Scenario
from solver.scenarios.imports import import_plan
from solver.scenarios.new_rides import (
    ADDED_BUS,
    CLOSEST_TRIP,
    IDLE_BUS,
    MOVED_STOP,
    OTHER_TRIP,
    OWN_TRIP,
)
from tests.dashboard.tabs import QUICK, Tab, read_tables
from tests.dashboard.village import SCHOOLS, roster_text
from tests.districts import AM, PM, district, minute_rules, school

RULES = minute_rules(capacity=10, max_ride_minutes=15, afternoon_wait_minutes=0)


def open_plan(workspace, trips, period="pm", rules=RULES, buses=None):
    """Open a plan with a bus for each trip, given as its stops' (x, y, students).

    `buses` is the size of the fleet, if it has one.
    """
    stops = [("A", *stop) for trip in trips for stop in trip]
    numbers = [number for number, trip in enumerate(trips, 1) for _ in trip]
    rows = "".join(f"{bus},t{bus},A,{stop}\n" for stop, bus in enumerate(numbers))
    bell = {"end_time": PM} if period == "pm" else {"start_time": AM}
    table = Source("today.csv", f"Bus,Trip,School,Stop\n{rows}".encode())
    fleet = (BusType("Big", rules.capacity, count=buses),) if buses else ()
    town = replace(district([school("A", 0, **bell)], stops), fleet=fleet)
    plan = import_plan(table, town, rules)
    assert plan.faults == ()
    return Tab.of_new_district(workspace, plan)


def add_stop(tab, x, y):
    return AddStop(tab.school("A"), "New", point=(float(x), float(y)))


def rides(scenario):
    """Return the bus and the second at each stop, by the stop's name."""
    return {
        scenario.district.stop(*trip.stop_of(visit)).name: (bus.id, round(visit.arrive))
        for bus, trip in scenario.plan.trips()
        for visit in trip.visits
    }


def others(scenario):
    return {name: ride for name, ride in rides(scenario).items() if name != "New"}


@pytest.mark.parametrize(("period", "order"), [("am", 0), ("pm", -1)])
def test_a_new_stop_goes_at_the_far_end_of_a_trip_where_no_time_moves(workspace, period, order):
    """Between the two stops it would add 4 minutes of driving, and at the far end it adds 5."""
    stops = [(4, 0, 3), (8, 0, 5)]
    tab = open_plan(workspace, [stops if period == "pm" else stops[::-1]], period)
    before, result = tab.scenario, tab.send(add_stop(tab, 5, 2))
    assert isinstance(result, Saved)
    assert list(rides(tab.scenario))[order] == "New"
    for name, (_, seconds) in others(tab.scenario).items():
        assert seconds == pytest.approx(rides(before)[name][1], abs=2)  # one more child to load
    assert tab.scenario.faults == ()


@pytest.mark.parametrize("period", ["am", "pm"])
def test_deleting_a_stop_changes_no_other_time(workspace, period):
    tab = open_plan(workspace, [[(3, 0, 3), (3, 2, 2), (6, 0, 3)]], period)
    expected = rides(tab.scenario)
    del expected["1"]
    assert tab.do(DeleteStop(tab.district.stops[1].key)).effect.other_rides == ()
    assert (rides(tab.scenario), tab.scenario.faults) == (expected, ())


def test_a_withdrawal_holds_the_times_of_a_trip_that_already_breaks_a_rule(workspace):
    tab = open_plan(
        workspace, [[(1, 0, 2), (1, 2, 2), (8, 0, 3)]], rules=RULES.replace(loading_minutes=7)
    )
    command = add_stop(tab, 12, 0)
    tab.do(command, {each.key: CLOSEST_TRIP for each in tab.preview(command).questions})
    expected = rides(tab.scenario)
    assert [fault.kind for fault in tab.scenario.broken_rules] == ["ride limit"]
    del expected["1"]
    tab.do(DeleteStop(tab.district.stops[1].key))
    assert rides(tab.scenario) == expected


def test_the_way_that_affects_the_fewest_comes_first_and_says_whom(workspace):
    tab = open_plan(workspace, [[(4, 0, 2), (10, 0, 7)], [(0, 1, 4), (0, 10, 5)]])
    before, command = rides(tab.scenario), add_stop(tab, 2, 2)
    held = tab.send(command)
    assert isinstance(held, Held)
    [question] = held.outcome.questions
    assert list(question.options) == [f"{OTHER_TRIP}: t2", f"{OTHER_TRIP}: t1"]
    assert question.consequences == (
        "Changes the time of 5 students, by up to 4 minutes: 3.",
        "Changes the time of 9 students, by up to 4 minutes: 0 and 1.",
    )
    tab.do(command)
    assert rides(tab.scenario)["3"] == ("2", before["3"][1] + 4 * 60 + 11 + 2)
    assert tab.scenario.faults == ()


def test_a_small_stop_may_be_moved_to_make_room_on_a_full_bus(workspace):
    tab = open_plan(workspace, [[(4, 0, 2), (10, 0, 8)], [(0, 3, 5)]])
    before, command = rides(tab.scenario), add_stop(tab, 12, 0)
    [question] = tab.send(command).outcome.questions
    assert list(question.options) == [f"{MOVED_STOP}: 0 t2", CLOSEST_TRIP]
    assert question.consequences[0] == "Moves 2 students to bus 2, trip t2: 0."
    effect = tab.do(command).effect
    assert [(each.name, each.kind) for each in effect.other_rides if each.needs_notice] == [
        ("0", "new bus")
    ]
    after = rides(tab.scenario)
    assert (after["New"][0], after["1"], tab.scenario.faults) == ("1", before["1"], ())


def test_an_idle_bus_comes_before_other_times(workspace):
    """Bus 2 works only in the morning."""
    stops = [("A", 4, 0, 2), ("A", 10, 0, 7)]
    table = "Period,Bus,Trip,School,Stop\nam,1,a,A,0\nam,2,b,A,1\npm,1,c,A,0\npm,1,c,A,1\n"
    town = district([school("A", 0, start_time=AM, end_time=PM)], stops)
    tab = Tab.of_new_district(workspace, import_plan(Source("t.csv", table.encode()), town, RULES))
    command = AddStop(tab.school("A"), "New", 0, 1, point=(2.0, 2.0))
    [question] = tab.send(command).outcome.questions
    assert list(question.options) == [IDLE_BUS, f"{OTHER_TRIP}: c"]
    assert question.consequences[0] == "Nobody else needs a new notice."
    assert tab.do(command).effect.other_rides == ()
    assert (tab.scenario.plan.fleet, tab.scenario.faults) == (2, ())


def test_more_riders_than_a_bus_has_seats_for_are_offered_another(workspace):
    tab = open_plan(workspace, [[(4, 0, 2), (10, 0, 8)], [(0, 3, 5)]])
    command = ChangeStop(tab.district.stops[0].key, "", 3, 3)
    [question] = tab.send(command).outcome.questions
    assert list(question.options) == [f"{OTHER_TRIP}: t2", CLOSEST_TRIP]
    tab.do(command)
    assert [trip.students for _, trip in tab.scenario.plan.trips()] == [10, 6]


def test_a_bus_is_added_rather_than_overfilled(workspace):
    tab = open_plan(workspace, [[(4, 0, 10)]])
    [question] = tab.send(add_stop(tab, 5, 0)).outcome.questions
    assert list(question.options) == [ADDED_BUS, CLOSEST_TRIP]


def test_a_bus_is_added_rather_than_a_ride_made_too_long(workspace):
    tab = open_plan(workspace, [[(10, 0, 5)]])
    [question] = tab.do(add_stop(tab, -10, 0)).questions
    assert list(question.options) == [ADDED_BUS, CLOSEST_TRIP]
    assert (tab.scenario.plan.fleet, tab.scenario.faults) == (2, ())


def test_a_moved_stop_may_go_last_so_that_the_others_keep_their_times(workspace):
    tab = open_plan(workspace, [[(4, 0, 2), (8, 0, 7)]])
    before, command = rides(tab.scenario), PlaceStop(tab.district.stops[0].key, (6.0, 2.0))
    [question] = tab.send(command).outcome.questions
    assert list(question.options) == [f"{OTHER_TRIP}: t1", OWN_TRIP]
    assert question.consequences[1] == "Changes the time of 7 students, by up to 4 minutes: 1."
    assert tab.do(command).effect.other_rides == ()
    assert (list(rides(tab.scenario)), rides(tab.scenario)["1"]) == (["1", "0"], before["1"])


def test_small_moves_are_shown_once_they_add_up_to_over_two_minutes(workspace):
    rules = RULES.replace(stop_seconds_per_student=50, school_seconds_per_student=0, capacity=20)
    tab = open_plan(workspace, [[(1, 0, 1), (2, 0, 1)]], rules=rules)
    told, stop = rides(tab.scenario)["1"][1], tab.district.stops[0].key
    for students in 2, 3:
        assert isinstance(tab.look().send(ChangeStop(stop, "", students, students)), Saved)
    held = tab.look().send(ChangeStop(stop, "", 4, 4))
    assert isinstance(held, Held)
    times = " → ".join(Display().time(seconds // 60 * 60) for seconds in (told, told + 150))
    assert times in str(effect_lines(held.outcome.effect, Display()))


def test_other_ways_take_back_only_the_buses_on_which_others_were_disturbed(workspace):
    trips = [[(4, 0, 2), (10, 0, 7)], [(0, 1, 4), (0, 10, 5)], [(-9, 0, 3)]]
    tab = open_plan(workspace, trips)
    earlier, command = tab.scenario, add_stop(tab, 2, 2)
    [question] = tab.preview(command).questions
    tab.do(command, {question.key: f"{OTHER_TRIP}: t1"})
    tab.do(AddStop(tab.school("A"), "West", point=(-10.0, 0.0)))
    updated = rides(tab.scenario)
    [again] = tab.do(ChooseOtherWays(earlier)).questions
    assert again.options.keys() == question.options.keys()
    after = rides(tab.scenario)
    assert (after["New"][0], after["West"], tab.scenario.faults) == ("2", updated["West"], ())
    assert [after[stop] for stop in "01"] == [rides(earlier)[stop] for stop in "01"]


def test_other_ways_are_offered_after_an_update_that_adds_a_bus(workspace):
    tab = open_plan(workspace, [[(4, 0, 2), (10, 0, 8)], [(0, 3, 5)]])
    earlier = tab.scenario
    stops = [("A", 4, 0, 2), ("A", 10, 0, 8), ("A", 0, 3, 5), ("A", 12, 0, 1)]
    tab.do(LoadData(district([school("A", 0, end_time=PM)], stops)))
    tab.update()
    update = workspace.history.lines(tab.number)[-1]
    command = other_ways_after(workspace, tab.number, update.id)
    assert command.earlier.plan == earlier.plan
    [question] = tab.do(command).questions
    assert (question.answer, tab.scenario.faults) == (f"{MOVED_STOP}: 0 t2", ())
    assert other_ways_after(workspace, tab.number, update.id) is None


def test_a_bus_that_the_fleet_lacks_comes_after_one_of_its_own(workspace):
    tab = open_plan(workspace, [[(10, 0, 5)]], buses=1)
    command = add_stop(tab, -10, 0)
    [question] = tab.preview(command).questions
    assert list(question.options) == [CLOSEST_TRIP, ADDED_BUS]
    assert question.options[ADDED_BUS].startswith("An extra bus, which the fleet does not have")
    effect = tab.do(command, {question.key: ADDED_BUS}).effect
    assert (effect.extra_buses, effect.does_harm) == (("Big",), True)
    assert "Needs 1 extra bus" in str(effect_lines(effect, Display()))


def test_a_spare_in_the_fleet_is_still_the_default(workspace):
    tab = open_plan(workspace, [[(10, 0, 5)]], buses=2)
    outcome = tab.do(add_stop(tab, -10, 0))
    assert (outcome.questions[0].answer, outcome.effect.does_harm) == (ADDED_BUS, False)


@pytest.mark.parametrize("is_new_stop", [True, False])
def test_a_long_ride_with_a_seat_comes_before_a_bus_that_the_fleet_lacks(workspace, is_new_stop):
    tab = open_plan(workspace, [[(10, 0, 10)], [(-10, 0, 5)]], buses=2)
    more_riders = ChangeStop(tab.district.stops[0].key, "", 11, 11)
    tab.do(add_stop(tab, 11, 0) if is_new_stop else more_riders)
    assert [trip.students for _, trip in tab.scenario.plan.trips()] == [10, 6]
    assert [fault.kind for fault in tab.scenario.broken_rules] == ["ride limit"]


def test_moving_a_trip_to_a_bus_that_the_fleet_lacks_must_be_confirmed(workspace):
    stops = [("A", 1, 0, 2), ("A", 2, 0, 2)]
    town = district([school("A", 0, end_time=PM)], stops)
    town = replace(town, fleet=(BusType("Big", 10, count=1),))
    table = Source("t.csv", b"Bus,Trip,School,Stop\n1,a,A,0\n1,b,A,1\n")
    tab = Tab.of_new_district(workspace, import_plan(table, town, RULES))
    held = tab.send(MoveTrip(tab.scenario.plan.buses[0].trips[1].key))
    assert (held.outcome.effect.extra_buses, held.outcome.effect.does_harm) == (("Big",), True)


def open_shared_plan(workspace, stops, rows):
    """Open a plan for two schools side by side. Stops are (id, school, x, y, students)."""
    town = district([school(name, 0, end_time=PM) for name in "AB"], [each[1:] for each in stops])
    named = (
        replace(stop, id=each[0], name=each[0])
        for stop, each in zip(town.stops, stops, strict=True)
    )
    table = Source("t.csv", f"Bus,Trip,School,Stop\n{rows}".encode())
    rules = RULES.replace(share_trips=True, max_ride_minutes=20)
    plan = import_plan(table, replace(town, stops=tuple(named)), rules)
    assert plan.faults == ()
    return Tab.of_new_district(workspace, plan)


def stops_by_trip(scenario):
    return {trip.id: list(map(trip.stop_of, trip.visits)) for _, trip in scenario.plan.trips()}


SHARED_STOPS = [("s", "A", 4, 0, 1), ("s", "B", 4, 0, 2), ("far", "A", 8, 0, 6)]
SHARED_TRIP = "1,t1,A,s\n1,t1,B,s\n1,t1,A,far\n"


def test_a_moved_shared_stop_may_go_last_as_a_whole(workspace):
    tab = open_shared_plan(workspace, SHARED_STOPS, SHARED_TRIP)
    before, command = rides(tab.scenario), PlaceStop(tab.district.stops[0].key, (6.0, 2.0))
    [question] = tab.send(command).outcome.questions
    assert list(question.options) == [f"{OTHER_TRIP}: t1", OWN_TRIP]
    assert question.consequences[1] == "Changes the time of 6 students, by up to 4 minutes: far."
    assert tab.do(command).effect.other_rides == ()
    assert stops_by_trip(tab.scenario) == {"t1": [("A", "far"), ("A", "s"), ("B", "s")]}
    assert (rides(tab.scenario)["far"], tab.scenario.faults) == (before["far"], ())


def test_a_moved_shared_stop_may_change_bus_as_a_whole(workspace):
    stops = [*SHARED_STOPS, ("n", "A", 0, 3, 2), ("n", "B", 0, 3, 2)]
    tab = open_shared_plan(workspace, stops, f"{SHARED_TRIP}2,t2,A,n\n2,t2,B,n\n")
    outcome = tab.do(PlaceStop(tab.district.stops[0].key, (0.0, 9.0)))
    assert outcome.questions[0].consequences[0] == "Moves 3 students to bus 2, trip t2: s."
    assert stops_by_trip(tab.scenario)["t2"][2:] == [("A", "s"), ("B", "s")]
    assert (outcome.effect.other_rides, tab.scenario.faults) == ((), ())


def test_a_shared_stop_moved_far_away_gets_one_bus_for_both_schools(workspace):
    tab = open_shared_plan(workspace, SHARED_STOPS, SHARED_TRIP)
    [question] = tab.do(PlaceStop(tab.district.stops[0].key, (-15.0, 0.0))).questions
    assert (question.answer, tab.scenario.faults) == (ADDED_BUS, ())
    assert list(stops_by_trip(tab.scenario).values()) == [[("A", "far")], [("A", "s"), ("B", "s")]]


def test_a_stop_that_only_has_another_schools_id_moves_alone(workspace):
    tab = open_shared_plan(
        workspace, [("s", "A", 4, 0, 2), ("s", "B", 8, 0, 7)], "1,t1,A,s\n1,t1,B,s\n"
    )
    effect = tab.do(PlaceStop(tab.district.stops[0].key, (6.0, 2.0))).effect
    assert not any(change.needs_notice for change in effect.other_rides)
    assert stops_by_trip(tab.scenario) == {"t1": [("B", "s"), ("A", "s")]}


def test_a_sister_at_another_school_goes_along_to_another_bus(workspace):
    """Bus 1 has three seats, all taken. Ada, at school B, waits where Bo's new brother will."""
    children = [
        ("1", "Ada Quill", "12 Ash St", 60, 15, "B"),
        ("2", "Bo Quill", "12 Ash St", 60, 15),
        ("3", "Eve Marsh", "90 Ash St", 540, 15),
    ]
    schools = SCHOOLS.replace("08:30,15:30", "08:00,15:00")
    town = read_tables(schools=schools, roster=roster_text(children))
    rules = Rules(capacity=3, share_trips=True, max_walk_miles=0.05)
    tab = Tab.of_new_district(workspace, Scenario(town, rules, QUICK)).solve()
    assert [trip.students for _, trip in tab.scenario.plan.trips()] == [3, 3]
    tab.do(AddStudent(tab.school("A"), "Cy Quill", address="12 Ash St"))
    quills = {tab.student(f"{name} Quill").key for name in ("Ada", "Bo", "Cy")}
    riders = [
        {key for visit in trip.visits for key in visit.riders}
        for _, trip in tab.scenario.plan.trips()
    ]
    assert (riders.count(quills), tab.scenario.faults) == (2, ())
