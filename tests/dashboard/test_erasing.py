"""An erased child is in no byte that Bellroute keeps, and nobody else's ride changes."""

import logging
import sqlite3
import struct
import tempfile
from contextlib import closing

import pytest
from flask import Flask

from dashboard import erasing
from dashboard.access import NotAllowedError, Person, Role
from dashboard.covering import CoverRequest, make_covers
from dashboard.editing import Editor, Held
from dashboard.erasing import erase_child, find_children
from dashboard.jobs.documents import Printer, Printout
from dashboard.jobs.kinds import queue_job
from dashboard.jobs.solve import SolveJob
from dashboard.jobs.streets import StreetsJob
from dashboard.jobs.trials import TrialJob
from dashboard.state.forgetting import forget_students
from dashboard.state.held import Submission, held_commands
from dashboard.state.sent_files import sent_files
from dashboard.state.session import clear_server_caches
from dashboard.state.uploads import Upload, uploads
from dashboard.storage import Workspace, rewriting
from dashboard.storage.database import GoneError
from dashboard.storage.history import OutdatedError
from dashboard.storage.notes import READING_CHOICES_NOTE
from solver import InputError, Rules
from solver.commands.data import LoadData
from solver.commands.sheet_details import SetStopNote
from solver.commands.students import ChangeStudent, PlaceHome, RemoveStudent
from solver.cover import stage
from solver.evaluation.assignments import journeys
from solver.evaluation.display import Display
from solver.evaluation.measures import measure
from solver.evaluation.rechecking import recheck
from solver.io.reading.choices import TableChoices
from solver.io.reading.memory import Remembered, to_document
from solver.io.reading.report import question_key
from solver.io.serialization import deserialize, serialize
from solver.io.tables import Source
from solver.io.versions_reader import VersionsReader
from solver.model.placement_fingerprint import has_current_stops
from solver.model.scenario import Scenario
from solver.reports.documents import DOCUMENTS
from solver.reports.report_data import ReportData
from solver.runtime.scratch import hand_over
from tests.dashboard.editing.random_erasures import all_versions, erase_and_check
from tests.dashboard.searching import places_of
from tests.dashboard.service.office import START, Office, day, riders
from tests.dashboard.tabs import QUICK, Tab, read_tables, rides_of
from tests.dashboard.village import SCHOOLS, STUDENTS, newcomer, village
from tests.solver.students.rosters import grid
from tests.solver.travel.streets.networks import needs_valhalla, point
from tests.test_releases import SECOND_RELEASE, workspace_from

RULES = Rules(capacity=3, max_stop_students=2, max_walk_miles=0.05)
NAME, ID, ADDRESS = "Zébedee Quokka", "77150493", "4471 Dogwood St"
NOTE, GUARDIAN, PHONE = "carries a xylophone", "Wilhelmina Quokka", "555-0177"
HOME, MOVED_HOME = point(333, 212), point(351, 213)
WORDS = "Zébedee", "Quokka", ID, ADDRESS, NOTE, "Wilhelmina", PHONE


@pytest.fixture(autouse=True)
def own_folders(tmp_path, monkeypatch):
    """Keep the cache and the temporary files beside the workspace, where they are searched."""
    monkeypatch.setenv("BELLROUTE_CACHE", str(tmp_path / "cache"))
    (tmp_path / "temporary").mkdir()
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path / "temporary"))
    yield
    clear_server_caches()


def planted(*others, student_id=ID, address=ADDRESS):
    """Return the village with the planted child, who has a home stop, and these other rows."""
    rows = ["Student ID,Name,Address,Latitude,Longitude,School,Door to door,Notes,Guardian,Phone"]
    for number, name, street_address, east, north, *school in STUDENTS:
        x, y = point(east, north)
        rows.append(f"{number},{name},{street_address},{y},{x},{school[0] if school else 'A'},,,,")
    x, y = HOME
    rows.insert(3, f"{student_id},{NAME},{address},{y},{x},A,yes,{NOTE},{GUARDIAN},{PHONE}")
    return read_tables(schools=SCHOOLS, roster="\n".join([*rows, *others]))


def solved(workspace, district):
    return Tab.of_new_district(workspace, Scenario(district, RULES, QUICK)).solve()


def erase(workspace, query=NAME):
    [child] = find_children(workspace, query)
    erase_child(workspace, [child.latest.key])


def rides_by_name(scenario):
    students = scenario.district.students_by_key
    return {students[key].name: rides for key, rides in rides_of(scenario).items()}


def stop_of(tab, name):
    return next(each.stop for each in journeys(tab.scenario) if each.student.name == name)


