"""School staff see their own school's children in the plan in service, and no other child."""

from dataclasses import replace

import pytest

from dashboard.access import NotAllowedError, Person, Role
from dashboard.covering import CoverRequest, cover_details, held_covers, make_covers
from dashboard.erasing import erase_child
from dashboard.school_view import school_stamp, school_view
from solver import InputError, Rules, solve
from solver.commands.data import LoadData
from solver.commands.stops import ChangeStop
from solver.commands.students import ChangeStudent, RemoveStudent
from solver.cover import stage
from solver.evaluation.assignments import journeys
from solver.evaluation.display import Display
from solver.model.scenario import Scenario
from solver.reports.dismissal_lists import dismissal_contents
from solver.reports.notices import notice_batches
from solver.reports.report_data import ReportData
from solver.reports.school_sheets import school_sheet_contents
from tests.dashboard.service.office import START, Office, day
from tests.dashboard.tabs import QUICK, Tab, read_tables
from tests.dashboard.village import SCHOOLS, STUDENTS, newcomer, roster_text, village
from tests.dashboard.week_town import week_town
from tests.solver.travel.streets.networks import point

ALDER = ["Eve Marsh", "Cy O’Brien", "Siôn Pryce", "Ada Quill", "Bo Quill"]
BIRCH = ["Fay Lund", "Gus Lund", "Hal Roe"]
WEDNESDAY, THURSDAY, SATURDAY, NEXT_MONDAY = day(2), day(3), day(5), day(7)
time = Display().time


def staff_of(office, *school_ids):
    keys = tuple(map(office.tab.school, school_ids))
    return Person("Pat", Role.SCHOOL_STAFF, office.district, keys)


def look(office, who="A", **options):
    """Return the page of a person, or of the staff of the school with this id."""
    person = staff_of(office, who) if isinstance(who, str) else who
    return school_view(office.workspace.for_person(person), **options)


def names(view):
    return [card.name for card in view.students]


def rides(view, name):
    return next(card.rides for card in view.students if card.name == name)


def news(view):
    return {each.name: [ride.change for ride in each.rides] for each in view.news}


def alders_papers(office):
    """Return all the text of Alder School's printed dismissal lists and sheet."""
    data = ReportData(office.plan_on(office.today), Display())
    return repr([dismissal_contents(data)[0], school_sheet_contents(data)[0]])


def issued(folder, scenario):
    office = Office(folder, scenario)
    office.issue(START, accepts=True)
    return office


def take_out(office, bus, **options):
    request = CoverRequest(office.district, [bus], office.today, office.today, bus, **options)
    make_covers(office.service, request)


@pytest.fixture(autouse=True)
def quick_covers(monkeypatch):
    monkeypatch.setattr(stage, "MOST_EFFORT", 2000)


@pytest.fixture
def week(tmp_path):
    return issued(tmp_path, week_town())


@pytest.fixture
def small_buses(tmp_path):
    return issued(tmp_path, Scenario(village(), Rules(capacity=2, max_stop_students=2), QUICK))


def test_staff_get_their_own_school_and_are_refused_any_other(office):
    view = look(office)
    assert (names(view), list(view.schools.values())) == (ALDER, ["Alder School"])
    assert not [text for text in [*BIRCH, "Elm St", "Cedar St"] if text in repr(view)]
    with pytest.raises(NotAllowedError):
        look(office, school_key=office.tab.school("B"))
    twin = Tab.of_new_district(office.workspace, office.tab.scenario)
    assert twin.school("A") == office.tab.school("A")
    with pytest.raises(NotAllowedError):
        look(office, district_id=twin.entry.district)
    with pytest.raises(NotAllowedError):
        look(office, Person("Lee", Role.SCHOOL_STAFF))


@pytest.mark.parametrize("role", [Role.PLANNER, Role.DISPATCHER])
def test_the_office_can_open_any_school(office, role):
    person = Person("Kim", role)
    assert names(look(office, person)) == ALDER
    assert names(look(office, person, school_key=office.tab.school("B"))) == BIRCH
    with pytest.raises(InputError, match="not in the plan in service"):
        look(office, person, school_key="nonsense")


