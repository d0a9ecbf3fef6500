"""A change to one child leaves the others as they were, or names them."""

from dataclasses import replace
from itertools import permutations

import pytest

from dashboard.editing import Held, shared_travel
from dashboard.figures.change_lists import changed_rides
from dashboard.figures.effects import effect_lines
from solver import InputError, Rules
from solver.commands.data import LoadData
from solver.commands.roster import AddHazard
from solver.commands.stops import AddStop, DeleteStop, ForbidCrossing, PlaceStop
from solver.commands.students import (
    AddStudent,
    ChangeStudent,
    PlaceHome,
    PlanWithoutStudents,
    RemoveStudent,
)
from solver.commands.trips import LockTrip, MoveStop, MoveTrip
from solver.evaluation.assignments import journeys
from solver.evaluation.display import Display
from solver.generate.uniform import uniform_district
from solver.model.district import Closure
from solver.model.scenario import Scenario
from tests.dashboard.tabs import QUICK, Tab, read_tables, rides_of, sample_plan, stops_and_buses
from tests.dashboard.village import SCHOOLS, newcomer, village
from tests.solver.students.rosters import grid, on_streets
from tests.solver.travel.streets.networks import needs_valhalla, point


def others_moved(before, after, *keys):
    """Return the keys of the students whose stop or bus changed, other than those in `keys`."""
    old, new = stops_and_buses(before), stops_and_buses(after)
    return [key for key in old.keys() & new.keys() if old[key] != new[key] and key not in keys]


def journey_of(scenario, student):
    return journeys(scenario, {student.key})[0]


@pytest.fixture
def county(workspace):
    return Tab.of_new_district(workspace, sample_plan("tamarack_county"))


def test_a_door_to_door_newcomer_leaves_the_others_at_that_address_alone(workspace):
    tab = Tab.of_new_district(workspace, village()).solve()
    walker = next(
        journey.student for journey in journeys(tab.scenario) if journey.assignment.walk_miles
    )
    command = AddStudent(
        tab.school(walker.school), "Nell", address=walker.addresses[0], door_to_door=True
    )
    outcome = tab.do(command)
    assert others_moved(outcome.before, outcome.after) == []
    assert journey_of(tab.scenario, tab.student("Nell")).assignment.walk_miles == 0


def test_a_checked_wheelchair_gets_a_lift_and_the_neighbors_keep_their_stop_and_bus(workspace):
    tab = Tab.of_new_district(workspace, village()).solve()
    host = next(
        journey.student
        for journey in journeys(tab.scenario)
        if journey.stop.students > 2 and not journey.assignment.walk_miles
    )
    outcome = tab.do(ChangeStudent(host.key, wheelchair=True))
    assert others_moved(outcome.before, outcome.after, host.key) == []
    assert all(ride.bus.wheelchairs for ride in journey_of(tab.scenario, host).rides.values())
    assert tab.scenario.faults == ()


@needs_valhalla
def test_a_stop_moved_across_the_street_stays_there_when_another_child_leaves(workspace, tmp_path):
    tab = Tab.of_new_district(workspace, on_streets(village(), grid(), tmp_path)).solve()
    scenario, journey = tab.scenario, journey_of(tab.scenario, tab.student("Eve Marsh"))
    travel, (_, trip, visit) = shared_travel(scenario.district, scenario.rules), journey.rides["am"]
    across = travel.across_the_street(
        travel.stop_approaches(scenario.district, trip)[trip.visits.index(visit)]
    )
    tab.do(PlaceStop(journey.stop.key, across))
    outcome = tab.do(RemoveStudent(tab.student("Fay Lund").key))
    stop = journey_of(tab.scenario, journey.student).stop
    assert (stop.id, stop.key, (stop.x, stop.y)) == (journey.stop.id, journey.stop.key, across)
    assert others_moved(outcome.before, outcome.after) == []