@needs_valhalla
def test_an_erased_child_is_in_no_byte_of_the_workspace_cache_logs_or_temporary_files(
    tmp_path, tmp_path_factory, monkeypatch, caplog
):
    monkeypatch.setattr(stage, "MOST_EFFORT", 500)
    caplog.set_level(logging.INFO)
    store = Workspace(tmp_path / "workspace")
    tab = Tab.of_new_district(store, Scenario(planted(), RULES, QUICK))
    grid().data.write(extract := tmp_path_factory.mktemp("map") / "town.osm.pbf")
    upload = StreetsJob("town.osm.pbf", str(hand_over(extract.read_bytes())), temporary=True)
    assert tab.run(upload).state == "done"
    office = Office(store.folder, tab.scenario)  # a second district, with the same child
    tab, store = office.tab, office.workspace
    key = tab.student(ID).key
    assert stop_of(tab, NAME).name == ADDRESS
    tab.do(SetStopNote(stop_of(tab, NAME).key, "Zébedee waits on the porch"))
    tab.do(SetStopNote(stop_of(tab, "Hal Roe").key, f"Hal sits with {NAME}; call {PHONE}"))
    tab.do(ChangeStudent(tab.student("Eve Marsh").key, note=f"Keep apart from {NAME}"))
    office.issue(START, accepts=True)
    bus = rides_by_name(tab.scenario)[NAME][0][3]
    make_covers(office.service, CoverRequest(office.district, [bus], day(1), day(1), "cover"))
    tab.do(PlaceHome(key, point=MOVED_HOME))
    office.issue(day(3), accepts=True)
    tab.do(ChangeStudent(key, medical_alert="allergic to quinoa"))
    tab.undo()
    copy = tab.copy()
    store.scenarios.rename(copy.number, f"Without {NAME}")
    copy.do(RemoveStudent(key))
    store.scenarios.delete(copy.number)
    tab.another().run(TrialJob(RULES, QUICK))
    failed = tab.another().run(StreetsJob(f"{ADDRESS}.osm", str(tmp_path / f"{ADDRESS}.osm")))
    assert ADDRESS in failed.error
    tab.do(LoadData(planted()))
    tab.do(RemoveStudent(key))
    last_issue = office.issue(day(7), accepts=True)
    store.notes.put(READING_CHOICES_NOTE, {"tables": [{"headings": [ID, NAME, ADDRESS]}]})
    DOCUMENTS["drivers"].make(ReportData(office.plan_on(START), Display()))
    reprints = office.service.reprints(last_issue.id)  # which stores the times that were told
    assert reprints.drivers
    before = all_versions(store)
    assert store._database.rows("SELECT * FROM told")
    cached = [path for path in (tmp_path / "cache").rglob("*") if path.is_file()]
    (tmp_path / "log.txt").write_text(caplog.text)

    homes = [f"{x},{y}" for x, y in (HOME, MOVED_HOME)]
    plants = *WORDS, "quinoa", key, *homes, repr(HOME[0]), repr(MOVED_HOME[0])
    assert places_of(plants, tmp_path).keys() == set(plants)
    assert NOTE.encode() not in (store.folder / "workspace.sqlite3").read_bytes()
    erase(store)
    assert (
        places_of([*plants, *(struct.pack("d", x) for x, _ in (HOME, MOVED_HOME))], tmp_path) == {}
    )
    assert cached
    assert not any(path.exists() for path in cached)
    assert list((tmp_path / "temporary").iterdir()) == []

    office.restart()
    for old, new in zip(before, all_versions(office.workspace), strict=True):
        assert rides_by_name(new) == {
            name: rides for name, rides in rides_by_name(old).items() if name != NAME
        }
        assert has_current_stops(new.district, new.rules) == has_current_stops(old.district, RULES)
    assert recheck(office.plan_on(START)).faults == ()
    assert office.riders_on(START) == {name for _, name, *_ in STUDENTS}
    assert office.service.on(office.district, day(1)).cover.buses == (bus,)
    assert "Remove an erased student" in tab.history
    assert tab.student("Eve Marsh").note == "Keep apart from an erased student"
    assert office.service.reprints(last_issue.id).students == ()
    assert DOCUMENTS["drivers"].make(ReportData(office.plan_on(START), Display()))
    assert find_children(office.workspace, "Quokka") == []


def test_a_sister_keeps_the_home_stop_address_and_guardian(workspace, tmp_path):
    x, y = HOME
    tab = solved(
        workspace, planted(f"9,Mia Quokka,{ADDRESS},{y},{x},A,yes,With Zébedee,{GUARDIAN},")
    )
    tab.do(SetStopNote(stop_of(tab, NAME).key, "Zébedee and Mia Quokka use the side door"))
    rides = rides_by_name(tab.scenario)["Mia Quokka"]
    erase(workspace)
    assert places_of(WORDS, tmp_path).keys() == {"Quokka", ADDRESS, "Wilhelmina"}
    assert rides_by_name(tab.scenario)["Mia Quokka"] == rides
    assert (stop_of(tab, "Mia Quokka").name, stop_of(tab, "Mia Quokka").students) == (ADDRESS, 1)
    assert tab.student("9").guardian == GUARDIAN
    assert tab.history[-1] == f"Change the note at {ADDRESS}"
    [note] = tab.district.sheet_details.items
    assert note.text == "An erased student and Mia Quokka use the side door"


