"""A refusal names the table that has the fault, and not a sound table of schools."""

import pytest

SCHOOLS = b"""id,name,latitude,longitude,start_time
H1,North High,42.353,-71.056,07:30
E1,Oak Elementary,42.363,-71.066,08:30
"""
SCHOOLS_IN_OTHER_WORDS = b"School,Lat,Lon,Bell\nH1,42.353,-71.056,07:30\nE1,42.363,-71.066,08:30"
STOPS = b"id,latitude,longitude,school,students\n1,42.32,-71.09,H1,9\n2,42.33,-71.08,E1,4"


@pytest.mark.parametrize("schools", [SCHOOLS, SCHOOLS_IN_OTHER_WORDS])
@pytest.mark.parametrize(
    "stops",
    [
        b"id,name,latitude,longitude\n1,Elm & 4th,42.32,-71.09",
        b"name,latitude,longitude\nElm St,42.32,-71.09",
        b"id,latitude,longitude,Zork,Zonk\n1,42.32,-71.09,H1,4",
    ],
)
def test_a_short_table_of_stops_that_lacks_columns_is_the_one_refused(refusal, schools, stops):
    problems = refusal(schools, stops)
    assert problems.startswith("b.csv, row 1: there is no column for")
    assert "a.csv" not in problems


@pytest.mark.parametrize(
    ("bells", "problem"),
    [
        (b"School,Dismissal\nH1,3:00\nE1,7:15 AM", 'row 3: school "Oak Elementary" ends at 7:15'),
        (b"School,Earliest arrival\nH1,7:00", 'row 2: school "North High" needs both'),
        (b"School,Day,Dismissal\nH1,,3:00\nE1,,3:30\nH1,Wed,7:10 AM", 'row 4: school "North'),
    ],
)
def test_a_fault_in_a_separate_table_of_bells_is_refused_there(refusal, bells, problem):
    problems = refusal(SCHOOLS, STOPS, bells)
    assert problems.startswith(f"c.csv, {problem}")
    assert "a.csv" not in problems


def test_two_kinds_of_coordinates_are_refused_with_both_tables_names(refusal):
    problems = refusal(b"id,x,y,start\nH1,1000,2000,7:30\nE1,5000,6000,8:30", STOPS)
    assert "a.csv has x and y" in problems
    assert "as in b.csv" in problems
