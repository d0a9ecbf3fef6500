"""What is shown and printed is the newest version of the right scenario, for the right reader."""

from dataclasses import replace

import pytest
from flask import Flask

from dashboard.figures.fleet_rows import fleet_command, fleet_rows
from dashboard.state.pages import open_scenario_page
from dashboard.state.search import build_search_entries, search
from dashboard.state.session import report_data
from dashboard.storage import Workspace
from dashboard.tabs.students import list_students
from dashboard.web.edits import edit_routes
from dashboard.web.routes import routes
from solver import InputError, Rules
from solver.commands.data import LoadData
from solver.commands.schools import SetFleet
from solver.commands.students import ChangeStudent, PlaceHome, PlanWithoutStudents, RemoveStudent
from solver.commands.trips import MoveStop, MoveTrip
from solver.evaluation.assignments import journeys
from solver.evaluation.display import Display
from solver.evaluation.same_bus import same_bus_sentence
from solver.model.fleet import BusType, Yard
from solver.model.plan import Plan
from solver.model.scenario import Scenario
from solver.reports.briefing import letterhead
from solver.reports.drivers_sheets import drivers_sheet_batches
from solver.reports.notices import notice_batches, notices
from solver.reports.report_data import ReportData
from tests.dashboard.tabs import QUICK, Tab, read_tables
from tests.dashboard.village import SCHOOLS, STUDENTS, newcomer, roster_text, village
from tests.solver.reports.reading import pdf_pages
from tests.solver.travel.streets.networks import point


@pytest.fixture
def app(workspace):
    server = Flask(__name__)
    server.extensions["workspace"] = workspace
    server.register_blueprint(routes)
    server.register_blueprint(edit_routes)
    with server.app_context():
        yield server


@pytest.fixture
def tab(app):
    return Tab.of_new_district(app.extensions["workspace"], village()).solve()


def view_of(tab, stage=None):
    return open_scenario_page(1, tab.number, stage)["view"]


def post(app, route, view, **fields):
    """Post to a route as a page with this view would, and return the JSON reply."""
    body = {"view": view, "version": view["version"], "token": "one", **fields}
    return app.test_client().post(route, json=body).json


def cell_texts(lines):
    """Return the text of every cell in a preview's lines, including the nested lines."""
    cells = [cell for line in lines for cell in line["cells"]]
    for line in lines:
        cells += cell_texts(line.get("lines") or line.get("group") or [])
    return cells


def families(data):
    return [family for part in notice_batches(data) for family in part["families"]]


def notice_for(view, student):
    [family] = families(replace(report_data(view), students=(student.key,)))
    return family


@pytest.mark.parametrize("was_edited", [False, True])
def test_an_old_tab_prints_the_child_that_it_shows_after_a_removal_and_a_restart(
    app, tab, was_edited
):
    if was_edited:
        tab.do(newcomer(tab, "Nell First", (100, 15)))
    old_view = view_of(tab)
    [shown] = post(app, "/_search", old_view, query="Eve Marsh")
    tab.do(RemoveStudent(tab.student("Ada Quill").key))
    app.extensions["workspace"] = Workspace(tab.workspace.folder)
    [family] = families(replace(report_data(old_view), students=(shown["target"]["student"],)))
    assert [child["name"] for child in family["children"]] == ["Eve Marsh"]


def test_an_old_tab_prints_the_new_address_and_nothing_of_a_deleted_district(tab):
    old_view, eve = view_of(tab), tab.student("Eve Marsh")
    tab.do(ChangeStudent(eve.key, "9 New St", point=point(300, 585)))
    assert notice_for(old_view, eve)["address"] == "9 New St"
    tab.workspace.districts.delete(1)
    with pytest.raises(InputError, match="has been deleted"):
        report_data(old_view)


def test_a_poll_follows_its_own_scenario_and_never_another_tabs_solve(app, tab):
    view, other = view_of(tab), tab.another()

    def poll():
        return post(app, "/_poll", view, mapped=None, layer=None)

    assert tab.solve().number != other.number
    assert poll()["page"]["view"] == view
    other.do(newcomer(other, "Nell First", (100, 15)))
    assert poll()["page"]["view"] == view | {"version": other.version}
    tab.workspace.scenarios.delete(other.number)
    assert (poll()["gone"], "page" in poll()) == ("scenario", False)


