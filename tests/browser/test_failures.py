"""What the planner is told when the server does not answer as it should."""

from functools import partial

import pytest
from playwright.sync_api import expect

pytestmark = pytest.mark.usefixtures("town")


def test_an_edit_or_a_click_that_fails_says_so(planner):
    stop = planner.wait_for_drawn("trip")[0]
    planner.settle()
    planner.page.evaluate("(trip) => bellroute.select({ trip })", stop["trip"])
    planner.page.route("**/_edit", lambda route: route.fulfill(status=500, body="<html>"), times=1)
    lock = partial(planner.button("Lock").click, delay=500)  # so that no two are a double click
    lock()
    expect(
        planner.page.get_by_text("The change could not be saved. See the terminal window")
    ).to_be_visible()

    planner.page.route("**/_edit", lambda route: route.abort(), times=1)
    lock()
    expect(
        planner.page.get_by_text("could not be saved. Bellroute is not responding")
    ).to_be_visible()

    expect(planner["html.saving"]).to_have_count(0)
    planner.page.route("**/_selection?*", lambda route: route.abort(), times=1)
    planner.button("Clear").click()
    expect(
        planner.page.get_by_text("selection could not be shown. Bellroute is not")
    ).to_be_visible()

    lock()
    expect(planner["#result"]).to_contain_text("Locked: no → yes")
    planner.forgive("Failed to load resource")
