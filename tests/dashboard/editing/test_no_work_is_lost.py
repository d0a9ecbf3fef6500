"""Two tabs, copies, new files and restarts lose nothing that a planner did."""

from contextlib import suppress
from dataclasses import replace
from itertools import count

import pytest

from dashboard.editing import Editor, Held, Request
from dashboard.jobs.kinds import queue_job
from dashboard.jobs.solve import SolveJob
from dashboard.storage import Workspace
from dashboard.storage.database import Database
from solver import InputError, Rules, read_plan, write_plan
from solver.commands.data import LoadData, SetSettings, SwapCoordinates
from solver.commands.roster import SetStopPlacing
from solver.commands.schools import AdoptBells, SetBell, SetBellRange, SetFleet
from solver.commands.stops import AddStop, ChangeStop, DeleteStop, ForbidCrossing, PlaceStop
from solver.commands.streets import CloseStreet, DropStreets, UseStreets
from solver.commands.students import AddStudent, ChangeStudent, PlaceHome, RemoveStudent
from solver.evaluation.assignments import journeys
from solver.io.district_tables import school_sources
from solver.model.district import Closure
from solver.model.fleet import BusType
from solver.model.scenario import Scenario
from solver.students.changes import students_needing_notices
from tests.dashboard.tabs import QUICK, Tab, read_tables, rides_of
from tests.dashboard.village import SCHOOLS, STUDENTS, newcomer, roster_text, village
from tests.districts import AM, PM, district, minute_rules, run_command, school
from tests.solver.students.rosters import grid, on_streets, rows_of
from tests.solver.travel.streets.networks import needs_valhalla, point


@pytest.fixture
def tab(workspace):
    return Tab.of_new_district(workspace, village())


def names(scenario):
    return {student.name for student in scenario.district.roster.students}


def save_and_confirm(tab, command):
    """Send a command, and confirm it if it is held."""
    if isinstance(result := tab.send(command), Held):
        tab.look().do(command)
    return result


@pytest.mark.parametrize("has_plan", [False, True])
def test_a_student_added_in_each_of_two_tabs_is_kept_through_an_update(tab, has_plan):
    other = (tab.solve() if has_plan else tab).another()
    tab.do(newcomer(tab, "Nell First", (100, 15)))
    save_and_confirm(other, newcomer(other, "Omar Second", (560, 215)))
    if has_plan:
        other.look().update()
    assert {"Nell First", "Omar Second"} <= names(tab.scenario)
    assert list(tab.workspace.scenarios.entries(1)) == [tab.number] == [other.number]


def test_a_stop_moved_in_each_of_two_tabs_leaves_one_plan_with_both_moves(tab):
    other, (first, *_, last) = tab.solve().another(), tab.district.stops
    tab.do(PlaceStop(first.key, (first.x + 1e-5, first.y)))
    save_and_confirm(other, PlaceStop(last.key, (last.x + 1e-5, last.y)))
    stops = tab.district.stops
    assert (stops[0].x, stops[-1].x) == (first.x + 1e-5, last.x + 1e-5)
    assert len(tab.workspace.scenarios.entries(1)) == 1


def test_a_stale_form_that_would_undo_another_tabs_change_is_held_and_names_that_change(tab):
    other, ada = tab.another(), tab.student("Ada Quill")
    tab.do(ChangeStudent(ada.key, "9 New St", point=point(500, 15)))
    stale = ChangeStudent(ada.key, ada.addresses[0], wheelchair=True, point=ada.points[0])
    held = other.send(stale, is_confirmed=True)
    assert [line.title for line in held.missed] == ["Change Ada Quill"]
    assert tab.student("Ada Quill").addresses == ("9 New St",)


def test_an_undo_from_a_tab_that_missed_a_change_is_refused(tab):
    tab.do(RemoveStudent(tab.student("Ada Quill").key))
    other = tab.another()
    tab.do(newcomer(tab, "Nell First", (100, 15)))
    with pytest.raises(InputError, match="changed in another tab"):
        other.undo()
    assert "Nell First" in names(tab.scenario)


def test_a_request_that_comes_twice_is_carried_out_once(tab):
    request, editor = tab.request(is_confirmed=True), Editor(tab.workspace)
    command = newcomer(tab, "Nell First", (100, 15))
    assert [editor.save(request, command).outcome is None for _ in range(2)] == [False, True]
    undo = tab.look().request()
    assert [editor.undo_or_redo(undo) is None for _ in range(2)] == [False, True]
    copies = [tab.workspace.scenarios.copy(tab.number, "one click") for _ in range(2)]
    assert (copies, tab.history) == ([2, None], ["Load the district", "Add Nell First"])


class Killed(BaseException):
    """Stands for the end of the process, so nothing may catch it."""


