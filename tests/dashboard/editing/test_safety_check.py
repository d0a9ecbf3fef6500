"""The check finds each safety rule that an edit, an import or an old plan breaks.

A plan's table can choose only the order of stops and the bus's headings. So a rule about where
stops are is broken for an import by giving it a district whose stops were moved.
"""

import math
from dataclasses import replace

import pytest

from dashboard.editing import Held
from solver import check, import_plan, safety_review
from solver.commands.stops import ChangeStop, PlaceStop
from solver.commands.trips import MoveStop
from solver.evaluation.check import find_faults
from solver.model.district import Closure
from solver.model.placement_fingerprint import placement_fingerprint, with_placement_fingerprint
from solver.model.road_notes import RoadNote
from solver.model.student import KINDERGARTEN, Place
from solver.runtime.progress import Progress
from solver.scenarios.update import update_plan
from solver.students.stage import with_stops
from solver.travel import travel_for
from tests.dashboard.safety_towns import (
    BY_THE_TRACKS,
    COURT_END,
    DOOR_SIDE,
    IN_THE_COURT,
    RULES,
    solved_tab,
    town,
    with_given_stops,
    with_students,
)
from tests.solver.students.rosters import MILE, grid, needs_at, student
from tests.solver.travel.streets.networks import needs_valhalla, point

pytestmark = needs_valhalla
FEET = 0.3048


def at_daycare(position):
    child = student(0, (100, 410))
    daycare = Place("", point=point(*position), is_home=False)
    return replace(child, needs=needs_at(daycare))


def moved_to(district, position):
    """Return a district with its first stop moved, and no walk measured again."""
    x, y = point(*position)
    return replace(district, stops=(replace(district.stops[0], x=x, y=y), *district.stops[1:]))


def as_placed(district):
    """Mark a district's stops as up to date, so that an import takes them as they are."""
    return with_placement_fingerprint(district, placement_fingerprint(district, RULES))


def imported(district, folder, *rows):
    """Import morning rows of bus, stop, students and heading. By default one bus has each stop."""
    rows = rows or [(1, stop.id, "", "") for stop in district.stops]
    lines = [f"am,{bus},{bus},A,{stop},{count},{heading}" for bus, stop, count, heading in rows]
    table = folder / "today.csv"
    table.write_text("\n".join(["period,bus,trip,school,stop,students,heading", *lines]))
    scenario = import_plan(table, district, RULES)
    assert len(check(district, table, scenario.rules)) == len(scenario.broken_rules)
    return scenario


def unsafe_kinds(faults):
    assert {fault.severity for fault in faults} <= {"unsafe"}
    return [fault.kind for fault in faults]


def assert_update_fixes(scenario):
    updated = update_plan(scenario, scenario.district, scenario.rules, Progress())
    assert updated.faults == ()
    assert check(updated.district, updated.plan, updated.rules) == []


def weak_lane():
    """Build the town with a lane that children may walk, but that is too weak for a bus."""
    network = town()
    network.road((400, 600), (400, 800), name="Weak Ln", maxweight="3")
    return network


BAD_MOVES = {
    "near a railroad": (student(0, (100, -290)), BY_THE_TRACKS, town, "railroad"),
    "a kindergartner's long walk": (
        student(0, (20, 410), grade=KINDERGARTEN),
        (300, 405),
        town,
        "walk",
    ),
    "a long way around": (student(0, (210, 300)), (390, 330), town, "walk"),
    "away from a daycare": (at_daycare((100, 410)), (160, 405), town, "walk"),
    "a wheelchair's back street": (
        student(0, (100, 470), address="5 Cedar St", wheelchair=True),
        (100, 595),
        town,
        "walk",
    ),
    "the far side of a one-way collector": (
        student(0, (210, 260)),
        (260, 206),
        lambda: town(sidewalk="both"),
        "door side",
    ),
    "a kindergartner's far side": (
        student(0, (210, 260), grade=KINDERGARTEN),
        (260, 206),
        lambda: town("residential"),
        "door side",
    ),
    "closed to the bus": (student(0, (380, 610)), (405, 720), weak_lane, "closed off"),
}
"""A child, where their stop is moved to, the streets, and the kind of fault that results."""


