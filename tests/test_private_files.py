"""Only their owner can read the files that Bellroute writes, and no older folder changes."""

import os
import stat
import sys

import pytest

from dashboard.storage import Workspace
from solver import Rules, cover, read_plan, solve, write_cover, write_plan
from tests.dashboard.tabs import QUICK
from tests.dashboard.village import SCHOOLS, roster_text, village
from tests.districts import run_command

pytestmark = pytest.mark.skipif(sys.platform == "win32", reason="Windows has no such modes")
SHARED_FOLDER, SHARED_FILE = 0o775, 0o664


@pytest.fixture
def shared(tmp_path):
    """A folder that everyone can read, for a user whose new files would be open to everyone."""
    folder = tmp_path / "shared"
    folder.mkdir()
    folder.chmod(SHARED_FOLDER)
    old_mask = os.umask(0)
    yield folder
    os.umask(old_mask)
    assert mode_of(folder) == SHARED_FOLDER


def mode_of(path):
    return stat.S_IMODE(path.stat().st_mode)


def assert_all_private(folder):
    modes = {path: mode_of(path) for path in folder.rglob("*")}
    assert modes
    assert modes == {path: 0o700 if path.is_dir() else 0o600 for path in modes}


def test_every_file_and_new_folder_from_the_command_line_is_private(tmp_path, shared):
    inputs, plan = [tmp_path / "schools.csv", tmp_path / "roster.csv"], shared / "fall" / "plan"
    inputs[0].write_text(SCHOOLS)
    inputs[1].write_text(roster_text())
    quick = "--iterations", 200, "--threads", 1
    commands = [
        ("inspect", *inputs, "--save-choices", shared / "choices.json"),
        ("solve", *inputs, "--answer", "stops=addresses", "--out", plan, *quick),
        ("report", plan, "--for", "families", "--out", shared / "notices.pdf"),
        ("report", plan, "--out", shared / "maps" / "plan.geojson"),
    ]
    assert [run_command(*command).exit_code for command in commands] == [0] * len(commands)
    assert_all_private(shared)


def test_a_plan_and_its_cover_replace_files_that_everyone_could_read(shared):
    (shared / "scenario.json").touch(SHARED_FILE)
    plan = solve(village(), Rules(), QUICK)
    write_plan(plan, shared)
    write_cover(plan, cover(plan, ["1"], spare_drivers=1), shared / "cover")
    assert_all_private(shared)
    assert read_plan(shared) == plan


def test_a_workspace_that_was_copied_from_a_backup_is_private_again(shared):
    Workspace(shared)
    (shared / "workspace.sqlite3").chmod(SHARED_FILE)
    Workspace(shared).notes.put("preferences", {})
    assert_all_private(shared)
