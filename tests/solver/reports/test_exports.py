import csv
import datetime
import json

import gpxpy
import openpyxl
import pytest

from solver import Rules, Search, solve, write_plan
from solver.generate.uniform import uniform_district
from tests.districts import run_command
from tests.solver.reports.reading import DISTRICT, SCHOOLS, STOP_NAMES, town_plan


def records(sheet):
    """Return a worksheet's rows as dictionaries, by heading."""
    headings, *rows = sheet.values
    return [dict(zip(headings, row, strict=True)) for row in rows]


@pytest.fixture
def book(report):
    return openpyxl.load_workbook(report("plan.xlsx"))


def test_the_workbook_has_the_figures_of_the_summary(book, summary):
    rows = {
        row["Figure"].lower().replace(",", "").replace(" ", "_"): row
        for row in records(book["Summary"])
    }
    assert rows.pop("same_bus_home_%")["Whole plan"] == pytest.approx(
        100 * summary["same_bus_share"], abs=0.01
    )
    for label, key in [
        ("trips_on_time_%", "on_time_share"),
        ("least_reliable_trip_on_time_%", "worst_trip_on_time_share"),
    ]:
        assert rows.pop(label)["Whole plan"] == pytest.approx(100 * summary[key], abs=0.11)
    assert rows.pop("on-time_target_%")["Whole plan"] == 95
    assert rows.pop("trips_that_miss_the_target")["Whole plan"] == 0
    yearly_cost = summary["fleet_cost"] + 180 * summary["miles"]
    assert rows.pop("yearly_cost")["Whole plan"] == round(yearly_cost, -2)
    assert set(rows) == set(summary["periods"]["am"])
    for column, figures in {"Whole plan": summary, **summary["periods"]}.items():
        for key, row in rows.items():
            cell = row[column]
            if isinstance(cell, datetime.time):
                cell = 3600 * cell.hour + 60 * cell.minute + cell.second
            assert cell == figures[key]
    assert sum(row["Students"] for row in records(book["Schools"])) == summary["students"]
    assert len(records(book["Trips"])) == summary["trips"]


def test_the_workbook_follows_the_chosen_prices_and_distance_unit(report, summary):
    flags = "--cost-per-bus", 100_000, "--distance-unit", "kilometres", "--cost-per-mile", 2
    book = openpyxl.load_workbook(report("plan.xlsx", *flags))
    figures = {row["Figure"]: row["Whole plan"] for row in records(book["Summary"])}
    assert figures["Fleet cost"] == 100_000 * summary["buses"]
    assert figures["Yearly cost"] == round(figures["Fleet cost"] + 2 * 180 * summary["miles"], -2)
    assert figures["Kilometers"] == pytest.approx(1.609344 * summary["miles"], abs=0.01)
    assert [row["Yearly cost per bus"] for row in records(book["Fleet"])] == [100_000]
    for row in records(book["Buses"]) + records(book["Trips"]):
        assert row["Kilometers"] == pytest.approx(1.609344 * row["Miles"], abs=0.01)
    notes = dict(book["Notes"].values)
    assert notes["Plan"] == "30 seats"
    assert "$100,000 per bus per year, $2.00 per mile" in notes["Costs"]


def test_the_workbook_has_every_visit_with_real_times_and_numbers(book, folder):
    written = csv.DictReader((folder / "visits.csv").read_text("utf-8-sig").splitlines())
    assert [
        (row["Bus"], row["Stop"], row["Students"], row["Arrives"])
        for row in records(book["Visits"])
    ] == [
        (
            int(row["bus"]),
            row["stop"],
            int(row["students"]),
            datetime.time.fromisoformat(row["arrive"]),
        )
        for row in written
        if row["stop"]
    ]


def test_names_in_the_workbook_are_text_as_typed_under_frozen_headings(book):
    cells = [cell for sheet in book for row in sheet.rows for cell in row]
    assert {DISTRICT, *SCHOOLS, *STOP_NAMES} <= {cell.value for cell in cells}
    assert not [cell for cell in cells if cell.data_type == "f"]
    assert {sheet.freeze_panes for sheet in book} == {"A2"}
    assert book["Schools"].column_dimensions["B"].width > max(map(len, SCHOOLS))


def test_geojson_has_a_line_for_each_trip_and_a_point_for_each_visit(report, summary):
    features = json.loads(report("plan.geojson").read_bytes())["features"]
    lines = [feature for feature in features if feature["geometry"]["type"] == "LineString"]
    assert sum(feature["properties"]["kind"] == "trip" for feature in lines) == summary["trips"]
    miles = sum(feature["properties"]["miles"] for feature in lines)
    assert abs(miles - summary["miles"]) <= 0.005 * (len(lines) + 1)
    assert {
        (feature["properties"]["name"], *feature["geometry"]["coordinates"])
        for feature in features
        if feature["properties"]["kind"] == "visit"
    } == {(stop.name, stop.x, stop.y) for stop in town_plan().district.stops}


def test_a_navigator_reads_each_trip_as_a_route_in_driving_order(report):
    district, routes = (
        town_plan().district,
        gpxpy.parse(report("plan.gpx").read_text("utf-8")).routes,
    )
    for route, (bus, trip) in zip(routes, town_plan().plan.trips(), strict=True):
        places = [district.stop(trip.school, visit.stop) for visit in trip.visits]
        places.insert(len(places) if bus.period == "am" else 0, district.school(trip.school))
        assert [(point.name, point.longitude, point.latitude) for point in route.points] == [
            (place.name, place.x, place.y) for place in places
        ]


def test_a_plane_has_no_gpx(tmp_path):
    write_plan(solve(uniform_district(1, 3, 0), Rules(), Search(until="matching")), tmp_path)
    refused = run_command("report", tmp_path, "--out", tmp_path / "plan.gpx")
    assert (refused.exit_code, "needs latitude and longitude" in refused.stderr) == (2, True)