@pytest.mark.parametrize("case", BAD_MOVES)
def test_an_edit_that_moves_a_stop_badly_is_held_and_an_update_fixes_it(workspace, tmp_path, case):
    child, position, network, kind = BAD_MOVES[case]
    rules = RULES.replace(max_walk_miles=250 / MILE) if case == "a long way around" else RULES
    tab = solved_tab(workspace, with_students(tmp_path, child, network=network()), rules)
    assert tab.scenario.faults == ()
    move = PlaceStop(tab.district.stops[0].key, point(*position))
    held = tab.send(move)
    assert isinstance(held, Held)
    assert kind in unsafe_kinds(held.outcome.effect.broken)
    tab.do(move)
    assert tab.update().scenario.faults == ()


@pytest.mark.parametrize("case", [case for case in BAD_MOVES if case != "a long way around"])
def test_an_import_with_a_badly_placed_stop_breaks_the_rule(tmp_path, case):
    child, position, network, kind = BAD_MOVES[case]
    district = with_stops(with_students(tmp_path, child, network=network()), RULES)
    scenario = imported(moved_to(district, position), tmp_path)
    assert kind in unsafe_kinds(scenario.broken_rules)
    assert_update_fixes(scenario)


def test_a_fault_near_a_railroad_names_its_stop_and_the_feet_that_it_lacks(tmp_path):
    district = with_stops(with_students(tmp_path, (100, -290)), RULES)
    [fault] = imported(moved_to(district, (240, -300)), tmp_path).broken_rules
    assert (fault.subject.school, fault.subject.stop) == ("A", district.stops[0].id)
    assert fault.amount == pytest.approx(300 - 60 / FEET, abs=1)


@pytest.mark.parametrize(
    ("position", "kind", "feet"),
    [
        ((250, 194), "unsafe walk", math.hypot(40, 106) / FEET),  # Birch St has no sidewalk
        ((590, 330), "walk", (10 + 100 + 400 + 70 + 10 - 400) / FEET),  # 381 m in a straight line
    ],
)
def test_a_walk_is_measured_along_its_safe_path_whatever_is_stored(tmp_path, position, kind, feet):
    district = with_stops(with_students(tmp_path, (210, 300)), RULES)
    [fault] = imported(moved_to(district, position), tmp_path).broken_rules
    assert (fault.kind, fault.subject.student) == (kind, "key 0")
    assert fault.amount == pytest.approx(feet, rel=0.02)


def test_a_walk_to_school_that_is_no_longer_safe_is_found(tmp_path):
    district = with_students(tmp_path, (590, 300), (20, 20), zone=300, network=grid())
    district = with_stops(district, RULES)
    assert imported(district, tmp_path).faults == ()
    note = RoadNote("main", "4th Ave", "line", (point(600, 0), point(600, 600)))
    scenario = imported(as_placed(replace(district, road_notes=(note,))), tmp_path)
    assert scenario.faults == ("The student in row 1 has no safe walk to school.",)
    assert_update_fixes(scenario)


@pytest.mark.parametrize("highway", ["tertiary", "primary"])
def test_an_imported_heading_may_not_put_the_door_across_a_busy_road(tmp_path, highway):
    district = with_given_stops(tmp_path, DOOR_SIDE, network=grid(Birch={"highway": highway}))
    assert imported(district, tmp_path, (1, "1", "", 90)).faults == ()
    assert unsafe_kinds(imported(district, tmp_path, (1, "1", "", 270)).broken_rules) == ["heading"]


def test_an_imported_heading_may_not_make_a_kindergartner_cross(tmp_path):
    district = with_students(tmp_path, student(0, (300, 390), grade=KINDERGARTEN))
    district = moved_to(with_stops(district, RULES), (310, 395))
    row = 1, district.stops[0].id, "", 270
    assert unsafe_kinds(imported(district, tmp_path, row).broken_rules) == ["heading"]
    unmarked = replace(district, stops=(replace(district.stops[0], curb_side=False),))
    scenario = imported(unmarked, tmp_path, row)
    assert unsafe_kinds(scenario.broken_rules) == ["crosses to the bus"]
    assert_update_fixes(scenario)


