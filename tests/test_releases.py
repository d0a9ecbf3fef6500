"""What a release stored must open, whole, in every later one."""

import json
import re
import sqlite3
from contextlib import closing
from dataclasses import replace
from pathlib import Path

import pytest

from dashboard.jobs.kinds import job_of
from dashboard.jobs.solve import ImproveJob, SolveJob, UpdateJob
from dashboard.jobs.streets import StreetsJob
from dashboard.jobs.sweep import SweepJob
from dashboard.preferences import Preferences
from dashboard.storage import Workspace
from dashboard.storage.notes import READING_CHOICES_NOTE
from dashboard.storage.schema import MIGRATIONS
from solver import InputError, Rules, Search, check, read_plan, summarise, write_plan
from solver.evaluation.assignments import journeys
from solver.evaluation.timetable import Timetable
from solver.generate.uniform import uniform_district
from solver.io.reading.memory import from_document, load_saved_choices
from solver.runtime.progress import Progress
from solver.scenarios.update import update_plan
from solver.travel import travel_for
from tests.dashboard.tabs import Tab
from tests.districts import minute_rules, run_command, write_district
from tests.solver.evaluation.test_clock_time import half_days, on_one_bus
from tests.solver.reports.reading import pdf_pages
from tests.solver.students.rosters import rows_of
from tests.solver.travel.streets.networks import needs_valhalla

FIRST_RELEASE = Path(__file__).with_name("releases") / "0.1.0"
FIRST_ON_STREETS = FIRST_RELEASE.with_name("0.1.0-streets") / "plan"
SECOND_RELEASE = FIRST_RELEASE.with_name("0.2.0")


def workspace_from(script, folder):
    """Build a database in the folder from an SQL script, and open it as a workspace."""
    with closing(sqlite3.connect(folder / "workspace.sqlite3")) as connection:
        connection.executescript(script)
    return Workspace(folder)


@pytest.fixture
def workspace(tmp_path):
    return workspace_from((FIRST_RELEASE / "workspace.sql").read_text("utf-8"), tmp_path)


def test_a_plan_folder_gives_the_figures_and_visits_that_it_was_stored_with(tmp_path):
    scenario = read_plan(FIRST_RELEASE / "plan")
    stored = json.loads((FIRST_RELEASE / "plan/summary.json").read_bytes())
    del stored["version"], stored["lower_bound"]  # a bound can be proven again
    summary = summarise(scenario)
    for period, figures in stored.pop("periods").items():
        assert figures.items() <= summary["periods"][period].items()
    assert {key: summary[key] for key in stored} == stored
    assert (summary["fleet"], summary["fleet_cost"]) == ({"Standard": 2}, 140_000)
    assert check(scenario.district, FIRST_RELEASE / "plan/visits.csv", scenario.rules) == []
    write_plan(scenario, tmp_path)
    old, new = (
        (folder / "visits.csv").read_text("utf-8").splitlines()
        for folder in (FIRST_RELEASE / "plan", tmp_path)
    )
    assert all(new_line.startswith(old_line) for old_line, new_line in zip(old, new, strict=True))


def without_durations(text):
    """Remove each length of time, such as "2 minutes" or "2 minutes 1 second", from the text."""
    return re.sub(r"\d+ minutes?( \d+ seconds?)?|\d+ seconds?", "", text)


@needs_valhalla
def test_a_plan_on_streets_keeps_its_times_and_the_check_says_that_it_cannot_be_driven(tmp_path):
    scenario = read_plan(FIRST_ON_STREETS)
    assert scenario.rules == Rules(on_time_percent=0, loading_minutes=0, road_delays=False)
    faults = check(scenario.district, FIRST_ON_STREETS / "visits.csv", scenario.rules)
    # The check reads times that are rounded to the second, so its figures may differ by one.
    assert faults
    assert [without_durations(fault) for fault in faults] == [
        without_durations(fault) for fault in scenario.faults
    ]
    write_plan(scenario, tmp_path)
    assert read_plan(tmp_path) == scenario
    columns = "period", "bus", "trip", "stop", "arrive", "depart"
    old, new = (
        [[row[name] for name in columns] for row in rows_of(folder / "visits.csv")]
        for folder in (FIRST_ON_STREETS, tmp_path)
    )
    assert old == new
    run_command("report", tmp_path, "--for", "drivers", "--out", tmp_path / "drivers.pdf")
    assert "is not ready to be driven" in pdf_pages(tmp_path / "drivers.pdf")[0]


