from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given

from solver import InputError, Rules, Search, check, solve, summarise
from solver.commands.apply import apply_command
from solver.commands.command import Context
from solver.commands.stops import ChangeStop
from solver.evaluation.changes import moved_stops
from solver.generate.uniform import uniform_district
from solver.io.tables import Source
from solver.model.errors import StoppedError
from solver.model.keys import fresh_keys
from solver.model.plan import Plan
from solver.runtime.progress import Progress
from solver.scenarios.edits import lock_trip, with_edited_plan
from solver.scenarios.imports import import_plan
from solver.scenarios.improve import keep_improving
from solver.scenarios.keying import with_keys
from solver.scenarios.moves import find_trip
from solver.scenarios.update import update_plan
from solver.travel import travel_for
from tests.districts import (
    PM,
    district,
    examples,
    minute_rules,
    move_stop,
    move_trip,
    random_case,
    school,
    seeds,
)

PLACE = district(
    [school("A", 0, end_time=PM), school("B", 0, end_time=PM + 1800)],
    [("A", 2, 0, 30), ("A", 6, 0, 30), ("A", 4, 0, 10), ("B", 1, 0, 5)],
)
RULES = minute_rules()
TRAVEL = travel_for(PLACE, RULES)
TODAY = b"Bus,Trip,School,Stop\n7,a,A,0\n7,a,A,1\n7,b,B,3\n8,c,A,2\n"
QUICK = Search(iterations=500, scheduling_rounds=2, cooling=0.5)


def imported(table=TODAY, rules=RULES):
    return import_plan(Source("today.csv", table), PLACE, rules)


def order(scenario, trip):
    return [visit.stop for visit in find_trip(scenario.plan, trip)[1].visits]


def test_an_imported_plan_is_timed_and_its_broken_rules_are_listed():
    assert find_trip(imported().plan, "a")[1].end == pytest.approx(PM + 140 + 360 + 80)
    assert imported().faults == ()
    broken = imported(TODAY.replace(b"8,c,A,2\n", b""), RULES.replace(capacity=50))
    assert len(broken.faults) == 2
    assert "trips carry 0" in broken.faults[0]
    assert summarise(broken)["faults"][1].endswith(
        "60 students need seats, but the bus has 50 seats."
    )
    with pytest.raises(InputError, match='stop "9" of school "A"'):
        imported(TODAY + b"8,c,A,9\n")


def test_an_edit_keeps_a_stop_without_a_ride_on_the_list_and_notices_one_that_it_drops():
    without_stop_2 = imported(TODAY.replace(b"8,c,A,2\n", b""))
    moved = move_trip(without_stop_2, TRAVEL, "b", None)
    assert [fault.subject.stop for fault in moved.broken_rules] == ["2"]
    whole = imported()
    without_bus_7 = with_edited_plan(whole, TRAVEL, Plan(whole.plan.buses[1:]))
    assert [fault.subject.stop for fault in without_bus_7.broken_rules] == ["0", "1", "3"]


def test_renaming_a_stop_that_a_broken_rule_names_breaks_no_further_rule():
    before = with_keys(
        imported(rules=RULES.replace(max_ride_minutes=7, far_stop_minutes=0)), None, fresh_keys("a")
    )
    renamed_faults = 0
    for stop in before.district.stops:
        outcome = apply_command(ChangeStop(stop.key, "Library"), before, Context("request"))
        renamed_faults += sum("Library" in text for text in outcome.after.faults)
        assert (outcome.effect.broken, outcome.effect.fixed) == ((), ())
    assert renamed_faults == 1


def test_a_moved_stop_takes_its_best_place_and_shows_what_it_breaks():
    edited = move_stop(imported(), TRAVEL, "c", "2", "a", None)
    assert (order(edited, "a"), edited.plan.fleet) == (["0", "2", "1"], 1)
    assert edited.faults == (
        "Afternoon bus 7, trip a: 70 students need seats, but the bus has 66 seats.",
    )
    assert edited.up_to("imported").faults == ()


