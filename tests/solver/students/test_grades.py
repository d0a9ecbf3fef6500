from dataclasses import replace

import pytest

from solver import InputError, Rules
from solver.model.home_stops import street_of
from solver.model.student import KINDERGARTEN, PRE_K
from solver.students.stage import with_stops
from tests.solver.students.rosters import MILE, roster_district, student, walks

SCHOOL = roster_district((0, 0), (1, 1)).schools[0]


@pytest.mark.parametrize(
    ("by_grade", "school_miles", "details", "miles"),
    [
        (None, None, {"grade": 3}, 0.25),
        (None, None, {"grade": PRE_K}, 0.1),
        (None, 0.5, {"grade": KINDERGARTEN}, 0.1),
        (None, 0.05, {"grade": KINDERGARTEN}, 0.05),
        ("Pre-K - K: 0.2", None, {"grade": KINDERGARTEN}, 0.2),
        ("6-12: 0.5", None, {"grade": KINDERGARTEN}, 0.1),
        ("1-5=.3; 6-12=0.5 mi", None, {"grade": 12}, 0.5),
        ("6-12: 0.5", 0.4, {"grade": 7}, 0.4),
        ("6-12: 0.5", 0.6, {"grade": 7}, 0.5),
        ("6-12: 0.5", 0.6, {}, 0.6),
        ("K: 0.1", 0.1, {"grade": KINDERGARTEN, "max_walk_miles": 0.3}, 0.3),
    ],
)
def test_the_limits_of_a_student_a_grade_and_a_school_combine(
    by_grade, school_miles, details, miles
):
    school = replace(SCHOOL, max_walk_miles=school_miles)
    rules = Rules(max_walk_by_grade=by_grade)
    assert rules.walk_limit_miles(school, student(0, (0, 0), **details)) == miles


@pytest.mark.parametrize("text", ["0.5", "13: 1", "5-K: 1", "K-5: 1, 5: 2", "K: 800"])
def test_unclear_distances_by_grade_are_refused(text):
    with pytest.raises(InputError, match="Walk zone, by grade cannot be"):
        Rules(walk_zone_by_grade=text)


def test_each_grade_walks_to_school_within_its_own_zone():
    home = 0.6 * MILE / 1.3, 0
    children = [student(grade, home, grade=grade) for grade in (KINDERGARTEN, 3, 8)]
    district = roster_district((0, 0), *children)

    def walkers(**rules):
        return [place == "walks" for place, _ in walks(district, **rules)]

    assert walkers(walk_zone_miles=1) == [False, True, True]
    assert walkers(walk_zone_by_grade="6-8: 1") == [False, False, True]
    assert walkers(walk_zone_by_grade="K: 1") == [True, False, False]


def test_a_kindergartner_has_the_door_on_their_side():
    district = roster_district(
        (5000, 0), student(0, (0, 0), grade=0), student(1, (900, 0), grade=1)
    )
    assert [stop.curb_side for stop in with_stops(district, Rules()).stops] == [True, False]


def test_a_student_with_an_aide_shares_a_stop_only_with_the_family():
    district = roster_district((5000, 0), student(0, (0, 0), aide=True), (0, 0), (30, 0), (40, 0))
    stops = with_stops(district, Rules()).stops
    assert [(stop.students, stop.aide) for stop in stops] == [(2, True), (2, False)]


@pytest.mark.parametrize(
    ("address", "street"),
    [
        ("14 Front Street", "Front Street"),
        ("12 1/2 N 4th St Apt 3, Alameda", "N 4th St"),
        ("Flat 2, 7a High St", "High St"),
        ("Elm St & 4th Ave", ""),
        ("", ""),
    ],
)
def test_the_street_of_an_address(address, street):
    assert street_of(address) == street
