"""A deleted district and a killed server leave nothing on disk."""

import os
import signal
import subprocess
import sys
from pathlib import Path

import psutil
import pytest

from dashboard.editing import shared_travel
from dashboard.preferences import Preferences
from dashboard.state.session import clear_server_caches
from dashboard.state.shown_plan import ShownPlan
from dashboard.state.shown_week import ShownWeek
from solver import InputError
from tests.dashboard.safety_towns import solved_tab, with_students
from tests.solver.students.rosters import grid
from tests.solver.travel.streets.networks import needs_valhalla

SERVER = """
import os, signal, sys
from pathlib import Path
from dashboard import server
from dashboard.jobs.kinds import queue_job
from dashboard.panels import streets
from dashboard.state.session import workspace
from solver.io.tables import Source
from tests.dashboard.tabs import Tab
from tests.dashboard.village import village

def launch(scenario, job):
    workspace().runs.attach(queue_job(workspace(), scenario, job), os.getpid())
    os.kill(os.getpid(), signal.SIGTERM if os.name == "nt" else signal.SIGKILL)

def upload(application, **_):
    store = application.extensions["workspace"]
    streets.workspace = globals()["workspace"] = lambda: store
    streets.launch_job, streets.set_props = launch, lambda *_: None
    tab = Tab.of_new_district(store, village())
    streets.load_street_file(tab.number, Source("town.osm", b"the planted extract"))

server.create_server = upload if sys.argv[2] == "upload" else lambda *_, **__: sys.exit()
server.serve("127.0.0.1", 0, Path(sys.argv[1]), open_browser=False, takes_paths=None)
"""
"""Start a server. In place of serving, it takes an upload and is killed, or it just exits."""


@pytest.fixture
def cache(tmp_path, monkeypatch):
    monkeypatch.setenv("BELLROUTE_CACHE", str(tmp_path / "cache"))
    yield tmp_path / "cache"
    clear_server_caches()


@pytest.fixture
def drawn_tab(workspace, tmp_path, cache):
    """A plan on streets whose routes have been drawn, and so cached."""
    tab = solved_tab(workspace, with_students(tmp_path, (20, 410), (590, 10), network=grid()))
    week = ShownWeek(tab.scenario, shared_travel)
    shown = ShownPlan(week, week.days[0], "am", Preferences())
    assert all(shown.path(shown.route(trip)) for _, trip in shown.plan.trips())
    assert files_in(cache)
    return tab


def files_in(folder):
    return [path for path in folder.rglob("*") if path.is_file()]


def refuse_to_delete(monkeypatch, is_open):
    """Have the system refuse to delete any file whose name `is_open`, as Windows does."""
    unlink = os.unlink

    def strict_unlink(path, **options):
        if is_open(Path(path).name):
            raise PermissionError(13, "The file is being used by another process")
        unlink(path, **options)

    monkeypatch.setattr(os, "unlink", strict_unlink)


@needs_valhalla
def test_a_district_is_deleted_where_open_files_cannot_be(drawn_tab, workspace, cache, monkeypatch):
    old_release = cache / "streets-3" / "some district"
    old_release.mkdir(parents=True)
    (old_release / "survey.json").write_text("homes")
    workspace.notes.put("sweep fields of district 1", {"seeds": 3})
    workspace.notes.put("sweep fields of district 11", {"seeds": 4})
    clear_server_caches()
    paths = (Path(file.path) for file in psutil.Process().open_files())
    open_names = {path.name for path in paths if cache in path.parents}
    refuse_to_delete(monkeypatch, open_names.__contains__)
    workspace.districts.delete(drawn_tab.entry.district)
    assert files_in(cache) == []
    assert workspace.notes.get("sweep fields of district 1") == {}
    assert workspace.notes.get("sweep fields of district 11") == {"seeds": 4}


@needs_valhalla
def test_a_cache_that_cannot_be_deleted_is_reported(drawn_tab, workspace, cache, monkeypatch):
    with monkeypatch.context() as patch:
        refuse_to_delete(patch, lambda _: True)
        with pytest.raises(InputError, match=r"could not be deleted.*another process"):
            workspace.districts.delete(drawn_tab.entry.district)
    workspace.districts.delete(drawn_tab.entry.district)
    assert (files_in(cache), workspace.districts.entries()) == ([], {})


def test_a_restart_clears_up_after_a_server_killed_during_an_upload(workspace, tmp_path):
    temporary = tmp_path / "temporary"
    temporary.mkdir()

    def run_server(task):
        command = [sys.executable, "-c", SERVER, str(workspace.folder), task]
        return subprocess.run(command, env=os.environ | {"TMPDIR": str(temporary)}).returncode

    assert abs(run_server("upload")) in (signal.SIGTERM, 9)
    assert any(path.read_bytes() == b"the planted extract" for path in files_in(temporary))
    assert run_server("nothing") == 0
    assert list(temporary.iterdir()) == []
    assert workspace.runs.latest().error == "Bellroute was closed before this work was finished."
