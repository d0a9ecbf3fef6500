"""Edits and the on-time target, on small afternoon plans along a line.

Every bus must be at its school by the bell. Birch's bell is set so that a bus that comes from
Alder's trip only just meets the target.
"""

from dataclasses import replace
from functools import cache
from pathlib import Path

import pytest

from dashboard.editing import Editor, Held
from dashboard.figures.effects import effect_lines
from solver import Rules, check
from solver.commands.data import SetSettings
from solver.commands.schools import SetBell, SetLoadingTime
from solver.commands.stops import AddStop, ChangeStop, PlaceStop
from solver.commands.trips import LockTrip, MoveStop, MoveTrip
from solver.evaluation.delays import on_time, share_text
from solver.evaluation.display import Display
from solver.io.plan_folder import read_plan
from solver.io.tables import Source
from solver.model.plan import Plan
from solver.scenarios import best_moves, ride_options
from solver.scenarios.imports import import_plan
from solver.scenarios.moves import find_trip
from solver.scenarios.new_rides import ADDED_BUS, CLOSEST_TRIP, NEW_TRIP, OTHER_TRIP
from solver.students.stage import with_stops
from solver.travel import travel_for
from tests.dashboard.tabs import Tab, read_tables, stops_and_buses
from tests.dashboard.village import SCHOOLS, newcomer, roster_text
from tests.districts import AM, PM, district, minute_rules, school

RULES = minute_rules(on_time_percent=95, loading_minutes=7, afternoon_wait_minutes=0)
STOPS = [("A", 10, 0, 20), ("B", 1, 0, 20), ("A", 0, 12, 20), ("A", 10, 1, 5)]
ONE_BUS = "1,a,A,0\n1,b,B,1\n"
TWO_BUSES = f"{ONE_BUS}2,c,A,2\n"


def imported(schools, stops, rows, rules=RULES):
    table = Source("today.csv", f"Bus,Trip,School,Stop\n{rows}".encode())
    return import_plan(table, district(schools, stops), rules)


def two_schools(birch_bell):
    return [school("A", 0, end_time=PM), school("B", 0, end_time=birch_bell)]


@cache
def tightest_bell():
    """Find, by trying each, the earliest bell at Birch for which one bus meets the target."""
    bells = range(PM + 1500, PM + 2400, 5)
    return next(
        bell for bell in bells if not imported(two_schools(bell), STOPS[:2], ONE_BUS).faults
    )


def tight_tab(workspace, rows=TWO_BUSES, stops=None, rules=RULES):
    stops = stops or STOPS[: rows.count("\n")]
    return Tab.of_new_district(
        workspace, imported(two_schools(tightest_bell()), stops, rows, rules)
    )


def trip_key(tab, trip_id):
    return find_trip(tab.scenario.plan, trip_id)[1].key


def figures(scenario, *bus_ids):
    buses = (bus for bus in scenario.plan.buses if not bus_ids or bus.id in bus_ids)
    return on_time(scenario.district, scenario.rules, Plan(tuple(buses)))


def kinds(faults):
    return [fault.kind for fault in faults]


def test_an_edit_and_its_undo_show_the_plans_share_and_the_least_reliable_changed_trip(workspace):
    tab = tight_tab(workspace)
    before = tab.scenario
    held = tab.send(SetBell(tab.school("B"), "pm", tightest_bell() - 60))
    assert isinstance(held, Held)
    effect = tab.do(SetBell(tab.school("B"), "pm", tightest_bell() - 60)).effect
    old, new = figures(before), figures(tab.scenario)
    assert new.worst_share < 0.95 <= old.worst_share
    assert kinds(effect.broken) == ["on time"]
    text = str(effect_lines(effect, Display()))
    assert f"{share_text(old.share)} → {share_text(new.share)} of trips" in text
    assert (
        f"{share_text(old.worst_share)} → {share_text(new.worst_share)} of days (afternoon bus 1, "
        "trip b). The target is 95%."
    ) in text
    undone = Editor(workspace).effect_of(tab.undo(), is_undo=True)
    assert undone.on_time[:2] == pytest.approx((new.share, old.share))
    assert (kinds(undone.fixed), tab.scenario) == (["on time"], before)


def test_the_least_reliable_trip_is_sought_only_on_the_buses_that_changed(workspace):
    tab = tight_tab(workspace)
    change = tab.preview(ChangeStop(tab.district.stops[2].key, "", 21, 21)).effect.on_time
    assert (change.worst_before.trip, change.worst_after.trip) == ("c", "c")
    renamed = tab.preview(ChangeStop(tab.district.stops[0].key, "Library")).effect
    share = share_text(figures(tab.scenario).share)
    assert f"On time: still {share} of trips." in str(effect_lines(renamed, Display()))