def test_a_stop_moves_in_its_order_and_keeps_its_time():
    edited = move_stop(imported(), TRAVEL, "a", "1", "a", 0)
    assert order(edited, "a") == ["1", "0"]
    # The bus reaches stop 1 without the 40 seconds that it stood at stop 0, and so it waits.
    assert find_trip(edited.plan, "a")[1].end == pytest.approx(PM + 140 + 600 + 80 + 40)
    with pytest.raises(InputError, match="its own school"):
        move_stop(imported(), TRAVEL, "a", "1", "b", None)


def test_a_trip_moves_to_another_bus_or_a_new_one():
    new_bus, _ = find_trip(move_trip(imported(), TRAVEL, "b", "8").plan, "b")
    assert [trip.id for trip in new_bus.trips] == ["c", "b"]
    assert move_trip(imported(), TRAVEL, "b", None).plan.fleet == 3
    assert "cannot reach" in move_trip(imported(), TRAVEL, "c", "7").faults[0]


def test_a_locked_trip_outlives_every_kind_of_solve_unless_it_breaks_a_rule():
    start = lock_trip(move_stop(imported(), TRAVEL, "a", "1", "a", 0), TRAVEL, "a", True)
    roomy = RULES.replace(capacity=99)
    for scenario in (
        solve(PLACE, roomy, QUICK, start=start.plan),
        keep_improving(start, QUICK, Progress()),
    ):
        [(_, kept)] = scenario.plan.locked().trips()
        assert [visit.stop for visit in kept.visits] == ["1", "0"]
    with pytest.raises(InputError, match="unlock it first"):
        solve(PLACE, RULES.replace(capacity=50), QUICK, start=start.plan)


@examples(20)
@given(seeds)
def test_any_plan_can_be_locked_in_part_and_solved_or_updated_for_other_stops_and_rules(seed):
    place, rules, _ = random_case(seed, real_fleet=True, aides=True)
    rng, old = np.random.default_rng(seed), solve(place, rules, QUICK)
    locked = old
    for _, trip in old.plan.trips():
        if int(trip.id) < 6:
            locked = lock_trip(locked, travel_for(place, rules), trip.id, rng.random() < 0.3)

    def locks(scenario):
        return sorted(
            (bus.period, [(visit.stop, visit.students) for visit in trip.visits])
            for bus, trip in scenario.plan.locked().trips()
        )

    again = solve(place, rules, QUICK, start=locked.plan)
    assert locks(again) == locks(locked)
    if len(rules.fleet(place)) == 1:
        assert again.plan.fleet <= old.plan.fleet

    stops = [
        replace(stop, students=stop.wheelchairs + int(rng.integers(1, 9)))
        for stop in place.stops[1:]
    ]
    changed = replace(place, stops=(*stops, replace(place.stops[0], id="new", x=3.0)))
    tighter = rules.replace(capacity=5, max_ride_minutes=12, spare_minutes=6)
    assert check(changed, update_plan(old, changed, tighter, Progress()).plan, tighter) == []


def test_an_update_keeps_the_ids_and_moves_nobody_where_there_is_room():
    place, rules = uniform_district(5, 100, 2), Rules(max_ride_minutes=90)
    old = solve(replace(place, stops=place.stops[1:]), rules, QUICK)
    assert update_plan(old, old.district, rules, Progress()).plan == old.plan
    grown = replace(place, stops=(replace(place.stops[0], students=1), *place.stops[1:]))
    updated = update_plan(old, grown, rules, Progress())
    assert (check(grown, updated.plan, rules), moved_stops(old.plan, updated.plan)) == ([], 0)


def test_an_update_with_two_new_stops_moves_no_more_than_three_of_200():
    place, rules = uniform_district(5, 200, 3), Rules(max_ride_minutes=90)
    old, moved = solve(place, rules, QUICK), []
    for first in range(0, 200, 20):
        new = [replace(stop, id=f"new {stop.id}") for stop in place.stops[first : first + 2]]
        updated = update_plan(old, replace(place, stops=(*place.stops, *new)), rules, Progress())
        moved.append(moved_stops(old.plan, updated.plan))
    assert max(moved) <= 3


def test_stopping_before_an_update_or_more_search_has_begun_abandons_it():
    stopped = Progress(should_stop=lambda: True)
    with pytest.raises(StoppedError):
        update_plan(imported(), PLACE, RULES, stopped)
    with pytest.raises(StoppedError):
        keep_improving(imported(), QUICK, stopped)
