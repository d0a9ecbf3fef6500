"""What a release stored must open, whole, in every later one."""

import json
import sqlite3
from contextlib import closing
from pathlib import Path

import pytest

from dashboard.jobs.kinds import job_of
from dashboard.jobs.solve import ImproveJob, SolveJob, UpdateJob
from dashboard.jobs.streets import StreetsJob
from dashboard.jobs.sweep import SweepJob
from dashboard.panels.upload import MEMORY_NOTE
from dashboard.preferences import Preferences
from dashboard.storage import Workspace
from dashboard.storage.schema import MIGRATIONS
from solver import Rules, Search, check, read_plan, summarise, write_plan
from solver.generate.uniform import uniform_district
from solver.io.reading.memory import from_document, load_memory
from tests.districts import run_command, write_district
from tests.solver.reports.reading import pdf_pages
from tests.solver.students.rosters import rows_of
from tests.solver.travel.streets.networks import needs_valhalla

FIRST = Path(__file__).with_name("releases") / "0.1.0"
FIRST_ON_STREETS = FIRST.with_name("0.1.0-streets") / "plan"
SECOND = FIRST.with_name("0.2.0")


def workspace_from(script, folder):
    with closing(sqlite3.connect(folder / "workspace.sqlite3")) as connection:
        connection.executescript(script)
    return Workspace(folder)


@pytest.fixture
def workspace(tmp_path):
    return workspace_from((FIRST / "workspace.sql").read_text("utf-8"), tmp_path)


def test_a_plan_folder_gives_the_figures_and_visits_that_it_was_stored_with(tmp_path):
    scenario = read_plan(FIRST / "plan")
    stored = json.loads((FIRST / "plan/summary.json").read_bytes())
    del stored["version"]
    summary = summarise(scenario)
    for period, figures in stored.pop("periods").items():
        assert figures.items() <= summary["periods"][period].items()
    assert {key: summary[key] for key in stored} == stored
    assert (summary["fleet"], summary["fleet_cost"]) == ({"Standard": 2}, 140_000)
    assert check(scenario.district, FIRST / "plan/visits.csv", scenario.rules) == []
    write_plan(scenario, tmp_path)
    old, new = (
        (folder / "visits.csv").read_text("utf-8").splitlines()
        for folder in (FIRST / "plan", tmp_path)
    )
    assert all(now.startswith(then) for then, now in zip(old, new, strict=True))


@needs_valhalla
def test_a_plan_on_streets_keeps_its_times_and_the_rule_that_let_it_turn_round(tmp_path):
    scenario = read_plan(FIRST_ON_STREETS)
    assert scenario.rules == Rules(turn_at_stops=True)
    assert check(scenario.district, FIRST_ON_STREETS / "visits.csv", scenario.rules) == []
    write_plan(scenario, tmp_path)
    assert read_plan(tmp_path) == scenario
    assert "am,1,1,A,1,5,07:43:38,07:44:10," in (tmp_path / "visits.csv").read_text()
    run_command("report", tmp_path, "--for", "drivers", "--out", tmp_path / "drivers.pdf")
    _, afternoon = pdf_pages(tmp_path / "drivers.pdf")
    assert "0.1.0 made this plan, and its street times may be too short" in afternoon
    assert "Turn round at the stop. Drive east on South St." in afternoon


@needs_valhalla
def test_times_that_the_first_release_stated_on_streets_are_not_held_against_it(tmp_path):
    files = write_district(read_plan(FIRST_ON_STREETS).district, tmp_path)
    stated = (FIRST_ON_STREETS / "visits.csv").read_text()
    (tmp_path / "visits.csv").write_text(stated.replace("07:43:38,07:44:10", "07:43:30,07:44:02"))
    flags = "--plan", tmp_path / "visits.csv", "--rules-from", FIRST_ON_STREETS
    checked = run_command("check", *files, *flags)
    assert checked.exit_code == 0
    assert "The times that it states were not tested" in checked.stderr


@needs_valhalla
def test_an_update_that_still_turns_round_at_stops_says_so_on_its_sheets(tmp_path):
    files = write_district(read_plan(FIRST_ON_STREETS).district, tmp_path)
    run_command("solve", *files, "--update", FIRST_ON_STREETS, "--out", tmp_path / "plan")
    run_command("report", tmp_path / "plan", "--for", "schools", "--out", tmp_path / "sheets.pdf")
    assert "cannot be driven as it is" in pdf_pages(tmp_path / "sheets.pdf")[0]


def test_a_workspace_keeps_its_scenarios_bounds_and_preferences(workspace):
    [district] = workspace.districts.entries()
    assert workspace.districts.load(district).schools[0].name == "École Nord"
    entries = workspace.scenarios.entries(district).values()
    assert [(own.name, own.buses, own.is_baseline) for own in entries] == [
        ("Plan 1, edited", 3, False),
        ("New bells", 2, False),
        ("Plan 1", 3, True),
    ]
    for entry in entries:
        scenario = workspace.bounds.added_to(workspace.scenarios.load(entry.id))
        assert check(scenario.district, scenario.plan, scenario.rules) == []
        assert scenario.lower_bound == entry.buses
    chosen = Preferences(**workspace.notes.get("preferences"))
    assert (chosen.paper, chosen.cost_per_bus) == ("a4", 65_000)