def test_a_solve_gives_another_stop_to_a_child_whose_stop_was_moved_too_far(workspace):
    tab = Tab.of_new_district(workspace, village()).solve()
    eve = tab.student("Eve Marsh")
    effect = tab.do(PlaceStop(journey_of(tab.scenario, eve).stop.key, point(10, 600))).effect
    assert [(fault.kind, fault.subject.student) for fault in effect.broken] == [("walk", eve.key)]
    assert tab.solve().scenario.faults == ()


@needs_valhalla
def test_a_trips_move_names_every_child_whose_time_it_changes(county):
    """The two trips run at the same time, so the one that was on that bus has to wait."""
    before = county.scenario
    first, second = next(
        (first, second)
        for first, second in permutations(before.plan.during("am").buses, 2)
        if county.preview(MoveTrip(second.trips[0].key, first.key)).effect.other_rides
        and len(second.trips) == 1
    )
    outcome = county.do(MoveTrip(second.trips[0].key, first.key))
    riders, others = set(), set()
    for day in before.district.days:
        old, new = rides_of(before.on(day)), rides_of(county.scenario.on(day))
        others |= {key for key in old if old[key] != new[key]}
        for _, trip in before.plan.on(day).trips():
            if trip.id == second.trips[0].id:
                riders |= {key for visit in trip.visits for key in visit.riders}
    others -= riders
    assert others
    assert {change.key: change.kind for change in outcome.effect.rides} == dict.fromkeys(
        riders, "new bus"
    )
    assert {change.key: change.kind for change in outcome.effect.other_rides} == dict.fromkeys(
        others, "new time"
    )
    effect_text = str(effect_lines(outcome.effect, Display()))
    assert [
        key for key in others if before.district.roster.by_key[key].name not in effect_text
    ] == []


def test_a_hazard_gives_another_stop_only_to_those_who_would_cross_it(workspace):
    tab = Tab.of_new_district(workspace, village()).solve()
    hazard = Closure("Creek", "line", (point(-500, 100), point(900, 100)))
    outcome = tab.do(AddHazard(hazard))
    crossers = [
        journey.student.key
        for journey in journeys(outcome.before)
        if (journey.place.point[1] > point(0, 100)[1]) != (journey.stop.y > point(0, 100)[1])
    ]
    assert crossers
    assert sorted(others_moved(outcome.before, outcome.after)) == sorted(crossers)
    assert {
        change.key for change in outcome.effect.other_rides if change.kind == "new stop"
    } == set(crossers)


def unlocated_roster(*addresses):
    """Read a district with one student at each address, and no coordinates for any of them."""
    rows = (f"{number},Child {number},{address},A" for number, address in enumerate(addresses, 1))
    return read_tables(schools=SCHOOLS, roster="\n".join(["Student ID,Name,Address,School", *rows]))


def test_placing_one_unknown_home_places_nobody_else(workspace):
    tab = Tab.of_new_district(workspace, unlocated_roster("Unknown", "Unknown", "Unknown"))
    tab.do(PlaceHome(tab.student("2").key, 0, point(70, 15)))
    tab.do(LoadData(unlocated_roster(*["Unknown"] * 4)))
    assert [student.id for student in tab.district.roster.unlocated] == ["1", "3", "4"]


@pytest.mark.parametrize(("answer", "unlocated"), [("all", ["3"]), ("one", ["2", "3"])])
def test_placing_a_home_asks_about_the_others_at_that_house(workspace, answer, unlocated):
    tab = Tab.of_new_district(workspace, unlocated_roster("7 Mill Rd", "7 Mill Road", "9 Mill Rd"))
    command = PlaceHome(tab.student("1").key, 0, point(70, 15))
    [question] = tab.send(command).outcome.questions
    assert question.text == "1 other student has the address 7 Mill Rd: Child 2."
    tab.do(command, {question.key: answer})
    assert [student.id for student in tab.district.roster.unlocated] == unlocated