def connect_only(times):
    """Make a `Database._connect` that is killed once it has been used this many times."""
    connect, uses = Database._connect, count()

    def connect_or_die(database):
        if next(uses) >= times:
            raise Killed
        return connect(database)

    return connect_or_die


def test_an_edit_killed_between_any_two_uses_of_the_database_is_whole_or_absent(tab, monkeypatch):
    tab.solve()
    for times in count():
        name = f"Child {times}"
        command, is_saved = newcomer(tab.look(), name, (100, 15)), False
        with monkeypatch.context() as patch, suppress(Killed):
            patch.setattr(Database, "_connect", connect_only(times))
            is_saved = bool(tab.send(command, is_confirmed=True))
        reopened = Tab(Workspace(tab.workspace.folder), tab.number)
        on_a_bus = {
            journey.student.name
            for journey in journeys(reopened.scenario)
            if len(journey.rides) == 2
        }
        assert on_a_bus == names(reopened.scenario)
        assert (name in on_a_bus) == (f"Add {name}" in reopened.history)
        if is_saved:
            break
    assert times > 0
    assert name in on_a_bus


def test_a_student_removed_in_a_copy_stays_in_the_baseline_which_can_still_be_edited(tab):
    tab.workspace.districts.mark_baseline(tab.solve().number)
    what_if = tab.copy()
    what_if.do(RemoveStudent(what_if.student("Ada Quill").key))
    tab.do(newcomer(tab, "Nell First", (100, 15)))
    assert {"Ada Quill", "Nell First"} <= names(tab.scenario)
    assert {"Ada Quill", "Nell First"}.isdisjoint(names(what_if.scenario))


def test_a_baseline_stays_as_it_was_marked_so_that_no_notice_is_missed(tab):
    tab.solve().do(newcomer(tab, "Nell First", (100, 15)))
    tab.workspace.districts.mark_baseline(tab.number)
    tab.do(SetSettings({"capacity": 50}))
    assert tab.workspace.districts.baseline(1) == tab.entry
    tab.do(newcomer(tab, "Omar Second", (560, 215)))
    baseline = tab.workspace.districts.baseline(1)
    marked = tab.workspace.versions.load(baseline.version)
    assert baseline.name == "Plan 1 before its changes"
    assert tab.student("Omar Second").key in students_needing_notices(tab.scenario, marked)


def test_a_file_of_only_newcomers_is_shown_first_removes_nobody_unasked_and_can_be_undone(tab):
    tab.solve().do(PlaceHome(tab.student("Ada Quill").key, 0, point(70, 15)))
    before, load = tab.scenario, LoadData(village([("77", "Nell First", "5 Ash St", 100, 15)]))
    held = tab.send(load)
    assert isinstance(held, Held)
    [question] = held.outcome.questions
    assert (
        question.text == f"The new files leave out {len(STUDENTS)} students that the old files had."
    )
    assert names(held.outcome.after) == names(before) | {"Nell First"}

    effect = tab.do(load, {question.key: "remove"}).effect
    assert {change.name for change in effect.other_rides if change.kind == "removed"} == names(
        before
    )
    tab.undo()
    assert tab.scenario == before
    assert tab.student("Ada Quill").points == (point(70, 15),)


def addresses_only(address):
    return read_tables(
        schools=SCHOOLS, roster=f"Student ID,Name,Address,School\n1,Ada Quill,{address},A"
    )


@pytest.mark.parametrize(
    ("address", "is_kept"),
    [
        ("12 Mill Rd", True),
        ("12 MILL ROAD  Apt 2", True),
        ('"12 Mill Road, Alder, MA 02132"', True),
        ("14 Mill Road", False),
        ("12 Mill St", False),
    ],
)
def test_a_home_placed_by_hand_is_dropped_only_if_the_parsed_address_changes(
    workspace, address, is_kept
):
    tab = Tab.of_new_district(workspace, addresses_only("12 Mill Road"))
    tab.do(PlaceHome(tab.student("1").key, 0, point(70, 15)))
    effect = tab.do(LoadData(addresses_only(address))).effect
    assert tab.student("1").points == (point(70, 15) if is_kept else None,)
    assert [change.kind for change in effect.other_rides] == ([] if is_kept else ["moved"])


def set_by_hand(tab):
    tab.do(ChangeStudent(tab.student("Ada Quill").key, wheelchair=True))
    tab.do(SetFleet((), (), {tab.school("A"): 2}))
    tab.do(SetBellRange(tab.school("A"), 0, 0))
    tab.do(SetBellRange(tab.school("B"), 5, 10))
    tab.do(SetBell(tab.school("B"), "am", AM + 1500))
    tab.do(SetStopPlacing(False))