def test_a_home_stop_behind_the_house_is_found(tmp_path):
    child = student(0, (100, 130), address="14 Ash St", wheelchair=True)
    district = with_stops(with_students(tmp_path, child, network=grid()), RULES)
    behind = replace(district, stops=(replace(district.stops[0], street=""),))
    scenario = imported(behind, tmp_path)
    assert "wrong street" in [fault.kind for fault in scenario.broken_rules]
    assert_update_fixes(scenario)


def test_a_stop_that_a_closure_cuts_off_is_found(tmp_path):
    district = moved_to(with_stops(with_students(tmp_path, (190, 700)), RULES), IN_THE_COURT)
    closed = district.with_closures((Closure("Quiet Ct", "point", (point(200, 750),)),))
    scenario = imported(as_placed(closed), tmp_path)
    assert unsafe_kinds(scenario.broken_rules) == ["closed off"]
    assert_update_fixes(scenario)


def test_a_forbidden_turnaround_is_found_whatever_the_router_allows(tmp_path):
    district = with_given_stops(tmp_path, IN_THE_COURT)
    scenario = imported(district, tmp_path)
    note = RoadNote("no turnaround", "Quiet Ct", "point", (point(*COURT_END),))
    forbidden = replace(district, road_notes=(note,))
    faults = find_faults(forbidden, scenario.rules, travel_for(district, RULES), scenario.plan)
    assert unsafe_kinds(faults) == ["forbidden turnaround"]
    assert faults[0].subject.stop == "1"


def test_two_stops_of_one_name_on_a_trip_are_found(workspace, tmp_path):
    tab = solved_tab(workspace, with_students(tmp_path, (20, 410), (590, 10), network=grid()))
    first, second = tab.district.stops
    outcome = tab.do(ChangeStop(second.key, first.name.upper()))
    assert unsafe_kinds(outcome.effect.broken) == ["same name"] * 2  # morning and afternoon
    assert unsafe_kinds(imported(tab.district, tmp_path).broken_rules) == ["same name"]
    assert (
        imported(tab.district, tmp_path, (1, first.id, "", ""), (2, second.id, "", "")).faults == ()
    )


def test_an_import_that_parts_brothers_and_sisters_breaks_the_rule(tmp_path):
    district = with_stops(with_students(tmp_path, (100, 410), (100, 410)), RULES)
    stop_id = district.stops[0].id
    scenario = imported(district, tmp_path, (1, stop_id, 1, ""), (2, stop_id, 1, ""))
    [fault] = scenario.broken_rules
    assert (fault.kind, fault.severity, fault.amount) == ("parted family", "unsafe", 2)
    assert (fault.subject.stop, fault.students) == (stop_id, ("key 0", "key 1"))
    assert_update_fixes(scenario)


def test_an_edit_that_parts_a_family_of_two_schools_is_held(workspace, tmp_path):
    children = [student(0, (100, 410)), student(1, (100, 410), school="B")]
    children += [student(number, (590, 10), school="B") for number in range(2, 5)]
    district = with_students(tmp_path, *children, network=grid())
    first = replace(district.schools[0], group="Campus")
    second = replace(first, id="B", name="B", y=point(590, 480)[1])
    tab = solved_tab(
        workspace, replace(district, schools=(first, second)), RULES.replace(capacity=4)
    )
    assert safety_review(tab.scenario) == []
    shared, other = sorted(
        (trip for _, trip in tab.scenario.plan.during("am").trips()), key=lambda trip: trip.students
    )
    stop = tab.district.stop("B", shared.visits[0].stop)
    held = tab.send(MoveStop(stop.key, shared.key, other.key, whole_shared_stop=False))
    assert [(item.kind, item.children) for item in held.outcome.effect.new_risks] == [
        ("parted family", 2)
    ]
