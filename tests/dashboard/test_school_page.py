"""A school's page over HTTP: who gets it, what it holds, and how it refuses."""

import pytest

from dashboard.access import Role
from solver.commands.students import ChangeStudent
from tests.dashboard.service.office import START, Office, day
from tests.dashboard.signing_in import client_as, shared_app
from tests.dashboard.village import STUDENTS, village
from tests.dashboard.week_town import week_town

MARKUP = "<img src=x onerror=alert(1)>"


def serve(folder, district):
    """Issue a plan, and return its office and a client of school A's staff."""
    office = Office(folder, district)
    office.issue(START, accepts=True)
    office.app = shared_app(office.workspace)
    school = office.tab.school("A")
    return office, client_as(office.app, Role.SCHOOL_STAFF, "Pat", office.district, [school])


@pytest.fixture(scope="module")
def served(tmp_path_factory):
    students = [*STUDENTS, ("9", MARKUP, "3 Ash St", 30, 15)]
    return serve(tmp_path_factory.mktemp("school"), village(students))


def test_staff_land_on_their_school_whose_names_are_text_and_never_cached(served):
    _, staff = served
    page = staff.get("/school")
    assert page.headers["Cache-Control"] == "no-store"
    assert "Ada Quill" in page.text
    assert "&lt;img src=x" in page.text
    assert not [text for text in (MARKUP, "Lund", "Hal Roe", "Birch School") if text in page.text]


def test_another_school_or_district_is_refused_and_nonsense_does_no_harm(served):
    office, staff = served
    for query, status in [
        (f"?school={office.tab.school('B')}", 403),
        ("?school=B", 403),
        ("?district=2", 403),
        ("/stamp?district=2", 403),
        (f"?district=x&schedule=%00&date={START}", 200),
    ]:
        page = staff.get(f"/school{query}")
        assert (page.status_code, "Lund" in page.text) == (status, False)


def test_printing_is_logged_with_who_did_it_and_only_for_their_own_school(served):
    office, staff = served
    for school_id, status in ("A", 204), ("B", 403):
        answer = staff.post(f"/school/printed?school={office.tab.school(school_id)}")
        assert answer.status_code == status
    [(what, author, _)] = office.workspace.exports.of_district(office.district)
    assert (what.partition(",")[0], author) == ("Dismissal list of Alder School", "Pat")


def test_the_stamp_follows_the_preferences(served):
    office, staff = served
    before = staff.get("/school/stamp").text
    office.workspace.notes.put("preferences", {"bound_seconds": 0})
    assert staff.get("/school/stamp").text != before


def test_a_dispatcher_opens_any_school_and_is_told_of_a_missing_district(served):
    office, _ = served
    dispatcher = client_as(office.app, Role.DISPATCHER)
    assert "Fay Lund" in dispatcher.get(f"/school?school={office.tab.school('B')}").text
    for number in 2, 10**30:
        page = dispatcher.get(f"/school?district={number}")
        assert (page.status_code, "not in Bellroute" in page.text) == (404, True)


def test_the_stamp_follows_the_date_and_issues_and_a_chosen_schedule_lapses(tmp_path):
    office, staff = serve(tmp_path, week_town())
    url, chosen = f"/school?schedule=Two-hour+delay&date={START}", "· <b>Two-hour delay</b>"
    assert chosen in staff.get(url).text
    stamps = [staff.get("/school/stamp").text]
    office.tab.do(ChangeStudent(office.tab.student("Ada Quill").key, must_be_met=True))
    assert staff.get("/school/stamp").text == stamps[0]
    office.issue(START, accepts=True)
    stamps.append(staff.get("/school/stamp").text)
    office.today = day(1)
    assert staff.get("/school/stamp").text not in stamps
    assert stamps[0] != stamps[1]
    assert chosen not in staff.get(url).text
