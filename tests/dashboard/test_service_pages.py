"""A page says which plan it shows, and issues, looks up, withdraws and reprints plans."""

import json
from dataclasses import replace
from datetime import date, timedelta
from functools import cache
from types import SimpleNamespace

import pytest
from flask import Flask

from dashboard.editing import Request
from dashboard.figures.issuing import objection_groups
from dashboard.service import Service
from dashboard.state.pages import open_first_page, open_scenario_page
from dashboard.state.polling import poll
from dashboard.state.session import report_data
from dashboard.storage import Workspace
from dashboard.web.edits import edit_routes
from dashboard.web.routes import routes
from dashboard.web.service import service_routes
from solver import InputError, Rules, cover, solve
from solver.commands.students import AddStudent, RemoveStudent
from solver.model.findings import DRIFT, Finding
from solver.model.scenario import PlanSize
from solver.model.service import Objection
from solver.reports.notices import notice_batches
from solver.reports.school_sheets import school_sheet_contents
from tests.dashboard.tabs import QUICK, Tab
from tests.dashboard.village import village
from tests.solver.travel.streets.networks import point

FRIDAY = date(2026, 9, 11)
MONDAY = FRIDAY + timedelta(3)


@cache
def village_plan():
    return solve(village(), Rules(), QUICK)


class Office:
    """A server with a calendar that tests move, and a printer that keeps what it is given."""

    def __init__(self, folder):
        self.today, self.printed = FRIDAY, []
        self.workspace = Workspace(folder, lambda: self.today)
        self.service = Service(self.workspace)
        self.server = Flask(__name__)
        printer = SimpleNamespace(start=lambda _document, data, _name: self.printed.append(data))
        self.server.extensions.update(workspace=self.workspace, printer=printer)
        for blueprint in routes, edit_routes, service_routes:
            self.server.register_blueprint(blueprint)

    def post(self, route, **body):
        return self.server.test_client().post(route, json=body).json

    def preview(self, tab, starts=None):
        fields = {"scenario": tab.number, "starts": starts and str(starts)}
        return self.post("/_service/preview", replaces_waiting=False, **fields)

    def confirm(self, tab, dialog, token=None, accepted=()):
        fields = {"scenario": tab.number, "starts": dialog["starts"], "seen": dialog["seen"]}
        fields |= {"token": token or Request(0).token, "accepted": accepted}
        return self.post("/_service/issue", replaces_waiting=False, **fields)

    def issue(self, tab, starts):
        return self.confirm(tab, self.preview(tab, starts))["issued"]

    def edit(self, view, **edit):
        fields = {"version": view["version"], "token": Request(0).token}
        return self.post("/_edit", view=view, edit=edit, **fields)

    def found(self, view, query):
        return json.dumps(self.post("/_search", view=view, query=query))


@pytest.fixture
def office(tmp_path):
    office = Office(tmp_path)
    with office.server.app_context():
        yield office


@pytest.fixture
def tab(office):
    return Tab.of_new_district(office.workspace, village_plan())


def page_on(day, **choices):
    return open_scenario_page(1, date=str(day), **choices)


def polled(page):
    return poll(page["view"], None, is_drawn=False)["page"]


def remove(tab, name):
    tab.do(RemoveStudent(tab.student(name).key))


def test_the_first_page_is_the_plan_in_service_whatever_was_open_last(office, tab):
    assert open_first_page()["service"]["text"] == "No plan is in service."
    office.issue(tab, FRIDAY)
    remove(tab, "Hal Roe")
    what_if = tab.copy()
    assert open_scenario_page(1, tab.number)["service"]["text"] == "1 change not yet issued."
    assert open_scenario_page(1, what_if.number)["service"]["kind"] == "what-if"
    page = open_first_page()
    assert (page["service"]["kind"], page["service"]["changes"]) == ("in-service", 1)
    assert "Hal Roe" in office.found(page["view"], "hal")


def test_an_edit_on_the_plan_in_service_goes_into_the_draft_and_says_so(office, tab):
    office.issue(tab, FRIDAY)
    view = open_first_page()["view"]
    answer = office.edit(view, do="change_student", student=tab.student("Hal Roe").key, note="Hi")
    assert answer["saved"]["lines"][0]["cells"][0].startswith("Saved in the draft.")
    assert tab.student("Hal Roe").note == "Hi"
    assert open_first_page()["view"] == view
    step = {"version": tab.entry.version, "token": "undo", "is_redo": False}
    assert "Open the draft" in office.post("/_step", view=view, **step)["refusal"]