@needs_valhalla
def test_a_repair_makes_such_a_plan_one_that_can_be_driven(tmp_path):
    files = write_district(read_plan(FIRST_ON_STREETS).district, tmp_path)
    run_command(
        "solve", *files, "--update", FIRST_ON_STREETS, "--repair", "--out", tmp_path / "plan"
    )
    flags = "--plan", tmp_path / "plan", "--rules-from", tmp_path / "plan"
    assert run_command("check", *files, *flags).exit_code == 0


def test_a_workspace_keeps_its_scenarios_baseline_and_preferences(workspace):
    [district] = workspace.districts.entries()
    entries = workspace.scenarios.entries(district).values()
    assert [(entry.name, entry.buses) for entry in entries] == [
        ("Plan 1, edited", 3),
        ("New bells", 2),
        ("Plan 1", 3),
    ]
    assert workspace.districts.baseline(district).name == "Plan 1"
    for entry in entries:
        scenario = workspace.scenarios.load(entry.id)
        assert scenario.district.schools[0].name == "École Nord"
        assert check(scenario.district, scenario.plan, scenario.rules) == []
    chosen = Preferences(**workspace.notes.get("preferences"))
    assert (chosen.paper, chosen.cost_per_bus) == ("a4", 65_000)


def test_an_edit_in_a_workspace_can_still_be_undone(workspace):
    tab = Tab(workspace, max(workspace.scenarios.entries(1)))
    assert len(tab.scenario.plan.locked().buses) == 1
    tab.undo()
    assert tab.scenario.plan.locked().buses == ()


def test_a_damaged_scenario_does_not_lock_the_others_away(tmp_path):
    damage = "UPDATE scenarios SET document = X'00' WHERE id = 1;"
    store = workspace_from((FIRST_RELEASE / "workspace.sql").read_text("utf-8") + damage, tmp_path)
    with pytest.raises(InputError, match=r"Plan 1: .* it is damaged"):
        store.scenarios.load(1)
    assert store.scenarios.load(2).plan.fleet == 2


def test_a_workspace_of_the_first_schema_gains_the_later_tables(tmp_path):
    note = """INSERT INTO notes VALUES ('preferences', '{"paper": "a4"}')"""
    workspace = workspace_from(
        ";".join([*MIGRATIONS[0], note, "PRAGMA user_version = 1"]), tmp_path
    )
    tab = Tab.of_new_district(workspace, uniform_district(1, 3, 0))
    workspace.bounds.record(tab.entry.district, "digest", (4, 60))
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
        "INSERT INTO runs (id, district, request, queued) "
        f"VALUES ({run_id}, 1, '{json.dumps(request)}', 0);"
        for run_id, request in enumerate(requests, start=100)
    )
    runs = workspace_from(
        (FIRST_RELEASE / "workspace.sql").read_text("utf-8") + added, tmp_path
    ).runs
    rules, search = Rules(capacity=50), Search()
    assert [job_of(runs.get(number)) for number in range(100, 105)] == [
        SolveJob(rules, search),
        ImproveJob(rules, search),
        UpdateJob(rules, search, "Autumn"),
        SweepJob(rules, search, "weights", 2, ["1:1:1"], ["2:2:2"], [0, 10, 2]),
        StreetsJob("OpenStreetMap", overpass="https://example.org"),
    ]


def contains_all(new, old):
    """Return whether the new JSON value has everything that the old one had."""
    if isinstance(old, dict):
        return all(key in new and contains_all(new[key], value) for key, value in old.items())
    if isinstance(old, list):
        return len(new) == len(old) and all(map(contains_all, new, old))
    return new == old


