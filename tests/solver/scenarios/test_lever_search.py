"""The levers that change a roster's stops, on a small street map."""

from dataclasses import replace
from itertools import product

import pytest

from solver import Rules, check, solve, ways_to_save
from solver.evaluation.ways import burden_of
from solver.model.placement_fingerprint import placement_fingerprint, with_placement_fingerprint
from solver.model.scenario import Scenario
from solver.runtime.progress import Progress
from solver.scenarios.lever_search import LeverSearch
from solver.scenarios.levers import Lever, levers_for, with_levers
from tests.solver.scenarios.test_ways_to_save import QUICK
from tests.solver.students.rosters import grid, on_streets, roster_district, student


def solved_with_home_stops(folder):
    """Plan for students who live 300 to 400 meters from school, and for two far from it."""
    students = (
        student(0, (300, 10), grade=5),
        student(1, (10, 300), grade=0),
        student(2, (10, 350), grade=5, wheelchair=True),
        student(3, (450, 590), grade=5),
        student(4, (590, 450), grade=5),
        student(5, (300, 590), grade=5, max_walk_miles=0),
    )
    district = on_streets(roster_district((20, 10), *students), grid(), folder)
    return solve(district, Rules(max_walk_miles=0), QUICK)


def assignments(scenario):
    return {rider.student.id: placed for rider, placed in scenario.district.roster.assigned()}


def test_longer_walks_spare_kindergartners_and_students_with_their_own_needs(tmp_path):
    start = solved_with_home_stops(tmp_path)
    zone, walk = Lever("zone", 0.25), Lever("walk", 0.25)
    assert {zone, walk} <= set(levers_for(start)[0])
    searcher = LeverSearch(start, QUICK, Progress())

    zoned = searcher.run([zone], [start], Progress())
    walkers = [number for number, placed in assignments(zoned).items() if placed.status == "walks"]
    assert (walkers, burden_of(zoned, start).no_longer_riding) == (["0"], 1)

    walking = searcher.run([walk], [start], Progress())
    placed, before = assignments(walking), assignments(start)
    assert len(walking.district.stops) < len(start.district.stops)
    assert burden_of(walking, start).longer_walks.students
    assert [placed[number].walk_miles for number in "125"] == [
        before[number].walk_miles for number in "125"
    ]
    for found in zoned, walking:
        assert not check(found.district, found.plan, found.rules)


@pytest.mark.parametrize(
    ("usual", "own", "by_grade"), list(product([0, 0.5], [None, 0.05, 1], [None, "PK-5: 0.2"]))
)
def test_no_lever_changes_how_far_the_youngest_may_walk(usual, own, by_grade):
    students = [student(number, (300, 10), grade=grade) for number, grade in enumerate([-1, 0, 5])]
    district = roster_district((20, 10), *students)
    school = replace(district.schools[0], max_walk_miles=own, walk_zone_miles=own)
    district = replace(district, schools=(school,))
    rules = Rules(
        max_walk_miles=usual,
        walk_zone_miles=usual,
        max_walk_by_grade=by_grade,
        walk_zone_by_grade=by_grade,
    )
    levers = [Lever("walk", 0.25), Lever("zone", 0.25)]
    changed, new_rules = with_levers(Scenario(district, rules, QUICK), levers)
    for distance in Rules.walk_limit_miles, Rules.walk_zone_miles_for:
        growth = [
            distance(new_rules, changed.schools[0], child) - distance(rules, school, child)
            for child in students
        ]
        assert growth == pytest.approx([0, 0, 0.25])


def test_a_bus_that_placing_the_stops_again_saves_is_not_credited_to_a_longer_walk(tmp_path):
    """Four neighbors still have home stops, though the rules now let them share one."""
    students = [student(number, (450 + 20 * number, 590), grade=5) for number in range(4)]
    district = on_streets(roster_district((20, 10), *students), grid(), tmp_path)
    at_homes = Rules(max_walk_miles=0, max_ride_minutes=12, stop_seconds=240, period="am")
    at_homes = at_homes.replace(earliest_arrival_minutes=5, on_time_percent=0)
    solved, rules = solve(district, at_homes, QUICK), at_homes.replace(max_walk_miles=0.25)
    kept = with_placement_fingerprint(
        solved.district, placement_fingerprint(solved.district, rules)
    )
    start = replace(solved, district=kept, rules=rules)
    result = ways_to_save(start, QUICK)[0].ways_to_save
    buses = {way.key: way.figures.buses for way in result.ways}
    assert (buses["better-routes"], buses["new-stops"]) == (2, 1)
    assert "Walking limit 0.25 mi longer" in result.fruitless
    assert "Placing the stops again saves 1 bus" in " ".join(result.notes)
    fresh = solve(district, rules, QUICK)
    assert not LeverSearch(fresh, QUICK, Progress()).would_move_stops(Progress())
