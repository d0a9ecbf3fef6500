"""The dialogs that manage accounts, and the history's names."""

import pytest
from playwright.sync_api import expect

from dashboard.access import Person, Role


@pytest.mark.usefixtures("unplanned")
def test_the_owner_adds_and_removes_an_account_and_its_password_goes_only_to_its_route(planner):
    store, sent = planner.workspace, []
    district = planner.view["district"]

    def note(request):
        sent.append((request.url, request.post_data or ""))

    planner.page.on("request", note)
    planner["#person"].click()
    planner["#open-accounts"].click()
    planner.button("Add an account").click()
    planner["#accounts [name=name]"].fill("<b>Sam</b>")
    planner["#accounts [value='school staff']"].check()
    planner["#accounts"].get_by_label("Birch School").check()
    password = planner["#accounts [name=password]"].input_value()
    planner["#accounts .primary"].click()
    expect(planner["#accounts .service-row"]).to_contain_text("<b>Sam</b>School staff of Birch")
    planner.page.remove_listener("request", note)

    birch = planner.scenario.district.school("B").key
    person = store.accounts.check_password("<b>Sam</b>", password).person
    assert person == Person("<b>Sam</b>", Role.SCHOOL_STAFF, district, (birch,))
    carriers = [url for url, body in sent if password in url + body]
    assert carriers == [f"{planner.server.url}_accounts/add"]
    kept = "JSON.stringify([localStorage, sessionStorage, window.store.getState()])"
    assert password not in planner.page.evaluate(kept)

    planner.button("Change: <b>Sam</b>").click()
    expect(planner["#accounts"].get_by_label("Birch School")).to_be_checked()
    planner.button("Cancel").click()
    planner.button("Remove: <b>Sam</b>").click()
    planner.button("Remove the account").click()
    expect(planner["#accounts .news"]).to_contain_text("is removed")
    assert store.accounts.entries() == []

    store.for_person(Person("Dee", Role.DISPATCHER)).exports.record(district, "Call list")
    planner.button("Close").click()
    planner["#history"].click()
    expect(planner["#changes .past"]).to_contain_text("Load the districtthe owner · ")
    planner.button("Student exports").click()
    expect(planner["#changes .past"]).to_contain_text("Call listDee · ")