def test_an_edit_is_not_saved_to_a_scenario_that_has_stopped_being_the_draft(office, tab):
    office.issue(tab, FRIDAY)
    view, what_if = open_first_page()["view"], tab.copy()
    remove(what_if, "Eve Marsh")
    office.issue(what_if, MONDAY)
    answer = office.edit(view, do="remove_student", student=tab.student("Hal Roe").key)
    assert "just become the draft" in answer["refusal"]
    assert len(tab.district.roster.students) == 8


def test_at_midnight_the_plan_in_service_moves_on_and_a_lookup_stays(office, tab):
    office.issue(tab, FRIDAY)
    remove(tab, "Hal Roe")
    office.issue(tab, MONDAY)
    today, friday = open_first_page(), page_on(FRIDAY)
    assert "The next issue starts on Mon, Sep 14, 2026." in today["service"]["text"]
    office.today = MONDAY
    assert "Hal Roe" not in office.found(polled(today)["view"], "hal")
    assert "Hal Roe" in office.found(polled(friday)["view"], "hal")
    assert report_data(today["view"]).starts == MONDAY


def test_a_lookup_is_read_only(office, tab):
    office.issue(tab, FRIDAY)
    view, history = page_on(MONDAY)["view"], tab.history
    answers = [
        office.edit(view, do="remove_student", student=tab.student("Hal Roe").key),
        office.post("/_settings", view=view, rules={"capacity": 9}, search={}, weight={}),
    ]
    assert all("read only" in answer["refusal"] for answer in answers)
    assert tab.history == history


@pytest.mark.parametrize(
    ("text", "reason"),
    [("2026-09-10", "The first one starts on Fri, Sep 11, 2026"), ("2026-02-30", "a whole date")],
)
def test_a_date_with_no_plan_is_refused_with_the_reason(office, tab, text, reason):
    office.issue(tab, FRIDAY)
    assert reason in office.post("/_view", district=1, date=text)["refusal"]


def test_only_an_issued_version_s_papers_have_a_start_date(office, tab):
    def starts(tab):
        return report_data(open_scenario_page(1, tab.number)["view"]).starts

    assert starts(tab) is None
    office.issue(tab, MONDAY)
    assert (starts(tab), starts(tab.copy())) == (MONDAY, None)
    remove(tab, "Hal Roe")
    assert starts(tab) is None
    assert report_data(page_on(MONDAY + timedelta(9))["view"]).starts == MONDAY


def test_a_cover_is_named_on_its_date_and_shown_on_request(office, tab):
    office.issue(tab, FRIDAY)
    stored = office.service.add_cover(office.service.on(1), [MONDAY], ["1"], tab.scenario, "cover")
    assert [page_on(day)["service"]["alert"] for day in (FRIDAY, MONDAY)] == ["", "Bus 1 is out."]
    view = page_on(MONDAY, shows_cover=True)["view"]
    assert view["version"] == stored.version
    with pytest.raises(InputError, match="Cover page"):
        report_data(view)


def test_a_card_gives_the_bus_that_covers_on_that_date_only(office, tab):
    office.issue(tab, FRIDAY)
    number = tab.scenario.plan.buses[0].id
    covered = cover(tab.scenario, [number], spare_drivers=1)
    [spare] = covered.plan.vehicles().keys() - tab.scenario.plan.vehicles().keys()
    office.service.add_cover(office.service.on(1), [MONDAY], [number], covered, "cover")
    selection = json.dumps({"student": tab.student("Hal Roe").key})

    def card(day):
        query = {"view": json.dumps(page_on(day)["view"]), "selection": selection, "tab": ""}
        return office.server.test_client().get("/_selection", query_string=query).text

    assert f"a cover changes this ride. Morning: bus {spare} at" in card(MONDAY)
    assert "a cover" not in card(FRIDAY)


def test_each_exception_must_be_accepted_and_is_recorded(office):
    faults = tuple(Finding(f"test {number}", f"Rule {number}.", "broken") for number in (1, 2))
    stage = replace(village_plan().stages[-1], broken_rules=faults)
    tab = Tab.of_new_district(office.workspace, replace(village_plan(), stages=(stage,)))
    dialog = office.preview(tab)
    assert dialog["starts"] == str(MONDAY)
    keys = [item["key"] for group in dialog["objections"] for item in group["items"]]
    assert "issued" not in office.confirm(tab, dialog, accepted=keys[:1])
    assert "issued" in office.confirm(tab, dialog, accepted=keys)
    [row] = office.post("/_service/issues", district=1)["issues"]
    assert {each["cells"][0] for each in row["lines"][0]["lines"]} == {"Rule 1.", "Rule 2."}