def test_a_trip_below_the_target_is_reported_again_only_if_it_gets_worse(workspace):
    tab = tight_tab(workspace)
    tab.do(SetBell(tab.school("B"), "pm", tightest_bell() - 60))
    better = tab.preview(SetBell(tab.school("B"), "pm", tightest_bell() - 30))
    assert kinds(better.after.broken_rules) == ["on time"]
    assert (better.effect.broken, better.effect.fixed, better.effect.does_harm) == ((), (), False)
    worse = tab.preview(SetBell(tab.school("B"), "pm", tightest_bell() - 61))
    assert kinds(worse.effect.broken) == ["on time"]


def test_a_schools_own_loading_time_retimes_its_trips(workspace):
    tab = tight_tab(workspace)
    effect = tab.do(SetLoadingTime(tab.school("A"), 8)).effect
    assert find_trip(tab.scenario.plan, "a")[1].depart == PM + 8 * 60
    assert kinds(effect.broken) == ["on time"]


def test_a_new_target_waits_for_the_next_solve(workspace):
    tab = tight_tab(workspace, ONE_BUS)
    effect = tab.do(SetSettings({"on_time_percent": 99})).effect
    assert (effect.broken, effect.on_time.changes_buses) == ((), False)
    assert tab.solve().scenario.plan.fleet == 2
    assert figures(tab.scenario).worst_share >= 0.99


def test_a_new_stop_passes_up_the_nearest_trip_for_one_that_keeps_the_target(workspace):
    tab = tight_tab(workspace)
    outcome = tab.do(AddStop(tab.school("A"), "", 0, 1, 0, (10.0, 0.0)))
    assert len(find_trip(tab.scenario.plan, "c")[1].visits) == 2
    assert (tab.scenario.faults, outcome.questions) == ((), ())


def test_every_trip_is_tried_before_the_target_is_given_up(workspace, monkeypatch):
    monkeypatch.setattr(ride_options, "MOST_TRIED", 1)
    tab = tight_tab(workspace)
    tab.do(AddStop(tab.school("A"), "", 0, 1, 0, (10.0, 0.0)))
    assert (len(find_trip(tab.scenario.plan, "c")[1].visits), tab.scenario.faults) == (2, ())


def test_the_planner_chooses_between_missing_the_target_and_adding_a_bus(workspace):
    tab = tight_tab(workspace, ONE_BUS)
    command = AddStop(tab.school("A"), "", 0, 1, 0, (10.0, 0.0))
    [question] = tab.send(command).outcome.questions
    assert (list(question.options), question.answer) == ([ADDED_BUS, CLOSEST_TRIP], ADDED_BUS)
    closest = tab.preview(command, **{question.key: CLOSEST_TRIP})
    assert share_text(figures(closest.after).worst_share) in question.options[CLOSEST_TRIP]
    assert (closest.after.plan.fleet, kinds(closest.effect.broken)) == (1, ["on time"])
    tab.do(command)
    assert (tab.scenario.plan.fleet, tab.scenario.faults) == (2, ())


def test_a_bus_with_time_to_spare_gets_a_new_trip_before_a_bus_is_added(workspace):
    tab = tight_tab(workspace, f"{ONE_BUS}2,c,B,2\n", [*STOPS[:2], ("B", 2, 0, 60)])
    outcome = tab.do(AddStop(tab.school("A"), "", 0, 1, 0, (0.0, 3.0)))
    assert [question.answer for question in outcome.questions] == [NEW_TRIP]
    assert [len(bus.trips) for bus in tab.scenario.plan.buses] == [2, 2]
    assert tab.scenario.faults == ()


@pytest.mark.parametrize(("home", "moved"), [((-4000, 50), 0), ((-4000, 0), 1)])
def test_a_student_whose_stops_bus_would_miss_the_target_is_offered_another(workspace, home, moved):
    """At Ada's own home, the newcomer is her sister, so Ada changes buses too."""
    children = [("1", "Ada", "1 Ash St", -4000, 0), ("2", "Bo", "2 Elm St", 590, 4000)]
    children.append(("3", "Cy", "3 Oak St", 60, 585, "B"))
    village = read_tables(schools=SCHOOLS, roster=roster_text(children))
    rules = Rules(period="pm", afternoon_wait_minutes=0, stop_seconds_per_student=20)
    village = with_stops(village, rules)
    ada, bo, cy = (assignment.stop for _, assignment in village.roster.assigned())
    table = f"Bus,Trip,School,Stop\n1,a,A,{ada}\n1,b,B,{cy}\n2,c,A,{bo}\n"
    plan = import_plan(Source("today.csv", table.encode()), village, rules)
    tab = Tab.of_new_district(workspace, plan)
    bells = (SetBell(tab.school("B"), "pm", bell) for bell in range(PM + 1200, PM + 3600, 15))
    tab.do(next(bell for bell in bells if not tab.preview(bell).after.faults))

    rides, command = stops_and_buses(tab.scenario), newcomer(tab, "Nell", home)
    held = tab.send(command)
    [question] = held.outcome.questions
    other_trip = f"{OTHER_TRIP}: c"
    assert (list(question.options), question.answer) == ([other_trip, CLOSEST_TRIP], other_trip)
    assert kinds(tab.preview(command, **{question.key: CLOSEST_TRIP}).effect.broken) == ["on time"]
    tab.do(command)
    assert (tab.scenario.plan.fleet, tab.scenario.faults) == (2, ())
    new_rides = stops_and_buses(tab.scenario)
    assert sum(new_rides[student] != ride for student, ride in rides.items()) == moved