def test_a_stop_that_others_use_loses_the_name_of_the_childs_house(workspace, tmp_path):
    stops = f"id,name,latitude,longitude,school,students\n5,{ADDRESS},{HOME[1]},{HOME[0]},A,3"
    by_counts = Tab.of_new_district(workspace, read_tables(schools=SCHOOLS, stops=stops))
    Tab.of_new_district(workspace, planted())
    erase(workspace)
    assert [(stop.name, stop.students) for stop in by_counts.district.stops] == [
        ("Stop 5 on Dogwood St", 3)
    ]
    assert places_of(WORDS, tmp_path) == {}


def test_a_child_is_one_under_several_keys_but_a_namesake_is_another(workspace, tmp_path):
    moved = planted(address="9 Far Rd")
    tabs = [Tab.of_new_district(workspace, each) for each in (planted(), moved, village())]
    namesake = Tab.of_new_district(workspace, planted(student_id="31", address="2 Other Rd"))
    assert tabs[0].student(ID).key != tabs[1].student(ID).key
    untouched_version = tabs[2].entry.version
    child, other = find_children(workspace, ID)
    assert (child.districts, other.latest.id) == ({1, 2}, "31")
    erase_child(workspace, [child.records[0].key])
    assert places_of([ID, ADDRESS, "9 Far Rd"], tmp_path) == {}
    assert (namesake.student("31").name, namesake.student("31").note) == (NAME, NOTE)
    assert tabs[2].entry.version == untouched_version
    events = [[event.action for event in workspace.events.of_district(n)] for n in (1, 2, 3)]
    assert events == [["erase student"], ["erase student"], []]


def test_no_tab_undo_or_server_brings_the_child_back(workspace, tmp_path):
    tab = solved(workspace, planted())
    key = tab.student(ID).key
    tab.do(RemoveStudent(key))
    stale, other_server = tab.another(), Tab(Workspace(tmp_path), tab.number)
    seen = other_server.scenario
    erase(workspace)
    with pytest.raises(OutdatedError):
        stale.undo()
    with pytest.raises(GoneError, match="erased"):
        workspace.scenarios.add(1, seen, parent=stale.version)
    assert isinstance(stale.send(RemoveStudent(stale.student("1").key), is_confirmed=True), Held)
    other_server.look().do(newcomer(other_server, "Ida Voss", (300, 15)))
    tab.look().undo()
    tab.undo()
    assert riders(tab.scenario) == {name for _, name, *_ in STUDENTS}
    assert places_of([*WORDS, key], tmp_path) == {}


def test_the_next_roster_lists_the_child_as_new(workspace):
    tab = solved(workspace, planted())
    erase(workspace)
    outcome = tab.look().do(LoadData(planted()))
    assert [change.name for change in outcome.effect.other_rides + outcome.effect.rides] == [NAME]
    assert NAME in riders(tab.update().scenario)


def test_a_change_that_is_saved_during_an_erasure_is_kept_without_the_child(
    workspace, tmp_path, monkeypatch
):
    tab = solved(workspace, planted())
    store = erasing._Erasure.store

    def edit_first(erasure):
        tab.do(ChangeStudent(tab.student(ID).key, guardian="Ottoline Late"))
        tab.do(newcomer(tab, "Ida Voss", (300, 15)))
        store(erasure)

    monkeypatch.setattr(erasing._Erasure, "store", edit_first)
    erase(workspace)
    assert "Ida Voss" in riders(tab.scenario)
    assert places_of([*WORDS, "Ottoline"], tmp_path) == {}


@pytest.mark.parametrize("obstacle", ["crash", "solve", "late solve", "dispatcher"])
def test_an_erasure_that_cannot_finish_changes_nothing(workspace, monkeypatch, obstacle):
    tab, _ = (Tab.of_new_district(workspace, planted()) for _ in range(2))
    before, keys, user = all_versions(workspace), [tab.student(ID).key], workspace

    def start_solve():
        if not workspace.runs.running():
            queue_job(workspace, tab.number, SolveJob(RULES, QUICK))

    def crash_in_second_district(connection, district_id, *rest):
        rewriting.rewrite_district(connection, district_id, *rest)
        if district_id == 2:
            raise KeyboardInterrupt

    if obstacle == "crash":
        monkeypatch.setattr(erasing, "rewrite_district", crash_in_second_district)
    elif obstacle == "solve":
        start_solve()
    elif obstacle == "dispatcher":
        user = workspace.for_person(Person("Dee", Role.DISPATCHER))
    error = {"crash": KeyboardInterrupt, "dispatcher": NotAllowedError}.get(obstacle, InputError)
    with pytest.raises(error):
        erase_child(user, keys, start_solve if obstacle == "late solve" else lambda: None)
    assert all_versions(Workspace(workspace.folder)) == before


