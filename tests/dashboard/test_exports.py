"""An export either holds nothing of a student, or says what it holds in its name and its entry.

The tests plant one child's name, id, address, home and note, and press every button that exports.
"""

import json
from base64 import b64decode
from contextvars import copy_context
from dataclasses import replace
from datetime import date, timedelta
from functools import cache
from types import SimpleNamespace
from typing import NamedTuple

import dash_mantine_components as dmc
import pytest
from dash._callback_context import context_value
from dash._utils import AttributeDict, stringify_id, to_json
from flask import Flask

from dashboard.covering import CoverRequest, make_covers
from dashboard.pages import compare, cover, present
from dashboard.panels import export, state_report
from dashboard.preferences import Preferences
from dashboard.service import Service
from dashboard.state.pages import open_scenario_page
from dashboard.storage import Workspace
from dashboard.web.service import service_routes
from solver import Rules, read_plan, solve, write_plan
from solver.io.district_tables import district_files
from solver.model.privacy import Privacy
from tests.dashboard.tabs import QUICK, Tab, read_tables
from tests.dashboard.test_private_notes import text_of
from tests.dashboard.village import SCHOOLS, STUDENTS, roster_text
from tests.districts import run_command
from tests.solver.travel.streets.networks import point
from tests.weeks import with_delay

FRIDAY = date(2026, 9, 11)
HOME = tuple(f"{degrees:.4f}7" for degrees in point(1300, 900))
DETAILS = "Zqname", "ZQ4471", "zqnote"
WHEREABOUTS = "Zqstreet", *(degrees[:-1] for degrees in HOME)
"""The address, and the home's point to within some 10 meters."""
MAY_SHOW_HOMES, WITH_DETAILS = "may show student homes", "with student details"


class Exported(NamedTuple):
    label: str
    file_name: str
    contents: bytes


@cache
def planted_plan(has_roster, *, is_earlier=False):
    """Plan a village in which the planted child has a home stop, with or without its roster.

    The earlier plan has other times, so every paper and list of changes has the child in it.
    """
    headings, *rows = roster_text(STUDENTS[:5]).splitlines()
    planted = f"ZQ4471,Ida Zqname,77 Zqstreet Rd,{HOME[1]},{HOME[0]},A,Y,Y,Y,zqnote,zqnote"
    headings += ",Wheelchair,Aide,Must Be Met,Notes,Medical Alert"
    roster = "\n".join([headings, *(f"{row},,,,," for row in rows), planted])
    rules = Rules(loading_minutes=20) if is_earlier else Rules()
    scenario = solve(with_delay(read_tables(schools=SCHOOLS, roster=roster)), rules, QUICK)
    if has_roster:
        return scenario
    stops = district_files(scenario.district)["stops.csv"].decode()
    return solve(read_tables(schools=SCHOOLS, stops=stops), rules, QUICK)


def mark_needed(contents):
    text = text_of(contents).replace("\u200b", "")
    if any(word in text for word in DETAILS):
        return WITH_DETAILS
    return MAY_SHOW_HOMES if any(word in text for word in WHEREABOUTS) else ""


def mark_in(text):
    words = text.replace("-", " ").lower()
    return next((mark for mark in (WITH_DETAILS, MAY_SHOW_HOMES) if mark in words), "")


def parts_of(tree, kind):
    """List the components of one kind in a layout."""
    return [part for part in dmc.Box(tree)._traverse() if isinstance(part, kind)]


class Desk:
    """Presses the buttons of a page that shows the planted plan, and collects what they export."""

    def __init__(self, folder, has_roster):
        self.workspace = Workspace(folder, lambda: FRIDAY)
        self.tab = Tab.of_new_district(self.workspace, planted_plan(has_roster))
        earlier = planted_plan(has_roster, is_earlier=True)
        self.earlier = Tab(self.workspace, self.workspace.scenarios.add(1, earlier, "Earlier"))
        self.printed = []
        self.server = Flask(__name__)
        printer = SimpleNamespace(start=self._print)
        self.server.extensions.update(workspace=self.workspace, printer=printer)
        self.server.register_blueprint(service_routes)

    def _print(self, document, data, file_name):
        self.printed.append((file_name, document.make(data)))

    @property
    def view(self):
        return open_scenario_page(1, self.tab.number)["view"]

    def post(self, route, **body):
        return self.server.test_client().post(f"/_service/{route}", json=body).json

    def issue(self, tab, starts):
        fields = {"scenario": tab.number, "starts": str(starts), "replaces_waiting": False}
        seen = self.post("preview", **fields)["seen"]
        return self.post("issue", seen=seen, token=str(starts), accepted=[], **fields)["issued"]

    def press(self, button, callback, *arguments):
        """Run a button's callback as Dash would, and return the file that comes of it."""
        click = {"prop_id": f"{stringify_id(button.id)}.n_clicks", "value": 1}
        state, context = AttributeDict(triggered_inputs=[click], updated_props={}), copy_context()
        context.run(context_value.set, state)
        context.run(callback, [1], *arguments)
        if sent := state.updated_props.get("download"):
            self.printed.append((sent["data"]["filename"], b64decode(sent["data"]["content"])))
        return Exported(to_json(button), *self.printed.pop())

    def menu_exports(self):
        view = self.view
        _, hides_rosters, special_items, tag, _ = export.offer_exports(view)
        menu = export.export_menu()
        if hides_rosters:
            menu["student-exports"].children = []
        menu["export-plan"].rightSection = menu["export-scenario"].rightSection = tag
        callbacks = {
            "export": export.export_document,
            "special-export": export.export_special_day,
            "export-plan": export.export_plan,
            "export-scenario": export.export_scenario,
        }
        for item in parts_of([menu, *special_items], dmc.MenuItem):
            kind = item.id if isinstance(item.id, str) else next(iter(item.id))
            if kind not in ("open-office", "export-state"):  # These open dialogs.
                yield self.press(item, callbacks[kind], view)

    def state_reports(self):
        view = self.view
        for button in parts_of(state_report.state_report_dialog(), dmc.Button):
            yield self.press(button, state_report.make_report, str(FRIDAY), "", True, view)

    def comparison_exports(self):
        entries = [self.earlier.entry, self.tab.entry]
        old, new = self.earlier.scenario, self.tab.scenario
        sections = compare._changed_stops_section(old, new, entries, Preferences())
        sections += compare._changed_students_section(old, new, entries)
        for button in parts_of(sections, dmc.Button):
            yield self.press(button, compare.export_changes, self.view)

    def reprints(self):
        self.issue(self.earlier, FRIDAY)
        issue = self.issue(self.tab, FRIDAY + timedelta(3))
        for paper in self.post("reprints", issue=issue)["papers"]:
            self.post("print", **paper["request"])
            yield Exported(json.dumps(paper), *self.printed.pop())

    def cover_exports(self):
        monday, bus = FRIDAY + timedelta(3), self.tab.scenario.plan.buses[0].id
        make_covers(Service(self.workspace), CoverRequest(1, [bus], monday, monday, "cover", 1))
        for button in parts_of(cover.show_covers("", self.view), dmc.Button):
            if button.id["action"] not in ("cancel", "map"):
                yield self.press(button, cover.act_on_cover, self.view)


