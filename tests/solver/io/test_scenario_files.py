"""A scenario from a file meets the reader's limits, and nothing that it claims is trusted."""

import base64
import hashlib
import io
import json
import zipfile
from dataclasses import replace
from pathlib import Path

import pytest

from solver import InputError, Search, read_plan, solve
from solver.io import limits
from solver.io.serialization import serialize
from tests.dashboard.village import village
from tests.districts import run_command
from tests.solver.travel.streets.networks import needs_valhalla

ON_STREETS = Path(__file__).parents[2] / "releases/0.1.0-streets/plan/scenario.json"
STOP, STUDENT = "district.stops.0", "district.roster.students.0"
TRIP = "stages.0.plan.buses.0.trips.0"


@pytest.fixture(scope="module")
def solved():
    return solve(village(), search=Search(until="matching"))


def changed(data, changes):
    """Return a scenario's file with other values at some paths. A function gets the old value."""
    document = json.loads(data)
    for path, value in changes.items():
        *parents, last = (int(part) if part.isdigit() else part for part in path.split("."))
        holder = document["content"]
        for part in parents:
            holder = holder[part]
        holder[last] = value(holder[last]) if callable(value) else value
    return json.dumps(document).encode()


def saved(folder, data):
    (folder / "scenario.json").write_bytes(data)
    return folder


def copies(count, field):
    """Return a change that makes a list of this many copies of its first item."""
    return lambda items: [{**items[0], field: str(number)} for number in range(count)]


def twice(items):
    return [*items, items[0]]


@pytest.mark.parametrize(
    ("path", "value", "cause"),
    [
        ("stages", [], "it holds no plan"),
        ("stages.0.name", "magic", 'no stage called "magic"'),
        ("stages.0.plan.buses", [], "plan has no buses"),
        ("stages.0.plan.buses.0.trips", [], "has no trips"),
        ("stages.0.plan.day.weekdays", "", "letters of MTWRF"),
        (f"{TRIP}.visits", [], "has no stops"),
        (f"{TRIP}.school", "Z", 'names the school "Z"'),
        (f"{TRIP}.visits.0.stop", "Z", 'names the stop "Z"'),
        (f"{TRIP}.visits.0.riders", ["nobody"], "a student who is not on the roster"),
        (f"{TRIP}.visits.0.students", -1, "students must be a number from 0 to 10,000"),
        (f"{TRIP}.arrive", "NaN", "arrive must be a number"),
        ("district.schools", [], "no schools"),
        ("district.schools", lambda schools: schools[1:], 'names the school "A"'),
        ("district.schools", twice, "Two schools have one id"),
        ("district.schools", copies(5001, "id"), "5,001 schools, which is over the limit"),
        ("district.schools.0.main_school", "A", "belongs to a session"),
        ("district.schools.0.riders_per_seat", 0, "riders_per_seat cannot be zero"),
        ("district.schools.0.start_time", float("inf"), "start_time must be a number"),
        ("district.stops", twice, "Two stops of one school have one id"),
        ("district.stops", copies(5001, "id"), "over the limit of 5,000 per school"),
        (f"{STOP}.students", 10**9, "students must be a number from 0 to 10,000"),
        (f"{STOP}.y", 91, "off the map"),
        (f"{STOP}.x", "east", "The value at district.stops.0.x is missing or cannot be used"),
        ("district.fleet", [{"name": "Big", "seats": 501}], "seats must be a number from 0 to 500"),
        ("district.roster.students", twice, "Two students have one key"),
        ("district.roster.students", lambda students: students[1:], "does not match its roster"),
        ("district.roster.hazards", [["Pond", "area", [[20, 0]]]], "too few points"),
        ("district.roster.placement.assignments.0.1", "Z", "row 2 has a stop that is not in"),
        (f"{STUDENT}.school", "Z", 'The student in row 2 names the school "Z"'),
        (f"{STUDENT}.needs.0.place.point", [200, 0], "off the map"),
        (f"{STUDENT}.name", "\ud800", "it is damaged"),
        ("rules.capacity", 0, "The value at rules is missing or cannot be used"),
        ("travel_source", "streets", 'cannot come from "streets"'),
        ("bell_shifts", {"Z": 5}, 'names the school "Z"'),
    ],
)
def test_a_broken_scenario_is_refused_with_its_cause(solved, tmp_path, path, value, cause):
    with pytest.raises(InputError, match=cause) as refusal:
        read_plan(saved(tmp_path, changed(serialize(solved), {path: value})))
    assert str(refusal.value).startswith(str(tmp_path / "scenario.json"))
    assert "Quill" not in str(refusal.value)


def test_the_command_line_refuses_120_000_stops_in_an_old_release_s_file(tmp_path):
    data = changed(ON_STREETS.read_bytes(), {"district.stops": copies(120_000, "id")})
    result = run_command("bound", saved(tmp_path, data))
    assert result.exit_code == 2
    assert "120,000 stops, which is over the limit of 100,000" in " ".join(result.stderr.split())


@pytest.mark.parametrize("has_its_hash", [False, True])
def test_a_damaged_street_map_is_refused(tmp_path, has_its_hash):
    stored = json.loads(ON_STREETS.read_bytes())["content"]["district"]["streets"]["data"]
    pbf = base64.urlsafe_b64decode(stored)[:-20]
    changes = {"district.streets.data": base64.urlsafe_b64encode(pbf).decode()}
    if has_its_hash:
        changes["district.streets.digest"] = hashlib.sha256(pbf).hexdigest()
    with pytest.raises(InputError, match="Its street map is damaged"):
        read_plan(saved(tmp_path, changed(ON_STREETS.read_bytes(), changes)))


def test_a_plan_that_claims_to_have_no_faults_is_checked(solved, tmp_path):
    data = changed(serialize(solved), {"rules.capacity": 1, "stages.0.broken_rules": []})
    assert solved.faults == ()
    assert any("seat" in fault for fault in read_plan(saved(tmp_path, data)).faults)


@needs_valhalla
def test_a_plan_cannot_escape_the_check_by_claiming_other_travel_times(tmp_path):
    scenario = read_plan(ON_STREETS)
    stages = tuple(replace(stage, broken_rules=()) for stage in scenario.stages)
    rules = scenario.rules.replace(capacity=1)
    claimed = replace(scenario, rules=rules, stages=stages, travel_source="estimate")
    assert any("seat" in fault for fault in read_plan(saved(tmp_path, serialize(claimed))).faults)


def test_a_file_over_the_size_limit_is_not_read(tmp_path):
    with (tmp_path / "scenario.json").open("wb") as file:
        file.truncate(limits.SCENARIO_BYTES + 1)
    with pytest.raises(InputError, match="over the limit of 500 MB"):
        read_plan(tmp_path)


def expanding_zip(name, megabytes):
    """Return an archive of one file, which unpacks to about a thousand times its size."""
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr(name, b"{" + b" " * (megabytes * 10**6))
    return packed.getvalue()


def test_an_archive_is_never_unpacked(tmp_path):
    with pytest.raises(InputError, match="it is an archive"):
        read_plan(saved(tmp_path, expanding_zip("scenario.json", 5)))
