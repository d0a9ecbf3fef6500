"""What the documents say about bus types, yards, wheelchairs and students who change buses."""

import io
from dataclasses import replace

import openpyxl
import pytest

from solver import solve, to_frames, write_plan
from solver.model.fleet import BusType, Yard
from tests.districts import run_command
from tests.solver.fleets import QUICK, TIGHT, TRIANGLE
from tests.solver.reports.reading import pdf_pages

FLEET = (
    BusType("Lift", 18, 3, 1, 68_000, "North", ("L7",)),
    BusType("Van", 10, 0, 0, 30_000, "North"),
)


@pytest.fixture(scope="module")
def scenario():
    """The lift bus takes B. The one van, an extra bus, cannot take both A and C home."""
    stops = (replace(stop, wheelchairs=int(stop.school == "B")) for stop in TRIANGLE.stops)
    district = replace(TRIANGLE, stops=tuple(stops), fleet=FLEET, yards=(Yard("North", 0, 3),))
    return solve(district, TIGHT, QUICK)


@pytest.fixture
def document(scenario, tmp_path):
    """Return a function that makes a document, and returns a PDF's text or a file's bytes."""

    def make(name, *flags):
        write_plan(scenario, tmp_path)
        assert run_command("report", tmp_path, "--out", tmp_path / name, *flags).exit_code == 0
        return (
            " ".join(pdf_pages(tmp_path / name))
            if name.endswith("pdf")
            else (tmp_path / name).read_bytes()
        )

    return make


def test_the_board_is_told_the_types_their_costs_and_the_extra_buses_needed(document):
    for text in document("board.pdf"), document("slides.html").decode():
        assert "needs 1 extra bus that the fleet does not have" in text
        assert "66% of students ride the same bus to school and home." in text
        assert "cost $30,000 to $68,000 per year, depending on the type of bus" in text
        assert "Extra needed" in text


def test_a_driver_is_told_the_yard_the_wheelchairs_and_who_changes_bus(document):
    text = document("drivers.pdf", "--for", "drivers")
    for phrase in (
        "Bus L7, morning",
        "Leave North yard at",
        "1 wheelchair",
        "Going home on bus L7",
        "Came to school on bus extra-1",
    ):
        assert phrase in text
    assert "Afternoon bus Students 2 extra-1 L7 4" in document("schools.pdf", "--for", "schools")


def test_the_workbook_and_the_frames_have_the_fleet(document, scenario):
    book = openpyxl.load_workbook(io.BytesIO(document("plan.xlsx")))
    assert list(book["Fleet"].values)[1:] == [
        ("Lift", 18, 3, 1, 0, 1, 68_000),
        ("Van", 10, 0, 1, 1, 0, 30_000),
    ]
    assert list(book["Bus changes"].values)[1:] == [("C", "2", "2", 4, "extra-1", "L7", "MTWRF")]
    frames = to_frames(scenario)
    assert (set(frames.buses.bus_type), frames.visits.wheelchairs.sum()) == ({"Lift", "Van"}, 2)