def settings_in(town):
    """Return the district's value for each thing that `set_by_hand` sets."""
    first, second = town.schools
    ranges = [(school.earlier_minutes, school.later_minutes) for school in town.schools]
    wheelchairs = [student.name for student in town.roster.students if student.wheelchair]
    return wheelchairs, first.riders_per_seat, ranges, second.start_time, town.roster.places_stops


BY_HAND = ["Ada Quill"], 2, [(0, 0), (5, 10)], AM + 1500, False


def test_what_the_planner_set_outlives_a_roster_alone_and_then_new_schools_too(tab):
    set_by_hand(tab)
    [schools] = school_sources(tab.district)
    tab.do(LoadData(read_tables(schools=schools.data.decode(), roster=roster_text(STUDENTS[:-1]))))
    assert settings_in(tab.district) == BY_HAND
    outcome = tab.do(LoadData(village()))
    assert (settings_in(tab.district), outcome.questions) == (BY_HAND, ())


def test_what_the_planner_set_outlives_an_update_on_the_command_line(tab, tmp_path):
    set_by_hand(tab)
    write_plan(tab.solve().scenario, tmp_path / "old")
    (tmp_path / "schools.csv").write_text(SCHOOLS)
    (tmp_path / "roster.csv").write_text(roster_text(STUDENTS[:2]))
    files = tmp_path / "schools.csv", tmp_path / "roster.csv"
    run_command("solve", *files, "--update", tmp_path / "old", "--out", tmp_path / "new")
    assert settings_in(read_plan(tmp_path / "new").district) == BY_HAND
    assert len(rows_of(tmp_path / "new/assignments.csv")) == 2


@pytest.mark.parametrize(("answer", "bell"), [("planner", AM + 1500), ("file", AM + 2400)])
def test_a_file_that_contradicts_the_planner_is_a_question(tab, answer, bell):
    tab.do(SetBell(tab.school("B"), "am", AM + 1500))
    load = LoadData(read_tables(schools=SCHOOLS.replace("08:30", "08:40"), roster=roster_text()))
    [question] = tab.preview(load).questions
    assert question.options == {"planner": "Keep mine: 8:25 AM", "file": "Use the file's: 8:40 AM"}
    tab.do(load, {question.key: answer})
    assert tab.district.school("B").start_time == bell


def test_students_added_removed_and_moved_by_hand_stay_so_until_the_planner_says_otherwise(tab):
    tab.do(newcomer(tab, "Nell First", (100, 15)))
    tab.do(RemoveStudent(tab.student("Bo Quill").key))
    tab.do(ChangeStudent(tab.student("Cy O’Brien").key, "9 New St", point=point(500, 15)))
    by_hand, outcome = tab.district.roster.by_key, tab.do(LoadData(village()))
    assert tab.district.roster.by_key == by_hand
    tab.do(
        LoadData(village()), dict.fromkeys((question.key for question in outcome.questions), "file")
    )
    assert names(tab.scenario) == {name for _, name, *_ in STUDENTS}


def test_a_newcomer_added_by_hand_is_known_again_when_the_file_catches_up(tab):
    tab.do(replace(newcomer(tab, "Nell First", (100, 15)), wheelchair=True))
    key = tab.student("Nell First").key
    outcome = tab.do(LoadData(village([*STUDENTS, ("77", "Nell First", "100 New St", 100, 15)])))
    nell = tab.student("Nell First")
    assert (nell.key, nell.id, nell.wheelchair, outcome.questions) == (key, "77", True, ())


def stops_file(*rows):
    """Read a district from stops of school A. A row is (name, meters east, students)."""
    lines = ["name,latitude,longitude,school,students"]
    lines += [f"{name},{point(x, 15)[1]},{point(x, 15)[0]},A,{count}" for name, x, count in rows]
    return read_tables(schools=SCHOOLS, stops="\n".join(lines))


def test_edits_to_stops_outlive_a_new_file_whose_rows_have_shifted(workspace):
    rows = [("Corner", 100, 3), ("Corner", 200, 4), ("Corner", 300, 5)]
    tab = Tab.of_new_district(workspace, stops_file(*rows)).solve()
    first, second, third = tab.district.stops
    tab.do(ChangeStop(first.key, "Library"))
    tab.do(ForbidCrossing(second.key, True))
    tab.do(DeleteStop(third.key))
    tab.do(AddStop(tab.school("A"), "Pool", point=point(400, 15)))
    tab.do(SetFleet((BusType("Big", 70),), ()))
    tab.do(LoadData(stops_file(("Corner", 20, 1), ("Corner", 100, 9), *rows[1:])))
    assert [(stop.name, stop.students, stop.curb_side) for stop in tab.district.stops] == [
        ("Corner", 1, False),
        ("Library", 9, False),
        ("Corner", 4, True),
        ("Pool", 1, False),
    ]
    assert [stop.key for stop in tab.district.stops[1:3]] == [first.key, second.key]
    assert tab.district.fleet == (BusType("Big", 70),)


