"""What the planner is told when the server does not answer as it should."""

import pytest
from playwright.sync_api import expect


@pytest.fixture
def server(town_server):
    return town_server


def test_an_edit_or_a_click_that_fails_says_so(planner):
    stop = planner.wait_for_drawn("trip")[0]
    planner.settle()
    planner.page.evaluate("(trip) => bellroute.select({ trip })", stop["trip"])
    planner.page.route("**/_edit", lambda route: route.fulfill(status=500, body="<html>"), times=1)
    planner.button("Lock").click()
    expect(
        planner.page.get_by_text("The edit failed. The terminal has the details.")
    ).to_be_visible()

    planner.page.route("**/_edit", lambda route: route.abort(), times=1)
    planner.button("Lock").click()
    expect(planner.page.get_by_text("The edit failed. Bellroute does not answer")).to_be_visible()

    planner.page.route("**/_selection?*", lambda route: route.abort(), times=1)
    planner.button("Clear").click()
    expect(planner.page.get_by_text("That could not be shown. Bellroute does not")).to_be_visible()

    planner.button("Lock").click()
    expect(planner.button("Unlock")).to_be_visible()
    planner.errors[:] = [own for own in planner.errors if "Failed to load resource" not in own]