def test_a_planner_may_erase(workspace, tmp_path):
    Tab.of_new_district(workspace, planted())
    erase(workspace.for_person(Person("Pat", Role.PLANNER)))
    assert places_of(WORDS, tmp_path) == {}


def test_a_deleted_district_is_in_no_byte_of_the_workspace(workspace, tmp_path):
    tab = solved(workspace, planted())
    tab.do(RemoveStudent(tab.student(ID).key))
    Tab.of_new_district(workspace, village())
    assert places_of(WORDS, tmp_path).keys() == set(WORDS)
    workspace.districts.delete(tab.entry.district)
    assert places_of(WORDS, tmp_path) == {}


@pytest.mark.parametrize("is_deleted", [True, False])
def test_the_point_that_was_chosen_for_an_address_is_forgotten(workspace, tmp_path, is_deleted):
    def saved(**answers):
        return to_document([Remembered("stops", ["Address"], TableChoices(answers=answers))])

    tab = Tab.of_new_district(workspace, planted())
    chosen = {question_key("place", ADDRESS): "42.123456,-92.654321"}
    workspace.notes.put(READING_CHOICES_NOTE, saved(times="bells", **chosen))
    if is_deleted:
        workspace.districts.delete(tab.entry.district)
    else:
        erase(workspace)
    assert places_of(["4471-dogwood", "42.123456"], tmp_path) == {}
    assert workspace.notes.get(READING_CHOICES_NOTE) == saved(times="bells")


def test_every_column_that_names_a_version_is_renumbered(workspace):
    query = """SELECT tables.name, columns.name
    FROM sqlite_master AS tables, pragma_table_info(tables.name) AS columns
    WHERE tables.type = 'table' AND columns.name LIKE '%version%'"""
    with closing(sqlite3.connect(workspace.folder / "workspace.sqlite3")) as connection:
        assert set(connection.execute(query)) <= set(rewriting.VERSION_COLUMNS)


def test_the_quick_reader_agrees_with_the_usual_one(workspace):
    tab = solved(workspace, planted())
    tab.do(ChangeStudent(tab.student(ID).key, note='],"places_stops":,{"key":'))
    document = serialize(tab.scenario)
    assert VersionsReader().scenario(document) == deserialize(document, "")


def test_a_child_is_erased_from_what_an_earlier_release_stored(tmp_path):
    store = workspace_from((SECOND_RELEASE / "workspace.sql").read_text("utf-8"), tmp_path)
    plan = next(each for each in all_versions(store) if each.has_plan and each.district.roster)
    student = plan.district.roster.students[0]
    assert places_of([student.name], tmp_path)
    erase_and_check(store, student)
    assert places_of([student.name], tmp_path) == {}


def test_a_child_who_was_once_the_only_student_can_be_erased_unless_they_still_are(workspace):
    tab = solved(workspace, village(STUDENTS[:1]))
    with pytest.raises(InputError, match="Test has no other student"):
        erase(workspace, "Ada")
    tab.do(newcomer(tab, "Ida Voss", (300, 15)))
    erase(workspace, "Ada")
    assert riders(tab.look().scenario) == {"Ida Voss"}
    assert Editor(workspace).effect_of(tab.undo(), is_undo=True).summary
    assert (tab.scenario.has_plan, tab.district.roster.students) == (False, ())


def test_the_server_drops_what_it_holds_in_memory(workspace):
    tab, server = Tab.of_new_district(workspace, planted()), Flask(__name__)
    server.extensions["printer"] = printer = Printer()
    printer.printouts["token"] = Printout("notices.pdf", data=NAME.encode())
    uploads.keep(upload := Upload(extract=Source("roster.csv", NAME.encode())))
    sent = sent_files.keep(NAME.encode())
    held_commands.hold(Submission(request := tab.request(), LoadData(planted())))
    with server.app_context():
        forget_students()
    assert (printer.printouts, uploads.find(upload.token)) == ({}, None)
    with pytest.raises(InputError, match="no longer has"):
        sent_files.take(sent)
    with pytest.raises(InputError, match="expired"):
        held_commands.require(request.token)


def test_a_bus_that_loses_a_stop_has_the_miles_that_removing_the_child_gives(workspace):
    tab = solved(workspace, planted())
    before, removed = tab.scenario, tab.preview(RemoveStudent(tab.student(ID).key)).after
    erase(workspace)
    old, wanted, new = (measure(RULES, each.plan).miles for each in (before, removed, tab.scenario))
    assert new == pytest.approx(wanted)
    assert new < old
