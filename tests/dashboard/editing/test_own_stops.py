"""A district's own stops, and what is known about them, outlast new rosters, edits and solves."""

from dataclasses import replace

import pytest

from dashboard.jobs.solve import ImproveTodayJob
from dashboard.state.todays_upload import load_todays_upload
from dashboard.state.upload_reading import located_district, read_with_choices
from dashboard.state.uploads import Upload, uploads
from dashboard.todays_district import todays_scenario
from solver import Rules, add_streets, read_district, read_plan, solve
from solver.commands.data import CheckToday, LoadData, SetSettings
from solver.commands.students import ChangeStudent, RemoveStudent
from solver.commands.trips import LockTrip
from solver.evaluation.trip_troubles import troubled_trips
from solver.io.reading import Choices
from solver.io.route_tables import routes_in
from solver.io.tables import Source, read_all_tables
from solver.model.district import Closure
from solver.model.errors import StoppedError
from solver.model.scenario import Scenario
from solver.runtime.progress import Progress
from solver.scenarios.lever_search import LeverSearch
from solver.scenarios.levers import NEW_STOPS, Lever
from tests.dashboard.tabs import QUICK, Tab, rides_of
from tests.districts import run_command
from tests.solver.students.rosters import MILE
from tests.solver.travel.streets.networks import point
from tests.todays_files import (
    STOPS,
    STUDENTS,
    roster_text,
    stops_of,
    todays_tables,
    write_todays_files,
)

FAR = Rules(max_walk_miles=1)
NEAR = Rules(max_walk_miles=400 / MILE)
TODAYS_STOPS = {student_id: stop for student_id, *_, stop in STUDENTS}
KIT = "11", "Kit New", 230, 415, "502"
"""Kit lives beside stop 503, and would never be given stop 502 but for the roster."""


def dropped(*names, place_stops=None, **texts):
    """Read some of today's tables, and these others, as the dashboard does."""
    tables = {name: todays_tables()[name] for name in names} | texts
    sources = [Source(f"{name}.csv", text.encode()) for name, text in tables.items()]
    upload = Upload({table.file: [table] for table in read_all_tables(sources)})
    read_with_choices(upload, Choices(place_stops=place_stops))
    return upload


def load_today(rules=FAR, extract=None, **texts):
    upload = dropped(*todays_tables(), **texts)
    return todays_scenario(routes_in(upload.reading), located_district(upload), rules, extract)


def load_roster(tab, text):
    tab.do(LoadData(located_district(dropped("schools", roster=text, place_stops=True))))


def must_move(scenario):
    students = scenario.district.students_by_key
    return [each.on_screen(students) for each in scenario.findings if each.kind == "new stop"]


def with_both_stops(text, student_id, afternoon_stop):
    heading, *rows = text.splitlines()
    lines = [heading.replace("Stop ID", "AM Stop,PM Stop")]
    for row in rows:
        is_other = row.startswith(f"{student_id},")
        lines.append(f"{row},{afternoon_stop if is_other else row.rpartition(',')[2]}")
    return "\n".join(lines)


def stops_by_period(tab, student_id):
    return [stop[0] for _, _, stop, *_ in rides_of(tab.scenario)[tab.student(student_id).key]]


def tab_without_routes(workspace, rules=FAR, **texts):
    district = located_district(dropped("schools", "roster", "stops", **texts))
    return Tab.of_new_district(workspace, Scenario(district, rules, QUICK))


def test_a_roster_and_a_list_of_stops_keep_each_child_at_their_stop(workspace):
    tab = tab_without_routes(workspace)
    tab.do(ChangeStudent(tab.student("2").key, note="Sits in front"))
    assert stops_of(tab.solve().scenario) == TODAYS_STOPS
    assert tab.district.stop("Alder School", "501").name == "Ash St & 2nd Ave"
    assert not must_move(tab.scenario)


def test_a_listed_stop_that_is_too_far_or_unknown_is_replaced_with_a_warning(workspace):
    roster = roster_text([*STUDENTS, (*KIT[:4], "999")])
    scenario = tab_without_routes(workspace, NEAR, roster=roster).solve().scenario
    assert stops_of(scenario).items() > TODAYS_STOPS.items() - {("10", "502")}
    assert not scenario.faults
    assert must_move(scenario) == [
        "Jo Far must change stops, because the walk to today's stop is over the limit."
    ]
    assert any("student in row 12 could not be found" in each for each in scenario.warnings)


