"""Getting in by the link or with an account, and what an open tab does when its session ends."""

import re

import pytest
from playwright.sync_api import expect

from dashboard.access import Role
from dashboard.storage import Workspace
from tests.browser.driving import Planner, Server, sign_in
from tests.dashboard.signing_in import PASSWORD, SERVER_PASSWORD, add_account
from tests.dashboard.tabs import Tab
from tests.dashboard.village import village


@pytest.mark.usefixtures("unplanned")
def test_the_link_s_token_leaves_the_address_and_a_tab_without_a_session_is_told_why(planner):
    assert "token" not in planner.page.evaluate("location.href + document.referrer")
    planner.context.clear_cookies()
    expect(planner.page.get_by_text("This browser’s session has ended.")).to_be_visible()
    expect(planner["h1"]).to_have_text("Open Bellroute with its link")
    planner.forgive("401")


def test_a_shared_server_from_its_first_administrator_to_an_ended_session(browser, tmp_path):
    workspace = Workspace(tmp_path)
    workspace.notes.put("preferences", {"bound_seconds": 0})
    Tab.of_new_district(workspace, village())
    server = Server(tmp_path, env={"BELLROUTE_PASSWORD": SERVER_PASSWORD})
    try:
        with browser.new_context() as context:
            page = context.new_page()
            page.goto(server.url)
            page.get_by_label("Server password").fill(SERVER_PASSWORD)
            page.get_by_label("Your name").fill("Pat")
            page.get_by_label("Choose a password").fill(PASSWORD)
            page.get_by_label("Type it again").fill(PASSWORD)
            page.get_by_role("button", name="Make my account").click()
            page.wait_for_url(re.compile("#district"))
            page.evaluate("bellroute.signOut()")
            expect(page.get_by_role("status")).to_have_text("You have signed out.")

        account = add_account(workspace, Role.PLANNER, "Sam")
        sam = Planner(browser, server, account="Sam")
        sam.open_tab("Compare")
        sam.page.wait_for_url(re.compile("page=compare"))
        workspace.accounts.set_password(account.id, "another long phrase")
        expect(sam.page.get_by_text("Your session has ended.")).to_be_visible()
        sign_in(sam.page, "Sam", "another long phrase")
        expect(sam.page.get_by_role("tab", name="Compare", selected=True)).to_be_visible()
        sam.forgive("401")
        assert sam.errors == []
        sam.context.close()
    finally:
        server.kill()
