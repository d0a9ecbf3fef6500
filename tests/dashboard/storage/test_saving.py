"""Nothing that was saved is lost."""

import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import pytest

from dashboard.storage import Workspace
from solver import InputError, Search, solve
from solver.generate.uniform import uniform_district

SAVER = """
import pathlib, sys
from dashboard.storage import Workspace
scenarios = Workspace(pathlib.Path(sys.argv[1])).scenarios
scenario = scenarios.load(1)
while True:
    print(scenarios.add(1, scenario), flush=True)
"""


@pytest.fixture
def workspace(tmp_path):
    made, place = Workspace(tmp_path), uniform_district(3, 60, 0)
    made.scenarios.add(made.districts.add(place), solve(place, search=Search(until="matching")))
    return made


def test_many_saves_at_once_are_all_kept_under_names_of_their_own(workspace):
    scenario = workspace.scenarios.load(1)
    with ThreadPoolExecutor(4) as pool:
        list(pool.map(lambda _: Workspace(workspace.folder).scenarios.add(1, scenario), range(40)))
    assert {entry.name for entry in workspace.scenarios.entries(1).values()} == {
        f"Plan {n}" for n in range(1, 42)
    }


def test_an_edit_from_a_stale_tab_is_refused_rather_than_overwriting_anothers(workspace):
    scenarios, scenario = workspace.scenarios, workspace.scenarios.load(1)
    copy = scenarios.save_edit(1, 1, replace(scenario, warnings=("first",)))
    scenarios.save_edit(copy, 1, replace(scenario, warnings=("second",)))
    with pytest.raises(InputError, match="another tab"):
        scenarios.save_edit(copy, 1, replace(scenario, warnings=("stale",)))
    assert scenarios.load(copy).warnings == ("second",)
    scenarios.undo_edit(copy, 2)
    assert (scenarios.load(copy).warnings, scenarios.load(1)) == (("first",), scenario)


def test_a_process_killed_while_saving_loses_nothing_that_it_had_saved(workspace):
    savers = [
        subprocess.Popen(
            [sys.executable, "-c", SAVER, workspace.folder], stdout=subprocess.PIPE, text=True
        )
        for _ in range(2)
    ]
    saved = [int(saver.stdout.readline()) for saver in savers]
    time.sleep(0.3)
    for saver in savers:
        saver.kill()
        saved += map(int, saver.stdout.read().split())
        saver.communicate()
    reopened, plan = Workspace(workspace.folder).scenarios, workspace.scenarios.load(1).plan
    assert set(saved) <= set(reopened.entries(1))
    assert all(reopened.load(number).plan == plan for number in reopened.entries(1))
