"""Write and read the folder of files that `solve` makes for a plan."""

import json
from os import PathLike
from pathlib import Path

from solver.evaluation.measures import summarise
from solver.evaluation.rechecking import checked, distrusted
from solver.evaluation.safety_review import can_be_reviewed, safety_review
from solver.io.assignments import assignments_csv, changes_csv
from solver.io.bus_changes import bus_changes_csv
from solver.io.day_rows import SPECIAL_PREFIX, PlanDays
from solver.io.directions import directions_csv
from solver.io.district_tables import district_files
from solver.io.printed_times import printed_times_csv
from solver.io.safety_review import safety_review_csv
from solver.io.scenario_files import read_scenario_file
from solver.io.serialization import FORMAT_VERSION, serialize
from solver.io.visits import VISITS_FILE, visits_csv
from solver.model.errors import InputError
from solver.model.groups import school_groups, with_only_groups
from solver.model.privacy import Privacy, privacy_of
from solver.model.scenario import Scenario
from solver.runtime.files import write_files

BELLS_FILE = "schools.csv"
SCENARIO_FILE = "scenario.json"
DIRECTIONS_FILE = "directions.csv"
SWITCHES_FILE = "bus_changes.csv"
ASSIGNMENTS_FILE = "assignments.csv"
CHANGES_FILE = "roster_changes.csv"
PRINTED_FILE = "printed_times.csv"
SAFETY_FILE = "safety_review.csv"
TABLES_BY_DAY = VISITS_FILE, DIRECTIONS_FILE, SAFETY_FILE, SWITCHES_FILE, ASSIGNMENTS_FILE
"""Each has the weekdays, and a twin that begins with `SPECIAL_PREFIX` has any special days."""
COVER_FILES = "cover_sheets.pdf", "cover_calls.csv", "cover.json"
"""What only the folder of a cover has: its drivers' sheets, its call list and its figures."""
PRIVACY_FILES = {
    Privacy.HOMES: "PRIVATE-may-show-student-homes.txt",
    Privacy.DETAILS: "PRIVATE-with-student-details.txt",
}
"""One of these says what the folder holds, since programs rely on the other files' names."""
OCCASIONAL_FILES = (
    *PRIVACY_FILES.values(),
    *COVER_FILES,
    CHANGES_FILE,
    PRINTED_FILE,
    *TABLES_BY_DAY,
    *(SPECIAL_PREFIX + name for name in TABLES_BY_DAY),
)
"""An earlier plan's copy of one of these would mislead, so it is removed if this plan has none."""


def plan_files(scenario: Scenario) -> dict[str, bytes]:
    """Build the contents of each file of a plan's folder, by file name."""
    files = _tables(scenario, PlanDays.weekdays_of(scenario)) | _json_files(scenario)
    if (special := PlanDays.special_days_of(scenario)).days:
        files |= {SPECIAL_PREFIX + name: data for name, data in _tables(scenario, special).items()}
    if (roster := scenario.district.roster) and roster.changes:
        files[CHANGES_FILE] = changes_csv(roster)
    if scenario.printed_times and scenario.stages[-1].name == "imported":
        files[PRINTED_FILE] = printed_times_csv(scenario)
    if scenario.bell_shifts:
        # The groups are written out, since other groups might be formed from the new bells.
        groups = school_groups(scenario.district, scenario.rules)
        files[BELLS_FILE] = district_files(with_only_groups(scenario.district, groups))[BELLS_FILE]
    privacy = privacy_of(scenario.district)
    files[PRIVACY_FILES[privacy]] = f"This folder has a bus plan. {privacy.caution}\n".encode()
    return files


def _tables(scenario: Scenario, days: PlanDays) -> dict[str, bytes]:
    """Build those of the `TABLES_BY_DAY` that these days need, by file name."""
    files = {VISITS_FILE: visits_csv(scenario, days)}
    if scenario.travel_source == "streets":
        files[DIRECTIONS_FILE] = directions_csv(scenario, days)
    if can_be_reviewed(scenario):
        files[SAFETY_FILE] = safety_review_csv(safety_review(scenario), days)
    if bus_changes := bus_changes_csv(days):
        files[SWITCHES_FILE] = bus_changes
    if scenario.district.roster:
        files[ASSIGNMENTS_FILE] = assignments_csv(scenario, days)
    return files


def _json_files(scenario: Scenario) -> dict[str, bytes]:
    """Build the contents of summary.json and scenario.json, by file name."""
    summary = {"version": FORMAT_VERSION, **summarise(scenario)}
    return {
        "summary.json": json.dumps(summary, indent=2).encode() + b"\n",
        SCENARIO_FILE: serialize(scenario),
    }


def save_bound(scenario: Scenario, folder: Path) -> None:
    """Rewrite the JSON files in a plan's folder, to save a newly proven minimum number of buses.

    The CSV files stay as they are, since the planner may have changed them.
    """
    write_files(folder, _json_files(scenario))


def refuse_to_replace_schools(folder: Path) -> None:
    """Raise `InputError` if writing new bell times would overwrite the user's own schools.csv."""
    if (folder / BELLS_FILE).exists() and not _has_new_bells(folder):
        raise InputError(
            f"{folder}: saving the new bell times here would overwrite your {BELLS_FILE}. Choose "
            "another folder."
        )


def _has_new_bells(folder: Path) -> bool:
    """Tell whether a folder holds a plan with moved bells, and so a schools.csv that it wrote."""
    try:
        return "bell_shifts" in json.loads((folder / "summary.json").read_bytes())
    except (OSError, ValueError, TypeError):
        return False


def write_plan(scenario: Scenario, folder: str | PathLike[str]) -> None:
    """Write a plan's files to a folder. Each is written whole or not at all.

    Only their owner can read them, since they hold the stops and any roster.
    """
    files = plan_files(scenario)
    if BELLS_FILE in files:
        refuse_to_replace_schools(Path(folder))
    outdated = []
    if Path(folder, SCENARIO_FILE).exists():  # Otherwise a file of such a name is the user's own.
        outdated = [name for name in OCCASIONAL_FILES if name not in files]
    write_files(Path(folder), files, outdated)


def read_plan(path: str | PathLike[str]) -> Scenario:
    """Read the scenario from a folder that `write_plan` wrote, or from its scenario.json.

    It must meet the limits of any input, and its plan is checked against its rules again.
    """
    return distrusted(read_scenario_file(_scenario_file(path)))


def read_plan_unchecked(path: str | PathLike[str]) -> Scenario:
    """Read a plan folder without the slow check, for a caller that ignores its stored faults."""
    return checked(read_scenario_file(_scenario_file(path)))


def _scenario_file(path: str | PathLike[str]) -> Path:
    return Path(path, SCENARIO_FILE) if Path(path).is_dir() else Path(path)
