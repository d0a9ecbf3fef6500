"""Workspaces that hold Boston's roster, or a part of it, with a plan."""

from dataclasses import replace
from pathlib import Path

from benchmarks.park import Park
from dashboard.jobs.kinds import queue
from dashboard.jobs.solve import SolveJob
from dashboard.jobs.worker import work
from dashboard.storage import Workspace
from solver import Rules, Search, read_district
from solver.model.district import District
from solver.model.scenario import Scenario

SCENARIO = 1
"""The id of such a workspace's only scenario."""
RULES = Rules(max_ride_minutes=60)
SEARCH = Search(iterations=20_000, threads=1)


def boston(park: Park) -> District:
    return read_district(park.folder.parent / "boston/students.xlsx", place_stops=True)


def first_schools(district: District, count: int) -> District:
    """Keep only the first few schools, and their students."""
    assert district.roster is not None
    schools = district.schools[:count]
    ids = {school.id for school in schools}
    students = tuple(student for student in district.roster.students if student.school in ids)
    stops = tuple(stop for stop in district.stops if stop.school in ids)
    roster = replace(district.roster, students=students, placement=None)
    return replace(district, schools=schools, stops=stops, roster=roster)


def solved_workspace(folder: Path, district: District) -> Workspace:
    """Load a district into a new workspace and solve it briefly, as the dashboard does."""
    workspace = Workspace(folder)
    workspace.districts.add(Scenario(district, RULES, SEARCH))
    run = queue(workspace, SCENARIO, SolveJob(RULES, SEARCH))
    work(workspace, run)
    if error := workspace.runs.get(run).error:
        raise SystemExit(error)
    return workspace
