"""Today's routes give coordinates in all the ways that a table of stops may."""

import pytest
from pyproj import Transformer

from solver import InputError, import_plan, read_district
from tests.solver.scenarios.today.one_road import rides_of

SCHOOLS = "id,name,latitude,longitude,start_time,end_time\nS1,Hilltop,{y},{x},08:00,15:00\n"
ROSTER = "Student ID,School,Latitude,Longitude\n101,S1,{y},{x}\n"
BOSTON, SYDNEY = (-71.06, 42.36), (151.21, -33.87)
ON_A_PLANE = {
    "schools": "id,name,x (ft),y (ft),start_time,end_time\nS1,Hilltop,100,100,08:00,15:00\n",
    "roster": "Student ID,School,x (ft),y (ft)\n101,S1,5200,1300\n",
}
EAST, NORTH = Transformer.from_crs(4326, 2249, always_xy=True).transform(*BOSTON)


def near(point):
    x, y = point
    return {"schools": SCHOOLS.format(x=x, y=y + 0.03), "roster": ROSTER.format(x=x, y=y + 0.001)}


@pytest.fixture
def written(tmp_path):
    def written(**texts):
        for name, text in texts.items():
            (tmp_path / f"{name}.csv").write_text(text)
        return [tmp_path / f"{name}.csv" for name in texts]

    return written


@pytest.fixture
def stop_at(written):
    """Return a function that loads a run with one stop, and returns where that stop is."""

    def stop_at(files, headings, cells, **options):
        district = read_district(*written(**files), place_stops=True)
        own = "Student ID,AM Bus,AM Stop,AM Time" if "AM" in headings else "Run,Bus,Stop ID,Time"
        [routes] = written(today=f"{own},{headings}\n101,41,700,7:30 AM,{cells}\n")
        [stop] = import_plan(routes, district, **options).district.stops
        return stop.x, stop.y

    return stop_at


@pytest.mark.parametrize(
    ("headings", "cells", "point"),
    [
        ("Latitude,Longitude (W)", "42.36,71.06", BOSTON),
        ("Latitude (S),Longitude", "33.87,151.21", SYDNEY),
        ("Lon/Lat", '"-71.06, 42.36"', BOSTON),
        ("Latitude,Longitude", "-71.06,42.36", BOSTON),
        ("AM Stop Lat,AM Stop Lon", "-71.06,42.36", BOSTON),
        ("X,Y", "-71.06,42.36", BOSTON),
    ],
)
def test_degrees_are_read_as_their_headings_and_the_schools_show(stop_at, headings, cells, point):
    assert stop_at(near(point), headings, cells) == point


@pytest.mark.parametrize(
    ("headings", "cells"),
    [
        ("X,Y", '"5,280","1,320.0"'),
        ("AM Stop X,AM Stop Y", '"5,280","1,320.0"'),
        ("X,Y", '"5280,000","1320,0"'),
        ("X (miles),Y (miles)", "1,0.25"),
    ],
)
def test_x_and_y_are_read_with_their_tables_commas_and_unit(stop_at, headings, cells):
    assert stop_at(ON_A_PLANE, headings, cells) == pytest.approx((5280, 1320))


@pytest.mark.parametrize("unit", ["ft", "m"])
def test_a_unit_beside_y_is_not_taken_for_weekdays_with_bells(written, unit):
    files = {name: text.replace("(ft)", f"({unit})") for name, text in ON_A_PLANE.items()}
    [stop] = read_district(*written(**files)).stops
    assert (stop.x, stop.y) == (5200, 1300)


def test_a_map_grid_is_asked_for_and_converted(stop_at):
    table = near(BOSTON), "X,Y", f"{EAST},{NORTH}"
    with pytest.raises(InputError, match=r"today\.csv: which coordinate system"):
        stop_at(*table)
    assert stop_at(*table, answers={"crs": "EPSG:2249"}) == pytest.approx(BOSTON, abs=1e-6)


def test_a_grid_for_the_routes_alone_is_not_called_an_unused_answer(imported):
    today = imported(
        "--crs",
        "EPSG:2249",
        **near(BOSTON),
        plan=f"Bus,Run,Stop ID,X,Y,Time\n41,1,700,{EAST},{NORTH},7:30 AM",
    )
    [stop] = today.district.stops
    assert (stop.x, stop.y) == pytest.approx(BOSTON, abs=1e-6)
    assert not [warning for warning in today.warnings if "was not used" in warning]


def test_a_child_who_is_alone_at_a_stop_boards_where_the_run_stops_and_not_at_home(imported):
    roster = "Student ID,School,x,y,Stop ID\n101,S1,2,0.1,700\n102,S1,3,0.1,701"
    runs = "Bus,Run,Stop ID,X,Y,Time\n41,1,701,3,0,7:30 AM\n41,1,700,2,0,7:35 AM"
    today = imported(roster=roster, plan=runs)
    assert rides_of(today) == {("101", "am"): ("41", "700"), ("102", "am"): ("41", "701")}
    assert {(stop.x, stop.y) for stop in today.district.stops} == {(2, 0), (3, 0)}


def test_a_rosters_stops_are_on_the_grid_that_was_given_for_the_schools(written):
    files = written(
        schools=f"id,name,x,y,start_time,end_time\nS1,Hilltop,{EAST},{NORTH + 9000},08:00,15:00\n",
        roster=f"Student ID,School,X,Y,Stop ID\n101,S1,{EAST},{NORTH + 200},700\n",
        stops=f"Stop ID,Stop Name,X,Y\n700,Oak & 1st,{EAST},{NORTH}\n",
    )
    district = read_district(*files, place_stops=True, answers={"schools.csv:crs": "EPSG:2249"})
    [student] = district.roster.students
    assert student.listed_stops[0].point == pytest.approx(BOSTON, abs=1e-6)


@pytest.mark.parametrize(
    ("headings", "cells", "message"),
    [
        ("X,Y", '"5,280","1,320"', 'row 2: the x coordinate "5,280" could be 5280 or 5.280'),
        (
            "Latitude,Longitude",
            "42.36,-71.06",
            "has latitude and longitude, but the schools",
        ),
        ("AM Stop X", "5280", "row 2: the stop has only one of its two coordinates"),
    ],
)
def test_coordinates_that_could_be_misread_are_refused(stop_at, headings, cells, message):
    with pytest.raises(InputError, match=message):
        stop_at(ON_A_PLANE, headings, cells)