def test_a_draft_a_what_if_and_a_waiting_issue_are_not_shown(office):
    office.tab.do(newcomer(office.tab, "Ida Voss", (300, 15)))
    office.issue(day(1))
    office.tab.do(newcomer(office.tab, "In Draft", (320, 15)))
    what_if = office.tab.copy()
    what_if.do(newcomer(what_if, "What If", (340, 15)))
    assert (names(look(office)), look(office).news) == (ALDER, [])
    office.today = day(1)
    assert names(look(office)) == [*ALDER, "Ida Voss"]
    assert news(look(office))["Ida Voss"] == ["New ride.", "New ride."]
    assert not look(office, "B").news
    office.today = day(2)
    assert not look(office).news


def test_before_the_first_issue_the_page_says_when_it_starts(tmp_path):
    office = Office(tmp_path, village())
    assert look(office).notes == ["No bus plan is in service yet."]
    office.issue(day(1), accepts=True)
    assert "starts on Tue, Aug 31" in look(office).notes[0]
    assert not look(office).students


def test_a_weekend_shows_monday_unless_another_plan_starts_then(office):
    office.today = SATURDAY
    assert (look(office).date, names(look(office))) == (NEXT_MONDAY, ALDER)
    office.tab.do(newcomer(office.tab, "Ida Voss", (300, 15)))
    office.issue(NEXT_MONDAY)
    assert not look(office).students
    office.today = NEXT_MONDAY
    assert "Ida Voss" in news(look(office))


def test_buses_and_times_are_those_on_the_families_notices(office):
    [batch] = notice_batches(ReportData(office.plan_on(START), Display()))
    children = {child["name"]: child for each in batch["families"] for child in each["children"]}
    for card in look(office).students:
        [place] = children[card.name]["places"]
        for line, box in zip(card.rides, place["rides"], strict=True):
            assert (line.title, line.bus) == (box["period"], box["bus"])
            assert box["time"].replace("\xa0", " ") in line.times


def test_each_days_dismissal_list_is_the_paper_one(week):
    alder, _ = dismissal_contents(ReportData(week.plan_on(START), Display()))
    papers = {each["days"]: each for each in alder["lists"]}
    assert len(papers) > 3
    shown = []
    for number, special in [(0, ""), (2, ""), (3, ""), (0, "Two-hour delay")]:
        week.today = day(number)
        buses = look(week, special_day=special).dismissal["buses"]
        shown.append([{key: bus[key] for key in ("title", "facts", "rows")} for bus in buses])
    printed = [paper["buses"] for paper in papers.values()]
    assert [printed.index(buses) for buses in shown[:3]] == [0, 2, 1]
    assert shown[3] in printed


def test_a_child_with_two_homes_has_todays_stop_which_is_no_news(week):
    assert {ride.stop for ride in rides(look(week), "Ada Quill")} == {"12 Ash St"}
    week.tab.do(ChangeStudent(week.tab.student("Cal Stone").key, note="Likes the window"))
    week.issue(THURSDAY, accepts=True)
    week.today = THURSDAY
    assert {ride.stop for ride in rides(look(week), "Ada Quill")} == {"40 Larch Dr"}
    assert not look(week).news


def test_a_visitor_is_shown_only_on_the_days_and_rides_that_bring_them(week):
    assert "Ben Reed" not in repr(look(week, "B"))
    week.today = THURSDAY
    view = look(week, "B")
    assert [ride.title for ride in rides(view, "Ben Reed")] == ["Shuttle", "Afternoon"]
    assert "Elm St" not in repr(view)
    assert ["Ben Reed", "5", "Student of Alder School", ""] in [
        row for bus in view.dismissal["buses"] for row in bus["rows"]
    ]
    _, shuttle, home = rides(look(week), "Ben Reed")
    assert "Arrives at Birch School" in shuttle.times
    assert (home.stop, home.times[:19]) == ("7 Elm St", "Leaves Birch School")


def test_a_ride_on_some_weekdays_is_news_on_the_first_of_them(office):
    office.tab.do(replace(newcomer(office.tab, "Ida Voss", (300, 15)), am_days="R", pm_days="R"))
    office.issue(day(1), accepts=True)
    for today, is_news in (day(1), False), (THURSDAY, True), (day(10), False):
        office.today = today
        assert ("Ida Voss" in news(look(office))) == is_news
    office.today = WEDNESDAY
    assert rides(look(office), "Ida Voss") == []


