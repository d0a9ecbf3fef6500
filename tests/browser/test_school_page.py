"""A school's page searches in the browser, prints, and keeps itself current on a phone."""

from datetime import datetime, timedelta

from playwright.sync_api import expect

from dashboard.service import Service
from tests.dashboard.village import newcomer


def issue_today(tab):
    service = Service(tab.workspace)
    service.issue(tab.look().request(), service.today())


def test_a_schools_page_searches_prints_and_stays_current(roster, open_planner):
    issue_today(roster)
    planner = open_planner()
    planner.page.evaluate("bellroute.lookUp('today')")
    with planner.page.expect_popup() as popup:
        planner.page.get_by_role("button", name="School pages").click()
    page, urls = popup.value, []
    page.on("request", lambda request: urls.append(request.url))
    page.on("pageerror", lambda error: planner.errors.append(str(error)))
    page.set_viewport_size({"width": 375, "height": 700})
    names, search = page.locator("#students h3:visible"), page.get_by_role("searchbox")

    def check_now():
        page.evaluate("window.dispatchEvent(new Event('online'))")

    for typed, found in ("obrien", ["Cy O’Brien"]), ("pryce, sion", ["Siôn Pryce"]), ("voss", []):
        search.fill(typed)
        search.press("Enter")
        expect(names).to_have_text(found)
    assert page.evaluate("document.documentElement.scrollWidth") == 375

    roster.do(newcomer(roster, "Ida Voss", (300, 15)))
    issue_today(roster)
    check_now()
    expect(names).to_have_text(["Ida Voss"])
    assert not [url for url in (*urls, page.url) if "voss" in url.casefold()]

    page.emulate_media(media="print")
    expect(page.locator(".by-name tbody tr:visible")).to_have_count(6)
    expect(names).to_have_count(0)
    page.emulate_media(media="screen")
    with page.expect_response("**/school/printed*"):
        page.pdf()
    [printing] = roster.workspace.exports.of_district(roster.entry.district)
    assert printing.what.startswith("Dismissal list of Alder School")

    page.get_by_label("School").select_option(label="Birch School")
    expect(names).to_have_text(["Fay Lund", "Gus Lund", "Hal Roe"])

    page.route("**/school/stamp*", lambda route: route.abort())
    check_now()
    expect(page.locator("#offline")).to_contain_text("Changes made since")
    expect(names).to_have_count(3)
    page.evaluate(
        """(tomorrow) => {
            window.Date = class extends Date { constructor() { super(tomorrow); } };
        }""",
        (datetime.now() + timedelta(1)).isoformat(),
    )
    check_now()
    expect(page.locator("#offline")).to_contain_text("today’s rides cannot be shown")
    expect(names).to_have_count(0)
    page.close()