@pytest.fixture
def desk(request, tmp_path):
    desk = Desk(tmp_path, has_roster=getattr(request, "param", True))
    with desk.server.app_context():
        yield desk


@pytest.mark.parametrize("desk", [True, False], ids=["roster", "stops"], indirect=True)
def test_each_export_has_nothing_of_a_student_or_says_so_in_its_name_and_entry(desk):
    desk.workspace.districts.mark_baseline(desk.earlier.number)
    kinds = desk.menu_exports, desk.state_reports, desk.comparison_exports, desk.reprints
    groups = [list(kind()) for kind in (*kinds, desk.cover_exports)]
    assert all(groups)
    exports = [exported for group in groups for exported in group]
    marks = [mark_needed(exported.contents) for exported in exports]
    for exported, mark in zip(exports, marks, strict=True):
        name = exported.file_name
        assert (name, mark_in(name), mark_in(exported.label)) == (name, mark, mark)
    assert marks.count("") == 5  # The board has three documents, and the state has two.
    logged = [mark_in(line.what) for line in desk.workspace.exports.of_district(1)]
    assert logged == [mark for mark in marks if mark]


@pytest.mark.parametrize("desk", [False], indirect=True)
def test_a_board_report_that_shows_the_stops_says_that_it_may_show_homes(desk):
    button = dmc.Button(id="present-board")
    exported = desk.press(button, present.download_document, None, desk.view, True)
    assert mark_in(exported.file_name) == MAY_SHOW_HOMES


def test_a_long_name_keeps_its_mark(desk):
    desk.workspace.scenarios.rename(desk.tab.number, "Long " * 15)
    exported = desk.press(dmc.Button(id="export-scenario"), export.export_scenario, desk.view)
    assert exported.file_name.endswith("-Long-with-student-details.json")


def test_a_scenario_is_marked_for_students_who_are_only_in_what_its_files_said(tmp_path):
    plan = planted_plan(has_roster=False)
    as_loaded = planted_plan(has_roster=True).district
    write_plan(replace(plan, district=replace(plan.district, as_loaded=as_loaded)), tmp_path)
    assert mark_needed((tmp_path / "scenario.json").read_bytes()) == WITH_DETAILS
    assert [mark_in(path.name) for path in tmp_path.glob("*.txt")] == [WITH_DETAILS]


def test_a_plan_folder_says_what_its_newest_plan_holds_and_still_opens_alone(tmp_path):
    for has_roster, mark in (True, WITH_DETAILS), (False, MAY_SHOW_HOMES):
        write_plan(planted_plan(has_roster), tmp_path)
        assert [mark_in(path.name) for path in tmp_path.glob("*.txt")] == [mark]
        assert mark_needed(b"".join(path.read_bytes() for path in tmp_path.iterdir())) == mark
        assert read_plan(tmp_path) == planted_plan(has_roster)


@pytest.mark.parametrize(
    ("name", "flags", "mark"),
    [
        ("a.xlsx", (), MAY_SHOW_HOMES),
        ("a.gpx", (), MAY_SHOW_HOMES),
        ("a.csv", (), WITH_DETAILS),
        ("a.xlsx", ("--for", "board"), ""),
    ],
)
def test_the_command_line_says_what_a_report_holds(tmp_path, name, flags, mark):
    write_plan(planted_plan(has_roster=True), tmp_path)
    result = run_command("report", tmp_path, "--out", tmp_path / name, *flags)
    assert mark_needed((tmp_path / name).read_bytes()) == mark
    assert result.output.partition(f"{name}\n")[2].strip() == Privacy(mark).caution