def test_a_roster_may_give_its_stops_coordinates_itself(tmp_path):
    schools = "id,name,x,y,start_time\nS1,Hilltop,0,0,08:00"
    roster = "Student ID,School,x,y,AM Stop,AM Stop X,AM Stop Y\n1,S1,5000,0,70,5300,0\n"
    for name, text in {"schools": schools, "roster": roster + "2,S1,5100,9,71,4900,0"}.items():
        (tmp_path / f"{name}.csv").write_text(text)
    plan = solve(read_district(tmp_path, place_stops=True), FAR, QUICK)
    assert {(stop.id, stop.x) for stop in plan.district.stops} == {("70", 5300), ("71", 4900)}
    assert stops_of(plan) == {"1": "70", "2": "71"}


def test_a_roster_with_stop_numbers_and_nothing_to_locate_them_still_loads():
    district = located_district(dropped("schools", "roster"))
    assert len(district.roster.students) == len(STUDENTS)
    assert not district.roster.has_own_stops


@pytest.fixture(params=["routes", "no routes"])
def tab(request, workspace):
    if request.param == "routes":
        return Tab.of_new_district(workspace, load_today())
    return tab_without_routes(workspace).solve()


def test_a_new_roster_gives_newcomers_and_others_the_stop_in_its_column(tab):
    changed = (*STUDENTS[0][:4], "502")
    load_roster(tab, roster_text([changed, *STUDENTS[1:], KIT]))
    expected = TODAYS_STOPS | {"1": "502", "11": "502"}
    assert stops_of(tab.scenario) == expected
    assert (stops_of(tab.update().scenario), tab.scenario.faults) == (expected, ())


def test_a_new_roster_may_give_a_child_another_stop_in_the_afternoon(tab):
    load_roster(tab, with_both_stops(roster_text([*STUDENTS, KIT]), "11", "503"))
    assert stops_by_period(tab.update(), "11") == ["502", "503"]
    load_roster(tab, roster_text([*STUDENTS, KIT]))
    assert stops_by_period(tab.update(), "11") == ["502", "502"]


def test_the_command_line_keeps_listed_stops_through_an_update(tmp_path):
    schools, roster, stops, *_ = write_todays_files(tmp_path)
    flags = "--max-walk", 1, "--iterations", 50, "--threads", 1
    first = run_command(
        "solve", schools, roster, stops, "--place-stops", *flags, "--out", tmp_path / "a"
    )
    assert first.exit_code == 0, first.output
    roster.write_text(roster_text([*STUDENTS, KIT]))
    second = run_command("solve", roster, "--update", tmp_path / "a", "--out", tmp_path / "b")
    assert second.exit_code == 0, second.output
    assert stops_of(read_plan(tmp_path / "b")) == TODAYS_STOPS | {"11": "502"}


@pytest.mark.parametrize("way", ["routes", "stops", "solve", "update"])
def test_the_warning_that_a_child_must_move_lasts_as_long_as_it_is_true(workspace, way):
    tab = Tab.of_new_district(workspace, load_today(NEAR))
    if way in ("solve", "update"):
        getattr(tab, way)()
    else:
        tab.run(ImproveTodayJob(NEAR, QUICK, "Better", way))
    warning = ["Jo Far must change stops, because the walk to today's stop is over the limit."]
    assert must_move(tab.scenario) == warning
    new_stop = stops_of(tab.scenario)["10"]
    tab.do(LockTrip(next(tab.scenario.plan.trips())[1].key, True))
    tab.do(RemoveStudent(tab.student("1").key))
    load_roster(tab, roster_text(STUDENTS[1:]))
    assert (must_move(tab.scenario), stops_of(tab.scenario)["10"]) == (warning, new_stop)
    tab.do(RemoveStudent(tab.student("10").key))
    assert not must_move(tab.scenario)