@pytest.mark.parametrize(
    ("findings", "advice"),
    [((Finding(DRIFT, "Solve again."),), "Solve again."), ((), "from 0 to 1 buses")],
)
def test_drift_is_mentioned_before_issuing_and_in_the_list(office, findings, advice):
    drifted = replace(village_plan(), findings=findings, size_when_fresh=PlanSize(0, 8, 0))
    tab = Tab.of_new_district(office.workspace, drifted)
    assert advice in office.preview(tab)["notes"][-1]["cells"][0]
    office.issue(tab, FRIDAY)
    assert advice in office.post("/_service/issues", district=1)["lines"][0]["cells"][0]


def test_a_copy_of_an_ended_issue_is_a_what_if_with_its_students(office, tab):
    first = office.issue(tab, FRIDAY)
    remove(tab, "Hal Roe")
    office.issue(tab, MONDAY)
    office.today = MONDAY
    page = open_scenario_page(1, office.post("/_service/copy", issue=first, token="a")["scenario"])
    assert page["service"]["kind"] == "what-if"
    assert "Hal Roe" in office.found(page["view"], "hal")


def test_a_double_click_issues_once(office, tab):
    dialog = office.preview(tab)
    assert office.confirm(tab, dialog, "click") == office.confirm(tab, dialog, "click")
    assert len(office.service.issues(1)) == 1


def test_a_stale_dialog_issues_nothing(office, tab):
    first = office.issue(tab, FRIDAY)
    remove(tab, "Eve Marsh")
    dialog = office.preview(tab, FRIDAY)
    remove(tab, "Hal Roe")
    dialog = office.confirm(tab, dialog)
    assert "Something changed" in dialog["notes"][0]["cells"][0]
    office.today += timedelta(1)
    assert "has passed" in office.confirm(tab, dialog)["problem"]
    assert [issue.id for issue in office.service.issues(1)] == [first]


def test_only_the_papers_that_changed_are_printed_again(office, tab):
    office.issue(tab, FRIDAY)
    tab.do(AddStudent(tab.school("B"), "Ivy Dale", address="42 Cedar St", point=point(300, 415)))
    ivy = tab.student("Ivy Dale")
    papers = office.post("/_service/reprints", issue=office.issue(tab, MONDAY))["papers"]
    office.post("/_service/print", **papers[0]["request"])
    [data] = office.printed
    trips = tab.scenario.plan.trips()
    her_buses = {bus.id for bus, trip in trips for each in trip.visits if ivy.key in each.riders}
    assert (data.starts, set(data.printed_vehicles)) == (MONDAY, her_buses)
    assert [sheet["name"] for sheet in school_sheet_contents(data)] == ["Birch School"]
    notices = json.dumps(list(notice_batches(data)))
    assert "Ivy Dale" in notices
    assert "Quill" not in notices


def test_withdrawing_restores_the_earlier_plan_and_its_papers(office, tab):
    office.issue(tab, FRIDAY)
    remove(tab, "Hal Roe")
    issue = office.issue(tab, MONDAY)
    monday = page_on(MONDAY)
    [old_paper, *_] = office.post("/_service/reprints", issue=issue)["papers"]
    papers = office.post("/_service/withdraw", issue=issue)["papers"]
    assert papers[-1]["text"] == "1 family: Hal Roe"
    assert "Hal Roe" in office.found(polled(monday)["view"], "hal")
    assert "has changed" in office.post("/_service/print", **old_paper["request"])["problem"]


def test_an_issue_that_began_overnight_is_not_withdrawn(office, tab):
    issue = office.issue(tab, MONDAY)
    [row] = office.post("/_service/issues", district=1)["issues"]
    assert (row["state"], row["can_withdraw"]) == ("Waiting", True)
    office.today = MONDAY
    assert "cannot be withdrawn" in office.post("/_service/withdraw", issue=issue)["problem"]


def test_only_many_safety_items_of_one_kind_can_be_accepted_together():
    kinds = [("left out", "Ada")] * 5 + [("safety item", "Rail crossing")]
    kinds += [("safety item", "Turnaround")] * 5
    objections = [
        Objection(str(number), kind, f"{title}: place {number}.", "", 0)
        for number, (kind, title) in enumerate(kinds)
    ]
    groups = objection_groups(objections)
    assert [(len(each["items"]), bool(each["accept_all"])) for each in groups] == [
        (5, False),
        (1, False),
        (5, True),
    ]