def test_swapped_coordinates_can_be_undone(workspace):
    tab = Tab.of_new_district(workspace, stops_file(("Corner", 100, 3)))
    [stop] = tab.district.stops
    tab.do(SwapCoordinates())
    assert (tab.district.stops[0].x, tab.district.stops[0].y) == (stop.y, stop.x)
    tab.undo()
    assert tab.district.stops == (stop,)


@needs_valhalla
def test_planning_without_streets_asks_first_and_keeps_the_closures(workspace, tmp_path):
    tab = Tab.of_new_district(workspace, on_streets(village(), grid(), tmp_path))
    streets, closure = tab.district.streets, Closure("Birch St", "point", (point(300, 200),))
    tab.do(CloseStreet(closure))
    assert "your 1 street closure" in " ".join(tab.send(DropStreets()).outcome.remarks)
    tab.do(DropStreets())
    tab.do(UseStreets(streets))
    assert tab.district.closures == (closure,)


def test_a_typed_bell_outlives_adopting_the_searchs_bells(workspace):
    schools = [
        school("A", 0, end_time=PM),
        school("B", 0, end_time=PM),
        school("C", 90, end_time=PM),
    ]
    town = district(schools, [("A", 4, 0, 5), ("B", 4, 0, 5), ("C", 91, 0, 5)])
    tab = Tab.of_new_district(workspace, Scenario(town, minute_rules(), QUICK))
    searched = [school.end_time for school in tab.solve(shift_bells=15).district.schools]
    assert searched[0] != searched[1]
    tab.do(SetBell(tab.school("C"), "pm", PM + 420))
    tab.do(AdoptBells())
    assert [school.end_time for school in tab.solve().district.schools] == [*searched[:2], PM + 420]


def test_typed_rules_outlive_a_restart_and_then_belong_to_the_plan_that_they_give(tab):
    first = tab.solve().another()
    tab.do(SetSettings({"max_ride_minutes": 30}))
    reopened = Tab(Workspace(tab.workspace.folder), tab.number)
    assert reopened.scenario.next_settings[0].max_ride_minutes == 30
    assert reopened.scenario.rules.max_ride_minutes == 45
    assert reopened.solve().scenario.rules.max_ride_minutes == 30
    assert first.scenario.next_settings[0].max_ride_minutes == 45


def test_a_deleted_baseline_can_be_restored_after_a_restart(tab):
    store = tab.solve().workspace
    store.districts.mark_baseline(tab.number)
    with pytest.raises(InputError, match="only scenario"):
        store.scenarios.delete(tab.number)
    tab.copy()
    store.scenarios.delete(tab.number)
    store = Workspace(store.folder)
    assert (list(store.scenarios.deleted(1)), store.districts.baseline(1)) == ([tab.number], None)
    store.scenarios.restore(tab.number)
    assert store.districts.baseline(1) == tab.entry


def test_an_edit_keeps_a_trial_that_would_otherwise_be_dropped(tab):
    scenarios = tab.solve().workspace.scenarios
    trial = Tab(tab.workspace, scenarios.add(1, tab.scenario, draft="trial"))
    trial.do(newcomer(trial, "Nell First", (100, 15)))
    for _ in range(10):
        scenarios.add(1, tab.scenario, draft="trial")
    assert (trial.entry.name, "Nell First" in names(trial.scenario)) == ("Plan 2", True)


def test_a_scenario_takes_no_edit_that_its_running_solve_would_overwrite(tab):
    queue_job(tab.workspace, tab.number, SolveJob(Rules(), QUICK))
    with pytest.raises(InputError, match="The solver is working on this scenario"):
        Editor(tab.workspace).save(
            Request(tab.number), AddStudent(tab.school("A"), "N", point=(0, 0))
        )


def test_undo_and_redo_cover_a_solve_a_new_roster_and_an_update(tab):
    versions = [tab.scenario, tab.solve().scenario]
    tab.do(LoadData(village([*STUDENTS[1:], ("77", "Nell First", "1 Far St", 20, 600)])))
    versions += [tab.scenario, tab.update().scenario]
    assert tab.history == ["Load the district", "Solve", "Load new data", "Update the plan"]
    assert all(ride[3] for ride in rides_of(versions[-1])[tab.student("77").key])
    assert [(change.kind, change.student) for change in tab.district.roster.changes[:2]] == [
        ("new", "77"),
        ("left", "1"),
    ]
    for earlier in reversed(versions[:-1]):
        tab.undo()
        assert tab.scenario == earlier
    for later in versions[1:]:
        tab.undo(is_redo=True)
        assert tab.scenario == later