@pytest.mark.parametrize("name", [pytest.param("roster", marks=needs_valhalla), "bells"])
def test_a_plan_folder_of_the_second_release_is_written_again_with_all_that_it_had(name, tmp_path):
    scenario = read_plan(SECOND_RELEASE / name)
    assert check(scenario.district, SECOND_RELEASE / name / "visits.csv", scenario.rules) == []
    write_plan(scenario, tmp_path)
    for old in (SECOND_RELEASE / name).iterdir():
        if old.name == "directions.csv":  # its words are Valhalla's, and vary with its version
            assert rows_of(old)[0].keys() <= rows_of(tmp_path / old.name)[0].keys()
        elif old.suffix == ".csv":
            assert contains_all(rows_of(tmp_path / old.name), rows_of(old)), old.name
        elif old.name == "summary.json":
            stored = json.loads(old.read_bytes())
            del stored["version"], stored["warnings"]  # those are compared below
            assert contains_all(json.loads((tmp_path / old.name).read_bytes()), stored), old.name
    assert read_plan(tmp_path) == scenario
    stored, rewritten = (
        json.loads(text)["content"]
        for text in (
            (SECOND_RELEASE / name / "scenario.json")
            .read_bytes()
            .replace(b'"metres":', b'"meters":'),
            (tmp_path / "scenario.json").read_bytes(),
        )
    )
    del stored["rules"]["turn_at_stops"], stored["has_old_street_times"]
    kept = [finding.text for finding in scenario.findings if finding.kind != "old map"]
    assert kept == stored.pop("warnings")
    assert [stage.pop("faults") for stage in stored["stages"]] == [[]] * len(scenario.stages)
    if roster := stored["district"]["roster"]:
        assert entries_of(scenario.district.roster) == roster.pop("students")
        del roster["may_leave_out"], roster["placement"]["premises"]
    assert contains_all(rewritten, stored)


def with_a_back_street(district):
    district["roster"]["students"][2]["address"] = "31 Ash St"  # the bus stops on Birch St


def with_one_name_twice(district):
    district["stops"][2] |= {"name": "2nd Ave & Cedar St", "is_home": False}


def with_a_daycare(district):
    entries, assignments = (
        district["roster"]["students"],
        district["roster"]["placement"]["assignments"],
    )
    daycare = entries[1] | {"address": "16 Ash St", "home": [20.0032, 0.1001349], "am": False}
    entries[1]["pm"] = False
    entries.append(daycare)
    assignments.append(assignments[1])


@needs_valhalla
@pytest.mark.parametrize(
    ("morning", "afternoon", "homes"),
    [
        (("14 Ash St", "given"), ("16 Ash St", "exact"), [True, False]),
        (("16 Ash St", "exact"), ("14 Ash St", "given"), [False, True]),
        (("14 Ash St", "given"), ("", "given"), [True, False]),
        (("ABC Daycare, 16 Ash St", "exact"), ("14 Ash St", "exact"), [False, True]),
        (("14 Ash St", "exact"), ("16 Ash St", "exact"), [False, False]),
    ],
)
def test_an_old_plans_daycare_is_served_at_its_door_in_either_half_of_the_day(
    morning, afternoon, homes, tmp_path
):
    document = json.loads((SECOND_RELEASE / "roster/scenario.json").read_bytes())
    with_a_daycare(stored := document["content"]["district"])
    entries = stored["roster"]["students"]
    for entry, (address, quality) in (entries[1], morning), (entries[-1], afternoon):
        entry |= {"address": address, "quality": quality}
    (tmp_path / "scenario.json").write_text(json.dumps(document), "utf-8")
    old = read_plan(tmp_path)
    student = old.district.roster.students[1]
    assert [place.is_home for place in student.places] == homes
    updated = update_plan(old, old.district, old.rules, Progress())
    for journey in journeys(updated, {student.key}):
        assert journey.place.is_home or (journey.stop.x, journey.stop.y) == journey.place.point


