"""A dispatcher's dashboard shows everything, covers for a bus, and offers no other change."""

import pytest
from playwright.sync_api import expect

from dashboard.access import Role
from dashboard.service import Service
from dashboard.storage import Workspace
from solver import Rules
from solver.commands.sheet_details import SetCrew
from solver.model.scenario import Scenario
from tests.browser.driving import Planner, Server
from tests.dashboard.signing_in import SERVER_PASSWORD, add_account
from tests.dashboard.tabs import QUICK, Tab
from tests.dashboard.village import village


@pytest.fixture
def dispatcher(browser, tmp_path):
    workspace = Workspace(tmp_path)
    first = Scenario(village(), Rules(capacity=4, max_stop_students=3), QUICK)
    tab = Tab.of_new_district(workspace, first).solve()
    for key in {bus.key for bus in tab.scenario.plan.buses}:
        tab.do(SetCrew(key, driver="Lou Vance"))
    Service(workspace).issue(tab.request(), workspace.today())
    add_account(workspace, Role.DISPATCHER, "Dee")
    server = Server(tmp_path, env={"BELLROUTE_PASSWORD": SERVER_PASSWORD})
    try:
        dispatcher = Planner(browser, server, account="Dee")
        with dispatcher.context:
            yield dispatcher
    finally:
        server.kill()


def test_a_dispatcher_looks_up_a_child_and_covers_for_a_bus(dispatcher):
    dispatcher.find("hal", "Hal Roe")
    expect(dispatcher["#details"]).to_contain_text("40 Cedar St")
    expect(dispatcher["#details"].get_by_role("button", name="Print notice")).to_be_visible()
    expect(dispatcher["#details .crew"]).to_be_visible()
    dispatcher.button("Draft").click()
    expect(dispatcher["#service-bar"]).to_have_attribute("data-kind", "draft")
    editing = "#solve, #undo, #add-rider, #open-preferences, #details :is(.edits, form, select)"
    expect(dispatcher[editing].filter(visible=True)).to_have_count(0)

    dispatcher.open_tab("Cover")
    dispatcher.choose("Buses that are out", "Bus 1")
    dispatcher["#make-cover"].click()
    expect(dispatcher["#covers"]).to_contain_text("Every student is carried, by bus 2.")
    expect(dispatcher.page.get_by_text("account cannot")).to_have_count(0)
    assert dispatcher.errors == []

    accounts = dispatcher.workspace.accounts
    accounts.change(accounts.named("Dee").id, Role.PLANNER)
    expect(dispatcher.button("Signed in as Dee, planner")).to_be_visible()
    expect(dispatcher.page.get_by_role("tab", name="Bells")).to_be_visible()
