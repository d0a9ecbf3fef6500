"""Whatever data are changed while a plan is being made, the new plan has them."""

import os
from contextlib import suppress

import numpy as np
import pytest

from dashboard.jobs.kinds import queue_job
from dashboard.jobs.solve import SolveJob
from dashboard.jobs.worker import work
from solver import InputError, Rules
from solver.model.scenario import Scenario
from solver.runtime.progress import Progress
from solver.students.locating import with_streets_from
from solver.travel.streets.availability import why_streets_are_off
from tests.dashboard.editing.random_commands import (
    district_commands,
    pick,
    random_district,
    stop_commands,
    student_commands,
    with_random_week,
)
from tests.dashboard.safety_towns import town
from tests.dashboard.tabs import QUICK, Tab

SEARCH = QUICK.replace(iterations=40, until="fleet")


def data_of(scenario):
    district = scenario.district_as_given.whole_week
    roster = district.roster
    riders = roster.students if roster else district.stops
    return {
        "schools": [each for each in district.schools if not each.shuttle_to],
        "fleet": (district.fleet, district.yards),
        "streets": (district.streets, district.road_notes, roster and roster.hazards),
        "riders": {each.key: (each.name, each.school) for each in riders},
    }


@pytest.mark.parametrize("seed", range(int(os.environ.get("BELLROUTE_SEQUENCES", 8))))
def test_the_new_plan_has_the_data_of_random_edits(workspace, tmp_path, seed):
    rng = np.random.default_rng(seed)
    district = random_district(rng, seed % 4 != 3)
    if seed % 2:
        district = with_random_week(rng, district)
    if seed % 5 == 4 and not why_streets_are_off():
        town().data.write(path := tmp_path / "streets.osm.pbf")
        district = with_streets_from(district, path, "Town", Progress())
    rules = Rules(capacity=8, max_walk_miles=0.12, max_stop_students=6)
    tab = Tab.of_new_district(workspace, Scenario(district, rules, SEARCH)).solve()
    search = SEARCH.replace(shift_bells=10 if seed % 3 == 2 else 0)
    run_id = queue_job(workspace, tab.number, SolveJob(rules, search))
    for _ in range(4):
        options = district_commands(rng, tab.scenario, district.streets)
        options += stop_commands(rng, tab.scenario)
        if tab.district.roster:
            options += student_commands(rng, tab.scenario)
        with suppress(InputError):
            tab.do(pick(rng, options))
    work(workspace, run_id)
    run = workspace.runs.get(run_id)
    assert run.state == "done"
    solved = Tab(workspace, run.scenario).scenario
    assert solved.has_plan
    assert data_of(solved) == data_of(tab.scenario)