@needs_valhalla
@pytest.mark.parametrize(
    ("change", "kind"),
    [
        (with_a_back_street, "wrong street"),
        (with_one_name_twice, "same name"),
        (with_a_daycare, "walk"),
    ],
)
def test_an_old_plan_opens_as_it_was_says_what_is_unsafe_and_can_be_updated(change, kind, tmp_path):
    document = json.loads((SECOND_RELEASE / "roster/scenario.json").read_bytes())
    change(stored := document["content"]["district"])
    (tmp_path / "scenario.json").write_text(json.dumps(document), "utf-8")
    scenario = read_plan(tmp_path)
    assert [(stop.id, stop.name, stop.x) for stop in scenario.district.stops] == [
        (stop["id"], stop["name"], stop["x"]) for stop in stored["stops"]
    ]
    assert [visit.arrive for _, trip in scenario.plan.trips() for visit in trip.visits] == [
        visit["arrive"]
        for bus in document["content"]["stages"][-1]["plan"]["buses"]
        for trip in bus["trips"]
        for visit in trip["visits"]
    ]
    assert kind in {fault.kind for fault in scenario.broken_rules if fault.severity == "unsafe"}
    assert update_plan(scenario, scenario.district, scenario.rules, Progress()).faults == ()


def test_an_old_plan_that_this_computer_cannot_time_says_that_it_is_unchecked(monkeypatch):
    monkeypatch.setattr("solver.travel.why_streets_are_off", lambda: "There is no router.")
    scenario = read_plan(SECOND_RELEASE / "roster")
    assert scenario.faults == ()
    assert "could not be checked against today's safety rules" in scenario.warnings[0]


@needs_valhalla
def test_an_old_street_map_is_said_to_lack_fords_even_after_an_update():
    old = read_plan(SECOND_RELEASE / "roster")
    for scenario in old, update_plan(old, old.district, old.rules, Progress()):
        assert sum("left out fords" in warning for warning in scenario.warnings) == 1


def entries_of(roster):
    """Return the students as the second release stored them, with an entry for each place."""
    kept = "id", "row", "school", "name", "family", "wheelchair", "door_to_door", "curb_side"
    return [
        {name: getattr(student, name) for name in (*kept, "max_walk_miles", "max_ride_minutes")}
        | {"address": place.address, "town": place.town, "quality": place.quality}
        | {"home": place.point and list(place.point), "guesses": list(map(list, place.guesses))}
        | {"am": am, "pm": pm}
        for student, place, am, pm, *_ in roster.riders
    ]


def test_a_workspace_of_the_second_release_keeps_its_plans_drafts_edits_and_runs(tmp_path):
    store = workspace_from((SECOND_RELEASE / "workspace.sql").read_text("utf-8"), tmp_path)
    town = store.scenarios.load(3).district
    assert (len(town.roster.students), len(town.streets.closures), len(town.fleet)) == (7, 1, 2)
    entries = store.scenarios.entries(1).values()
    assert [
        (entry.name, [line.state for line in store.history.lines(entry.id)]) for entry in entries
    ] == [
        ("Plan 1, edited", ["done", "done", "undone"]),
        ("Autumn", ["done"]),
        ("Plan 1", ["done"]),
    ]
    assert (store.districts.baseline(1).name, list(store.scenarios.deleted(1))) == ("Plan 1", [2])
    assert [len(store.scenarios.drafts(1, kind)) for kind in ("trial", "trade-off")] == [1, 1]
    edited = Tab(store, next(iter(entries)).id)
    edited.undo(is_redo=True)
    assert len(list(edited.scenario.plan.locked().trips())) == 2
    [bells_id] = store.scenarios.entries(2)
    bells = store.bounds.with_stored_bound(store.scenarios.load(bells_id))
    assert (bells.bell_curve[0].buses, bells.moved_schools, bells.lower_bound) == (6, 3, 3)
    assert [job_of(store.runs.get(number)).kind for number in range(1, 9)] == [
        "solve",
        "improve",
        "update",
        "trial",
        "trade-off",
        "sweep",
        "census",
        "streets",
    ]
    assert Preferences(**store.notes.get("preferences")).paper == "a4"
    assert from_document(store.notes.get(READING_CHOICES_NOTE), "") == load_saved_choices(
        SECOND_RELEASE / "choices.json"
    )


def added_rules(rules):
    return rules.on_time_percent, rules.loading_minutes, rules.road_delays