def test_an_edit_keeps_todays_late_trips_and_what_was_assumed_in_loading_them(workspace):
    routes = """Bus #,Run,School,Stop ID,Time
41,1,Alder School,501,7:30 AM
41,1,Alder School,502,7:33 AM
42,2,Alder School,503,8:20 AM
42,2,Alder School,504,8:22 AM"""
    stops = f"{todays_tables()['stops']}\n504,Empty{todays_tables()['stops'].split('Ave')[-1]}"
    tab = Tab.of_new_district(workspace, load_today(routes=routes, stops=stops))
    trips = {trip.id: trip.key for _, trip in tab.scenario.plan.trips()}
    for command in LockTrip(trips["2"], True), RemoveStudent(tab.student("1").key):
        tab.do(command)
        assert tab.scenario.is_imported
        assert [each.trip.id for each in troubled_trips(tab.scenario)["late"]] == ["2"]
        assert any("at which nobody rides" in warning for warning in tab.scenario.warnings)


def test_ways_to_save_keep_the_own_stops_unless_a_lever_is_about_walking(tmp_path):
    *_, streets = write_todays_files(tmp_path)
    today = load_today(FAR.replace(walk_zone_miles=0.1), Source("s.pbf", streets.read_bytes()))
    searcher = LeverSearch(today, QUICK, Progress())

    def stops_with(lever):
        return stops_of(searcher.run([lever], [today], Progress()))

    assert stops_with(Lever("ride", 5)) == TODAYS_STOPS
    assert searcher.would_move_stops(Progress())
    assert set(stops_with(NEW_STOPS).values()).isdisjoint(TODAYS_STOPS.values())
    # Ivy lives about 430 m from the school, Jo 550 m and Hal 550 m. The others are past 650 m.
    assert stops_with(Lever("zone", 0.2)) == TODAYS_STOPS | {"9": ""}


def test_loading_todays_routes_stops_while_it_cuts_the_streets(tmp_path):
    *_, streets = write_todays_files(tmp_path)
    upload = dropped(*todays_tables())
    upload.extract = Source(streets.name, streets.read_bytes())
    uploads.keep(upload)
    upload.stop_requested.set()
    with pytest.raises(StoppedError) as stopped:
        load_todays_upload(upload, located_district(upload))
    assert any(entry.path.name == "cut.py" for entry in stopped.traceback)
    upload.stop_requested.clear()
    assert load_todays_upload(upload, located_district(upload)).district.streets
    uploads.take(upload.token)


def test_todays_routes_can_be_checked_under_the_districts_own_rules(workspace):
    upload = dropped("schools", "roster", "stops", "routes")
    rules = NEAR.replace(capacity=6)
    today = todays_scenario(routes_in(upload.reading), located_district(upload), rules, None)
    tab = Tab.of_new_district(workspace, today)
    before = tab.scenario
    assert {fault.kind for fault in before.broken_rules} == {"seats", "walk"}
    tab.do(SetSettings({"capacity": 8, "max_walk_miles": 1}))
    tab.do(CheckToday())
    assert (tab.scenario.faults, tab.scenario.next_rules) == ((), None)
    assert [stage.name for stage in tab.scenario.stages] == ["imported"]
    assert rides_of(tab.scenario) == rides_of(before)
    tab.undo()
    assert tab.scenario.faults == before.faults


def test_a_step_that_changes_only_rides_does_not_speak_of_a_new_roster(workspace):
    tab = Tab.of_new_district(workspace, load_today())
    tab.run(ImproveTodayJob(FAR, QUICK, "Better", "nothing"))
    assert tab.district.roster.changes_sentence == "10 students have a new stop, bus or time."


def test_a_listed_stop_across_a_hazard_is_never_replaced_without_a_word(workspace, tmp_path):
    *_, streets = write_todays_files(tmp_path)
    district = add_streets(located_district(dropped("schools", "roster", "stops")), streets)
    creek = Closure("Creek", "line", (point(300, -100), point(300, 700)))
    district = replace(district, roster=replace(district.roster, hazards=(creek,)))
    scenario = Tab.of_new_district(workspace, Scenario(district, FAR, QUICK)).solve().scenario
    assert must_move(scenario) == [
        "Di Lund and Jo Far must change stops, because there is no safe walk to today's stop."
    ]


def test_a_roster_whose_coordinates_are_its_stops_keeps_those_stops():
    at_stops = [(*student[:2], *STOPS[student[4]][1:], student[4]) for student in STUDENTS]
    district = located_district(dropped("schools", roster=roster_text(at_stops)))
    assert stops_of(solve(district, FAR, QUICK)) == TODAYS_STOPS
