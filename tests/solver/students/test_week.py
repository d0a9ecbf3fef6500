from dataclasses import replace

import pytest

from solver.evaluation.families import siblings_of
from solver.evaluation.roster_check import walk_faults
from solver.evaluation.walk_figures import walk_figures
from solver.model.days import Day
from solver.model.groups import school_groups
from solver.model.home_stops import with_roster
from solver.model.placement_fingerprint import has_current_stops
from solver.model.sessions import in_session, with_sessions_settled
from solver.students.stage import with_stops
from tests.districts import HOUR, minute_rules
from tests.solver.students.rosters import student_at
from tests.weeks import (
    MORNING_CLASS,
    WEDNESDAY,
    half_days,
    random_week,
    shuttles,
    two_homes,
    two_schools,
    with_bells_on,
    with_second_home,
    with_students,
)

RULES = minute_rules(max_walk_miles=0.5, kindergarten_max_walk_miles=0.5)


def stops_of(district, student_id):
    """Return the point of each of a student's stops, or "walks", by school or session."""
    found = {}
    for rider, assignment in district.roster.assigned():
        if rider.student.id == student_id:
            stop = district.stop(rider.school, assignment.stop) if assignment.stop else None
            found[rider.school] = (stop.x, stop.y) if stop else assignment.status
    return found


def with_roster_of(town, *students):
    return with_sessions_settled(with_roster(town, replace(town.roster, students=students)))


@pytest.mark.parametrize("seed", range(20))
def test_stops_are_the_same_whichever_day_is_shown_and_whichever_bell_a_ride_serves(seed):
    town, rules = random_week(seed, roster=True)
    placed = with_stops(town, rules)
    assert not any(walk_faults(placed, rules))
    for day in placed.days:
        assert with_stops(town.on(day), rules) == placed.on(day)
        assert has_current_stops(placed.on(day), rules)
    assignments = {}
    for rider, assignment in placed.roster.assigned():
        home = rider.student.key, rider.place, placed.real_school(rider.school).id
        assert assignments.setdefault(home, assignment) == assignment


def test_a_half_day_child_comes_home_to_the_corner_that_they_left_from():
    town = half_days()
    neighbors = (student_at(number, (5.2, 0), grade=3) for number in (6, 7))
    further = student_at(8, (5.5, 0), grade=3)
    placed = with_stops(with_roster_of(town, *town.roster.students, *neighbors, further), RULES)
    assert stops_of(placed, "4") == {"A": (5.2, 0), MORNING_CLASS: (5.2, 0)}


def test_a_half_day_child_near_school_walks_both_ways():
    town = half_days()
    near = in_session(student_at(6, (0.1, 0), grade=0), town.school(MORNING_CLASS))
    rules = RULES.replace(walk_zone_miles=0.5, kindergarten_walk_zone_miles=0.5)
    placed = with_stops(with_roster_of(town, *town.roster.students, near), rules)
    assert stops_of(placed, "6") == {"A": "walks", MORNING_CLASS: "walks"}
    assert [school_id for school_id, _ in placed.roster.placement.zones] == ["A", "B"]


def test_a_child_who_joins_a_session_keeps_the_stop_that_the_planner_moved():
    placed = with_stops(half_days(), RULES)
    stops = (
        replace(stop, y=0.2, is_set_by_hand=True) if (stop.x, stop.y) == (4, 0) else stop
        for stop in placed.stops
    )
    earlier = replace(placed, stops=tuple(stops))
    first, *others = placed.roster.students
    changed = with_roster_of(placed, in_session(first, placed.school(MORNING_CLASS)), *others)
    kept = with_stops(changed, RULES, earlier=earlier, keeps_stops=True)
    assert stops_of(kept, "0") == {"A": (4, 0.2), MORNING_CLASS: (4, 0.2)}


def test_a_child_who_changes_to_another_schools_session_gets_that_schools_stops():
    placed = with_stops(half_days(), RULES)
    newcomer = replace(placed.roster.students[2], school="A", session=MORNING_CLASS)
    changed = replace(placed, roster=placed.roster.with_students(newcomer))
    assert stops_of(with_stops(changed, RULES), "2") == {"A": (14, 0), MORNING_CLASS: (14, 0)}


def test_a_shuttle_ends_at_the_other_school_which_is_no_home_and_no_walk():
    placed = with_stops(shuttles(), RULES.replace(walk_zone_miles=1))
    ends = [stop for stop in placed.stops if placed.school(stop.school).shuttle_to]
    assert [(stop.name, stop.x, stop.is_home) for stop in ends] == [
        ("B", 10, False),
        ("A", 0, False),
    ]
    student = placed.roster.students[0]
    assert (len(student.places), student.second_place) == (1, None)
    assert walk_figures(placed).met_at_home == 4


def test_a_student_who_rides_only_a_shuttle_gets_only_its_stops():
    town = shuttles()
    student = town.roster.students[0]
    placed = with_stops(with_roster_of(town, replace(student, needs=student.shuttle_rides)), RULES)
    assert [stop.name for stop in placed.stops] == ["B", "A"]
    assert placed.days == (Day("TR"),)


@pytest.mark.parametrize(("town", "children"), [(two_homes, 4), (half_days, 6), (shuttles, 4)])
def test_each_child_and_each_school_counts_once(town, children):
    for district in town(), with_stops(town(), RULES):
        for shown in district, *map(district.on, district.days):
            assert shown.students == children
            assert [school.id for school in shown.served_schools] == ["A", "B"]


def test_children_who_share_only_a_second_home_ride_together_on_its_days():
    visiting = with_second_home(student_at(0, (4, 0)), (-5, 0), "RF")
    placed = with_stops(with_students(two_schools(), [visiting, student_at(1, (-5, 0))]), RULES)
    assert not siblings_of(placed.on(Day("MTW")), RULES)
    assert [len(found.students) for found in siblings_of(placed.on(Day("RF")), RULES)] == [2, 2]


def test_the_same_schools_may_share_trips_on_every_day():
    town = two_homes()
    first, second = town.schools
    beside = with_bells_on(replace(second, x=1, **first.times._asdict()), WEDNESDAY, 0, -2 * HOUR)
    town, rules = replace(town, schools=(first, beside)), RULES.replace(share_trips=True)
    assert [school_groups(town.on(day), rules) for day in town.days] == [[("A", "B")]] * 3