@pytest.mark.parametrize("keeps_an_old_plan", [False, True])
def test_old_data_with_no_plan_gets_todays_times_and_margins(keeps_an_old_plan, tmp_path):
    script = (SECOND_RELEASE / "workspace.sql").read_text("utf-8")
    script += "DELETE FROM scenarios WHERE district = 2;"
    if keeps_an_old_plan:  # a plan for other data, whose remaining settings are taken over
        script += "UPDATE scenarios SET district = 2 WHERE id = 3;"
    store = workspace_from(script, tmp_path)
    scenarios = map(store.scenarios.load, store.scenarios.entries(2))
    rules = {scenario.has_plan: added_rules(scenario.rules) for scenario in scenarios}
    assert rules.pop(False) == (95, 7, True)
    assert rules == ({True: (0, 0, False)} if keeps_an_old_plan else {})


def test_an_old_bound_is_not_shown_for_times_with_road_delays(tmp_path):
    store = workspace_from((SECOND_RELEASE / "workspace.sql").read_text("utf-8"), tmp_path)
    [scenario_id] = store.scenarios.entries(2)
    old = store.scenarios.load(scenario_id)
    delayed = replace(old, rules=old.rules.replace(road_delays=True))
    bounds = [store.bounds.with_stored_bound(each).lower_bound for each in (old, delayed)]
    assert bounds == [3, None]


def test_the_second_releases_choices_still_name_their_column():
    [roster] = (
        table
        for table in load_saved_choices(SECOND_RELEASE / "choices.json")
        if table.choices.fields
    )
    assert roster.choices.fields["Pupil ref"] == "student"


@needs_valhalla
def test_an_update_keeps_the_wheelchairs_of_the_second_releases_folder_and_says_so(tmp_path):
    old = read_plan(SECOND_RELEASE / "roster").district.roster.students
    [wheelchair_user] = (student for student in old if student.wheelchair)
    other = next(student for student in old if not student.wheelchair)
    lines = ["Student ID,Name,Address,Latitude,Longitude,School,Wheelchair"]
    for student in old:
        home, mark = student.places[0], "yes" if student is other else "no"
        x, y = home.point or ("", "")
        lines.append(
            f'{student.id},{student.name},"{home.address}",{y},{x},{student.school},{mark}'
        )
    (roster := tmp_path / "roster.csv").write_text("\n".join(lines), "utf-8")
    flags = "--update", SECOND_RELEASE / "roster", "--skip-bad-rows", "--out", tmp_path / "plan"
    run_command("solve", roster, *flags)
    updated = read_plan(tmp_path / "plan")
    marked = {student.id for student in updated.district.roster.students if student.wheelchair}
    assert marked == {wheelchair_user.id, other.id}
    assert any("keeps a wheelchair" in warning for warning in updated.warnings)


@pytest.mark.parametrize(("minutes_between", "kinds"), [(25, ["times"]), (60, [])])
def test_a_second_release_plan_that_puts_a_bus_in_two_places_is_not_called_valid(
    tmp_path, minutes_between, kinds
):
    town, rules = half_days(minutes_between), minute_rules()
    timetable = Timetable(town, rules, travel_for(town, rules))
    document = json.loads((SECOND_RELEASE / "bells" / "scenario.json").read_text("utf-8"))
    stored = document["content"]

    def like(example, value):
        """Write a value with only the fields that the release's example has."""
        if isinstance(example, list) and example:
            return [like(example[0], each) for each in value]
        if isinstance(example, dict):
            names = {name: "meters" if name == "metres" else name for name in example}
            return {old: like(example[old], getattr(value, new)) for old, new in names.items()}
        return value

    for name in "schools", "stops":
        stored["district"][name] = like(stored["district"][name], getattr(town, name))
    stored["rules"] |= rules.model_dump(include=set(stored["rules"]))
    stage = stored["stages"][-1]
    each_way_alone = [timetable.bus(bus) for bus in on_one_bus(town).buses]
    stage["plan"]["buses"] = like(stage["plan"]["buses"], each_way_alone)
    stored |= {"stages": [stage], "bell_shifts": {}}
    (tmp_path / "scenario.json").write_text(json.dumps(document), "utf-8")
    assert [fault.kind for fault in read_plan(tmp_path).broken_rules] == kinds
