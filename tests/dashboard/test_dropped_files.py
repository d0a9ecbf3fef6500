"""An address file that is dropped with a district's own files is told apart, and used."""

import pytest

from dashboard.state.address_files import sampled_files
from dashboard.state.upload_reading import located_district, read_with_choices, ride_columns
from dashboard.state.uploads import Upload
from dashboard.todays_district import todays_scenario
from solver import Rules
from solver.io.reading import Choices
from solver.io.reading.choices import TableChoices
from solver.io.route_tables import routes_in
from solver.io.tables import Source, read_all_tables
from tests.todays_files import STUDENTS, roster_text, stops_of, todays_tables

SCHOOLS = "School,Address,Latitude,Longitude,Start,End\nAlder,1 Main St,42.0,-71.0,8:00,15:00"
ROSTER = "Student ID,School,Address\n1,Alder,12 Ash St"
POINTS = "Add_Number,St_Name,St_PosTyp,Latitude,Longitude\n12,Ash,St,42.01,-71.01"


def upload_of(**texts):
    sources = [Source(f"{name}.csv", text.encode()) for name, text in texts.items()]
    files = {table.file: [table] for table in read_all_tables(sources)}
    return Upload(files, samples=sampled_files(sources))


def read(upload, **tables):
    upload.choices = Choices(place_stops=None, tables=tables)
    read_with_choices(upload, upload.choices)
    return {sheet.name: sheet.kind for sheet in upload.reading.sheets}


def home_in(upload):
    return located_district(upload).roster.students[0].home.point


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("export", POINTS),
        ("county", "Full Address,Lat,Lon\n12 Ash St,42.01,-71.01"),
        ("address points", "Address,School District,Lat,Lon\n12 Ash St,Alder,42.01,-71.01"),
    ],
)
def test_an_address_file_is_accounted_for_and_locates_the_homes(name, text):
    upload = upload_of(a=SCHOOLS, b=ROSTER, **{name: text})
    assert read(upload) == {"a.csv": "schools", "b.csv": "roster", f"{name}.csv": "address_points"}
    assert any("Located 1 of 1 address" in remark.text for remark in upload.reading.report.remarks)
    assert home_in(upload) == (-71.01, 42.01)


@pytest.mark.parametrize(
    "kinds", [{}, {"b.csv": "roster"}, {"c.csv": "places"}, {"b.csv": "roster", "c.csv": "places"}]
)
@pytest.mark.parametrize("routes", [{}, {"d": "Bus,Run,Stop ID,Time\n41,1,700,7:30 AM"}])
def test_a_list_of_stops_leaves_the_homes_alone_whoever_says_what_the_tables_are(kinds, routes):
    roster = "Student ID,School,Lat,Lon,Stop ID\n1,Alder,42.01,-71.01,700"
    stops = "Stop ID,Stop Name,Lat,Lon\n700,Ash & Elm,42.012,-71.012"
    upload = upload_of(a=SCHOOLS, b=roster, c=stops, **routes)
    read(upload, **{name: TableChoices(kind) for name, kind in kinds.items()})
    assert home_in(upload) == (-71.01, 42.01)
    if not routes:
        [student] = located_district(upload).roster.students
        assert student.listed_stops[0].point == (-71.012, 42.012)


def test_a_roster_that_is_named_for_its_addresses_is_still_a_roster():
    roster = "Student ID,School,Address,Lat,Lon\n1,Alder,12 Ash St,42.01,-71.01"
    assert read(upload_of(a=SCHOOLS, addresses=roster))["addresses.csv"] == "roster"


def test_the_planner_can_say_that_a_table_is_an_address_file_and_take_that_back():
    upload = upload_of(a=SCHOOLS, b=ROSTER, c="DLVRY_ADD,Lat,Lon\n12 Ash St,42.01,-71.01")
    chosen = TableChoices("address_points", {"DLVRY_ADD": "address"})
    assert read(upload, **{"c.csv": chosen})["c.csv"] == "address_points"
    assert home_in(upload) == (-71.01, 42.01)
    assert read(upload, **{"c.csv": TableChoices("other")})["c.csv"] == "other"
    assert home_in(upload) is None


@pytest.mark.parametrize(("heading", "chosen"), [("Stop ID", {}), ("Loc", {"Loc": "stop"})])
def test_the_chooser_shows_and_takes_a_rosters_column_of_todays_stops(heading, chosen):
    upload = upload_of(**todays_tables() | {"roster": roster_text().replace("Stop ID", heading)})
    read(upload, **{"roster.csv": TableChoices(fields=chosen)})
    assert ride_columns(upload.reading) == {"roster.csv": {6: "stop"}}
    today = todays_scenario(routes_in(upload.reading), located_district(upload), Rules(), None)
    assert stops_of(today) == {student: stop for student, *_, stop in STUDENTS}


def test_the_summary_counts_the_homes_that_the_address_file_located():
    upload = upload_of(a=SCHOOLS, b=f"{ROSTER}\n2,Alder,5 Elm St", export=POINTS)
    read(upload)
    assert len(upload.reading.district.roster.unlocated) == 1
    assert not any("none of the addresses" in text for text in located_district(upload).warnings)


def test_an_address_file_that_a_school_needs_can_have_its_columns_chosen():
    schools = "School,Address,Start\nAlder,12 Ash St,8:00"
    upload = upload_of(a=schools, b=ROSTER, parcels="DLVRY_ADD,Lat,Lon\n12 Ash St,42.01,-71.01")
    assert read(upload)["parcels.csv"] == "address_points"
    assert 'parcels.csv, row 1: there is no column for "address"' in str(upload.reading.outcome)
    read(upload, **{"parcels.csv": TableChoices(fields={"DLVRY_ADD": "address"})})
    assert upload.reading.district.schools[0].y == 42.01
