import sqlite3
from contextlib import closing
from dataclasses import replace

import numpy as np
import pytest

from dashboard.storage import Workspace
from solver import InputError
from solver.commands.students import RemoveStudent
from solver.generate.uniform import uniform_district
from solver.travel import travel_for
from tests.dashboard.tabs import Tab
from tests.dashboard.village import village
from tests.solver.students.rosters import grid, on_streets, roster_district
from tests.solver.travel.streets.networks import needs_valhalla

DISTRICT = uniform_district(2, 20, 0)


def test_districts_of_one_name_are_told_apart(workspace):
    Tab.of_new_district(workspace, DISTRICT)
    assert Tab.of_new_district(workspace, DISTRICT).district.name == f"{DISTRICT.name} (2)"


def test_a_newer_workspace_is_refused(workspace):
    with closing(sqlite3.connect(workspace.folder / "workspace.sqlite3")) as connection:
        connection.execute("PRAGMA user_version = 99")
    with pytest.raises(InputError, match="newer Bellroute"):
        Workspace(workspace.folder)


def test_a_damaged_workspace_is_refused_and_left_alone(tmp_path):
    (tmp_path / "workspace.sqlite3").write_text("not a database" * 20)
    with pytest.raises(InputError, match="cannot be opened"):
        Workspace(tmp_path)
    assert (tmp_path / "workspace.sqlite3").read_text() == "not a database" * 20


def stored_bytes(workspace):
    return sum(file.stat().st_size for file in workspace.folder.iterdir())


def test_an_edit_stores_what_it_changed_and_not_the_whole_district(workspace):
    rng = np.random.default_rng(0)
    homes = rng.uniform(0, 9000, (4000, 2)).tolist()
    tab = Tab.of_new_district(workspace, roster_district((0, 0), *homes))
    first_bytes = stored_bytes(workspace)
    for student in tab.district.roster.students[:10]:
        tab.do(RemoveStudent(student.key))
    assert (stored_bytes(workspace) - first_bytes) / 10 < first_bytes / 25


def test_dropped_trials_leave_nothing_behind(workspace):
    tab, sizes = Tab.of_new_district(workspace, DISTRICT), []
    for seed in range(30):
        trial = replace(tab.scenario, district=uniform_district(2, 300, seed))
        workspace.scenarios.add(1, trial, draft="trial")
        sizes.append(stored_bytes(workspace))
    assert len(workspace.scenarios.drafts(1, "trial")) == 8
    assert sizes[-1] < 1.2 * sizes[9]


@needs_valhalla
def test_deleting_a_district_leaves_the_routes_of_another_on_the_same_streets(workspace, tmp_path):
    district = on_streets(village(), grid(), tmp_path)
    first, second = (Tab.of_new_district(workspace, district).solve() for _ in range(2))
    travel = travel_for(second.district, second.scenario.rules)
    workspace.districts.delete(first.entry.district)
    trip = second.scenario.plan.buses[0].trips[0]
    assert len(travel.path(travel.trip_approaches(second.district, "am", trip), "am")) > 2