def test_no_move_that_misses_the_target_is_suggested_while_one_keeps_it(workspace, monkeypatch):
    tab = tight_tab(workspace, f"{TWO_BUSES}3,d,A,3\n")
    scenario, travel = tab.scenario, travel_for(tab.district, RULES)
    move = MoveStop(tab.district.stops[3].key, trip_key(tab, "d"), trip_key(tab, "d"))
    assert kinds(tab.preview(replace(move, to=trip_key(tab, "a"))).effect.broken) == ["on time"]
    for most_tried in 6, 1:
        monkeypatch.setattr(best_moves, "MOST_TRIED", most_tried)
        assert [option.to for option in move.best_alternatives(scenario, travel)] == [
            trip_key(tab, "c")
        ]


def test_a_bus_is_suggested_for_a_trip_only_if_it_keeps_the_target(workspace, monkeypatch):
    stops = [*STOPS, ("A", 3, 0, 5)]
    tab = tight_tab(workspace, f"{TWO_BUSES}3,d,A,3\n4,e,A,4\n", stops)
    keys = {bus.id: bus.key for bus in tab.scenario.plan.buses}
    move = MoveTrip(trip_key(tab, "b"))
    assert kinds(tab.preview(replace(move, to=keys["3"])).effect.broken) == ["on time"]
    for most_tried in 6, 0:
        monkeypatch.setattr(best_moves, "MOST_TRIED", most_tried)
        options = move.best_alternatives(tab.scenario, travel_for(tab.district, RULES))
        assert [option.to for option in options] == [keys["4"]]


def long_morning(workspace, stops):
    """Open a plan with one morning trip, which must reach its school in a 5-minute window."""
    rows = "".join(f"1,a,A,{number}\n" for number in range(len(stops)))
    schools = [school("A", 0, start_time=AM, am_window=(AM - 300, AM))]
    return Tab.of_new_district(workspace, imported(schools, stops, rows))


def test_locking_a_trip_excuses_it_without_claiming_a_fix_and_unlocking_it_does_not(workspace):
    tab = long_morning(workspace, [("A", 8, 0, 5), ("A", -8, 0, 5), ("A", 0, 8, 5)])
    assert kinds(tab.scenario.broken_rules) == ["on time"]
    locked = tab.do(LockTrip(trip_key(tab, "a"), True))
    assert (tab.scenario.faults, locked.effect.fixed) == ((), ())
    assert "late just as often" in locked.remarks[0]
    assert "cannot be on time" in kinds(tab.scenario.findings)
    assert kinds(tab.do(LockTrip(trip_key(tab, "a"), False)).effect.broken) == ["on time"]
    assert list(tab.scenario.faults) == check(tab.district, tab.scenario.plan, RULES)
    assert "cannot be on time" not in kinds(tab.scenario.findings)


def test_a_distant_stop_cannot_make_a_trip_unreliable_unnoticed(workspace):
    tab = long_morning(workspace, [("A", 2, 0, 5)])
    held = tab.send(PlaceStop(tab.district.stops[0].key, (30.0, 0.0)))
    assert isinstance(held, Held)
    assert held.outcome.effect.broken == ()
    share = share_text(figures(held.outcome.after).worst_share)
    text = f"Morning bus 1, trip a is on time on only {share} of days."
    assert text in str(effect_lines(held.outcome.effect, Display()))


@pytest.mark.parametrize("folder", ["bells", "roster"])
def test_a_plan_from_before_the_target_shows_its_share_and_is_not_held_to_one(workspace, folder):
    old = read_plan(Path(__file__).parents[2] / "releases" / "0.2.0" / folder)
    tab = Tab.of_new_district(workspace, old)
    _, trip = next(old.plan.trips())
    change = tab.do(LockTrip(trip_key(tab, trip.id), True)).effect.on_time
    assert tab.scenario.plan.unlocked() == old.plan.unlocked()
    assert change.share_before == change.share_after == pytest.approx(figures(old).share)
    effect = tab.do(MoveTrip(trip_key(tab, trip.id))).effect
    assert set(kinds(tab.scenario.broken_rules)) <= {"same bus"}
    assert effect.excused_misses == ()
    assert effect.on_time.share_after == pytest.approx(figures(tab.scenario).share)
    assert "target" not in str(effect_lines(effect, Display()))
