"""Bellroute copes with what Windows does differently. These tests imitate it on any system."""

import json
import os
import sqlite3
import subprocess
import sys
import tempfile
from pathlib import Path

import osmium
import psutil
import pytest

from dashboard.storage import Workspace
from solver import InputError, Search, add_streets, check, read_plan, solve
from solver.runtime import native_paths
from solver.runtime.cache_files import write_cached
from solver.runtime.processes import end_process
from tests.districts import run_command
from tests.solver.io.clean import SCHOOLS, STOPS
from tests.solver.io.forms import delimited, xlsx
from tests.solver.travel.streets.networks import Network, bare_district

NON_ASCII_NAME = "Peña Müller 学校"


@pytest.fixture
def in_excel(monkeypatch):
    """Return a set of paths. A file added to it cannot be moved, replaced or deleted."""
    held = set()

    def guarded(real):
        def call(*paths, **options):
            if held.intersection(map(Path, paths)):
                raise PermissionError(13, "The process cannot access the file")
            return real(*paths, **options)

        return call

    for name in "replace", "rename", "unlink":
        monkeypatch.setattr(os, name, guarded(getattr(os, name)))
    return held


@pytest.fixture
def files(tmp_path):
    folder = tmp_path / NON_ASCII_NAME
    folder.mkdir()
    (folder / "écoles.xlsx").write_bytes(xlsx(SCHOOLS))
    (folder / "arrêts.csv").write_bytes(delimited(STOPS))
    return folder


@pytest.mark.parametrize("name", ["visits.csv", "summary.json"])
def test_a_file_open_in_excel_costs_neither_the_old_plan_nor_the_new(files, in_excel, name):
    out = files / "plan"
    command = "solve", files, "--out", out, "--until", "matching"
    assert run_command(*command).exit_code == 0
    before = {path.name: path.read_bytes() for path in out.iterdir()}
    in_excel.add(out / name)
    result = run_command(*command, "--capacity", "10")
    assert result.exit_code == 2
    assert f"{name} cannot be replaced. Is it open in Excel" in result.stderr
    assert str(out / "new-1") in result.stderr
    assert {path.name: path.read_bytes() for path in out.iterdir() if path.is_file()} == before
    assert read_plan(out / "new-1").rules.capacity == 10


def test_a_cached_file_that_another_process_is_reading_is_no_error(tmp_path, in_excel):
    write_cached(tmp_path / "times", b"1")
    in_excel.add(tmp_path / "times")
    write_cached(tmp_path / "times", b"1")
    assert [path.name for path in tmp_path.iterdir()] == ["times"]


def test_a_killed_launcher_and_its_child_have_both_gone_before_anything_goes_on():
    child = "import os, time; print(os.getpid(), flush=True); time.sleep(100)"
    launcher = f"import subprocess, sys; subprocess.run([sys.executable, '-c', {child!r}])"
    with subprocess.Popen([sys.executable, "-c", launcher], stdout=subprocess.PIPE) as process:
        child_process = psutil.Process(int(process.stdout.readline()))
        end_process(process)
        assert process.returncode is not None
        assert not any(
            running.info["status"] != psutil.STATUS_ZOMBIE
            for running in psutil.process_iter(["status"])
            if running.pid == child_process.pid
        )


def test_scripts_are_served_as_scripts_whatever_the_registry_says(tmp_path):
    script = f"""
import mimetypes, pathlib, re
for suffix in ".js", ".css", ".svg":
    mimetypes.add_type("text/plain", suffix)
from dashboard.storage import Workspace
from tests.dashboard.signing_in import build_app, owners_client
folder = pathlib.Path({str(tmp_path / NON_ASCII_NAME)!a})
client = owners_client(build_app(Workspace(folder)))
urls = re.findall('(?:src|href)="(/[^"]+)"', client.get("/").text)
print(*sorted({{client.get(url).mimetype for url in urls}}))
"""
    served = subprocess.run(
        [sys.executable, "-c", script],
        capture_output=True,
        text=True,
        cwd=Path(__file__).parents[1],
        check=True,
    )
    assert set(served.stdout.split()) - {"application/javascript"} == {
        "text/javascript",
        "text/css",
        "image/svg+xml",
    }


def test_an_old_sqlite_is_named_at_the_start(tmp_path, monkeypatch):
    monkeypatch.setattr(sqlite3, "sqlite_version_info", (3, 31, 1))
    with pytest.raises(InputError, match=r"needs SQLite 3\.36 or later"):
        Workspace(tmp_path)


@pytest.fixture
def windows_paths(tmp_path, monkeypatch):
    """The libraries fail on a path outside ASCII, and a link stands in for the 8.3 name."""
    valhalla = pytest.importorskip("valhalla")
    home = tmp_path / NON_ASCII_NAME
    home.mkdir()
    (tmp_path / "PENAMU~1").symlink_to(home)

    def ascii_only(real, paths_in=lambda first: [first]):
        def call(first, *rest, **options):
            assert all(str(path).isascii() for path in paths_in(first))
            return real(first, *rest, **options)

        return call

    def with_tiles(config):
        return [config, json.loads(Path(config).read_text())["mjolnir"]["tile_dir"]]

    monkeypatch.setattr(osmium, "SimpleWriter", ascii_only(osmium.SimpleWriter))
    monkeypatch.setattr(osmium.index, "create_map", ascii_only(osmium.index.create_map))
    monkeypatch.setattr(valhalla, "Actor", ascii_only(valhalla.Actor, with_tiles))
    monkeypatch.setattr(
        subprocess, "Popen", ascii_only(subprocess.Popen, lambda command: command[1:])
    )
    monkeypatch.setattr(native_paths, "NEEDS_ASCII", True)
    monkeypatch.setattr(
        native_paths, "_short_name", lambda path: str(path).replace(NON_ASCII_NAME, "PENAMU~1")
    )
    monkeypatch.setattr(tempfile, "tempdir", str(home))
    monkeypatch.setenv("BELLROUTE_CACHE", str(home / "cache"))
    network = Network()
    network.square()
    network.data.write(home / "map.osm")
    return home / "map.osm"


def test_streets_work_for_a_user_whose_name_is_outside_ascii(windows_paths):
    district = add_streets(bare_district((500, 0), (1500, 0)), windows_paths)
    scenario = solve(district, search=Search(until="matching"))
    assert (scenario.travel_source, check(district, scenario.plan)) == ("streets", [])


def test_a_disk_without_short_names_gets_a_way_out(windows_paths, monkeypatch):
    monkeypatch.setattr(native_paths, "_short_name", str)
    with pytest.raises(InputError, match="a path in plain English letters"):
        add_streets(bare_district((500, 0), (1500, 0)), windows_paths)