def test_planning_without_one_student_waives_no_later_one(workspace):
    tab = Tab.of_new_district(workspace, unlocated_roster("7 Mill Rd", "Unknown"))
    tab.do(PlaceHome(tab.student("1").key, 0, point(70, 15)))
    tab.do(PlanWithoutStudents((tab.student("2").key,)))
    effect = tab.solve().do(LoadData(unlocated_roster("7 Mill Rd", "Unknown", "1 Lost Ln"))).effect
    assert [student.id for student in tab.district.roster.awaiting_location] == ["3"]
    assert [fault.subject.student for fault in effect.broken] == [tab.student("3").key]


@needs_valhalla
def test_every_bus_suggested_for_a_wheelchair_has_a_position_for_it(county):
    scenario, journey = county.scenario, journey_of(county.scenario, county.student("40223"))
    trip, travel = journey.rides["am"].trip, shared_travel(scenario.district, scenario.rules)
    tried_moves = (
        MoveStop(journey.stop.key, trip.key, trip.key, None, True, True),
        MoveTrip(trip.key),
    )
    moves = [move for tried in tried_moves for move in tried.best_alternatives(scenario, travel)]
    assert moves
    for move in moves:
        assert journey_of(county.preview(move).after, journey.student).rides["am"].bus.wheelchairs


@needs_valhalla
def test_a_preview_lists_every_broken_rule_with_the_missing_lift_first(county):
    scenario, journey = county.scenario, journey_of(county.scenario, county.student("40223"))
    mornings = scenario.plan.during("am").trips()
    moves = (
        MoveStop(journey.stop.key, journey.rides["am"].trip.key, trip.key, None, True, True)
        for bus, trip in mornings
        if not bus.wheelchairs
    )
    outcome = max(map(county.preview, moves), key=lambda preview: len(preview.effect.broken))
    assert set(outcome.effect.broken) == set(outcome.after.broken_rules)
    assert len(outcome.effect.broken) > 2
    kinds = [fault.kind for fault in outcome.effect.broken]
    assert kinds.index("wheelchairs") < kinds.index("ride limit")


def test_a_deleted_stops_id_and_key_are_not_given_to_the_next(workspace):
    first = Scenario(uniform_district(2, 9, 0), Rules(max_ride_minutes=90), QUICK)
    tab = Tab.of_new_district(workspace, first).solve()
    before, last = tab.scenario, tab.district.stops[-1]
    tab.do(DeleteStop(last.key))
    tab.do(AddStop(tab.school(last.school), point=(5.0, 5.0)))
    added = tab.district.stops[-1]
    tab.undo()
    tab.do(AddStop(tab.school(last.school), point=(9.0, 9.0)))
    stops = last, added, tab.district.stops[-1]
    assert len({stop.id for stop in stops}) == len({stop.key for stop in stops}) == 3
    assert last.id not in {ride.after.stop.id for ride in changed_rides(before, tab.scenario)}


def test_undo_takes_back_a_forbidden_crossing_or_a_placed_home_and_no_earlier_edit(workspace):
    tab = Tab.of_new_district(workspace, village()).solve()
    tab.do(LockTrip(tab.scenario.plan.buses[0].trips[-1].key, True))
    locked, eve = tab.scenario, tab.student("Eve Marsh")
    for command in (
        ForbidCrossing(tab.district.stops[0].key, True),
        PlaceHome(eve.key, 0, point(500, 15)),
    ):
        tab.do(command)
        assert tab.scenario != locked
        tab.undo()
        assert tab.scenario == locked


def test_a_child_who_may_be_on_the_roster_already_is_a_question(workspace):
    tab = Tab.of_new_district(workspace, village())
    held = tab.send(newcomer(tab, "pryce sion", (60, 215)))
    assert isinstance(held, Held)
    assert "Siôn Pryce is already on the roster" in held.outcome.remarks[0]
    with pytest.raises(InputError, match="Ada Quill already has the ID 1"):
        tab.send(replace(newcomer(tab, "Nell", (60, 215)), id="1"))
