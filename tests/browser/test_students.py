import re
import zlib
from contextlib import suppress

import pytest
from playwright.sync_api import expect

from dashboard.storage import Workspace
from solver.generate.uniform import uniform_district
from tests.browser.driving import SOLVE_MS, Server
from tests.dashboard.searching import places_of
from tests.dashboard.tabs import Tab
from tests.dashboard.village import village
from tests.solver.reports.reading import pdf_pages
from tests.solver.students.rosters import FAMILIES, write_town
from tests.solver.travel.streets.networks import needs_valhalla, point

pytestmark = needs_valhalla
NOT_LOCATED = [
    ("QX77005", "Una", "Lostwithiel", "7 Nowhere Rd"),
    ("QX77006", "Ferris", "Guessworth", "35 Birch St"),
]
PRIVATE = [word for family in (*FAMILIES, *NOT_LOCATED) for word in family]


@pytest.fixture
def server(tmp_path):
    """A server for this test alone, so that its log, cache and workspace can be searched."""
    Tab.of_new_district(Workspace(tmp_path / "workspace"), uniform_district(2, 5, 1))
    with (tmp_path / "log").open("w") as log:
        running = Server(
            tmp_path / "workspace", env={"BELLROUTE_CACHE": str(tmp_path / "cache")}, log=log
        )
        yield running
        running.kill()


def traces_in(folder):
    """Return the private words found in any file, as plain bytes or in a zlib stream."""
    texts = []
    for data in (path.read_bytes() for path in folder.rglob("*") if path.is_file()):
        texts.append(data)
        for mark in re.finditer(rb"x[\x01\x9c]", data):
            with suppress(zlib.error):
                texts.append(
                    zlib.decompressobj().decompress(data[mark.start() : mark.start() + 3000])
                )
    return {word for word in PRIVATE for text in texts if word.encode() in text}


def test_from_a_roster_of_addresses_to_a_familys_notice_and_then_no_trace(planner, tmp_path):
    planner.upload(*write_town(tmp_path / "town", [*FAMILIES, *NOT_LOCATED]))
    expect(planner["#roster-summary"]).to_have_text("2 students not located")
    expect(planner["#figures"]).to_contain_text("Some homes are not located")
    planner["#solve"].click()
    expect(planner.page.get_by_text("Place them in the Students tab, or")).to_be_visible()

    planner.change(planner.button("Use likely location 1").click)
    expect(planner["#roster-summary"]).to_have_text("1 student not located")
    expect(planner.button("Place on the map")).to_have_count(1)
    planner.settle()
    planner.button("Place on the map").click()
    expect(planner["#closure-prompt"]).to_contain_text("Click Una Lostwithiel's home")
    planner.change(lambda: planner.click_map(point(100, 415)))
    expect(planner["#roster-summary"]).to_have_text("All located")

    planner.settle()
    planner.button("Close a street…").click()
    planner.page.get_by_role("menuitem", name="A line not to cross").click()
    expect(planner["#closure-prompt"]).to_contain_text("Click along the line")
    expect(planner.page.get_by_role("menu")).to_have_count(0)  # it lies over the map as it fades
    planner.click_map(point(450, 350))
    planner.click_map(point(450, 450))
    planner.change(planner.button("Save as unsafe to walk").click)
    planner.wait_for_drawn("hazard")

    planner.solve()
    planner.page.get_by_label("Search the students").fill("perpetua")
    expect(planner["#students tbody"]).to_have_count(1)
    expect(planner["#students"]).to_contain_text("Bus 1, 7:")
    with planner.page.expect_download(timeout=SOLVE_MS) as download:
        planner["#students"].get_by_role("button", name="Print notice").click()
    download.value.save_as(tmp_path / "notice.pdf")
    [page] = pdf_pages(tmp_path / "notice.pdf")
    assert [word in page for word in ("Perpetua", "Quillon", "Bus 1", "Ignatius")] == [
        True,
        True,
        True,
        False,
    ]
    assert "QX77005,A,rides" in planner.export("Assignments", tmp_path).read_text()
    board = " ".join(pdf_pages(planner.export("Board report", tmp_path)))
    assert [word for word in PRIVATE if word in board] == []

    assert "Zarnecki" in traces_in(tmp_path / "workspace")
    planner["#delete-district"].click()
    planner["#confirm-delete"].click()
    expect(planner["#district-counts"]).to_contain_text("2 schools · 5 stops")
    planner.settle()
    assert traces_in(tmp_path / "workspace") | traces_in(tmp_path / "cache") == set()
    assert [word for word in PRIVATE if word in (tmp_path / "log").read_text()] == []
    planner.forgive("404")

    planner.choose_sample_or_template("A rural county, with a student roster")
    expect(planner["#roster-summary"]).to_have_text("All located")
    planner.open_tab("Students")
    expect(planner["#students tbody"]).to_have_count(50)


def test_a_planner_erases_a_student_while_another_tab_is_open(open_planner, tmp_path):
    tab = Tab.of_new_district(Workspace(tmp_path / "workspace"), village()).solve()
    planner, other = open_planner(), open_planner()
    expect(other["#district-counts"]).to_contain_text("8 students")
    planner.find("ada quill", "Ada Quill")
    planner["#open-erasing"].click()
    planner["#erase-search"].fill("quill")
    planner["#find-to-erase"].click()
    expect(planner.page.get_by_role("dialog").get_by_role("checkbox")).to_have_count(2)
    expect(planner["#confirm-erase"]).to_be_disabled()
    planner.page.get_by_label("Ada Quill").check()
    expect(planner["#confirm-erase"]).to_have_text("Erase 1 student permanently")
    planner["#confirm-erase"].click()
    for each in planner, other:
        expect(each["#district-counts"]).to_contain_text("7 students")
    expect(planner["#search"]).to_have_value("", timeout=5000)
    expect(planner["#found"]).to_be_empty()
    assert tab.student("2").name == "Bo Quill"
    assert places_of(["Ada Quill"], tmp_path) == {}
