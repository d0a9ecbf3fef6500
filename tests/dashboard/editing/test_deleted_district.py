"""Work that is under way when its district is deleted ends quietly, and leaves nothing on disk."""

import pytest

from dashboard.jobs.kinds import queue_job
from dashboard.jobs.solve import SolveJob
from dashboard.jobs.worker import work
from dashboard.state.session import clear_server_caches
from dashboard.storage.database import GoneError
from dashboard.warming import rehearse_edits
from solver.commands.stops import PlaceStop
from solver.travel.streets import survey
from tests.dashboard.safety_towns import RULES, solved_tab, with_students
from tests.dashboard.tabs import QUICK
from tests.solver.students.rosters import grid
from tests.solver.travel.streets.networks import needs_valhalla

pytestmark = needs_valhalla


def edit(tab):
    stop = tab.district.stops[0]
    with pytest.raises(GoneError):
        tab.do(PlaceStop(stop.key, (stop.x + 1e-5, stop.y)))


def rehearse(tab):
    rehearse_edits(tab.workspace, tab.number)


def solve(tab):
    job = SolveJob(RULES.replace(max_walk_miles=0.01), QUICK)
    work(tab.workspace, queue_job(tab.workspace, tab.number, job))


@pytest.mark.parametrize("step", ["cache_folder", "_build_survey"])
@pytest.mark.parametrize("do_work", [edit, rehearse, solve])
def test_nothing_is_left_in_the_cache(workspace, tmp_path, monkeypatch, caplog, do_work, step):
    """The deletion comes just before the work opens its cache folder, or just after."""
    cache = tmp_path / "cache"
    monkeypatch.setenv("BELLROUTE_CACHE", str(cache))
    tab = solved_tab(workspace, with_students(tmp_path, (20, 410), (590, 10), network=grid()))
    real_step = getattr(survey, step)

    def delete_first(*arguments):
        clear_server_caches()
        workspace.districts.delete(1)
        return real_step(*arguments)

    monkeypatch.setattr(survey, step, delete_first)
    do_work(tab)
    assert (workspace.districts.entries(), list(cache.glob("*/*")), caplog.text) == ({}, [], "")