def test_an_earlier_stage_is_neither_printed_nor_edited(app, tab):
    view, before = view_of(tab, "matching"), tab.scenario
    with pytest.raises(InputError, match="earlier stage"):
        report_data(view)
    edit = {"do": "lock", "trip": before.stages[0].plan.buses[0].trips[0].key, "locked": True}
    assert "earlier stage" in post(app, "/_edit", view, edit=edit)["refusal"]
    assert tab.scenario == before


def test_a_name_that_alone_has_changed_reaches_the_notice_and_the_search(tab):
    renamed = [
        (student_id, name.replace("Eve Marsh", "Eve Stone"), *rest)
        for student_id, name, *rest in STUDENTS
    ]
    plan, outcome = tab.scenario.plan, tab.do(LoadData(village(renamed)))
    assert [change[:4] for change in outcome.effect.details] == [
        ("Eve Marsh", "name", "Eve Marsh", "Eve Stone")
    ]
    assert notice_for(view_of(tab), tab.student("5"))["children"][0]["name"] == "Eve Stone"
    found = search(build_search_entries(tab.scenario), "eve")
    assert ([entry.name for entry in found], tab.scenario.plan) == (["Eve Stone"], plan)


@pytest.mark.parametrize(
    ("query", "name"), [("O'Brien", "Cy O’Brien"), ("obrien", "Cy O’Brien"), ("Sion", "Siôn Pryce")]
)
def test_both_searches_ignore_accents_and_apostrophes(app, query, name):
    view = view_of(Tab.of_new_district(app.extensions["workspace"], village()))
    assert [found["name"] for found in post(app, "/_search", view, query=query)] == [name]
    students_tab = str(list_students(query, view))
    assert [child for _, child, *_ in STUDENTS if child in students_tab] == [name]


@pytest.fixture
def daycare(workspace):
    """Return a tab on a solved village where Eve goes to a daycare in the afternoon."""
    heading, *rows = roster_text().splitlines()
    rows = [f"{row},{'3 Daycare Ln' if 'Eve' in row else ''}" for row in rows]
    district = read_tables(schools=SCHOOLS, roster="\n".join([f"{heading},PM Address", *rows]))
    tab = Tab.of_new_district(workspace, district)
    tab.do(PlaceHome(tab.student("Eve Marsh").key, 1, point(20, 500)))
    return tab.solve()


def test_a_child_with_an_afternoon_address_is_one_student_with_one_notice(daycare, tmp_path):
    assert len(daycare.district.roster.students) == len(STUDENTS)
    assert [entry.name for entry in search(build_search_entries(daycare.scenario), "eve")] == [
        "Eve Marsh"
    ]
    data = ReportData(daycare.scenario, Display(), students=(daycare.student("Eve Marsh").key,))
    (tmp_path / "notice.pdf").write_bytes(notices(data))
    [page] = pdf_pages(tmp_path / "notice.pdf")
    assert page.count("Eve Marsh") == 2  # in the address, and above her rides
    assert page.count("Pickup") == page.count("Drop-off") == 1
    assert "Afternoon: 3 Daycare Ln" in page


def test_a_drivers_sheet_names_each_child_once_at_a_stop_that_the_trip_visits_twice(workspace):
    scenario = Tab.of_new_district(workspace, village(STUDENTS[:2])).solve().scenario
    [bus] = scenario.plan.during("pm").buses
    [trip] = bus.trips
    [visit] = trip.visits
    visits = tuple(replace(visit, students=1, riders=(rider,)) for rider in visit.riders)
    plan = Plan((replace(bus, trips=(replace(trip, visits=visits),)),))
    scenario = replace(scenario, stages=(replace(scenario.stages[-1], plan=plan),))
    [part] = drivers_sheet_batches(ReportData(scenario, Display()), names_riders=True)
    rows = [row for row in part["buses"][0]["trips"][0]["rows"] if row.get("riders")]
    assert sorted(row["riders"] for row in rows) == ["Ada Quill", "Bo Quill"]


def test_a_wheelchair_or_a_removal_changes_both_of_a_childs_rides(daycare):
    eve = daycare.student("Eve Marsh")
    daycare.do(ChangeStudent(eve.key, wheelchair=True))
    rides = [
        ride for journey in journeys(daycare.scenario, {eve.key}) for ride in journey.rides.values()
    ]
    assert [(ride.bus.period, ride.visit.wheelchairs) for ride in rides] == [("am", 1), ("pm", 1)]
    daycare.do(RemoveStudent(eve.key))
    carried = sum(trip.students for _, trip in daycare.scenario.plan.trips())
    assert carried == 2 * (len(STUDENTS) - 1)