def test_a_sibling_at_another_school_stays_unnamed_on_a_shared_trip(tmp_path):
    students = [*STUDENTS, ("9", "Zed Quill", "12 Ash St", 60, 15, "B")]
    schools = SCHOOLS.replace("08:30,15:30", "08:00,15:00")
    district = read_tables(schools=schools, roster=roster_text(students))
    office = issued(tmp_path, district.with_groups({"A": "Both", "B": "Both"}))
    assert any(trip.shared_calls for _, trip in office.plan_on(START).plan.trips())
    assert not [name for name in [*BIRCH, "Zed"] if name in repr(look(office))]
    assert not [name for name in ALDER if name in repr(look(office, "B"))]
    [zed] = journeys(office.plan_on(START), [office.tab.student("Zed Quill").key])
    assert zed.stop.name == "31 Birch St"  # which is the home of Siôn, at Alder
    assert rides(look(office, "B"), "Zed Quill")[0].stop == f"Stop {zed.stop.id}, on Birch St"
    assert "31 Birch" not in repr(look(office, "B"))


@pytest.mark.parametrize("name", ["7 Elm Street", "By 40 Cedar St.", "Fay Lund's driveway"])
def test_a_stop_that_is_named_for_another_schools_child_gets_another_name(office, name):
    scenario = office.tab.scenario
    [eve] = journeys(scenario, [office.tab.student("Eve Marsh").key])
    office.tab.do(ChangeStop(eve.stop.key, name=name))
    office.issue(START, accepts=True)
    assert name not in repr(look(office)) + alders_papers(office)
    assert "90 Ash St" in alders_papers(office)
    assert rides(look(office), "Eve Marsh")[0].stop == "90 Ash St"


def test_a_stop_at_a_home_does_not_give_it_away_after_the_child_changes_school(office):
    scenario, tab = office.tab.scenario, office.tab
    [ada] = journeys(scenario, [tab.student("Ada Quill").key])
    address = ada.stop.name
    assert address == "31 Birch St"
    moved = [(*row[:5], "B") if row[2] == address else row for row in STUDENTS]
    tab.do(LoadData(village(moved)))
    tab.update()
    office.issue(day(1), accepts=True)
    office.today = day(1)
    view, gone = look(office), [row[1] for row in STUDENTS if row[2] == address]
    assert not [text for text in [*gone, address] if text in repr(view) + alders_papers(office)]
    assert view.transfers.startswith(f"{len(gone)} student")
    assert all(news(look(office, "B"))[name] == ["New ride."] * 2 for name in gone)


def test_a_child_who_no_longer_rides_is_named_on_the_first_day(office):
    bus = rides(look(office), "Eve Marsh")[1].bus.lower()
    office.tab.do(RemoveStudent(office.tab.student("Eve Marsh").key))
    office.issue(day(1))
    office.today = day(1)
    assert news(look(office))["Eve Marsh"][1] == f"No longer rides {bus}."
    assert "Eve Marsh" not in names(look(office))
    assert "Eve" not in repr(look(office, "B"))


def test_a_child_with_no_bus_comes_first_on_the_dismissal_list(tmp_path):
    district = read_tables(schools=SCHOOLS, roster=roster_text() + "\n9,Lou Lost,9 Nowhere,,,A")
    roster = district.roster
    district = replace(district, roster=replace(roster, left_out=(roster.students[-1].key,)))
    view = look(issued(tmp_path, district))
    assert [ride.bus for ride in rides(view, "Lou Lost")] == ["NO BUS", "NO BUS"]
    first = view.dismissal["buses"][0]
    assert (first["title"], first["rows"][0][0]) == ("NO BUS", "Lou Lost")


def test_the_page_says_who_must_be_met_and_gives_no_notes_or_phones(office):
    private = {"note": "Bites", "medical_alert": "Asthma", "phone": "555-0142"}
    eve = office.tab.student("Eve Marsh").key
    office.tab.do(ChangeStudent(eve, must_be_met=True, guardian="Jo Marsh", **private))
    office.issue(day(1), accepts=True)
    office.today = day(1)
    view = look(office)
    warnings = [ride.warning for ride in rides(view, "Eve Marsh")]
    assert warnings == ["", "An adult must be at the stop. Guardian: Jo Marsh."]
    assert news(view) == {"Eve Marsh": ["Must now be met."]}
    assert not [text for text in private.values() if text in repr(view)]