def test_an_edit_in_a_workspace_can_still_be_undone(workspace):
    edited = next(iter(workspace.scenarios.entries(1).values()))
    assert len(workspace.scenarios.load(edited.id).plan.locked().buses) == 1
    workspace.scenarios.undo_edit(edited.id, edited.revision)
    assert workspace.scenarios.load(edited.id).plan.locked().buses == ()


def test_a_workspace_of_the_first_schema_gains_the_later_tables(tmp_path):
    note = """INSERT INTO notes VALUES ('preferences', '{"paper": "a4"}')"""
    workspace = workspace_from(
        ";".join([*MIGRATIONS[0], note, "PRAGMA user_version = 1"]), tmp_path
    )
    workspace.bounds.record(workspace.districts.add(uniform_district(1, 3, 0)), "digest", (4, 60))
    assert workspace.bounds.get("digest") == (4, 60)
    assert workspace.notes.get("preferences") == {"paper": "a4"}


def test_a_workspaces_runs_become_typed_jobs(tmp_path):
    settings = {"rules": {"capacity": 50}, "search": {}}
    sweep = {"kind": "weights", "seeds": 2, "sets": [["1:1:1"], ["2:2:2"]], "span": [0, 10, 2]}
    requests = [
        {**settings, "start": None},
        {**settings, "start": 1, "do": "improve"},
        {**settings, "start": 1, "do": "update", "name": "Autumn"},
        {**settings, "sweep": sweep},
        {"streets": {"overpass": "https://example.org", "name": "OpenStreetMap"}},
    ]
    added = "".join(
        f"INSERT INTO runs (id, district, request, queued) VALUES ({n}, 1, '{json.dumps(own)}', 0);"
        for n, own in enumerate(requests, start=100)
    )
    runs = workspace_from((FIRST / "workspace.sql").read_text("utf-8") + added, tmp_path).runs
    rules, search = Rules(capacity=50), Search()
    assert [job_of(runs.get(number)) for number in range(100, 105)] == [
        SolveJob(rules, search),
        ImproveJob(rules, search, 1),
        UpdateJob(rules, search, 1, "Autumn"),
        SweepJob(rules, search, "weights", 2, ["1:1:1"], ["2:2:2"], [0, 10, 2]),
        StreetsJob("OpenStreetMap", overpass="https://example.org"),
    ]


def holds(now, then):
    """Whether some JSON has all that an earlier one had."""
    if isinstance(then, dict):
        return all(key in now and holds(now[key], own) for key, own in then.items())
    if isinstance(then, list):
        return len(now) == len(then) and all(map(holds, now, then))
    return now == then


@pytest.mark.parametrize("name", [pytest.param("roster", marks=needs_valhalla), "bells"])
def test_a_plan_folder_of_the_second_release_is_written_again_with_all_that_it_had(name, tmp_path):
    scenario = read_plan(SECOND / name)
    assert check(scenario.district, SECOND / name / "visits.csv", scenario.rules) == []
    write_plan(scenario, tmp_path)
    for old in (SECOND / name).iterdir():
        if old.name == "directions.csv":  # its words are Valhalla's, and vary with its version
            assert rows_of(old)[0].keys() <= rows_of(tmp_path / old.name)[0].keys()
        elif old.suffix == ".csv":
            assert holds(rows_of(tmp_path / old.name), rows_of(old)), old.name
        else:
            stored = json.loads(old.read_bytes())
            del stored["version"]
            assert holds(json.loads((tmp_path / old.name).read_bytes()), stored), old.name


def test_a_workspace_of_the_second_release_keeps_its_plans_drafts_edits_and_runs(tmp_path):
    store = workspace_from((SECOND / "workspace.sql").read_text("utf-8"), tmp_path)
    town = store.districts.load(1)
    assert (len(town.roster.students), len(town.streets.closures), len(town.fleet)) == (7, 1, 2)
    entries = store.scenarios.entries(1).values()
    assert [(own.name, own.is_baseline, own.undos, own.redos) for own in entries] == [
        ("Plan 1, edited", False, 1, 1),
        ("Autumn", False, 0, 0),
        ("Plan 1", True, 0, 0),
    ]
    assert [len(store.scenarios.drafts(1, kind)) for kind in ("trial", "trade-off")] == [1, 1]
    edited = next(iter(entries))
    store.scenarios.undo_edit(edited.id, edited.revision, is_redo=True)
    assert len(list(store.scenarios.load(edited.id).plan.locked().trips())) == 2
    [bells] = store.scenarios.entries(2)
    bells = store.bounds.added_to(store.scenarios.load(bells))
    assert (bells.bell_curve[0].buses, bells.moved_schools, bells.lower_bound) == (6, 3, 3)
    assert [job_of(store.runs.get(number)).kind for number in range(1, 9)] == [
        *("solve", "improve", "update", "trial", "trade-off", "sweep", "census", "streets")
    ]
    assert Preferences(**store.notes.get("preferences")).paper == "a4"
    assert from_document(store.notes.get(MEMORY_NOTE), "") == load_memory(SECOND / "choices.json")


def test_the_second_releases_choices_still_name_their_column():
    [roster] = (own for own in load_memory(SECOND / "choices.json") if own.choices.fields)
    assert roster.choices.fields["Pupil ref"] == "student"