def test_a_child_who_gets_off_elsewhere_from_another_bus_is_counted_as_changing(workspace):
    heading, eve, hal = roster_text([STUDENTS[4], STUDENTS[7]]).splitlines()
    roster = f"{heading},PM Address\n{eve},3 Daycare Ln\n{hal},"
    tab = Tab.of_new_district(workspace, read_tables(schools=SCHOOLS, roster=roster))
    tab.do(PlaceHome(tab.student("Eve Marsh").key, 1, point(20, 500)))
    plan = tab.solve().scenario.plan
    assert same_bus_sentence(plan) == "Every student rides the same bus to school and home."
    [to_daycare] = (trip for _, trip in plan.during("pm").trips() if trip.school == "A")
    tab.do(MoveTrip(to_daycare.key))
    assert same_bus_sentence(tab.scenario.plan).startswith("50% of students ride the same bus")


def test_a_student_left_out_is_told_to_the_board_and_to_no_other_family(workspace):
    roster = roster_text() + "\n9,Una Lost,Unknown,,,A"
    tab = Tab.of_new_district(workspace, read_tables(schools=SCHOOLS, roster=roster))
    tab.do(PlanWithoutStudents((tab.student("Una Lost").key,)))
    data = ReportData(tab.solve().scenario, Display())
    assert (
        letterhead(data, "board")["alert"]
        == "1 student will have no bus, because their address was not found on the map."
    )
    [part] = notice_batches(data)
    assert {part["alert"], *(family["alert"] for family in part["families"])} == {""}


def test_a_broken_rule_marks_the_notices_of_its_own_trip_alone(tab):
    tab.do(SetFleet((BusType("Standard", 4),), ()))
    data = ReportData(tab.scenario, Display())
    marked = {family["address"] for family in families(data) if family["alert"]}
    assert marked == {address for _, _, address, _, _, *school in STUDENTS if not school}


def test_a_preview_counts_the_seats_as_the_result_does(app):
    first = Scenario(village(), Rules(capacity=6, max_walk_miles=0), QUICK)
    tab = Tab.of_new_district(app.extensions["workspace"], first)
    tab.do(SetFleet((), (), {tab.school("A"): 2}))
    eve = tab.student("Eve Marsh")
    [journey] = journeys(tab.solve().scenario, {eve.key})
    source, mornings = journey.rides["am"].trip, tab.scenario.plan.during("am").trips()
    target = next(trip for _, trip in mornings if trip.school == "A" and trip is not source)
    move = MoveStop(journey.stop.key, source.key, target.key)
    preview = post(
        app, "/_preview", view_of(tab), edit={"do": "move_stop", **vars(move)}, suggests=False
    )
    assert f"Morning: {target.students + 1} of 4 seats." in cell_texts(preview["lines"])


def test_a_form_with_no_number_in_it_is_refused_in_plain_words(app, tab):
    edit = {"do": "change_stop", "stop": tab.district.stops[0].key, "name": "", "am": "many"}
    assert post(app, "/_edit", view_of(tab), edit=edit) == {
        "refusal": "Enter each count of students as a whole number, 0 or more."
    }


def test_a_bad_setting_does_not_keep_a_good_one_from_being_saved(app, tab):
    post(
        app,
        "/_settings",
        view_of(tab),
        rules={"capacity": 0, "max_ride_minutes": 30},
        search={},
        weight={},
    )
    assert tab.scenario.next_settings[0] == Rules(max_ride_minutes=30)


@pytest.fixture
def two_types():
    fleet = BusType("Big", 70, yard="North"), BusType("Van", 9, 0, 1, None, "North", ("20-21",))
    return replace(village(), fleet=fleet, yards=(Yard("North", *point(0, 0)),))


def test_a_yard_moves_for_all_its_rows_when_one_row_is_changed(two_types):
    rows = fleet_rows(two_types)
    rows[1]["latitude"] = "0.11"
    command = fleet_command(two_types, rows, [])
    assert command.yards == (Yard("North", point(0, 0)[0], 0.11),)
    assert command.fleet == two_types.fleet


def test_a_range_of_numbers_is_that_many_buses_unless_a_bus_has_that_number(two_types):
    rows = fleet_rows(two_types)
    rows[0]["number"] = "7, 10-14"
    numbers = [bus_type.numbers for bus_type in fleet_command(two_types, rows, []).fleet]
    assert numbers == [("7", "10", "11", "12", "13", "14"), ("20-21",)]
