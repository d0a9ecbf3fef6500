from dataclasses import replace

import numpy as np
import pytest

from solver import Search, solve
from solver.model.school import Times
from solver.model.sessions import (
    in_session,
    make_session,
    make_shuttle,
    with_sessions_settled,
    with_shuttle_ride,
)
from tests.districts import AM, HOUR, PM, district, minute_rules, school
from tests.solver.students.rosters import student_at
from tests.weeks import with_early_wednesday, with_students

MOVING_BELLS = Search(iterations=1500, threads=1, shift_bells=30)


def schools_with_short_days(seed):
    """Return three schools with one bell, each with a class that starts later and ends sooner."""
    rng = np.random.default_rng(seed)
    schools = [school(name, 3 * x, start_time=AM, end_time=PM) for x, name in enumerate("ABC")]
    sessions, students = [], []
    for entry in schools:
        late, early = (60 * rng.integers(25, 60, 2)).tolist()
        sessions.append(make_session(entry, "K", Times(AM + late, PM - early)))
        for session in sessions[-1], sessions[-1], None, None, None, None:
            home = tuple(rng.uniform(-3, 9, 2).round(1).tolist())
            students.append(in_session(student_at(len(students), home, entry.id), session))
    return with_students(district(schools, []), students, *sessions)


@pytest.mark.parametrize("seed", [0, 2, 6])
def test_the_search_moves_a_session_with_its_school_and_counts_one_move(seed):
    town = schools_with_short_days(seed)
    town = with_early_wednesday(town, hours=1) if seed == 6 else town
    scenario = solve(town, minute_rules(), MOVING_BELLS)
    assert scenario.broken_rules == ()
    assert list(scenario.bell_shifts) == ["A", "B", "C"]
    assert any(scenario.bell_shifts.values())
    for old, new in zip(town.schools, scenario.district.schools, strict=True):
        assert new.start_time - old.start_time == 60 * scenario.bell_shifts[old.real_id]
    assert with_sessions_settled(scenario.district) is scenario.district


def test_the_sessions_of_a_school_whose_bells_are_locked_stay_where_they_are():
    town = schools_with_short_days(0)
    locked = (replace(entry, earlier_minutes=0, later_minutes=0) for entry in town.real_schools)
    town = replace(town, schools=(*locked, *town.schools[3:]))
    assert not any(solve(town, minute_rules(), MOVING_BELLS).bell_shifts.values())


def schools_with_a_shuttle():
    """Return three schools that each need a bus until their bells part. A has a shuttle to B."""
    schools = [school(name, x, start_time=AM, end_time=PM) for x, name in enumerate("ABC")]
    homes = {"A": (0, 12), "B": (1, -12), "C": (14, 0)}
    students = [student_at(number, homes[name], name) for number, name in enumerate("ABC")]
    shuttle = make_shuttle(*schools[:2], 11 * HOUR, 11.25 * HOUR)
    students[0] = with_shuttle_ride(students[0], shuttle, "T")
    return with_students(district(schools, []), students, shuttle)


def test_the_schools_at_the_ends_of_a_shuttle_move_together():
    town = schools_with_a_shuttle()
    fixed = replace(town.school("C"), earlier_minutes=0, later_minutes=0)
    town = replace(town, schools=(*town.schools[:2], fixed, town.schools[3]))
    scenario = solve(town, minute_rules(), MOVING_BELLS)
    minutes = scenario.bell_shifts["B"]
    assert scenario.bell_shifts["A"] == minutes != 0
    assert scenario.district.schools[3].due_time == 11.25 * HOUR + 60 * minutes
    assert [(point.moved, point.buses) for point in scenario.bell_steps] == [(0, 3), (2, 2)]


def test_a_limit_of_one_moved_school_is_not_spent_on_two_that_a_shuttle_joins():
    scenario = solve(schools_with_a_shuttle(), minute_rules(), MOVING_BELLS.replace(most_moved=1))
    assert [name for name, minutes in scenario.bell_shifts.items() if minutes] == ["C"]