def test_a_cover_gives_the_call_lists_buses_and_times_for_its_date_only(small_buses):
    office = small_buses
    usual, stamp = look(office), school_stamp(office.workspace)
    out = rides(usual, "Ada Quill")[1].bus
    take_out(office, out.removeprefix("Bus "))
    assert school_stamp(office.workspace) != stamp
    [held] = held_covers(office.service, office.district)
    [covered] = cover_details(office.service, held).days
    view, students = look(office), office.tab.district.students_by_key
    for ride in covered.rides:
        for name in {students[key].name for key in ride.now.visit.riders} & {*ALDER}:
            line = rides(view, name)[ride.now.bus.period == "pm"]
            assert (line.bus, time(ride.now.at_stop) in line.times) == (
                f"Bus {ride.now.bus.id}",
                True,
            )
            assert any(name in each.names for each in view.bus_changes) or not ride.needs_call
    assert f"Usually {out.lower()}" in rides(view, "Ada Quill")[1].change
    [helper] = (bus for bus in view.dismissal["buses"] if "Ada Quill" in repr(bus["rows"]))
    assert f"Bus {helper['usual_buses']['Ada Quill']}" == out
    assert out not in [bus["title"] for bus in view.dismissal["buses"]]
    assert not [name for name in BIRCH if name in repr(view)]
    office.today = day(1)
    assert look(office).students == usual.students


def test_a_bus_whose_cover_is_outdated_is_marked_as_out(small_buses):
    office = small_buses
    out = rides(look(office), "Ada Quill")[1].bus
    take_out(office, out.removeprefix("Bus "))
    office.tab.do(RemoveStudent(office.tab.student("Hal Roe").key))
    office.issue(START, accepts=True)
    view = look(office)
    assert view.alerts[0].startswith(f"{out} is out")
    assert "is out" in rides(view, "Ada Quill")[1].warning
    assert all(bool(bus["warning"]) == (bus["title"] == out) for bus in view.dismissal["buses"])


def test_a_cover_for_a_special_day_opens_that_schedule(week):
    bus = rides(look(week, special_day="Two-hour delay"), "Ada Quill")[0].bus
    take_out(week, bus.removeprefix("Bus "), special_day="Two-hour delay", spare_drivers=1)
    view = look(week)
    assert (view.special_day, view.alerts) == ("Two-hour delay", [])
    assert rides(view, "Ada Quill")[0].bus != bus


def test_an_account_follows_its_school_into_an_imported_plan_with_other_ids(office):
    alder, birch = staff_of(office, "A"), staff_of(office, "B")
    schools = SCHOOLS.replace("A,Alder", "B,Alder").replace("B,Birch", "A,Birch")
    swapped = [(*row[:5], "A" if row[5:] else "B") for row in STUDENTS]
    plan = solve(read_tables(schools=schools, roster=roster_text(swapped)), Rules(), QUICK)
    imported = Tab(office.workspace, office.workspace.scenarios.add(office.district, plan, "New"))
    assert not {*alder.schools, *birch.schools} & {imported.school("A"), imported.school("B")}
    office.issue(day(1), imported, accepts=True)
    office.today = day(1)
    assert (names(look(office, alder)), names(look(office, birch))) == (ALDER, BIRCH)
    assert not [name for name in BIRCH if name in repr(look(office, alder))]
    assert "not in the plan" in look(office, replace(alder, schools=("gone",))).notes[0]


def test_an_erased_child_leaves_no_trace_in_a_cover_or_the_changes(small_buses):
    office = small_buses
    keys = [office.tab.student(name).key for name in ("Eve Marsh", "Siôn Pryce")]
    office.tab.do(RemoveStudent(keys[0]))
    office.issue(day(1), accepts=True)
    office.today = day(1)
    take_out(office, rides(look(office), "Siôn Pryce")[1].bus.removeprefix("Bus "))
    before, stamp = look(office), school_stamp(office.workspace)
    for key in keys:
        erase_child(office.workspace, [key])
    view = look(office)
    assert not [text for text in ("Eve", "Siôn", "31 Birch") if text in repr(view)]
    for name in names(view):
        old, new = ([ride[:3] for ride in rides(each, name)] for each in (before, view))
        assert new == old
    assert school_stamp(office.workspace) != stamp


def test_a_plan_with_no_roster_still_tells_a_school_of_its_covers(tmp_path):
    rows = ("{1},{0},A,3".format(*point(east, 15)) for east in (60, 300, 540))
    stops = "\n".join(["latitude,longitude,school,students", *rows])
    district = read_tables(schools=SCHOOLS, stops=stops)
    office = issued(tmp_path, Scenario(district, Rules(capacity=3), QUICK))
    take_out(office, "1")
    view = look(office)
    assert ("cannot list students" in view.notes[0], view.students) == (True, [])
    assert any(change.title.endswith("in place of bus 1") for change in view.bus_changes)
